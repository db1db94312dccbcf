//! Fixed rows: all of a row's columns are fixed, at values that meet it as well as a solver's would.
//!
//! What rounded data leave of its side must not become a row of its own, where it would look large.

use crate::model::Program;
use crate::tolerance::SOLVER;

pub(super) fn apply(program: &mut Program, i: usize, _stays: &[bool]) -> bool {
    let is_fixed = |j: usize| program.lower[j] == program.upper[j];
    program.rows.matrix.line(i).all(|(j, _)| is_fixed(j)) && program.row_violation(i, &program.lower, 0.0) <= SOLVER
}
