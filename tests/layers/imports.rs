//! Which module imports which, read from the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A path from the crate's root, such as `["search", "tree"]`.
pub type Module = Vec<String>;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The code of each module of the library and the command, without comments.
pub fn modules() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let stem = path.strip_prefix(&root).unwrap().with_extension("");
        let names = stem.iter().map(|name| name.to_str().unwrap().to_owned());
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//")));
        (names.filter(|name| name != "mod" && name != "lib").collect(), lines.join("\n"))
    };
    sources(&root).into_iter().map(read).collect()
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads a path such as `a::{b, c::d}` from the front of `text`, and returns `a::b` and `a::c::d`.
fn read_paths(text: &mut &str) -> Vec<Module> {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest;
        let mut paths = Vec::new();
        loop {
            paths.extend(read_paths(text).into_iter().filter(|path| !path.is_empty()));
            let (passed, rest) = text.split_at(text.find([',', '}']).unwrap() + 1);
            *text = rest;
            if passed.ends_with('}') {
                return paths;
            }
        }
    }
    let (name, rest) = text.split_at(text.find(|c| !is_name(c)).unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    let tails = if rest.starts_with("::") { read_paths(text) } else { vec![Vec::new()] };
    let head = Vec::from_iter((!name.is_empty()).then(|| name.to_owned()));
    tails.into_iter().map(|tail| [head.clone(), tail].concat()).collect()
}

/// The paths that a module names from `crate` or `super`, or imports from a child, each from the crate's root.
fn paths_in(module: &Module, code: &str) -> Vec<Module> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let begins_path = |&at: &usize| !code[..at].ends_with(|c| is_name(c) || c == ':');
    let after_use = code.match_indices("use ").map(|(at, word)| at + word.len());
    let inline = ["crate::", "super::"].into_iter().flat_map(|word| code.match_indices(word)).map(|(at, _)| at);
    let absolute = |path: Module| {
        let mut base = module.clone();
        for name in path {
            match name.as_str() {
                "crate" => base.clear(),
                "super" => drop(base.pop()),
                "self" => {}
                _ => base.push(name),
            }
        }
        base
    };
    after_use.chain(inline.filter(begins_path)).flat_map(|at| read_paths(&mut &code[at..])).map(absolute).collect()
}

/// The module that defines what `path` names, through any `use` on the way.
fn owner(path: &Module, paths: &BTreeMap<Module, Vec<Module>>) -> Module {
    let depth = (0..=path.len()).rfind(|&depth| paths.contains_key(&path[..depth])).unwrap();
    let (module, name) = (&path[..depth], path.get(depth));
    let is_passed_on = |other: &&Module| other.last() == name && other.len() > depth + 1 && other.starts_with(module);
    paths[module].iter().find(is_passed_on).map_or(module.to_vec(), |source| owner(source, paths))
}

/// Each import as one between two members of a folder: `a::b::c` importing `a::d::e` is `a::b` importing `a::d`.
pub fn between_siblings(modules: &BTreeMap<Module, String>) -> BTreeSet<(Module, Module)> {
    let is_library =
        |module: &Module| !module.iter().any(|name| ["bin", "tests", "conformance"].contains(&name.as_str()));
    let library = modules.iter().filter(|entry| is_library(entry.0));
    let paths = BTreeMap::from_iter(library.map(|(module, code)| (module.clone(), paths_in(module, code))));
    let mut imports = BTreeSet::new();
    for (module, named) in &paths {
        for target in named.iter().map(|path| owner(path, &paths)) {
            if let Some(depth) = module.iter().zip(&target).position(|(own, other)| own != other) {
                imports.insert((module[..=depth].to_vec(), target[..=depth].to_vec()));
            }
        }
    }
    imports
}
