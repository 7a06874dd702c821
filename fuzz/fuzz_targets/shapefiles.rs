//! A shapefile with its companions.
#![no_main]

use agrinet_fuzz::{read_every_way, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read_every_way(&zipped(bytes, &["a.shp", "a.dbf", "a.prj", "a.cpg"])));
