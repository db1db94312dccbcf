//! The passes over the scenarios before and after the search: their results, and the value of information.

use std::sync::Arc;

use super::fixed;
use super::input::Input;
use super::request::Request;
use super::solution::{Information, Results, Solution, Status};
use super::two_stage::{self, TwoStage};
use crate::error::catch_panic;
use crate::model::stochastic::Stages;
use crate::options::Options;
use crate::oracle::{Group, Oracle, Recourse, Value, Workspace};
use crate::stop::{Flow, Halt, Stop};
use crate::tolerance::CHECK;
use crate::{Error, Result, StochasticModel};

/// What is kept of each scenario.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Keep {
    Nothing,
    Costs,
    Values,
}

#[derive(Default)]
struct RecourseEvaluation {
    /// The scenarios' objectives times their probabilities. It is infinite if one is infeasible or unbounded.
    objective: f64,
    costs: Vec<f64>,
    values: Vec<f64>,
}

/// Solves the second stage of every scenario, with the first at these values. Returns `None` if `stop` ends it.
fn evaluate_recourse(
    model: &StochasticModel,
    first_stage: &[f64],
    keep: Keep,
    request: &Request<'_>,
    stop: &Stop,
) -> Result<Option<RecourseEvaluation>> {
    let second_stage = two_stage::scaled(model, &Stages::new(model))?.1;
    let point: Vec<f64> = first_stage.iter().zip(&second_stage.column_scale).map(|(x, scale)| x / scale).collect();
    // There is no master here, and so nothing to tighten for.
    let options = Options { tightening: false, ..Options::default() };
    let recourse = Arc::new(Recourse::new(second_stage, &model.scenarios, &options));
    let worst = model.core.sense.sign() * f64::INFINITY;
    let work = |range, solver| -> Flow<RecourseEvaluation> {
        let mut workspace = Workspace::new(solver, stop.clone());
        let (mut group, mut part) =
            (Group::new(recourse.clone(), &model.scenarios, range), RecourseEvaluation::default());
        let mut visit = |cost, values: &[f64]| {
            part.costs.extend((keep >= Keep::Costs).then_some(cost));
            part.values.extend(if keep == Keep::Values { values } else { &[] });
        };
        part.objective = match (
            group.evaluate_recourse(&point, &mut visit, &mut workspace)?,
            &group.complete(&point, &mut workspace)?[..],
        ) {
            (Value::Infeasible, _) => worst,
            (Value::Unbounded, _) => -worst,
            (_, &[objective, violation]) if violation <= CHECK => objective,
            _ => {
                return Err(
                    Error::solver("a scenario's solution fails its check; the model may be badly scaled").into()
                );
            }
        };
        Ok(part)
    };
    let solver = request.engine.open()?;
    let scenarios = model.scenarios.count() as usize;
    let spares = solver.spares(request.options.threads.min(scenarios).max(1) - 1, stop)?;
    let mut ranges = two_stage::ranges(scenarios, 1 + spares.len()).into_iter();
    let parts = std::thread::scope(|scope| {
        let (first, mut threads) = (ranges.next(), Vec::new());
        for (range, solver) in ranges.zip(spares) {
            let builder = std::thread::Builder::new().stack_size(8 << 20);
            let spawned = builder.spawn_scoped(scope, || catch_panic("a scenario's solve", || work(range, solver))?);
            threads.push(spawned.map_err(|error| Error::options(format!("cannot start a thread: {error}")))?);
        }
        let own = first.map(|range| catch_panic("a scenario's solve", || work(range, solver))?);
        let others = threads.into_iter().map(|thread| thread.join().unwrap_or(Err(Halt::Stopped)));
        own.into_iter().chain(others).collect::<Flow<Vec<_>>>()
    });
    let add = |mut all: RecourseEvaluation, part: RecourseEvaluation| {
        let is_infeasible = all.objective == worst || part.objective == worst;
        all.objective = if is_infeasible { worst } else { all.objective + part.objective };
        all.costs.extend(part.costs);
        all.values.extend(part.values);
        all
    };
    match parts {
        Ok(parts) => Ok(parts.into_iter().reduce(add)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// The model in which everything is decided once the scenario is known.
fn wait_and_see_model(model: &StochasticModel) -> StochasticModel {
    let (mut seer, total) = (model.clone(), model.scenarios.total_probability());
    for (is_first, cost) in seer.is_first.iter_mut().zip(&mut seer.core.linear.cost) {
        // The first stage's costs count once, whatever the probabilities sum to.
        *cost /= if std::mem::take(is_first) { total } else { 1.0 };
    }
    seer
}

/// The optimum with every random number at its mean, and its first stage, if there is one.
fn mean_solution(
    model: &StochasticModel,
    means: Vec<f64>,
    request: &Request<'_>,
    stop: &Stop,
) -> Result<Option<(f64, Vec<f64>)>> {
    let mut mean = wait_and_see_model(model);
    mean.scenarios = Default::default();
    mean.scenarios.base = Arc::new(means);
    let solved =
        evaluate_recourse(&mean, &[], Keep::Values, request, stop)?.filter(|solved| solved.objective.is_finite());
    Ok(solved.map(|solved| {
        let objective = model.core.offset + model.scenarios.total_probability() * solved.objective;
        (objective, model.first_stage().map(|var| solved.values[var.index()]).collect())
    }))
}

/// The best first stage for the mean scenario, which is seldom far from the best for all. It starts the trust region of
/// a linear program.
pub(super) fn mean_value_start(input: &Input<'_>, stop: &Stop) -> Option<Vec<(usize, f64)>> {
    let request = &input.request;
    let model = input.first_stage().and(request.stochastic)?;
    if request.resume.is_some() || model.core.linear.has_integers() || !request.options.stabilization {
        return None;
    }
    // It is only a start, so its failure is none of the solve.
    let (_, first_stage) = mean_solution(model, model.scenarios.population().means(), request, stop).ok()??;
    (!first_stage.is_empty()).then(|| first_stage.into_iter().enumerate().collect())
}

fn information(
    model: &StochasticModel,
    optimum: f64,
    request: &Request<'_>,
    stop: &Stop,
) -> Result<Option<Information>> {
    let (core, sign) = (&model.core, model.core.sense.sign());
    let Some(seen) = evaluate_recourse(&wait_and_see_model(model), &[], Keep::Nothing, request, stop)? else {
        return Ok(None);
    };
    let wait_and_see = core.offset + seen.objective;
    let mean = mean_solution(model, model.scenarios.means(), request, stop)?;
    let mut mean_policy = None;
    if let Some((_, first_stage)) = &mean {
        let own: f64 = model.first_stage().zip(first_stage).map(|(var, x)| core.linear.cost[var.index()] * x).sum();
        mean_policy = evaluate_recourse(model, first_stage, Keep::Nothing, request, stop)?
            .map(|s| core.offset + own + s.objective);
    }
    let is_cut_short = mean_policy.is_none() && stop.is_due();
    Ok((!is_cut_short).then(|| Information {
        mean_objective: mean.map(|mean| mean.0),
        mean_policy,
        wait_and_see,
        stochastic_solution: mean_policy.map(|objective| (sign * (objective - optimum)).max(0.0)),
        perfect_information: (sign * (optimum - wait_and_see)).max(0.0),
    }))
}

/// Makes the objective that of the second stages which the user gets. They were solved again, so it differs in its last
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

/// Gives the solution of a stochastic model its values by the core's columns, and the results that were asked for.
/// The duals may take until `grace`.
pub(super) fn add_results(solution: &mut Solution, input: &Input<'_>, stop: &Stop, grace: &Stop) -> Result<()> {
    let Some(two_stage) = input.two_stage else { return Ok(()) };
    let Some(values) = solution.values.take() else { return Ok(()) };
    let stages = &two_stage.stages;
    let mut results = results(two_stage, &input.request, &values, solution, stop)?;
    if input.request.options.duals {
        add_duals(two_stage, &input.request, &values, solution, &mut results, grace)?;
    }
    let mut by_core = vec![f64::NAN; stages.columns.len()];
    stages.columns.iter().zip(values).take(stages.second.first).for_each(|(&j, value)| by_core[j] = value);
    (solution.values, solution.results) = (Some(by_core), Some(Box::new(results)));
    Ok(())
}

/// Takes the duals from the deterministic equivalent. A row or column of the second stage gets the sum of its copies'.
fn add_duals(
    two_stage: &TwoStage<'_>,
    request: &Request<'_>,
    values: &[f64],
    solution: &mut Solution,
    results: &mut Results,
    stop: &Stop,
) -> Result<()> {
    let (stages, whole) = (&two_stage.stages, two_stage.equivalent()?);
    let mut point = [&values[..stages.second.first], results.values.as_deref().unwrap_or_default()].concat();
    if point.len() < whole.linear.columns() && (whole.linear.has_integers() || whole.semi.contains(&true)) {
        return Ok(());
    }
    // Only the integer columns are read.
    point.resize(whole.linear.columns(), 0.0);
    let Some(fixed) = fixed::solve(whole, &point, request.engine.open()?.as_ref(), stop)? else { return Ok(()) };
    let by_core = |whole: &[f64], order: &[usize], first: usize| {
        let mut sums = vec![0.0; order.len()];
        let copies = order[..first].iter().chain(order[first..].iter().cycle());
        copies.zip(whole).for_each(|(&index, value)| sums[index] += value);
        sums
    };
    let first_rows = stages.first.linear.rows.len();
    let reduced_costs = by_core(&fixed.prices.reduced_costs, &stages.columns, stages.second.first);
    solution.prices = Some((by_core(&fixed.prices.duals, &stages.rows, first_rows), reduced_costs));
    results.duals = Some(fixed.prices.duals[first_rows..].to_vec());
    Ok(())
}

/// `values` are those of the first stage, or of the deterministic equivalent.
fn results(
    two_stage: &TwoStage<'_>,
    request: &Request<'_>,
    values: &[f64],
    solution: &mut Solution,
    stop: &Stop,
) -> Result<Results> {
    let TwoStage { model, stages, .. } = two_stage;
    let mut results = Results::new(model, stages);
    let wanted = request.options.scenarios;
    let needs_integers = request.options.duals && (model.core.linear.has_integers() || model.core.semi.contains(&true));
    let keep = if wanted.values || needs_integers {
        Keep::Values
    } else if wanted.costs || request.options.duals {
        Keep::Costs
    } else {
        Keep::Nothing
    };
    let (first_stage, rest) = values.split_at(stages.second.first);
    let is_whole = !rest.is_empty() || two_stage.groups.is_err();
    if keep != Keep::Nothing && is_whole {
        let (mut instance, mut random) = (stages.second.clone(), vec![0.0; model.entries.len()]);
        let width = stages.columns.len() - first_stage.len();
        for scenario in 0..model.scenarios.count() as usize {
            model.scenarios.fill(scenario, &mut random);
            instance.load(&random);
            results.costs.push(instance.check(&[first_stage, &rest[scenario * width..][..width]].concat()).0);
        }
        results.values = (keep == Keep::Values).then(|| rest.to_vec());
    } else if keep != Keep::Nothing && !matches!(request.engine.open()?.wait(stop), Err(Halt::Stopped)) {
        // They were asked for, so a limit that has ended the search ends only the wait for a licence, not this round.
        let cancel = if stop.cancel.is_cancelled() { Default::default() } else { stop.cancel.clone() };
        let found = evaluate_recourse(model, first_stage, keep, request, &Stop { cancel, deadline: None })?;
        if let Some(found) = found.filter(|found| found.objective.is_finite()) {
            let own: f64 = stages.first.linear.cost.iter().zip(first_stage).map(|(cost, x)| cost * x).sum();
            restate_objective(solution, model.core.offset + own + found.objective, model, request.options.gap);
            (results.costs, results.values) = (found.costs, (keep == Keep::Values).then_some(found.values));
        }
    }
    if let Some(optimum) = solution.objective.filter(|_| wanted.information && solution.status == Status::Optimal) {
        results.information = information(model, optimum, request, stop)?;
    }
    Ok(results)
}
