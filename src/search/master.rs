//! The master as a solver sees it: its own columns, then one estimate per block, with all costs divided by one scale.

use std::sync::Arc;

use crate::block::{Cut, CutKind};
use crate::model::{Program, Rows};
use crate::presolve::scale;
use crate::separate::Separator;
use crate::tolerance::SOLVER;

/// No cut's row has a coefficient above this.
const LARGEST_COEFFICIENT: f64 = 1e5;
/// A feasibility cut on continuous columns is magnified by this, so that the master sees a violation before a block
/// does.
const MAGNIFICATION: f64 = 64.0;
/// The objective scale is changed only for one that is this many times larger or smaller.
pub(super) const SCALE_DRIFT: f64 = 64.0;
/// Once scaled, a cost that matters is at least this.
const LEAST_COST: f64 = 1e-4;
/// Once scaled, no cost is more than this.
const LARGEST_COST: f64 = 1e10;
/// Once scaled, the objective's terms add up to about this, or to this much for each block if that is more.
const TARGET_SIZE: f64 = 1e4;
const TARGET_SIZE_PER_BLOCK: f64 = 1e3;
/// A feasibility cut on integer columns is divided by at most this many times its least coefficient.
const INTEGER_CUT_SPREAD: f64 = 1e4;
// None of these is tuned.

/// How a master is laid out and scaled.
#[derive(Clone, Debug)]
pub(super) struct MasterLayout {
    /// The costs that the solver sees are the true ones divided by this power of two.
    pub objective_scale: f64,
    /// The bounds of the master's own columns in this search. Cuts leave out the columns that they fix.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub is_integer: Vec<bool>,
}

/// A point of the master, with its estimates in true costs.
#[derive(Clone, Debug)]
pub(super) struct MasterPoint {
    pub x: Vec<f64>,
    pub estimates: Vec<f64>,
}

impl MasterLayout {
    pub fn new(master: &Program) -> Self {
        Self {
            objective_scale: 1.0,
            lower: master.lower.clone(),
            upper: master.upper.clone(),
            is_integer: master.integer.clone(),
        }
    }

    /// The scale for an objective whose terms add up to `size`. The solver's tolerance, once for each estimate, must
    /// stay well below what we count as noise in that objective.
    pub fn scale_for(size: f64, separator: &Separator) -> f64 {
        let target = TARGET_SIZE.max(TARGET_SIZE_PER_BLOCK * separator.blocks() as f64);
        let largest_cost = separator.master.cost.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
        let visible = Self::largest_scale(size, &separator.master).max(size / LARGEST_COST);
        let objective_scale = (size / target).min(visible).max(largest_cost / LARGEST_COST);
        if objective_scale.is_normal() { scale::power_of_two(scale::exponent(objective_scale)) } else { 1.0 }
    }

    /// The largest scale at which a solver still sees every cost that matters. A cost matters if its column's range
    /// can change an objective of this `size` by more than the solver's tolerance.
    pub fn largest_scale(size: f64, master: &Program) -> f64 {
        let matters = |&j: &usize| master.cost[j].abs() * (master.upper[j] - master.lower[j]) > SOLVER * size;
        (0..master.columns()).filter(matters).map(|j| master.cost[j].abs() / LEAST_COST).fold(f64::INFINITY, f64::min)
    }

    pub fn columns(&self) -> usize {
        self.lower.len()
    }

