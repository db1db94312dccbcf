//! The later stages of one scenario, in the user's own numbers.

use std::ops::Range;

use super::entry::Entry;
use crate::model::Program;

/// It holds one scenario at a time.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// All columns, the first stage's first, and the later stages' rows. Every random coefficient is in the matrix,
    /// even while it is zero.
    pub program: Program,
    /// The number of columns of the first stage.
    pub first: usize,
    /// The random numbers, by this program's rows and columns, each coefficient with its place in the matrix.
    pub entries: Vec<(Entry, usize)>,
    /// The quadratic terms of the objective that hold a later column.
    pub products: Vec<((u32, u32), f64)>,
}

impl Instance {
    /// The rows of `program` must be sorted by column, and hold each coefficient among `entries`.
    pub fn new(program: Program, first: usize, entries: impl Iterator<Item = Entry>) -> Self {
        let place = |entry: Entry| match entry {
            Entry::Coefficient(i, j) => program.rows.matrix.position(i, j),
            _ => 0,
        };
        Self { entries: entries.map(|entry| (entry, place(entry))).collect(), program, first, products: Vec::new() }
    }

    /// One stage, for which all the columns before it are the first. It also returns which of the entries that has.
    pub fn stage(&self, columns: Range<usize>, rows: Range<usize>) -> (Self, Vec<usize>) {
        let (whole, mut program) = (&self.program, Program::default());
        for j in 0..columns.end {
            program.push_column(whole.lower[j], whole.upper[j], whole.cost[j], whole.integer[j]);
        }
        for i in rows.clone() {
            program.rows.push(whole.rows.lower[i], whole.rows.matrix.line(i), whole.rows.upper[i]);
        }
        let is_own = |entry: Entry| {
            entry.row().is_some_and(|i| rows.contains(&i)) || entry.column().is_some_and(|j| columns.contains(&j))
        };
        let own: Vec<usize> = (0..self.entries.len()).filter(|&k| is_own(self.entries[k].0)).collect();
        let entries = own.iter().map(|&k| self.entries[k].0.moved(|i| i - rows.start, |j| j));
        (Self::new(program, columns.start, entries), own)
    }

    /// Takes a value for each entry.
    #[inline]
    pub fn load(&mut self, values: &[f64]) {
        let program = &mut self.program;
        for (&(entry, place), &value) in self.entries.iter().zip(values) {
            *match entry {
                Entry::RowLower(i) => &mut program.rows.lower[i],
                Entry::RowUpper(i) => &mut program.rows.upper[i],
                Entry::Lower(j) => &mut program.lower[j],
                Entry::Upper(j) => &mut program.upper[j],
                Entry::Cost(j) => &mut program.cost[j],
                Entry::Coefficient(..) => &mut program.rows.matrix.values[place],
            } = value;
        }
    }

    /// The later stages' objective at a point of all stages, and its largest violation as a model's check counts it.
    #[inline]
    pub fn check(&self, point: &[f64]) -> (f64, f64) {
        let program = &self.program;
        let (mut objective, mut worst) = (0.0, 0f64);
        for (j, &value) in point.iter().enumerate().skip(self.first) {
            objective += program.cost[j] * value;
            let outside = (program.lower[j] - value).max(value - program.upper[j]);
            if outside > 0.0 {
                worst = worst.max(outside / value.abs().max(1.0));
            }
            if program.integer[j] {
                worst = worst.max((value - value.round()).abs());
            }
        }
        objective += self.products.iter().map(|&((i, j), q)| q * point[i as usize] * point[j as usize]).sum::<f64>();
        worst = (0..program.rows.len()).map(|i| program.row_violation(i, point, 0.0)).fold(worst, f64::max);
        (objective, if objective.is_finite() { worst } else { f64::INFINITY })
    }
}
