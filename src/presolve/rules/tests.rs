//! Each rule on a row that it fits and on one that it does not, and all of them against enumeration.

use fastrand::Rng;

use super::{fixed_row, reduce, redundant_row, singleton_row};
use crate::model::Program;

const NONE: f64 = f64::INFINITY;

/// One row over columns with these coefficients and bounds.
fn row(lower: f64, columns: &[(f64, f64, f64)], upper: f64) -> Program {
    let mut program = Program::default();
    let entries: Vec<_> =
        columns.iter().map(|&(a, low, high)| (program.push_column(low, high, 0.0, false), a)).collect();
    program.rows.push(lower, entries, upper);
    program
}

#[test]
fn a_row_is_redundant_only_if_no_point_within_the_bounds_breaks_it() {
    let columns = [(2.0, 0.0, 3.0), (-1.0, 1.0, 4.0)];
    assert!(redundant_row::apply(&mut row(-4.0, &columns, 5.0), 0, &[]));
    assert!(!redundant_row::apply(&mut row(-4.0, &columns, 4.999), 0, &[]));
    assert!(!redundant_row::apply(&mut row(-3.999, &columns, 5.0), 0, &[]));
    assert!(!redundant_row::apply(&mut row(-NONE, &[(1.0, 0.0, NONE)], 1e30), 0, &[]));
}

#[test]
fn a_fixed_row_goes_if_it_is_missed_only_by_rounded_data() {
    let fixed_at = |value: f64| row(1.0, &[(3.0, value, value)], 1.0);
    assert!(fixed_row::apply(&mut fixed_at(0.33333333), 0, &[]));
    assert!(!fixed_row::apply(&mut fixed_at(0.333), 0, &[]));
}

#[test]
fn a_singleton_row_becomes_bounds() {
    // 1 <= -2 x + 5 <= 8, so -1.5 <= x <= 2.
    let program = row(1.0, &[(-2.0, -9.0, 9.0), (1.0, 5.0, 5.0)], 8.0);
    for (is_integer, lower) in [(false, -1.5), (true, -1.0)] {
        let mut program = program.clone();
        program.integer[0] = is_integer;
        assert!(singleton_row::apply(&mut program, 0, &[false; 2]));
        assert_eq!((program.lower[0], program.upper[0]), (lower, 2.0));
    }
    assert!(!singleton_row::apply(&mut program.clone(), 0, &[true, false]));
}

#[test]
fn a_singleton_row_that_contradicts_a_bound_stays() {
    let mut program = row(2.0, &[(1.0, 0.0, 1.0)], NONE);
    assert!(!singleton_row::apply(&mut program, 0, &[false]));
    assert_eq!((program.lower[0], program.upper[0]), (0.0, 1.0));
}

/// All points of an integer program whose columns are between 0 and 2.
fn solutions(program: &Program) -> Vec<Vec<f64>> {
    let columns = program.columns() as u32;
    let point = |code: u32| Vec::from_iter((0..columns).map(|j| f64::from(code / 3u32.pow(j) % 3)));
    (0..3u32.pow(columns)).map(point).filter(|point| program.is_solution(point)).collect()
}

#[test]
fn the_reductions_keep_every_solution_and_add_none() {
    let (mut rng, mut removed) = (Rng::with_seed(1), 0);
    for _ in 0..500 {
        let mut program = Program::default();
        for _ in 0..4 {
            program.push_column(0.0, f64::from(rng.u8(0..=2)), 0.0, true);
        }
        for _ in 0..3 {
            let entries = Vec::from_iter((0..4).map(|j| (j, f64::from(rng.i8(-2..=2)))).filter(|entry| entry.1 != 0.0));
            let side = f64::from(rng.i8(-4..=1));
            program.rows.push(side, entries, side + f64::from(rng.u8(0..9)));
        }
        let reduced = reduce(&program, &[false; 4]);
        removed += program.rows.len() - reduced.program.rows.len();
        let postsolve = |point: Vec<f64>| {
            let mut whole = vec![f64::NAN; 4];
            let values = reduced.kept.iter().copied().zip(point).chain(reduced.fixed.iter().copied());
            values.for_each(|(j, value)| whole[j] = value);
            whole
        };
        assert_eq!(Vec::from_iter(solutions(&reduced.program).into_iter().map(postsolve)), solutions(&program));
    }
    assert!(removed > 100, "only {removed} rows were removed");
}
