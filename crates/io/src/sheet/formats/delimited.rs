//! CSV, TSV and their kin.

use crate::Error;
use crate::error::ErrorKind;
use crate::location::{Locate, Part};
use crate::sheet::grid::{Cell, Grid, Medium, Row};

/// In the order that wins a tie: a semicolon file has decimal commas in every row, but a comma file rarely has semicolons.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_ROWS: usize = 60;

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// How many of the first rows have the same number of cells, more than one, under this delimiter.
fn regularity(text: &str, delimiter: u8) -> usize {
    let widths: Vec<usize> = reader(text, delimiter)
        .records()
        .take(SAMPLE_ROWS)
        .flatten()
        .map(|record| record.len())
        .filter(|&width| width > 1)
        .collect();
    // Rows that are split at all count for more than rows that are split alike, which ragged rows are not.
    2 * widths.len()
        + widths.iter().map(|width| widths.iter().filter(|other| *other == width).count()).max().unwrap_or(0)
}

pub(super) fn read(text: &str, file: &str) -> Result<Grid, Error> {
    // Excel obeys a first line such as `sep=;`.
    let declared = text
        .lines()
        .next()
        .and_then(|line| line.trim_matches(['"', '\r']).strip_prefix("sep="))
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let delimiter = declared
        .or_else(|| DELIMITERS.into_iter().rev().max_by_key(|&delimiter| regularity(text, delimiter)))
        .unwrap_or(b',');
    let (mut rows, mut line, mut counted) = (Vec::new(), 1, 0);
    for record in reader(text, delimiter).records().skip(usize::from(declared.is_some())) {
        let record = record.map_err(|why| Error::new(ErrorKind::Malformed, file, why))?;
        // The reader's position is that of any empty lines before the record.
        let start = record.position().map_or(counted, |position| position.byte() as usize);
        let start = start + text.as_bytes()[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += text.as_bytes()[std::mem::replace(&mut counted, start)..start]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        if record.iter().any(|cell| {
            cell.contains('\n') && cell.bytes().filter(|&byte| byte == delimiter).count() + 1 >= 2 * record.len().max(2)
        }) && !text.matches('"').count().is_multiple_of(2)
        {
            return Err(Error::new(
                ErrorKind::Malformed,
                file.location().at(&Part::Row(line)),
                "a quotation mark is never closed",
            ));
        }
        // After a space, the reader takes quotation marks for part of the text.
        let unquoted = |cell: &str| {
            Cell::from_text(cell.strip_prefix(" \"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell))
        };
        rows.extend(Row::new(line, record.iter().map(unquoted).collect()));
    }
    let format = match delimiter {
        b',' => "CSV",
        b';' => "CSV with semicolons",
        b'\t' => "TSV",
        _ => "delimited text",
    };
    Ok(Grid::new(file, format, Medium::Delimited(delimiter), rows))
}
