//! The source keeps the layout of docs/architecture.md: imports point up the list of stages, and make no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The stages in the order in which `lib.rs` declares them.
fn stages() -> Vec<String> {
    let lib = fs::read_to_string(source().join("lib.rs")).unwrap();
    lib.lines().filter_map(|line| Some(line.strip_prefix("mod ")?.strip_suffix(';')?.to_owned())).collect()
}

/// The code of each module in and below `folder`, by its path, without its comments and its tests.
fn modules(folder: &Path, path: &[String], found: &mut BTreeMap<Vec<String>, String>) {
    for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { path.to_vec() } else { [path, std::slice::from_ref(&name)].concat() };
        if entry.is_dir() && name != "tests" {
            modules(&entry, &own, found);
        } else if entry.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let text = fs::read_to_string(entry).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            found.insert(own, code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"));
        }
    }
}

/// The paths from the crate's root that `code`, in the module `own`, names with `crate::` or `super::`.
fn imports(own: &[String], code: &str) -> Vec<Vec<String>> {
    let words = code.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':'));
    let resolved = |word: &str| {
        let mut path = own.to_vec();
        for part in word.split("::").filter(|part| !part.is_empty()) {
            match part {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                name => path.push(name.to_owned()),
            }
        }
        path
    };
    words.filter(|word| word.starts_with("crate::") || word.starts_with("super::")).map(resolved).collect()
}

fn all_modules() -> BTreeMap<Vec<String>, String> {
    let mut found = BTreeMap::new();
    stages().into_iter().for_each(|stage| modules(&source().join(&stage), &[stage], &mut found));
    assert!(found.len() > 100);
    found
}

#[test]
fn a_stage_imports_only_from_those_above_it() {
    let stages = stages();
    let rank = |path: &[String]| stages.iter().position(|stage| Some(stage) == path.first());
    for (own, code) in all_modules() {
        for import in imports(&own, &code) {
            assert!(rank(&import) <= rank(&own), "{} imports {}", own.join("::"), import.join("::"));
        }
    }
}

#[test]
fn no_modules_import_each_other() {
    let modules = all_modules();
    let mut graph = DiGraphMap::<&[String], ()>::new();
    for (own, code) in &modules {
        for import in imports(own, code) {
            let holder = (1..=import.len()).rev().find_map(|length| modules.get_key_value(&import[..length]));
            if let Some((holder, _)) = holder.filter(|(holder, _)| *holder != own) {
                graph.add_edge(own, holder, ());
            }
        }
        // A folder's own file depends on those of its modules that it names.
        let is_named = |child: &&Vec<String>| {
            child[..child.len() - 1] == own[..] && code.contains(&format!("{}::", child[child.len() - 1]))
        };
        for child in modules.keys().filter(is_named) {
            graph.add_edge(own, child, ());
        }
    }
    let cycles = tarjan_scc(&graph).into_iter().filter(|part| part.len() > 1);
    let cycles: Vec<BTreeSet<String>> =
        cycles.map(|part| part.iter().map(|module| module.join("::")).collect()).collect();
    assert!(cycles.is_empty(), "{cycles:#?}");
}
