//! How much text the cells of an xls file stand for. calamine copies a shared string into every cell that names it, so
//! a small file could take gigabytes before any of it is seen.

use std::io::{Cursor, Read};

use super::workbook::Room;
use crate::Error;

const END: u16 = 0x0a;
const CONTINUE: u16 = 0x3c;
const SHEET: u16 = 0x85;
const SHARED_STRINGS: u16 = 0xfc;
const SHARED_CELL: u16 = 0xfd;
const BEGIN: u16 = 0x809;

/// The type and content of each record, up to the end of the part that begins here.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    // A sheet may hold a chart, which has a beginning and an end of its own.
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (head, rest) = stream.split_first_chunk::<4>()?;
        let kind = u16::from_le_bytes([head[0], head[1]]);
        let (content, rest) = rest.split_at_checked(usize::from(u16::from_le_bytes([head[2], head[3]])))?;
        stream = rest;
        depth += i64::from(kind == BEGIN) - i64::from(kind == END);
        (kind != END || depth > 0).then_some((kind, content))
    })
}

fn number(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// The table of shared strings, which runs over several records.
struct Strings<'a> {
    current: &'a [u8],
    rest: std::vec::IntoIter<&'a [u8]>,
}

impl Strings<'_> {
    fn read(&mut self, size: usize) -> Option<usize> {
        while self.current.is_empty() {
            self.current = self.rest.next()?;
        }
        self.current.split_off(..size).map(number)
    }

    fn skip(&mut self, mut size: usize) -> Option<()> {
        while size > self.current.len() {
            size -= self.current.len();
            self.current = self.rest.next()?;
        }
        self.current.split_off(..size).map(drop)
    }

    /// Passes over the next string, and returns its letters.
    fn next_length(&mut self) -> Option<usize> {
        let length = self.read(2)?;
        let mut flags = self.read(1)?;
        let formatting = if flags & 8 == 0 { 0 } else { 4 * self.read(2)? };
        let phonetics = if flags & 4 == 0 { 0 } else { self.read(4)? };
        let mut left = length;
        loop {
            let width = 1 + (flags & 1);
            let letters = left.min(self.current.len() / width);
            self.skip(letters * width)?;
            left -= letters;
            if left == 0 {
                return self.skip(formatting.saturating_add(phonetics)).map(|()| length);
            }
            // Each record says again how wide its letters are.
            self.current = self.rest.next()?;
            flags = self.read(1)?;
        }
    }
}

fn string_lengths(stream: &[u8]) -> Vec<usize> {
    let mut table = records(stream).skip_while(|record| record.0 != SHARED_STRINGS);
    let current = table.next().and_then(|record| record.1.get(8..)).unwrap_or_default();
    let rest: Vec<&[u8]> = table.take_while(|record| record.0 == CONTINUE).map(|record| record.1).collect();
    let mut strings = Strings { current, rest: rest.into_iter() };
    std::iter::from_fn(|| strings.next_length()).collect()
}

/// Takes room for every record and its text. What is damaged is left for the reader to name.
pub(super) fn take_room(bytes: &[u8], room: &mut Room<'_>) -> Result<(), Error> {
    let mut stream = Vec::new();
    if let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(bytes))
        && let Ok(part) = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"))
    {
        part.take(bytes.len() as u64).read_to_end(&mut stream).ok();
    }
    take_room_in(&stream, room)
}

fn take_room_in(stream: &[u8], room: &mut Room<'_>) -> Result<(), Error> {
    /// A letter may take three bytes, and each sheet is copied once more as it is read.
    const PER_LETTER: usize = 6;
    let lengths = string_lengths(stream);
    let starts = records(stream).filter(|record| record.0 == SHEET).filter_map(|record| record.1.get(..4).map(number));
    for (kind, content) in starts.filter_map(|start| stream.get(start..)).flat_map(records) {
        let shared = content.get(6..10).filter(|_| kind == SHARED_CELL).and_then(|index| lengths.get(number(index)));
        room.take(1 + shared.unwrap_or(&content.len()), PER_LETTER)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(kind: u16, content: &[u8]) -> Vec<u8> {
        [&kind.to_le_bytes()[..], &(content.len() as u16).to_le_bytes(), content].concat()
    }

    /// A workbook whose cells all name its second string, of 12,000 letters in two records.
    fn workbook(cells: usize) -> Vec<u8> {
        let first =
            [&[0; 8][..], &[2, 0, 8, 1, 0], b"id", &[0; 4], &12_000u16.to_le_bytes(), &[0], &[b'a'; 8_000]].concat();
        let strings =
            [record(SHARED_STRINGS, &first), record(CONTINUE, &[&[1][..], &[b'b'; 8_000]].concat()), record(END, &[])]
                .concat();
        let start = record(SHEET, &(strings.len() as u32 + 8).to_le_bytes());
        [start, strings, record(SHARED_CELL, &[0, 0, 0, 0, 0, 0, 1, 0, 0, 0]).repeat(cells)].concat()
    }

    #[test]
    fn a_long_string_counts_for_every_cell_that_names_it() {
        assert_eq!(string_lengths(&workbook(1)), [2, 12_000]);
        for (cells, fits) in [(100, true), (20_000, false)] {
            let stream = workbook(cells);
            assert_eq!(take_room_in(&stream, &mut Room::new("file", stream.len())).is_ok(), fits);
        }
    }
}
