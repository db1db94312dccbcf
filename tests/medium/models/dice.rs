//! The random choices of one model: its size, its numbers, and how its author writes "none" and "never".

use fastrand::Rng;

pub struct Dice {
    pub rng: Rng,
    /// How many integer columns the model should have.
    pub integers: usize,
    /// About how many continuous ones.
    pub columns: usize,
    /// The upper bound of a column that has none.
    pub none: f64,
    /// The cost of a unit that is missed.
    pub penalty: f64,
    /// The size of a typical amount, and of a typical price.
    pub amount_unit: f64,
    pub price_unit: f64,
    /// How many digits the data have.
    digits: usize,
}

/// `value` with this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap()
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        // Most models are near the small end, where a fault is as likely and much quicker to find.
        let integers = 10 + (31.0 * rng.f64().powi(8)) as usize;
        let columns = (110.0 * 16f64.powf(rng.f64().powi(8))) as usize;
        let mut pick = |choices: &[f64]| choices[rng.usize(..choices.len())];
        let none = pick(&[f64::INFINITY, f64::INFINITY, f64::INFINITY, 1e9, 1e9, 1e6]);
        let penalty = pick(&[1e3, 1e4, 1e5, 1e6, 1e7, 1e7]);
        let amount_unit = pick(&[1.0, 1.0, 1.0, 0.1, 10.0, 100.0, 1000.0]);
        let price_unit = pick(&[1.0, 1.0, 1.0, 0.001, 0.1, 10.0]);
        let digits = pick(&[1.0, 2.0, 2.0, 3.0, 6.0, 8.0]) as usize;
        Self { rng, integers, columns, none, penalty, amount_unit, price_unit, digits }
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// `count` different numbers below `end`, or all if there are no more.
    pub fn some(&mut self, count: usize, end: usize) -> Vec<usize> {
        let mut all: Vec<usize> = (0..end).collect();
        self.rng.shuffle(&mut all);
        all.truncate(count);
        all
    }

    /// `value` as the model's author would type it.
    pub fn typed(&self, value: f64) -> f64 {
        rounded(value, self.digits)
    }

    pub fn number(&mut self, least: f64, most: f64) -> f64 {
        let value = least + (most - least) * self.rng.f64();
        self.typed(value)
    }

    pub fn amount(&mut self, least: f64, most: f64) -> f64 {
        self.number(least * self.amount_unit, most * self.amount_unit)
    }

    pub fn price(&mut self, least: f64, most: f64) -> f64 {
        self.number(least * self.price_unit, most * self.price_unit)
    }

    /// The price of a typical amount, times a factor in this range.
    pub fn charge(&mut self, least: f64, most: f64) -> f64 {
        self.price(least * self.amount_unit, most * self.amount_unit)
    }

    /// A big-M that is at least `needed`: that very number, a safe multiple, or a round million.
    pub fn big_m(&mut self, needed: f64) -> f64 {
        let safe = self.pick(&[1.0, 1.0, 2.0, 10.0, 1000.0]) * needed;
        if self.chance(0.15) { needed.max(1e6) } else { safe }
    }
}
