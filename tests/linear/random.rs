//! Seeded block models in whole numbers, and the same models scaled and signed as a user might have written them.

use benders::{Expr, Model, Var};
use fastrand::Rng;

use crate::exact::{Exact, Fraction, Range};

pub struct Sample {
    pub exact: Exact,
    pub model: Model,
    pub vars: Vec<Var>,
    /// Set if the user names the master, with continuous columns in it.
    pub master: Option<Vec<Var>>,
    /// The model's value of each column is the exact one times this.
    column_scales: Vec<f64>,
    /// Negative in a maximisation.
    pub cost_scale: f64,
    offset: f64,
    has_penalties: bool,
}

struct Builder {
    rng: Rng,
    exact: Exact,
    /// A point that most rows are made to fit, so that solutions are common.
    planted: Vec<i64>,
}

impl Builder {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn coefficient(&mut self) -> i64 {
        self.rng.i64(1..=5) * if self.rng.bool() { 1 } else { -1 }
    }

    fn column(&mut self, bounds: Range, cost: i64, integer: bool) -> usize {
        let lower = bounds.0.unwrap_or(bounds.1.unwrap_or(3) - 6);
        self.planted.push(self.rng.i64(lower..=bounds.1.unwrap_or(lower + 6)));
        self.exact.bounds.push(bounds);
        self.exact.costs.push(cost);
        self.exact.integer.push(integer);
        self.planted.len() - 1
    }

    fn row(&mut self, terms: Vec<(usize, i64)>) {
        let at = terms.iter().map(|&(j, a)| a * self.planted[j]).sum::<i64>()
            + if self.chance(12) { self.rng.i64(-9..=9) } else { 0 };
        let (lower, upper) = (Some(at - self.rng.i64(0..=4)), Some(at + self.rng.i64(0..=4)));
        let sides = [(lower, None), (lower, None), (None, upper), (None, upper), (Some(at), Some(at)), (lower, upper)];
        self.exact.rows.push((terms, sides[self.rng.usize(0..6)]));
    }

    fn terms(&mut self, columns: &[usize], percent: u32) -> Vec<(usize, i64)> {
        columns
            .iter()
            .filter_map(|&j| if self.chance(percent) { Some((j, self.coefficient())) } else { None })
            .collect()
    }

    fn integers(&mut self) -> Vec<usize> {
        let column = |builder: &mut Self, rank: usize| {
            let low = builder.rng.i64(-3..=1);
            let bounds = match builder.rng.u32(0..12) {
                0 if rank < 2 => (Some(low), None),
                1 if rank < 2 => [(None, None), (None, Some(low))][builder.rng.usize(0..2)],
                2..=4 => (Some(low), Some(low + builder.rng.i64(0..=3))),
                _ => (Some(0), Some(1)),
            };
            let cost = builder.rng.i64(-4..=12);
            builder.column(bounds, cost, true)
        };
        (0..self.rng.usize(1..=4)).map(|rank| column(self, rank)).collect()
    }

    fn block(&mut self, integers: &[usize], cost_factor: i64) {
        let column = |builder: &mut Self| {
            let low = builder.rng.i64(-5..=2);
            let bounds = match builder.rng.u32(0..12) {
                0 | 1 => (None, None),
                2 => (None, Some(low)),
                3..=5 => (Some(low), Some(low + builder.rng.i64(0..=8))),
                _ => (Some(0), None),
            };
            let cost = if builder.chance(15) { 0 } else { builder.rng.i64(-4..=9) };
            builder.column(bounds, cost * cost_factor, false)
        };
        let columns: Vec<usize> = (0..self.rng.usize(1..=3)).map(|_| column(self)).collect();
        for _ in 0..self.rng.usize(0..=3) {
            let mut terms = self.terms(&columns, 75);
            terms.extend(self.terms(integers, 35));
            self.row(terms);
        }
        for &j in &columns {
            let switch = integers[self.rng.usize(0..integers.len())];
            if self.exact.bounds[switch] == (Some(0), Some(1)) && self.chance(25) {
                let big = 10i64.pow(self.rng.u32(1..=7));
                self.exact.rows.push((vec![(j, 1), (switch, -big)], (None, Some(0))));
            }
        }
    }

