//! One thread's means of solving scenarios: one copy of the skeleton, one LP, and the bases that it has found.

use std::sync::Arc;

use super::Skeleton;
use super::bunching::{Bunching, Corner};
use super::factors::Scratch;
use super::prices::Prices;
use crate::backend::{Lp, LpStatus, Refined};
use crate::decompose::{At, CutKind, Leeway, Sides};
use crate::model::stochastic::Scenarios;
use crate::model::{Program, Rows};
use crate::oracle::Workspace;
use crate::stop::Flow;
use crate::tolerance::{FEASIBLE, SOLVER};
use crate::{Error, Result};

/// What the relaxation of one scenario comes to.
pub(super) enum Solved {
    /// The cost, in the skeleton's unit. Its solution is in [`Bench::values`].
    Optimal(f64, Option<Arc<Corner>>),
    /// With the prices that prove it, unless the master has no part in it.
    Infeasible(Option<Prices>),
    Unbounded,
}

/// An LP with the keys of the matrix and the costs that it has.
struct Loaded {
    lp: Box<dyn Lp>,
    matrix_key: u64,
    cost_key: u64,
    /// The basis that it is at.
    corner: Option<Arc<Corner>>,
}

pub(super) struct Bench {
    pub skeleton: Skeleton,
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

impl Bench {
    pub fn new(skeleton: &Skeleton) -> Self {
        Self {
            random: vec![0.0; skeleton.user.entries.len()],
            point: vec![0.0; skeleton.column_scale.len()],
            skeleton: skeleton.clone(),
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
        self.shifts = self.skeleton.shifts(at);
        if let At::Point(x) = at {
            self.point
                .iter_mut()
                .zip(x)
                .zip(&self.skeleton.column_scale)
                .for_each(|((own, x), scale)| *own = x * scale);
        }
    }

    /// Returns the scenario's probability.
    pub fn load(&mut self, scenarios: &Scenarios, scenario: usize, at: At<'_>) -> f64 {
        let probability = scenarios.fill(scenario, &mut self.random);
        self.skeleton.load(&self.random, probability > 0.0);
        self.skeleton.sides(at, &self.shifts, &mut self.sides);
        probability
    }

    /// The second stage's values, as they were last found.
    pub fn values(&mut self) -> &mut Vec<f64> {
        &mut self.scratch.values
    }

    /// Checks [`values`](Self::values) against the user's own scenario. Returns their objective, their largest
    /// violation, and themselves in the user's units.
    pub fn check(&mut self) -> (f64, f64, &[f64]) {
        let Skeleton { user, column_scale, program, .. } = &self.skeleton;
        let own = self.point[user.first..].iter_mut().zip(&column_scale[user.first..]).zip(&self.scratch.values);
        for (j, ((value, scale), y)) in own.enumerate() {
            let y = if program.integer[j] { y.round() } else { *y };
            *value = y.min(program.upper[j]).max(program.lower[j]) * scale + 0.0;
        }
        let (objective, violation) = user.check(&self.point);
        (objective, violation, &self.point[user.first..])
    }

    /// Solves the relaxation of the scenario that is loaded. `own` is where that scenario remembers its basis.
    pub fn solve(&mut self, own: &mut Option<Arc<Corner>>, workspace: &Workspace) -> Flow<Solved> {
        let solved = match self.bunching.find(own.as_ref(), &self.skeleton, &self.sides, &mut self.scratch) {
            Some((corner, cost)) => Solved::Optimal(cost, Some(corner)),
            None => self.by_solver(own.as_ref(), workspace)?,
        };
        if let Solved::Optimal(_, Some(corner)) = &solved
            && own.as_ref().is_none_or(|own| !Arc::ptr_eq(own, corner))
        {
            *own = self.bunching.has_room().then(|| corner.clone());
        }
        Ok(solved)
    }

    fn by_solver(&mut self, own: Option<&Arc<Corner>>, workspace: &Workspace) -> Flow<Solved> {
        if self.skeleton.is_crossed() {
            return Ok(Solved::Infeasible(None));
        } else if let Some(solved) = self.by_cost_lp(own, workspace)? {
            return Ok(solved);
        }
        let (violation, prices) = self.by_elastic_lp(workspace)?;
        let miss = prices.as_ref().map_or(0.0, |prices| prices.value(&self.sides));
        if miss <= SOLVER {
            // The master keeps its rows only so exactly, so a point this close to feasible must be priced.
            let exact = self.sides.clone();
            for (margin, rows) in Sides::margins(violation, prices.as_ref().map(Prices::multipliers)) {
                self.sides.widen_rows(margin, rows);
                let solved = self.by_cost_lp(own, workspace);
                self.sides.clone_from(&exact);
                if let Some(solved) = solved? {
                    return Ok(solved);
                }
            }
        }
        if miss > FEASIBLE {
            return Ok(Solved::Infeasible(prices));
        }
        Err(Error::solver("a scenario's LP has no optimum, yet its rows can be met; it may be badly scaled").into())
    }

    /// There is no answer if the solver calls it infeasible.
    fn by_cost_lp(&mut self, own: Option<&Arc<Corner>>, workspace: &Workspace) -> Flow<Option<Solved>> {
        let (skeleton, sides) = (&self.skeleton, &self.sides);
        let (matrix_key, cost_key) = (skeleton.matrix_key, skeleton.cost_key);
        let loaded = match self.cost_lp.take().filter(|loaded| loaded.matrix_key == matrix_key) {
            Some(loaded) => loaded,
            None => {
                let lp = load(skeleton.with_sides(sides), skeleton, workspace)?;
                Loaded { lp, matrix_key, cost_key, corner: None }
            }
        };
        let loaded = self.cost_lp.insert(loaded);
        let lp = &mut loaded.lp;
        if std::mem::replace(&mut loaded.cost_key, cost_key) != cost_key {
            lp.set_costs(&skeleton.program.cost)?;
        }
        lp.set_row_bounds(&sides.row_lower, &sides.row_upper)?;
        lp.set_column_bounds(&sides.lower, &sides.upper)?;
        let held = loaded.corner.take();
        let start = self.bunching.nearest(own, skeleton, sides);
        if let Some(start) = start.filter(|start| held.as_ref().is_none_or(|held| !Arc::ptr_eq(held, start))) {
            lp.set_basis(Some(start.basis()))?;
        }
        let leeway = Leeway::after_solve(skeleton.steepness > 1.0);
        let mut is_retry = false;
        loop {
            match lp.solve()? {
                LpStatus::Optimal => {}
                LpStatus::Infeasible => return Ok(None),
                LpStatus::Unbounded => return Ok(Some(Solved::Unbounded)),
            }
            let (cost, prices) =
                (lp.objective(), Prices::new(CutKind::Optimality, lp.duals().to_vec(), leeway, skeleton, sides));
            let is_tight = |prices: &Prices| (prices.value(sides) - cost).abs() <= SOLVER * (1.0 + cost.abs());
            // A weak cut is still valid. If it leaves the master stuck, the search says so.
            if is_retry || prices.as_ref().is_some_and(is_tight) {
                self.scratch.values.clear();
                self.scratch.values.extend(lp.values());
                let basis = lp.basis().unwrap_or_else(|| slack_basis(&skeleton.program));
                loaded.corner = prices.map(|prices| self.bunching.add(basis, prices, skeleton));
                return Ok(Some(Solved::Optimal(cost, loaded.corner.clone())));
            }
            lp.set_basis(None)?;
            is_retry = true;
        }
    }

    fn by_elastic_lp(&mut self, workspace: &Workspace) -> Flow<(f64, Option<Prices>)> {
        let (skeleton, sides) = (&self.skeleton, &self.sides);
        let lp = match self.elastic_lp.take().filter(|loaded| loaded.1 == skeleton.matrix_key) {
            Some((lp, _)) => lp,
            None => load(elastic(skeleton.with_sides(sides)), skeleton, workspace)?,
        };
        let (lp, _) = self.elastic_lp.insert((lp, skeleton.matrix_key));
        let with_slacks = |bounds: &[f64], bound: f64| [bounds, &vec![bound; 2 * sides.row_lower.len()]].concat();
        lp.set_row_bounds(&sides.row_lower, &sides.row_upper)?;
        lp.set_column_bounds(&with_slacks(&sides.lower, 0.0), &with_slacks(&sides.upper, f64::INFINITY))?;
        if lp.solve()? != LpStatus::Optimal {
            return Err(Error::solver("the solver found no least sum of a scenario's violations").into());
        }
        Ok((lp.objective(), Prices::new(CutKind::Feasibility, lp.duals().to_vec(), Leeway::solved, skeleton, sides)))
    }
}

fn load(program: Program, skeleton: &Skeleton, workspace: &Workspace) -> Result<Box<dyn Lp>> {
    let lp = workspace.solver.lp(&program, &workspace.stop)?;
    Ok(if skeleton.steepness > 1.0 { Refined::boxed(lp, program) } else { lp })
}

/// Stands in where a solver ends with no basis. It fits only where it is optimal, like any other.
fn slack_basis(program: &Program) -> crate::backend::Basis {
    use crate::backend::{Basis, Standing};
    let standing = |j: usize| match (program.lower[j].is_finite(), program.upper[j].is_finite()) {
        (true, _) => Standing::AtLower,
        (_, true) => Standing::AtUpper,
        _ => Standing::Between,
    };
    Basis { columns: (0..program.columns()).map(standing).collect(), rows: vec![Standing::Basic; program.rows.len()] }
}
