//! The oracle of a linear block: the classical subproblem, the feasibility-only one, and special solvers.

mod block_lp;
mod classical;
mod elastic;
mod query_point;
mod special;

use std::cell::OnceCell;
use std::sync::Arc;

use super::{Answer, Goal, Master, Oracle, Profile, Query, Value, Workspace};
use crate::Error;
use crate::block::{At, Block, Certificate, Cut, CutKind, DualTolerance, Side, Sides};
use crate::model::Program;
use crate::options::{BlockOptions, Formulation, Subproblem};
use crate::presolve::scale;
use crate::stop::{Flow, Halt};
use crate::tolerance::{FEASIBLE, SOLVER, VISIBLE};
use block_lp::{BlockLp, LpAnswer};
use elastic::Elastic;
use query_point::QueryPoint;
use special::SpecialSolver;

/// A block is tall if it has more than this many rows for each column.
const TALL: usize = 2;
/// After this many infeasible answers, `auto` asks a block the feasibility-only question.
const MOST_INFEASIBLE_LPS: u32 = 2;

pub(crate) struct Linear {
    block: Block,
    options: BlockOptions,
    /// The LPs see costs divided by this.
    cost_scale: f64,
    /// See [`scale::steepness`].
    is_steep: bool,
    /// The least cost of the block or the master that is not 0. Returns `None` if the block has no cost.
    least_cost: Option<f64>,
    master_bounds: Arc<Program>,
    /// See [`Block::implied_bounds`]. They are found when a cut first needs one.
    implied_bounds: OnceCell<[Vec<f64>; 2]>,
    special: Option<Box<dyn SpecialSolver>>,
    sides: Sides,
    // Each LP is loaded when it is first needed, on the thread that owns the block.
    cost_lp: Option<BlockLp>,
    infeasibility_lp: Option<Elastic>,
    feasibility_only_lp: Option<Elastic>,
    was_special: bool,
    /// If the subproblem is ours to choose, how often the cost LP has been infeasible.
    infeasible_lps: Option<u32>,
}

fn loaded<T>(slot: &mut Option<T>, load: impl FnOnce() -> crate::Result<T>) -> crate::Result<&mut T> {
    let value = slot.take().map_or_else(load, Ok)?;
    Ok(slot.insert(value))
}

impl Linear {
    pub fn new(block: Block, master: &Master<'_>, mut options: BlockOptions) -> Self {
        let names_a_norm = options.normalization.is_some() || options.infeasibility.is_some();
        if options.subproblem == Subproblem::Auto && names_a_norm {
            options.subproblem = Subproblem::FeasibilityOnly;
        }
        let special = match options.subproblem {
            _ if options.formulation == Some(Formulation::Dual) => None,
            Subproblem::FeasibilityOnly => None,
            _ => special::find(&block),
        };
        let infeasible_lps = (options.subproblem == Subproblem::Auto && special.is_none()).then_some(0);
        if options.subproblem == Subproblem::Auto {
            options.subproblem = Subproblem::Optimality;
            // The simplex method's work grows with the rows, and the dual has one for each column.
            if special.is_none() && block.program.rows.len() > TALL * block.program.columns() {
                options.formulation.get_or_insert(Formulation::Dual);
            }
        }
        // A block whose only cost is a penalty must still be exact beside the master's costs.
        let own_least = block.least_cost();
        let lesser = (own_least.is_finite() && master.least_cost < own_least).then_some(master.least_cost);
        let costs = block.program.cost.iter().copied().chain(lesser);
        let cost_scale = scale::cost_scale(costs.clone());
        Self {
            cost_scale,
            is_steep: scale::steepness(costs, cost_scale) > 1.0,
            least_cost: own_least.is_finite().then_some(own_least.min(master.least_cost)),
            master_bounds: master.bounds.clone(),
            implied_bounds: OnceCell::new(),
            block,
            options,
            special,
            sides: Sides::default(),
            cost_lp: None,
            infeasibility_lp: None,
            feasibility_only_lp: None,
            was_special: false,
            infeasible_lps,
        }
    }

    fn formulation(&self) -> Formulation {
        self.options.formulation.unwrap_or(Formulation::Primal)
    }

    /// How far a reduced cost of these multipliers may be off.
    fn slack(&self, kind: CutKind, multipliers: &[f64]) -> f64 {
        let largest = multipliers.iter().fold(0.0, |largest: f64, u| largest.max(u.abs()));
        if kind == CutKind::Optimality { SOLVER * self.cost_scale } else { FEASIBLE * largest }
    }

    fn cut(&self, kind: CutKind, multipliers: &[f64], at: At<'_>, workspace: &mut Workspace) -> Option<Cut> {
        let dual_tolerance = DualTolerance::after_solve(self.is_steep);
        let dual_tolerance = dual_tolerance(self.slack(kind, multipliers));
        self.block.cut_within(
            kind,
            multipliers,
            at,
            dual_tolerance,
            |j, side| self.implied_bound(j, side),
            &mut workspace.terms,
        )
    }

