//! The scenario tree: which scenarios cannot be told apart in which stage, and so share their decisions there.
//!
//! No node is stored. In each stage, a distribution's outcomes fall into classes that cannot be told apart, and a node is
//! one class of each distribution. It is known by its stage and by any scenario that passes through it.

use super::distribution::Distribution;
use super::scenarios::Scenarios;
use crate::digest::Digest;

/// One distribution's classes in one stage.
#[derive(Clone, Debug, Default)]
struct Classes {
    /// By outcome.
    class_of: Vec<usize>,
    /// These three are by class. A class stands for its first outcome.
    firsts: Vec<usize>,
    weights: Vec<f64>,
    /// The first outcomes of the classes that it falls into in the next stage.
    children: Vec<Vec<usize>>,
    /// Whether the later stages depend on the class.
    matters_later: bool,
}

/// One distribution, as a digit of a scenario's number.
#[derive(Clone, Debug)]
struct Digit {
    stride: usize,
    by_stage: Vec<Classes>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    stages: usize,
    scenarios: usize,
    /// There are none with two stages, where each scenario is a node.
    digits: Vec<Digit>,
}

/// The stage at which each outcome leaves the tree.
pub(super) fn fork_stages(distribution: &Distribution, entry_stages: &[usize]) -> Vec<usize> {
    let stages = distribution.changes.indices.iter().map(|&place| entry_stages[place as usize]);
    let earliest = stages.min().unwrap_or(1);
    distribution.forks.iter().map(|fork| fork.stage.unwrap_or(earliest)).collect()
}

impl Classes {
    fn new(distribution: &Distribution, fork_stages: &[usize], stage: usize) -> Self {
        let (mut classes, mut class_of_core) = (Self::default(), None);
        for (outcome, fork) in distribution.forks.iter().enumerate() {
            let next = classes.firsts.len();
            let class = match fork.parent {
                _ if fork_stages[outcome] <= stage => next,
                Some(parent) => classes.class_of[parent],
                None => *class_of_core.get_or_insert(next),
            };
            if class == next {
                classes.firsts.push(outcome);
                classes.weights.push(0.0);
            }
            classes.class_of.push(class);
            classes.weights[class] += distribution.probabilities[outcome];
        }
        if fork_stages.iter().all(|&fork_stage| fork_stage > stage) {
            // Probabilities that do not sum to 1 count only from the stage in which they apply.
            classes.weights = vec![1.0];
        }
        classes.children = vec![Vec::new(); classes.firsts.len()];
        classes
    }
}

impl Digit {
    fn new(distribution: &Distribution, stride: usize, entry_stages: &[usize], stages: usize) -> Self {
        let fork_stages = fork_stages(distribution, entry_stages);
        let of_entries = distribution.changes.indices.iter().map(|&place| entry_stages[place as usize]);
        let last_stage = of_entries.chain(fork_stages.iter().copied()).max().unwrap_or(0);
        let mut by_stage: Vec<Classes> = Vec::with_capacity(stages);
        for stage in 0..stages {
            let classes = Classes::new(distribution, &fork_stages, stage);
            if let Some(before) = by_stage.last_mut() {
                classes.firsts.iter().for_each(|&first| before.children[before.class_of[first]].push(first));
            }
            by_stage.push(Classes { matters_later: stage < last_stage, ..classes });
        }
        Self { stride, by_stage }
    }

    fn class(&self, scenario: usize, stage: usize) -> usize {
        let class_of = &self.by_stage[stage].class_of;
        class_of[scenario / self.stride % class_of.len()]
    }
}

impl Tree {
    /// The scenarios must be few enough to list. `entry_stages` has the stage of each random number.
    pub fn new(scenarios: &Scenarios, entry_stages: &[usize], stages: usize) -> Self {
        let (mut digits, mut stride) = (Vec::new(), 1);
        for distribution in scenarios.distributions.iter().rev().filter(|_| stages > 2) {
            digits.push(Digit::new(distribution, stride, entry_stages, stages));
            stride *= distribution.len();
        }
        Self { stages, scenarios: scenarios.count() as usize, digits }
    }

    pub fn stages(&self) -> usize {
        self.stages
    }

    pub fn is_last(&self, stage: usize) -> bool {
        stage + 1 == self.stages
    }

    pub fn nodes(&self, stage: usize) -> usize {
        let classes = self.digits.iter().map(|digit| digit.by_stage[stage].firsts.len());
        if self.is_last(stage) { self.scenarios } else { classes.product() }
    }

    /// The number, within a stage, of the node that a scenario passes through.
    pub fn node_of(&self, scenario: usize, stage: usize) -> usize {
        if self.is_last(stage) { scenario } else { self.number(scenario, stage, |_| true) }
    }

    /// A number that the nodes of a stage share if the trees below them are the same.
    pub fn future_of(&self, scenario: usize, stage: usize) -> usize {
        self.number(scenario, stage, |classes| classes.matters_later)
    }

    fn number(&self, scenario: usize, stage: usize, counts: impl Fn(&Classes) -> bool) -> usize {
        let digits = self.digits.iter().rev().filter(|digit| counts(&digit.by_stage[stage]));
        digits.fold(0, |number, digit| number * digit.by_stage[stage].firsts.len() + digit.class(scenario, stage))
    }

    /// The first scenario that passes through a node.
    pub fn scenario_of(&self, stage: usize, mut node: usize) -> usize {
        if self.is_last(stage) {
            return node;
        }
        let mut scenario = 0;
        for digit in &self.digits {
            let firsts = &digit.by_stage[stage].firsts;
            scenario += digit.stride * firsts[node % firsts.len()];
            node /= firsts.len();
        }
        scenario
    }

    /// The probability of a node, in a tree of more than two stages.
    pub fn probability(&self, scenario: usize, stage: usize) -> f64 {
        self.digits.iter().map(|digit| digit.by_stage[stage].weights[digit.class(scenario, stage)]).product()
    }

    /// A scenario through each child of a node, in a tree of more than two stages.
    pub fn children(&self, scenario: usize, stage: usize) -> impl Iterator<Item = usize> + '_ {
        let choices = |digit: &'_ Digit| digit.by_stage[stage].children[digit.class(scenario, stage)].len();
        let count: usize = self.digits.iter().map(choices).product();
        (0..count).map(move |mut rest| {
            let mut child = 0;
            for digit in &self.digits {
                let outcomes = &digit.by_stage[stage].children[digit.class(scenario, stage)];
                child += digit.stride * outcomes[rest % outcomes.len()];
                rest /= outcomes.len();
            }
            child
        })
    }

    pub fn digest(&self, digest: Digest) -> Digest {
        let all = self.digits.iter().flat_map(|digit| &digit.by_stage);
        all.fold(digest, |digest, classes| digest.words(classes.class_of.iter().map(|&class| class as u64)))
    }
}
