//! The report's warnings, and its account of what was read.

use std::fmt::Write;

use super::escape;
use crate::Reading;

/// They stand above the plan, since they may void it.
pub(super) fn warnings(warnings: &[String]) -> String {
    let heading = match warnings.len() {
        0 => return String::new(),
        1 => "1 warning".to_owned(),
        count => format!("{count} warnings"),
    };
    let mut section = format!(r#"<section class="card warnings"><h2>{heading} about the input</h2><ul>"#);
    for warning in warnings {
        let _ = write!(section, "<li>{}</li>", escape(warning));
    }
    section + "</ul></section>\n"
}

pub(super) fn reading(reading: &Reading) -> String {
    let mut section = "\n<details class=\"card reading\"><summary>What was read</summary>".to_owned();
    for (heading, lines) in reading.sections() {
        let _ = write!(section, "<h3>{}</h3><table>", escape(&heading));
        for (label, line) in lines {
            let _ = write!(section, "<tr><th>{label}</th><td>{}</td></tr>", escape(&line));
        }
        section += "</table>";
    }
    section + "</details>"
}
