//! The classic loop on a master with no integer columns: Kelley's cutting planes (1960), within a trust region.

use super::batch::Batches;
use super::central;
use super::relaxation::{Relaxation, Vertex};
use super::run::Run;
use super::stabilize::TrustRegion;
use crate::stop::Flow;

/// A slack cut goes after this many solves with no dual. Untuned.
const PURGE_AGE: u32 = 10;
/// The same vertex this often means that the solver does not see our cuts.
const MOST_REPEATS: u32 = 3;
/// The master is solved without the box at least once in this many rounds, so that a stopped search has a fair bound.
const BOUND_INTERVAL: u64 = 16;

pub(super) fn search(run: &mut Run<'_>, relaxation: &mut Relaxation, vertex: Vertex) -> Flow<()> {
    iterate(run, relaxation, vertex)?;
    if run.is_closed() {
        return Ok(());
    }
    // The vertex leans on the solver's tolerance: it misses a row, or a steep cut, by too little to be moved.
    log::debug!("the master's vertex is stuck; its LP is refined from now on");
    relaxation.refine(run)?;
    let Some(vertex) = relaxation.solve(run)? else { return Ok(()) };
    iterate(run, relaxation, vertex)
}

/// Adds cuts until the gap is closed or the vertex is stuck.
fn iterate(run: &mut Run<'_>, relaxation: &mut Relaxation, mut vertex: Vertex) -> Flow<()> {
    let (mut region, mut batches) = (TrustRegion::default(), Batches::default());
    let mut repeats = 0;
    if let Some(size) = run.separator.incumbent.as_ref().map(|incumbent| incumbent.size) {
        relaxation.fit_scale(run, size)?;
        let Some(near) = region.vertex(run, relaxation)? else { return Ok(()) };
        vertex = near;
    }
    while !run.is_closed() && repeats < MOST_REPEATS {
        run.begin_iteration()?;
        let before = run.separator.best_cost();
        let distance =
            |centre: &[f64]| centre.iter().zip(&vertex.point.x).map(|(c, x)| (c - x).abs()).fold(0.0, f64::max);
        let step = run.separator.incumbent.as_ref().map_or(0.0, |incumbent| distance(&incumbent.point));
        let verdict = batches.check_candidate(run, &vertex, relaxation.visible())?;
        let has_improved = run.separator.best_cost() < before;
        region.adapt(before, vertex.cost, verdict.forecast, step);
        let size = run.separator.incumbent.as_ref().map_or(verdict.round.size, |incumbent| incumbent.size);
        let is_rescaled = relaxation.fit_scale(run, size.max(vertex.point.size(&run.separator.master)))?;
        if verdict.round.cuts.is_empty() && !is_rescaled && !has_improved {
            if !region.binds {
                break;
            }
            region.open();
        }
        relaxation.add(run, verdict.round.cuts)?;
        if region.binds && run.counts.iterations.is_multiple_of(BOUND_INTERVAL) {
            relaxation.solve(run)?;
        }
        let Some(next) = region.vertex(run, relaxation)? else { break };
        if has_improved || next.cost > vertex.cost + run.tolerance() {
            relaxation.purge(run, &next.point, PURGE_AGE)?;
        }
        let is_same = next.point.x == vertex.point.x && next.point.estimates == vertex.point.estimates;
        repeats = if is_same { repeats + 1 } else { 0 };
        vertex = next;
        central::close_in(run, relaxation, &mut vertex)?;
        run.report()?;
    }
    if region.binds && !run.is_closed() {
        relaxation.solve(run)?;
    }
    Ok(())
}
