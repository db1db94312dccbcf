//! Presolve: removing fixed columns and singleton and redundant rows, and tightening bounds.
//!
//! Every step keeps the set of feasible points, so mapping a solution back only puts the fixed values in.

use crate::model::Program;
use crate::tolerance::{FEASIBLE, INTEGER, ROUNDING, SOLVER};

const PASSES: usize = 8;
/// An implied bound beyond this says nothing that helps, and would harm the numerics.
const LARGEST_USEFUL_BOUND: f64 = 1e9;

pub(crate) struct Reduced {
    pub program: Program,
    /// The old index of each column that is left.
    pub kept: Vec<usize>,
    pub fixed: Vec<(usize, f64)>,
}

/// A sum of terms of which some may be infinite, all with one sign.
#[derive(Clone, Copy, Default)]
struct Activity {
    finite: f64,
    infinite: usize,
    size: f64,
}

impl Activity {
    fn add(&mut self, term: f64) {
        if term.is_finite() {
            self.finite += term;
            self.size += term.abs();
        } else {
            self.infinite += 1;
        }
    }

    fn total(self) -> Option<f64> {
        (self.infinite == 0).then_some(self.finite)
    }

    fn without(self, term: f64) -> Option<f64> {
        if term.is_finite() {
            self.total().map(|total| total - term)
        } else {
            (self.infinite == 1).then_some(self.finite)
        }
    }
}

fn activities(program: &Program, i: usize) -> (Activity, Activity) {
    let (mut least, mut most) = (Activity::default(), Activity::default());
    for (j, a) in program.rows.matrix.line(i) {
        let activity_bounds = program.activity_bounds(j, a);
        least.add(activity_bounds.0);
        most.add(activity_bounds.1);
    }
    (least, most)
}

/// Calls `found(column, lower, upper, error)` with the bounds that row `i` implies, exact up to `error`.
pub(super) fn each_implied_bound(program: &Program, i: usize, mut found: impl FnMut(usize, f64, f64, f64)) {
    let (least, most) = activities(program, i);
    let rows = &program.rows;
    for (j, a) in rows.matrix.line(i) {
        let activity_bounds = program.activity_bounds(j, a);
        let low = most.without(activity_bounds.1).map_or(f64::NEG_INFINITY, |others| rows.lower[i] - others) / a;
        let high = least.without(activity_bounds.0).map_or(f64::INFINITY, |others| rows.upper[i] - others) / a;
        let error = 8.0 * f64::EPSILON * (least.size + most.size) / a.abs();
        if a > 0.0 { found(j, low, high, error) } else { found(j, high, low, error) }
    }
}

/// Column bounds that hold for every feasible point.
pub(crate) fn implied_bounds(program: &Program) -> (Vec<f64>, Vec<f64>) {
    let mut work = program.clone();
    tighten_bounds(&mut work);
    (work.lower, work.upper)
}

fn tighten_bounds(program: &mut Program) {
    let mut found = Vec::new();
    for _ in 0..PASSES {
        let mut changed = false;
        for i in 0..program.rows.len() {
            each_implied_bound(program, i, |j, lower, upper, error| found.push((j, lower - error, upper + error)));
            for (j, mut lower, mut upper) in found.drain(..) {
                if program.integer[j] {
                    (lower, upper) = ((lower - INTEGER).ceil(), (upper + INTEGER).floor());
                }
                // Only a clear gain counts, or two rows could trade tiny ones for ever.
                let gains =
                    |new: f64, old: f64| new.abs() < LARGEST_USEFUL_BOUND && new > old + 1e-3 * (1.0 + new.abs());
                if gains(lower, program.lower[j]) {
                    program.lower[j] = lower.min(program.upper[j].max(program.lower[j]));
                    changed = true;
                }
                if gains(-upper, -program.upper[j]) {
                    program.upper[j] = upper.max(program.lower[j].min(program.upper[j]));
                    changed = true;
                }
            }
        }
        if !changed {
            break;
        }
    }
}

