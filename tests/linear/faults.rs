//! Models whose numbers invite a wrong answer. The optima are those of HiGHS on the whole model.

use benders::{Algorithm, Benders, Model, Status};

use crate::common::{SEARCHES, assert_optimal, backends, fault_path as path, is_close};

fn benders(model: &Model, algorithm: Algorithm) -> Benders<'_> {
    Benders::new(model).backend(backends()[0]).algorithm(algorithm)
}

#[test]
fn neither_a_tolerance_nor_preprocessing_hides_the_optimum() {
    for (name, optimum) in [
        ("ray-with-big-m.lp", -1e7),
        ("ray-in-two-steps.lp", -99_999_999.0),
        ("cancelling-row.lp", 1.0),
        ("wide-costs.lp", -547.0 / 3.0),
        ("free-column-under-a-switch.lp", -6.3),
        ("negative-column-under-a-switch.lp", -200.0),
        // By enumeration. A dual of 2.5e-8 misleads HiGHS's own presolve in both.
        ("range-as-two-rows.lp", -0.35 / 3.0),
        ("faint-dual.lp", -350.0 / 3.0),
    ] {
        let model = Model::read(path(name)).unwrap();
        for algorithm in SEARCHES {
            let what = format!("{name} by {algorithm}");
            assert_optimal(&benders(&model, algorithm).solve().expect(&what), optimum, &what);
        }
    }
}

#[test]
fn a_poor_start_does_not_widen_the_gap() {
    let model = Model::read(path("poor-start.lp")).unwrap();
    for algorithm in SEARCHES {
        let started = || benders(&model, algorithm).start_file(path("poor-start.sol"));
        assert_optimal(&started().solve().unwrap(), 417.2, &algorithm.to_string());
        let rough = started().gap(0.05).solve().unwrap();
        assert!(rough.bound().unwrap() <= 417.2 + 1e-6 && rough.gap().unwrap() <= 0.05, "{algorithm}");
    }
}

#[test]
fn rounding_in_a_restated_cut_opens_no_site() {
    let mut model = Model::read(path("what-if.lp")).unwrap();
    let first = benders(&model, Algorithm::SingleTree).keep_checkpoint(true).solve().unwrap();
    model.set_row_bounds(model.row("d1").unwrap(), 0.2..);
    let second = benders(&model, Algorithm::SingleTree).resume(first.checkpoint().unwrap()).solve().unwrap();
    assert_optimal(&second, 0.3, "after the change");
}

#[test]
fn a_cost_that_drowns_the_others_gives_no_wrong_optimum() {
    let (model, optimum) = (Model::read(path("huge-cost.lp")).unwrap(), 0.040_901_1);
    for algorithm in SEARCHES {
        let solution = benders(&model, algorithm).solve().unwrap();
        assert!(solution.bound().unwrap() <= optimum + 1e-9, "{algorithm}");
        let is_right = solution.status() == Status::Optimal && is_close(solution.objective().unwrap(), optimum, 1e-6);
        assert!(is_right || solution.status() == Status::NumericalTrouble, "{algorithm}: {solution:?}");
    }
}

#[test]
fn a_small_cost_beside_a_penalty_has_its_dual() {
    let model = Model::read(path("wide-duals.lp")).unwrap();
    let solution = benders(&model, Algorithm::Auto).duals(true).solve().unwrap();
    assert!(is_close(solution.dual(model.row("c0").unwrap()).unwrap(), -1e-6, 1e-6));
}

/// The cut from `x = 0` has the penalty as a multiplier. Beside that, what the change does to `cheap` looks like noise.
#[test]
fn a_restated_cut_hides_no_cost_behind_a_penalty() {
    let mut model = Model::new();
    let x = model.add_integer("x", 0.0..=10.0);
    let [usual, cheap, short] = ["usual", "cheap", "short"].map(|name| model.add_continuous(name, 0.0..));
    model.add_row("need", (usual + cheap + short).geq(10.0));
    model.add_row("room", (usual + cheap).leq(x));
    model.minimize(x + 2.0 * usual + 3.0 * cheap + 1e8 * short);
    let first = benders(&model, Algorithm::Classic).keep_checkpoint(true).solve().unwrap();
    assert_optimal(&first, 30.0, "before the change");
    model.set_cost(cheap, 1.0);
    for algorithm in SEARCHES {
        let second = benders(&model, algorithm).resume(first.checkpoint().unwrap()).solve().unwrap();
        assert_optimal(&second, 20.0, &algorithm.to_string());
    }
}

/// A share that one row gives to some digits, and another exactly.
fn rounded_third(share: f64) -> Model {
    let mut model = Model::new();
    let (open, made, third) =
        (model.add_binary("open"), model.add_continuous("made", 0.0..), model.add_continuous("third", 0.0..));
    model.add_row("capacity", made.leq(80.0 * open));
    model.add_row("given", (1.0 * third).between(share, share));
    model.add_row("whole", (3.0 * third).between(1.0, 1.0));
    model.maximize(3.0 * made - 100.0 * open + 3.0 * third);
    model
}

#[test]
fn data_may_be_rounded_as_far_as_a_solution_may_miss_a_row() {
    for (algorithm, presolve) in SEARCHES.into_iter().flat_map(|algorithm| [(algorithm, false), (algorithm, true)]) {
        let solve = |share| benders(&rounded_third(share), algorithm).presolve(presolve).solve().unwrap();
        for share in [0.333_333_33, 0.333_333_3, 0.333_333] {
            assert_optimal(&solve(share), 141.0, &format!("{share} by {algorithm}, presolve: {presolve}"));
        }
        assert_eq!(solve(0.333_33).status(), Status::Infeasible, "{algorithm}, presolve: {presolve}");
    }
}

/// Each model is small enough that its optimum can be read from it.
#[test]
fn round_off_in_presolve_loses_no_optimum() {
    let file = tempfile::Builder::new().suffix(".lp").tempfile().unwrap();
    for (text, optimum) in [
        // 0.3 / 0.1 is just below 3.
        ("max; x; st; 0.1 x <= 0.3; bounds; x >= 3; semi; x", 3.0),
        ("min; y + w + b; st; y + w <= 1e16; y + w + 2 b >= 3.3; y - 2 w <= 1; binary; b", 2.3),
        ("max; y + w + 5 b; st; y + w + 1e12 b <= 1e12; bounds; y <= 0.003; w <= 0.002; binary; b", 5.0),
        ("min; short + a + b; st; short + a >= 5; a - 9 b <= 0; bounds; short <= 1e18; a <= 9; binary; b", 5.0),
        ("min; y + 7 b; st; y = 5; y - 1e9 b <= 0; binary; b", 12.0),
    ] {
        std::fs::write(file.path(), text.replace("; ", "\n") + "\nend\n").unwrap();
        let model = Model::read(file.path()).unwrap();
        for algorithm in [Algorithm::Auto, Algorithm::SingleTree] {
            assert_optimal(&benders(&model, algorithm).solve().unwrap(), optimum, &format!("{text} by {algorithm}"));
        }
    }
}
