//! Each part of the driver on its own, against HiGHS. The judge is HiGHS's point, once the model has checked it.
//!
//! `BENDERS_MODELS=FIRST..END` chooses other seeds.

#[allow(dead_code, reason = "it is shared with the tests of whole solves")]
#[path = "../../../../tests/medium/models/mod.rs"]
mod models;
#[path = "../../../../tests/medium/peer.rs"]
mod peer;

use std::ffi::CStr;

use super::{CUTS, is_trusted_with, solve, takes};
use crate::backend::MipSettings;
use crate::model::Program;
use models::Sample;
use models::sheet::{Kind, Sheet};

const NODE_LIMIT: u64 = 300;
/// The seed that needs the finer dual tolerance.
const ONCE_WRONG: u64 = 461;

fn program_of(sheet: &Sheet) -> Program {
    let mut program = Program::default();
    for column in &sheet.columns {
        program.push_column(column.lower, column.upper, column.cost, column.kind == Kind::Integer);
    }
    for row in &sheet.rows {
        program.rows.push(row.lower, row.terms.iter().copied(), row.upper);
    }
    program
}

/// The driver's bound with one kind of cut at every node, or with only the reductions that cannot be turned off.
fn bound_with(program: &Program, cut: Option<&'static CStr>) -> Option<f64> {
    // A heuristic that finds the optimum early would hide a cut that removes it.
    let mut switches = vec![c"-heuristics", c"off"];
    switches.extend(cut.into_iter().flat_map(|cut| [cut, c"forceOn"]));
    let settings = MipSettings { absolute_gap: 1e-9, node_limit: Some(NODE_LIMIT), ..MipSettings::default() };
    let outcome = solve(program, &settings, &switches).ok()?;
    // "Infeasible" is never taken from the driver.
    Some(outcome.bound).filter(|_| !outcome.finished || !outcome.solutions.is_empty())
}

#[test]
fn no_part_cuts_off_a_checked_point() {
    let seeds = std::env::var("BENDERS_MODELS").unwrap_or("0..48".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let (mut judged, mut faults) = (0, Vec::new());
    for seed in (first.parse().unwrap()..end.parse().unwrap()).chain([ONCE_WRONG]) {
        let sheet = peer::plain(&Sample::new(seed).sheet);
        let program = program_of(&sheet);
        if !(takes(&program) && is_trusted_with(&program)) {
            continue;
        }
        let Some(best) = peer::solve(&sheet).map(|point| sheet.check(&point)) else { continue };
        if best.violation > 1e-9 {
            continue;
        }
        judged += 1;
        let most = best.cost - sheet.offset + best.discount + 1e-6 * best.size;
        for cut in CUTS.iter().copied().map(Some).chain([None]) {
            if let Some(bound) = bound_with(&program, cut).filter(|&bound| bound > most) {
                faults.push(format!("seed {seed}, {cut:?}: a bound of {bound}, but a point costs at most {most}"));
            }
        }
    }
    println!("{judged} models were judged");
    assert!(judged > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

/// The test above can fail, and CBC's flow covers are still unsound.
#[test]
fn flow_covers_are_caught() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults/answers/flow-cover-start.lp");
    let program = crate::Model::read(path).unwrap().linear;
    assert!(bound_with(&program, Some(c"-flow")).unwrap() > 131.7366 + 0.01);
    assert!(bound_with(&program, None).unwrap() <= 131.7366 + 1e-6);
}
