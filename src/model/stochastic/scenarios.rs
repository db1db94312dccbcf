//! Scenarios by number. None is stored: each is put together on demand from one outcome of each distribution.

use std::ops::Range;
use std::sync::Arc;

use super::distribution::Distribution;
use crate::digest::Digest;
use crate::tolerance::ROUNDING;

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
        let outcomes = |d: &Arc<Distribution>| if d.is_continuous() { f64::INFINITY } else { d.len() as f64 };
        let all = || self.distributions.iter().map(outcomes).product();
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
            if let Some((_, seed)) = self.sample.filter(|_| distribution.is_continuous()) {
                distribution.drawn_values(seed, scenario).for_each(|(place, value)| values[place] = value);
            }
        })
    }

    /// The names of its outcomes, in the order in which their distributions were given.
    pub fn name(&self, scenario: usize) -> String {
        if self.distributions.iter().any(|distribution| distribution.is_continuous()) {
            return (scenario + 1).to_string();
        }
        let mut parts = Vec::new();
        self.visit(scenario, |distribution, outcome| parts.push((distribution.number, distribution.name(outcome))));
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
        let mut means: Vec<f64> = given.into_iter().zip(self.base.iter()).map(mean).collect();
        if let Some((count, seed)) = self.sample {
            for distribution in self.distributions.iter().filter(|distribution| distribution.is_continuous()) {
                distribution.changes.line(0).for_each(|(place, _)| means[place] = 0.0);
                let drawn = (0..count).flat_map(|scenario| distribution.drawn_values(seed, scenario));
                drawn.for_each(|(place, value)| means[place] += value / count as f64);
            }
        }
        means
    }

    /// Every value that an entry can have, with its place. A continuous distribution gives a few typical ones.
    pub fn values(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let given = self.distributions.iter().flat_map(|distribution| distribution.values());
        self.base.iter().copied().enumerate().chain(given)
    }

    /// The same scenarios over other entries. `sources` gives, for each of those, the place of the entry that it is a
    /// multiple of, and the factor.
    pub fn over(&self, sources: &[(usize, f64)]) -> Self {
        let mut heirs = vec![Vec::new(); self.base.len()];
        sources.iter().enumerate().for_each(|(place, &(source, factor))| heirs[source].push((place, factor)));
        Self {
            base: Arc::new(sources.iter().map(|&(source, factor)| factor * self.base[source]).collect()),
            distributions: self.distributions.iter().map(|distribution| Arc::new(distribution.over(&heirs))).collect(),
            ..*self
        }
    }

    /// What it takes to give these scenarios alone. Of a plain list, that is only their own outcomes.
    pub fn part(&self, range: Range<usize>) -> Self {
        let ([list], None) = (&self.distributions[..], self.sample) else { return self.clone() };
        Self { distributions: vec![Arc::new(list.part(range.clone()))], first: range.start, ..self.clone() }
    }

    pub fn digest(&self, digest: Digest) -> Digest {
        let sample = self.sample.into_iter().flat_map(|(count, seed)| [count as u64, seed]);
        self.distributions.iter().fold(digest.words(sample).numbers(&self.base), |digest, d| d.digest(digest))
    }
}
