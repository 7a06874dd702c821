//! The engine's working solution as an operator of your own sees it.

use std::fmt;

use agrinet_model::{Problem, SiteId, SourceId};

use crate::routing::insertion;
use crate::routing::instance::Instance;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::routing::spot::Spot;

/// One of the [`Routes`]. It holds for one call of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RouteId(usize);

/// A place for a removed source, and its price. Both hold until the routes next change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Insertion {
    source: SourceId,
    spot: Spot,
    delta: f64,
}

impl Insertion {
    /// The source that it places.
    pub fn source(&self) -> SourceId {
        self.source
    }

    /// The route that takes the source; `None` for a new one.
    pub fn route(&self) -> Option<RouteId> {
        self.spot.route().map(RouteId)
    }

    /// What it adds to the cost, with the engine's present penalties for any limit that it breaks.
    pub fn delta(&self) -> f64 {
        self.delta
    }
}

/// A solution under any rules, so that operators need not be generic.
pub(crate) trait AnySolution {
    fn instance(&self) -> &Instance;
    fn slots(&self) -> usize;
    /// The depot and the number of clients of the route in a slot, if there is one.
    fn route(&self, route: usize) -> Option<(usize, usize)>;
    fn client_at(&self, route: usize, position: usize) -> usize;
    fn route_of(&self, client: usize) -> Option<usize>;
    fn is_open(&self, depot: usize) -> bool;
    fn saving(&self, client: usize) -> Option<f64>;
    fn take_off(&mut self, client: usize, removed: &mut Vec<usize>);
    fn cheapest(&self, client: usize, route: Option<usize>) -> insertion::Insertion;
    fn fill(&mut self, spot: Spot, client: usize);
}

impl<R: Rules> AnySolution for Solution<'_, R> {
    fn instance(&self) -> &Instance {
        self.instance
    }

    fn slots(&self) -> usize {
        self.routes.len()
    }

    fn route(&self, route: usize) -> Option<(usize, usize)> {
        self.routes.get(route).filter(|route| !route.is_empty()).map(|route| (route.depot(), route.len()))
    }

    fn client_at(&self, route: usize, position: usize) -> usize {
        self.routes[route].node(position)
    }

    fn route_of(&self, client: usize) -> Option<usize> {
        Solution::route_of(self, client)
    }

    fn is_open(&self, depot: usize) -> bool {
        self.open.contains(&depot)
    }

    fn saving(&self, client: usize) -> Option<f64> {
        let (route, position) = self.locate(client)?;
        Some(-self.delta(&[(self.routes[route].totals, self.spliced(route, position..position + 1, None))]))
    }

    fn take_off(&mut self, client: usize, removed: &mut Vec<usize>) {
        if let Some((route, position)) = self.locate(client) {
            self.remove(route, position, 1, removed);
        }
    }

    fn cheapest(&self, client: usize, route: Option<usize>) -> insertion::Insertion {
        let mut best = insertion::Insertion::below(f64::INFINITY, client);
        match route {
            Some(route) => best.try_route(self, route),
            None => best.try_open_depots(self),
        }
        best
    }

    fn fill(&mut self, spot: Spot, client: usize) {
        spot.fill(self, client);
    }
}

/// The routes that the engine is working on, in the middle of a step.
///
/// In a large problem they are those of one district; any other source then counts as being on no route. So does a
/// source at an open site. A source that sends only full loads appears as a route of its own.
pub struct Routes<'a> {
    solution: &'a mut dyn AnySolution,
    removed: &'a mut Vec<usize>,
}

impl<'a> Routes<'a> {
    pub(crate) fn new(solution: &'a mut dyn AnySolution, removed: &'a mut Vec<usize>) -> Self {
        Self { solution, removed }
    }

    pub(crate) fn source(&self, client: usize) -> SourceId {
        SourceId::new(self.solution.instance().nodes.places[client].index())
    }

    fn client(&self, source: SourceId) -> Option<usize> {
        self.solution.instance().nodes.of_source(source.index())
    }

    /// The problem, for its positions, supplies and distances.
    pub fn problem(&self) -> &Problem {
        &self.solution.instance().nodes.problem
    }

