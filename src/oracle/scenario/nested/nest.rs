//! What all threads know of a multistage program: its tree, and one block for each later stage.

use std::sync::Arc;

use crate::digest::Digest;
use crate::model::stochastic::{Scenarios, Stages, Tree};
use crate::oracle::Profile;
use crate::oracle::scenario::recourse::Recourse;
use crate::oracle::scenario::second_stage::SecondStage;

pub(super) struct Stage {
    pub recourse: Arc<Recourse>,
    /// With only this stage's random numbers.
    pub scenarios: Scenarios,
    /// The earlier columns that this stage or a later one depends on.
    pub state: Vec<usize>,
}

pub(crate) struct Nest {
    pub(super) tree: Arc<Tree>,
    /// From the second stage on.
    pub(super) stages: Vec<Stage>,
    /// All later stages as one.
    pub(super) later: Recourse,
    /// It turns the objective into one to minimise.
    pub(super) sign: f64,
    pub(super) digest: Digest,
}

impl Nest {
    /// `later` holds all later stages, which must be continuous.
    pub fn new(later: SecondStage, stages: &Stages, scenarios: &Scenarios) -> Self {
        let tree = stages.tree.clone();
        let (mut own, mut state) = (Vec::new(), Vec::new());
        for stage in (1..tree.stages()).rev() {
            let columns = stages.columns.span(stage);
            let (block, entries) = later.stage(columns.clone(), stages.later_rows(stage), tree.is_last(stage));
            state.retain(|&j| j < columns.start);
            state.extend(&block.block.links);
            state.sort_unstable();
            state.dedup();
            let scenarios = scenarios.over(&Vec::from_iter(entries.into_iter().map(|place| (place, 1.0))));
            own.push(Stage { recourse: Arc::new(Recourse::shared(block)), scenarios, state: state.clone() });
        }
        own.reverse();
        let starts = (0..tree.stages()).flat_map(|stage| [stages.columns.span(stage).end, stages.rows.span(stage).end]);
        let digest = tree.digest(scenarios.digest(later.digest())).words(starts.map(|start| start as u64));
        Self { tree, stages: own, later: Recourse::shared(later), sign: stages.first.sense.sign(), digest }
    }

    pub fn second_stage(&self) -> &SecondStage {
        &self.later.second_stage
    }

    pub(super) fn has_costs(&self) -> bool {
        self.second_stage().costs.least.is_some()
    }

    /// That of `count` nodes of the second stage with all that is below them, which together have this probability.
    pub(super) fn profile(&self, count: usize, probability: f64) -> Profile {
        let of_stage = |(place, stage): (usize, &Stage)| stage.recourse.profile(self.tree.nodes(place + 1), 1.0).work;
        let work: usize = self.stages.iter().enumerate().map(of_stage).sum();
        Profile {
            kind: "of subtrees",
            work: work / self.tree.nodes(1) * count,
            ..self.later.profile(count, probability)
        }
    }
}
