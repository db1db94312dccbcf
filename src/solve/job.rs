//! One solve of a plain model: the split, the search, and the check of its answer.

use std::time::{Duration, Instant};

use super::known::{Checked, Known};
use super::plan::{Plan, Split};
use super::request::Request;
use super::reuse::Reuse;
use super::watch::Watch;
use super::{Benders, Solution, Statistics, Status, fixed};
use crate::backend::Solver;
use crate::model::Model;
use crate::search::{self, Ending, Seeds, Setting};
use crate::stop::{Flow, Halt, Stop};
use crate::tolerance::NOISE;
use crate::{Algorithm, Result};

/// How long the duals, or the repair of a solution, may take once a limit has been reached.
const GRACE: Duration = Duration::from_millis(400);
/// A model with no more nonzeros than this is split in a moment, so it is split even after a stop.
const QUICKLY_SPLIT: usize = 100_000;

/// One call of [`Benders::solve`].
struct Job<'b, 'a> {
    request: &'b Request<'a>,
    model: &'a Model,
    solver: &'b dyn Solver,
    stop: Stop,
    started: Instant,
    known: Known,
    watch: Watch<'b, 'a>,
}

impl Benders<'_> {
    /// Solves the model of a valid request.
    pub(super) fn run(self, started: Instant) -> Result<Solution> {
        let Self { request, mut observer } = self;
        let model = request.model;
        let stop = request.stop(started);
        let reuse = Reuse::new(&request)?;
        let mut known = Known::new(request.oracles.is_empty());
        if let Some(start) = request.start()? {
            known.add_start(model, start);
        }
        if let Some(reuse) = &reuse {
            reuse.recall(&mut known);
        }
        let solver = request.engine.open()?;
        let watch = Watch::new(observer.as_deref_mut(), reuse, request.report_file.is_some());
        Job { request: &request, model, solver: solver.as_ref(), stop, started, known, watch }.run()
    }
}

impl Job<'_, '_> {
    fn run(mut self) -> Result<Solution> {
        let Some(mut split) = self.split(Plan::new)? else { return self.finish(None, Ending::Stopped) };
        let (ending, failure) = self.search(&mut split)?;
        let Some(reason) = failure.filter(|_| ending == Ending::GivenUp) else {
            return self.finish(Some(&split), ending);
        };
        let best = self.known.best.as_ref().map(|best| best.values.iter().copied().enumerate().collect());
        self.known.starts = best.map_or(std::mem::take(&mut self.known.starts), |best| vec![best]);
        drop(split);
        let Some(mut whole) = self.split(|request, _, stop| Plan::direct(request, reason, stop))? else {
            return self.finish(None, Ending::Stopped);
        };
        let ending = self.search(&mut whole)?.0;
        self.finish(Some(&whole), ending)
    }

    /// There is none if the stop came first.
    fn split(&mut self, plan: impl FnOnce(&Request<'_>, &dyn Solver, &Stop) -> Flow<Plan>) -> Result<Option<Split>> {
        let started = Instant::now();
        let is_quick = self.model.linear.rows.matrix.nonzeros() <= QUICKLY_SPLIT;
        let stop = if is_quick { Stop::default() } else { self.stop.clone() };
        let split = match plan(self.request, self.solver, &stop) {
            Ok(plan) => Split::new(plan, self.request, self.solver, &self.stop)?,
            Err(Halt::Stopped) => return self.watch.save(None, &self.known).map(|()| None),
            Err(Halt::Failed(error)) => return Err(error),
        };
        self.watch.announce(&split, self.model, self.solver.backend(), started);
        Ok(Some(split))
    }

    /// Runs one search, and takes what it found into `self.known`. If it was given up, it says why.
    fn search(&mut self, split: &mut Split) -> Result<(Ending, Option<String>)> {
        let shape = &split.shape;
        let offset = shape.problem.offset;
        let setting = Setting {
            solver: self.solver,
            options: &self.request.options,
            stop: &self.stop,
            started: self.started,
            algorithm: shape.algorithm,
            sign: self.model.sense.sign(),
            offset,
            bound: self.known.bound - offset,
            counts: self.known.counts,
            trial: shape.trial,
        };
        let starts = self.known.starts.iter().map(|start| shape.to_master(self.model, start)).collect();
        let cuts = match self.watch.saved_cuts(shape, &mut split.separator) {
            Err(Halt::Failed(error)) => return Err(error),
            cuts => cuts.unwrap_or_default(),
        };
        let seeds = Seeds { implied: std::mem::take(&mut split.implied), cuts, starts };
        let outcome = search::run(&mut split.separator, &setting, seeds, &mut self.watch.of(shape, &self.known));
        self.known.time_in_blocks += split.separator.time_in_blocks;
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(error) => {
                // The failure matters more than a second one in saving what it would lose.
                self.watch.save(Some((shape, &mut split.separator)), &self.known).ok();
                return Err(error);
            }
        };
        self.known.counts = outcome.counts;
        let ending = self.take_result(split, outcome.ending, outcome.bound + offset)?;
        self.watch.save(Some((&split.shape, &mut split.separator)), &self.known)?;
        Ok((ending, outcome.failure))
    }