    /// Every route that has a stop.
    pub fn ids(&self) -> impl Iterator<Item = RouteId> + '_ {
        (0..self.solution.slots()).filter(|&route| self.solution.route(route).is_some()).map(RouteId)
    }

    /// A route's sources, in the order driven.
    pub fn stops(&self, route: RouteId) -> Vec<SourceId> {
        let count = self.solution.route(route.0).map_or(0, |(_, count)| count);
        (0..count).map(|position| self.source(self.solution.client_at(route.0, position))).collect()
    }

    /// The site of a route; `None` if it has lost all its stops.
    pub fn site(&self, route: RouteId) -> Option<SiteId> {
        let instance = self.solution.instance();
        let (depot, _) = self.solution.route(route.0)?;
        Some(SiteId::new(instance.nodes.places[instance.depot_node(depot)].index()))
    }

    /// The route that calls at a source.
    pub fn route_of(&self, source: SourceId) -> Option<RouteId> {
        self.solution.route_of(self.client(source)?).map(RouteId)
    }

    /// Up to 64 sources that are cheapest to reach from this one, cheapest first.
    pub fn neighbours(&self, source: SourceId) -> impl Iterator<Item = SourceId> + '_ {
        let near = self.client(source).map_or(&[][..], |client| &self.solution.instance().neighbours[client]);
        near.iter().map(|&other| self.source(other as usize))
    }

    /// What taking a source off its route would save, penalties included; `None` if it is on none.
    pub fn saving(&self, source: SourceId) -> Option<f64> {
        self.solution.saving(self.client(source)?)
    }

    /// Takes a source off its route, if it is on one.
    pub fn remove(&mut self, source: SourceId) {
        if let Some(client) = self.client(source) {
            self.solution.take_off(client, self.removed);
        }
    }

    /// The sources that wait to be inserted.
    pub fn removed(&self) -> Vec<SourceId> {
        self.removed.iter().map(|&client| self.source(client)).collect()
    }

    /// The best position for a removed source on this route; `None` for any other source, or an emptied route.
    pub fn cheapest_on(&self, source: SourceId, route: RouteId) -> Option<Insertion> {
        self.solution.route(route.0)?;
        self.cheapest(source, Some(route.0))
    }

    /// The best route for a removed source alone, from any open site; `None` for any other source.
    pub fn cheapest_new_route(&self, source: SourceId) -> Option<Insertion> {
        self.cheapest(source, None)
    }

    fn cheapest(&self, source: SourceId, route: Option<usize>) -> Option<Insertion> {
        let client = self.client(source).filter(|client| self.removed.contains(client))?;
        let best = self.solution.cheapest(client, route);
        Some(Insertion { source, spot: best.spot?, delta: best.delta })
    }

    /// Makes an insertion, and returns whether it could. One that was priced before the routes last changed may cost
    /// something else by now, or have lost its source or its place.
    pub fn insert(&mut self, insertion: Insertion) -> bool {
        let Some(client) = self.client(insertion.source) else { return false };
        let Some(slot) = self.removed.iter().position(|&removed| removed == client) else { return false };
        let exists = match insertion.spot {
            Spot::OnRoute { route, position } => self.solution.route(route).is_some_and(|(_, count)| position <= count),
            Spot::NewRoute { depot } => self.solution.is_open(depot),
            Spot::OnLargerTruck { .. } | Spot::NewTruck { .. } | Spot::NewTrip { .. } => false,
        };
        if exists {
            self.removed.remove(slot);
            self.solution.fill(insertion.spot, client);
        }
        exists
    }
}

impl fmt::Debug for Routes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routes: Vec<_> = self.ids().map(|route| (self.site(route), self.stops(route))).collect();
        f.debug_struct("Routes").field("routes", &routes).field("removed", &self.removed()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    #[test]
    fn savings_and_deltas_are_the_changes_that_follow() {
        let row = Row::new(4, 4.0, &[0.0]);
        let mut solution = row.solution([(0, &[0, 3][..]), (0, &[1, 2][..])]);
        let removed = &mut Vec::new();
        let mut routes = Routes::new(&mut solution, removed);
        let last = SourceId::new(3);
        assert_eq!(routes.saving(last), Some(6.0));
        routes.remove(last);
        assert_eq!((routes.removed(), routes.route_of(last)), (vec![last], None));
        let deltas: Vec<f64> = routes.ids().map(|route| routes.cheapest_on(last, route).unwrap().delta()).collect();
        assert_eq!(deltas, [6.0, 2.0]);
        assert_eq!(routes.cheapest_new_route(last).unwrap().delta(), 8.0);
        assert!(routes.insert(routes.cheapest_on(last, RouteId(1)).unwrap()));
        assert_eq!(solution.cost(), 10.0);
    }

    #[test]
    fn stale_and_foreign_arguments_change_nothing() {
        let row = Row::new(3, 4.0, &[0.0]);
        let mut solution = row.solution([(0, &[0, 1][..]), (0, &[2][..])]);
        let removed = &mut Vec::new();
        let mut routes = Routes::new(&mut solution, removed);
        let [first, _, last, foreign] = [0, 1, 2, 99].map(SourceId::new);
        routes.remove(foreign);
        assert_eq!(routes.cheapest_on(first, RouteId(1)), None, "it is not removed");
        routes.remove(first);
        let stale = routes.cheapest_on(first, RouteId(1)).unwrap();
        routes.remove(last);
        assert!(!routes.insert(stale), "its route is gone");
        let fresh = routes.cheapest_new_route(first).unwrap();
        assert!(routes.insert(fresh) && !routes.insert(fresh));
        assert_eq!((routes.removed(), routes.stops(RouteId(7))), (vec![last], vec![]));
    }
}
