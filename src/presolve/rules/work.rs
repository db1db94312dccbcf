//! The program while presolve works on it.
//!
//! A rule changes bounds and sides in place, and asks for other changes. [`Work::commit`] then makes those in one pass.
//! Columns keep their indices until [`Work::finish`].

use std::cell::OnceCell;
use std::rc::Rc;

use super::dual_undo::{Recorder, Removal};
use super::remainder::{CANCELLED, cleaned, remainder, remaining_entry};
use super::undo::{Definition, Effect, Undo};
use crate::model::{Program, Rows};
use crate::presolve::bounds;
use crate::tolerance::{DIGITS, NOISE, Sum};

/// All rules together may add this many entries for each one of the program, and this many more. Untuned.
const FILL_PER_NONZERO: usize = 2;
const LEAST_FILL: usize = 1000;

/// What the user's options leave to presolve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Permissions {
    /// To move columns into the master or out of it.
    pub may_choose_master: bool,
    pub may_tighten: bool,
}

pub(crate) struct Work {
    pub(super) program: Program,
    pub(super) permissions: Permissions,
    pub(super) is_master: Vec<bool>,
    /// These columns are used outside the program. They are not removed, and only integer ones get other bounds.
    pub(super) stays: Vec<bool>,
    pub(super) is_removed: Vec<bool>,
    /// The entries that may still be added.
    pub(super) fill_left: usize,
    /// The old index of each row, or of the row that it was made from.
    row_origin: Vec<u32>,
    /// By the old indices. See [`unit`](Self::unit).
    units: Vec<f64>,
    offset: f64,
    pub(super) undo: Undo,
    /// There is one if the way back from the duals is to be kept.
    recorder: Option<Recorder>,
    /// The definitions that have not been put into the rows, by their places. Each may come with its equation.
    pending: Vec<(usize, Option<usize>)>,
    // These are found when a rule first asks, and hold until the next commit.
    optimal_bounds: OnceCell<Rc<[Vec<f64>; 2]>>,
    locks: OnceCell<Rc<[[u32; 2]]>>,
}

/// What presolve leaves.
pub(crate) struct Presolved {
    pub program: Program,
    /// What the objective's constant grows by.
    pub offset: f64,
    pub is_master: Vec<bool>,
    pub row_origin: Vec<u32>,
    pub undo: Undo,
}

/// Whether these terms surely add up to at most 0. Round-off is forgiven only while it is too small to hide anything: in
/// `y + 1e18 - 1e18` it would hide all of `y`.
pub(super) fn is_at_most_zero(terms: impl Iterator<Item = f64> + Clone) -> bool {
    let sum = Sum::of(terms.clone());
    let is_exact = || sum.error() < 1.0 && terms.clone().all(|term| term.fract() == 0.0);
    let round_off = DIGITS * sum.size;
    sum.value <= round_off
        && sum.value.is_finite()
        && (sum.value <= -round_off || round_off <= NOISE || (sum.value <= 0.0 && is_exact()))
}

/// Whether a number is whole but for the digits that a file lost, or is infinite.
pub(super) fn is_whole(number: f64) -> bool {
    number.is_infinite() || (number - number.round()).abs() <= CANCELLED * number.abs()
}

impl Work {
    pub fn new(program: Program, is_master: Vec<bool>, stays: Vec<bool>, permissions: Permissions) -> Self {
        Self {
            is_removed: vec![false; program.columns()],
            fill_left: LEAST_FILL + FILL_PER_NONZERO * program.rows.matrix.nonzeros(),
            row_origin: (0..program.rows.len() as u32).collect(),
            units: (0..program.rows.len()).map(|i| program.unit(i)).collect(),
            undo: Undo::default(),
            recorder: None,
            offset: 0.0,
            pending: Vec::new(),
            optimal_bounds: OnceCell::new(),
            locks: OnceCell::new(),
            program,
            permissions,
            is_master,
            stays,
        }
    }

    /// With the integer columns as the master, and none that must stay.
    pub fn plain(program: Program, permissions: Permissions) -> Self {
        let (is_master, stays) = (program.integer.clone(), vec![false; program.columns()]);
        Self::new(program, is_master, stays, permissions)
    }

    /// From now on the steps are kept that lead back from the duals.
    pub fn keep_dual_steps(&mut self) {
        self.recorder = Some(Recorder::new(&self.program));
    }

    /// Notes that row `i` takes its lower side, for a `sign` of 1, or its upper one from row `source` times `factor`.
    pub(super) fn note_side(&mut self, i: usize, sign: f64, source: usize, factor: f64) {
        let rows = [i, source].map(|i| self.row_origin[i] as usize);
        self.recorder.iter_mut().for_each(|recorder| recorder.note_side(rows, sign, factor));
    }

    #[inline]
    pub(super) fn line(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        self.program.rows.matrix.line(i)
    }

