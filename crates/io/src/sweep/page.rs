//! A sweep as one HTML file, which needs no network. Each plan's own report waits in it as text, and opens in a frame.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::SweepPoint;
use super::answer::Answer;
use super::plot::plot;
use crate::output::{Courses, Subject};
use crate::report::{self, escape};

/// A frame inherits it, so it admits the map tiles that a report's reader can switch on.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src https:";
const MAX_SITES: usize = 12;

pub(super) fn html(answer: &Answer<'_>) -> String {
    let points = answer.sweep.points();
    let title = escape(answer.title());
    let key = escape(answer.sweep.key());
    let sentences = answer.sentences();
    let reports: Vec<Option<String>> = points.iter().map(report_of).collect();
    let mut choices = String::new();
    for (index, point) in points.iter().enumerate().filter(|(_, point)| point.plan().is_some()) {
        let best = if answer.is_best(point) { " (best)" } else { "" };
        let _ = write!(choices, r#"<option value="{index}">{}{best}</option>"#, escape(&answer.value(point)));
    }
    format!(
        r##"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}: {key}</title><style>{style}</style></head><body>
<main id="sweep"><header><h1>{title}</h1><p class="note">What if <code>{key}</code> changes?</p></header>
<section class="card"><p class="answer">{best}</p><p>{rest}</p></section>
{plot}{table}{warnings}</main>
<section id="plan" hidden><nav><a href="#">← All values</a><label><code>{key}</code> = <select>{choices}</select></label><button>Print</button></nav></section>
<script type="application/json" id="reports">{reports}</script>
<script>{script}</script></body></html>
"##,
        policy = POLICY,
        style = include_str!("sweep.css"),
        best = escape(&sentences[0]),
        rest = escape(&sentences[1..].join(" ")),
        plot = plot(answer),
        table = table(answer),
        warnings = warnings(points),
        // Without a `<`, nothing in the text can end the element.
        reports = serde_json::Value::from(reports).to_string().replace('<', "\\u003c"),
        script = include_str!("sweep.js"),
    )
}

fn report_of(point: &SweepPoint) -> Option<String> {
    let (loaded, plan) = point.loaded().zip(point.plan())?;
    let courses = Courses::new(&loaded.problem, &[plan.into()], loaded.map.as_ref());
    let input = Some(loaded).filter(|loaded| !loaded.files.is_empty());
    Some(report::html(&loaded.problem, Subject::from(plan), input, &courses))
}

fn table(answer: &Answer<'_>) -> String {
    let class = |is_detail: bool| if is_detail { r#" class="detail""# } else { "" };
    let columns: Vec<_> = answer.columns.iter().map(|column| (column, column.texts())).collect();
    // A long key may break after any of its points.
    let key = escape(answer.sweep.key()).replace('.', ".<wbr>").replace('_', "_<wbr>");
    let mut table = format!(r#"<section class="card"><div class="scroll"><table><thead><tr><th>{key}</th>"#);
    for (column, _) in &columns {
        let _ = write!(table, "<th{}>{}</th>", class(column.is_detail), escape(&column.heading));
    }
    table += r#"<th class="words">Result</th><th class="words detail">Open sites</th></tr></thead><tbody>"#;
    for (index, point) in answer.sweep.points().iter().enumerate() {
        let value = escape(&answer.value(point));
        let verdict = Answer::verdict(point);
        let remark = escape(&Answer::remark(point, MAX_SITES));
        if point.plan().is_none() {
            let span = columns.len() + 2;
            let _ = write!(
                table,
                r#"<tr><th>{value}</th><td class="words" colspan="{span}"><b>{verdict}</b>: {remark}</td></tr>"#
            );
            continue;
        }
        let (row, star) = if answer.is_best(point) { (r#"<tr class="best">"#, "★ ") } else { ("<tr>", "") };
        let _ = write!(table, r##"{row}<th>{star}<a href="#plan-{index}">{value}</a></th>"##);
        for (column, texts) in &columns {
            let _ = write!(table, "<td{}>{}</td>", class(column.is_detail), texts[index]);
        }
        let _ = write!(table, r#"<td class="words result">{verdict}</td><td class="words detail">{remark}</td></tr>"#);
    }
    table
        + r#"</tbody></table></div><p class="note">Each step is compared with the plan above it. A saving below 0 means that it costs more.</p></section>"#
}

fn warnings(points: &[SweepPoint]) -> String {
    let mut seen = BTreeSet::new();
    let all = points.iter().filter_map(SweepPoint::loaded).flat_map(|loaded| &loaded.warnings);
    let items: String = all.filter(|own| seen.insert(*own)).map(|own| format!("<li>{}</li>", escape(own))).collect();
    if items.is_empty() {
        items
    } else {
        format!(r#"<section class="card warnings"><h2>Warnings</h2><ul>{items}</ul></section>"#)
    }
}
