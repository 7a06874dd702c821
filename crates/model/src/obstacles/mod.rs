//! Quick proofs that a problem has no plan. Each test is a necessary condition, so none can be wrong.

mod causes;
mod days;
mod handled;
mod packing;
mod reach;
mod seasons;
#[cfg(test)]
mod tests;
mod trucks;
mod vehicles;
mod ways;

pub use causes::{Obstacle, Obstacles};

use crate::clustering::{Clustering, Transport};
use crate::plant_siting::PlantSiting;
use crate::quantity::fits;
use crate::storage_network::StorageNetwork;
use crate::{Features, Figure, Network, Problem, SiteId, SourceId};

/// The remedy where the routes of a storage network cannot carry the supply.
const MORE_DRIVES: &str =
    " (`fleet.repeat = true` drives each route as often as its load needs, in place of `fleet.rounds`)";

pub(crate) fn screen(problem: &Problem) -> Result<(), Obstacles> {
    let found =
        if problem.seasons().is_empty() { obstacles(problem, problem.features()) } else { seasons::screen(problem) };
    if found.is_empty() { Ok(()) } else { Err(found) }
}

/// Runs the tests that handle `features`.
fn obstacles(problem: &Problem, features: Features) -> Obstacles {
    let mut screen = Screen { network: problem.network(), features, found: Obstacles::default() };
    // The other tests rely on the counts of sites being in order.
    if screen.may_run(handled::SITE_COUNTS) && screen.site_counts() {
        match problem {
            Problem::Clustering(problem) => screen.clustering(problem),
            Problem::LocationRouting(problem) if problem.vehicles().is_empty() => screen.location_routing(problem),
            Problem::LocationRouting(problem) => screen.vehicles(problem),
            Problem::StorageNetwork(problem) => screen.storage_network(problem),
            Problem::PlantSiting(problem) => screen.plant_siting(problem),
        }
    }
    screen.found
}

struct Screen<'a> {
    network: &'a Network,
    features: Features,
    found: Obstacles,
}

impl<'a> Screen<'a> {
    fn may_run(&self, handled: Features) -> bool {
        self.features.is_subset(handled)
    }

    fn site_capacities(&self) -> Vec<f64> {
        self.network.sites().iter().map(|site| site.capacity.unwrap_or(f64::INFINITY)).collect()
    }

    fn site_counts(&mut self) -> bool {
        let (sites, limits) = (self.network.sites(), self.network.open_sites());
        let required = sites.iter().filter(|site| site.required).count();
        if limits.min > sites.len() {
            self.found.add(
                Obstacle::TooFewSites { min: limits.min, sites: sites.len() },
                format!("`open_sites.min` is {}, but there are only {} sites", limits.min, sites.len()),
            );
        } else if required > limits.most() {
            self.found.add(
                Obstacle::TooManyRequired { required, max: limits.most() },
                format!(
                    "{required} sites are required, but `open_sites.max` is {}; raise it to {required}",
                    limits.most()
                ),
            );
        } else if sites.len().min(limits.most()) == 0 && self.unskippable().next().is_some() {
            self.found.add(
                Obstacle::NoSite,
                "the sources need a site, but none can open; add one, or raise `open_sites.max`".to_owned(),
            );
        }
        self.found.is_empty()
    }

    /// The required sites and the largest others that may open must hold the supply.
    fn total_capacity(&mut self, capacities: &[f64], note: &str) {
        if !self.may_run(handled::TOTAL_CAPACITY) {
            return;
        }
        let mut ranked: Vec<(bool, f64)> =
            self.network.sites().iter().map(|site| site.required).zip(capacities.iter().copied()).collect();
        ranked.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        ranked.truncate(self.network.open_sites().most());
        let (supply, room) =
            (self.supplies().fold(0.0, |sum, supply| sum + supply), ranked.iter().map(|site| site.1).sum::<f64>());
        if !fits(supply, room) {
            let sites = if ranked.len() < capacities.len() {
                format!("the {} sites that may open", ranked.len())
            } else {
                "all sites".to_owned()
            };
            let cause = Obstacle::TotalCapacity { supply, capacity: room };
            let [supply, room, missing] = [supply, room, supply - room].map(Figure);
            self.found.add(
                cause,
                format!(
                    "the supply is {supply}, but the capacity of {sites} is {room}{note}; {missing} more is needed"
                ),
            );
        }
    }

