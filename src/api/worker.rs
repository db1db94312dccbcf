//! The builder's part in an MPI job. Each rank splits the model for itself.

use super::Benders;
use crate::Result;
use crate::solve::input::Input;
use crate::solve::plan::{Plan, Splitting};
use crate::solve::request::Request;
use crate::solve::{Ranks, Worker};
use crate::stop::unstopped;

fn prepare<'r>(request: Request<'_>, ranks: &'r Ranks) -> Result<Worker<'r>> {
    request.validate()?;
    let (solver, staged) = (request.engine.open()?, request.staged()?);
    let input = Input::new(request, staged.as_ref());
    let plan = unstopped(|stop| Plan::new(&input, Splitting::IfSuitable, solver.as_ref(), stop))?;
    // Rank 0 does a direct solve alone.
    let (request, is_direct) = (&input.request, plan.is_direct());
    let split = plan.split.filter(|_| !is_direct);
    let (digest, oracles) = split.map(|split| (split.digest(request), split.oracles)).unwrap_or_default();
    ranks.worker(oracles, digest, request.options.threads, request.cancel.clone(), solver)
}

impl<'a> Benders<'a> {
    /// Shares the blocks among the ranks of an MPI job (feature `mpi`). This is for rank 0, which keeps the master and
    /// a share of the blocks. Each other rank must [`serve`](Worker::serve) once for each such solve.
    pub fn ranks(mut self, ranks: &'a Ranks) -> Self {
        self.request.ranks = Some(ranks);
        self
    }

    /// Splits the model, and keeps this rank's blocks (feature `mpi`). The limits are those of rank 0.
    pub fn worker(mut self, ranks: &Ranks) -> Worker<'_> {
        self.request.checkpoint_file = None;
        prepare(self.request, ranks).unwrap_or_else(|error| ranks.failed_worker(error))
    }
}
