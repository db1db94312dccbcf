//! The root, or LP phase (McDaniel and Devine 1977): rounds of cuts on the master's LP relaxation.
//!
//! Each round separates at the stabiliser's point, and at the LP's own vertex if that gives no cut.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::heuristics::Heuristics;
use super::master::MasterPoint;
use super::relaxation::{Relaxation, Vertex};
use super::run::Run;
use super::stabilize::InOut;
use crate::block::Cut;
use crate::oracle::{Goal, Value};
use crate::stop::Flow;
use crate::tolerance::VISIBLE;

/// After this many rounds with no gain the vertex itself is separated, and after as many more the root ends.
const PATIENCE: u32 = 5;
/// The rounds that get rounding cuts as well. Untuned.
const MOST_ROUNDINGS: u32 = 30;
/// A slack cut goes after this many solves with no dual. `docs/benchmarks.md` gives what purging is worth.
const PURGE_AGE: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct RootLimits {
    pub iterations: u64,
    pub time: Option<Duration>,
    /// The root ends once the vertex's estimates are within this share of its true cost.
    pub gap: f64,
    /// A round gains if it raises the bound by this share.
    pub least_gain: f64,
}

/// Cuts that `vertex` violates: from the blocks at `x`, with the cost there.
fn separate(run: &mut Run<'_>, x: &[f64], vertex: &MasterPoint, goal: Goal) -> Flow<(Vec<Arc<Cut>>, Value, f64)> {
    let (x, layout) = (run.separator.clamp(x, false), &run.layout);
    let round = run
        .separator
        .evaluate(&x, Some(&vertex.estimates), goal, |cut| layout.violation(cut, vertex) > 10.0 * VISIBLE)?;
    Ok((round.cuts, round.value, round.size))
}

/// Runs the root from `vertex`, and returns its last one. Returns `None` if the relaxation is infeasible.
pub(super) fn improve(
    run: &mut Run<'_>,
    relaxation: &mut Relaxation,
    heuristics: &mut Heuristics,
    mut vertex: Vertex,
    limits: RootLimits,
) -> Flow<Option<Vertex>> {
    let started = Instant::now();
    let mut in_out = InOut::new(run, heuristics.directions.clone(), &vertex.point.x);
    let mut is_stabilised = run.options.stabilization;

    let mut roundings_left = if run.options.tightening { MOST_ROUNDINGS } else { 0 };
    let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
    for round in 0..limits.iterations {
        if run.is_closed() || limits.time.is_some_and(|time| started.elapsed() >= time) {
            break;
        }
        if round == 0 {
            heuristics.try_point(run, &in_out.core_point())?;
        }
        run.begin_iteration()?;
        let point = &vertex.point;
        let mut size = 0.0;
        let mut cuts = Vec::new();
        if is_stabilised {
            if round > 0 {
                in_out.move_towards(&point.x);
            }
            (cuts, _, size) = separate(run, &in_out.query_point(&point.x), point, Goal::Explore)?;
        }
        if cuts.is_empty() {
            let value;
            (cuts, value, size) = separate(run, &point.x, point, Goal::Separate)?;
            let is_near = matches!(value, Value::Exact(cost) if cost - vertex.cost <= limits.gap * cost.abs());
            if is_near {
                cuts.clear();
            }
        }
        // Rounding cuts pay once the vertex has nearly stopped moving.
        if roundings_left > 0 && (cuts.is_empty() || idle > 0) {
            roundings_left -= 1;
            cuts.extend(heuristics.master_rows.knapsacks.cuts(&run.separator.master, &point.x));
        }
        if cuts.is_empty() {
            break;
        }

        let gains = vertex.cost > best + limits.least_gain * vertex.cost.abs() || round == 0;
        if gains {
            relaxation.purge(run, point, PURGE_AGE)?;
            best = vertex.cost;
        }
        idle = if gains { 0 } else { idle + 1 };
        relaxation.fit_scale(run, size.max(point.size(&run.separator.master)))?;
        relaxation.add(run, cuts)?;
        let Some(next) = relaxation.solve(run)? else { return Ok(None) };
        vertex = next;
        heuristics.at_root(run, &vertex.point.x)?;
        run.report()?;
        if idle >= PATIENCE {
            if !std::mem::take(&mut is_stabilised) {
                break;
            }
            idle = 0;
        }
    }
    Ok(Some(vertex))
}
