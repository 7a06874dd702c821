//! Random location-routing problems with `vehicles`, which mix every rule.

use agrinet_model::location_routing::{Garage, LocationRouting, Roads, Vehicle};
use agrinet_model::{Site, Source, Time};

use super::Draw;

/// Supplies are cut into at most so many more visits than there are sources, which keeps brute force quick.
const EXTRA_VISITS: usize = 2;

impl Draw {
    /// A location-routing problem with one to three types of truck. Most have travel times, and about half a plan.
    pub fn vehicles(mut self) -> LocationRouting {
        let (mut sources, mut sites) = self.places();
        let has_times = self.stream.chance(0.8);
        let has_roads = self.stream.chance(0.25);
        let (id, position) = self.place("g", 0);
        let garage = Garage::new(id).with_position(position);
        let types = [1, 2, 2, 3][self.stream.below(4)];
        let mut vehicles: Vec<Vehicle> = (0..types).map(|index| self.vehicle(index, &sites, has_roads)).collect();
        for source in &mut sources {
            source.skip_cost = self.maybe(0.3, |own| own.fixed_cost(0, 60));
            source.vehicles = self.maybe(0.2, |own| {
                vehicles.iter().filter(|_| own.stream.chance(0.7)).map(|vehicle| vehicle.id.clone()).collect()
            });
        }
        limit_visits(&mut sources, &vehicles);
        for site in &mut sites {
            site.max_routes = self.maybe(0.15, |own| own.whole(0, own.sources + 1) as usize);
        }

        let mut builder = LocationRouting::builder().open_sites(self.limits(self.sites));
        let distance = self.distance();
        if has_times {
            self.set_clock(&mut sources, &mut sites, &mut vehicles);
            let mut time = Time::new().with_speed(60.0 * self.units.1);
            if self.stream.chance(0.4) {
                time.tables.push(self.table(|own| Some(own.whole(0, 30))));
            }
            builder = builder.time(time);
        }
        if has_roads {
            let classes = self.table(|own| own.maybe(0.97, |own| ["dirt", "paved"][own.stream.below(2)].to_owned()));
            builder = builder.roads(Roads::new(2.0, [("dirt", 0.9), ("paved", 0.3)], [classes]));
        }
        let builder = builder.sources(sources).sites(sites).garages([garage]).vehicles(vehicles);
        builder.distance(distance).build().expect("the draw is valid")
    }

    fn vehicle(&mut self, index: usize, sites: &[Site], has_roads: bool) -> Vehicle {
        let mut vehicle = Vehicle::new(format!("v{index}")).with_max_trips([1, 1, 2, 3, 9][self.stream.below(5)]);
        vehicle.count = self.maybe(0.6, |own| [0, 1, 1, 1, 1, 2, 2, 2, 3, 3][own.stream.below(10)]);
        vehicle.capacity = self.maybe(0.9, |own| own.capacity(4, 16));
        vehicle.fixed_cost = self.maybe(0.6, |own| own.fixed_cost(1, 25)).unwrap_or(0.0);
        vehicle.route_cost = self.maybe(0.3, |own| own.fixed_cost(1, 8)).unwrap_or(0.0);
        vehicle.cost_per_distance = self.maybe(0.6, |own| own.whole(0, 4) / 2.0);
        vehicle.max_stops = self.maybe(0.2, |own| own.whole(1, 3) as usize);
        vehicle.max_route_length = self.maybe(0.25, |own| own.length_limit(30, 70));
        vehicle.site = self.maybe(0.2, |own| sites[own.stream.below(sites.len())].id.clone());
        if has_roads {
            vehicle.fuel_factor = self.whole(1, 4) / 2.0;
        }
        match self.stream.below(4) {
            0 => vehicle.with_garage("g0"),
            1 => vehicle.with_hired(true),
            _ => vehicle,
        }
    }

    fn set_clock(&mut self, sources: &mut [Source], sites: &mut [Site], vehicles: &mut [Vehicle]) {
        for source in sources {
            source.earliest = self.maybe(0.5, |own| own.whole(10, 90)).unwrap_or(0.0);
            source.latest = self.maybe(0.5, |own| source.earliest + own.whole(0, 70));
            source.service_time = self.maybe(0.5, |own| own.whole(1, 12)).unwrap_or(0.0);
            source.deliver_by = self.maybe(0.25, |own| source.earliest + own.whole(20, 100));
        }
        for site in sites {
            site.earliest = self.maybe(0.25, |own| own.whole(20, 90)).unwrap_or(0.0);
            site.latest = self.maybe(0.25, |own| site.earliest + own.whole(50, 160));
            site.unload_time = self.maybe(0.4, |own| own.whole(1, 15)).unwrap_or(0.0);
        }
        for vehicle in vehicles {
            vehicle.earliest = self.maybe(0.3, |own| own.whole(1, 30)).unwrap_or(0.0);
            vehicle.latest = self.maybe(0.3, |own| own.whole(90, 220));
            vehicle.max_duration = self.maybe(0.3, |own| own.whole(40, 130));
            vehicle.cost_per_hour = self.maybe(0.5, |own| own.length(5, 60)).unwrap_or(0.0);
            vehicle.speed_factor = [1.0, 1.0, 0.8, 1.25, 2.0][self.stream.below(5)];
        }
    }
}

/// Brings down to one load the supplies that would make too many visits.
fn limit_visits(sources: &mut [Source], vehicles: &[Vehicle]) {
    let mut spare = EXTRA_VISITS as f64;
    for source in sources {
        let Some(load) = crate::truck_days::whole_load(source, vehicles) else { continue };
        let extra = ((source.supply / load).ceil() - 1.0).max(0.0);
        if extra > spare {
            source.supply = load;
        } else {
            spare -= extra;
        }
    }
}
