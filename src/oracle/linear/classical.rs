//! The classical subproblem: a block's cost, by a special solver or an LP, or else the proof that it is infeasible.

use super::block_lp::{BlockLp, LpAnswer};
use super::elastic::{Elastic, Measure};
use super::query_point::QueryPoint;
use super::special::SumSizes;
use super::{Linear, loaded};
use crate::Error;
use crate::block::{At, Cut, CutKind, Side, Sides};
use crate::options::Formulation;
use crate::oracle::{Answer, Value, Workspace};
use crate::stop::Flow;
use crate::tolerance::{CHECK, FEASIBLE, NOISE, SOLVER};

impl Linear {
    /// The feasibility cut of a Farkas ray, if the master's point clearly violates it.
    fn farkas_cut(&self, ray: &[f64], query_point: QueryPoint<'_>, workspace: &mut Workspace) -> Option<Cut> {
        let length: f64 = ray.iter().map(|u| u.abs()).sum();
        let ray: Vec<f64> = ray.iter().map(|u| u / length).collect();
        let cut = (length > 0.0).then(|| self.proven_cut(CutKind::Feasibility, &ray, query_point, workspace)).flatten();
        cut.filter(|cut| query_point.value(cut) > SOLVER)
    }

    fn by_special_solver(
        &mut self,
        query_point: QueryPoint<'_>,
        skip_below: f64,
        workspace: &mut Workspace,
    ) -> Flow<Option<Answer>> {
        let Some(special) = &mut self.special else { return Ok(None) };
        let solved = special.solve(&self.block, query_point.at, &workspace.stop)?;
        let Some(special) = &self.special else { return Ok(None) };
        Ok(match solved {
            LpAnswer::Optimal(cost) if self.has_cancelled(cost) => None,
            LpAnswer::Optimal(cost) if cost <= skip_below => Some(Answer::new(Value::Exact(cost), None)),
            LpAnswer::Optimal(cost) => {
                let cut = special.cut(&self.block, query_point.at, &mut workspace.terms);
                let cut =
                    cut.or_else(|| self.cut(CutKind::Optimality, special.multipliers(), query_point.at, workspace));
                let cut = cut.filter(|cut| self.reproduces(cut, cost, query_point));
                cut.map(|cut| Answer::new(Value::Exact(cost), Some(query_point.prove(cut, special.multipliers()))))
            }
            LpAnswer::Infeasible => {
                let cut = self.farkas_cut(special.multipliers(), query_point, workspace);
                cut.map(|cut| Answer::new(Value::Infeasible, Some(cut)))
            }
            LpAnswer::Unbounded => Some(Answer::new(Value::Unbounded, None)),
            LpAnswer::NoOptimum => None,
        })
    }

    /// Whether the special solver's last answer is the small remainder of sums so large that their rounding matters.
    pub(super) fn has_cancelled(&self, cost: f64) -> bool {
        let Some(special) = &self.special else { return false };
        let SumSizes { amounts, costs } = special.sizes();
        let blurs_cost = self.least_cost.is_some_and(|least| f64::EPSILON * costs > 0.1 * NOISE * (cost.abs() + least));
        blurs_cost || f64::EPSILON * amounts > NOISE
    }

    fn reproduces(&self, cut: &Cut, cost: f64, query_point: QueryPoint<'_>) -> bool {
        (query_point.value(cut) - cost).abs() <= SOLVER * (cost.abs() + cut.constant.abs() + self.cost_scale)
    }

    /// Solves the cost LP for `self.sides`. There is no answer if it has no optimum and no ray to show why.
    fn by_cost_lp(&mut self, query_point: QueryPoint<'_>, workspace: &mut Workspace) -> Flow<Result<Answer, LpAnswer>> {
        let mut weak = None;
        for is_retry in [false, true] {
            let (block, unit, formulation) = (&self.block, self.cost_scale, self.formulation());
            let lp = loaded(&mut self.cost_lp, || BlockLp::of_block(block, &self.sides, unit, formulation, workspace))?;
            if is_retry {
                lp.forget_basis()?;
            }
            let cost = match lp.solve(&self.sides)? {
                // In dual form its objective is a sum of noise, and so are its multipliers.
                LpAnswer::Optimal(_) if self.least_cost.is_none() => {
                    return Ok(Ok(Answer::new(Value::Exact(0.0), None)));
                }
                LpAnswer::Optimal(cost) => cost * unit,
                LpAnswer::Unbounded => return Ok(Ok(Answer::new(Value::Unbounded, None))),
                solved => {
                    let cut = lp.farkas_ray().and_then(|ray| self.farkas_cut(&ray, query_point, workspace));
                    return Ok(cut.map(|cut| Answer::new(Value::Infeasible, Some(cut))).ok_or(solved));
                }
            };
            let multipliers: Vec<f64> = lp.multipliers().iter().map(|u| u * unit).collect();
            let cut = self.proven_cut(CutKind::Optimality, &multipliers, query_point, workspace);
            let is_tight = cut.as_ref().is_some_and(|cut| self.reproduces(cut, cost, query_point));
            weak = Some(Answer::new(Value::Exact(cost), cut));
            if is_tight {
                break;
            }
        }
        // A weak cut is still valid. If it leaves the master stuck, the search says so.
        Ok(weak.ok_or(LpAnswer::NoOptimum))
    }

