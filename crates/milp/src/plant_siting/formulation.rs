//! The variables, constraints and three objectives of plant siting.

use agrinet_model::plant_siting::{Build, Objectives, PlantSiting};
use agrinet_model::{Decisions, MarketId, Plant, SiteId};

use super::chords::{Chords, largest_intakes};
use super::size::Size;
use crate::Error;
use crate::blocks::{Allocation, Translate};
use crate::layer::{Model, Point, Sum, Var, negated, ones, require_size, scaled};

/// The choices at one site.
#[derive(Default)]
struct Choices {
    builds: Vec<(Build, Var)>,
    markets: Vec<(MarketId, Var)>,
    size: Size,
}

pub(crate) struct Variables<'a> {
    problem: &'a PlantSiting,
    pub(super) allocation: Allocation<'a>,
    sites: Vec<Choices>,
    in_use: Vec<Var>,
    /// Cost, emissions and risk, less `constants`.
    objectives: [Sum; 3],
    /// What every plan pays: each source's cheapest delivery. Left in, it would drown the differences.
    constants: [f64; 3],
}

impl<'a> Variables<'a> {
    pub(super) fn new(model: &mut Model, problem: &'a PlantSiting, chords: &Chords) -> Result<Self, Error> {
        let network = problem.network();
        require_size(network.sites().len() * (network.sources().len() + 2 * network.markets().len()))?;
        let allocation =
            Allocation::new(model, network, false, |_| 0.0, |source, site| problem.delivery(source, site).map(|_| 0.0));
        let sites = network.site_ids().map(|_| Choices::default()).collect();
        let mut variables = Self {
            problem,
            allocation,
            sites,
            in_use: Vec::new(),
            objectives: Default::default(),
            constants: [0.0; 3],
        };
        variables.deliver();
        variables.limit_markets(model);
        let largest = largest_intakes(problem);
        for site in network.site_ids() {
            variables.choose_design(model, site, largest[site.index()]);
            variables.ship_to_one_market(model, site, largest[site.index()]);
            variables.pay_for_size(model, site, &chords.0[site.index()]);
        }
        let capacities = variables.sites.iter().zip(largest).flat_map(|(site, largest)| {
            site.builds.iter().map(move |(build, var)| (*var, build.capacity.min(largest)))
        });
        model.at_least("enough_capacity", capacities, network.total_supply() * (1.0 - 1e-8));
        Ok(variables)
    }

    pub(super) fn minimise(&self, model: &mut Model, factors: [f64; 3]) {
        for (objective, factor) in factors.into_iter().enumerate() {
            model.add_cost(scaled(self.objectives[objective].iter().copied(), factor));
            model.offset += factor * self.constants[objective];
        }
    }

    pub(super) fn cap(&self, model: &mut Model, caps: [f64; 3]) {
        for (objective, cap) in caps.into_iter().enumerate() {
            model.at_most("objective_cap", self.objectives[objective].iter().copied(), cap - self.constants[objective]);
        }
    }

    /// Rules out exactly this plan.
    pub(super) fn exclude(&self, model: &mut Model, plan: &Decisions) {
        let chosen = self.choices_of(plan);
        let closed = self.allocation.open.iter().copied().filter(|open| !chosen.contains(open));
        model.at_most("another_plan", ones(chosen.iter().copied()).chain(negated(closed)), chosen.len() as f64 - 1.0);
    }

    fn count(&mut self, var: Var, values: Objectives) {
        self.objectives.iter_mut().zip(values.to_array()).for_each(|(objective, value)| objective.push((var, value)));
    }

    fn deliver(&mut self) {
        for source in self.problem.network().source_ids() {
            let priced = self.allocation.shares[source.index()]
                .iter()
                .filter_map(|&(site, var)| Some((var, self.problem.delivery(source, site)?.to_array())));
            let priced: Vec<_> = priced.collect();
            let least = [0, 1, 2]
                .map(|objective| priced.iter().map(|share| share.1[objective]).reduce(f64::min).unwrap_or(0.0));
            self.constants = [0, 1, 2].map(|objective| self.constants[objective] + least[objective]);
            for (var, values) in priced {
                self.count(var, [0, 1, 2].map(|objective| values[objective] - least[objective]).into());
            }
        }
    }

    /// Pranet's (13).
    fn limit_markets(&mut self, model: &mut Model) {
        let markets = self.problem.network().markets().len();
        if let Some(most) = self.problem.max_markets().filter(|&most| most < markets) {
            self.in_use = (0..markets).map(|market| model.binary("in_use", &[market], 0.0)).collect();
            model.at_most("max_markets", ones(self.in_use.iter().copied()), most as f64);
        }
    }

