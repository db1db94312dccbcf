//! Random scenario models against the exact optimum of their whole models.
//!
//! `BENDERS_MODELS=FIRST..END` chooses other seeds, and `BENDERS_KEEP=FOLDER` saves the last model's SMPS files.

use std::time::Duration;

use benders::{Algorithm, Benders, ErrorKind, Progress, Solution, Status, StochasticModel};
use fastrand::Rng;

use crate::common::{Form, SEARCHES, backends, seeds};
use crate::random::Sample;

/// Seeds beyond the usual ones that once showed a fault.
const ONCE_WRONG: &[u64] = &[1653, 2292, 2454, 4383, 5784, 9498, 13614];

/// Solves, and checks the answer and every event on the way. There is no solution if the search was rightly refused.
pub fn solve(
    sample: &Sample,
    optimum: f64,
    benders: Benders<'_>,
    algorithm: Algorithm,
) -> Result<Option<Solution>, String> {
    // Where a penalty is paid, the optimum has no more digits than this.
    let rounding = if sample.has_penalties && optimum.is_finite() { 1e-7 * optimum.abs() } else { 0.0 };
    let (sign, noise) = (sample.cost_scale.signum(), 1e-6 * sample.cost_scale.abs() + rounding);
    let mut events = Vec::new();
    let benders = benders.algorithm(algorithm).time_limit(Duration::from_secs(20));
    let solution = match benders.observer(|event: &Progress| events.push(event.clone())).solve() {
        Ok(solution) => solution,
        Err(error) => {
            let is_refusal = error.kind() == ErrorKind::Options && error.to_string().contains("which is not binary");
            let may_refuse = sample.has_general_links() && !matches!(algorithm, Algorithm::Auto | Algorithm::Direct);
            return if is_refusal && may_refuse { Ok(None) } else { Err(error.to_string()) };
        }
    };
    let is_false = |event: &&Progress| {
        event.bound.is_some_and(|bound| sign * bound > sign * optimum + noise)
            || event.objective.is_some_and(|objective| sign * objective < sign * optimum - noise)
    };
    let is_right = match solution.status() {
        Status::Optimal => {
            (solution.objective().unwrap() - optimum).abs() <= 1e-6 * solution.objective().unwrap().abs() + noise
        }
        Status::Infeasible => sign * optimum == f64::INFINITY,
        Status::Unbounded => sign * optimum == f64::NEG_INFINITY,
        // The classic loop cannot always branch past a point that a penalty's slope makes look cheap. It must say so.
        Status::NumericalTrouble => {
            sample.has_penalties && matches!(algorithm, Algorithm::Classic | Algorithm::TwoPhaseClassic)
        }
        _ => false,
    };
    match events.iter().find(is_false) {
        Some(event) => Err(format!("{event:?} is beyond {optimum}")),
        None if is_right => Ok(Some(solution)),
        None => Err(format!("{} {:?} {:?} for {optimum}", solution.status(), solution.objective(), solution.bound())),
    }
}

/// Whether the scenarios' values meet the whole model, and their costs add up to the objective.
fn check_scenarios(model: &StochasticModel, solution: &Solution, noise: f64) -> Result<(), String> {
    let Some(objective) = solution.objective() else { return Ok(()) };
    let (core, whole) = (model.core(), model.to_whole_model().unwrap());
    let scenarios: Vec<_> = solution.scenarios().collect();
    let value = |var| match whole.var_name(var).unwrap().split_once('@') {
        Some((name, number)) => scenarios[number.parse::<usize>().unwrap() - 1].value(core.var(name).unwrap()).unwrap(),
        None => solution.value(core.var(whole.var_name(var).unwrap()).unwrap()).unwrap(),
    };
    let is_within = |value: f64, (lower, upper): (f64, f64)| lower - 1e-5 <= value && value <= upper + 1e-5;
    let activity = |row| whole.row_terms(row).unwrap().map(|(var, a)| a * value(var)).sum();
    let is_feasible = whole.rows().all(|row| is_within(activity(row), whole.row_bounds(row).unwrap()))
        && whole.vars().all(|var| is_within(value(var), whole.bounds(var).unwrap()));
    let by_values: f64 = whole.vars().map(|var| whole.cost(var).unwrap() * value(var)).sum();
    let first: f64 = model.first_stage().map(|var| core.cost(var).unwrap() * solution.value(var).unwrap()).sum();
    let by_costs = first + scenarios.iter().map(|scenario| scenario.probability() * scenario.cost()).sum::<f64>();
    // The objective's constant is three times the costs' scale.
    let is_close = |sum: f64| ((objective - sum).abs() - 3e6 * noise).abs() <= 10.0 * noise + 1e-6 * objective.abs();
    let is_right = is_feasible && is_close(by_values) && is_close(by_costs);
    if is_right { Ok(()) } else { Err(format!("scenarios: {is_feasible}, {by_values}, {by_costs} for {objective}")) }
}

