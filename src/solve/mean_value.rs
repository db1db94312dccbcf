//! The model with every random number at its mean.

use std::sync::Arc;

use super::input::Input;
use super::request::Request;
use super::scenario_sweep::{Keep, sweep};
use crate::StochasticModel;
use crate::model::stochastic::Stages;
use crate::stop::{Flow, Stop};

/// The model in which everything is decided once the scenario is known.
pub(super) fn wait_and_see_model(model: &StochasticModel) -> StochasticModel {
    let (mut seer, total) = (model.clone(), model.scenarios.total_probability());
    for (stage, cost) in seer.column_stages.iter_mut().zip(&mut seer.core.linear.cost) {
        // The first stage's costs count once, whatever the probabilities sum to.
        *cost /= if std::mem::replace(stage, 1) == 0 { total } else { 1.0 };
    }
    (seer.stages, seer.declared_row_stages) = (2, Vec::new());
    seer
}

/// The optimum with the random numbers at these values, and its first stage, if there is one.
pub(super) fn solve(
    model: &StochasticModel,
    means: Vec<f64>,
    request: &Request<'_>,
    stop: &Stop,
) -> Flow<Option<(f64, Vec<f64>)>> {
    let mut mean = wait_and_see_model(model);
    mean.scenarios = Default::default();
    mean.scenarios.base = Arc::new(means);
    let solved = sweep((&mean, &Stages::new(&mean)), &[], Keep::Values, request, stop)?;
    Ok(solved.objective.is_finite().then(|| {
        let objective = model.core.offset + model.scenarios.total_probability() * solved.objective;
        (objective, model.first_stage().map(|var| solved.values[var.index()]).collect())
    }))
}

/// The best first stage for the mean scenario, which is seldom far from the best for all. It starts the trust region of
/// a linear program.
pub(super) fn start(input: &Input<'_>, stop: &Stop) -> Option<Vec<(usize, f64)>> {
    let (request, model) = (&input.request, input.model_to_start()?);
    // It is only a start, so its failure is none of the solve.
    let (_, first_stage) = solve(model, model.scenarios.population().means(), request, stop).ok()??;
    (!first_stage.is_empty()).then(|| first_stage.into_iter().enumerate().collect())
}
