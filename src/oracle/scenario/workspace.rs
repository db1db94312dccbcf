//! One thread's means of solving scenarios: one copy of the second stage, one solver, and the bases that it has found.

use std::ops::Range;
use std::sync::Arc;

use super::bunching::{Bunching, CachedBasis};
use super::factors::Scratch;
use super::recourse::{self, Recourse};
use super::second_stage::{Keys, SecondStage};
use crate::backend::Basis;
use crate::block::{At, Block, Cut, CutKind, CutSum, Duals, Sides};
use crate::model::stochastic::Scenarios;
use crate::oracle::linear::{BlockAt, Change, LinearSolver, Solved};
use crate::oracle::{Answer, Goal, Value, Workspace};
use crate::stop::Flow;

/// What the relaxation of one scenario comes to, with its costs divided by the second stage's cost scale.
pub(super) enum Relaxed {
    /// A known basis is optimal, at this cost.
    Bunched(f64, Arc<CachedBasis>),
    /// With the duals of a feasibility cut.
    Solved(Answer, Option<Duals>),
}

pub(super) struct ScenarioWorkspace {
    recourse: Arc<Recourse>,
    pub second_stage: SecondStage,
    /// The block of the scenario that was last solved, if each has its own.
    own_block: Option<Block>,
    solver: LinearSolver,
    /// Those of the scenario that the solver had last.
    solver_keys: Keys,
    /// There is none unless the LPs are in primal form. For scenarios with blocks of their own, it only keeps each one's
    /// basis.
    bunching: Option<Bunching>,
    /// The basis that the solver is at.
    held: Option<Arc<CachedBasis>>,
    /// The start of the first solve after a change of the matrix, if the scenario has none of its own.
    restart: Option<Basis>,
    /// Those of the second stage's block.
    sides: Sides,
    random: Vec<f64>,
    scratch: Scratch,
    /// Both stages' values in the user's units.
    point: Vec<f64>,
}

impl Relaxed {
    pub fn value(&self) -> Value {
        match self {
            Self::Bunched(cost, _) => Value::Exact(*cost),
            Self::Solved(answer, _) => answer.value,
        }
    }
}