    fn implied_bound(&self, column: usize, side: Side) -> f64 {
        self.implied_bounds.get_or_init(|| self.block.implied_bounds(&self.master_bounds))[side as usize][column]
    }

    /// The cut of `multipliers`, with its certificate where there is a point to keep.
    fn proven_cut(
        &self,
        kind: CutKind,
        multipliers: &[f64],
        query_point: QueryPoint<'_>,
        workspace: &mut Workspace,
    ) -> Option<Cut> {
        self.cut(kind, multipliers, query_point.at, workspace).map(|cut| query_point.prove(cut, multipliers))
    }

    /// The classical answer at a point. A block that is expensive to solve always gives its cut, which may serve later.
    fn at_point(&mut self, query_point: QueryPoint<'_>, skip_below: f64, workspace: &mut Workspace) -> Flow<Answer> {
        let skip_below = if self.is_cheap() { skip_below } else { f64::NEG_INFINITY };
        let answer = self.classical(query_point, skip_below, workspace)?;
        // The classical subproblem is the quicker one while the block is feasible, and takes two LPs when it is not.
        if let Some(count) = self.infeasible_lps.as_mut().filter(|_| answer.value == Value::Infeasible) {
            *count += 1;
            if *count >= MOST_INFEASIBLE_LPS {
                self.options.subproblem = Subproblem::FeasibilityOnly;
            }
        }
        Ok(answer)
    }

    /// The cut of the feasibility-only subproblem, or none if the point and the estimate can be completed.
    fn feasibility_only(
        &mut self,
        query_point: QueryPoint<'_>,
        estimate: f64,
        workspace: &mut Workspace,
    ) -> Flow<Option<Cut>> {
        // A slack moves every column at once. At a smaller scale the cost row would outweigh all others, and give flat
        // cuts.
        let typical = scale::typical_size(self.block.program.cost.iter().copied()).min(1024.0 * self.cost_scale);
        let unit = typical * self.block.program.columns().next_power_of_two() as f64;
        let (block, options) = (&self.block, self.options);
        let lp = loaded(&mut self.feasibility_only_lp, || Elastic::new(block, options, Some(unit), workspace))?;
        let Some(mut measure) = lp.solve(block, query_point.at, estimate)? else { return Ok(Some(Cut::impossible())) };
        if measure.violation <= VISIBLE {
            return Ok(None);
        }
        let weighs_cost = self.least_cost.is_some() && measure.cost_weight * unit > FEASIBLE;
        let kind = if weighs_cost { CutKind::Optimality } else { CutKind::Feasibility };
        if kind == CutKind::Optimality {
            measure.multipliers.iter_mut().for_each(|u| *u /= measure.cost_weight);
        }
        let level = if kind == CutKind::Optimality { estimate } else { SOLVER };
        Ok(self
            .proven_cut(kind, &measure.multipliers, query_point, workspace)
            .filter(|cut| query_point.value(cut) > level))
    }

    fn answer(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        let query_point = QueryPoint::at(query.point);
        if let Some((cut, excess)) = self.block.crossing_cut(query_point.at, &mut workspace.terms)
            && excess > SOLVER
        {
            return Ok(Answer::new(Value::Infeasible, Some(cut)));
        }
        let mut reference = None;
        if let (Subproblem::FeasibilityOnly, Some(estimate)) = (self.options.subproblem, query.estimate) {
            reference = self.feasibility_only(query_point, estimate, workspace)?;
            match (&reference, query.goal) {
                (Some(cut), _) if cut.kind == CutKind::Feasibility => {
                    return Ok(Answer::new(Value::Infeasible, reference));
                }
                (Some(cut), Goal::Separate | Goal::Explore) => {
                    return Ok(Answer::new(Value::AtLeast(cut.value(query.point)), reference));
                }
                // The last fraction of the gap is below what that LP can see, so the cost LP has the last word.
                _ => {}
            }
        }
        let skip_below = match query.goal {
            Goal::Explore => f64::NEG_INFINITY,
            Goal::Cost => f64::INFINITY,
            Goal::Separate | Goal::Candidate | Goal::Exact => query.estimate.unwrap_or(f64::NEG_INFINITY),
        };
        let mut answer = self.at_point(query_point, skip_below, workspace)?;
        if let (Some(cut), Goal::Candidate) = (reference, query.goal) {
            answer.cuts.retain(|cut| cut.kind == CutKind::Feasibility);
            answer.cuts.push(cut);
        }
        Ok(answer)
    }

