//! One solve of a plain model: the split, the search, and the check of its answer.

mod fallback;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use super::checkpointer::Checkpointer;
use super::monitor::SolveMonitor;
use super::plan::{Plan, Split};
use super::request::Request;
use super::state::{Checked, SolveState};
use super::{Benders, Solution, Statistics, Status, fixed, rounded};
use crate::backend::Solver;
use crate::model::Model;
use crate::search::{self, Ending, SearchSetting, Seeds};
use crate::stop::{Flow, Halt, Stop};
use crate::tolerance::{NOISE, ROUNDING};
use crate::{Algorithm, Engine, Result};
use fallback::Way;

/// How long the duals, or the repair of a solution, may take once a limit has been reached.
const GRACE: Duration = Duration::from_millis(400);
/// A model with no more nonzeros than this is split in a moment, so it is split even after a stop.
const QUICKLY_SPLIT: usize = 100_000;
/// A big-M below this is not worth any advice.
const NOTABLE_BIG_M: f64 = 1e4;

/// One call of [`Benders::solve`].
struct Job<'b, 'a> {
    /// The user's choices, with the backend and the form of the way in hand.
    request: Request<'a>,
    model: &'a Model,
    solver: Box<dyn Solver>,
    stop: Stop,
    started: Instant,
    state: SolveState,
    monitor: SolveMonitor<'b, 'a>,
    /// The ways that have been searched and not given up, in order.
    tried: Vec<Way>,
    last_search: Option<Searched>,
}

/// What is remembered of a search.
#[derive(Clone, Copy)]
struct Searched {
    algorithm: Algorithm,
    master_columns: usize,
    blocks: usize,
    /// Whether it began with a solution, and found no better one.
    kept_start: bool,
}

impl Benders<'_> {
    /// Solves the model of a valid request.
    pub(super) fn run(self, started: Instant) -> Result<Solution> {
        self.run_on(Engine::open, started)
    }

    /// The same, on the solver that `open` makes of the request's engine.
    fn run_on(self, open: impl FnOnce(&Engine) -> Result<Box<dyn Solver>>, started: Instant) -> Result<Solution> {
        let Self { request, mut observer } = self;
        let model = request.model;
        let stop = request.stop(started);
        let checkpointer = Checkpointer::new(&request)?;
        let mut state = SolveState::new(request.oracles.is_empty());
        if let Some(start) = request.start()? {
            state.add_start(model, start);
        }
        if let Some(checkpointer) = &checkpointer {
            checkpointer.recall(&mut state);
        }
        let solver = open(&request.engine)?;
        let monitor = SolveMonitor::new(observer.as_deref_mut(), checkpointer, request.report_file.is_some());
        let mut job =
            Job { request, model, solver, stop, started, state, monitor, tried: Vec::new(), last_search: None };
        let mut ending = job.solve()?;
        if job.may_rest_on_rounding(ending) && job.allow_for_rounded_data() {
            ending = job.solve()?;
        }
        job.finish(ending)
    }
}

impl Job<'_, '_> {
    fn solve(&mut self) -> Result<Ending> {
        let first_ending = self.solve_as_planned();
        self.fall_back(first_ending)
    }

    /// Whether the ending may come only from rounded data. To a direct solve, such a model has no point at all, and so
    /// none that beats its start.
    fn may_rest_on_rounding(&self, ending: Ending) -> bool {
        let kept_start = self.last_search.is_some_and(|last| last.algorithm == Algorithm::Direct && last.kept_start);
        let leans = self.state.best.as_ref().is_some_and(|best| best.violation > ROUNDING);
        ending == Ending::Infeasible || (matches!(ending, Ending::Optimal | Ending::Stuck) && kept_start && leans)
    }

    /// Moves the sides that contradict each other only by their rounding, and returns whether there were any.
    fn allow_for_rounded_data(&mut self) -> bool {
        if !self.request.is_plain() {
            return false;
        }
        // If this LP has no answer, the search's own stands.
        self.request.shifts = rounded::least_shifts(self.model, self.solver.as_ref(), &self.stop).unwrap_or_default();
        let count = self.request.shifts.len();
        if count > 0 {
            log::warn!("the rows can be met only within the tolerance; solving with {count} of their sides moved");
            self.state.bound = f64::NEG_INFINITY;
            self.tried.clear();
        }
        count > 0
    }

