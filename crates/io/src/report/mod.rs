//! Maps and the HTML report.

mod account;
mod base_map;
mod chart;
mod drawing;
mod layout;
mod map;
mod page;
mod scene;

use agrinet_model::{Assignment, Kind, Plan, Problem};

pub(crate) use layout::Layout;
pub(crate) use map::svg;
pub(crate) use page::html;

/// Text that is safe in HTML and in XML, between tags or in an attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            // XML cannot hold these at all.
            '\u{fffe}' | '\u{ffff}' => safe.push('\u{fffd}'),
            _ => safe.push(if letter.is_control() && letter != '\n' { '\u{fffd}' } else { letter }),
        }
    }
    safe
}

/// The assignments that sources carry out themselves, rather than a route.
pub(crate) fn deliveries<'a>(problem: &Problem, plan: &'a Plan) -> &'a [Assignment] {
    let is_collected = problem.kind() == Kind::LocationRouting
        || (problem.kind() == Kind::Clustering && !plan.decisions().routes.is_empty());
    if is_collected { &[] } else { &plan.decisions().assignments }
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
fn round_step(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0, 1.0].into_iter().map(|digit| digit * power).find(|&step| step <= limit).unwrap_or(power)
}
