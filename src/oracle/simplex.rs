//! The dual simplex method with bounds (Lemke 1954), on a basis inverse that is kept as a full matrix.
//!
//! The LP is `min d'y` over `Qy - s = 0`. Its variables are the columns `y` and then the rows' activities `s`, each
//! within its bounds. The leaving row is chosen by steepest edge (Forrest and Goldfarb 1992). The ratio test flips
//! bounds while that gains (Fourer 1994), and takes the largest pivot among near ties (Harris 1973).

use crate::backend::BasisStatus;
use crate::model::Matrix;
use crate::tolerance::{DIGITS, Sum};

// None of these is tuned.
/// An LP with more rows than this is quicker in a solver.
pub(super) const MOST_ROWS: usize = 100;
/// A variable may be outside its bounds by this share of the largest value.
const PRIMAL_TOLERANCE: f64 = 1e-13;
/// An LP that is infeasible by less than this counts as feasible.
const NARROW_MISS: f64 = 1e-9;
/// A scaled reduced cost may have the wrong sign by this much, and by the last digits of the largest multiplier.
const DUAL_TOLERANCE: f64 = 1e-10;
const LEAST_PIVOT: f64 = 1e-7;
/// An entry of the inverse, or of a column times it, that is smaller than this is rounding.
const LEAST_ENTRY: f64 = 1e-14;
/// How far a check may be off, relative to the size of its terms.
const RESIDUAL: f64 = 1e-12;
/// Stands in for an absent bound at which a reduced cost wants its variable.
const STAND_IN: f64 = 1e7;
/// A column is dense if more than one in this many of its entries is not zero.
const DENSE: usize = 3;
/// An inverse is made anew after this many exchanges for each row, since each adds rounding errors.
const MOST_EXCHANGES_PER_ROW: usize = 5;
/// A pass gives up after this many pivots for each row.
const MOST_PIVOTS_PER_ROW: usize = 20;

/// An LP's matrix, with the basis at which its last solve ended.
pub(super) struct SmallLp {
    by_row: Matrix,
    by_column: Matrix,
    /// The variable that is basic in each row.
    basis: Vec<u32>,
    /// Which bound a variable takes if its reduced cost leaves that open.
    prefers_upper: Vec<bool>,
}

impl SmallLp {
    pub fn new(by_row: Matrix, columns: usize) -> Self {
        let variables = columns + by_row.lines();
        Self {
            basis: (columns as u32..variables as u32).collect(),
            prefers_upper: vec![false; variables],
            by_column: by_row.transposed(columns),
            by_row,
        }
    }

    /// Takes a status for each variable, unless they are no basis of this LP alone.
    pub fn set_basis(&mut self, statuses: impl Iterator<Item = BasisStatus> + Clone) {
        let basics = (0..).zip(statuses.clone()).filter(|entry| entry.1 == BasisStatus::Basic).map(|entry| entry.0);
        if basics.clone().count() == self.rows() {
            self.basis = basics.collect();
            self.prefers_upper = statuses.map(|status| status == BasisStatus::AtUpper).collect();
        }
    }

    pub fn statuses(&self) -> Vec<BasisStatus> {
        let at_bound = |&is_upper: &bool| if is_upper { BasisStatus::AtUpper } else { BasisStatus::AtLower };
        let mut statuses: Vec<_> = self.prefers_upper.iter().map(at_bound).collect();
        self.basis.iter().for_each(|&variable| statuses[variable as usize] = BasisStatus::Basic);
        statuses
    }

    fn rows(&self) -> usize {
        self.basis.len()
    }

    fn columns(&self) -> usize {
        self.by_column.lines()
    }

    /// Adds `factor` times a variable's column to `sum`.
    fn add_column(&self, variable: usize, factor: f64, sum: &mut [f64]) {
        match variable.checked_sub(self.columns()) {
            None => self.by_column.line(variable).for_each(|(i, a)| sum[i] += factor * a),
            Some(i) => sum[i] -= factor,
        }
    }

