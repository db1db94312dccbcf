//! LPs on Gurobi.
//!
//! A Gurobi row has one side, and ours may change between none, one and two. So row `i` is `a * x - s[i] = 0`, and its
//! sides are the bounds of `s[i]`. The reduced cost of `s[i]` then equals the row's dual, with the sign that we need.

use grb::callback::Where;
use grb::{Constr, ConstrSense, Status, Var, VarType, attr, param};

use super::parameters::{self, Approach};
use super::{add_columns, constraint, explain, finite, get_each, no_answer, set_each, status};
use crate::Result;
use crate::backend::resolve::{Optimum, Simplex, SimplexEnding};
use crate::backend::{Basis, BasisStatus};
use crate::model::{Program, Rows};
use crate::stop::Stop;
use crate::tolerance::SOLVER;

/// Values of the attributes `VBasis` and `CBasis`.
const BASIC: i32 = 0;
const AT_LOWER: i32 = -1;
const AT_UPPER: i32 = -2;
const SUPERBASIC: i32 = -3;

pub(super) struct GurobiLp {
    model: grb::Model,
    columns: Vec<Var>,
    rows: Vec<Constr>,
    activities: Vec<Var>,
    stop: Stop,
    /// How the next run is to differ, after one that failed.
    retry: Option<Approach>,
}

// SAFETY: the model shares an `Rc` only with the solver that made it and that solver's other LPs. `Solver` requires
// them to be used together, by one thread at a time.
unsafe impl Send for GurobiLp {}

impl GurobiLp {
    pub fn new(env: &grb::Env, program: &Program, stop: &Stop) -> grb::Result<Self> {
        let mut model = grb::Model::with_env("", env)?;
        parameters::for_lp(&mut model)?;
        let columns = add_columns(&mut model, program, false)?;
        let mut lp = Self { model, columns, rows: Vec::new(), activities: Vec::new(), stop: stop.clone(), retry: None };
        lp.append(&program.rows)?;
        Ok(lp)
    }

    fn append(&mut self, rows: &Rows) -> grb::Result<()> {
        // Gurobi would put the new activities at a bound. They belong in the basis, where they keep it dual feasible.
        let basis = self.basis_statuses().ok();
        let first = self.activities.len();
        for (&lower, &upper) in rows.lower.iter().zip(&rows.upper) {
            self.activities.push(self.model.add_var("", VarType::Continuous, 0.0, finite(lower), finite(upper), [])?);
        }
        self.model.update()?;
        for (i, &activity) in self.activities[first..].iter().enumerate() {
            let terms = rows.matrix.line(i).map(|(j, a)| (self.columns[j], a)).chain([(activity, -1.0)]);
            self.rows.push(self.model.add_constr("", constraint(terms, ConstrSense::Equal, 0.0))?);
        }
        self.model.update()?;
        basis.map_or(Ok(()), |mut basis| {
            basis.rows.resize(self.rows.len(), BasisStatus::Basic);
            self.start_from(&basis)
        })
    }

    fn remove(&mut self, gone: &[usize]) -> grb::Result<()> {
        let basis =
            self.basis_statuses().ok().filter(|basis| gone.iter().all(|&i| basis.rows[i] == BasisStatus::Basic));
        for &i in gone {
            self.model.remove(self.rows[i])?;
            self.model.remove(self.activities[i])?;
        }
        self.model.update()?;
        (self.rows, self.activities) = (without(&self.rows, gone), without(&self.activities, gone));
        basis.map_or(Ok(()), |basis| self.start_from(&Basis { rows: without(&basis.rows, gone), ..basis }))
    }

    fn set_bounds(&self, vars: &[Var], lower: &[f64], upper: &[f64]) -> Result<()> {
        [(attr::LB, lower), (attr::UB, upper)].into_iter().try_for_each(|(side, bounds)| {
            set_each(&self.model, side, vars, bounds.iter().copied().map(finite)).map_err(explain)
        })
    }

