//! XML as a flat run of tags and text, so that no depth of nesting can exhaust the stack.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::Error;
use crate::error::ErrorKind;

pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|found| found.key.local_name().into_inner() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| found.value.clone()).into_owned())
    }
}

pub(super) enum Piece<'a> {
    Open(Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub(super) fn is_markup(text: &str) -> bool {
    let start = text.chars().take(9).collect::<String>().to_lowercase();
    ["<?xml", "<kml", "<!", "<html", "<table", "<document", "<gpx"].iter().any(|opening| start.starts_with(opening))
}

/// The code page that the first line names, unless it is a form of Unicode, which the bytes show better.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let line = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let name = std::str::from_utf8(line).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (!name.to_lowercase().starts_with("utf")).then_some(name)
}

/// Hands each piece to `visit`, in order. A file that was cut short is an error.
pub(super) fn walk(text: &str, file: &str, mut visit: impl FnMut(Piece<'_>) -> Result<(), Error>) -> Result<(), Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let damaged =
        |why: &dyn std::fmt::Display| Error::new(ErrorKind::Malformed, file, format_args!("is damaged XML: {why}"));
    let mut depth = 0usize;
    loop {
        match reader.read_event().map_err(|why| damaged(&why))? {
            Event::Start(tag) => {
                depth += 1;
                visit(Piece::Open(Tag(tag)))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Piece::Close(tag.local_name().into_inner()))?;
            }
            Event::Text(text) => visit(Piece::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Piece::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => visit(Piece::Text(&unescape(&format!("&{};", name.xml10_content()))))?,
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(damaged(&"it ends too early")),
            _ => {}
        }
    }
}

/// With the entities that XML knows resolved, or as it is.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(Cow::Borrowed(text))
}
