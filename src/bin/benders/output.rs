//! The result, for scripts and for people.

use std::time::Duration;

use benders::{Information, Inspection, Solution, Status};
use serde_json::{Value, json};

/// There is no solution if the solve was stopped while the model was still being read.
pub fn solution_json(status: Status, solution: Option<&Solution>, elapsed: Duration) -> Value {
    let statistics = solution.map(Solution::statistics);
    json!({
        "status": status.to_string(),
        "objective": solution.and_then(Solution::objective),
        "bound": solution.and_then(Solution::bound),
        "gap": solution.and_then(Solution::gap),
        "algorithm": statistics.map(|s| s.algorithm.to_string()),
        "backend": statistics.map(|s| s.backend.to_string()),
        "master_columns": statistics.map(|s| s.master_columns),
        "blocks": statistics.map(|s| s.blocks),
        "master_solves": statistics.map_or(0, |s| s.master_solves),
        "iterations": statistics.map_or(0, |s| s.iterations),
        "nodes": statistics.map_or(0, |s| s.nodes),
        "optimality_cuts": statistics.map_or(0, |s| s.optimality_cuts),
        "feasibility_cuts": statistics.map_or(0, |s| s.feasibility_cuts),
        "reused_cuts": statistics.map_or(0, |s| s.reused_cuts),
        "max_violation": solution.and_then(Solution::max_violation),
        "block_seconds": statistics.map_or(0.0, |s| s.time_in_blocks.as_secs_f64()),
        "seconds": elapsed.as_secs_f64(),
    })
}

/// Twelve digits hide the rounding of a sum.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

pub fn percent(gap: f64) -> String {
    if gap < 10.0 { format!("{:.4}%", 100.0 * gap) } else { format!("{:.1e}%", 100.0 * gap) }
}

pub fn solution_text(status: Status, solution: Option<&Solution>) -> String {
    let mut lines = vec![format!("Status    {status}")];
    if let Some(solution) = solution {
        lines.extend(solution.objective().map(|objective| format!("Objective {}", tidy(objective))));
        lines.extend(solution.bound().map(|bound| format!("Bound     {}", tidy(bound))));
        lines.extend(solution.gap().map(|gap| format!("Gap       {}", percent(gap))));
    }
    lines.join("\n")
}

pub fn inspection_json(inspection: &Inspection<'_>) -> Value {
    json!({
        "algorithm": inspection.algorithm().to_string(),
        "reason": inspection.reason(),
        "backend": inspection.backend().to_string(),
        "master_columns": inspection.master_columns(),
        "blocks": inspection.blocks(),
        "promising": inspection.is_promising(),
        "obstacles": inspection.obstacles(),
        "warnings": inspection.warnings(),
    })
}

/// What the result of a stochastic model has besides.
pub struct Scenarios<'a> {
    pub count: usize,
    /// If they are a sample.
    pub seed: Option<u64>,
    pub information: Option<&'a Information>,
}

impl Scenarios<'_> {
    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        let figures = |known: &Information| {
            let (wait_and_see, perfect) = (Some(known.wait_and_see), Some(known.perfect_information));
            let values = [known.mean_objective, known.mean_policy, wait_and_see, known.stochastic_solution, perfect];
            ["ev", "eev", "ws", "vss", "evpi"].into_iter().zip(values).collect()
        };
        self.information.map(figures).unwrap_or_default()
    }

    pub fn add_to(&self, json: &mut Value) {
        json["scenarios"] = json!(self.count);
        json["sampled"] = json!(self.seed.is_some());
        json["seed"] = json!(self.seed);
        self.figures().into_iter().for_each(|(key, value)| json[key] = json!(value));
    }

    pub fn text(&self) -> String {
        let sample = self.seed.map(|seed| format!("\nSample    {} scenarios, drawn with seed {seed}", self.count));
        let line = |(key, value): (&str, Option<f64>)| {
            format!("\n{:<9} {}", key.to_uppercase(), value.map_or("none".into(), |value| tidy(value).to_string()))
        };
        sample.into_iter().chain(self.figures().into_iter().map(line)).collect()
    }
}
