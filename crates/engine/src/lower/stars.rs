//! Clustering by stars, as an assignment without a second level.
//!
//! Where sources may be skipped, one more site takes them in at their `skip_cost`. It is always open and has room for
//! them all, so the search and the bound need know nothing of skipping.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::clustering::Clustering;
use agrinet_model::{Assignment, Decisions, Feature, Features, Shortlist, SiteId, SourceId};

use super::engine::{Brief, Engine, Found, Scope, Task, open_sites, sites_of};
use crate::assignment::far::Neighbourhood;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::start::{evict_overloads, first_solution};
use crate::location::guide::Guide;
use crate::location::shortlist::{promising_deliveries, reduced_model};
use crate::search::penalties::lenient;
use crate::search::site_tree::SiteTree;
use crate::seasons::assigned::{Assigned, Lowered};
use crate::seasons::draft::AnyDraft;
use crate::seasons::layout::Layout;
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR, greedy_solution};
use crate::stages::candidates::{CandidateSearch, has_many_candidates};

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
    Feature::StarDeliveryCost,
    Feature::StarSkipCost,
]);

pub(crate) struct Stars {
    problem: Clustering,
    instance: Instance,
    /// The site of the skipped sources, if any may be.
    nowhere: Option<usize>,
    shortlist: Shortlist,
}

impl Stars {
    pub(crate) fn new(problem: &Clustering, interrupt: &Interrupt) -> Option<Self> {
        Self::with_tree(problem, SiteTree::of(problem.network()), interrupt)
    }

    /// With a `tree`, it keeps only the near pairs.
    pub(crate) fn with_tree(problem: &Clustering, tree: Option<SiteTree<'_>>, interrupt: &Interrupt) -> Option<Self> {
        let network = problem.network();
        let mut sites = Site::all(network, f64::INFINITY);
        let mut open = network.open_sites();
        let skippable = network.sources().iter().filter(|source| source.skip_cost.is_some());
        let mut nowhere = None;
        if let Some(supply) = skippable.map(|source| source.supply).reduce(|sum, supply| sum + supply) {
            let place = sites.len();
            sites.push(Site { capacity: lenient(Some(supply)), opening_cost: 0.0, place, is_required: true });
            open.min = open.min.saturating_add(1);
            open.max = open.max.map(|most| most.saturating_add(1));
            nowhere = Some(place);
        }
        let own = problem.clone();
        let cost = move |source: usize, site: usize| {
            if Some(site) == nowhere {
                own.network().sources()[source].skip_cost
            } else {
                own.delivery(SourceId::new(source), SiteId::new(site))
            }
        };
        let supplies = network.sources().iter().map(|source| source.supply).collect();
        // A delivery costs no less for going further, and a radius that bars one site bars all beyond it.
        let near = tree.map(|tree| {
            move |source: usize| {
                let (mut sites, beyond) = tree.around(SourceId::new(source));
                sites.extend(nowhere);
                let horizon = beyond.and_then(|site| problem.delivery(SourceId::new(source), site));
                Neighbourhood { sites, horizon: horizon.unwrap_or(f64::INFINITY), has_tolls: false }
            }
        });
        let near = near.as_ref().map(|near| near as _);
        let instance = Instance::of_near_pairs(supplies, sites, open, false, cost, near, interrupt)?;
        Some(Self { problem: problem.clone(), instance, nowhere, shortlist: Shortlist::default() })
    }

    fn resume(&self, start: &Decisions, stream: &mut Stream) -> Solution<'_, Plain> {
        let mut sites = sites_of(start, self.instance.supplies.len());
        for source in &start.skipped {
            sites[source.index()] = self.nowhere;
        }
        first_solution(&self.instance, Plain, &open_sites(start), &|source| sites[source], stream)
    }

    fn decisions(&self, solution: &Solution<'_, Plain>) -> Decisions {
        let network = self.problem.network();
        let mut decisions = Decisions::default();
        decisions.open = network.site_ids().filter(|site| solution.is_open[site.index()]).collect();
        for (source, &site) in network.source_ids().zip(&solution.site_of) {
            if Some(site) == self.nowhere {
                decisions.skipped.push(source);
            } else {
                decisions.assignments.push(Assignment::new(source, SiteId::new(site), network.supply(source)));
            }
        }
        decisions
    }
}

impl Engine for Stars {
    fn search(&mut self, Task { start, scope, mut budget, context, stream }: Task<'_>) -> Found {
        let instance = &self.instance;
        let interrupt = budget.interrupt().clone();
        let mut solution = match start {
            Some(start) => self.resume(start, stream),
            None => greedy_solution(instance, Plain, stream),
        };
        if self.nowhere.is_some() && !solution.keeps_capacities() {
            // A high cost of skipping outweighs the first penalties, and the search should have a plan to fall back on.
            evict_overloads(&mut solution, stream);
        }
        let mut search = AssignmentSearch { context, stream };
        search.begin(&solution);
        let mut bound = f64::NEG_INFINITY;
        let mut guide = Guide::default();
        let features = self.problem.features();
        // The rest of a full search's budget is for the shortlist.
        match (scope, has_many_candidates(&solution, features)) {
            (Scope::Full, true) => {
                (bound, guide) = CandidateSearch { context, stream }.full(&mut solution, budget.take(0.98));
            }
            (Scope::Full, false) => bound = search.plain(&mut solution, features, budget.take(0.98)),
            (Scope::Polish, true) => CandidateSearch { context, stream }.polish(&mut solution, budget),
            (Scope::Polish, false) => search.improve(&mut solution, POLISH_FACTOR, budget),
        }
        let mut pairs = reduced_model(&solution, &guide);
        if pairs.is_empty() {
            pairs = promising_deliveries(&solution, &interrupt);
        }
        pairs.retain(|pair| Some(pair.1) != self.nowhere);
        let deliveries = pairs.into_iter().map(|(source, site)| (SourceId::new(source), SiteId::new(site))).collect();
        solution.close_idle_sites();
        let decisions = self.decisions(&solution);
        self.shortlist.deliveries = deliveries;
        Found { decisions, bound }
    }

    fn draft<'a>(&'a self, brief: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        Some(Assigned::draft(self, self.resume(brief.start, brief.stream), brief))
    }

    fn stars(&self) -> Option<&Instance> {
        Some(&self.instance)
    }

    fn shortlist(&self) -> Shortlist {
        self.shortlist.clone()
    }
}

impl<'a> Lowered<'a> for &'a Stars {
    type Level = Plain;

    fn sites(self, layout: &Layout) -> Vec<usize> {
        layout.sites().into_iter().chain(self.nowhere).collect()
    }

    fn decide(self, solution: &Solution<'a, Plain>, _: &Interrupt) -> Decisions {
        self.decisions(solution)
    }
}
