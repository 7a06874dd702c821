//! First routes by savings (Clarke and Wright 1964), over each client's neighbours alone (Arnold, Gendreau and Sörensen
//! 2019). Insertion makes long routes that wander, which a search of many clients has no time to mend.

use std::collections::VecDeque;

use agrinet_metaheuristics::Interrupt;
use rayon::prelude::*;

use super::encoding::Day;
use super::segment::rules::Rules;
use super::solution::Solution;

/// At most so many ends of routes are then joined to any other.
const FREE_ENDS: usize = 2_000;
const NO_ROUTE: usize = usize::MAX;

/// What joining one client to the next saves.
type Saving = (f64, [u32; 2]);

struct Chain {
    depot: usize,
    clients: VecDeque<usize>,
    load: f64,
}

struct Savings<'s, 'a, R: Rules> {
    solution: &'s Solution<'a, R>,
    chains: Vec<Chain>,
    chain_of: Vec<usize>,
}

/// Routes for the clients that have a depot. Each keeps the limits of a single trip, if its clients do so alone. An
/// interrupt leaves them shorter.
pub(crate) fn savings_routes<R: Rules>(
    solution: &Solution<'_, R>,
    depot_of: &[Option<usize>],
    interrupt: &Interrupt,
) -> Vec<Day> {
    let mut savings = Savings { solution, chains: Vec::new(), chain_of: vec![NO_ROUTE; depot_of.len()] };
    for (client, depot) in depot_of.iter().enumerate() {
        if let &Some(depot) = depot {
            savings.chain_of[client] = savings.chains.len();
            savings.chains.push(Chain { depot, clients: [client].into(), load: solution.loads[client] });
        }
    }
    let neighbours = &solution.instance.neighbours;
    let clients: Vec<usize> = (0..depot_of.len()).collect();
    savings.join_all(&clients, |client| neighbours[client].iter().map(|&other| other as usize), interrupt);

    // What the neighbours have left in pieces, the lightest first.
    let mut pieces: Vec<&Chain> = savings.chains.iter().filter(|chain| !chain.clients.is_empty()).collect();
    pieces.sort_by(|a, b| a.load.total_cmp(&b.load));
    let mut ends: Vec<usize> =
        pieces.iter().flat_map(|chain| [chain.clients[0], chain.clients[chain.clients.len() - 1]]).collect();
    ends.dedup();
    ends.truncate(FREE_ENDS);
    savings.join_all(&ends, |_| ends.iter().copied(), interrupt);

    let used = savings.chains.into_iter().filter(|chain| !chain.clients.is_empty());
    used.map(|chain| Day::route(chain.depot, chain.clients.into())).collect()
}

impl<R: Rules> Savings<'_, '_, R> {
    fn join_all<I: Iterator<Item = usize>>(
        &mut self,
        clients: &[usize],
        others: impl Fn(usize) -> I + Sync,
        interrupt: &Interrupt,
    ) {
        let this = &*self;
        let of_client = |&from: &usize| others(from).filter_map(move |to| this.saving(from, to));
        let mut savings: Vec<Saving> = clients.par_iter().flat_map_iter(of_client).collect();
        savings.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for (done, batch) in savings.chunks(1 << 16).enumerate() {
            if done > 0 && interrupt.is_due() {
                return;
            }
            for &(_, [from, to]) in batch {
                self.join(from as usize, to as usize);
            }
        }
    }

    fn saving(&self, from: usize, to: usize) -> Option<Saving> {
        let instance = self.solution.instance;
        let [first, second] = [self.chains.get(self.chain_of[from])?, self.chains.get(self.chain_of[to])?];
        if self.chain_of[from] == self.chain_of[to]
            || first.depot != second.depot
            || first.load + second.load > instance.trucks.capacity
        {
            return None;
        }
        let home = instance.depot_node(first.depot);
        let legs = instance.costs.get(from, home) + instance.costs.get(home, to) - instance.costs.get(from, to);
        let saving = legs + instance.trucks.route_cost;
        (saving > 0.0).then_some((saving, [from as u32, to as u32]))
    }

    /// Makes `to` follow `from`, if they are ends of two routes that fit one truck.
    fn join(&mut self, from: usize, to: usize) {
        let instance = self.solution.instance;
        let Ok([first, second]) = self.chains.get_disjoint_mut([self.chain_of[from], self.chain_of[to]]) else {
            return;
        };
        let may_turn = instance.costs.is_symmetric;
        let is_last = first.clients.back() == Some(&from);
        let is_first = second.clients.front() == Some(&to);
        let are_ends = (is_last || may_turn && first.clients.front() == Some(&from))
            && (is_first || may_turn && second.clients.back() == Some(&to));
        if !are_ends || first.load + second.load > instance.trucks.capacity {
            return;
        }
        if R::is_active(self.solution.rules) {
            let joined = in_order(&first.clients, is_last).chain(in_order(&second.clients, is_first));
            if !self.solution.is_drivable(&self.solution.measure(first.depot, joined)) {
                return;
            }
        }
        // The shorter moves, so that a long route is not copied again and again.
        let (kept, moved, anchor, is_at_back, moves_forward) = if first.clients.len() >= second.clients.len() {
            (first, second, from, is_last, is_first)
        } else {
            (second, first, to, !is_first, !is_last)
        };
        kept.load += moved.load;
        for client in in_order(&std::mem::take(&mut moved.clients), moves_forward) {
            self.chain_of[client] = self.chain_of[anchor];
            if is_at_back { kept.clients.push_back(client) } else { kept.clients.push_front(client) }
        }
    }
}

fn in_order(clients: &VecDeque<usize>, is_forward: bool) -> impl Iterator<Item = usize> {
    (0..clients.len()).map(move |step| clients[if is_forward { step } else { clients.len() - 1 - step }])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    fn routes(row: &Row, depot_of: &[Option<usize>]) -> Vec<(usize, Vec<usize>)> {
        let days = savings_routes(&row.solution([]), depot_of, &Interrupt::default());
        let upwards = |mut day: Day| {
            if day.clients.first() > day.clients.last() {
                day.clients.reverse();
            }
            (day.depot, day.clients)
        };
        let mut routes: Vec<_> = days.into_iter().map(upwards).collect();
        routes.sort();
        routes
    }

    #[test]
    fn the_farthest_clients_fill_a_truck_first() {
        let mut routes = routes(&Row::new(7, 3.0, &[0.0]), &[Some(0); 7]);
        routes.iter_mut().for_each(|route| route.1.sort_unstable());
        assert_eq!(routes, [(0, vec![0]), (0, vec![1, 2, 3]), (0, vec![4, 5, 6])]);
    }

    #[test]
    fn only_clients_of_one_depot_share_a_route() {
        let depot_of = [Some(0), Some(0), None, Some(1), Some(1)];
        assert_eq!(routes(&Row::new(5, 9.0, &[0.0, 6.0]), &depot_of), [(0, vec![0, 1]), (1, vec![3, 4])]);
    }
}
