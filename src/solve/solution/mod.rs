//! What a solve returns.

mod estimates;
mod scenarios;

use std::fmt;
use std::path::Path;
use std::time::Duration;

pub use estimates::{Confidence, Estimate, Risk};
pub(super) use scenarios::Results;
pub use scenarios::{Information, ScenarioResult};

use crate::report::html::{Page, Record};
use crate::search::relative_gap;
use crate::{Algorithm, Backend, Checkpoint, Error, Model, Result, Row, Var, format};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The solution has passed its check, and the bound is within the gap of it.
    Optimal,
    /// The model has no solution.
    Infeasible,
    /// The model has solutions, and no limit to how good they are.
    Unbounded,
    /// The time limit was reached.
    TimeLimit,
    /// The limit on rounds of cuts was reached.
    IterationLimit,
    /// The [`Cancel`](crate::Cancel) handle was used.
    Interrupted,
    /// The model's numerics kept the gap from closing. A solution and a bound that are given still hold.
    NumericalTrouble,
}

/// The name in the command's JSON.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::TimeLimit => "time_limit",
            Self::IterationLimit => "iteration_limit",
            Self::Interrupted => "interrupted",
            Self::NumericalTrouble => "numerical_trouble",
        })
    }
}

/// What a solve did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The search that gave the answer. It is [`Algorithm::Auto`] only if a stop came before the model was split.
    pub algorithm: Algorithm,
    /// The solver that ran.
    pub backend: Backend,
    /// The master's columns, without the estimates. In a direct solve they are all the model's columns.
    pub master_columns: usize,
    /// The blocks.
    pub blocks: usize,
    /// How often the solver was given a MIP to search.
    pub master_solves: u64,
    /// The rounds of cuts.
    pub iterations: u64,
    /// The branch-and-bound nodes of all master solves.
    pub nodes: u64,
    /// The cuts that bound a block's estimate.
    pub optimality_cuts: u64,
    /// The cuts that remove master points which a block cannot complete.
    pub feasibility_cuts: u64,
    /// The cuts that were taken over from a checkpoint. They are not among the other two counts.
    pub reused_cuts: u64,
    /// The part of `time` that went into solving blocks.
    pub time_in_blocks: Duration,
    /// The time of the whole solve.
    pub time: Duration,
}

/// The result of a solve. Any values in it have been checked against the model as the user wrote it.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) model: u32,
    pub(super) status: Status,
    pub(super) objective: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) max_violation: Option<f64>,
    pub(super) values: Option<Vec<f64>>,
    /// The rows' duals and the columns' reduced costs.
    pub(super) prices: Option<(Vec<f64>, Vec<f64>)>,
    pub(super) checkpoint: Option<Checkpoint>,
    /// What only a stochastic model has.
    pub(super) results: Option<Box<Results>>,
    /// For the report, until that is written.
    pub(super) record: Option<Box<Record>>,
    pub(super) statistics: Statistics,
}

impl Solution {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The objective of the best solution, if one was found.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// A value that no solution is better than, if a finite one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// `|objective - bound| / |objective|`, if that is a number.
    pub fn gap(&self) -> Option<f64> {
        relative_gap(self.objective?, self.bound?)
    }

    /// The best solution's largest violation of a row, a bound or integrality, relative to the size of that row or
    /// value. It is at most 1e-6.
    pub fn max_violation(&self) -> Option<f64> {
        self.max_violation
    }

    /// The best solution, in the order of [`Model::vars`]. For a stochastic model these are the core's, and those of
    /// the later stages are NaN: see [`scenarios`](Self::scenarios).
    pub fn values(&self) -> Option<&[f64]> {
        self.values.as_deref()
    }

    /// A variable's value. There is none without a solution, for a variable of another model, or for one of a second
    /// stage.
    pub fn value(&self, var: Var) -> Option<f64> {
        self.values()?.get(var.index()).copied().filter(|value| var.model == self.model && !value.is_nan())
    }

    /// The objective's slope in a row's right-hand side, with the integer variables fixed. It must be asked for with
    /// [`Benders::duals`](crate::Benders::duals). For a row of a second stage it is the sum over the scenarios.
    pub fn dual(&self, row: Row) -> Option<f64> {
        self.prices.as_ref()?.0.get(row.index()).copied().filter(|_| row.model == self.model)
    }

    /// A variable's cost, less its coefficients times the rows' [`dual`](Self::dual)s.
    pub fn reduced_cost(&self, var: Var) -> Option<f64> {
        self.prices.as_ref()?.1.get(var.index()).copied().filter(|_| var.model == self.model)
    }

    /// What the solve did.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The state to carry on from, if [`Benders::keep_checkpoint`](crate::Benders::keep_checkpoint) asked for it.
    pub fn checkpoint(&self) -> Option<&Checkpoint> {
        self.checkpoint.as_ref()
    }

    /// Writes a `name value` line for each variable, or for the first stage given a stochastic model's core. The file
    /// is replaced only once all is written.
    ///
    /// # Errors
    ///
    /// If there is no solution, if `model` is not the one solved, or if the file cannot be written.
    pub fn write(&self, model: &Model, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let values = self.values().ok_or_else(|| Error::options("there is no solution to write").in_file(path))?;
        let entries = model.column_names.iter().zip(values.iter().copied()).filter(|entry| !entry.1.is_nan());
        format::write_values(path, &self.comments(model)?, entries)
    }

    /// Writes a `name value` line for each row's dual, and then one for each variable's reduced cost.
    ///
    /// # Errors
    ///
    /// If there are no duals, if `model` is not the one solved, or if the file cannot be written.
    pub fn write_duals(&self, model: &Model, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let (duals, reduced_costs) =
            self.prices.as_ref().ok_or_else(|| Error::options("there are no duals to write").in_file(path))?;
        let mut comments = self.comments(model)?;
        comments.push("Duals of the rows".into());
        let divider = ["Reduced costs of the columns".into()];
        let rows = model.row_names.iter().zip(duals.iter().copied());
        let columns = model.column_names.iter().zip(reduced_costs.iter().copied());
        format::write_sections(path, [(&comments[..], rows), (&divider[..], columns)])
    }

    pub(super) fn become_infeasible(&mut self) {
        (self.objective, self.bound, self.max_violation, self.values, self.prices, self.results) = Default::default();
        self.status = Status::Infeasible;
    }

    pub(super) fn write_report(&self, model: &Model, record: &Record, path: &Path) -> Result<()> {
        let statistics = &self.statistics;
        let page = Page {
            model,
            record,
            status: self.status.to_string(),
            objective: self.objective,
            bound: self.bound,
            gap: self.gap(),
            nodes: statistics.nodes,
            cuts: [
                ("Optimality", statistics.optimality_cuts),
                ("Feasibility", statistics.feasibility_cuts),
                ("From a checkpoint", statistics.reused_cuts),
            ],
            time: statistics.time,
            time_in_blocks: statistics.time_in_blocks,
            values: self.values(),
        };
        format::write_atomically(path, |out| out.write_all(page.render().as_bytes()))
    }

    pub(super) fn comments(&self, model: &Model) -> Result<Vec<String>> {
        if model.id != self.model {
            return Err(Error::options("the solution belongs to another model"));
        }
        let objective = self.objective.map(|objective| format!("Objective value = {objective}"));
        Ok(objective.into_iter().chain([format!("Status = {}", self.status)]).collect())
    }
}
