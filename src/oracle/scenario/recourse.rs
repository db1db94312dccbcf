//! How the scenarios are solved: all on the second stage's one block, or each on a block of its own.
//!
//! The one block is overwritten in a moment, and scenarios can share its bases. A block of its own takes a pass over
//! the matrix, but it is built like any other block: its short rows become moving bounds, it is tightened for its own
//! numbers, and a special solver may take it. It is built again for each solve, so memory does not grow.

use super::SecondStage;
use crate::block::{self, Block, BlockBuilder, Cut, Side};
use crate::digest::Digest;
use crate::model::stochastic::Scenarios;
use crate::model::{Program, Rows};
use crate::options::{BlockOptions, Options};
use crate::oracle::Profile;
use crate::oracle::linear::LinearSolver;
use crate::stop::{Flow, Stop};

/// With more scenarios than this for each column, most share a basis, which beats any special solver. Untuned.
const MOST_SCENARIOS_PER_COLUMN: usize = 20;
/// A group counts as at least this likely, so that rare scenarios do not make a cost look tiny. Untuned.
const LEAST_PROBABILITY: f64 = 1e-3;

/// What all groups of scenarios share.
pub(crate) struct Recourse {
    /// No scenario has been loaded into it.
    pub second_stage: SecondStage,
    pub(super) options: BlockOptions,
    /// Whether each scenario gets a block of its own, and whether that is tightened.
    pub(super) has_own_blocks: bool,
    pub(super) tightening: bool,
    /// That of one scenario.
    profile: Profile,
}

impl SecondStage {
    /// The scenario that is loaded, as a block of its own.
    pub(super) fn own_block(&self, tightening: bool) -> Block {
        let Block { program, coupling, .. } = &self.block;
        let Program { lower, upper, cost, integer, rows } = program;
        let mut builder = BlockBuilder::default();
        let (lower, upper, cost, integer) = (lower.clone(), upper.clone(), cost.clone(), integer.clone());
        builder.0.program = Program { lower, upper, cost, integer, rows: Rows::default() };
        let (mut own, mut linked) = (Vec::new(), Vec::new());
        for i in (0..rows.len()).filter(|&i| rows.lower[i].is_finite() || rows.upper[i].is_finite()) {
            for (entries, matrix) in [(&mut own, &rows.matrix), (&mut linked, coupling)] {
                entries.clear();
                entries.extend(matrix.line(i).filter(|entry| entry.1 != 0.0));
            }
            builder.push_row(rows.lower[i], &own, &linked, rows.upper[i]);
        }
        if tightening {
            block::strengthen(&mut builder, &self.master);
        }
        builder.finish(&self.master)
    }

    /// That of one scenario.
    fn profile(&self, solver: &LinearSolver) -> Profile {
        let mut profile = solver.profile(&self.block);
        let random_links = self.random_links().map(|k| self.block.coupling.indices[k] as usize);
        profile.relaxing_directions.extend(random_links.flat_map(|j| [(j, true), (j, false)]));
        profile.relaxing_directions.sort_unstable();
        profile.relaxing_directions.dedup();
        profile.is_integer = self.block.program.has_integers();
        if profile.is_integer {
            (profile.kind, profile.has_strong_cuts) = ("of integer scenarios", false);
        } else if profile.kind == "LP" {
            profile.kind = "of scenarios";
        }
        profile
    }

    /// Loads a scenario, and returns its probability. `random` is room for its numbers.
    pub(super) fn load_scenario(&mut self, scenarios: &Scenarios, scenario: usize, random: &mut Vec<f64>) -> f64 {
        random.resize(self.user.entries.len(), 0.0);
        let probability = scenarios.fill(scenario, random);
        self.load(random, probability > 0.0);
        probability
    }
}

/// The [`Keys::matrix`](super::second_stage::Keys::matrix) of a scenario's own block.
pub(super) fn matrix_key(block: &Block) -> u64 {
    let flags = |flags: [bool; 2]| u64::from(flags[0]) + 2 * u64::from(flags[1]);
    let mut key = Digest::default().matrix(&block.program.rows.matrix);
    for side in [Side::Lower, Side::Upper] {
        let row = |i| flags([block.row_side(i, side).is_finite(), block.coupling.line(i).len() > 0]);
        let column = |j| flags([block.fixed_bound(j, side).is_finite(), block.moving_bounds(j, side).is_empty()]);
        key = key.words((0..block.program.rows.len()).map(row)).words((0..block.program.columns()).map(column));
    }
    key.0
}

impl Recourse {
    /// Chooses by the first scenario. A block of its own pays if a special solver takes it, or tightening changes it.
    pub fn new(second_stage: SecondStage, scenarios: &Scenarios, options: &Options) -> Self {
        let mut first = second_stage.clone();
        first.load_scenario(scenarios, 0, &mut Vec::new());
        let (shared_block, own_block) = (&second_stage.block, first.own_block(options.tightening));
        let mut solver = LinearSolver::new(first.costs, first.master.clone(), options.blocks);
        let are_few = scenarios.count() as usize <= MOST_SCENARIOS_PER_COLUMN * shared_block.program.columns();
        let is_tightened = || own_block.digest().0 != first.own_block(false).digest().0;
        let has_own_blocks = are_few && (solver.find_special(&own_block) || is_tightened());

        let profile = second_stage.profile(&solver);
        Self { second_stage, options: options.blocks, has_own_blocks, tightening: options.tightening, profile }
    }

    /// All scenarios on the one block, by the classical subproblem.
    pub(super) fn shared(second_stage: SecondStage) -> Self {
        let options = BlockOptions::default();
        let profile =
            second_stage.profile(&LinearSolver::new(second_stage.costs, second_stage.master.clone(), options));
        Self { second_stage, options, has_own_blocks: false, tightening: false, profile }
    }

    /// That of a group of `count` scenarios, which together have this probability.
    pub(super) fn profile(&self, count: usize, probability: f64) -> Profile {
        let SecondStage { costs, cost_scale, .. } = &self.second_stage;
        let least_cost = costs.least.filter(|_| probability > 0.0);
        Profile {
            least_cost: least_cost
                .map_or(f64::INFINITY, |least| least * cost_scale * probability.max(LEAST_PROBABILITY)),
            is_cheap: false,
            work: count * self.profile.work,
            ..self.profile.clone()
        }
    }

    /// The master rows that the scenarios' own blocks imply.
    pub fn implied_rows(&self, scenarios: &Scenarios, stop: &Stop) -> Flow<Vec<Cut>> {
        if !(self.has_own_blocks && self.tightening) {
            return Ok(Vec::new());
        }
        let (mut second_stage, mut random, mut rows) = (self.second_stage.clone(), Vec::new(), Vec::new());
        for scenario in 0..scenarios.count() as usize {
            stop.check()?;
            second_stage.load_scenario(scenarios, scenario, &mut random);
            rows.extend(block::implied_rows(&[second_stage.own_block(true)], &second_stage.master));
        }
        Ok(block::strongest(rows))
    }
}
