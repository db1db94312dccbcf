//! One solve on many MPI ranks. Each rank splits the model for itself, and keeps only its own blocks.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::backend::{Session, Solver, World};
use crate::oracle::Oracle;
use crate::separate::ranks::{self, Follower, Leader};
use crate::separate::{Executor, Threads};
use crate::stop::Stop;
use crate::{Cancel, Error, Result};

/// This process's place in an MPI job (feature `mpi`). Dropping it ends MPI, and waits for the other ranks to do so.
///
/// Every rank builds the same model with the same choices. Rank 0 then solves, and the others serve.
///
/// ```no_run
/// use benders::{Benders, Ranks, StochasticModel};
///
/// let ranks = Ranks::join()?;
/// let model = StochasticModel::read("storm.smps")?;
/// if ranks.rank() == 0 {
///     println!("{:?}", Benders::new(&model).ranks(&ranks).solve()?.objective());
/// } else {
///     let worker = Benders::new(&model).worker(&ranks);
///     drop(model);
///     worker.serve();
/// }
/// # Ok::<(), benders::Error>(())
/// ```
pub struct Ranks {
    world: World,
    /// Whether the other ranks wait for a search to give them work.
    are_waiting: Cell<bool>,
    /// Whether rank 0 has said that it will solve no more.
    has_left: Cell<bool>,
    traffic: Arc<AtomicU64>,
    _session: Session,
}

impl Ranks {
    /// Starts MPI. A process that no launcher started is the only rank of its job.
    ///
    /// # Errors
    ///
    /// If MPI was started before in this process.
    pub fn join() -> Result<Self> {
        let (session, world) = World::join()?;
        Ok(Self {
            world,
            are_waiting: false.into(),
            has_left: false.into(),
            traffic: Arc::default(),
            _session: session,
        })
    }

    /// This process's rank, from 0.
    pub fn rank(&self) -> usize {
        self.world.rank
    }

    /// The number of ranks.
    pub fn count(&self) -> usize {
        self.world.size
    }

    /// On rank 0, the bytes of all tasks that it has sent and all answers that it has received.
    pub fn bytes(&self) -> u64 {
        self.traffic.load(Relaxed)
    }

    /// The worker of a rank that has no model. It makes the solve on rank 0 fail with `error`, if that needs the rank.
    pub fn failed_worker(&self, error: Error) -> Worker<'_> {
        Worker { ranks: self, follower: Err(error), _solver: None }
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        if std::thread::panicking() && self.count() > 1 {
            self.world.abort();
        } else if self.rank() == 0 {
            return ranks::dismiss(self.world, true);
        }
        while !self.has_left.get() {
            self.failed_worker(Error::options("it has left without serving this solve")).serve();
        }
    }
}

impl std::fmt::Debug for Ranks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ranks").field("rank", &self.rank()).field("count", &self.count()).finish()
    }
}

/// The blocks of a rank other than 0 (feature `mpi`). It does not need the model any more.
#[must_use = "rank 0 waits until `serve` is called"]
pub struct Worker<'r> {
    ranks: &'r Ranks,
    follower: Result<Follower>,
    /// Outlives the follower's LPs.
    _solver: Option<Box<dyn Solver>>,
}

impl Worker<'_> {
    /// Solves blocks for rank 0 until its solve is over. Any error, and a cancel, is passed to rank 0 and ends that
    /// solve. On rank 0 itself this does nothing.
    pub fn serve(self) {
        let ranks = self.ranks;
        if ranks.rank() > 0 && !ranks.has_left.get() {
            ranks.has_left.set(ranks::follow(ranks.world, self.follower));
        }
    }
}

impl std::fmt::Debug for Worker<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Worker").field("ranks", self.ranks).finish_non_exhaustive()
    }
}

impl Ranks {
    /// The worker that keeps this rank's share of the `oracles`. `digest` stands for the split that they come from.
    pub(crate) fn worker(
        &self,
        oracles: Vec<Box<dyn Oracle>>,
        digest: u64,
        threads: usize,
        cancel: Cancel,
        solver: Box<dyn Solver>,
    ) -> Result<Worker<'_>> {
        let halt = Cancel::new();
        let stop = Stop { cancel: halt.clone(), deadline: None };
        let threads = Threads::new(ranks::share(oracles, self.world), solver.as_ref(), threads, &stop)?;
        Ok(Worker { ranks: self, follower: Ok(Follower { threads, digest, halt, cancel }), _solver: Some(solver) })
    }
}

/// The time for which the other ranks serve one solve.
pub(super) struct Service<'a>(Option<&'a Ranks>);

impl<'a> Service<'a> {
    pub fn begin(ranks: Option<&'a Ranks>) -> Result<Self> {
        if let Some(ranks) = ranks.filter(|ranks| ranks.rank() > 0) {
            return Err(Error::options(format!("only rank 0 solves; rank {} must serve as a worker", ranks.rank())));
        }
        ranks.inspect(|ranks| ranks.are_waiting.set(true));
        Ok(Self(ranks))
    }
}

impl Drop for Service<'_> {
    fn drop(&mut self) {
        if let Some(ranks) = self.0 {
            ranks.are_waiting.set(false);
            ranks::dismiss(ranks.world, false);
        }
    }
}

/// The executor for all `ranks` if they wait for the split with that digest, and else for this process alone.
pub(super) fn executor(
    oracles: Vec<Box<dyn Oracle>>,
    ranks: Option<(&Ranks, u64)>,
    threads: usize,
    solver: &dyn Solver,
    stop: &Stop,
) -> Result<Box<dyn Executor>> {
    let blocks = oracles.len();
    let ranks = ranks.filter(|(ranks, _)| ranks.count() > 1 && ranks.are_waiting.take());
    if let Some(count) = ranks.map(|(ranks, _)| ranks.count()).filter(|&count| count > blocks) {
        log::warn!("the model is solved in {blocks} blocks, so {} of the {count} ranks idle", count - blocks.max(1));
    }
    let Some((ranks, digest)) = ranks.filter(|_| blocks > 1) else {
        return Ok(Box::new(Threads::new(oracles, solver, threads, stop)?));
    };
    log::info!("Ranks     {}, each with up to {} of the blocks", ranks.count(), blocks.div_ceil(ranks.count()));
    let own = Threads::new(ranks::share(oracles, ranks.world), solver, threads, stop)?;
    Ok(Box::new(Leader::new(ranks.world, own, digest, stop, ranks.traffic.clone())?))
}
