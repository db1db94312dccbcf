//! HiGHS. It has no lazy constraints, so it offers no tree.

mod instance;
mod lp;
mod mip;
mod refusals;

use super::detached::Detached;
use super::resolve::{self, ResolvedLp};
use super::{Backend, LazySolver, Lp, MipOutcome, MipSettings, Solver};
use crate::Result;
use crate::model::Program;
use crate::stop::Stop;

struct Highs;

pub(super) fn open() -> Result<Box<dyn Solver>> {
    Ok(Box::new(Highs))
}

impl Solver for Highs {
    fn backend(&self) -> Backend {
        Backend::Highs
    }

    fn fork(&self) -> Result<Box<dyn Solver>> {
        open()
    }

    fn lp(&self, program: &Program, stop: &Stop) -> Result<Box<dyn Lp>> {
        let lp = ResolvedLp::boxed(lp::HighsLp::new(program, stop)?, program, stop);
        Ok(Detached::if_large(lp, program, stop))
    }

    fn mip(&self, program: &Program, settings: &MipSettings<'_>) -> Result<MipOutcome> {
        let outcome = resolve::plain_outcome(program, settings).map_or_else(|| mip::solve(program, settings), Ok)?;
        resolve::tidy(outcome, program, settings)
    }

    fn lazy(&self) -> Option<&dyn LazySolver> {
        None
    }
}
