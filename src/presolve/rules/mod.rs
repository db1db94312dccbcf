//! The reductions of `--presolve`: bounds are tightened, rules remove rows, and fixed columns are put in.
//!
//! Every step keeps the set of feasible points, so postsolve only puts the fixed values back.

mod fixed_row;
mod redundant_row;
mod singleton_row;
#[cfg(test)]
mod tests;

use super::bounds::implied_bounds;
use crate::model::Program;

/// Returns whether the row can go, after moving what it said into the columns' bounds. It changes no bound of a
/// continuous column that is marked to stay.
type RowRule = fn(program: &mut Program, row: usize, stays: &[bool]) -> bool;

const ROW_RULES: &[RowRule] = &[redundant_row::apply, fixed_row::apply, singleton_row::apply];

/// One rule can make work for another, so they get this many passes over the rows. Untuned.
const PASSES: usize = 8;

pub(crate) struct Reduced {
    pub program: Program,
    /// The old index of each column that is left.
    pub kept: Vec<usize>,
    pub fixed: Vec<(usize, f64)>,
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
            if !*dropped && ROW_RULES.iter().any(|rule| rule(&mut work, i, stays)) {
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
