//! Reads the roads within an area from a file, whose content shows its format.

mod collect;
mod pbf;
mod xml;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

pub(crate) use collect::{Extract, Node, Restriction, Via};

use crate::progress::Reporter;
use crate::{Area, Error, Profile};
use collect::{Batch, Collector};

const FORMATS: &str = "a map is .osm.pbf, .osm or .osm.gz";

/// A map, and what to take from it.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) path: &'a Path,
    pub(crate) area: Area,
    pub(crate) profile: &'a Profile,
    pub(crate) reporter: Reporter<'a>,
}

enum Format {
    Pbf,
    Xml,
    GzippedXml,
}

/// Opens a map. A pipe or a device is refused, since it could block and cannot be read twice.
pub(crate) fn open(path: &Path) -> Result<File, Error> {
    let unreadable = |cause| Error::Unreadable { path: path.to_owned(), cause };
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Error::BadMap { path: path.to_owned(), flaw: format!("is no file; {FORMATS}") });
    }
    File::open(path).map_err(unreadable)
}

impl Source<'_> {
    pub(crate) fn read(self) -> Result<Extract, Error> {
        let mut collector = Collector::new();
        self.scan(&mut collector)?;
        if collector.needs_second_pass() {
            collector.start_second_pass();
            self.scan(&mut collector)?;
        }
        collector.finish().map_err(|flaw| self.bad_map(flaw))
    }

    fn scan(self, collector: &mut Collector) -> Result<(), Error> {
        let mut file = open(self.path)?;
        let size = file.metadata().map_err(|cause| self.unreadable(cause))?.len();
        match self.format(&mut file)? {
            Format::Pbf => pbf::scan(self, file, size, collector),
            Format::Xml => xml::scan(self, &file, &file, size, collector),
            Format::GzippedXml => xml::scan(self, flate2::read::MultiGzDecoder::new(&file), &file, size, collector),
        }
    }

    fn format(self, file: &mut File) -> Result<Format, Error> {
        let mut start = Vec::new();
        file.take(512).read_to_end(&mut start).and_then(|_| file.rewind()).map_err(|cause| self.unreadable(cause))?;
        let packed = |packer: &str| Err(self.bad_map(format!("is packed with {packer}; unpack it first: {FORMATS}")));
        let is_filler = |byte: u8| byte.is_ascii_whitespace() || [0, 0xEF, 0xBB, 0xBF, 0xFE, 0xFF].contains(&byte);
        match start[..] {
            [] => Err(self.bad_map("is empty")),
            [0x1F, 0x8B, ..] => Ok(Format::GzippedXml),
            [b'B', b'Z', b'h', ..] => packed("bzip2"),
            [b'P', b'K', 3, 4, ..] => packed("zip"),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => packed("xz"),
            _ if pbf::is_start(&start) => Ok(Format::Pbf),
            _ if start.iter().find(|&&byte| !is_filler(byte)) == Some(&b'<') => Ok(Format::Xml),
            _ => Err(self.bad_map(format!("is no OpenStreetMap extract; {FORMATS}"))),
        }
    }

    fn bad_map(self, flaw: impl Into<String>) -> Error {
        Error::BadMap { path: self.path.to_owned(), flaw: flaw.into() }
    }

    fn cut_short(self) -> Error {
        self.bad_map("is truncated: it ends in the middle of its data; download it again")
    }

    fn damaged(self, why: impl std::fmt::Display) -> Error {
        self.bad_map(format!("is damaged: {why}"))
    }

    fn unreadable(self, cause: io::Error) -> Error {
        Error::Unreadable { path: self.path.to_owned(), cause }
    }
}
