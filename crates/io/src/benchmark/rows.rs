//! Sections with a line for each node or vehicle: its number, and then its values.

use std::collections::{HashMap, HashSet};

use super::tokens::Tokens;
use crate::Error;
use crate::error::ErrorKind;
use crate::location::Location;

struct Row {
    place: Location,
    label: String,
    values: Vec<f64>,
}

struct Section {
    place: Location,
    rows: Vec<Row>,
}

#[derive(Default)]
pub(super) struct Rows(HashMap<String, Section>);

impl Rows {
    /// Reads the lines that start with a number.
    pub(super) fn read(&mut self, name: &str, tokens: &mut Tokens<'_>, file: &str) -> Result<(), Error> {
        let mut section = Section { place: tokens.place(), rows: Vec::new() };
        while tokens.peek().is_some_and(|word| word.parse::<f64>().is_ok()) {
            let number = tokens.line();
            let mut line = Tokens::from_line(tokens.rest_of_line(), file, number);
            let label = line.count("a line's number", usize::MAX)?.to_string();
            let mut values = Vec::new();
            while line.peek().is_some() {
                values.push(line.number(&format!("a value of {name}"))?);
            }
            section.rows.push(Row { place: line.place(), label, values });
        }
        self.0.insert(name.to_owned(), section);
        Ok(())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The rows of a section, which must have one for each of `labels` and no other.
    fn rows(&self, name: &str, labels: &[String]) -> Result<Option<&[Row]>, Error> {
        let Some(section) = self.0.get(name) else { return Ok(None) };
        let mut wanted: HashSet<&String> = labels.iter().collect();
        if let Some(row) = section.rows.iter().find(|row| !wanted.remove(&row.label)) {
            return Err(Error::at(
                &row.place,
                format_args!("the number {} of {name} is repeated or unknown", row.label),
            ));
        }
        match labels.iter().find(|label| wanted.contains(label)) {
            Some(label) => {
                Err(Error::new(ErrorKind::Missing, &section.place, format_args!("{name} has no line {label}")))
            }
            None => Ok(Some(&section.rows)),
        }
    }

    /// A section with any number of values in a line.
    pub(super) fn lists(&self, name: &str, labels: &[String]) -> Result<Option<HashMap<String, &[f64]>>, Error> {
        let rows = self.rows(name, labels)?;
        Ok(rows.map(|rows| rows.iter().map(|row| (row.label.clone(), &row.values[..])).collect()))
    }

    /// A section with `N` values in each line.
    pub(super) fn by_label<const N: usize>(
        &self,
        name: &str,
        labels: &[String],
    ) -> Result<Option<HashMap<String, [f64; N]>>, Error> {
        let entry = |row: &Row| match row.values[..].try_into() {
            Ok(values) => Ok((row.label.clone(), values)),
            Err(_) => Err(Error::at(&row.place, format_args!("has {} values, but {name} needs {N}", row.values.len()))),
        };
        self.rows(name, labels)?.map(|rows| rows.iter().map(entry).collect()).transpose()
    }
}
