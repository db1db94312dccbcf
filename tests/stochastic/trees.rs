//! Programs of more than two stages.

use std::time::Duration;

use benders::{
    Algorithm, Benders, ErrorKind, Expr, Law, Model, Number, Outcome, Progress, Solution, Status, StochasticModel,
};
use fastrand::Rng;

use crate::common::{assert_optimal, backends, is_close, seeds};
use crate::random_tree::RandomTree;

/// Solves, and checks the answer and every event on the way.
fn check(benders: Benders<'_>, optimum: f64, cost_scale: f64) -> Result<Solution, String> {
    let (sign, mut events) = (cost_scale.signum(), Vec::new());
    let noise = 1e-6 * cost_scale.abs() + if optimum.is_finite() { 1e-7 * optimum.abs() } else { 0.0 };
    let benders = benders.threads(1).time_limit(Duration::from_secs(20));
    let solution =
        benders.observer(|event: &Progress| events.push(event.clone())).solve().map_err(|e| e.to_string())?;
    let is_false = |event: &&Progress| {
        event.bound.is_some_and(|bound| sign * bound > sign * optimum + noise)
            || event.objective.is_some_and(|objective| sign * objective < sign * optimum - noise)
    };
    let is_right = match solution.status() {
        Status::Optimal => (solution.objective().unwrap() - optimum).abs() <= 11.0 * noise,
        Status::Infeasible => sign * optimum == f64::INFINITY,
        Status::Unbounded => sign * optimum == f64::NEG_INFINITY,
        _ => false,
    };
    match events.iter().find(is_false) {
        Some(event) => Err(format!("{event:?} is beyond {optimum}")),
        None if is_right => Ok(solution),
        None => Err(format!("{} {:?} for {optimum}", solution.status(), solution.objective())),
    }
}

/// The first stage's cost plus each scenario's times its probability.
fn summed(model: &StochasticModel, solution: &Solution) -> f64 {
    let own = model.first_stage().map(|var| model.core().cost(var).unwrap() * solution.value(var).unwrap());
    own.chain(solution.scenarios().map(|scenario| scenario.probability() * scenario.cost())).sum()
}

#[test]
fn every_search_agrees_with_the_exact_optimum_of_a_random_tree() {
    let (backends, mut kinds, mut nested, mut faults) = (backends(), [0; 3], 0, Vec::new());
    for seed in seeds(0..600) {
        let tree = RandomTree::new(seed);
        let Some(optimum) = tree.optimum() else { continue };
        kinds[if optimum.is_finite() { 0 } else { 1 + usize::from(optimum * tree.cost_scale < 0.0) }] += 1;
        let (models, mut rng) = ([tree.by_builder(), tree.by_smps()], Rng::with_seed(!seed));
        for algorithm in [Algorithm::Auto, Algorithm::Classic, Algorithm::TwoPhaseSingleTree] {
            let (source, groups, stabilization) =
                (rng.usize(..2), [None, Some(1), Some(9)][rng.usize(..3)], rng.bool());
            let (backend, wants_costs) = (backends[rng.usize(..backends.len())], rng.u8(..3) == 0);
            let benders =
                Benders::new(&models[source]).backend(backend).algorithm(algorithm).stabilization(stabilization);
            let benders = groups.into_iter().fold(benders.scenario_costs(wants_costs), Benders::scenario_groups);
            let checked = check(benders, optimum, tree.cost_scale).and_then(|solution| {
                nested += usize::from(solution.statistics().blocks > 0);
                let total = (wants_costs && optimum.is_finite()).then(|| summed(&models[source], &solution));
                let is_off = |total: &f64| (total - optimum).abs() > 2e-6 * (optimum.abs() + tree.cost_scale.abs());
                total.filter(is_off).map_or(Ok(()), |total| Err(format!("the scenarios sum to {total}, not {optimum}")))
            });
            if let Err(fault) = checked {
                faults.push(format!(
                    "seed {seed}: {fault}: {algorithm} on {backend}, source {source}, {groups:?}, {stabilization}"
                ));
            }
        }
    }
    println!("optimal, infeasible and unbounded: {kinds:?}; solves with blocks: {nested}");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    let total: usize = kinds.iter().sum();
    assert!(total < 500 || (kinds[0] > total / 3 && kinds[1] > total / 20 && kinds[2] > total / 50 && nested > total));
}

