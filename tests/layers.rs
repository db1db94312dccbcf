//! Imports go one way, and the solvers stay in the backends.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 9] =
    ["model", "format", "backend", "decompose", "oracle", "separate", "search", "report", "solve"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The files of a layer, without their comments.
fn code_of(layer: &str) -> impl Iterator<Item = (PathBuf, String)> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)).into_iter().map(|path| {
        let text = std::fs::read_to_string(&path).unwrap();
        (path, text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))
    })
}

/// The names that the crate's root takes from a layer, through which any other could reach it.
fn exports(layer: &str) -> Vec<&'static str> {
    let statements = include_str!("../src/lib.rs").split("pub use ").skip(1).filter_map(|rest| rest.split(';').next());
    statements.filter(|statement| statement.starts_with(&format!("{layer}::"))).flat_map(type_names).collect()
}

fn type_names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(char::is_uppercase))
}

fn imports(code: &str, layer: &str) -> bool {
    let paths = code.split("crate::").skip(1).filter_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next(),
        None => rest.split(|c: char| !c.is_alphanumeric()).next(),
    });
    let exports = exports(layer);
    code.contains(&format!("crate::{layer}::")) || paths.flat_map(type_names).any(|name| exports.contains(&name))
}

#[test]
fn no_layer_imports_a_later_one() {
    assert!(imports("use crate::{Model, Solution};", "solve") && !imports("use crate::Model;", "solve"));
    let mut faults = Vec::new();
    for (rank, layer) in LAYERS.into_iter().enumerate() {
        for (path, code) in code_of(layer) {
            let later = LAYERS[rank + 1..].iter().filter(|later| imports(&code, later));
            faults.extend(later.map(|later| format!("{} imports {later}", path.display())));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_the_backends_know_the_solvers() {
    let words = ["Backend::Cbc", "Backend::Gurobi", "Backend::Highs", "grb::", "clarabel::", "mpi::", "unsafe "];
    let features = ["cbc", "gurobi", "highs", "clarabel"].map(|name| format!("feature = \"{name}"));
    let mut faults = Vec::new();
    for (path, code) in LAYERS.into_iter().filter(|&layer| layer != "backend").chain(["bin"]).flat_map(code_of) {
        let found = words.into_iter().chain(features.iter().map(String::as_str)).filter(|word| code.contains(word));
        faults.extend(found.map(|word| format!("{} has {word}", path.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
