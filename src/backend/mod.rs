//! The solvers. Their names, their Cargo features and all `unsafe` code stay under this module.

#[cfg(any(feature = "cbc", feature = "cbc-system", feature = "highs"))]
mod background;
#[cfg(any(feature = "cbc", feature = "cbc-system"))]
mod cbc;
#[cfg(all(test, any(feature = "cbc", feature = "cbc-system", feature = "gurobi", feature = "highs")))]
mod conformance;
pub(crate) mod conic;
#[cfg(any(feature = "cbc", feature = "cbc-system", feature = "highs"))]
mod detached;
#[cfg(feature = "gurobi")]
mod gurobi;
#[cfg(feature = "highs")]
mod highs;
pub mod import;
mod refined;
#[cfg(any(feature = "gurobi", feature = "highs"))]
mod resolve;
mod traits;
#[cfg(feature = "mpi")]
mod world;

use std::fmt;

pub(crate) use refined::Refined;
pub(crate) use traits::*;
#[cfg(feature = "mpi")]
pub(crate) use world::{Session, World};

use crate::{Error, Result};

/// The MIP solver that searches the master and solves the blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// CBC and Clp (feature `cbc` or `cbc-system`).
    Cbc,
    /// Gurobi (feature `gurobi`).
    Gurobi,
    /// HiGHS (feature `highs`).
    Highs,
}

type Open = fn() -> Result<Box<dyn Solver>>;

/// The backends built in, the default first.
const BUILT_IN: &[(Backend, Open)] = &[
    #[cfg(any(feature = "cbc", feature = "cbc-system"))]
    (Backend::Cbc, cbc::open),
    #[cfg(feature = "gurobi")]
    (Backend::Gurobi, gurobi::open),
    #[cfg(feature = "highs")]
    (Backend::Highs, highs::open),
];

impl Backend {
    /// Every backend, built in or not. Later versions may have more.
    pub const ALL: &[Backend] = &[Self::Cbc, Self::Gurobi, Self::Highs];

    /// The backends built into this program. The first is the default.
    pub fn available() -> Vec<Backend> {
        BUILT_IN.iter().map(|entry| entry.0).collect()
    }

    pub(crate) fn open(self) -> Result<Box<dyn Solver>> {
        match BUILT_IN.iter().find(|entry| entry.0 == self) {
            Some((_, open)) => open(),
            None => Err(Error::options(format!(
                "the backend {self} is not built in; turn on the Cargo feature `{self}` of the benders crate"
            ))),
        }
    }
}

/// The name on the command line, which is also the name of its Cargo feature.
impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Cbc => "cbc",
            Self::Gurobi => "gurobi",
            Self::Highs => "highs",
        })
    }
}

/// A backend together with the caller's own set-up of it.
///
/// Make one with `into` from a [`Backend`] or, with the feature `gurobi`, from a `&grb::Env`.
#[derive(Clone, Debug, Default)]
pub struct Engine(Choice);

#[derive(Clone, Debug, Default)]
enum Choice {
    #[default]
    First,
    Named(Backend),
    /// A conversion cannot fail, so its error waits for the solve.
    #[cfg(feature = "gurobi")]
    Gurobi(Result<std::sync::Arc<gurobi::Setup>>),
}

impl From<Backend> for Engine {
    fn from(backend: Backend) -> Self {
        Self(Choice::Named(backend))
    }
}

/// Gurobi, with the parameters that `env` has now. For those of a model, pass its `get_env()`.
///
/// On the thread that makes this call, all is solved in `env` itself. Each further thread asks for a silent environment
/// with the same parameters, and is left out if the licence has none to spare. `docs/backends.md` lists the parameters
/// that are overridden.
#[cfg(feature = "gurobi")]
impl From<&grb::Env> for Engine {
    fn from(env: &grb::Env) -> Self {
        Self(Choice::Gurobi(gurobi::Setup::of(env).map(Into::into)))
    }
}

impl Engine {
    /// The backends that may be tried if this one fails. There are none once the user has named one.
    pub(crate) fn alternatives(&self) -> Vec<Backend> {
        if matches!(self.0, Choice::First) { Backend::available() } else { Vec::new() }
    }

    /// The backend for a pass, if there is a choice. `docs/backends.md` gives the reasons.
    pub(crate) fn best_for(&self, is_whole_mip: bool) -> Option<Backend> {
        let choices = self.alternatives();
        let has_both = choices.contains(&Backend::Cbc) && choices.contains(&Backend::Highs);
        has_both.then_some(if is_whole_mip { Backend::Highs } else { Backend::Cbc })
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Solver>> {
        let none = || Error::options("no backend is built in; turn on the Cargo feature `cbc`, `highs` or `gurobi`");
        match &self.0 {
            Choice::First => Backend::available().first().ok_or_else(none)?.open(),
            Choice::Named(backend) => backend.open(),
            #[cfg(feature = "gurobi")]
            Choice::Gurobi(setup) => setup.clone().and_then(gurobi::open_with),
        }
    }
}
