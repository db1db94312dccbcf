//! A stochastic program, split for the L-shaped method (Van Slyke and Wets 1969).
//!
//! The first stage is the master. The scenarios are blocks, and each group of them shares one estimate: the single cut
//! with one group, and the multicut of Birge and Louveaux (1988) with one for each scenario. With more than two stages,
//! the subtrees below the second stage's nodes take the place of the scenarios.

use std::ops::Range;
use std::sync::Arc;

use crate::block::Cut;
use crate::model::stochastic::{Entry, Scenarios, Stages};
use crate::model::{Program, Rows};
use crate::options::Options;
use crate::oracle::{self, Group, Nest, Oracle, Recourse, SecondStage, Subtrees};
use crate::presolve::{Problem, big_m, bounds, scale};
use crate::stop::{Flow, Stop};
use crate::{Error, Result, StochasticModel};

/// The groups are about as many as keep one round of cuts to this many terms. Untuned.
const TERMS_PER_ROUND: usize = 10_000;
/// Their number is a multiple of this, so that 2, 4, 8 or 16 threads or ranks get equal shares of each round.
const GROUP_STEP: usize = 16;
/// More estimates than this slow the master more than they save rounds. Untuned.
const MOST_GROUPS: usize = 128;
/// The feasibility-only subproblem is exact only for a scenario with an estimate of its own, so it gets more. Untuned.
const MOST_FEASIBILITY_ONLY_GROUPS: usize = 1024;

pub(crate) struct ScenarioGroups {
    /// The first stage, scaled.
    pub master: Program,
    later: Later,
    /// Each group's nodes of the second stage.
    pub ranges: Vec<Range<usize>>,
}

/// What all groups share.
enum Later {
    OneStage(Arc<Recourse>),
    Nested(Arc<Nest>),
}

/// The first stage and the later ones, scaled together.
pub(super) fn scaled(model: &StochasticModel, stages: &Stages) -> Result<(Program, SecondStage)> {
    // One scaling serves all scenarios. It is made for each coefficient's typical size, and for each side and bound at
    // its tamest, since a huge one often stands for infinity.
    let mut reference = model.scenarios.population().means();
    let mut ends = vec![[f64::INFINITY, 0.0]; reference.len()];
    for (place, value) in model.scenarios.values().filter(|(_, value)| value.is_finite() && *value != 0.0) {
        ends[place] = [ends[place][0].min(value.abs()), ends[place][1].max(value.abs())];
    }
    for (place, [least, most]) in ends.into_iter().enumerate().filter(|(_, ends)| ends[1] > 0.0) {
        match model.entries[place] {
            Entry::Coefficient(..) => reference[place] = scale::typical_size([least, most]),
            Entry::Cost(_) => {}
            _ => reference[place] = 1f64.clamp(least, most),
        }
    }
    let mut both = Problem::new(&stages.path(&model.core, &reference))?.program;
    let (row_scale, column_scale) = scale::equilibrate(&mut both, 1000);
    let (columns, rows) = (stages.columns.first(), stages.rows.first());
    let mut master = Program { rows: Rows::default(), ..Program::default() };
    for j in 0..columns {
        master.push_column(both.lower[j], both.upper[j], both.cost[j], both.integer[j]);
    }
    (0..rows).for_each(|i| master.rows.push(both.rows.lower[i], both.rows.matrix.line(i), both.rows.upper[i]));
    let (sign, scales) = (model.core.sense.sign(), (&row_scale[rows..], &column_scale[..]));
    let second_stage = SecondStage::new(stages.later.clone(), sign, scales, model.scenarios.values(), &master);
    Ok((master, second_stage))
}

/// `count` scenarios in at most `groups` runs of nearly one length.
pub(super) fn ranges(count: usize, groups: usize) -> Vec<Range<usize>> {
    let groups = groups.min(count);
    let edge = |group: usize| (group as u64 * count as u64 / groups as u64) as usize;
    (0..groups).map(|group| edge(group)..edge(group + 1)).collect()
}

impl ScenarioGroups {
    /// A model that no Benders search can solve is refused as a fault in the options.
    pub fn new(model: &StochasticModel, stages: &Stages, options: &Options) -> Result<Self> {
        let name = |j: usize| model.core.column_names.get(j).to_owned();
        if let Some(j) = model.core.semi.iter().position(|&semi| semi) {
            let name = name(j);
            return Err(Error::options(format!(
                "the semi-continuous column {name:?} needs the whole stochastic model"
            )));
        }
        let (mut master, second_stage) = scaled(model, stages)?;
        if options.tightening {
            big_m::shrink(&mut master, bounds::implied_bounds);
        }
        if let Some(j) = second_stage.block.program.integer.iter().position(|&integer| integer) {
            let integer = name(stages.columns.origins[master.columns() + j]);
            oracle::check_links(&integer, &second_stage.block.links, &master, |j| name(stages.columns.origins[j]))?;
        }
        // It depends on neither threads nor ranks, so that a checkpoint suits any number of them.
        let usual = if options.blocks.is_feasibility_only() {
            MOST_FEASIBILITY_ONLY_GROUPS
        } else {
            (TERMS_PER_ROUND / (second_stage.block.links.len() + 1)).clamp(1, MOST_GROUPS).next_multiple_of(GROUP_STEP)
        };
        let ranges = ranges(stages.tree.nodes(1), options.scenarios.groups.unwrap_or(usual));
        let later = match model.stages {
            2 => Later::OneStage(Arc::new(Recourse::new(second_stage, &model.scenarios, options))),
            _ => Later::Nested(Arc::new(Nest::new(second_stage, stages, &model.scenarios))),
        };
        Ok(Self { master, later, ranges })
    }

    /// All later stages of one scenario.
    pub fn second_stage(&self) -> &SecondStage {
        match &self.later {
            Later::OneStage(recourse) => &recourse.second_stage,
            Later::Nested(nest) => nest.second_stage(),
        }
    }

    pub fn oracles(&self, scenarios: &Scenarios) -> Vec<Box<dyn Oracle>> {
        let oracle = |range: Range<usize>| match &self.later {
            Later::OneStage(recourse) => Box::new(Group::new(recourse.clone(), scenarios, range)) as _,
            Later::Nested(nest) => Box::new(Subtrees::new(nest.clone(), range)) as _,
        };
        self.ranges.iter().cloned().map(oracle).collect()
    }

    /// The master rows that the scenarios imply.
    pub fn implied_rows(&self, scenarios: &Scenarios, stop: &Stop) -> Flow<Vec<Cut>> {
        match &self.later {
            Later::OneStage(recourse) => recourse.implied_rows(scenarios, stop),
            Later::Nested(_) => Ok(Vec::new()),
        }
    }
}
