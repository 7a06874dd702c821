//! The clock: windows, service, `deliver_by`, shifts, and the cost of hours.
//!
//! A truck that comes late is let in as though it had come at the last moment, and the *time warp* that this takes is the
//! excess (Nagata et al. 2010; Vidal et al. 2013).

use agrinet_metaheuristics::Interrupt;
use agrinet_model::location_routing::Vehicle;
use agrinet_model::{Feature, Features, Place, Problem};

use super::rules::{Leg, Segment};
use crate::routing::legs::Legs;
use crate::routing::nodes::Nodes;
use crate::search::penalties::{excess, lenient};

/// Without one of these, no time can be too late, and none costs anything.
const BINDING: Features = Features::of(&[
    Feature::CostPerHour,
    Feature::VehicleLatest,
    Feature::MaxDuration,
    Feature::SourceLatest,
    Feature::DeliverBy,
    Feature::SiteLatest,
]);
/// The legs from this many clients to their nearest show what a typical one takes.
const SAMPLED_CLIENTS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Duration {
    /// The least minutes that it takes, waiting included.
    minutes: f64,
    warp: f64,
    /// Between which times it must start to take no more of either.
    earliest: f64,
    latest: f64,
    /// When what it has loaded must be unloaded.
    deliver_by: f64,
}

impl Default for Duration {
    fn default() -> Self {
        Self { minutes: 0.0, warp: 0.0, earliest: 0.0, latest: f64::INFINITY, deliver_by: f64::INFINITY }
    }
}

/// What the clock needs of a type of truck.
struct Shift {
    earliest: f64,
    latest: f64,
    max_duration: f64,
    cost_per_minute: f64,
    /// A leg's minutes for each unit of its value in the table of minutes, or without one, of its cost.
    pace: f64,
}

pub(crate) struct Timetable {
    /// By node.
    stops: Vec<Duration>,
    shifts: Vec<Shift>,
    /// `None` where minutes follow from costs, which spares a second matrix.
    minutes: Option<Legs>,
    least_excess: f64,
}

impl Timetable {
    #[inline(always)]
    fn driving(&self, leg: Leg) -> f64 {
        self.shifts[leg.vehicle].pace * self.minutes.as_ref().map_or(leg.cost, |minutes| minutes.get(leg.from, leg.to))
    }
}

fn stop_at(nodes: &Nodes, node: usize) -> Duration {
    let network = nodes.network();
    match nodes.places.get(node) {
        Some(Place::Source(source)) => {
            let source = &network.sources()[source.index()];
            Duration {
                minutes: source.service_time,
                warp: 0.0,
                earliest: source.earliest,
                latest: lenient(source.latest),
                deliver_by: lenient(source.deliver_by),
            }
        }
        Some(Place::Site(site)) => {
            let site = &network.sites()[site.index()];
            Duration {
                minutes: site.unload_time,
                earliest: site.earliest,
                latest: lenient(site.latest),
                ..Duration::default()
            }
        }
        Some(_) | None => Duration::default(),
    }
}

/// The minutes that a stop adds to a route: its service, and about twice the drive to the nearest other place.
fn typical_stop(nodes: &Nodes) -> f64 {
    let network = nodes.network();
    let clients = (0..nodes.len()).take_while(|&node| nodes.source(node).is_some()).count();
    let sample = (0..clients).step_by(clients.div_ceil(SAMPLED_CLIENTS).max(1));
    let added = |node: usize| {
        let drives = nodes.places.iter().filter_map(|&other| network.minutes(nodes.places[node], other));
        stop_at(nodes, node).minutes + 2.0 * drives.filter(|&minutes| minutes > 0.0).reduce(f64::min).unwrap_or(0.0)
    };
    let mean = sample.clone().map(added).sum::<f64>() / sample.count() as f64;
    if mean > 0.0 { mean } else { 1.0 }
}