    fn basis_statuses(&self) -> grb::Result<Basis> {
        let basis_status = |code| match code {
            BASIC => BasisStatus::Basic,
            AT_LOWER => BasisStatus::AtLower,
            AT_UPPER => BasisStatus::AtUpper,
            _ => BasisStatus::Between,
        };
        let codes = |vars: &[Var]| get_each(&self.model, attr::VBasis, vars);
        let own_slacks: Vec<i32> = get_each(&self.model, attr::CBasis, &self.rows)?;
        // A row's own slack can stand in the basis in place of its activity.
        let rows = codes(&self.activities)?.into_iter().zip(own_slacks);
        Ok(Basis {
            columns: codes(&self.columns)?.into_iter().map(basis_status).collect(),
            rows: rows.map(|(code, slack)| basis_status(if slack == BASIC { BASIC } else { code })).collect(),
        })
    }

    fn start_from(&mut self, basis: &Basis) -> grb::Result<()> {
        let code = |basis_status: &BasisStatus| match basis_status {
            BasisStatus::Basic => BASIC,
            BasisStatus::AtLower => AT_LOWER,
            BasisStatus::AtUpper => AT_UPPER,
            BasisStatus::Between => SUPERBASIC,
        };
        set_each(&self.model, attr::VBasis, &self.columns, basis.columns.iter().map(code))?;
        set_each(&self.model, attr::VBasis, &self.activities, basis.rows.iter().map(code))?;
        set_each(&self.model, attr::CBasis, &self.rows, std::iter::repeat(AT_LOWER))?;
        self.model.update()
    }

    /// Solves, by the approach of the retry if this is one.
    fn attempt(&mut self) -> Result<Status> {
        let usual = self.retry.take().map(|retry| retry.swap_into(&mut self.model)).transpose().map_err(explain)?;
        let status = match self.optimize() {
            Ok(Status::Infeasible) => self.confirm_infeasibility(),
            status => status,
        };
        if let Some(usual) = usual {
            usual.swap_into(&mut self.model).map_err(explain)?;
        }
        status
    }

    /// Data that was rounded to eight digits can miss our tight tolerance. So an LP that seems infeasible goes on from
    /// its basis at a wider one.
    fn confirm_infeasibility(&mut self) -> Result<Status> {
        // Gurobi repeats its verdict unless the model has changed. Setting a cost to its own value counts as a change.
        let first = &self.columns[..self.columns.len().min(1)];
        let cost: Vec<f64> = get_each(&self.model, attr::Obj, first).map_err(explain)?;
        set_each(&self.model, attr::Obj, first, cost).map_err(explain)?;

        let tight = self.model.get_param(param::FeasibilityTol).map_err(explain)?;
        self.model.set_param(param::FeasibilityTol, SOLVER).map_err(explain)?;
        let status = self.optimize();
        self.model.set_param(param::FeasibilityTol, tight).map_err(explain)?;
        status
    }

    fn optimize(&mut self) -> Result<Status> {
        let stop = &self.stop;
        let mut watch = |place: Where<'_>| {
            if stop.is_due() {
                super::mip::terminate(&place);
            }
            Ok(())
        };
        self.model.optimize_with_callback(&mut watch).map_err(explain)?;
        status(&self.model)
    }
}

fn without<T: Copy>(items: &[T], gone: &[usize]) -> Vec<T> {
    items.iter().enumerate().filter(|(i, _)| gone.binary_search(i).is_err()).map(|(_, &item)| item).collect()
}

