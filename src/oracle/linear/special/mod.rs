//! Special solvers, for blocks whose structure needs no LP solver. The LP takes over whenever one is in doubt.

mod flow;
mod knapsack;
mod labels;
mod network;
mod side_rows;
mod small;
mod variable_bound;

use super::block_lp::LpAnswer;
use crate::backend::Basis;
use crate::block::{At, Block, Cut, Side, Terms};
use crate::model::Program;
use crate::oracle::Workspace;
use crate::stop::Flow;

/// How large the sums of one solve became, and so how far rounding may have moved its answer. A column that starts at a
/// bound of 1e9 and comes back to 3 has lost seven digits, and a penalty of 1e7 turns that into a whole unit of cost.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SumSizes {
    /// Of the rows' activities.
    pub amounts: f64,
    /// Of the cost, and of the constant of its cut.
    pub costs: f64,
}

pub(super) trait SpecialSolver: Send {
    fn kind(&self) -> &'static str;

    /// Whether it takes any LP that is small enough, whatever its structure.
    fn is_general(&self) -> bool {
        false
    }

    /// See [`Profile::is_cheap`](crate::oracle::Profile::is_cheap).
    fn is_cheap(&self) -> bool {
        true
    }

    /// See [`Profile::work`](crate::oracle::Profile::work).
    fn work(&self, block: &Block) -> usize {
        10 + block.program.columns()
    }

    /// Given the master's `estimate`, it may stop at a bound on the cost that is good enough to cut that off.
    fn solve(&mut self, block: &Block, at: At<'_>, estimate: Option<f64>, workspace: &Workspace) -> Flow<LpAnswer>;

    /// Whether the last solve gave the cost itself, and not such a bound.
    fn is_exact(&self) -> bool {
        true
    }

    /// Follows a change in the block's costs. Returns `false` if it cannot, and must be made anew.
    fn take_costs(&mut self, _block: &Block) -> bool {
        false
    }

    /// Whether it reads all but the matrix from the block at each solve, so that it can serve one scenario after another.
    fn follows_its_block(&self) -> bool {
        false
    }

    /// Makes the next solve start from this basis, if it works with bases.
    fn start_from(&mut self, _basis: &Basis) {}

    /// That of the last solve, if it found an optimum and works with bases.
    fn basis(&self) -> Option<Basis> {
        None
    }

    /// Those of the last solve, if it found an optimum. A method in which no sum cancels keeps the default.
    fn sizes(&self) -> SumSizes {
        SumSizes::default()
    }

    /// The rows' multipliers: optimal ones, or a Farkas ray if the block was infeasible.
    fn multipliers(&self) -> &[f64];

    /// The optimal columns of the last solve, which was `at` the same place.
    fn values(&self, block: &Block, at: At<'_>) -> Vec<f64>;

    /// The optimality cut of the multipliers, if there is a quicker way to it than the general one.
    fn cut(&self, _block: &Block, _at: At<'_>, _terms: &mut Terms) -> Option<Cut> {
        None
    }
}

/// Returns the solver for a block, if the block has that solver's structure.
type Recognise = fn(&Block) -> Option<Box<dyn SpecialSolver>>;

/// The first that recognises a block solves it.
const SPECIAL_SOLVERS: &[Recognise] = &[
    |block| boxed(block.program.rows.is_empty().then_some(BoundsOnly)),
    |block| boxed(knapsack::Knapsacks::new(block)),
    |block| boxed(network::Network::new(block)),
    |block| boxed(labels::Labels::new(block)),
];

fn boxed(solver: Option<impl SpecialSolver + 'static>) -> Option<Box<dyn SpecialSolver>> {
    solver.map(|solver| Box::new(solver) as _)
}

/// One of the special solvers, alone or with a few side rows.
pub(super) fn find(block: &Block) -> Option<Box<dyn SpecialSolver>> {
    find_basic(block).or_else(|| boxed(side_rows::SideRows::new(block, find_basic)))
}

/// The solver for pieces of a few rows, alone or with a few side rows.
pub(super) fn find_general(block: &Block, master: &Program) -> Option<Box<dyn SpecialSolver>> {
    let find_small: Recognise = match !block.is_scenario() || master.has_integers() {
        true => |block| boxed(small::SmallLps::new(block)),
        false => |block| boxed(small::SmallLps::new(block).map(small::SmallLps::without_margin)),
    };
    find_small(block).or_else(|| boxed(side_rows::SideRows::over_pieces(block, master, find_small)))
}

fn find_basic(block: &Block) -> Option<Box<dyn SpecialSolver>> {
    SPECIAL_SOLVERS.iter().find_map(|recognise| recognise(block))
}

/// A block with no rows: each column goes to its cheaper bound.
struct BoundsOnly;

impl SpecialSolver for BoundsOnly {
    fn kind(&self) -> &'static str {
        "bounds only"
    }

    fn solve(&mut self, block: &Block, at: At<'_>, _estimate: Option<f64>, _workspace: &Workspace) -> Flow<LpAnswer> {
        let cost = block.program.objective(&self.values(block, at));
        Ok(if cost.is_finite() { LpAnswer::Optimal(cost) } else { LpAnswer::Unbounded })
    }

    fn multipliers(&self) -> &[f64] {
        &[]
    }

    fn values(&self, block: &Block, at: At<'_>) -> Vec<f64> {
        let best = |(j, &cost): (usize, &f64)| {
            let bound = |side| block.bound(j, side, at).0;
            if cost == 0.0 { 0f64.min(bound(Side::Upper)).max(bound(Side::Lower)) } else { bound(Side::cheapest(cost)) }
        };
        block.program.cost.iter().enumerate().map(best).collect()
    }
}
