//! From text to a tree.

use super::Node;
use crate::Error;
use crate::error::ErrorKind;
use crate::location::Locate;

pub(crate) fn json(text: &str, file: &str) -> Result<Node, Error> {
    // Other programs write NaN and Infinity bare. In quotes they get as far as the check that can name their item.
    let parsed =
        serde_json::from_str(text).or_else(|why| serde_json::from_str(&quote_non_numbers(text)).map_err(|_| why));
    parsed.map_err(|why| {
        let place = file.location().with_unshown_line(why.line());
        Error::new(ErrorKind::Malformed, place, format_args!("is not valid JSON: {why}"))
    })
}

pub(crate) fn toml(text: &str, file: &str) -> Result<Node, Error> {
    toml::from_str(text).map_err(|why| {
        let before = why.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let (line, column) =
            (1 + before.matches('\n').count(), 1 + before.chars().rev().take_while(|&letter| letter != '\n').count());
        let message = format_args!("is not valid TOML: {} at line {line} column {column}", why.message());
        Error::new(ErrorKind::Malformed, file.location().with_unshown_line(line), message)
    })
}

fn quote_non_numbers(text: &str) -> String {
    let (mut mended, mut word) = (String::with_capacity(text.len()), String::new());
    let (mut in_string, mut is_escaped) = (false, false);
    for letter in text.chars() {
        if !in_string && (letter.is_ascii_alphanumeric() || "+-.".contains(letter)) {
            word.push(letter);
            continue;
        }
        let quote = if word.parse::<f64>().is_ok_and(|number| !number.is_finite()) { "\"" } else { "" };
        mended.extend([quote, &word, quote]);
        word.clear();
        mended.push(letter);
        in_string ^= letter == '"' && !is_escaped;
        is_escaped = in_string && letter == '\\' && !is_escaped;
    }
    mended + &word
}
