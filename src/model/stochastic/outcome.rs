//! One outcome of a distribution, as the user builds it.

use std::ops::RangeBounds;

use super::distribution::Fork;
use super::entry::Entry;
use crate::model::{ends, widen};
use crate::{Error, Model, Result, Row, Var};

/// One outcome of a distribution: its probability, and the numbers in which it differs from the core model.
///
/// Each value replaces the core's. The costs and bounds of the first stage cannot change.
#[derive(Clone, Debug)]
#[must_use]
pub struct Outcome {
    name: String,
    probability: f64,
    changes: Vec<Change>,
    fork: Fork,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Rhs(Row, f64),
    RowBounds(Row, (f64, f64)),
    Bounds(Var, (f64, f64)),
    Cost(Var, f64),
    Coefficient(Row, Var, f64),
}

impl Outcome {
    /// An outcome that changes nothing yet.
    pub fn new(probability: f64) -> Self {
        Self { name: String::new(), probability, changes: Vec::new(), fork: Fork::default() }
    }

    /// Its part in the names of scenarios. The default is its number within the distribution, from 1.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Makes it a branch of a scenario tree. Before `stage` it cannot be told from the earlier outcome `parent` of the
    /// same distribution, so the two share their decisions there. It has that outcome's values unless it gives its own.
    ///
    /// Outcomes and stages are counted from 0. Its probability is that of the whole path from the root.
    pub fn branch(self, parent: usize, stage: usize) -> Self {
        Self { fork: Fork { parent: Some(parent), stage: Some(stage) }, ..self }
    }

    /// The right-hand side of an equation or of a row with one limit, with every variable on the left.
    pub fn rhs(self, row: Row, value: f64) -> Self {
        self.with(Change::Rhs(row, widen(value)))
    }

    /// The range that a row's terms must stay in.
    pub fn row_bounds(self, row: Row, bounds: impl RangeBounds<f64>) -> Self {
        self.with(Change::RowBounds(row, ends(&bounds)))
    }

    /// The bounds of a variable.
    pub fn bounds(self, var: Var, bounds: impl RangeBounds<f64>) -> Self {
        self.with(Change::Bounds(var, ends(&bounds)))
    }

    /// A variable's coefficient in the objective, not weighted by any probability.
    pub fn cost(self, var: Var, cost: f64) -> Self {
        self.with(Change::Cost(var, cost))
    }

    /// The coefficient of a variable of either stage in a row, with every variable on the left.
    pub fn coefficient(self, row: Row, var: Var, value: f64) -> Self {
        self.with(Change::Coefficient(row, var, value))
    }

    fn with(mut self, change: Change) -> Self {
        self.changes.push(change);
        self
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn probability(&self) -> f64 {
        self.probability
    }

    pub(super) fn fork(&self) -> Fork {
        self.fork
    }

    /// In the order given, so that a later one wins.
    pub(super) fn changes(&self, core: &Model) -> Result<Vec<(Entry, f64)>> {
        let row = |row| core.row_index(row).ok_or_else(|| Error::model("an outcome uses a row of another model"));
        let column =
            |var| core.column_index(var).ok_or_else(|| Error::model("an outcome uses a variable of another model"));
        let mut changes = Vec::new();
        for &change in &self.changes {
            match change {
                Change::Rhs(i, value) => {
                    let i = row(i)?;
                    let (lower, upper) = (core.linear.rows.lower[i], core.linear.rows.upper[i]);
                    if lower != upper && lower.is_finite() == upper.is_finite() {
                        let name = core.row_names.get(i);
                        return Err(Error::model(format!("row {name:?} has two limits or none; use `row_bounds`")));
                    }
                    changes.extend(lower.is_finite().then_some((Entry::RowLower(i), value)));
                    changes.extend(upper.is_finite().then_some((Entry::RowUpper(i), value)));
                }
                Change::RowBounds(i, (lower, upper)) => {
                    changes.extend([(Entry::RowLower(row(i)?), lower), (Entry::RowUpper(row(i)?), upper)]);
                }
                Change::Bounds(j, (lower, upper)) => {
                    changes.extend([(Entry::Lower(column(j)?), lower), (Entry::Upper(column(j)?), upper)]);
                }
                Change::Cost(j, cost) => changes.push((Entry::Cost(column(j)?), cost)),
                Change::Coefficient(i, j, value) => changes.push((Entry::Coefficient(row(i)?, column(j)?), value)),
            }
        }
        Ok(changes)
    }
}

/// A number of the core model that a continuous distribution replaces.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Number {
    /// The right-hand side of an equation or of a row with one limit, with every variable on the left.
    Rhs(Row),
    /// A variable's lower bound.
    Lower(Var),
    /// A variable's upper bound.
    Upper(Var),
    /// A variable's coefficient in the objective.
    Cost(Var),
    /// A variable's coefficient in a row, with every variable on the left.
    Coefficient(Row, Var),
}

impl Number {
    /// An equation's right-hand side is two entries.
    pub(super) fn entries(self, core: &Model) -> Result<Vec<Entry>> {
        let change = match self {
            Self::Rhs(row) => Change::Rhs(row, 0.0),
            Self::Lower(var) => Change::Bounds(var, (0.0, f64::INFINITY)),
            Self::Upper(var) => Change::Bounds(var, (f64::NEG_INFINITY, 0.0)),
            Self::Cost(var) => Change::Cost(var, 0.0),
            Self::Coefficient(row, var) => Change::Coefficient(row, var, 0.0),
        };
        let changes = Outcome::new(1.0).with(change).changes(core)?;
        Ok(changes.into_iter().filter(|change| change.1 == 0.0).map(|change| change.0).collect())
    }
}
