//! A reference that shares nothing with the crate or its solvers: enumeration, and a simplex in exact fractions.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// It panics on overflow in every profile, which `num-rational` does only in debug builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction(i128, i128);

const ZERO: Fraction = Fraction(0, 1);

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Fraction {
    fn new(top: i128, bottom: i128) -> Self {
        let divisor = if bottom == 1 { 1 } else { gcd(top, bottom) * bottom.signum() };
        Self(top / divisor, bottom / divisor)
    }

    pub fn float(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }
}

impl From<i64> for Fraction {
    fn from(whole: i64) -> Self {
        Self(whole.into(), 1)
    }
}

impl Add for Fraction {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let common = gcd(self.1, other.1);
        let (own, others) = (self.1 / common, other.1 / common);
        Self::new(self.0.strict_mul(others).strict_add(other.0.strict_mul(own)), self.1.strict_mul(others))
    }
}

impl Neg for Fraction {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl Sub for Fraction {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul for Fraction {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (left, right) = (Self::new(self.0, other.1), Self::new(other.0, self.1));
        Self(left.0.strict_mul(right.0), left.1.strict_mul(right.1))
    }
}

impl Div for Fraction {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::new(self.0.strict_mul(other.1), self.1.strict_mul(other.0))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.0.strict_mul(other.1).cmp(&other.0.strict_mul(self.1)))
    }
}

pub type Range = (Option<i64>, Option<i64>);

/// A minimisation in whole numbers.
#[derive(Clone, Debug, Default)]
pub struct Exact {
    pub bounds: Vec<Range>,
    pub costs: Vec<i64>,
    pub integer: Vec<bool>,
    pub rows: Vec<(Vec<(usize, i64)>, Range)>,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Optimal(Fraction, Vec<Fraction>),
    Infeasible,
    Unbounded,
}

/// Rows `basic = constant + sum of coefficient * nonbasic`, with the constant last and every variable at least 0.
struct Dictionary {
    rows: Vec<Vec<Fraction>>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
}

impl Dictionary {
    fn pivot(&mut self, row: usize, column: usize) {
        let pivot = std::mem::replace(&mut self.rows[row][column], Fraction(-1, 1));
        let solved: Vec<Fraction> = self.rows[row].iter().map(|&a| -a / pivot).collect();
        for other in self.rows.iter_mut().filter(|other| other[column] != ZERO) {
            let factor = std::mem::replace(&mut other[column], ZERO);
            other.iter_mut().zip(&solved).filter(|(_, b)| **b != ZERO).for_each(|(a, &b)| *a = *a + factor * b);
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }

    /// Bland's rule in the dual, with no objective. Returns whether the rows can be met.
    fn make_feasible(&mut self) -> bool {
        let last = self.nonbasic.len();
        while let Some(row) =
            (0..self.basic.len()).filter(|&i| self.rows[i][last] < ZERO).min_by_key(|&i| self.basic[i])
        {
            let Some(column) = (0..last).filter(|&j| self.rows[row][j] > ZERO).min_by_key(|&j| self.nonbasic[j]) else {
                return false;
            };
            self.pivot(row, column);
        }
        true
    }

    /// Bland's rule, on the objective in the row after the basic ones. Returns whether there is a minimum.
    fn minimise(&mut self) -> bool {
        let (last, objective) = (self.nonbasic.len(), self.basic.len());
        while let Some(column) = (0..last).filter(|&j| self.rows[objective][j] < ZERO).min_by_key(|&j| self.nonbasic[j])
        {
            let ratio = |i: usize| (self.rows[i][last] / -self.rows[i][column], self.basic[i]);
            let limits = (0..objective).filter(|&i| self.rows[i][column] < ZERO);
            let Some(row) = limits.min_by(|&a, &b| ratio(a).partial_cmp(&ratio(b)).unwrap()) else { return false };
            self.pivot(row, column);
        }
        true
    }
}

impl Exact {
    fn relaxation(&self, bounds: &[Range]) -> Answer {
        // Each column is a constant plus signed variables that are at least 0.
        let mut count = 0;
        let mut fresh = |sign: i64| {
            count += 1;
            (count - 1, sign)
        };
        let shape = |&bounds: &Range| match bounds {
            (Some(lower), Some(upper)) if lower == upper => (lower, vec![]),
            (Some(lower), _) => (lower, vec![fresh(1)]),
            (None, Some(upper)) => (upper, vec![fresh(-1)]),
            (None, None) => (0, vec![fresh(1), fresh(-1)]),
        };
        let shapes: Vec<(i64, Vec<(usize, i64)>)> = bounds.iter().map(shape).collect();
        let line = |terms: &[(usize, i64)], sign: i64, constant: i64| {
            let mut line = vec![0; count + 1];
            line[count] = -sign * constant;
            for &(j, a) in terms {
                line[count] += sign * a * shapes[j].0;
                shapes[j].1.iter().for_each(|&(k, way)| line[k] += sign * a * way);
            }
            line.into_iter().map(Fraction::from).collect::<Vec<_>>()
        };
        let mut rows = Vec::new();
        for (terms, (lower, upper)) in &self.rows {
            rows.extend(lower.map(|side| line(terms, 1, side)));
            rows.extend(upper.map(|side| line(terms, -1, side)));
        }
        for (j, &(lower, upper)) in bounds.iter().enumerate() {
            rows.extend(upper.filter(|_| lower.is_some() && lower != upper).map(|side| line(&[(j, 1)], -1, side)));
        }
        let basic = (count..count + rows.len()).collect();
        rows.push(line(&self.costs.iter().copied().enumerate().collect::<Vec<_>>(), 1, 0));
        let mut dictionary = Dictionary { rows, basic, nonbasic: (0..count).collect() };
        if !dictionary.make_feasible() {
            return Answer::Infeasible;
        } else if !dictionary.minimise() {
            return Answer::Unbounded;
        }
        let value =
            |k: usize| dictionary.basic.iter().position(|&b| b == k).map_or(ZERO, |row| dictionary.rows[row][count]);
        let column = |(base, parts): &(i64, Vec<(usize, i64)>)| {
            parts.iter().fold(Fraction::from(*base), |sum, &(k, way)| sum + value(k) * way.into())
        };
        Answer::Optimal(dictionary.rows.last().unwrap()[count], shapes.iter().map(column).collect())
    }

