//! What `auto` does once a split has failed its trial. Each pass starts from the best solution and bound of all before it.

use super::Job;
use crate::Result;
use crate::backend::Solver;
use crate::search::{Ending, Failure};
use crate::solve::decomposed::Decomposed;
use crate::solve::input::Input;
use crate::solve::plan::{Plan, Splitting};
use crate::stop::{Flow, Stop};

// None of these is tuned.
/// A relaxation with more rows times nonzeros than this takes too long to solve just for a measure.
const MOST_MEASURED: usize = 1_000_000_000;
/// It is then taken to need a pivot for this many rows.
const ROWS_PER_PIVOT: usize = 4;
/// In a close contest the direct solve first gets this many nodes, and must close this share of the split's gap.
const SAMPLE_NODES: u64 = 20;
const LEAST_CLOSED: f64 = 0.1;

/// The work of solving the whole model's relaxation, on the scale of `Profile::work`.
pub(super) fn relaxation_work(input: &Input<'_>, solver: &dyn Solver, stop: &Stop) -> Flow<u64> {
    // For the scenarios of an LP, to measure it would be to solve the model.
    if input.first_stage().is_some_and(|first_stage| !first_stage.linear.has_integers()) {
        return Ok(0);
    }
    let program = Decomposed::whole(input, stop)?.master;
    let rows = program.rows.len();
    let pivots = if rows * program.rows.matrix.nonzeros() > MOST_MEASURED {
        (rows / ROWS_PER_PIVOT) as u64
    } else {
        let mut lp = solver.lp(&program, stop)?;
        lp.solve()?;
        lp.iterations()
    };
    Ok(pivots * program.pivot_work())
}

impl Job<'_> {
    pub(super) fn solve_after_trial(&mut self, failure: &Failure) -> Result<Ending> {
        let split_bound = self.state.bound;
        let ending = self.solve_directly(&failure.reason, failure.is_close.then_some(SAMPLE_NODES))?;
        if !failure.is_close || ending != Ending::Stuck {
            return Ok(ending);
        }
        let gap = self.state.best.as_ref().map_or(f64::INFINITY, |best| best.cost - split_bound);
        if gap.is_infinite() || self.state.bound - split_bound > LEAST_CLOSED * gap {
            return self.solve_directly("its first nodes did better than the split", None);
        }
        self.start_over();
        let planned = self.decompose(|input, solver, stop| {
            let mut plan = Plan::new(input, Splitting::IfPossible, solver, stop)?;
            plan.method.reason = "the direct solve's first nodes did no better".into();
            Ok(plan)
        })?;
        Ok(self.search(planned)?.0)
    }

    fn solve_directly(&mut self, reason: &str, node_limit: Option<u64>) -> Result<Ending> {
        self.start_over();
        let mut plan = Plan::direct(reason);
        plan.method.node_limit = node_limit;
        let planned = self.decompose(|_, _, _| Ok(plan))?;
        Ok(self.search(planned)?.0)
    }

    fn start_over(&mut self) {
        self.tried.clear();
        self.state.start_from_best();
    }
}
