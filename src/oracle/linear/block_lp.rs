//! An LP whose sides change from solve to solve, given to the solver as it is or as its explicit dual.

use super::CostRange;
use crate::Result;
use crate::backend::{Basis, Lp, LpStatus, Refined};
use crate::block::{Block, Sides};
use crate::model::{Program, Rows};
use crate::options::Formulation;
use crate::oracle::Workspace;
use crate::stop::Flow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LpAnswer {
    Optimal(f64),
    Infeasible,
    Unbounded,
    /// Infeasible or unbounded, or not known.
    NoOptimum,
}

pub(super) struct BlockLp {
    lp: Box<dyn Lp>,
    dual: Option<Dual>,
    work_per_iteration: u64,
    /// That of its simplex iterations, on the scale of `Profile::work`.
    pub work: u64,
}

/// The dual `max sides'p` over `Q'(p_lower - p_upper) + (r_lower - r_upper) = d`, with every variable at least 0.
/// It has a column for each side that is finite, so which sides are finite must never change.
struct Dual {
    rows: usize,
    /// For each column of the dual: which of the four arrays of `Sides`, and the place in it.
    sources: Vec<(usize, usize)>,
    is_unbounded: bool,
}

fn arrays(sides: &Sides) -> [&[f64]; 4] {
    [&sides.row_lower, &sides.row_upper, &sides.lower, &sides.upper]
}

/// Lower sides count with +1 and upper sides with -1.
fn sign(array: usize) -> f64 {
    if array.is_multiple_of(2) { 1.0 } else { -1.0 }
}

impl Dual {
    fn of(primal: &Program, sides: &Sides) -> (Self, Program) {
        let (mut sources, mut program, mut by_column) =
            (Vec::new(), Program::default(), crate::model::Matrix::default());
        for (array, values) in arrays(sides).into_iter().enumerate() {
            for place in (0..values.len()).filter(|&place| values[place].is_finite()) {
                sources.push((array, place));
                program.push_column(0.0, f64::INFINITY, 0.0, false);
                if array < 2 {
                    by_column.push(primal.rows.matrix.line(place).map(|(j, q)| (j, sign(array) * q)));
                } else {
                    by_column.push([(place, sign(array))]);
                }
            }
        }
        let matrix = by_column.transposed(primal.columns());
        program.rows = Rows { matrix, lower: primal.cost.clone(), upper: primal.cost.clone() };
        (Self { rows: primal.rows.len(), sources, is_unbounded: false }, program)
    }

    fn multipliers(&self, values: &[f64]) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.rows];
        for (&(array, place), value) in self.sources.iter().zip(values).filter(|((array, _), _)| *array < 2) {
            multipliers[place] += sign(array) * value;
        }
        multipliers
    }
}

impl BlockLp {
    /// Loads `program`, whose sides will be finite wherever these are.
    pub fn new(program: &mut Program, sides: &Sides, formulation: Formulation, workspace: &Workspace) -> Result<Self> {
        program.rows.matrix.drop_zeros();
        let work_per_iteration = program.pivot_work();
        let (dual, dual_program) = (formulation == Formulation::Dual).then(|| Dual::of(program, sides)).unzip();
        let lp = workspace.solver.lp(dual_program.as_ref().unwrap_or(program), &workspace.stop)?;
        Ok(Self { lp, dual, work_per_iteration, work: 0 })
    }

    /// The LP that minimises a block's cost, divided by its scale. With steep costs it is refined, which takes the
    /// primal form.
    pub fn of_block(
        block: &Block,
        sides: &Sides,
        costs: CostRange,
        formulation: Formulation,
        workspace: &Workspace,
    ) -> Result<Self> {
        let mut program = block.program.clone();
        program.cost.iter_mut().for_each(|cost| *cost /= costs.scale);
        if costs.steepness == 1.0 {
            return Self::new(&mut program, sides, formulation, workspace);
        }
        let primal = Self::new(&mut program, sides, Formulation::Primal, workspace)?;
        Ok(Self { lp: Refined::boxed(primal.lp, program), ..primal })
    }

    /// Solves from the last basis, or in primal form from `start`.
    pub fn solve(&mut self, sides: &Sides, start: Option<&Basis>) -> Flow<LpAnswer> {
        let solved = self.solve_uncounted(sides, start);
        self.work += self.lp.iterations() * self.work_per_iteration;
        solved
    }

    fn solve_uncounted(&mut self, sides: &Sides, start: Option<&Basis>) -> Flow<LpAnswer> {
        let Some(dual) = &mut self.dual else {
            self.lp.set_row_bounds(&sides.row_lower, &sides.row_upper)?;
            self.lp.set_column_bounds(&sides.lower, &sides.upper)?;
            if start.is_some() {
                self.lp.set_basis(start)?;
            }
            return Ok(match self.lp.solve()? {
                LpStatus::Optimal => LpAnswer::Optimal(self.lp.objective()),
                LpStatus::Infeasible => LpAnswer::Infeasible,
                LpStatus::Unbounded => LpAnswer::Unbounded,
            });
        };
        let arrays = arrays(sides);
        let costs: Vec<f64> = dual.sources.iter().map(|&(array, place)| -sign(array) * arrays[array][place]).collect();
        self.lp.set_costs(&costs)?;
        let status = self.lp.solve()?;
        dual.is_unbounded = status == LpStatus::Unbounded;
        Ok(match status {
            LpStatus::Optimal => LpAnswer::Optimal(-self.lp.objective()),
            LpStatus::Unbounded => LpAnswer::Infeasible,
            LpStatus::Infeasible => LpAnswer::NoOptimum,
        })
    }

    pub fn is_dual(&self) -> bool {
        self.dual.is_some()
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<()> {
        if self.is_dual() { self.lp.set_row_bounds(costs, costs) } else { self.lp.set_costs(costs) }
    }

    /// Adds rows to an LP in primal form.
    pub fn add_rows(&mut self, rows: &Rows) -> Result<()> {
        self.work_per_iteration += rows.pivot_work();
        self.lp.add_rows(rows)
    }

    /// The rows' multipliers at the optimum.
    pub fn multipliers(&self) -> Vec<f64> {
        self.dual.as_ref().map_or_else(|| self.lp.duals().to_vec(), |dual| dual.multipliers(self.lp.values()))
    }

    /// The size of the largest multiplier or reduced cost at the optimum.
    pub fn largest_dual(&self) -> f64 {
        let duals = if self.is_dual() { [self.lp.values(), &[]] } else { [self.lp.duals(), self.lp.reduced_costs()] };
        duals.into_iter().flatten().fold(0.0, |largest: f64, dual| largest.max(dual.abs()))
    }

    /// The last basis of an LP in primal form.
    pub fn basis(&mut self) -> Option<Basis> {
        if self.is_dual() { None } else { self.lp.basis() }
    }

    /// The columns' values at the optimum.
    pub fn values(&self) -> Vec<f64> {
        if self.dual.is_some() { self.lp.duals().iter().map(|dual| -dual).collect() } else { self.lp.values().to_vec() }
    }

    /// The multipliers that show the block to be infeasible, if the solver gave them.
    pub fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        match &self.dual {
            None => self.lp.farkas_ray(),
            Some(dual) if dual.is_unbounded => Some(dual.multipliers(&self.lp.ray()?)),
            Some(_) => None,
        }
    }

    pub fn forget_basis(&mut self) -> Result<()> {
        self.lp.set_basis(None)
    }
}
