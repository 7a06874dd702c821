//! Clustering by stars, on the allocation engine. Clustering by tours is [`site_routing`](crate::site_routing).

use agrinet_metaheuristics::Interrupt;
use agrinet_model::clustering::Clustering;
use agrinet_model::{Assignment, Decisions, Shortlist, SiteId, SourceId};

use crate::allocation::{Instance, Plain, RankedSet, Site, State, Transport};
use crate::budget::Budget;
use crate::engine::{Engine, Found, Scope, Search, sites_of};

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
            let (source, site) = (SourceId::new(source), SiteId::new(site));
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
    fn promising_deliveries(&self, state: &State<'_, Plain>, interrupt: &Interrupt) -> Vec<(SourceId, SiteId)> {
        let instance = &self.instance;
        let is_small = instance.supplies.len() * state.open.len() <= 200_000 && !interrupt.is_due();
        let set = is_small.then(|| {
            RankedSet::new(instance, state.open_set(), &[], f64::INFINITY, &mut Transport::default(), interrupt)
        });
        let Some(set) = set.flatten() else { return Vec::new() };
        let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
        for (source, supply) in instance.supplies.iter().enumerate() {
            let least = set.choice(instance, source).1;
            let regrets = set
                .sites
                .iter()
                .map(|&site| (instance.cost(source, site) + set.prices[site] * supply - least, source, site));
            pairs.extend(regrets.filter(|pair| pair.0 <= state.penalised() - set.cost));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs.truncate(instance.supplies.len() + SECOND_CHOICES);
        pairs.into_iter().map(|(_, source, site)| (SourceId::new(source), SiteId::new(site))).collect()
    }
}

impl Engine for Stars {
    fn search(
        &mut self,
        start: Option<&Decisions>,
        scope: Scope,
        mut budget: Budget,
        search: &mut Search<'_>,
    ) -> Found {
        let (instance, network, interrupt) = (&self.instance, self.problem.network(), budget.interrupt().clone());
        let mut state = match start {
            Some(start) => {
                let (open, sites) = (
                    start.open.iter().map(|site| site.index()).collect::<Vec<_>>(),
                    sites_of(start, instance.supplies.len()),
                );
                search.resume(instance, Plain, &open, &|source| sites[source])
            }
            None => search.first(instance, Plain),
        };
        let bound = match scope {
            // The rest is for the shortlist.
            Scope::Full => search.plain(&mut state, budget.take(0.98)),
            Scope::Polish => search.polish_plain(&mut state, budget),
        };
        self.shortlist.deliveries = self.promising_deliveries(&state, &interrupt);
        state.close_idle_sites();
        let mut decisions = Decisions::default();
        decisions.open = state.open_set().into_iter().map(SiteId::new).collect();
        decisions.assignments = network
            .source_ids()
            .map(|source| Assignment::new(source, SiteId::new(state.site_of[source.index()]), network.supply(source)))
            .collect();
        Found { decisions, bound }
    }

    fn shortlist(&self) -> Shortlist {
        self.shortlist.clone()
    }
}
