//! Models with many scenarios: bunching, groups, batches, samples, limits and checkpoints.

use std::time::Duration;

use benders::{Algorithm, Benders, Cancel, ErrorKind, Expr, Model, Outcome, Status, StochasticModel, VarKind};
use fastrand::Rng;

use crate::common::{assert_optimal, backends, is_close};

/// Depots are stocked, then ship with losses to towns with `levels` demands each. With `is_lumpy`, a depot is open or
/// shut, and ships whole loads.
pub fn supply(seed: u64, (depots, towns): (usize, usize), levels: usize, is_lumpy: bool) -> StochasticModel {
    let (mut rng, mut core) = (Rng::with_seed(seed), Model::new());
    let mut draw = |low: f64, high: f64| (100.0 * (low + (high - low) * rng.f64())).round() / 100.0;
    let (kind, most) = if is_lumpy { (VarKind::Integer, 1.0) } else { (VarKind::Continuous, f64::INFINITY) };
    let stocks: Vec<_> = (0..depots).map(|d| core.add_var(format!("stock{d}"), kind, 0.0..=most)).collect();
    let mut lanes =
        |d: usize| (0..towns).map(|t| core.add_var(format!("ship{d}_{t}"), kind, 0.0..=9.0)).collect::<Vec<_>>();
    let ships: Vec<_> = (0..depots).map(&mut lanes).collect();
    let mut costs: Vec<Expr> = ships.iter().flatten().map(|&ship| draw(1.0, 5.0) * ship).collect();
    for (d, (&stock, ships)) in stocks.iter().zip(&ships).enumerate() {
        let size = draw(5.0, 9.0);
        core.add_row(
            format!("depot{d}"),
            ships.iter().map(|&ship| draw(1.0, 1.6) * ship).sum::<Expr>().leq(size * stock),
        );
        costs.push(draw(8.0, 14.0) * stock);
    }
    let mut demands = Vec::new();
    for t in 0..towns {
        let short = core.add_continuous(format!("short{t}"), 0.0..);
        let arrives: Expr = ships.iter().map(|ships| draw(0.7, 1.0) * ships[t]).sum();
        demands.push(core.add_row(format!("town{t}"), (arrives + short).geq(0.0)));
        costs.push(draw(12.0, 20.0) * short);
    }
    core.minimize(costs.into_iter().sum::<Expr>());
    let mut model = StochasticModel::new(core, stocks);
    for (t, &row) in demands.iter().enumerate() {
        model.add_distribution(
            format!("town{t}"),
            (0..levels).map(|_| Outcome::new(1.0 / levels as f64).rhs(row, draw(0.0, 6.0))),
        );
    }
    if seed % 2 == 1 {
        model.add_distribution(
            "toll",
            [1.0, 6.0].map(|toll| Outcome::new(0.5).cost(ships[0][0], toll).cost(ships[1][1], 7.0 - toll)),
        );
    }
    model
}

fn benders(model: &StochasticModel) -> Benders<'_> {
    Benders::new(model).backend(backends()[0])
}

/// By the solver alone, on the whole model.
fn optimum(model: &StochasticModel) -> f64 {
    let solution =
        Benders::new(&model.to_whole_model().unwrap()).algorithm(Algorithm::Direct).gap(1e-8).solve().unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    solution.objective().unwrap()
}

#[test]
fn any_grouping_on_any_threads_finds_the_whole_models_optimum() {
    for seed in 0..8 {
        let model = supply(seed, (4, 4), 4, false);
        let expected = optimum(&model);
        for (groups, threads, stabilization) in
            [(1, 1, true), (7, 2, false), (64, 1, true), (64, 3, true), (600, 2, true)]
        {
            let solution =
                benders(&model).scenario_groups(groups).threads(threads).stabilization(stabilization).solve().unwrap();
            assert_optimal(&solution, expected, &format!("seed {seed}, {groups} groups"));
            assert_eq!(solution.statistics().blocks, groups.min(model.scenario_count().unwrap()));
        }
    }
}

#[test]
fn integer_recourse_that_needs_a_search_agrees_with_the_solver_on_the_whole_model() {
    for seed in 0..6 {
        let model = supply(seed, (4, 3), 2, true).sample(3, seed);
        let (expected, whole) = (optimum(&model), model.to_whole_model().unwrap());
        for algorithm in [Algorithm::SingleTree, Algorithm::Classic] {
            assert_optimal(
                &benders(&model).algorithm(algorithm).scenario_groups(2).solve().unwrap(),
                expected,
                "scenarios",
            );
            let plain = Benders::new(&whole)
                .backend(backends()[0])
                .master_names(["stock*"])
                .algorithm(algorithm)
                .solve()
                .unwrap();
            assert_optimal(&plain, expected, "a plain model");
            assert_eq!(plain.statistics().blocks, 3);
        }
    }
}

/// Buys at 1 and sells at 2 in each of `markets`, whose demand is any of 1 to 99.
fn newsvendor(markets: usize) -> StochasticModel {
    let mut core = Model::new();
    let mut market = |k: usize| {
        let (bought, sold) =
            (core.add_continuous(format!("bought{k}"), 0.0..), core.add_continuous(format!("sold{k}"), 0.0..));
        core.add_row(format!("stock{k}"), sold.leq(bought));
        (bought, sold)
    };
    let vars: Vec<_> = (0..markets).map(&mut market).collect();
    core.maximize(vars.iter().map(|&(bought, sold)| 2.0 * sold - bought).sum::<Expr>());
    let mut model = StochasticModel::new(core, vars.iter().map(|vars| vars.0));
    for (k, &(_, sold)) in vars.iter().enumerate() {
        model.add_distribution(
            format!("market{k}"),
            (1..=99).map(|most| Outcome::new(1.0 / 99.0).bounds(sold, 0.0..=f64::from(most))),
        );
    }
    model
}