    /// Sites can hold enough in all, and yet have no room for supplies that must stay whole. It is a last resort, since
    /// any other obstacle names the cause more plainly.
    fn whole_supplies(&mut self, capacities: &[f64], note: &str) {
        if !self.may_run(handled::WHOLE_SUPPLIES) || !self.found.is_empty() {
            return;
        }
        let mut largest = capacities.to_vec();
        largest.sort_unstable_by(|a, b| b.total_cmp(a));
        largest.truncate(self.network.open_sites().most());
        let count = largest.len();
        let needed = packing::fewest_bins(self.supplies(), largest.first().copied().unwrap_or(0.0));
        if needed > count {
            self.found.add(Obstacle::WholeSupplies { needed, allowed: count }, format!(
                "too few sites: no supply can be divided, so it takes at least {needed} sites of the largest capacity, \
                 {}{note}, but only {count} may open",
                Figure(largest[0])
            ));
        } else if let Some(packing::Crowding { loads, least, held }) = packing::crowding(self.supplies(), &largest) {
            self.found.add(Obstacle::LargeSupplies { supply: least, sources: loads, held }, format!(
                "too few sites: {loads} sources supply {} or more each, and no supply can be divided, but the {count} \
                 sites that may open hold at most {held} of them{note}",
                Figure(least)
            ));
        }
    }

