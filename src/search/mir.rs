//! Complemented mixed-integer rounding (MIR) cuts (Marchand and Wolsey 2001).
//!
//! With each integer column measured from one of its bounds, `sum a_j z_j - s <= b`, `s >= 0` and a divisor `d` give
//!
//! ```text
//! sum (floor(a_j / d) + max(0, f_j - f) / (1 - f)) z_j - s / (d (1 - f)) <= floor(b / d)
//! ```
//!
//! where `f_j` and `f` are the fractional parts of `a_j / d` and `b / d`. It holds whatever other rows there are.
//!
//! The rows that are rounded are the master's own, such as "the open sites can hold the total demand", feasibility cuts,
//! and the difference of two optimality cuts, in which `s` is the slack of one (Bodur, Dash, Gunluk and Luedtke 2017).

use std::sync::Arc;

use super::master::MasterPoint;
use crate::block::{Cut, CutKind, Terms};
use crate::model::{Program, Rows};
use crate::tolerance::CHECK;

/// `f` stays this far from 0 and 1, so that no rounding error decides which way `b / d` goes.
const LEAST_FRACTION: f64 = 0.005;
/// The least distance between the point and a cut.
const LEAST_DEPTH: f64 = 1e-3;
/// At most this many columns are tried for a divisor, and for complementing. Their flips must fit in a `u32`.
const MOST_DIVISORS: usize = 12;
/// A row with a bound beyond this is left out, since it would magnify the rounding errors.
const LARGEST_BOUND: f64 = 1e4;
/// The divisors are these shares of a column's coefficient.
const DIVISOR_SHARES: [f64; 2] = [1.0, 0.5];
/// This many of a block's tightest cuts are paired.
const MOST_PAIRED: usize = 4;
// None of these is tuned.

/// The sides `terms * x <= limit` that rounding could make tighter.
pub(super) struct KnapsackRows(Vec<Side>);
type Side = (Vec<(usize, f64)>, f64);

/// A term with its column measured from a bound: `x = origin + way * z`.
#[derive(Clone, Copy)]
struct Item {
    column: usize,
    origin: f64,
    way: f64,
    weight: f64,
    z: f64,
    range: f64,
}

impl Item {
    /// Measures from the other bound, and returns what that adds to the limit.
    fn flip(&mut self) -> f64 {
        self.origin += self.way * self.range;
        (self.way, self.weight, self.z) = (-self.way, -self.weight, self.range - self.z);
        self.weight * self.range
    }

    fn coefficient(&self, divisor: f64, fraction: f64) -> f64 {
        let whole = (self.weight / divisor).floor();
        whole + (self.weight / divisor - whole - fraction).max(0.0) / (1.0 - fraction)
    }
}

/// How far the cut of this divisor is beyond the point, in the space of `items`.
fn depth(items: &[Item], slack: Option<f64>, limit: f64, divisor: f64) -> f64 {
    let whole = (limit / divisor).floor();
    let fraction = limit / divisor - whole;
    if !(LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction) {
        return f64::NEG_INFINITY;
    }
    let coefficients = items.iter().map(|item| (item.coefficient(divisor, fraction), item.z));
    let discount = slack.map_or(0.0, |slack| slack / (divisor * (1.0 - fraction)));
    let (activity, norm) = coefficients.fold((0.0, 0.0), |(activity, norm), (a, z)| (activity + a * z, norm + a * a));
    let excess = activity - discount - whole;
    // An optimality cut is worth what it adds to the estimate.
    if slack.is_some() { excess * divisor * (1.0 - fraction) } else { excess / f64::sqrt(norm).max(1.0) }
}

/// Whether a column is integer, and has a bound to be measured from that would not magnify the rounding errors.
fn can_round(master: &Program, j: usize) -> bool {
    let is_near = |bound: f64| bound.abs() <= LARGEST_BOUND;
    master.integer[j] && is_near(master.lower[j]) && (is_near(master.upper[j]) || master.upper[j].is_infinite())
}

/// The side `terms * x <= limit` as it is to be rounded, if rounding could make it tighter.
fn knapsack(terms: impl Iterator<Item = (usize, f64)>, limit: f64, master: &Program) -> Option<Side> {
    let terms: Vec<_> = terms.map(|term| can_round(master, term.0).then_some(term)).collect::<Option<_>>()?;
    let sizes = terms.iter().map(|(_, a)| a.abs());
    let (least, most) = (sizes.clone().fold(f64::INFINITY, f64::min), sizes.fold(0.0, f64::max));
    let is_rounded = least == most && (limit / most - (limit / most).round()).abs() < LEAST_FRACTION;
    // Whatever counts as meeting the row must meet its cuts.
    (terms.len() > 1 && most <= least / CHECK && limit.is_finite() && !is_rounded)
        .then(|| (terms, limit + CHECK * (limit.abs() + most)))
}

