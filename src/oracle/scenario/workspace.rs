//! One thread's means of solving scenarios: one copy of the second stage, one LP, and the bases that it has found.

use std::sync::Arc;

use super::SecondStage;
use super::bunching::{Bunching, CachedBasis};
use super::duals::Duals;
use super::factors::Scratch;
use crate::backend::{Lp, LpStatus, Refined};
use crate::block::{At, CutKind, DualTolerance, Sides};
use crate::model::stochastic::Scenarios;
use crate::model::{Program, Rows};
use crate::oracle::Workspace;
use crate::stop::Flow;
use crate::tolerance::{FEASIBLE, SOLVER};
use crate::{Error, Result};

/// What the relaxation of one scenario comes to.
pub(super) enum Solved {
    /// The cost, divided by the second stage's cost scale. Its solution is in [`ScenarioWorkspace::values`].
    Optimal(f64, Option<Arc<CachedBasis>>),
    /// With the prices that prove it, unless the master has no part in it.
    Infeasible(Option<Duals>),
    Unbounded,
}

/// An LP with the keys of the matrix and the costs that it has.
struct Loaded {
    lp: Box<dyn Lp>,
    matrix_key: u64,
    cost_key: u64,
    /// The basis that it is at.
    cached: Option<Arc<CachedBasis>>,
}

pub(super) struct ScenarioWorkspace {
    pub second_stage: SecondStage,
    pub sides: Sides,
    random: Vec<f64>,
    shifts: Vec<(f64, f64)>,
    scratch: Scratch,
    /// Both stages' values in the user's units.
    point: Vec<f64>,
    bunching: Bunching,
    cost_lp: Option<Loaded>,
    /// It minimises the rows' total violation. It has the key of its matrix.
    elastic_lp: Option<(Box<dyn Lp>, u64)>,
}

/// `program` with no costs, and with a column of cost 1 for each way in which a row can be missed.
fn elastic(mut program: Program) -> Program {
    program.cost.fill(0.0);
    let (old, mut rows) = (std::mem::take(&mut program.rows), Rows::default());
    for i in 0..old.len() {
        let slacks = [1.0, -1.0].map(|sign| (program.push_column(0.0, f64::INFINITY, 1.0, false), sign));
        rows.push(old.lower[i], old.matrix.line(i).chain(slacks), old.upper[i]);
    }
    Program { rows, ..program }
}

impl ScenarioWorkspace {
    pub fn new(second_stage: &SecondStage) -> Self {
        Self {
            random: vec![0.0; second_stage.user.entries.len()],
            point: vec![0.0; second_stage.column_scale.len()],
            second_stage: second_stage.clone(),
            sides: Sides::default(),
            shifts: Vec::new(),
            scratch: Scratch::default(),
            bunching: Bunching::default(),
            cost_lp: None,
            elastic_lp: None,
        }
    }

    /// Moves the master, for the scenarios that are loaded from now on.
    pub fn aim(&mut self, at: At<'_>) {
        self.shifts = self.second_stage.shifts(at);
        if let At::Point(x) = at {
            self.point
                .iter_mut()
                .zip(x)
                .zip(&self.second_stage.column_scale)
                .for_each(|((own, x), scale)| *own = x * scale);
        }
    }

    /// Returns the scenario's probability.
    pub fn load(&mut self, scenarios: &Scenarios, scenario: usize, at: At<'_>) -> f64 {
        let probability = scenarios.fill(scenario, &mut self.random);
        self.second_stage.load(&self.random, probability > 0.0);
        self.second_stage.sides(at, &self.shifts, &mut self.sides);
        probability
    }

    /// The second stage's values, as they were last found.
    pub fn values(&mut self) -> &mut Vec<f64> {
        &mut self.scratch.values
    }

    /// Checks [`values`](Self::values) against the user's own scenario. Returns their objective, their largest
    /// violation, and themselves in the user's units.
    pub fn check(&mut self) -> (f64, f64, &[f64]) {
        let SecondStage { user, column_scale, program, .. } = &self.second_stage;
        let own = self.point[user.first..].iter_mut().zip(&column_scale[user.first..]).zip(&self.scratch.values);
        for (j, ((value, scale), y)) in own.enumerate() {
            let y = if program.integer[j] { y.round() } else { *y };
            *value = y.min(program.upper[j]).max(program.lower[j]) * scale + 0.0;
        }
        let (objective, violation) = user.check(&self.point);
        (objective, violation, &self.point[user.first..])
    }

    /// Solves the relaxation of the scenario that is loaded. `own` is where that scenario remembers its basis.
    pub fn solve(&mut self, own: &mut Option<Arc<CachedBasis>>, workspace: &Workspace) -> Flow<Solved> {
        let solved = match self.bunching.find(own.as_ref(), &self.second_stage, &self.sides, &mut self.scratch) {
            Some((cached, cost)) => Solved::Optimal(cost, Some(cached)),
            None => self.by_solver(own.as_ref(), workspace)?,
        };
        if let Solved::Optimal(_, Some(cached)) = &solved
            && own.as_ref().is_none_or(|own| !Arc::ptr_eq(own, cached))
        {
            *own = self.bunching.has_room().then(|| cached.clone());
        }
        Ok(solved)
    }

