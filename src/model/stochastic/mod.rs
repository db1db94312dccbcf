//! Two-stage stochastic programs: one core model, and independent distributions of changes to it.

mod outcome;
mod scenarios;
mod stages;

use std::sync::Arc;

use hashbrown::HashMap;

pub use outcome::Outcome;
pub(crate) use scenarios::{Distribution, Entry, Scenarios};
pub(crate) use stages::{Instance, Stages};

use super::{INFINITE_BOUND, Model, Var};
use crate::digest::Digest;
use crate::{Error, Result};

/// Probabilities whose sum is further than this from 1 get a warning.
const SUM_TOLERANCE: f64 = 1e-9;

/// A two-stage stochastic program, built in code or read from SMPS files.
///
/// The first stage is decided, a scenario happens, and the second stage answers it. The objective is the first stage's
/// plus each scenario's times its probability. A scenario is the core model with one [`Outcome`] of each distribution.
///
/// Building never fails. A mistake is reported when the model is solved.
///
/// ```
/// use benders::{Benders, Model, Outcome, StochasticModel};
///
/// let mut core = Model::new();
/// let bought = core.add_continuous("bought", 0.0..);
/// let sold = core.add_continuous("sold", 0.0..);
/// core.add_row("stock", sold.leq(bought));
/// let demand = core.add_row("demand", sold.leq(0.0));
/// core.maximize(3.0 * sold - bought);
///
/// let mut model = StochasticModel::new(core, [bought]);
/// model.add_distribution("weather", [Outcome::new(0.5).rhs(demand, 10.0), Outcome::new(0.5).rhs(demand, 20.0)]);
/// let solution = Benders::new(&model).solve()?;
/// assert!((solution.value(bought).unwrap() - 20.0).abs() < 1e-4);
/// # Ok::<(), benders::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StochasticModel {
    pub(crate) core: Model,
    /// Whether each column is of the first stage.
    pub(crate) is_first: Vec<bool>,
    /// The numbers that are random. A scenario gives a value for each.
    pub(crate) entries: Vec<Entry>,
    pub(crate) scenarios: Scenarios,
    /// Each entry's place in `entries`, and the name of its distribution by its place in `names`.
    places: HashMap<Entry, (usize, usize)>,
    names: Vec<String>,
    mistake: Option<Error>,
}

impl StochasticModel {
    /// The most scenarios that a model may have when it is solved. One with more can be [`sample`](Self::sample)d.
    const SCENARIO_LIMIT: usize = 10_000_000;

    /// A model with one scenario, `core` itself. The variables that are not in `first_stage` are of the second.
    pub fn new(core: Model, first_stage: impl IntoIterator<Item = Var>) -> Self {
        let (mut is_first, mut mistake) = (vec![false; core.linear.columns()], None);
        for var in first_stage {
            match core.column_index(var) {
                Some(j) => is_first[j] = true,
                None => mistake = Some(Error::model("the first stage holds a variable of another model")),
            }
        }
        let (entries, scenarios, places, names) = Default::default();
        Self { core, is_first, entries, scenarios, places, names, mistake }
    }

    /// Adds a distribution that is independent of all others, so that the scenarios multiply by its outcomes. A plain
    /// list of scenarios is one distribution.
    ///
    /// No number may be random in two distributions. Probabilities are taken as written; if they do not sum to 1, a
    /// warning is logged.
    pub fn add_distribution(&mut self, name: impl AsRef<str>, outcomes: impl IntoIterator<Item = Outcome>) {
        let name = name.as_ref();
        let (owner, mut distribution) = self.open_distribution(name);
        let added = outcomes.into_iter().try_for_each(|outcome| {
            let changes = outcome.changes(&self.core)?;
            let changes = changes.into_iter().map(|(entry, value)| Ok((self.place(entry, value, owner)?, value)));
            distribution.push(outcome.name(), outcome.probability(), changes.collect::<Result<_>>()?)
        });
        match added.and_then(|()| self.close_distribution(owner, distribution)) {
            Ok(doubt) => doubt.into_iter().for_each(|doubt| log::warn!("{doubt}")),
            Err(error) => drop(self.mistake.get_or_insert(Error::model(format!("the distribution {name:?}: {error}")))),
        }
    }

    /// This model with `count` equally likely scenarios, drawn with replacement. The same seed draws the same ones in
    /// every version and on every machine. Its optimum is an estimate of this model's, and no bound on it.
    #[must_use]
    pub fn sample(&self, count: usize, seed: u64) -> Self {
        let mut sample = self.clone();
        sample.scenarios.sample = Some((count, seed));
        sample
    }

    /// The model that the scenarios change. Its handles serve for the solution.
    pub fn core(&self) -> &Model {
        &self.core
    }

