//! Zip files, which hold workbooks, KMZ and shapefiles.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::Error;
use crate::error::ErrorKind;

/// Any zip file may unpack to this much, and a large one to `RATIO` times its size. Real sheets shrink some tenfold.
const UNPACKED: u64 = 32 << 20;
const RATIO: u64 = 50;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    file: &'a str,
}

fn damaged(file: &str, why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Malformed, file, format_args!("is a damaged workbook or zip file: {why}"))
}

impl<'a> Archive<'a> {
    /// Unpacks everything once without keeping it, since the sizes that a file states need not be true.
    pub(super) fn open(bytes: &'a [u8], file: &'a str) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|why| damaged(file, why))?;
        let limit = UNPACKED.max(RATIO * bytes.len() as u64);
        let mut left = limit;
        for index in 0..zip.len() {
            // A part that cannot be unpacked is reported if it is needed.
            let Ok(part) = zip.by_index(index) else { continue };
            let mut part = part.take(left);
            std::io::copy(&mut part, &mut std::io::sink()).ok();
            left = part.limit();
            if left == 0 {
                let why = format_args!(
                    "unpacks to more than its size limit of {} MB; save the list alone as CSV",
                    limit >> 20
                );
                return Err(Error::new(ErrorKind::TooLarge, file, why));
            }
        }
        Ok(Self { zip, file })
    }

    /// The names of the parts that end so, in any letter case.
    pub(super) fn ending_in(&self, end: &str) -> Vec<String> {
        let is_wanted =
            |name: &str| name.to_lowercase().ends_with(&end.to_lowercase()) && !name.starts_with("__MACOSX");
        self.zip.file_names().flatten().filter(|name| is_wanted(name)).map(String::from).collect()
    }

    pub(super) fn read(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let mut part = self.zip.by_name(name).map_err(|why| damaged(self.file, why))?;
        part.read_to_end(&mut bytes).map_err(|why| damaged(self.file, why))?;
        Ok(bytes)
    }
}
