//! Taking a model that was written for another crate.
//!
//! | Feature | Function | Your handle |
//! |---|---|---|
//! | `gurobi` | `from_grb` | `grb::Var` |
//! | `coin_cbc` | `from_coin_cbc` | `coin_cbc::Col` |
//! | `good_lp` | `from_good_lp` | `good_lp::Variable` |
//!
//! Each makes a copy, which any backend can solve. What the copy cannot hold is refused by name, with
//! [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported). Parameters and start values are not copied.

#[cfg(feature = "coin_cbc")]
mod coin_cbc;
#[cfg(feature = "good_lp")]
mod good_lp;
#[cfg(feature = "gurobi")]
mod grb;
#[cfg(feature = "gurobi")]
mod rew;

use std::collections::HashMap;
use std::hash::Hash;

#[cfg(feature = "coin_cbc")]
pub use self::coin_cbc::from_coin_cbc;
#[cfg(feature = "good_lp")]
pub use self::good_lp::from_good_lp;
#[cfg(feature = "gurobi")]
pub use self::grb::from_grb;
use crate::{Model, Var};

/// A copy of another crate's model, which remembers that crate's variable handles `H`.
#[derive(Clone, Debug)]
pub struct Imported<H> {
    model: Model,
    pub(crate) vars: HashMap<H, Var>,
}

impl<H: Copy + Eq + Hash> Imported<H> {
    /// Pairs the handles with the model's columns, in order.
    #[cfg(any(feature = "coin_cbc", feature = "good_lp", feature = "gurobi"))]
    fn new(model: Model, handles: impl Iterator<Item = H>) -> crate::Result<Self> {
        model.validate()?;
        Ok(Self { vars: handles.zip(model.vars()).collect(), model })
    }

    /// The copy, to solve or to write.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The copy, to change. The original is not affected.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// The copy's variable for one of your handles, or `None` if the original did not have it.
    pub fn var(&self, handle: H) -> Option<Var> {
        self.vars.get(&handle).copied()
    }
}
