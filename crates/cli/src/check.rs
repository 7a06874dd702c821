//! The command `check`.

use std::path::PathBuf;

use agrinet::io::{ErrorKind, PlanView};
use agrinet::model::Figure;
use agrinet::{Options, Problem, Report, io};
use serde_json::json;

use crate::arguments::Check;
use crate::files::{load, protect_inputs};
use crate::{Failure, terminal};

pub(crate) fn check(check: &Check) -> Result<(), Failure> {
    let outputs = &check.output.out;
    outputs.iter().try_for_each(io::check_plan_path)?;
    let mut loaded = load(&check.input, outputs)?;
    // A plan file may be priced anew in place, but a planner's own list holds more than we would write back.
    if check
        .plan
        .extension()
        .is_some_and(|form| !form.eq_ignore_ascii_case("json") && !form.eq_ignore_ascii_case("sol"))
    {
        protect_inputs(outputs, std::slice::from_ref(&check.plan))?;
    }
    let stored = agrinet::complete(&loaded.problem, io::read_plan(&check.plan, &loaded.problem)?, &Options::new())?;
    terminal::warn_all(&stored.warnings);
    loaded.warnings.extend(stored.warnings);

    let problem = &loaded.problem;
    let report = agrinet::check(problem, &stored.decisions);
    let view = PlanView::of_decisions(problem, &stored.decisions);
    terminal::print(&if check.output.json {
        report_json(problem, &report)
    } else {
        report_text(problem, &report, stored.objective, view.as_ref().ok())
    })?;
    let write = |path: &PathBuf| match &view {
        Ok(view) => loaded.write_view(path, view),
        Err(why) => Err(why.clone()),
    };
    let mut failure = (!report.is_feasible()).then_some(Failure::Told);
    for path in outputs {
        let Err(why) = write(path) else { continue };
        let cause = &why.causes()[0];
        if report.is_feasible() || cause.kind == ErrorKind::Unwritable {
            failure = Some(why.into());
        } else {
            terminal::tell("warning", format_args!("{} is not written: {}", path.display(), cause.message));
        }
    }
    failure.map_or(Ok(()), Err)
}

fn report_json(problem: &Problem, report: &Report) -> String {
    let costs = |report: &Report| -> serde_json::Map<_, _> {
        report.costs().iter().map(|(name, cost)| (name.to_owned(), cost.into())).collect()
    };
    let violations: Vec<&str> = report.violations().iter().map(|violation| violation.message.as_str()).collect();
    let mut json = json!({
        "feasible": report.is_feasible(),
        "objective": report.objective(),
        "costs": costs(report),
        "violations": violations,
    });
    if !problem.seasons().is_empty() {
        let seasons = problem.seasons().iter().zip(report.seasons());
        json["seasons"] = seasons.map(|(season, own)| json!({"id": season.id(), "costs": costs(own)})).collect();
    }
    json.to_string() + "\n"
}

/// The verdict with every broken rule, and then the summary. A plan that does not fit its problem has no `view`.
fn report_text(problem: &Problem, report: &Report, stated: Option<f64>, view: Option<&PlanView<'_>>) -> String {
    let money = problem.network().units().money.as_ref().filter(|_| problem.kind().minimises_money());
    let money = money.map_or(String::new(), |money| format!(" {money}"));
    let mut lines = vec![match report.violations().len() {
        0 => "The plan keeps every rule.".to_owned(),
        count => format!("The plan breaks {count} rule{}:", if count == 1 { "" } else { "s" }),
    }];
    lines.extend(
        report
            .violations()
            .iter()
            .map(|violation| format!("  - {}", violation.message.replace(char::is_control, "\u{fffd}"))),
    );
    if let Some(stated) = stated.filter(|stated| (stated - report.objective()).abs() > 1e-6 * stated.abs()) {
        let change = report.objective() - stated;
        lines.push(format!(
            "It costs {:.7}{money} {} than the {} that the file states.",
            Figure(change.abs()),
            if change > 0.0 { "more" } else { "less" },
            Figure(stated)
        ));
    }
    let verdict = lines.join("\n");
    match view {
        Some(view) => format!("{verdict}\n\n{}", view.summary()),
        None => format!("{verdict}\n"),
    }
}
