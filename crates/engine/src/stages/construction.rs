//! First routes: by savings for a large problem, and by greedy insertion with the limits as good as hard.

use std::cmp::Reverse;

use agrinet_metaheuristics::{Interrupt, Stream};

use super::proxy::{Allocation, SAVINGS_CLIENTS, first_depots};
use crate::context::Context;
use crate::routing::encoding::Encoding;
use crate::routing::insertion::Insertion;
use crate::routing::operators::greedy::GreedyInsertion;
use crate::routing::savings::savings_routes;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::matrix::keep_going;

/// Insertions between looks at the clock.
const BATCH: usize = 256;

/// What is known of an earlier plan.
#[derive(Default)]
pub(crate) struct Start {
    pub(crate) encoding: Encoding,
    /// The depot of each client, if any. It may be empty.
    pub(crate) depot_of: Vec<Option<usize>>,
    /// The clients that it leaves out.
    pub(crate) skipped: Vec<usize>,
}

impl Start {
    /// The same routes, as far as they remain under other depots.
    pub(super) fn under(self, Allocation { open, depot_of }: Allocation) -> Self {
        Self { encoding: Encoding { open, ..self.encoding }, depot_of, ..self }
    }
}

/// Gives an empty solution routes for every client, from the start as far as it goes. An interrupt can leave clients of
/// a large problem unserved.
pub(crate) fn construct<R: Rules>(
    solution: &mut Solution<'_, R>,
    mut start: Start,
    interrupt: &Interrupt,
    context: Context<'_>,
    stream: &mut Stream,
) {
    let instance = solution.instance;
    let open = &mut start.encoding.open;
    let all_may_open = instance.all_may_open();
    open.extend((0..instance.depots.len()).filter(|&depot| instance.depots[depot].is_required || all_may_open));
    open.sort_unstable();
    open.dedup();
    let is_legal = instance.open_depots.contains(open.len()) && !open.is_empty();
    if !is_legal || (!all_may_open && start.encoding.days.is_empty()) {
        start = start.under(first_depots(solution, interrupt, context, stream));
    }
    complete(solution, start, interrupt, context, stream);
}

/// Starts afresh from these routes, and adds every other client as far as the interrupt allows.
pub(crate) fn complete<R: Rules>(
    solution: &mut Solution<'_, R>,
    Start { encoding, depot_of, skipped }: Start,
    interrupt: &Interrupt,
    context: Context<'_>,
    stream: &mut Stream,
) {
    let instance = solution.instance;
    solution.weights = solution.hard_weights();
    solution.rebuild(&encoding);
    if encoding.days.is_empty() && instance.clients.len() >= SAVINGS_CLIENTS && !R::HAS_VEHICLES {
        try_savings(solution, &encoding.open, &depot_of, interrupt);
    }
    for client in skipped {
        let is_free = solution.is_unserved(client) && solution.bound_depot(client).is_none();
        if is_free && instance.vehicles.skip_cost(client).is_some() {
            solution.skip(client);
        }
    }
    // The farthest clients first give the routes their shape.
    let mut unserved = solution.unserved();
    unserved.sort_by_cached_key(|&client| {
        let nearest = instance.near_depots[client].iter().find(|near| solution.is_open(near.1 as usize));
        Reverse(nearest.map(|near| near.0.to_bits()))
    });
    let mut routes_of = vec![Vec::new(); instance.depots.len()];
    for route in solution.used_routes() {
        routes_of[solution.routes[route].depot()].push(route);
    }
    unserved.retain(|&client| match depot_of.get(client) {
        Some(&Some(depot)) if solution.is_open(depot) => {
            !insert_at_depot(solution, client, depot, &mut routes_of[depot])
        }
        Some(_) | None => true,
    });

    let mut greedy = GreedyInsertion::default();
    // Routes that do not pay are easier to thin out than to start.
    greedy.generosity = 10.0 * context.params.generosity;
    for (batch, clients) in unserved.chunks(BATCH).enumerate() {
        if !keep_going(batch * BATCH, unserved.len() / 4, interrupt) {
            return;
        }
        greedy.insert_all(solution, clients, stream);
    }
    solution.weights = solution.usual_weights();
    if solution.is_feasible() && solution.unserved().is_empty() {
        context.report(solution.cost());
    }
}

/// Gives a solution without routes those of savings, unless they break a limit.
fn try_savings<R: Rules>(
    solution: &mut Solution<'_, R>,
    open: &[usize],
    given: &[Option<usize>],
    interrupt: &Interrupt,
) {
    let depot_of = |client: usize| {
        let mut depots = given.get(client).copied().flatten().into_iter().chain(solution.instance.depots_near(client));
        depots.find(|&depot| solution.is_open(depot)).filter(|_| solution.is_unserved(client))
    };
    let depot_of: Vec<Option<usize>> = (0..solution.instance.clients.len()).map(depot_of).collect();
    let mut encoding = Encoding { open: open.to_vec(), days: savings_routes(solution, &depot_of, interrupt) };
    solution.rebuild(&encoding);
    if !solution.is_feasible() {
        encoding.days.clear();
        solution.rebuild(&encoding);
    }
}

/// Puts a client on one of a depot's `routes` or on a new one, unless that breaks a limit. Returns whether it did.
fn insert_at_depot<R: Rules>(
    solution: &mut Solution<'_, R>,
    client: usize,
    depot: usize,
    routes: &mut Vec<usize>,
) -> bool {
    let mut best = Insertion::below(solution.instance.forbidden / 2.0, client);
    best.depot = solution.bound_depot(client);
    for &route in routes.iter() {
        best.try_route(solution, route);
    }
    best.try_depot(solution, depot, solution.instance.own_trip(client, depot));
    if best.penalty > 0.0 {
        return false;
    }
    best.make(solution);
    if best.spot.is_some_and(|spot| spot.route().is_none()) {
        routes.extend(solution.route_of(client));
    }
    true
}
