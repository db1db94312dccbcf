//! The second stage: one block, whose numbers each scenario overwrites in turn.

use std::ops::Range;
use std::sync::Arc;

use crate::block::{At, Block, BlockBuilder, Cut, CutKind, Side, Sides};
use crate::digest::Digest;
use crate::model::stochastic::{Entry, Instance};
use crate::model::{Matrix, Program};
use crate::oracle::linear::CostRange;
use crate::presolve::scale;
use crate::tolerance::FEASIBLE;

/// Where a random number goes.
#[derive(Clone, Copy, Debug)]
enum Target {
    RowLower(usize),
    RowUpper(usize),
    Lower(usize),
    Upper(usize),
    Cost(usize),
    /// Its places in `Q` by rows and by columns.
    Own(usize, usize),
    /// Its place in `T`.
    Linked(usize),
}

impl Target {
    /// The master has the `first` columns.
    fn of(entry: Entry, first: usize, block: &Block, by_column: &Matrix) -> Self {
        match entry {
            Entry::RowLower(i) => Self::RowLower(i),
            Entry::RowUpper(i) => Self::RowUpper(i),
            Entry::Lower(j) => Self::Lower(j - first),
            Entry::Upper(j) => Self::Upper(j - first),
            Entry::Cost(j) => Self::Cost(j - first),
            Entry::Coefficient(i, j) if j < first => Self::Linked(block.coupling.position(i, j)),
            Entry::Coefficient(i, j) => {
                Self::Own(block.program.rows.matrix.position(i, j - first), by_column.position(j - first, i))
            }
        }
    }
}

/// Hashes of a scenario's random numbers. Scenarios that share both share their duals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Keys {
    /// Of `Q`, and of which sides and bounds are absent.
    pub matrix: u64,
    pub costs: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct SecondStage {
    /// It is scaled, and its costs are divided by `cost_scale`. All its rows are rows, and none is a moving bound.
    pub block: Block,
    pub(super) by_column: Matrix,
    /// The master's columns, without its rows.
    pub(super) master: Arc<Program>,
    pub(super) cost_scale: f64,
    /// Of the block's costs as they stand there.
    pub(super) costs: CostRange,
    pub(super) keys: Keys,
    /// The same scenario in the user's own numbers.
    pub(super) user: Instance,
    /// The user's value of each column of both stages is its scale times ours.
    pub column_scale: Vec<f64>,
    /// With the factor that scales each.
    targets: Vec<(Target, f64)>,
    /// The rows whose sides at a master point, and the columns whose bounds, differ between scenarios.
    random_rows: Vec<usize>,
    random_columns: Vec<usize>,
    /// The costs, while a scenario that cannot happen has put zeros in their place.
    shelved_costs: Option<Vec<f64>>,
    /// How often its cuts have been replaced.
    revision: u64,
}

fn lower_bound(value: f64, is_integer: bool) -> f64 {
    if is_integer { (value - FEASIBLE).ceil() } else { value }
}

fn upper_bound(value: f64, is_integer: bool) -> f64 {
    -lower_bound(-value, is_integer)
}

/// The second stage of `user`, scaled.
fn scaled_block(user: &Instance, sign: f64, (row_scale, column_scale): (&[f64], &[f64]), master: &Program) -> Block {
    let (source, first, mut block) = (&user.program, user.first, Block::default());
    for (j, scale) in column_scale.iter().enumerate().skip(first) {
        let integer = source.integer[j];
        let (lower, upper) = (lower_bound(source.lower[j], integer), upper_bound(source.upper[j], integer));
        block.program.push_column(lower / scale, upper / scale, sign * source.cost[j] * scale, integer);
    }
    for (i, scale) in row_scale.iter().enumerate() {
        let line = source.rows.matrix.line(i).map(|(j, a)| (j, a * scale * column_scale[j]));
        push_path_row(&mut block, first, (source.rows.lower[i] * scale, source.rows.upper[i] * scale), line);
    }
    BlockBuilder(block).finish(master)
}

/// Adds a row over the columns of a path, of which the block's own begin at `first`.
fn push_path_row(block: &mut Block, first: usize, sides: (f64, f64), line: impl Iterator<Item = (usize, f64)> + Clone) {
    let own = line.clone().filter(|entry| entry.0 >= first).map(|(j, a)| (j - first, a));
    block.push_row(sides.0, own, line.filter(|entry| entry.0 < first), sides.1);
}

