//! Cutting a large solution into districts that can be searched side by side, each with a matrix that fits the cache.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Limits;

use super::encoding::{Day, Encoding};
use super::instance::{Depot, Instance, Trucks};
use super::legs::Legs;
use super::segment::load::Load;
use super::segment::rules::Rules;
use super::solution::Solution;

/// Routes that stay together: all those of a small depot, or a single one of a large depot.
struct Block {
    routes: Vec<usize>,
    clients: usize,
    /// The node that stands for its place.
    node: usize,
}

/// The routes in `count` compact groups of about equal size, cut differently each time; `None` if some route is too long
/// for that.
pub(crate) fn partition<R: Rules>(
    solution: &Solution<'_, R>,
    count: usize,
    stream: &mut Stream,
) -> Option<Vec<Vec<usize>>> {
    let largest = solution.totals.routed / count / 3;
    let mut by_depot = vec![Vec::new(); solution.depots.len()];
    for route in solution.used_routes() {
        by_depot[solution.routes[route].depot()].push(route);
    }
    let mut blocks = Vec::new();
    for (depot, routes) in by_depot.into_iter().enumerate().filter(|depot| !depot.1.is_empty()) {
        let clients = routes.iter().map(|&route| solution.routes[route].len()).sum();
        if clients <= largest {
            blocks.push(Block { routes, clients, node: solution.instance.depot_node(depot) });
            continue;
        }
        for route in routes {
            let own = &solution.routes[route];
            blocks.push(Block { routes: vec![route], clients: own.len(), node: own.node(own.len() / 2) });
        }
    }
    let can_be_cut = !blocks.is_empty() && blocks.iter().all(|block| block.clients <= largest);
    can_be_cut.then(|| bisect(&solution.instance.costs, blocks, count, stream))
}

/// Cuts across the line from a random block to the one farthest from it, which needs no positions.
fn bisect(costs: &Legs, mut blocks: Vec<Block>, count: usize, stream: &mut Stream) -> Vec<Vec<usize>> {
    if count == 1 || blocks.len() == 1 {
        return vec![blocks.into_iter().flat_map(|block| block.routes).collect()];
    }
    let near = blocks[stream.below(blocks.len())].node;
    let nodes = blocks.iter().map(|block| block.node);
    let far = nodes.max_by(|&a, &b| costs.get(near, a).total_cmp(&costs.get(near, b))).unwrap_or(near);
    let side = |block: &Block| costs.get(near, block.node).powi(2) - costs.get(far, block.node).powi(2);
    blocks.sort_by(|a, b| side(a).total_cmp(&side(b)));

    let wanted = blocks.iter().map(|block| block.clients).sum::<usize>() * (count / 2) / count;
    let mut taken = 0;
    let cut = blocks.iter().take_while(|block| {
        taken += block.clients;
        taken - block.clients / 2 < wanted
    });
    let others = blocks.split_off(cut.count().clamp(1, blocks.len() - 1));
    [bisect(costs, blocks, count / 2, stream), bisect(costs, others, count - count / 2, stream)].concat()
}

/// What a part that uses `own` of the `used` may use: its share of the limit, rounded down.
fn share_of(limit: usize, own: usize, used: usize) -> usize {
    (limit as u128 * own as u128 / used.max(1) as u128) as usize
}

/// Some routes as a problem of their own. Its depots stay open, and its limits are its share of the whole's, so that
/// districts that keep theirs add up to a solution that does too.
pub(crate) struct District<R: Rules> {
    instance: Instance,
    rules: R::Data,
    start: Encoding,
    /// What its clients and depots are in the whole.
    clients: Vec<usize>,
    depots: Vec<usize>,
}

impl<R: Rules> District<R> {
    /// `None` if interrupted.
    pub(crate) fn new(whole: &Solution<'_, R>, routes: &[usize], interrupt: &Interrupt) -> Option<Self> {
        let routes = routes.iter().map(|&route| &whole.routes[route]);
        let mut depots: Vec<usize> = routes.clone().map(|route| route.depot()).collect();
        depots.sort_unstable();
        depots.dedup();
        let mut clients = Vec::new();
        let mut loads = vec![Load::default(); depots.len()];
        let mut start = Encoding { open: (0..depots.len()).collect(), days: Vec::new() };
        for route in routes {
            let depot = depots.partition_point(|&depot| depot < route.depot());
            loads[depot] = loads[depot].join(route.totals.load);
            start.days.push(Day::route(depot, (clients.len()..clients.len() + route.len()).collect()));
            clients.extend(route.clients());
        }

        let share_of_depot = |(&depot, load): (&usize, &Load)| {
            let all_trips = whole.depots[depot].trips;
            Depot {
                capacity: load.supply + whole.room(depot) * load.trips as f64 / all_trips as f64,
                opening_cost: 0.0,
                max_trips: share_of(whole.instance.depots[depot].max_trips, load.trips, all_trips),
                is_required: true,
                host: None,
            }
        };
        let records = depots.iter().zip(&loads).map(share_of_depot).collect();
        let limits = whole.instance.trucks.trips;
        let trips: usize = loads.iter().map(|load| load.trips).sum();
        let fewest = (limits.min * trips).div_ceil(whole.totals.trips);
        let most = share_of(limits.most(), trips, whole.totals.trips).max(fewest);
        let trucks = Trucks { trips: Limits::between(fewest, most), ..whole.instance.trucks };
        let instance = whole.instance.part(&clients, &depots, records, trucks, interrupt)?;
        let rules = R::prepare(&instance.nodes, interrupt)?;
        Some(Self { instance, rules, start, clients, depots })
    }

    /// Its routes as they are in the whole.
    pub(crate) fn solution(&self) -> Solution<'_, R> {
        let mut solution = Solution::new(&self.instance, &self.rules);
        solution.rebuild(&self.start);
        solution
    }

    /// Routes of the district, in the whole's numbers.
    pub(crate) fn in_whole(&self, solution: &Solution<'_, R>) -> Vec<Day> {
        let renumber = |route: usize| {
            let route = &solution.routes[route];
            Day::route(self.depots[route.depot()], route.clients().map(|client| self.clients[client]).collect())
        };
        solution.used_routes().map(renumber).collect()
    }
}
