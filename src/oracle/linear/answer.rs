//! Which question a linear block is asked, and in which form.

use super::classical::Demand;
use super::{BlockAt, LinearSolver, Solved};
use crate::Error;
use crate::block::{At, CutKind};
use crate::options::Formulation;
use crate::oracle::{Goal, Value, Workspace};
use crate::stop::{Flow, Halt};
use crate::tolerance::SOLVER;

impl LinearSolver {
    /// Solves the block, and once more in primal form if the dual fails. In the dual, a tolerance times a big-M is an
    /// error in the objective.
    ///
    /// At the loosest sides there is only a value, and no cut.
    pub fn answer(
        &mut self,
        block_at: BlockAt<'_>,
        estimate: Option<f64>,
        goal: Goal,
        workspace: &mut Workspace,
    ) -> Flow<Solved> {
        if matches!(block_at.at, At::Loosest(_)) {
            return self.loosest(block_at, workspace);
        } else if let Some((cut, excess)) = block_at.block.crossing_cut(block_at.at, &mut workspace.terms)
            && excess > SOLVER
        {
            return Ok(Solved::new(Value::Infeasible, Some(cut)));
        }
        match self.in_present_form(block_at, estimate, goal, workspace) {
            Err(Halt::Failed(error)) if self.formulation() == Formulation::Dual => {
                log::debug!("a block is solved in primal form from now on, since in its dual: {error}");
                self.options.formulation = Some(Formulation::Primal);
                self.drop_lps();
                self.in_present_form(block_at, estimate, goal, workspace)
            }
            done => done,
        }
    }

    fn in_present_form(
        &mut self,
        block_at: BlockAt<'_>,
        estimate: Option<f64>,
        goal: Goal,
        workspace: &mut Workspace,
    ) -> Flow<Solved> {
        if matches!(block_at.at, At::Ray(_)) {
            return self.along_ray(block_at, workspace);
        }
        let mut reference = None;
        let may_be_fractional = matches!(goal, Goal::Separate | Goal::Explore);
        // Cuts at fractional points only speed the search up, so there a special solver gives its own.
        let is_classical = !self.options.is_feasibility_only() || (may_be_fractional && self.special.is_some());
        if let Some(estimate) = estimate.filter(|_| !is_classical) {
            reference = self.feasibility_only(block_at, estimate, workspace)?;
            match (&reference, goal) {
                (Some(cut), _) if cut.kind == CutKind::Feasibility => {
                    return Ok(Solved::new(Value::Infeasible, reference));
                }
                (Some(cut), _) if may_be_fractional => {
                    return Ok(Solved::new(Value::AtLeast(block_at.value(cut)), reference));
                }
                // The last fraction of the gap is below what that LP can see, so the cost LP has the last word.
                _ => {}
            }
        }
        let skip_below = match goal {
            // A block that is expensive to solve always gives its cut, which may serve later.
            _ if !self.is_cheap() => f64::NEG_INFINITY,
            Goal::Explore => f64::NEG_INFINITY,
            Goal::Cost => f64::INFINITY,
            Goal::Separate | Goal::Candidate | Goal::Exact => estimate.unwrap_or(f64::NEG_INFINITY),
        };
        let demand = Demand { skip_below, estimate: estimate.filter(|_| may_be_fractional) };
        let mut solved = self.classical(block_at, demand, workspace)?;
        if let (Some(cut), Goal::Candidate) = (reference, goal) {
            solved.answer.cuts.retain(|cut| cut.kind == CutKind::Feasibility);
            solved.answer.cuts.push(cut);
        }
        Ok(solved)
    }

    /// To have no cut along a ray says that a block with a cost is unbounded. So a missing one is a failure.
    fn along_ray(&mut self, block_at: BlockAt<'_>, workspace: &mut Workspace) -> Flow<Solved> {
        let solved = self.classical(block_at, Demand::ALL, workspace)?;
        let is_bounded = matches!(solved.answer.value, Value::Exact(_));
        if self.costs.least.is_some() && is_bounded && solved.answer.cuts.is_empty() {
            return Err(Error::solver("a block's duals prove no cut along a ray; it may be badly scaled").into());
        }
        Ok(solved)
    }
}
