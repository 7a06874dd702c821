//! Pricing a change to a few routes without making it.

use super::tours::{DEPOT_LOAD, LENGTH, LOAD, TRIPS};
use super::{Tally, Tours};

impl Tours<'_> {
    /// The change in the penalised cost if each old tally gave way to its new one.
    pub(crate) fn price_tallies(&self, changes: &[(Tally, Tally)]) -> f64 {
        let (mut price, mut trips) = (0.0, self.totals.trips as isize);
        for (index, (old, new)) in changes.iter().enumerate() {
            price += self.route_price(old, new);
            trips += new.trips as isize - old.trips as isize;
            // Each depot is priced once, with all its routes' changes together.
            if changes[..index].iter().all(|(_, earlier)| earlier.depot != new.depot) {
                let (own, most) = (self.depots[new.depot], self.instance.depots[new.depot].max_trips);
                let same_depot = changes[index..].iter().filter(|(_, other)| other.depot == new.depot);
                let (load, trips) = same_depot.fold((own.load, own.trips), |(load, trips), (old, new)| {
                    (load + new.supply - old.supply, trips + new.trips - old.trips)
                });
                price += self.weights[DEPOT_LOAD]
                    * (self.depot_excess(new.depot, load) - self.depot_excess(new.depot, own.load));
                price +=
                    self.weights[TRIPS] * (trips.saturating_sub(most) as f64 - own.trips.saturating_sub(most) as f64);
            }
        }
        price + self.weights[TRIPS] * (self.fleet_excess(trips as usize) - self.fleet_excess(self.totals.trips))
    }

    /// The part of that change that concerns one route alone.
    #[inline]
    pub(crate) fn route_price(&self, old: &Tally, new: &Tally) -> f64 {
        new.cost - old.cost
            + self.weights[LOAD] * (self.load_excess(new.load) - self.load_excess(old.load))
            + self.weights[LENGTH] * (self.length_excess(new.length) - self.length_excess(old.length))
    }

    /// A tally whose path from `before` to `after`, through `old` or direct, goes through `new` or direct instead.
    pub(crate) fn retallied(
        &self,
        mut tally: Tally,
        [before, after]: [usize; 2],
        old: Option<usize>,
        new: Option<usize>,
    ) -> Tally {
        let instance = self.instance;
        for (client, sign) in [(old, -1.0), (new, 1.0)] {
            let path = |legs: &super::legs::Legs| {
                client.map_or_else(
                    || legs.get(before, after),
                    |client| legs.get(before, client) + legs.get(client, after),
                )
            };
            tally.cost += sign * path(&instance.costs);
            tally.length += sign * instance.lengths.as_ref().map_or(0.0, path);
            if let Some(client) = client {
                let own = instance.clients[client];
                tally.cost += sign * instance.surcharge(client, tally.depot);
                tally.load += sign * self.loads[client];
                tally.supply += sign * own.supply;
                tally.length += sign * own.service;
                tally.trips = tally.trips.wrapping_add_signed(sign as isize * own.trips as isize);
            }
        }
        tally
    }

    /// How many of these clients, from the first, one route can take; at least one.
    pub(crate) fn longest_drivable(&self, depot: usize, clients: &[usize]) -> usize {
        let (home, mut tally) = (self.instance.depot_node(depot), self.measure(depot, clients.iter().copied().take(1)));
        let fits = |pair: &&[usize]| {
            tally = self.retallied(tally, [pair[0], home], None, Some(pair[1]));
            self.load_excess(tally.load) + self.length_excess(tally.length) == 0.0
        };
        1 + clients.windows(2).take_while(fits).count()
    }

    /// The change in a route's penalty if its load changed.
    #[inline]
    pub(crate) fn load_price(&self, route: usize, change: f64) -> f64 {
        let load = self.routes[route].tally.load;
        self.weights[LOAD] * (self.load_excess(load + change) - self.load_excess(load))
    }

    /// What a depot can still take in.
    pub(crate) fn room(&self, depot: usize) -> f64 {
        self.instance.depots[depot].capacity - self.depots[depot].load
    }

    /// The nodes on either side of a position.
    pub(crate) fn around(&self, route: usize, position: usize) -> [usize; 2] {
        [self.routes[route].node_before(position), self.routes[route].node(position + 1)]
    }
}
