//! The parameters that we override. They are set on a model's copy of the environment, so the caller's stay as they
//! are.
//!
//! `docs/backends.md` lists them for users.

use grb::parameter::DoubleParam;
use grb::{Model, param};

use super::finite;
use crate::backend::{MipSettings, Strength};
use crate::tolerance::{FEASIBLE, INTEGER, SOLVER};

/// The least value that Gurobi takes for any of its tolerances.
const TIGHTEST: f64 = 1e-9;

/// The greatest value that Gurobi takes for `Threads`.
const MOST_THREADS: usize = 1024;

/// Leaves a choice to Gurobi.
const AUTOMATIC: i32 = -1;

/// Values of `Method`.
const PRIMAL_SIMPLEX: i32 = 0;
const DUAL_SIMPLEX: i32 = 1;
const BARRIER: i32 = 2;

/// The value of `LPWarmStart` that uses a basis as it is. With presolve, an unbounded LP has no ray.
const WITHOUT_PRESOLVE: i32 = 1;

pub(super) fn for_lp(model: &mut Model) -> grb::Result<()> {
    // This comes first, since Gurobi logs each change of a parameter.
    model.set_param(param::OutputFlag, 0)?;
    for_any(model, 1)?;
    // The cutting planes of a convex block stall at any wider tolerance.
    at_most(model, param::FeasibilityTol, FEASIBLE)?;
    // With these two, an unbounded LP is called so, and has a ray.
    model.set_param(param::DualReductions, 0)?;
    model.set_param(param::InfUnbdInfo, 1)?;
    // The caller's cutoff is about the whole model's objective.
    model.set_param(param::Cutoff, grb::INFINITY)?;
    // Each solve must end with a basis, and the next must start from it.
    model.set_param(param::LPWarmStart, WITHOUT_PRESOLVE)?;
    model.set_param(param::Method, AUTOMATIC)?;
    model.set_param(param::Crossover, AUTOMATIC)?;
    model.set_param(param::SolutionTarget, AUTOMATIC)
}

pub(super) fn for_mip(model: &mut Model, settings: &MipSettings<'_>, is_lazy: bool) -> grb::Result<()> {
    for_any(model, settings.threads)?;
    // Any tighter, and data that was rounded to eight digits could be called infeasible.
    at_most(model, param::FeasibilityTol, SOLVER)?;
    model.set_param(param::MIPGap, settings.relative_gap)?;
    model.set_param(param::MIPGapAbs, settings.absolute_gap)?;
    // The caller's values of these three are about another objective than this program's.
    model.set_param(param::Cutoff, settings.cutoff.map_or(grb::INFINITY, finite))?;
    model.set_param(param::BestObjStop, -grb::INFINITY)?;
    model.set_param(param::BestBdStop, grb::INFINITY)?;
    if is_lazy {
        model.set_param(param::LazyConstraints, 1)?;
        // A concurrent or a distributed search takes no lazy constraints.
        model.set_param(param::ConcurrentMIP, 1)?;
        model.set_param(param::ConcurrentJobs, 0)?;
        model.set_param(param::DistributedMIPJobs, 0)?;
    }
    if let Some(limit) = settings.node_limit {
        at_most(model, param::NodeLimit, limit as f64)?;
    }
    if settings.strength == Strength::Careful {
        model.set_param(param::Presolve, 0)?;
    }
    // A candidate that is nearly whole can break a big-M row once it is rounded, and Gurobi cannot be told to branch on
    // it. Only a direct solve has a remedy: its answer is checked, and it is solved again with care.
    let has_second_try = settings.strength == Strength::Full && !is_lazy;
    at_most(model, param::IntFeasTol, if has_second_try { INTEGER } else { TIGHTEST })
}

fn for_any(model: &mut Model, threads: usize) -> grb::Result<()> {
    // An objective serves as a bound, and is off by this tolerance times the range of a column.
    at_most(model, param::OptimalityTol, TIGHTEST)?;
    // Gurobi would divide the costs by this before it applies that tolerance.
    model.set_param(param::ObjScale, 0.0)?;
    // Each solve would overwrite the caller's files. That is not worth failing a solve for.
    model.set_param(param::ResultFile, String::new()).ok();
    model.set_param(param::SolFiles, String::new()).ok();
    if model.get_param(param::Threads)? == 0 {
        model.set_param(param::Threads, threads.clamp(1, MOST_THREADS) as i32)?;
    }
    Ok(())
}

/// Lowers a parameter to `limit`. A caller's lower value stays.
fn at_most(model: &mut Model, parameter: DoubleParam, limit: f64) -> grb::Result<()> {
    model.set_param(parameter, model.get_param(parameter)?.min(limit))
}

/// The parameters in which the tries at one LP differ.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    method: i32,
    presolve: i32,
    numeric_focus: i32,
    optimality: f64,
}

impl Approach {
    /// The next try after this many failures: another algorithm each time, and with more care.
    pub fn after(failures: usize) -> Self {
        match failures {
            1 => Self { method: DUAL_SIMPLEX, presolve: AUTOMATIC, numeric_focus: 2, optimality: TIGHTEST },
            2 => Self { method: PRIMAL_SIMPLEX, presolve: 0, numeric_focus: 3, optimality: TIGHTEST },
            // The tight tolerance may itself be what cannot be met.
            _ => Self { method: BARRIER, presolve: AUTOMATIC, numeric_focus: 3, optimality: SOLVER },
        }
    }

    /// Sets these parameters, and returns the ones that they replace.
    pub fn swap_into(self, model: &mut Model) -> grb::Result<Self> {
        let replaced = Self {
            method: model.get_param(param::Method)?,
            presolve: model.get_param(param::Presolve)?,
            numeric_focus: model.get_param(param::NumericFocus)?,
            optimality: model.get_param(param::OptimalityTol)?,
        };
        model.set_param(param::Method, self.method)?;
        model.set_param(param::Presolve, self.presolve)?;
        model.set_param(param::NumericFocus, self.numeric_focus)?;
        model.set_param(param::OptimalityTol, self.optimality)?;
        Ok(replaced)
    }
}
