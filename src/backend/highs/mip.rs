//! MIPs on HiGHS.
//!
//! HiGHS does not call back from its presolve, from a node's LP or from a sub-MIP, so each solve runs in the
//! background. That thread also has its own HiGHS scheduler, so the number of threads never clashes with that of
//! another run.

use std::ptr::null;
use std::time::Instant;

use highs_sys::*;

use super::instance::{Instance, check, failure};
use super::refusals;
use crate::Result;
use crate::backend::{MipOutcome, MipSettings, Strength, background};
use crate::model::Program;
use crate::tolerance::NOISE;

/// The integrality and feasibility tolerance. That of a careful solve is untuned, and the other is HiGHS's own.
fn tolerance(strength: Strength) -> f64 {
    if strength == Strength::Careful { 1e-9 } else { 1e-6 }
}

/// HiGHS's presolve takes a row's dual below this for zero, and may then hold the row at its wrong side. Its own value
/// is 1e-7.
const DUAL_TOLERANCE: f64 = 1e-9;

/// What costs more to set up than it saves in a small solve.
const HEAVY_OPTIONS: [&str; 6] = [
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_detect_symmetry",
    "mip_allow_restart",
];

/// A row is steep if an integer column's entry is this many times that of every continuous one, as in a penalty's cut.
/// Untuned.
const STEEP: f64 = 1e7;
/// The costs are steep if the largest is this many times the least, as where a penalty stands beside small prices. Untuned.
const STEEP_COSTS: f64 = 1e9;

fn has_steep_costs(program: &Program) -> bool {
    let least = program.least_cost();
    program.has_integers() && program.cost.iter().any(|cost| cost.abs() > STEEP_COSTS * least)
}

fn has_steep_row(program: &Program) -> bool {
    (0..program.rows.len()).any(|i| {
        let largest = |is_integer: bool| program.largest_entry(i, is_integer);
        largest(true).zip(largest(false)).is_some_and(|(integer, continuous)| integer > STEEP * continuous)
    })
}

/// With a steep row or steep costs HiGHS now and then proves too high a bound, and with other settings it errs elsewhere. So a careful
/// solve gives a second opinion, and the lower bound counts.
pub(super) fn solve(program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
    let mut first = opinion(program, settings)?;
    if settings.strength == Strength::Careful || !(has_steep_row(program) || has_steep_costs(program)) {
        return Ok(first);
    } else if !first.finished {
        // A direct solve has told its bound already.
        let bound = if settings.strength == Strength::Full { first.bound } else { f64::NEG_INFINITY };
        return Ok(MipOutcome { bound, ..first });
    }
    let careful = MipSettings { strength: Strength::Careful, on_progress: None, ..settings.clone() };
    match opinion(program, &careful) {
        Ok(second) => {
            (first.finished, first.bound) = (second.finished, first.bound.min(second.bound));
            first.nodes += second.nodes;
            first.solutions.extend(second.solutions);
        }
        // Its solutions still lead the search on, but a bound that nothing confirms does not count.
        Err(error) if !first.solutions.is_empty() => {
            log::debug!("there is no second opinion on a steep MIP: {error}");
            first.bound = f64::NEG_INFINITY;
        }
        Err(error) => return Err(error),
    }
    Ok(first)
}

/// One opinion. If HiGHS [refuses a solution](refusals) below its bound, it gets another try with room for round-off.
fn opinion(program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
    let first = solve_once(program, settings)?;
    if !first.has_lost_a_solution() {
        return first.into_outcome();
    }
    log::debug!("HiGHS refused a solution that costs about {}", first.refused);
    let roomy = refusals::with_room_for_round_off(program, tolerance(settings.strength));
    let second = solve_once(&roomy, settings)?;
    match (first.into_outcome(), second.into_outcome()) {
        (Ok(first), Ok(mut second)) => {
            second.bound = second.bound.max(first.bound);
            second.nodes += first.nodes;
            second.solutions.extend(first.solutions);
            Ok(second)
        }
        (first, second) => first.or(second),
    }
}

/// What HiGHS said, and the least objective of a solution that it refused.
struct Answer {
    outcome: Result<MipOutcome>,
    refused: f64,
}

impl Answer {
    fn has_lost_a_solution(&self) -> bool {
        match &self.outcome {
            Ok(outcome) => outcome.finished && self.refused < outcome.bound,
            Err(_) => self.refused < f64::INFINITY,
        }
    }

    fn into_outcome(self) -> Result<MipOutcome> {
        self.outcome.map(|outcome| MipOutcome { bound: outcome.bound.min(self.refused), ..outcome })
    }
}