    /// A block with several limits on one sum, which the planted point meets with nothing to spare.
    fn tight_block(&mut self, binaries: &[usize], parameter: usize) {
        let column = |builder: &mut Self| {
            let (upper, cost) = (builder.rng.i64(0..=9), builder.rng.i64(-5..=3));
            let j = builder.column((Some(0), (upper > 1).then_some(upper)), cost, false);
            builder.planted[j] = builder.planted[j].min(builder.rng.i64(0..=2) * builder.rng.i64(0..=1));
            j
        };
        let columns: Vec<usize> = (0..self.rng.usize(1..=3)).map(|_| column(self)).collect();
        let sum: Vec<(usize, i64)> = columns.iter().map(|&j| (j, self.rng.i64(1..=3))).collect();
        let switch = binaries[self.rng.usize(0..binaries.len())];
        for _ in 0..self.rng.usize(1..=4) {
            let mut terms = if self.chance(70) { sum.clone() } else { self.terms(&columns, 70) };
            if self.chance(25) {
                terms.push((switch, -(10i64.pow(self.rng.u32(0..=6)))));
                self.exact.rows.push((terms, (None, Some(0))));
                continue;
            }
            terms.extend(if self.chance(70) { self.terms(&[switch], 85) } else { self.terms(binaries, 60) });
            terms.extend(self.terms(&[parameter], 50));
            let at = Some(terms.iter().map(|&(j, a)| a * self.planted[j]).sum::<i64>());
            self.exact
                .rows
                .push((terms, [(None, at), (None, at), (None, at), (at, None), (at, at)][self.rng.usize(0..5)]));
        }
    }

    /// Lets some rows be missed, at a price that dwarfs the other costs.
    fn soften(&mut self) {
        let penalty = 10i64.pow(self.rng.u32(4..=8));
        for i in 0..self.exact.rows.len() {
            if self.chance(40) {
                let miss = self.column((Some(0), None), penalty, false);
                let (terms, (lower, _)) = &mut self.exact.rows[i];
                terms.push((miss, if lower.is_some() { 1 } else { -1 }));
            }
        }
    }

    /// A transportation block, now and then with one entry that spoils its structure.
    fn network(&mut self, integers: &[usize], cost_factor: i64) {
        let customers = self.rng.usize(1..=3);
        let mut demands = vec![Vec::new(); customers];
        for &site in integers.iter().take(3) {
            let mut load = vec![(site, -self.rng.i64(2..=12))];
            for demand in &mut demands {
                let cost = self.rng.i64(-1..=9) * cost_factor;
                let j = self.column((Some(0), None), cost, false);
                demand.push((j, 1));
                load.push((j, if self.chance(4) { 2 } else { 1 }));
                if self.chance(50) {
                    self.exact.rows.push((vec![(j, 1), (site, -self.rng.i64(2..=6))], (None, Some(0))));
                }
            }
            self.exact.rows.push((load, (None, Some(0))));
        }
        for terms in demands {
            let amount = Some(self.rng.i64(0..=4));
            self.exact.rows.push((terms, if self.rng.bool() { (amount, amount) } else { (amount, None) }));
        }
    }
}

fn exact_model(rng: Rng, has_penalties: bool) -> Exact {
    let mut builder = Builder { rng, exact: Exact::default(), planted: Vec::new() };
    let integers = builder.integers();
    let has_mixed_costs = builder.chance(20);
    for _ in 0..builder.rng.usize(0..=3) {
        let factor = if has_mixed_costs { 10i64.pow(builder.rng.u32(0..=6)) } else { 1 };
        if builder.chance(20) { builder.network(&integers, factor) } else { builder.block(&integers, factor) }
    }
    for _ in 0..builder.rng.usize(0..=2) {
        let terms = builder.terms(&integers, 55);
        builder.row(terms);
    }
    if has_penalties {
        builder.soften();
    }
    builder.exact
}

#[derive(Clone, Copy, PartialEq)]
enum Variety {
    /// The integer columns are binary, and a fixed column is up to a million.
    LargeParameter,
    /// Some integer columns go up to 3, and the fixed column is small.
    Wide,
}

