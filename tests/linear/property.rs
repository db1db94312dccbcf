//! Random block models against an exact reference.
//!
//! `BENDERS_MODELS=FIRST..END` chooses other seeds, and `BENDERS_KEEP=FOLDER` saves the models that fail.

use std::time::Duration;

use benders::{Algorithm, Backend, Benders, Progress, Status};
use fastrand::Rng;

use crate::common::{Form, SEARCHES, backends, seeds};
use crate::exact::Answer;
use crate::random::Sample;

/// Seeds beyond the usual ones that once showed a fault.
const ONCE_WRONG: &[u64] = &[
    5503, 5872, 11050, 15355, 20027, 21283, 21436, 21528, 24985, 25968, 32024, 34437, 42416, 46873, 47606, 50419,
    52560, 60783, 66820, 67582, 72270, 72622, 75966, 77091, 86723, 90473, 92221, 95837, 99465, 122_385, 144_291,
    149_893, 162_049, 191_868, 193_438,
];

fn split<'a>(sample: &'a Sample, backend: Backend) -> Benders<'a> {
    let benders = Benders::new(&sample.model).backend(backend).threads(1);
    match &sample.master {
        Some(master) => benders.master(master.iter().copied()),
        None => benders,
    }
}

/// Solves once, and says what is wrong with the answer or with any event on the way.
fn fault(sample: &Sample, answer: &Answer, benders: Benders<'_>, limit: Option<u64>) -> Option<String> {
    let sign = sample.cost_scale.signum();
    // The least that a bound may be, and an objective the most, in the minimising sense.
    let (optimum, noise) = match answer {
        Answer::Optimal(cost, point) => (
            sign * sample.objective(*cost),
            1e-8 * (sample.size(point) + sample.cost_scale.abs()) + sample.penalty_noise(point),
        ),
        Answer::Infeasible => (f64::INFINITY, 0.0),
        Answer::Unbounded => (f64::NEG_INFINITY, 0.0),
    };
    let mut events = Vec::new();
    let benders = benders.time_limit(Duration::from_secs(60)).observer(|event: &Progress| events.push(event.clone()));
    let solution = match if let Some(limit) = limit { benders.iteration_limit(limit) } else { benders }.solve() {
        Ok(solution) => solution,
        Err(error) => return Some(error.to_string()),
    };
    for event in &events {
        if event.bound.is_some_and(|bound| sign * bound > optimum + noise) {
            return Some(format!("the bound of {event:?} is beyond {}", sign * optimum));
        } else if event.objective.is_some_and(|objective| sign * objective < optimum - noise) {
            return Some(format!("the objective of {event:?} is beyond {}", sign * optimum));
        }
    }
    let is_right = match (answer, solution.status()) {
        (_, Status::IterationLimit) => limit.is_some(),
        (Answer::Optimal(..), Status::Optimal) => {
            sign * solution.objective()? <= optimum + 1e-6 * optimum.abs() + noise
        }
        (Answer::Infeasible, Status::Infeasible) | (Answer::Unbounded, Status::Unbounded) => {
            solution.objective().is_none()
        }
        _ => false,
    };
    let is_told =
        events.last().is_some_and(|last| (last.objective, last.bound) == (solution.objective(), solution.bound()));
    let found = (solution.status(), solution.objective(), solution.bound());
    (!is_right || !is_told).then(|| format!("{found:?} for {}", sign * optimum))
}

fn keep(sample: &Sample, seed: u64) {
    if let Some(folder) = std::env::var_os("BENDERS_KEEP") {
        sample.model.write(std::path::Path::new(&folder).join(format!("{seed}.lp"))).unwrap();
    }
}

#[test]
fn every_search_agrees_with_the_exact_answer_and_every_bound_is_valid() {
    let (forms, backends) = (Form::all(), backends());
    let (mut kinds, mut faults) = ([0; 4], Vec::new());
    for seed in seeds(0..1500).chain(ONCE_WRONG.iter().copied()) {
        let sample = Sample::new(seed);
        let Some((answer, _)) = sample.exact.solve() else {
            kinds[3] += 1;
            continue;
        };
        kinds[match answer {
            Answer::Optimal(..) => 0,
            Answer::Infeasible => 1,
            Answer::Unbounded => 2,
        }] += 1;
        // Every model meets every search. The other choices are drawn, so that all their combinations come up.
        let mut rng = Rng::with_seed(!seed);
        for algorithm in SEARCHES {
            let form = if rng.u32(0..4) == 0 { Form::Auto } else { forms[rng.usize(0..forms.len())] };
            let backend = backends[rng.usize(0..backends.len())];
            let [tightening, stabilization, presolve] = [0; 3].map(|_| rng.u32(0..4) > 0);
            let limit = (rng.u32(0..8) == 0).then(|| rng.u64(0..4));
            let benders =
                split(&sample, backend).algorithm(algorithm).tightening(tightening).stabilization(stabilization);
            if let Some(fault) = fault(&sample, &answer, form.apply(benders.presolve(presolve)), limit) {
                let master = sample.master.as_ref().map(|vars| {
                    vars.iter().map(|&var| sample.model.var_name(var).unwrap()).collect::<Vec<_>>().join(",")
                });
                let choices = format!("tightening {tightening}, stabilization {stabilization}, presolve {presolve}");
                faults.push(format!(
                    "seed {seed}: {fault}: {algorithm} on {backend}, {form:?}, {choices}, master {master:?}"
                ));
                println!("{}", faults.last().unwrap());
                keep(&sample, seed);
            }
        }
    }
    let total: u64 = kinds.iter().sum();
    println!("optimal, infeasible, unbounded, and beyond the reference: {kinds:?}");
    assert!(faults.is_empty(), "{} faults, the first: {}", faults.len(), faults[0]);
    assert!(total < 1000 || (kinds[..3].iter().all(|&kind| kind > total / 8) && kinds[3] < total / 50));
}

