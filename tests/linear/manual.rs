//! The commands of the README and the tutorial, run as typed. Their Rust code runs as doc tests.

use crate::common::backends;
use crate::desk::Desk;

/// The lines of the log and of the result that do not depend on the clock or the backend.
const STEADY: [&str; 6] = ["Model", "Ranges", "Split", "Outlook", "Status", "Objective"];

/// The lines within the fences of one language.
fn fenced<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)).flat_map(str::lines).collect()
}

/// Runs each `benders` command of a page, and returns all that they print.
fn run_commands(page: &str) -> String {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("examples")).unwrap();
    std::fs::write(desk.path("examples/plants.lp"), include_str!("../../examples/plants.lp")).unwrap();
    let mut printed = String::new();
    for command in fenced(page, "sh").into_iter().filter_map(|line| line.strip_prefix("benders ")) {
        let ran = desk.run(command.split('#').next().unwrap().trim_end());
        assert_eq!(ran.code, 0, "{command} on {}: {}", backends()[0], ran.err);
        printed += &(ran.err + &ran.out);
    }
    assert!(desk.read("run.html").contains("27874") && desk.read("best.sol").contains("open_0 1"));
    printed
}

#[test]
fn the_readmes_commands_work_as_typed() {
    // HiGHS finds the same optimum on the whole model.
    assert!(run_commands(include_str!("../../README.md")).contains("Objective 27874\n"));
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let page = include_str!("../../docs/tutorial.md");
    let printed = run_commands(page);
    let mut shown = fenced(page, "text");
    shown.retain(|line| STEADY.iter().any(|word| line.starts_with(word)));
    assert!(shown.len() >= STEADY.len());
    for line in shown {
        assert!(printed.lines().any(|own| own == line), "{line:?} is not in\n{printed}");
    }
}