    /// Enumerates the bounded integer columns and branches on the others. There is no answer if that does not end.
    fn search(&self, bounds: &mut Vec<Range>, depth: u32, found: &mut Vec<(Fraction, Vec<Fraction>)>) -> Option<bool> {
        let is_open = |j: &usize| {
            self.integer[*j] && matches!(self.bounds[*j], (Some(_), Some(_))) && bounds[*j].0 != bounds[*j].1
        };
        let (j, parts) = if let Some(j) = (0..bounds.len()).find(is_open) {
            (j, (bounds[j].0?..=bounds[j].1?).map(|value| (Some(value), Some(value))).collect())
        } else {
            let (cost, point) = match self.relaxation(bounds) {
                Answer::Optimal(cost, point) => (cost, point),
                Answer::Infeasible => return Some(true),
                Answer::Unbounded => return Some(false),
            };
            let Some(j) = (0..point.len()).find(|&j| self.integer[j] && point[j].1 != 1) else {
                found.push((cost, point));
                return Some(true);
            };
            let floor = point[j].0.div_euclid(point[j].1) as i64;
            (j, vec![(bounds[j].0, Some(floor)), (Some(floor + 1), bounds[j].1)])
        };
        let old = bounds[j];
        for part in parts {
            bounds[j] = part;
            if !self.search(bounds, depth.checked_sub(1)?, found)? {
                return Some(false);
            }
        }
        bounds[j] = old;
        Some(true)
    }

    /// The answer, with the best solution for each setting of the bounded integer columns.
    pub fn solve(&self) -> Option<(Answer, Vec<Vec<Fraction>>)> {
        const DEPTH: u32 = 12;
        let mut found = Vec::new();
        if !self.search(&mut self.bounds.clone(), DEPTH, &mut found)? {
            // A relaxation has a ray, so any solution makes the model unbounded.
            found.clear();
            Self { costs: vec![0; self.costs.len()], ..self.clone() }.search(
                &mut self.bounds.clone(),
                DEPTH,
                &mut found,
            )?;
            return Some((if found.is_empty() { Answer::Infeasible } else { Answer::Unbounded }, Vec::new()));
        }
        let best = found.iter().min_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).cloned();
        let answer = best.map_or(Answer::Infeasible, |(cost, point)| Answer::Optimal(cost, point));
        Some((answer, found.into_iter().map(|solution| solution.1).collect()))
    }
}
