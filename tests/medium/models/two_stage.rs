//! Two-stage programs: plants are built first, and then serve markets whose demands, prices and yields are random.

use super::dice::Dice;
use super::sheet::{Kind, Sheet, Terms, each};

/// A number of the second stage that a scenario sets.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// A row and its two sides.
    Sides(usize, f64, f64),
    /// A column and its cost.
    Cost(usize, f64),
    /// A row, a column, and the coefficient there.
    Entry(usize, usize, f64),
}

pub struct TwoStage {
    /// The first stage's columns and rows come first.
    pub core: Sheet,
    pub first_columns: usize,
    first_rows: usize,
    /// Each with its probability.
    pub scenarios: Vec<(f64, Vec<Change>)>,
}

impl TwoStage {
    /// The first stage, and then each scenario's copy of the second.
    pub fn equivalent(&self) -> Sheet {
        let mut whole = self.core.clone();
        whole.columns.truncate(self.first_columns);
        whole.rows.truncate(self.first_rows);
        for (probability, changes) in &self.scenarios {
            let mut own = self.core.clone();
            for &change in changes {
                match change {
                    Change::Sides(i, lower, upper) => (own.rows[i].lower, own.rows[i].upper) = (lower, upper),
                    Change::Cost(j, cost) => own.columns[j].cost = cost,
                    Change::Entry(i, j, a) => own.rows[i].terms.iter_mut().find(|term| term.0 == j).unwrap().1 = a,
                }
            }
            let shift = whole.columns.len() - self.first_columns;
            for column in &own.columns[self.first_columns..] {
                whole.column(column.kind, column.lower, column.upper, probability * column.cost);
            }
            for row in &own.rows[self.first_rows..] {
                let place = |j: usize| if j < self.first_columns { j } else { j + shift };
                whole.between(row.lower, row.terms.iter().map(|&(j, a)| (place(j), a)), row.upper);
            }
        }
        whole
    }
}

pub fn build(dice: &mut Dice) -> TwoStage {
    let mut core = Sheet { is_maximum: dice.chance(0.3), ..Sheet::default() };
    let plants = dice.integers;
    let (markets, reach) = (dice.rng.usize(4..=10), dice.rng.usize(3..=6));
    let (is_sized, is_continuous) = (dice.chance(0.4), dice.chance(0.15));
    let (may_miss, has_sales, has_free_total) = (dice.chance(0.7), dice.chance(0.3), dice.chance(0.15));
    let typical = 40.0 * markets as f64 / plants as f64;

    // Each plant's first-stage column, and the capacity that a unit of it gives.
    let mut capacities = Vec::new();
    for _ in 0..plants {
        let (size, rent) = (dice.amount(typical, 4.0 * typical), dice.charge(typical, 10.0 * typical));
        if is_continuous {
            capacities.push((core.amount(dice.none, dice.price(1.0, 4.0)), 1.0));
        } else if is_sized {
            let (open, built) = (core.binary(0.5 * rent), core.amount(dice.none, dice.price(0.5, 2.0)));
            core.at_most([(built, 1.0), (open, -dice.big_m(size))], 0.0);
            capacities.push((built, 1.0));
        } else {
            capacities.push((core.column(Kind::Integer, 0.0, dice.pick(&[1.0, 1.0, 4.0]), rent), size));
        }
    }
    let (first_columns, first_rows) = (core.columns.len(), core.rows.len());

    let (mut made, mut demand_rows, mut routes) = (vec![Vec::new(); plants], Vec::new(), Vec::new());
    let is_exact = dice.chance(0.5);
    for _ in 0..markets {
        let mut served = Terms::new();
        for plant in dice.some(reach, plants) {
            let sent = core.amount(dice.none, dice.price(1.0, 10.0));
            made[plant].push(sent);
            routes.push(sent);
            served.push((sent, 1.0));
        }
        if may_miss {
            served.push((core.amount(dice.none, dice.penalty), 1.0));
        }
        let demand = dice.amount(5.0, 25.0);
        demand_rows.push((core.between(demand, served, if is_exact { demand } else { f64::INFINITY }), demand));
    }
    let mut capacity_rows = Vec::new();
    for (made, &(column, size)) in made.iter_mut().zip(&capacities) {
        if has_sales {
            // What is left over fetches less than capacity costs, so the model stays bounded.
            made.push(core.amount(dice.none, -dice.price(0.05, 0.25)));
        }
        if !made.is_empty() {
            let sign = dice.pick(&[1.0, -1.0]);
            let terms = each(made, sign).chain([(column, -sign * size)]);
            let row = if sign > 0.0 { core.at_most(terms, 0.0) } else { core.at_least(terms, 0.0) };
            capacity_rows.push((row, column, -sign * size));
        }
    }
    if has_free_total {
        let total = core.column(Kind::Continuous, f64::NEG_INFINITY, f64::INFINITY, dice.price(0.1, 1.0));
        core.exactly(each(&routes, 1.0).chain([(total, -1.0)]), 0.0);
    }

    let count = dice.columns.div_ceil(core.columns.len() - first_columns).max(2);
    let weights: Vec<f64> = (0..count).map(|_| dice.pick(&[1.0, 1.0, 2.0, 5.0, 0.01])).collect();
    let (has_random_costs, has_random_yields) = (dice.chance(0.4), dice.chance(0.4));
    let mut scenarios = Vec::new();
    for weight in &weights {
        let mut changes = Vec::new();
        for &(row, mean) in &demand_rows {
            let demand = dice.number(0.3 * mean, 1.7 * mean);
            changes.push(Change::Sides(row, demand, if is_exact { demand } else { f64::INFINITY }));
        }
        for &route in routes.iter().step_by(3).filter(|_| has_random_costs) {
            changes.push(Change::Cost(route, dice.price(1.0, 10.0)));
        }
        for &(row, column, entry) in capacity_rows.iter().filter(|_| has_random_yields) {
            changes.push(Change::Entry(row, column, entry * dice.number(0.5, 1.0)));
        }
        scenarios.push((weight / weights.iter().sum::<f64>(), changes));
    }
    TwoStage { core, first_columns, first_rows, scenarios }
}
