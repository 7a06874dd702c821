//! Clustering by stars, as an assignment without a second level.

use agrinet_metaheuristics::Interrupt;
use agrinet_model::clustering::Clustering;
use agrinet_model::{Assignment, Decisions, Feature, Features, Shortlist, SiteId, SourceId};

use super::engine::{Engine, Found, Scope, Task, open_sites, sites_of};
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::start::first_solution;
use crate::assignment::transport::Transport;
use crate::location::ranking::RankedSet;
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR, greedy_solution};

pub(crate) const HANDLED: Features = Features::of(&[
    Feature::Service,
    Feature::Stars,
    Feature::SiteAtSource,
    Feature::SiteCapacity,
    Feature::OpeningCost,
    Feature::RequiredSites,
    Feature::OpenSites,
    Feature::DistanceTables,
    Feature::CostPerDistance,
    Feature::Radius,
]);

/// The shortlist has about this many deliveries beyond one for each source.
const SECOND_CHOICES: usize = 400;

pub(crate) struct Stars {
    problem: Clustering,
    instance: Instance,
    shortlist: Shortlist,
}

impl Stars {
    pub(crate) fn new(problem: &Clustering, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let cost = |source, site| {
            let source = SourceId::new(source);
            let site = SiteId::new(site);
            network
                .distance(source, site)
                .filter(|_| problem.radius().is_none() || problem.may_join(source, site))
                .map(|distance| distance * problem.fleet().cost_per_distance)
        };
        let supplies = network.sources().iter().map(|source| source.supply).collect();
        let instance =
            Instance::new(supplies, Site::all(network, f64::INFINITY), network.open_sites(), false, cost, interrupt)?;
        Some(Self { problem: problem.clone(), instance, shortlist: Shortlist::default() })
    }

    /// The deliveries that a better plan with the same sites could use, the likeliest first: by the prices of the
    /// transportation problem, no such plan has one whose regret exceeds the gap to that problem's cost.
    fn promising_deliveries(&self, solution: &Solution<'_, Plain>, interrupt: &Interrupt) -> Vec<(SourceId, SiteId)> {
        let instance = &self.instance;
        let is_small = instance.supplies.len() * solution.open.len() <= 200_000 && !interrupt.is_due();
        let set = is_small.then(|| {
            RankedSet::new(instance, solution.open_set(), &[], f64::INFINITY, &mut Transport::default(), interrupt)
        });
        let Some(set) = set.flatten() else { return Vec::new() };
        let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
        for (source, supply) in instance.supplies.iter().enumerate() {
            let least = set.choice(instance, source).1;
            let regrets = set
                .sites
                .iter()
                .map(|&site| (instance.cost(source, site) + set.prices[site] * supply - least, source, site));
            pairs.extend(regrets.filter(|pair| pair.0 <= solution.penalised() - set.cost));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs.truncate(instance.supplies.len() + SECOND_CHOICES);
        pairs.into_iter().map(|(_, source, site)| (SourceId::new(source), SiteId::new(site))).collect()
    }
}

impl Engine for Stars {
    fn search(&mut self, Task { start, scope, mut budget, context, stream }: Task<'_>) -> Found {
        let instance = &self.instance;
        let network = self.problem.network();
        let interrupt = budget.interrupt().clone();
        let mut solution = match start {
            Some(start) => {
                let sites = sites_of(start, instance.supplies.len());
                first_solution(instance, Plain, &open_sites(start), &|source| sites[source], stream)
            }
            None => greedy_solution(instance, Plain, stream),
        };
        let mut search = AssignmentSearch { context, stream };
        search.begin(&solution);
        let mut bound = f64::NEG_INFINITY;
        match scope {
            // The rest is for the shortlist.
            Scope::Full => bound = search.plain(&mut solution, self.problem.features(), budget.take(0.98)),
            Scope::Polish => search.improve(&mut solution, POLISH_FACTOR, budget),
        }
        self.shortlist.deliveries = self.promising_deliveries(&solution, &interrupt);
        solution.close_idle_sites();
        let mut decisions = Decisions::default();
        decisions.open = solution.open_set().into_iter().map(SiteId::new).collect();
        decisions.assignments = network
            .source_ids()
            .map(|source| {
                Assignment::new(source, SiteId::new(solution.site_of[source.index()]), network.supply(source))
            })
            .collect();
        Found { decisions, bound }
    }

    fn shortlist(&self) -> Shortlist {
        self.shortlist.clone()
    }
}