    /// Adds the rows, each times `sign` and its weight, to `sum`.
    fn add_rows(&self, sign: f64, weights: &[f64], sum: &mut [f64]) {
        for (i, &weight) in weights.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            self.by_row.line(i).for_each(|(j, a)| sum[j] += sign * weight * a);
            sum[self.columns() + i] -= sign * weight;
        }
    }
}

/// How a pass of the simplex method ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    /// The basis was optimal as it stood, and has passed its checks.
    Confirmed,
    /// It has pivoted to a basis that seems optimal.
    Moved,
    /// The multipliers are a Farkas ray, which shows a miss of this size.
    Infeasible(f64),
    Failed,
}

/// A variable that could enter the basis.
#[derive(Clone, Copy)]
struct Entrant {
    ratio: f64,
    variable: usize,
    /// The size of its entry in the pivot row.
    pivot: f64,
}

/// The state of one solve. Many LPs share it, one after another.
#[derive(Default)]
pub(super) struct Simplex {
    /// These four are by variable. The caller fills in the first three.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub costs: Vec<f64>,
    pub values: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The largest sum of the sizes of a row's terms, and that sum over all rows weighted by their multipliers.
    pub largest_row: f64,
    pub priced_rows: f64,
    pub reduced_costs: Vec<f64>,
    is_basic: Vec<bool>,
    is_wanted: Vec<bool>,
    /// Row by row.
    inverse: Vec<f64>,
    /// The basis that it is the inverse of, and the exchanges since it was last made anew.
    inverted: Vec<u32>,
    exchanges: usize,
    pivot_row: Vec<f64>,
    /// A sum of columns, and the inverse times it.
    column: Vec<f64>,
    solved_column: Vec<f64>,
    entrants: Vec<Entrant>,
    tolerance: f64,
    dual_tolerance: f64,
}

fn zeroed(vector: &mut Vec<f64>, length: usize) -> &mut [f64] {
    vector.clear();
    vector.resize(length, 0.0);
    vector
}