    /// The sources that every plan takes in.
    fn unskippable(&self) -> impl Iterator<Item = SourceId> + use<'a> {
        let network = self.network;
        network.source_ids().filter(move |source| network.sources()[source.index()].skip_cost.is_none())
    }

    fn supplies(&self) -> impl Iterator<Item = f64> {
        self.unskippable().map(|source| self.network.supply(source))
    }

    /// Each source needs a site that it can reach, within the radius, with room for it. `room` is what a site could
    /// take of a source's supply, and `None` where the source cannot deliver there at any radius.
    fn each_source(&mut self, radius: Option<f64>, note: &str, room: impl Fn(SourceId, SiteId) -> Option<f64>) {
        if !self.may_run(handled::EACH_SOURCE) {
            return;
        }
        let network = self.network;
        let mut least_radius: Option<(f64, SourceId)> = None;
        for source in self.unskippable() {
            let (supply, name) = (network.supply(source), || network.describe(source));
            let distance = |site| if radius.is_some() { network.distance(source, site) } else { Some(0.0) };
            let options = network.site_ids().filter_map(|site| room(source, site).zip(distance(site)));
            let large_enough = options.clone().filter(|&(room, _)| fits(supply, room));
            if large_enough.clone().any(|(_, distance)| radius.is_none_or(|radius| fits(distance, radius))) {
                continue;
            } else if let Some(nearest) = large_enough.map(|(_, distance)| distance).reduce(f64::min) {
                let radius = radius.unwrap_or(0.0);
                self.found.add(
                    Obstacle::BeyondRadius { source, distance: nearest, radius },
                    format!(
                        "{} is {} from the nearest site that could take it, beyond the radius of {}",
                        name(),
                        Figure(nearest),
                        Figure(radius)
                    ),
                );
                least_radius = least_radius.filter(|&(least, _)| least > nearest).or(Some((nearest, source)));
            } else if let Some(largest) = options.map(|(room, _)| room).reduce(f64::max) {
                let cause = Obstacle::SourceTooLarge { source, supply, capacity: largest };
                let [supply, largest, missing] = [supply, largest, supply - largest].map(Figure);
                let reason = format!(
                    "{} supplies {supply}, but the largest capacity open to it is {largest}{note}; {missing} more is \
                     needed",
                    name()
                );
                self.found.add(cause, reason);
            } else {
                self.found.add(
                    Obstacle::CutOff { place: source.into() },
                    format!("{} is cut off: it has no road to any site that could take it", name()),
                );
            }
        }
        if let Some((least, source)) = least_radius {
            let cause = Obstacle::LeastRadius { source, radius: least };
            // Rounded up, so that the figure shown is itself enough.
            let least = Figure(least * (1.0 + 1e-10));
            self.found.add_beyond_cap(
                cause,
                format!("the least radius that reaches every source is {least}, set by {}", network.describe(source)),
            );
        }
    }

    fn clustering(&mut self, problem: &Clustering) {
        let (network, capacities) = (self.network, self.site_capacities());
        self.total_capacity(&capacities, "");
        match problem.transport() {
            Transport::Star => self.each_source(problem.radius(), "", |source, site| {
                network.distance(source, site).map(|_| capacities[site.index()])
            }),
            Transport::Tour => {
                self.each_source(problem.radius(), "", |_, site| Some(capacities[site.index()]));
                self.tours(problem.fleet(), &capacities);
            }
        }
        self.whole_supplies(&capacities, "");
    }

    fn storage_network(&mut self, problem: &StorageNetwork) {
        let network = self.network;
        let (truck, served) = (problem.route_capacity(), self.served_storages(problem));
        let own = self.site_capacities();
        let capacities: Vec<f64> =
            own.iter().zip(&served).map(|(room, &served)| if served { room.min(truck) } else { 0.0 }).collect();
        let note = &match (own.iter().any(|&room| room > truck), served.contains(&false)) {
            (true, true) => format!(", counting only what a truck can reach and carry away on one route{MORE_DRIVES}"),
            (true, false) => format!(", counting for each storage at most what one route carries{MORE_DRIVES}"),
            (false, true) => ", counting only what a truck can reach and carry away on one route".to_owned(),
            (false, false) => String::new(),
        };
        self.total_capacity(&capacities, note);
        self.each_source(problem.radius(), note, |source, site| {
            let room = if problem.split() { f64::INFINITY } else { capacities[site.index()] };
            (served[site.index()] && network.distance(source, site).is_some()).then_some(room)
        });
        self.storage_trucks(problem);
        self.whole_supplies(&capacities, note);
    }

    fn plant_siting(&mut self, problem: &PlantSiting) {
        let network = self.network;
        let has_market = |site| network.market_ids().any(|market| problem.people(site, market).is_some());
        let builds: Vec<_> =
            network.site_ids().map(|site| if has_market(site) { problem.builds(site) } else { Vec::new() }).collect();
        self.roads_to_market(has_market);
        let room_for = |site: SiteId, feedstock: Option<usize>| {
            let accepting =
                builds[site.index()].iter().filter(|build| feedstock.is_none_or(|feedstock| build.accepts[feedstock]));
            accepting.map(|build| build.capacity).reduce(f64::max)
        };
        let capacities: Vec<f64> = network.site_ids().map(|site| room_for(site, None).unwrap_or(0.0)).collect();
        self.total_capacity(&capacities, "");
        self.feedstock_capacity(problem, |site, feedstock| room_for(site, Some(feedstock)));
        self.each_source(None, "", |source, site| {
            network.distance(source, site).and(room_for(site, Some(problem.feedstock_of(source))))
        });
        self.whole_supplies(&capacities, "");
    }

    fn roads_to_market(&mut self, has_market: impl Fn(SiteId) -> bool) {
        if !self.may_run(handled::ROADS_TO_MARKET) {
            return;
        }
        let network = self.network;
        for site in network.site_ids().filter(|&site| network.sites()[site.index()].required && !has_market(site)) {
            let reason = format!("{} is required but cut off: it has no road to any market", network.describe(site));
            self.found.add(Obstacle::CutOff { place: site.into() }, reason);
        }
    }

    /// `room` is what a site could take of a feedstock. With one feedstock this is the test of total capacity.
    fn feedstock_capacity(&mut self, problem: &PlantSiting, room: impl Fn(SiteId, usize) -> Option<f64>) {
        if !self.may_run(handled::FEEDSTOCK_CAPACITY) || problem.feedstocks().len() == 1 {
            return;
        }
        let network = self.network;
        for (index, feedstock) in problem.feedstocks().iter().enumerate() {
            let suppliers = network.source_ids().filter(|&source| problem.feedstock_of(source) == index);
            let supply: f64 = suppliers.map(|source| network.supply(source)).sum();
            let capacity = network.site_ids().filter_map(|site| room(site, index)).fold(0.0, |sum, room| sum + room);
            if !fits(supply, capacity) {
                let cause = Obstacle::FeedstockCapacity { feedstock: index, supply, capacity };
                let [supply, capacity, missing] = [supply, capacity, supply - capacity].map(Figure);
                let reason = format!(
                    "the supply of \"{}\" is {supply}, but the designs that accept it hold {capacity}; {missing} more \
                     is needed",
                    feedstock.id
                );
                self.found.add(cause, reason);
            }
        }
    }
}