impl Simplex for GurobiLp {
    fn set_column_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        self.set_bounds(&self.columns, lower, upper)
    }

    fn set_row_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        self.set_bounds(&self.activities, lower, upper)
    }

    fn set_costs(&mut self, cost: &[f64]) -> Result<()> {
        set_each(&self.model, attr::Obj, &self.columns, cost.iter().copied()).map_err(explain)
    }

    fn add_rows(&mut self, rows: &Rows) -> Result<()> {
        self.append(rows).map_err(explain)
    }

    fn delete_rows(&mut self, rows: &[usize]) -> Result<()> {
        self.remove(rows).map_err(explain)
    }

    fn run(&mut self) -> SimplexEnding {
        match self.attempt() {
            Ok(Status::Optimal) => SimplexEnding::Optimal,
            Ok(Status::Infeasible) => SimplexEnding::Infeasible,
            // Gurobi's "unbounded" says only that there is a ray.
            Ok(Status::Unbounded | Status::InfOrUnbd) => SimplexEnding::NoDual,
            Ok(Status::Interrupted) if self.stop.is_due() => SimplexEnding::Stopped,
            Ok(status) => SimplexEnding::Failed(no_answer(status)),
            Err(error) => SimplexEnding::Failed(error),
        }
    }

    fn start_afresh(&mut self, failures: usize) -> Result<()> {
        self.retry = Some(Approach::after(failures));
        self.set_basis(None)
    }

    fn read(&mut self, optimum: &mut Optimum) -> Result<()> {
        let of_columns = |name| get_each(&self.model, name, &self.columns).map_err(explain);
        *optimum = Optimum {
            values: of_columns(attr::X)?,
            duals: get_each(&self.model, attr::Pi, &self.rows).map_err(explain)?,
            reduced_costs: of_columns(attr::RC)?,
        };
        Ok(())
    }

    fn ray(&mut self) -> Option<Vec<f64>> {
        get_each(&self.model, attr::UnbdRay, &self.columns).ok()
    }

    fn iterations(&self) -> u64 {
        self.model.get_attr(attr::IterCount).map_or(0, |count: f64| count as u64)
    }

    fn basis(&mut self) -> Option<Basis> {
        self.basis_statuses().ok()
    }

    fn set_basis(&mut self, basis: Option<&Basis>) -> Result<()> {
        // Changes that are still pending would otherwise come after the basis, and could void it.
        self.model.update().map_err(explain)?;
        match basis {
            Some(basis) => self.start_from(basis),
            None => self.model.reset(0),
        }
        .map_err(explain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::gurobi::environment::Recipe;
    use crate::backend::resolve::RETRIES;

    /// Its optimum is at `[4/3, 4/3]`.
    fn small(env: &grb::Env) -> GurobiLp {
        let mut program = Program::default();
        let columns = [(); 2].map(|()| program.push_column(0.0, 9.0, 1.0, false));
        program.rows.push(4.0, columns.into_iter().zip([1.0, 2.0]), f64::INFINITY);
        program.rows.push(4.0, columns.into_iter().zip([2.0, 1.0]), f64::INFINITY);
        GurobiLp::new(env, &program, &Stop::default()).unwrap()
    }

    #[test]
    fn a_retry_leaves_a_basis_and_the_usual_parameters() {
        let mut lp = small(&Recipe::default().prepare().unwrap().start().unwrap());
        let settings = |model: &grb::Model| {
            let whole = [param::Method, param::NumericFocus, param::Presolve].map(|name| model.get_param(name));
            (whole, model.get_param(param::OptimalityTol))
        };
        let usual = settings(&lp.model);
        for failures in 1..=RETRIES {
            lp.start_afresh(failures).unwrap();
            assert!(matches!(lp.run(), SimplexEnding::Optimal) && lp.basis().is_some());
            assert_eq!(settings(&lp.model), usual);
        }
    }

    #[test]
    fn a_caller_who_wants_no_crossover_still_gets_a_basis() {
        let mut env = Recipe::default().prepare().unwrap();
        env.set(param::Method, 2).unwrap().set(param::Crossover, 0).unwrap().set(param::SolutionTarget, 1).unwrap();
        let mut lp = small(&env.start().unwrap());
        assert!(matches!(lp.run(), SimplexEnding::Optimal) && lp.basis().is_some());
        lp.start_afresh(RETRIES).unwrap();
        assert!(matches!(lp.run(), SimplexEnding::Optimal) && lp.basis().is_some(), "by the barrier method");
    }
}
