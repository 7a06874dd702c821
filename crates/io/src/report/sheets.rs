//! The drivers' sheets: a page for each truck.

use std::fmt::Write;

use agrinet_model::{ClockTime, Figure, Place, Position, Problem};

use super::exhibit::Exhibit;
use super::{escape, head, title};
use crate::output::{
    Checked, Errand, Halt, Itinerary, Task, TruckWork, counted, duration, grouped, rules_broken, season_plans,
};

/// A sheet with more lines than this is printed smaller, so that it still fits its page.
const ROOMY_LINES: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    OwnFile,
    Report,
}

/// The sheets as a file of their own, without any script.
pub(crate) fn sheets(problem: &Problem, plan: Checked<'_>) -> String {
    let name = title(problem);
    let head = head(&format!("Drivers' sheets: {name}"), "", "");
    let seasons = season_plans(problem, plan);
    let exhibits = match &seasons[..] {
        [] => vec![Exhibit::new(problem, plan)],
        seasons => seasons.iter().map(|season| Exhibit::new(season.problem(), season.checked())).collect(),
    };
    let mut section = section(&exhibits, &name, Setting::OwnFile);
    if !seasons.is_empty() && !plan.report().is_feasible() {
        // A rule may be about no one season's trucks.
        let broken = rules_broken(plan.report().violations().len());
        section = section.replacen(
            "</nav>",
            &format!(r#"<p class="broken">Over all seasons, this plan {broken}.</p></nav>"#),
            1,
        );
    }
    format!("{head}<body class=\"drivers\"><main>{section}</main></body></html>\n")
}

/// The sheets of one plan, or of its seasons in turn. `name` heads each sheet, and is markup.
pub(super) fn section(exhibits: &[Exhibit<'_>], name: &str, setting: Setting) -> String {
    let mut html = r#"<section id="sheets"><nav><h1>Drivers' sheets</h1>"#.to_owned();
    if setting == Setting::Report {
        html +=
            r##"<a class="button" href="#">Back to the report</a><button class="button print">Print them</button>"##;
    }
    let mut numbers = 1..;
    for exhibit in exhibits {
        html += "<p>";
        html.extend(exhibit.plan.season().map(|season| format!("<b>Season {}:</b> ", escape(season.id()))));
        for (truck, number) in exhibit.trucks.iter().zip(&mut numbers) {
            let _ = write!(html, r##"<a href="#sheet-{number}">{}</a> "##, escape(&truck.name));
        }
        if exhibit.trucks.is_empty() {
            html += "This plan sends out no truck.";
        }
        html += "</p>";
    }
    html += "</nav>\n";
    let trucks = exhibits.iter().flat_map(|exhibit| (0..exhibit.trucks.len()).map(move |index| (exhibit, index)));
    for (number, (exhibit, index)) in (1..).zip(trucks) {
        let truck = &exhibit.trucks[index];
        let lines: usize = truck.trips.iter().map(|trip| trip.halts.len() + 3).sum();
        let density = if lines > ROOMY_LINES { " dense" } else { "" };
        let content = match setting {
            Setting::OwnFile => sheet(exhibit, index, name),
            // A browser that runs scripts reads this as plain text, which is quick. The script unfolds it when needed.
            Setting::Report => format!("<noscript>{}</noscript>", sheet(exhibit, index, name)),
        };
        let _ = writeln!(html, r#"<article class="card sheet{density}" id="sheet-{number}">{content}</article>"#);
    }
    html + "</section>"
}

fn sheet(exhibit: &Exhibit<'_>, index: usize, name: &str) -> String {
    let truck = &exhibit.trucks[index];
    let season = exhibit.plan.season().map_or(String::new(), |season| format!(", season {}", escape(season.id())));
    let mut html = format!(
        r#"<header><h2>{}{season}</h2><p class="blanks">Driver <u></u> Date <u></u></p></header><p>{}</p><p class="note">{name}</p>"#,
        escape(&truck.name),
        escape(&day_in_words(exhibit, truck))
    );
    if !exhibit.breaches.all.is_empty() {
        let _ = write!(html, r#"<p class="broken">This plan {}.</p>"#, rules_broken(exhibit.breaches.all.len()));
    }
    for (number, trip) in (1..).zip(&truck.trips) {
        html += &trip_table(exhibit, index, number, trip);
    }
    html
}

fn day_in_words(exhibit: &Exhibit<'_>, truck: &TruckWork<'_>) -> String {
    let trips = truck.trips.iter().fold(0usize, |sum, trip| sum.saturating_add(trip.repeats));
    let mut words = format!(
        "{}, {}, {}",
        counted(trips, "trip"),
        exhibit.labels.amount(truck.total(|trip| trip.load)),
        exhibit.labels.distance(truck.total(|trip| trip.distance))
    );
    if let Some(minutes) = truck.minutes {
        words += &match truck.trips[0].span().filter(|_| truck.has_clock()) {
            Some([start, _]) => format!(", from {} to {}", ClockTime(start), ClockTime(start + minutes)),
            None => format!(", {} of driving", duration(minutes)),
        };
    }
    words + "."
}

/// A driver counts the trips of the day, while the report numbers the routes of all trucks.
fn trip_title(truck: &TruckWork<'_>, number: usize, trip: &Itinerary) -> String {
    match trip.errand {
        Errand::Route(route) if truck.vehicle.is_some() => format!("Trip {number} (route {route})"),
        errand => errand.title(),
    }
}

fn trip_table(exhibit: &Exhibit<'_>, truck: usize, number: usize, trip: &Itinerary) -> String {
    let has_clock = exhibit.trucks[truck].has_clock();
    let unit = |unit: &str| if unit.is_empty() { String::new() } else { format!("<small>{}</small>", escape(unit)) };
    let times = match (has_clock, trip.span()) {
        (true, _) => r#"<th>Arrive</th><th class="leave">Leave</th>"#,
        (false, Some(_)) => "<th>Driven<small> h:min</small></th>",
        (false, None) => "",
    };
    let mut html = format!(
        r#"<div class="trip" data-trip="{}"><h3>{}{}</h3><p class="note">{}</p>"#,
        trip.errand.tag(),
        trip_title(&exhibit.trucks[truck], number, trip),
        if trip.repeats > 1 { format!(": drive it {}", counted(trip.repeats, "time")) } else { String::new() },
        escape(&exhibit.facts(truck, trip))
    );
    for message in exhibit.breaches.of_trip(trip.errand) {
        let _ = write!(html, r#"<p class="broken">{}</p>"#, escape(message));
    }
    let amount = unit(&exhibit.labels.amount);
    let _ = write!(
        html,
        r#"<table><thead><tr><th></th><th class="place">Place</th>{times}<th>Load{amount}</th><th>On board</th><th class="leg">Leg{}</th><th class="position">Position</th><th class="actual">Actual</th></tr></thead><tbody>"#,
        unit(&exhibit.labels.distance)
    );
    let mut stops = 0;
    for halt in &trip.halts {
        let (order, amount) = match halt.task {
            Task::Leave => ("Start".to_owned(), String::new()),
            Task::Load(amount) => {
                stops += 1;
                (stops.to_string(), grouped(amount))
            }
            Task::Unload(amount) => ("Unload".to_owned(), format!("−{}", grouped(amount))),
            Task::Park => ("End".to_owned(), String::new()),
        };
        let network = exhibit.problem.network();
        let _ = write!(
            html,
            r#"<tr><th>{order}</th><td class="place">{}{}</td>{}<td>{amount}</td><td>{}</td><td class="leg">{}</td><td class="position">{}</td><td class="actual"></td></tr>"#,
            escape(network.id(halt.place)),
            remarks(exhibit, halt, has_clock),
            if times.is_empty() { String::new() } else { time_cells(halt, has_clock) },
            grouped(halt.on_board),
            halt.distance.map_or(String::new(), leg),
            network.position(halt.place).map_or(String::new(), position)
        );
    }
    html + "</tbody></table></div>"
}

fn leg(distance: f64) -> String {
    if distance < 0.1 { format!("{:.1}", Figure(distance)) } else { format!("{distance:.1}") }
}

fn time_cells(halt: &Halt, has_clock: bool) -> String {
    let call = halt.time.unwrap_or_default();
    let arrival = ClockTime(call.arrival);
    if !has_clock {
        return format!("<td>{arrival}</td>");
    }
    let departure = if halt.task == Task::Park { String::new() } else { ClockTime(call.end).to_string() };

    format!(r#"<td>{arrival}</td><td class="leave">{departure}</td>"#)
}

/// Waits, windows and broken rules.
fn remarks(exhibit: &Exhibit<'_>, halt: &Halt, has_clock: bool) -> String {
    if matches!(halt.task, Task::Leave | Task::Park) {
        return String::new();
    }
    let network = exhibit.problem.network();
    let mut remarks = Vec::new();
    if let Some(call) = halt.time.filter(|call| has_clock && call.start.round() > call.arrival.round()) {
        remarks.push(format!("wait until {}", ClockTime(call.start)));
    }
    let (earliest, latest) = match halt.place {
        Place::Source(source) => (network.sources()[source.index()].earliest, network.sources()[source.index()].latest),
        Place::Site(site) => (network.sites()[site.index()].earliest, network.sites()[site.index()].latest),
        _ => (0.0, None),
    };
    match latest.map(ClockTime) {
        Some(latest) if earliest > 0.0 => remarks.push(format!("{}–{latest}", ClockTime(earliest))),
        Some(latest) => remarks.push(format!("by {latest}")),
        // A wait already says when the place opens.
        None if earliest > 0.0 && remarks.is_empty() => remarks.push(format!("from {}", ClockTime(earliest))),
        None => {}
    }
    let mut html = if remarks.is_empty() { String::new() } else { format!(" <small>{}</small>", remarks.join(", ")) };
    if !exhibit.breaches.of_place(halt.place).is_empty() {
        html += r#" <em class="broken">breaks a rule</em>"#;
    }
    html
}

fn position(position: Position) -> String {
    match position {
        // Android and iOS both open this address; iOS does not know `geo:`.
        Position::Earth { lat, lon } => format!(
            r#"<a href="https://www.google.com/maps/dir/?api=1&amp;destination={lat:.6}%2C{lon:.6}" rel="noreferrer" target="_blank">{lat:.5}, {lon:.5}</a>"#
        ),
        on_a_plane => {
            let [x, y] = on_a_plane.on_map().map(Figure);
            format!("x {x:.6}, y {y:.6}")
        }
    }
}
