//! One distribution: a list of outcomes, which may form a tree, or a continuous law.

use std::ops::Range;

use super::law::Law;
use crate::digest::Digest;
use crate::model::{Matrix, Names};
use crate::{Error, Result};

/// A continuous distribution's typical values are its quantiles at these levels.
const TYPICAL_LEVELS: [f64; 2] = [0.1, 0.9];

/// Where an outcome leaves the scenario tree.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Fork {
    /// The earlier outcome that it cannot be told from before `stage`. With none, that is the core model.
    pub parent: Option<usize>,
    /// By default it is the first stage that has a number of the distribution.
    pub stage: Option<usize>,
}

/// A number that is `constant + slope * x` for the draw `x` of a continuous distribution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub place: usize,
    pub constant: f64,
    pub slope: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Distribution {
    /// How many were opened before it.
    pub(super) number: usize,
    /// The lower it is, the more slowly its outcome changes from one scenario to the next.
    pub(super) pace: u8,
    /// For each outcome, the values that it gives, by the places of their entries.
    pub changes: Matrix,
    pub(super) probabilities: Vec<f64>,
    /// The sum of the probabilities up to and with each outcome.
    sums: Vec<f64>,
    names: Names,
    pub(super) forks: Vec<Fork>,
    /// A continuous distribution has one outcome, its mean, which only a sample replaces.
    continuous: Option<(Law, Vec<Affine>)>,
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

    pub fn is_continuous(&self) -> bool {
        self.continuous.is_some()
    }

    /// An outcome's own name, or else its number.
    pub fn name(&self, outcome: usize) -> String {
        Some(self.names.get(outcome)).filter(|name| !name.is_empty()).map_or((outcome + 1).to_string(), Into::into)
    }

    pub fn check_probability(probability: f64) -> Result<f64> {
        if (0.0..=1.0).contains(&probability) {
            return Ok(probability);
        }
        Err(Error::model(format!("a probability must be from 0 to 1, not {probability}")))
    }

    /// Adds an outcome, which also gets the values of its parent. Of two values for one place, the later counts.
    pub fn push(&mut self, name: &str, probability: f64, fork: Fork, mut changes: Vec<(usize, f64)>) -> Result<()> {
        if let Some(parent) = fork.parent.filter(|&parent| parent >= self.len()) {
            return Err(Error::model(format!("outcome {} branches from {parent}, which is not before it", self.len())));
        }
        self.sums.push(self.total() + Self::check_probability(probability)?);
        self.probabilities.push(probability);
        changes.reverse();
        changes.extend(fork.parent.into_iter().flat_map(|parent| self.changes.line(parent)));
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        self.changes.push(changes);
        self.names.push(name);
        self.forks.push(fork);
        Ok(())
    }

    /// Makes an empty distribution a continuous one.
    pub fn set_law(&mut self, law: Law, fork: Fork, numbers: Vec<Affine>) -> Result<()> {
        let mean = law.check()?.mean();
        self.push("", 1.0, fork, numbers.iter().map(|number| number.at(mean)).collect())?;
        self.continuous = Some((law, numbers));
        Ok(())
    }

    /// A number from 0 to 1, without 1, that is the same for the same arguments in every version.
    fn level(&self, seed: u64, scenario: usize) -> f64 {
        let bits = Digest::default().word(seed).word(scenario as u64).word(self.number as u64).0 >> 11;
        bits as f64 / (1u64 << 53) as f64
    }

    /// The outcome that a scenario of a sample has.
    pub(super) fn draw(&self, seed: u64, scenario: usize) -> usize {
        let level = self.level(seed, scenario) * self.total();
        self.sums.partition_point(|&sum| sum <= level && sum < self.total())
    }

    /// The values of a continuous distribution at the quantile of this level. Any other has none.
    pub(super) fn values_at(&self, level: f64) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.continuous.iter().flat_map(move |(law, numbers)| {
            let drawn = law.quantile(level.max(f64::EPSILON));
            numbers.iter().map(move |number| number.at(drawn))
        })
    }

    /// The values of a continuous distribution in a scenario of a sample.
    pub(super) fn drawn_values(&self, seed: u64, scenario: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.values_at(self.level(seed, scenario))
    }

    /// See [`Scenarios::values`](super::Scenarios::values).
    pub(super) fn values(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let given = self.changes.indices.iter().zip(&self.changes.values);
        let typical = TYPICAL_LEVELS.into_iter().flat_map(|level| self.values_at(level));
        given.map(|(&place, &value)| (place as usize, value)).chain(typical)
    }

    /// The value that an outcome gives an entry, if any.
    pub(super) fn value(&self, outcome: usize, place: usize) -> Option<f64> {
        let span = self.changes.starts[outcome]..self.changes.starts[outcome + 1];
        let found = self.changes.indices[span.clone()].binary_search(&(place as u32)).ok()?;
        Some(self.changes.values[span.start + found])
    }

    /// The same outcomes over other entries. `heirs` lists, for each old place, the new ones with their factors.
    pub(super) fn over(&self, heirs: &[Vec<(usize, f64)>]) -> Self {
        let mut changes = Matrix::default();
        for outcome in 0..self.len() {
            let inherit = |(old, value): (usize, f64)| heirs[old].iter().map(move |&(new, by)| (new, by * value));
            let mut line: Vec<_> = self.changes.line(outcome).flat_map(inherit).collect();
            line.sort_by_key(|change| change.0);
            changes.push(line);
        }
        let inherit = |&Affine { place, constant, slope }: &Affine| {
            heirs[place].iter().map(move |&(place, by)| Affine { place, constant: by * constant, slope: by * slope })
        };
        let continuous =
            self.continuous.as_ref().map(|(law, numbers)| (*law, numbers.iter().flat_map(inherit).collect()));
        Self { changes, continuous, ..self.clone() }
    }

    /// The values and probabilities of these outcomes alone.
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        let mut part = Self { probabilities: self.probabilities[range.clone()].to_vec(), ..Self::default() };
        range.for_each(|outcome| part.changes.push(self.changes.line(outcome)));
        part
    }

    pub(super) fn digest(&self, digest: Digest) -> Digest {
        let digest = digest.word(self.number as u64).numbers(&self.probabilities).matrix(&self.changes);
        let Some((law, numbers)) = &self.continuous else { return digest };
        numbers.iter().fold(law.digest(digest), |digest, number| digest.number(number.slope))
    }
}

impl Affine {
    fn at(self, drawn: f64) -> (usize, f64) {
        (self.place, self.constant + self.slope * drawn)
    }
}
