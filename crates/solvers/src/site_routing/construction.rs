//! First routes, by greedy insertion with the limits as good as hard.

use std::cmp::Reverse;

use agrinet_metaheuristics::Interrupt;

use super::proxy::{Allocation, all_may_open};
use crate::engine::Search;
use crate::routing::{Annealer, Insertion, Instance, Sketch, Tours};

/// Insertions between looks at the clock.
const BATCH: usize = 256;

impl Search<'_> {
    /// Routes for every client, from a sketch as far as it goes. An interrupt can leave clients of a large problem
    /// unserved.
    pub(super) fn first_tours<'a>(
        &mut self,
        instance: &'a Instance,
        start: Option<Sketch>,
        interrupt: &Interrupt,
    ) -> Tours<'a> {
        let (mut sketch, all_open) = (start.unwrap_or_default(), all_may_open(instance));
        sketch.open.extend((0..instance.depots.len()).filter(|&depot| instance.depots[depot].is_required || all_open));
        sketch.open.sort_unstable();
        sketch.open.dedup();
        let is_legal = instance.open_depots.contains(sketch.open.len()) && !sketch.open.is_empty();
        let allocation = if is_legal && (all_open || !sketch.routes.is_empty()) {
            Allocation { open: sketch.open, depot_of: Vec::new() }
        } else {
            self.first_depots(instance, interrupt)
        };
        self.complete(instance, allocation, sketch.routes, interrupt)
    }

    /// Adds every other client to these routes, as far as the interrupt allows.
    pub(super) fn complete<'a>(
        &mut self,
        instance: &'a Instance,
        Allocation { open, depot_of }: Allocation,
        routes: Vec<(usize, Vec<usize>)>,
        interrupt: &Interrupt,
    ) -> Tours<'a> {
        let mut tours = Tours::new(instance);
        tours.weights = Tours::hard_weights(instance);
        tours.rebuild(&Sketch { open, routes });
        // The farthest clients first give the routes their shape.
        let mut unserved = tours.unserved();
        unserved.sort_by_cached_key(|&client| {
            let nearest = instance.near_depots[client].iter().find(|near| tours.is_open(near.1 as usize));
            Reverse(nearest.map(|near| near.0.to_bits()))
        });
        let mut routes_of = vec![Vec::new(); instance.depots.len()];
        unserved.retain(|&client| {
            !depot_of
                .get(client)
                .is_some_and(|&depot| insert_at_depot(&mut tours, client, depot, &mut routes_of[depot]))
        });

        let mut annealer = Annealer::default();
        for (batch, clients) in unserved.chunks(BATCH).enumerate() {
            if !crate::keep_going(batch * BATCH, unserved.len() / 4, interrupt) {
                return tours;
            }
            annealer.insert_all(&mut tours, clients, self.stream);
        }
        tours.weights = Tours::usual_weights(instance);
        if tours.is_feasible() {
            (self.report)(tours.cost());
        }
        tours
    }
}

/// Puts a client on one of a depot's `routes` or on a new one, unless that breaks a limit. Returns whether it did.
fn insert_at_depot(tours: &mut Tours<'_>, client: usize, depot: usize, routes: &mut Vec<usize>) -> bool {
    let mut best = Insertion::NONE;
    routes.iter().for_each(|&route| tours.try_route(client, route, &mut best, None));
    tours.try_depot(client, depot, tours.instance.own_trip(client, depot), &mut best);
    if best.penalty > 0.0 {
        return false;
    }
    tours.insert(client, best);
    routes.extend(tours.route_of(client).filter(|_| best.route.is_none()));
    true
}