impl ScenarioWorkspace {
    pub fn new(recourse: &Arc<Recourse>) -> Self {
        let second_stage = recourse.second_stage.clone();
        Self {
            solver: LinearSolver::new(second_stage.costs, second_stage.master.clone(), recourse.options),
            bunching: recourse.options.is_classical_primal().then(Bunching::default),
            point: vec![0.0; second_stage.column_scale.len()],
            recourse: recourse.clone(),
            second_stage,
            own_block: None,
            solver_keys: Keys::default(),
            held: None,
            restart: None,
            sides: Sides::default(),
            random: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// Moves the master, for the scenarios that are loaded from now on.
    pub fn aim(&mut self, at: At<'_>) {
        self.second_stage.block.sides(at, &mut self.sides);
        if let At::Point(x) = at {
            let scaled = x.iter().zip(&self.second_stage.column_scale);
            self.point.iter_mut().zip(scaled).for_each(|(own, (x, scale))| *own = x * scale);
        }
    }

    /// Returns the scenario's probability.
    pub fn load(&mut self, scenarios: &Scenarios, scenario: usize, at: At<'_>) -> f64 {
        let probability = self.second_stage.load_scenario(scenarios, scenario, &mut self.random);
        self.second_stage.update_sides(at, &mut self.sides);
        probability
    }

    /// Loads a node of a scenario tree, by a scenario that passes through it. Unless it `has_costs`, it need only be
    /// feasible.
    pub fn load_node(&mut self, scenarios: &Scenarios, scenario: usize, has_costs: bool, at: At<'_>) {
        self.random.resize(scenarios.base.len(), 0.0);
        scenarios.fill(scenario, &mut self.random);
        self.second_stage.load(&self.random, has_costs);
        self.aim(at);
    }

    /// See [`SecondStage::set_cuts`]. The known bases are of no use then, and the next solve starts from `basis`.
    pub fn set_cuts<'c>(&mut self, cuts: impl Iterator<Item = &'c Cut>, basis: Option<Basis>) {
        self.second_stage.set_cuts(cuts);
        self.bunching.iter_mut().for_each(Bunching::forget);
        (self.held, self.restart) = (None, basis);
    }

    /// The block of the scenario that was last solved.
    pub fn block(&self) -> &Block {
        self.own_block.as_ref().unwrap_or(&self.second_stage.block)
    }

    /// The second stage's values, after an exact answer at a point or along a ray.
    pub fn values(&mut self) -> &mut Vec<f64> {
        &mut self.scratch.values
    }

    /// Checks [`values`](Self::values) against the user's own scenario. Returns their objective, their largest
    /// violation, and themselves in the user's units.
    pub fn check(&mut self) -> (f64, f64, &[f64]) {
        let SecondStage { user, column_scale, block: Block { program, .. }, .. } = &self.second_stage;
        let own = self.point[user.first..].iter_mut().zip(&column_scale[user.first..]).zip(&self.scratch.values);
        for (j, ((value, scale), y)) in own.enumerate() {
            let y = if program.integer[j] { y.round() } else { *y };
            *value = y.min(program.upper[j]).max(program.lower[j]) * scale + 0.0;
        }
        let (objective, violation) = user.check(&self.point);
        (objective, violation, &self.point[user.first..])
    }

    /// Adds the optimality cut of the scenario that was last solved.
    #[inline]
    pub fn add_cut(&self, sum: &mut CutSum<'_>, weight: f64, relaxed: &Relaxed, at: At<'_>) {
        let block = &self.second_stage.block;
        match relaxed {
            Relaxed::Bunched(_, cached) => {
                sum.add(weight, &cached.duals, block, at, |j, side| block.fixed_bound(j, side))
            }
            Relaxed::Solved(answer, _) => sum.add_cut(weight, answer.cuts.last()),
        }
    }

    /// Solves the relaxation of the scenario that is loaded. `own` is where that scenario remembers its basis.
    pub fn solve(
        &mut self,
        at: At<'_>,
        (estimate, goal): (Option<f64>, Goal),
        own: &mut Option<Arc<CachedBasis>>,
        workspace: &mut Workspace,
    ) -> Flow<Relaxed> {
        let find =
            |bunching: &mut Bunching| bunching.find(own.as_ref(), &self.second_stage, &self.sides, &mut self.scratch);
        let shares_bases = !self.recourse.has_own_blocks;
        if let Some((cached, cost)) = self.bunching.as_mut().filter(|_| shares_bases).and_then(find) {
            self.remember(&cached, own);
            return Ok(Relaxed::Bunched(cost, cached));
        } else if self.second_stage.is_crossed() {
            return Ok(Relaxed::Solved(Answer::new(Value::Infeasible, Some(Cut::impossible())), None));
        }
        self.hand_to_solver()?;
        let held = self.held.take();
        let nearest = match self.bunching.as_ref().filter(|_| shares_bases) {
            Some(bunching) => bunching.nearest(own.as_ref(), &self.second_stage, &self.sides),
            None => own.as_ref(),
        };
        let start = nearest.filter(|start| held.as_ref().is_none_or(|held| !Arc::ptr_eq(held, start)));
        self.solver.start = start.map(|start| start.basis().clone()).or(self.restart.take());

        let block_at = BlockAt::new(self.own_block.as_ref().unwrap_or(&self.second_stage.block), at);
        let Solved { answer, duals } = self.solver.answer(block_at, estimate, goal, workspace)?;
        self.second_stage.costs = self.solver.costs;
        if !matches!(answer.value, Value::Exact(_)) {
            return Ok(Relaxed::Solved(answer, duals));
        } else if matches!(at, At::Point(_) | At::Ray(_)) {
            self.scratch.values = self.solver.values(block_at)?;
        }
        if let Some((bunching, duals)) = self.bunching.as_mut().zip(duals)
            && let Some(basis) = self.solver.basis()
        {
            let cached = bunching.add(basis, duals, &self.second_stage);
            self.remember(&cached, own);
            self.held = Some(cached);
        }
        Ok(Relaxed::Solved(answer, None))
    }

    #[inline]
    fn remember(&self, cached: &Arc<CachedBasis>, own: &mut Option<Arc<CachedBasis>>) {
        if own.as_ref().is_none_or(|own| !Arc::ptr_eq(own, cached)) {
            *own = self.bunching.as_ref().is_some_and(Bunching::has_room).then(|| cached.clone());
        }
    }

    /// Builds the loaded scenario's own block if it gets one, and returns the keys of the block to solve.
    fn build_block(&mut self) -> Keys {
        let Recourse { has_own_blocks, tightening, .. } = *self.recourse;
        self.own_block = has_own_blocks.then(|| self.second_stage.own_block(tightening));
        let keys = self.second_stage.keys;
        Keys { matrix: self.own_block.as_ref().map_or(keys.matrix, recourse::matrix_key), ..keys }
    }

    /// Tells the solver how the scenario that is loaded differs from its last one.
    fn hand_to_solver(&mut self) -> crate::Result<()> {
        let keys = self.build_block();
        let change = match std::mem::replace(&mut self.solver_keys, keys) {
            last if last.matrix != keys.matrix => Change::Matrix,
            last if last.costs != keys.costs => Change::Costs,
            _ => Change::Sides,
        };
        if change == Change::Matrix {
            // The last basis is still a far better start than none, even if that LP had no optimum.
            let (last, program) = (self.solver.basis(), &self.block().program);
            let fits = |last: &Basis| (last.columns.len(), last.rows.len()) == (program.columns(), program.rows.len());
            let last = last.filter(fits);
            (self.held, self.restart) = (None, self.restart.take().or(last));
        }
        self.solver.renew(self.own_block.as_ref().unwrap_or(&self.second_stage.block), change)?;
        match &self.own_block {
            Some(block) if self.solver.find_special(block) => {}
            Some(block) => self.solver.find_general(block),
            None if change == Change::Matrix => self.solver.find_general(&self.second_stage.block),
            None => {}
        }
        Ok(())
    }

    /// The feasibility cut of `duals` for that one of the `later` scenarios which they show to be furthest from
    /// feasible. Returns `None` if none is further than the scenario that was last solved.
    pub fn deepest_cut(
        &mut self,
        duals: &Duals,
        (scenarios, later): (&Scenarios, Range<usize>),
        at: At<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Option<Cut>> {
        let mut own_sides = Sides::default();
        let mut miss = |this: &Self| {
            this.own_block.iter().for_each(|block| block.sides(at, &mut own_sides));
            duals.value(if this.own_block.is_some() { &own_sides } else { &this.sides })
        };
        let (mut largest_miss, mut deepest) = (miss(self), None);
        for scenario in later {
            self.load(scenarios, scenario, at);
            if self.build_block().matrix == self.solver_keys.matrix && miss(self) > largest_miss {
                (largest_miss, deepest) = (miss(self), Some(scenario));
            }
        }
        let Some(scenario) = deepest else { return Ok(None) };
        self.load(scenarios, scenario, at);
        self.hand_to_solver()?;
        Ok(self.solver.restate(
            CutKind::Feasibility,
            duals.multipliers().to_vec(),
            BlockAt::new(self.block(), at),
            workspace,
        ))
    }
}
