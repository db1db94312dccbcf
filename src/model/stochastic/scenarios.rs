//! Scenarios by number. None is stored: each is put together on demand from one outcome of each distribution.

use std::ops::Range;
use std::sync::Arc;

use crate::digest::Digest;
use crate::model::{Matrix, Model, Names, Program};
use crate::tolerance::ROUNDING;
use crate::{Error, Result};

/// One number of the core model, by its row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entry {
    RowLower(usize),
    RowUpper(usize),
    Lower(usize),
    Upper(usize),
    Cost(usize),
    Coefficient(usize, usize),
}

impl Entry {
    pub fn value_in(self, core: &Program) -> f64 {
        match self {
            Self::RowLower(i) => core.rows.lower[i],
            Self::RowUpper(i) => core.rows.upper[i],
            Self::Lower(j) => core.lower[j],
            Self::Upper(j) => core.upper[j],
            Self::Cost(j) => core.cost[j],
            Self::Coefficient(i, j) => core.rows.matrix.line(i).find(|entry| entry.0 == j).map_or(0.0, |entry| entry.1),
        }
    }

    pub fn row(self) -> Option<usize> {
        match self {
            Self::RowLower(i) | Self::RowUpper(i) | Self::Coefficient(i, _) => Some(i),
            Self::Lower(_) | Self::Upper(_) | Self::Cost(_) => None,
        }
    }

    pub fn describe(self, core: &Model) -> String {
        let (row, column) = (|i| core.row_names.get(i), |j| core.column_names.get(j));
        match self {
            Self::RowLower(i) | Self::RowUpper(i) => format!("the right-hand side of row {:?}", row(i)),
            Self::Lower(j) => format!("the lower bound of column {:?}", column(j)),
            Self::Upper(j) => format!("the upper bound of column {:?}", column(j)),
            Self::Cost(j) => format!("the cost of column {:?}", column(j)),
            Self::Coefficient(i, j) => format!("the coefficient of column {:?} in row {:?}", column(j), row(i)),
        }
    }

    pub fn code(self) -> [u64; 3] {
        match self {
            Self::RowLower(i) => [0, i, 0],
            Self::RowUpper(i) => [1, i, 0],
            Self::Lower(j) => [2, 0, j],
            Self::Upper(j) => [3, 0, j],
            Self::Cost(j) => [4, 0, j],
            Self::Coefficient(i, j) => [5, i, j],
        }
        .map(|part| part as u64)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Distribution {
    /// How many were opened before it.
    number: usize,
    /// The lower it is, the more slowly its outcome changes from one scenario to the next.
    pub pace: u8,
    /// For each outcome, the values that it gives, by the places of their entries.
    pub changes: Matrix,
    probabilities: Vec<f64>,
    /// The sum of the probabilities up to and with each outcome.
    sums: Vec<f64>,
    names: Names,
}

impl Distribution {
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.probabilities.len()
    }

    pub fn total(&self) -> f64 {
        self.sums.last().copied().unwrap_or(0.0)
    }

    pub fn check_probability(probability: f64) -> Result<f64> {
        if (0.0..=1.0).contains(&probability) {
            return Ok(probability);
        }
        Err(Error::model(format!("a probability must be from 0 to 1, not {probability}")))
    }

    /// Adds an outcome. Of two values for one place, the later counts.
    pub fn push(&mut self, name: &str, probability: f64, mut changes: Vec<(usize, f64)>) -> Result<()> {
        self.sums.push(self.total() + Self::check_probability(probability)?);
        self.probabilities.push(probability);
        changes.reverse();
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        self.changes.push(changes);
        self.names.push(name);
        Ok(())
    }

    fn draw(&self, seed: u64, scenario: usize) -> usize {
        let bits = Digest::default().word(seed).word(scenario as u64).word(self.number as u64).0 >> 11;
        let level = bits as f64 / (1u64 << 53) as f64 * self.total();
        self.sums.partition_point(|&sum| sum <= level && sum < self.total())
    }
}

/// Scenario `k` has the outcomes that are the digits of `k`, the last distribution's changing fastest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scenarios {
    /// The core's value of each entry.
    pub base: Arc<Vec<f64>>,
    pub distributions: Vec<Arc<Distribution>>,
    /// The count and the seed, if the outcomes are drawn.
    pub sample: Option<(usize, u64)>,
    /// The number of the first scenario that is held.
    first: usize,
}

impl Scenarios {
    /// It may be beyond every integer type.
    pub fn count(&self) -> f64 {
        let all = || self.distributions.iter().map(|distribution| distribution.len() as f64).product();
        self.sample.map_or_else(all, |(count, _)| count as f64)
    }

    pub fn total_probability(&self) -> f64 {
        self.distributions.iter().map(|distribution| distribution.total()).product()
    }

