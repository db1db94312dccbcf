//! What a given first stage costs, with the best answer to it in every scenario.

use std::time::Instant;

use super::input::Input;
use super::job;
use super::request::Request;
use super::scenario_sweep::{Keep, Swept, sweep};
use super::solution::{Estimate, Risk, Status};
use super::staged::reason_to_merge;
use crate::model::stochastic::{Aversion, Stages};
use crate::options::Options;
use crate::stop::{Flow, Halt, Stop};
use crate::{Engine, Error, StochasticModel};

/// Any CVaR plays no part in it.
#[derive(Default)]
pub(super) struct Evaluation {
    /// That of the first stage, with the objective's constant.
    own_cost: f64,
    /// The expected one, of all stages. It is infinite if a scenario is infeasible or unbounded.
    pub objective: f64,
    /// That of each scenario's later stages, if they are kept.
    pub costs: Vec<f64>,
    /// Those of the deterministic equivalent, if they are kept.
    pub values: Vec<f64>,
}

/// The objective of each scenario's later stages, at a point of the deterministic equivalent.
pub(super) fn scenario_costs(model: &StochasticModel, stages: &Stages, values: &[f64]) -> Vec<f64> {
    let (mut instance, mut random) = (stages.later.clone(), vec![0.0; model.entries.len()]);
    let cost = |scenario: usize| {
        model.scenarios.fill(scenario, &mut random);
        instance.load(&random);
        let places = 0..stages.columns.origins.len();
        instance.check(&Vec::from_iter(places.map(|place| values[stages.columns.index(scenario, place)]))).0
    };
    (0..model.scenarios.count() as usize).map(cost).collect()
}

/// Solves the deterministic equivalent with its first stage fixed.
fn by_equivalent(
    (model, stages): (&StochasticModel, &Stages),
    first_stage: &[f64],
    request: &Request<'_>,
    stop: &Stop,
) -> Flow<Swept> {
    let mut whole = stages.whole(model)?;
    let linear = &mut whole.linear;
    for (j, &value) in first_stage.iter().enumerate() {
        (linear.lower[j], linear.upper[j], whole.semi[j]) = (value, value, false);
    }
    linear.rows.lower[..stages.rows.first()].fill(f64::NEG_INFINITY);
    linear.rows.upper[..stages.rows.first()].fill(f64::INFINITY);
    let (now, mut inner) = (Instant::now(), request.inner(&whole, None));
    let time_limit = stop.deadline.map(|deadline| deadline.saturating_duration_since(now));
    inner.options =
        Options { time_limit, gap: inner.options.gap, threads: inner.options.threads, ..Options::default() };
    inner.cancel = stop.cancel.clone();
    let solution = job::run(Input::new(inner, None), None, Engine::open, now)?;
    let worst = model.core.sense.sign() * f64::INFINITY;
    let (objective, values) = match (solution.status, solution.objective.zip(solution.values)) {
        (Status::Optimal, Some((objective, values))) => {
            (objective - stages.first.objective_at(first_stage), values[first_stage.len()..].to_vec())
        }
        (Status::Infeasible, _) => (worst, Vec::new()),
        (Status::Unbounded, _) => (-worst, Vec::new()),
        (Status::TimeLimit | Status::Interrupted, _) => return Err(Halt::Stopped),
        _ => return Err(Error::solver("the later stages have no proven optimum; they may be badly scaled").into()),
    };
    Ok(Swept { objective, costs: Vec::new(), values })
}

impl Evaluation {
    /// The first stage's own rows are not checked.
    pub fn new(
        (model, stages): (&StochasticModel, &Stages),
        first_stage: &[f64],
        keep: Keep,
        request: &Request<'_>,
        stop: &Stop,
    ) -> Flow<Self> {
        let can_sweep =
            reason_to_merge(model, stages, &Options::default()).is_none() && !model.core.semi.contains(&true);
        let Swept { objective, mut costs, values } = match can_sweep {
            true => sweep((model, stages), first_stage, keep, request, stop)?,
            false => by_equivalent((model, stages), first_stage, request, stop)?,
        };
        let own_cost = stages.first.objective_at(first_stage);
        if objective.is_infinite() {
            return Ok(Self { own_cost, objective, ..Self::default() });
        }
        let values = [first_stage, &values].concat();
        if keep >= Keep::Costs && costs.is_empty() {
            costs = scenario_costs(model, stages, &values);
        }
        Ok(Self { own_cost, objective: own_cost + objective, costs, values })
    }

    /// The least cost that the scenarios exceed with a probability of at most `1 - level`.
    fn value_at_risk(&self, model: &StochasticModel, level: f64) -> f64 {
        let (sign, scenarios) = (model.core.sense.sign(), &model.scenarios);
        let mut order: Vec<usize> = (0..self.costs.len()).filter(|&k| scenarios.probability(k) > 0.0).collect();
        order.sort_by(|&a, &b| (sign * self.costs[b]).total_cmp(&(sign * self.costs[a])));
        let mut share_left = (1.0 - level) * scenarios.total_probability();
        let is_beyond = |&&k: &&usize| {
            share_left -= scenarios.probability(k);
            share_left < 0.0
        };
        order.iter().find(is_beyond).or(order.last()).map_or(0.0, |&k| self.costs[k])
    }

    /// The model's objective. With CVaR, or for the standard error of a sample, the costs must have been kept.
    pub fn estimate(&self, model: &StochasticModel) -> Estimate {
        if self.objective.is_infinite() {
            return Estimate { objective: self.objective, standard_error: None, risk: None };
        }
        let Aversion { level, weight } = model.aversion.unwrap_or(Aversion { level: 0.0, weight: 0.0 });
        let (sign, threshold) = (model.core.sense.sign(), model.aversion.map(|_| self.value_at_risk(model, level)));
        // The mean of this over the scenarios is the CVaR.
        let tail = |cost: f64| threshold.map_or(cost, |at| at + sign * (sign * (cost - at)).max(0.0) / (1.0 - level));
        let risk = threshold.map(|threshold| {
            let weighted = self.costs.iter().enumerate().map(|(k, &cost)| model.scenarios.probability(k) * tail(cost));
            let cvar = self.own_cost + weighted.sum::<f64>();
            Risk { expected: self.objective, cvar, value_at_risk: self.own_cost + threshold }
        });
        let draws = self.costs.iter().map(|&cost| (1.0 - weight) * cost + weight * tail(cost));
        let standard_error = model.scenarios.sample.and(standard_error(draws));
        Estimate {
            objective: risk.as_ref().map_or(self.objective, |risk| (1.0 - weight) * risk.expected + weight * risk.cvar),
            standard_error: standard_error.map(|error| error * model.scenarios.total_probability()),
            risk,
        }
    }
}

/// That of the mean of independent draws. It takes at least two.
pub(super) fn standard_error(draws: impl ExactSizeIterator<Item = f64> + Clone) -> Option<f64> {
    let count = Some(draws.len()).filter(|&count| count > 1)? as f64;
    let mean = draws.clone().sum::<f64>() / count;
    Some((draws.map(|draw| (draw - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt())
}
