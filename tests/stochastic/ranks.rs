//! The command under `mpirun`, with 1, 2 and 4 ranks on this machine's loopback.

use std::process::{Child, Command};
use std::time::{Duration, Instant};

use benders::{Algorithm, Benders};

use crate::common::case_path;
use crate::desk::{Desk, Ran};
use crate::farm::OPTIMUM;
use crate::grid::Grid;
use crate::supply::supply;

const MPIRUN: &str =
    "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo";

fn on(ranks: usize, arguments: &str) -> String {
    format!("{MPIRUN} -n {ranks} benders solve {arguments} --threads 1 --json")
}

/// Writes `name.sto`, in which each of the farm's yields has this many levels. The crops do not depend on each other, so
/// with three levels its optimum is the book's, and with any it is that of `name-together.sto`.
fn write_yields(desk: &Desk, name: &str, levels: usize) {
    let yields = [("SOWWHEAT WHEAT", 2.5), ("SOWCORN CORN", 3.0), ("SOWBEETS BEETS", 20.0)];
    let chance = 1.0 / levels as f64;
    let (mut apart, mut together) = (String::new(), String::new());
    for factor in (0..levels).map(|k| 0.8 + 0.4 * k as f64 / (levels - 1) as f64) {
        together += &format!(" BL SKY {chance}\n");
        for (names, usual) in yields {
            apart += &format!(" {names} {} {chance}\n", factor * usual);
            together += &format!(" {names} {}\n", factor * usual);
        }
    }
    desk.write(&format!("{name}.sto"), &format!("STOCH\nINDEP DISCRETE\n{apart}ENDATA\n"));
    desk.write(&format!("{name}-together.sto"), &format!("STOCH\nBLOCKS DISCRETE\n{together}ENDATA\n"));
}

#[test]
fn any_number_of_ranks_gives_the_known_answer_once() {
    let desk = Desk::new();
    write_yields(&desk, "three", 3);
    let lumpy = supply(1, (4, 3), 2, true).sample(3, 1).to_whole_model().unwrap();
    lumpy.write(desk.path("lumpy.mps")).unwrap();
    let expected = Benders::new(&lumpy).algorithm(Algorithm::Direct).solve().unwrap().objective().unwrap();
    for ranks in [1, 2, 4] {
        let json = desk.run(&on(ranks, "farm.cor farm.tim three.sto")).assert_optimal(OPTIMUM);
        assert_eq!([&json["ranks"], &json["blocks"]], [ranks, 27]);
        assert_eq!(json["rank_bytes"] != 0, ranks > 1);
        // With four ranks, one has no block.
        desk.run(&on(ranks, "lumpy.mps --master stock* --algorithm single-tree")).assert_optimal(expected);
    }
    let direct = desk.run(&on(2, "farm.cor --algorithm direct --quiet"));
    assert!(direct.assert_optimal(OPTIMUM)["rank_bytes"] == 0 && direct.err.contains("1 of the 2 ranks idle"));
    desk.write("infeasible.lp", &std::fs::read_to_string(case_path("infeasible-static.lp")).unwrap());
    assert_eq!(desk.run(&on(2, "infeasible.lp")).json()["status"], "infeasible");
}

#[test]
fn the_proofs_of_a_plain_models_cuts_travel_between_ranks() {
    let desk = Desk::new();
    let whole = supply(0, (4, 3), 2, false).to_whole_model().unwrap();
    whole.write(desk.path("whole.mps")).unwrap();
    let expected = Benders::new(&whole).algorithm(Algorithm::Direct).solve().unwrap().objective().unwrap();
    let stopped = desk.run(&on(2, "whole.mps --master stock* --iteration-limit 3 --checkpoint saved"));
    assert_eq!((stopped.code, &stopped.json()["status"]), (3, &"iteration_limit".into()));
    let resumed = desk.run(&on(4, "whole.mps --master stock* --resume saved")).assert_optimal(expected);
    assert_eq!(resumed["reused_cuts"], stopped.json()["optimality_cuts"]);
    assert!(resumed["reused_cuts"].as_u64().unwrap() >= 8);
}

#[test]
fn subtrees_and_risk_are_shared_among_ranks_and_replications_are_refused() {
    let desk = Desk::new();
    let tree = crate::common::fault_path("smps/three-stages.cor");
    let shared =
        [(format!("{} --algorithm classic", tree.display()), 18.5), ("farm.cor --cvar 0.6666666667".into(), -59_950.0)];
    for (line, optimum) in shared {
        assert!(desk.run(&on(2, &line)).assert_optimal(optimum)["rank_bytes"] != 0, "{line}");
    }
    let ran = desk.run(&on(2, "farm.cor --sample 9 --replications 3"));
    assert!(ran.code == 2 && ran.err.contains("one MPI rank only"), "{}", ran.err);
}