impl KnapsackRows {
    pub fn new(rows: &Rows, master: &Program) -> Self {
        let sides = (0..rows.len()).flat_map(|i| [(i, 1.0, rows.upper[i]), (i, -1.0, -rows.lower[i])]);
        let side = |(i, sign, limit): (usize, f64, f64)| {
            let row = rows.matrix.line(i);
            (row.len() > 2).then(|| knapsack(row.map(|(j, a)| (j, sign * a)), limit, master))?
        };
        Self(sides.filter_map(side).collect())
    }

    /// For each side, the deepest cut that `x` violates.
    pub fn cuts(&self, master: &Program, x: &[f64]) -> Vec<Arc<Cut>> {
        self.0.iter().filter_map(|side| round(side, None, LEAST_DEPTH, master, x)).map(|cut| Arc::new(cut.0)).collect()
    }
}

/// The rounded forms of Benders cuts that `point` violates. There is at most one optimality cut for each block, and it
/// raises the estimate by at least `least_gain`.
pub(super) fn round_cuts(cuts: &[Arc<Cut>], point: &MasterPoint, master: &Program, least_gain: f64) -> Vec<Cut> {
    let (mut rounded, mut by_block) = (Vec::new(), vec![Vec::new(); point.estimates.len()]);
    for cut in cuts {
        if cut.kind == CutKind::Optimality {
            by_block[cut.block].push((point.estimates[cut.block] - cut.value(&point.x), cut));
        } else if let Some(side) = knapsack(cut.terms.iter().map(|&(j, a)| (j as usize, a)), -cut.constant, master) {
            rounded.extend(round(&side, None, LEAST_DEPTH, master, &point.x).map(|cut| cut.0));
        }
    }
    let mut sums = Terms::default();
    for mut cuts in by_block {
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.truncate(MOST_PAIRED);
        let pairs = cuts.iter().flat_map(|base| cuts.iter().map(move |other| (base, other.1)));
        let mut best = (least_gain, None);
        for (&(slack, base), other) in pairs.filter(|(base, other)| !Arc::ptr_eq(base.1, other)) {
            let mut sum = |first: &Cut, factor: f64, second: &Cut| {
                sums.add_all(1.0, first.terms.iter().map(|&(j, a)| (j as usize, a)));
                sums.add_all(factor, second.terms.iter().map(|&(j, a)| (j as usize, a)));
                Cut { block: base.block, ..Cut::new(base.kind, first.constant + factor * second.constant, sums.take()) }
            };
            let difference = sum(other, -1.0, base);
            let terms = difference.terms.iter().map(|&(j, a)| (j as usize, a));
            let Some(side) = knapsack(terms, -difference.constant, master) else { continue };
            if let Some((cut, factor)) = round(&side, Some(slack), best.0, master, &point.x) {
                best = (factor * cut.value(&point.x) - slack, Some(sum(base, factor, &cut)));
            }
        }
        rounded.extend(best.1);
    }
    rounded
}