/// Three reservoirs in a row meet a demand in each period, with dear gas for the rest. Each period's rain is drawn anew.
fn reservoirs(periods: usize, rains: usize, has_switch: bool) -> StochasticModel {
    let (mut core, mut rng, mut cost) = (Model::new(), Rng::with_seed(5), Expr::default());
    let (mut stages, mut inflows, mut levels) = (Vec::new(), Vec::new(), vec![Expr::default() + 20.0; 3]);
    for period in 0..periods {
        let (mut vars, mut made, mut from_above) = (Vec::new(), Expr::default(), Expr::default());
        inflows.push(Vec::new());
        for (lake, before) in levels.iter_mut().enumerate() {
            let [level, used, spilt] = [("level", 60.0), ("used", 25.0), ("spilt", f64::INFINITY)]
                .map(|(name, most)| core.add_continuous(format!("{name}{period}_{lake}"), 0.0..=most));
            let change = level + used + spilt - before.clone() - from_above;
            inflows[period].push(core.add_row(format!("water{period}_{lake}"), change.equals(0.0)));
            (*before, from_above) = (level.into(), 0.4 * used + spilt);
            made += (1.0 + 0.3 * lake as f64) * used;
            vars.extend([level, used, spilt]);
        }
        for step in 1..=4 {
            let gas = core.add_continuous(format!("gas{period}_{step}"), 0.0..=if step == 4 { 1e3 } else { 12.0 });
            (made, cost) = (made + gas, cost + f64::from(step * step) * gas);
            vars.push(gas);
        }
        if has_switch && period == 1 {
            let hired = core.add_binary("hired");
            (made, cost) = (made + 20.0 * hired, cost + 70.0 * hired);
            vars.push(hired);
        }
        core.add_row(format!("demand{period}"), made.geq(70.0));
        stages.push(vars);
    }
    core.minimize(cost);
    let mut model = StochasticModel::with_stages(core, stages);
    for (period, rows) in inflows.iter().enumerate().skip(1) {
        let rain = |_| rows.iter().fold(Outcome::new(1.0 / rains as f64), |rain, &row| rain.rhs(row, 22.0 * rng.f64()));
        model.add_distribution(format!("rain{period}"), (0..rains).map(rain));
    }
    model
}

fn benders(model: &StochasticModel) -> Benders<'_> {
    Benders::new(model).backend(backends()[0])
}

fn direct(model: &StochasticModel) -> Solution {
    benders(model).algorithm(Algorithm::Direct).duals(true).solve().unwrap()
}

#[test]
fn nested_benders_gives_a_plan_in_which_no_stage_sees_the_future() {
    let model = reservoirs(5, 4, false);
    let (whole, core) = (direct(&model), model.core());
    let solution = benders(&model).threads(2).scenario_values(true).duals(true).information(true).solve().unwrap();
    assert_optimal(&solution, whole.objective().unwrap(), "five periods");
    assert_eq!((solution.statistics().algorithm, solution.statistics().blocks), (Algorithm::Classic, 4));
    assert!(is_close(summed(&model, &solution), whole.objective().unwrap(), 2e-6));

    // The last period's rain changes fastest, so 16 scenarios in a row share the first three periods.
    let level = |period: usize| core.var(&format!("level{period}_0")).unwrap();
    let scenarios = Vec::from_iter(solution.scenarios());
    assert_eq!((scenarios.len(), model.stage_count(), model.stage_of(level(2))), (256, 5, Some(2)));
    assert!(scenarios.chunks(16).all(|run| run.iter().all(|one| one.value(level(2)) == run[0].value(level(2)))));
    assert!(scenarios.iter().any(|one| one.value(level(2)) != scenarios[0].value(level(2))));
    let demand = core.row("demand1").unwrap();
    let of_nodes: f64 = scenarios.iter().step_by(64).map(|one| one.dual(demand).unwrap()).sum();
    assert!(of_nodes > 0.0 && is_close(solution.dual(demand).unwrap(), of_nodes, 1e-9), "{of_nodes}");
    let known = solution.information().unwrap();
    assert!(known.perfect_information > 1.0 && known.mean_policy.unwrap() >= whole.bound().unwrap() - 1e-6);

    let plan = model.first_stage().map(|var| (var, whole.value(var).unwrap()));
    let estimate = benders(&model).start(plan).evaluate().unwrap().unwrap();
    assert!(is_close(estimate.objective, whole.objective().unwrap(), 1e-6) && estimate.standard_error.is_none());
}

