//! The legs that trucks may drive, and the flows that make routes of them.

use std::collections::HashMap;

use agrinet_model::{Place, Route};

use crate::layer::{Model, Point, Sum, Var, negated, ones, scaled};

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) from: Place,
    pub(crate) to: Place,
    pub(crate) var: Var,
}

/// Arcs among the stops, and between stops and depots.
pub(crate) struct Arcs {
    pub(crate) stops: Vec<Place>,
    pub(crate) all: Vec<Arc>,
    index: HashMap<(Place, Place), Var>,
    /// The arcs out of and into each place, by position in `all`.
    ends: HashMap<Place, [Vec<usize>; 2]>,
}

impl Arcs {
    /// `cost` is `None` for a leg that may not be driven; `route_cost` is charged on leaving a depot.
    pub(crate) fn new(
        model: &mut Model,
        depots: &[Place],
        stops: Vec<Place>,
        route_cost: f64,
        cost: impl Fn(Place, Place) -> Option<f64>,
    ) -> Self {
        let mut arcs = Self { stops, all: Vec::new(), index: HashMap::new(), ends: HashMap::new() };
        for &stop in &arcs.stops {
            let onward = arcs.stops.iter().filter(|&&to| to != stop).map(|&to| ("drive", stop, to, 0.0));
            let home =
                depots.iter().flat_map(|&depot| [("leave", depot, stop, route_cost), ("return", stop, depot, 0.0)]);
            for (family, from, to, fixed) in onward.chain(home) {
                let Some(cost) = cost(from, to) else { continue };
                let var = model.binary(family, &[from.index(), to.index()], cost + fixed);
                arcs.ends.entry(from).or_default()[0].push(arcs.all.len());
                arcs.ends.entry(to).or_default()[1].push(arcs.all.len());
                arcs.index.insert((from, to), var);
                arcs.all.push(Arc { from, to, var });
            }
        }
        arcs
    }

    pub(crate) fn get(&self, from: Place, to: Place) -> Option<Var> {
        self.index.get(&(from, to)).copied()
    }

    pub(crate) fn is_stop(&self, place: Place) -> bool {
        self.stops.first().is_some_and(|stop| stop.role() == place.role())
    }

