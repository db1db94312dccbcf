//! Medium models that look like people's work, under every algorithm and backend. The judge is a checked point.
//!
//! - `BENDERS_MODELS=FIRST..END` chooses other seeds.
//! - `BENDERS_LOG=1` prints the log of each solve.
//! - `BENDERS_SECONDS=LIMIT` sets the time limit of each solve.
//! - `BENDERS_KEEP=FOLDER` saves the models that fail.
//! - `BENDERS_WITNESSES=FOLDER` keeps HiGHS's solutions from one run to the next.
#![cfg(any(feature = "cbc", feature = "cbc-system", feature = "highs", feature = "gurobi"))]

#[allow(dead_code, reason = "it is shared with the other tests")]
#[path = "../linear/common.rs"]
mod common;
mod handover;
mod judge;
mod models;
#[cfg(feature = "highs")]
mod peer;
mod warnings;
mod ways;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Instant;

use handover::Handover;
use judge::Judge;
use models::{FIRST_LINKED, Sample};
use ways::Way;

/// Seeds beyond the usual ones that once showed a fault.
const ONCE_WRONG: &[u64] = &[
    299, 742, 1171, 1293, 2471, 2816, 3229, 3711, 4203, 4618, 4737, 5799, 5887, 6297, 7397, 12179, 14595, 15231, 18967,
    21619, 22919, 24561, 31117, 1_000_458, 1_000_572,
];

/// HiGHS's solution of the whole model, by its own interface.
#[cfg(feature = "highs")]
fn peers_point(seed: u64, sample: &Sample) -> Option<Vec<f64>> {
    let Some(folder) = std::env::var_os("BENDERS_WITNESSES") else { return peer::solve(&sample.sheet) };
    let path = std::path::Path::new(&folder).join(format!("{seed}.json"));
    let kept = std::fs::read(&path).ok().and_then(|bytes| serde_json::from_slice::<Option<Vec<u64>>>(&bytes).ok());
    let kept = kept.filter(|bits| bits.as_ref().is_none_or(|bits| bits.len() == sample.sheet.columns.len()));
    let bits = kept.unwrap_or_else(|| {
        let bits = peer::solve(&sample.sheet).map(|point| point.into_iter().map(f64::to_bits).collect());
        std::fs::write(&path, serde_json::to_vec(&bits).unwrap()).unwrap();
        bits
    });
    Some(bits?.into_iter().map(f64::from_bits).collect())
}

/// Without HiGHS the ways judge each other.
#[cfg(not(feature = "highs"))]
fn peers_point(_seed: u64, _sample: &Sample) -> Option<Vec<f64>> {
    None
}

#[derive(Default)]
struct Tally {
    faults: Vec<String>,
    /// How often each status came up, with no options and with some.
    statuses: BTreeMap<(bool, String), u64>,
    seconds: BTreeMap<&'static str, f64>,
}

fn try_model(seed: u64, tally: &Mutex<Tally>) {
    let sample = Sample::new(seed);
    let handover = Handover::new(&sample);
    let mut judge = Judge::new(&sample.sheet);
    judge.consider(peers_point(seed, &sample).as_deref());

    let started = Instant::now();
    let runs: Vec<_> = Way::all_for(seed, &sample).into_iter().map(|way| (handover.solve(&way), way)).collect();
    let seconds = started.elapsed().as_secs_f64();
    runs.iter().for_each(|(run, _)| judge.consider(run.point.as_deref()));

    let mut tally = tally.lock().unwrap();
    *tally.seconds.entry(sample.family).or_default() += seconds;
    for (run, way) in &runs {
        let status = run.status.as_ref().map_or("error".into(), ToString::to_string);
        if !way.is_default() && judge::has_no_answer(run) {
            println!("seed {seed} ({}), no answer: {:?}: {way}", sample.family, run.status);
        }
        for warning in &run.warnings {
            println!("seed {seed} ({}), warning: {warning}: {way}", sample.family);
        }
        *tally.statuses.entry((way.is_default(), status)).or_default() += 1;
        if let Some(fault) = judge.fault(run, way.is_default()) {
            let fault = format!("seed {seed} ({}): {fault}: {way}", sample.family);
            println!("{fault}");
            tally.faults.push(fault);
            if let Some(folder) = std::env::var_os("BENDERS_KEEP") {
                handover.write(&std::path::Path::new(&folder).join(format!("{seed}.lp")));
            }
        }
    }
}

#[test]
fn no_checked_point_refutes_an_answer() {
    let further = ONCE_WRONG.iter().copied().chain(FIRST_LINKED..FIRST_LINKED + 48);
    let seeds =
        Mutex::new(common::seeds(0..160).chain(further.filter(|_| std::env::var_os("BENDERS_MODELS").is_none())));
    let tally = Mutex::new(Tally::default());
    let next = || seeds.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(|seed| try_model(seed, &tally)));
        }
    });
    let Tally { faults, statuses, seconds } = tally.into_inner().unwrap();
    println!("with no options, status, count: {statuses:?}\nseconds: {seconds:.0?}");
    assert!(faults.is_empty(), "{} faults, the first: {}", faults.len(), faults[0]);

    // A judge that never sees a proof has judged nothing.
    let runs: u64 = statuses.values().sum();
    let optimal: u64 = statuses.iter().filter(|entry| entry.0.1 == "optimal").map(|entry| entry.1).sum();
    assert!(runs < 100 || 2 * optimal > runs, "only {optimal} of {runs} runs were optimal");
}

#[test]
fn the_models_have_the_sizes_that_are_promised() {
    for seed in 0..400 {
        let columns = Sample::new(seed).sheet.columns;
        let continuous = columns.iter().filter(|column| column.kind == models::sheet::Kind::Continuous).count();
        let integers = columns.len() - continuous;
        assert!((100..=2000).contains(&continuous), "seed {seed}: {continuous}");
        assert!(integers == 0 || (10..=40).contains(&integers), "seed {seed}: {integers}");
    }
}
