//! Opening and closing depots under the routes.

use super::Tours;
use super::tours::{HOSTED, UNROUTED};

impl Tours<'_> {
    pub(crate) fn is_open(&self, depot: usize) -> bool {
        self.depots[depot].is_open
    }

    /// The largest open depot at a client's own place, which takes the client in.
    pub(crate) fn host_depot(&self, client: usize) -> Option<usize> {
        let hosts = self.open.iter().copied().filter(|&depot| self.instance.depots[depot].host == Some(client));
        hosts.max_by(|&a, &b| self.instance.depots[a].capacity.total_cmp(&self.instance.depots[b].capacity))
    }

    /// The depot that serves a client.
    pub(crate) fn depot_of(&self, client: usize) -> Option<usize> {
        self.route_of(client).map(|route| self.routes[route].tally.depot).or_else(|| self.host_depot(client))
    }

    pub(crate) fn open_depot(&mut self, depot: usize) {
        self.switch(depot, true);
    }

    /// Closes a depot. Its routes must then be hung elsewhere, and its host routed.
    pub(crate) fn close_depot(&mut self, depot: usize) {
        self.switch(depot, false);
    }

    fn switch(&mut self, depot: usize, is_open: bool) {
        if self.depots[depot].is_open == is_open {
            return;
        }
        let record = self.instance.depots[depot];
        record.host.into_iter().for_each(|host| self.take_in(host, -1.0));
        self.depots[depot].is_open = is_open;
        self.totals.cost += if is_open { record.opening_cost } else { -record.opening_cost };
        match self.open.binary_search(&depot) {
            Ok(slot) => _ = self.open.remove(slot),
            Err(slot) => self.open.insert(slot, depot),
        }
        record.host.into_iter().for_each(|host| self.take_in(host, 1.0));
    }

    /// Books a client into its host depot, if it has one, or with a sign of -1 out of it.
    fn take_in(&mut self, client: usize, sign: f64) {
        let Some(depot) = self.host_depot(client) else { return };
        self.remove_client(client);
        self.route_of[client] = if sign > 0.0 { HOSTED } else { UNROUTED };
        self.change_depot(depot, sign * self.instance.clients[client].supply, 0);
    }

    /// Moves to the sorted set of depots `open`, keeping the routes and hanging each where it now fits best. Returns
    /// the clients whose depot has changed.
    pub(crate) fn move_to(&mut self, open: &[usize]) -> Vec<usize> {
        let closing: Vec<usize> =
            self.open.iter().copied().filter(|depot| open.binary_search(depot).is_err()).collect();
        let opening: Vec<usize> = open.iter().copied().filter(|&depot| !self.is_open(depot)).collect();
        opening.iter().for_each(|&depot| self.open_depot(depot));
        closing.iter().for_each(|&depot| self.close_depot(depot));

        // Orphans go to any depot; the other routes then move to a new one in the order of their gain.
        let (mut moved, mut buffer) = (Vec::new(), Vec::new());
        let mut offers: Vec<(f64, usize)> = Vec::new();
        for route in (0..self.routes.len()).filter(|&route| !self.routes[route].is_empty()) {
            let own = &self.routes[route];
            let is_near =
                |depot: usize| self.instance.near_depots[own.node(0)].iter().any(|near| near.1 as usize == depot);
            let gain = opening
                .iter()
                .filter(|&&depot| is_near(depot))
                .map(|&depot| self.best_cut(route, depot).1)
                .fold(0.0, f64::min);
            offers.extend(if self.is_open(own.tally.depot) {
                (gain < 0.0).then_some((gain, route))
            } else {
                Some((f64::NEG_INFINITY, route))
            });
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, route) in offers {
            let (old, first) = (self.routes[route].tally, self.routes[route].node(0));
            self.change_depot(old.depot, -old.supply, -(old.trips as isize));
            let near = self.instance.near_depots[first]
                .iter()
                .map(|near| near.1 as usize)
                .filter(|&depot| self.is_open(depot))
                .take(6);
            let choices = near
                .chain(opening.iter().copied())
                .chain(open.first().copied())
                .chain(Some(old.depot).filter(|&depot| self.is_open(depot)));
            let priced = choices
                .map(|depot| (self.best_cut(route, depot).1 + self.depot_penalty(depot, old.supply, old.trips), depot));
            let best = priced.min_by(|a, b| a.0.total_cmp(&b.0));
            self.change_depot(old.depot, old.supply, old.trips as isize);
            if let Some((_, depot)) = best.filter(|best| best.1 != old.depot) {
                self.reroot(route, depot, &mut buffer);
                moved.extend_from_slice(&buffer);
            }
        }
        for host in closing.iter().filter_map(|&depot| self.instance.depots[depot].host) {
            if self.is_unserved(host) {
                self.insert(host, self.best_insertion(host));
                moved.push(host);
            }
        }
        moved
    }

    /// Closes the depots that serve nobody, as far as the rules allow, dearest first.
    pub(crate) fn close_idle_depots(&mut self) {
        let records = &self.instance.depots;
        let is_idle = |&depot: &usize| {
            self.depots[depot].trips == 0
                && !records[depot].is_required
                && records[depot].host.is_none_or(|host| self.host_depot(host) != Some(depot))
        };
        let mut idle: Vec<usize> = self.open.iter().copied().filter(is_idle).collect();
        idle.sort_by(|&a, &b| records[b].opening_cost.total_cmp(&records[a].opening_cost));
        idle.truncate(self.open.len().saturating_sub(self.instance.open_depots.min));
        idle.into_iter().for_each(|depot| self.close_depot(depot));
    }
}
