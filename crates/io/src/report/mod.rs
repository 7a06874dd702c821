//! Maps, the HTML report and the drivers' sheets.

mod account;
mod base_map;
mod cards;
mod chart;
mod drawing;
mod exhibit;
mod explorer;
mod layout;
mod map;
mod markers;
mod overview;
mod page;
mod pens;
mod picture;
mod scene;
mod seasons;
mod sheets;
mod stage;
mod timeline;
mod trade_offs;

use agrinet_model::Problem;

pub(crate) use layout::Layout;
pub(crate) use page::html;
pub(crate) use picture::svg;
pub(crate) use sheets::sheets;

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

/// The problem's name, as markup.
fn title(problem: &Problem) -> String {
    match problem.network().name() {
        "" => problem.kind().name().to_owned(),
        name => escape(name),
    }
}

/// A page up to its body. It may load nothing but what `allowed` adds to its security policy.
fn head(title: &str, allowed: &str, styles: &str) -> String {
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{allowed}">
<title>{title}</title><style>{}{}{styles}</style></head>"#,
        include_str!("styles/page.css"),
        include_str!("styles/sheets.css")
    )
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
fn round_step(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0, 1.0].into_iter().map(|digit| digit * power).find(|&step| step <= limit).unwrap_or(power)
}
