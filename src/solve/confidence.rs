//! A confidence interval for the true optimum of a sampled model (Mak, Morton and Wood 1999).
//!
//! For a minimum, the optimum of a sample is too low on average. So the mean optimum of independent samples estimates a
//! lower bound. Any one plan costs at least the optimum, so its mean cost on a fresh sample estimates an upper bound.

use std::time::Instant;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::evaluation::{Evaluation, standard_error};
use super::input::Input;
use super::job;
use super::request::Request;
use super::scenario_sweep::Keep;
use super::solution::{Confidence, Solution, Status};
use crate::digest::Digest;
use crate::model::stochastic::Stages;
use crate::stop::unless_stopped;
use crate::{Engine, Result, StochasticModel};

/// Each end is wrong with this probability, so the interval holds with 95%.
const MISS: f64 = 0.025;
/// The fresh sample has as many scenarios as all replications together, but within this range.
const FRESH_SCENARIOS: (usize, usize) = (1000, 1_000_000);

/// The seed of one of the further samples that go with a user's seed. The number 0 is the fresh sample's.
fn further_seed(seed: u64, number: usize) -> u64 {
    Digest::default().text("replication").word(seed).word(number as u64).0
}

/// How far the mean of `count` draws may be off to one side.
fn margin(standard_error: Option<f64>, count: usize) -> f64 {
    let quantile = StudentsT::new(0.0, 1.0, count as f64 - 1.0).map(|law| law.inverse_cdf(1.0 - MISS));
    standard_error.zip(quantile.ok()).map_or(f64::INFINITY, |(error, quantile)| error * quantile)
}

/// Solves the other replications, if any are asked for. The solution is that of the first.
pub(super) fn add(
    solution: &mut Solution,
    model: &StochasticModel,
    request: &Request<'_>,
    started: Instant,
) -> Result<()> {
    let Some((replications, (count, seed))) = request.options.scenarios.replications.zip(model.sampled) else {
        return Ok(());
    };
    let (Status::Optimal, Some(first_bound)) = (solution.status, solution.bound) else { return Ok(()) };
    let plan: Vec<_> = model.first_stage().filter_map(|var| Some((var, solution.value(var)?))).collect();
    let (sign, stop) = (model.core.sense.sign(), request.stop(started));

    let mut bounds = vec![first_bound];
    for number in 1..replications {
        let sample = model.sample(count, further_seed(seed, number));
        let mut inner = request.inner(&sample.core, Some(&sample));
        // CVaR adds a column, so that the plan would be no full start.
        inner.start = if model.aversion.is_none() { plan.clone() } else { Vec::new() };
        let staged = inner.staged()?;
        let solved = job::run(Input::new(inner, staged.as_ref()), None, Engine::open, started)?;
        match (solved.status, solved.bound) {
            (Status::Optimal | Status::NumericalTrouble, Some(bound)) => bounds.push(bound),
            (Status::Unbounded | Status::NumericalTrouble, _) => bounds.push(-sign * f64::INFINITY),
            (Status::Infeasible, _) => {
                log::warn!("replication {} has no solution, so the model has none", number + 1);
                solution.become_infeasible();
                return Ok(());
            }
            (status, _) => {
                log::warn!("there is no confidence interval: only {number} of {replications} replications were solved");
                solution.status = status;
                return Ok(());
            }
        }
        log::info!("Sample    {} of {replications}: {}", number + 1, bounds[number]);
    }
    let mean = bounds.iter().sum::<f64>() / replications as f64;
    let spread = mean.is_finite().then(|| standard_error(bounds.iter().copied())).flatten();
    let best_case = mean - sign * margin(spread, replications);

    let fresh_count = count.saturating_mul(replications).clamp(FRESH_SCENARIOS.0, FRESH_SCENARIOS.1);
    let (fresh, values) = (model.sample(fresh_count, further_seed(seed, 0)), Vec::from_iter(plan.iter().map(|x| x.1)));
    let evaluation = Evaluation::new((&fresh, &Stages::new(&fresh)), &values, Keep::Costs, request, &stop);
    let Some(estimate) = unless_stopped(evaluation)?.map(|evaluation| evaluation.estimate(&fresh)) else {
        log::warn!("there is no confidence interval: the plan was still being evaluated on a fresh sample");
        solution.status = if stop.cancel.is_cancelled() { Status::Interrupted } else { Status::TimeLimit };
        return Ok(());
    };
    log::info!("Plan      {} on a fresh sample of {fresh_count} scenarios", estimate.objective);
    if estimate.objective == sign * f64::INFINITY {
        log::warn!("the plan fails in a scenario of a fresh sample, so the interval has only one end");
    }
    let worst_case = match estimate.objective {
        objective if objective.is_finite() => objective + sign * margin(estimate.standard_error, fresh_count),
        objective => objective,
    };
    // By chance the two estimates can cross.
    let confidence = Confidence { lower: best_case.min(worst_case), upper: best_case.max(worst_case) };
    solution.results.iter_mut().for_each(|results| results.confidence = Some(confidence.clone()));
    Ok(())
}