impl SecondStage {
    /// `sign` turns the objective into one to minimise. `values` are all that the random entries can have.
    pub fn new(
        user: Instance,
        sign: f64,
        (row_scale, column_scale): (&[f64], &[f64]),
        values: impl Iterator<Item = (usize, f64)> + Clone,
        master: &Program,
    ) -> Self {
        let mut block = scaled_block(&user, sign, (row_scale, column_scale), master);
        let random_cost = |(place, value): (usize, f64)| match user.entries[place].0 {
            Entry::Cost(j) => Some(value * column_scale[j]),
            _ => None,
        };
        let costs =
            block.program.cost.iter().copied().chain(values.filter_map(random_cost)).filter(|&cost| cost != 0.0);
        let cost_scale = scale::cost_scale(costs.clone());
        let least = costs.clone().map(|cost| cost.abs() / cost_scale).reduce(f64::min);
        let costs = CostRange { scale: 1.0, steepness: scale::steepness(costs, cost_scale), least };
        block.program.cost.iter_mut().for_each(|cost| *cost /= cost_scale);

        let factor = |&(entry, _): &(Entry, usize)| match entry {
            Entry::RowLower(i) | Entry::RowUpper(i) => row_scale[i],
            Entry::Lower(j) | Entry::Upper(j) => 1.0 / column_scale[j],
            Entry::Cost(j) => sign * column_scale[j] / cost_scale,
            Entry::Coefficient(i, j) => row_scale[i] * column_scale[j],
        };
        let factors = user.entries.iter().map(factor).collect();
        Self::of_block(block, (user, factors), column_scale, master, (cost_scale, costs))
    }

    /// `factors` scale the user's random numbers to the block's.
    fn of_block(
        mut block: Block,
        (user, factors): (Instance, Vec<f64>),
        column_scale: &[f64],
        master: &Program,
        (cost_scale, costs): (f64, CostRange),
    ) -> Self {
        let (first, by_column) = (user.first, block.program.rows.matrix.transposed(block.program.columns()));
        let targets =
            user.entries.iter().map(|entry| Target::of(entry.0, first, &block, &by_column)).zip(factors).collect();

        let mut has_random_sides = vec![false; block.program.rows.len()];
        block.has_random_bounds = vec![false; block.program.columns()];
        for &(entry, _) in &user.entries {
            match entry {
                Entry::RowLower(i) | Entry::RowUpper(i) => has_random_sides[i] = true,
                Entry::Coefficient(i, j) => has_random_sides[i] |= j < first,
                Entry::Lower(j) | Entry::Upper(j) => block.has_random_bounds[j - first] = true,
                Entry::Cost(_) => {}
            }
        }
        let marked = |marks: &[bool]| (0..marks.len()).filter(|&k| marks[k]).collect();
        Self {
            random_rows: marked(&has_random_sides),
            random_columns: marked(&block.has_random_bounds),
            master: Arc::new(master.without_rows()),
            column_scale: column_scale.to_vec(),
            keys: Keys::default(),
            shelved_costs: None,
            revision: 0,
            block,
            by_column,
            cost_scale,
            costs,
            user,
            targets,
        }
    }

    /// One of several later stages, by its columns in a path and by its rows. All the columns before it are its master.
    /// Unless it is the last stage, it gets one more column, the estimate of the stages after it.
    ///
    /// It also returns which of the entries it has.
    pub(super) fn stage(&self, columns: Range<usize>, rows: Range<usize>, is_last: bool) -> (Self, Vec<usize>) {
        let (first, all) = (self.user.first, &self.block.program);
        let (mut master, mut block) = (Program::clone(&self.master), Block::default());
        for j in 0..columns.start - first {
            let ends = (all.lower[j], all.upper[j]);
            let (lower, upper) =
                if self.block.has_random_bounds[j] { (f64::NEG_INFINITY, f64::INFINITY) } else { ends };
            master.push_column(lower, upper, 0.0, false);
        }
        for j in columns.start - first..columns.end - first {
            block.program.push_column(all.lower[j], all.upper[j], all.cost[j], false);
        }
        if !is_last {
            block.program.push_column(f64::NEG_INFINITY, f64::INFINITY, 1.0, false);
        }
        for i in rows.clone() {
            let line = self.block.coupling.line(i).chain(all.rows.matrix.line(i).map(|(j, a)| (first + j, a)));
            push_path_row(&mut block, columns.start, (all.rows.lower[i], all.rows.upper[i]), line);
        }
        let (user, entries) = self.user.stage(columns.clone(), rows);
        let factors = entries.iter().map(|&k| self.targets[k].1).collect();
        let (block, column_scale) = (BlockBuilder(block).finish(&master), &self.column_scale[..columns.end]);
        (Self::of_block(block, (user, factors), column_scale, &master, (self.cost_scale, self.costs)), entries)
    }

