//! The classic loop on a master with no integer columns, stabilised by a trust region (Linderoth and Wright 2003).
//!
//! The master is solved within a box around the incumbent. The box grows while its points are as good as the cuts
//! promised, and shrinks while they are worse than the incumbent. The bound comes from the master without the box.

use super::batch::Batches;
use super::central;
use super::relaxation::{Relaxation, Vertex};
use super::run::Run;
use crate::stop::Flow;

/// The first radius, as a share of the incumbent's largest value.
const FIRST_RADIUS: f64 = 0.05;
const PURGE_AGE: u32 = 10;
/// The same vertex this often means that the solver does not see our cuts.
const MOST_REPEATS: u32 = 3;
/// The master is solved without the box at least once in this many rounds, so that a stopped search has a fair bound.
const BOUND_INTERVAL: u64 = 16;

#[derive(Default)]
struct Region {
    radius: Option<f64>,
    /// The points since the last change that were worse than the incumbent.
    setbacks: u32,
    /// Whether the last vertex is there because of the box.
    binds: bool,
}

impl Region {
    /// The master's best point near the incumbent. The box grows until that promises a gain, or the box plays no part.
    fn vertex(&mut self, run: &mut Run<'_>, relaxation: &mut Relaxation) -> Flow<Option<Vertex>> {
        let centre = run.separator.incumbent.as_ref().map(|incumbent| incumbent.point.clone());
        if let Some(centre) = centre.filter(|_| run.options.stabilization && !run.options.central_cuts) {
            let largest = centre.iter().fold(1.0, |largest: f64, x| largest.max(x.abs()));
            let radius = self.radius.get_or_insert(FIRST_RADIUS * largest);
            *radius = radius.max(1e-6 * largest);
            while *radius < 1e3 * largest
                && let Some((vertex, binds)) = relaxation.solve_near(run, &centre, *radius)?
            {
                if !binds || vertex.cost < run.cutoff() - run.tolerance() {
                    self.binds = binds;
                    return Ok(Some(vertex));
                }
                *radius *= 4.0;
            }
            *radius = radius.min(1e3 * largest);
        }
        self.binds = false;
        relaxation.solve(run)
    }

    /// Learns from a point that promised to cost `promised` and costs about `cost`, where the incumbent cost `before`.
    fn adapt(&mut self, before: f64, promised: f64, cost: f64, step: f64) {
        let Some(radius) = self.radius.as_mut().filter(|_| promised < before && cost.is_finite()) else { return };
        let loss = (cost - before) / (before - promised);
        self.setbacks = if loss > 0.0 { self.setbacks + 1 } else { 0 };
        if loss < -0.5 && self.binds {
            *radius *= 2.0;
        } else if loss > 3.0 || (self.setbacks >= 3 && loss > 1.0) {
            *radius = radius.min(step) / loss.clamp(1.5, 4.0);
            self.setbacks = 0;
        }
    }
}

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
    let (mut region, mut batches) = (Region::default(), Batches::default());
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
            region.radius = Some(f64::INFINITY);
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
