//! Sources that no truck can serve, even in a day with nothing else to do.

use super::ways::{self, Direction, Gauge, Ways};
use super::{Obstacle, Screen};
use crate::location_routing::{LocationRouting, Vehicle};
use crate::quantity::fits;
use crate::{ClockTime, Figure, Place, SourceId, VehicleId};

/// A message says why each of so many types fails.
const NAMED_TYPES: usize = 3;

/// Whether a bound is beyond a limit by more than the noise of its sums.
fn exceeds(bound: f64, limit: f64) -> bool {
    !fits(bound * (1.0 - 1e-9), limit)
}

/// Why one type cannot serve a source.
struct Failure {
    /// How many tests the type passed before.
    stage: usize,
    /// By how much it fails.
    excess: f64,
    cause: Obstacle,
    words: String,
}

/// One type of truck on its way to one source.
#[derive(Clone, Copy)]
struct Errand<'a> {
    problem: &'a LocationRouting,
    vehicle: VehicleId,
    source: SourceId,
}

impl Errand<'_> {
    fn own(&self) -> &Vehicle {
        &self.problem.vehicles()[self.vehicle.index()]
    }

    /// Whether the direct roads to some site pass every test, which spares the search for detours.
    fn is_plain(&self, sites: &[Place]) -> bool {
        let network = self.problem.network();
        let direct =
            |gauge, direction, bases: &[Place]| ways::direct(network, gauge, direction, bases, self.source.into());
        sites.iter().any(|&site| self.on_time(&[site], direct).is_ok() && self.on_roads(&[site], direct).is_ok())
    }

    /// The last leg of a day, which is always the direct road.
    fn way_home(&self, gauge: Gauge, sites: &[Place]) -> f64 {
        let Some(garage) = self.problem.vehicle_garage(self.vehicle) else { return 0.0 };
        let legs = sites.iter().map(|&site| ways::leg(self.problem.network(), gauge, site, garage.into()));
        legs.fold(f64::INFINITY, f64::min)
    }

    /// `least` bounds the way between the source and any of some places.
    fn on_roads(
        &self,
        sites: &[Place],
        mut least: impl FnMut(Gauge, Direction, &[Place]) -> f64,
    ) -> Result<(), Failure> {
        let vehicle = self.own();
        let place = self.source.into();
        let mut starts = Vec::from_iter(self.problem.vehicle_garage(self.vehicle).map(Place::from));
        if starts.is_empty() || vehicle.max_trips > 1 {
            starts.extend(sites);
        }
        let out = if vehicle.hired { 0.0 } else { least(Gauge::Distance, Direction::ToSource, &starts) };
        let trip = out + least(Gauge::Distance, Direction::FromSource, sites);
        let home = self.way_home(Gauge::Distance, sites);
        if (trip + home).is_infinite() {
            let words = "lacks the roads to get there and back".to_owned();
            return Err(Failure { stage: 0, excess: 0.0, cause: Obstacle::CutOff { place }, words });
        }
        // With several trips, another may be the one that drives home.
        let service = self.problem.network().sources()[self.source.index()].service;
        let length = trip + service + if vehicle.max_trips == 1 { home } else { 0.0 };
        let Some(limit) = vehicle.max_route_length.filter(|&limit| exceeds(length, limit)) else { return Ok(()) };
        let words =
            format!("needs a trip at least {} long, above its `max_route_length` of {}", Figure(length), Figure(limit));
        Err(Failure { stage: 1, excess: length - limit, cause: Obstacle::TripTooLong { place, length, limit }, words })
    }

    fn on_time(
        &self,
        sites: &[Place],
        mut least: impl FnMut(Gauge, Direction, &[Place]) -> f64,
    ) -> Result<(), Failure> {
        let network = self.problem.network();
        if !network.has_times() {
            return Ok(());
        }
        let Self { vehicle, source, .. } = *self;
        let own = self.own();
        let record = &network.sources()[source.index()];
        let centres = || sites.iter().map(|site| &network.sites()[site.index()]);

        let out = match self.problem.vehicle_garage(vehicle) {
            Some(garage) => least(Gauge::Minutes, Direction::ToSource, &[garage.into()]),
            None if own.hired => 0.0,
            None => least(Gauge::Minutes, Direction::ToSource, sites),
        } / own.speed_factor;
        if out.is_infinite() {
            let cause = Obstacle::CutOff { place: source.into() };
            return Err(Failure { stage: 0, excess: 0.0, cause, words: "lacks the roads to get there".to_owned() });
        }
        let arrival = own.earliest + out;
        if let Some(latest) = record.latest.filter(|&latest| exceeds(arrival, latest)) {
            let cause = Obstacle::ArrivesTooLate { source, vehicle, arrival, latest };
            let words =
                format!("cannot get there before {}, and its `latest` is {}", floor(arrival), ClockTime(latest));
            return Err(Failure { stage: 2, excess: arrival - latest, cause, words });
        }

        let back = record.service_time + least(Gauge::Minutes, Direction::FromSource, sites) / own.speed_factor;
        let opens = centres().map(|site| site.earliest).fold(f64::INFINITY, f64::min);
        let closes = centres().map(|site| site.latest.unwrap_or(f64::INFINITY)).fold(0.0, f64::max);
        let unloading = opens.max(arrival.max(record.earliest) + back);
        let latest = record.deliver_by.map_or(closes, |deliver_by| deliver_by.min(closes));
        if exceeds(unloading, latest) {
            let cause = Obstacle::DeliversTooLate { source, vehicle, unloading, latest };
            let key = if latest < closes { "its `deliver_by`" } else { "the sites' `latest`" };
            let words = format!("cannot unload it before {}, and {key} is {}", floor(unloading), ClockTime(latest));
            return Err(Failure { stage: 3, excess: unloading - latest, cause, words });
        }

        let unload_time = centres().map(|site| site.unload_time).fold(f64::INFINITY, f64::min);
        let rest = unload_time + self.way_home(Gauge::Minutes, sites) / own.speed_factor;
        let end = unloading + rest;
        if let Some(latest) = own.latest.filter(|&latest| exceeds(end, latest)) {
            let cause = Obstacle::DayEndsTooLate { source, vehicle, end, latest };
            let words = format!("cannot end its day before {}, and its `latest` is {}", floor(end), ClockTime(latest));
            return Err(Failure { stage: 4, excess: end - latest, cause, words });
        }
        let minutes = out + back + rest;
        let Some(limit) = own.max_duration.filter(|&limit| exceeds(minutes, limit)) else { return Ok(()) };
        let cause = Obstacle::DayTooLong { source, vehicle, minutes, limit };
        let words = format!(
            "needs a day of at least {} minutes, above its `max_duration` of {}",
            Figure(minutes).rounded_down(5),
            Figure(limit)
        );
        Err(Failure { stage: 5, excess: minutes - limit, cause, words })
    }
}

