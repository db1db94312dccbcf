//! Evaluating the first stage that a user gives.

use std::time::Instant;

use super::evaluation::Evaluation;
use super::request::Request;
use super::scenario_sweep::Keep;
use super::solution::Estimate;
use super::state::Checked;
use crate::model::stochastic::Stages;
use crate::stop::unless_stopped;
use crate::{Error, Result, report};

/// Evaluates the request's start. Returns `None` if a limit comes first.
pub(crate) fn estimate(request: &Request<'_>) -> Result<Option<Estimate>> {
    let stop = request.stop(Instant::now());
    request.validate()?;
    let model = request.stochastic.ok_or_else(|| Error::options("only a stochastic model has a plan to evaluate"))?;
    let scenarios = model.validate()?;
    if request.has_other_ranks() || request.resume.is_some() || request.checkpoint_file.is_some() {
        return Err(Error::options("an evaluation is one round on one MPI rank, and takes no checkpoint"));
    }
    log::info!("{}", report::scenario_line(model, scenarios));

    let (stages, given) = (Stages::new(model), request.start()?.unwrap_or_default());
    let value = |&j: &usize| {
        let missing = |_| Error::options(format!("the plan has no value for {:?}", model.core.column_names.get(j)));
        given.binary_search_by_key(&j, |entry| entry.0).map(|place| given[place].1).map_err(missing)
    };
    let plan = stages.columns.origins[..stages.columns.first()].iter().map(value).collect::<Result<_>>()?;
    let mut plan =
        Checked::new(&stages.first, plan).map_err(|fault| Error::options(format!("the plan violates {fault}")))?.values;
    plan.iter_mut().zip(&stages.first.linear.integer).filter(|entry| *entry.1).for_each(|(x, _)| *x = x.round());

    let keep = if model.stages == 2 { Keep::Costs } else { Keep::Nothing };
    let evaluation = unless_stopped(Evaluation::new((model, &stages), &plan, keep, request, &stop))?;
    Ok(evaluation.map(|evaluation| evaluation.estimate(model)))
}
