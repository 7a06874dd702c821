//! The files of the engine and of the papers' methods form no circle of imports, so each can be read after those that it
//! uses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use agrinet_testkit::repository_file;

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] }).collect()
}

/// The file of the deepest module that a path from `folder` names.
fn file_of(folder: &Path, path: &str) -> PathBuf {
    let mut deepest = folder.to_owned();
    for name in path.split("::") {
        if deepest.join(name).is_dir() {
            deepest.push(name);
        } else if deepest.join(name).with_extension("rs").is_file() {
            return deepest.join(name).with_extension("rs");
        } else {
            break;
        }
    }
    if deepest.join("mod.rs").is_file() { deepest.join("mod.rs") } else { deepest.join("lib.rs") }
}

/// The files that a file imports from, outside its tests.
fn imports(root: &Path, file: &Path) -> BTreeSet<PathBuf> {
    let folder = file.parent().unwrap();
    let parent = if file.ends_with("mod.rs") { folder.parent().unwrap() } else { folder };
    let text = std::fs::read_to_string(file).unwrap();
    let mut found = BTreeSet::new();
    for line in text.lines().take_while(|line| *line != "#[cfg(test)]") {
        if let Some(path) = line.strip_prefix("use crate::") {
            found.insert(file_of(root, path.trim_end_matches(';')));
        } else if let Some(path) = line.strip_prefix("use super::") {
            found.insert(file_of(parent, path.trim_end_matches(';')));
        } else if let Some(path) = line.strip_prefix("pub use ").filter(|path| !path.starts_with("agrinet")) {
            found.insert(file_of(folder, path));
        }
    }
    found
}

#[test]
fn no_files_import_one_another() {
    for root in ["crates/engine/src", "crates/solvers/src"].map(repository_file) {
        let mut left: BTreeMap<_, _> =
            rust_files(&root).into_iter().map(|file| (file.clone(), imports(&root, &file))).collect();
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > left.len(), "the imports were not found");
        while let Some(free) = left.iter().find(|(_, used)| used.iter().all(|file| !left.contains_key(file))) {
            left.remove(&free.0.clone());
        }
        assert!(left.is_empty(), "these files lie on a circle or lead to one: {:#?}", left.keys());
    }
}