#[test]
fn the_budgets_and_stretches_of_a_grid_are_shared_among_ranks() {
    let desk = Desk::new();
    let model = Grid { hours: 150, has_cap: true, has_store: true, ..Grid::default() }.build().0;
    model.write(desk.path("grid.mps")).unwrap();
    let expected = Benders::new(&model).algorithm(Algorithm::Direct).solve().unwrap().objective().unwrap();
    let ran = desk.run(&on(2, "grid.mps --algorithm classic"));
    assert!(ran.assert_optimal(expected)["rank_bytes"].as_u64().unwrap() > 10_000);
    assert!(ran.err.contains("budgets for 1 row") && ran.err.contains("stretches"), "{}", ran.err);
}

/// The process of a rank that this `mpirun` has started.
fn process_of(job: &Child, rank: usize) -> Option<String> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", job.id())).ok()?.flatten();
    let children: String =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok()).collect();
    let mark = format!("OMPI_COMM_WORLD_RANK={rank}");
    let is_rank = |child: &&str| {
        std::fs::read(format!("/proc/{child}/environ"))
            .is_ok_and(|all| all.split(|&byte| byte == 0).any(|one| one == mark.as_bytes()))
    };
    children.split_whitespace().find(is_rank).map(Into::into)
}

/// Starts a long solve on three ranks, and sends one of them a signal once there is a checkpoint with cuts in it.
fn disturbed(desk: &Desk, rank: usize, signal: &str) -> Ran {
    let (saved, started) = (desk.path("saved"), Instant::now());
    std::fs::remove_file(&saved).ok();
    let job =
        desk.start(&on(3, "farm.cor farm.tim many.sto --checkpoint saved --checkpoint-interval 0 --time-limit 100"));
    while !saved.exists() && started.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(5));
    }
    let processes: Vec<String> = (0..3).map(|rank| process_of(&job, rank).unwrap()).collect();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -s {signal} {}", processes[rank])]).status().unwrap().success()
    );
    let ran = Ran::of(job);
    let is_running =
        |process: &String| std::fs::read(format!("/proc/{process}/cmdline")).is_ok_and(|line| !line.is_empty());
    assert!(!processes.iter().any(is_running), "a rank has outlived its job");
    ran
}

#[test]
fn an_interrupt_or_a_death_on_any_rank_ends_all_and_the_checkpoint_resumes_on_others() {
    let desk = Desk::new();
    write_yields(&desk, "many", 60);
    let together = desk.run("benders solve farm.cor farm.tim many-together.sto --algorithm direct --json").json();
    for rank in [0, 2] {
        let ran = disturbed(&desk, rank, "INT");
        assert_eq!((ran.code, &ran.json()["status"]), (3, &"interrupted".into()), "rank {rank}");
    }
    let ran = disturbed(&desk, 1, "KILL");
    assert!(!matches!(ran.code, 0 | 3) && ran.err.contains("rank 1"), "{:?}: {}", ran.code, ran.err);
    for ranks in [1, 2, 4] {
        let resumed = desk.run(&on(ranks, "farm.cor farm.tim many.sto --resume saved"));
        assert!(resumed.assert_optimal(together["objective"].as_f64().unwrap())["reused_cuts"].as_u64().unwrap() > 0);
    }
}

#[test]
fn the_time_limit_stops_all_ranks() {
    let desk = Desk::new();
    write_yields(&desk, "most", 200);
    let ran = desk.run(&on(4, "farm.cor farm.tim most.sto --time-limit 1.5"));
    assert_eq!((ran.code, &ran.json()["status"]), (3, &"time_limit".into()));
}

#[test]
fn a_rank_with_no_model_or_another_one_ends_the_job_with_one_error() {
    let desk = Desk::new();
    desk.write("other.sto", &desk.read("farm.sto").replace("3.6", "3.7"));
    for (first, second, words) in [
        ("farm.cor", "farm.cor farm.tim other.sto", "rank 1: it has another model than rank 0"),
        ("farm.cor", "farm.cor farm.tim absent.sto", "rank 1: absent.sto: cannot open the file"),
        ("absent.mps", "absent.mps", "absent.mps: cannot open the file"),
    ] {
        let ran = desk.run(&format!("{} : -n 1 benders solve {second}", on(1, first)));
        assert_eq!((ran.code, ran.out.as_str(), ran.err.matches(words).count()), (2, "", 1), "{}", ran.err);
    }
}
