//! Redundant rows: the columns' bounds alone keep the activity between the row's sides (Savelsbergh 1994).

use crate::model::Program;
use crate::presolve::bounds::activities;
use crate::tolerance::DIGITS;

pub(super) fn apply(program: &mut Program, i: usize, _stays: &[bool]) -> bool {
    let (least, most) = activities(program, i);
    let (lower, upper) = (program.rows.lower[i], program.rows.upper[i]);
    (lower.is_infinite() || least.total().is_some_and(|total| total >= lower - DIGITS * least.size))
        && (upper.is_infinite() || most.total().is_some_and(|total| total <= upper + DIGITS * most.size))
}
