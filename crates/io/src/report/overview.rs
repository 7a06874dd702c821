//! The top of the report: the decision, the rules that it breaks, and the comparison with a baseline.

use std::collections::HashSet;
use std::fmt::Write;

use agrinet_model::{MeanComparison, Problem};

use super::escape;
use super::exhibit::Exhibit;
use super::explorer::pick_key;
use crate::output::{Checked, Comparison, Contrast, Headline, MeanVerdict, counted, rules_broken};

pub(super) const SHEETS_LINK: &str = r##"<a class="button" href="#sheets">Drivers' sheets</a>"##;

/// A plan in a front is one of many trade-offs, so nothing is said of how near the optimum it is.
pub(super) fn decision(exhibit: &Exhibit<'_>, says_how_sure: bool) -> String {
    let link = if exhibit.trucks.is_empty() { "" } else { SHEETS_LINK };
    decision_card(&Headline::new(exhibit.problem, exhibit.plan), "", says_how_sure, link)
}

/// The drivers' sheets are those of one season, so their link is not here.
pub(super) fn decision_for_seasons(problem: &Problem, plan: Checked<'_>, mean: Option<&MeanComparison>) -> String {
    let verdict = mean.map(|mean| MeanVerdict::new(problem, plan, mean)).map_or(String::new(), |verdict| {
        format!(r#"<p class="verdict"><b>{}</b> {}</p>"#, escape(&verdict.answer), escape(&verdict.reason))
    });
    decision_card(&Headline::new(problem, plan), &verdict, true, "")
}

/// `verdict` and `link` are markup.
fn decision_card(headline: &Headline, verdict: &str, says_how_sure: bool, link: &str) -> String {
    let mut html = format!(r#"<section class="card decision"><h2>{}</h2>{verdict}<dl>"#, escape(&headline.decision));
    for figure in &headline.figures {
        let [text, note] = [&figure.text, &figure.note].map(|text| escape(text));
        let _ = write!(html, "<div><dt>{}</dt><dd><b>{text}</b><small>{note}</small></dd></div>", figure.name);
    }
    html += "</dl><footer>";
    if says_how_sure {
        let _ = write!(html, "<p><b>How sure?</b> {}</p>", escape(&headline.certainty));
    }
    html + link + "</footer></section>\n"
}

pub(super) fn broken_rules(exhibit: &Exhibit<'_>, whose: &str) -> String {
    let breaches = &exhibit.breaches.all;
    if breaches.is_empty() {
        return String::new();
    }
    let mut html = format!(r#"<section class="card breaches"><h2>{whose} {}</h2><ul>"#, rules_broken(breaches.len()));
    for (message, culprits) in breaches {
        let _ = write!(html, "<li>{}", escape(message));
        if let Some(&culprit) = culprits.first() {
            let _ = write!(html, r#" <button class="link" data-pick="{}">show</button>"#, pick_key(exhibit, culprit));
        }
        html += "</li>";
    }
    html + "</ul></section>\n"
}

pub(super) fn comparison(problem: &Problem, plan: Checked<'_>, baseline: Checked<'_>) -> String {
    let comparison = Comparison::new(problem, plan, baseline);
    let contrast = Contrast::new(problem, &comparison, plan, baseline);
    let mut html = format!(r#"<section class="card comparison"><h2>{}</h2>"#, escape(&contrast.verdict));
    if !contrast.caveats.is_empty() {
        let _ = write!(html, "<p>{}</p>", escape(&contrast.caveats.join(" ")));
    }
    let headings = Contrast::HEADINGS.map(|heading| format!("<th>{heading}</th>")).concat();
    let _ = write!(html, r#"<div class="cards"><table class="sides"><thead><tr>{headings}</tr></thead>"#);
    for row in &contrast.rows {
        let [name, before, after, change] = row.each_ref().map(|cell| escape(cell));
        let _ = write!(html, "<tr><th>{name}</th><td>{before}</td><td>{after}</td><td>{change}</td></tr>");
    }
    html += r#"</table><div class="scroll changes">"#;
    let sources = counted(problem.network().sources().len(), "source");
    let for_sources = match contrast.sources.iter().map(|(name, _)| name).collect::<HashSet<_>>().len() {
        0 => "No source changes its site, its round or its time".to_owned(),
        count => format!("What changes for {count} of {sources}"),
    };
    let for_sites =
        if contrast.sites.is_empty() { "Nothing changes for the sites" } else { "What changes for the sites" };
    for (heading, lines) in [(for_sites, &contrast.sites), (&for_sources, &contrast.sources)] {
        let _ = write!(html, "<h3>{heading}</h3><table>");
        for (name, what) in lines {
            let _ = write!(html, "<tr><th>{}</th><td>{}</td></tr>", escape(name), escape(what));
        }
        html += "</table>";
    }
    html + "</div></div></section>\n"
}
