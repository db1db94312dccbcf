//! Row multipliers with their reduced costs, and the cuts that they prove.
//!
//! The sum is that of `block::cut`, and as there we form it ourselves. The reduced costs are kept, since they
//! serve every scenario with the same `Q` and `d`.

use super::SecondStage;
use crate::block::{Cut, CutKind, DualTolerance, Sides, Terms};
use crate::tolerance::{FEASIBLE, SOLVER};

#[derive(Clone, Debug)]
pub(super) struct Duals {
    multipliers: Vec<f64>,
    /// The reduced costs that are not zero, without those that point to a bound of zero in every scenario.
    reduced: Vec<(u32, f64)>,
}

impl Duals {
    /// There are none if a reduced cost clearly points to an absent bound. A multiplier that points to an absent side
    /// counts as zero. `dual_tolerance` is one of [`DualTolerance`]'s constructors.
    pub fn new(
        kind: CutKind,
        mut multipliers: Vec<f64>,
        dual_tolerance: fn(f64) -> DualTolerance,
        second_stage: &SecondStage,
        sides: &Sides,
    ) -> Option<Self> {
        for (i, u) in multipliers.iter_mut().enumerate() {
            if if *u > 0.0 { sides.row_lower[i] } else { sides.row_upper[i] }.is_infinite() {
                *u = 0.0;
            }
        }
        let largest = multipliers.iter().fold(0.0, |largest: f64, u| largest.max(u.abs()));
        let (weight, slack) = if kind == CutKind::Optimality { (1.0, SOLVER) } else { (0.0, FEASIBLE * largest) };
        let (program, dual_tolerance, mut reduced) = (&second_stage.program, dual_tolerance(slack), Vec::new());
        for j in 0..program.columns() {
            let (mut cost, mut size) = (weight * program.cost[j], weight * program.cost[j].abs());
            for (i, q) in second_stage.by_column.line(j) {
                cost -= multipliers[i] * q;
                size += (multipliers[i] * q).abs();
            }
            let bound = if cost > 0.0 { program.lower[j] } else { program.upper[j] };
            if dual_tolerance.is_zero(cost, size) || (bound.is_infinite() && dual_tolerance.forgives(cost, size)) {
            } else if !(bound.is_finite() && cost.is_finite()) {
                return None;
            } else if bound != 0.0 || second_stage.has_random_bounds[j] {
                reduced.push((j as u32, cost));
            }
        }
        Some(Self { multipliers, reduced })
    }

    #[inline]
    fn sum(&self, [row_lower, row_upper, lower, upper]: [&[f64]; 4]) -> f64 {
        let term = |u: f64, lower: f64, upper: f64| {
            u * if u > 0.0 {
                lower
            } else if u < 0.0 {
                upper
            } else {
                0.0
            }
        };
        let rows = self.multipliers.iter().zip(row_lower).zip(row_upper).map(|((&u, &a), &b)| term(u, a, b));
        let columns = self.reduced.iter().map(|&(j, cost)| term(cost, lower[j as usize], upper[j as usize]));
        rows.sum::<f64>() + columns.sum::<f64>()
    }

    /// What they prove the cost to be at least, or the rows to be missed by. It may be minus infinity.
    #[inline]
    pub fn value(&self, sides: &Sides) -> f64 {
        self.sum([&sides.row_lower, &sides.row_upper, &sides.lower, &sides.upper])
    }

    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    pub fn bytes(&self) -> usize {
        8 * self.multipliers.len() + 16 * self.reduced.len()
    }
}

/// A weighted sum of scenarios' cuts. The fixed part of `T` is applied once, at the end.
pub(super) struct CutSum {
    constant: f64,
    multipliers: Vec<f64>,
    /// The slope from each random entry of `T`.
    slopes: Vec<f64>,
}

impl CutSum {
    pub fn new(second_stage: &SecondStage) -> Self {
        let (rows, random) = (second_stage.program.rows.len(), second_stage.linked.len());
        Self { constant: 0.0, multipliers: vec![0.0; rows], slopes: vec![0.0; random] }
    }

    /// Adds the cut of the scenario that is loaded. With no prices the sum proves nothing.
    #[inline]
    pub fn add(&mut self, weight: f64, duals: Option<&Duals>, second_stage: &SecondStage) {
        let Some(duals) = duals else { return self.constant = f64::NAN };
        let program = &second_stage.program;
        self.constant += weight * duals.sum([&program.rows.lower, &program.rows.upper, &program.lower, &program.upper]);
        self.multipliers.iter_mut().zip(&duals.multipliers).for_each(|(sum, u)| *sum += weight * u);
        for (slope, &(i, _, t)) in self.slopes.iter_mut().zip(&second_stage.linked) {
            *slope -= weight * duals.multipliers[i] * t;
        }
    }

    pub fn cut(self, kind: CutKind, second_stage: &SecondStage, terms: &mut Terms) -> Option<Cut> {
        for (i, &u) in self.multipliers.iter().enumerate().filter(|(_, u)| **u != 0.0) {
            terms.add_all(-u, second_stage.coupling.line(i));
        }
        self.slopes.iter().zip(&second_stage.linked).for_each(|(&slope, entry)| terms.add(entry.1, slope));
        let terms = terms.take();
        self.constant.is_finite().then(|| Cut::new(kind, self.constant, terms))
    }
}
