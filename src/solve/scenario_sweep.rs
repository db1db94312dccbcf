//! One round over all scenarios at a given first stage, outside any search.

use std::sync::Arc;

use super::request::Request;
use super::scenario_groups::{ranges, scaled};
use crate::error::catch_panic;
use crate::model::stochastic::Stages;
use crate::options::Options;
use crate::oracle::{Group, Nest, Oracle, Recourse, SecondStage, Subtrees, Value, Workspace};
use crate::stop::{Flow, Halt, Stop};
use crate::tolerance::CHECK;
use crate::{Error, StochasticModel};

/// What is kept of each scenario.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Keep {
    Nothing,
    Costs,
    Values,
}

/// What the later stages come to.
#[derive(Default)]
pub(super) struct Swept {
    /// The expected one. It is infinite if a scenario is infeasible or unbounded, and then nothing else counts.
    pub objective: f64,
    /// Each scenario's own. With more than two stages they are left to be summed from the values.
    pub costs: Vec<f64>,
    /// Those of the deterministic equivalent, after the first stage's.
    pub values: Vec<f64>,
}

/// The later stages must be linear. With more than two stages they must be continuous too.
pub(super) fn sweep(
    (model, stages): (&StochasticModel, &Stages),
    first_stage: &[f64],
    keep: Keep,
    request: &Request<'_>,
    stop: &Stop,
) -> Flow<Swept> {
    let later = scaled(model, stages)?.1;
    let point: Vec<f64> = first_stage.iter().zip(&later.column_scale).map(|(x, scale)| x / scale).collect();
    if model.stages == 2 {
        return sweep_scenarios(model, later, &point, keep, request, stop);
    }
    let nest = Arc::new(Nest::new(later, stages, &model.scenarios));
    let (mut subtrees, columns) = (Subtrees::new(nest, 0..stages.tree.nodes(1)), &stages.columns);
    let mut workspace = Workspace::new(request.engine.open()?, stop.clone());
    let mut values = vec![0.0; if keep == Keep::Nothing { 0 } else { columns.total() - columns.first() }];
    let mut visit = |stage: usize, scenario: usize, own: &[f64]| {
        for (place, &value) in columns.span(stage).zip(own) {
            values[columns.index(scenario, place) - columns.first()] = value;
        }
    };
    let visit = (keep != Keep::Nothing).then_some(&mut visit as _);
    let value = subtrees.evaluate_recourse(&point, visit, &mut workspace)?;
    Ok(Swept {
        objective: objective(model, value, &subtrees.complete(&point, &mut workspace)?)?,
        costs: Vec::new(),
        values,
    })
}

/// The objective of an oracle's answer, given what the check against the user's own numbers made of it.
fn objective(model: &StochasticModel, value: Value, checked: &[f64]) -> Flow<f64> {
    let worst = model.core.sense.sign() * f64::INFINITY;
    match (value, checked) {
        (Value::Infeasible, _) => Ok(worst),
        (Value::Unbounded, _) => Ok(-worst),
        (_, &[objective, violation]) if violation <= CHECK => Ok(objective),
        _ => Err(Error::solver("a scenario's solution fails its check; the model may be badly scaled").into()),
    }
}

/// Each thread takes one run of the scenarios.
fn sweep_scenarios(
    model: &StochasticModel,
    second_stage: SecondStage,
    point: &[f64],
    keep: Keep,
    request: &Request<'_>,
    stop: &Stop,
) -> Flow<Swept> {
    // There is no master here, and so nothing to tighten for.
    let options = Options { tightening: false, ..Options::default() };
    let recourse = Arc::new(Recourse::new(second_stage, &model.scenarios, &options));
    let work = |range, solver| -> Flow<Swept> {
        let mut workspace = Workspace::new(solver, stop.clone());
        let (mut group, mut part) = (Group::new(recourse.clone(), &model.scenarios, range), Swept::default());
        let mut visit = |cost, values: &[f64]| {
            part.costs.extend((keep >= Keep::Costs).then_some(cost));
            part.values.extend(if keep == Keep::Values { values } else { &[] });
        };
        let value = group.evaluate_recourse(point, &mut visit, &mut workspace)?;
        Ok(Swept { objective: objective(model, value, &group.complete(point, &mut workspace)?)?, ..part })
    };
    let solver = request.engine.open()?;
    let scenarios = model.scenarios.count() as usize;
    let spares = solver.spares(request.options.threads.min(scenarios).max(1) - 1, stop)?;
    let mut ranges = ranges(scenarios, 1 + spares.len()).into_iter();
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
    })?;
    let worst = model.core.sense.sign() * f64::INFINITY;
    let add = |mut all: Swept, part: Swept| {
        let is_infeasible = all.objective == worst || part.objective == worst;
        all.objective = if is_infeasible { worst } else { all.objective + part.objective };
        all.costs.extend(part.costs);
        all.values.extend(part.values);
        all
    };
    Ok(parts.into_iter().reduce(add).unwrap_or_default())
}