    /// Checks a search's incumbent against the user's model, and its ending against that.
    fn take_result(&mut self, split: &Split, ending: Ending, bound: f64) -> Result<Ending> {
        self.known.bound = bound;
        let Some(incumbent) = &split.separator.incumbent else {
            let is_refuted = ending == Ending::Infeasible && self.known.best.is_some();
            if is_refuted {
                self.known.bound = f64::NEG_INFINITY;
            }
            return Ok(if is_refuted { Ending::Stuck } else { ending });
        };
        let values = split.shape.to_model(incumbent);
        let checked = match Checked::new(self.model, values.clone()) {
            Ok(checked) => Ok(Checked { cost: checked.cost + split.shape.user_cost(incumbent), ..checked }),
            Err(fault) if self.request.outline().is_some() || !self.known.is_model_all => Err(fault),
            Err(fault) => match fixed::solve(self.model, &values, self.solver, &self.grace())? {
                Some(repaired) => Checked::new(self.model, repaired.values),
                None => Err(fault),
            },
        };
        match checked {
            Ok(checked) => self.known.offer(checked),
            Err(fault) => log::warn!("the best solution found violates {fault}, and is not returned"),
        }
        // The search's own sum and the model's differ by rounding, and by no more.
        let claimed = incumbent.cost + split.shape.problem.offset;
        // The terms of a convex block's cost can cancel within it.
        let terms =
            |best: &Checked| self.model.curved_objective.terms(&best.values, &self.model.linear).map(f64::abs).sum();
        let curved = self.known.best.as_ref().map_or(0.0, terms);
        let slack = (0.05 * self.request.options.gap * claimed.abs())
            .max(10.0 * NOISE * (incumbent.size + curved + claimed.abs()));
        let is_confirmed =
            self.known.best.as_ref().is_some_and(|best| best.cost <= claimed + slack + f64::MIN_POSITIVE);
        if let Some(best) = self.known.best.as_ref().filter(|_| is_confirmed && bound >= claimed) {
            self.known.bound = best.cost;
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

    fn finish(mut self, split: Option<&Split>, ending: Ending) -> Result<Solution> {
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
            log::warn!("the numerics do not allow a proof of optimality; scale the model, or make its big-Ms smaller");
        }
        let best = self.known.best.take().filter(|_| status != Status::Unbounded);
        let prices = match best.as_ref().filter(|_| self.request.options.duals) {
            Some(best) => fixed::solve(self.model, &best.values, self.solver, &self.grace())?,
            None => None,
        };
        let sign = self.model.sense.sign();
        let bound = self.known.bound.min(best.as_ref().map_or(f64::INFINITY, |best| best.cost));
        let counts = self.known.counts;
        let divided = split.filter(|split| split.shape.algorithm != Algorithm::Direct);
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
                algorithm: split.map_or(self.request.options.algorithm, |split| split.shape.algorithm),
                backend: self.solver.backend(),
                master_columns: divided.map_or(self.model.linear.columns(), |split| split.separator.master.columns()),
                blocks: divided.map_or(0, |split| split.separator.blocks() + split.shape.bundled),
                master_solves: counts.master_solves,
                iterations: counts.iterations,
                nodes: counts.nodes,
                optimality_cuts: counts.optimality_cuts,
                feasibility_cuts: counts.feasibility_cuts,
                reused_cuts: self.watch.reused_cuts(),
                time_in_blocks: self.known.time_in_blocks,
                time: self.started.elapsed(),
            },
        };
        self.watch.finish(&mut solution)?;
        Ok(solution)
    }
}
