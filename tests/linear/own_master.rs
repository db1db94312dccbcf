//! A user's own callback, under a solver with Gurobi's default tolerances. The expected values are worked out by hand.

use benders::{Benders, Cut, ErrorKind, Model, Separator, Var};

use crate::common::{backends, is_close};

/// Gurobi's default `IntFeasTol`.
const OFF: f64 = 1e-5;

fn separators<'a>(model: &'a Model, master: &[Var]) -> Vec<Separator<'a>> {
    let of = |backend| Benders::new(model).backend(backend).master(master.iter().copied()).separator().unwrap();
    backends().into_iter().map(of).collect()
}

/// The greatest violation of the cuts. The master's variables are the model's first, and there is one block.
fn violation(cuts: &[Cut], point: &[f64], estimate: f64) -> f64 {
    let of = |cut: &Cut| {
        let value = cut.constant + cut.terms.iter().map(|&(var, a)| a * point[var.index()]).sum::<f64>();
        value - cut.estimate.map_or(0.0, |_| estimate)
    };
    cuts.iter().map(of).fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn a_candidate_that_is_nearly_whole_is_judged_as_the_whole_one() {
    // With the plant open, two batches are needed at 10 each. The relaxation needs only one and a half.
    let mut model = Model::new();
    let open = model.add_binary("open");
    let batches = model.add_integer("batches", 0.0..=5.0);
    model.add_row("demand", (2.0 * batches).geq(3.0 * open));
    model.minimize(10.0 * batches - 18.0 * open);
    for mut separator in separators(&model, &[open]) {
        let separation = separator.separate(&[1.0 - OFF], &[15.0]).unwrap();
        assert!(is_close(violation(&separation.cuts, &[1.0], 15.0), 5.0, 1e-6), "{separation:?}");
        assert!(is_close(separation.objective.unwrap(), 2.0, 1e-9));
    }
}

#[test]
fn a_capacity_that_is_just_too_small_gets_a_cut_that_no_tolerance_absorbs() {
    let mut model = Model::new();
    let open = [model.add_binary("small"), model.add_binary("large")];
    let made = [model.add_continuous("a", 0.0..), model.add_continuous("b", 0.0..)];
    model.add_row("capacity", (made[0] + made[1]).leq(open[0] + 2.0 * open[1]));
    model.add_row("demand", (made[0] + made[1]).geq(1.0 + 9e-7));
    model.minimize(open[0] + 5.0 * open[1]);
    for mut separator in separators(&model, &open) {
        let cuts = separator.separate(&[1.0, 0.0], &[0.0]).unwrap().cuts;
        assert!(violation(&cuts, &[1.0 - OFF, OFF], 0.0) > 0.9, "{cuts:?}");
        for solution in [[0.0, 1.0], [1.0, 1.0]] {
            assert!(violation(&cuts, &solution, 0.0) <= 1e-12, "{cuts:?}");
        }
    }
}

/// A shortage costs 1 a unit. The demand is 5, or a million more with an order, and a plant covers it all.
fn shortage(most_orders: f64) -> (Model, [Var; 2]) {
    let mut model = Model::new();
    let open = model.add_binary("open");
    let orders = model.add_integer("orders", -most_orders + 1.0..=most_orders);
    let short = model.add_continuous("short", 0.0..);
    model.add_row("demand", (short + 2e6 * open).geq(1e6 * orders + 5.0));
    model.minimize(3.0 * open + short);
    (model, [open, orders])
}

#[test]
fn a_big_m_times_the_tolerance_does_not_hide_a_cost() {
    let (model, master) = shortage(1.0);
    for mut separator in separators(&model, &master) {
        let cuts = separator.separate(&[OFF, 0.0], &[0.0]).unwrap().cuts;
        assert!(violation(&cuts, &[OFF, 0.0], 0.0) > 4.99, "{cuts:?}");
        for (point, cost) in [([0.0, 0.0], 5.0), ([0.0, 1.0], 1e6 + 5.0), ([1.0, 0.0], 0.0), ([1.0, 1.0], 0.0)] {
            assert!(violation(&cuts, &point, cost) <= 1e-8, "{cuts:?} at {point:?}");
        }
    }
}

#[test]
fn a_candidate_that_no_cut_can_remove_is_an_error_and_not_a_solution() {
    // The orders are between their bounds, so no firmer cut is valid.
    let (model, master) = shortage(2.0);
    for mut separator in separators(&model, &master) {
        let error = separator.separate(&[OFF, 0.0], &[0.0]).unwrap_err();
        assert!(error.kind() == ErrorKind::Options && error.to_string().contains("IntFeasTol"), "{error}");
        assert!(is_close(violation(&separator.separate(&[0.0; 2], &[0.0]).unwrap().cuts, &[0.0; 2], 0.0), 5.0, 1e-6));
    }
}

#[test]
fn a_master_row_that_rounding_breaks_is_named() {
    let mut model = Model::new();
    let open = model.add_binary("open");
    let size = model.add_continuous("size", 0.0..);
    let sold = model.add_continuous("sold", 0.0..=10.0);
    model.add_row("site", size.leq(1e6 * open));
    model.add_row("stock", sold.leq(size));
    model.minimize(50.0 * open - sold);
    for mut separator in separators(&model, &[open, size]) {
        let error = separator.separate(&[OFF, 10.0], &[-10.0]).unwrap_err().to_string();
        assert!(error.contains("row \"site\"") && error.contains("IntFeasTol"), "{error}");
        assert_eq!(separator.separate(&[1.0 - OFF, 10.0], &[-10.0]).unwrap().cuts, []);
        assert!(is_close(separator.best().unwrap().0, 40.0, 1e-9));
    }
}