    /// Gives a [`stage`](Self::stage) these cuts of the next one, in place of those that it had.
    pub(super) fn set_cuts<'c>(&mut self, cuts: impl Iterator<Item = &'c Cut>) {
        let (first, estimate) = (self.user.first, self.column_scale.len());
        self.block = self.block.with_only_rows(&Vec::from_iter(0..self.user.program.rows.len()));
        for cut in cuts {
            let terms = cut.terms.iter().map(|&(j, a)| (j as usize, -a));
            let line = terms.chain((cut.kind == CutKind::Optimality).then_some((estimate, 1.0)));
            push_path_row(&mut self.block, first, (cut.constant, f64::INFINITY), line);
        }
        self.by_column = self.block.program.rows.matrix.transposed(self.block.program.columns());
        for (target, &(entry, _)) in self.targets.iter_mut().zip(&self.user.entries) {
            target.0 = Target::of(entry, first, &self.block, &self.by_column);
        }
        self.revision += 1;
    }

    /// Takes a value for each entry. A scenario that cannot happen must be feasible all the same, but costs nothing.
    pub(super) fn load(&mut self, values: &[f64], can_happen: bool) {
        self.user.load(values);
        let Block { program, coupling, .. } = &mut self.block;
        if let Some(costs) = self.shelved_costs.take() {
            program.cost = costs;
        }
        let (mut matrix_key, mut cost_key) = (Digest(1 + self.revision), Digest(1));
        for (place, (&(target, factor), value)) in self.targets.iter().zip(values).enumerate() {
            let value = factor * value;
            if value.is_infinite() {
                matrix_key = matrix_key.word(place as u64);
            }
            match target {
                Target::RowLower(i) => program.rows.lower[i] = value,
                Target::RowUpper(i) => program.rows.upper[i] = value,
                Target::Lower(j) => program.lower[j] = lower_bound(value, program.integer[j]),
                Target::Upper(j) => program.upper[j] = upper_bound(value, program.integer[j]),
                Target::Cost(j) => (program.cost[j], cost_key) = (value, cost_key.number(value)),
                Target::Own(by_row, by_column) => {
                    (program.rows.matrix.values[by_row], self.by_column.values[by_column]) = (value, value);
                    matrix_key = matrix_key.number(value);
                }
                Target::Linked(k) => coupling.values[k] = value,
            }
        }
        if !can_happen {
            let zeros = vec![0.0; program.columns()];
            (self.shelved_costs, cost_key) = (Some(std::mem::replace(&mut program.cost, zeros)), Digest(2));
        }
        self.keys = Keys { matrix: matrix_key.0, costs: cost_key.0 };
    }

    /// Makes the `sides` of another scenario at the same place those of this one.
    #[inline]
    pub(super) fn update_sides(&self, at: At<'_>, sides: &mut Sides) {
        for &i in &self.random_rows {
            (sides.row_lower[i], sides.row_upper[i]) = self.block.row_limits(i, at);
        }
        for &j in &self.random_columns {
            sides.lower[j] = self.block.bound(j, Side::Lower, at).0;
            sides.upper[j] = self.block.bound(j, Side::Upper, at).0;
        }
    }

    /// Whether the scenario has a column or a row whose sides cross, whatever the master does.
    pub(super) fn is_crossed(&self) -> bool {
        let Program { lower, upper, rows, .. } = &self.block.program;
        lower.iter().zip(upper).chain(rows.lower.iter().zip(&rows.upper)).any(|(lower, upper)| lower - upper > FEASIBLE)
    }

    /// The places in `T` that are random.
    pub(super) fn random_links(&self) -> impl Iterator<Item = usize> {
        self.targets.iter().filter_map(|target| if let Target::Linked(k) = target.0 { Some(k) } else { None })
    }

    /// A hash of all but the random values. It is taken before a scenario is loaded, and checkpoints hold it.
    pub(super) fn digest(&self) -> Digest {
        let mut fixed_coupling = self.block.coupling.clone();
        self.random_links().for_each(|k| fixed_coupling.values[k] = 0.0);
        fixed_coupling.drop_zeros();
        let scaled = Digest::default().program(&self.block.program).matrix(&fixed_coupling).number(self.cost_scale);
        let entries = self.user.entries.iter().flat_map(|entry| entry.0.code());
        scaled.numbers(&self.column_scale).words(entries).words(self.targets.iter().map(|target| target.1.to_bits()))
    }
}
