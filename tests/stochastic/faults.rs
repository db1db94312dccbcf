//! Scenario models whose numbers invite a wrong answer. The optima are those of HiGHS on the whole model.

use benders::{Benders, Solution, Status, StochasticModel};

use crate::common::{SEARCHES, backends, fault_path};

#[test]
fn penalties_and_stand_ins_for_infinity_hide_nothing() {
    let mut misses = Vec::new();
    for (name, optimum) in [
        ("penalty-and-random-costs", Some(17.0)),
        ("close-random-costs", Some(10.0)),
        ("close-bounded-costs", Some(17.0)),
        ("close-costs", Some(10.0)),
        ("one-tiny-cost", Some(-11.0)),
        ("huge-side", Some(-29.0 / 3.0)),
        ("huge-side-infeasible", None),
        ("huge-side-maximised", Some(934.0 / 33.0)),
        ("huge-coefficient", Some(-22.0)),
        ("huge-mean", Some(-28.0)),
        ("rare-gain", Some(0.0)),
    ] {
        let model = StochasticModel::read(fault_path(&format!("scenarios/{name}.cor"))).unwrap();
        let whole = model.to_whole_model().unwrap();
        let is_right = |solution: &Solution| match (optimum, solution.status(), solution.objective()) {
            (Some(optimum), Status::Optimal, Some(found)) => (found - optimum).abs() <= 2e-6 * f64::abs(optimum) + 1e-8,
            (optimum, status, _) => optimum.is_none() && status == Status::Infeasible,
        };
        for algorithm in SEARCHES {
            let ways = [Benders::new(&model), Benders::new(&model).scenario_groups(1), Benders::new(&whole)];
            for (way, benders) in ways.into_iter().enumerate() {
                let found = benders.backend(backends()[0]).algorithm(algorithm).threads(1).solve();
                if !found.as_ref().is_ok_and(is_right) {
                    let found = found.map(|solution| (solution.status(), solution.objective()));
                    misses.push(format!("{name} by {algorithm}, way {way}: {found:?}"));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
