//! Conditional value at risk.

use benders::{Algorithm, Benders, ErrorKind, Solution, Status, StochasticModel};
use fastrand::Rng;

use crate::common::{assert_optimal, backends, is_close, seeds};
use crate::farm::{OPTIMUM, path};
use crate::random::{Sample, worst_mean};

/// The expected objective and its CVaR, by their definitions, from the scenarios' own costs.
fn parts(model: &StochasticModel, solution: &Solution, level: f64, sign: f64) -> (f64, f64) {
    let costs = Vec::from_iter(solution.scenarios().map(|scenario| (scenario.probability(), sign * scenario.cost())));
    let own: f64 = model.first_stage().map(|var| model.core().cost(var).unwrap() * solution.value(var).unwrap()).sum();
    let [expected, cvar] = [0.0, level].map(|level| own + sign * worst_mean(costs.clone(), level));
    (expected, cvar)
}

#[test]
fn every_search_agrees_with_the_exact_optimum_at_a_random_level() {
    let (backends, mut with_parts, mut faults) = (backends(), 0, Vec::new());
    for seed in seeds(0..700) {
        let (sample, mut rng) = (Sample::new(seed), Rng::with_seed(!seed));
        let (level, weight) = (rng.i64(0..8), [8, 8, 4, 1, 0][rng.usize(..5)]);
        let Some(optimum) = sample.averse_optimum(level, weight) else { continue };
        let (level, weight, scale) = (level as f64 / 8.0, weight as f64 / 8.0, sample.cost_scale);
        let model = sample.by_builder().with_cvar(level, weight);
        let named = if sample.has_integer_recourse { Algorithm::Direct } else { Algorithm::TwoPhaseSingleTree };
        for algorithm in [Algorithm::Auto, named] {
            let backend = backends[rng.usize(..backends.len())];
            let solved =
                crate::property::solve(&sample, optimum, Benders::new(&model).backend(backend).threads(1), algorithm);
            let checked = solved.and_then(|solution| {
                let Some((risk, solution)) = solution.as_ref().and_then(Solution::risk).zip(solution.as_ref()) else {
                    // The expected cost may be unbounded where its worst share is not.
                    let is_excused = !optimum.is_finite() || weight == 1.0;
                    return if is_excused { Ok(()) } else { Err("no parts".into()) };
                };
                with_parts += 1;
                // The objective's constant is three times the costs' scale.
                let (expected, cvar) = parts(&model, solution, level, scale.signum());
                let mixed = (1.0 - weight) * risk.expected + weight * risk.cvar;
                let pairs =
                    [(risk.expected, expected + 3.0 * scale), (risk.cvar, cvar + 3.0 * scale), (mixed, optimum)];
                let is_right = pairs.iter().all(|(a, b)| (a - b).abs() <= 3e-6 * (b.abs() + scale.abs()));
                if is_right { Ok(()) } else { Err(format!("the parts are off: {pairs:?}")) }
            });
            faults.extend(
                checked.err().map(|fault| format!("seed {seed}: {fault}: {algorithm} on {backend}, {level}, {weight}")),
            );
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(with_parts > 0);
}

/// With a level of 2/3 only the poor harvest counts, for which Birge and Louveaux give a profit of 59,950.
#[test]
fn the_farmer_who_fears_the_worst_harvest_plans_for_it_alone() {
    let farm = StochasticModel::read(path("cor")).unwrap();
    let fearful = farm.with_cvar(2.0 / 3.0, 1.0);
    let solution = Benders::new(&fearful).backend(backends()[0]).scenario_values(true).duals(true).solve().unwrap();
    assert_optimal(&solution, -59_950.0, "the worst harvest");
    assert!(is_close(solution.value(farm.core().var("SOWBEETS").unwrap()).unwrap(), 375.0, 1e-4));
    assert_eq!((solution.values().unwrap().len(), solution.statistics().blocks), (farm.core().vars().len(), 3));
    let risk = solution.risk().unwrap();
    assert!(is_close(risk.cvar, -59_950.0, 1e-6) && OPTIMUM < risk.expected && risk.expected < -80_000.0, "{risk:?}");
    // In the poor harvest, one more acre of wheat yields 2 tons, which sell for 170 each; sowing it costs 150.
    assert!(solution.dual(farm.core().row("LAND").unwrap()).unwrap() <= 150.0 - 2.0 * 170.0 + 1e-6);
    assert_optimal(&Benders::new(&fearful.to_whole_model().unwrap()).solve().unwrap(), -59_950.0, "written out");
}

#[test]
fn a_checkpoint_keeps_its_cuts_only_for_the_same_risk() {
    let farm = StochasticModel::read(path("cor")).unwrap();
    let [mild, fearful] = [0.2, 2.0 / 3.0].map(|level| farm.with_cvar(level, 1.0));
    let stopped = Benders::new(&fearful).iteration_limit(2).keep_checkpoint(true).solve().unwrap();
    let [same, other] =
        [&fearful, &mild].map(|model| Benders::new(model).resume(stopped.checkpoint().unwrap()).solve().unwrap());
    assert_optimal(&same, -59_950.0, "the same level");
    assert_optimal(
        &other,
        Benders::new(&mild).algorithm(Algorithm::Direct).solve().unwrap().objective().unwrap(),
        "another",
    );
    assert!(stopped.status() == Status::IterationLimit && same.statistics().reused_cuts > 0);
    assert_eq!(other.statistics().reused_cuts, 0);
}

#[test]
fn a_level_or_a_weight_out_of_range_is_refused() {
    let farm = StochasticModel::read(path("cor")).unwrap();
    for (level, weight, words) in
        [(1.0, 1.0, "level"), (f64::NAN, 1.0, "level"), (-0.1, 1.0, "level"), (0.5, 1.5, "weight")]
    {
        let error = Benders::new(&farm.with_cvar(level, weight)).solve().unwrap_err();
        assert!(error.kind() == ErrorKind::Options && error.to_string().contains(words), "{error}");
    }
    assert!(
        Benders::new(&farm.with_cvar(0.5, 1.0)).information(true).solve().unwrap_err().to_string().contains("CVaR")
    );
}