    /// What counts as 1 in row `i`, for a tolerance. The final check measures the row as it was written, so
    /// `1e-6 y <= 10 x` still holds a big-M of 1e7 once `y` is fixed.
    pub(super) fn unit(&self, i: usize) -> f64 {
        self.units[self.row_origin[i] as usize]
    }

    /// The entries of row `i` that are not the master's.
    pub(super) fn block_part(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.line(i).filter(|&(j, _)| !self.is_master[j])
    }

    pub(super) fn master_part(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.line(i).filter(|&(j, _)| self.is_master[j])
    }

    /// `(sign, side)` if row `i` has one side only, so that `sign` times the row is at most `side`.
    pub(super) fn one_side(&self, i: usize) -> Option<(f64, f64)> {
        match (self.program.rows.lower[i], self.program.rows.upper[i]) {
            (f64::NEG_INFINITY, upper) if upper.is_finite() => Some((1.0, upper)),
            (lower, f64::INFINITY) if lower.is_finite() => Some((-1.0, -lower)),
            _ => None,
        }
    }

    /// How many rows stop each column from falling, and from rising.
    pub(super) fn locks(&self) -> Rc<[[u32; 2]]> {
        self.locks.get_or_init(|| self.count_locks().into()).clone()
    }

    fn count_locks(&self) -> Vec<[u32; 2]> {
        let (rows, mut locks) = (&self.program.rows, vec![[0; 2]; self.program.columns()]);
        for i in 0..rows.len() {
            let has_side = [rows.lower[i].is_finite(), rows.upper[i].is_finite()];
            for (j, a) in self.line(i) {
                locks[j][0] += u32::from(has_side[usize::from(a < 0.0)]);
                locks[j][1] += u32::from(has_side[usize::from(a > 0.0)]);
            }
        }
        locks
    }

    pub(super) fn may_bound(&self, j: usize) -> bool {
        !self.stays[j] || self.program.integer[j]
    }

    /// Lower and upper bounds that some optimum meets. A rule that relies on one must give it to its column.
    pub(super) fn optimal_bounds(&self) -> Rc<[Vec<f64>; 2]> {
        let find = || Rc::new(bounds::optimal_bounds(&self.program, &self.stays));
        self.optimal_bounds.get_or_init(find).clone()
    }

    pub(super) fn drop_row(&mut self, i: usize) {
        (self.program.rows.lower[i], self.program.rows.upper[i]) = (f64::NEG_INFINITY, f64::INFINITY);
    }

    /// Adds a row that is made from row `source`.
    pub(super) fn add_row(
        &mut self,
        source: usize,
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
    ) {
        self.program.rows.push(lower, entries.into_iter().filter(|entry| entry.1 != 0.0), upper);
        self.row_origin.push(self.row_origin[source]);
    }

    /// Adds a continuous column that is at least 0 and has no cost.
    pub(super) fn add_column(&mut self) -> usize {
        [&mut self.is_master, &mut self.stays, &mut self.is_removed].into_iter().for_each(|marks| marks.push(false));
        self.program.push_column(0.0, f64::INFINITY, 0.0, false)
    }

    /// Removes a column at this value.
    pub(super) fn fix(&mut self, j: usize, value: f64) {
        self.define(j, value, Vec::new(), None);
    }

    /// Removes column `j`, which takes the value of column `k`.
    pub(super) fn copy(&mut self, j: usize, k: usize) {
        self.define(j, 0.0, vec![(k, 1.0)], None);
    }

    /// Drops a row of one side, which postsolve is to meet by moving column `j`.
    pub(super) fn leave_row_to(&mut self, i: usize, (j, a): (usize, f64)) {
        if let Some((sign, side)) = self.one_side(i) {
            let (terms, effect) =
                (self.solved_for(i, (j, a)), if sign * a > 0.0 { Effect::AtMost } else { Effect::AtLeast });
            self.undo.definitions.push(Definition { column: j, constant: sign * side / a, terms, effect });
            self.drop_row(i);
        }
    }

    /// The terms of column `j` where row `i` is tight.
    fn solved_for(&self, i: usize, (j, a): (usize, f64)) -> Vec<(usize, f64)> {
        self.line(i).filter(|entry| entry.0 != j).map(|(k, b)| (k, -b / a)).collect()
    }

    /// Removes column `j` by the equation that row `i` equals `side`. That row then says what the column's bounds said.
    ///
    /// No column of the row may be removed before the next commit.
    pub(super) fn substitute(&mut self, i: usize, (j, a): (usize, f64), side: f64) {
        let terms = self.solved_for(i, (j, a));
        let (least, most) = self.program.activity_bounds(j, a);
        self.program.rows.lower[i] = remainder(Sum::of([side, -most]), self.unit(i));
        self.program.rows.upper[i] = remainder(Sum::of([side, -least]), self.unit(i));
        self.define(j, side / a, terms, Some((i, a)));
    }

