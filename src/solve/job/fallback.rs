//! The ways that `auto` tries, one after another, when a search ends in a solver's failure or in numerical trouble.
//!
//! Such an ending belongs to one LP in one form on one solver, so another way seldom meets it again.

use super::Job;
use crate::options::BlockOptions;
use crate::search::Ending;
use crate::solve::plan::{Plan, Splitting};
use crate::solve::request::Request;
use crate::{Algorithm, Backend, Error, ErrorKind, Formulation, Result, Subproblem};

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
    let backends = || {
        std::iter::once(own_backend)
            .chain(request.engine.alternatives().into_iter().filter(move |&other| other != own_backend))
    };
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

impl Job<'_> {
    /// Tries the other ways while there is no answer. If every way fails with an error, the first error is returned.
    pub(super) fn fall_back(&mut self, mut ending: Result<Ending>) -> Result<Ending> {
        let Some(&failed) = self.tried.last().filter(|_| is_unanswered(&ending)) else { return ending };
        let mut cause = cause_of(&ending);
        if self.input.request.options.presolve.is_none() && self.input.request.options.algorithm == Algorithm::Auto {
            self.forgo_presolve();
        }
        let asked = self.input.request.clone();
        for way in ways(&asked, self.solver.backend(), failed) {
            if self.tried.contains(&way) {
                continue;
            }
            let engine = if asked.engine.alternatives().is_empty() { asked.engine.clone() } else { way.backend.into() };
            if way.backend != self.solver.backend() {
                // A backend that is built in may still lack its licence.
                let Some(solver) = engine.open().ok().filter(|solver| solver.wait(&self.stop).is_ok()) else {
                    continue;
                };
                self.solver = solver;
            }
            self.input.request.engine = engine;
            self.input.request.options.blocks = way.blocks.unwrap_or(asked.options.blocks);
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
        self.state.start_from_best();
        let planned = self.decompose(|input, solver, stop| match way.blocks {
            Some(_) => Plan::new(input, Splitting::IfPossible, solver, stop),
            None => Ok(Plan::direct("the search before it gave no answer")),
        });
        let Some((method, decomposed)) = planned.ok()? else { return Some(Ok(Ending::Stopped)) };
        if self.way_of(&method) != way {
            return None;
        }
        log::warn!("{cause}; trying {}", way.describe());
        Some(self.search(Some((method, decomposed))).map(|searched| searched.0))
    }
}
