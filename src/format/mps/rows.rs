//! A row as an MPS file gives it: a relation, a right-hand side and a range.

use crate::model::widen;

/// What a row's name stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Objective,
    Row(usize),
    /// A row of type N other than the objective.
    Dropped,
}

#[derive(Clone, Copy)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy)]
pub(crate) struct RowData {
    pub(super) relation: Relation,
    /// NaN until given, as is `range`.
    pub(super) rhs: f64,
    pub(super) range: f64,
    /// One more than the last column with an entry in this row.
    pub(super) last_column: u32,
}

impl RowData {
    /// A row with two limits has the lower one as its right-hand side.
    pub(super) fn between(lower: f64, upper: f64) -> Self {
        let (relation, rhs, range) = match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => (Relation::Equal, lower, f64::NAN),
            (true, true) => (Relation::AtLeast, lower, upper - lower),
            (false, true) => (Relation::AtMost, upper, f64::NAN),
            (_, false) => (Relation::AtLeast, lower, f64::NAN),
        };
        Self { relation, rhs, range, last_column: 0 }
    }

    pub fn rhs(&self) -> f64 {
        if self.rhs.is_nan() { 0.0 } else { self.rhs }
    }

    pub fn with_rhs(self, rhs: f64) -> Self {
        Self { rhs, ..self }
    }

    pub fn limits(&self) -> (f64, f64) {
        let rhs = self.rhs();
        let width = if self.range.is_nan() { f64::INFINITY } else { self.range.abs() };
        let (below, above) = match self.relation {
            Relation::AtMost => (width, 0.0),
            Relation::AtLeast => (0.0, width),
            Relation::Equal if self.range < 0.0 => (width, 0.0),
            Relation::Equal if self.range > 0.0 => (0.0, width),
            Relation::Equal => (0.0, 0.0),
        };
        let is_endless = |by: f64| by.is_infinite() || (widen(by).is_infinite() && !self.cancels_infinity());
        let shifted = |by: f64| if is_endless(by) { widen(by) } else { widen(rhs + by) };
        (shifted(-below), shifted(above))
    }

    /// Whether the right-hand side and the range both stand for infinity. A writer gives `0 <= row <= 1e20` that way,
    /// so their difference is the other limit.
    pub fn cancels_infinity(&self) -> bool {
        widen(self.rhs()).is_infinite() && widen(self.range).is_infinite()
    }
}
