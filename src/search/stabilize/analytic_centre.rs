//! The analytic centre of a polyhedron (Sonnevend 1986), drawn towards an anchor so that it always exists.
//!
//! ```text
//! min  sum_j pull_j (z_j - anchor_j)^2 / 2  -  sum_i log(a_i'z - b_i)      over   Ez = e
//! ```
//!
//! It is found by primal-dual Newton steps from a point that meets the equations, and need not be inside the rest. The
//! answer only says where to ask the blocks, so no proof rests on it.

use super::cholesky::{Factor, Triangle, dot};
use crate::model::{Matrix, Program};
use crate::stop::Stop;
use crate::tolerance::NOISE;

// None of these is tuned.
const MOST_STEPS: usize = 50;
/// A step goes at most this share of the way to where a slack or a multiplier is zero.
const STEP_SHARE: f64 = 0.95;
/// A point is central enough once a step changes no slack by more than this share.
const SETTLED: f64 = 0.5;

/// The sides `a'z >= b` and the equations of a program. Columns that are fixed have no entries.
pub(super) struct Polyhedron {
    sides: Matrix,
    limits: Vec<f64>,
    equations: Matrix,
}

/// The longest step, up to 1, that keeps all `values` well above zero.
fn step_length(values: &[f64], changes: &[f64]) -> f64 {
    let steepest = values.iter().zip(changes).map(|(value, change)| -change / value).fold(0.0, f64::max);
    (STEP_SHARE / steepest).min(1.0)
}

impl Polyhedron {
    pub fn of(program: &Program) -> Self {
        let mut polyhedron = Self { sides: Matrix::default(), limits: Vec::new(), equations: Matrix::default() };
        let is_fixed = |j: usize| program.lower[j] == program.upper[j];
        for i in 0..program.rows.len() {
            let (fixed, mut entries): (Vec<_>, Vec<_>) =
                program.rows.matrix.line(i).partition(|entry| is_fixed(entry.0));
            let constant: f64 = fixed.iter().map(|&(j, a)| a * program.lower[j]).sum();
            entries.sort_unstable_by_key(|entry| entry.0);
            polyhedron.push(program.rows.lower[i] - constant, &entries, program.rows.upper[i] - constant);
        }
        for j in (0..program.columns()).filter(|&j| !is_fixed(j)) {
            polyhedron.push(program.lower[j], &[(j, 1.0)], program.upper[j]);
        }
        polyhedron
    }

    fn push(&mut self, lower: f64, entries: &[(usize, f64)], upper: f64) {
        if entries.is_empty() {
        } else if upper - lower <= NOISE {
            self.equations.push(entries.iter().copied());
        } else {
            for (sign, limit) in [(1.0, lower), (-1.0, -upper)].into_iter().filter(|side| side.1.is_finite()) {
                self.sides.push(entries.iter().map(|&(j, a)| (j, sign * a)));
                // Sides that together make an equation would leave no inside.
                self.limits.push(limit - NOISE);
            }
        }
    }

    /// The operations of one step, roughly.
    pub fn work(&self, columns: usize) -> u64 {
        let squares: usize = (0..self.sides.lines()).map(|i| (self.sides.line(i).len() + 8).pow(2) / 2).sum();
        (squares + (columns + self.equations.lines()).pow(3) / 12) as u64
    }

