//! A stochastic model as a master and groups of scenarios.

use std::ops::Range;
use std::sync::Arc;

use crate::decompose::{Problem, scale};
use crate::model::stochastic::{Entry, Stages};
use crate::model::{Program, Rows};
use crate::oracle::{self, Group, Oracle, SecondStage};
use crate::solve::plan::{Plan, Shape};
use crate::{Algorithm, Error, Model, Result, StochasticModel};

/// The groups are about as many as keep one round of cuts to this many terms.
const TERMS_PER_ROUND: usize = 10_000;
/// Their number is a multiple of this, so that 2, 4, 8 or 16 threads or ranks get equal shares of each round.
const GROUP_STEP: usize = 16;
const MOST_GROUPS: usize = 128;

#[derive(Debug)]
pub(in crate::solve) struct Outline {
    /// The first stage's columns and rows, then two columns for each group.
    pub model: Model,
    /// The first stage, scaled.
    master: Program,
    pub second_stage: Arc<SecondStage>,
    pub groups: Vec<Range<usize>>,
}

/// The first stage and the second, scaled together.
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
    let mut both = Problem::new(&stages.single(&model.core, &reference, 1.0))?.program;
    let (row_scale, column_scale) = scale::equilibrate(&mut both, 1000);
    let (columns, rows) = (stages.second.first, stages.first.linear.rows.len());
    let scales = (&row_scale[rows..], &column_scale[..]);
    let second_stage =
        SecondStage::new(stages.second.clone(), model.core.sense.sign(), scales, model.scenarios.values());

    let mut master = Program { rows: Rows::default(), ..Program::default() };
    for j in 0..columns {
        master.push_column(both.lower[j], both.upper[j], both.cost[j], both.integer[j]);
    }
    (0..rows).for_each(|i| master.rows.push(both.rows.lower[i], both.rows.matrix.line(i), both.rows.upper[i]));
    Ok((master, second_stage))
}

/// `count` scenarios in at most `groups` runs of nearly one length.
pub(super) fn ranges(count: usize, groups: usize) -> Vec<Range<usize>> {
    let groups = groups.min(count);
    let edge = |group: usize| (group as u64 * count as u64 / groups as u64) as usize;
    (0..groups).map(|group| edge(group)..edge(group + 1)).collect()
}

impl Outline {
    /// A model that no Benders search can solve is refused as a fault in the options.
    pub fn new(model: &StochasticModel, stages: &Stages, groups: Option<usize>) -> Result<Self> {
        let name = |j: usize| model.core.column_names.get(j).to_owned();
        if let Some(j) = model.core.semi.iter().position(|&semi| semi) {
            let name = name(j);
            return Err(Error::options(format!(
                "the semi-continuous column {name:?} needs the whole stochastic model"
            )));
        }
        let (master, second_stage) = scaled(model, stages)?;
        if let Some(j) = second_stage.program.integer.iter().position(|&integer| integer) {
            let integer = name(stages.columns[master.columns() + j]);
            oracle::check_links(&integer, &second_stage.links, &master, |j| name(stages.columns[j]))?;
        }
        // It depends on neither threads nor ranks, so that a checkpoint suits any number of them.
        let usual =
            (TERMS_PER_ROUND / (second_stage.links.len() + 1)).clamp(1, MOST_GROUPS).next_multiple_of(GROUP_STEP);
        let groups = ranges(model.scenarios.count() as usize, groups.unwrap_or(usual));
        let mut outline = stages.first.clone();
        for range in &groups {
            let which = format!("scenarios {} to {}", range.start + 1, range.end);
            let objective = outline.add_continuous(format!("objective of {which}"), ..);
            outline.set_cost(objective, 1.0);
            outline.add_continuous(format!("violation in {which}"), 0.0..=0.0);
        }
        Ok(Self { model: outline, master, second_stage: Arc::new(second_stage), groups })
    }

    pub fn first_stage_columns(&self) -> usize {
        self.master.columns()
    }

    pub fn plan(&self, model: &StochasticModel, algorithm: Algorithm) -> Result<Plan> {
        let first = self.master.columns();
        let mut problem = Problem::new(&self.model)?;
        problem.program = Program::default();
        problem.column_scale[..first].copy_from_slice(&self.second_stage.column_scale[..first]);
        let group = |range: &Range<usize>| Group::new(self.second_stage.clone(), &model.scenarios, range.clone());
        let shape = Shape {
            problem,
            master_columns: (0..first).collect(),
            block_columns: (0..self.groups.len()).map(|k| vec![first + 2 * k, first + 2 * k + 1]).collect(),
            largest_block: self.groups.iter().map(Range::len).max().unwrap_or(0) * self.second_stage.program.columns(),
            aggregated: 0,
            trial: None,
            algorithm,
            reason: "as asked".into(),
            has_ray: None,
            user_blocks: 0,
        };
        let oracles: Vec<_> = self.groups.iter().map(|range| Box::new(group(range)) as Box<dyn Oracle>).collect();
        let profiles = oracles.iter().map(|oracle| oracle.profile()).collect();
        Ok(Plan { shape, master: self.master.clone(), oracles, profiles, implied: Vec::new() })
    }
}
