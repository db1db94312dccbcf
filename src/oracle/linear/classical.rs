//! The classical subproblem (Benders 1962): a block's cost `min d'y`, or else the proof that it is infeasible.
//!
//! Each step is taken only if those before it gave no answer that passed its check:
//!
//! 1. the special solver, if the block has one;
//! 2. the cost LP, from its last basis and then from none, which gives duals or a Farkas ray;
//! 3. the elastic LP, whose duals give a feasibility cut;
//! 4. the cost LP with its rows widened, if they are missed only within the solver's tolerance.

use super::block_lp::{BlockLp, LpAnswer};
use super::elastic::{Elastic, Measure};
use super::solver::{Proof, loaded};
use super::special::SumSizes;
use super::{BlockAt, LinearSolver, Solved};
use crate::block::{At, Block, Cut, CutKind, DualTolerance, Duals, Side, Sides};
use crate::options::Formulation;
use crate::oracle::{Value, Workspace};
use crate::stop::{Flow, Halt};
use crate::tolerance::{CHECK, FEASIBLE, NOISE, SOLVER};
use crate::{Error, ErrorKind};

/// Rows are first widened by this many times their violation, which is known only roughly. Untuned.
const WIDENING: f64 = 1.25;

/// The margins, in turn, for rows that these multipliers show to be missed by `violation`, each with the multipliers of
/// the rows that get it. Their own rows come first, since a margin on a row with a penalty is a discount.
fn margins(violation: f64, multipliers: &[f64]) -> [(f64, Option<&[f64]>); 3] {
    let margin = WIDENING * violation.clamp(0.0, SOLVER) + FEASIBLE;
    [(margin, Some(multipliers)), (margin, None), (2.0 * SOLVER + FEASIBLE, None)]
}

/// What the caller can do without.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// No cut is needed for a cost of this or less.
    pub skip_below: f64,
    /// If a bound on the cost will do, the estimate that its cut is to cut off.
    pub estimate: Option<f64>,
}

impl Demand {
    pub const ALL: Self = Self { skip_below: f64::NEG_INFINITY, estimate: None };
}

impl LinearSolver {
    pub(super) fn classical(
        &mut self,
        block_at: BlockAt<'_>,
        demand: Demand,
        workspace: &mut Workspace,
    ) -> Flow<Solved> {
        let BlockAt { block, at, .. } = block_at;
        if let Some(solved) = self.by_special_solver(block_at, demand, workspace)? {
            return Ok(solved);
        }
        block.sides(at, &mut self.sides);
        let mut failure = None;
        let lp_answer = match self.try_cost_lp(block_at, &mut failure, workspace)? {
            Ok(solved) => return Ok(solved),
            Err(lp_answer) => lp_answer,
        };
        let Some((measure, proof)) = self.least_violation(block_at, workspace)? else {
            return Ok(Solved::new(Value::Infeasible, Some(Cut::impossible())));
        };
        let miss = proof.as_ref().map_or(0.0, |(cut, _)| block_at.value(cut));
        if miss <= SOLVER {
            if lp_answer == LpAnswer::NoOptimum && measure.violation <= CHECK && self.is_unbounded(block, workspace)? {
                return Ok(Solved::new(Value::Unbounded, None));
            }
            // The master keeps its rows only so exactly, so a point this close to feasible must be evaluated.
            for (margin, rows) in margins(measure.violation, &measure.multipliers) {
                block.sides(at, &mut self.sides);
                self.widen(block, margin, rows);
                if let Ok(solved) = self.try_cost_lp(block_at, &mut failure, workspace)? {
                    return Ok(solved);
                }
            }
        }
        let unexplained =
            || Error::solver("a block's LP has no optimum, yet its rows can be met; it may be badly scaled");
        let proof = proof.filter(|_| miss > FEASIBLE).ok_or_else(|| failure.unwrap_or_else(unexplained))?;
        Ok(Solved::proven(Value::Infeasible, proof))
    }