    fn solve_as_planned(&mut self) -> Result<Ending> {
        let Some(plan) = self.plan(Plan::new)? else { return Ok(Ending::Stopped) };
        let (ending, failure) = self.search(plan)?;
        let Some(reason) = failure.filter(|_| ending == Ending::GivenUp) else { return Ok(ending) };
        self.tried.clear();
        self.state.start_from_best();
        let Some(plan) = self.plan(|request, _, stop| Plan::direct(request, reason, stop))? else {
            return Ok(Ending::Stopped);
        };
        Ok(self.search(plan)?.0)
    }

    fn way_of(&self, plan: &Plan) -> Way {
        let is_split = plan.shape.algorithm != Algorithm::Direct;
        Way { backend: self.solver.backend(), blocks: is_split.then_some(self.request.options.blocks) }
    }

    /// Returns `None` if the solve was stopped first.
    fn plan(&mut self, plan: impl FnOnce(&Request<'_>, &dyn Solver, &Stop) -> Flow<Plan>) -> Result<Option<Plan>> {
        let started = Instant::now();
        let is_quick = self.model.linear.rows.matrix.nonzeros() <= QUICKLY_SPLIT;
        let stop = if is_quick { Stop::default() } else { self.stop.clone() };
        let planned = plan(&self.request, self.solver.as_ref(), &stop);
        self.monitor.time_to_split += started.elapsed();
        match planned {
            Ok(plan) => Ok(Some(plan)),
            Err(Halt::Stopped) => self.monitor.save(None, &self.state).map(|()| None),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// Runs one search, and takes what it found into `self.state`. If it was given up, it says why.
    fn search(&mut self, plan: Plan) -> Result<(Ending, Option<String>)> {
        let way = self.way_of(&plan);
        let split = &mut Split::new(plan, &self.request, self.solver.as_ref(), &self.stop)?;
        self.monitor.announce(split, self.model, way.backend);
        self.tried.push(way);
        let shape = &split.shape;
        let is_split = way.blocks.is_some();
        self.last_search = Some(Searched {
            algorithm: shape.algorithm,
            master_columns: if is_split { split.separator.master.columns() } else { self.model.linear.columns() },
            blocks: if is_split { split.separator.blocks() + shape.aggregated } else { 0 },
            kept_start: false,
        });

        let offset = shape.problem.offset;
        let setting = SearchSetting {
            solver: self.solver.as_ref(),
            options: &self.request.options,
            stop: &self.stop,
            started: self.started,
            algorithm: shape.algorithm,
            sign: self.model.sense.sign(),
            offset,
            bound: self.state.bound - offset,
            counts: self.state.counts,
            trial: shape.trial,
        };
        let starts = self.state.starts.iter().map(|start| shape.to_master(self.model, start)).collect();
        let cuts = match self.monitor.saved_cuts(shape, &mut split.separator) {
            Err(Halt::Failed(error)) => return Err(error),
            cuts => cuts.unwrap_or_default(),
        };
        let seeds = Seeds { implied: std::mem::take(&mut split.implied), cuts, starts };
        let outcome = search::run(&mut split.separator, &setting, seeds, &mut self.monitor.of(shape, &self.state));
        self.state.time_in_blocks += split.separator.time_in_blocks;
        self.state.counts = outcome.counts;
        let cost_before = self.state.best.as_ref().map(|best| best.cost);
        let ending = self.take_result(split, outcome.ending, outcome.bound + offset);
        if let Some(((last, before), best)) = self.last_search.as_mut().zip(cost_before).zip(self.state.best.as_ref()) {
            last.kept_start = best.cost >= before - NOISE * before.abs();
        }
        let saved = self.monitor.save(Some((&split.shape, &mut split.separator)), &self.state);
        // The search's own failure matters more than a second one in saving what it would lose.
        let ending = outcome.error.map_or(ending, Err)?;
        saved.map(|()| (ending, outcome.failure))
    }

    /// Checks a search's incumbent against the user's model, and its ending against that.
    fn take_result(&mut self, split: &Split, ending: Ending, bound: f64) -> Result<Ending> {
        self.state.bound = bound;
        let Some(incumbent) = &split.separator.incumbent else {
            let is_refuted = ending == Ending::Infeasible && self.state.best.is_some();
            if is_refuted {
                self.state.bound = f64::NEG_INFINITY;
            }
            return Ok(if is_refuted { Ending::Stuck } else { ending });
        };
        let values = split.shape.to_model(incumbent);
        let checked = match Checked::new(self.model, values.clone()) {
            Ok(checked) => Ok(Checked { cost: checked.cost + split.shape.user_cost(incumbent), ..checked }),
            Err(fault) if self.request.outline().is_some() || !self.state.is_model_all => Err(fault),
            Err(fault) => match fixed::solve(self.model, &values, self.solver.as_ref(), &self.grace())? {
                Some(repaired) => Checked::new(self.model, repaired.values),
                None => Err(fault),
            },
        };
        match checked {
            Ok(checked) => self.state.offer(checked),
            Err(fault) => log::warn!("the best solution found violates {fault}, and is not returned"),
        }
        // The search's own sum and the model's differ by rounding, and by no more.
        let claimed = incumbent.cost + split.shape.problem.offset;
        // The terms of a convex block's cost can cancel within it.
        let terms =
            |best: &Checked| self.model.curved_objective.terms(&best.values, &self.model.linear).map(f64::abs).sum();
        let curved = self.state.best.as_ref().map_or(0.0, terms);
        let slack = (0.05 * self.request.options.gap * claimed.abs())
            .max(10.0 * NOISE * (incumbent.size + curved + claimed.abs()));
        let is_confirmed =
            self.state.best.as_ref().is_some_and(|best| best.cost <= claimed + slack + f64::MIN_POSITIVE);
        if let Some(best) = self.state.best.as_ref().filter(|_| is_confirmed && bound >= claimed) {
            self.state.bound = best.cost;
        }
        Ok(if ending == Ending::Optimal && !is_confirmed { Ending::Stuck } else { ending })
    }

    /// The stop for work after the search. It always leaves a little time.
    fn grace(&self) -> Stop {
        let soon = Instant::now() + GRACE;
        if self.stop.is_due() {
            return Stop { cancel: Default::default(), deadline: Some(soon) };
        }
        Stop { cancel: self.stop.cancel.clone(), deadline: self.stop.deadline.map(|deadline| deadline.max(soon)) }
    }

    fn finish(mut self, ending: Ending) -> Result<Solution> {
        let status = match ending {
            Ending::Optimal => Status::Optimal,
            Ending::Infeasible => Status::Infeasible,
            Ending::Unbounded => Status::Unbounded,
            Ending::Stopped if self.stop.cancel.is_cancelled() => Status::Interrupted,
            Ending::Stopped => Status::TimeLimit,
            Ending::IterationLimit => Status::IterationLimit,
            Ending::Stuck | Ending::GivenUp => Status::NumericalTrouble,
        };
        if status == Status::NumericalTrouble {
            let has_big_m = self.model.linear.largest_big_m() >= NOTABLE_BIG_M;
            let advice =
                if has_big_m { "make the model's big-Ms smaller" } else { "narrow the range of the model's numbers" };
            log::warn!("the numerics do not allow a proof of optimality; {advice}");
        }
        let best = self.state.best.take().filter(|_| status != Status::Unbounded);
        let prices = match best.as_ref().filter(|_| self.request.options.duals) {
            Some(best) => fixed::solve(self.model, &best.values, self.solver.as_ref(), &self.grace())?,
            None => None,
        };
        let sign = self.model.sense.sign();
        let bound = self.state.bound.min(best.as_ref().map_or(f64::INFINITY, |best| best.cost));
        let counts = self.state.counts;
        let searched = self.last_search.unwrap_or(Searched {
            algorithm: self.request.options.algorithm,
            master_columns: self.model.linear.columns(),
            blocks: 0,
            kept_start: false,
        });
        let mut solution = Solution {
            model: self.model.id,
            status,
            objective: best.as_ref().map(|best| sign * best.cost + 0.0),
            bound: bound.is_finite().then_some(sign * bound + 0.0),
            max_violation: best.as_ref().map(|best| best.violation),
            values: best.map(|best| best.values),
            prices: prices.map(|prices| (prices.duals, prices.reduced_costs)),
            checkpoint: None,
            record: None,
            results: None,
            statistics: Statistics {
                algorithm: searched.algorithm,
                backend: self.solver.backend(),
                master_columns: searched.master_columns,
                blocks: searched.blocks,
                master_solves: counts.master_solves,
                iterations: counts.iterations,
                nodes: counts.nodes,
                optimality_cuts: counts.optimality_cuts,
                feasibility_cuts: counts.feasibility_cuts,
                reused_cuts: self.monitor.reused_cuts(),
                time_in_blocks: self.state.time_in_blocks,
                time: self.started.elapsed(),
            },
        };
        self.monitor.finish(&mut solution)?;
        Ok(solution)
    }
}
