//! The `KEY : value` lines of a TSPLIB file, wherever in it they stand.

use std::collections::HashMap;

use super::Reading;
use super::tokens::Tokens;
use crate::Error;
use crate::error::quoted;

/// Keys that say nothing about the rules or the costs.
const REMARKS: &[&str] =
    &["NAME", "COMMENT", "DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE", "OPTIMUM", "AUTHOR", "SOURCE", "DATE"];

struct Entry<'a> {
    value: &'a str,
    line: usize,
    is_used: bool,
}

/// Remembers which keys were asked for, so that the others can be named.
pub(super) struct Header<'a> {
    file: &'a str,
    entries: HashMap<String, Entry<'a>>,
}

/// A line's key in capitals, and what follows its colon if it has one.
pub(super) fn split_key(line: &str) -> (String, Option<&str>) {
    match line.split_once(':') {
        Some((key, value)) => (key.trim().to_uppercase(), Some(value.trim())),
        None => (line.trim().to_uppercase(), None),
    }
}

impl<'a> Header<'a> {
    pub(super) fn read(text: &'a str, reading: &mut Reading<'a>) -> Self {
        let mut entries: HashMap<String, Entry<'a>> = HashMap::new();
        let lines = text.lines().map(str::trim).zip(1..).take_while(|(text, _)| !text.eq_ignore_ascii_case("EOF"));
        for (text, line) in lines.filter(|(text, _)| text.contains(':') && !text.starts_with('#')) {
            let (key, Some(value)) = split_key(text) else { continue };
            if key.ends_with("_SECTION") || key == "EOF" {
                continue;
            }
            let is_remark = REMARKS.contains(&key.as_str());
            if let Some(earlier) = entries.get(&key).filter(|earlier| !is_remark && earlier.value != value) {
                reading.warn(format_args!(
                    "{} is given twice, as {} and {}; the later one is used",
                    quoted(&key),
                    quoted(earlier.value),
                    quoted(value)
                ));
            }
            entries.insert(key, Entry { value, line, is_used: is_remark });
        }
        Self { file: reading.file, entries }
    }

    fn take(&mut self, key: &str) -> Option<&Entry<'a>> {
        let entry = self.entries.get_mut(key)?;
        entry.is_used = true;
        Some(entry)
    }

    pub(super) fn text(&mut self, key: &str) -> &'a str {
        self.take(key).map_or("", |entry| entry.value)
    }

    /// The first word of a key's value, in capitals: remarks may follow it.
    pub(super) fn word(&mut self, key: &str) -> String {
        self.text(key).split_whitespace().next().unwrap_or_default().to_uppercase()
    }

    pub(super) fn number(&mut self, key: &str, reading: &mut Reading<'_>) -> Result<Option<f64>, Error> {
        self.first_of(key, reading, |tokens| match tokens.number(key)? {
            value if value < 0.0 => Err(tokens.fault(format_args!("{key} is {value}, which is negative"))),
            value => Ok(value),
        })
    }

    pub(super) fn count(&mut self, key: &str, limit: usize, reading: &mut Reading<'_>) -> Result<Option<usize>, Error> {
        self.first_of(key, reading, |tokens| tokens.count(key, limit))
    }

    /// Reads the start of a key's value. A remark may follow it, but a second number would have had a meaning.
    fn first_of<T>(
        &mut self,
        key: &str,
        reading: &mut Reading<'_>,
        read: impl FnOnce(&mut Tokens<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let file = self.file;
        let Some(entry) = self.take(key) else { return Ok(None) };
        let mut tokens = Tokens::from_line(entry.value, file, entry.line);
        let value = read(&mut tokens)?;
        if tokens.peek().is_some_and(|word| word.parse::<f64>().is_ok()) {
            let message = format!("{key} is {}, of which only the first number was read", quoted(entry.value));
            reading.notes.warn(tokens.place(), message);
        }
        Ok(Some(value))
    }

    pub(super) fn warn_of_unused(&self, reading: &mut Reading<'_>) {
        let mut unused: Vec<_> = self.entries.iter().filter(|(_, entry)| !entry.is_used).collect();
        unused.sort_by_key(|(_, entry)| entry.line);
        for (key, entry) in unused {
            reading.notes.warn(
                format_args!("{}, line {}", self.file, entry.line),
                format_args!(
                    "the key {} ({}) is not applied, so the result may break a rule that it states",
                    quoted(key),
                    quoted(entry.value)
                ),
            );
        }
    }
}
