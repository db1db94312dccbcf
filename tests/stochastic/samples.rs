//! Continuous distributions, confidence intervals, and the evaluation of a plan.

use benders::{Algorithm, Benders, ErrorKind, Expr, Law, Model, Number, Outcome, Status, StochasticModel, Var};

use crate::common::{assert_optimal, backends, is_close};

/// Stock costs 2, and what it lacks of the demand costs 5. With a negative `sign` that is written as a profit.
fn newsvendor(law: Law, sign: f64) -> (StochasticModel, Var) {
    let mut core = Model::new();
    let (stock, lacking) = (core.add_continuous("stock", 0.0..), core.add_continuous("lacking", 0.0..));
    let demand = core.add_row("demand", (stock + lacking).geq(0.0));
    if sign > 0.0 {
        core.minimize(2.0 * stock + 5.0 * lacking)
    } else {
        core.maximize(-2.0 * stock - 5.0 * lacking)
    }
    let mut model = StochasticModel::new(core, [stock]);
    model.add_continuous_distribution("demand", Number::Rhs(demand), law);
    (model, stock)
}

/// A stock of `s` costs `2 s + (10 - s)^2 / 4`, which is least at 6, where it is 16.
const UP_TO_TEN: Law = Law::Uniform { lower: 0.0, upper: 10.0 };

fn benders(model: &StochasticModel) -> Benders<'_> {
    Benders::new(model).backend(backends()[0]).threads(1)
}

#[test]
fn each_law_is_drawn_with_its_mean_and_its_variance() {
    let e = std::f64::consts::E;
    for (law, mean, variance) in [
        (Law::Uniform { lower: 2.0, upper: 8.0 }, 5.0, 3.0),
        (Law::Normal { mean: 6.0, variance: 4.0 }, 6.0, 4.0),
        (Law::LogNormal { mean: 1.0, variance: 0.25 }, e.powf(1.125), (e.powf(0.25) - 1.0) * e.powf(2.25)),
        (Law::Gamma { scale: 2.0, shape: 3.0 }, 6.0, 12.0),
        (Law::Beta { alpha: 2.0, beta: 5.0 }, 2.0 / 7.0, 10.0 / 392.0),
    ] {
        let whole = newsvendor(law, 1.0).0.sample(20_000, 3).to_whole_model().unwrap();
        let draws = Vec::from_iter(whole.rows().map(|row| whole.row_bounds(row).unwrap().0));
        let found = draws.iter().sum::<f64>() / 20_000.0;
        let spread = draws.iter().map(|draw| (draw - found).powi(2)).sum::<f64>() / 20_000.0;
        assert!(is_close(found, mean, 0.015) && is_close(spread, variance, 0.06), "{law:?}: {found}, {spread}");
    }
}

#[test]
fn the_interval_holds_the_true_optimum_19_times_in_20_and_is_not_wide() {
    // With CVaR at 0.8, a stock of s >= 8 costs 2 s + 5 (10 - s)^2 / 4, which is least at 9.2.
    for (sign, cvar, optimum, widest) in [(1.0, None, 16.0, 4.0), (-1.0, None, -16.0, 4.0), (1.0, Some(0.8), 19.2, 3.0)]
    {
        let model = newsvendor(UP_TO_TEN, sign).0;
        let model = cvar.map_or(model.clone(), |level| model.with_cvar(level, 1.0));
        let (mut held, mut held_by_sample, mut width) = (0, 0, 0.0);
        for seed in 0..100 {
            let solution = benders(&model.sample(30, seed)).scenario_groups(2).replications(5).solve().unwrap();
            let interval = solution.confidence().unwrap();
            held += u32::from((interval.lower..=interval.upper).contains(&optimum));
            held_by_sample += u32::from(is_close(solution.objective().unwrap(), optimum, 0.002));
            width += (interval.upper - interval.lower) / 100.0;
        }
        // A true rate of 95% gives fewer than 90 about once in a hundred.
        assert!(
            held >= 90 && held_by_sample < 30 && width < widest,
            "{sign}, {cvar:?}: {held}, {held_by_sample}, {width}"
        );
    }
}

