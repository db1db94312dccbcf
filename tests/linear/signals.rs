//! The command, when it is interrupted or killed.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use crate::common::is_close;
use crate::desk::{Desk, Ran};
use crate::facility::Region;

#[test]
fn a_run_that_is_killed_at_random_moments_ends_at_the_optimum() {
    let desk = Desk::new();
    let region = Region::random(31, 10, 24);
    region.build().model.write(desk.path("region.mps")).unwrap();
    let optimum = region.optimum();
    let line =
        "solve region.mps --json --quiet --subproblem feasibility-only --checkpoint run.ckpt --checkpoint-interval 0";
    let started = Instant::now();
    assert_eq!(desk.run(&format!("{line} --algorithm single-tree")).code, 0);
    let (whole_run, mut rng, mut resumed) = (started.elapsed(), fastrand::Rng::with_seed(1), 0);
    for attempt in 0..24 {
        if attempt % 4 == 0 {
            std::fs::remove_file(desk.path("run.ckpt")).ok();
        }
        let resume = if desk.path("run.ckpt").exists() { " --resume run.ckpt" } else { "" };
        let mut child = desk.start(&format!("{line} --algorithm {}{resume}", ["classic", "single-tree"][attempt % 2]));
        std::thread::sleep(whole_run.mul_f64(rng.f64()));
        child.kill().unwrap();
        child.wait().unwrap();
        if desk.path("run.ckpt").exists() {
            let saved = desk.run("solve region.mps --json --resume run.ckpt --time-limit 0").json();
            assert!(saved["bound"].as_f64().is_none_or(|bound| bound <= optimum + 1e-6), "{saved}");
            let ran = desk.run("solve region.mps --json --resume run.ckpt --algorithm single-tree");
            assert!(ran.code == 0 && is_close(ran.number("objective"), optimum, 1e-6), "{}", ran.out);
            resumed += 1;
        }
    }
    assert!(resumed >= 6, "only {resumed} kills left a checkpoint");
}

#[cfg(unix)]
fn signal(name: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

#[cfg(unix)]
#[test]
fn ctrl_c_returns_the_best_solution_and_saves_a_checkpoint() {
    let desk = Desk::new();
    Region::hard().build().model.write(desk.path("hard.mps")).unwrap();
    for algorithm in ["single-tree", "direct"] {
        let mut child = desk.start(&format!("solve hard.mps --json --checkpoint run.ckpt --algorithm {algorithm}"));
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        let awaited = if algorithm == "direct" { "Method" } else { "*" };
        assert!(log.any(|line| line.unwrap().starts_with(awaited)));
        std::thread::sleep(Duration::from_millis(700));
        signal("INT", &child);
        let ran = Ran::of(child);
        assert_eq!((ran.code, &ran.json()["status"]), (3, &"interrupted".into()), "{algorithm}");
        assert!(algorithm == "direct" || ran.number("bound") < ran.number("objective"));
        let resumed = desk.run("solve hard.mps --json --resume run.ckpt --time-limit 0");
        assert_eq!(resumed.json()["bound"], ran.json()["bound"]);
    }
}

/// The first one cannot be answered while the model is a pipe with nothing in it.
#[cfg(unix)]
#[test]
fn a_second_ctrl_c_quits_at_once() {
    let desk = Desk::new();
    assert!(Command::new("mkfifo").arg(desk.path("pipe.mps")).status().unwrap().success());
    let mut child = desk.start("solve pipe.mps --json");
    let _open_end = std::fs::File::create(desk.path("pipe.mps")).unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    signal("INT", &child);
    assert!(log.any(|line| line.unwrap().contains("Ctrl-C again")));
    signal("INT", &child);
    let ran = Ran::of(child);
    assert_eq!((ran.code, ran.out.as_str()), (3, ""));
}

#[cfg(unix)]
#[test]
fn under_nohup_a_hang_up_is_ignored_and_a_termination_gives_the_result() {
    let desk = Desk::new();
    Region::hard().build().model.write(desk.path("hard.mps")).unwrap();
    let mut command = Command::new("nohup");
    command
        .args([env!("CARGO_BIN_EXE_benders"), "solve", "--json", "--algorithm=single-tree"])
        .arg(desk.path("hard.mps"));
    let mut child = command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with('*')));
    signal("HUP", &child);
    std::thread::sleep(Duration::from_millis(700));
    assert!(child.try_wait().unwrap().is_none());
    signal("TERM", &child);
    assert_eq!(Ran::of(child).json()["status"], "interrupted");
}
