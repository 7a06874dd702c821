//! The dBASE table that holds a shapefile's columns.

use std::ops::Range;

use encoding_rs::Encoding;

use crate::error::{ErrorKind, Notes};
use crate::sheet::grid::Cell;
use crate::{Error, text};

/// The size of the header's start, and of each field's description.
const BLOCK: usize = 32;

struct Field {
    name: String,
    kind: u8,
    /// Its bytes in a row.
    span: Range<usize>,
}

pub(super) struct Table<'a> {
    fields: Vec<Field>,
    rows: Vec<&'a [u8]>,
    encoding: &'static Encoding,
}

/// Each field's description with its bytes in a row, and the rows.
type Layout<'a> = (Vec<(&'a [u8], Range<usize>)>, Vec<&'a [u8]>);

fn layout(bytes: &[u8]) -> Option<Layout<'_>> {
    let head: &[u8; BLOCK] = bytes.first_chunk()?;
    let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
    let start = usize::from(u16::from_le_bytes([head[8], head[9]]));
    let width = usize::from(u16::from_le_bytes([head[10], head[11]]));
    // A row begins with the mark of deletion.
    let mut end = 1;
    let mut fields = Vec::new();
    for field in bytes.get(BLOCK..start)?.chunks_exact(BLOCK).take_while(|field| field[0] != b'\r') {
        let span = end..end + usize::from(field[16]);
        end = span.end;
        fields.extend((!span.is_empty()).then_some((field, span)));
    }
    let rows = bytes.get(start..)?.get(..count.checked_mul(width)?)?;
    (end <= width).then(|| (fields, rows.chunks_exact(width).collect()))
}

/// A `.cpg` holds a name, or a bare number such as `874` or `88591`.
fn code_page(name: &str) -> Option<&'static Encoding> {
    let name = name.trim_start_matches("ANSI ");
    match name.strip_prefix("8859") {
        Some(part) => text::encoding_named(&format!("iso-8859-{}", part.trim_start_matches('-'))),
        None if name == "65001" => Some(encoding_rs::UTF_8),
        None => text::encoding_named(name).or_else(|| text::encoding_named(&format!("windows-{name}"))),
    }
}

impl<'a> Table<'a> {
    /// The encoding is the one that the problem names, or the `.cpg`, or else a guess.
    pub(super) fn new(
        bytes: &'a [u8],
        named: Option<&str>,
        cpg: Option<&str>,
        file: &str,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (fields, rows) =
            layout(bytes).ok_or_else(|| Error::new(ErrorKind::Malformed, file, "has a damaged .dbf file"))?;
        let name = |field: &'a [u8]| field[..11].split(|&byte| byte == 0).next().unwrap_or_default();
        let encoding = match (named, cpg.and_then(code_page)) {
            (Some(named), _) => text::require_encoding(named, file)?,
            (None, Some(encoding)) => encoding,
            (None, None) => {
                let texts = rows.iter().flat_map(|row| fields.iter().map(|field| row[field.1.clone()].trim_ascii()));
                let texts = fields.iter().map(|field| name(field.0)).chain(texts).filter(|text| !is_cut_utf8(text));
                text::guess_code_page(&texts.take(5_000).collect::<Vec<_>>().join(&b' '), file, notes)
            }
        };
        let field = |(field, span): (&'a [u8], Range<usize>)| Field {
            name: decode(name(field), encoding),
            kind: field[11],
            span,
        };
        Ok(Self { fields: fields.into_iter().map(field).collect(), rows, encoding })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Each field's name and value; `None` for a row that was deleted.
    pub(super) fn row(&self, index: usize) -> Option<impl Iterator<Item = (&str, Cell)>> {
        let row = Some(self.rows[index]).filter(|row| row[0] != b'*')?;
        Some(
            self.fields.iter().map(move |field| (field.name.as_str(), self.cell(field.kind, &row[field.span.clone()]))),
        )
    }

    fn cell(&self, kind: u8, bytes: &[u8]) -> Cell {
        let text = decode(bytes, self.encoding);
        match (kind, text.as_str()) {
            (b'N' | b'F', text) if text.bytes().all(|byte| byte == b'*') => Cell::Empty,
            // An id may have more digits than a float holds.
            (b'N' | b'F', text) if text.contains(['.', 'e', 'E']) => {
                text.parse().map_or_else(|_| Cell::from_text(text), Cell::from_number)
            }
            (b'L', "T" | "t" | "Y" | "y") => Cell::from_text("true"),
            (b'L', "F" | "f" | "N" | "n") => Cell::from_text("false"),
            (b'L', _) | (b'D', "" | "00000000") => Cell::Empty,
            (b'D', date) => Cell::Text(format!("date {date}")),
            (_, text) => Cell::from_text(text),
        }
    }
}

/// A field has a fixed width, which may end within a letter.
fn is_cut_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes)
        .map_or_else(|why| why.error_len().is_none() && !bytes[..why.valid_up_to()].is_ascii(), |_| true)
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> String {
    encoding.decode_without_bom_handling(bytes).0.trim_matches([' ', '\0']).to_owned()
}
