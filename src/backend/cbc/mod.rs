//! CBC and Clp, through the C++ bridge in vendor/.

mod driver;
mod ffi;
mod lp;
mod mip;
mod tree;

// Links the bundled libraries. With `cbc-system` the installed ones take their place.
#[cfg(not(feature = "cbc-system"))]
use cbc_src as _;

use super::detached::Detached;
use super::{Backend, Callback, LazySolver, Lp, MipOutcome, MipSettings, Solver};
use crate::Result;
use crate::model::Program;
use crate::stop::Stop;

struct Cbc;

pub(super) fn open() -> Result<Box<dyn Solver>> {
    Ok(Box::new(Cbc))
}

impl Solver for Cbc {
    fn backend(&self) -> Backend {
        Backend::Cbc
    }

    fn fork(&self) -> Result<Box<dyn Solver>> {
        open()
    }

    fn lp(&self, program: &Program, stop: &Stop) -> Result<Box<dyn Lp>> {
        Ok(Detached::if_large(Box::new(lp::Clp::new(program, stop)?), program, stop))
    }

    fn mip(&self, program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
        mip::solve(program, settings)
    }

    fn lazy(&self) -> Option<&dyn LazySolver> {
        Some(self)
    }
}

impl LazySolver for Cbc {
    fn tree(&self, program: &Program, settings: &MipSettings<'_>, callback: &mut dyn Callback) -> Result<MipOutcome> {
        tree::search(program, settings, callback, None, false)
    }
}
