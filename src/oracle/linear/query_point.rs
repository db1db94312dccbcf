//! The query point: where a block is solved.

use std::sync::Arc;

use crate::block::{At, Certificate, Cut};

/// Where a block is solved, with the point to keep in a certificate if it is one.
#[derive(Clone, Copy)]
pub(super) struct QueryPoint<'a> {
    pub at: At<'a>,
    pub point: Option<&'a Arc<[f64]>>,
}

impl<'a> QueryPoint<'a> {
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
        Cut {
            certificate: self.point.map(|point| Certificate { multipliers: multipliers(), point: point.clone() }),
            ..cut
        }
    }
}
