//! A linear block: `min d'y` over `lower <= Qy + Tx <= upper` and bounds on `y` that may move with `x`.

use crate::digest::Digest;
use crate::model::{Matrix, Program};
use crate::presolve::{Epigraph, IndicatorRow, Problem, bounds};

/// How far a column's two entries in a network may be from cancelling, relative to their size. A file holds about
/// twelve digits.
const CANCELLING: f64 = 1e-9;

/// Which bound of a column, or which side of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower = 0,
    Upper = 1,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The side at which `slope * value` is least.
    pub fn cheapest(slope: f64) -> Self {
        if slope > 0.0 { Self::Lower } else { Self::Upper }
    }
}

/// Where the master columns are when a block is looked at.
#[derive(Clone, Copy, Debug)]
pub(crate) enum At<'a> {
    Point(&'a [f64]),
    /// Infinitely far along a direction, so that every finite constant counts as zero.
    Ray(&'a [f64]),
    /// For each row and bound, wherever within the master's bounds relaxes it most.
    Loosest(&'a Program),
    Widened(&'a Widening<'a>),
}

/// A point at which the moving bounds, and the rows that hold a master column, are moved out by a margin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Widening<'a> {
    pub point: &'a [f64],
    pub margin: f64,
    /// Whether the other rows are moved out too.
    pub has_all_rows: bool,
}

impl Widening<'_> {
    fn outwards(self, side: Side) -> f64 {
        if side == Side::Lower { -self.margin } else { self.margin }
    }

    pub fn has_row(self, block: &Block, row: usize) -> bool {
        self.has_all_rows || block.coupling.line(row).len() > 0
    }
}

impl At<'_> {
    /// The value of `constant + sign * slopes * x` as a limit on `side`.
    #[inline]
    fn limit(self, side: Side, constant: f64, sign: f64, slopes: impl ExactSizeIterator<Item = (usize, f64)>) -> f64 {
        match self {
            _ if constant.is_infinite() => constant,
            Self::Point(x) => constant + sign * slopes.map(|(j, a)| a * x[j]).sum::<f64>(),
            Self::Ray(x) => sign * slopes.map(|(j, a)| a * x[j]).sum::<f64>(),
            Self::Widened(widening) => {
                let margin = if slopes.len() > 0 { widening.outwards(side) } else { 0.0 };
                constant + sign * slopes.map(|(j, a)| a * widening.point[j]).sum::<f64>() + margin
            }
            Self::Loosest(master) => {
                let ends = slopes.map(|(j, a)| master.activity_bounds(j, sign * a));
                constant + ends.map(|(least, most)| if side == Side::Lower { least } else { most }).sum::<f64>()
            }
        }
    }
}

/// Bounds `y[column] >= or <= constant + slopes * x`, from rows that hold one block column.
#[derive(Clone, Debug, Default)]
pub(crate) struct MovingBounds {
    pub column: Vec<u32>,
    pub side: Vec<Side>,
    pub constant: Vec<f64>,
    pub slopes: Matrix,
}

impl MovingBounds {
    pub fn len(&self) -> usize {
        self.column.len()
    }

    pub fn push(&mut self, column: usize, side: Side, constant: f64, slopes: impl IntoIterator<Item = (usize, f64)>) {
        self.column.push(column as u32);
        self.side.push(side);
        self.constant.push(constant);
        self.slopes.push(slopes);
    }