    fn at(&self, place: Place, end: usize) -> impl Iterator<Item = usize> + '_ {
        self.ends.get(&place).into_iter().flat_map(move |ends| ends[end].iter().copied())
    }

    /// By position in `all`.
    pub(crate) fn arcs_out_of(&self, place: Place) -> impl Iterator<Item = usize> + '_ {
        self.at(place, 0)
    }

    /// Likewise.
    pub(crate) fn arcs_into(&self, place: Place) -> impl Iterator<Item = usize> + '_ {
        self.at(place, 1)
    }

    pub(crate) fn leaving(&self, place: Place) -> impl Iterator<Item = Var> + '_ {
        self.at(place, 0).map(|arc| self.all[arc].var)
    }

    pub(crate) fn entering(&self, place: Place) -> impl Iterator<Item = Var> + '_ {
        self.at(place, 1).map(|arc| self.all[arc].var)
    }

    /// The arcs that begin a route.
    pub(crate) fn departures(&self) -> impl Iterator<Item = Var> + '_ {
        self.all.iter().filter(|arc| !self.is_stop(arc.from)).map(|arc| arc.var)
    }

    pub(crate) fn between_stops(&self) -> impl Iterator<Item = Arc> + '_ {
        self.all.iter().copied().filter(|arc| self.is_stop(arc.from) && self.is_stop(arc.to))
    }

    /// A truck that comes also leaves.
    pub(crate) fn balance(&self, model: &mut Model, place: Place) {
        model.equal("balance", ones(self.entering(place)).chain(negated(self.leaving(place))), 0.0);
    }

    /// Something that a truck gathers and may hold at most `limit` of. At each stop it grows by `gathered`; on an arc
    /// it lies within `range`, which can say what the arc's own ends imply. Gathering rules out subtours. Returns each
    /// arc's flow, in units of `limit`.
    pub(crate) fn flow(
        &self,
        model: &mut Model,
        family: &'static str,
        limit: f64,
        gathered: impl Fn(Place) -> Sum,
        range: impl Fn(&Arc) -> (f64, f64),
    ) -> Vec<Option<Var>> {
        let flow = |(index, arc): (usize, &Arc)| {
            self.is_stop(arc.from).then(|| {
                let (flow, (least, most)) = (model.continuous(family, &[index], 0.0, 1.0), range(arc));
                model.at_most(family, [(flow, 1.0), (arc.var, -most / limit)], 0.0);
                if least > 0.0 {
                    model.at_least(family, [(flow, 1.0), (arc.var, -least / limit)], 0.0);
                }
                flow
            })
        };
        let flows: Vec<Option<Var>> = self.all.iter().enumerate().map(flow).collect();
        for &stop in &self.stops {
            let [out, inward] = [0, 1].map(|end| self.at(stop, end).filter_map(|arc| flows[arc]));
            model.equal(family, ones(out).chain(negated(inward)).chain(scaled(gathered(stop), -1.0 / limit)), 0.0);
        }
        flows
    }

    /// Rules out subtours by counting stops, where loads are too light to do it.
    pub(crate) fn connect(&self, model: &mut Model) {
        let count = self.stops.len() as f64;
        self.flow(model, "stops_made", count, |stop| ones(self.entering(stop)).collect(), |_| (1.0, count));
    }

    /// No route is longer than `limit`. `length` is that of a leg and of the service at its end.
    pub(crate) fn limit_length(&self, model: &mut Model, limit: f64, length: impl Fn(&Arc) -> f64) {
        self.all.iter().filter(|arc| length(arc) > limit * (1.0 + 1e-9)).for_each(|arc| model.fix(arc.var, 0.0));
        if limit == 0.0 {
            return;
        }
        // The flow on an arc is the length at its end, so a stop adds the next leg, and the first leg if it is first.
        let gathered = |stop: Place| {
            let first_legs = self.at(stop, 1).filter(|&arc| !self.is_stop(self.all[arc].from));
            self.at(stop, 0)
                .chain(first_legs)
                .map(|arc| (self.all[arc].var, length(&self.all[arc]).min(limit)))
                .collect()
        };
        self.flow(model, "length", limit, gathered, |_| (0.0, limit));
    }

    pub(crate) fn routes(&self, point: &Point) -> Vec<Route> {
        let next = |place: Place| {
            self.at(place, 0).map(|arc| self.all[arc]).find(|arc| point.is_set(arc.var)).map(|arc| arc.to)
        };
        let departures = self.all.iter().filter(|arc| !self.is_stop(arc.from) && point.is_set(arc.var));
        let stops_from = |first: Place| {
            std::iter::successors(Some(first), |&stop| next(stop))
                .take_while(|&place| self.is_stop(place))
                .take(self.stops.len())
        };
        departures.map(|arc| Route::new(arc.from, stops_from(arc.to))).collect()
    }

    pub(crate) fn variables<'a>(&'a self, routes: &'a [Route]) -> impl Iterator<Item = Var> + 'a {
        routes.iter().flat_map(Route::legs).filter_map(|(from, to)| self.get(from, to))
    }
}

/// The connected parts of a graph on `0..count`, each in the order of a walk along its links.
pub(crate) fn cycles(count: usize, links: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut next = vec![Vec::new(); count];
    links.for_each(|(from, to)| next[from].push(to));
    let (mut is_seen, mut parts) = (vec![false; count], Vec::new());
    for first in 0..count {
        let (mut part, mut pending) = (Vec::new(), vec![first]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_seen[node], true) {
                part.push(node);
                pending.extend(&next[node]);
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts
}
