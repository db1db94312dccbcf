//! A sample as a user would hand it over, and what a solve makes of it.

use std::path::Path;
use std::time::Duration;

use benders::{Benders, Expr, Model, Outcome, Progress, Row, Solution, Status, StochasticModel, Var, VarKind};

use crate::models::Sample;
use crate::models::sheet::{Kind, Sheet};
use crate::models::two_stage::{Change, TwoStage};
use crate::warnings;
use crate::ways::Way;

/// A run that is stopped is still judged by its bound and its solution.
fn time_limit() -> Duration {
    Duration::from_secs_f64(std::env::var("BENDERS_SECONDS").map_or(1.0, |seconds| seconds.parse().unwrap()))
}

pub struct Handover {
    model: Model,
    stochastic: Option<StochasticModel>,
    /// What turns the model's objective into the sheet's cost.
    sign: f64,
}

/// The claims of one solve, about the sheet's cost.
pub struct Run {
    /// Or the error.
    pub status: Result<Status, String>,
    pub objective: Option<f64>,
    /// The highest bound of any event, the last one included.
    pub highest_bound: f64,
    pub bound: Option<f64>,
    pub point: Option<Vec<f64>>,
    pub warnings: Vec<String>,
}

fn sign_of(sheet: &Sheet) -> f64 {
    if sheet.is_maximum { -1.0 } else { 1.0 }
}

fn model_of(sheet: &Sheet) -> Model {
    let mut model = Model::new();
    let mut objective = Expr::default() + sign_of(sheet) * sheet.offset;
    for (j, column) in sheet.columns.iter().enumerate() {
        let kind = match column.kind {
            Kind::Continuous => VarKind::Continuous,
            Kind::Integer => VarKind::Integer,
            Kind::Semi => VarKind::SemiContinuous,
        };
        objective += sign_of(sheet) * column.cost * model.add_var(format!("x{j}"), kind, column.lower..=column.upper);
    }
    let vars: Vec<Var> = model.vars().collect();
    for (i, row) in sheet.rows.iter().enumerate() {
        let terms = row.terms.iter().filter(|term| Some(term.0) != row.waiver);
        let constraint = terms.fold(Expr::default(), |sum, &(j, a)| sum + a * vars[j]).between(row.lower, row.upper);
        match row.waiver {
            Some(j) => model.add_indicator(format!("r{i}"), vars[j], false, constraint),
            None => model.add_row(format!("r{i}"), constraint),
        };
    }
    if sheet.is_maximum {
        model.maximize(objective)
    } else {
        model.minimize(objective)
    }
    model
}

fn stochastic_model_of(stages: &TwoStage) -> StochasticModel {
    let core = model_of(&stages.core);
    let (vars, rows): (Vec<Var>, Vec<Row>) = (core.vars().collect(), core.rows().collect());
    let apply = |outcome: Outcome, change: &Change| match *change {
        Change::Sides(i, lower, upper) => outcome.row_bounds(rows[i], lower..=upper),
        Change::Cost(j, cost) => outcome.cost(vars[j], sign_of(&stages.core) * cost),
        Change::Entry(i, j, a) => outcome.coefficient(rows[i], vars[j], a),
    };
    let outcomes = stages.scenarios.iter().map(|(chance, changes)| changes.iter().fold(Outcome::new(*chance), apply));
    let mut model = StochasticModel::new(core, vars[..stages.first_columns].iter().copied());
    model.add_distribution("case", outcomes);
    model
}

impl Handover {
    pub fn new(sample: &Sample) -> Self {
        let stochastic = sample.stages.as_ref().map(stochastic_model_of);
        Self { model: model_of(&sample.sheet), stochastic, sign: sign_of(&sample.sheet) }
    }

    pub fn write(&self, path: &Path) {
        self.model.write(path).unwrap();
    }

    /// The solution in the sheet's columns.
    fn point(&self, solution: &Solution) -> Option<Vec<f64>> {
        let values = solution.values()?;
        let Some(model) = &self.stochastic else { return Some(values.to_vec()) };
        let first = model.first_stage().count();
        let mut point = values[..first].to_vec();
        for scenario in solution.scenarios() {
            point.extend(model.core().vars().skip(first).map(|var| scenario.value(var).unwrap()));
        }
        Some(point)
    }

    pub fn solve(&self, way: &Way) -> Run {
        let benders = match &self.stochastic {
            Some(model) => Benders::new(model).scenario_values(true),
            None => Benders::new(&self.model),
        };
        let mut highest_bound = f64::NEG_INFINITY;
        let observer = |event: &Progress| {
            highest_bound = event.bound.map_or(highest_bound, |bound| highest_bound.max(self.sign * bound));
        };
        let benders = way.apply(benders, &self.model).time_limit(time_limit()).observer(observer);
        let (solved, mut warnings) = warnings::during(|| benders.solve());
        warnings.retain(|warning| !warning.contains("no lazy constraints"));
        let solution = solved.as_ref().ok();
        Run {
            status: solved.as_ref().map(Solution::status).map_err(ToString::to_string),
            objective: solution.and_then(Solution::objective).map(|objective| self.sign * objective),
            bound: solution.and_then(Solution::bound).map(|bound| self.sign * bound),
            point: solution.and_then(|solution| self.point(solution)),
            highest_bound,
            warnings,
        }
    }
}
