//! Ranges whose two sides move with the master, such as a least and a greatest load.
//!
//! ```text
//! p(x) <= a'y <= q(x)     becomes     a'y + s = q(x),   0 <= s <= q(x) - p(x)
//! ```
//!
//! The block then has one row where it had two, and one more column with a moving bound. So a network stays a network.

use super::parallel::{self, Pair};
use super::remainder::remainder;
use super::work::RowSums;
use super::{Rule, Work};
use crate::tolerance::Sum;

pub(super) const RULE: Rule = Rule { apply, deed: "pairs of rows made one range" };

/// `q` may be at most this many times as large as `p`, whose digits survive only in their difference. Untuned.
const WIDEST_RATIO: f64 = 1e3;

fn apply(work: &mut Work) -> usize {
    let pairs = parallel::pairs(work);
    let mut sums = RowSums::new(if pairs.is_empty() { 0 } else { work.program.columns() });
    pairs.into_iter().filter(|&pair| merge(work, pair, &mut sums)).count()
}

fn merge(work: &mut Work, mut pair: Pair, sums: &mut RowSums) -> bool {
    let (Some((sign, _)), Some((second_sign, _))) = (work.one_side(pair.first), work.one_side(pair.second)) else {
        return false;
    };
    let is_long = work.block_part(pair.first).nth(1).is_some();
    let is_linear = work.block_part(pair.first).all(|(j, _)| !work.stays[j]);
    if sign * second_sign * pair.factor > 0.0 || !is_long || !is_linear {
        return false;
    }
    // The row that limits a positive sum from above becomes the equation, so that it still reads as a capacity.
    if work.block_part(pair.first).map(|(_, a)| sign * a).sum::<f64>() < 0.0 {
        pair = Pair { first: pair.second, second: pair.first, factor: 1.0 / pair.factor };
    }
    let Some((sign, side)) = work.one_side(pair.first) else { return false };
    if size(work, pair.first) > WIDEST_RATIO * pair.factor.abs() * size(work, pair.second) {
        return false;
    }
    let (second_lower, second_upper) = pair.second_sides(work);
    let second_side = if sign > 0.0 { second_lower } else { -second_upper };
    let width = remainder(Sum::of([side, -second_side]), work.unit(pair.first));

    let signed = |(j, a): (usize, f64)| (j, sign * a);
    let (entries, difference): (Vec<_>, _) =
        (work.line(pair.first).map(signed).collect(), pair.master_difference(work, sums));
    let spare = [(work.add_column(), 1.0)];
    work.add_row(pair.first, side, entries.into_iter().chain(spare), side);
    work.add_row(pair.second, f64::NEG_INFINITY, difference.into_iter().map(signed).chain(spare), width);
    work.drop_row(pair.first);
    work.drop_row(pair.second);
    true
}

/// The size of the side and the master entries of a row with one side.
fn size(work: &Work, i: usize) -> f64 {
    let side = work.one_side(i).map_or(0.0, |(_, side)| side.abs());
    work.master_part(i).map(|(_, a)| a.abs()).fold(side, f64::max)
}
