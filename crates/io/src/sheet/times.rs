//! A column of times of day or of durations, as people type them.

use agrinet_model::{ClockTime, Figure};

use super::grid::{Cell, Row};
use super::headings::Heading;
use super::numbers::{Style, narrow, split_unit};
use crate::document::keys::Span;
use crate::error::quoted;
use crate::units::{Measure, Stated};

const HOUR: f64 = 60.0;
const DAY: f64 = 24.0 * HOUR;
/// A workbook counts dates and times alike in days. Beyond so many, a cell holds a date.
const MOST_DAYS: f64 = 14.0;
/// A stay of `5:00` or more was more likely typed as minutes and seconds.
const LONG_STAY: f64 = 5.0 * HOUR;

/// The minutes in the unit that a heading or a cell states, if it is one of time.
fn unit_minutes(stated: &Stated) -> Option<f64> {
    let unit = stated.unit.as_ref().filter(|unit| unit.measure == Measure::Time)?;
    [("min", 1.0), ("h", HOUR), ("s", 1.0 / 60.0)].into_iter().find(|known| known.0 == unit.name).map(|known| known.1)
}

/// `7:30`, `07:30:00`, `7:30 AM`, `7 pm`, `7h30` or `7h30m`.
fn clock_time(text: &str) -> Option<f64> {
    let text: String = text.chars().map(narrow).filter(|letter| !letter.is_whitespace()).collect();
    let text = text.to_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    let parse = |text: &str| ClockTime::parse(text).map(|time| time.0);
    for (suffix, offset) in [("am", 0.0), ("pm", 12.0 * HOUR)] {
        if let Some(time) = text.strip_suffix(suffix) {
            let minutes = parse(&time.replace('.', ":")).or_else(|| parse(&format!("{time}:00")))?;
            return (HOUR..13.0 * HOUR).contains(&minutes).then_some(minutes % (12.0 * HOUR) + offset);
        }
    }
    match text.split_once('h') {
        Some((time, "")) => parse(time),
        Some((hours, minutes)) => parse(&format!("{hours}:{}", minutes.trim_end_matches("in").trim_end_matches('m'))),
        None => parse(&text),
    }
}

/// Whether it is a time by the clock, as typed or as a workbook holds it.
pub(super) fn is_clock(text: &str) -> bool {
    match text.strip_prefix("date ") {
        Some(days) => days.parse().is_ok_and(|days: f64| (0.0..MOST_DAYS).contains(&days)),
        None => clock_time(text).is_some(),
    }
}

/// Whether it has such a time anywhere, as `5:30-7:30` and `before 7:30` do.
pub(super) fn mentions_clock(text: &str) -> bool {
    is_clock(text) || text.split([' ', '-', '–', '—', '~', ',', ';']).any(is_clock)
}

/// Whether a column says something, and at least half of that passes the test.
pub(super) fn is_mostly(rows: &[&Row], column: usize, test: fn(&str) -> bool) -> bool {
    /// A column shows what it holds within so many cells.
    const SAMPLE: usize = 200;
    let filled = rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_unknown());
    let filled: Vec<&Cell> = filled.take(SAMPLE).collect();
    let passed = filled.iter().filter(|cell| test(&cell.text())).count();
    passed > 0 && 2 * passed >= filled.len()
}

/// Reads the cells of one column as minutes.
pub(super) struct Times {
    span: Span,
    /// The minutes in the unit of the heading.
    unit: Option<f64>,
    /// The numbers that had no unit.
    bare: Vec<f64>,
    has_long_stay: bool,
}

impl Times {
    pub(super) fn new(span: Span, heading: &Heading) -> Self {
        Self { span, unit: unit_minutes(&heading.stated), bare: Vec::new(), has_long_stay: false }
    }

    pub(super) fn read(&mut self, cell: &Cell, style: &Style) -> Result<f64, String> {
        let text = cell.text();
        if let Some(days) = text.strip_prefix("date ") {
            let days = days.parse().ok().filter(|days| (0.0..MOST_DAYS).contains(days));
            let days: f64 = days.ok_or("the cell holds a date; give the time of day alone, such as 7:30")?;
            return Ok(self.clock((days * DAY * 60.0).round() / 60.0));
        } else if let Some(minutes) = clock_time(&text) {
            return Ok(self.clock(minutes));
        }
        let no_time = || format!("{} is no time; write one such as 7:30, or a number of minutes", quoted(&text));
        let (figure, unit) = split_unit(&text);
        let (number, unit) = match style.read(cell) {
            Ok((number, _)) => (number, self.unit),
            Err(why) if unit.is_empty() && !figure.is_empty() && figure.starts_with(char::is_numeric) => {
                return Err(why);
            }
            Err(_) => {
                let stated = Some(Stated::parse(&unit)).filter(|_| !unit.contains(char::is_numeric));
                let unit = stated.filter(Stated::is_unit).and_then(|stated| unit_minutes(&stated));
                (style.read(&Cell::from_text(figure)).map_err(|_| no_time())?.0, Some(unit.ok_or_else(no_time)?))
            }
        };
        match unit {
            // 7.30 h is half past seven to some, and 7.5 h to others.
            Some(HOUR) if self.span == Span::Hours && (number * 4.0).fract() != 0.0 => {
                Err(format!("{} may be decimal hours, or hours and minutes; write it as H:MM", quoted(&text)))
            }
            Some(unit) => Ok(number * unit),
            None if self.may_be_hours(number, &text) => Err(format!(
                "{} may be hours or minutes; write it as H:MM, or end the heading with \"(min)\" or \"(h)\"",
                quoted(&text)
            )),
            None => {
                self.bare.push(number);
                Ok(number)
            }
        }
    }

    fn clock(&mut self, minutes: f64) -> f64 {
        self.has_long_stay |= self.span == Span::Stay && minutes >= LONG_STAY;
        minutes
    }

    fn may_be_hours(&self, number: f64, text: &str) -> bool {
        match self.span {
            Span::Hours => number > 0.0 && (number < 25.0 || text.starts_with('0')),
            Span::Stay => number > 0.0 && number < 3.0 && number.fract() != 0.0,
        }
    }

    /// What looks wrong once every cell has been read.
    pub(super) fn doubt(&self) -> Option<String> {
        if self.has_long_stay {
            return Some(
                "has stays of five hours or more; 5:00 is five hours, and five minutes are 5 or 0:05".to_owned(),
            );
        }
        // 700 and 1330 are round times without their colon, and odd numbers of minutes.
        let lacks_colon = |number: &f64| *number <= 2400.0 && [0.0, 15.0, 30.0, 45.0].contains(&(number % 100.0));
        let odd = self.bare.iter().find(|&&number| number % 15.0 != 0.0)?;
        (self.span == Span::Hours && self.bare.iter().all(lacks_colon)).then(|| {
            format!(
                "{} is read as minutes, which is {}; write a time of day with a colon",
                Figure(*odd),
                ClockTime(*odd)
            )
        })
    }
}
