//! HiGHS on a whole sheet, through its own crate and none of our code.

use highs::{RowProblem, Sense};

use super::models::sheet::{Kind, Sheet};

const SECONDS: f64 = 1.0;

/// The sheet with a binary in place of each semi-continuous column's gap.
pub fn plain(sheet: &Sheet) -> Sheet {
    let mut plain = sheet.clone();
    for (j, column) in sheet.columns.iter().enumerate().filter(|entry| entry.1.kind == Kind::Semi) {
        let is_used = plain.binary(0.0);
        plain.at_least([(j, 1.0), (is_used, -column.lower)], 0.0);
        plain.at_most([(j, 1.0), (is_used, -column.upper)], 0.0);
        (plain.columns[j].kind, plain.columns[j].lower) = (Kind::Continuous, 0.0);
    }
    plain
}

fn run(sheet: &Sheet, tolerance: f64) -> Option<Vec<f64>> {
    let mut problem = RowProblem::default();
    let mut columns = Vec::new();
    for column in &sheet.columns {
        let is_integer = column.kind == Kind::Integer;
        columns.push(problem.add_column_with_integrality(column.cost, column.lower..=column.upper, is_integer));
    }
    for row in &sheet.rows {
        problem.add_row(row.lower..=row.upper, row.terms.iter().map(|&(j, a)| (columns[j], a)));
    }
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.set_option("threads", 1);
    model.set_option("parallel", "off");
    model.set_option("time_limit", SECONDS);
    model.set_option("mip_rel_gap", 1e-7);
    model.set_option("mip_abs_gap", 0.0);
    model.set_option("primal_feasibility_tolerance", tolerance);
    // These take most of the time of a small solve.
    for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
        model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
    }
    let solved = model.try_solve().ok()?;
    let has_point = solved.primal_solution_status() == highs::HighsSolutionStatus::Feasible;
    has_point.then(|| solved.get_solution().columns().to_vec())
}

/// HiGHS's best point, with its integer columns rounded and its others solved again more exactly.
pub fn solve(sheet: &Sheet) -> Option<Vec<f64>> {
    let mut plain = plain(sheet);
    let rough = run(&plain, 1e-7)?;
    for (column, value) in plain.columns.iter_mut().zip(&rough).filter(|entry| entry.0.kind == Kind::Integer) {
        (column.kind, column.lower, column.upper) = (Kind::Continuous, value.round(), value.round());
    }
    let mut point = run(&plain, 1e-9).or_else(|| run(&plain, 1e-7)).unwrap_or(rough);
    point.truncate(sheet.columns.len());
    Some(point)
}