/// The deepest cut of a side without its `slack`, if that is deeper than `least`, and `d (1 - f)`.
fn round((terms, limit): &Side, slack: Option<f64>, least: f64, master: &Program, x: &[f64]) -> Option<(Cut, f64)> {
    let mut limit = *limit;
    let item = |&(column, weight): &(usize, f64)| {
        let (origin, range) = (master.lower[column], master.upper[column] - master.lower[column]);
        let mut item = Item { column, origin, way: 1.0, weight, z: x[column] - origin, range };
        // Each column starts out measured from its nearer bound.
        let shift = if 2.0 * item.z > range { item.flip() } else { 0.0 };
        limit += shift - weight * origin;
        item
    };
    let mut items: Vec<Item> = terms.iter().map(item).collect();
    items.sort_by(|a, b| b.z.total_cmp(&a.z));
    let inner = items.partition_point(|item| item.z > CHECK);
    let tried = inner.min(MOST_DIVISORS);

    // For each divisor, complement the columns one by one, and keep each flip that deepens the cut.
    let mut best = (least, 0.0, 0u32);
    let divisors: Vec<f64> =
        items[..tried].iter().flat_map(|item| DIVISOR_SHARES.map(|share| share * item.weight.abs())).collect();
    for divisor in divisors {
        let (mut moved, mut own_limit, mut flips) = (items[..inner].to_vec(), limit, 0);
        let mut reached = depth(&moved, slack, own_limit, divisor);
        for k in (0..tried).filter(|&k| items[k].range.is_finite()) {
            let shift = moved[k].flip();
            let deeper = depth(&moved, slack, own_limit + shift, divisor);
            if deeper > reached {
                (reached, own_limit, flips) = (deeper, own_limit + shift, flips | 1 << k);
            } else {
                moved[k].flip();
            }
        }
        if reached > best.0 {
            best = (reached, divisor, flips);
        }
    }
    let (_, divisor, flips) = Some(best).filter(|best| best.1 > 0.0)?;
    (0..tried).filter(|k| flips >> k & 1 == 1).for_each(|k| limit += items[k].flip());
    let whole = (limit / divisor).floor();
    let slope = |item: &Item| item.way * item.coefficient(divisor, limit / divisor - whole);
    let constant = -whole - items.iter().map(|item| slope(item) * item.origin).sum::<f64>();
    let terms = items.iter().map(|item| (item.column as u32, slope(item))).filter(|term| term.1 != 0.0);
    Some((Cut::new(CutKind::Feasibility, constant, terms.collect()), divisor * (1.0 + whole) - limit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cut_removes_an_integer_point_of_its_row() {
        let (mut rng, mut cuts) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..3000 {
            let mut master = Program::default();
            for _ in 0..4 {
                let lower = f64::from(rng.i32(-2..=1));
                master.push_column(lower, lower + f64::from(rng.i32(0..=3)), 0.0, true);
            }
            let x: Vec<f64> =
                (0..4).map(|j| master.lower[j] + rng.f64() * (master.upper[j] - master.lower[j])).collect();
            let row: Vec<(usize, f64)> =
                (0..4).map(|j| (j, f64::from(rng.i32(1..40) * (1 - 2 * rng.i32(0..2))) / 4.0)).collect();
            let activity = |x: &[f64]| row.iter().map(|&(j, a)| a * x[j]).sum::<f64>();
            let (lower, upper) = ((activity(&x) - 3.0 * rng.f64()).floor(), activity(&x).ceil());
            master.rows.push(lower, row.iter().copied(), upper);
            for cut in KnapsackRows::new(&master.rows, &master).cuts(&master, &x) {
                assert!(cut.value(&x) > 0.0);
                for code in 0..256 {
                    let point: Vec<f64> = (0..4)
                        .map(|j| (master.lower[j] + f64::from(code >> (2 * j) & 3)).min(master.upper[j]))
                        .collect();
                    assert!(!(lower..=upper).contains(&activity(&point)) || cut.value(&point) <= 1e-9, "{cut:?}");
                }
                cuts += 1;
            }
        }
        assert!(cuts > 500, "{cuts}");
    }

    #[test]
    fn no_rounded_benders_cut_removes_an_integer_point_of_the_cuts_that_it_came_from() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(2), [0, 0]);
        for _ in 0..3000 {
            let mut master = Program::default();
            for _ in 0..3 {
                let lower = f64::from(rng.i32(-2..=1));
                master.push_column(lower, lower + [1.0, 3.0, f64::INFINITY][rng.usize(..3)], 0.0, true);
            }
            let x = Vec::from_iter((0..3).map(|j| master.lower[j] + rng.f64()));
            let mut draw = |kind| {
                let cut = Cut::new(kind, 0.0, (0..3).map(|j| (j, 0.125 + f64::from(rng.i32(-30..30)) / 4.0)).collect());
                Arc::new(Cut { constant: -cut.value(&x) - 0.3 * rng.f64(), ..cut })
            };
            let cuts =
                [CutKind::Feasibility, CutKind::Optimality, CutKind::Optimality, CutKind::Optimality].map(&mut draw);
            let estimate = |x: &[f64]| cuts[1..].iter().map(|cut| cut.value(x)).fold(f64::NEG_INFINITY, f64::max);
            let point = MasterPoint { estimates: vec![estimate(&x)], x };
            for cut in round_cuts(&cuts, &point, &master, 0.01) {
                assert!(cut.value(&point.x) > cut.estimate(&point.estimates));
                for code in 0..512 {
                    let step = |j: usize| (master.lower[j] + f64::from(code >> (3 * j) & 7)).min(master.upper[j]);
                    let x = [0, 1, 2].map(step);
                    assert!(
                        cuts[0].value(&x) > 0.0 || cut.value(&x) <= cut.estimate(&[estimate(&x)]) + 1e-9,
                        "{cut:?}"
                    );
                }
                counts[usize::from(cut.kind == CutKind::Optimality)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
    }
}
