//! What the summary and the report say first, and what they say last.

use std::collections::BTreeMap;

use agrinet_model::{Figure, Problem, Status};

use super::{
    Checked, Labels, Period, SeasonFigures, Totals, TruckWork, co2_lines, collects_at_sources, counted, deliveries,
    duration, grouped, has_trucks, span, trucks, uncollected,
};
use crate::error::some_of;

const MAX_NAMES: usize = 8;

pub(crate) struct Headline {
    /// In a sentence or two.
    pub(crate) decision: String,
    /// Money first.
    pub(crate) figures: Vec<KeyFigure>,
    /// What is known of cheaper plans.
    pub(crate) certainty: String,
}

pub(crate) struct KeyFigure {
    pub(crate) name: &'static str,
    pub(crate) text: String,
    pub(crate) note: String,
}

impl Headline {
    pub(crate) fn new(problem: &Problem, plan: Checked<'_>) -> Self {
        let labels = Labels::of_problem(problem);
        let totals = Totals::new(problem, plan);
        let mut figures = Vec::new();
        let mut add = |name, text, note| figures.push(KeyFigure { name, text, note });

        let per_amount = |cost| format!("{} per {}", labels.money(cost), labels.one_amount());
        let period = Period::of(problem).map(|period| period.of_sums());
        let notes: Vec<String> = period.into_iter().chain(totals.cost_per_amount().map(per_amount)).collect();
        add("Total cost", labels.money(totals.cost), notes.join("; "));
        if let Some(values) = plan.report().objectives() {
            add("Emissions", grouped(values.emissions), "CO2e".to_owned());
            add("Risk", grouped(values.risk), "people exposed".to_owned());
        }
        if !problem.seasons().is_empty() {
            for KeyFigure { name, text, note } in season_figures(problem, plan, &totals) {
                add(name, text, note);
            }
            return Self { decision: decision(problem, plan, &totals), figures, certainty: certainty(problem, plan) };
        }
        if has_trucks(problem) {
            let trucks = trucks(problem, plan);
            add("Trucks", grouped(totals.trucks as f64), kinds_of(&trucks));
            add("Distance", labels.distance(totals.distance), format!("in {}", counted(totals.trips, "trip")));
            if let Some(hours) = totals.hours {
                let driving = trucks.iter().map(|truck| truck.total(|trip| trip.driving_minutes.unwrap_or(0.0))).sum();
                let note = match problem.vehicles() {
                    [] => "of driving, without loading".to_owned(),
                    _ => format!("{} of it driving", duration(driving)),
                };
                add("Truck hours", duration(60.0 * hours), note);
            }
        }
        if !collects_at_sources(problem) {
            let distances = deliveries(problem, plan).iter();
            let distances = distances.filter_map(|sent| problem.network().distance(sent.source, sent.site));
            let longest = labels.distance(distances.fold(0.0, f64::max));
            add("Deliveries", labels.distance(totals.delivery_distance), format!("one way; the longest is {longest}"));
            let mean = labels.distance(totals.haulage / totals.collected.max(f64::MIN_POSITIVE));
            add("Haulage", labels.haulage(totals.haulage), format!("{mean} on average, by amount"));
        }
        let left = uncollected(problem, plan).len();
        let sources = problem.network().sources().len();
        add("Collected", labels.amount(totals.collected), format!("from {}", counted(sources - left, "source")));
        match left {
            0 => add("Uncollected", "nothing".to_owned(), String::new()),
            _ => add("Uncollected", labels.amount(totals.uncollected), format!("at {}", counted(left, "source"))),
        }
        Self { decision: decision(problem, plan, &totals), figures, certainty: certainty(problem, plan) }
    }
}

/// Each is a range over the seasons, since their mean is no harvest that anyone will meet.
fn season_figures(problem: &Problem, plan: Checked<'_>, totals: &Totals) -> Vec<KeyFigure> {
    let labels = Labels::of_problem(problem);
    let seasons = SeasonFigures::of_each(problem, plan);
    let each = |figure: fn(&Totals) -> f64| seasons.iter().map(move |season| figure(&season.totals));
    let peak = |figure: fn(&Totals) -> f64| {
        let most = each(figure).fold(f64::NEG_INFINITY, f64::max);
        let peaks = problem.seasons().iter().zip(each(figure)).filter(|own| own.1 == most);
        match peaks.map(|own| own.0.id().to_owned()).collect::<Vec<_>>() {
            peaks if peaks.len() == seasons.len() => "in every season".to_owned(),
            peaks => format!("most in {}", some_of(peaks.into_iter(), 2)),
        }
    };
    let mut figures = Vec::new();
    let mut add = |name, figure: fn(&Totals) -> f64, unit: &str, show: &dyn Fn(f64) -> String| {
        figures.push(KeyFigure { name, text: span(each(figure), unit, show), note: peak(figure) });
    };
    add("A season costs", |own| own.cost, &labels.money, &|cost| labels.money(cost));
    if has_trucks(problem) {
        add("Trucks", |own| own.trucks as f64, "", &grouped);
    }
    add("Collected", |own| own.collected, &labels.amount, &|amount| labels.amount(amount));
    if each(|own| own.uncollected).any(|amount| amount > 0.0) {
        add("Uncollected", |own| own.uncollected, &labels.amount, &|amount| labels.amount(amount));
    } else {
        figures.push(KeyFigure { name: "Uncollected", text: "nothing".to_owned(), note: "in any season".to_owned() });
    }
    let running: f64 = problem.seasons().iter().zip(each(|own| own.cost)).map(|(own, cost)| own.weight() * cost).sum();
    // The two sums are taken in different orders.
    let once = Some(totals.cost - running).filter(|once| once.abs() > 1e-9 * totals.cost.abs()).unwrap_or(0.0);
    let note = Period::of(problem).map(|period| period.of_sites()).unwrap_or_default();
    figures.insert(0, KeyFigure { name: "Sites cost", text: labels.money(once), note });
    figures
}

