//! Making an incumbent of a point that the user or a checkpoint gave.

use super::branch;
use super::heuristics::Heuristics;
use super::run::Run;
use crate::oracle::{Goal, Value};
use crate::stop::Flow;

/// The nodes that completing a partial start may take.
const START_NODES: u64 = 500;

/// Prices a start that gives every master column, and keeps its cuts.
pub(super) fn separate(run: &mut Run<'_>, start: &[(usize, f64)]) -> Flow<()> {
    let mut x = vec![0.0; start.len()];
    start.iter().for_each(|&(j, value)| x[j] = value);
    let x = run.separator.clamp(&x, true);
    let round = run.separator.evaluate(&x, None, Goal::Explore, |_| true)?;
    if matches!(round.value, Value::AtLeast(_)) {
        run.separator.evaluate(&x, None, Goal::Exact, |_| false)?;
    }
    run.cuts.extend(round.cuts);
    run.report()
}

/// Searches briefly among the points that share a start's integer columns.
pub(super) fn complete(
    run: &mut Run<'_>,
    heuristics: &mut Heuristics,
    is_tree: bool,
    start: &[(usize, f64)],
) -> Flow<()> {
    let whole = run.layout.clone();
    for &(j, value) in start.iter().filter(|&&(j, _)| run.separator.master.integer[j]) {
        let value = value.round().min(whole.upper[j]).max(whole.lower[j]);
        (run.layout.lower[j], run.layout.upper[j]) = (value, value);
    }
    run.is_partial = true;
    let searched = branch(run, heuristics, is_tree, Some(START_NODES));
    (run.layout.lower, run.layout.upper, run.is_partial) = (whole.lower, whole.upper, false);
    if searched.is_ok() && run.separator.incumbent.is_none() {
        log::warn!("the start point led to no solution");
    }
    searched
}
