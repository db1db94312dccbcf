//! What is kept for solving a linear block: its choices, its LPs and its special solver.
//!
//! It does not own the block. So one solver serves a stream of scenarios, if it is told what [changed](Change).

use std::cell::OnceCell;
use std::sync::Arc;

use super::block_lp::BlockLp;
use super::elastic::Elastic;
use super::special::{self, SpecialSolver};
use super::{BlockAt, CostRange};
use crate::backend::Basis;
use crate::block::{At, Block, Cut, CutKind, DualTolerance, Duals, Side, Sides};
use crate::model::Program;
use crate::options::{BlockOptions, Formulation, Subproblem};
use crate::oracle::{Answer, Profile, Value, Workspace};
use crate::tolerance::{FEASIBLE, SOLVER};
use crate::{Error, Result};

/// A block goes to the solver in dual form if it has more than this many rows for each column. The simplex method's
/// work grows with the rows, and the dual has one for each column. Untuned.
const TALL: usize = 2;
/// The [work](Profile::work) of an LP before its first pivot, and that for each of its nonzeros. Untuned.
const WORK_PER_LP: usize = 20_000;
const WORK_PER_NONZERO: usize = 200;

/// How the next block differs from the last. Each kind includes those before it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::oracle) enum Change {
    /// Its sides, its bounds and `T`.
    Sides,
    Costs,
    /// `Q`, or which of its sides and bounds exist.
    Matrix,
}

/// A cut with the duals that prove it.
pub(super) type Proof = (Cut, Duals);

/// An answer, with the duals that prove its cut if those were formed.
pub(in crate::oracle) struct Solved {
    pub answer: Answer,
    pub duals: Option<Duals>,
}

impl Solved {
    pub(super) fn new(value: Value, cut: Option<Cut>) -> Self {
        Self { answer: Answer::new(value, cut), duals: None }
    }

    pub(super) fn proven(value: Value, (cut, duals): Proof) -> Self {
        Self { answer: Answer::new(value, Some(cut)), duals: Some(duals) }
    }
}

pub(in crate::oracle) struct LinearSolver {
    pub(super) options: BlockOptions,
    pub costs: CostRange,
    master_bounds: Arc<Program>,
    /// See [`Block::implied_bounds`]. They are found when a cut first needs one.
    implied_bounds: OnceCell<[Vec<f64>; 2]>,
    /// Whether the block keeps changing. Implied bounds then cost as much as a solve, and replace only far ones.
    is_renewed: bool,
    pub(super) special: Option<Box<dyn SpecialSolver>>,
    /// Whether the special solver gave the last answer.
    pub(super) was_special: bool,
    pub(super) sides: Sides,
    // Each LP is loaded when it is first needed, on the thread that owns the block.
    pub(super) cost_lp: Option<BlockLp>,
    pub(super) infeasibility_lp: Option<Elastic>,
    pub(super) feasibility_only_lp: Option<Elastic>,
    /// The basis from which the next solve is to start, in place of its last one.
    pub start: Option<Basis>,
}

/// The value in `slot`, which is loaded first if there is none.
pub(super) fn loaded<T>(slot: &mut Option<T>, load: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    let value = slot.take().map_or_else(load, Ok)?;
    Ok(slot.insert(value))
}

impl LinearSolver {
    /// A solver that takes the classical subproblem in primal form, unless the options say otherwise.
    pub fn new(costs: CostRange, master_bounds: Arc<Program>, mut options: BlockOptions) -> Self {
        if options.is_feasibility_only() {
            options.subproblem = Subproblem::FeasibilityOnly;
        }
        Self {
            options,
            costs,
            master_bounds,
            implied_bounds: OnceCell::new(),
            is_renewed: false,
            special: None,
            was_special: false,
            sides: Sides::default(),
            cost_lp: None,
            infeasibility_lp: None,
            feasibility_only_lp: None,
            start: None,
        }
    }

    /// Makes the choices that the options leave open, for the one block that it will solve.
    pub(super) fn suited_to(mut self, block: &Block) -> Self {
        if !self.find_special(block) {
            self.find_general(block);
        }
        let is_open = self.special.is_none() && self.options.subproblem == Subproblem::Auto;
        if is_open && block.program.rows.len() > TALL * block.program.columns() {
            self.options.formulation.get_or_insert(Formulation::Dual);
        }
        self
    }

    /// Takes a special solver for this block if the options allow one. Returns whether there is one.
    pub fn find_special(&mut self, block: &Block) -> bool {
        let found = (self.options.formulation != Some(Formulation::Dual)).then(|| special::find(block)).flatten();
        let is_found = found.is_some();
        self.was_special &= !is_found;
        self.special = found.or(self.special.take());
        is_found
    }

    /// Takes our own simplex if it suits this block. A formulation that is named asks for the backend's LP solver.
    pub fn find_general(&mut self, block: &Block) {
        if self.special.is_none() && self.options.formulation.is_none() {
            self.was_special = false;
            self.special = special::find_general(block, &self.master_bounds);
        }
    }