/// The larger and the smaller of two numbers that are not NaN, in one instruction each.
#[inline(always)]
fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn sooner(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Segment for Duration {
    type Rule = Timetable;

    const NAME: &str = "time (a window, a `deliver_by` or a shift)";
    const SPANS_DAY: bool = true;

    fn applies(problem: &Problem) -> bool {
        BINDING.iter().any(|feature| problem.features().contains(feature))
    }

    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Timetable> {
        let speed = nodes.network().only_speed().filter(|_| nodes.costs_are_distances());
        let shift = |vehicle: &Vehicle| Shift {
            earliest: vehicle.earliest,
            latest: lenient(vehicle.latest),
            max_duration: lenient(vehicle.max_duration),
            cost_per_minute: vehicle.cost_per_hour / 60.0,
            pace: speed.map_or(1.0, |speed| 60.0 / speed) / vehicle.speed_factor,
        };
        Some(Timetable {
            stops: (0..nodes.len()).map(|node| stop_at(nodes, node)).collect(),
            shifts: nodes.vehicles().iter().map(shift).collect(),
            minutes: if speed.is_some() { None } else { Some(nodes.minutes(interrupt)?) },
            least_excess: 0.02 * typical_stop(nodes),
        })
    }

    #[inline(always)]
    fn stop(rule: &Timetable, node: usize) -> Self {
        rule.stops[node]
    }

    #[inline(always)]
    fn join(self, leg: Leg, next: Self, rule: &Timetable) -> Self {
        let driving = rule.driving(leg);
        // From the start of this stretch to the arrival at the next.
        let lead = self.minutes - self.warp + driving;
        let waiting = later(next.earliest - lead - self.latest, 0.0);
        let warp = later(self.earliest + lead - next.latest, 0.0);
        Self {
            minutes: self.minutes + driving + waiting + next.minutes,
            warp: self.warp + warp + next.warp,
            earliest: later(next.earliest - lead, self.earliest) - waiting,
            latest: sooner(next.latest - lead, self.latest) + warp,
            deliver_by: sooner(self.deliver_by, next.deliver_by),
        }
    }

    #[inline(always)]
    fn excess(self, vehicle: usize, rule: &Timetable) -> f64 {
        let overtime = later(self.minutes - rule.shifts[vehicle].max_duration, 0.0);
        excess(self.warp + overtime, 0.0, rule.least_excess)
    }

    fn least_excess(rule: &Timetable) -> f64 {
        rule.least_excess
    }

    /// What is on board narrows the site's window, and is then gone.
    #[inline(always)]
    fn unload(self, leg: Leg, rule: &Timetable) -> Self {
        let site = rule.stops[leg.to];
        let latest = sooner(site.latest, self.deliver_by);
        let unloading = Self { warp: later(site.earliest - latest, 0.0), latest: later(latest, site.earliest), ..site };
        let mut joined = self.join(leg, Self { warp: 0.0, ..unloading }, rule);
        joined.deliver_by = f64::INFINITY;
        // A site that opens too late for the load is an excess, but no jump back in time.
        joined.minutes += unloading.warp;
        joined.warp += unloading.warp;
        joined
    }

    #[inline]
    fn start(rule: &Timetable, vehicle: usize) -> Self {
        Self { earliest: rule.shifts[vehicle].earliest, ..Self::default() }
    }

    #[inline]
    fn end(rule: &Timetable, vehicle: usize) -> Self {
        Self { latest: rule.shifts[vehicle].latest, ..Self::default() }
    }

    #[inline(always)]
    fn cost(self, vehicle: usize, rule: &Timetable) -> f64 {
        self.minutes * rule.shifts[vehicle].cost_per_minute
    }
}

#[cfg(test)]
mod tests {
    use agrinet_metaheuristics::Stream;
    use agrinet_testkit::{assert_close, config};
    use proptest::prelude::*;

    use super::*;

    fn window(earliest: f64, latest: f64, minutes: f64) -> Duration {
        Duration { minutes, earliest, latest, ..Duration::default() }
    }

    /// The last of the stops is the site. An hour costs 60, and the day is from 06:00 for at most 3 hours.
    fn timetable(stops: Vec<Duration>) -> Timetable {
        let shift =
            Shift { earliest: 360.0, latest: f64::INFINITY, max_duration: 180.0, cost_per_minute: 1.0, pace: 1.0 };
        Timetable { stops, shifts: vec![shift], minutes: None, least_excess: 0.0 }
    }

    /// Every leg takes 10 minutes.
    fn leg(to: usize) -> Leg {
        Leg { from: 0, to, cost: 10.0, vehicle: 0 }
    }

    /// The cost and the excess of a day with these trips.
    fn day(rule: &Timetable, trips: &[&[usize]]) -> [f64; 2] {
        let mut day = Duration::start(rule, 0);
        for trip in trips {
            day = trip.iter().fold(day, |day, &node| day.join(leg(node), Duration::stop(rule, node), rule));
            day = day.unload(leg(rule.stops.len() - 1), rule);
        }
        [day.cost(0, rule), day.excess(0, rule)]
    }

    #[test]
    fn a_truck_leaves_as_late_as_saves_waiting() {
        // It must load at the first farm by 07:00, and the second opens at 08:00: 45 minutes of waiting remain.
        let rule = timetable(vec![window(0.0, 420.0, 5.0), window(480.0, 600.0, 5.0), window(0.0, 900.0, 15.0)]);
        assert_eq!(day(&rule, &[&[0, 1]]), [100.0, 0.0]);
    }

    #[test]
    fn coming_late_and_working_too_long_are_excesses() {
        let rule = timetable(vec![window(0.0, 420.0, 5.0), window(480.0, 600.0, 5.0), window(700.0, 900.0, 15.0)]);
        // From the second farm it reaches the first at 08:15, and ends at 11:55 on a clock set back by those 75 minutes.
        assert_eq!(day(&rule, &[&[1, 0]])[1], 75.0 + (715.0 + 75.0 - 470.0 - 180.0));
    }

    #[test]
    fn deliver_by_binds_only_the_trip_that_carries_the_load() {
        let milk = Duration { deliver_by: 390.0, ..window(0.0, 900.0, 5.0) };
        let rule = timetable(vec![milk, window(0.0, 900.0, 5.0), window(0.0, 900.0, 15.0)]);
        assert_eq!(day(&rule, &[&[0, 1]])[1], 10.0);
        assert_eq!(day(&rule, &[&[0], &[1]]), [80.0, 0.0]);
        assert_eq!(day(&rule, &[&[1], &[0]])[1], 35.0);
    }

    #[test]
    fn a_site_that_opens_after_the_milk_has_spoilt_is_too_late() {
        let rule =
            timetable(vec![Duration { deliver_by: 400.0, ..window(0.0, 900.0, 5.0) }, window(430.0, 900.0, 0.0)]);
        assert_eq!(day(&rule, &[&[0]])[1], 30.0);
    }

    proptest! {
        #![proptest_config(config(300))]

        #[test]
        fn joining_is_associative(seed: u64) {
            let stream = &mut Stream::new(seed);
            let [a, b, c] = [(); 3].map(|()| {
                let earliest = stream.below(100) as f64;
                window(earliest, earliest + stream.below(40) as f64, stream.below(20) as f64)
            });
            let rule = &timetable(Vec::new());
            let left = a.join(leg(0), b, rule).join(leg(0), c, rule);
            let right = a.join(leg(0), b.join(leg(0), c, rule), rule);
            assert_close(left.warp, right.warp, 1.0);
            assert_close(left.minutes, right.minutes, 1.0);
            prop_assert!(left.warp > 0.0 || left == right);
        }
    }
}