/// The columns that `stays` marks are neither removed nor, if they are continuous, given other bounds.
pub(crate) fn reduce(original: &Program, stays: &[bool]) -> Reduced {
    let mut work = original.clone();
    // A continuous column takes an implied bound only where that fixes it. Otherwise the row that implied the bound
    // would stay anyway, and the block would get a more degenerate LP.
    let (lower, upper) = implied_bounds(original);
    for j in 0..work.columns() {
        if work.integer[j] || (lower[j] == upper[j] && !stays[j]) {
            (work.lower[j], work.upper[j]) = (lower[j], upper[j]);
        }
    }
    let mut is_dropped = vec![false; work.rows.len()];
    for _ in 0..PASSES {
        let mut changed = false;
        for (i, dropped) in is_dropped.iter_mut().enumerate() {
            if !*dropped && (is_redundant(&work, i) || is_settled(&work, i) || absorb_singleton(&mut work, i, stays)) {
                (*dropped, changed) = (true, true);
            }
        }
        if !changed {
            break;
        }
    }

    let mut reduced = Reduced { program: Program::default(), kept: Vec::new(), fixed: Vec::new() };
    let mut places = vec![None; work.columns()];
    for (j, place) in places.iter_mut().enumerate() {
        if work.lower[j] == work.upper[j] && !stays[j] {
            reduced.fixed.push((j, work.lower[j]));
        } else {
            reduced.kept.push(j);
            *place = Some(reduced.program.push_column(work.lower[j], work.upper[j], work.cost[j], work.integer[j]));
        }
    }
    for i in (0..work.rows.len()).filter(|&i| !is_dropped[i]) {
        let removed = work.rows.matrix.line(i).filter(|&(j, _)| places[j].is_none());
        let constant: f64 = removed.map(|(j, a)| a * work.lower[j]).sum();
        let entries = work.rows.matrix.line(i).filter_map(|(j, a)| Some((places[j]?, a)));
        reduced.program.rows.push(work.rows.lower[i] - constant, entries, work.rows.upper[i] - constant);
    }
    reduced
}

fn fixed_part(program: &Program, i: usize) -> f64 {
    let fixed = program.rows.matrix.line(i).filter(|&(j, _)| program.lower[j] == program.upper[j]);
    fixed.map(|(j, a)| a * program.lower[j]).sum()
}

fn is_redundant(program: &Program, i: usize) -> bool {
    let (least, most) = activities(program, i);
    let (lower, upper) = (program.rows.lower[i], program.rows.upper[i]);
    (lower.is_infinite() || least.total().is_some_and(|total| total >= lower - 1e-3 * ROUNDING * least.size))
        && (upper.is_infinite() || most.total().is_some_and(|total| total <= upper + 1e-3 * ROUNDING * most.size))
}

/// Whether all of a row's columns are fixed, at values that meet it as well as a solver's would. What rounded data leave
/// of its side must not become a row of its own, where it would look large.
fn is_settled(program: &Program, i: usize) -> bool {
    let is_fixed = |j: usize| program.lower[j] == program.upper[j];
    program.rows.matrix.line(i).all(|(j, _)| is_fixed(j)) && program.row_violation(i, &program.lower, 0.0) <= SOLVER
}

/// Turns a row with one column that is not fixed into bounds on that column, unless they would cross.
fn absorb_singleton(program: &mut Program, i: usize, stays: &[bool]) -> bool {
    let mut free = program.rows.matrix.line(i).filter(|&(j, _)| program.lower[j] != program.upper[j]);
    let (Some((j, a)), None) = (free.next(), free.next()) else { return false };
    drop(free);
    if stays[j] && !program.integer[j] {
        return false;
    }
    let constant = fixed_part(program, i);
    let ends = ((program.rows.lower[i] - constant) / a, (program.rows.upper[i] - constant) / a);
    let (mut lower, mut upper) = if a > 0.0 { ends } else { (ends.1, ends.0) };
    if program.integer[j] {
        (lower, upper) = ((lower - FEASIBLE).ceil(), (upper + FEASIBLE).floor());
    }
    let (lower, upper) = (lower.max(program.lower[j]), upper.min(program.upper[j]));
    if lower <= upper {
        (program.lower[j], program.upper[j]) = (lower, upper);
    }
    lower <= upper
}