    /// The classical subproblem. No cut is needed for a cost of `skip_below` or less.
    pub(super) fn classical(
        &mut self,
        query_point: QueryPoint<'_>,
        skip_below: f64,
        workspace: &mut Workspace,
    ) -> Flow<Answer> {
        self.was_special = true;
        if let Some(answer) = self.by_special_solver(query_point, skip_below, workspace)? {
            return Ok(answer);
        }
        self.was_special = false;
        self.block.sides(query_point.at, &mut self.sides);
        let solved = match self.by_cost_lp(query_point, workspace)? {
            Ok(answer) => return Ok(answer),
            Err(solved) => solved,
        };
        let Some((measure, cut)) = self.least_violation(query_point, workspace)? else {
            return Ok(Answer::new(Value::Infeasible, Some(Cut::impossible())));
        };
        let miss = cut.as_ref().map_or(0.0, |cut| query_point.value(cut));
        if miss <= SOLVER {
            if solved == LpAnswer::NoOptimum && measure.violation <= CHECK && self.is_unbounded(workspace)? {
                return Ok(Answer::new(Value::Unbounded, None));
            }
            // The master keeps its rows only so exactly, so a point this close to feasible must be evaluated.
            for (margin, rows) in Sides::margins(measure.violation, Some(&measure.multipliers)) {
                self.block.sides(query_point.at, &mut self.sides);
                self.widen(margin, rows);
                if let Ok(answer) = self.by_cost_lp(query_point, workspace)? {
                    return Ok(answer);
                }
            }
        }
        if miss > FEASIBLE {
            return Ok(Answer::new(Value::Infeasible, cut));
        }
        Err(Error::solver("a block's LP has no optimum, yet its rows can be met; it may be badly scaled").into())
    }

    /// The block's least violation, with its feasibility cut. Returns `None` if no master point can help.
    fn least_violation(
        &mut self,
        query_point: QueryPoint<'_>,
        workspace: &mut Workspace,
    ) -> Flow<Option<(Measure, Option<Cut>)>> {
        loop {
            let (block, options) = (&self.block, self.options);
            let lp = loaded(&mut self.infeasibility_lp, || Elastic::new(block, options, None, workspace))?;
            let Some(measure) = lp.solve(block, query_point.at, 0.0)? else { return Ok(None) };
            let cut = self.proven_cut(CutKind::Feasibility, &measure.multipliers, query_point, workspace);
            // The cut should show the violation. A dual that is off by the tolerance, times a big-M, can hide all of
            // it.
            let shown = cut.as_ref().map_or(0.0, |cut| query_point.value(cut));
            let is_spoilt = shown <= SOLVER && measure.violation > shown + SOLVER;
            let is_sharpened = match &mut self.infeasibility_lp {
                Some(lp) if is_spoilt => lp.sharpen_duals()?,
                _ => false,
            };
            if !is_sharpened {
                return Ok(Some((measure, cut)));
            }
        }
    }

    /// Whether the cost falls along a direction that no row or bound ends.
    fn is_unbounded(&self, workspace: &mut Workspace) -> Flow<bool> {
        let still = vec![0.0; self.block.links.last().map_or(0, |&j| j + 1)];
        let mut cone = Sides::default();
        self.block.sides(At::Ray(&still), &mut cone);
        let mut lp = BlockLp::of_block(&self.block, &cone, self.cost_scale, Formulation::Primal, workspace)?;
        Ok(lp.solve(&cone)? == LpAnswer::Unbounded)
    }

    fn widen(&mut self, margin: f64, multipliers: Option<&[f64]>) {
        self.sides.widen_rows(margin, multipliers);
        let Sides { lower, upper, .. } = &mut self.sides;
        for (&j, side) in self.block.moving.column.iter().zip(&self.block.moving.side) {
            let j = j as usize;
            match side {
                Side::Lower => lower[j] = (lower[j] - margin).max(self.block.program.lower[j]).min(lower[j]),
                Side::Upper => upper[j] = (upper[j] + margin).min(self.block.program.upper[j]).max(upper[j]),
            }
        }
    }
}
