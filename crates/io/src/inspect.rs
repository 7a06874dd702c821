//! What would be read from any file.

use std::path::Path;

use crate::error::Notes;
use crate::output::extension;
use crate::sheet::{self, Content};
use crate::units::Quantity;
use crate::{Error, ReadOptions, Reading, waypoints};

impl ReadOptions {
    /// The account of a problem, of a TSPLIB file, or of a list or table on its own, whose every sheet is read as what
    /// it looks like.
    ///
    /// # Errors
    /// As for [`read`](crate::read).
    pub fn inspect(&self, path: impl AsRef<Path>) -> Result<Reading, Error> {
        let path = path.as_ref();
        if self.format.is_none() && sheet::EXTENSIONS.contains(&extension(path).as_str()) {
            return match self.map {
                Some(_) => self.waypoints(path).map(|stops| stops.reading().clone()),
                None => inspect_list(path),
            };
        }
        match self.load(path) {
            Ok(loaded) => Ok(loaded.reading),
            Err(_) if extension(path).ends_with("tsp") => self.waypoints(path).map(|stops| stops.reading().clone()),
            Err(why) => Err(why),
        }
    }
}

fn inspect_list(path: &Path) -> Result<Reading, Error> {
    let sketches = sheet::sketch(path)?;
    let has_content = sketches.iter().any(|sketch| sketch.content != Content::Other);
    let mut reading = Reading::default();
    let mut faults = Notes::default();
    for mut sketch in sketches {
        if let Some(listing) = sketch.listing {
            waypoints::positions(listing, &mut sketch.notes);
        }
        match sketch.notes.finish() {
            Err(why) if has_content && sketch.content == Content::Other => {
                reading.warnings.extend_from_slice(why.messages())
            }
            Err(why) => faults.add(why),
            Ok(()) => {}
        }
        // Sheets on their own need not share a unit.
        for file in &mut sketch.account {
            file.remarks.extend(sketch.ledger.unit(Quantity::Amount).map(|unit| format!("amounts in {}", unit.name)));
        }
        reading.files.extend(sketch.account);
        reading.warnings.extend(sketch.notes.warnings);
    }
    faults.finish().map(|()| reading)
}
