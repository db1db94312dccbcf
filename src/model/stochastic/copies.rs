//! The core's columns, or its rows, in the order of their stages, and where the deterministic equivalent has their copies.
//!
//! The equivalent has a copy of each stage for each of its nodes: all of the first stage's, then all of the second's, and so
//! on. A *path* is one copy of each stage, as a scenario sees them.

use std::ops::Range;
use std::sync::Arc;

use super::tree::Tree;

#[derive(Clone, Debug)]
pub(crate) struct Copies {
    tree: Arc<Tree>,
    /// The core's index for each place in a path, and the other way round.
    pub origins: Vec<usize>,
    pub places: Vec<usize>,
    /// Where each stage starts in a path, and in the equivalent. One more entry gives the end.
    starts: Vec<usize>,
    offsets: Vec<usize>,
}

impl Copies {
    /// `stages` has the stage of each of the core's.
    pub fn new(stages: &[usize], tree: Arc<Tree>) -> Self {
        let mut origins: Vec<usize> = (0..stages.len()).collect();
        origins.sort_by_key(|&origin| stages[origin]);
        let mut places = vec![0; origins.len()];
        origins.iter().enumerate().for_each(|(place, &origin)| places[origin] = place);
        let start = |stage: usize| origins.partition_point(|&origin| stages[origin] < stage);
        let starts: Vec<usize> = (0..=tree.stages()).map(start).collect();
        let mut offsets = vec![0];
        for stage in 0..tree.stages() {
            offsets.push(offsets[stage] + tree.nodes(stage) * (starts[stage + 1] - starts[stage]));
        }
        Self { tree, origins, places, starts, offsets }
    }

    /// A stage's places in a path.
    pub fn span(&self, stage: usize) -> Range<usize> {
        self.starts[stage]..self.starts[stage + 1]
    }

    /// How many the first stage has.
    pub fn first(&self) -> usize {
        self.starts[1]
    }

    pub fn stage_of(&self, place: usize) -> usize {
        self.starts.partition_point(|&start| start <= place) - 1
    }

    /// How many the equivalent has.
    pub fn total(&self) -> usize {
        self.offsets[self.tree.stages()]
    }

    /// The equivalent's index for a place in a scenario's path.
    #[inline]
    pub fn index(&self, scenario: usize, place: usize) -> usize {
        let stage = self.stage_of(place);
        self.offsets[stage] + self.tree.node_of(scenario, stage) * self.span(stage).len() + place - self.starts[stage]
    }

    /// For each of the equivalent's in turn: its stage, its node in that stage, and the core's index.
    pub fn all(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        let nodes =
            (0..self.tree.stages()).flat_map(|stage| (0..self.tree.nodes(stage)).map(move |node| (stage, node)));
        nodes.flat_map(|(stage, node)| self.origins[self.span(stage)].iter().map(move |&origin| (stage, node, origin)))
    }

    /// The name of a node's copy.
    pub fn name(name: &str, stage: usize, node: usize) -> String {
        if stage == 0 { name.into() } else { format!("{name}@{}", node + 1) }
    }
}
