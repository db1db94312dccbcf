//! The classic loop on a master with no integer columns: Kelley's cutting planes (1960), stabilised.

use super::batch::Batches;
use super::exit::Searching;
use super::heuristics::Heuristics;
use super::relaxation::{Relaxation, Vertex};
use super::root::Root;
use super::run::Run;
use super::stabilize::{self, Phase, Situation, Visit};
use super::strategy::{Outset, Strategy};
use super::{Stage, central};

pub(super) const STRATEGY: Strategy =
    Strategy { suits: |run| !run.separator.master.has_integers(), stage: Stage::Loop, search };

// None of these is tuned.
/// A slack cut goes after this many solves with no dual.
const PURGE_AGE: u32 = 10;
/// The same vertex this often means that the solver does not see our cuts.
const MOST_REPEATS: u32 = 3;
/// The master is solved with no restriction at least once in this many rounds, so that a stopped search has a fair bound.
const BOUND_INTERVAL: u64 = 16;

fn search(run: &mut Run<'_>, Outset { heuristics, root, .. }: Outset<'_>) -> Searching<()> {
    let Some(Root { mut relaxation, vertex }) = root else { return Ok(()) };
    iterate(run, &heuristics, &mut relaxation, vertex)?;
    if run.is_closed() {
        return Ok(());
    }
    // The vertex leans on the solver's tolerance: it misses a row, or a steep cut, by too little to be moved.
    log::debug!("the master's vertex is stuck; its LP is refined from now on");
    relaxation.refine(run)?;
    let Some(vertex) = relaxation.solve(run)? else { return Ok(()) };
    iterate(run, &heuristics, &mut relaxation, vertex)
}

/// Adds cuts until the gap is closed or the vertex is stuck.
fn iterate(
    run: &mut Run<'_>,
    heuristics: &Heuristics,
    relaxation: &mut Relaxation,
    mut vertex: Vertex,
) -> Searching<()> {
    let mut stabilizer =
        stabilize::choose(&Situation { phase: Phase::ContinuousMaster, run, heuristics, vertex: &vertex });
    let (mut batches, mut repeats) = (Batches::default(), 0);
    if let Some(size) = run.separator.incumbent.as_ref().map(|incumbent| incumbent.size) {
        relaxation.fit_scale(run, size)?;
        let Some(near) = stabilizer.vertex(run, relaxation)? else { return Ok(()) };
        vertex = near;
    }
    while !run.is_closed() && repeats < MOST_REPEATS {
        run.begin_iteration()?;
        let before = run.separator.best_cost();
        let queried = stabilizer.visit_query_point(run, &vertex)?;
        let is_at_vertex = queried.is_none();
        let round = match queried {
            Some(round) => round,
            None => {
                let visit = Visit::to(&vertex.point.x, &vertex, run);
                let result = batches.check_candidate(run, &vertex, relaxation.visible())?;
                stabilizer.learn(&Visit { cost: result.forecast, ..visit });
                result.round
            }
        };
        let has_improved = run.separator.best_cost() < before;
        let size = run.separator.incumbent.as_ref().map_or(round.size, |incumbent| incumbent.size);
        let is_rescaled = relaxation.fit_scale(run, size.max(vertex.point.size(&run.separator.master)))?;
        if round.cuts.is_empty() && !is_rescaled && !has_improved {
            if !stabilizer.binds() {
                break;
            }
            stabilizer.release();
        }
        relaxation.add(run, round.cuts)?;
        if stabilizer.binds() && run.counts.iterations.is_multiple_of(BOUND_INTERVAL) {
            relaxation.solve(run)?;
        }
        let Some(next) = stabilizer.vertex(run, relaxation)? else { break };
        if has_improved || next.cost > vertex.cost + run.tolerance() {
            relaxation.purge(run, &next.point, PURGE_AGE)?;
        }
        let is_same = next.point.x == vertex.point.x && next.point.estimates == vertex.point.estimates;
        repeats = if is_same { repeats + u32::from(is_at_vertex) } else { 0 };
        vertex = next;
        central::close_in(run, relaxation, &mut vertex)?;
        run.report()?;
    }
    if stabilizer.binds() && !run.is_closed() {
        relaxation.solve(run)?;
    }
    Ok(())
}
