//! A Clp linear program.

use std::ptr::{NonNull, null};

use super::ffi::{self, checked};
use crate::backend::{Basis, BasisStatus, Lp, LpStatus};
use crate::model::{Program, Rows};
use crate::stop::{Flow, Halt, Stop};
use crate::{Error, Result};

const BASIS_STATUSES: [BasisStatus; 4] =
    [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Between];

pub(super) struct Clp {
    handle: NonNull<ffi::BridgeLp>,
    columns: usize,
    rows: usize,
    iterations: u64,
    /// Set by an optimal solve and cleared by every change, since its arrays belong to Clp.
    result: Option<ffi::BridgeLpResult>,
    /// The bridge points to this, so it is boxed.
    _stop: Box<Stop>,
}

// SAFETY: a Clp model shares nothing with other models and is tied to no thread.
unsafe impl Send for Clp {}

impl Clp {
    pub fn new(program: &Program, stop: &Stop) -> Result<Self> {
        let stop = Box::new(stop.clone());
        // SAFETY: the bridge copies the program, and the boxed stop lives as long as the handle.
        let handle = unsafe { ffi::bridge_lp_new(&ffi::program_view(program), ffi::stop_view(&stop)) };
        let handle = NonNull::new(handle).ok_or_else(ffi::last_error)?;
        Ok(Self {
            handle,
            columns: program.columns(),
            rows: program.rows.len(),
            iterations: 0,
            result: None,
            _stop: stop,
        })
    }

    /// The handle, for a change whose arguments `fit` the program.
    fn for_change(&mut self, fit: bool) -> Result<*mut ffi::BridgeLp> {
        self.result = None;
        if fit { Ok(self.handle.as_ptr()) } else { Err(Error::solver("a change does not fit the LP's size")) }
    }

    fn array(&self, pick: impl Fn(&ffi::BridgeLpResult) -> *const f64, length: usize) -> &[f64] {
        match &self.result {
            // SAFETY: Clp's arrays have this length, and live until a call that takes `&mut self`.
            Some(result) if length > 0 => unsafe { std::slice::from_raw_parts(pick(result), length) },
            _ => &[],
        }
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the handle is ours, and is not used again.
        unsafe { ffi::bridge_lp_free(self.handle.as_ptr()) }
    }
}

impl Lp for Clp {
    fn set_column_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        let lp = self.for_change(lower.len() == self.columns && upper.len() == self.columns)?;
        // SAFETY: both slices hold a value per column.
        checked(unsafe { ffi::bridge_lp_set_column_bounds(lp, lower.as_ptr(), upper.as_ptr()) }).map(drop)
    }

    fn set_row_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        let lp = self.for_change(lower.len() == self.rows && upper.len() == self.rows)?;
        // SAFETY: both slices hold a value per row.
        checked(unsafe { ffi::bridge_lp_set_row_bounds(lp, lower.as_ptr(), upper.as_ptr()) }).map(drop)
    }

    fn set_costs(&mut self, cost: &[f64]) -> Result<()> {
        let lp = self.for_change(cost.len() == self.columns)?;
        // SAFETY: the slice holds a value per column.
        checked(unsafe { ffi::bridge_lp_set_costs(lp, cost.as_ptr()) }).map(drop)
    }

    fn add_rows(&mut self, rows: &Rows) -> Result<()> {
        let lp = self.for_change(rows.matrix.indices.iter().all(|&j| (j as usize) < self.columns))?;
        if !rows.is_empty() {
            // SAFETY: the view is valid during the call, and every index is a column.
            checked(unsafe { ffi::bridge_lp_add_rows(lp, &ffi::rows_view(rows)) })?;
            self.rows += rows.len();
        }
        Ok(())
    }

    fn delete_rows(&mut self, rows: &[usize]) -> Result<()> {
        let lp = self.for_change(rows.is_sorted_by(|a, b| a < b) && rows.last().is_none_or(|&i| i < self.rows))?;
        // SAFETY: the indices are distinct rows.
        checked(unsafe { ffi::bridge_lp_delete_rows(lp, rows.as_ptr(), rows.len()) })?;
        self.rows -= rows.len();
        Ok(())
    }

    fn solve(&mut self) -> Flow<LpStatus> {
        let lp = self.for_change(true)?;
        let mut result =
            ffi::BridgeLpResult { objective: 0.0, iterations: 0, values: null(), duals: null(), reduced_costs: null() };
        // SAFETY: the handle is live, and the result is only written.
        let status = checked(unsafe { ffi::bridge_lp_solve(lp, &mut result) });
        // An LP that is cut short while an answer is being checked makes that check fail.
        let status = if status.is_err() && self._stop.is_due() { ffi::BRIDGE_STOPPED } else { status? };
        self.iterations = result.iterations;
        match status {
            ffi::BRIDGE_DONE => {
                self.result = Some(result);
                Ok(LpStatus::Optimal)
            }
            ffi::BRIDGE_INFEASIBLE => Ok(LpStatus::Infeasible),
            ffi::BRIDGE_UNBOUNDED => Ok(LpStatus::Unbounded),
            _ => Err(Halt::Stopped),
        }
    }

    fn objective(&self) -> f64 {
        self.result.map_or(f64::NAN, |result| result.objective)
    }

    fn values(&self) -> &[f64] {
        self.array(|result| result.values, self.columns)
    }

    fn duals(&self) -> &[f64] {
        self.array(|result| result.duals, self.rows)
    }

    fn reduced_costs(&self) -> &[f64] {
        self.array(|result| result.reduced_costs, self.columns)
    }

    fn ray(&mut self) -> Option<Vec<f64>> {
        let mut ray = vec![0.0; self.columns];
        // SAFETY: the buffer holds a value per column.
        unsafe { ffi::bridge_lp_ray(self.handle.as_ptr(), ray.as_mut_ptr()) }.then_some(ray)
    }

    fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        let mut ray = vec![0.0; self.rows];
        // SAFETY: the buffer holds a value per row.
        unsafe { ffi::bridge_lp_farkas_ray(self.handle.as_ptr(), ray.as_mut_ptr()) }.then_some(ray)
    }

    fn iterations(&self) -> u64 {
        self.iterations
    }

    fn basis(&mut self) -> Option<Basis> {
        let mut codes = vec![0; self.columns + self.rows];
        // SAFETY: the buffer holds a byte per column and row.
        unsafe { ffi::bridge_lp_get_basis(self.handle.as_ptr(), codes.as_mut_ptr()) }.then(|| {
            let decode = |codes: &[u8]| codes.iter().map(|&code| BASIS_STATUSES[usize::from(code)]).collect();
            Basis { columns: decode(&codes[..self.columns]), rows: decode(&codes[self.columns..]) }
        })
    }

    fn set_basis(&mut self, basis: Option<&Basis>) -> Result<()> {
        let lp = self.for_change(basis.is_none_or(|b| b.columns.len() == self.columns && b.rows.len() == self.rows))?;
        let codes = basis.map(ffi::basis_codes);
        // SAFETY: the codes are null or one per column and row.
        checked(unsafe { ffi::bridge_lp_set_basis(lp, codes.as_ref().map_or(null(), |codes| codes.as_ptr())) })
            .map(drop)
    }
}
