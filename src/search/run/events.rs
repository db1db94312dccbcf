//! Telling the monitor how a run stands, also from within a MIP solve.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::Run;
use crate::backend::{MipOutcome, MipProgress, MipSettings, ProgressCallback};
use crate::error::catch_panic;
use crate::model::Program;
use crate::search::master::lp_work;
use crate::search::progress::{Progress, Stage, UncheckedSolution};
use crate::stop::{Flow, Halt};

/// Events that bring no new incumbent are at least this far apart within a tree.
const TREE_EVENT_INTERVAL: Duration = Duration::from_millis(20);

/// A MIP solve that is over within this time brings no events.
const QUIET_START: Duration = Duration::from_millis(500);

impl Run<'_> {
    /// Runs a MIP solve, and reports while it lasts. Only the whole model's solutions are any news.
    pub fn solve_master(&mut self, program: &Program, settings: &MipSettings<'_>, tells_all: bool) -> Flow<MipOutcome> {
        let (solver, started, nodes_before) = (self.solver, Instant::now(), self.counts.nodes);
        let shared = RefCell::new((&mut *self, started + QUIET_START, Ok(())));
        let sight = |mip_progress: MipProgress<'_>| {
            let Ok(mut shared) = shared.try_borrow_mut() else { return };
            let (run, next, reported) = &mut *shared;
            if reported.is_ok() && Instant::now() >= *next {
                *next = Instant::now() + 5 * TREE_EVENT_INTERVAL;
                run.counts.nodes = nodes_before + mip_progress.nodes;
                let found = mip_progress.best.filter(|_| tells_all);
                let found = found.map(|(objective, point)| UncheckedSolution {
                    cost: objective * run.layout.objective_scale,
                    point,
                });
                if tells_all {
                    let best = found.map_or(f64::INFINITY, |found| found.cost);
                    run.raise_bound(
                        run.discounted((mip_progress.bound * run.layout.objective_scale).min(best).min(run.cutoff())),
                    );
                }
                *reported =
                    catch_panic("the report", || run.report_with(found)).map_err(Halt::Failed).and_then(|flow| flow);
            }
        };
        let outcome =
            solver.mip(program, &MipSettings { on_progress: Some(ProgressCallback(&sight)), ..settings.clone() })?;
        shared.into_inner().2?;
        self.counts.master_solves += 1;
        self.counts.nodes = nodes_before + outcome.nodes;
        self.counts.master_work += (10 + outcome.nodes) * lp_work(program);
        Ok(outcome)
    }

    /// Tells the monitor how things stand.
    pub fn report(&mut self) -> Flow<()> {
        self.report_with(None)
    }

    /// The same, with a solution that the solver has found and not yet handed over.
    fn report_with(&mut self, found: Option<UncheckedSolution<'_>>) -> Flow<()> {
        let found = found.filter(|found| found.cost < self.separator.best_cost());
        let (now, best) = (Instant::now(), found.map_or(self.separator.best_cost(), |found| found.cost));
        if self.stage == Stage::Tree && best == self.last_event.1 && now - self.last_event.0 < TREE_EVENT_INTERVAL {
            return Ok(());
        }
        self.last_event = (now, best);
        let for_user = |cost: f64| cost.is_finite().then_some(self.sign * (cost + self.offset) + 0.0);
        let archive = &self.separator.archive;
        self.monitor.progress(&Progress {
            stage: self.stage,
            elapsed: now - self.started,
            iterations: self.counts.iterations,
            nodes: self.counts.nodes,
            cuts: self.counts.optimality_cuts
                + self.counts.feasibility_cuts
                + archive.optimality_cuts
                + archive.feasibility_cuts,
            objective: for_user(best).filter(|_| !self.seeks_feasibility),
            bound: for_user(self.bound()),
        })?;
        if !self.seeks_feasibility {
            let bound = self.bound();
            self.monitor.pause(self.separator, bound, found)?;
        }
        Ok(())
    }
}
