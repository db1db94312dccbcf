//! Singleton rows: a row with one column that is not fixed becomes bounds on that column (Andersen and Andersen 1995).
//!
//! If those bounds would cross, the row stays, so that a solver decides within its own tolerance.

use crate::model::Program;
use crate::tolerance::FEASIBLE;

fn fixed_part(program: &Program, i: usize) -> f64 {
    let fixed = program.rows.matrix.line(i).filter(|&(j, _)| program.lower[j] == program.upper[j]);
    fixed.map(|(j, a)| a * program.lower[j]).sum()
}

pub(super) fn apply(program: &mut Program, i: usize, stays: &[bool]) -> bool {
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
