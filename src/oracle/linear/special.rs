//! Special solvers, for blocks whose structure needs no LP solver. The LP takes over whenever one is in doubt.

use super::block_lp::LpAnswer;
use super::knapsack::Knapsacks;
use super::labels::Labels;
use super::network::Network;
use crate::decompose::{At, Block, Cut, Side, Terms};
use crate::stop::{Flow, Stop};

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

    /// See [`Profile::is_cheap`](crate::oracle::Profile::is_cheap).
    fn is_cheap(&self) -> bool {
        true
    }

    /// See [`Profile::work`](crate::oracle::Profile::work).
    fn work(&self, block: &Block) -> usize {
        10 + block.program.columns()
    }

    fn solve(&mut self, block: &Block, at: At<'_>, stop: &Stop) -> Flow<LpAnswer>;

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

pub(super) fn find(block: &Block) -> Option<Box<dyn SpecialSolver>> {
    if block.program.rows.is_empty() {
        Some(Box::new(BoundsOnly))
    } else if let Some(knapsacks) = Knapsacks::new(block) {
        Some(Box::new(knapsacks))
    } else if let Some(network) = Network::new(block) {
        Some(Box::new(network))
    } else {
        Some(Box::new(Labels::new(block)?))
    }
}

/// A block with no rows: each column goes to its cheaper bound.
struct BoundsOnly;

impl SpecialSolver for BoundsOnly {
    fn kind(&self) -> &'static str {
        "bounds only"
    }

    fn solve(&mut self, block: &Block, at: At<'_>, _stop: &Stop) -> Flow<LpAnswer> {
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
