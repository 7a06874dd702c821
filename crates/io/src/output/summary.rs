//! A plan in a few lines, for a person.

use std::fmt::Write;

use agrinet_model::{Figure, Network, Place, Plan, Problem, ProblemView, Status};

use super::{Drive, FrontView, Labels, drives, driving_time};

/// Longer lists are cut short; the files have them whole.
const MAX_LINES: usize = 20;
const MAX_STOPS: usize = 12;

/// What is proved of the plan.
pub(crate) fn quality(plan: &Plan) -> String {
    match (plan.status(), plan.bound(), plan.gap()) {
        (Status::Optimal, ..) => "proved optimal".to_owned(),
        (_, Some(bound), Some(gap)) => {
            let (gap, bound) = (Figure(100.0 * gap).rounded_up(2), Figure(bound).rounded_down(7));
            format!("feasible, at most {gap}% above the optimum (bound {bound})")
        }
        _ => "feasible, with no proof of how near the optimum it is".to_owned(),
    }
}

/// What is known of the plan's CO2 and fuel.
pub(crate) fn co2_lines(whole: &Problem, plan: &Plan) -> Vec<(&'static str, f64)> {
    match whole.view() {
        ProblemView::Clustering(problem) => problem.co2_account(plan).map_or(Vec::new(), |account| {
            vec![
                ("CO2 of open burning, t", account.open_burning),
                ("CO2 of making and burning pellets, t", account.pelleting + account.pellet_burning),
                ("CO2 of haulage, t", account.haulage),
                ("CO2 saved, t", account.saving()),
            ]
        }),
        ProblemView::LocationRouting(problem) if problem.roads().is_some() => {
            let litres = |from: Place, to: Place| {
                problem
                    .fuel_rate(from, to)
                    .zip(problem.network().distance(from, to))
                    .map_or(0.0, |(rate, distance)| rate * distance)
            };
            let routes = drives(whole, plan).flat_map(|drive| {
                let factor = drive.duty.as_ref().map_or(1.0, |duty| duty.vehicle.fuel_factor);
                drive.legs().into_iter().map(move |[from, to]| factor * litres(from, to))
            });
            let direct = plan.decisions().direct_trips.iter().map(|direct| {
                direct.trips as f64
                    * (litres(direct.site.into(), direct.source.into())
                        + litres(direct.source.into(), direct.site.into()))
            });
            vec![("Fuel, litres", routes.chain(direct).fold(0.0, |sum, litres| sum + litres))]
        }
        ProblemView::LocationRouting(_) | ProblemView::StorageNetwork(_) => Vec::new(),
        ProblemView::PlantSiting(_) => plan.objectives().map_or(Vec::new(), |values| {
            vec![("Cost", values.cost), ("Emissions, CO2e", values.emissions), ("Risk, people", values.risk)]
        }),
    }
}

fn section(text: &mut String, heading: &str, lines: impl ExactSizeIterator<Item = String>) {
    let count = lines.len();
    if count > 0 {
        let _ = writeln!(text, "\n{heading} ({count})");
        lines.take(MAX_LINES).for_each(|line| _ = writeln!(text, "  {line}"));
    }
    if count > MAX_LINES {
        let _ = writeln!(text, "  … and {} more", count - MAX_LINES);
    }
}

fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>, separator: &str) -> String {
    let more = names.len().saturating_sub(MAX_STOPS);
    names
        .take(MAX_STOPS)
        .map(str::to_owned)
        .chain((more > 0).then(|| format!("{more} more")))
        .collect::<Vec<_>>()
        .join(separator)
}

/// The places of a route, with arrows between them and its stops cut short.
fn course(network: &Network, drive: &Drive<'_>) -> String {
    let stops = &drive.route.stops;
    let first_stop = usize::from(stops.first() != drive.path.first());
    let called = some_of(stops.iter().map(|&stop| network.id(stop)), " → ");
    let before = drive.path[..first_stop].iter().map(|&place| network.id(place));
    let after = drive.path[first_stop + stops.len()..].iter().map(|&place| network.id(place));
    before.chain([called.as_str()]).chain(after).collect::<Vec<_>>().join(" → ")
}