#[test]
fn a_plan_is_evaluated_with_its_standard_error() {
    let (model, stock) = newsvendor(UP_TO_TEN, 1.0);
    let estimate = benders(&model.sample(40_000, 9)).start([(stock, 4.0)]).evaluate().unwrap().unwrap();
    // The cost of what is lacking has a mean of 9, and a mean square of 180.
    let error = estimate.standard_error.unwrap();
    assert!(
        is_close(error, 99f64.sqrt() / 200.0, 0.03) && (estimate.objective - 17.0).abs() < 3.0 * error,
        "{estimate:?}"
    );
    // The worst fifth of the demands are from 8 to 10.
    let averse =
        benders(&model.sample(40_000, 9).with_cvar(0.8, 0.5)).start([(stock, 4.0)]).evaluate().unwrap().unwrap();
    let risk = averse.risk.unwrap();
    assert!(is_close(risk.cvar, 33.0, 0.01) && is_close(risk.value_at_risk, 28.0, 0.01), "{risk:?}");
    assert!(is_close(averse.objective, 25.0, 0.01) && risk.expected == estimate.objective);

    for (plan, words) in
        [(vec![], "no value for \"stock\""), (vec![(stock, -1.0)], "violates the bounds of column \"stock\"")]
    {
        let error = benders(&model.sample(10, 0)).start(plan).evaluate().unwrap_err();
        assert!(error.kind() == ErrorKind::Options && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_plan_that_fails_a_fresh_scenario_leaves_the_interval_open() {
    let (mut model, _) = newsvendor(UP_TO_TEN, 1.0);
    let lacking = model.core().var("lacking").unwrap();
    model.add_distribution("no excuses", [Outcome::new(1.0).bounds(lacking, 0.0..=0.0)]);
    let solution = benders(&model.sample(5, 0)).replications(4).solve().unwrap();
    let interval = solution.confidence().unwrap();
    assert!(interval.lower < 20.0 && interval.upper == f64::INFINITY, "{interval:?}");
}

#[test]
fn what_a_sample_cannot_take_is_refused_by_name() {
    let model = newsvendor(UP_TO_TEN, 1.0).0;
    let (sample, crossed) =
        (model.sample(5, 0), newsvendor(Law::Uniform { lower: 1.0, upper: 0.0 }, 1.0).0.sample(5, 0));
    let farm = StochasticModel::read(crate::farm::path("cor")).unwrap();
    for (refused, words) in [
        (benders(&model), "continuous distribution; solve a sample with --sample"),
        (benders(&crossed), "lower end"),
        (benders(&farm).replications(5), "need a sample"),
        (benders(&sample).replications(1), "at least 2"),
        (benders(&sample).replications(5).keep_checkpoint(true), "no checkpoint"),
    ] {
        let error = refused.solve().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

/// Each of 600 products is made in advance, and each scenario has 12 orders that any 50 of them can serve.
fn wide_first_stage(scenarios: usize) -> StochasticModel {
    let (mut core, mut rng, mut cost) = (Model::new(), fastrand::Rng::with_seed(2), Expr::default());
    let made = Vec::from_iter((0..600).map(|k| core.add_continuous(format!("made{k}"), 0.0..=1.0)));
    made.iter().for_each(|&var| cost += (1.0 + rng.f64()) * var);
    let order = |k: usize| {
        let lacking = core.add_continuous(format!("lacking{k}"), 0.0..);
        cost += 4.0 * lacking;
        let served: Expr = made[50 * k..][..50].iter().map(|&var| (0.5 + rng.f64()) * var).sum();
        core.add_row(format!("order{k}"), (served + lacking).geq(0.0))
    };
    let orders = Vec::from_iter((0..12).map(order));
    core.minimize(cost);
    let mut model = StochasticModel::new(core, made);
    let outcome =
        |_| orders.iter().fold(Outcome::new(1.0 / scenarios as f64), |all, &row| all.rhs(row, 40.0 * rng.f64()));
    model.add_distribution("orders", (0..scenarios).map(outcome));
    model
}

#[test]
fn auto_solves_a_wide_first_stage_over_small_scenarios_whole() {
    let model = wide_first_stage(200);
    let inspection = benders(&model).inspect().unwrap();
    assert!(
        !inspection.is_promising() && inspection.obstacles()[0].contains("600 first-stage columns"),
        "{inspection}"
    );
    let solution = benders(&model).solve().unwrap();
    assert_eq!((solution.status(), solution.statistics().algorithm), (Status::Optimal, Algorithm::Direct));
    assert!(benders(&wide_first_stage(5000)).inspect().unwrap().is_promising());

    let few = wide_first_stage(8);
    let split = benders(&few).algorithm(Algorithm::Classic).solve().unwrap();
    assert_optimal(&split, benders(&few).solve().unwrap().objective().unwrap(), "eight scenarios");
}
