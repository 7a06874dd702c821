//! Commented starter problems with their spreadsheets.

mod own_files;

use std::path::{Path, PathBuf};

use agrinet_model::{Kind, KindView};

pub use own_files::init_from;

use crate::error::ErrorKind;
use crate::{Error, write_file};

macro_rules! starter_files {
    ($($name:literal => $source:literal),*) => {
        &[$(($name, include_str!(concat!("../../starters/", $source)))),*]
    };
}

fn files(kind: Kind) -> &'static [(&'static str, &'static str)] {
    match kind.view() {
        KindView::Clustering => {
            starter_files!("problem.toml" => "clustering.toml", "farms.csv" => "farms.csv", "sites.csv" => "sites.csv")
        }
        KindView::LocationRouting => {
            starter_files!("problem.toml" => "location-routing.toml", "farms.csv" => "farms.csv", "sites.csv" => "sites.csv")
        }
        KindView::StorageNetwork => {
            starter_files!("problem.toml" => "storage-network.toml", "farms.csv" => "farms.csv", "sites.csv" => "sites.csv", "facilities.csv" => "facilities.csv")
        }
        KindView::PlantSiting => {
            starter_files!("problem.toml" => "plant-siting.toml", "farms.csv" => "feedstock-farms.csv", "sites.csv" => "plant-sites.csv", "markets.csv" => "markets.csv")
        }
    }
}

/// Writes a commented `problem.toml` of this kind, and its spreadsheets of stand-in data, into a folder, which is made
/// if need be. Returns the path of the problem file.
///
/// # Errors
/// If one of the files is there already, in which case nothing is written; or if one cannot be written.
pub fn init(kind: Kind, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
    write_all(files(kind), folder.as_ref())
}

/// As [`init`], for location-routing with `vehicles`: a stand-in dairy with two sizes of tanker and morning windows.
///
/// # Errors
/// As for [`init`].
pub fn init_with_vehicles(folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let files = starter_files!(
        "problem.toml" => "vehicles.toml",
        "farms.csv" => "dairy-farms.csv",
        "sites.csv" => "dairy-sites.csv",
        "vehicles.csv" => "tankers.csv"
    );
    write_all(files, folder.as_ref())
}

fn write_all(files: &[(&str, &str)], folder: &Path) -> Result<PathBuf, Error> {
    make_room(folder, files.iter().map(|file| file.0))?;
    files.iter().try_for_each(|(name, text)| write_file(folder.join(name), text.as_bytes()))?;
    Ok(folder.join("problem.toml"))
}

/// Makes the folder, unless it has one of these files.
fn make_room<'a>(folder: &Path, names: impl Iterator<Item = &'a str>) -> Result<(), Error> {
    if let Some(taken) = names.map(|name| folder.join(name)).find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::new(ErrorKind::Unwritable, taken.display(), "is there already; choose another folder"));
    }
    std::fs::create_dir_all(folder)
        .map_err(|why| Error::new(ErrorKind::Unwritable, folder.display(), format_args!("cannot be made: {why}")))
}
