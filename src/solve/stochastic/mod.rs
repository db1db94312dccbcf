//! Solving a stochastic model. The rest of a solve knows only plain models, so it is given one that stands in.
//!
//! A direct solve gets the whole model. A Benders search gets an *outline*: the first stage, and for each group of
//! scenarios two columns that its oracle fills in after checking every scenario against the user's own numbers. One is
//! the group's share of the objective. The other is its largest violation, and must be zero. Both models begin with the
//! first stage's columns.

mod equivalent;
mod outline;
mod recourse;
mod results;

use std::time::Instant;

pub(super) use equivalent::Equivalent;
pub(super) use outline::Outline;
pub(super) use results::Results;
pub use results::{Information, ScenarioResult};

use super::plan::{Plan, Split};
use super::request::{ChosenPartition, Request};
use super::{Benders, Solution};
use crate::backend::Solver;
use crate::model::stochastic::Stages;
use crate::options::BlockOptions;
use crate::report::Summary;
use crate::stop::{Stop, unstopped};
use crate::{Algorithm, Error, ErrorKind, Formulation, Model, Result, StochasticModel, Subproblem, report};

/// What a request's model is, where the user gave a stochastic one.
#[derive(Clone, Copy, Debug)]
pub(super) enum StandIn<'a> {
    Outline(&'a Outline),
    /// With the reason why it is solved directly.
    Whole(&'a str),
}

/// Refuses the choices that have no meaning for scenarios.
fn check_options(request: &Request<'_>) -> Result<()> {
    let options = &request.options;
    let BlockOptions { subproblem, formulation, normalization, infeasibility } = options.blocks;
    let refusals = [
        (!matches!(request.chosen_partition()?, ChosenPartition::Automatic), "another master than its first stage"),
        (subproblem == Subproblem::FeasibilityOnly, "the feasibility-only subproblem"),
        (formulation == Some(Formulation::Dual), "the dual formulation"),
        (normalization.is_some() || infeasibility.is_some(), "a choice of normalization or infeasibility measure"),
        (options.presolve && options.algorithm != Algorithm::Direct, "presolve, but in a direct solve"),
        (options.duals, "a request for duals"),
        (subproblem == Subproblem::Combinatorial, "combinatorial cuts"),
        (!request.oracles.is_empty(), "an oracle"),
    ];
    if let Some((_, what)) = refusals.into_iter().find(|refusal| refusal.0) {
        return Err(Error::options(format!(
            "a stochastic model does not take {what}; its whole model does, which `benders write` or \
             StochasticModel::to_whole_model gives"
        )));
    } else if options.scenarios.groups == Some(0) {
        return Err(Error::options("the number of groups of scenarios must be at least 1"));
    } else if options.scenarios.information && request.model.semi.contains(&true) {
        return Err(Error::options("the value of information is not computed with semi-continuous variables"));
    }
    Ok(())
}

/// The outline for a Benders search, or why the model is solved directly.
fn choose(
    request: &Request<'_>,
    model: &StochasticModel,
    stages: &Stages,
) -> Result<std::result::Result<Outline, String>> {
    check_options(request)?;
    match request.options.algorithm {
        Algorithm::Direct => Ok(Err("as asked".into())),
        asked => match Outline::new(model, stages, request.options.scenarios.groups) {
            Err(refusal) if asked == Algorithm::Auto && refusal.kind() == ErrorKind::Options => {
                Ok(Err(refusal.to_string()))
            }
            outline => outline.map(Ok),
        },
    }
}

/// The user's start on the first stage, by its columns' places there.
fn first_stage_start(request: &Request<'_>, stages: &Stages) -> Result<Vec<(usize, f64)>> {
    let first = &stages.columns[..stages.second.first];
    let start = request.start()?.into_iter().flatten();
    Ok(start.filter_map(|(j, value)| Some((first.binary_search(&j).ok()?, value))).collect())
}

pub(super) fn solve<'a>(
    benders: Benders<'a>,
    model: &'a StochasticModel,
    sizes: &report::Sizes<'_>,
    started: Instant,
) -> Result<Solution> {
    let Benders { request, observer } = benders;
    let count = model.validate()?;
    let stages = Stages::new(model);
    let choice = choose(&request, model, &stages)?;
    let mut start = first_stage_start(&request, &stages)?;
    report::log::model(sizes);
    log::info!("{}", report::scenario_line(model, count));
    if let Some((count, seed)) = model.scenarios.sample {
        log::warn!(
            "this solves a sample of {count} scenarios, drawn with seed {seed}; its optimum is only an estimate"
        );
    }

    let stop = request.stop(started);
    // While this lives, the search and the passes over the scenarios share one licence, and queue for it only once.
    let _solver = request.engine.open()?;
    let whole: Model;
    let (inner, stand_in) = match &choice {
        Ok(outline) => {
            // The best first stage for the mean scenario is seldom far from the best for all.
            let is_continuous = !model.core.linear.has_integers();
            if start.is_empty() && request.resume.is_none() && is_continuous && request.options.stabilization {
                let mean = recourse::mean_solution(model, model.scenarios.population().means(), &request, &stop);
                // It is only a start, so its failure is none of the solve.
                let mean = mean.ok().flatten();
                start = mean.into_iter().flat_map(|(_, first_stage)| first_stage).enumerate().collect();
            }
            (&outline.model, StandIn::Outline(outline))
        }
        Err(reason) => {
            whole = stages.whole(model)?;
            (&whole, StandIn::Whole(reason))
        }
    };
    let observer = observer.map(|observer| observer as Box<super::builder::Observer<'_>>);
    let mut solution = Benders { request: request.standing_in(inner, stand_in, start), observer }.run(started)?;

    solution.model = model.core.id;
    if let Some(values) = solution.values.take() {
        let mut results = Results::new(model, &stages);
        recourse::fill(&mut results, (model, &stages), &request, (&values, choice.is_err()), &mut solution, &stop)?;
        let mut by_core = vec![f64::NAN; stages.columns.len()];
        stages.columns.iter().zip(values).take(stages.second.first).for_each(|(&j, value)| by_core[j] = value);
        (solution.values, solution.results) = (Some(by_core), Some(Box::new(results)));
    }
    solution.statistics.time = started.elapsed();
    Ok(solution)
}

/// How the model would be solved, and the line about its scenarios.
pub(super) fn inspect(
    request: &Request<'_>,
    model: &StochasticModel,
    solver: &dyn Solver,
) -> Result<(Summary, String)> {
    let (count, stages) = (model.validate()?, Stages::new(model));
    let summary = match choose(request, model, &stages)? {
        Ok(outline) => {
            let request = request.standing_in(&outline.model, StandIn::Outline(&outline), Vec::new());
            let split =
                Split::new(unstopped(|stop| Plan::new(&request, solver, stop))?, &request, solver, &Stop::default())?;
            split.shape.summary(&split.separator)
        }
        Err(reason) => {
            let first = &stages.first.linear;
            Summary {
                master_columns: first.columns(),
                master_integers: first.integer.iter().filter(|&&integer| integer).count(),
                master_rows: first.rows.len(),
                block_kinds: vec![("of one scenario", count)],
                largest_block: stages.columns.len() - first.columns(),
                aggregated: 0,
                algorithm: Algorithm::Direct,
                reason,
            }
        }
    };
    Ok((summary, report::scenario_line(model, count)))
}

/// What `work` makes of the request for the model's outline. There is nothing if the model is solved directly.
#[cfg(feature = "mpi")]
pub(super) fn with_outline<T>(
    request: &Request<'_>,
    model: &StochasticModel,
    work: impl FnOnce(&Request<'_>) -> Result<T>,
) -> Result<Option<T>> {
    model.validate()?;
    let Ok(outline) = choose(request, model, &Stages::new(model))? else { return Ok(None) };
    work(&request.standing_in(&outline.model, StandIn::Outline(&outline), Vec::new())).map(Some)
}

impl StochasticModel {
    /// For each column of the core, 0 for the master or 1 for every block.
    pub(super) fn labels(&self) -> Vec<u32> {
        self.is_first.iter().map(|&is_first| u32::from(!is_first)).collect()
    }
}
