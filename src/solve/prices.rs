//! The duals of the user's own rows, from the multipliers of a split model's rows, without solving the whole LP.
//!
//! Rows that became bounds, and equations that presolve used up, have no multipliers. Each takes over the reduced cost of
//! the column that it limits or defines. The result is then checked against the user's model, where it must be dual
//! feasible and prove the solution to be within the gap.

use super::postsolve::Postsolve;
use crate::model::{Matrix, Program};
use crate::search::Multipliers;
use crate::tolerance::{ROUNDING, SOLVER, Sum};

/// In the user's own units and sense.
pub(super) struct Prices {
    pub duals: Vec<f64>,
    pub reduced_costs: Vec<f64>,
}

/// Duals of a minimisation while they are being completed.
struct Ledger<'a> {
    program: &'a Program,
    by_column: Matrix,
    sign: f64,
    least_cost: f64,
    values: &'a [f64],
    duals: Vec<f64>,
}

impl Ledger<'_> {
    fn reduced_cost(&self, j: usize) -> Sum {
        Sum::of(self.by_column.line(j).map(|(i, a)| -self.duals[i] * a).chain([self.sign * self.program.cost[j]]))
    }

    /// Whether a reduced cost is within a solver's tolerance of zero.
    fn is_noise(&self, cost: Sum) -> bool {
        cost.value.abs() <= SOLVER * (cost.size + self.least_cost)
    }

    /// How far a row is from the side that a dual of this sign stands for.
    fn row_slack(&self, i: usize, dual: f64) -> f64 {
        let rows = &self.program.rows;
        (rows.matrix.dot(i, self.values) - if dual > 0.0 { rows.lower[i] } else { rows.upper[i] }).abs()
    }

    fn column_slack(&self, j: usize, cost: f64) -> f64 {
        (self.values[j] - if cost > 0.0 { self.program.lower[j] } else { self.program.upper[j] }).abs()
    }

    /// Hands a column's reduced cost to the tightest of the rows that it `owns`, unless its own bound is tighter.
    fn settle(&mut self, j: usize, owns: impl Fn(usize) -> bool) {
        self.by_column.line(j).filter(|&(i, _)| owns(i)).for_each(|(i, _)| self.duals[i] = 0.0);
        let Sum { value: cost, size } = self.reduced_cost(j);
        let offers = self.by_column.line(j).filter(|&(i, _)| owns(i));
        let offers = offers.map(|(i, a)| (self.row_slack(i, cost / a) / a.abs(), i, cost / a));
        let tightest = offers.min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, i, dual)) = tightest.filter(|offer| offer.0 < self.column_slack(j, cost)) {
            self.duals[i] = if cost.abs() > ROUNDING * size { dual } else { 0.0 };
        }
    }

    /// By how much the solution costs more than the duals prove. It is infinite if they are not dual feasible.
    fn gap(&self) -> f64 {
        let rows = self.duals.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        let of_column = |j: usize| match self.reduced_cost(j) {
            cost if self.is_noise(cost) => (cost.value * self.values[j]).abs(),
            Sum { value, .. } => value.abs() * self.column_slack(j, value),
        };
        let columns = (0..self.values.len()).filter(|&j| !self.program.integer[j]).map(of_column);
        rows.map(|(i, &dual)| dual.abs() * self.row_slack(i, dual)).chain(columns).sum()
    }
}

/// For each of the model's rows, its multiplier if it is still a row.
fn known_duals(postsolve: &Postsolve<'_>, multipliers: &Multipliers) -> Vec<Option<f64>> {
    let problem = &postsolve.problem;
    let mut known = vec![None; postsolve.model.linear.rows.len()];
    let mut put = |row: u32, add: &dyn Fn(f64) -> f64| {
        if let Some(dual) = known.get_mut(problem.row_origin(row as usize)) {
            let scale = problem.row_scale[row as usize];
            *dual = Some(scale * add(dual.unwrap_or(0.0) / scale));
        }
    };
    for (rows, multipliers) in postsolve.block_rows.iter().zip(&multipliers.blocks) {
        rows.iter().for_each(|&row| put(row, &|sum| sum));
        multipliers.iter().for_each(|&(place, u)| put(rows[place as usize], &|sum| sum + u));
    }
    // A row with budgets is in the blocks too, and the master's price counts.
    postsolve.master_rows.iter().zip(&multipliers.master).for_each(|(&row, &u)| put(row, &|_| u));
    known
}

/// The prices at the solution `values`, and by how much that costs more than they prove.
pub(super) fn complete(postsolve: &Postsolve<'_>, multipliers: &Multipliers, values: &[f64]) -> (Prices, f64) {
    let (program, sign) = (&postsolve.model.linear, postsolve.model.sense.sign());
    let (rows, known) = (&program.rows, known_duals(postsolve, multipliers));
    let by_column = rows.matrix.transposed(program.columns());
    let mut ledger = Ledger {
        program,
        by_column,
        sign,
        least_cost: program.least_cost().min(1.0),
        values,
        duals: known.iter().map(|dual| dual.unwrap_or(0.0)).collect(),
    };

    // A solver may leave a trace of a dual: round-off in place of a zero, or on a side that a row does not have.
    for i in 0..rows.len() {
        let is_round_off =
            rows.matrix.line(i).all(|(_, a)| (a * ledger.duals[i]).abs() <= ROUNDING * ledger.least_cost);
        if is_round_off || ledger.row_slack(i, ledger.duals[i]).is_infinite() {
            ledger.duals[i] = 0.0;
        }
    }

    // Each open row is owned by the one of its columns that is in the fewest rows, as an hour's output is beside the
    // capacity. Those columns are settled first, since that changes the reduced costs of the others.
    let degree = |j: usize| ledger.by_column.line(j).len();
    let owner = |i: usize| {
        let is_equation = rows.lower[i] == rows.upper[i];
        let columns = rows.matrix.line(i).map(|entry| entry.0).filter(|&j| !program.integer[j]);
        let is_bounded = |j: usize| program.lower[j].is_finite() || program.upper[j].is_finite();
        columns.min_by_key(|&j| (is_equation && is_bounded(j), degree(j))).filter(|_| known[i].is_none())
    };
    let owners: Vec<Option<usize>> = (0..rows.len()).map(owner).collect();
    let mut order: Vec<usize> = owners.iter().flatten().copied().collect();
    order.sort_unstable_by_key(|&j| (degree(j), j));
    order.dedup();
    for j in order {
        ledger.settle(j, |i| owners[i] == Some(j));
    }

    let reduced_cost = |j: usize| Some(ledger.reduced_cost(j)).filter(|&cost| !ledger.is_noise(cost));
    let reduced_costs = (0..values.len()).map(|j| reduced_cost(j).map_or(0.0, |cost| sign * cost.value)).collect();
    (Prices { duals: ledger.duals.iter().map(|dual| sign * dual + 0.0).collect(), reduced_costs }, ledger.gap())
}
