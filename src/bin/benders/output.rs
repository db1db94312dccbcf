//! The result, for scripts and for people.

use std::time::Duration;

use benders::{Estimate, Information, Inspection, Risk, Solution, Status};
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

/// A number with its key in the JSON and its label in the text.
pub type Figure = (&'static str, &'static str, Option<f64>);

pub fn information_figures(information: Option<&Information>) -> Vec<Figure> {
    let Some(known) = information else { return Vec::new() };
    vec![
        ("ev", "EV", known.mean_objective),
        ("eev", "EEV", known.mean_policy),
        ("ws", "WS", Some(known.wait_and_see)),
        ("vss", "VSS", known.stochastic_solution),
        ("evpi", "EVPI", Some(known.perfect_information)),
    ]
}

pub fn risk_figures(risk: Option<&Risk>) -> [Figure; 3] {
    [
        ("expected", "Expected", risk.map(|risk| risk.expected)),
        ("cvar", "CVaR", risk.map(|risk| risk.cvar)),
        ("value_at_risk", "VaR", risk.map(|risk| risk.value_at_risk)),
    ]
}

pub fn confidence_figures(solution: &Solution) -> [Figure; 2] {
    let interval = solution.confidence();
    [
        ("confidence_lower", "95% from", interval.map(|interval| interval.lower)),
        ("confidence_upper", "95% to", interval.map(|interval| interval.upper)),
    ]
}

pub fn estimate_figures(estimate: Option<&Estimate>, has_cvar: bool) -> Vec<Figure> {
    let mut figures = vec![
        ("objective", "Objective", estimate.map(|estimate| estimate.objective)),
        ("standard_error", "Std error", estimate.and_then(|estimate| estimate.standard_error)),
    ];
    if has_cvar {
        figures.extend(risk_figures(estimate.and_then(|estimate| estimate.risk.as_ref())));
    }
    figures
}

/// What the result of a stochastic model has besides.
pub struct Scenarios {
    pub count: usize,
    /// If they are a sample.
    pub seed: Option<u64>,
    pub figures: Vec<Figure>,
}

impl Scenarios {
    pub fn add_to(&self, json: &mut Value) {
        json["scenarios"] = json!(self.count);
        json["sampled"] = json!(self.seed.is_some());
        json["seed"] = json!(self.seed);
        self.figures.iter().for_each(|&(key, _, value)| json[key] = json!(value));
    }

    pub fn text(&self) -> String {
        let sample = self.seed.map(|seed| format!("\nSample    {} scenarios, drawn with seed {seed}", self.count));
        let line = |&(_, label, value): &Figure| {
            format!("\n{label:<9} {}", value.map_or("none".into(), |value| tidy(value).to_string()))
        };
        sample.into_iter().chain(self.figures.iter().map(line)).collect()
    }
}
