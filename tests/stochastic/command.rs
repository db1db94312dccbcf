//! The command on SMPS files, as a script sees it.

use crate::common::is_close;
use crate::desk::{Desk, Ran};
use crate::farm::OPTIMUM;

#[test]
fn smps_is_named_in_three_ways_and_written_whole() {
    let desk = Desk::new();
    desk.write("all.smps", "farm.cor\nfarm.tim\nfarm.sto\n");
    for files in ["farm.cor", "all.smps", "farm.cor farm.tim farm.sto"] {
        let ran = desk.run(&format!("benders solve {files} --json --quiet"));
        let json = ran.assert_optimal(OPTIMUM);
        assert_eq!([&json["scenarios"], &json["blocks"], &json["master_columns"]], [3, 3, 3]);
        assert_eq!((&json["sampled"], ran.err.as_str()), (&false.into(), ""));
    }
    assert!(desk.run("benders inspect farm.cor").out.contains("Scenarios 3 from 1 distribution"));
    assert_eq!(desk.run("benders write farm.cor --output whole.mps").code, 0);
    let json = desk.run("benders solve whole.mps --algorithm direct --json").assert_optimal(OPTIMUM);
    assert_eq!(json["master_columns"], 3 + 3 * 6);
}

#[test]
fn the_files_and_figures_that_are_asked_for_are_given() {
    let desk = Desk::new();
    let flags =
        "--solution first.sol --scenario-costs costs.txt --scenario-values all.sol --information --gap 1e-9 --json";
    let json = desk.run(&format!("benders solve farm.cor {flags}")).assert_optimal(OPTIMUM);
    assert!(
        is_close(json["vss"].as_f64().unwrap(), 1150.0, 1e-5)
            && is_close(json["evpi"].as_f64().unwrap(), 7015.556, 1e-5)
    );
    let entries = |name: &str| {
        let entry = |line: &str| {
            line.split_once(' ').map(|(name, value)| format!("{name} {:.0}", value.parse::<f64>().unwrap()))
        };
        desk.read(name).lines().filter(|line| !line.starts_with('#')).filter_map(entry).collect::<Vec<_>>()
    };
    assert_eq!(entries("first.sol"), ["SOWWHEAT 170", "SOWCORN 80", "SOWBEETS 250"]);
    assert_eq!(entries("costs.txt"), ["GOOD -275900", "FAIR -218250", "POOR -157720"]);
    assert!(entries("all.sol").len() == 21 && entries("all.sol").contains(&"BUYCORN@3 48".into()));

    // With no round of its own, a solve has only its start to show.
    desk.run("benders write farm.cor -o whole.lp");
    for line in ["whole.lp --start all.sol", "farm.cor --start first.sol"] {
        let json = desk.run(&format!("benders solve {line} --iteration-limit 0 --json")).json();
        assert!(is_close(json["objective"].as_f64().unwrap(), OPTIMUM, 1e-8), "{line}");
    }
}

#[test]
fn risk_confidence_and_a_plans_cost_have_their_fields() {
    let desk = Desk::new();
    let ran = desk.run("benders solve farm.cor --cvar 0.6666666667 --solution fearful.sol --json");
    ran.assert_optimal(-59_950.0);
    assert!(is_close(ran.number("cvar"), -59_950.0, 1e-6) && ran.number("expected") < ran.number("value_at_risk"));
    let plan = desk.run("benders evaluate farm.cor --plan fearful.sol --json");
    assert_eq!(
        (plan.code, &plan.json()["status"], plan.number("objective")),
        (0, &"feasible".into(), ran.number("expected"))
    );
    let sampled = desk.run("benders evaluate farm.cor --plan fearful.sol --sample 3000 --json");
    assert!((sampled.number("objective") - plan.number("objective")).abs() < 3.0 * sampled.number("standard_error"));
    assert_eq!(sampled.json()["seed"], 1_000_003);

    let ran = desk.run("benders solve farm.cor --sample 40 --replications 8 --json");
    assert!(
        ran.code == 0 && (ran.number("confidence_lower")..ran.number("confidence_upper")).contains(&OPTIMUM),
        "{}",
        ran.out
    );
    assert!(desk.run("benders solve farm.cor --sample 9 --replications 2 --cvar 0.5").out.contains("\n95% from  -"));
}