/// A model on which presolve has much to do, and in which little is left of the sides that it adds up.
fn tight_model(rng: Rng, variety: Variety) -> Exact {
    let mut builder = Builder { rng, exact: Exact::default(), planted: Vec::new() };
    let binary = |builder: &mut Builder| {
        let cost = builder.rng.i64(-6..=6);
        let most = if variety == Variety::Wide && builder.chance(50) { 3 } else { 1 };
        builder.column((Some(0), Some(most)), cost, true)
    };
    let binaries: Vec<usize> = (0..builder.rng.usize(1..=3)).map(|_| binary(&mut builder)).collect();
    let digits = if variety == Variety::LargeParameter { 6 } else { 1 };
    let value = Some(10i64.pow(builder.rng.u32(0..=digits)));
    let parameter = builder.column((value, value), 0, false);
    for _ in 0..builder.rng.usize(1..=3) {
        builder.tight_block(&binaries, parameter);
    }
    builder.exact
}

/// What the whole numbers of a model are multiplied by.
struct Units {
    /// Negative in a maximisation.
    cost_scale: f64,
    column_scales: Vec<f64>,
    row_scales: Vec<f64>,
    /// The products are rounded to this many.
    digits: Option<usize>,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        let (mut rng, has_penalties) = (Rng::with_seed(seed), seed % 16 < 2);
        let exact = exact_model(rng.fork(), has_penalties);
        let [scales_costs, scales_rows, scales_columns, names_master] = [2, 2, 4, 4].map(|odds| rng.u32(0..odds) == 0);
        let mut power = |on: bool, most: i32| if on { 10f64.powi(rng.i32(-most..=most)) } else { 1.0 };
        let cost_scale = power(scales_costs, 6) * if seed.is_multiple_of(2) { 1.0 } else { -1.0 };
        let column_scales = exact.integer.iter().map(|&integer| power(scales_columns && !integer, 2)).collect();
        let row_scales = exact.rows.iter().map(|_| power(scales_rows, 6)).collect();
        let units = Units { cost_scale, column_scales, row_scales, digits: None };
        Self { has_penalties, ..Self::written(exact, units, names_master, rng) }
    }

    /// A model in units that take each row's entries up to a round limit, or down to one. No number in it looks odd,
    /// but a row's dual or a column's value can be near a solver's tolerance.
    pub fn in_extreme_units(seed: u64) -> Self {
        Self::extreme(seed, |rng| exact_model(rng, false))
    }

    /// The same, for a model whose rows are met with nothing to spare.
    pub fn tight_in_extreme_units(seed: u64) -> Self {
        Self::extreme(seed, |rng| tight_model(rng, Variety::Wide))
    }

    fn extreme(seed: u64, draw: fn(Rng) -> Exact) -> Self {
        let mut rng = Rng::with_seed(seed);
        let exact = draw(rng.fork());
        let amount = 10f64.powi(rng.i32(-3..=5));
        let column_scales: Vec<f64> = exact.integer.iter().map(|&integer| if integer { 1.0 } else { amount }).collect();
        let (ceiling, percent_large) = (10f64.powi(rng.i32(2..=6)), [0, 50, 100, 100][rng.usize(0..4)]);
        let floor = if seed.is_multiple_of(2) { 1.001e-4 } else { 1.001e-2 };
        let mut row_scale = |terms: &[(usize, i64)]| {
            let entries = terms.iter().map(|&(j, a)| a.abs() as f64 / column_scales[j]);
            let exponent = if rng.u32(0..100) < percent_large {
                entries.reduce(f64::max).map(|largest| (ceiling / largest).log10().floor())
            } else {
                entries.reduce(f64::min).map(|least| (floor / least).log10().ceil())
            };
            10f64.powf(exponent.unwrap_or(0.0))
        };
        let row_scales = exact.rows.iter().map(|(terms, _)| row_scale(terms)).collect();
        let cost_scale = 10f64.powi(rng.i32(-1..=2));
        Self::written(exact, Units { cost_scale, column_scales, row_scales, digits: None }, false, rng)
    }

    /// A model whose numbers are decimals, so that a row which is just met is off by round-off, one way or the other.
    pub fn in_decimals(seed: u64) -> Self {
        Self::decimal(seed, Variety::LargeParameter, None)
    }

    /// The same, with its rows and bounds rounded as many programs write them.
    pub fn in_twelve_digits(seed: u64) -> Self {
        Self::decimal(seed, Variety::Wide, Some(12))
    }

    fn decimal(seed: u64, variety: Variety, digits: Option<usize>) -> Self {
        let mut rng = Rng::with_seed(seed);
        let exact = tight_model(rng.fork(), variety);
        let mut decimal = || f64::from(rng.i32(1..=39)) / [10.0, 100.0][rng.usize(0..2)];
        let scales_columns = seed.is_multiple_of(2);
        let column_scale = |&integer: &bool| if scales_columns && !integer { decimal() } else { 1.0 };
        let column_scales = exact.integer.iter().map(column_scale).collect();
        let row_scales = exact.rows.iter().map(|_| decimal()).collect();
        let units = Units { cost_scale: decimal(), column_scales, row_scales, digits };
        Self::written(exact, units, false, rng)
    }

    fn written(exact: Exact, units: Units, names_master: bool, mut rng: Rng) -> Self {
        let Units { cost_scale, column_scales, row_scales, digits } = units;
        let rounded =
            |number: f64| digits.map_or(number, |digits| format!("{number:.*e}", digits - 1).parse().unwrap());
        let offset = f64::from(rng.i32(-1..=1) * 17) * cost_scale;

        let ends = |(lower, upper): Range, scale: f64| {
            (
                lower.map_or(f64::NEG_INFINITY, |b| rounded(b as f64 * scale)),
                upper.map_or(f64::INFINITY, |b| rounded(b as f64 * scale)),
            )
        };
        let mut model = Model::new();
        let column = |j: usize| {
            let (lower, upper) = ends(exact.bounds[j], column_scales[j]);
            if exact.integer[j] {
                model.add_integer(format!("x{j}"), lower..=upper)
            } else {
                model.add_continuous(format!("y{j}"), lower..=upper)
            }
        };
        let vars: Vec<Var> = (0..exact.costs.len()).map(column).collect();
        let term = |j: usize, a: i64, scale: f64| rounded(a as f64 * scale / column_scales[j]) * vars[j];
        for (i, ((terms, sides), &scale)) in exact.rows.iter().zip(&row_scales).enumerate() {
            let (lower, upper) = ends(*sides, scale);
            let sum: Expr = terms.iter().map(|&(j, a)| term(j, a, scale)).sum();
            model.add_row(
                format!("r{i}"),
                if rng.bool() { sum.between(lower, upper) } else { (-sum).between(-upper, -lower) },
            );
        }
        let objective =
            exact.costs.iter().enumerate().map(|(j, &cost)| term(j, cost, cost_scale)).sum::<Expr>() + offset;
        if cost_scale > 0.0 {
            model.minimize(objective)
        } else {
            model.maximize(objective)
        }
        let master = names_master
            .then(|| (0..vars.len()).filter(|&j| exact.integer[j] || rng.u32(0..3) == 0).map(|j| vars[j]).collect());
        Self { exact, model, vars, master, column_scales, cost_scale, offset, has_penalties: false }
    }

    pub fn objective(&self, cost: Fraction) -> f64 {
        cost.float() * self.cost_scale + self.offset
    }

    pub fn point(&self, exact: &[Fraction]) -> Vec<f64> {
        exact.iter().zip(&self.column_scales).map(|(value, scale)| value.float() * scale).collect()
    }

    /// What a penalty can make of the rounding in a point's rows, and of a solver's tolerance on a cost that holds one.
    pub fn penalty_noise(&self, exact: &[Fraction]) -> f64 {
        let dearest = self.exact.costs.iter().fold(0, |dearest, cost| cost.abs().max(dearest)) as f64;
        if self.has_penalties { 1e-12 * dearest * self.cost_scale.abs() + 2e-7 * self.size(exact) } else { 0.0 }
    }

    /// The sum of the sizes of the objective's terms at a point.
    pub fn size(&self, exact: &[Fraction]) -> f64 {
        exact
            .iter()
            .zip(&self.exact.costs)
            .map(|(value, &cost)| (value.float() * cost as f64 * self.cost_scale).abs())
            .sum()
    }
}
