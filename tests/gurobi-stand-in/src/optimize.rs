//! `GRBoptimize`, the callback interface, and the statuses of an LP.

use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::{AtomicI32, Ordering};

use crate::clp::{self, Answer, Tolerances};
use crate::env::Env;
use crate::model::{Callback, Column, Model, Row};
use crate::*;

pub const OPTIMAL: c_int = 2;
pub const INFEASIBLE: c_int = 3;
pub const INF_OR_UNBD: c_int = 4;
pub const UNBOUNDED: c_int = 5;
pub const CUTOFF: c_int = 6;
pub const ITERATION_LIMIT: c_int = 7;
pub const NODE_LIMIT: c_int = 8;
pub const INTERRUPTED: c_int = 11;
pub const NUMERIC_TROUBLE: c_int = 12;
pub const USER_OBJ_LIMIT: c_int = 15;

/// Values of a callback's `where`.
pub const POLLING: c_int = 0;
pub const MIP: c_int = 3;
pub const MIPSOL: c_int = 4;
pub const MIPNODE: c_int = 5;

/// The one value of `Method` by which LPs can be solved. If it is negative, all can.
static WORKING_METHOD: AtomicI32 = AtomicI32::new(-1);

/// For tests: from now on an LP ends in numerical trouble unless `Method` has this value. -1 undoes that.
#[unsafe(no_mangle)]
extern "C" fn stand_in_set_working_method(method: c_int) {
    WORKING_METHOD.store(method, Ordering::Relaxed);
}

#[derive(Default)]
pub struct Solved {
    pub status: c_int,
    pub has_basis: bool,
    pub values: Option<Vec<f64>>,
    pub duals: Option<Vec<f64>>,
    pub reduced_costs: Option<Vec<f64>>,
    pub ray: Option<Vec<f64>>,
    pub bound: Option<f64>,
    pub iterations: f64,
    pub nodes: f64,
}

/// What a callback may ask for, and what it has handed in.
#[derive(Default)]
pub struct Event {
    pub place: c_int,
    pub point: Option<Vec<f64>>,
    pub bound: f64,
    pub nodes: f64,
    pub columns: usize,
    pub takes_lazy: bool,
    pub lazy: Vec<Row>,
    pub solutions: Vec<Vec<f64>>,
}

/// The way to the caller's callback, which may itself use the model.
#[derive(Clone, Copy)]
pub struct Caller(*mut Model);

impl Caller {
    pub fn call(self, event: &mut Event) {
        // SAFETY: the model outlives its solve, and no reference to it is held during the call.
        unsafe {
            if let Some((callback, data)) = (*self.0).callback {
                callback(self.0, (&raw mut *event).cast(), event.place, data);
            }
        }
    }

    pub fn go_on(self) -> bool {
        self.call(&mut Event { place: POLLING, ..Event::default() });
        // SAFETY: as in `call`.
        !unsafe { (*self.0).is_terminated.get() }
    }
}

pub fn objective(columns: &[Column], point: &[f64]) -> f64 {
    columns.iter().zip(point).map(|(column, value)| column.cost * value).sum()
}

/// A direction that no row or bound stops, and along which the objective falls. There need not be a feasible point.
pub fn ray(columns: &[Column], rows: &[Row]) -> Outcome<Option<Vec<f64>>> {
    let step = |bound: f64| if bound.abs() < 1e20 { 0.0 } else { bound.signum() };
    let boxed = |c: &Column| Column { lower: step(c.lower), upper: step(c.upper), standing: None, ..c.clone() };
    let mut columns: Vec<_> = columns.iter().map(boxed).collect();
    let mut rows: Vec<_> = rows.iter().map(|row| Row { side: 0.0, standing: 0, ..row.clone() }).collect();
    match clp::solve(&mut columns, &mut rows, Tolerances::TIGHTEST, &mut || true)? {
        Answer::Optimal(vertex) => {
            // Noise times a large cost is no descent.
            let ray = Vec::from_iter(vertex.values.iter().map(|&step| if step.abs() < 1e-11 { 0.0 } else { step }));
            Ok(Some(ray).filter(|ray| objective(&columns, ray) < -1e-9))
        }
        _ => fault(NUMERIC, "Clp found no direction at all"),
    }
}

/// The status of a program that has no optimum.
pub fn without_optimum(env: &Env, ray: Option<Vec<f64>>) -> Solved {
    let status = match ray {
        _ if env.get("DualReductions") == 1.0 && env.get("LazyConstraints") == 0.0 => INF_OR_UNBD,
        Some(_) => UNBOUNDED,
        None => INFEASIBLE,
    };
    // With `LPWarmStart` at 2 a warm LP is presolved, which loses the ray.
    let has_ray = status == UNBOUNDED && env.get("InfUnbdInfo") == 1.0 && env.get("LPWarmStart") != 2.0;
    Solved { status, ray: ray.filter(|_| has_ray), ..Solved::default() }
}

