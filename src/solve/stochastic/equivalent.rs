//! The deterministic equivalent, as the last resort of a search on an outline.

use std::time::Instant;

use super::StandIn;
use crate::model::stochastic::Stages;
use crate::solve::request::Request;
use crate::solve::state::{Checked, SolveState};
use crate::{Algorithm, Benders, Model, Progress, Result, Solution, Stage};

pub(in crate::solve) struct Equivalent {
    model: Model,
    /// The first stage's columns, with which both it and the outline begin.
    first_columns: usize,
}

impl Equivalent {
    /// Returns `None` if the model is too large to write out.
    pub fn of(request: &Request<'_>) -> Option<Self> {
        let stochastic = request.stochastic?;
        let stages = Stages::new(stochastic);
        Some(Self { model: stages.whole(stochastic).ok()?, first_columns: stages.second.first })
    }

    /// Solves it directly, from the first stage that is `state`. The outline's solve keeps the checkpoint and the report.
    pub fn solve(
        &self,
        request: &Request<'_>,
        reason: &str,
        state: &SolveState,
        started: Instant,
        mut observer: impl FnMut(&Progress),
    ) -> Result<Solution> {
        let start = state.starts.last().into_iter().flatten().copied().filter(|entry| entry.0 < self.first_columns);
        let mut request = request.standing_in(&self.model, StandIn::Whole(reason), start.collect());
        request.options.algorithm = Algorithm::Direct;
        (request.resume, request.checkpoint_file, request.report_file) = (None, None, None);
        request.keeps_checkpoint = false;
        let observer = |progress: &Progress| {
            if progress.stage != Stage::Done {
                observer(progress);
            }
        };
        Benders { request, observer: Some(Box::new(observer)) }.run(started)
    }

    /// Adds its solution and its bound to what is `state` of the outline.
    pub fn hand_back(&self, solution: &Solution, outline: &Model, state: &mut SolveState) {
        let sign = outline.sense.sign();
        state.bound = solution.bound.map_or(state.bound, |bound| sign * bound);
        let (Some(values), Some(objective)) = (solution.values(), solution.objective) else { return };
        let mut values = values[..self.first_columns].to_vec();
        values.resize(outline.linear.columns(), 0.0);
        // The first group's column takes the objective of all scenarios.
        values[self.first_columns] = objective - outline.objective_at(&values);
        state.offer(Checked { values, cost: sign * objective, violation: solution.max_violation.unwrap_or(0.0) });
    }
}
