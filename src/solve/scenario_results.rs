//! From the solution of a first stage, or of a deterministic equivalent, to what the user of a stochastic model gets.

use std::borrow::Cow;
use std::time::Instant;

use super::evaluation::{Evaluation, scenario_costs};
use super::request::Request;
use super::scenario_sweep::Keep;
use super::solution::{Results, Solution, Status};
use super::staged::Staged;
use super::{fixed, information};
use crate::model::stochastic::{Copies, Stages};
use crate::stop::{Halt, Stop, unless_stopped};
use crate::{Result, StochasticModel};

/// Gives the solution its values by the core's columns, and the results that were asked for.
pub(super) fn add(solution: &mut Solution, staged: &Staged<'_>, request: &Request<'_>, started: Instant) -> Result<()> {
    let Some(values) = solution.values.take() else { return Ok(()) };
    let (model, stop) = (staged.user, request.stop(started));
    let grace = stop.with_grace();
    let stages = match staged.model {
        Cow::Borrowed(_) => Cow::Borrowed(&staged.stages),
        Cow::Owned(_) => Cow::Owned(Stages::new(model)),
    };
    let mut results = Results::new(model, &stages, &staged.stages.rows);
    let (options, first_stage) = (&request.options, &values[..stages.columns.first()]);
    let keep = if options.scenarios.values || (options.duals && has_discrete_columns(model)) {
        Keep::Values
    } else if options.scenarios.costs || options.duals || model.aversion.is_some() {
        Keep::Costs
    } else {
        Keep::Nothing
    };

    // Under CVaR, a scenario outside the tail need not have been solved to its best.
    let has_all_stages = values.len() == stages.columns.total() && model.aversion.is_none();
    if keep != Keep::Nothing && has_all_stages {
        results.costs = scenario_costs(model, &stages, &values);
        results.values = (keep == Keep::Values).then(|| values.clone());
    } else if keep != Keep::Nothing && !matches!(request.engine.open()?.wait(&stop), Err(Halt::Stopped)) {
        // They were asked for, so a limit that has ended the search ends only the wait for a licence, not this round.
        let cancel = if stop.cancel.is_cancelled() { Default::default() } else { stop.cancel.clone() };
        let found = Evaluation::new((model, &stages), first_stage, keep, request, &Stop { cancel, deadline: None });
        if let Some(found) = unless_stopped(found)?.filter(|found| found.objective.is_finite()) {
            let estimate = found.estimate(model);
            restate_objective(solution, estimate.objective, model, options.gap);
            (results.costs, results.risk) = (found.costs, estimate.risk);
            results.values = (keep == Keep::Values).then_some(found.values);
        }
    }
    let optimum = solution.objective.filter(|_| options.scenarios.information && solution.status == Status::Optimal);
    if let Some(optimum) = optimum {
        results.information = unless_stopped(information::find((model, &stages), optimum, request, &stop))?;
    }
    if options.duals {
        add_duals(solution, &mut results, staged, request, &grace)?;
    }
    let mut by_core = vec![f64::NAN; stages.columns.origins.len()];
    stages.columns.origins.iter().zip(first_stage).for_each(|(&j, &value)| by_core[j] = value);
    (solution.values, solution.results) = (Some(by_core), Some(Box::new(results)));
    Ok(())
}

fn has_discrete_columns(model: &StochasticModel) -> bool {
    model.core.linear.has_integers() || model.core.semi.contains(&true)
}

/// Makes the objective that of the later stages which the user gets. They were solved again, so it differs in its last
/// digits. One that would open the gap of an optimal solution is not taken.
fn restate_objective(solution: &mut Solution, objective: f64, model: &StochasticModel, gap: f64) {
    let sign = model.core.sense.sign();
    let bound = solution.bound.map(|bound| sign * (sign * bound).min(sign * objective) + 0.0);
    if solution.status != Status::Optimal
        || bound.is_some_and(|bound| (objective - bound).abs() <= gap * objective.abs())
    {
        (solution.objective, solution.bound) = (Some(objective + 0.0), bound);
    }
}

/// Takes the duals from the deterministic equivalent. A row or column of a later stage gets the sum of its copies'.
fn add_duals(
    solution: &mut Solution,
    results: &mut Results,
    staged: &Staged<'_>,
    request: &Request<'_>,
    stop: &Stop,
) -> Result<()> {
    let (stages, core) = (&staged.stages, &staged.user.core.linear);
    if results.values.is_none() && has_discrete_columns(staged.user) {
        return Ok(());
    }
    // Only the integer columns are read. The user's come in the same order with CVaR's among them.
    let mut known = results.values.iter().flatten().copied();
    let value = |(_, _, j): (usize, usize, usize)| if j < core.columns() { known.next().unwrap_or(0.0) } else { 0.0 };
    let point: Vec<f64> = stages.columns.all().map(value).collect();
    let solver = request.engine.open()?;
    let Some(fixed) = fixed::solve(staged.equivalent()?, &point, solver.as_ref(), stop)? else { return Ok(()) };
    let by_core = |copies: &Copies, whole: &[f64], count: usize| {
        let mut sums = vec![0.0; copies.origins.len()];
        copies.all().zip(whole).for_each(|((_, _, origin), value)| sums[origin] += value);
        sums.truncate(count);
        sums
    };
    let reduced_costs = by_core(&stages.columns, &fixed.prices.reduced_costs, core.columns());
    solution.prices = Some((by_core(&stages.rows, &fixed.prices.duals, core.rows.len()), reduced_costs));
    results.duals = Some(fixed.prices.duals);
    Ok(())
}
