//! What a solve knows in the user's own terms, and keeps from one search to the next.

use std::time::Duration;

use crate::model::Model;
use crate::search::Counts;
use crate::tolerance::{CHECK, SOLVER};

/// A solution that has passed the check against the user's model.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub values: Vec<f64>,
    /// The objective that is minimised, with its constant.
    pub cost: f64,
    pub violation: f64,
}

impl Checked {
    pub fn new(model: &Model, values: Vec<f64>) -> std::result::Result<Self, String> {
        let violation = model.violation(&values);
        if violation.size > CHECK {
            return Err(model.describe(violation));
        }
        Ok(Self { cost: model.sense.sign() * model.objective_at(&values), violation: violation.size, values })
    }
}

/// What is known of the model, from the user, a checkpoint or an earlier search.
#[derive(Clone, Debug)]
pub(super) struct SolveState {
    pub best: Option<Checked>,
    /// On the objective that is minimised, with its constant.
    pub bound: f64,
    /// Points that give some of the model's columns.
    pub starts: Vec<Vec<(usize, f64)>>,
    pub counts: Counts,
    pub time_in_blocks: Duration,
    /// Whether the model alone says if a start is a solution, and what it costs.
    is_model_all: bool,
}

impl SolveState {
    pub fn new(is_model_all: bool) -> Self {
        let (starts, counts) = Default::default();
        Self { best: None, bound: f64::NEG_INFINITY, starts, counts, time_in_blocks: Duration::ZERO, is_model_all }
    }

    pub fn offer(&mut self, solution: Checked) {
        if self.best.as_ref().is_none_or(|best| solution.cost <= best.cost) {
            self.best = Some(solution);
        }
    }

    /// Makes the best solution, if there is one, the only start of the next search.
    pub fn start_from_best(&mut self) {
        if let Some(best) = &self.best {
            self.starts = vec![best.values.iter().copied().enumerate().collect()];
        }
    }

    pub fn add_start(&mut self, model: &Model, start: Vec<(usize, f64)>) {
        if self.is_model_all && start.len() == model.linear.columns() {
            let mut values = vec![0.0; start.len()];
            for &(j, value) in &start {
                values[j] = if model.linear.integer[j] { value.round() } else { value };
            }
            // Stricter than the check, so that a start cannot beat the optimum by leaning on a tolerance.
            if let Some(solution) = Checked::new(model, values).ok().filter(|solution| solution.violation <= SOLVER) {
                self.offer(solution);
            }
        }
        self.starts.push(start);
    }
}
