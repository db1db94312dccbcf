//! Cuts, and how row multipliers prove one.
//!
//! For any multipliers `u`, and `w` of 1 or 0, every `x` that the block can complete at a cost of `t` satisfies
//!
//! ```text
//! w t >= u'(side - Tx) + sum_j (w d_j - u'Q_j) * bound_j(x)
//! ```
//!
//! where each side and bound is the one that its factor's sign calls for. We form this sum ourselves, so a cut is
//! valid however wrong the solver's multipliers are. Wrong ones only make it weak.
//!
//! The one exception is a factor within the solver's tolerance of zero that calls for a bound which the column does
//! not have, and which the block's rows do not imply either. It counts as zero: see [`DualTolerance`].

use std::sync::Arc;

use super::{At, Block, Side};
use crate::tolerance::{DIGITS, FEASIBLE, ROUNDING, Sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CutKind {
    /// `estimate >= constant + terms * x`.
    Optimality,
    /// `0 >= constant + terms * x`.
    Feasibility,
}

#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub kind: CutKind,
    /// The block that gave it. Whoever holds the blocks fills it in.
    pub block: usize,
    pub constant: f64,
    /// Over the master's columns, each at most once.
    pub terms: Vec<(u32, f64)>,
    pub certificate: Option<Certificate>,
}

/// What it takes to state a cut again after its block has changed.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// The rows' multipliers that are not zero.
    pub multipliers: Vec<(u32, f64)>,
    /// The master point at which each column's tightest bound was chosen.
    pub point: Arc<[f64]>,
}

impl Cut {
    pub fn new(kind: CutKind, constant: f64, terms: Vec<(u32, f64)>) -> Self {
        Self { kind, block: 0, constant, terms, certificate: None }
    }

    /// The cut that no point satisfies.
    pub fn impossible() -> Self {
        Self::new(CutKind::Feasibility, 1.0, Vec::new())
    }

    /// Whether it says the same as another cut of its block.
    pub fn is_same(&self, other: &Self) -> bool {
        (self.kind, self.constant, &self.terms) == (other.kind, other.constant, &other.terms)
    }

    #[inline]
    pub fn slope_along(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(j, a)| a * x[j as usize]).sum()
    }

    /// The right-hand side at `x`.
    #[inline]
    pub fn value(&self, x: &[f64]) -> f64 {
        self.constant + self.slope_along(x)
    }

    /// The left-hand side, given all blocks' estimates.
    #[inline]
    pub fn estimate(&self, estimates: &[f64]) -> f64 {
        if self.kind == CutKind::Optimality { estimates[self.block] } else { 0.0 }
    }
}

/// How much of a reduced cost counts as noise. Its `size` is that of the terms that it was summed from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DualTolerance {
    absolute: f64,
    relative: f64,
}

impl DualTolerance {
    /// For multipliers that a solver found for these very costs, if those are not steep.
    pub fn solved(absolute: f64) -> Self {
        Self { absolute, relative: FEASIBLE }
    }

    /// For any others. Beside a large penalty, a share of the size would hide a whole cost.
    pub fn unchecked(absolute: f64) -> Self {
        Self { absolute, relative: DIGITS }
    }

    /// The one of these for multipliers that a solver has just found.
    pub fn after_solve(is_steep: bool) -> fn(f64) -> Self {
        if is_steep { Self::unchecked } else { Self::solved }
    }

    /// Whether it is only rounding, which a wide bound must not magnify.
    #[inline]
    pub fn is_zero(self, cost: f64, size: f64) -> bool {
        cost.abs() <= (DIGITS * size).max(self.absolute.min(0.1 * ROUNDING * size))
    }

    /// Whether it may point to an absent bound.
    #[inline]
    pub fn forgives(self, cost: f64, size: f64) -> bool {
        cost.abs() <= self.absolute + self.relative * size
    }
}

/// Adds up terms over the master's columns. One is kept for many cuts, so that each costs only its own length.
#[derive(Debug, Default)]
pub(crate) struct Terms {
    /// One more than each column's place in `entries`, or 0.
    places: Vec<u32>,
    /// Each column with its sum and the size of what was summed.
    entries: Vec<(u32, f64, f64)>,
}

impl Terms {
    #[inline]
    pub fn add(&mut self, column: usize, value: f64) {
        if column >= self.places.len() {
            self.places.resize(column + 1, 0);
        }
        match self.places[column] {
            0 => {
                self.entries.push((column as u32, value, value.abs()));
                self.places[column] = self.entries.len() as u32;
            }
            place => {
                let entry = &mut self.entries[place as usize - 1];
                entry.1 += value;
                entry.2 += value.abs();
            }
        }
    }

    pub fn add_all(&mut self, factor: f64, entries: impl Iterator<Item = (usize, f64)>) {
        entries.for_each(|(column, a)| self.add(column, factor * a));
    }

