//! A block that falls into pieces of a few rows each. An LP solver spends longer setting up such a piece than pivoting.
//!
//! Each piece is first solved with a little more room wherever the master limits it. Among a degenerate piece's duals
//! that picks the strong ones, as in Magnanti and Wong (1981). The true limits then take few pivots or none.

#[cfg(test)]
mod tests;

use super::{LpAnswer, SpecialSolver, SumSizes};
use crate::backend::{Basis, BasisStatus};
use crate::block::{At, Block, Side, Sides};
use crate::model::{DisjointSets, Matrix};
use crate::oracle::Workspace;
use crate::oracle::simplex::{MOST_ROWS, Pass, Simplex, SmallLp};
use crate::presolve::scale;
use crate::stop::Flow;

// None of these is tuned.
/// No piece has more columns than this.
const MOST_COLUMNS: usize = 5000;
/// The room that is added in the first pass.
const MARGIN: f64 = 1e-6;
/// The LP solver takes over if a basis is not confirmed in this many passes.
const MOST_PASSES: usize = 4;
/// The [work](crate::oracle::Profile::work) of an answer for each nonzero.
const WORK_PER_NONZERO: usize = 20;

struct Piece {
    /// The block's index of each.
    rows: Vec<u32>,
    columns: Vec<u32>,
    lp: SmallLp,
}

pub(super) struct SmallLps {
    pieces: Vec<Piece>,
    /// The one with the most rows has a simplex of its own, which keeps its inverse from one solve to the next. The others
    /// share one.
    tallest: usize,
    simplices: [Simplex; 2],
    /// The simplex method sees costs divided by this.
    cost_scale: f64,
    /// Whether there is a first pass with more room. Among many scenarios it does not pay unless the master has integers.
    has_margin: bool,
    sides: Sides,
    values: Vec<f64>,
    multipliers: Vec<f64>,
    sizes: SumSizes,
}

impl SmallLps {
    pub fn new(block: &Block) -> Option<Self> {
        let (matrix, columns) = (&block.program.rows.matrix, block.program.columns());
        let first_column = |i: usize| matrix.line(i).next().map(|entry| entry.0);
        let mut sets = DisjointSets::new(columns);
        for i in 0..matrix.lines() {
            sets.join_all(matrix.line(i).map(|(j, _)| j))?;
        }
        // Each column's piece, and its place there.
        let mut homes: Vec<(usize, usize)> = Vec::with_capacity(columns);
        let mut members: Vec<(Vec<u32>, Vec<u32>)> = Vec::new();
        for j in 0..columns {
            let piece = homes.get(sets.first(j)).map_or(members.len(), |home| home.0);
            members.resize_with(members.len().max(piece + 1), Default::default);
            homes.push((piece, members[piece].1.len()));
            members[piece].1.push(j as u32);
        }
        for i in 0..matrix.lines() {
            members[homes[first_column(i)?].0].0.push(i as u32);
        }
        if members.iter().any(|(rows, columns)| rows.len() > MOST_ROWS || columns.len() > MOST_COLUMNS) {
            return None;
        }
        let piece = |(rows, columns): (Vec<u32>, Vec<u32>)| {
            let mut by_row = Matrix::default();
            rows.iter().for_each(|&i| by_row.push(matrix.line(i as usize).map(|(j, a)| (homes[j].1, a))));
            Piece { lp: SmallLp::new(by_row, columns.len()), rows, columns }
        };
        Some(Self {
            tallest: (0..members.len()).max_by_key(|&k| members[k].0.len()).unwrap_or(0),
            pieces: members.into_iter().map(piece).collect(),
            simplices: Default::default(),
            cost_scale: scale::cost_scale(block.program.cost.iter().copied()),
            has_margin: true,
            sides: Sides::default(),
            values: vec![0.0; columns],
            multipliers: vec![0.0; matrix.lines()],
            sizes: SumSizes::default(),
        })
    }

    pub fn without_margin(self) -> Self {
        Self { has_margin: false, ..self }
    }
}

impl Piece {
    /// Hands the simplex method its bounds, with those that depend on the master moved out by `margin`.
    fn set_bounds(&self, block: &Block, sides: &Sides, margin: f64, simplex: &mut Simplex) {
        let ends = [
            (Side::Lower, -margin, &sides.lower, &sides.row_lower, &mut simplex.lower),
            (Side::Upper, margin, &sides.upper, &sides.row_upper, &mut simplex.upper),
        ];
        for (side, shift, bounds, row_limits, all) in ends {
            let moved = |bound: f64, moves: bool| if moves { bound + shift } else { bound };
            let of_column = |j: usize| moved(bounds[j], shift != 0.0 && !block.moving_bounds(j, side).is_empty());
            let of_row = |i: usize| moved(row_limits[i], block.coupling.line(i).len() > 0);
            all.clear();
            all.extend(self.columns.iter().map(|&j| of_column(j as usize)));
            all.extend(self.rows.iter().map(|&i| of_row(i as usize)));
        }
    }

