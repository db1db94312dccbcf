//! A variable upper bound: how far a column can move from a fixed bound, in a form that a hot loop can read without
//! following an index.

use crate::block::{Block, Side, Terms};

/// `min(most, constant + slope * x[link])`.
#[derive(Clone, Copy, Debug)]
pub(super) struct VariableBound {
    most: f64,
    constant: f64,
    slope: f64,
    link: u32,
}

impl VariableBound {
    /// The range of `factor * y[column]`, from its least value up. There is none unless that least value is at a fixed
    /// bound, and the other end hangs on at most one master column.
    pub fn of(block: &Block, column: usize, factor: f64) -> Option<Self> {
        let rest_side = Side::cheapest(factor);
        let (rest, moving) = (block.fixed_bound(column, rest_side), block.moving_bounds(column, rest_side.opposite()));
        if rest.is_infinite() || !block.moving_bounds(column, rest_side).is_empty() || moving.len() > 1 {
            return None;
        }
        let most = factor * (block.fixed_bound(column, rest_side.opposite()) - rest);
        let mut room = Self { most, constant: f64::INFINITY, slope: 0.0, link: 0 };
        for k in moving {
            let mut slopes = block.moving.slopes.line(k);
            let (Some((link, slope)), None) = (slopes.next(), slopes.next()) else { return None };
            (room.constant, room.slope, room.link) =
                (factor * (block.moving.constant[k] - rest), factor * slope, link as u32);
        }
        Some(room)
    }

    #[inline]
    fn moving_limit(&self, x: &[f64]) -> f64 {
        if self.slope == 0.0 { self.constant } else { self.constant + self.slope * x[self.link as usize] }
    }

    #[inline]
    pub fn at(&self, x: &[f64]) -> f64 {
        let limit = self.moving_limit(x);
        if limit > self.most {
            self.most
        } else if limit > 0.0 {
            limit
        } else {
            0.0
        }
    }

    /// The room for each unit of the master column `link`, if there is none without that column.
    pub fn per_unit_of(&self, link: usize) -> Option<f64> {
        (self.constant == 0.0 && self.slope > 0.0 && self.link as usize == link).then_some(self.slope)
    }

    /// Adds the slope of `factor` times the limit that is tighter at `x`, and returns its constant.
    #[inline]
    pub fn add_to(&self, terms: &mut Terms, factor: f64, x: &[f64]) -> f64 {
        let limit = self.moving_limit(x);
        if self.slope != 0.0 && limit <= self.most {
            terms.add(self.link as usize, factor * self.slope);
            factor * self.constant
        } else {
            factor * self.most.min(limit)
        }
    }
}
