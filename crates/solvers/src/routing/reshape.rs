//! Moves on whole stretches of route, which removing short strings reaches only slowly.

use super::Tours;

impl Tours<'_> {
    /// Where to cut a route's cycle of clients to hang it from `depot`, and what that does to its cost.
    pub(crate) fn best_cut(&self, route: usize, depot: usize) -> (usize, f64) {
        let (own, instance) = (&self.routes[route], self.instance);
        let (costs, home, size) = (&instance.costs, instance.depot_node(depot), own.len());
        let closing = costs.get(own.node(size - 1), own.node(0));
        let unhung = closing - own.visits[0].leg - own.visits[size].leg;
        let price = |cut: usize| {
            let (last, broken) =
                if cut == 0 { (own.node(size - 1), closing) } else { (own.node(cut - 1), own.visits[cut].leg) };
            (cut, costs.get(last, home) + costs.get(home, own.node(cut)) - broken)
        };
        let (cut, hung) = (0..size).map(price).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let surcharges: f64 = own
            .clients()
            .map(|client| instance.surcharge(client, depot) - instance.surcharge(client, own.tally.depot))
            .sum();
        (cut, unhung + hung + surcharges)
    }

    /// Hangs a route from `depot` at its best cut.
    pub(crate) fn reroot(&mut self, route: usize, depot: usize, buffer: &mut Vec<usize>) {
        if self.routes[route].is_empty() {
            return;
        }
        buffer.clear();
        buffer.extend(self.routes[route].clients());
        buffer.rotate_left(self.best_cut(route, depot).0);
        self.set_route(route, depot, buffer);
    }

    /// Makes `b` follow `a`. In one route that reverses the stretch between them (2-opt); in two it exchanges their
    /// tails (2-opt*), or with `head_to_head` joins their heads and their tails.
    pub(super) fn splice(&mut self, a: usize, b: usize, head_to_head: bool, buffer: &mut Vec<usize>) {
        let (Some((first, at_a)), Some((second, at_b))) = (self.locate(a), self.locate(b)) else { return };
        let (one, other) = (&self.routes[first], &self.routes[second]);
        let depots = (one.tally.depot, other.tally.depot);
        buffer.clear();
        if first == second {
            buffer.extend(one.clients());
            let shift = usize::from(head_to_head);
            buffer[at_a.min(at_b) + shift..at_a.max(at_b) + shift].reverse();
            return self.set_route(first, depots.0, buffer);
        }
        let (head, tail) = (one.clients().take(at_a + 1), one.clients().skip(at_a + 1));
        let split = if head_to_head {
            buffer.extend(
                head.chain(other.clients().take(at_b + 1).rev())
                    .chain(tail.rev())
                    .chain(other.clients().skip(at_b + 1)),
            );
            at_a + at_b + 2
        } else {
            buffer.extend(head.chain(other.clients().skip(at_b)).chain(other.clients().take(at_b)).chain(tail));
            at_a + 1 + other.len() - at_b
        };
        self.set_route(first, depots.0, &buffer[..split]);
        self.set_route(second, depots.1, &buffer[split..]);
    }
}