    fn by_solver(&mut self, own: Option<&Arc<CachedBasis>>, workspace: &Workspace) -> Flow<Solved> {
        if self.second_stage.is_crossed() {
            return Ok(Solved::Infeasible(None));
        } else if let Some(solved) = self.by_cost_lp(own, workspace)? {
            return Ok(solved);
        }
        let (violation, duals) = self.by_elastic_lp(workspace)?;
        let miss = duals.as_ref().map_or(0.0, |duals| duals.value(&self.sides));
        if miss <= SOLVER {
            // The master keeps its rows only so exactly, so a point this close to feasible must be evaluated.
            let exact = self.sides.clone();
            for (margin, rows) in Sides::margins(violation, duals.as_ref().map(Duals::multipliers)) {
                self.sides.widen_rows(margin, rows);
                let solved = self.by_cost_lp(own, workspace);
                self.sides.clone_from(&exact);
                if let Some(solved) = solved? {
                    return Ok(solved);
                }
            }
        }
        if miss > FEASIBLE {
            return Ok(Solved::Infeasible(duals));
        }
        Err(Error::solver("a scenario's LP has no optimum, yet its rows can be met; it may be badly scaled").into())
    }

    /// There is no answer if the solver calls it infeasible.
    fn by_cost_lp(&mut self, own: Option<&Arc<CachedBasis>>, workspace: &Workspace) -> Flow<Option<Solved>> {
        let (second_stage, sides) = (&self.second_stage, &self.sides);
        let (matrix_key, cost_key) = (second_stage.matrix_key, second_stage.cost_key);
        let loaded = match self.cost_lp.take().filter(|loaded| loaded.matrix_key == matrix_key) {
            Some(loaded) => loaded,
            None => {
                let lp = load(second_stage.with_sides(sides), second_stage, workspace)?;
                Loaded { lp, matrix_key, cost_key, cached: None }
            }
        };
        let loaded = self.cost_lp.insert(loaded);
        let lp = &mut loaded.lp;
        if std::mem::replace(&mut loaded.cost_key, cost_key) != cost_key {
            lp.set_costs(&second_stage.program.cost)?;
        }
        lp.set_row_bounds(&sides.row_lower, &sides.row_upper)?;
        lp.set_column_bounds(&sides.lower, &sides.upper)?;
        let held = loaded.cached.take();
        let start = self.bunching.nearest(own, second_stage, sides);
        if let Some(start) = start.filter(|start| held.as_ref().is_none_or(|held| !Arc::ptr_eq(held, start))) {
            lp.set_basis(Some(start.basis()))?;
        }
        let dual_tolerance = DualTolerance::after_solve(second_stage.steepness > 1.0);
        let mut is_retry = false;
        loop {
            match lp.solve()? {
                LpStatus::Optimal => {}
                LpStatus::Infeasible => return Ok(None),
                LpStatus::Unbounded => return Ok(Some(Solved::Unbounded)),
            }
            let (cost, duals) = (
                lp.objective(),
                Duals::new(CutKind::Optimality, lp.duals().to_vec(), dual_tolerance, second_stage, sides),
            );
            let is_tight = |duals: &Duals| (duals.value(sides) - cost).abs() <= SOLVER * (1.0 + cost.abs());
            // A weak cut is still valid. If it leaves the master stuck, the search says so.
            if is_retry || duals.as_ref().is_some_and(is_tight) {
                self.scratch.values.clear();
                self.scratch.values.extend(lp.values());
                let basis = lp.basis().unwrap_or_else(|| slack_basis(&second_stage.program));
                loaded.cached = duals.map(|duals| self.bunching.add(basis, duals, second_stage));
                return Ok(Some(Solved::Optimal(cost, loaded.cached.clone())));
            }
            lp.set_basis(None)?;
            is_retry = true;
        }
    }

    fn by_elastic_lp(&mut self, workspace: &Workspace) -> Flow<(f64, Option<Duals>)> {
        let (second_stage, sides) = (&self.second_stage, &self.sides);
        let lp = match self.elastic_lp.take().filter(|loaded| loaded.1 == second_stage.matrix_key) {
            Some((lp, _)) => lp,
            None => load(elastic(second_stage.with_sides(sides)), second_stage, workspace)?,
        };
        let (lp, _) = self.elastic_lp.insert((lp, second_stage.matrix_key));
        let with_slacks = |bounds: &[f64], bound: f64| [bounds, &vec![bound; 2 * sides.row_lower.len()]].concat();
        lp.set_row_bounds(&sides.row_lower, &sides.row_upper)?;
        lp.set_column_bounds(&with_slacks(&sides.lower, 0.0), &with_slacks(&sides.upper, f64::INFINITY))?;
        if lp.solve()? != LpStatus::Optimal {
            return Err(Error::solver("the solver found no least sum of a scenario's violations").into());
        }
        Ok((
            lp.objective(),
            Duals::new(CutKind::Feasibility, lp.duals().to_vec(), DualTolerance::solved, second_stage, sides),
        ))
    }
}

fn load(program: Program, second_stage: &SecondStage, workspace: &Workspace) -> Result<Box<dyn Lp>> {
    let lp = workspace.solver.lp(&program, &workspace.stop)?;
    Ok(if second_stage.steepness > 1.0 { Refined::boxed(lp, program) } else { lp })
}

/// Stands in where a solver ends with no basis. It fits only where it is optimal, like any other.
fn slack_basis(program: &Program) -> crate::backend::Basis {
    use crate::backend::{Basis, BasisStatus};
    let basis_status = |j: usize| match (program.lower[j].is_finite(), program.upper[j].is_finite()) {
        (true, _) => BasisStatus::AtLower,
        (_, true) => BasisStatus::AtUpper,
        _ => BasisStatus::Between,
    };
    Basis {
        columns: (0..program.columns()).map(basis_status).collect(),
        rows: vec![BasisStatus::Basic; program.rows.len()],
    }
}
