//! An unbounded master (Bonami, Salvagnin and Tramontani 2020).
//!
//! Its ray is followed into the blocks. Either they give a cut that ends the ray, or the whole model's relaxation has
//! that ray too. Then the model is unbounded if it has any solution, because its data are rational.

use std::sync::Arc;

use super::Ending;
use super::exit::{Exit, Searching};
use super::master::{MasterLayout, MasterPoint};
use super::run::Run;
use crate::Error;
use crate::backend::LpStatus;
use crate::block::{Cut, CutKind};
use crate::presolve::bounds;
use crate::separate::{Reply, Task};
use crate::stop::{Flow, Halt};
use crate::tolerance::{NOISE, ROUNDING, SOLVER, Sum};

/// This far along a ray, what a tolerance hides in one step is plain to see. Untuned.
const FAR: f64 = (1 << 24) as f64;

/// The steepest ray within a box. We ask an LP for it, since not every solver gives rays, and none promises a good one.
fn steepest_ray(run: &Run<'_>, length: f64) -> Flow<Option<MasterPoint>> {
    let mut cone = run.layout.program(run.separator, &run.cuts);
    let mut reach = vec![length; cone.columns()];
    for cut in run.cuts.iter().filter(|cut| cut.kind == CutKind::Optimality) {
        // An estimate with a cut follows the master's columns, however fast.
        reach[run.layout.columns() + cut.block] = f64::INFINITY;
    }
    for (j, reach) in reach.into_iter().enumerate() {
        cone.lower[j] = if cone.lower[j].is_finite() { 0.0 } else { -reach };
        cone.upper[j] = if cone.upper[j].is_finite() { 0.0 } else { reach };
    }
    cone.rows.lower.iter_mut().chain(&mut cone.rows.upper).filter(|side| side.is_finite()).for_each(|side| *side = 0.0);
    let mut lp = run.solver.lp(&cone, run.stop)?;
    if lp.solve()? != LpStatus::Optimal || lp.objective() >= 0.0 {
        return Ok(None);
    }
    // A ray goes on for ever, so no absolute tolerance applies to it. Solvers leave noise where a step should be zero.
    let mut ray = run.layout.point(lp.values());
    for noise in [ROUNDING, SOLVER] {
        for (j, step) in ray.x.iter_mut().enumerate() {
            *step = if step.abs() < noise { 0.0 } else { step.clamp(cone.lower[j], cone.upper[j]) };
        }
        let keeps_row = |i: usize| {
            let Sum { value: slope, size } = Sum::of(cone.rows.matrix.line(i).map(|(j, a)| a * ray.x[j]));
            (cone.rows.lower[i] - SOLVER * size..=cone.rows.upper[i] + SOLVER * size).contains(&slope)
        };
        if (0..run.separator.master.rows.len()).all(keeps_row) {
            ray.x.iter_mut().chain(&mut ray.estimates).for_each(|step| *step /= length);
            return Ok(Some(ray));
        }
    }
    Ok(None)
}

pub(super) fn has_ray(run: &Run<'_>) -> bool {
    matches!(steepest_ray(run, 1.0), Ok(Some(_)))
}

/// The blocks' replies far along a ray. A block may miss one step by less than its tolerance, and so end the ray only
/// there.
fn follow_far(run: &mut Run<'_>, ray: &[f64]) -> Flow<Vec<Reply>> {
    let mut follow =
        |length: f64| run.separator.run(Task::Follow(&ray.iter().map(|step| length * step).collect::<Vec<_>>()), None);
    match follow(FAR) {
        // Rounding can defeat an LP with sides this large.
        Err(Halt::Failed(_)) => follow(FAR.sqrt()),
        replies => replies,
    }
}

/// Gives the master's columns the bounds that its rows imply where they have none, and returns whether there were any.
pub(super) fn bound_columns(run: &mut Run<'_>) -> bool {
    let (lower, upper) = bounds::implied_bounds(&run.layout.program(run.separator, &run.cuts));
    let MasterLayout { lower: own_lower, upper: own_upper, .. } = &mut run.layout;
    let pairs = own_lower.iter_mut().zip(lower).chain(own_upper.iter_mut().zip(upper));
    pairs.filter(|(own, implied)| own.is_infinite() && implied.is_finite()).map(|(own, implied)| *own = implied).count()
        > 0
}

/// New cuts that end the master's steepest ray, if it has a ray. If no cut ends it, the search ends as unbounded.
pub(super) fn cut_off_ray(run: &mut Run<'_>) -> Searching<Option<Vec<Arc<Cut>>>> {
    let near = steepest_ray(run, 1.0)?;
    let Some(ray) = (if near.is_some() { near } else { steepest_ray(run, FAR)? }) else { return Ok(None) };
    let mut replies = run.separator.run(Task::Follow(&ray.x), None)?;
    let size_along = |cut: &Cut| cut.terms.iter().map(|&(j, a)| (a * ray.x[j as usize]).abs()).sum::<f64>();

    // The true cost's slope along the ray. A block with a cost and no cut is unbounded on its own.
    let own = run.separator.master.cost.iter().zip(&ray.x).map(|(c, x)| c * x);
    let Sum { value: mut slope, mut size } = Sum::of(own);
    let mut is_open = run.separator.has_ray != Some(false);
    for (reply, profile) in replies.iter().zip(&run.separator.profiles) {
        match reply.cuts.first() {
            Some(cut) if cut.kind == CutKind::Feasibility => is_open = false,
            Some(cut) => (slope, size) = (slope + cut.slope_along(&ray.x), size + size_along(cut)),
            None if profile.least_cost.is_infinite() => {}
            None => slope = f64::NEG_INFINITY,
        }
    }
    let is_impossible = |cut: &Cut| cut.kind == CutKind::Feasibility && cut.terms.is_empty();
    let ends_ray = |cut: &Cut| {
        is_impossible(cut) || cut.slope_along(&ray.x) - cut.estimate(&ray.estimates) > ROUNDING * size_along(cut)
    };
    if is_open && slope < -NOISE * size {
        replies = follow_far(run, &ray.x)?;
        let mut cuts = replies.iter().flat_map(|reply| &reply.cuts);
        if !cuts.any(|cut| cut.kind == CutKind::Feasibility && !is_impossible(cut) && ends_ray(cut)) {
            return Err(Exit::Ended(Ending::Unbounded));
        }
    }
    let mut cuts = run.separator.collect_cuts(&mut replies, ends_ray);
    cuts.retain(|cut| !run.cuts.iter().any(|old| Arc::ptr_eq(old, cut)));
    if cuts.is_empty() {
        return Err(Error::solver(
            "cannot tell whether the model is unbounded: no cut ends a ray of the master; give its columns bounds",
        )
        .into());
    }
    Ok(Some(cuts))
}
