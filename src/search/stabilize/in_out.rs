//! In-out stabilisation (Ben-Ameur and Neto 2007; for Benders, Fischetti, Ljubic and Sinnl 2017).
//!
//! Cuts from the LP's own vertex `x*` zigzag. So the blocks are asked between it and a core point `c`, at which they
//! have capacity to spare. `r` is the direction in which each column relaxes them.
//!
//! ```text
//! c     <- (c + x*) / 2
//! query  = lambda x* + (1 - lambda) c + delta r
//! ```

use std::collections::VecDeque;

use crate::search::run::Run;

/// `lambda`, as in Fischetti, Ljubic and Sinnl.
const VERTEX_SHARE: f64 = 0.2;
/// `delta`, as there. Among a degenerate block's duals it picks the strong ones.
const PERTURBATION: f64 = 2e-5;
/// The core point forgets all but this many points, so that it stays about as sparse as they are. Untuned.
const MEMORY: usize = 8;
/// A bound further than this from the other one is too far away to serve in a core point. Untuned.
const WIDEST_RANGE: f64 = 1e3;

pub(in crate::search) struct InOut {
    /// The points whose mean is the core point, newest first.
    trail: VecDeque<Vec<f64>>,
    directions: Vec<f64>,
    /// Whether every block gives strong cuts at a column that is zero, which then needs no perturbation.
    has_strong_cuts: bool,
}

impl InOut {
    /// The first core point is `vertex`, with each column that relaxes the blocks moved to its bound.
    pub fn new(run: &Run<'_>, directions: Vec<f64>, vertex: &[f64]) -> Self {
        let (lower, upper) = (&run.layout.lower, &run.layout.upper);
        let relaxed = |j: usize| match directions[j] {
            _ if upper[j] - lower[j] > WIDEST_RANGE => vertex[j],
            1.0 => upper[j],
            -1.0 => lower[j],
            _ => vertex[j],
        };
        Self {
            trail: VecDeque::from([(0..vertex.len()).map(relaxed).collect()]),
            has_strong_cuts: run.separator.profiles.iter().all(|profile| profile.has_strong_cuts),
            directions,
        }
    }

    pub fn core_point(&self) -> Vec<f64> {
        let halfway = |older: Vec<f64>, newer: Vec<f64>| older.iter().zip(newer).map(|(a, b)| 0.5 * (a + b)).collect();
        self.trail.iter().rev().cloned().reduce(halfway).unwrap_or_default()
    }

    pub fn move_towards(&mut self, vertex: &[f64]) {
        self.trail.push_front(vertex.to_vec());
        self.trail.truncate(MEMORY);
    }

    pub fn query_point(&self, vertex: &[f64]) -> Vec<f64> {
        let core_point = self.core_point();
        let between = |j: usize| {
            let value = VERTEX_SHARE * vertex[j] + (1.0 - VERTEX_SHARE) * core_point[j];
            if value == 0.0 && self.has_strong_cuts { value } else { value + PERTURBATION * self.directions[j] }
        };
        (0..vertex.len()).map(between).collect()
    }
}