fn solve_once(program: &Program, settings: &MipSettings<'_>) -> Result<Answer> {
    let is_mip = program.has_integers();
    let mut highs = Instance::new(program, is_mip, &settings.stop)?;
    configure(&mut highs, is_mip, settings)?;
    let watch = highs.watch.clone();
    let start = settings.start.map(|start| program.objective(start));
    let limit = start.into_iter().chain(settings.cutoff).fold(f64::INFINITY, f64::min);
    let outcome = background::solve(settings, &watch.board, move || search(highs, is_mip, limit));
    let refused = watch.refusals().least;
    Ok(Answer { outcome, refused })
}

fn configure(highs: &mut Instance, is_mip: bool, settings: &MipSettings<'_>) -> Result<()> {
    highs.set("threads", i32::try_from(settings.threads.max(1)).unwrap_or(1))?;
    // The parallel tree search of HiGHS 1.16 crashes on some small masters.
    highs.set("parallel", "off")?;
    if let Some(deadline) = settings.stop.deadline {
        highs.set("time_limit", deadline.saturating_duration_since(Instant::now()).as_secs_f64())?;
    }
    match settings.strength {
        Strength::Full => {}
        Strength::Light => HEAVY_OPTIONS.iter().try_for_each(|option| highs.set(option, false))?,
        Strength::Careful => forgo_presolve(highs)?,
    }
    if !is_mip {
        return Ok(());
    }
    highs.set("mip_feasibility_tolerance", tolerance(settings.strength))?;
    highs.set("dual_feasibility_tolerance", DUAL_TOLERANCE)?;
    highs.set("mip_rel_gap", settings.relative_gap)?;
    highs.set("mip_abs_gap", settings.absolute_gap)?;
    highs.set("mip_max_nodes", settings.node_limit.and_then(|limit| limit.try_into().ok()).unwrap_or(i32::MAX))?;
    highs.set("objective_bound", settings.cutoff.unwrap_or(f64::INFINITY))?;
    match settings.start {
        Some(start) if start.len() == highs.columns() => {
            // SAFETY: there is a value for each column, and the other arrays may be null.
            check(unsafe { Highs_setSolution(highs.raw(), start.as_ptr(), null(), null(), null()) }, "take a start")
        }
        _ => Ok(()),
    }
}

fn forgo_presolve(highs: &mut Instance) -> Result<()> {
    highs.watch.refusals().has_presolve = false;
    highs.set("presolve", "off")
}

/// Solves, and solves again without presolve if the outcome is in doubt. `limit` is the lesser of the cutoff and the
/// start's cost, above which HiGHS prunes from the outset.
fn search(mut highs: Instance, is_mip: bool, limit: f64) -> Result<MipOutcome> {
    // HiGHS closes a node whose point fails after postsolve, so "infeasible" may come from presolve alone. So may
    // "nothing is below the limit", if no node was searched.
    let stands = |outcome: &MipOutcome| {
        let is_searched = limit.is_finite() && (outcome.nodes > 0 || !is_mip);
        !outcome.finished || is_searched || outcome.bound < limit - NOISE * limit.abs().min(f64::MAX)
    };
    match attempt(&mut highs, is_mip) {
        Ok(outcome) if stands(&outcome) => Ok(outcome),
        // Presolve is also what leaves "unbounded or infeasible" open, and what most failures come from.
        _ => {
            highs.clear()?;
            forgo_presolve(&mut highs)?;
            attempt(&mut highs, is_mip)
        }
    }
}

fn attempt(highs: &mut Instance, is_mip: bool) -> Result<MipOutcome> {
    let status = highs.run();
    let mut outcome = highs.watch.board.so_far();
    outcome.solutions.extend(highs.point());
    outcome.nodes = highs.info(c"mip_node_count", Highs_getInt64InfoValue).map_or(0, |nodes| nodes.max(0) as u64);
    let bound = if is_mip { c"mip_dual_bound" } else { c"objective_function_value" };
    let bound = highs.info(bound, Highs_getDoubleInfoValue).filter(|bound| bound.is_finite());
    match status {
        MODEL_STATUS_OPTIMAL if !outcome.solutions.is_empty() => {
            Ok(MipOutcome { finished: true, bound: bound.ok_or_else(|| failure(status))?, ..outcome })
        }
        // With a cutoff, this says that nothing is below it.
        MODEL_STATUS_INFEASIBLE => Ok(MipOutcome { finished: true, bound: f64::INFINITY, ..outcome }),
        MODEL_STATUS_REACHED_INTERRUPT | MODEL_STATUS_REACHED_TIME_LIMIT | MODEL_STATUS_REACHED_SOLUTION_LIMIT => {
            // Before the first node, the final bound may be an unset zero.
            let searched = is_mip && outcome.nodes > 0;
            Ok(MipOutcome { bound: bound.filter(|_| searched).unwrap_or(outcome.bound), ..outcome })
        }
        _ => Err(failure(status)),
    }
}
