//! The ways that `auto` tries, one after another, when a search ends in a solver's failure or in numerical trouble.
//!
//! Such an ending belongs to one LP in one form on one solver, so another way seldom meets it again.

use super::request::Request;
use crate::options::BlockOptions;
use crate::{Algorithm, Backend, Formulation, Subproblem};

/// One way to solve a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Way {
    pub backend: Backend,
    /// How its blocks are solved. A direct solve has none.
    pub blocks: Option<BlockOptions>,
}

impl Way {
    /// The way in a few words, for the log.
    pub fn describe(self) -> String {
        match self.blocks.map(|blocks| blocks.formulation) {
            None => format!("a direct solve on {}", self.backend),
            Some(None) => format!("Benders on {}", self.backend),
            Some(Some(formulation)) => format!("Benders on {} with blocks in {formulation} form", self.backend),
        }
    }
}

/// All ways that the user's choices leave open once `failed` has, the most alike first. That one is among them.
pub(super) fn ways(request: &Request<'_>, own_backend: Backend, failed: Way) -> Vec<Way> {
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
