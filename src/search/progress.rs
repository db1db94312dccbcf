//! What a search tells the outside while it runs.

use std::time::Duration;

use crate::Result;
use crate::separate::Separator;

/// What a solve is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The master's LP relaxation.
    Root,
    /// The single tree.
    Tree,
    /// The classic loop.
    Loop,
    /// The solver on the whole model.
    Direct,
    /// The search has ended. This is the last event.
    Done,
}

/// The state of a solve, as given to [`Benders::observer`](crate::Benders::observer).
///
/// Values are in the model's own sense, with its constant: for a maximisation the bound is an upper bound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the solve is busy with.
    pub stage: Stage,
    /// The time since the solve began.
    pub elapsed: Duration,
    /// The rounds of cuts so far.
    pub iterations: u64,
    /// The branch-and-bound nodes of all master solves so far.
    pub nodes: u64,
    /// The cuts so far, of both kinds.
    pub cuts: u64,
    /// The objective of the best solution, if there is one.
    pub objective: Option<f64>,
    /// A value that no solution is better than, if one is known.
    pub bound: Option<f64>,
}

impl Progress {
    /// `|objective - bound| / |objective|`, if that is a number.
    pub fn gap(&self) -> Option<f64> {
        relative_gap(self.objective?, self.bound?)
    }
}

pub(crate) fn relative_gap(objective: f64, bound: f64) -> Option<f64> {
    if objective == bound {
        Some(0.0)
    } else {
        Some((objective - bound).abs() / objective.abs()).filter(|gap| gap.is_finite())
    }
}

/// A solution of the whole problem that a running solver has shown. Nobody has checked it.
#[derive(Clone, Copy)]
pub(crate) struct UncheckedSolution<'a> {
    pub cost: f64,
    pub point: &'a [f64],
}

/// Whoever monitors a search.
pub(crate) trait Monitor {
    fn progress(&mut self, progress: &Progress) -> Result<()>;

    /// A moment at which the separator's state may be saved. `bound` leaves out the objective's constant.
    fn pause(&mut self, separator: &mut Separator, bound: f64, found: Option<UncheckedSolution<'_>>) -> Result<()>;
}
