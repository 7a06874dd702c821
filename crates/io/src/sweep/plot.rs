//! The objective against the value, with a link at each point.
//!
//! Only the lines are SVG, which stretches with the page. Labels and points are HTML placed in per cent, so that they
//! keep their size on a phone.

use std::fmt::Write;

use super::answer::{Answer, Column};
use crate::report::escape;

/// More values than this are not all labelled.
const MAX_LABELS: usize = 8;
/// The points lie between these heights, in per cent from the top. Values without a plan are marked above them.
const TOP: f64 = 16.0;
const BOTTOM: f64 = 92.0;

/// Round figures that span the range.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let span = Some(high - low).filter(|&span| span > 1e-6 * high.abs()).unwrap_or((0.1 * high.abs()).max(1e-3));
    let power = 10f64.powf((span / 4.0).log10().floor());
    let step = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= span / 4.0);
    let step = step.unwrap_or(10.0 * power);
    let first = (low / step).floor();
    let count = ((high / step).ceil() - first).clamp(1.0, 8.0) as u8;
    (0..=count).map(|index| (first + f64::from(index)) * step).collect()
}

pub(super) fn plot(answer: &Answer<'_>) -> String {
    let points = answer.sweep.points();
    let objective = &answer.columns[0];
    let figures = || objective.figures.iter().flatten().copied();
    let Some((low, high)) = figures().reduce(f64::min).zip(figures().reduce(f64::max)) else { return String::new() };
    let ticks = ticks(low, high);
    let y = |figure: f64| BOTTOM - (BOTTOM - TOP) * (figure - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
    let (first, last) = (points[0].value, points[points.len() - 1].value);
    let x = |value: f64| if last > first { 5.0 + 90.0 * (value - first) / (last - first) } else { 50.0 };

    let mut lines = String::new();
    let mut marks = String::new();
    let mut labels =
        Column { heading: String::new(), figures: ticks.iter().copied().map(Some).collect(), is_detail: false }.texts();
    if labels.array_windows().any(|[a, b]| a == b) {
        labels = ticks.iter().map(|&tick| agrinet_model::Figure(tick).to_string()).collect();
    }
    for (&tick, label) in ticks.iter().zip(&labels) {
        let _ = write!(lines, r#"<path class="grid" d="M0 {:.2}H100"/>"#, y(tick));
        let _ = write!(marks, r#"<span class="y" style="top:{:.2}%">{label}</span>"#, y(tick));
    }
    let mut curve = String::new();
    let mut pen = 'M';
    let mut labelled = f64::NEG_INFINITY;
    let texts = objective.texts();
    for (index, point) in points.iter().enumerate() {
        let left = x(point.value);
        let value = escape(&answer.value(point));
        if left - labelled >= 89.0 / MAX_LABELS as f64 {
            let _ = write!(marks, r#"<span class="x" style="left:{left:.2}%">{value}</span>"#);
            labelled = left;
        }
        let setting = format!("{} = {value}", escape(answer.sweep.key()));
        let Some(figure) = objective.figures[index] else {
            let title = format!("{setting}: {}", Answer::verdict(point));
            let _ = write!(marks, r#"<span class="none" style="left:{left:.2}%" title="{title}">×</span>"#);
            pen = 'M';
            continue;
        };
        let top = y(figure);
        let _ = write!(curve, "{}{left:.2} {top:.2}", std::mem::replace(&mut pen, 'L'));
        let (class, word) = if answer.is_best(point) { ("point best", "<b>best</b>") } else { ("point", "") };
        let title = format!("{setting}: {}", texts[index]);
        let _ = write!(
            marks,
            r##"<a class="{class}" href="#plan-{index}" style="left:{left:.2}%;top:{top:.2}%" title="{title}" aria-label="{title}">{word}</a>"##
        );
    }
    let margin = labels.iter().map(String::len).max().unwrap_or(0) + 1;
    let crosses = if objective.figures.contains(&None) { " A cross marks a value without a plan." } else { "" };
    format!(
        r#"<figure class="card"><h2>{}</h2><div class="plot" style="margin-left:{margin}ch"><svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">{lines}<path class="curve" d="{curve}"/></svg>{marks}</div>
<p class="axis">{}</p><figcaption class="note"><span class="screen">Choose a point to open its plan.</span>{crosses}</figcaption></figure>"#,
        escape(&objective.heading),
        escape(answer.sweep.key())
    )
}
