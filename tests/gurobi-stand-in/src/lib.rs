//! For tests only: the few Gurobi C functions that `benders` and its tests call, over the installed Clp.
//!
//! It is written from Gurobi's reference manual and from what `gurobipy` does. It holds no Gurobi code, and shows
//! nothing about Gurobi itself. It is as awkward as Gurobi, and takes every liberty that the manual gives:
//!
//! - Changes are invisible until an update, and a change discards the solution.
//! - Infeasible and unbounded are not told apart unless `DualReductions` is 0, and "unbounded" only means a ray.
//! - "Infeasible" stands until the model changes, whatever becomes of the parameters.
//! - There is a ray only with `InfUnbdInfo`, and `Cutoff` also applies to an LP. An LP has no candidates and no bound.
//! - Candidates come before the root has a bound, are not quite integer, and violate earlier lazy constraints.
//! - Lazy constraints at a node are sometimes ignored, and a node's relaxation is sometimes not there.
//! - A search goes on for a while after `GRBterminate`.
//! - Two threads at once in one environment are an error, and so is a list of no attributes.
//! - The tolerances are acted on. A lazy constraint that is violated by 1e-6 or less is ignored, or by 1e-5 if all its
//!   columns are integer.
//! - `ConcurrentMIP` forbids lazy constraints, and the barrier method without crossover leaves no basis.
//! - Every solve writes its `ResultFile` and adds to its `LogFile`.
//!
//! The functions named `stand_in_*` are not Gurobi's. With them a test makes tokens scarce, or LPs fail.
//!
//! # Safety
//!
//! Every exported function needs the valid pointers that the manual asks for.
#![allow(non_snake_case, clippy::missing_safety_doc, unsafe_op_in_unsafe_fn)]

mod attributes;
mod clp;
mod env;
mod licence;
mod model;
mod optimize;
mod tree;
mod write;

use std::ffi::{CStr, c_char, c_int};

const INFINITY: f64 = 1e100;

/// An error code of the manual, with its message.
struct Fault(c_int, String);
type Outcome<T = ()> = Result<T, Fault>;

const INVALID_ARGUMENT: c_int = 10003;
const UNKNOWN_ATTRIBUTE: c_int = 10004;
const DATA_NOT_AVAILABLE: c_int = 10005;
const INDEX_OUT_OF_RANGE: c_int = 10006;
const UNKNOWN_PARAMETER: c_int = 10007;
const VALUE_OUT_OF_RANGE: c_int = 10008;
const NO_LICENSE: c_int = 10009;
const CALLBACK: c_int = 10011;
const FILE_WRITE: c_int = 10013;
const NUMERIC: c_int = 10014;
const OPTIMIZATION_IN_PROGRESS: c_int = 10017;
const JOB_REJECTED: c_int = 10023;
const NOT_SUPPORTED: c_int = 10024;

fn fault<T>(code: c_int, message: impl Into<String>) -> Outcome<T> {
    Err(Fault(code, message.into()))
}

unsafe fn text<'a>(string: *const c_char) -> &'a str {
    if string.is_null() { "" } else { CStr::from_ptr(string).to_str().unwrap_or("?") }
}

unsafe fn slice<'a, T>(first: *const T, length: c_int) -> &'a [T] {
    if length == 0 { &[] } else { std::slice::from_raw_parts(first, length as usize) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn GRBversion(major: *mut c_int, minor: *mut c_int, technical: *mut c_int) {
    (*major, *minor, *technical) = (12, 0, 0);
}
