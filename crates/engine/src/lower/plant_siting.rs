//! Plant siting as an assignment, with a site for each design of each place and shipping as the second level.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Assignment, Decisions, Feature, Features, MAX_PAIRS, MarketId, Plant, SiteId, SourceId};

use super::engine::{Brief, Engine, Found, Scope, Task, sites_of};
use crate::assignment::descent::descend;
use crate::assignment::far::Neighbourhood;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::SecondLevel;
use crate::assignment::shipping::{Shipping, Terms};
use crate::assignment::solution::Solution;
use crate::assignment::start::first_solution;
use crate::bounds::plants::PlantRelaxation;
use crate::search::budget::Budget;
use crate::search::penalties::lenient;
use crate::search::race::Contender;
use crate::search::site_tree::SiteTree;
use crate::seasons::assigned::{Assigned, Lowered, Run};
use crate::seasons::draft::{AnyDraft, Sizing};
use crate::seasons::layout::{Build, Layout};
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR, greedy_solution};

pub(crate) const HANDLED: Features = Features::of(&[
    Feature::Service,
    Feature::SiteAtSource,
    Feature::SiteCapacity,
    Feature::OpeningCost,
    Feature::RequiredSites,
    Feature::Population,
    Feature::Designs,
    Feature::OpenSites,
    Feature::DistanceTables,
    Feature::MaxMarkets,
    Feature::Feedstocks,
    Feature::InboundHaulage,
    Feature::OutboundHaulage,
    Feature::ScaleCost,
    Feature::Exposure,
    Feature::Weights,
    Feature::Prices,
]);

/// Under sites that are given, so many other choices of markets are tried at a time.
const MARKET_TRIALS: usize = 3;

pub(crate) struct Plants {
    problem: PlantSiting,
    instance: Instance,
    terms: Terms,
    /// The design of each of the instance's sites.
    designs: Vec<Option<usize>>,
}

impl Plants {
    pub(crate) fn new(problem: &PlantSiting, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let builds: usize = network.sites().iter().map(|site| site.designs.len().max(1)).sum();
        let sources = network.sources().len();
        let is_large = sources * network.sites().len() > MAX_PAIRS || sources * builds > 2 * MAX_PAIRS;
        Self::with_tree(problem, SiteTree::beyond(network, is_large), interrupt)
    }

    /// With a `tree`, it keeps only the near pairs.
    pub(crate) fn with_tree(problem: &PlantSiting, tree: Option<SiteTree<'_>>, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let factors = problem.factors();
        let terms = Terms::new(problem);
        let linked = network.site_ids().filter(|site| terms.least_rates[site.index()].is_finite());
        let builds: Vec<_> =
            linked.flat_map(|site| problem.builds(site).into_iter().map(move |build| (site, build))).collect();
        let sites = builds.iter().map(|(site, build)| Site {
            capacity: lenient(Some(build.capacity)),
            opening_cost: build.fixed.weighted(factors),
            place: site.index(),
            is_required: network.sites()[site.index()].required,
        });
        let own = (problem.clone(), builds.clone(), terms.outputs.clone(), terms.least_rates.clone());
        // Shipping at the place's cheapest rate goes with the delivery, so that it ranks the sites too.
        let cost = move |source: usize, site: usize| {
            let (problem, builds, outputs, least_rates) = &own;
            let (place, build) = &builds[site];
            let source = SourceId::new(source);
            let delivery = build.accepts[problem.feedstock_of(source)].then(|| problem.delivery(source, *place))??;
            Some(delivery.weighted(factors) + outputs[source.index()] * least_rates[place.index()])
        };
        let least_rate = terms.least_rates.iter().copied().fold(f64::INFINITY, f64::min);
        let first_builds: Vec<usize> =
            (0..=network.sites().len()).map(|place| builds.partition_point(|build| build.0.index() < place)).collect();
        let near = tree.as_ref().map(|tree| {
            |source: usize| {
                let (places, beyond) = tree.around(SourceId::new(source));
                let sites = places.into_iter().flat_map(|place| first_builds[place]..first_builds[place + 1]).collect();
                let delivery = beyond.and_then(|site| problem.delivery(SourceId::new(source), site));
                let horizon = delivery
                    .map_or(f64::INFINITY, |delivery| delivery.weighted(factors) + terms.outputs[source] * least_rate);
                Neighbourhood { sites, horizon, has_tolls: true }
            }
        });
        let near = near.as_ref().map(|near| near as _);
        let supplies = network.sources().iter().map(|source| source.supply).collect();
        let instance =
            Instance::of_near_pairs(supplies, sites.collect(), network.open_sites(), false, cost, near, interrupt)?;
        Some(Self {
            problem: problem.clone(),
            instance,
            terms,
            designs: builds.iter().map(|build| build.1.design).collect(),
        })
    }

    fn decisions(&self, solution: &Solution<'_, Shipping<'_>>) -> Decisions {
        let instance = &self.instance;
        let network = self.problem.network();
        let place = |site: usize| SiteId::new(instance.sites[site].place);
        let mut decisions = Decisions::default();
        decisions.open = solution.open_set().into_iter().map(place).collect();
        decisions.plants = solution
            .open_set()
            .into_iter()
            .map(|site| Plant::new(place(site), self.designs[site], MarketId::new(solution.second_level.market(site))))
            .collect();
        decisions.assignments = network
            .source_ids()
            .map(|source| Assignment::new(source, place(solution.site_of[source.index()]), network.supply(source)))
            .collect();
        decisions
    }