    fn define(&mut self, column: usize, constant: f64, terms: Vec<(usize, f64)>, equation: Option<(usize, f64)>) {
        let Program { cost, lower, upper, integer, .. } = &mut self.program;
        let own_cost = std::mem::take(&mut cost[column]);
        self.offset += own_cost * constant;
        terms.iter().for_each(|&(k, a)| cost[k] = cleaned(Sum::of([cost[k], own_cost * a])));
        self.undo.integers.extend(integer[column].then_some(column));
        self.pending.push((self.undo.definitions.len(), equation.map(|(i, _)| i)));
        self.recorder.iter_mut().for_each(|recorder| recorder.remove(Removal { column, cost: own_cost, equation }));
        self.undo.definitions.push(Definition {
            column,
            constant,
            terms,
            effect: Effect::Within(lower[column], upper[column]),
        });
        self.is_removed[column] = true;
    }

    /// Ends the turn of a rule that has changed the program.
    pub(super) fn commit(&mut self) {
        self.optimal_bounds.take();
        self.locks.take();
        self.recorder.iter_mut().for_each(|recorder| recorder.note_changes(&self.program, &self.row_origin));
        self.rewrite_rows();
        self.recorder.iter_mut().for_each(|recorder| recorder.start_from(&self.program));
    }

    /// Puts the pending definitions into the rows, and removes the rows that have no side.
    fn rewrite_rows(&mut self) {
        let old = &self.program.rows;
        let has_side = |&i: &usize| old.lower[i].is_finite() || old.upper[i].is_finite();
        if self.pending.is_empty() && (0..old.len()).all(|i| has_side(&i)) {
            return;
        }
        let mut pending = vec![None; self.program.columns()];
        for (place, equation) in std::mem::take(&mut self.pending) {
            let definition = &self.undo.definitions[place];
            pending[definition.column] = Some((definition, equation));
        }
        let (mut rows, mut row_origin) = (Rows::default(), Vec::with_capacity(old.len()));
        let mut sums = RowSums::new(self.program.columns());
        for i in (0..old.len()).filter(has_side) {
            row_origin.push(self.row_origin[i]);
            if old.matrix.line(i).all(|(j, _)| pending[j].is_none()) {
                rows.push(old.lower[i], old.matrix.line(i), old.upper[i]);
                continue;
            }
            let mut constant = Sum::default();
            for (j, a) in old.matrix.line(i) {
                match pending[j] {
                    None => sums.add(j, a),
                    Some((_, equation)) if equation == Some(i) => {}
                    Some((definition, _)) => {
                        constant.add(a * definition.constant);
                        definition.terms.iter().for_each(|&(k, b)| sums.add(k, a * b));
                    }
                }
            }
            let less_constant = |side: f64| Sum { value: side - constant.value, size: side.abs() + constant.size };
            let moved =
                |side: f64| if constant.size == 0.0 { side } else { remainder(less_constant(side), self.unit(i)) };
            rows.push(moved(old.lower[i]), sums.take(self, i), moved(old.upper[i]));
        }
        (self.program.rows, self.row_origin) = (rows, row_origin);
    }

    pub fn finish(self) -> Presolved {
        let Self { mut program, mut is_master, is_removed, row_origin, offset, mut undo, recorder, .. } = self;
        undo.duals = recorder.map(Recorder::finish);
        undo.columns = program.columns();
        undo.kept = (0..undo.columns).filter(|&j| !is_removed[j]).collect();
        if undo.kept.len() < undo.columns {
            let mut places = vec![0; undo.columns];
            undo.kept.iter().zip(0..).for_each(|(&j, place)| places[j] = place);
            program.rows.matrix.indices.iter_mut().for_each(|j| *j = places[*j as usize]);
            for numbers in [&mut program.lower, &mut program.upper, &mut program.cost] {
                *numbers = undo.kept.iter().map(|&j| numbers[j]).collect();
            }
            for marks in [&mut program.integer, &mut is_master] {
                *marks = undo.kept.iter().map(|&j| marks[j]).collect();
            }
        }
        Presolved { program, offset, is_master, row_origin, undo }
    }
}

/// Adds up the entries of one row at a time.
pub(super) struct RowSums {
    sums: Vec<Sum>,
    columns: Vec<usize>,
}

impl RowSums {
    pub fn new(columns: usize) -> Self {
        Self { sums: vec![Sum::default(); columns], columns: Vec::new() }
    }

    pub fn add(&mut self, j: usize, a: f64) {
        self.columns.extend((self.sums[j].size == 0.0).then_some(j));
        self.sums[j].add(a);
    }

    /// Takes the entries that have not cancelled, in the units of row `i`.
    pub fn take(&mut self, work: &Work, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let (sums, integer, unit) = (&mut self.sums, &work.program.integer, work.unit(i));
        let entry = move |j: usize| (j, remaining_entry(std::mem::take(&mut sums[j]), integer[j], unit));
        let entries = self.columns.drain(..).map(entry);
        entries.filter(|entry| entry.1 != 0.0)
    }
}
