//! The LP of a solve that was stopped while it waited for an environment. It takes any change, and every run is
//! stopped.

use crate::backend::Basis;
use crate::backend::resolve::{Optimum, Simplex, SimplexEnding};
use crate::model::Rows;
use crate::{Error, Result};

pub(super) struct Unstarted;

impl Simplex for Unstarted {
    fn set_column_bounds(&mut self, _lower: &[f64], _upper: &[f64]) -> Result<()> {
        Ok(())
    }

    fn set_row_bounds(&mut self, _lower: &[f64], _upper: &[f64]) -> Result<()> {
        Ok(())
    }

    fn set_costs(&mut self, _cost: &[f64]) -> Result<()> {
        Ok(())
    }

    fn add_rows(&mut self, _rows: &Rows) -> Result<()> {
        Ok(())
    }

    fn delete_rows(&mut self, _rows: &[usize]) -> Result<()> {
        Ok(())
    }

    fn run(&mut self) -> SimplexEnding {
        SimplexEnding::Stopped
    }

    fn read(&mut self, _optimum: &mut Optimum) -> Result<()> {
        Err(Error::solver("an LP that never ran was asked for its solution"))
    }

    fn ray(&mut self) -> Option<Vec<f64>> {
        None
    }

    fn iterations(&self) -> u64 {
        0
    }

    fn basis(&mut self) -> Option<Basis> {
        None
    }

    fn set_basis(&mut self, _basis: Option<&Basis>) -> Result<()> {
        Ok(())
    }
}