    fn slot(&self, k: usize) -> usize {
        2 * self.column[k] as usize + self.side[k] as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// The problem's index of each column.
    pub columns: Vec<usize>,
    /// The columns with their fixed bounds, and the rows' `Q` and sides.
    pub program: Program,
    /// `T`, by row, over the master's columns.
    pub coupling: Matrix,
    /// Sorted by column, lower bounds first.
    pub moving: MovingBounds,
    /// Where each column's lower and upper moving bounds start.
    starts: Vec<u32>,
    /// The master columns that the block depends on, in rising order.
    pub links: Vec<usize>,
    /// The columns whose bounds cross somewhere within the master's bounds.
    pub may_cross: Vec<usize>,
    /// For a scenario, whether each column has other bounds in another scenario. It is empty for any other block.
    pub has_random_bounds: Vec<bool>,
    /// Its convex functions. In them and in `indicator_rows`, master column `j` has the number `j` past the block's
    /// own.
    pub epigraphs: Vec<Epigraph>,
    /// Its rows that hold only while a binary says so. They are not among the program's rows.
    pub indicator_rows: Vec<IndicatorRow>,
}

/// A block's row sides and column bounds with the master columns put in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sides {
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Block {
    pub fn moving_bounds(&self, column: usize, side: Side) -> std::ops::Range<usize> {
        let slot = 2 * column + side as usize;
        self.starts[slot] as usize..self.starts[slot + 1] as usize
    }

    pub fn fixed_bound(&self, column: usize, side: Side) -> f64 {
        if side == Side::Lower { self.program.lower[column] } else { self.program.upper[column] }
    }

    /// Whether a column's lower bound is zero at every master point and in every scenario.
    #[inline]
    pub fn starts_at_zero(&self, column: usize) -> bool {
        let is_fixed = self.moving_bounds(column, Side::Lower).is_empty();
        self.program.lower[column] == 0.0 && is_fixed && self.has_random_bounds.get(column) != Some(&true)
    }

    /// Whether it is the one block that all scenarios share.
    pub fn is_scenario(&self) -> bool {
        !self.has_random_bounds.is_empty()
    }

    pub fn row_side(&self, row: usize, side: Side) -> f64 {
        if side == Side::Lower { self.program.rows.lower[row] } else { self.program.rows.upper[row] }
    }

    /// The tightest bound of a column, and which moving bound it is. A moving bound wins a tie.
    #[inline]
    pub fn bound(&self, column: usize, side: Side, at: At<'_>) -> (f64, Option<usize>) {
        let mut best = (at.limit(side, self.fixed_bound(column, side), 1.0, std::iter::empty()), None);
        for k in self.moving_bounds(column, side) {
            let value = at.limit(side, self.moving.constant[k], 1.0, self.moving.slopes.line(k));
            if if side == Side::Lower { value >= best.0 } else { value <= best.0 } {
                best = (value, Some(k));
            }
        }
        best
    }

    /// The limit on `Qy` in a row.
    pub fn row_limit(&self, row: usize, side: Side, at: At<'_>) -> f64 {
        let (constant, slopes) = (self.row_side(row, side), self.coupling.line(row));
        match at {
            At::Widened(widening) if widening.has_all_rows && slopes.len() == 0 => constant + widening.outwards(side),
            _ => at.limit(side, constant, -1.0, slopes),
        }
    }

    /// The lower and the upper one.
    #[inline]
    pub fn row_limits(&self, row: usize, at: At<'_>) -> (f64, f64) {
        let At::Point(x) = at else {
            return (self.row_limit(row, Side::Lower, at), self.row_limit(row, Side::Upper, at));
        };
        let shift = self.coupling.dot(row, x);
        (self.program.rows.lower[row] - shift, self.program.rows.upper[row] - shift)
    }

    /// Fills in `sides`. Bounds that cross are made to meet, so look for real crossings first.
    pub fn sides(&self, at: At<'_>, sides: &mut Sides) {
        let (rows, columns) = (self.program.rows.len(), self.program.columns());
        sides.row_lower.clear();
        sides.row_upper.clear();
        for (lower, upper) in (0..rows).map(|i| self.row_limits(i, at)) {
            sides.row_lower.push(lower);
            sides.row_upper.push(upper);
        }
        sides.lower.clone_from(&self.program.lower);
        sides.upper.clone_from(&self.program.upper);
        let is_ray = matches!(at, At::Ray(_));
        for j in 0..columns {
            if is_ray || self.starts[2 * j] < self.starts[2 * j + 2] {
                (sides.lower[j], sides.upper[j]) = (self.bound(j, Side::Lower, at).0, self.bound(j, Side::Upper, at).0);
            }
            sides.upper[j] = sides.upper[j].max(sides.lower[j]);
        }
    }

    /// The block with the master's columns put in, as a solver takes it.
    pub fn program_at(&self, at: At<'_>) -> Program {
        let mut sides = Sides::default();
        self.sides(at, &mut sides);
        let mut program = Program { lower: sides.lower, upper: sides.upper, ..self.program.clone() };
        (program.rows.lower, program.rows.upper) = (sides.row_lower, sides.row_upper);
        program.rows.matrix.drop_zeros();
        program
    }

    /// The lower and the upper bounds that the rows imply for the columns, wherever the master is within its bounds.
    pub fn implied_bounds(&self, master: &Program) -> [Vec<f64>; 2] {
        bounds::implied_bounds(&self.program_at(At::Loosest(master))).into()
    }

    /// See [`Matrix::network_weights`].
    pub fn network_weights(&self) -> Option<(Vec<f64>, Matrix)> {
        self.program.rows.matrix.network_weights(self.program.columns(), CANCELLING)
    }

    /// The same columns and moving bounds, with only these of its rows.
    pub fn with_only_rows(&self, rows: &[usize]) -> Self {
        let mut block = Self { coupling: Matrix::default(), ..self.clone() };
        let all = std::mem::take(&mut block.program.rows);
        rows.iter()
            .for_each(|&i| block.push_row(all.lower[i], all.matrix.line(i), self.coupling.line(i), all.upper[i]));
        block
    }

    /// Adds a row that stays a row, however few columns it holds.
    pub fn push_row(
        &mut self,
        lower: f64,
        own: impl IntoIterator<Item = (usize, f64)>,
        linked: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
    ) {
        self.program.rows.push(lower, own, upper);
        self.coupling.push(linked);
    }

    /// See [`Profile::relaxing_directions`](crate::oracle::Profile::relaxing_directions).
    pub fn relaxing_directions(&self) -> Vec<(usize, bool)> {
        let mut relaxing_directions = Vec::new();
        for i in 0..self.program.rows.len() {
            for side in [Side::Lower, Side::Upper].into_iter().filter(|&side| self.row_side(i, side).is_finite()) {
                relaxing_directions.extend(self.coupling.line(i).map(|(j, t)| (j, (t > 0.0) == (side == Side::Lower))));
            }
        }
        for (k, &side) in self.moving.side.iter().enumerate() {
            relaxing_directions
                .extend(self.moving.slopes.line(k).map(|(j, slope)| (j, (slope > 0.0) == (side == Side::Upper))));
        }
        relaxing_directions
    }

    /// See [`Profile::least_cost`](crate::oracle::Profile::least_cost).
    pub fn least_cost(&self) -> f64 {
        self.program.least_cost()
    }

    pub fn nonzeros(&self) -> usize {
        self.program.rows.matrix.nonzeros()
            + self.coupling.nonzeros()
            + self.moving.len()
            + self.moving.slopes.nonzeros()
    }

    pub fn digest(&self) -> Digest {
        let rows = Digest::default().program(&self.program).matrix(&self.coupling);
        rows.words(self.starts.iter().map(|&start| u64::from(start)))
            .numbers(&self.moving.constant)
            .matrix(&self.moving.slopes)
    }
}

/// A block whose moving bounds are still in the order they came.
#[derive(Default)]
pub(crate) struct BlockBuilder(pub Block);

impl BlockBuilder {
    pub fn columns_mut(&mut self) -> (&mut Vec<usize>, &mut Program) {
        (&mut self.0.columns, &mut self.0.program)
    }

