//! One HiGHS object with a program in it: what LPs and MIPs share.
#![allow(non_upper_case_globals)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use highs::{ColProblem, HighsOptionValue};
use highs_sys::*;

use super::refusals::Refusals;
use crate::backend::background::Board;
use crate::backend::resolve::SMALLEST_ENTRY;
use crate::model::{Matrix, Program};
use crate::stop::Stop;
use crate::{Error, Result};

/// What HiGHS's callbacks read and write.
pub(super) struct Listener {
    stop: Stop,
    pub board: Board,
    refusals: Mutex<Refusals>,
}

impl Listener {
    /// Those of the last run.
    pub fn refusals(&self) -> MutexGuard<'_, Refusals> {
        self.refusals.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Instance {
    model: highs::Model,
    /// HiGHS holds a pointer to this, so it is dropped after `model`.
    pub watch: Arc<Listener>,
}

// SAFETY: a HiGHS object owns all its data. It looks up its thread's scheduler anew at the start of each run.
unsafe impl Send for Instance {}

pub(super) fn check(status: HighsInt, action: &str) -> Result<()> {
    if status == STATUS_ERROR { Err(Error::solver(format!("HiGHS failed to {action}"))) } else { Ok(()) }
}

pub(super) fn int(count: usize) -> Result<HighsInt> {
    count.try_into().map_err(|_| Error::unsupported(format!("HiGHS cannot hold {count} rows, columns or entries")))
}

pub(super) fn ints(counts: impl IntoIterator<Item = usize>) -> Result<Vec<HighsInt>> {
    counts.into_iter().map(int).collect()
}

/// A matrix's starts and indices in HiGHS's integers.
pub(super) fn layout(matrix: &Matrix) -> Result<(Vec<HighsInt>, Vec<HighsInt>)> {
    Ok((ints(matrix.starts.iter().copied())?, ints(matrix.indices.iter().map(|&j| j as usize))?))
}

pub(super) fn failure(status: HighsInt) -> Error {
    let cause = match status {
        MODEL_STATUS_REACHED_MEMORY_LIMIT => "ran out of memory".into(),
        MODEL_STATUS_UNBOUNDED | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => "found a bounded MIP unbounded".into(),
        _ => format!("gave no answer (model status {status})"),
    };
    Error::solver(format!("HiGHS {cause}; check the model's coefficient ranges, or try another backend"))
}

impl Instance {
    /// Loads `program`, with its integrality if `is_mip`.
    pub fn new(program: &Program, is_mip: bool, stop: &Stop) -> Result<Self> {
        // This also turns the output off.
        let model = highs::Model::try_new(ColProblem::new()).map_err(|_| Error::solver("HiGHS failed to start"))?;
        let listener = Listener { stop: stop.clone(), board: Board::new(), refusals: Mutex::new(Refusals::NONE) };
        let mut this = Self { model, watch: Arc::new(listener) };
        this.set("threads", 1)?;
        // By default it drops entries up to 1e-9 and refuses those from 1e15.
        this.set("small_matrix_value", SMALLEST_ENTRY)?;
        this.set("large_matrix_value", f64::INFINITY)?;

        let rows = &program.rows;
        let (starts, indices) = layout(&rows.matrix)?;
        let kinds: Vec<HighsInt> = program.integer.iter().map(|&integer| integer.into()).collect();
        // SAFETY: the arrays have the lengths that the counts state, and HiGHS copies them. The kinds may be null.
        let status = unsafe {
            Highs_passMip(
                this.raw(),
                int(program.columns())?,
                int(rows.len())?,
                int(indices.len())?,
                MATRIX_FORMAT_ROW_WISE,
                OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                program.cost.as_ptr(),
                program.lower.as_ptr(),
                program.upper.as_ptr(),
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                rows.matrix.values.as_ptr(),
                if is_mip { kinds.as_ptr() } else { null() },
            )
        };
        check(status, "load a program")?;

        let watch = Arc::as_ptr(&this.watch).cast_mut().cast();
        // SAFETY: `watch` outlives the model, and `on_event` only shares it.
        check(unsafe { Highs_setCallback(this.raw(), Some(on_event), watch) }, "set a callback")?;
        let events: &[HighsInt] = if is_mip {
            &[kHighsCallbackMipInterrupt, kHighsCallbackMipImprovingSolution, kHighsCallbackLogging]
        } else {
            &[kHighsCallbackSimplexInterrupt]
        };
        for &event in events {
            // SAFETY: the object is live and has a callback.
            check(unsafe { Highs_startCallback(this.raw(), event) }, "start a callback")?;
        }
        // The log of a MIP goes to the callback alone.
        this.set("log_to_console", false)?;
        this.set("output_flag", is_mip)?;
        Ok(this)
    }

