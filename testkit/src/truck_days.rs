//! The cost of one truck's day, worked out apart from the checker and in another way.

use agrinet_model::location_routing::{LocationRouting, Vehicle};
use agrinet_model::{Place, SiteId, Source, SourceId, VehicleId};

/// A call at a source, with what is collected there.
pub type Visit = (SourceId, f64);

pub(crate) fn is_within(value: f64, limit: Option<f64>) -> bool {
    limit.is_none_or(|limit| value <= limit + 1e-9 * limit)
}

fn lets_in(source: &Source, vehicle: &Vehicle) -> bool {
    source.vehicles.as_ref().is_none_or(|ids| ids.contains(&vehicle.id))
}

/// What the source's supply is cut into, if it is cut.
pub(crate) fn whole_load(source: &Source, vehicles: &[Vehicle]) -> Option<f64> {
    let able = vehicles.iter().filter(|vehicle| vehicle.count != Some(0) && lets_in(source, vehicle));
    able.map(|vehicle| vehicle.capacity).collect::<Option<Vec<f64>>>()?.into_iter().reduce(f64::max)
}

/// Every visit that the problem's sources need, if none is skipped.
pub fn visits(problem: &LocationRouting) -> Vec<Visit> {
    let mut visits = Vec::new();
    for (id, source) in problem.network().source_ids().zip(problem.network().sources()) {
        let mut left = source.supply;
        if let Some(load) = whole_load(source, problem.vehicles()) {
            while left > load + 1e-9 * source.supply {
                visits.push((id, load));
                left -= load;
            }
        }
        visits.push((id, left));
    }
    visits
}

/// A stay somewhere, after a drive.
struct Step {
    drive: f64,
    opens: f64,
    closes: Option<f64>,
    stay: f64,
}

/// When a day that starts then would end, if it keeps every window.
fn end_of(steps: &[Step], start: f64) -> Option<f64> {
    let mut now = start;
    for step in steps {
        now = step.opens.max(now + step.drive);
        if !is_within(now, step.closes) {
            return None;
        }
        now += step.stay;
    }
    Some(now)
}

/// The duration changes its slope only where a truck that never waits would meet an end of a window, so those starts
/// are all that need trying.
fn least_duration(steps: &[Step], vehicle: &Vehicle) -> Option<f64> {
    let mut starts = vec![vehicle.earliest];
    let mut busy = 0.0;
    for step in steps {
        busy += step.drive;
        starts.extend(step.closes.into_iter().chain([step.opens]).map(|time| time - busy));
        busy += step.stay;
    }
    starts.retain(|&start| start >= vehicle.earliest);
    starts.into_iter().filter_map(|start| Some(end_of(steps, start)? - start)).reduce(f64::min)
}

fn earlier(first: Option<f64>, second: Option<f64>) -> Option<f64> {
    first.into_iter().chain(second).reduce(f64::min)
}

/// What it costs for one truck to drive these trips for this site; `None` if it may not.
pub fn day_cost(problem: &LocationRouting, vehicle: VehicleId, site: SiteId, trips: &[Vec<Visit>]) -> Option<f64> {
    let network = problem.network();
    let vehicle = &problem.vehicles()[vehicle.index()];
    let centre = &network.sites()[site.index()];
    if trips.len() > vehicle.max_trips || vehicle.site.as_ref().is_some_and(|own| *own != centre.id) {
        return None;
    }
    let garage = network.garage_ids().find(|&garage| Some(network.id(garage)) == vehicle.garage.as_deref());
    let home = garage.map_or(Place::from(site), Place::from);
    let mut here = if vehicle.hired { trips[0][0].0.into() } else { home };
    let mut cost = vehicle.fixed_cost;
    let mut steps = Vec::new();
    // Returns the distance of the leg.
    let mut go = |to: Place, opens: f64, closes: Option<f64>, stay: f64| {
        let distance = network.distance(here, to)?;
        cost += distance
            * match problem.roads() {
                Some(roads) => {
                    let fuel = roads.fuel_price * vehicle.fuel_factor * problem.fuel_rate(here, to)?;
                    fuel + vehicle.cost_per_distance.unwrap_or(0.0)
                }
                None => vehicle.cost_per_distance.unwrap_or(1.0),
            };
        steps.push(Step {
            drive: network.minutes(here, to).unwrap_or(0.0) / vehicle.speed_factor,
            opens,
            closes,
            stay,
        });
        here = to;
        Some(distance)
    };
    for (number, trip) in (1..).zip(trips) {
        let mut length = 0.0;
        let mut closes = centre.latest;
        for &(id, _) in trip {
            let source = &network.sources()[id.index()];
            if !lets_in(source, vehicle) {
                return None;
            }
            length += go(id.into(), source.earliest, source.latest, source.service_time)? + source.service;
            closes = earlier(closes, source.deliver_by);
        }
        length += go(site.into(), centre.earliest, closes, centre.unload_time)?;
        if number == trips.len() {
            length += go(home, 0.0, vehicle.latest, 0.0)?;
        }
        let load = trip.iter().map(|visit| visit.1).sum();
        if !is_within(load, vehicle.capacity)
            || !is_within(length, vehicle.max_route_length)
            || vehicle.max_stops.is_some_and(|most| trip.len() > most)
        {
            return None;
        }
    }
    let duration = least_duration(&steps, vehicle).filter(|&duration| is_within(duration, vehicle.max_duration))?;
    Some(cost + vehicle.route_cost * trips.len() as f64 + vehicle.cost_per_hour * duration / 60.0)
}