#[test]
fn every_search_agrees_with_the_exact_optimum_of_the_whole_model() {
    let (forms, backends) = (Form::all(), backends());
    let (mut kinds, mut refused, mut faults) = ([[0; 3]; 2], 0, Vec::new());
    for seed in ONCE_WRONG.iter().copied().chain(seeds(0..1200)) {
        let sample = Sample::new(seed);
        let optimum = sample.optimum();
        let kind = if optimum.is_finite() { 0 } else { 1 + usize::from(optimum * sample.cost_scale < 0.0) };
        kinds[usize::from(sample.has_integer_recourse)][kind] += 1;
        let (models, mut rng) = ([sample.by_builder(), sample.by_smps()], Rng::with_seed(!seed));
        for algorithm in SEARCHES {
            let (source, groups, stabilization) = (rng.usize(..2), [1, 2, 100][rng.usize(..3)], rng.u8(..4) > 0);
            let (backend, wants_values) = (backends[rng.usize(..backends.len())], rng.u8(..3) == 0);
            let (form, tightening) = (rng.bool().then(|| forms[rng.usize(..forms.len())]), rng.u8(..4) > 0);
            let benders = Benders::new(&models[source]).backend(backend).threads(1).scenario_groups(groups);
            let benders = form.into_iter().fold(benders.tightening(tightening), |benders, form| form.apply(benders));
            let solved =
                solve(&sample, optimum, benders.stabilization(stabilization).scenario_values(wants_values), algorithm);
            let checked = solved.and_then(|solution| {
                refused += usize::from(solution.is_none());
                let noise = 1e-6 * sample.cost_scale.abs();
                solution
                    .filter(|_| wants_values)
                    .map_or(Ok(()), |solution| check_scenarios(&models[source], &solution, noise))
            });
            if let Err(fault) = checked {
                faults.push(format!(
                    "seed {seed}: {fault}: {algorithm} on {backend}, source {source}, {groups} groups, \
                     {stabilization}, {form:?}, {tightening}"
                ));
            }
        }
    }
    println!("optimal, infeasible and unbounded, with linear and with integer recourse: {kinds:?}; refused: {refused}");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    let total: usize = kinds.iter().flatten().sum();
    assert!(
        total < 1000
            || (kinds.iter().all(|kind| kind[0] > total / 6 && kind[1] > total / 20 && kind[2] > 0) && refused > 0)
    );
}

#[test]
fn a_plain_model_with_integer_blocks_agrees_with_the_exact_optimum() {
    let (forms, backends) = (Form::all(), backends());
    let (mut with_blocks, mut faults) = (0, Vec::new());
    for seed in seeds(0..1200) {
        let sample = Sample::new(seed);
        if !sample.has_integer_recourse {
            continue;
        }
        let ((model, first), optimum, mut rng) = (sample.whole(), sample.optimum(), Rng::with_seed(!seed));
        for algorithm in SEARCHES.into_iter().filter(|&algorithm| algorithm != Algorithm::Direct) {
            let (form, backend) = (forms[rng.usize(..forms.len())], backends[rng.usize(..backends.len())]);
            let [tightening, presolve] = [rng.u8(..4) > 0, rng.u8(..4) > 0];
            let benders = Benders::new(&model).backend(backend).threads(1).master(first.iter().copied());
            match solve(&sample, optimum, form.apply(benders.tightening(tightening).presolve(presolve)), algorithm) {
                Ok(solution) => {
                    with_blocks += usize::from(solution.is_some_and(|solution| solution.statistics().blocks > 0))
                }
                Err(fault) => faults.push(format!(
                    "seed {seed}: {fault}: {algorithm} on {backend}, {form:?}, {tightening}, {presolve}"
                )),
            }
        }
    }
    println!("solves with integer blocks: {with_blocks}");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(with_blocks > 0);
}