/// Solves the models that `write` gives, with no option but these algorithms.
fn assert_right(write: fn(u64) -> Sample, once_wrong: &[u64], algorithms: &[Algorithm]) {
    let (mut optimal, mut faults) = (0, Vec::new());
    for seed in seeds(0..1000).chain(once_wrong.iter().copied()) {
        let sample = write(seed);
        let Some((answer, _)) = sample.exact.solve() else { continue };
        optimal += u32::from(matches!(answer, Answer::Optimal(..)));
        for backend in backends() {
            for &algorithm in algorithms {
                if let Some(fault) = fault(&sample, &answer, split(&sample, backend).algorithm(algorithm), None) {
                    faults.push(format!("seed {seed}: {fault}: {algorithm} on {backend}"));
                    keep(&sample, seed);
                }
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(optimal > 0);
}

#[test]
fn extreme_units_hide_no_optimum() {
    let once_wrong = [772, 1052, 1554, 5241, 6201, 6367, 7038, 9738, 11220, 12161, 14776, 15820, 16954, 49307];
    assert_right(Sample::in_extreme_units, &once_wrong, &[Algorithm::Direct, Algorithm::Classic]);
}

#[test]
fn round_off_in_decimals_hides_no_optimum() {
    let once_wrong = [
        655, 872, 1086, 1999, 2661, 3090, 3898, 11510, 44521, 54312, 109_133, 127_772, 134_269, 155_046, 344_260,
        410_619, 532_760, 608_850, 629_816, 754_341, 987_757,
    ];
    assert_right(Sample::in_decimals, &once_wrong, &[Algorithm::SingleTree]);
}

#[test]
fn numbers_of_twelve_digits_hide_no_optimum() {
    let once_wrong = [
        5926, 8394, 8728, 8782, 8894, 13144, 15288, 15392, 19174, 20228, 21322, 44686, 45180, 99974, 104_670, 166_492,
        313_162,
    ];
    assert_right(Sample::in_twelve_digits, &once_wrong, &[Algorithm::SingleTree]);
}

#[test]
fn tight_rows_in_extreme_units_hide_no_optimum() {
    assert_right(
        Sample::tight_in_extreme_units,
        &[2445, 4407, 10579, 11127, 11705],
        &[Algorithm::Direct, Algorithm::Classic],
    );
}

#[test]
fn no_cut_removes_a_solution() {
    let (forms, backends) = (Form::all(), backends());
    let mut checked = 0;
    for seed in seeds(0..1500) {
        let sample = Sample::new(seed);
        let Some((Answer::Optimal(..), solutions)) = sample.exact.solve() else { continue };
        let mut rng = Rng::with_seed(!seed);
        let (form, backend) = (forms[rng.usize(0..forms.len())], backends[rng.usize(0..backends.len())]);
        let inspection = split(&sample, backend).presolve(false).inspect().unwrap();
        let mut separator = form.apply(split(&sample, backend)).separator().unwrap();
        let mut cuts = separator.implied_cuts();
        for _ in 0..6 {
            let step = [1.0, 0.25][rng.usize(0..2)];
            let values: Vec<f64> = separator.vars().iter().map(|_| f64::from(rng.i32(-4..=6)) * step).collect();
            let estimates = vec![f64::from(rng.i32(-50..=5)) * sample.cost_scale.abs(); inspection.blocks()];
            cuts.extend(
                separator.separate(&values, &estimates).unwrap_or_else(|error| panic!("seed {seed}: {error}")).cuts,
            );
        }
        for solution in &solutions {
            let point = sample.point(solution);
            let mut costs = vec![0.0; inspection.blocks()];
            for &var in &sample.vars {
                if let Some(block) = inspection.block_of(var) {
                    costs[block] += sample.cost_scale.signum() * sample.model.cost(var).unwrap() * point[var.index()];
                }
            }
            let cost_noise = 1e-9 * (sample.size(solution) + sample.cost_scale.abs());
            for (floor, cost) in separator.floors().iter().zip(&costs) {
                assert!(*floor <= cost + cost_noise, "seed {seed}: the floor {floor} is above {cost}");
            }
            for cut in &cuts {
                let terms = cut.terms.iter().map(|&(var, a)| a * point[var.index()]).chain([cut.constant]);
                let (value, size) = terms.fold((0.0, 0.0), |(value, size), term| (value + term, size + term.abs()));
                let room = cut.estimate.map_or(1e-9, |block| costs[block] + cost_noise);
                assert!(value <= room + 1e-9 * size, "seed {seed}, {form:?}: {cut:?} removes {point:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 0);
}