    fn solve(
        &mut self,
        block: &Block,
        sides: &Sides,
        (cost_scale, has_margin): (f64, bool),
        simplex: &mut Simplex,
    ) -> Pass {
        simplex.costs.clear();
        simplex.costs.extend(self.columns.iter().map(|&j| block.program.cost[j as usize] / cost_scale));
        simplex.costs.resize(self.columns.len() + self.rows.len(), 0.0);
        if has_margin {
            self.set_bounds(block, sides, MARGIN, simplex);
            simplex.pass(&mut self.lp);
        }
        self.set_bounds(block, sides, 0.0, simplex);
        for _ in 0..MOST_PASSES {
            match simplex.pass(&mut self.lp) {
                Pass::Moved => {}
                Pass::Failed => simplex.load(&mut self.lp),
                ending => return ending,
            }
        }
        Pass::Failed
    }
}

/// Where a variable stands that would have this status if it had both its bounds.
fn within(status: BasisStatus, lower: f64, upper: f64) -> BasisStatus {
    match (status, lower.is_finite(), upper.is_finite()) {
        (BasisStatus::Basic, ..) | (_, true, true) => status,
        (_, true, false) => BasisStatus::AtLower,
        (_, false, true) => BasisStatus::AtUpper,
        (_, false, false) => BasisStatus::Between,
    }
}

impl SpecialSolver for SmallLps {
    fn kind(&self) -> &'static str {
        "small LP"
    }

    fn is_general(&self) -> bool {
        true
    }

    fn is_cheap(&self) -> bool {
        false
    }

    fn work(&self, block: &Block) -> usize {
        WORK_PER_NONZERO * (block.nonzeros() + block.program.columns())
    }

    fn solve(&mut self, block: &Block, at: At<'_>, _estimate: Option<f64>, _workspace: &Workspace) -> Flow<LpAnswer> {
        block.sides(at, &mut self.sides);
        if self.sides.row_lower.iter().zip(&self.sides.row_upper).any(|(lower, upper)| lower > upper) {
            return Ok(LpAnswer::NoOptimum);
        }
        self.sizes = SumSizes::default();
        // Of the pieces that are infeasible, the one that is furthest off gives the ray.
        let mut worst_miss = None;
        for (k, piece) in self.pieces.iter_mut().enumerate() {
            let simplex = &mut self.simplices[usize::from(k == self.tallest)];
            if k == self.tallest {
                simplex.reload(&mut piece.lp)
            } else {
                simplex.load(&mut piece.lp)
            }
            match piece.solve(block, &self.sides, (self.cost_scale, self.has_margin), simplex) {
                Pass::Confirmed if worst_miss.is_none() => {}
                Pass::Infeasible(miss) if worst_miss.is_none_or(|worst| miss > worst) => {
                    worst_miss = Some(miss);
                    self.multipliers.fill(0.0);
                }
                Pass::Confirmed | Pass::Infeasible(_) => continue,
                Pass::Moved | Pass::Failed => return Ok(LpAnswer::NoOptimum),
            }
            piece.columns.iter().zip(&simplex.values).for_each(|(&j, &value)| self.values[j as usize] = value);
            let multipliers = piece.rows.iter().zip(&simplex.multipliers);
            multipliers.for_each(|(&i, u)| self.multipliers[i as usize] = self.cost_scale * u);
            self.sizes.amounts = self.sizes.amounts.max(simplex.largest_row);
            self.sizes.costs += self.cost_scale * simplex.priced_rows;
        }
        Ok(match worst_miss {
            None => LpAnswer::Optimal(block.program.objective(&self.values)),
            Some(_) => LpAnswer::Infeasible,
        })
    }

    fn take_costs(&mut self, _block: &Block) -> bool {
        true
    }

    fn follows_its_block(&self) -> bool {
        true
    }

    fn start_from(&mut self, basis: &Basis) {
        for Piece { rows, columns, lp } in &mut self.pieces {
            let of_columns = columns.iter().map(|&j| basis.columns[j as usize]);
            lp.set_basis(of_columns.chain(rows.iter().map(|&i| basis.rows[i as usize])));
        }
    }

    fn basis(&self) -> Option<Basis> {
        let [mut of_columns, mut of_rows] =
            [self.values.len(), self.multipliers.len()].map(|count| vec![BasisStatus::Basic; count]);
        let Sides { row_lower, row_upper, lower, upper } = &self.sides;
        for Piece { rows, columns, lp } in &self.pieces {
            let mut statuses = lp.statuses().into_iter();
            for (indices, all, lower, upper) in
                [(columns, &mut of_columns, lower, upper), (rows, &mut of_rows, row_lower, row_upper)]
            {
                for (k, status) in indices.iter().map(|&k| k as usize).zip(&mut statuses) {
                    all[k] = within(status, lower[k], upper[k]);
                }
            }
        }
        Some(Basis { columns: of_columns, rows: of_rows })
    }

    fn sizes(&self) -> SumSizes {
        self.sizes
    }

    fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    fn values(&self, _block: &Block, _at: At<'_>) -> Vec<f64> {
        self.values.clone()
    }
}
