//! The value of the stochastic solution and of perfect information.

use super::evaluation::Evaluation;
use super::mean_value;
use super::request::Request;
use super::scenario_sweep::{Keep, sweep};
use super::solution::Information;
use crate::StochasticModel;
use crate::model::stochastic::Stages;
use crate::stop::{Flow, Stop};

pub(super) fn find(
    (model, stages): (&StochasticModel, &Stages),
    optimum: f64,
    request: &Request<'_>,
    stop: &Stop,
) -> Flow<Information> {
    let (seer, sign) = (mean_value::wait_and_see_model(model), model.core.sense.sign());
    let seen = sweep((&seer, &Stages::new(&seer)), &[], Keep::Nothing, request, stop)?;
    let wait_and_see = model.core.offset + seen.objective;
    let mean = mean_value::solve(model, model.scenarios.means(), request, stop)?;
    let evaluate = |mean: &(f64, Vec<f64>)| Evaluation::new((model, stages), &mean.1, Keep::Nothing, request, stop);
    let mean_policy = mean.as_ref().map(evaluate).transpose()?.map(|evaluation| evaluation.objective);
    Ok(Information {
        mean_objective: mean.map(|mean| mean.0),
        mean_policy,
        wait_and_see,
        stochastic_solution: mean_policy.map(|objective| (sign * (objective - optimum)).max(0.0)),
        perfect_information: (sign * (optimum - wait_and_see)).max(0.0),
    })
}
