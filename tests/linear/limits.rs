//! Limits and cancels. Each must leave a solution that holds and a bound that is valid.

use std::time::{Duration, Instant};

use benders::{Algorithm, Benders, Cancel, ErrorKind, Expr, Model, Progress, Solution, Status};

use crate::common::{SEARCHES, backends};
use crate::facility::Region;

/// A second is promised. The rest is for a machine that is busy with the other tests.
const PROMPTLY: Duration = Duration::from_secs(3);

fn assert_brackets(solution: &Solution, optimum: f64, what: &str) {
    assert!(solution.objective().is_none_or(|objective| objective >= optimum * (1.0 - 1e-9)), "{what}");
    assert!(solution.bound().is_none_or(|bound| bound <= optimum * (1.0 + 1e-9)), "{what}");
}

/// One block whose LP takes minutes: it is large, has no structure, and its bases fill in.
pub fn long_lp() -> Model {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut model = Model::new();
    let switch = model.add_binary("switch");
    let columns: Vec<_> = (0..16_000).map(|j| model.add_continuous(format!("y{j}"), 0.0..)).collect();
    for i in 0..8000 {
        let row: Expr = (0..12).map(|_| (0.5 + rng.f64()) * columns[rng.usize(..columns.len())]).sum();
        model.add_row(format!("r{i}"), (row + switch).geq(10.0 + rng.f64()));
    }
    model.minimize(columns.iter().map(|&y| (1.0 + rng.f64()) * y).sum::<Expr>() + 600.0 * switch);
    model
}

#[test]
fn every_iteration_limit_brackets_the_optimum() {
    let region = Region::random(3, 9, 14);
    let (model, optimum) = (region.build().model, region.optimum());
    for backend in backends() {
        for algorithm in SEARCHES {
            let mut stops = 0;
            for limit in [0, 1, 2, 3, 5, 8, 13, 21] {
                let what = format!("{algorithm} on {backend}, limit {limit}");
                let benders = Benders::new(&model).backend(backend).algorithm(algorithm);
                let solution = benders.iteration_limit(limit).solve().unwrap();
                assert!(matches!(solution.status(), Status::IterationLimit | Status::Optimal), "{what}");
                assert!(solution.statistics().iterations <= limit, "{what}");
                assert_brackets(&solution, optimum, &what);
                stops += u32::from(solution.status() == Status::IterationLimit);
            }
            assert!(stops > 0);
        }
    }
}

#[test]
fn a_cancel_at_any_event_brackets_the_optimum() {
    let region = Region::random(5, 10, 16);
    let (model, optimum) = (region.build().model, region.optimum());
    for backend in backends() {
        for algorithm in [Algorithm::SingleTree, Algorithm::Classic, Algorithm::TwoPhaseClassic] {
            let mut interrupted = 0;
            for event in 1..25 {
                let (cancel, mut seen) = (Cancel::new(), 0);
                let observer = |_: &Progress| {
                    seen += 1;
                    if seen == event {
                        cancel.cancel();
                    }
                };
                let benders = Benders::new(&model).backend(backend).algorithm(algorithm).cancel(&cancel);
                let solution = benders.observer(observer).solve().unwrap();
                assert!(matches!(solution.status(), Status::Interrupted | Status::Optimal));
                assert_brackets(&solution, optimum, &format!("{algorithm} on {backend}, event {event}"));
                interrupted += u32::from(solution.status() == Status::Interrupted && solution.gap().is_some());
            }
            assert!(interrupted > 0, "{algorithm} on {backend}");
        }
    }
}

#[test]
fn a_wide_gap_is_met_by_a_valid_bound() {
    let region = Region::random(7, 11, 18);
    let (model, optimum) = (region.build().model, region.optimum());
    for algorithm in SEARCHES {
        let solution = Benders::new(&model).backend(backends()[0]).algorithm(algorithm).gap(0.05).solve().unwrap();
        assert_eq!(solution.status(), Status::Optimal);
        assert!(solution.gap().unwrap() <= 0.05, "{algorithm}");
        assert_brackets(&solution, optimum, &algorithm.to_string());
    }
}

#[test]
fn the_time_limit_and_a_cancel_end_a_long_lp() {
    let model = long_lp();
    let wait = Duration::from_millis(600);
    for backend in backends() {
        for algorithm in [Algorithm::SingleTree, Algorithm::Direct] {
            let benders = || Benders::new(&model).backend(backend).algorithm(algorithm);
            let started = Instant::now();
            assert_eq!(benders().time_limit(wait).solve().unwrap().status(), Status::TimeLimit);
            assert!(started.elapsed() < wait + PROMPTLY, "{algorithm} on {backend}: {:?}", started.elapsed());

            let (cancel, started) = (Cancel::new(), Instant::now());
            let status = std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(wait);
                    cancel.cancel();
                });
                benders().cancel(&cancel).solve().unwrap().status()
            });
            assert_eq!(status, Status::Interrupted);
            assert!(started.elapsed() < wait + PROMPTLY, "{algorithm} on {backend}: {:?}", started.elapsed());
        }
    }
}

