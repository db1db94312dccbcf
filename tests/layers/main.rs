//! Imports go one way, and the solvers stay in the backends.

mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::Module;

const LAYERS: [&str; 12] = [
    "model",
    "format",
    "backend",
    "presolve",
    "structure",
    "block",
    "oracle",
    "separate",
    "search",
    "report",
    "solve",
    "api",
];

fn show((from, to): &(Module, Module)) -> String {
    format!("{} imports {}", from.join("::"), to.join("::"))
}

/// The imports that are part of a circle, or that lead from one circle to another.
fn circular(mut imports: BTreeSet<(Module, Module)>) -> Vec<String> {
    loop {
        let before = imports.clone();
        imports
            .retain(|(from, to)| before.iter().any(|next| next.0 == *to) && before.iter().any(|last| last.1 == *from));
        if imports.len() == before.len() {
            return imports.iter().map(show).collect();
        }
    }
}

#[test]
fn no_layer_imports_a_later_one() {
    let rank = |module: &Module| LAYERS.iter().position(|&layer| *module == [layer]);
    let imports = imports::between_siblings(&imports::modules());
    let ranks = |(from, to): &(Module, Module)| rank(from).zip(rank(to));
    assert!(imports.iter().filter_map(ranks).count() > 30, "too few imports were seen");
    let faults =
        Vec::from_iter(imports.iter().filter(|import| ranks(import).is_some_and(|(from, to)| to > from)).map(show));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let faults = circular(imports::between_siblings(&imports::modules()));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_circle_is_seen_within_a_folder_and_through_a_passed_on_name() {
    let files = [
        ("", "pub use a::C;"),
        ("a", "pub use c::C;"),
        ("a b", "use crate::{Other, C};"),
        ("a c", "fn f() { super::d::g() }"),
        ("a d", "use super::{b::{self, B}, e};"),
        ("a e", ""),
    ];
    let module = |path: &str| path.split_whitespace().map(String::from).collect();
    let modules = BTreeMap::from(files.map(|(path, code)| (module(path), code.to_owned())));
    let circle = ["a::b imports a::c", "a::c imports a::d", "a::d imports a::b"];
    assert_eq!(circular(imports::between_siblings(&modules)), circle);
}

#[test]
fn only_the_backends_know_the_solvers() {
    let words = ["Backend::Cbc", "Backend::Gurobi", "Backend::Highs", "grb::", "clarabel::", "mpi::", "unsafe "];
    let features = ["cbc", "gurobi", "highs", "clarabel"].map(|name| format!("feature = \"{name}"));
    let mut faults = Vec::new();
    for (module, code) in imports::modules().iter().filter(|entry| entry.0.first().is_some_and(|top| top != "backend"))
    {
        let found = words.into_iter().chain(features.iter().map(String::as_str)).filter(|word| code.contains(word));
        faults.extend(found.map(|word| format!("{} has {word}", module.join("::"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