    pub fn raw(&mut self) -> *mut c_void {
        self.model.as_mut_ptr()
    }

    pub fn columns(&self) -> usize {
        self.model.num_cols()
    }

    pub fn rows(&self) -> usize {
        self.model.num_rows()
    }

    pub fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<()> {
        let refused = |_| Error::solver(format!("HiGHS refused a value of its option {option}"));
        self.model.try_set_option(option, value).map_err(refused)
    }

    /// Solves, and returns the model status. It is `MODEL_STATUS_NOTSET` if HiGHS refused to begin.
    pub fn run(&mut self) -> HighsInt {
        self.watch.refusals().least = f64::INFINITY;
        // SAFETY: the object is live.
        let (call, status) = unsafe { (Highs_run(self.raw()), Highs_getModelStatus(self.raw())) };
        // After an error the status may be that of an earlier run.
        if call == STATUS_ERROR && status >= MODEL_STATUS_MODEL_EMPTY { MODEL_STATUS_NOTSET } else { status }
    }

    /// Forgets the basis and the solution.
    pub fn clear(&mut self) -> Result<()> {
        // SAFETY: the object is live.
        check(unsafe { Highs_clearSolver(self.raw()) }, "clear its solver")
    }

    /// The columns' values, if HiGHS has a feasible point.
    pub fn point(&mut self) -> Option<Vec<f64>> {
        (self.int_info(c"primal_solution_status")? == SOLUTION_STATUS_FEASIBLE).then(|| {
            let mut point = vec![0.0; self.columns()];
            // SAFETY: there is room for each column, and HiGHS skips the null arrays.
            unsafe { Highs_getSolution(self.raw(), point.as_mut_ptr(), null_mut(), null_mut(), null_mut()) };
            point
        })
    }

    pub fn int_info(&self, name: &CStr) -> Option<HighsInt> {
        self.info(name, Highs_getIntInfoValue)
    }

    pub fn info<T: Default>(&self, name: &CStr, get: InfoGetter<T>) -> Option<T> {
        let mut value = T::default();
        // SAFETY: each getter writes one value of its own type, and fails if the name has another type.
        (unsafe { get(self.model.as_ptr(), name.as_ptr(), &mut value) } == STATUS_OK).then_some(value)
    }
}

type InfoGetter<T> = unsafe extern "C" fn(*const c_void, *const c_char, *mut T) -> HighsInt;

unsafe extern "C" fn on_event(
    event: c_int,
    message: *const c_char,
    report: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: this is the pointer that `Instance::new` gave to HiGHS.
    let watch = unsafe { &*watch.cast::<Listener>() };
    if event == kHighsCallbackLogging {
        // SAFETY: the line ends in a null, and lives until this call returns.
        let line = unsafe { CStr::from_ptr(message) }.to_string_lossy();
        watch.refusals().read(&line);
        return;
    }
    // SAFETY: at every other event HiGHS has filled in its two structures.
    let (report, reply) = unsafe { (&*report, &mut *reply) };
    // HiGHS keeps the flag between events, and forbids it at a solution.
    reply.user_interrupt = (event != kHighsCallbackMipImprovingSolution && watch.stop.is_due()).into();
    match event {
        kHighsCallbackMipImprovingSolution if !report.mip_solution.is_null() => {
            // SAFETY: HiGHS states the length of the solution, which lives until this call returns.
            let point = unsafe { std::slice::from_raw_parts(report.mip_solution, report.mip_solution_size as usize) };
            watch.board.told().solutions.push((report.objective_function_value, point.to_vec()));
        }
        kHighsCallbackMipInterrupt => {
            let bound = report.mip_dual_bound.min(watch.refusals().least);
            let mut told = watch.board.told();
            (told.bound, told.nodes) = (bound, report.mip_node_count.max(0) as u64);
        }
        _ => {}
    }
}
