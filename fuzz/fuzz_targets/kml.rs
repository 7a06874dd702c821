//! KML, and after a `z` the same as KMZ.
#![no_main]

use agrinet_fuzz::{read_every_way, zipped};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match bytes {
    [b'z', rest @ ..] => read_every_way(&zipped(rest, &["doc.kml"])),
    [b'<' | b'P', ..] => read_every_way(bytes),
    _ => {}
});