    /// The variables of the first stage, in the core's order.
    pub fn first_stage(&self) -> impl Iterator<Item = Var> + '_ {
        self.core.vars().filter(|var| self.is_first[var.index()])
    }

    /// The number of scenarios, or `None` if it is past the limit of a solve, ten million.
    pub fn scenario_count(&self) -> Option<usize> {
        Some(self.scenarios.count()).filter(|&count| count <= Self::SCENARIO_LIMIT as f64).map(|count| count as usize)
    }

    /// The deterministic equivalent: the first stage, then a copy of the second for each scenario, with `@1`, `@2` and
    /// so on after its names.
    ///
    /// # Errors
    ///
    /// If the model is invalid, or if the result would have more than 200 million columns, rows and nonzeros together.
    pub fn to_whole_model(&self) -> Result<Model> {
        self.validate()?;
        Stages::new(self).whole(self)
    }

    /// Returns the number that [`place`](Self::place) knows the distribution by.
    pub(crate) fn open_distribution(&mut self, name: &str) -> (usize, Distribution) {
        self.names.push(name.into());
        (self.names.len() - 1, Distribution::new(self.names.len() - 1))
    }

    /// Returns a doubt to warn of, if there is one.
    pub(crate) fn close_distribution(&mut self, owner: usize, mut closed: Distribution) -> Result<Option<String>> {
        let (name, sum) = (&self.names[owner], closed.total());
        if sum == 0.0 {
            return Err(Error::model(format!("no outcome of {name:?} has a probability above 0")));
        }
        // Neighbouring scenarios should share a matrix and costs, so that they can share an LP and its bases.
        let pace = |&place: &u32| match self.entries[place as usize] {
            Entry::Coefficient(_, j) if !self.is_first[j] => 0,
            Entry::Cost(_) => 1,
            _ => 2,
        };
        closed.pace = closed.changes.indices.iter().map(pace).min().unwrap_or(2);
        let distributions = &mut self.scenarios.distributions;
        distributions.insert(distributions.partition_point(|other| other.pace <= closed.pace), Arc::new(closed));
        let tidy = (sum * 1e10).round() / 1e10;
        Ok(((sum - 1.0).abs() > SUM_TOLERANCE)
            .then(|| format!("the probabilities of {name:?} sum to {tidy}, not 1; they are taken as written")))
    }

    /// The place of an entry to which the distribution `owner` gives `value`.
    pub(crate) fn place(&mut self, entry: Entry, value: f64, owner: usize) -> Result<usize> {
        let fail = |fault: &str| Err(Error::model(format!("{} {fault}", entry.describe(&self.core))));
        let is_usable = match entry {
            Entry::RowLower(_) | Entry::Lower(_) => value < INFINITE_BOUND,
            Entry::RowUpper(_) | Entry::Upper(_) => value > -INFINITE_BOUND,
            Entry::Cost(_) | Entry::Coefficient(..) => value.abs() < INFINITE_BOUND,
        };
        if !is_usable {
            return fail(&format!("cannot be {value:e}"));
        }
        if matches!(entry, Entry::Lower(j) | Entry::Upper(j) | Entry::Cost(j) if self.is_first[j]) {
            return fail("cannot be random: the column is of the first stage");
        }
        let (place, first_owner) = *self.places.entry(entry).or_insert((self.entries.len(), owner));
        if first_owner != owner {
            return fail(&format!("is already random in {:?}", self.names[first_owner]));
        }
        if place == self.entries.len() {
            self.entries.push(entry);
            Arc::make_mut(&mut self.scenarios.base).push(entry.value_in(&self.core.linear));
        }
        Ok(place)
    }

    /// Returns the number of scenarios.
    pub(crate) fn validate(&self) -> Result<usize> {
        self.core.validate()?;
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        let core = &self.core;
        if !(core.curved_objective.is_empty() && core.curved_rows.is_empty() && core.indicators.is_empty()) {
            return Err(Error::unsupported("a stochastic model takes neither nonlinear terms nor indicator rows"));
        }
        let (count, limit) = (self.scenarios.count(), Self::SCENARIO_LIMIT);
        match (self.scenario_count(), self.scenarios.sample) {
            (Some(0) | None, Some((count, _))) => {
                Err(Error::options(format!("a sample must have from 1 to {limit} scenarios, not {count}")))
            }
            (Some(count), _) => Ok(count),
            (None, None) => {
                let count = match count {
                    ..1e15 => count.to_string(),
                    f64::INFINITY => "over 1e308".into(),
                    _ => format!("{count:.2e}"),
                };
                Err(Error::unsupported(format!(
                    "the model has {count} scenarios, and the limit is {limit}; solve a sample of them with \
                     --sample N --seed S, or StochasticModel::sample"
                )))
            }
        }
    }

    /// A hash of all that the optimum depends on, beyond the core.
    pub(crate) fn digest(&self) -> Digest {
        let stages = Digest::default().words(self.is_first.iter().map(|&first| first.into()));
        self.scenarios.digest(stages.words(self.entries.iter().flat_map(|entry| entry.code())))
    }
}