    /// A solver often fails on an LP that is only just feasible or infeasible, which the later steps are for. So its
    /// failure in primal form counts as no optimum, and is left in `failure`.
    fn try_cost_lp(
        &mut self,
        block_at: BlockAt<'_>,
        failure: &mut Option<Error>,
        workspace: &mut Workspace,
    ) -> Flow<Result<Solved, LpAnswer>> {
        match self.by_cost_lp(block_at, workspace) {
            Err(Halt::Failed(error))
                if error.kind() == ErrorKind::Solver && self.formulation() == Formulation::Primal =>
            {
                failure.get_or_insert(error);
                Ok(Err(LpAnswer::NoOptimum))
            }
            answer => answer,
        }
    }

    /// The block's cost with each row and bound where the master relaxes it most, if it has a least cost there.
    pub(super) fn loosest(&mut self, block_at: BlockAt<'_>, workspace: &mut Workspace) -> Flow<Solved> {
        let (BlockAt { block, at, .. }, scale) = (block_at, self.costs.scale);
        if self.costs.least.is_none() {
            return Ok(Solved::new(Value::Exact(0.0), None));
        } else if let Some(special) = &mut self.special
            && let LpAnswer::Optimal(cost) = special.solve(block, at, None, workspace)?
            && !self.has_cancelled(cost)
        {
            return Ok(Solved::new(Value::Exact(cost), None));
        }
        // A loosest side may be infinite where no point's is, which the dual form cannot take.
        block.sides(at, &mut self.sides);
        let mut own_lp = None;
        let slot = if self.formulation() == Formulation::Primal { &mut self.cost_lp } else { &mut own_lp };
        let lp = loaded(slot, || BlockLp::of_block(block, &self.sides, self.costs, Formulation::Primal, workspace))?;
        let LpAnswer::Optimal(cost) = lp.solve(&self.sides, self.start.take().as_ref())? else {
            return Ok(Solved::new(Value::Unbounded, None));
        };
        let multipliers = lp.multipliers().iter().map(|u| u * scale).collect();
        let duals = Duals::new(block, CutKind::Optimality, multipliers, DualTolerance::unchecked(SOLVER * scale));
        Ok(Solved { duals: Some(duals), ..Solved::new(Value::Exact(cost * scale), None) })
    }

    fn by_special_solver(
        &mut self,
        block_at: BlockAt<'_>,
        demand: Demand,
        workspace: &mut Workspace,
    ) -> Flow<Option<Solved>> {
        let BlockAt { block, at, .. } = block_at;
        self.was_special = false;
        let Some(special) = &mut self.special else { return Ok(None) };
        self.start.iter().for_each(|start| special.start_from(start));
        let lp_answer = special.solve(block, at, demand.estimate, workspace)?;
        let Some(special) = &self.special else { return Ok(None) };
        let value = if special.is_exact() { Value::Exact } else { Value::AtLeast };
        let solved = match lp_answer {
            // Its multipliers still give a valid cut, where that is all that is needed.
            LpAnswer::Optimal(cost) if self.has_cancelled(cost) => {
                let multipliers = demand.estimate.map(|_| special.multipliers().to_vec());
                let proof = multipliers
                    .and_then(|multipliers| self.prove(CutKind::Optimality, multipliers, block_at, workspace));
                let is_near = |bound: f64| (bound - cost).abs() <= CHECK * cost.abs();
                let bounded = proof.map(|proof| (block_at.value(&proof.0), proof)).filter(|(bound, _)| is_near(*bound));
                bounded.map(|(bound, proof)| Solved::proven(Value::AtLeast(bound), proof))
            }
            LpAnswer::Optimal(cost) if cost <= demand.skip_below => Some(Solved::new(value(cost), None)),
            LpAnswer::Optimal(cost) => {
                let multipliers = special.multipliers();
                let solved = match special.cut(block, at, &mut workspace.terms) {
                    Some(cut) => Some(Solved::new(value(cost), Some(block_at.certify(cut, multipliers)))),
                    None => self
                        .prove(CutKind::Optimality, multipliers.to_vec(), block_at, workspace)
                        .map(|proof| Solved::proven(value(cost), proof)),
                };
                solved.filter(|solved| solved.answer.cuts.iter().all(|cut| self.reproduces(cut, cost, block_at)))
            }
            LpAnswer::Infeasible => self.by_farkas_ray(special.multipliers(), block_at, workspace),
            LpAnswer::Unbounded => Some(Solved::new(Value::Unbounded, None)),
            LpAnswer::NoOptimum => None,
        };
        self.was_special = solved.is_some();
        Ok(solved)
    }

