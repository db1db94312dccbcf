//! A whole solve: the user's choices, the plan, the search, and the check of its answer.

mod builder;
mod candidate;
mod checkpointer;
mod fixed;
mod identity;
mod imported;
mod inspect;
mod job;
mod monitor;
mod nonlinear;
mod plan;
#[cfg(feature = "mpi")]
mod ranks;
mod request;
mod rounded;
mod separator;
mod solution;
mod solvable;
mod state;
mod stochastic;
mod suitability;

use std::time::Instant;

pub use builder::Benders;
pub use inspect::Inspection;
#[cfg(feature = "mpi")]
pub use ranks::{Ranks, Worker};
pub use separator::{Cut, Separation, Separator};
pub use solution::{Solution, Statistics, Status};
pub use solvable::Solvable;
pub use stochastic::{Information, ScenarioResult};

use crate::{Result, report};

impl Benders<'_> {
    /// Solves the model.
    ///
    /// # Errors
    ///
    /// For an invalid model, an option that does not fit it, a file that cannot be read or written, and a failure of
    /// the solver. An infeasible or unbounded model and a limit reached are no errors: see [`Solution::status`].
    pub fn solve(self) -> Result<Solution> {
        let started = Instant::now();
        #[cfg(feature = "mpi")]
        let _service = ranks::Service::begin(&self.request)?;
        self.request.validate()?;
        let (model, stochastic, report_file) =
            (self.request.model, self.request.stochastic, self.request.report_file.clone());
        let sizes = report::Sizes::of(model);
        let mut solution = match stochastic {
            Some(model) => stochastic::solve(self, model, &sizes, started)?,
            None => {
                report::log::model(&sizes);
                self.run(started)?
            }
        };
        if let Some((path, mut record)) = report_file.zip(solution.record.take()) {
            record.lines.splice(..0, sizes.lines().clone());
            if let Some(stochastic) = stochastic {
                record.labels = stochastic.labels();
            }
            // The path was writable at the start. A full disk is no reason to throw the solve away.
            if let Err(error) = solution.write_report(model, &record, &path) {
                log::warn!("the report was not written: {error}");
            }
        }
        Ok(solution)
    }
}
