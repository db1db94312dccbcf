//! The root: rounds of cuts on the master's LP relaxation, stabilised by in-out (Fischetti, Ljubic and Sinnl 2017).
//!
//! Cuts from the LP's own vertex zigzag. Cuts from a point between it and a core point, at which the blocks have capacity to
//! spare, are deeper where it matters.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::heuristics::Heuristics;
use super::master::MasterPoint;
use super::relaxation::{Relaxation, Vertex};
use super::run::Run;
use crate::block::Cut;
use crate::oracle::{Goal, Value};
use crate::stop::Flow;
use crate::tolerance::VISIBLE;

/// The vertex's share in the point that is separated.
const VERTEX_SHARE: f64 = 0.2;
/// The point is moved this far in the relaxing directions, which picks among a degenerate block's duals the strong ones.
const NUDGE: f64 = 2e-5;
/// After this many rounds with no gain the vertex itself is separated, and after as many more the root ends.
const PATIENCE: u32 = 5;
/// The core point forgets all but this many points, so that it stays about as sparse as they are.
const TRAIL: usize = 8;
const MOST_ROUNDINGS: u32 = 30;
const PURGE_AGE: u32 = 3;
/// A bound further than this from the other one is too far away to serve in a core point.
const WIDEST_RANGE: f64 = 1e3;

#[derive(Clone, Copy, Debug)]
pub(super) struct RootLimits {
    pub iterations: u64,
    pub time: Option<Duration>,
    /// The root ends once the vertex's estimates are within this share of its true cost.
    pub gap: f64,
    /// A round gains if it raises the bound by this share.
    pub least_gain: f64,
}

/// `point`, with each column that relaxes the blocks moved to its bound.
fn relaxed_point(run: &Run<'_>, directions: &[f64], point: &[f64]) -> Vec<f64> {
    let (lower, upper) = (&run.layout.lower, &run.layout.upper);
    let value = |j: usize| match directions[j] {
        _ if upper[j] - lower[j] > WIDEST_RANGE => point[j],
        1.0 => upper[j],
        -1.0 => lower[j],
        _ => point[j],
    };
    (0..point.len()).map(value).collect()
}

/// The mean of these points, in which each counts twice as much as the next, and the last two the same.
fn core_point_of(trail: &VecDeque<Vec<f64>>) -> Vec<f64> {
    let halfway = |older: Vec<f64>, newer: Vec<f64>| older.iter().zip(newer).map(|(a, b)| 0.5 * (a + b)).collect();
    trail.iter().rev().cloned().reduce(halfway).unwrap_or_default()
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
    let directions = heuristics.directions.clone();
    let mut trail = VecDeque::from([relaxed_point(run, &directions, &vertex.point.x)]);
    let has_strong_cuts = run.separator.profiles.iter().all(|profile| profile.has_strong_cuts);
    let mut is_stabilised = run.options.stabilization;

    let mut roundings_left = if run.options.tightening { MOST_ROUNDINGS } else { 0 };
    let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
    for round in 0..limits.iterations {
        if run.is_closed() || limits.time.is_some_and(|time| started.elapsed() >= time) {
            break;
        }
        if round == 0 {
            heuristics.try_point(run, &trail[0])?;
        }
        run.begin_iteration()?;
        let point = &vertex.point;
        let mut size = 0.0;
        let mut cuts = Vec::new();
        if is_stabilised {
            if round > 0 {
                trail.push_front(point.x.clone());
                trail.truncate(TRAIL);
            }
            let core_point = core_point_of(&trail);
            let between = |j: usize| {
                let value = VERTEX_SHARE * point.x[j] + (1.0 - VERTEX_SHARE) * core_point[j];
                if value == 0.0 && has_strong_cuts { value } else { value + NUDGE * directions[j] }
            };
            (cuts, _, size) =
                separate(run, &(0..core_point.len()).map(between).collect::<Vec<_>>(), point, Goal::Explore)?;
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
