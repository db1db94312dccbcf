//! The kinds of model that a solve takes.

use std::rc::Rc;
use std::sync::Arc;

use crate::{Model, StochasticModel};

/// What [`Benders::new`](crate::Benders::new) takes: a [`Model`], a [`StochasticModel`], or a pointer to one.
pub trait Solvable: sealed::Parts {}

impl<T: sealed::Parts> Solvable for T {}

mod sealed {
    pub trait Parts {
        /// The model that handles refer to, and the stochastic model whose core it is.
        fn parts(&self) -> (&crate::Model, Option<&crate::StochasticModel>);
    }
}

impl sealed::Parts for Model {
    fn parts(&self) -> (&Model, Option<&StochasticModel>) {
        (self, None)
    }
}

impl sealed::Parts for StochasticModel {
    fn parts(&self) -> (&Model, Option<&StochasticModel>) {
        (self.core(), Some(self))
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {
        $(impl<T: sealed::Parts> sealed::Parts for $pointer {
            fn parts(&self) -> (&Model, Option<&StochasticModel>) {
                T::parts(self)
            }
        })*
    };
}

through!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);
