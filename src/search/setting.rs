//! What goes into a search, and what comes out.

use std::time::Instant;

use super::{Failure, Trial};
use crate::backend::Solver;
use crate::block::Cut;
use crate::options::{Algorithm, Options};
use crate::stop::Stop;

/// What a search is given besides the separator.
pub(crate) struct SearchSetting<'a> {
    pub solver: &'a dyn Solver,
    pub options: &'a Options,
    pub stop: &'a Stop,
    pub started: Instant,
    /// The search to run, never `Auto`. It is a single tree only if the solver has one.
    pub algorithm: Algorithm,
    /// The user's objective is `sign * (cost + offset)`.
    pub sign: f64,
    pub offset: f64,
    /// A bound known beforehand, without the offset.
    pub bound: f64,
    /// The counts of an earlier search in the same solve.
    pub counts: Counts,
    pub trial: Option<Trial>,
    /// Measures the work of the whole model's relaxation, for the trial.
    pub rival_work: &'a dyn Fn() -> u64,
    /// A search that reaches this ends as stuck.
    pub node_limit: Option<u64>,
}

/// What is known before a search.
#[derive(Default)]
pub(crate) struct Seeds {
    /// Rows that the blocks imply.
    pub implied: Vec<Cut>,
    /// Cuts from an earlier solve, not yet cleaned.
    pub cuts: Vec<Cut>,
    /// Points to start from, each with values for some of the master's columns.
    pub starts: Vec<Vec<(usize, f64)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    Infeasible,
    Unbounded,
    /// The stop was due.
    Stopped,
    IterationLimit,
    /// The search ran out of ways to close the gap, or failed.
    Stuck,
    /// The search failed its trial.
    GivenUp,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub iterations: u64,
    pub nodes: u64,
    pub master_solves: u64,
    pub optimality_cuts: u64,
    pub feasibility_cuts: u64,
    /// A rough count of the master's operations, on the scale of `Profile::work`.
    pub master_work: u64,
}

pub(crate) struct SearchResult {
    pub ending: Ending,
    /// Without the offset.
    pub bound: f64,
    pub counts: Counts,
    /// Why it was given up.
    pub failure: Option<Failure>,
    /// The error that ended it. The bound, the counts and the incumbent are those from before that.
    pub error: Option<crate::Error>,
}
