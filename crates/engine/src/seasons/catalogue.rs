//! All that a layout can be made of, and the rules on it.

use std::sync::OnceLock;

use agrinet_model::{Decisions, FacilityId, Limits, Network, Problem, ProblemView, SiteId, SourceId};

use super::layout::{Build, Layout};
use crate::search::penalties::lenient;

/// A move looks among this many builds near its spot.
const NEIGHBOURS: usize = 256;

pub(crate) struct Catalogue {
    problem: Problem,
    /// In order. Moves name a build by its index here.
    pub(crate) builds: Vec<Build>,
    pub(crate) capacities: Vec<f64>,
    /// The most that any season must take in.
    pub(crate) supply: f64,
    pub(crate) limits: Limits,
    /// By site, whether every layout has it.
    is_required: Vec<bool>,
    /// By build. Most are never asked for.
    neighbours: Vec<OnceLock<Vec<usize>>>,
}

/// The supply that may not be skipped.
pub(crate) fn due_supply(network: &Network) -> f64 {
    network.sources().iter().filter(|source| source.skip_cost.is_none()).map(|source| source.supply).sum()
}

/// The ways to open a site, each with its capacity.
fn builds_at(problem: &Problem, site: SiteId) -> Vec<(Build, f64)> {
    let network = problem.network();
    let capacity = lenient(network.sites()[site.index()].capacity);
    let plain = Build { site, design: None };
    match problem.view() {
        ProblemView::Clustering(_) | ProblemView::LocationRouting(_) => vec![(plain, capacity)],
        ProblemView::StorageNetwork(own) => vec![(plain, capacity.min(lenient(Some(own.route_capacity()))))],
        ProblemView::PlantSiting(own) if network.market_ids().any(|market| own.link(site, market).is_some()) => {
            let builds = own.builds(site).into_iter();
            builds.map(|build| (Build { site, design: build.design }, lenient(Some(build.capacity)))).collect()
        }
        ProblemView::PlantSiting(_) => Vec::new(),
    }
}

/// Whether a plan loses nothing by opening every site.
fn all_may_open(problem: &Problem) -> bool {
    let network = problem.network();
    let is_idle_free = match problem.view() {
        ProblemView::Clustering(_) => true,
        // An open site must take in the source that it is at.
        ProblemView::LocationRouting(_) => network.sites().iter().all(|site| site.at.is_none()),
        // Each has a truck's call or a link to market to pay for.
        ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => false,
    };
    is_idle_free
        && network.open_sites().contains(network.sites().len())
        && network.sites().iter().all(|site| site.required || site.opening_cost == 0.0)
}

impl Catalogue {
    /// `None` if a site is needed and none can open.
    pub(crate) fn new(problem: &Problem) -> Option<Self> {
        let network = problem.network();
        let (builds, capacities): (Vec<Build>, Vec<f64>) =
            network.site_ids().flat_map(|site| builds_at(problem, site)).unzip();
        let supply = problem.seasons().iter().map(|season| due_supply(season.problem().network())).fold(0.0, f64::max);
        let mut limits = network.open_sites();
        if let Problem::StorageNetwork(own) = problem {
            // Every route needs a storage.
            limits.min = limits.min.max(own.fleet().routes.min).min(limits.most());
        }
        if supply > 0.0 {
            limits.min = limits.min.max(1);
        }
        let opens_all = all_may_open(problem);
        let is_required = network.sites().iter().map(|site| site.required || opens_all).collect();
        let neighbours = builds.iter().map(|_| OnceLock::new()).collect();
        let is_possible = limits.min <= limits.most().min(builds.len());
        is_possible.then(|| Self {
            problem: problem.clone(),
            builds,
            capacities,
            supply,
            limits,
            is_required,
            neighbours,
        })
    }

    pub(crate) fn is_required(&self, build: usize) -> bool {
        self.is_required[self.builds[build].site.index()]
    }

    /// Whether there is more than one layout.
    pub(crate) fn offers_choice(&self) -> bool {
        let network = self.problem.network();
        let required = self.is_required.iter().filter(|&&is_required| is_required).count();
        let required_builds = (0..self.builds.len()).filter(|&build| self.is_required(build)).count();
        let has_optional_sites = required < self.limits.most() && required_builds < self.builds.len();
        has_optional_sites || required_builds > required || network.facilities().len() > 1
    }

