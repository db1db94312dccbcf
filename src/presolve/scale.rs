//! Geometric-mean scaling, so that absolute tolerances mean the same in every model.
//!
//! ```text
//! divide each row, then each continuous column, by sqrt(least |a_ij| * greatest |a_ij|)
//! ```
//!
//! Each factor is rounded to a power of two, which changes no digit.

use std::ops::RangeInclusive;

use crate::model::Program;

/// The most passes over the rows and columns.
const PASSES: usize = 3;
/// Continuous columns are scaled together until their typical value is between these powers of two.
const VALUE_RANGE: (i32, i32) = (-4, 16);
/// That never moves a side, a bound or an integer column's entry out from between these powers of two.
const SIGHT: (i32, i32) = (-10, 24);
/// A scaled cost above this is steep: a solver's tolerance on its column would show in the objective.
const LARGEST_GENTLE_COST: f64 = 4096.0;
/// A matrix is left to a solver's own scaling if the entries of its integer columns are in the first range, and those
/// of its continuous columns in the second. Below the second, a row's tolerance lets the column move far. Above it, the
/// row's dual, which is about a cost divided by the entry, can be so small that a solver's presolve takes it for zero.
const INTEGER_ENTRIES: RangeInclusive<f64> = 1e-4..=1e6;
const CONTINUOUS_ENTRIES: RangeInclusive<f64> = 1e-2..=1e3;
/// An entry this many powers of two below the others is a stray, and does not steer the scaling.
const STRAY: i32 = 20;
/// The cost scale is at most this many powers of two above the least cost: the first as a rule, and up to the second
/// to keep the largest cost bearable.
const LEAST_COST_DEPTH: (i32, i32) = (3, 13);
/// Once scaled, the largest cost should be at most the first of these powers of two, and is never above the second.
const BEARABLE_COST: i32 = 27;
const LARGEST_COST: i32 = 37;
// None of these is tuned.

/// A number this many powers of two below another is lost beside it, since an `f64` has 53 bits.
const PRECISION: i32 = 54;

/// The exponent of the power of two at or below `|value|`.
pub(crate) fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) & 0x7ff) as i32 - 1023
}

pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1000, 1000) + 1023) as u64) << 52)
}

/// The least and the greatest of some exponents.
#[derive(Clone, Copy)]
struct Span(i32, i32);

impl Span {
    const EMPTY: Self = Self(i32::MAX, i32::MIN);

    fn with(self, exponent: i32) -> Self {
        Self(self.0.min(exponent), self.1.max(exponent))
    }

    /// The middle, but near enough to the top that one stray tiny entry cannot blow up the rest.
    fn middle(self) -> i32 {
        if self.0 > self.1 { 0 } else { ((self.0 + self.1) / 2).max(self.1 - STRAY) }
    }
}

/// A power of two in the middle of the sizes of these numbers, or 1 if all are zero.
pub(crate) fn typical_size(numbers: impl IntoIterator<Item = f64>) -> f64 {
    power_of_two(numbers.into_iter().filter(|&value| value != 0.0).map(exponent).fold(Span::EMPTY, Span::with).middle())
}

/// The scale that these costs are divided by for an LP. The least of them must stay well above the solver's tolerance,
/// or its column is never moved, however far it could go.
pub(crate) fn cost_scale(costs: impl IntoIterator<Item = f64> + Clone) -> f64 {
    let exponents = || costs.clone().into_iter().filter(|&cost| cost != 0.0).map(exponent);
    let Some(most) = exponents().max() else { return 1.0 };
    // Beside the largest cost, one below its last digit is rounding.
    let least = exponents().filter(|&exponent| exponent > most - PRECISION).min().unwrap_or(most);
    let middle = (least + most) / 2;
    // The difference between two small costs must show too, for as long as that leaves the large ones bearable.
    let highest = (most - BEARABLE_COST).clamp(least + LEAST_COST_DEPTH.0, least + LEAST_COST_DEPTH.1);
    let lowest = most - LARGEST_COST;
    power_of_two(middle.min(highest).max(lowest))
}

/// The factor by which the largest of these costs, divided by `unit`, exceeds a gentle one. It is 1 if none is steep.
pub(crate) fn steepness(costs: impl IntoIterator<Item = f64>, unit: f64) -> f64 {
    costs.into_iter().map(|cost| cost.abs() / (LARGEST_GENTLE_COST * unit)).fold(1.0, f64::max)
}

