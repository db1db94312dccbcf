//! The root, or LP phase (McDaniel and Devine 1977): rounds of cuts on the master's LP relaxation.
//!
//! Each round separates at the stabiliser's point, and at the LP's own vertex if that gives no cut.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::exit::Searching;
use super::heuristics::Heuristics;
use super::relaxation::{Relaxation, Vertex};
use super::run::Run;
use super::stabilize::{self, Phase, Situation, Stabilizer, Unstabilized};
use super::{Stage, mir};
use crate::Algorithm;
use crate::block::Cut;
use crate::oracle::Value;
use crate::separate::Round;
use crate::stop::Flow;

/// After this many rounds with no gain the vertex itself is separated, and after as many more the root ends. It is the
/// value of Fischetti, Ljubic and Sinnl (2017).
const PATIENCE: u32 = 5;
/// A slack cut goes after this many solves with no dual. `docs/benchmarks.md` gives what purging is worth.
const PURGE_AGE: u32 = 3;
// The others are untuned.
/// The rounds that get rounding cuts as well.
const MOST_ROUNDINGS: u32 = 30;
/// A rounded optimality cut is worth its row if, were all blocks' as violated, the bound would rise by this share.
const LEAST_ROUNDING_GAIN: f64 = 1e-3;
const USUAL_LIMITS: RootLimits = RootLimits { iterations: 1000, time: None, gap: 1e-5, least_gain: 1e-5 };
/// Integer blocks leave a wide gap anyway, so there the last of the relaxation is not worth its rounds.
const ROUGH_LIMITS: RootLimits = RootLimits { gap: 1e-2, least_gain: 1e-3, ..USUAL_LIMITS };
/// An LP phase that the user asked for by name is taken further.
const TWO_PHASE_LIMITS: RootLimits = RootLimits { gap: 1e-6, least_gain: 1e-8, ..USUAL_LIMITS };

#[derive(Clone, Copy, Debug)]
struct RootLimits {
    iterations: u64,
    time: Option<Duration>,
    /// The root ends once the vertex's estimates are within this share of its true cost.
    gap: f64,
    /// A round gains if it raises the bound by this share.
    least_gain: f64,
}

impl RootLimits {
    fn of(run: &Run<'_>) -> Self {
        let has_own_phase = matches!(run.algorithm, Algorithm::TwoPhaseSingleTree | Algorithm::TwoPhaseClassic);
        let usual = match has_own_phase {
            true => TWO_PHASE_LIMITS,
            false if run.separator.profiles.iter().all(|profile| profile.is_integer) => ROUGH_LIMITS,
            false => USUAL_LIMITS,
        };
        // The classic loop starts at once if it was asked for by name. In place of a single tree it has that one's root.
        let has_root = run.options.stabilization && run.options.algorithm != Algorithm::Classic;
        // Without the blocks' rows, a tree over integer columns with no bounds may never end.
        let master = &run.separator.master;
        let is_open =
            (0..master.columns()).any(|j| master.integer[j] && (master.upper[j] - master.lower[j]).is_infinite());
        let usual_iterations = if has_own_phase || has_root || is_open { usual.iterations } else { 0 };
        let chosen = run.options.phase_one;
        Self {
            iterations: chosen.iterations.unwrap_or(usual_iterations),
            time: chosen.time,
            gap: chosen.gap.unwrap_or(usual.gap),
            ..usual
        }
    }
}

/// The master's LP as the root leaves it, with its optimum.
pub(super) struct Root {
    pub relaxation: Relaxation,
    pub vertex: Vertex,
}

/// A whole MIP that is plainly bounded goes to the solver at once, which solves its relaxation anyway.
pub(super) fn is_needed(run: &Run<'_>) -> bool {
    let master = &run.separator.master;
    let is_plainly_bounded = (0..master.columns()).all(|j| master.activity_bounds(j, master.cost[j]).0.is_finite());
    run.separator.blocks() > 0 || !is_plainly_bounded || !master.has_integers()
}

/// Returns `None` if the relaxation is infeasible.
pub(super) fn solve(run: &mut Run<'_>, heuristics: &mut Heuristics) -> Searching<Option<Root>> {
    run.events.stage = Stage::Root;
    let mut relaxation = Relaxation::new(run)?;
    let Some(mut vertex) = relaxation.solve(run)? else { return Ok(None) };
    run.report()?;
    // The classic loop on a continuous master is all root.
    if run.separator.blocks() > 0 && (run.separator.master.has_integers() || run.algorithm != Algorithm::Classic) {
        let Some(last) = improve(run, &mut relaxation, heuristics, vertex)? else { return Ok(None) };
        vertex = last;
        heuristics.after_root(run, &vertex.point.x)?;
    }
    Ok(Some(Root { relaxation, vertex }))
}