    /// Returns the centre, if Newton's method gets inside, and the number of steps. `spread` says for each column how
    /// far from `start` the centre may well be.
    pub fn centre(
        &self,
        start: &[f64],
        spread: &[f64],
        anchor: &[f64],
        pull: &[f64],
        stop: &Stop,
    ) -> (Option<Vec<f64>>, usize) {
        let (count, mut point) = (self.sides.lines(), start.to_vec());
        let true_slack = |i: usize, point: &[f64]| self.sides.dot(i, point) - self.limits[i];
        let reach = |i: usize| self.sides.line(i).map(|(j, a)| (a * spread[j]).powi(2)).sum::<f64>().sqrt();
        let mut slacks: Vec<f64> = (0..count).map(|i| true_slack(i, start).max(reach(i)).max(NOISE)).collect();
        let mut multipliers: Vec<f64> = slacks.iter().map(|slack| 1.0 / slack).collect();
        let mut is_inside = false;
        for steps in 1..=MOST_STEPS {
            let mut curvature = Triangle::zero(point.len());
            let mut change: Vec<f64> = (0..point.len()).map(|j| pull[j] * (anchor[j] - point[j])).collect();
            pull.iter().enumerate().for_each(|(j, pull)| curvature.row_mut(j)[j] = *pull);
            let shortfalls: Vec<f64> = (0..count).map(|i| slacks[i] - true_slack(i, &point)).collect();
            for i in 0..count {
                let (weight, range) = (multipliers[i] / slacks[i], self.sides.starts[i]..self.sides.starts[i + 1]);
                curvature.add_square(weight, &self.sides.indices[range.clone()], &self.sides.values[range]);
                let push = 1.0 / slacks[i] + weight * shortfalls[i];
                self.sides.line(i).for_each(|(j, a)| change[j] += push * a);
            }
            self.solve(&curvature.factorise(), &mut change);

            let slack_changes: Vec<f64> = (0..count).map(|i| self.sides.dot(i, &change) - shortfalls[i]).collect();
            let multiplier_change = |i: usize| (1.0 - multipliers[i] * (slacks[i] + slack_changes[i])) / slacks[i];
            let multiplier_changes: Vec<f64> = (0..count).map(multiplier_change).collect();
            let (primal, dual) = (step_length(&slacks, &slack_changes), step_length(&multipliers, &multiplier_changes));
            let is_settled = slacks.iter().zip(&slack_changes).all(|(slack, change)| change.abs() <= SETTLED * slack);
            for (values, changes, length) in [
                (&mut point, change, primal),
                (&mut slacks, slack_changes, primal),
                (&mut multipliers, multiplier_changes, dual),
            ] {
                values.iter_mut().zip(changes).for_each(|(value, change)| *value += length * change);
            }
            is_inside |= primal == 1.0;
            if stop.is_due() || !point.iter().all(|value| value.is_finite()) {
                return (None, steps);
            } else if is_settled {
                return (Some(point), steps);
            }
        }
        (is_inside.then_some(point), MOST_STEPS)
    }

    /// Turns a gradient into Newton's step along the equations.
    fn solve(&self, curvature: &Factor, vector: &mut [f64]) {
        curvature.forwards(vector);
        let normal = |i: usize| {
            let mut dense = vec![0.0; vector.len()];
            self.equations.line(i).for_each(|(j, a)| dense[j] = a);
            curvature.forwards(&mut dense);
            dense
        };
        let normals: Vec<Vec<f64>> = (0..self.equations.lines()).map(normal).collect();
        let mut products = Triangle::zero(normals.len());
        for (i, normal) in normals.iter().enumerate() {
            products.row_mut(i).iter_mut().zip(&normals).for_each(|(entry, other)| *entry = dot(normal, other));
        }
        let (products, mut weights) =
            (products.factorise(), Vec::from_iter(normals.iter().map(|normal| dot(normal, vector))));
        products.forwards(&mut weights);
        products.backwards(&mut weights);
        for (normal, weight) in normals.iter().zip(weights) {
            vector.iter_mut().zip(normal).for_each(|(entry, normal)| *entry -= weight * normal);
        }
        curvature.backwards(vector);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On `sum a_j z_j = 1` with `z >= 0`, the product of the columns is greatest where all terms are equal.
    #[test]
    fn the_centre_of_a_simplex_is_found_from_its_corner_whatever_the_units() {
        let (weights, mut program) = ([1.0, 50.0, 0.002, 7.0], Program::default());
        weights.iter().for_each(|_| _ = program.push_column(0.0, f64::INFINITY, 0.0, false));
        let fixed = program.push_column(2.0, 2.0, 0.0, false);
        program.rows.push(7.0, weights.into_iter().enumerate().chain([(fixed, 3.0)]), 7.0);
        let start = [1.0, 0.0, 0.0, 0.0, 2.0];
        let centre =
            Polyhedron::of(&program).centre(&start, &[0.1; 5], &start, &[1e-12; 5], &Stop::default()).0.unwrap();
        assert!((program.rows.matrix.dot(0, &centre) - 7.0).abs() < 1e-9 && centre[fixed] == 2.0, "{centre:?}");
        assert!(weights.iter().zip(&centre).all(|(a, z)| (a * z - 0.25).abs() < 0.08), "{centre:?}");
    }
}