    pub fn program<'a>(&self, separator: &Separator, cuts: impl IntoIterator<Item = &'a Arc<Cut>>) -> Program {
        let mut program = Program { lower: self.lower.clone(), upper: self.upper.clone(), ..separator.master.clone() };
        program.cost.iter_mut().for_each(|cost| *cost /= self.objective_scale);
        for (floor, profile) in separator.floors.iter().zip(&separator.profiles) {
            let ceiling = if profile.least_cost.is_finite() { f64::INFINITY } else { 0.0 };
            program.push_column(floor / self.objective_scale, ceiling, 1.0, false);
        }
        program.rows.append(&self.rows(cuts));
        program
    }

    pub fn rows<'a>(&self, cuts: impl IntoIterator<Item = &'a Arc<Cut>>) -> Rows {
        let mut rows = Rows::default();
        let is_fixed = |j: u32| self.lower[j as usize] == self.upper[j as usize];
        for cut in cuts {
            let factor = 1.0 / self.divisor(cut);
            let fixed: f64 =
                cut.terms.iter().filter(|term| is_fixed(term.0)).map(|&(j, a)| a * self.lower[j as usize]).sum();
            let terms = cut.terms.iter().filter(|term| !is_fixed(term.0)).map(|&(j, a)| (j as usize, -a * factor));
            let estimate =
                (cut.kind == CutKind::Optimality).then(|| (self.columns() + cut.block, self.objective_scale * factor));
            rows.push((cut.constant + fixed) * factor, terms.chain(estimate), f64::INFINITY);
        }
        rows
    }

    /// What a cut is divided by to become a row.
    pub fn divisor(&self, cut: &Cut) -> f64 {
        let largest = cut.terms.iter().fold(0.0, |largest: f64, term| largest.max(term.1.abs()));
        match cut.kind {
            CutKind::Optimality => self.objective_scale.max(largest / LARGEST_COEFFICIENT),
            CutKind::Feasibility if largest == 0.0 => 1.0 / MAGNIFICATION,
            CutKind::Feasibility if cut.terms.iter().all(|term| self.is_integer[term.0 as usize]) => {
                // One step of the column with the least entry must show beside a big-M.
                let least = cut.terms.iter().fold(largest, |least, term| least.min(term.1.abs()));
                (INTEGER_CUT_SPREAD * least).clamp(largest / LARGEST_COEFFICIENT, largest)
            }
            CutKind::Feasibility => (1.0 / MAGNIFICATION).clamp(largest / LARGEST_COEFFICIENT, largest),
        }
    }

    /// By how much `point` violates the cut's row, or 0.
    pub fn violation(&self, cut: &Cut, point: &MasterPoint) -> f64 {
        let excess = cut.value(&point.x) - cut.estimate(&point.estimates);
        if excess > 0.0 { excess / self.divisor(cut) } else { 0.0 }
    }

    pub fn point(&self, values: &[f64]) -> MasterPoint {
        let (x, estimates) = values.split_at(self.columns());
        MasterPoint {
            x: x.to_vec(),
            estimates: estimates.iter().map(|estimate| estimate * self.objective_scale).collect(),
        }
    }

    /// The opposite of [`point`](Self::point).
    pub fn values(&self, point: &MasterPoint) -> Vec<f64> {
        point.x.iter().copied().chain(point.estimates.iter().map(|estimate| estimate / self.objective_scale)).collect()
    }

    pub fn contains(&self, x: &[f64]) -> bool {
        x.iter().enumerate().all(|(j, x)| (self.lower[j]..=self.upper[j]).contains(x))
    }

    /// The incumbent as a point of the solver's program, if it is within the bounds of this search.
    pub fn incumbent(&self, separator: &Separator, cuts: &[Arc<Cut>]) -> Option<Vec<f64>> {
        let incumbent = separator.incumbent.as_ref().filter(|incumbent| self.contains(&incumbent.point))?;
        let costs = incumbent.block_costs.iter().zip(&separator.floors);
        let mut estimates: Vec<f64> = costs.map(|(cost, floor)| cost.max(*floor)).collect();
        for cut in cuts.iter().filter(|cut| cut.kind == CutKind::Optimality) {
            estimates[cut.block] = estimates[cut.block].max(cut.value(&incumbent.point));
        }
        Some(self.values(&MasterPoint { x: incumbent.point.to_vec(), estimates }))
    }
}

impl MasterPoint {
    /// The sum of the sizes of the terms of its cost.
    pub fn size(&self, master: &Program) -> f64 {
        let own = master.cost.iter().zip(&self.x).map(|(c, x)| c * x);
        own.chain(self.estimates.iter().copied()).map(f64::abs).sum()
    }
}

/// About what it takes to solve this LP again after a branch or a round of cuts, on the scale of `Profile::work`.
pub(super) fn lp_work(program: &Program) -> u64 {
    (50_000 + 300 * (program.rows.len() + program.columns()) + 100 * program.rows.matrix.nonzeros()) as u64
}
