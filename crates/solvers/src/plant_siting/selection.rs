//! The encoding of iterated local search: one bit for each site.

use agrinet_metaheuristics::{Neighbourhood, Solution, Stream};
use agrinet_model::SiteId;

use super::siting::{Siting, Workspace};

/// A choice of sites to open, with the plants that follow from it.
///
/// The paper does not say how it assigns. Here each source, largest first, goes to the open site with room where
/// delivering it and shipping its output cost least, and each plant ships to its cheapest market.
#[derive(Clone)]
pub struct SiteSelection<'a> {
    bits: Vec<bool>,
    siting: Siting<'a>,
}

impl Workspace {
    /// Randomised binary selection: a site opens if its random key is not below the first key, the threshold. That can
    /// close every site, which gives no plan until a perturbation opens one.
    pub fn random_selection(&self, stream: &mut Stream) -> SiteSelection<'_> {
        let threshold = stream.unit();
        self.selection(self.problem.network().sites().iter().map(|_| stream.unit() >= threshold).collect())
    }

    /// Opens the sites whose bits are set, and the required ones. Missing bits are not set.
    pub fn selection(&self, mut bits: Vec<bool>) -> SiteSelection<'_> {
        let problem = &self.problem;
        let network = self.problem.network();
        bits.resize(network.sites().len(), false);
        let is_open = |site: SiteId| bits[site.index()] || network.sites()[site.index()].required;
        let least_rate = |site| {
            network
                .market_ids()
                .filter(|_| is_open(site))
                .filter_map(|market| Some(problem.link(site, market)?.per_output.weighted(self.factors)))
                .reduce(f64::min)
        };
        let rates: Vec<Option<f64>> = network.site_ids().map(least_rate).collect();
        let liking = |source, site: SiteId| {
            Some(
                -rates[site.index()]? * problem.output(source) - problem.delivery(source, site)?.weighted(self.factors),
            )
        };
        let siting = self.site(is_open, liking, |_, _, link, output| {
            -(link.fixed + link.per_output * output).weighted(self.factors)
        });
        SiteSelection { bits, siting }
    }
}

impl<'a> SiteSelection<'a> {
    /// Whether each site is chosen.
    pub fn bits(&self) -> &[bool] {
        &self.bits
    }

    /// The plants and deliveries.
    pub fn siting(&self) -> &Siting<'a> {
        &self.siting
    }

    /// Single-bit mutation: opens one closed site, at random.
    pub fn mutate(&mut self, stream: &mut Stream) {
        if let Some(site) = stream.pick(&(0..self.bits.len()).filter(|&site| !self.bits[site]).collect::<Vec<_>>()) {
            *self = self.with(|bits| bits[site] = true);
        }
    }

    fn with(&self, change: impl FnOnce(&mut [bool])) -> Self {
        let mut bits = self.bits.clone();
        change(&mut bits);
        self.siting.workspace.selection(bits)
    }
}

impl Solution for SiteSelection<'_> {
    fn cost(&self) -> f64 {
        self.siting.cost()
    }

    fn keeps_every_rule(&self) -> bool {
        self.siting.keeps_every_rule()
    }
}

/// The paper's local search: a site exchanges its bit with the next site's.
#[derive(Clone, Copy, Debug, Default)]
pub struct AdjacentSwap;

impl Neighbourhood<SiteSelection<'_>> for AdjacentSwap {
    fn size(&self, selection: &SiteSelection<'_>) -> usize {
        selection.bits.len().saturating_sub(1)
    }

    fn delta(&self, selection: &SiteSelection<'_>, index: usize) -> Option<f64> {
        (selection.bits[index] != selection.bits[index + 1])
            .then(|| selection.with(|bits| bits.swap(index, index + 1)).cost() - selection.cost())
    }

    fn apply(&self, selection: &mut SiteSelection<'_>, index: usize) {
        *selection = selection.with(|bits| bits.swap(index, index + 1));
    }

    fn is_slow(&self) -> bool {
        true
    }
}