fn solve_lp(env: &Env, columns: &mut [Column], rows: &mut [Row], caller: Caller) -> Outcome<Solved> {
    let only = |status| Solved { status, ..Solved::default() };
    let (method, working_method) = (env.get("Method"), f64::from(WORKING_METHOD.load(Ordering::Relaxed)));
    if working_method >= 0.0 && method != working_method {
        return Ok(only(NUMERIC_TROUBLE));
    }
    let stays_inside = method == 2.0 && (env.get("Crossover") == 0.0 || env.get("SolutionTarget") == 1.0);
    Ok(match clp::solve(columns, rows, Tolerances::of(env), &mut || caller.go_on())? {
        Answer::Stopped => only(INTERRUPTED),
        Answer::InfeasibleOrUnbounded => without_optimum(env, ray(columns, rows)?),
        Answer::Optimal(vertex) if vertex.iterations > env.get("IterationLimit") => only(ITERATION_LIMIT),
        Answer::Optimal(vertex) if objective(columns, &vertex.values) > env.get("Cutoff") => only(CUTOFF),
        Answer::Optimal(vertex) => Solved {
            has_basis: !stays_inside,
            values: Some(vertex.values),
            duals: Some(vertex.duals),
            reduced_costs: Some(vertex.reduced_costs),
            iterations: vertex.iterations,
            ..only(OPTIMAL)
        },
    })
}

unsafe fn optimize(model: *mut Model) -> Outcome {
    (*model).update();
    if (*model).solved.as_ref().is_some_and(|solved| solved.status == INFEASIBLE) {
        return Ok(());
    }
    (*model).is_terminated.set(false);
    let (env, data) = (Env::clone(&(*model).env), &(*model).data);
    let (mut columns, mut rows) = (data.columns.clone(), data.rows.clone());
    let is_linear = data.products.is_empty() && data.quadratic_rows.is_empty() && data.generals.is_empty();
    if data.is_maximum || !is_linear || columns.iter().any(|column| !b"CI".contains(&column.kind)) {
        return fault(NOT_SUPPORTED, "The stand-in only minimises linear programs with columns of type C or I");
    }
    let this_thread = std::thread::current().id();
    let before = env.solving.lock().unwrap().replace(this_thread);
    if before.is_some_and(|thread| thread != this_thread) {
        return fault(OPTIMIZATION_IN_PROGRESS, "Two threads use one environment");
    }
    let solved = if columns.iter().any(|column| column.kind == b'I') {
        tree::search(&env, &columns, &rows, Caller(model))
    } else {
        solve_lp(&env, &mut columns, &mut rows, Caller(model))
    };
    *env.solving.lock().unwrap() = before;
    ((*model).data.columns, (*model).data.rows, (*model).solved) = (columns, rows, Some(solved?));
    write::after_solve(&env).or_else(|cause| fault(FILE_WRITE, cause.to_string()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBoptimize(model: *mut Model) -> c_int {
    let outcome = optimize(model);
    (*model).env.code(outcome)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBterminate(model: &Model) {
    model.is_terminated.set(true);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBsetcallbackfunc(model: &mut Model, callback: Option<Callback>, data: *mut c_void) -> c_int {
    model.callback = callback.map(|callback| (callback, data));
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBcbget(event: &Event, place: c_int, what: c_int, result: *mut c_void) -> c_int {
    match (event.place, what, &event.point) {
        _ if place != event.place => return INVALID_ARGUMENT,
        (MIP, 3001, _) | (MIPSOL, 4004, _) | (MIPNODE, 5004, _) => *result.cast() = event.bound,
        (MIP, 3002, _) | (MIPSOL, 4005, _) | (MIPNODE, 5005, _) => *result.cast() = event.nodes,
        (MIPNODE, 5001, point) => *result.cast() = if point.is_some() { OPTIMAL } else { INFEASIBLE },
        (MIPSOL, 4001, Some(point)) | (MIPNODE, 5002, Some(point)) => {
            result.cast::<f64>().copy_from(point.as_ptr(), point.len());
        }
        _ => return DATA_NOT_AVAILABLE,
    }
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBcblazy(
    event: &mut Event,
    length: c_int,
    indices: *const c_int,
    values: *const f64,
    sense: c_char,
    side: f64,
) -> c_int {
    if !event.takes_lazy || ![MIPSOL, MIPNODE].contains(&event.place) {
        return CALLBACK;
    }
    event.lazy.push(Row::new(length, indices, values, sense, side));
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBcbsolution(event: &mut Event, solution: *const f64, objective: *mut f64) -> c_int {
    if ![MIP, MIPSOL, MIPNODE].contains(&event.place) {
        return CALLBACK;
    }
    event.solutions.push(slice(solution, event.columns as c_int).to_vec());
    *objective = INFINITY;
    0
}
