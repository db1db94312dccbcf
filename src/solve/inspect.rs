//! Looking at a model's split without solving it.

use std::fmt;
use std::path::Path;

use super::Benders;
use super::plan::{Plan, Split};
use super::suitability::Suitability;
use crate::report::{Sizes, Summary, advice};
use crate::stop::{Stop, unstopped};
use crate::{Algorithm, Backend, Error, Model, Result, Var, format};

/// How a model splits, and how it would be solved. Its `Display` is the report of `benders inspect`.
#[derive(Clone, Debug)]
pub struct Inspection<'a> {
    model: &'a Model,
    /// For each column, 0 for the master or one more than its block.
    labels: Vec<u32>,
    summary: Summary,
    backend: Backend,
    /// The line about a stochastic model's scenarios.
    scenarios: Option<String>,
    is_promising: bool,
    obstacles: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Benders<'a> {
    /// Splits the model and chooses the search, but runs none.
    ///
    /// # Errors
    ///
    /// As [`solve`](Self::solve).
    pub fn inspect(self) -> Result<Inspection<'a>> {
        let request = self.request;
        request.validate()?;
        let solver = request.engine.open()?;
        let warnings = advice::scaling(request.model);
        if let Some(model) = request.stochastic {
            let (summary, scenarios) = super::stochastic::inspect(&request, model, solver.as_ref())?;
            let labels = model.labels();
            let (backend, scenarios) = (solver.backend(), Some(scenarios));
            let is_promising = summary.algorithm != Algorithm::Direct;
            let (model, obstacles) = (request.model, Vec::new());
            return Ok(Inspection { model, labels, summary, backend, scenarios, is_promising, obstacles, warnings });
        }
        let mut plan = unstopped(|stop| Plan::new(&request, solver.as_ref(), stop))?;
        // Every block is shown, even where some would share an estimate or the whole model would go to the solver.
        if (plan.shape.algorithm == Algorithm::Direct || plan.shape.aggregated > 0)
            && let Ok(mut divided) = Plan::divided(&request, &request.chosen_partition()?, false, &Stop::default())
        {
            (divided.shape.algorithm, divided.shape.reason) = (plan.shape.algorithm, plan.shape.reason);
            plan = divided;
        }
        let doubt = match Suitability::of(&plan, request.model) {
            _ if plan.oracles.is_empty() || plan.master.columns() == 0 => Some("nothing can be split off"),
            Suitability::Doubtful(reason, _) | Suitability::Poor(reason) if request.is_plain() => Some(reason),
            _ => None,
        };
        let Split { shape, separator, .. } = Split::new(plan, &request, solver.as_ref(), &Stop::default())?;
        let labels = shape.labels(request.model);
        let mut obstacles = Vec::from_iter(doubt.map(String::from));
        if let Some((_, largest)) =
            shape.block_columns.iter().zip(1..).max_by_key(|block| block.0.len()).filter(|_| doubt.is_some())
        {
            obstacles.extend(advice::obstacles(request.model, |j| labels[j] == largest));
        }
        Ok(Inspection {
            is_promising: doubt.is_none(),
            obstacles,
            warnings,
            model: request.model,
            labels,
            summary: shape.summary(&separator),
            backend: solver.backend(),
            scenarios: None,
        })
    }
}

impl Inspection<'_> {
    /// The search that a solve would begin with.
    pub fn algorithm(&self) -> Algorithm {
        self.summary.algorithm
    }

    /// Why that search.
    pub fn reason(&self) -> &str {
        &self.summary.reason
    }

    /// Whether Benders is likely to beat a direct solve, by the model's structure.
    pub fn is_promising(&self) -> bool {
        self.is_promising
    }

    /// What stands in its way, each in a sentence.
    pub fn obstacles(&self) -> &[String] {
        &self.obstacles
    }

    /// What is badly scaled, each in a sentence.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The solver that would run.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The number of the master's columns, without the estimates.
    pub fn master_columns(&self) -> usize {
        self.summary.master_columns
    }

    /// The number of blocks.
    pub fn blocks(&self) -> usize {
        self.summary.blocks()
    }

    /// A variable's block, counted from 0. There is none for a variable of the master or of another model. The
    /// second stage of a stochastic model is in every block, and counts as in the first.
    pub fn block_of(&self, var: Var) -> Option<usize> {
        (self.labels[self.model.column_index(var)?] as usize).checked_sub(1)
    }

    /// Writes the split as CPLEX annotations (`.ann`), which [`Benders::partition_file`] reads.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or is named `.dec`.
    pub fn write_partition(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dec")) {
            return Err(
                Error::options("a split is written as CPLEX annotations only; name the file .ann").in_file(path)
            );
        }
        format::write_annotations(path, self.model, &self.labels)
    }
}

impl fmt::Display for Inspection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Sizes::of(self.model).lines().iter().chain(&self.scenarios).try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "{}\n{}", self.summary.split_line(), self.summary.method_line(self.backend))?;
        write!(f, "Outlook   Benders is {}likely to pay", if self.is_promising { "" } else { "not " })?;
        self.obstacles.iter().try_for_each(|obstacle| write!(f, "\nObstacle  {obstacle}"))?;
        self.warnings.iter().try_for_each(|warning| write!(f, "\nWarning   {warning}"))
    }
}