fn decision(problem: &Problem, plan: Checked<'_>, totals: &Totals) -> String {
    let network = problem.network();
    let names = some_of(plan.decisions().open.iter().map(|&site| network.id(site).to_owned()), MAX_NAMES);
    let (seasons, limit) = match problem.seasons().len() {
        0 | 1 => (String::new(), ""),
        2 => (" for both seasons".to_owned(), "up to "),
        count => (format!(" for all {count} seasons"), "up to "),
    };
    let mut words = match (totals.open_sites, network.sites().len()) {
        (0, _) => "Open no site.".to_owned(),
        (1, 1) => format!("Use the one site, {names}."),
        (open, all) => format!("Open {open} of {}{seasons}: {names}.", counted(all, "site")),
    };
    if totals.trucks > 0 {
        words += &format!(" Run {limit}{}", counted(totals.trucks, "truck"));
        if let Some(facility) = plan.decisions().facility {
            words += &format!(" from {}", network.id(facility));
        }
        words.push('.');
    }
    match plan.report().violations().len() {
        0 => words,
        count => format!("This plan {}. {words}", rules_broken(count)),
    }
}

/// Such as `1 large, 2 small`.
fn kinds_of(trucks: &[TruckWork<'_>]) -> String {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for vehicle in trucks.iter().filter_map(|truck| truck.vehicle) {
        *counts.entry(vehicle).or_default() += 1;
    }
    if counts.is_empty() && !trucks.is_empty() {
        return "if each route has its own".to_owned();
    }
    some_of(counts.into_iter().map(|(vehicle, count)| format!("{count} {vehicle}")), MAX_NAMES)
}

pub(crate) fn rules_broken(count: usize) -> String {
    format!("breaks {}", counted(count, "rule"))
}

fn certainty(problem: &Problem, plan: Checked<'_>) -> String {
    let Some(plan) = plan.feasible() else {
        return format!(
            "It {}, so it cannot be carried out as it stands.",
            rules_broken(plan.report().violations().len())
        );
    };
    let (better, measure) = match problem.kind().minimises_money() {
        true => ("cheaper", ""),
        false => ("better", " by your weights on cost, emissions and risk"),
    };
    match (plan.status(), plan.gap()) {
        (Status::Optimal, _) => format!("Proved optimal: no plan is {better}{measure}."),
        (_, Some(gap)) => {
            format!(
                "It keeps every rule, and is at most {}% above the best{measure}.",
                Figure(100.0 * gap).rounded_up(2)
            )
        }
        _ => format!("It keeps every rule, but a {better} plan may exist{measure}."),
    }
}

/// CO2 and fuel, where they are not among the key figures.
pub(crate) fn side_figures(problem: &Problem, plan: Checked<'_>) -> Vec<(&'static str, String)> {
    if plan.report().objectives().is_some() {
        return Vec::new();
    }
    co2_lines(problem, plan).into_iter().map(|(name, value)| (name, grouped(value))).collect()
}

/// The objective in full, what is proved of it, and how the plan was found.
pub(crate) fn solver_lines(problem: &Problem, checked: Checked<'_>) -> Vec<String> {
    let report = checked.report();
    let is_money = problem.kind().minimises_money();
    let name = if is_money { "Objective" } else { "Weighted objective (not money)" };
    let unit = Labels::of_problem(problem).objective;
    let mut lines = vec![format!("{name} {}{unit}: {}", Figure(report.objective()), quality(checked))];
    if !is_money {
        let parts = report.costs().iter().map(|(name, part)| format!("{name} {:.7}", Figure(part)));
        lines.push(format!("its weighted parts: {}", some_of(parts, usize::MAX)));
    }
    let Some(run) = checked.feasible().map(|plan| plan.provenance()) else { return lines };
    if !run.method.is_empty() {
        lines.push(format!("found by {} in {:.2} s with seed {}", run.method, run.seconds, run.seed));
    }
    if let Some(objective) = run.model_objective {
        let stopped = if run.model_solved == Some(true) { "" } else { "; it was stopped by its limit" };
        lines.push(format!("the model's own objective is {}{stopped}", Figure(objective)));
    }
    lines
}

fn quality(checked: Checked<'_>) -> String {
    let Some(plan) = checked.feasible() else { return rules_broken(checked.report().violations().len()) };
    match (plan.status(), plan.bound(), plan.gap()) {
        (Status::Optimal, ..) => "proved optimal".to_owned(),
        (_, Some(bound), Some(gap)) => {
            let (gap, bound) = (Figure(100.0 * gap).rounded_up(2), Figure(bound).rounded_down(7));
            format!("feasible, at most {gap}% above the optimum (bound {bound})")
        }
        _ => "feasible, with no proof of how near the optimum it is".to_owned(),
    }
}
