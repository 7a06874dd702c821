//! A shapefile with its companions.
#![no_main]

use agrinet_fuzz::{read_as_anything, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_as_anything(&zipped(bytes, &["a.shp", "a.dbf", "a.prj", "a.cpg"])));