    /// Adds a row, as bounds if it holds one continuous block column.
    pub fn push_row(&mut self, lower: f64, own: &[(usize, f64)], linked: &[(usize, f64)], upper: f64) {
        let block = &mut self.0;
        let &[(j, a)] = own else { return block.push_row(lower, own.iter().copied(), linked.iter().copied(), upper) };
        for (side, limit) in [(Side::Lower, lower), (Side::Upper, upper)] {
            let side = if a > 0.0 { side } else { side.opposite() };
            if limit.is_infinite() {
            } else if !linked.is_empty() {
                block.moving.push(j, side, limit / a, linked.iter().map(|&(link, t)| (link, -t / a)));
            } else if side == Side::Lower {
                block.program.lower[j] = block.program.lower[j].max(limit / a);
            } else {
                block.program.upper[j] = block.program.upper[j].min(limit / a);
            }
        }
    }

    pub fn finish(self, master: &Program) -> Block {
        let mut block = self.0;
        let unsorted = &block.moving;
        if !(0..unsorted.len()).is_sorted_by_key(|k| unsorted.slot(k)) {
            let mut order: Vec<usize> = (0..unsorted.len()).collect();
            order.sort_by_key(|&k| unsorted.slot(k));
            let mut sorted = MovingBounds::default();
            for k in order {
                sorted.push(
                    unsorted.column[k] as usize,
                    unsorted.side[k],
                    unsorted.constant[k],
                    unsorted.slopes.line(k),
                );
            }
            block.moving = sorted;
        }
        block.starts = vec![0; 2 * block.program.columns() + 1];
        (0..block.moving.len()).for_each(|k| block.starts[block.moving.slot(k) + 1] += 1);
        (1..block.starts.len()).for_each(|slot| block.starts[slot] += block.starts[slot - 1]);

        block.links = block.coupling.indices.iter().chain(&block.moving.slopes.indices).map(|&j| j as usize).collect();
        block.links.extend(block.nonlinear_links());
        block.links.sort_unstable();
        block.links.dedup();
        block.links.shrink_to_fit();

        let tightest = |j: usize, side: Side| {
            let moving = block.moving_bounds(j, side).map(|k| {
                At::Loosest(master).limit(side.opposite(), block.moving.constant[k], 1.0, block.moving.slopes.line(k))
            });
            moving.fold(block.fixed_bound(j, side), if side == Side::Lower { f64::max } else { f64::min })
        };
        let may_cross = (0..block.program.columns()).filter(|&j| tightest(j, Side::Lower) > tightest(j, Side::Upper));
        block.may_cross = may_cross.collect();
        block
    }
}

impl Block {
    /// All of a problem as one block, with its rows in their places and no master. Indicator rows are left out.
    pub fn whole(problem: &Problem) -> Self {
        Self::alone(problem.program.clone(), problem.epigraphs.clone())
    }

    /// A block with no master.
    pub fn alone(program: Program, epigraphs: Vec<Epigraph>) -> Self {
        let mut builder = BlockBuilder::default();
        (0..program.rows.len()).for_each(|_| builder.0.coupling.push([]));
        (builder.0.program, builder.0.epigraphs) = (program, epigraphs);
        builder.finish(&Program::default())
    }

    /// The master columns in its epigraphs and indicator rows, perhaps more than once.
    pub(super) fn nonlinear_links(&self) -> Vec<usize> {
        let epigraphs = self.epigraphs.iter().flat_map(|epigraph| epigraph.argument_columns());
        let all = epigraphs.chain(self.indicator_rows.iter().flat_map(|indicator| indicator.columns()));
        all.filter_map(|j| j.checked_sub(self.program.columns())).collect()
    }
}
