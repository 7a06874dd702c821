//! A sweep for the terminal.

use std::fmt::Write;

use super::answer::Answer;

const MAX_SITES: usize = 6;

pub(super) fn summary(answer: &Answer<'_>) -> String {
    let points = answer.sweep.points();
    // An id must not be able to steer the terminal, or to add a line.
    let safe = |text: &str| text.replace(char::is_control, "\u{fffd}");
    let mut text = format!("{}\n", safe(answer.title()));
    for sentence in answer.sentences() {
        let _ = writeln!(text, "{}", safe(&sentence));
    }

    let mark = |point| if answer.is_best(point) { "* " } else { "" };
    let values = points.iter().map(|point| format!("{}{}", mark(point), answer.value(point))).collect();
    let mut columns: Vec<(String, Vec<String>)> = vec![(safe(answer.sweep.key()), values)];
    let filled = answer.columns.iter().filter(|column| column.figures.iter().any(Option::is_some));
    columns.extend(filled.map(|column| (safe(&column.heading), column.texts())));
    columns.push(("Result".to_owned(), points.iter().map(Answer::verdict).collect()));

    let mut lines = vec![String::new(); points.len() + 1];
    for (heading, cells) in &columns {
        let cells = || std::iter::once(heading).chain(cells);
        let width = cells().map(|cell| cell.chars().count()).max().unwrap_or(0);
        lines.iter_mut().zip(cells()).for_each(|(line, cell)| _ = write!(line, "{cell:>width$}  "));
    }
    let _ = writeln!(text, "\n{}Open sites", lines[0]);
    let mut reasons = String::new();
    for (line, point) in lines[1..].iter().zip(points) {
        let remark = safe(&Answer::remark(point, MAX_SITES));
        if point.plan().is_some() {
            let _ = writeln!(text, "{line}{remark}");
        } else {
            let _ = writeln!(text, "{}", line.trim_end());
            let _ = writeln!(reasons, "At {}: {remark}", answer.value(point));
        }
    }
    if reasons.is_empty() { text } else { format!("{text}\n{reasons}") }
}
