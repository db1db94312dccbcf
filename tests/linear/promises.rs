//! What scripts rely on in the command. These lists may only grow.

use std::collections::BTreeSet;
use std::process::Command;

use crate::desk::Desk;

fn set(words: &str) -> BTreeSet<String> {
    words.split_whitespace().map(Into::into).collect()
}

#[test]
fn the_flags_are_those_that_are_listed() {
    let mut found = BTreeSet::new();
    for command in ["solve", "inspect", "evaluate", "write"] {
        let help = Command::new(env!("CARGO_BIN_EXE_benders")).args([command, "--help"]).output().unwrap().stdout;
        let help = String::from_utf8(help).unwrap();
        let heads = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        let flags = heads.flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
        found.extend(flags.map(|flag| format!("{command} {}", flag.trim_end_matches(','))));
    }
    let listed: BTreeSet<String> = include_str!("../public-flags.txt").lines().map(Into::into).collect();
    assert_eq!(found.symmetric_difference(&listed).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn the_json_fields_are_those_that_are_listed() {
    let fields = |line| Desk::new().run(line).json().as_object().unwrap().keys().cloned().collect::<BTreeSet<_>>();
    let of_solve = "status objective bound gap algorithm backend master_columns blocks master_solves iterations nodes
        optimality_cuts feasibility_cuts reused_cuts max_violation block_seconds seconds";
    assert_eq!(fields("solve dairy.lp --json"), set(of_solve));
    let of_inspect = "algorithm reason backend master_columns blocks promising obstacles warnings";
    assert_eq!(fields("inspect dairy.lp --json"), set(of_inspect));
}
