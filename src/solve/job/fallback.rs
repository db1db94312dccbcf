//! The ways that `auto` tries, one after another, when a search ends in a solver's failure or in numerical trouble.
//!
//! Such an ending belongs to one LP in one form on one solver, so another way seldom meets it again.

use super::{Job, Searched};
use crate::options::BlockOptions;
use crate::search::Ending;
use crate::solve::plan::Plan;
use crate::solve::request::Request;
use crate::solve::stochastic;
use crate::{Algorithm, Backend, Error, ErrorKind, Formulation, Result, Statistics, Status, Subproblem};

/// One way to solve a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Way {
    pub backend: Backend,
    /// How its blocks are solved. A direct solve has none.
    pub blocks: Option<BlockOptions>,
}

impl Way {
    /// The way in a few words, for the log.
    fn describe(self) -> String {
        match self.blocks.map(|blocks| blocks.formulation) {
            None => format!("a direct solve on {}", self.backend),
            Some(None) => format!("Benders on {}", self.backend),
            Some(Some(formulation)) => format!("Benders on {} with blocks in {formulation} form", self.backend),
        }
    }
}

/// All ways that the user's choices leave open once `failed` has, the most alike first. That one is among them.
fn ways(request: &Request<'_>, own_backend: Backend, failed: Way) -> Vec<Way> {
    if request.options.algorithm != Algorithm::Auto {
        return Vec::new();
    }
    let backends = || std::iter::once(own_backend).chain(request.engine.alternatives());
    let direct: Vec<Way> = backends().map(|backend| Way { backend, blocks: None }).collect();

    let asked = request.options.blocks;
    let mut split: Vec<Way> = backends().map(|backend| Way { backend, blocks: Some(asked) }).collect();
    if asked == BlockOptions::default() && request.stochastic.is_none() {
        let in_form = |formulation| {
            let blocks = BlockOptions { subproblem: Subproblem::Optimality, formulation: Some(formulation), ..asked };
            Way { backend: own_backend, blocks: Some(blocks) }
        };
        split.splice(1..1, [Formulation::Primal, Formulation::Dual].map(in_form));
    }
    if failed.blocks.is_none() { [direct, split] } else { [split, direct] }.concat()
}

/// Whether another way might do better.
fn is_unanswered(ending: &Result<Ending>) -> bool {
    ending.as_ref().map_or_else(|error| error.kind() == ErrorKind::Solver, |ending| *ending == Ending::Stuck)
}

fn cause_of(ending: &Result<Ending>) -> String {
    ending.as_ref().map_or_else(Error::to_string, |_| "the numerics kept the search from closing its gap".into())
}

impl Job<'_, '_> {
    /// Tries the other ways while there is no answer. If every way fails with an error, the first error is returned.
    pub(super) fn fall_back(&mut self, mut ending: Result<Ending>) -> Result<Ending> {
        let Some(&failed) = self.tried.last().filter(|_| is_unanswered(&ending)) else { return ending };
        let mut cause = cause_of(&ending);
        let asked = self.request.clone();
        for way in ways(&asked, self.solver.backend(), failed) {
            if self.tried.contains(&way) {
                continue;
            }
            let engine = if way.backend == failed.backend { asked.engine.clone() } else { way.backend.into() };
            if way.backend != self.solver.backend() {
                // A backend that is built in may still lack its licence.
                let Some(solver) = engine.open().ok().filter(|solver| solver.wait(&self.stop).is_ok()) else {
                    continue;
                };
                self.solver = solver;
            }
            self.request.engine = engine;
            self.request.options.blocks = way.blocks.unwrap_or(asked.options.blocks);
            match self.solve_another_way(way, &cause) {
                None => {}
                Some(next) if !is_unanswered(&next) => return next,
                Some(next) => {
                    cause = cause_of(&next);
                    ending = ending.or_else(|first| next.map_err(|_| first));
                }
            }
        }
        ending
    }

    /// Returns `None` if the model cannot be solved that way.
    fn solve_another_way(&mut self, way: Way, cause: &str) -> Option<Result<Ending>> {
        let reason = || "the search before it gave no answer".to_owned();
        let warn = || log::warn!("{cause}; trying {}", way.describe());
        self.state.start_from_best();
        if way.blocks.is_none() && self.request.outline().is_some() {
            let equivalent = stochastic::Equivalent::of(&self.request)?;
            warn();
            return Some(self.solve_equivalent(&equivalent, &reason()));
        }
        let planned = match way.blocks {
            Some(_) => self.plan(Plan::insisting),
            None => self.plan(|request, _, stop| Plan::direct(request, reason(), stop)),
        };
        let Some(plan) = planned.ok()? else { return Some(Ok(Ending::Stopped)) };
        if self.way_of(&plan) != way {
            return None;
        }
        warn();
        Some(self.search(plan).map(|searched| searched.0))
    }

    /// A direct solve of a stochastic model, of which the job itself has only the outline.
    fn solve_equivalent(&mut self, equivalent: &stochastic::Equivalent, reason: &str) -> Result<Ending> {
        let mut told = Ok(());
        let forward = |progress: &crate::Progress| told = told.clone().and_then(|()| self.monitor.pass_on(progress));
        let solution = equivalent.solve(&self.request, reason, &self.state, self.started, forward)?;
        told?;
        let Statistics { algorithm, master_columns, blocks, master_solves, nodes, .. } = solution.statistics;
        self.last_search = Some(Searched { algorithm, master_columns, blocks, kept_start: false });
        self.state.counts.master_solves += master_solves;
        self.state.counts.nodes += nodes;
        equivalent.hand_back(&solution, self.model, &mut self.state);
        Ok(match solution.status {
            Status::Optimal => Ending::Optimal,
            Status::Infeasible if self.state.best.is_none() => Ending::Infeasible,
            Status::Unbounded => Ending::Unbounded,
            Status::TimeLimit | Status::Interrupted => Ending::Stopped,
            Status::IterationLimit => Ending::IterationLimit,
            Status::Infeasible | Status::NumericalTrouble => Ending::Stuck,
        })
    }
}
