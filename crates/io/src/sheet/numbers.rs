//! Numbers as people type them: either decimal mark, thousands separators, and Thai digits.

use super::grid::{Cell, Medium, UNCOMPUTED};
use crate::error::quoted;

/// The decimal mark; the other one may then separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// The ASCII letter for one of the wide forms that East Asian keyboards type.
pub(super) fn narrow(letter: char) -> char {
    if ('！'..='～').contains(&letter) { char::from((letter as u32 - '！' as u32) as u8 + b'!') } else { letter }
}

/// The value of the text if this is its decimal mark.
fn parse(text: &str, mark: Mark) -> Option<f64> {
    let ascii = |letter: char| match letter {
        '๐'..='๙' => char::from_digit(letter as u32 - '๐' as u32, 10),
        '−' | '–' => Some('-'),
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => Some(' '),
        ',' | '.' => Some(if (letter == ',') == (mark == Mark::Comma) { '.' } else { ' ' }),
        _ => Some(letter).filter(|letter| letter.is_ascii_digit() || " +-eE".contains(*letter)),
    };
    // An apostrophe in front is how a spreadsheet is told to keep a number as text.
    let text: String =
        text.trim_start_matches('\'').trim_end_matches('°').chars().map(narrow).map(ascii).collect::<Option<_>>()?;
    let (whole, rest) = text.split_at(text.find(['.', 'e', 'E']).unwrap_or(text.len()));
    let groups: Vec<&str> = whole.trim_start_matches(['+', '-']).split(' ').collect();
    // India groups by two above the thousands.
    let is_grouped = |size: usize| {
        (1..=size).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..groups.len() - 1].iter().all(|group| group.len() == size)
    };
    let is_sound = groups.len() == 1 || (groups[groups.len() - 1].len() == 3 && (is_grouped(3) || is_grouped(2)));
    (whole.replace(' ', "") + rest).parse().ok().filter(|number: &f64| is_sound && number.is_finite())
}

/// The number in a cell such as `12 t` or `$1,200`, and what stands around it.
pub(super) fn split_unit(text: &str) -> (&str, String) {
    let is_figure = |letter: char| letter.is_numeric() && !"²³¹".contains(letter);
    let Some(first) = text.find(is_figure) else { return (text, String::new()) };
    let start = text[..first].trim_end_matches(['-', '−', '+']).len();
    // The point of `.5 t` is the number's, and that of `Rs.500` the unit's.
    let start = if text[..start].trim_start_matches(['-', '$', '€', '£', '฿']) == "." { start - 1 } else { start };
    let is_part = |letter: char| is_figure(letter) || letter.is_whitespace() || ".,'’".contains(letter);
    let end = text[first..].find(|letter| !is_part(letter)).map_or(text.len(), |length| first + length);
    (text[start..end].trim(), format!("{} {}", &text[..start], &text[end..]).trim().to_owned())
}

/// Which marks some cells have shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Evidence {
    point: bool,
    comma: bool,
    /// Whether a whole number of three digits was seen, beside which `1.200` is likelier 1200.
    has_hundreds: bool,
}

impl Evidence {
    /// Notes the mark if the cell can be read in only one way. No value above `largest` is possible, which settles a
    /// latitude such as 16,776.
    pub(super) fn see(&mut self, cell: &Cell, largest: f64) {
        let Cell::Text(text) = cell else { return };
        if !text.contains([',', '.', '，', '．']) {
            self.has_hundreds |= text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit());
        } else {
            let has_unit = !text.ends_with(char::is_numeric) || !text.starts_with(char::is_numeric);
            let text = if has_unit { split_unit(text).0 } else { text };
            let [point, comma] =
                [Mark::Point, Mark::Comma].map(|mark| parse(text, mark).is_some_and(|value| value.abs() <= largest));
            self.point |= point && !comma;
            self.comma |= comma && !point;
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma, has_hundreds: false }
    }

    fn mark(self) -> Option<Mark> {
        (self.point != self.comma).then_some(if self.point { Mark::Point } else { Mark::Comma })
    }
}

/// How the numbers of one column are read.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The problem's `decimal`.
    pub(super) declared: Option<Mark>,
    pub(super) column: Evidence,
    pub(super) file: Evidence,
    pub(super) medium: Medium,
}

impl Style {
    /// The cell's number, with a remark if it rests on other columns or on the delimiter alone; or why there is none.
    pub(super) fn read(&self, cell: &Cell) -> Result<(f64, Option<String>), String> {
        let text = match cell {
            Cell::Number(number) => return Ok((*number, None)),
            Cell::Empty => return Err("the number is missing".to_owned()),
            Cell::Uncomputed => return Err(UNCOMPUTED.to_owned()),
            Cell::Text(text) => text,
        };
        if let Some(whole) = text.parse::<u32>().ok().map(f64::from) {
            return Ok((whole, None));
        }
        let [point, comma] = [Mark::Point, Mark::Comma]
            .map(|mark| parse(text, mark).filter(|_| self.declared.is_none_or(|declared| declared == mark)));
        let (point, comma) = match (point, comma) {
            (None, None) => return Err(format!("{} is not a number", quoted(text))),
            (Some(point), Some(comma)) if point != comma => (point, comma),
            (Some(value), _) | (_, Some(value)) => return Ok((value, None)),
        };
        let has_comma = text.contains([',', '，']);
        let is_unknown = !self.file.point && !self.file.comma;
        let choices = format!("{} could be {point} or {comma}", quoted(text));
        let assume = |value: f64| {
            Ok((
                value,
                Some(format!("{choices}; such numbers were read like {value}. If that is wrong, set `decimal`")),
            ))
        };
        // Coordinates are often pasted from a map, with another mark than the amounts that were typed beside them.
        let is_borrowed = self.column.mark().is_none();
        let may_be_thousands =
            |mark: Mark| is_borrowed && self.column.has_hundreds && has_comma == (mark == Mark::Comma);
        match (self.column.mark().or(self.file.mark()), self.medium) {
            (Some(Mark::Point), Medium::Delimited(b';')) if is_borrowed => assume(point),
            (Some(Mark::Point), _) if may_be_thousands(Mark::Point) => assume(point),
            (Some(Mark::Comma), _) if may_be_thousands(Mark::Comma) => assume(comma),
            (Some(Mark::Point), _) => Ok((point, None)),
            (Some(Mark::Comma), _) => Ok((comma, None)),
            (None, Medium::Delimited(b',')) if is_unknown && has_comma => assume(point),
            (None, Medium::Delimited(b';')) if is_unknown && has_comma => assume(comma),
            (None, medium) if is_unknown && !has_comma && medium != Medium::Delimited(b';') => {
                if may_be_thousands(Mark::Point) { assume(point) } else { Ok((point, None)) }
            }
            (None, _) => Err(format!("{choices}; the decimal mark is ambiguous, so set `decimal` to \".\" or \",\"")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_writing_a_number_has_its_value_under_each_mark() {
        for (text, point, comma) in [
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("1'234.5", Some(1234.5), None),
            ("12,34,567", Some(1_234_567.0), None),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("−1,5E+2", None, Some(-150.0)),
            ("๑๒.๕", Some(12.5), None),
            ("12 34", None, None),
            ("NaN", None, None),
            ("1e999", None, None),
            ("12 t", None, None),
        ] {
            assert_eq!((parse(text, Mark::Point), parse(text, Mark::Comma)), (point, comma), "{text}");
        }
    }
}
