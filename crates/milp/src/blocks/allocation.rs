//! Which sites open, and which source delivers to which.

use agrinet_model::{Assignment, CAPACITY_TOLERANCE, Decisions, Network, SiteId, SourceId};

use super::{count_within, is_weightless};
use crate::layer::{Model, Point, Sum, Var, ones};

pub(crate) struct Allocation<'a> {
    network: &'a Network,
    pub(crate) open: Vec<Var>,
    /// For each source, the share of its supply that goes to each site that it may use.
    pub(crate) shares: Vec<Vec<(SiteId, Var)>>,
    /// For each source, whether it is left out, if it may be.
    skips: Vec<Option<Var>>,
    /// For each site, what it takes in.
    pub(crate) intake: Vec<Sum>,
}

impl<'a> Allocation<'a> {
    /// Adds the variables with their costs, and the rules that every model has: each source is served or skipped,
    /// and the number of open sites keeps its limits. `cost` is `None` for a pair that may not be used.
    pub(crate) fn new(
        model: &mut Model,
        network: &'a Network,
        may_split: bool,
        opening_cost: impl Fn(SiteId) -> f64,
        cost: impl Fn(SourceId, SiteId) -> Option<f64>,
    ) -> Self {
        let open: Vec<Var> =
            network.site_ids().map(|site| model.binary("open", &[site.index()], opening_cost(site))).collect();
        open.iter().zip(network.sites()).filter(|(_, site)| site.required).for_each(|(&var, _)| model.fix(var, 1.0));
        count_within(model, "open_sites", ones(open.iter().copied()), network.open_sites());

        let mut allocation =
            Self { network, intake: vec![Vec::new(); open.len()], open, shares: Vec::new(), skips: Vec::new() };
        for source in network.source_ids() {
            let mut shares = Vec::new();
            for (site, cost) in network.site_ids().filter_map(|site| Some((site, cost(source, site)?))) {
                let indices = [source.index(), site.index()];
                let share = if may_split {
                    model.continuous("assign", &indices, cost, 1.0)
                } else {
                    model.binary("assign", &indices, cost)
                };
                allocation.intake[site.index()].push((share, network.supply(source)));
                shares.push((site, share));
            }
            let skip_cost = network.sources()[source.index()].skip_cost;
            let skip = skip_cost.map(|cost| model.binary("skip", &[source.index()], cost));
            model.equal("served", ones(shares.iter().map(|share| share.1).chain(skip)), 1.0);
            allocation.skips.push(skip);
            allocation.shares.push(shares);
        }
        allocation
    }

    /// The usual case: sites cost what their records say.
    pub(crate) fn with_site_costs(
        model: &mut Model,
        network: &'a Network,
        may_split: bool,
        cost: impl Fn(SourceId, SiteId) -> Option<f64>,
    ) -> Self {
        Self::new(model, network, may_split, |site| network.sites()[site.index()].opening_cost, cost)
    }

    pub(crate) fn share(&self, source: SourceId, site: SiteId) -> Option<Var> {
        let shares = &self.shares[source.index()];
        shares.binary_search_by_key(&site, |share| share.0).ok().map(|slot| shares[slot].1)
    }

    /// What each site can hold: its capacity, at most `cap`, and at most all the supply.
    pub(crate) fn capacities(&self, cap: f64) -> Vec<f64> {
        let cap = cap.min(self.network.total_supply());
        self.network.sites().iter().map(|site| site.capacity.map_or(cap, |own| own.min(cap))).collect()
    }

    /// A site takes in no more than its capacity, and nothing if it is closed.
    pub(crate) fn respect_capacities(&self, model: &mut Model, capacities: &[f64]) {
        for ((intake, &open), capacity) in self.intake.iter().zip(&self.open).zip(capacities) {
            model.at_most("capacity", intake.iter().copied().chain([(open, -capacity)]), 0.0);
        }
    }

    /// Only open sites are used. The capacity rows say so too, but far more weakly, and not for a source without
    /// supply: with `weightless_only`, just those get the row.
    pub(crate) fn use_open_sites(&self, model: &mut Model, weightless_only: bool) {
        let total = self.network.total_supply();
        for source in self
            .network
            .source_ids()
            .filter(|&source| !weightless_only || is_weightless(self.network.supply(source), total))
        {
            for &(site, share) in &self.shares[source.index()] {
                model.at_most("uses_open_site", [(share, 1.0), (self.open[site.index()], -1.0)], 0.0);
            }
        }
    }

    /// Capacities in their tight form, with the implied row that the open sites hold all the supply that is not skipped,
    /// from which the solver derives strong cuts.
    pub(crate) fn tighten(&self, model: &mut Model, capacities: &[f64]) {
        self.respect_capacities(model, capacities);
        self.use_open_sites(model, false);
        let supply = self.network.total_supply() * (1.0 - 2.0 * CAPACITY_TOLERANCE);
        let held = self.open.iter().copied().zip(capacities.iter().copied());
        let skipped =
            self.skips.iter().zip(self.network.sources()).filter_map(|(&skip, source)| Some((skip?, source.supply)));
        model.at_least("enough_capacity", held.chain(skipped), supply);
    }

    pub(crate) fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = Decisions::default();
        decisions.open = self.network.site_ids().filter(|site| point.is_set(self.open[site.index()])).collect();
        for source in self.network.source_ids() {
            let shares = self.shares[source.index()].iter().map(|&(site, share)| (site, point.value(share)));
            let used = shares.filter(|&(site, share)| share > 1e-10 && point.is_set(self.open[site.index()]));
            let total: f64 = used.clone().map(|share| share.1).sum();
            decisions.assignments.extend(
                used.map(|(site, share)| Assignment::new(source, site, self.network.supply(source) * (share / total))),
            );
        }
        let is_skipped = |source: &SourceId| self.skips[source.index()].is_some_and(|skip| point.is_set(skip));
        decisions.skipped = self.network.source_ids().filter(is_skipped).collect();
        decisions
    }

    pub(crate) fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let shares = plan.assignments.iter().filter_map(|sent| self.share(sent.source, sent.site));
        let skips = plan.skipped.iter().filter_map(|source| self.skips[source.index()]);
        plan.open.iter().map(|site| self.open[site.index()]).chain(shares).chain(skips).collect()
    }
}
