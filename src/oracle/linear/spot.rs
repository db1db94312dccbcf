//! The place at which a block is asked.

use std::sync::Arc;

use crate::decompose::{At, Cut, Proof};

/// Where a block is solved, with the point to keep in a proof if it is one.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub at: At<'a>,
    pub point: Option<&'a Arc<[f64]>>,
}

impl<'a> Spot<'a> {
    pub fn at(point: &'a Arc<[f64]>) -> Self {
        Self { at: At::Point(point), point: Some(point) }
    }

    pub fn value(self, cut: &Cut) -> f64 {
        match self.at {
            At::Point(x) => cut.value(x),
            At::Ray(x) => cut.slope_along(x),
            At::Loosest(_) => f64::NAN,
        }
    }

    pub fn prove(self, cut: Cut, multipliers: &[f64]) -> Cut {
        let multipliers = || (0..).zip(multipliers.iter().copied()).filter(|entry| entry.1 != 0.0).collect();
        Cut { proof: self.point.map(|point| Proof { multipliers: multipliers(), point: point.clone() }), ..cut }
    }
}