/// Whether a solver can be given the program unscaled.
pub(crate) fn suits_a_solver(program: &Program) -> bool {
    let matrix = &program.rows.matrix;
    matrix.indices.iter().zip(&matrix.values).all(|(&j, a)| {
        let range = if program.integer[j as usize] { INTEGER_ENTRIES } else { CONTINUOUS_ENTRIES };
        range.contains(&a.abs())
    })
}

/// Scales rows and continuous columns, and returns their factors.
///
/// Integer columns have a say only in rows that hold nothing else. So a big-M on a binary does not shrink the
/// continuous column that it bounds. The continuous columns' values together grow by at most the power of two
/// `most_growth`.
pub(crate) fn equilibrate(program: &mut Program, most_growth: i32) -> (Vec<f64>, Vec<f64>) {
    let Program { rows, integer, .. } = &*program;
    let continuous = |i: usize| rows.matrix.line(i).filter(|&(j, _)| !integer[j]);
    let counts: Vec<usize> = (0..rows.len()).map(|i| continuous(i).count()).collect();
    let (mut row_shift, mut column_shift) = (vec![0; rows.len()], vec![0; integer.len()]);
    let row_middle = |i: usize, column_shift: &[i32]| {
        let entries = rows.matrix.line(i).filter(|&(j, _)| counts[i] == 0 || !integer[j]);
        entries.map(|(j, a)| exponent(a) + column_shift[j]).fold(Span::EMPTY, Span::with).middle()
    };
    let mut spans = vec![Span::EMPTY; integer.len()];
    for _ in 0..PASSES {
        spans.fill(Span::EMPTY);
        for i in (0..rows.len()).filter(|&i| counts[i] > 1) {
            let shift = -row_middle(i, &column_shift);
            continuous(i).for_each(|(j, a)| spans[j] = spans[j].with(exponent(a) + shift));
        }
        let shifts: Vec<i32> = spans.iter().map(|span| -span.middle()).collect();
        if std::mem::replace(&mut column_shift, shifts) == column_shift {
            break;
        }
    }
    (0..rows.len()).for_each(|i| row_shift[i] = -row_middle(i, &column_shift));

    let excess = value_excess(program, &counts, &row_shift, &column_shift).max(-most_growth);
    (0..rows.len()).filter(|&i| counts[i] > 0).for_each(|i| row_shift[i] -= excess);
    (0..integer.len()).filter(|&j| !integer[j]).for_each(|j| column_shift[j] += excess);

    let factors = |shifts: Vec<i32>| shifts.into_iter().map(power_of_two).collect::<Vec<_>>();
    let (row_factors, column_factors) = (factors(row_shift), factors(column_shift));
    program.scale(&row_factors, &column_factors);
    (row_factors, column_factors)
}

/// By which power of two the continuous columns' values are too large, once shifted. The right-hand sides show that.
fn value_excess(program: &Program, counts: &[usize], row_shift: &[i32], column_shift: &[i32]) -> i32 {
    let Program { rows, integer, .. } = program;
    let is_telling = |value: &f64| value.is_finite() && *value != 0.0;
    let mixed = || (0..rows.len()).filter(|&i| counts[i] > 0);
    let side = |i: usize| {
        [rows.lower[i], rows.upper[i]].into_iter().find(is_telling).map(|side| exponent(side) + row_shift[i])
    };
    let mut sides: Vec<i32> = mixed().filter_map(side).collect();
    if sides.is_empty() {
        return 0;
    }
    let middle = sides.len() / 2;
    let median = *sides.select_nth_unstable(middle).1;
    let excess = median - median.clamp(VALUE_RANGE.0, VALUE_RANGE.1);
    if excess == 0 {
        return 0;
    }
    // A side of 1e15 may stand for infinity, and one of 1e-17 for zero. Neither may push the other numbers out of
    // sight.
    let steps = mixed()
        .flat_map(|i| rows.matrix.line(i).filter(|&(j, _)| integer[j]).map(move |(_, a)| exponent(a) + row_shift[i]));
    let bounds = (0..integer.len()).filter(|&j| !integer[j]).flat_map(|j| {
        [program.lower[j], program.upper[j]]
            .into_iter()
            .filter(is_telling)
            .map(move |bound| exponent(bound) - column_shift[j])
    });
    let sizes = sides.into_iter().chain(steps).chain(bounds);
    if excess > 0 {
        let least = sizes.filter(|&size| size > SIGHT.0 - STRAY).min().unwrap_or(median);
        excess.min((least - SIGHT.0).max(0))
    } else {
        let most = sizes.filter(|&size| size <= SIGHT.1).max().unwrap_or(median);
        excess.max((most - SIGHT.1).min(0))
    }
}
