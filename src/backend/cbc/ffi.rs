//! The bridge's generated bindings, and borrowed views of our types for it.

use std::ffi::{CStr, c_void};

use crate::model::{Program, Rows};
use crate::stop::Stop;
use crate::{Error, Result};

#[allow(non_camel_case_types, dead_code)]
mod bindings {
    include!("../../../vendor/bindings.rs");
}
pub(super) use bindings::*;

/// The view is valid while `rows` is borrowed.
pub(super) fn rows_view(rows: &Rows) -> BridgeRows {
    BridgeRows {
        count: rows.len(),
        starts: rows.matrix.starts.as_ptr(),
        indices: rows.matrix.indices.as_ptr(),
        values: rows.matrix.values.as_ptr(),
        lower: rows.lower.as_ptr(),
        upper: rows.upper.as_ptr(),
    }
}

/// The view is valid while `program` is borrowed.
pub(super) fn program_view(program: &Program) -> BridgeProgram {
    BridgeProgram {
        columns: program.columns(),
        lower: program.lower.as_ptr(),
        upper: program.upper.as_ptr(),
        cost: program.cost.as_ptr(),
        integer: program.integer.as_ptr(),
        rows: rows_view(&program.rows),
    }
}

/// The view is valid while `stop` stays where it is.
pub(super) fn stop_view(stop: &Stop) -> BridgeStop {
    unsafe extern "C" fn is_due(context: *const c_void) -> bool {
        // SAFETY: the context is the `Stop` below, which outlives its view. Asking it cannot panic.
        unsafe { &*context.cast::<Stop>() }.is_due()
    }
    BridgeStop { is_due: Some(is_due), context: std::ptr::from_ref(stop).cast() }
}

/// Why the last call on this thread failed.
pub(super) fn last_error() -> Error {
    // SAFETY: the bridge returns a thread-local buffer that always ends in a NUL.
    let message = unsafe { CStr::from_ptr(bridge_last_error()) };
    Error::solver(format!("CBC failed: {}", message.to_string_lossy()))
}

pub(super) fn checked(status: BridgeStatus) -> Result<BridgeStatus> {
    if status == BRIDGE_FAILED { Err(last_error()) } else { Ok(status) }
}

/// One for each column and row. `BasisStatus` is in the order of `BridgeStanding`.
pub(super) fn basis_codes(basis: &crate::backend::Basis) -> Vec<u8> {
    basis.columns.iter().chain(&basis.rows).map(|&status| status as u8).collect()
}