    /// Whether the special solver's last answer is the small remainder of sums so large that their rounding matters.
    fn has_cancelled(&self, cost: f64) -> bool {
        let Some(special) = &self.special else { return false };
        let SumSizes { amounts, costs } = special.sizes();
        self.blurs(cost, costs) || f64::EPSILON * amounts > NOISE
    }

    /// Whether the rounding of terms of this `size` shows in the cost that they add up to.
    pub(super) fn blurs(&self, cost: f64, size: f64) -> bool {
        self.costs.least.is_some_and(|least| f64::EPSILON * size > 0.1 * NOISE * (cost.abs() + least))
    }

    pub(super) fn reproduces(&self, cut: &Cut, cost: f64, block_at: BlockAt<'_>) -> bool {
        (block_at.value(cut) - cost).abs() <= SOLVER * (cost.abs() + cut.constant.abs() + self.costs.scale)
    }

    /// Returns `None` unless the master's point clearly violates the ray's feasibility cut.
    pub(super) fn by_farkas_ray(
        &self,
        ray: &[f64],
        block_at: BlockAt<'_>,
        workspace: &mut Workspace,
    ) -> Option<Solved> {
        let length = Some(ray.iter().map(|u| u.abs()).sum::<f64>()).filter(|&length| length > 0.0)?;
        let proof = self.prove(CutKind::Feasibility, ray.iter().map(|u| u / length).collect(), block_at, workspace)?;
        (block_at.value(&proof.0) > SOLVER).then(|| Solved::proven(Value::Infeasible, proof))
    }

    /// The block's least violation, with its feasibility cut. Returns `None` if no master point can help.
    fn least_violation(
        &mut self,
        block_at: BlockAt<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Option<(Measure, Option<Proof>)>> {
        let (BlockAt { block, at, .. }, options) = (block_at, self.options);
        loop {
            let lp = loaded(&mut self.infeasibility_lp, || Elastic::new(block, options, None, workspace))?;
            let Some(measure) = lp.solve(block, at, 0.0)? else { return Ok(None) };
            let proof = self.prove(CutKind::Feasibility, measure.multipliers.clone(), block_at, workspace);
            // The cut should show the violation. A dual that is off by the tolerance, times a big-M, can hide all of
            // it.
            let shown = proof.as_ref().map_or(0.0, |(cut, _)| block_at.value(cut));
            let is_spoilt = shown <= SOLVER && measure.violation > shown + SOLVER;
            let is_sharpened = match &mut self.infeasibility_lp {
                Some(lp) if is_spoilt => lp.sharpen_duals()?,
                _ => false,
            };
            if !is_sharpened {
                return Ok(Some((measure, proof)));
            }
        }
    }

    /// Whether the cost falls along a direction that no row or bound ends.
    fn is_unbounded(&self, block: &Block, workspace: &mut Workspace) -> Flow<bool> {
        let still = vec![0.0; block.links.last().map_or(0, |&j| j + 1)];
        let mut cone = Sides::default();
        block.sides(At::Ray(&still), &mut cone);
        let mut lp = BlockLp::of_block(block, &cone, self.costs, Formulation::Primal, workspace)?;
        Ok(lp.solve(&cone, None)? == LpAnswer::Unbounded)
    }

    /// Moves out the moving bounds, and the sides of the rows that have a multiplier or of all rows.
    fn widen(&mut self, block: &Block, margin: f64, multipliers: Option<&[f64]>) {
        let Sides { row_lower, row_upper, lower, upper } = &mut self.sides;
        for i in (0..row_lower.len()).filter(|&i| multipliers.is_none_or(|multipliers| multipliers[i] != 0.0)) {
            row_lower[i] -= margin;
            row_upper[i] += margin;
        }
        for (&j, side) in block.moving.column.iter().zip(&block.moving.side) {
            let j = j as usize;
            match side {
                Side::Lower => lower[j] = (lower[j] - margin).max(block.program.lower[j]).min(lower[j]),
                Side::Upper => upper[j] = (upper[j] + margin).min(block.program.upper[j]).max(upper[j]),
            }
        }
    }
}