#[test]
fn the_time_limit_leaves_a_solution_and_a_bound() {
    let model = Region::hard().build().model;
    for backend in backends() {
        let benders = Benders::new(&model).backend(backend).algorithm(Algorithm::SingleTree);
        let solution = benders.time_limit(Duration::from_secs(2)).solve().unwrap();
        assert_eq!(solution.status(), Status::TimeLimit);
        assert!(solution.bound().unwrap() < solution.objective().unwrap());
        assert!(solution.max_violation().unwrap() <= 1e-6);
    }
}

/// A market split (Cornuejols and Dawande 1999), on which any branch-and-bound takes days.
fn market_split() -> Model {
    let (mut model, mut rng, mut misses) = (Model::new(), fastrand::Rng::with_seed(1), Expr::default());
    let picks: Vec<_> = (0..60).map(|j| model.add_binary(format!("pick{j}"))).collect();
    for i in 0..7 {
        let share: Expr = picks.iter().map(|&pick| f64::from(rng.u32(1..100)) * pick).sum();
        let miss = model.add_continuous(format!("miss{i}"), 0.0..);
        model.add_row(format!("half{i}"), (share + miss).equals(1500.0));
        misses += miss;
    }
    // Rows that take the simplex method some steps even with the picks fixed.
    let flows: Vec<_> = (0..90).map(|j| model.add_continuous(format!("flow{j}"), 0.0..)).collect();
    for (i, &pick) in picks.iter().enumerate() {
        let row: Expr = (0..6).map(|_| (0.5 + rng.f64()) * flows[rng.usize(..flows.len())]).sum();
        model.add_row(format!("need{i}"), (row + 0.01 * pick).geq(1.0));
    }
    model.minimize(misses + 0.01 * flows.iter().sum::<Expr>());
    model
}

#[test]
fn a_long_direct_solve_reports_on_the_way_and_keeps_its_solution() {
    let model = market_split();
    for backend in backends().into_iter().filter(|&backend| backend != benders::Backend::Gurobi) {
        let (cancel, mut shown) = (Cancel::new(), f64::NAN);
        let observer = |progress: &Progress| {
            if let Some(objective) = progress.objective.filter(|_| progress.nodes > 0 && !cancel.is_cancelled()) {
                shown = objective;
                cancel.cancel();
            }
        };
        let benders = Benders::new(&model).backend(backend).algorithm(Algorithm::Direct).cancel(&cancel);
        let solution = benders.observer(observer).time_limit(Duration::from_secs(60)).solve().unwrap();
        assert_eq!(solution.status(), Status::Interrupted, "{backend}");
        assert!(solution.objective().unwrap() <= shown + 1e-6, "{backend}");
        assert!(solution.bound().unwrap() < solution.objective().unwrap());
    }
}

#[test]
fn a_panic_in_the_observer_is_an_error_even_within_the_tree() {
    let model = Region::random(5, 10, 16).build().model;
    for backend in backends() {
        let observer = |progress: &Progress| assert_eq!(progress.stage, benders::Stage::Root, "from the observer");
        let benders = Benders::new(&model).backend(backend).algorithm(Algorithm::SingleTree).stabilization(false);
        let error = benders.observer(observer).solve().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Callback);
        assert!(error.to_string().contains("from the observer"), "{error}");
    }
}

#[test]
fn a_checkpoint_from_within_a_direct_solve_has_its_solution() {
    let (model, folder) = (market_split(), tempfile::tempdir().unwrap());
    let path = folder.path().join("run.ckpt");
    for backend in backends().into_iter().filter(|&backend| backend != benders::Backend::Gurobi) {
        let (cancel, mut shown, mut saved) = (Cancel::new(), None, None);
        // The file is saved after each event, so at the next one it is what a kill would leave.
        let observer = |progress: &Progress| match (shown, &saved) {
            (None, _) => shown = progress.objective,
            (Some(_), None) => saved = Some(benders::Checkpoint::read(&path).unwrap()),
            _ => cancel.cancel(),
        };
        let benders = || Benders::new(&model).backend(backend).algorithm(Algorithm::Direct);
        let saving = benders().checkpoint_file(&path).checkpoint_interval(Duration::ZERO).cancel(&cancel);
        saving.observer(observer).time_limit(Duration::from_secs(60)).solve().unwrap();
        let (cancel, saved) = (Cancel::new(), saved.unwrap());
        let stop_at_first = |progress: &Progress| progress.objective.iter().for_each(|_| cancel.cancel());
        let resumed = benders().resume(&saved).cancel(&cancel).observer(stop_at_first).solve().unwrap();
        assert!(resumed.objective().unwrap() <= shown.unwrap() + 1e-6, "{backend}");
        assert!(resumed.statistics().nodes <= 1, "{backend}: it was searched for again");
    }
}

#[test]
fn a_stop_ends_the_split_of_a_large_model_and_loses_nothing() {
    let model = Region::random(1, 100, 600).build().model;
    let benders = || Benders::new(&model).backend(backends()[0]).keep_checkpoint(true);
    let first = benders().iteration_limit(3).solve().unwrap();
    let stopped = benders().resume(first.checkpoint().unwrap()).time_limit(Duration::ZERO).solve().unwrap();
    assert_eq!((stopped.status(), stopped.statistics().algorithm), (Status::TimeLimit, Algorithm::Auto));
    assert_eq!((stopped.objective(), stopped.bound()), (first.objective(), first.bound()));
    assert_eq!(stopped.checkpoint().unwrap().cuts(), first.checkpoint().unwrap().cuts());
}