    /// Takes the sums, without those that cancelled.
    pub fn take(&mut self) -> Vec<(u32, f64)> {
        let mut terms = Vec::with_capacity(self.entries.len());
        for (column, sum, size) in self.entries.drain(..) {
            self.places[column as usize] = 0;
            if sum.abs() > 0.01 * ROUNDING * size {
                terms.push((column, sum));
            }
        }
        terms
    }
}

/// A bound beyond this may stand for "none". Times a reduced cost that is only noise, it would ruin a cut.
const FAR_BOUND: f64 = 1e5;

impl Block {
    /// The cut that `multipliers` prove, with the bounds that are tightest `at` the master's point.
    ///
    /// Returns `None` if a reduced cost beyond the `dual_tolerance` points to an absent bound. A multiplier that points
    /// to an absent side counts as zero.
    pub fn cut(
        &self,
        kind: CutKind,
        multipliers: &[f64],
        at: At<'_>,
        dual_tolerance: DualTolerance,
        terms: &mut Terms,
    ) -> Option<Cut> {
        self.cut_within(kind, multipliers, at, dual_tolerance, |j, side| self.fixed_bound(j, side), terms)
    }

    /// The same, where `implied` gives the bound to use in place of one that is absent or far away.
    pub fn cut_within(
        &self,
        kind: CutKind,
        multipliers: &[f64],
        at: At<'_>,
        dual_tolerance: DualTolerance,
        implied: impl Fn(usize, Side) -> f64,
        terms: &mut Terms,
    ) -> Option<Cut> {
        let weight = f64::from(kind == CutKind::Optimality);
        let mut reduced: Vec<(f64, f64)> = self.program.cost.iter().map(|d| (weight * d, weight * d.abs())).collect();
        let mut constant = Sum::default();
        for (i, &u) in multipliers.iter().enumerate() {
            let side = self.row_side(i, Side::cheapest(u));
            if u != 0.0 && side.is_finite() {
                constant.add(u * side);
                terms.add_all(-u, self.coupling.line(i));
                for (j, q) in self.program.rows.matrix.line(i) {
                    reduced[j].0 -= u * q;
                    reduced[j].1 += (u * q).abs();
                }
            }
        }
        for (j, (cost, size)) in reduced.into_iter().enumerate() {
            // Most columns of a wide block rest at zero, and add nothing.
            let rests = cost >= 0.0 && self.program.lower[j] == 0.0 && self.moving_bounds(j, Side::Lower).is_empty();
            if rests || dual_tolerance.is_zero(cost, size) {
                continue;
            }
            let side = Side::cheapest(cost);
            let is_far = self.moving_bounds(j, side).is_empty() && self.fixed_bound(j, side).abs() > FAR_BOUND;
            let part = if is_far {
                Some(cost * implied(j, side)).filter(|part| part.is_finite())
            } else {
                self.add_bound(j, side, cost, at, terms)
            };
            match part {
                Some(part) => constant.add(part),
                None if dual_tolerance.forgives(cost, size) => {}
                None => constant.add(f64::NAN),
            }
        }
        let (terms, constant) =
            (terms.take(), if kind == CutKind::Feasibility { constant.least() } else { constant.value });
        constant.is_finite().then(|| Cut::new(kind, constant, terms))
    }

    /// A cut that says a column's lower bound is not above its upper one, for the column that most needs it.
    pub fn crossing_cut(&self, at: At<'_>, terms: &mut Terms) -> Option<(Cut, f64)> {
        let excess = |j: usize| self.bound(j, Side::Lower, at).0 - self.bound(j, Side::Upper, at).0;
        let (j, excess) = self.may_cross.iter().map(|&j| (j, excess(j))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (excess > 0.0).then(|| {
            let ends = [(Side::Lower, 1.0), (Side::Upper, -1.0)];
            let mut constant = Sum::default();
            ends.into_iter()
                .filter_map(|(side, sign)| self.add_bound(j, side, sign, at, terms))
                .for_each(|part| constant.add(part));
            (Cut::new(CutKind::Feasibility, constant.least(), terms.take()), excess)
        })
    }

    /// Adds the slopes of `factor` times a column's tightest bound, and returns its constant, if it has that bound.
    #[inline(always)]
    pub fn add_bound(&self, column: usize, side: Side, factor: f64, at: At<'_>, terms: &mut Terms) -> Option<f64> {
        match if self.moving_bounds(column, side).is_empty() { None } else { self.bound(column, side, at).1 } {
            Some(k) => {
                terms.add_all(factor, self.moving.slopes.line(k));
                Some(factor * self.moving.constant[k])
            }
            None => Some(factor * self.fixed_bound(column, side)).filter(|part| part.is_finite()),
        }
    }
}
