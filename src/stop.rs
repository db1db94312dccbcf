//! Stopping a solve early: the cancel handle, the deadline, and how a stop travels up the layers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Error;

/// How long the duals, or the repair of a solution, may take once a limit has been reached. Untuned.
const GRACE: Duration = Duration::from_millis(400);

/// Stops a solve from another thread or a signal handler. The solve returns its best solution and bound.
///
/// Clones share one flag, and it stays raised: use a new handle for a new solve.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every solve that holds this handle to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// When work must stop. The default never stops.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub cancel: Cancel,
    pub deadline: Option<Instant>,
}

impl Stop {
    /// Cheap enough to ask at every simplex iteration.
    pub fn is_due(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn check(&self) -> Flow<()> {
        if self.is_due() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// The stop for work after the search. It always leaves a little time.
    pub fn with_grace(&self) -> Self {
        let soon = Instant::now() + GRACE;
        if self.is_due() {
            return Self { cancel: Cancel::default(), deadline: Some(soon) };
        }
        Self { cancel: self.cancel.clone(), deadline: self.deadline.map(|deadline| deadline.max(soon)) }
    }
}

/// Why a piece of work ended without its result.
#[derive(Debug)]
pub(crate) enum Halt {
    /// A limit or a cancel handle ended it. What was found before still holds.
    Stopped,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The result of work that a limit can end.
pub(crate) type Flow<T> = Result<T, Halt>;

/// The result, or `None` if a limit ended the work.
pub(crate) fn unless_stopped<T>(flow: Flow<T>) -> Result<Option<T>, Error> {
    match flow {
        Ok(result) => Ok(Some(result)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// Does `work` with a stop that is never due.
pub(crate) fn unstopped<T>(work: impl FnOnce(&Stop) -> Flow<T>) -> Result<T, Error> {
    work(&Stop::default()).map_err(|halt| match halt {
        Halt::Failed(error) => error,
        Halt::Stopped => Error::solver("the work was stopped, though it had no limit"),
    })
}