/// Adds rounds of cuts, and returns the last vertex.
fn improve(
    run: &mut Run<'_>,
    relaxation: &mut Relaxation,
    heuristics: &mut Heuristics,
    mut vertex: Vertex,
) -> Searching<Option<Vertex>> {
    let (started, limits) = (Instant::now(), RootLimits::of(run));
    let mut stabilizer = stabilize::choose(&Situation { phase: Phase::Root, run, heuristics, vertex: &vertex });
    let mut is_stabilised = run.options.stabilization;

    let mut roundings_left = if run.options.tightening { MOST_ROUNDINGS } else { 0 };
    let (mut best, mut idle) = (f64::NEG_INFINITY, 0);
    for number in 0..limits.iterations {
        let least_cost = stabilizer.least_cost();
        let is_settled = least_cost - vertex.cost <= limits.gap * vertex.cost.abs();
        if run.is_closed() || is_settled || limits.time.is_some_and(|time| started.elapsed() >= time) {
            break;
        }
        let point = &vertex.point;
        if number == 0 {
            heuristics.try_point(run, &heuristics.core_point(run, &point.x))?;
        }
        run.begin_iteration()?;
        let Round { mut cuts, size, .. } = separate(run, stabilizer.as_mut(), &vertex, limits.gap)?;
        // Rounding cuts pay once the vertex has nearly stopped moving.
        if roundings_left > 0 && (cuts.is_empty() || idle > 0) {
            roundings_left -= 1;
            cuts.extend(heuristics.master_rows.knapsacks.cuts(&run.separator.master, &point.x));
            cuts.extend(rounded_benders_cuts(run, &vertex));
        }
        if cuts.is_empty() {
            if !stabilizer.binds() {
                break;
            }
            stabilizer.release();
        }

        let least_gain = limits.least_gain * vertex.cost.abs();
        let gains = vertex.cost > best + least_gain || stabilizer.least_cost() < least_cost - least_gain || number == 0;
        if gains {
            relaxation.purge(run, point, PURGE_AGE)?;
            best = vertex.cost;
        }
        idle = if gains { 0 } else { idle + 1 };
        // A point that pays a penalty must not make the scale too coarse for the optimum.
        let size = size.min(run.incumbent_size().unwrap_or(size));
        relaxation.fit_scale(run, size.max(point.size(&run.separator.master)))?;
        relaxation.add(run, cuts)?;
        let Some(next) = stabilizer.vertex(run, relaxation)? else { return Ok(None) };
        vertex = next;
        heuristics.at_root(run, &vertex.point.x)?;
        run.report()?;
        if idle >= PATIENCE {
            if !std::mem::take(&mut is_stabilised) {
                break;
            }
            if stabilizer.binds() {
                let Some(optimum) = relaxation.solve(run)? else { return Ok(None) };
                (vertex, best) = (optimum, f64::NEG_INFINITY);
            }
            (stabilizer, idle) = (Box::new(Unstabilized), 0);
        }
    }
    if stabilizer.binds() { relaxation.solve(run) } else { Ok(Some(vertex)) }
}

fn rounded_benders_cuts(run: &Run<'_>, vertex: &Vertex) -> Vec<Arc<Cut>> {
    let least_gain = LEAST_ROUNDING_GAIN * vertex.cost.abs() / run.separator.blocks() as f64;
    let rounded = mir::round_cuts(&run.cuts, &vertex.point, &run.separator.master, least_gain);
    rounded.into_iter().filter_map(|cut| run.separator.polish(cut)).map(Arc::new).collect()
}

/// One round. It has no cuts if the vertex's estimates are within `gap` of its true cost.
fn separate(run: &mut Run<'_>, stabilizer: &mut (dyn Stabilizer + 'static), vertex: &Vertex, gap: f64) -> Flow<Round> {
    if let Some(round) = stabilizer.visit_query_point(run, vertex)? {
        return Ok(round);
    }
    let mut round = stabilizer.visit_vertex(run, vertex)?;
    if matches!(round.value, Value::Exact(cost) if cost - vertex.cost <= gap * cost.abs()) {
        round.cuts.clear();
    }
    Ok(round)
}
