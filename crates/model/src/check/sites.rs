//! The rules that all four problems share: open sites, assignments and site capacities.

use super::{Audit, Rule};
use crate::quantity::fits;
use crate::{Assignment, CAPACITY_TOLERANCE, Figure, Limits, Place, SiteId};

/// What the shared rules work out for the others.
pub(super) struct Allocation {
    pub(super) is_open: Vec<bool>,
    /// A site that each source is assigned to.
    pub(super) site_of: Vec<Option<SiteId>>,
}

impl Audit<'_> {
    pub(super) fn allocation(&mut self, may_split: bool) -> Allocation {
        let is_open = self.open_sites();
        let site_of = self.assignments(&is_open, may_split);
        for (site, record) in self.network.site_ids().zip(self.network.sites()) {
            self.site_capacity(site, record.capacity, "its");
        }
        Allocation { is_open, site_of }
    }

    pub(super) fn site_capacity(&mut self, site: SiteId, capacity: Option<f64>, whose: &str) {
        let load = self.report.site_loads[site.index()];
        if let Some(capacity) = capacity.filter(|&capacity| !fits(load, capacity)) {
            let (site, excess) = (self.network.describe(site), Figure(load - capacity));
            let message =
                format!("{site} takes in {}, {excess} above {whose} capacity of {}", Figure(load), Figure(capacity));
            self.broken(Rule::SiteCapacity, message);
        }
    }

    pub(super) fn opening_cost(&self, is_open: &[bool]) -> f64 {
        let sites = self.network.sites().iter().zip(is_open);
        sites.filter(|&(_, &is_open)| is_open).map(|(site, _)| site.opening_cost).sum()
    }

    pub(super) fn count(&mut self, rule: Rule, what: &str, count: usize, limits: Limits) {
        if count < limits.min {
            self.broken(rule, format!("the number of {what} is {count}; it must be at least {}", limits.min));
        } else if count > limits.most() {
            self.broken(rule, format!("the number of {what} is {count}; it may be at most {}", limits.most()));
        }
    }

    /// The distance of a road that the plan uses.
    pub(super) fn road(&mut self, from: impl Into<Place>, to: impl Into<Place>) -> f64 {
        let (from, to) = (from.into(), to.into());
        self.network.distance(from, to).unwrap_or_else(|| self.no_road(from, to))
    }

    pub(super) fn no_road(&mut self, from: Place, to: Place) -> f64 {
        let (from, to) = (self.network.describe(from), self.network.describe(to));
        self.broken(Rule::Road, format!("there is no road from {from} to {to}"));
        0.0
    }

    /// The distance source → site, which must keep the radius.
    pub(super) fn reach(&mut self, sent: &Assignment, radius: Option<f64>) -> f64 {
        let distance = self.road(sent.source, sent.site);
        if let Some(radius) = radius.filter(|&radius| !fits(distance, radius)) {
            let (source, site) = (self.network.describe(sent.source), self.network.describe(sent.site));
            self.broken(
                Rule::Radius,
                format!("{source} is {} from {site}, beyond the radius of {}", Figure(distance), Figure(radius)),
            );
        }
        distance
    }

    /// Returns the cost of the sources that are left out.
    pub(super) fn skipped(&mut self) -> f64 {
        let network = self.network;
        let mut is_seen = vec![false; network.sources().len()];
        let mut cost = 0.0;
        for &source in &self.decisions.skipped {
            if std::mem::replace(&mut is_seen[source.index()], true) {
                self.broken(Rule::Assignment, format!("{} is listed as skipped twice", network.describe(source)));
            } else if let Some(skip_cost) = network.sources()[source.index()].skip_cost {
                cost += skip_cost;
            } else {
                self.broken(
                    Rule::Assignment,
                    format!("{} is skipped but has no `skip_cost`", network.describe(source)),
                );
            }
        }
        cost
    }

    /// By source.
    pub(super) fn is_skipped(&self) -> Vec<bool> {
        let mut is_skipped = vec![false; self.network.sources().len()];
        for source in &self.decisions.skipped {
            is_skipped[source.index()] = true;
        }
        is_skipped
    }

    pub(super) fn open_sites(&mut self) -> Vec<bool> {
        let network = self.network;
        let mut is_open = vec![false; network.sites().len()];
        if self.is_season {
            self.decisions.open.iter().for_each(|site| is_open[site.index()] = true);
            return is_open;
        }
        for &site in &self.decisions.open {
            if std::mem::replace(&mut is_open[site.index()], true) {
                self.broken(Rule::OpenSites, format!("{} is listed as open twice", network.describe(site)));
            }
        }
        for site in network.site_ids().filter(|site| network.sites()[site.index()].required && !is_open[site.index()]) {
            self.broken(Rule::OpenSites, format!("{} is required but not open", network.describe(site)));
        }
        self.count(Rule::OpenSites, "open sites", is_open.iter().filter(|&&open| open).count(), network.open_sites());
        is_open
    }

    fn assignments(&mut self, is_open: &[bool], may_split: bool) -> Vec<Option<SiteId>> {
        let network = self.network;
        let mut site_of = vec![None; network.sources().len()];
        let mut sent = vec![0.0; site_of.len()];
        self.report.site_loads = vec![0.0; is_open.len()];
        for &Assignment { source, site, amount } in &self.decisions.assignments {
            if site_of[source.index()].replace(site).is_some() && !may_split {
                self.broken(Rule::Assignment, format!("{} is assigned more than once", network.describe(source)));
            }
            if amount < 0.0 || !amount.is_finite() {
                self.broken(
                    Rule::Assignment,
                    format!("{} cannot send an amount of {amount}", network.describe(source)),
                );
            }
            if !is_open[site.index()] {
                let (source, site) = (network.describe(source), network.describe(site));
                self.broken(Rule::OpenSites, format!("{source} is assigned to {site}, which is not open"));
            }
            sent[source.index()] += amount;
            self.report.site_loads[site.index()] += amount;
        }
        let is_skipped = self.is_skipped();
        for source in network.source_ids() {
            let (sent, supply) = (sent[source.index()], network.supply(source));
            if is_skipped[source.index()] {
                if site_of[source.index()].is_some() {
                    self.broken(Rule::Assignment, format!("{} is both skipped and assigned", network.describe(source)));
                }
            } else if site_of[source.index()].is_none() {
                self.broken(Rule::Assignment, format!("{} is assigned to no site", network.describe(source)));
            } else if (sent - supply).abs() > CAPACITY_TOLERANCE * supply {
                let message =
                    format!("{} sends {} but its supply is {}", network.describe(source), Figure(sent), Figure(supply));
                self.broken(Rule::Assignment, message);
            }
        }
        site_of
    }
}
