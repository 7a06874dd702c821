//! Workbooks as they are; after an `x` the parts of an xlsx file, and after an `o` the content of an ods file.
#![no_main]

use agrinet_fuzz::{read_as_anything, zipped};

const XLSX: [&str; 6] = [
    "xl/worksheets/sheet1.xml",
    "xl/sharedStrings.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
    "xl/styles.xml",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match bytes {
    [b'x', rest @ ..] => read_as_anything(&zipped(rest, &XLSX)),
    [b'o', rest @ ..] => read_as_anything(&zipped(rest, &["content.xml"])),
    [b'P' | 0xd0, ..] => read_as_anything(bytes),
    _ => {}
});