    /// The builds that some decisions open. Where they name no design, it is the largest.
    pub(crate) fn builds_of(&self, decisions: &Decisions) -> Vec<usize> {
        let build = |&site: &SiteId| {
            let named = self.builds.binary_search(&Build { site, design: decisions.design_at(site) });
            named.ok().or_else(|| self.largest_at(site))
        };
        decisions.open.iter().filter_map(build).collect()
    }

    fn largest_at(&self, site: SiteId) -> Option<usize> {
        let first = self.builds.partition_point(|build| build.site < site);
        let own = (first..self.builds.len()).take_while(|&build| self.builds[build].site == site);
        own.max_by(|&a, &b| self.capacities[a].total_cmp(&self.capacities[b]))
    }

    /// A set of builds that keeps the rules on sites, in order. It has as many of `wanted` as it can, the first first.
    pub(crate) fn legal(&self, wanted: &[usize]) -> Vec<usize> {
        let network = self.problem.network();
        let mut is_taken = vec![false; network.sites().len()];
        let mut open = Vec::new();
        let mut take = |build: usize, most: usize| {
            if open.len() < most && !std::mem::replace(&mut is_taken[self.builds[build].site.index()], true) {
                open.push(build);
            }
        };
        let required = network.site_ids().filter(|site| self.is_required[site.index()]);
        let wanted_required = wanted.iter().copied().filter(|&build| self.is_required(build));
        for build in wanted_required.chain(required.filter_map(|site| self.largest_at(site))) {
            take(build, usize::MAX);
        }
        for &build in wanted {
            take(build, self.limits.most());
        }
        for build in 0..self.builds.len() {
            take(build, self.limits.min);
        }
        open.sort_unstable();
        open
    }

    pub(crate) fn layout(&self, open: &[usize], facility: Option<FacilityId>) -> Layout {
        let facility = facility.or(self.problem.network().facility_ids().next());
        Layout { builds: open.iter().map(|&build| self.builds[build]).collect(), facility }
    }

    /// The builds around one, nearest first. Stars know no distances between sites, so a source at it measures them.
    pub(crate) fn neighbours(&self, build: usize) -> &[usize] {
        self.neighbours[build].get_or_init(|| {
            let network = self.problem.network();
            let distance = |source: SourceId, build: usize| {
                network.distance(source, self.builds[build].site).unwrap_or(f64::INFINITY)
            };
            let sources = network.source_ids().map(|source| (distance(source, build), source));
            let Some((_, nearest)) = sources.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Vec::new() };
            let mut ranked: Vec<(f64, usize)> =
                (0..self.builds.len()).map(|other| (distance(nearest, other), other)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.into_iter().take(NEIGHBOURS).map(|(_, other)| other).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::plant_siting::PlantSiting;
    use agrinet_model::{Design, Market, Position, Season, Site, Source};

    use super::*;

    /// Builds 0 and 1 are the designs of a required site, and 2 to 4 are sites further and further from the farm.
    fn catalogue(limits: Limits) -> Catalogue {
        let site = |id: &str, x: f64| Site::new(id).with_position(Position::xy(x, 0.0));
        let designs = [Design::new("large").with_capacity(9.0), Design::new("small").with_capacity(2.0)];
        let problem = PlantSiting::builder()
            .seasons([Season::new("dry"), Season::new("wet")])
            .sources([Source::by_season("farm", [("dry", 1.0), ("wet", 5.0)]).with_position(Position::xy(0.0, 0.0))])
            .sites([
                site("a", 9.0).with_required(true).with_designs(designs),
                site("b", 1.0),
                site("c", 2.0),
                site("d", 3.0),
            ])
            .markets([Market::new("town").with_position(Position::xy(0.0, 1.0))])
            .open_sites(limits);
        Catalogue::new(&problem.build().unwrap().into()).unwrap()
    }

    #[test]
    fn any_wish_becomes_a_legal_set() {
        let catalogue = catalogue(Limits::between(2, 3));
        assert_eq!(catalogue.legal(&[]), [0, 2]);
        assert_eq!(catalogue.legal(&[4, 3, 2]), [0, 3, 4]);
        assert_eq!(catalogue.legal(&[4, 4, 1, 0]), [1, 4]);
    }

    #[test]
    fn the_sites_must_hold_the_largest_harvest() {
        let catalogue = catalogue(Limits::exactly(1));
        assert_eq!(catalogue.supply, 5.0);
        assert!(catalogue.offers_choice());
        assert_eq!(catalogue.neighbours(3), [2, 3, 4, 0, 1]);
    }
}