/// The best order is the median, 50. It sells 1 + 2 + ... + 50 + 49 * 50 in 99 days.
const MARKET_PROFIT: f64 = 2.0 * (1275.0 + 2450.0) / 99.0 - 50.0;

#[test]
fn nearly_a_million_scenarios_reach_the_optimum_that_is_known_in_closed_form() {
    let model = newsvendor(3);
    assert_eq!(model.scenario_count(), Some(970_299));
    assert_optimal(&benders(&model).solve().unwrap(), 3.0 * MARKET_PROFIT, "three markets");
}

#[test]
fn too_many_scenarios_are_refused_and_a_sample_of_them_is_close() {
    let model = newsvendor(12);
    assert_eq!(model.scenario_count(), None);
    for error in [
        benders(&model).solve().unwrap_err(),
        benders(&model).inspect().unwrap_err(),
        model.to_whole_model().unwrap_err(),
    ] {
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(
            ["8.86e23 scenarios", "10000000", "--sample N --seed S"].iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
    let solve = |seed| benders(&model.sample(400, seed)).solve().unwrap();
    let [first, again, other] = [1, 1, 2].map(solve);
    assert_optimal(&first, optimum(&model.sample(400, 1)), "a sample");
    assert!(first.objective() == again.objective() && first.objective() != other.objective());
    // A market's profit deviates by 32, so the mean of 400 sums of twelve deviates by 5.6.
    assert!((first.objective().unwrap() - 12.0 * MARKET_PROFIT).abs() < 20.0);
    assert_eq!(benders(&model.sample(0, 1)).solve().unwrap_err().kind(), ErrorKind::Options);
}

#[test]
fn a_sample_draws_outcomes_by_their_probabilities() {
    let mut model = newsvendor(1);
    model.add_distribution(
        "coin",
        [("never", 0.0), ("rare", 0.1), ("usual", 0.9)].map(|(name, p)| Outcome::new(p).named(name)),
    );
    let solution = benders(&model.sample(10_000, 7)).scenario_costs(true).solve().unwrap();
    let count = |name: &str| solution.scenarios().filter(|scenario| scenario.name().ends_with(name)).count();
    assert!(
        count("/never") == 0 && (900..1100).contains(&count("/rare")) && count("/rare") + count("/usual") == 10_000
    );
}

#[test]
fn a_sample_keeps_a_total_probability_that_is_not_1() {
    let mut core = Model::new();
    let [bought, sold] = ["bought", "sold"].map(|name| core.add_continuous(name, 0.0..=10.0));
    core.add_row("stock", sold.leq(bought));
    core.maximize(3.0 * sold - bought);
    let mut model = StochasticModel::new(core, [bought]);
    model.add_distribution("half", [Outcome::new(0.25), Outcome::new(0.25)]);
    for model in [model.sample(7, 1), model] {
        assert_optimal(&benders(&model).solve().unwrap(), 0.5 * 30.0 - 10.0, "split");
        assert!(is_close(optimum(&model), 0.5 * 30.0 - 10.0, 1e-9));
    }
}

#[test]
fn a_stopped_solve_is_valid_and_its_checkpoint_resumes_in_any_search() {
    for (model, limit) in [(supply(2, (4, 4), 4, false), 4), (supply(3, (5, 3), 2, true).sample(4, 0), 3)] {
        let expected = optimum(&model);
        let stopped =
            benders(&model).iteration_limit(limit).keep_checkpoint(true).scenario_costs(true).solve().unwrap();
        assert_eq!(
            (stopped.status(), stopped.scenarios().count()),
            (Status::IterationLimit, model.scenario_count().unwrap())
        );
        assert!(stopped.bound().unwrap() <= expected + 1e-6 && stopped.objective().unwrap() >= expected - 1e-6);
        let resumed = || benders(&model).resume(stopped.checkpoint().unwrap());
        let same = resumed().threads(3).solve().unwrap();
        assert_optimal(&same, expected, "resumed");
        assert!(same.statistics().reused_cuts > 0);
        assert_optimal(&resumed().scenario_groups(3).solve().unwrap(), expected, "in other groups");
        assert_optimal(&resumed().algorithm(Algorithm::Direct).solve().unwrap(), expected, "whole");
    }
}

#[test]
fn nothing_of_a_checkpoint_is_believed_once_the_scenarios_have_changed() {
    let model = supply(4, (4, 4), 4, false);
    let samples = [1, 2].map(|seed| model.sample(20, seed));
    let optima = samples.each_ref().map(optimum);
    assert!(!is_close(optima[0], optima[1], 1e-3));
    for (from, to) in [(0, 1), (1, 0)] {
        let first = benders(&samples[from]).keep_checkpoint(true).solve().unwrap();
        let second = benders(&samples[to]).resume(first.checkpoint().unwrap()).solve().unwrap();
        assert_optimal(&second, optima[to], "another sample");
        assert_eq!(second.statistics().reused_cuts, 0);
    }
}

#[test]
fn limits_stop_a_solve_of_many_scenarios() {
    let (model, cancel) = (supply(0, (6, 6), 10, false), Cancel::new());
    assert_eq!(benders(&model).time_limit(Duration::ZERO).solve().unwrap().status(), Status::TimeLimit);
    cancel.cancel();
    assert_eq!(benders(&model).cancel(&cancel).solve().unwrap().status(), Status::Interrupted);
}
