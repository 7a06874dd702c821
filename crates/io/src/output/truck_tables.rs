//! The rows that programs read, for a plan with `vehicles`.

use agrinet_model::{Call, ClockTime, Place, Plan, Problem, SiteId, SourceId};

use super::tables::{Row, position_cells};
use super::{Drive, drives};
use crate::document::Node;

fn clock(minutes: Option<f64>) -> Node {
    minutes.map(|minutes| ClockTime(minutes).to_string()).into()
}

fn truck_cells(drive: Option<&Drive<'_>>) -> [(&'static str, Node); 2] {
    let duty = drive.and_then(|drive| drive.duty.as_ref());
    [("vehicle", duty.map(|duty| duty.vehicle.id.as_str()).into()), ("truck", duty.map(|duty| duty.truck).into())]
}

/// One row for each visit. Then one for each source that needs no trip, each that is skipped, and each idle site.
pub(super) fn visits(problem: &Problem, plan: &Plan) -> Vec<Row> {
    let network = problem.network();
    let decisions = plan.decisions();
    let row = |source: Option<SourceId>, site: Option<SiteId>, amount: f64, stop: Option<(&Drive<'_>, usize)>| {
        let drive = stop.map(|stop| stop.0);
        let mut row = vec![
            ("source", source.map(|source| network.id(source)).into()),
            ("site", site.map(|site| network.id(site)).into()),
            ("amount", amount.into()),
            ("route", drive.map(|drive| drive.number).into()),
            ("depot", drive.map(|drive| network.id(drive.route.depot)).into()),
            ("stop", stop.map(|stop| stop.1 + 1).into()),
            ("route_load", drive.map(|drive| drive.totals.load).into()),
            ("route_distance", drive.map(|drive| drive.totals.distance).into()),
        ];
        row.extend(truck_cells(drive));
        if network.has_times() {
            let call = stop.and_then(|(drive, position)| Some(drive.times()?.stops[position]));
            row.extend([
                ("route_driving_minutes", drive.and_then(|drive| drive.minutes).into()),
                ("arrival", clock(call.map(|call| call.arrival))),
                ("loading", clock(call.map(|call| call.start))),
                ("unloading", clock(drive.and_then(Drive::times).map(|times| times.unloading.start))),
            ]);
        }
        row.push(("skipped", site.is_none().then_some("yes").into()));
        row
    };
    let mut rows = Vec::new();
    for (drive, trip) in drives(problem, plan).zip(plan.report().trips()) {
        let site = SiteId::new(drive.route.depot.index());
        for (position, (stop, &amount)) in drive.route.stops.iter().zip(&trip.amounts).enumerate() {
            rows.push(row(Some(SourceId::new(stop.index())), Some(site), amount, Some((&drive, position))));
        }
    }
    let mut is_used = vec![false; network.sites().len()];
    for sent in &decisions.assignments {
        is_used[sent.site.index()] = true;
        if network.host(sent.site) == Some(sent.source) {
            rows.push(row(Some(sent.source), Some(sent.site), sent.amount, None));
        }
    }
    rows.extend(decisions.skipped.iter().map(|&source| row(Some(source), None, 0.0, None)));
    let idle = decisions.open.iter().filter(|site| !is_used[site.index()]);
    rows.extend(idle.map(|&site| row(None, Some(site), 0.0, None)));
    rows
}

/// One row for each leg, with the times at its end. A hired truck's first stop has a row with no `from`.
pub(super) fn legs(problem: &Problem, plan: &Plan) -> Vec<Row> {
    let network = problem.network();
    let mut rows = Vec::new();
    for drive in drives(problem, plan) {
        let Some(duty) = &drive.duty else { continue };
        let starts_at_a_stop = matches!(drive.path[0], Place::Source(_));
        let mut from = Some(drive.path[0]).filter(|_| !starts_at_a_stop);
        for (position, &to) in drive.path.iter().skip(usize::from(!starts_at_a_stop)).enumerate() {
            let mut row = vec![
                ("route", drive.number.into()),
                ("leg", (position + 1).into()),
                ("from", from.map(|from| network.id(from)).into()),
                ("to", network.id(to).into()),
                ("distance", from.and_then(|from| network.distance(from, to)).into()),
            ];
            row.extend(truck_cells(Some(&drive)));
            row.push(("amount", duty.trip.amounts.get(position).copied().into()));
            if let Some(times) = drive.times() {
                let minutes = from.and_then(|from| network.minutes(from, to));
                let call: Option<&Call> = times.stops.iter().chain([&times.unloading]).nth(position);
                row.extend([
                    ("driving_minutes", minutes.map(|minutes| minutes / duty.vehicle.speed_factor).into()),
                    ("arrival", clock(Some(call.map_or(times.end, |call| call.arrival)))),
                    ("start", clock(call.map(|call| call.start))),
                    ("end", clock(call.map(|call| call.end))),
                ]);
            }
            row.extend(position_cells(network, Some(to)));
            rows.push(row);
            from = Some(to);
        }
    }
    rows
}
