//! The start, the master, presolve, duals, threads and phases.

use benders::{Algorithm, Backend, Benders, ErrorKind, Model, Progress, Solution};

use crate::common::{SEARCHES, assert_optimal, backends, case, is_close};
use crate::exact::Answer;
use crate::facility::Region;
use crate::random::Sample;

fn benders(model: &Model) -> Benders<'_> {
    Benders::new(model).backend(backends()[0])
}

#[test]
fn a_full_start_is_the_answer_of_a_solve_with_no_rounds() {
    let region = Region::random(11, 10, 15);
    let model = region.build().model;
    let best = benders(&model).solve().unwrap();
    assert_optimal(&best, region.optimum(), "no start");
    for algorithm in SEARCHES {
        let start = model.vars().zip(best.values().unwrap().iter().copied());
        let solution = benders(&model).algorithm(algorithm).start(start).iteration_limit(0).solve().unwrap();
        assert!(is_close(solution.objective().unwrap(), region.optimum(), 1e-9), "{algorithm}");
    }
}

#[test]
fn a_partial_start_is_completed_and_an_infeasible_one_does_no_harm() {
    let region = Region::random(12, 10, 15);
    let (built, optimum) = (region.build(), region.optimum());
    let best = benders(&built.model).solve().unwrap();
    for algorithm in SEARCHES {
        for given in [10, 8] {
            let mut first = None;
            let start = built.open[..given].iter().map(|&open| (open, best.value(open).unwrap()));
            let benders = benders(&built.model).algorithm(algorithm).start(start).phase_one_iterations(0);
            let observer = |progress: &Progress| {
                first =
                    first.or(progress.objective.filter(|&cost| is_close(cost, optimum, 1e-6)).map(|_| progress.nodes))
            };
            assert_optimal(
                &benders.observer(observer).solve().unwrap(),
                optimum,
                &format!("{algorithm}, {given} given"),
            );
            assert!(first.unwrap() <= 8, "{algorithm}, {given} given: the optimum came after {first:?} nodes");
        }
        let closed = built.open.iter().map(|&open| (open, 0.0));
        assert_optimal(
            &benders(&built.model).algorithm(algorithm).start(closed).solve().unwrap(),
            optimum,
            "all closed",
        );
    }
}

#[test]
fn a_start_in_gurobis_format_is_read() {
    let (model, folder) = (case("dairy.lp"), tempfile::tempdir().unwrap());
    let path = folder.path().join("first.sol");
    std::fs::write(&path, "# Solution for model obj\n# Objective value = 4.16e+03\nx1 1\nx2 -0\n").unwrap();
    let mut first = None;
    let observer = |progress: &Progress| first = first.or(progress.objective);
    let solution = benders(&model).algorithm(Algorithm::Classic).start_file(&path).observer(observer).solve().unwrap();
    assert_optimal(&solution, 3470.0, "from the worse site");
    assert!(is_close(first.unwrap(), 500.0 + 400.0 + 2.1 * 600.0 + 4.0 * 500.0, 1e-9));
}

#[test]
fn the_master_may_hold_continuous_columns_or_nothing_else() {
    let model = case("dairy.lp");
    for algorithm in SEARCHES.into_iter().filter(|&algorithm| algorithm != Algorithm::Direct) {
        let solution = benders(&model).algorithm(algorithm).master_names(["x?", "z11"]).solve().unwrap();
        assert_optimal(&solution, 3470.0, &algorithm.to_string());
        assert!(algorithm == Algorithm::Auto || solution.statistics().master_columns == 3);
    }
    let model = case("only-continuous.lp");
    let solution = benders(&model).algorithm(Algorithm::Classic).master(model.vars().take(1)).solve().unwrap();
    assert_optimal(&solution, 4.0, "a continuous master");
    assert_eq!((solution.statistics().master_columns, solution.statistics().master_solves), (1, 0));
}

