//! The way from the root into a search that branches: the single tree, or the classic loop on a MIP.

use super::exit::Searching;
use super::heuristics::Heuristics;
use super::master::SCALE_DRIFT;
use super::root::Root;
use super::run::Run;
use super::strategy::Outset;
use super::trial::Moment;
use crate::Algorithm;
use crate::stop::Flow;

/// The nodes that completing a partial start may take. Untuned.
const START_NODES: u64 = 500;
/// The tree's scale is at most this many times finer than the one that suits the root's last vertex. Untuned.
const WIDEST_SCALE_RANGE: f64 = 1e4;

/// Searches within the run's layout, to the end or to a limit on nodes.
type Branch = fn(&mut Run<'_>, &mut Heuristics, Option<u64>) -> Searching<()>;

pub(super) fn search(run: &mut Run<'_>, outset: Outset<'_>, branch: Branch) -> Searching<()> {
    let Outset { mut heuristics, root, starts } = outset;
    if let Some(root) = root {
        leave_root(run, root)?;
        run.check_trial(Moment::EndOfRoot)?;
    }
    let (columns, has_no_incumbent) = (run.separator.master.columns(), run.separator.incumbent.is_none());
    let (full, partial): (Vec<_>, Vec<_>) = starts.iter().partition(|start| start.len() == columns);
    for start in partial.into_iter().chain(full.into_iter().filter(|_| has_no_incumbent)) {
        complete(run, &mut heuristics, start, branch)?;
    }
    // A search that the user asked for by name is run even if the root has left it nothing to do.
    if run.is_closed() && run.options.algorithm == Algorithm::Auto {
        return Ok(());
    }
    branch(run, &mut heuristics, run.node_limit)
}

/// Keeps only the cuts that hold the root's bound, and chooses the objective scale.
fn leave_root(run: &mut Run<'_>, Root { mut relaxation, vertex }: Root) -> Flow<()> {
    if run.separator.blocks() > 0 {
        relaxation.purge(run, &vertex.point, 1)?;
        run.root_basis = relaxation.basis();
        let size = vertex.point.size(&run.separator.master);
        let incumbent = run.incumbent_size().unwrap_or(size);
        // The optimum lies between the two. Too small a scale costs less than too large a one, which costs a second
        // search.
        let likely = size.max(incumbent / SCALE_DRIFT);
        // A vertex may be large only by terms that cancel. The incumbent then limits the scale, as far as a solver can
        // count.
        let largest = incumbent.max(size / WIDEST_SCALE_RANGE);
        run.layout.objective_scale = run.scale_for(likely.min(largest));
    }
    Ok(())
}

/// Searches briefly among the points that share a start's integer columns.
fn complete(run: &mut Run<'_>, heuristics: &mut Heuristics, start: &[(usize, f64)], branch: Branch) -> Searching<()> {
    let whole = run.layout.clone();
    for &(j, value) in start.iter().filter(|&&(j, _)| run.separator.master.integer[j]) {
        let value = value.round().min(whole.upper[j]).max(whole.lower[j]);
        (run.layout.lower[j], run.layout.upper[j]) = (value, value);
    }
    run.gap.is_partial = true;
    let searched = branch(run, heuristics, Some(START_NODES));
    (run.layout.lower, run.layout.upper, run.gap.is_partial) = (whole.lower, whole.upper, false);
    if searched.is_ok() && run.separator.incumbent.is_none() {
        log::warn!("the start point led to no solution");
    }
    searched
}