    /// Does `work`, and once more in primal form if the dual fails. In the dual, a tolerance times a big-M is an error
    /// in the objective.
    fn in_either_form<T>(&mut self, mut work: impl FnMut(&mut Self) -> Flow<T>) -> Flow<T> {
        match work(self) {
            Err(Halt::Failed(error)) if self.formulation() == Formulation::Dual => {
                log::debug!("a block is solved in primal form from now on, since in its dual: {error}");
                self.options.formulation = Some(Formulation::Primal);
                (self.cost_lp, self.infeasibility_lp, self.feasibility_only_lp) = (None, None, None);
                work(self)
            }
            done => done,
        }
    }

    fn is_cheap(&self) -> bool {
        self.special.as_ref().is_some_and(|special| special.is_cheap())
    }
}

impl Oracle for Linear {
    fn profile(&self) -> Profile {
        let block = &self.block;
        let lp_kind = if self.options.subproblem == Subproblem::Optimality { "LP" } else { "feasibility-only LP" };
        Profile {
            kind: self.special.as_ref().map_or(lp_kind, |special| special.kind()),
            links: block.links.clone(),
            relaxing_directions: block.relaxing_directions(),
            least_cost: block.least_cost(),
            has_strong_cuts: self.special.is_some(),
            is_cheap: self.is_cheap(),
            is_integer: false,
            work: match &self.special {
                Some(special) => special.work(block),
                None => 20_000 + 200 * block.nonzeros(),
            },
        }
    }

    fn floor(&mut self, master: &Program, workspace: &mut Workspace) -> Flow<f64> {
        if self.least_cost.is_none() {
            return Ok(0.0);
        }
        let at = At::Loosest(master);
        if let Some(special) = &mut self.special
            && let LpAnswer::Optimal(cost) = special.solve(&self.block, at, &workspace.stop)?
            && !self.has_cancelled(cost)
        {
            return Ok(cost);
        }
        self.block.sides(at, &mut self.sides);
        let mut lp = BlockLp::of_block(&self.block, &self.sides, self.cost_scale, Formulation::Primal, workspace)?;
        let solved = lp.solve(&self.sides)?;
        if self.formulation() == Formulation::Primal {
            self.cost_lp = Some(lp);
        }
        Ok(if let LpAnswer::Optimal(cost) = solved { cost * self.cost_scale } else { f64::NEG_INFINITY })
    }

    fn evaluate(&mut self, query: &Query<'_>, workspace: &mut Workspace) -> Flow<Answer> {
        self.in_either_form(|linear| linear.answer(query, workspace))
    }

    fn complete(&mut self, point: &[f64], _workspace: &mut Workspace) -> Flow<Vec<f64>> {
        let mut values = match (&self.special, &self.cost_lp) {
            (Some(special), _) if self.was_special => special.values(&self.block, At::Point(point)),
            (_, Some(lp)) => lp.values(),
            _ => return Err(Error::solver("a block was asked for a solution that it does not have").into()),
        };
        for (j, value) in values.iter_mut().enumerate() {
            *value = value.min(self.block.program.upper[j]).max(self.block.program.lower[j]);
        }
        Ok(values)
    }

    fn follow(&mut self, ray: &[f64], workspace: &mut Workspace) -> Flow<Option<Cut>> {
        let query_point = QueryPoint { at: At::Ray(ray), point: None };
        if let Some((cut, excess)) = self.block.crossing_cut(query_point.at, &mut workspace.terms)
            && excess > SOLVER
        {
            return Ok(Some(cut));
        }
        let has_cost = self.least_cost.is_some();
        self.in_either_form(|linear| {
            linear.classical(query_point, f64::NEG_INFINITY, workspace)?.into_ray_cut(has_cost)
        })
    }

    fn take_work(&mut self) -> u64 {
        let elastic = [&mut self.infeasibility_lp, &mut self.feasibility_only_lp].into_iter().flatten();
        elastic.map(|elastic| &mut elastic.lp).chain(&mut self.cost_lp).map(|lp| std::mem::take(&mut lp.work)).sum()
    }

    fn restate(&self, kind: CutKind, certificate: &Certificate, workspace: &mut Workspace) -> Option<Cut> {
        let mut multipliers = vec![0.0; self.block.program.rows.len()];
        for &(i, u) in &certificate.multipliers {
            *multipliers.get_mut(i as usize)? = u;
        }
        let (query_point, dual_tolerance) =
            (QueryPoint::at(&certificate.point), DualTolerance::unchecked(self.slack(kind, &multipliers)));
        let implied = |j, side| self.implied_bound(j, side);
        let cut =
            self.block.cut_within(kind, &multipliers, query_point.at, dual_tolerance, implied, &mut workspace.terms)?;
        Some(query_point.prove(cut, &multipliers))
    }

    fn fingerprint(&self) -> Option<u64> {
        Some(self.block.digest().0)
    }
}
