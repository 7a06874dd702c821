//! A problem reduced to some of its sites, and for each source to the cheapest of those.

use crate::assignment::instance::Instance;

/// A source keeps as many sites as have this many open ones among them on average, within limits.
const OPEN_IN_REACH: usize = 6;
const LEAST_WIDTH: usize = 12;
const MOST_WIDTH: usize = 64;

/// A source or a site, and the cost of a pair with it.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) to: usize,
    pub(super) cost: f64,
}

/// Its sites are numbered by their places in `sites`.
pub(crate) struct Core<'a> {
    pub(super) instance: &'a Instance,
    pub(crate) sites: Vec<usize>,
    /// By source, cheapest first.
    pub(super) choices: Vec<Vec<Link>>,
    /// The same pairs by site.
    pub(super) customers: Vec<Vec<Link>>,
    /// What a source pays if none of its choices is open: more than opening one would cost.
    pub(super) stranded: f64,
}

impl<'a> Core<'a> {
    /// About `open` of the `sites` will be.
    pub(crate) fn new(instance: &'a Instance, sites: Vec<usize>, open: usize) -> Self {
        let width = (OPEN_IN_REACH * sites.len() / open.max(1)).clamp(LEAST_WIDTH, MOST_WIDTH).min(sites.len());
        let mut numbers = vec![None; instance.sites.len()];
        for (number, &site) in sites.iter().enumerate() {
            numbers[site] = Some(number as u16);
        }
        let choices_of = |source: usize| {
            let link = |site: usize| {
                numbers[site].map(|number| Link { to: number as usize, cost: instance.cost(source, site) })
            };
            let mut links = Vec::with_capacity(width);
            links.extend(instance.ranked[source].iter().filter_map(|&site| link(site as usize)).take(width));
            // Pricing the far sites is slow, unless they are few.
            let enough = if sites.len() <= MOST_WIDTH { width } else { width / 2 };
            if links.len() < enough && instance.horizon(source).is_finite() {
                links = sites.iter().filter_map(|&site| link(site)).filter(|link| link.cost.is_finite()).collect();
                links.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
                links.truncate(width);
                links.shrink_to_fit();
            }
            links
        };
        let choices: Vec<Vec<Link>> = (0..instance.supplies.len()).map(choices_of).collect();
        let mut customers = vec![Vec::new(); sites.len()];
        let mut dearest = 0.0f64;
        for (source, links) in choices.iter().enumerate() {
            for link in links {
                customers[link.to].push(Link { to: source, cost: link.cost });
                dearest = dearest.max(link.cost + instance.sites[sites[link.to]].opening_cost);
            }
        }
        let stranded = if dearest > 0.0 { 2.0 * dearest } else { 1.0 };
        Self { instance, sites, choices, customers, stranded }
    }

    /// The pairs that it keeps.
    pub(crate) fn len(&self) -> usize {
        self.choices.iter().map(Vec::len).sum()
    }

    pub(super) fn opening_cost(&self, site: usize) -> f64 {
        self.instance.sites[self.sites[site]].opening_cost
    }

    pub(super) fn may_close(&self, site: usize) -> bool {
        !self.instance.sites[self.sites[site]].is_required
    }
}
