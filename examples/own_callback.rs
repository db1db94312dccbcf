//! Bring your own callback: the user's code searches the master, and asks our separator for cuts.
//!
//! `cargo run --example own_callback`
//!
//! The master here is so small that a loop over its points stands in for a solver. `callback` is what you would call
//! from Gurobi's `MIPSOL` or any other lazy-constraint callback.
//!
//! A real solver has tolerances, and may accept a candidate in spite of a cut. So add every cut that you get, end the
//! search on an error, and take the solution from `Separator::best`. Only the bound comes from the solver.

use benders::{Benders, Cut, Expr, Model, Separator, Var};

const OPENING_COSTS: [f64; 4] = [500.0, 560.0, 320.0, 410.0];
const CAPACITIES: [f64; 4] = [900.0, 1000.0, 500.0, 700.0];
const DEMANDS: [f64; 3] = [400.0, 600.0, 500.0];
const FREIGHT: [[f64; 3]; 4] = [[1.0, 2.1, 4.0], [3.0, 1.1, 2.1], [4.0, 3.0, 0.8], [1.5, 2.5, 3.5]];

/// The whole model. The separator takes its blocks from this.
fn build() -> Model {
    let mut model = Model::new();
    let mut cost = Expr::default();
    let mut received = vec![Expr::default(); DEMANDS.len()];
    for plant in 0..CAPACITIES.len() {
        let open = model.add_binary(format!("open_{plant}"));
        let sent: Vec<Var> =
            (0..DEMANDS.len()).map(|city| model.add_continuous(format!("sent_{plant}_{city}"), 0.0..)).collect();
        model.add_row(format!("capacity_{plant}"), sent.iter().sum::<Expr>().leq(CAPACITIES[plant] * open));
        cost += OPENING_COSTS[plant] * open;
        for (city, &sent) in sent.iter().enumerate() {
            received[city] += sent;
            cost += FREIGHT[plant][city] * sent;
        }
    }
    for (city, received) in received.into_iter().enumerate() {
        model.add_row(format!("demand_{city}"), received.geq(DEMANDS[city]));
    }
    model.minimize(cost);
    model
}

/// Returns whether the candidate is a solution. If it is not, `rows` gains cuts that remove it.
fn callback(
    separator: &mut Separator<'_>,
    open: &[f64],
    estimates: &[f64],
    rows: &mut Vec<Cut>,
) -> benders::Result<bool> {
    let cuts = separator.separate(open, estimates)?.cuts;
    let is_solution = cuts.is_empty();
    rows.extend(cuts);
    Ok(is_solution)
}

/// The master's best point under these rows: its cost, its variables and its estimates.
fn solve_master(separator: &Separator<'_>, rows: &[Cut]) -> Option<(f64, Vec<f64>, Vec<f64>)> {
    let place = |var: Var| separator.vars().iter().position(|&own| own == var);
    let price = |set: u32| {
        let open: Vec<f64> = (0..CAPACITIES.len()).map(|plant| f64::from(set >> plant & 1)).collect();
        let mut estimates = separator.floors().to_vec();
        for row in rows {
            let value =
                row.constant + row.terms.iter().filter_map(|&(var, a)| Some(a * open[place(var)?])).sum::<f64>();
            match row.estimate {
                Some(block) => estimates[block] = estimates[block].max(value),
                None if value > 1e-9 => return None,
                None => {}
            }
        }
        let opening: f64 = open.iter().zip(OPENING_COSTS).map(|(open, cost)| open * cost).sum();
        Some((opening + estimates.iter().sum::<f64>(), open, estimates))
    };
    (0..1 << CAPACITIES.len()).filter_map(price).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The least cost, or none if the model is infeasible.
pub fn least_cost() -> benders::Result<Option<f64>> {
    let model = build();
    let mut separator = Benders::new(&model).separator()?;
    let mut rows = separator.implied_cuts();
    while let Some((cost, open, estimates)) = solve_master(&separator, &rows) {
        println!("candidate {open:?} at {cost:.0}");
        if callback(&mut separator, &open, &estimates, &mut rows)? {
            return Ok(separator.best().map(|(objective, _values)| objective));
        }
    }
    Ok(None)
}

fn main() -> benders::Result<()> {
    match least_cost()? {
        Some(cost) => println!("optimal: {cost:.0}"),
        None => println!("infeasible"),
    }
    Ok(())
}
