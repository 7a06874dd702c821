//! The columns of a list that are the planner's own, kept so that the tables of a plan can show them again.

use std::collections::HashMap;

use calamine::{ExcelDateTime, ExcelDateTimeType};

use super::grid::{Cell, Row};
use super::header::Header;
use super::positions;
use super::records::Record;
use crate::document::Node;

/// The keys that those tables show anyway.
const SHOWN: [&str; 4] = ["id", "supply", "capacity", "opening_cost"];

#[derive(Debug, Default)]
pub(crate) struct OwnColumns {
    /// Such as `sources`.
    pub(crate) list: String,
    pub(crate) headings: Vec<String>,
    /// By id.
    pub(crate) rows: HashMap<String, Vec<Node>>,
}

impl OwnColumns {
    pub(super) fn new(list: &str, header: &Header<'_>, rows: &[&Row], records: &[Record]) -> Self {
        let is_shown = |column: usize| {
            let mut keys = header.columns.iter().filter(|used| used.1 == column).map(|used| used.0.name);
            keys.any(|key| SHOWN.contains(&key) || positions::KEYS.contains(&key))
        };
        let is_own = |column: &usize| !header.headings[*column].text.is_empty() && !is_shown(*column);
        let columns: Vec<usize> = (0..header.headings.len()).filter(is_own).collect();
        let cells = |(row, record): (&&Row, &Record)| {
            let id = record.record.get("id").text()?.to_owned();
            Some((id, columns.iter().map(|&column| value(row.cell(column))).collect()))
        };
        Self {
            list: list.to_owned(),
            headings: columns.iter().map(|&column| header.headings[column].text.clone()).collect(),
            rows: rows.iter().zip(records).filter_map(cells).collect(),
        }
    }
}

fn value(cell: &Cell) -> Node {
    match cell {
        Cell::Empty | Cell::Uncomputed => Node::Null,
        Cell::Number(number) => Node::Float(*number),
        Cell::Text(text) => match (plain_number(text), date(text)) {
            (Some(number), _) => number.into(),
            (_, Some(date)) => date.into(),
            (None, None) => super::ids::text(cell).into(),
        },
    }
}

/// Text is a number only if nothing is lost by it: not a telephone number with its 0, nor a `1.200` that may be 1200.
fn plain_number(text: &str) -> Option<f64> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && text.len() <= 11)?;
    let has_spare_zeros = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() != 3);
    let digits = if has_spare_zeros { text.trim_end_matches('0').trim_end_matches('.') } else { text };
    (number.to_string() == digits).then_some(number)
}

/// A workbook's date or time of day, which its reader hands over as `date` and a count of days.
fn date(text: &str) -> Option<String> {
    let days = text.strip_prefix("date ")?.parse::<f64>().ok().filter(|days| (0.0..3e6).contains(days))?;
    let minutes = (days.fract() * 1440.0).round();
    let time = agrinet_model::ClockTime(minutes);
    if days < 1.0 {
        return Some(time.to_string());
    }
    let (year, month, day, ..) = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, false).to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    Some(if minutes == 0.0 { date } else { format!("{date} {time}") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_becomes_a_number_or_a_date_only_where_nothing_is_lost() {
        let read = |text: &str| value(&Cell::Text(text.to_owned()));
        assert_eq!(["12", "-1.50", "1.25"].map(read), [12.0, -1.5, 1.25].map(Node::from));
        for text in ["007", "0812345678", "+66812", "1.200", "1e5", "1234567890123", "inf"] {
            assert_eq!(read(text), text.into());
        }
        assert_eq!(["date 45292", "date 0.3125"].map(read), ["2024-01-01", "07:30"].map(Node::from));
    }
}