#[test]
fn choices_that_do_not_fit_are_refused_with_the_cause() {
    let (model, other) = (case("dairy.lp"), case("big-m.lp"));
    let stranger = other.vars().next().unwrap();
    for (benders, cause) in [
        (benders(&model).master_names(["x1", "z111"]), "\"z111\"; did you mean \"z11\""),
        (benders(&model).master([stranger]), "another model"),
        (benders(&model).start([(stranger, 1.0)]), "another model"),
        (benders(&model).start([(model.var("x1").unwrap(), f64::NAN)]), "\"x1\" the value NaN"),
        (benders(&model).gap(-1.0), "gap"),
        (benders(&model).gap(f64::NAN), "gap"),
        (benders(&model).threads(0), "threads"),
    ] {
        let error = benders.solve().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn presolve_removes_a_fixed_column_and_maps_it_back() {
    let mut model = case("dairy.lp");
    let [x1, x2, z22] = ["x1", "x2", "z22"].map(|name| model.var(name).unwrap());
    model.set_bounds(x2, 1.0..=1.0);
    let solution = benders(&model).algorithm(Algorithm::SingleTree).presolve(true).solve().unwrap();
    assert_optimal(&solution, 3470.0, "presolved");
    assert_eq!([x1, x2, z22].map(|var| solution.value(var).unwrap()), [0.0, 1.0, 600.0]);
    assert_eq!(solution.statistics().master_columns, 0);
}

#[test]
fn the_dairys_cities_have_their_prices() {
    let model = case("dairy.lp");
    for (backend, algorithm) in backends().into_iter().flat_map(|backend| SEARCHES.map(|search| (backend, search))) {
        let solution = Benders::new(&model).backend(backend).algorithm(algorithm).duals(true).solve().unwrap();
        for (city, price) in [("city1", 3.0), ("city2", 1.1), ("city3", 2.1)] {
            assert!(is_close(solution.dual(model.row(city).unwrap()).unwrap(), price, 1e-9), "{city} by {algorithm}");
        }
    }
}

/// The objective that the duals prove with the integer columns fixed. They must be feasible for it to be finite.
fn dual_objective(model: &Model, solution: &Solution, sign: f64, noise: f64) -> f64 {
    let mut reduced: Vec<f64> = model.vars().map(|var| model.cost(var).unwrap()).collect();
    let constant =
        solution.objective().unwrap() - reduced.iter().zip(solution.values().unwrap()).map(|(c, x)| c * x).sum::<f64>();
    let at_bound = |slope: f64, (lower, upper): (f64, f64)| slope * if sign * slope > 0.0 { lower } else { upper };
    let mut total = constant;
    for row in model.rows().filter(|&row| solution.dual(row) != Some(0.0)) {
        let dual = solution.dual(row).unwrap();
        model.row_terms(row).unwrap().for_each(|(var, a)| reduced[var.index()] -= dual * a);
        total += at_bound(dual, model.row_bounds(row).unwrap());
    }
    for (var, reduced) in model.vars().zip(reduced) {
        let (value, given) = (solution.value(var).unwrap(), solution.reduced_cost(var).unwrap());
        assert!((given - reduced).abs() <= 1e-6 * (reduced.abs() + model.cost(var).unwrap().abs()) + noise);
        let is_free_to_move = model.kind(var) == Some(benders::VarKind::Continuous) && given != 0.0;
        total += if is_free_to_move { at_bound(given, model.bounds(var).unwrap()) } else { given * value };
    }
    total
}

#[test]
fn duals_are_feasible_and_prove_the_objective() {
    let mut proven = 0;
    for seed in 0..400 {
        let sample = Sample::new(seed);
        let Some((Answer::Optimal(cost, point), _)) = sample.exact.solve() else { continue };
        let solution = benders(&sample.model).duals(true).presolve(seed % 2 == 0).threads(1).solve().unwrap();
        let noise = 1e-6 * (sample.size(&point) + sample.cost_scale.abs());
        let dual = dual_objective(&sample.model, &solution, sample.cost_scale.signum(), noise);
        assert!(
            (dual - sample.objective(cost)).abs() <= 2.0 * noise,
            "seed {seed}: {dual} for {}",
            sample.objective(cost)
        );
        proven += 1;
    }
    assert!(proven > 100);
}

#[test]
fn the_first_phase_keeps_to_its_own_limit() {
    let region = Region::random(13, 10, 15);
    let model = region.build().model;
    for algorithm in [Algorithm::TwoPhaseSingleTree, Algorithm::TwoPhaseClassic] {
        let mut rounds = 0;
        let observer = |progress: &Progress| {
            rounds = if progress.stage == benders::Stage::Root { progress.iterations } else { rounds }
        };
        let solution = benders(&model).algorithm(algorithm).phase_one_iterations(3).observer(observer).solve().unwrap();
        assert_optimal(&solution, region.optimum(), &algorithm.to_string());
        assert_eq!(rounds, 3);
    }
}

#[test]
fn early_masters_at_a_loose_gap_still_lead_to_the_optimum() {
    let region = Region::random(14, 10, 15);
    for gap in [0.0, 0.5, 100.0] {
        let solution = benders(&region.build().model).algorithm(Algorithm::Classic).master_gap(gap).solve().unwrap();
        assert_optimal(&solution, region.optimum(), &format!("a master gap of {gap}"));
    }
}

#[test]
fn a_run_repeats_exactly_on_any_number_of_threads() {
    // The classic loop solves each master from the start, so with no single tree the master is smaller.
    let mut region = Region::random(15, if backends()[0] == Backend::Highs { 19 } else { 30 }, 600);
    region.capacities.fill(1e9);
    let model = region.build().model;
    let run = |threads| {
        let solution = benders(&model).threads(threads).iteration_limit(60).solve().unwrap();
        let statistics = solution.statistics();
        (solution.values().map(<[f64]>::to_vec), solution.bound(), statistics.nodes, statistics.optimality_cuts)
    };
    let first = run(1);
    assert!(first.2 > 0, "the search never left the root");
    for threads in [1, 2, 2, 5] {
        assert!(run(threads) == first, "{threads} threads");
    }
}
