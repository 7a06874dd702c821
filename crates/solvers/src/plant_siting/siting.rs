//! The solutions of the published methods, and the matrix decoder.

use agrinet_engine::search::penalties::lenient;
use agrinet_metaheuristics::{Decoder, Solution};
use agrinet_model::plant_siting::{Build, Link, Objectives, PlantSiting};
use agrinet_model::{Assignment, Decisions, MarketId, Plan, Plant, SiteId, SourceId};
use ndarray::ArrayView1;

/// A plant-siting problem prepared for the published methods, and the decoder of differential evolution.
///
/// The keys are a matrix, row by row, with a column for each site and a row for each source and then each market. A
/// source goes to the site with the highest key in its row, and a plant ships to the market with the highest key in its
/// column. The paper ignores every limit; here a key is passed over if no design of the site could take the source, or
/// if it would exceed `open_sites` or `max_markets`. Each plant then gets its cheapest design that fits.
pub struct Workspace {
    pub(super) problem: PlantSiting,
    pub(super) factors: Objectives,
    /// Each site's builds, cheapest first, with the feedstocks that each accepts as bits; none without a market.
    builds: Vec<Vec<(Build, u64)>>,
    /// The sources, largest first.
    order: Vec<SourceId>,
}

/// Plants and deliveries that a published method has chosen.
#[derive(Clone)]
pub struct Siting<'a> {
    pub(super) workspace: &'a Workspace,
    sites: Vec<Option<SiteId>>,
    plants: Vec<Plant>,
    objectives: Objectives,
    /// The sources without a site and the plants without a market.
    faults: usize,
}

#[derive(Clone, Copy, Default)]
struct Intake {
    is_open: bool,
    amount: f64,
    output: f64,
    feedstocks: u64,
}

impl Workspace {
    /// Prepares a problem, to minimise its own objective.
    pub fn new(problem: &PlantSiting) -> Self {
        let network = problem.network();
        let builds = |site| {
            let bits =
                |build: &Build| build.accepts.iter().rev().fold(0, |bits, &accepts| bits << 1 | u64::from(accepts));
            let has_market = network.market_ids().any(|market| problem.link(site, market).is_some());
            let mut builds: Vec<_> = problem
                .builds(site)
                .into_iter()
                .filter(|_| has_market)
                .map(|build| (bits(&build), build))
                .map(|(bits, build)| (build, bits))
                .collect();
            builds.sort_by(|a, b| a.0.fixed.cost.total_cmp(&b.0.fixed.cost));
            builds
        };
        let mut order: Vec<SourceId> = network.source_ids().collect();
        order.sort_by(|&a, &b| network.supply(b).total_cmp(&network.supply(a)));
        Self {
            problem: problem.clone(),
            factors: problem.factors(),
            builds: network.site_ids().map(builds).collect(),
            order,
        }
    }

    /// Minimises the sum of each objective times its factor instead, as the papers do to trace a front.
    #[must_use]
    pub fn with_factors(self, factors: Objectives) -> Self {
        Self { factors, ..self }
    }

    fn build_for(&self, site: SiteId, amount: f64, feedstocks: u64) -> Option<&Build> {
        self.builds[site.index()]
            .iter()
            .find(|(build, accepted)| feedstocks & !accepted == 0 && amount <= lenient(Some(build.capacity)))
            .map(|build| &build.0)
    }

    /// Sends each source, largest first, to the site that it likes best of those that can take it, and each plant's
    /// output to the market that it likes best. `is_open` sites open even if idle; `liking` is `None` for a site that
    /// may not be used.
    pub(super) fn site(
        &self,
        is_open: impl Fn(SiteId) -> bool,
        liking: impl Fn(SourceId, SiteId) -> Option<f64>,
        market_liking: impl Fn(SiteId, MarketId, Link, f64) -> f64,
    ) -> Siting<'_> {
        let problem = &self.problem;
        let network = self.problem.network();
        let limits = self.problem.network().open_sites();
        let mut intakes = vec![Intake::default(); network.sites().len()];
        let usable = network.site_ids().filter(|site| !self.builds[site.index()].is_empty());
        let required = usable.clone().filter(|site| network.sites()[site.index()].required);
        let chosen = usable.clone().filter(|&site| is_open(site) && !network.sites()[site.index()].required);
        let mut open =
            required.chain(chosen).take(limits.most()).inspect(|site| intakes[site.index()].is_open = true).count();

