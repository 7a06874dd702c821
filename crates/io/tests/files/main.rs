//! Files in and files out.

mod account;
mod benchmarks;
mod causes;
mod district;
mod faults;
mod gis;
mod headings;
mod known_faults;
mod maps;
mod outputs;
mod overrides;
mod plan_lists;
mod plan_tables;
mod positions;
mod properties;
mod reports;
mod rows;
mod season_inputs;
mod season_plans;
mod serde_forms;
mod slips;
mod spreadsheets;
mod tables;
mod tonnes;
mod units;
mod vehicles;
mod vrplib;
mod workbooks;

use std::path::PathBuf;

use tempfile::TempDir;

/// A scratch folder with these files, and the path of the first.
fn folder(files: &[(&str, &[u8])]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, contents)| std::fs::write(folder.path().join(name), contents).unwrap());
    let first = folder.path().join(files[0].0);
    (folder, first)
}

#[track_caller]
fn assert_names(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    parts.iter().for_each(|part| assert!(message.contains(part), "no {part:?} in: {message}"));
}