/// The objective, what is proved of it, the open sites and the routes, as lines of text.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn summary(problem: &Problem, plan: &Plan) -> String {
    let (network, decisions, report, run) = (problem.network(), plan.decisions(), plan.report(), plan.provenance());
    let mut text = if network.name().is_empty() {
        format!("{}\n", problem.kind())
    } else {
        format!("{} ({})\n", network.name(), problem.kind())
    };
    let Labels { amount, distance, money, objective } = Labels::of_problem(problem);
    let _ = writeln!(text, "Objective {}{objective}: {}", Figure(plan.objective()), quality(plan));
    let _ = writeln!(
        text,
        "  {}",
        plan.costs()
            .iter()
            .map(|(name, cost)| format!("{} {:.7}{objective}", name.replace('_', " "), Figure(cost)))
            .collect::<Vec<_>>()
            .join(", ")
    );
    if !run.method.is_empty() {
        let _ = writeln!(text, "  found by {} in {:.2} s with seed {}", run.method, run.seconds, run.seed);
    }
    if let Some(objective) = run.model_objective {
        let _ = writeln!(
            text,
            "  the model's own objective is {}{}",
            Figure(objective),
            if run.model_solved == Some(true) { "" } else { "; it was stopped by its limit" }
        );
    }
    for (name, value) in co2_lines(problem, plan) {
        let _ = writeln!(text, "  {name}: {:.7}{}", Figure(value), if name == "Cost" { &money } else { "" });
    }
    decisions.facility.into_iter().for_each(|facility| _ = writeln!(text, "\nFacility {}", network.id(facility)));

    section(
        &mut text,
        "Open sites",
        decisions.open.iter().map(|&site| {
            let members: Vec<&str> = decisions
                .assignments
                .iter()
                .filter(|sent| sent.site == site)
                .map(|sent| network.id(sent.source))
                .collect();
            let capacity = network.sites()[site.index()]
                .capacity
                .map_or(String::new(), |capacity| format!(" of {}", Figure(capacity)));
            let sources = if members.is_empty() { "nobody".to_owned() } else { some_of(members.into_iter(), ", ") };
            format!(
                "{}: {:.7}{capacity}{amount} from {sources}",
                network.id(site),
                Figure(report.site_loads()[site.index()])
            )
        }),
    );
    section(
        &mut text,
        "Routes",
        drives(problem, plan).map(|drive| {
            format!(
                "{}{}: load {:.7}{amount}, distance {:.6}{distance}{}",
                drive.duty_words().map_or(String::new(), |duty| duty + ": "),
                course(network, &drive),
                Figure(drive.totals.load),
                Figure(drive.totals.distance),
                driving_time(drive.minutes)
            )
        }),
    );
    section(
        &mut text,
        "Skipped",
        decisions.skipped.iter().map(|source| {
            let source = &network.sources()[source.index()];
            let cost = Figure(source.skip_cost.unwrap_or(0.0));
            format!("{}: {:.7}{amount}, at a cost of {cost:.7}{money}", source.id, Figure(source.supply))
        }),
    );
    section(
        &mut text,
        "Direct trips",
        decisions
            .direct_trips
            .iter()
            .map(|direct| format!("{} × {} → {}", direct.trips, network.id(direct.source), network.id(direct.site))),
    );
    section(
        &mut text,
        "Plants",
        decisions.plants.iter().zip(report.plants()).map(|(plant, totals)| {
            let design = plant.design.map_or(String::new(), |design| {
                format!(" ({})", network.sites()[plant.site.index()].designs[design].id)
            });
            format!(
                "{}{design} ships {:.7} to {}",
                network.id(plant.site),
                Figure(totals.output),
                network.id(plant.market)
            )
        }),
    );
    // An id must not be able to steer the terminal.
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}

/// A front as a table of its plans' objectives and open sites.
///
/// # Panics
/// May panic for a plan of another problem.
pub fn front_summary(problem: &Problem, front: FrontView<'_>) -> String {
    let state =
        if front.is_complete { "proved to be the whole front" } else { "the best found; the front may hold more" };
    let mut text = format!(
        "{} plans, {state}. The compromise is marked *.\n{:>6} {:>14} {:>14} {:>14}  open sites\n",
        front.plans.len(),
        "plan",
        problem.network().units().money.as_ref().map_or("cost".to_owned(), |money| format!("cost, {money}")),
        "emissions",
        "risk"
    );
    for (index, plan) in front.plans.iter().enumerate() {
        let [cost, emissions, risk] = plan.objectives().unwrap_or_default().to_array().map(Figure);
        let sites = some_of(plan.decisions().open.iter().map(|&site| problem.network().id(site)), ", ")
            .replace(char::is_control, "\u{fffd}");
        let _ = writeln!(
            text,
            "{}{:>5} {cost:14.8} {emissions:14.8} {risk:14.8}  {sites}",
            if front.compromise == Some(index) { '*' } else { ' ' },
            index + 1
        );
    }
    text
}
