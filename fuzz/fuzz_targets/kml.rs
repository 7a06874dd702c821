//! KML, and after a `z` the same as KMZ.
#![no_main]

use agrinet_fuzz::{read_as_anything, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match bytes {
    [b'z', rest @ ..] => read_as_anything(&zipped(rest, &["doc.kml"])),
    [b'<' | b'P', ..] => read_as_anything(bytes),
    _ => {}
});
