//! Solving one LP with Clp.

use std::ffi::{c_int, c_void};
use std::ptr::null;

use crate::env::Env;
use crate::model::{Column, Row};
use crate::*;

#[link(name = "Clp")]
unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(clp: *mut c_void);
    fn Clp_loadProblem(
        clp: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
        lower: *const f64,
        upper: *const f64,
        cost: *const f64,
        row_lower: *const f64,
        row_upper: *const f64,
    );
    fn Clp_addRows(
        clp: *mut c_void,
        rows: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        indices: *const c_int,
        values: *const f64,
    );
    fn Clp_setLogLevel(clp: *mut c_void, level: c_int);
    fn Clp_setMaximumIterations(clp: *mut c_void, limit: c_int);
    fn Clp_setPrimalTolerance(clp: *mut c_void, tolerance: f64);
    fn Clp_setInfeasibilityCost(clp: *mut c_void, tolerance: f64);
    fn Clp_setDualTolerance(clp: *mut c_void, tolerance: f64);
    fn Clp_copyinStatus(clp: *mut c_void, status: *const u8);
    fn Clp_statusArray(clp: *mut c_void) -> *const u8;
    fn Clp_primal(clp: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_dual(clp: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_scaling(clp: *mut c_void, mode: c_int);
    fn Clp_status(clp: *mut c_void) -> c_int;
    fn Clp_numberIterations(clp: *mut c_void) -> c_int;
    fn Clp_getColSolution(clp: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(clp: *mut c_void) -> *const f64;
    fn Clp_getReducedCost(clp: *mut c_void) -> *const f64;
}

/// Clp's codes for a place in the basis.
const FREE: u8 = 0;
const BASIC: u8 = 1;
const AT_UPPER: u8 = 2;
const AT_LOWER: u8 = 3;
const FIXED: u8 = 5;

/// The iterations between two chances to stop.
const STRIDE: c_int = 500;

#[derive(Clone, Copy)]
pub struct Tolerances {
    pub primal: f64,
    pub dual: f64,
}

impl Tolerances {
    pub const TIGHTEST: Self = Self { primal: 1e-9, dual: 1e-9 };

    pub fn of(env: &Env) -> Self {
        // `OptimalityTol` applies to the costs after they are divided by `ObjScale`.
        Self { primal: env.get("FeasibilityTol"), dual: env.get("OptimalityTol") * env.get("ObjScale").max(1.0) }
    }
}

pub struct Vertex {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub iterations: f64,
}

pub enum Answer {
    Optimal(Vertex),
    /// Clp is not believed about which of the two it is.
    InfeasibleOrUnbounded,
    Stopped,
}

struct Clp(*mut c_void);

impl Drop for Clp {
    fn drop(&mut self) {
        unsafe { Clp_deleteModel(self.0) }
    }
}

fn wide(bound: f64) -> f64 {
    if bound.abs() >= 1e20 { f64::MAX.copysign(bound) } else { bound }
}

/// Starts from the standings, and leaves those of an optimum. `go_on` is asked now and then.
pub fn solve(
    columns: &mut [Column],
    rows: &mut [Row],
    tolerances: Tolerances,
    go_on: &mut dyn FnMut() -> bool,
) -> Outcome<Answer> {
    if columns.iter().any(|column| column.lower > column.upper + tolerances.primal) {
        return Ok(Answer::InfeasibleOrUnbounded);
    }
    let (n, m) = (columns.len() as c_int, rows.len() as c_int);
    // SAFETY: every array has the length that `n`, `m` or the starts state.
    unsafe {
        let mut clp = load(columns, rows, tolerances);
        let mut iterations = 0.0;
        loop {
            if !go_on() {
                return Ok(Answer::Stopped);
            }
            // The primal method gives up on some infeasible programs.
            Clp_primal(clp.0, 0);
            if Clp_status(clp.0) == 4 {
                clp = load(columns, rows, tolerances);
                Clp_dual(clp.0, 0);
            }
            if matches!(Clp_status(clp.0), 1 | 2) {
                clp = overlooked_optimum(columns, rows, tolerances).unwrap_or(clp);
            }
            iterations += f64::from(Clp_numberIterations(clp.0));
            match Clp_status(clp.0) {
                0 => break,
                1 | 2 => return Ok(Answer::InfeasibleOrUnbounded),
                3 => {}
                status => return fault(NUMERIC, format!("Clp failed with the status {status}")),
            }
        }
        clp = exact_vertex(&clp, columns, rows, tolerances).unwrap_or(clp);
        let codes = slice(Clp_statusArray(clp.0), n + m + 2);
        for (column, code) in columns.iter_mut().zip(codes) {
            column.standing = Some(match code & 7 {
                BASIC => 0,
                AT_LOWER | FIXED => -1,
                AT_UPPER => -2,
                _ => -3,
            });
        }
        for (row, code) in rows.iter_mut().zip(&codes[columns.len() + 1..]) {
            row.standing = if code & 7 == BASIC { 0 } else { -1 };
        }
        Ok(Answer::Optimal(Vertex {
            values: slice(Clp_getColSolution(clp.0), n).to_vec(),
            duals: slice(Clp_getRowPrice(clp.0), m).to_vec(),
            reduced_costs: slice(Clp_getReducedCost(clp.0), n).to_vec(),
            iterations,
        }))
    }
}

/// Clp's primal method can leave round-off where its basis gives zero. If it has, this solves again from that basis.
unsafe fn exact_vertex(solved: &Clp, columns: &[Column], rows: &[Row], tolerances: Tolerances) -> Option<Clp> {
    let values = slice(Clp_getColSolution(solved.0), columns.len() as c_int);
    values.iter().find(|value| (1e-13..1e-9).contains(&value.abs()))?;
    let clp = load(columns, rows, tolerances);
    Clp_copyinStatus(clp.0, Clp_statusArray(solved.0));
    Clp_dual(clp.0, 0);
    (Clp_status(clp.0) == 0 && Clp_numberIterations(clp.0) == 0).then_some(clp)
}

/// Scaled and from a warm start, Clp calls some programs infeasible or unbounded that are neither.
unsafe fn overlooked_optimum(columns: &[Column], rows: &[Row], tolerances: Tolerances) -> Option<Clp> {
    [Clp_primal, Clp_dual].into_iter().find_map(|method| {
        let clp = load(columns, rows, tolerances);
        Clp_copyinStatus(clp.0, null());
        Clp_scaling(clp.0, 0);
        // A cost times a big-M can outweigh Clp's usual price for leaving the feasible region.
        Clp_setInfeasibilityCost(clp.0, 1e19);
        method(clp.0, 0);
        // The dual method ends an unbounded program at a bound of its own making.
        let is_real = slice(Clp_getColSolution(clp.0), columns.len() as c_int).iter().all(|value| value.abs() < 1e9);
        (Clp_status(clp.0) == 0 && is_real).then_some(clp)
    })
}

/// Adds one column and one row of its own, because Clp treats an empty matrix as a special case.
unsafe fn load(columns: &[Column], rows: &[Row], tolerances: Tolerances) -> Clp {
    let clp = Clp(Clp_newModel());
    Clp_setLogLevel(clp.0, 0);
    Clp_setMaximumIterations(clp.0, STRIDE);
    Clp_setPrimalTolerance(clp.0, tolerances.primal);
    Clp_setDualTolerance(clp.0, tolerances.dual);
    let each = |part: fn(&Column) -> f64| columns.iter().map(|c| wide(part(c))).chain([0.0]).collect::<Vec<_>>();
    let (lower, upper, cost) = (each(|c| c.lower), each(|c| c.upper.max(c.lower)), each(|c| c.cost));
    let (n, empty) = (cost.len() as c_int, vec![0; cost.len() + 1]);
    let (lower, upper, cost) = (lower.as_ptr(), upper.as_ptr(), cost.as_ptr());
    Clp_loadProblem(clp.0, n, 0, empty.as_ptr(), null(), null(), lower, upper, cost, null(), null());

    let own = Row { terms: vec![(columns.len(), 1.0)], sense: b'<', side: 1.0, ..Row::default() };
    let all = || rows.iter().chain([&own]);
    let (lower, upper): (Vec<_>, Vec<_>) = all().map(|row| (wide(row.range().0), wide(row.range().1))).unzip();
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in all() {
        indices.extend(row.terms.iter().map(|term| term.0 as c_int));
        values.extend(row.terms.iter().map(|term| term.1));
        starts.push(indices.len() as c_int);
    }
    let m = lower.len() as c_int;
    Clp_addRows(clp.0, m, lower.as_ptr(), upper.as_ptr(), starts.as_ptr(), indices.as_ptr(), values.as_ptr());

    let of_column = |column: &Column| match column.standing {
        Some(0) => BASIC,
        Some(-2) if column.upper < 1e20 => AT_UPPER,
        _ if column.lower > -1e20 => AT_LOWER,
        _ if column.upper < 1e20 => AT_UPPER,
        _ => FREE,
    };
    let of_row = |row: &Row| match (row.standing, row.sense) {
        (0, _) => BASIC,
        (_, b'<') => AT_UPPER,
        _ => AT_LOWER,
    };
    let codes: Vec<_> = columns.iter().map(of_column).chain([AT_LOWER]).chain(all().map(of_row)).collect();
    if codes.iter().filter(|&&code| code == BASIC).count() == lower.len() {
        Clp_copyinStatus(clp.0, codes.as_ptr());
    }
    clp
}