    /// The site of a place, in the design that `start` gives it if any.
    fn site_in(&self, start: &Decisions, place: usize) -> Option<usize> {
        let design = start.plants.iter().find(|plant| plant.site.index() == place).and_then(|plant| plant.design);
        let sites = self.instance.places.get(place)?.clone();
        sites.clone().find(|&site| self.designs[site] == design).or(sites.last())
    }

    /// The solution of some decisions, mended if need be. `by_place` is the site that stands for each of their places.
    fn resume(&self, start: &Decisions, by_place: &[Option<usize>], stream: &mut Stream) -> Solution<'_, Shipping<'_>> {
        let markets = start.plants.iter().map(|plant| plant.market.index());
        let shipping = Shipping::new(&self.instance, &self.terms, markets);
        let open: Vec<usize> = start.open.iter().filter_map(|site| by_place[site.index()]).collect();
        let places = sites_of(start, self.instance.supplies.len());
        first_solution(&self.instance, shipping, &open, &|source| by_place[places[source]?], stream)
    }
}

impl Engine for Plants {
    fn search(&mut self, Task { start, scope, budget, context, stream }: Task<'_>) -> Found {
        let instance = &self.instance;
        let network = self.problem.network();
        let mut solution = match start {
            Some(start) => {
                let by_place: Vec<Option<usize>> =
                    (0..network.sites().len()).map(|place| self.site_in(start, place)).collect();
                self.resume(start, &by_place, stream)
            }
            None => greedy_solution(instance, Shipping::new(instance, &self.terms, std::iter::empty()), stream),
        };
        let mut search = AssignmentSearch { context, stream };
        search.begin(&solution);
        let mut bound = f64::NEG_INFINITY;
        match scope {
            Scope::Full => {
                let relaxations = vec![PlantRelaxation::new(instance, &self.terms)];
                bound = search.with_bound(&mut solution, relaxations, self.problem.features(), budget);
            }
            Scope::Polish => search.improve(&mut solution, POLISH_FACTOR, budget),
        }
        solution.close_idle_sites();
        Found { decisions: self.decisions(&solution), bound }
    }

    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        let mut by_place = vec![None; self.problem.network().sites().len()];
        for site in self.sites(brief.layout) {
            by_place[self.instance.sites[site].place] = Some(site);
        }
        Some(Assigned::draft(self, self.resume(brief.start, &by_place, brief.stream), brief))
    }
}

impl<'a> Lowered<'a> for &'a Plants {
    type Level = Shipping<'a>;

    fn sites(self, layout: &Layout) -> Vec<usize> {
        let site = |build: &Build| {
            self.instance.places[build.site.index()].clone().find(|&site| self.designs[site] == build.design)
        };
        layout.builds.iter().filter_map(site).collect()
    }

    fn reconsider(self, solution: &mut Solution<'a, Shipping<'a>>, stream: &mut Stream) {
        if self.terms.max_markets == self.terms.markets {
            return;
        }
        for _ in 0..MARKET_TRIALS {
            let before = solution.standing();
            solution.begin();
            solution.second_level.shake(stream);
            solution.queue_all();
            descend(solution);
            if solution.standing() < before { solution.commit() } else { solution.roll_back() }
        }
    }

    fn set_sizing(self, solution: &mut Solution<'a, Shipping<'a>>, sizing: Sizing) {
        solution.second_level.set_peaks(sizing);
    }

    fn refine(
        self,
        solution: &mut Solution<'a, Shipping<'a>>,
        run: Run<'_, 'a, Shipping<'a>>,
        budget: &mut Budget,
        stream: &mut Stream,
    ) {
        self.reconsider(solution, stream);
        run(solution, budget, stream);
        self.reconsider(solution, stream);
    }

    fn decide(self, solution: &Solution<'a, Shipping<'a>>, _: &Interrupt) -> Decisions {
        self.decisions(solution)
    }
}

#[cfg(test)]
mod tests {
    use agrinet_metaheuristics::Stream;
    use agrinet_model::{Plan, Problem};
    use agrinet_testkit::{Draw, config};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(config(80))]

        #[test]
        fn moves_cost_what_was_predicted_and_what_the_checker_says(seed: u64) {
            let problem = Draw::new(seed, 16, 5).plant_siting();
            let stream = &mut Stream::new(seed);
            let whole = Problem::from(problem.clone());
            let Some(plants) = Plants::new(&problem, &Interrupt::default()).filter(|_| whole.screen().is_ok()) else { return Ok(()) };
            let mut solution = greedy_solution(&plants.instance, Shipping::new(&plants.instance, &plants.terms, std::iter::empty()), stream);
            crate::testing::walk(&mut solution, stream, |solution| solution.is_feasible().then(|| Plan::new(&whole, plants.decisions(solution)).unwrap().objective()));
        }
    }
}
