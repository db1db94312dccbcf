//! Parallel rows: two limits on the same sum of block columns become one (Achterberg and others 2020).
//!
//! If their master parts agree too, their sides are merged. Otherwise, of `a'y <= p(x)` and `a'y <= q(x)`, one goes if
//! the other is never looser. Where both hang on one binary, their least is linear in it, and takes their place.

use super::parallel::{self, Pair};
use super::remainder::{cleaned, remainder};
use super::work::{RowSums, is_at_most_zero};
use super::{Rule, Work};
use crate::tolerance::Sum;

pub(super) const RULE: Rule = Rule { apply, deed: "parallel rows merged" };

/// A side is moved into a row that is at most this many times as large, since its rounding grows with it. Untuned.
const MOST_GROWTH: f64 = 1e3;

fn apply(work: &mut Work) -> usize {
    // On the scale of the smaller row, a side of the larger one could sink below the tolerances.
    let pairs = Vec::from_iter(parallel::pairs(work).into_iter().map(|pair| pair.larger_first(work)));
    let mut sums = RowSums::new(if pairs.is_empty() { 0 } else { work.program.columns() });
    let mut merge = |&pair: &Pair| {
        let difference = pair.master_difference(work, &mut sums);
        if difference.is_empty() { merge_sides(work, pair) } else { keep_the_tighter(work, pair, &difference) }
    };
    pairs.iter().filter(|pair| merge(pair)).count()
}

fn merge_sides(work: &mut Work, pair: Pair) -> bool {
    let (second_lower, second_upper) = pair.second_sides(work);
    let growth = pair.growth(work);
    let rows = &mut work.program.rows;
    let is_dropped = |lower: f64, upper: f64| lower.is_infinite() && upper.is_infinite();
    if is_dropped(second_lower, second_upper) || is_dropped(rows.lower[pair.first], rows.upper[pair.first]) {
        return false;
    }
    let signs = [(1.0, second_lower > rows.lower[pair.first]), (-1.0, second_upper < rows.upper[pair.first])];
    if growth > MOST_GROWTH && signs.iter().any(|sign| sign.1) {
        return false;
    }
    let (lower, upper) = (rows.lower[pair.first].max(second_lower), rows.upper[pair.first].min(second_upper));
    // An equation that was written as two rows may have sides that differ by their rounding.
    let upper = if cleaned(Sum::of([upper, -lower])) == 0.0 { lower } else { upper };
    if lower <= upper {
        (rows.lower[pair.first], rows.upper[pair.first]) = (lower, upper);
        for (sign, _) in signs.into_iter().filter(|sign| sign.1) {
            work.note_side(pair.first, sign, pair.second, pair.factor);
        }
        work.drop_row(pair.second);
    }
    lower <= upper
}

fn keep_the_tighter(work: &mut Work, pair: Pair, difference: &[(usize, f64)]) -> bool {
    let Some((sign, first_side)) = work.one_side(pair.first) else { return false };
    let Some((second_sign, second_side)) = work.one_side(pair.second) else { return false };
    if sign * second_sign * pair.factor < 0.0 {
        return false;
    }
    // The second row leaves `second_side - first_side + sign * difference * x` more room than the first.
    let second_side = pair.factor.abs() * second_side;
    let is_never_looser = |way: f64| {
        let most = difference.iter().map(|&(j, a)| work.program.activity_bounds(j, way * sign * a).1);
        is_at_most_zero(most.chain([way * second_side, -way * first_side]))
    };
    if let Some((looser, _)) =
        [(pair.second, -1.0), (pair.first, 1.0)].into_iter().find(|&(_, way)| is_never_looser(way))
    {
        work.drop_row(looser);
        return true;
    }
    let &[(binary, _)] = difference else { return false };
    if !(work.program.is_binary(binary) && work.permissions.may_tighten) {
        return false;
    }
    // The two rows differ only in their sides and in the binary's entry.
    let entry = |i: usize| work.line(i).find(|entry| entry.0 == binary).map_or(0.0, |entry| entry.1);
    let side_at_0 = first_side.min(second_side);
    let less = |a: f64, b: f64| remainder(Sum::of([a, -b]), work.unit(pair.first));
    let side_at_1 =
        less(first_side, sign * entry(pair.first)).min(less(second_side, sign * pair.factor * entry(pair.second)));
    let others = work.line(pair.first).filter(|entry| entry.0 != binary).map(|(j, a)| (j, sign * a));
    let entries: Vec<_> = others.chain([(binary, less(side_at_0, side_at_1))]).collect();
    work.add_row(pair.first, f64::NEG_INFINITY, entries, side_at_0);
    work.drop_row(pair.first);
    work.drop_row(pair.second);
    true
}
