//! What the solution of a stochastic model holds beyond its first stage.

use std::path::Path;

use super::{Confidence, Risk, Solution};
use crate::model::stochastic::{Copies, Scenarios, Stages};
use crate::{Error, Result, Row, StochasticModel, Var, format};

/// What it is worth to model the uncertainty, and what it would be worth to be rid of it (Birge and Louveaux 2011).
///
/// The objectives are in the model's own sense. The two values are never negative.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Information {
    /// EV: the optimum with every random number at its mean, if that model has one.
    pub mean_objective: Option<f64>,
    /// EEV: the expected objective of that model's first stage. It is infinite if a scenario cannot complete it.
    pub mean_policy: Option<f64>,
    /// WS: the expected optimum if the scenario were known before the first stage. It may be infinite.
    pub wait_and_see: f64,
    /// VSS, the value of the stochastic solution: by how much it beats EEV.
    pub stochastic_solution: Option<f64>,
    /// EVPI, the expected value of perfect information: by how much WS beats the stochastic solution.
    pub perfect_information: f64,
}

#[derive(Clone, Debug)]
pub(in crate::solve) struct Results {
    scenarios: Scenarios,
    columns: Copies,
    /// Those of the equivalent that gave the duals, which has more under CVaR.
    rows: Copies,
    /// For each scenario, or for none.
    pub costs: Vec<f64>,
    /// These two are the deterministic equivalent's.
    pub values: Option<Vec<f64>>,
    pub duals: Option<Vec<f64>>,
    pub information: Option<Information>,
    pub risk: Option<Risk>,
    pub confidence: Option<Confidence>,
}

impl Results {
    pub fn new(model: &StochasticModel, stages: &Stages, rows: &Copies) -> Self {
        let (costs, values, duals, information, risk, confidence) = Default::default();
        let (scenarios, columns, rows) = (model.scenarios.clone(), stages.columns.clone(), rows.clone());
        Self { scenarios, columns, rows, costs, values, duals, information, risk, confidence }
    }
}

/// One scenario's part in a [`Solution`].
#[derive(Clone, Copy)]
pub struct ScenarioResult<'a> {
    solution: &'a Solution,
    results: &'a Results,
    index: usize,
}

impl ScenarioResult<'_> {
    /// The names of its outcomes, joined by `/`, in the order of their distributions.
    pub fn name(&self) -> String {
        self.results.scenarios.name(self.index)
    }

    /// The product of its outcomes' probabilities. In a sample it is one over the number of scenarios.
    pub fn probability(&self) -> f64 {
        self.results.scenarios.probability(self.index)
    }

    /// The objective of its later stages, not weighted. With a probability of 0, they are feasible but not the
    /// best.
    pub fn cost(&self) -> f64 {
        self.results.costs[self.index]
    }

    /// A variable's value. For a later stage it must be asked for with
    /// [`Benders::scenario_values`](crate::Benders::scenario_values).
    pub fn value(&self, var: Var) -> Option<f64> {
        let Results { columns, values, .. } = self.results;
        match columns.places.get(var.index()).filter(|&&place| place >= columns.first()) {
            Some(&place) if var.model == self.solution.model => {
                Some(values.as_ref()?[columns.index(self.index, place)])
            }
            _ => self.solution.value(var),
        }
    }

    /// The expected objective's slope in a row's right-hand side in this scenario alone, so it includes the
    /// scenario's probability. Scenarios that share a node of the tree share its duals. It must be asked for with
    /// [`Benders::duals`](crate::Benders::duals).
    pub fn dual(&self, row: Row) -> Option<f64> {
        let Results { rows, duals, .. } = self.results;
        let place = *rows.places.get(row.index()).filter(|_| self.solution.dual(row).is_some())?;
        Some(duals.as_ref()?[rows.index(self.index, place)])
    }
}

impl std::fmt::Debug for ScenarioResult<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ScenarioResult").field("name", &self.name()).field("cost", &self.cost()).finish_non_exhaustive()
    }
}

impl Solution {
    /// Each scenario's result, in the order in which [`StochasticModel::to_whole_model`] numbers them. There are none
    /// unless [`Benders::scenario_costs`](crate::Benders::scenario_costs),
    /// [`Benders::scenario_values`](crate::Benders::scenario_values) or [`Benders::duals`](crate::Benders::duals) asked
    /// for them.
    pub fn scenarios(&self) -> impl Iterator<Item = ScenarioResult<'_>> {
        let all = move |results| {
            (0..Results::len(results)).map(move |index| ScenarioResult { solution: self, results, index })
        };
        self.results.as_deref().into_iter().flat_map(all)
    }

    /// The value of the stochastic solution and of perfect information, if
    /// [`Benders::information`](crate::Benders::information) asked for them and they were found within the limits.
    pub fn information(&self) -> Option<&Information> {
        self.results.as_ref()?.information.as_ref()
    }

    /// The two parts of an objective [with CVaR](StochasticModel::with_cvar), if there is a solution and both are finite.
    pub fn risk(&self) -> Option<&Risk> {
        self.results.as_ref()?.risk.as_ref()
    }

    /// An interval for the true optimum, if [`Benders::replications`](crate::Benders::replications) asked for it and the
    /// status is [`Optimal`](crate::Status::Optimal).
    pub fn confidence(&self) -> Option<&Confidence> {
        self.results.as_ref()?.confidence.as_ref()
    }

    /// Writes a line for each scenario, with its name and its [`cost`](ScenarioResult::cost).
    ///
    /// # Errors
    ///
    /// If the costs were not asked for, if `model` is not the one solved, or if the file cannot be written.
    pub fn write_scenario_costs(&self, model: &StochasticModel, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.scenarios().next().ok_or_else(|| Error::options("there are no scenario costs to write").in_file(path))?;
        let entries = self.scenarios().map(|scenario| (scenario.name(), scenario.cost()));
        format::write_values(path, &self.comments(&model.core)?, entries)
    }

    /// Writes a `name value` line for each variable of [`StochasticModel::to_whole_model`].
    ///
    /// # Errors
    ///
    /// If the values were not asked for, if `model` is not the one solved, or if the file cannot be written.
    pub fn write_scenario_values(&self, model: &StochasticModel, path: impl AsRef<Path>) -> Result<()> {
        let (path, comments, names) = (path.as_ref(), self.comments(&model.core)?, &model.core.column_names);
        let found = self.results.as_ref().and_then(|results| Some((&results.columns, results.values.as_ref()?)));
        let (columns, values) =
            found.ok_or_else(|| Error::options("there are no scenario values to write").in_file(path))?;
        let all = columns.all().map(|(stage, node, j)| Copies::name(names.get(j), stage, node));
        format::write_values(path, &comments, all.zip(values.iter().copied()))
    }
}

impl Results {
    fn len(&self) -> usize {
        self.costs.len()
    }
}
