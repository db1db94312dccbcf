//! The matrix as a graph: which columns are the master's, how the rest fall into blocks, and what links those.

mod budgets;
mod grouping;
pub(crate) mod linking;
mod loosen;
mod partition;
mod stretches;
#[cfg(test)]
mod tests;

pub(crate) use grouping::aggregate;
pub(crate) use loosen::{Loosened, loosen};
pub(crate) use partition::Partition;