#[test]
fn a_tree_repeats_on_threads_and_resumes_from_its_cuts() {
    let model = reservoirs(4, 6, false);
    let [one, again] = [3, 3].map(|threads| benders(&model).threads(threads).solve().unwrap());
    assert_eq!((one.objective(), one.statistics().iterations), (again.objective(), again.statistics().iterations));
    let stopped = benders(&model).iteration_limit(3).keep_checkpoint(true).solve().unwrap();
    let resumed = benders(&model).resume(stopped.checkpoint().unwrap()).solve().unwrap();
    assert_optimal(&resumed, direct(&model).objective().unwrap(), "resumed");
    assert!(stopped.status() == Status::IterationLimit && resumed.statistics().reused_cuts >= 6);
}

#[test]
fn auto_merges_the_stages_of_a_small_tree_and_of_one_with_later_integers_and_says_so() {
    for (model, words) in
        [(reservoirs(3, 2, false), "quick to solve whole"), (reservoirs(4, 5, true), "integer columns")]
    {
        let inspection = benders(&model).inspect().unwrap();
        assert!(
            inspection.reason().contains("stages are merged") && inspection.reason().contains(words),
            "{inspection}"
        );
        for algorithm in [Algorithm::Auto, Algorithm::Classic] {
            let solution = benders(&model).algorithm(algorithm).solve().unwrap();
            assert_optimal(&solution, direct(&model).objective().unwrap(), words);
        }
    }
    let text = benders(&reservoirs(4, 5, false)).inspect().unwrap().to_string();
    assert!(
        text.contains("125 from 3 distributions, each with 3 later stages") && text.contains("of subtrees"),
        "{text}"
    );
}

#[test]
fn a_sample_of_a_tree_draws_outcomes_for_each_stage() {
    let mut model = reservoirs(3, 50, false);
    let demand = model.core().row("demand2").unwrap();
    model.add_continuous_distribution("demand", Number::Rhs(demand), Law::Uniform { lower: 60.0, upper: 80.0 });
    let sample = model.sample(7, 1);
    assert_eq!((model.scenario_count(), sample.scenario_count()), (None, Some(49)));
    let whole = sample.to_whole_model().unwrap();
    let drawn = |node: usize| whole.row_bounds(whole.row(&format!("demand2@{node}")).unwrap()).unwrap().0;
    assert!(drawn(1) != drawn(2) && drawn(1) == drawn(8) && (60.0..=80.0).contains(&drawn(1)));
    assert!(whole.row("demand1@7").is_some() && whole.row("demand1@8").is_none());
}

#[test]
fn what_a_tree_cannot_take_is_refused_by_name() {
    let model = reservoirs(3, 2, false);
    let with = |outcomes: &dyn Fn(&Model) -> [Outcome; 2]| {
        let mut changed = model.clone();
        changed.add_distribution("prices", outcomes(model.core()));
        changed
    };
    let price =
        |core: &Model, period: usize, cost| Outcome::new(0.5).cost(core.var(&format!("gas{period}_1")).unwrap(), cost);
    let tree = with(&|core| [price(core, 1, 2.0), price(core, 2, 3.0).branch(0, 2)]);
    for (refused, kind, words) in [
        (model.with_cvar(0.5, 1.0), ErrorKind::Unsupported, "CVaR is for two stages, and the model has 3"),
        (reservoirs(9, 10, false), ErrorKind::Unsupported, "100000000 scenarios"),
        (model.sample(4000, 0), ErrorKind::Options, "4000 outcomes in each of 2 stages"),
        (tree.sample(3, 0), ErrorKind::Unsupported, "\"prices\" is a tree"),
        (
            with(&|core| [price(core, 1, 2.0), price(core, 1, 3.0).branch(0, 2)]),
            ErrorKind::Model,
            "before the one in which",
        ),
        (with(&|core| [price(core, 1, 2.0), price(core, 2, 3.0).branch(1, 2)]), ErrorKind::Model, "not before it"),
        (with(&|core| [price(core, 1, 2.0), price(core, 2, 3.0).branch(0, 3)]), ErrorKind::Model, "must be 1 to 2"),
    ] {
        let error = benders(&refused).solve().unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
    assert!(benders(&model.sample(3, 0)).replications(5).solve().unwrap_err().to_string().contains("for two stages"));
}