        let mut siting = Siting {
            workspace: self,
            sites: vec![None; self.order.len()],
            plants: Vec::new(),
            objectives: Objectives::default(),
            faults: 0,
        };
        for &source in &self.order {
            let supply = network.supply(source);
            let bit = 1 << problem.feedstock_of(source);
            let mut best: Option<(f64, SiteId, Objectives)> = None;
            for (site, intake) in
                network.site_ids().zip(&intakes).filter(|(_, intake)| intake.is_open || open < limits.most())
            {
                if let Some(liking) = liking(source, site).filter(|&liking| best.is_none_or(|best| liking > best.0))
                    && self.build_for(site, intake.amount + supply, intake.feedstocks | bit).is_some()
                {
                    best = problem.delivery(source, site).map(|delivery| (liking, site, delivery)).or(best);
                }
            }
            let Some((_, site, delivery)) = best else {
                siting.faults += 1;
                continue;
            };
            let intake = &mut intakes[site.index()];
            open += usize::from(!intake.is_open);
            *intake = Intake {
                is_open: true,
                amount: intake.amount + supply,
                output: intake.output + problem.output(source),
                feedstocks: intake.feedstocks | bit,
            };
            siting.sites[source.index()] = Some(site);
            siting.objectives += delivery;
        }
        let idle: Vec<SiteId> =
            usable.filter(|site| !intakes[site.index()].is_open).take(limits.min.saturating_sub(open)).collect();
        idle.into_iter().for_each(|site| intakes[site.index()].is_open = true);
        self.build_plants(&intakes, market_liking, &mut siting);
        siting
    }

    fn build_plants(
        &self,
        intakes: &[Intake],
        liking: impl Fn(SiteId, MarketId, Link, f64) -> f64,
        siting: &mut Siting<'_>,
    ) {
        let problem = &self.problem;
        let mut used = Vec::new();
        for (site, intake) in problem.network().site_ids().zip(intakes).filter(|(_, intake)| intake.is_open) {
            let allowed = problem
                .network()
                .market_ids()
                .filter(|market| used.contains(market) || problem.max_markets().is_none_or(|most| used.len() < most));
            let links = allowed.filter_map(|market| {
                problem.link(site, market).map(|link| (liking(site, market, link, intake.output), market, link))
            });
            let best = links.reduce(|best, link| if link.0 > best.0 { link } else { best });
            let (Some((_, market, link)), Some(build)) = (best, self.build_for(site, intake.amount, intake.feedstocks))
            else {
                siting.faults += 1;
                continue;
            };
            used.extend((!used.contains(&market)).then_some(market));
            let size = Objectives::new(problem.scale_cost().map_or(0.0, |law| law.at(intake.amount)), 0.0, 0.0);
            siting.objectives += build.fixed + size + link.fixed + link.per_output * intake.output;
            siting.plants.push(Plant::new(site, build.design, market));
        }
    }
}

impl<'a> Decoder for &'a Workspace {
    type Solution = Siting<'a>;

    fn dimension(&self) -> usize {
        let network = self.problem.network();
        (network.sources().len() + network.markets().len()) * network.sites().len()
    }

    fn decode(&self, keys: ArrayView1<'_, f64>) -> Siting<'a> {
        let sources = self.order.len();
        let sites = self.builds.len();
        self.site(
            |_| false,
            |source, site| Some(keys[source.index() * sites + site.index()]),
            |site, market, _, _| keys[(sources + market.index()) * sites + site.index()],
        )
    }
}

impl Solution for Siting<'_> {
    /// With faults, a huge figure that grows with their number.
    fn cost(&self) -> f64 {
        if self.faults == 0 { self.objectives.weighted(self.workspace.factors) } else { 1e200 * self.faults as f64 }
    }

    fn keeps_every_rule(&self) -> bool {
        self.faults == 0
    }
}

impl Siting<'_> {
    /// The unweighted cost, emissions and risk; `None` if it breaks a rule.
    pub fn objectives(&self) -> Option<Objectives> {
        (self.faults == 0).then_some(self.objectives)
    }

    /// The checked plan, priced by the problem's own weights; `None` if it breaks a rule.
    pub fn to_plan(&self) -> Option<Plan> {
        let problem = &self.workspace.problem;
        let mut decisions = Decisions::default();
        decisions.open = self.plants.iter().map(|plant| plant.site).collect();
        decisions.plants.clone_from(&self.plants);
        let assign = |(source, site): (SourceId, &Option<SiteId>)| {
            Some(Assignment::new(source, (*site)?, problem.network().supply(source)))
        };
        decisions.assignments = problem.network().source_ids().zip(&self.sites).filter_map(assign).collect();
        Plan::new(&problem.clone().into(), decisions).ok()
    }
}
