//! Each truck's day as a bar along the clock.

use std::fmt::Write;

use agrinet_model::{ClockTime, Figure};

use super::exhibit::Exhibit;
use super::pens::Pens;
use super::{escape, round_step};
use crate::output::{Itinerary, Task, TruckWork, duration};

/// As many labels as a phone has room for.
const MAX_TICKS: f64 = 6.0;

/// The minutes that the width of the timeline stands for.
struct Axis {
    start: f64,
    span: f64,
    step: f64,
}

impl Axis {
    fn new(first: f64, last: f64) -> Self {
        let least = (last - first) / MAX_TICKS;
        let usual = [5.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0].into_iter().find(|&step| step >= least);
        let step = usual.unwrap_or_else(|| 60.0 * round_step(2.5 * least / 60.0));
        let start = (first / step).floor() * step;
        Self { start, span: (last - start).max(step), step }
    }

    fn per_cent(&self, minutes: f64) -> f64 {
        100.0 * (minutes - self.start) / self.span
    }
}

/// Empty without travel times.
pub(super) fn section(exhibit: &Exhibit<'_>, pens: &Pens) -> String {
    let Some(spans) = exhibit.trucks.iter().map(spans).collect::<Option<Vec<_>>>() else { return String::new() };
    let times = || spans.iter().flatten().flatten().copied();
    let (Some(first), Some(last)) = (times().reduce(f64::min), times().reduce(f64::max)) else { return String::new() };
    let axis = Axis::new(first, last);
    let has_clock = exhibit.trucks[0].has_clock();

    let mut html = format!(
        r#"<section class="card timeline" style="--step:{:.3}%"><h2>{}</h2><div class="scroll"><div class="day hours"><span></span><div>"#,
        100.0 * axis.step / axis.span,
        if has_clock { "Each truck's day" } else { "Each truck's hours of driving" }
    );
    let ticks = (0..=MAX_TICKS as u8 + 1).map(|tick| axis.start + f64::from(tick) * axis.step);
    for minutes in ticks.take_while(|&minutes| axis.per_cent(minutes) < 97.0) {
        let label = if has_clock { ClockTime(minutes).to_string() } else { format!("{:.2} h", Figure(minutes / 60.0)) };
        let _ = write!(html, r#"<i style="left:{:.2}%">{label}</i>"#, axis.per_cent(minutes));
    }
    html += "</div></div>";
    for (index, (truck, spans)) in exhibit.trucks.iter().zip(&spans).enumerate() {
        let length = truck.minutes.map(duration).unwrap_or_default();
        let _ = write!(html, r#"<div class="day"><span>{} <small>{length}</small></span><div>"#, escape(&truck.name));
        for (trip, &[start, end]) in truck.trips.iter().zip(spans) {
            let is_broken = !exhibit.breaches.of_trip(trip.errand).is_empty();
            let _ = write!(
                html,
                r#"<button data-pick="{tag}" aria-label="{}: {}" style="left:{:.2}%;width:{:.2}%;color:{}"><b{}>{tag}</b>{}</button>"#,
                trip.errand.title(),
                escape(&exhibit.duty(index, trip)),
                axis.per_cent(start),
                axis.per_cent(end) - axis.per_cent(start),
                pens.trucks[index].colour,
                if is_broken { r#" class="broken""# } else { "" },
                bar(trip),
                tag = trip.errand.tag(),
            );
        }
        html += "</div></div>";
    }
    html + "</div>" + &legend(has_clock) + "</section>"
}

/// When each trip begins and ends. Without a clock, they follow one another from 0.
fn spans(truck: &TruckWork<'_>) -> Option<Vec<[f64; 2]>> {
    if truck.has_clock() {
        return truck.trips.iter().map(Itinerary::span).collect();
    }
    let mut spans = Vec::new();
    let mut now = 0.0;
    for trip in &truck.trips {
        let end = now + trip.driving_minutes? * trip.repeats as f64;
        spans.push([now, end]);
        now = end;
    }
    Some(spans)
}

/// A stretch of time, whose kind shows in its height and outline as well as in its colour.
fn block(class: &str, start: f64, end: f64) -> String {
    let (top, height) = match class {
        "drive" => (5, 6),
        "wait" => (8, 0),
        _ => (1, 14),
    };
    format!(r#"<path class="{class}" d="M{start:.1} {top}H{end:.1}v{height}H{start:.1}z"/>"#)
}

fn bar(trip: &Itinerary) -> String {
    let [start, end] = trip.span().unwrap_or_default();
    let mut blocks = String::new();
    let mut now = start;
    for halt in trip.halts.iter().filter(|_| trip.repeats == 1) {
        let Some(call) = halt.time else { continue };
        for (class, from, to) in [("drive", now, call.arrival), ("wait", call.arrival, call.start)] {
            if to > from {
                blocks += &block(class, from, to);
            }
        }
        match halt.task {
            Task::Load(_) => blocks += &block("load", call.start, call.end),
            Task::Unload(_) => blocks += &block("unload", call.start, call.end),
            Task::Leave | Task::Park => {}
        }
        now = call.end;
    }
    if trip.repeats > 1 {
        blocks = block("drive", start, end) + &block("unload", end, end);
    }
    format!(r#"<svg viewBox="{start:.1} 0 {:.1} 16" preserveAspectRatio="none">{blocks}</svg>"#, (end - start).max(0.1))
}

fn legend(has_clock: bool) -> String {
    if !has_clock {
        return r#"<p class="note">A mark is a stop. Loading is not counted: for times of day, give the problem <code>vehicles</code>.</p>"#.to_owned();
    }
    let entries = [("drive", "driving"), ("load", "loading"), ("wait", "waiting"), ("unload", "unloading")];
    let entry =
        |(class, meaning)| format!(r#"<li><svg viewBox="0 0 24 16">{}</svg>{meaning}</li>"#, block(class, 4.0, 20.0));
    format!(r#"<ul class="legend">{}</ul>"#, entries.map(entry).concat())
}
