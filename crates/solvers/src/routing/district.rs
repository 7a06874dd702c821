//! Cutting a large solution into districts that can be searched side by side, each with a matrix that fits the cache.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Limits;

use super::{Depot, Instance, Sketch, Tours, Trucks};

/// Routes that stay together: all those of a small depot, or a single one of a large depot.
struct Block {
    routes: Vec<usize>,
    clients: usize,
    /// The node that stands for its place.
    node: usize,
}

/// Some routes as a problem of their own. Its depots stay open, and its limits are its share of the whole's, so that
/// districts that keep theirs add up to a solution that does too.
pub(crate) struct District {
    pub(crate) instance: Instance,
    pub(crate) start: Sketch,
    /// What its clients and depots are in the whole.
    clients: Vec<usize>,
    depots: Vec<usize>,
}

impl District {
    /// Routes of the district, in the whole's numbers.
    pub(crate) fn in_whole(&self, sketch: Sketch) -> impl Iterator<Item = (usize, Vec<usize>)> {
        sketch.routes.into_iter().map(|(depot, clients)| {
            (self.depots[depot], clients.into_iter().map(|client| self.clients[client]).collect())
        })
    }
}

/// What a part that uses `own` of the `used` may use: its share of the limit, rounded down.
fn share_of(limit: usize, own: usize, used: usize) -> usize {
    (limit as u128 * own as u128 / used.max(1) as u128) as usize
}

impl Tours<'_> {
    /// The routes in `count` compact groups of about equal size, cut differently each time; `None` if some route is
    /// too long for that.
    pub(crate) fn partition(&self, count: usize, stream: &mut Stream) -> Option<Vec<Vec<usize>>> {
        let largest = self.totals.routed / count / 3;
        let mut by_depot = vec![Vec::new(); self.depots.len()];
        for (route, own) in self.routes.iter().enumerate().filter(|route| !route.1.is_empty()) {
            by_depot[own.tally.depot].push(route);
        }
        let mut blocks = Vec::new();
        for (depot, routes) in by_depot.into_iter().enumerate().filter(|depot| !depot.1.is_empty()) {
            let clients = routes.iter().map(|&route| self.routes[route].len()).sum();
            if clients <= largest {
                blocks.push(Block { routes, clients, node: self.instance.depot_node(depot) });
            } else {
                blocks.extend(routes.into_iter().map(|route| {
                    let own = &self.routes[route];
                    Block { routes: vec![route], clients: own.len(), node: own.node(own.len() / 2) }
                }));
            }
        }
        blocks.iter().all(|block| block.clients <= largest).then(|| self.bisect(blocks, count, stream))
    }

    /// Cuts across the line from a random block to the one farthest from it, which needs no positions.
    fn bisect(&self, mut blocks: Vec<Block>, count: usize, stream: &mut Stream) -> Vec<Vec<usize>> {
        if count == 1 || blocks.len() == 1 {
            return vec![blocks.into_iter().flat_map(|block| block.routes).collect()];
        }
        let (costs, near) = (&self.instance.costs, blocks[stream.below(blocks.len())].node);
        let nodes = blocks.iter().map(|block| block.node);
        let far = nodes.max_by(|&a, &b| costs.get(near, a).total_cmp(&costs.get(near, b))).unwrap_or(near);
        let side = |block: &Block| costs.get(near, block.node).powi(2) - costs.get(far, block.node).powi(2);
        blocks.sort_by(|a, b| side(a).total_cmp(&side(b)));

        let (wanted, mut taken) = (blocks.iter().map(|block| block.clients).sum::<usize>() * (count / 2) / count, 0);
        let cut = blocks.iter().take_while(|block| {
            taken += block.clients;
            taken - block.clients / 2 < wanted
        });
        let others = blocks.split_off(cut.count().clamp(1, blocks.len() - 1));
        [self.bisect(blocks, count / 2, stream), self.bisect(others, count - count / 2, stream)].concat()
    }

    /// These routes as a district; `None` if interrupted.
    pub(crate) fn district(&self, routes: &[usize], interrupt: &Interrupt) -> Option<District> {
        let (whole, routes) = (self.instance, routes.iter().map(|&route| &self.routes[route]));
        let mut depots: Vec<usize> = routes.clone().map(|route| route.tally.depot).collect();
        depots.sort_unstable();
        depots.dedup();
        let (mut clients, mut start) = (Vec::new(), Sketch { open: (0..depots.len()).collect(), routes: Vec::new() });
        for route in routes.clone() {
            let depot = depots.partition_point(|&depot| depot < route.tally.depot);
            start.routes.push((depot, (clients.len()..clients.len() + route.len()).collect()));
            clients.extend(route.clients());
        }

        let own_depot = |&depot: &usize| {
            let tallies = routes.clone().map(|route| route.tally).filter(|tally| tally.depot == depot);
            let (supply, trips) = tallies.fold((0.0, 0), |sum, tally| (sum.0 + tally.supply, sum.1 + tally.trips));
            let (record, used) = (whole.depots[depot], self.depots[depot]);
            Depot {
                capacity: supply + (record.capacity - used.load) * trips as f64 / used.trips as f64,
                opening_cost: 0.0,
                max_trips: share_of(record.max_trips, trips, used.trips),
                is_required: true,
                host: None,
            }
        };
        let (limits, trips) = (whole.trucks.trips, routes.clone().map(|route| route.tally.trips).sum::<usize>());
        let fewest = (limits.min * trips).div_ceil(self.totals.trips);
        let most = share_of(limits.most(), trips, self.totals.trips).max(fewest);
        let trucks = Trucks { trips: Limits::between(fewest, most), ..whole.trucks };
        let instance = whole.part(&clients, &depots, depots.iter().map(own_depot).collect(), trucks, interrupt)?;
        Some(District { instance, start, clients, depots })
    }
}
