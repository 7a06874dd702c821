//! A stream of numbers that knows its line. From `#` at the start of a word to the end of the line is a comment.

use std::fmt::Display;

use crate::Error;
use crate::error::{ErrorKind, quoted};
use crate::location::{Locate, Location, Part};

pub(super) struct Tokens<'a> {
    file: &'a str,
    rest: &'a str,
    line: usize,
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || letter == '\0'
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, file: &'a str) -> Self {
        Self::from_line(text, file, 1)
    }

    /// For a part of a file that starts on this line.
    pub(super) fn from_line(text: &'a str, file: &'a str, line: usize) -> Self {
        Self { file, rest: text, line }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn place(&self) -> Location {
        self.file.location().at(&Part::Line(self.line))
    }

    pub(super) fn fault(&self, message: impl Display) -> Error {
        Error::at(self.place(), message)
    }

    fn skip_gap(&mut self) {
        loop {
            let rest = self.rest.trim_start_matches(is_gap);
            self.line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
            self.rest = rest;
            if !rest.starts_with('#') {
                return;
            }
            self.rest_of_line();
        }
    }

    pub(super) fn peek(&mut self) -> Option<&'a str> {
        self.skip_gap();
        self.rest.split(is_gap).next().filter(|word| !word.is_empty())
    }

    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, Error> {
        let word = self.peek().ok_or_else(|| {
            Error::new(ErrorKind::Malformed, self.place(), format_args!("the file ends where {what} should be"))
        })?;
        self.rest = &self.rest[word.len()..];
        Ok(word)
    }

    /// What is left of the current line.
    pub(super) fn rest_of_line(&mut self) -> &'a str {
        let line;
        (line, self.rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        line.trim()
    }

    pub(super) fn number(&mut self, what: &str) -> Result<f64, Error> {
        let word = self.word(what)?;
        word.parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.fault(format_args!("{} is not a number; expected {what}", quoted(word))))
    }

    /// A count, refused at once if it is beyond `limit`.
    pub(super) fn count(&mut self, what: &str, limit: usize) -> Result<usize, Error> {
        match self.number(what)? {
            count if count < 0.0 || count.fract() != 0.0 => {
                Err(self.fault(format_args!("{what} is {count}, not a whole number of 0 or more")))
            }
            count if count > limit as f64 => Err(Error::new(
                ErrorKind::TooLarge,
                self.place(),
                format_args!("{what} is {count}, beyond the size limit of {limit}"),
            )),
            count => Ok(count as usize),
        }
    }

    /// Memory grows only as numbers are really read, whatever the header claimed.
    pub(super) fn numbers(&mut self, count: usize, what: &str) -> Result<Vec<f64>, Error> {
        (0..count).map(|_| self.number(what)).collect()
    }

    pub(super) fn end(&mut self) -> Result<(), Error> {
        self.peek().map_or(Ok(()), |word| Err(self.fault(format_args!("{} follows the end of the data", quoted(word)))))
    }
}
