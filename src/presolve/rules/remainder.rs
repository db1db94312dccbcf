//! What is left of a side or an entry once other terms are added to it.
//!
//! `4199995.8 - 42 * 100000` comes to `-4.2000000001863`. Other rules would take that round-off for a real difference
//! from `-4.2`, and from `y + 2e-10 x <= 0` they would conclude that the binary `x` is 0.

use crate::tolerance::{FEASIBLE, NOISE, SOLVER, Sum};

/// A sum that is no larger than this share of its terms has cancelled. A file holds about twelve digits.
pub(super) const CANCELLED: f64 = 1e-12;

/// The sum, or 0 if it is only what rounding left of terms that cancel.
pub(super) fn cleaned(sum: Sum) -> f64 {
    sum.unless_cancelled(CANCELLED)
}

/// Whether the sum is slight both beside its terms and in its row. The terms may bring that much round-off of their own,
/// from other rows or from a file's twelve digits.
fn is_unseen(sum: Sum, unit: f64) -> bool {
    sum.value.abs() <= FEASIBLE * sum.size.min(unit)
}

/// The sum without its round-off, in a row where `unit` counts as 1.
pub(super) fn remainder(sum: Sum, unit: f64) -> f64 {
    if !sum.value.is_finite() {
        sum.value
    } else if is_unseen(sum, unit) || sum.value.abs() <= sum.error() {
        0.0
    } else {
        short_decimal_near(sum.value, sum.error().min(SOLVER * unit)).unwrap_or(sum.value)
    }
}

/// The entry, or 0 if it is only what rounded data leave of terms that cancel. From `1e-11 y <= 0` other rules would
/// conclude that `y` is at most 0.
pub(super) fn remaining_entry(sum: Sum, is_integer: bool, unit: f64) -> f64 {
    if !is_integer {
        return sum.unless_cancelled(NOISE);
    }
    // Two big-Ms may really differ by a tiny share.
    if is_unseen(sum, unit) { 0.0 } else { cleaned(sum) }
}

/// A decimal within `error` of `value`, if there is one with so few places that it is the only one.
fn short_decimal_near(value: f64, error: f64) -> Option<f64> {
    let places = (-(2.0 * error).log10()).floor();
    // Up to 1e22, a power of ten is exact.
    let shift = (0.0..=22.0).contains(&places).then(|| 10f64.powi(places as i32))?;
    Some((value * shift).round() / shift).filter(|decimal| (decimal - value).abs() <= error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(terms: [f64; 2]) -> f64 {
        remainder(Sum::of(terms), 1.0)
    }

    #[test]
    fn decimals_leave_a_decimal() {
        assert_eq!(left([4_199_995.8, -42.0 * 1e5]), -4.2);
        assert_eq!(left([0.1 * 3.0, -0.4]), -0.1);
        assert_eq!(left([0.1 * 3.0, -0.3]), 0.0);
        assert_eq!(left([1.0, -3.0 * 0.333_333_333_333]), 0.0);
    }

    #[test]
    fn entries_of_twelve_digits_cancel_and_big_ms_do_not() {
        let rounded = Sum::of([1.052_631_578_95, -3.636_363_636_36 * 0.842_105_263_158 / 2.909_090_909_09]);
        assert_ne!(cleaned(rounded), 0.0);
        assert_eq!([false, true].map(|is_integer| remaining_entry(rounded, is_integer, 1.0)), [0.0; 2]);
        assert_eq!(remaining_entry(Sum::of([1e10 + 1.0, -1e10]), true, 1.0), 1.0);
    }

    #[test]
    fn a_real_remainder_stays() {
        assert_eq!(left([1e15 + 7.0, -1e15]), 7.0);
        assert_eq!(left([1e12 + 0.125, -1e12]), 0.125);
        assert_eq!(left([3e-12, -1e-12]), 3e-12 - 1e-12);
        assert_eq!(left([f64::INFINITY, -5.0]), f64::INFINITY);
        assert!((left([1e6 + 1.0 / 3.0, -1e6]) - 1.0 / 3.0).abs() < 4e-9);
    }
}