/// Its equivalent would have over 2,000,000 columns.
#[cfg(target_os = "linux")]
#[test]
fn a_deep_tree_needs_little_memory_and_one_too_large_to_list_is_refused() {
    let desk = Desk::new();
    let write = |stages: usize| {
        let each = |line: &dyn Fn(usize) -> String| String::from_iter((1..stages).map(line));
        let rows = each(&|t| format!(" r{t}: kept{} + bought{t} - kept{t} = 0\n", t - 1));
        let costs = each(&|t| format!(" + 3 bought{t} + 0.1 kept{t}"));
        desk.write("deep.lp", &format!("min\n cost: 2 kept0{costs}\nst\n{rows}end\n"));
        desk.write(
            "deep.tim",
            &format!("TIME\nPERIODS\n kept0 cost T0\n{}ENDATA\n", each(&|t| format!(" bought{t} r{t} T{t}\n"))),
        );
        let outcomes = each(&|t| String::from_iter((1..=4).map(|demand| format!(" RHS r{t} {demand} 0.25\n"))));
        desk.write("deep.sto", &format!("STOCH\nINDEP DISCRETE\n{outcomes}ENDATA\n"));
    };
    let line = "prlimit --data=150000000 benders solve deep.tim --threads 1 --json";
    write(11);
    let ran = desk.run(line);
    assert_eq!([&ran.json()["status"], &ran.json()["scenarios"]], [&serde_json::json!("optimal"), &(1 << 20).into()]);
    // Buying all in its period would cost 75, and buying the mean in advance at least 50.
    assert!((50.0..75.0).contains(&ran.number("objective")));
    write(40);
    let ran = desk.run(line);
    assert!(ran.code == 2 && ran.err.contains("the limit is 10000000"), "{}", ran.err);
}

/// The file was written by `benders solve farm.cor --iteration-limit 2 --checkpoint FILE`.
#[test]
fn a_released_checkpoint_of_scenarios_still_resumes() {
    let desk = Desk::new();
    std::fs::write(desk.path("saved"), include_bytes!("../checkpoints/version-1-scenarios.ckpt")).unwrap();
    let json = desk.run("benders solve farm.cor --resume saved --json").assert_optimal(OPTIMUM);
    assert!(json["reused_cuts"].as_u64().unwrap() >= 3, "{json}");
}

/// The whole model would need 200 MB for its values and bounds alone.
#[cfg(target_os = "linux")]
#[test]
fn a_million_scenarios_need_little_memory() {
    let desk = Desk::new();
    let lines = |names: &str| (1..=100).map(|k| format!(" {names} {} 0.01\n", 150 + k)).collect::<String>();
    let outcomes = ["RHS WHEAT", "RHS CORN", "RHS BEETS"].map(lines).concat();
    desk.write("million.sto", &format!("STOCH\nINDEP DISCRETE\n{outcomes}ENDATA\n"));
    let child =
        desk.start("benders solve farm.cor farm.tim million.sto --iteration-limit 2 --threads 2 --quiet --json");
    let peak = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
        status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()
    };
    let pause = |_: &u64| std::thread::sleep(std::time::Duration::from_millis(10));
    let kilobytes = std::iter::from_fn(peak).inspect(pause).last().unwrap();
    let json = Ran::of(child).json();
    assert!(
        json["scenarios"] == 1_000_000 && json["objective"].is_f64() && kilobytes < 100_000,
        "{kilobytes} kB: {json}"
    );
}

#[test]
fn doubts_are_told_even_in_quiet_and_refusals_exit_with_2() {
    let desk = Desk::new();
    desk.write("short.sto", &desk.read("farm.sto").replace("0.333333333334", "0.3"));
    let ran = desk.run("benders solve farm.cor farm.tim short.sto --quiet");
    assert!(
        ran.code == 0 && ran.err.contains("short.sto: the probabilities of \"SCENARIOS\" sum to 0.9666666667"),
        "{}",
        ran.err
    );

    let lines = |names: &str| (1..=1000).map(|k| format!(" {names} {} 0.001\n", 100 + k)).collect::<String>();
    desk.write(
        "huge.sto",
        &format!("STOCH\nINDEP DISCRETE\n{}ENDATA\n", ["RHS WHEAT", "RHS CORN", "RHS BEETS"].map(lines).concat()),
    );
    let sampled = desk.run("benders solve farm.cor farm.tim huge.sto --sample 50 --seed 3 --quiet --json");
    assert!(sampled.code == 0 && sampled.err.contains("a sample of 50 scenarios, drawn with seed 3"));
    assert_eq!(["scenarios", "sampled", "seed"].map(|key| sampled.json()[key].to_string()), ["50", "true", "3"]);

    desk.run("benders write farm.cor -o whole.mps");
    for (line, words) in [
        (
            "farm.cor farm.tim huge.sto",
            "1000000000 scenarios, and the limit is 10000000; solve a sample of them with --sample N --seed S",
        ),
        ("farm.cor farm.tim", "STOCH"),
        ("farm.cor --seed 1", "--sample"),
        ("farm.cor --solution farm.sto", "would replace the model"),
        ("whole.mps --sample 5", "needs a stochastic model"),
        ("whole.mps --cvar 0.5", "--cvar needs a stochastic model"),
        ("farm.cor --cvar-weight 0.5", "--cvar"),
        ("farm.cor --cvar 95", "below 1"),
        ("farm.cor --replications 5", "--sample"),
        ("whole.mps --information", "not stochastic"),
    ] {
        let ran = desk.run(&format!("benders solve {line} --json"));
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(words), "{line}: {}", ran.err);
    }
}
