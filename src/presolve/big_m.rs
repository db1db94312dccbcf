//! Coefficient tightening (Savelsbergh 1994), for big-Ms that are far larger than their rows need.
//!
//! Let a row `a'x <= b` be broken by at most `e` within the bounds. One step of an integer column away from its worst
//! bound need then never lower the activity by more than `e`. So `x <= 1e9 y` with `x <= 4` becomes `x <= 8 y`, and a
//! solver's tolerance on `y` no longer opens the row. The integer points stay the same.

use crate::model::{Program, Rows};
use crate::tolerance::{SOLVER, Sum};

/// A program with no larger big-M than this is left as it is. It is the most that CBC's driver is trusted with.
pub(super) const LARGEST_HARMLESS: f64 = 1e5;
/// A coefficient is changed only if it shrinks by this factor, so that one which was chosen with care stays. Untuned.
const LEAST_GAIN: f64 = 100.0;
/// The new coefficient is this many times `e`, so that a row which is switched off stays slack. Untuned.
const HEADROOM: f64 = 2.0;
/// It is at least this, in the row's units. `e` may be mere round-off, and HiGHS misjudges a row with so small an entry.
/// Untuned.
const LEAST_STEP: f64 = 1e-3;

/// The row's entries and side once its big-Ms are shrunk, where `sign` times the row is at most `sign * side`.
/// `unit` is what counts as 1 in the row.
pub(super) fn shrunk(
    program: &Program,
    bounds: (&Vec<f64>, &Vec<f64>),
    i: usize,
    (sign, side): (f64, f64),
    unit: f64,
) -> (Vec<(usize, f64)>, f64) {
    let mut entries: Vec<_> = program.rows.matrix.line(i).collect();
    let worst = |(j, a): (usize, f64)| {
        // This very row may be what implies an integer column's bound, and the new row must still do so.
        let (lower, upper) = if program.integer[j] { (&program.lower, &program.upper) } else { bounds };
        if sign * a > 0.0 { upper[j] } else { lower[j] }
    };
    let excess = Sum::of(entries.iter().map(|&entry| sign * entry.1 * worst(entry)).chain([-sign * side]));
    let needed = HEADROOM * (excess.value + excess.error());
    // Such a row never binds.
    let is_just_met = excess.value <= excess.error() && excess.error() <= SOLVER;
    if is_just_met || !(needed > 0.0 && needed.is_finite()) {
        return (entries, side);
    }
    let step = needed.max(LEAST_STEP * unit);
    // The large terms cancel first, so that the small ones lose no digits.
    let (mut rest, mut added) = (side, 0.0);
    let is_big_m = |&(j, a): &(usize, f64)| program.integer[j] && a.abs() > LEAST_GAIN * step;
    for entry in entries.iter_mut().filter(|entry| is_big_m(entry)) {
        let (bound, new) = (worst(*entry), step.copysign(entry.1));
        rest -= entry.1 * bound;
        added += new * bound;
        entry.1 = new;
    }
    // A side such as `1e9 - 0.13` was rounded when it was written. A whole number was not.
    let lost_digits = if rest == side || side.fract() == 0.0 { 0.0 } else { f64::EPSILON * side.abs() };
    (entries, rest + added + sign * lost_digits)
}

/// Shrinks the big-Ms of the rows that have one side. `bounds` gives columns' bounds that hold for every solution.
pub(crate) fn shrink(program: &mut Program, bounds: impl FnOnce(&Program) -> (Vec<f64>, Vec<f64>)) {
    if program.largest_big_m() <= LARGEST_HARMLESS {
        return;
    }
    let (bounds, mut rows) = (bounds(program), Rows::default());
    for i in 0..program.rows.len() {
        let (lower, upper) = (program.rows.lower[i], program.rows.upper[i]);
        let unit = program.unit(i);
        match (lower.is_finite(), upper.is_finite()) {
            (false, true) => {
                let (entries, upper) = shrunk(program, (&bounds.0, &bounds.1), i, (1.0, upper), unit);
                rows.push(lower, entries, upper);
            }
            (true, false) => {
                let (entries, lower) = shrunk(program, (&bounds.0, &bounds.1), i, (-1.0, lower), unit);
                rows.push(lower, entries, upper);
            }
            _ => rows.push(lower, program.rows.matrix.line(i), upper),
        }
    }
    program.rows = rows;
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::presolve::bounds::implied_bounds;

    #[test]
    fn the_integer_points_stay_the_same() {
        let (mut rng, mut changed) = (Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let mut program = Program::default();
            for j in 0..4 {
                program.push_column(-1.0, f64::from(rng.u8(0..=1)), 0.0, j < 3);
            }
            for _ in 0..2 {
                let mut entry = |j: usize| (j, [-3.0, 2.0, -1e7, 1e7][rng.usize(..if j < 2 { 4 } else { 2 })]);
                let entries = Vec::from_iter((0..4).map(&mut entry));
                let side = f64::from(rng.i8(-4..=4)) + 1e7 * f64::from(rng.i8(-2..=2));
                let (lower, upper) = if rng.bool() { (side, f64::INFINITY) } else { (f64::NEG_INFINITY, side) };
                program.rows.push(lower, entries, upper);
            }
            let mut after = program.clone();
            shrink(&mut after, implied_bounds);
            changed += usize::from(after.rows.matrix.values != program.rows.matrix.values);
            for code in 0..81 {
                let point = [1, 3, 9, 27].map(|place| f64::from(code / place % 3 - 1));
                let holds = |program: &Program, i: usize| {
                    (program.rows.lower[i] - 1e-6..=program.rows.upper[i] + 1e-6)
                        .contains(&program.rows.matrix.dot(i, &point))
                };
                let is_solution =
                    |program| (0..4).all(|j| point[j] <= after.upper[j]) && (0..2).all(|i| holds(program, i));
                assert_eq!(is_solution(&after), is_solution(&program), "{point:?} in {program:?} and {after:?}");
            }
        }
        assert!(changed > 100, "only {changed} programs were changed");
    }
}