    /// Thongdee's (1), (3), (15) and (16): an open site has one design, which accepts and holds what it is sent.
    fn choose_design(&mut self, model: &mut Model, site: SiteId, largest: f64) {
        let build = |(index, build)| (build, model.binary("build", &[site.index(), index], 0.0));
        let builds: Vec<(Build, Var)> = self.problem.builds(site).into_iter().enumerate().map(build).collect();
        builds.iter().for_each(|(build, var)| self.count(*var, build.fixed));
        model.equal(
            "one_design",
            ones(builds.iter().map(|build| build.1)).chain(negated([self.allocation.open[site.index()]])),
            0.0,
        );
        let room = |feedstock: Option<usize>| {
            let accepting =
                builds.iter().filter(move |(build, _)| feedstock.is_none_or(|feedstock| build.accepts[feedstock]));
            accepting.map(|(build, var)| (*var, -build.capacity.min(largest)))
        };
        model.at_most("capacity", self.allocation.intake[site.index()].iter().copied().chain(room(None)), 0.0);
        let mut intakes = vec![Sum::new(); self.problem.feedstocks().len()];
        for source in self.problem.network().source_ids() {
            let (Some(share), feedstock) = (self.allocation.share(source, site), self.problem.feedstock_of(source))
            else {
                continue;
            };
            model.at_most("accepts", ones([share]).chain(negated(room(Some(feedstock)).map(|term| term.0))), 0.0);
            intakes[feedstock].push((share, self.problem.network().supply(source)));
        }
        for (feedstock, intake) in intakes.into_iter().enumerate().filter(|_| builds.len() > 1) {
            model.at_most("feedstock_capacity", intake.into_iter().chain(room(Some(feedstock))), 0.0);
        }
        self.sites[site.index()].builds = builds;
    }

    /// Pranet's (7), (9), (10) and (12). Shipments are in units of the most that the site could make.
    fn ship_to_one_market(&mut self, model: &mut Model, site: SiteId, largest: f64) {
        let (problem, network) = (self.problem, self.problem.network());
        let unit = largest * problem.feedstocks().iter().map(|feedstock| feedstock.output).fold(0.0, f64::max);
        let mut shipments = Sum::new();
        for (market, link) in network.market_ids().filter_map(|market| Some((market, problem.link(site, market)?))) {
            let indices = [site.index(), market.index()];
            let (serves, ships) = (model.binary("serve", &indices, 0.0), model.continuous("ship", &indices, 0.0, 1.0));
            model.at_most("ships_to_own_market", [(ships, 1.0), (serves, -1.0)], 0.0);
            self.in_use
                .get(market.index())
                .into_iter()
                .for_each(|&in_use| model.at_most("market_in_use", [(serves, 1.0), (in_use, -1.0)], 0.0));
            self.count(serves, link.fixed);
            self.count(ships, link.per_output * unit);
            shipments.push((ships, -unit));
            self.sites[site.index()].markets.push((market, serves));
        }
        let serves = self.sites[site.index()].markets.iter().map(|market| market.1);
        model.equal("one_market", ones(serves).chain(negated([self.allocation.open[site.index()]])), 0.0);
        let output = network
            .source_ids()
            .filter_map(|source| Some((self.allocation.share(source, site)?, problem.output(source))));
        model.equal("ship_all_output", output.chain(shipments), 0.0);
    }

    /// A plant is as large as its intake.
    fn pay_for_size(&mut self, model: &mut Model, site: SiteId, bends: &[f64]) {
        let Some(law) = self.problem.scale_cost().filter(|_| !bends.is_empty()) else { return };
        let size = Size::new(model, site, law, bends);
        self.objectives[0].extend(&size.cost);
        let intake = self.allocation.intake[site.index()].iter().copied();
        model.equal("intake", intake.chain(scaled(size.amount.iter().copied(), -1.0)), 0.0);
        size.tie_to(model, self.allocation.open[site.index()]);
        self.sites[site.index()].size = size;
    }

    /// The variables of what the plan decides, without those that follow from them.
    fn choices_of(&self, plan: &Decisions) -> Vec<Var> {
        let mut set = self.allocation.variables(plan);
        for plant in &plan.plants {
            let site = &self.sites[plant.site.index()];
            set.extend(site.builds.iter().filter(|build| build.0.design == plant.design).map(|build| build.1));
            set.extend(site.markets.iter().filter(|market| market.0 == plant.market).map(|market| market.1));
        }
        set
    }
}

impl Translate for Variables<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut decisions = self.allocation.decisions(point);
        let plant = |&site: &SiteId| {
            let Choices { builds, markets, .. } = &self.sites[site.index()];
            Some(Plant::new(
                site,
                builds.iter().find(|build| point.is_set(build.1))?.0.design,
                markets.iter().find(|market| point.is_set(market.1))?.0,
            ))
        };
        decisions.plants = decisions.open.iter().filter_map(plant).collect();
        decisions
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let mut set = self.choices_of(plan);
        for plant in &plan.plants {
            let intake: f64 =
                plan.assignments.iter().filter(|sent| sent.site == plant.site).map(|sent| sent.amount).sum();
            set.extend(self.sites[plant.site.index()].size.piece(intake));
            set.extend(self.in_use.get(plant.market.index()));
        }
        set
    }

    fn lasting(&self) -> Vec<Var> {
        let builds = self.sites.iter().flat_map(|site| &site.builds).map(|build| build.1);
        self.allocation.open.iter().copied().chain(builds).collect()
    }
}