    /// Gets ready for a block that differs from the last one.
    pub fn renew(&mut self, block: &Block, change: Change) -> Result<()> {
        self.implied_bounds.take();
        self.special = self.special.take().filter(|special| special.follows_its_block() && change != Change::Matrix);
        self.is_renewed = true;
        match change {
            Change::Sides => {}
            Change::Costs => {
                self.feasibility_only_lp = None;
                let costs: Vec<f64> = block.program.cost.iter().map(|cost| cost / self.costs.scale).collect();
                self.cost_lp.iter_mut().try_for_each(|lp| lp.set_costs(&costs))?;
            }
            Change::Matrix => self.drop_lps(),
        }
        Ok(())
    }

    pub(super) fn drop_lps(&mut self) {
        (self.cost_lp, self.infeasibility_lp, self.feasibility_only_lp) = (None, None, None);
    }

    pub(super) fn formulation(&self) -> Formulation {
        self.options.formulation.unwrap_or(Formulation::Primal)
    }

    pub(super) fn is_steep(&self) -> bool {
        self.costs.steepness > 1.0
    }

    pub(super) fn is_cheap(&self) -> bool {
        self.special.as_ref().is_some_and(|special| special.is_cheap())
    }

    pub fn profile(&self, block: &Block) -> Profile {
        let lp_kind = if self.options.is_feasibility_only() { "feasibility-only LP" } else { "LP" };
        let lp_work = WORK_PER_LP + WORK_PER_NONZERO * block.nonzeros();
        Profile {
            kind: self.special.as_ref().map_or(lp_kind, |special| special.kind()),
            links: block.links.clone(),
            relaxing_directions: block.relaxing_directions(),
            least_cost: block.least_cost(),
            has_strong_cuts: self.special.as_ref().is_some_and(|special| !special.is_general()),
            is_cheap: self.is_cheap(),
            is_integer: false,
            work: self.special.as_ref().map_or(lp_work, |special| special.work(block)),
        }
    }

    /// The block's columns, after an exact answer at the same place.
    pub fn values(&self, BlockAt { block, at, .. }: BlockAt<'_>) -> Result<Vec<f64>> {
        let mut values = match (&self.special, &self.cost_lp) {
            (Some(special), _) if self.was_special => special.values(block, at),
            (_, Some(lp)) => lp.values(),
            _ => return Err(Error::solver("a block was asked for a solution that it does not have")),
        };
        for (j, value) in values.iter_mut().enumerate().filter(|_| !matches!(at, At::Ray(_))) {
            *value = value.min(block.program.upper[j]).max(block.program.lower[j]);
        }
        Ok(values)
    }

    /// The basis of the last answer, if that came from the simplex method on the primal form.
    pub fn basis(&mut self) -> Option<Basis> {
        if self.was_special { self.special.as_ref()?.basis() } else { self.cost_lp.as_mut()?.basis() }
    }

    pub(super) fn take_work(&mut self) -> u64 {
        let elastic = [&mut self.infeasibility_lp, &mut self.feasibility_only_lp].into_iter().flatten();
        elastic.map(|elastic| &mut elastic.lp).chain(&mut self.cost_lp).map(|lp| std::mem::take(&mut lp.work)).sum()
    }

    /// The cut of multipliers that a solver has just found, with their duals.
    pub(super) fn prove(
        &self,
        kind: CutKind,
        multipliers: Vec<f64>,
        block_at: BlockAt<'_>,
        workspace: &mut Workspace,
    ) -> Option<Proof> {
        let dual_tolerance = if self.is_steep() { DualTolerance::unchecked } else { DualTolerance::solved };
        self.prove_within(dual_tolerance, kind, multipliers, block_at, workspace)
    }

    /// The cut of multipliers that were found for another block.
    pub fn restate(
        &self,
        kind: CutKind,
        multipliers: Vec<f64>,
        block_at: BlockAt<'_>,
        workspace: &mut Workspace,
    ) -> Option<Cut> {
        self.prove_within(DualTolerance::unchecked, kind, multipliers, block_at, workspace).map(|proof| proof.0)
    }

    fn prove_within(
        &self,
        dual_tolerance: fn(f64) -> DualTolerance,
        kind: CutKind,
        multipliers: Vec<f64>,
        block_at: BlockAt<'_>,
        workspace: &mut Workspace,
    ) -> Option<Proof> {
        let BlockAt { block, at, .. } = block_at;
        let largest = multipliers.iter().fold(0.0, |largest: f64, u| largest.max(u.abs()));
        let absolute = if kind == CutKind::Optimality { SOLVER * self.costs.scale } else { FEASIBLE * largest };
        let duals = Duals::new(block, kind, multipliers, dual_tolerance(absolute));
        let implied = |j: usize, side: Side| match block.fixed_bound(j, side) {
            absent if self.is_renewed && absent.is_infinite() => absent,
            _ => self.implied_bounds.get_or_init(|| block.implied_bounds(&self.master_bounds))[side as usize][j],
        };
        let cut = duals.cut(block, at, implied, &mut workspace.terms)?;
        Some((block_at.certify(cut, duals.multipliers()), duals))
    }
}
