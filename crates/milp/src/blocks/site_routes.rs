//! Routes that start at sites and call at sources: the part that location-routing and clustering by tours share.

use agrinet_model::{Decisions, Fleet, Network, Place, SiteId, SourceId};

use super::{Allocation, Arc, Arcs, Translate};
use crate::layer::{Model, Point, Sum, Var, ones};

/// Up to this many rows, each pair of stops gets a row for each site.
const STRONG_ROWS: usize = 60_000;

pub(crate) struct SiteRoutes<'a> {
    pub(crate) network: &'a Network,
    pub(crate) allocation: Allocation<'a>,
    pub(crate) arcs: Arcs,
}

impl SiteRoutes<'_> {
    fn share(&self, source: Place, site: Place) -> Option<Var> {
        self.allocation.share(SourceId::new(source.index()), SiteId::new(site.index()))
    }

    /// A route's first and last stop are assigned to its site.
    pub(crate) fn ends_belong_to_site(&self, model: &mut Model) {
        for arc in &self.arcs.all {
            let (source, site) = if self.arcs.is_stop(arc.from) { (arc.from, arc.to) } else { (arc.to, arc.from) };
            if !self.arcs.is_stop(site) {
                model.at_most(
                    "own_site",
                    [(arc.var, 1.0)].into_iter().chain(self.share(source, site).map(|share| (share, -1.0))),
                    0.0,
                );
            }
        }
    }

    /// Consecutive stops are assigned to one site. With `both_ways` a row also counts the opposite arc, which is tighter.
    pub(crate) fn neighbours_share_site(&self, model: &mut Model, both_ways: bool) {
        for arc in self.arcs.between_stops() {
            let back = self.arcs.get(arc.to, arc.from).filter(|_| both_ways);
            for &(site, share) in &self.allocation.shares[arc.from.index()] {
                let other = self.share(arc.to, site.into()).map(|other| (other, -1.0));
                model.at_most("same_site", ones([arc.var, share]).chain(ones(back)).chain(other), 1.0);
            }
        }
    }

    /// The same with one label per stop, for when a row for each site would be too many.
    fn neighbours_share_label(&self, model: &mut Model) {
        let sites = self.network.sites().len() as f64;
        let label = |source: SourceId| {
            let label = model.continuous("label", &[source.index()], 0.0, 1.0);
            let shares =
                self.allocation.shares[source.index()].iter().map(|&(site, share)| (share, site.index() as f64));
            model.equal("label", shares.chain([(label, -sites)]), 0.0);
            label
        };
        let labels: Vec<Var> = self.network.source_ids().map(label).collect();
        for arc in self.arcs.between_stops() {
            let back = self.arcs.get(arc.to, arc.from);
            for sign in [1.0, -1.0].into_iter().take(if back.is_some() { 1 } else { 2 }) {
                let difference = [(labels[arc.from.index()], sign), (labels[arc.to.index()], -sign)];
                model.at_most("same_site", ones([arc.var]).chain(ones(back)).chain(difference), 1.0);
            }
        }
    }

    /// All that ties routes to sites, in its tight form. `load` is what a stop puts on a truck that holds `truck`.
    pub(crate) fn tighten(&self, model: &mut Model, fleet: &Fleet, truck: f64, load: impl Fn(Place) -> f64) {
        let arcs = &self.arcs;
        self.network.site_ids().for_each(|site| arcs.balance(model, site.into()));
        self.ends_belong_to_site(model);
        if arcs.stops.len().pow(2) * self.network.sites().len() <= STRONG_ROWS {
            self.neighbours_share_site(model, true);
        } else {
            self.neighbours_share_label(model);
        }
        for arc in arcs.between_stops().filter(|arc| arc.from < arc.to) {
            model.at_most("no_turning_back", ones([arc.var]).chain(ones(arcs.get(arc.to, arc.from))), 1.0);
        }

        let truck = truck.min(arcs.stops.iter().map(|&stop| load(stop)).sum());
        if truck > 0.0 {
            let capacities = self.allocation.capacities(truck);
            let gathered = |stop: Place| arcs.entering(stop).map(|var| (var, load(stop))).collect::<Sum>();
            let range = |arc: &Arc| {
                (
                    load(arc.from),
                    if arcs.is_stop(arc.to) { (truck - load(arc.to)).max(0.0) } else { capacities[arc.to.index()] },
                )
            };
            arcs.flow(model, "load", truck, gathered, range);
        }
        if arcs.stops.iter().any(|&stop| super::is_weightless(load(stop), truck)) {
            arcs.connect(model);
        }
        if let Some(limit) = fleet.max_route_length {
            let service =
                |place: Place| if arcs.is_stop(place) { self.network.sources()[place.index()].service } else { 0.0 };
            arcs.limit_length(model, limit, |arc| {
                self.network.distance(arc.from, arc.to).unwrap_or(0.0) + service(arc.to)
            });
        }
    }
}

impl Translate for SiteRoutes<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.allocation.decisions(point);
        decisions.routes = self.arcs.routes(point);
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        self.allocation.variables(plan).into_iter().chain(self.arcs.variables(&plan.routes)).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        self.allocation.open.clone()
    }
}
