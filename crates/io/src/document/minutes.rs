//! Times that stand in the problem file itself.

use agrinet_model::{ClockTime, Figure};

use super::Node;
use super::keys::Span;

/// A number of minutes, `"HH:MM"`, or one of TOML's own times such as `07:30:00`.
pub(super) fn read(node: &Node) -> Option<f64> {
    let text = match node {
        Node::Text(text) => text,
        // This is how the parser hands over a date or a time.
        Node::Map(entries) if entries.len() == 1 && entries[0].0.starts_with("$__toml") => entries[0].1.text()?,
        other => return other.number().filter(|minutes| minutes.is_finite()),
    };
    ClockTime::parse(text).map(|time| time.0)
}

/// A warning for a bare number that was more likely meant as hours.
pub(super) fn doubt(node: &Node, span: Span, path: &str) -> Option<String> {
    let minutes = node.number().filter(|&minutes| span == Span::Hours && minutes > 0.0 && minutes <= 24.0)?;
    // Where the clock starts at 0, a window may well open after 10 or 20 minutes.
    if path.ends_with("earliest") && minutes >= 10.0 && minutes.fract() == 0.0 {
        return None;
    }
    Some(format!("{} is read as minutes; write hours as \"HH:MM\", such as \"07:30\"", Figure(minutes)))
}