    /// Shows `visit` each distribution with its outcome, and returns the scenario's probability.
    #[inline]
    fn visit<'a>(&'a self, scenario: usize, mut visit: impl FnMut(&'a Distribution, usize)) -> f64 {
        if let Some((count, seed)) = self.sample {
            self.distributions.iter().for_each(|distribution| visit(distribution, distribution.draw(seed, scenario)));
            return self.total_probability() / count as f64;
        }
        let (mut digits, mut probability) = (scenario - self.first, 1.0);
        for distribution in self.distributions.iter().rev() {
            let outcome = digits % distribution.len();
            digits /= distribution.len();
            probability *= distribution.probabilities[outcome];
            visit(distribution, outcome);
        }
        probability
    }

    pub fn probability(&self, scenario: usize) -> f64 {
        self.visit(scenario, |_, _| ())
    }

    /// Gives each entry its value in a scenario, and returns that one's probability.
    #[inline]
    pub fn fill(&self, scenario: usize, values: &mut [f64]) -> f64 {
        values.copy_from_slice(&self.base);
        self.visit(scenario, |distribution, outcome| {
            distribution.changes.line(outcome).for_each(|(place, value)| values[place] = value);
        })
    }

    /// The names of its outcomes, in the order in which their distributions were given.
    pub fn name(&self, scenario: usize) -> String {
        let mut parts = Vec::new();
        self.visit(scenario, |distribution, outcome| {
            let name = distribution.names.get(outcome);
            parts.push((distribution.number, if name.is_empty() { (outcome + 1).to_string() } else { name.into() }));
        });
        parts.sort();
        if parts.is_empty() { "1".into() } else { parts.into_iter().map(|part| part.1).collect::<Vec<_>>().join("/") }
    }

    /// The scenarios that a sample is drawn from. Their means are near the sample's, and take no pass over it.
    pub fn population(&self) -> Self {
        Self { sample: None, ..self.clone() }
    }

    /// Each entry's mean over the scenarios that can happen.
    pub fn means(&self) -> Vec<f64> {
        let mut weights: Vec<Vec<f64>> = self.distributions.iter().map(|d| d.probabilities.clone()).collect();
        if let Some((count, seed)) = self.sample {
            for (weights, distribution) in weights.iter_mut().zip(&self.distributions) {
                weights.fill(0.0);
                (0..count).for_each(|scenario| weights[distribution.draw(seed, scenario)] += 1.0);
            }
        }
        // For each entry, over the outcomes that give it: the sum, that of the sizes, and their share of the
        // probability.
        let mut given = vec![(0.0, 0.0, 0.0); self.base.len()];
        for (weights, distribution) in weights.iter().zip(&self.distributions) {
            let total: f64 = weights.iter().sum();
            for (outcome, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
                for (place, value) in distribution.changes.line(outcome) {
                    let ((sum, size, share), chance) = (given[place], weight / total);
                    given[place] = (sum + chance * value, size + chance * value.abs(), share + chance);
                }
            }
        }
        let mean = |((sum, size, share), base): ((f64, f64, f64), &f64)| {
            let mean = if share > 1.0 - 1e-9 { sum / share } else { sum + (1.0 - share) * base };
            // What is left where values cancel is rounding, and would be a coefficient that no solver can take.
            if mean.abs() < ROUNDING * size { 0.0 } else { mean }
        };
        given.into_iter().zip(self.base.iter()).map(mean).collect()
    }

    /// Every value that an entry can have, with its place.
    pub fn values(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let changes = self.distributions.iter().map(|distribution| &distribution.changes);
        let given = changes.flat_map(|changes| changes.indices.iter().zip(&changes.values));
        self.base.iter().copied().enumerate().chain(given.map(|(&place, &value)| (place as usize, value)))
    }

    /// What it takes to give these scenarios alone. Of a plain list, that is only their own outcomes.
    pub fn part(&self, range: Range<usize>) -> Self {
        let ([list], None) = (&self.distributions[..], self.sample) else { return self.clone() };
        let probabilities = list.probabilities[range.clone()].to_vec();
        let mut part = Distribution { probabilities, ..Distribution::default() };
        range.clone().for_each(|outcome| part.changes.push(list.changes.line(outcome)));
        Self { distributions: vec![Arc::new(part)], first: range.start, ..self.clone() }
    }

    pub fn digest(&self, digest: Digest) -> Digest {
        let sample = self.sample.into_iter().flat_map(|(count, seed)| [count as u64, seed]);
        let add = |digest: Digest, d: &Arc<Distribution>| {
            digest.word(d.number as u64).numbers(&d.probabilities).matrix(&d.changes)
        };
        self.distributions.iter().fold(digest.words(sample).numbers(&self.base), add)
    }
}
