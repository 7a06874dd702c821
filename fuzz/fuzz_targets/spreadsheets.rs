//! Delimited text and GeoJSON as a list and as a distance table, and files of places, TSPLIB included.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| agrinet_fuzz::read_as_anything(bytes));
