//! Stopping a solve early: the cancel handle, the deadline, and how a stop travels up the layers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::Error;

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

/// Does `work` with a stop that is never due.
pub(crate) fn unstopped<T>(work: impl FnOnce(&Stop) -> Flow<T>) -> Result<T, Error> {
    work(&Stop::default()).map_err(|halt| match halt {
        Halt::Failed(error) => error,
        Halt::Stopped => Error::solver("the work was stopped, though it had no limit"),
    })
}
