//! The textbook subproblem: a block's cost, by a shortcut or an LP, or else the proof that it is infeasible.

use super::elastic::{Elastic, Measure};
use super::form::{Form, Solved};
use super::shortcut::Sizes;
use super::spot::Spot;
use super::{Linear, loaded};
use crate::Error;
use crate::decompose::{At, Cut, CutKind, Side, Sides};
use crate::options::Formulation;
use crate::oracle::{Answer, Value, Workspace};
use crate::stop::Flow;
use crate::tolerance::{CHECK, FEASIBLE, NOISE, SOLVER};

impl Linear {
    /// The feasibility cut of a Farkas ray, if the master's point clearly violates it.
    fn farkas_cut(&self, ray: &[f64], spot: Spot<'_>, workspace: &mut Workspace) -> Option<Cut> {
        let length: f64 = ray.iter().map(|u| u.abs()).sum();
        let ray: Vec<f64> = ray.iter().map(|u| u / length).collect();
        let cut = (length > 0.0).then(|| self.proven_cut(CutKind::Feasibility, &ray, spot, workspace)).flatten();
        cut.filter(|cut| spot.value(cut) > SOLVER)
    }

    fn by_shortcut(&mut self, spot: Spot<'_>, skip_below: f64, workspace: &mut Workspace) -> Flow<Option<Answer>> {
        let Some(shortcut) = &mut self.shortcut else { return Ok(None) };
        let solved = shortcut.solve(&self.block, spot.at, &workspace.stop)?;
        let Some(shortcut) = &self.shortcut else { return Ok(None) };
        Ok(match solved {
            Solved::Optimal(cost) if self.has_cancelled(cost) => None,
            Solved::Optimal(cost) if cost <= skip_below => Some(Answer::new(Value::Exact(cost), None)),
            Solved::Optimal(cost) => {
                let cut = shortcut.cut(&self.block, spot.at, &mut workspace.terms);
                let cut = cut.or_else(|| self.cut(CutKind::Optimality, shortcut.multipliers(), spot.at, workspace));
                let cut = cut.filter(|cut| self.reproduces(cut, cost, spot));
                cut.map(|cut| Answer::new(Value::Exact(cost), Some(spot.prove(cut, shortcut.multipliers()))))
            }
            Solved::Infeasible => {
                let cut = self.farkas_cut(shortcut.multipliers(), spot, workspace);
                cut.map(|cut| Answer::new(Value::Infeasible, Some(cut)))
            }
            Solved::Unbounded => Some(Answer::new(Value::Unbounded, None)),
            Solved::NoOptimum => None,
        })
    }

    /// Whether the shortcut's last answer is the small remainder of sums so large that their rounding matters.
    pub(super) fn has_cancelled(&self, cost: f64) -> bool {
        let Some(shortcut) = &self.shortcut else { return false };
        let Sizes { amounts, costs } = shortcut.sizes();
        let blurs_cost = self.least_cost.is_some_and(|least| f64::EPSILON * costs > 0.1 * NOISE * (cost.abs() + least));
        blurs_cost || f64::EPSILON * amounts > NOISE
    }

    fn reproduces(&self, cut: &Cut, cost: f64, spot: Spot<'_>) -> bool {
        (spot.value(cut) - cost).abs() <= SOLVER * (cost.abs() + cut.constant.abs() + self.cost_unit)
    }

    /// Solves the cost LP for `self.sides`. There is no answer if it has no optimum and no ray to show why.
    fn by_cost_lp(&mut self, spot: Spot<'_>, workspace: &mut Workspace) -> Flow<Result<Answer, Solved>> {
        let mut weak = None;
        for is_retry in [false, true] {
            let (block, unit, formulation) = (&self.block, self.cost_unit, self.formulation());
            let lp = loaded(&mut self.cost_lp, || Form::of_block(block, &self.sides, unit, formulation, workspace))?;
            if is_retry {
                lp.forget_basis()?;
            }
            let cost = match lp.solve(&self.sides)? {
                // In dual form its objective is a sum of noise, and so are its multipliers.
                Solved::Optimal(_) if self.least_cost.is_none() => return Ok(Ok(Answer::new(Value::Exact(0.0), None))),
                Solved::Optimal(cost) => cost * unit,
                Solved::Unbounded => return Ok(Ok(Answer::new(Value::Unbounded, None))),
                solved => {
                    let cut = lp.farkas_ray().and_then(|ray| self.farkas_cut(&ray, spot, workspace));
                    return Ok(cut.map(|cut| Answer::new(Value::Infeasible, Some(cut))).ok_or(solved));
                }
            };
            let multipliers: Vec<f64> = lp.multipliers().iter().map(|u| u * unit).collect();
            let cut = self.proven_cut(CutKind::Optimality, &multipliers, spot, workspace);
            let is_tight = cut.as_ref().is_some_and(|cut| self.reproduces(cut, cost, spot));
            weak = Some(Answer::new(Value::Exact(cost), cut));
            if is_tight {
                break;
            }
        }
        // A weak cut is still valid. If it leaves the master stuck, the search says so.
        Ok(weak.ok_or(Solved::NoOptimum))
    }

    /// The textbook subproblem. No cut is needed for a cost of `skip_below` or less.
    pub(super) fn textbook(&mut self, spot: Spot<'_>, skip_below: f64, workspace: &mut Workspace) -> Flow<Answer> {
        self.was_shortcut = true;
        if let Some(answer) = self.by_shortcut(spot, skip_below, workspace)? {
            return Ok(answer);
        }
        self.was_shortcut = false;
        self.block.sides(spot.at, &mut self.sides);
        let solved = match self.by_cost_lp(spot, workspace)? {
            Ok(answer) => return Ok(answer),
            Err(solved) => solved,
        };
        let Some((measure, cut)) = self.least_violation(spot, workspace)? else {
            return Ok(Answer::new(Value::Infeasible, Some(Cut::impossible())));
        };
        let miss = cut.as_ref().map_or(0.0, |cut| spot.value(cut));
        if miss <= SOLVER {
            if solved == Solved::NoOptimum && measure.violation <= CHECK && self.is_unbounded(workspace)? {
                return Ok(Answer::new(Value::Unbounded, None));
            }
            // The master keeps its rows only so exactly, so a point this close to feasible must be priced.
            for (margin, rows) in Sides::margins(measure.violation, Some(&measure.multipliers)) {
                self.block.sides(spot.at, &mut self.sides);
                self.widen(margin, rows);
                if let Ok(answer) = self.by_cost_lp(spot, workspace)? {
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
    fn least_violation(&mut self, spot: Spot<'_>, workspace: &mut Workspace) -> Flow<Option<(Measure, Option<Cut>)>> {
        loop {
            let (block, options) = (&self.block, self.options);
            let lp = loaded(&mut self.infeasibility_lp, || Elastic::new(block, options, None, workspace))?;
            let Some(measure) = lp.solve(block, spot.at, 0.0)? else { return Ok(None) };
            let cut = self.proven_cut(CutKind::Feasibility, &measure.multipliers, spot, workspace);
            // The cut should show the violation. A dual that is off by the tolerance, times a big-M, can hide all of it.
            let shown = cut.as_ref().map_or(0.0, |cut| spot.value(cut));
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
        let mut lp = Form::of_block(&self.block, &cone, self.cost_unit, Formulation::Primal, workspace)?;
        Ok(lp.solve(&cone)? == Solved::Unbounded)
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