/// A lower bound on a time, which still holds as it is shown.
fn floor(minutes: f64) -> ClockTime {
    ClockTime((minutes + 1e-9).floor())
}

impl Screen<'_> {
    /// The largest piece of each of these sources needs a truck that can fetch it.
    pub(super) fn each_errand(&mut self, problem: &LocationRouting, sources: &[SourceId]) {
        let mut ways = Ways::new(self.network);
        let sites_of = |vehicle| match problem.vehicle_site(vehicle) {
            Some(site) => vec![site.into()],
            None => problem.network().site_ids().map(Place::from).collect(),
        };
        let sites: Vec<Vec<Place>> = problem.vehicle_ids().map(sites_of).collect();
        for &source in sources {
            let errands = problem.vehicle_ids().map(|vehicle| Errand { problem, vehicle, source });
            let reaching =
                errands.filter(|errand| errand.own().count != Some(0) && problem.may_reach(errand.vehicle, source));
            let piece = problem.pieces(source)[0];
            let able = reaching.clone().filter(|errand| errand.own().capacity.is_none_or(|room| !exceeds(piece, room)));
            if able.clone().any(|errand| errand.is_plain(&sites[errand.vehicle.index()])) {
                continue;
            }
            let failure = |errand: Errand<'_>| {
                let sites = &sites[errand.vehicle.index()];
                let mut least = |gauge, direction, bases: &[Place]| ways.least(gauge, direction, bases, source);
                let failure =
                    errand.on_roads(sites, &mut least).and_then(|()| errand.on_time(sites, &mut least)).err()?;
                Some((&problem.vehicles()[errand.vehicle.index()], failure))
            };
            if let Some(failures) = able.map(failure).collect::<Option<Vec<_>>>() {
                let load = if failures.len() < reaching.count() { " and carry its load" } else { "" };
                self.report_errand(source, failures, load);
            }
        }
    }

    fn report_errand(&mut self, source: SourceId, mut failures: Vec<(&Vehicle, Failure)>, load: &str) {
        let name = self.network.describe(source);
        failures.sort_by(|(_, a), (_, b)| b.stage.cmp(&a.stage).then(a.excess.total_cmp(&b.excess)));
        let Some((_, nearest)) = failures.first() else {
            let reason = format!("no truck can reach {name}; add a type to its `vehicles`, or raise a `count` from 0");
            return self.found.add(Obstacle::NoTruck { source }, reason);
        };
        let is_alike = failures.iter().all(|(_, failure)| failure.stage == nearest.stage);
        let reason = if let Obstacle::ArrivesTooLate { arrival, latest, .. } = nearest.cause
            && is_alike
        {
            format!(
                "no truck that can reach {name}{load} gets there before {}, but its `latest` is {}",
                floor(arrival),
                ClockTime(latest)
            )
        } else {
            let named = failures.iter().take(NAMED_TYPES);
            let why: Vec<String> =
                named.map(|(own, failure)| format!("type \"{}\" {}", own.id, failure.words)).collect();
            format!("no truck that can reach {name}{load} can serve it: {}", why.join("; "))
        };
        self.found.add(nearest.cause.clone(), reason);
    }
}