/// With several sums side by side, which the processor can add at once.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|k| sums[k] += a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Simplex {
    /// Inverts the LP's basis, by pivoting its columns into that of the rows' activities.
    pub fn load(&mut self, lp: &mut SmallLp) {
        let (rows, columns) = (lp.rows(), lp.columns());
        zeroed(&mut self.inverse, rows * rows).iter_mut().step_by(rows + 1).for_each(|entry| *entry = -1.0);
        self.inverted.clear();
        self.inverted.extend(columns as u32..(columns + rows) as u32);
        self.exchanges = 0;
        self.invert(lp);
    }

    /// The same, where this LP was the last to be loaded. It pivots in only what is new in its basis.
    pub fn reload(&mut self, lp: &mut SmallLp) {
        let is_fresh = self.inverted.len() == lp.rows() && self.exchanges <= MOST_EXCHANGES_PER_ROW * lp.rows();
        if is_fresh && !self.inverse.is_empty() { self.invert(lp) } else { self.load(lp) }
    }

    /// Pivots from the basis that is inverted to the LP's.
    fn invert(&mut self, lp: &mut SmallLp) {
        self.is_basic.clear();
        self.is_basic.resize(lp.columns() + lp.rows(), false);
        lp.basis.iter().for_each(|&variable| self.is_basic[variable as usize] = true);
        self.is_wanted.clone_from(&self.is_basic);
        self.is_basic.fill(false);
        lp.basis.clone_from(&self.inverted);
        lp.basis.iter().for_each(|&variable| self.is_basic[variable as usize] = true);
        for variable in 0..self.is_basic.len() {
            if !self.is_wanted[variable] || self.is_basic[variable] {
                continue;
            }
            self.solve_column_of(lp, variable);
            let is_free = |&i: &usize| !self.is_wanted[lp.basis[i] as usize];
            let size = |i: usize| self.solved_column[i].abs();
            let best = (0..lp.rows()).filter(is_free).max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(row) = best.filter(|&row| size(row) > LEAST_PIVOT) {
                self.exchange(lp, row, variable);
            }
        }
    }

    /// Works out the basic solution afresh for the present bounds, and pivots until it is feasible.
    pub fn pass(&mut self, lp: &mut SmallLp) -> Pass {
        let is_priced = self.price(lp);
        let has_stand_in = self.place(lp);
        for pivots in 0..MOST_PIVOTS_PER_ROW * lp.rows() + 1 {
            let Some((row, excess)) = self.leaving_row(lp) else {
                return match pivots {
                    0 if is_priced && !has_stand_in && self.meets_rows(lp) => Pass::Confirmed,
                    0 => Pass::Failed,
                    _ => Pass::Moved,
                };
            };
            match self.ratio_test(lp, row, excess) {
                Ok(entering) => self.pivot(lp, row, entering, excess),
                Err(miss) if miss <= NARROW_MISS && excess.abs() <= NARROW_MISS => self.tolerance = NARROW_MISS,
                Err(miss) => {
                    let ray = self.inverse[row * lp.rows()..][..lp.rows()].iter().map(|entry| excess.signum() * entry);
                    self.multipliers.iter_mut().zip(ray).for_each(|(multiplier, entry)| *multiplier = entry);
                    return Pass::Infeasible(miss / self.multipliers.iter().map(|u| u.abs()).sum::<f64>());
                }
            }
        }
        Pass::Failed
    }

    /// After [`Pass::Infeasible`], whether the multipliers show that from the LP's own numbers.
    pub fn proves_infeasible(&mut self, lp: &SmallLp) -> bool {
        // The rows times the multipliers must add up to 0, and here is the most that they can.
        lp.add_rows(1.0, &self.multipliers, zeroed(&mut self.pivot_row, self.costs.len()));
        let entries = self.pivot_row.iter().enumerate().filter(|entry| entry.1.abs() > LEAST_ENTRY);
        let most = Sum::of(entries.map(|(k, &a)| a * if a > 0.0 { self.upper[k] } else { self.lower[k] }));
        most.value < -NARROW_MISS - RESIDUAL * most.size
    }

    /// Finds the multipliers and the reduced costs. Returns whether those of the basic variables are zero.
    fn price(&mut self, lp: &SmallLp) -> bool {
        let multipliers = zeroed(&mut self.multipliers, lp.rows());
        for (&basic, row) in lp.basis.iter().zip(self.inverse.chunks_exact(lp.rows().max(1))) {
            let cost = self.costs[basic as usize];
            if cost != 0.0 {
                multipliers.iter_mut().zip(row).for_each(|(multiplier, entry)| *multiplier += cost * entry);
            }
        }
        self.dual_tolerance = DUAL_TOLERANCE + DIGITS * multipliers.iter().fold(0.0, |most: f64, u| most.max(u.abs()));
        self.reduced_costs.clone_from(&self.costs);
        lp.add_rows(-1.0, multipliers, &mut self.reduced_costs);
        lp.basis.iter().all(|&basic| self.reduced_costs[basic as usize].abs() <= 10.0 * self.dual_tolerance)
    }

    /// Puts each variable outside the basis at the bound that its reduced cost asks for, and solves for the others.
    /// Returns whether any asked for a bound that it does not have.
    fn place(&mut self, lp: &mut SmallLp) -> bool {
        let (mut has_stand_in, mut largest) = (false, 1f64);
        zeroed(&mut self.values, self.costs.len());
        zeroed(&mut self.column, lp.rows());
        for variable in (0..self.costs.len()).filter(|&variable| !self.is_basic[variable]) {
            let (lower, upper, cost) = (self.lower[variable], self.upper[variable], self.reduced_costs[variable]);
            let is_tied = cost.abs() <= self.dual_tolerance;
            let is_upper = if is_tied { lp.prefers_upper[variable] } else { cost < 0.0 };
            let (near, far) = if is_upper { (upper, lower) } else { (lower, upper) };
            let value = match () {
                _ if near.is_finite() => near,
                _ if is_tied => Some(far).filter(|far| far.is_finite()).unwrap_or(0.0),
                _ => {
                    has_stand_in = true;
                    0f64.clamp(lower, upper) + STAND_IN.copysign(near)
                }
            };
            (self.values[variable], lp.prefers_upper[variable]) = (value, is_upper);
            if value != 0.0 {
                largest = largest.max(value.abs());
                lp.add_column(variable, value, &mut self.column);
            }
        }
        self.tolerance = PRIMAL_TOLERANCE * largest;
        self.solve_column();
        self.move_basis(lp, 1.0);
        has_stand_in
    }

    /// Whether the values, once within their bounds, meet the rows.
    fn meets_rows(&mut self, lp: &SmallLp) -> bool {
        for basic in lp.basis.iter().map(|&basic| basic as usize) {
            self.values[basic] = self.values[basic].max(self.lower[basic]).min(self.upper[basic]);
        }
        (self.largest_row, self.priced_rows) = (0.0, 0.0);
        (0..lp.rows()).all(|i| {
            let activity = Sum::of(lp.by_row.line(i).map(|(j, a)| a * self.values[j]));
            self.largest_row = self.largest_row.max(activity.size);
            self.priced_rows += self.multipliers[i].abs() * activity.size;
            (activity.value - self.values[lp.columns() + i]).abs() <= 2.0 * NARROW_MISS + RESIDUAL * activity.size
        })
    }

    /// The row whose variable should leave, and how far that is above its upper bound or below its lower one.
    fn leaving_row(&self, lp: &SmallLp) -> Option<(usize, f64)> {
        let mut best = (0.0, None);
        for (row, basic) in lp.basis.iter().map(|&basic| basic as usize).enumerate() {
            let value = self.values[basic];
            let excess = value - value.max(self.lower[basic]).min(self.upper[basic]);
            if excess.abs() > self.tolerance {
                let inverse_row = &self.inverse[row * lp.rows()..][..lp.rows()];
                let length = dot(inverse_row, inverse_row);
                if excess * excess / length > best.0 {
                    best = (excess * excess / length, Some((row, excess)));
                }
            }
        }
        best.1
    }

    /// Chooses the entering variable, and flips those that the step passes. If there is none, it returns how much of the
    /// excess is left with all flipped.
    fn ratio_test(&mut self, lp: &mut SmallLp, row: usize, excess: f64) -> Result<usize, f64> {
        let inverse_row = &self.inverse[row * lp.rows()..][..lp.rows()];
        lp.add_rows(excess.signum(), inverse_row, zeroed(&mut self.pivot_row, self.costs.len()));
        // No step passes a variable that can take the whole excess.
        let mut longest = f64::INFINITY;
        self.entrants.clear();
        for (variable, &entry) in self.pivot_row.iter().enumerate().filter(|entry| entry.1.abs() > LEAST_PIVOT) {
            let (pivot, cost) = (entry.abs(), (entry.signum() * self.reduced_costs[variable]).max(0.0));
            if cost > longest * pivot || self.is_basic[variable] {
                continue;
            }
            let room = self.room(variable);
            if room > 0.0 {
                self.entrants.push(Entrant { ratio: cost / pivot, variable, pivot });
            }
            if pivot * room >= excess.abs() {
                longest = longest.min((cost + 0.5 * self.dual_tolerance) / pivot);
            }
        }
        self.entrants.retain(|entrant| entrant.ratio <= longest);
        self.entrants.sort_unstable_by(|a, b| a.ratio.total_cmp(&b.ratio).then(b.pivot.total_cmp(&a.pivot)));

        let mut left = excess.abs();
        let is_last = |entrant: &Entrant| {
            left -= entrant.pivot * self.room(entrant.variable);
            left <= self.tolerance
        };
        let Some(passed) = self.entrants.iter().position(is_last) else { return Err(left) };
        let (mut chosen, mut longest) = (self.entrants[passed], f64::INFINITY);
        for &entrant in &self.entrants[passed..] {
            longest = longest.min(entrant.ratio + 0.5 * self.dual_tolerance / entrant.pivot);
            if entrant.ratio <= longest && entrant.pivot > chosen.pivot {
                chosen = entrant;
            }
        }
        self.flip(lp, passed);
        let costs = self.reduced_costs.iter_mut().zip(&self.pivot_row);
        costs.for_each(|(cost, entry)| *cost -= chosen.ratio * entry);
        Ok(chosen.variable)
    }

    /// How far a variable can move in the direction that lessens the leaving one's excess.
    fn room(&self, variable: usize) -> f64 {
        let value = self.values[variable];
        if self.pivot_row[variable] > 0.0 { self.upper[variable] - value } else { value - self.lower[variable] }
    }

    /// Moves the first `count` entrants to their other bounds.
    fn flip(&mut self, lp: &mut SmallLp, count: usize) {
        if count == 0 {
            return;
        }
        zeroed(&mut self.column, lp.rows());
        for &Entrant { variable, .. } in &self.entrants[..count] {
            lp.prefers_upper[variable] = self.pivot_row[variable] > 0.0;
            let bound = if lp.prefers_upper[variable] { self.upper[variable] } else { self.lower[variable] };
            lp.add_column(variable, bound - std::mem::replace(&mut self.values[variable], bound), &mut self.column);
        }
        self.solve_column();
        self.move_basis(lp, 1.0);
    }

    fn pivot(&mut self, lp: &mut SmallLp, row: usize, entering: usize, excess: f64) {
        let leaving = lp.basis[row] as usize;
        lp.prefers_upper[leaving] = excess > 0.0;
        let bound = if excess > 0.0 { self.upper[leaving] } else { self.lower[leaving] };
        self.solve_column_of(lp, entering);
        let step = (self.values[leaving] - bound) / self.solved_column[row];
        self.move_basis(lp, step);
        self.values[entering] += step;
        self.values[leaving] = bound;
        self.exchange(lp, row, entering);
    }

    /// Lets the basic variables make up for `step` times the solved column.
    fn move_basis(&mut self, lp: &SmallLp, step: f64) {
        lp.basis.iter().zip(&self.solved_column).for_each(|(&basic, rate)| self.values[basic as usize] -= step * rate);
    }

    fn solve_column_of(&mut self, lp: &SmallLp, variable: usize) {
        lp.add_column(variable, 1.0, zeroed(&mut self.column, lp.rows()));
        self.solve_column();
    }

    fn solve_column(&mut self) {
        let rows = self.column.len();
        let solved = zeroed(&mut self.solved_column, rows);
        if DENSE * self.column.iter().filter(|&&entry| entry != 0.0).count() > rows {
            return solved
                .iter_mut()
                .zip(self.inverse.chunks_exact(rows))
                .for_each(|(sum, row)| *sum = dot(row, &self.column));
        }
        for (i, &entry) in self.column.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            solved.iter_mut().zip(self.inverse.chunks_exact(rows)).for_each(|(sum, row)| *sum += entry * row[i]);
        }
    }

    /// Makes the variable of the solved column basic in `row`.
    fn exchange(&mut self, lp: &mut SmallLp, row: usize, entering: usize) {
        let rows = lp.rows();
        let (above, rest) = self.inverse.split_at_mut(row * rows);
        let (own, below) = rest.split_at_mut(rows);
        let factor = 1.0 / self.solved_column[row];
        own.iter_mut().for_each(|entry| *entry = if entry.abs() > LEAST_ENTRY { factor * *entry } else { 0.0 });
        let above = above.chunks_exact_mut(rows).zip(&self.solved_column);
        let below = below.chunks_exact_mut(rows).zip(&self.solved_column[row + 1..]);
        for (other, &rate) in above.chain(below).filter(|entry| entry.1.abs() > LEAST_ENTRY) {
            other.iter_mut().zip(&*own).for_each(|(entry, own)| *entry -= rate * own);
        }
        self.is_basic[std::mem::replace(&mut lp.basis[row], entering as u32) as usize] = false;
        self.is_basic[entering] = true;
        self.inverted[row] = entering as u32;
        self.exchanges += 1;
    }
}
