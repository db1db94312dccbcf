//! The public instances, against their published optima.

use std::path::PathBuf;

use benders::{Algorithm, Backend, Benders, Model, Subproblem};

use crate::common::{assert_listed, assert_optimal, backends, instances};
use crate::facility::Region;

struct Entry {
    name: String,
    path: PathBuf,
    status: String,
    objective: String,
}

fn group(name: &str) -> Vec<Entry> {
    let folder = instances();
    let table = std::fs::read_to_string(folder.join("catalog.tsv")).unwrap();
    let rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>()).filter(|row| row[1] == name);
    let entries: Vec<_> = rows
        .map(|row| Entry {
            name: row[0].into(),
            path: folder.join(row[2]),
            status: row[4].into(),
            objective: row[5].into(),
        })
        .collect();
    assert!(!entries.is_empty());
    entries
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn small_by_the_reference_method_in_one_tree() {
    for entry in group("small") {
        let model = Region::read(&entry.path).build().model;
        for backend in backends() {
            let benders = Benders::new(&model).backend(backend).algorithm(Algorithm::SingleTree);
            let solution = benders.subproblem(Subproblem::FeasibilityOnly).solve().unwrap();
            assert_listed(&solution, &entry.status, &entry.objective, &format!("{} on {backend}", entry.name));
            if backend != Backend::Highs {
                assert_eq!(solution.statistics().master_solves, 1, "{}", entry.name);
            }
        }
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn small_with_no_options() {
    for entry in group("small") {
        let model = Region::read(&entry.path).build().model;
        for backend in backends() {
            let solution = Benders::new(&model).backend(backend).solve().unwrap();
            assert_listed(&solution, &entry.status, &entry.objective, &format!("{} on {backend}", entry.name));
        }
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn format_gives_its_listed_answers() {
    for entry in group("format") {
        let model = Model::read(&entry.path).unwrap();
        for presolve in [false, true] {
            let solution = Benders::new(&model).backend(backends()[0]).presolve(presolve).solve().unwrap();
            assert_listed(&solution, &entry.status, &entry.objective, &format!("{}, presolve: {presolve}", entry.name));
        }
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn netlib_and_sanity_with_no_options() {
    for entry in group("netlib").into_iter().chain(group("sanity")) {
        let model = Model::read(&entry.path).unwrap();
        let solution = Benders::new(&model).backend(backends()[0]).solve().expect(&entry.name);
        assert_listed(&solution, &entry.status, &entry.objective, &entry.name);
    }
}

#[test]
#[cfg_attr(not(instances), ignore = "needs BENDERS_INSTANCES")]
fn a_gcg_block_file_gives_the_split() {
    let folder = instances();
    let model = Model::read(folder.join("dec/cap41.lp")).unwrap();
    let benders = Benders::new(&model).backend(backends()[0]).algorithm(Algorithm::SingleTree);
    let solution = benders.partition_file(folder.join("dec/cap41.dec")).solve().unwrap();
    assert_optimal(&solution, 1245180.68, "cap41.lp");
    assert_eq!((solution.statistics().master_columns, solution.statistics().blocks), (16, 10));
}
