//! Models that invite a wrong answer or none, run as `tests/faults/answers/expected.tsv` says.

use benders::Backend;

use crate::common::{backends, fault_path, is_close};
use crate::desk::Desk;

#[test]
fn each_listed_answer_is_found_at_the_first_try() {
    let desk = Desk::new();
    for file in std::fs::read_dir(fault_path("answers")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), desk.path(file.file_name())).unwrap();
    }
    let has_highs = Backend::available().contains(&Backend::Highs);
    let mut faults = Vec::new();
    for line in desk.read("expected.tsv").lines().skip(1) {
        let [file, flags, status, objective] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let flags = if has_highs { flags.into() } else { flags.replace("highs", &backends()[0].to_string()) };
        let ran = desk.run(format!("solve {file} --json {flags}").trim_end());
        let is_right = ran.code == 0
            && ran.json()["status"] == status
            && is_close(ran.number("objective"), objective.parse().unwrap(), 1e-6);
        // A fall-back would hide that the cause is still there.
        if !is_right || ran.err.contains("; trying ") {
            faults.push(format!("{line}\n{}{}", ran.out, ran.err));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_file_that_solvers_read_differently_gets_a_warning() {
    for (file, words) in [("quad-mirror.mps", "in both triangles"), ("range-1e20.mps", "solvers read differently")] {
        let desk = Desk::new();
        std::fs::copy(fault_path("answers").join(file), desk.path(file)).unwrap();
        let ran = desk.run(&format!("solve {file} --quiet"));
        assert!(ran.err.starts_with("warning: ") && ran.err.contains(words), "{}", ran.err);
    }
}
