//! In-out stabilisation (Ben-Ameur and Neto 2007; for Benders, Fischetti, Ljubic and Sinnl 2017).
//!
//! Cuts from the LP's own vertex `x*` zigzag. So the blocks are asked between it and a core point `c`, at which they
//! have capacity to spare. `r` is the direction in which each column relaxes them.
//!
//! ```text
//! c     <- (c + x*) / 2
//! query  = lambda x* + (1 - lambda) c + delta r
//! ```
//!
//! The vertex is often infeasible, and would drag the core point out with it. So after a query point that is infeasible,
//! or far dearer than the best, the core point goes back to where it was and waits.

use std::collections::VecDeque;

use super::stabilizer::{Phase, Query, Situation, Stabilizer, Visit};

/// `lambda`, as in Fischetti, Ljubic and Sinnl.
const VERTEX_SHARE: f64 = 0.2;
/// `delta`, as there. Among a degenerate block's duals it picks the strong ones.
const PERTURBATION: f64 = 2e-5;
/// The core point forgets all but this many points, so that it stays about as sparse as they are. Untuned.
const MEMORY: usize = 8;
/// A query point that costs this many gaps more than the best one is a setback, as where it pays a penalty. Untuned.
const SETBACK: f64 = 10.0;

struct InOut {
    /// The points whose mean is the core point, newest first.
    trail: VecDeque<Vec<f64>>,
    directions: Vec<f64>,
    /// Whether every block gives strong cuts at a column that is zero, which then needs no perturbation.
    has_strong_cuts: bool,
    /// Whether the core point is to move in the next round.
    moves: bool,
    /// The trail at the last query point that was no setback, and the least cost of any.
    safe_trail: VecDeque<Vec<f64>>,
    least_cost: f64,
    /// Whether the next visit is to the query point.
    is_asking: bool,
}

pub(super) fn offer(&Situation { phase, run, heuristics, vertex }: &Situation<'_, '_>) -> Option<Box<dyn Stabilizer>> {
    (phase == Phase::Root).then(|| {
        Box::new(InOut {
            trail: VecDeque::from([heuristics.core_point(run, &vertex.point.x)]),
            directions: heuristics.directions.clone(),
            has_strong_cuts: run.separator.profiles.iter().all(|profile| profile.has_strong_cuts),
            moves: false,
            safe_trail: VecDeque::new(),
            least_cost: f64::INFINITY,
            is_asking: false,
        }) as _
    })
}

impl InOut {
    fn core_point(&self) -> Vec<f64> {
        let halfway = |older: Vec<f64>, newer: Vec<f64>| older.iter().zip(newer).map(|(a, b)| 0.5 * (a + b)).collect();
        self.trail.iter().rev().cloned().reduce(halfway).unwrap_or_default()
    }
}

impl Stabilizer for InOut {
    fn query(&mut self, vertex: &[f64]) -> Option<Query> {
        self.is_asking = true;
        if std::mem::replace(&mut self.moves, true) {
            self.trail.push_front(vertex.to_vec());
            self.trail.truncate(MEMORY);
        }
        let core_point = self.core_point();
        let between = |j: usize| {
            let value = VERTEX_SHARE * vertex[j] + (1.0 - VERTEX_SHARE) * core_point[j];
            if value == 0.0 && self.has_strong_cuts { value } else { value + PERTURBATION * self.directions[j] }
        };
        Some(Query::Between((0..vertex.len()).map(between).collect()))
    }

    fn learn(&mut self, visit: &Visit<'_>) {
        if !std::mem::take(&mut self.is_asking) {
            return;
        }
        let is_far_dearer = visit.cost - self.least_cost > SETBACK * (self.least_cost - visit.promised).abs();
        let is_setback = visit.cost.is_infinite() || is_far_dearer;
        self.least_cost = self.least_cost.min(visit.cost);
        if is_setback && !self.safe_trail.is_empty() {
            self.trail.clone_from(&self.safe_trail);
        } else {
            self.safe_trail.clone_from(&self.trail);
        }
        self.moves = !is_setback;
    }
}
