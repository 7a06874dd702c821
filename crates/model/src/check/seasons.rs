//! The rules of seasons: each is checked as an ordinary problem, and what they share is checked and paid once.

use super::{Audit, Report, Rule, audit};
use crate::plant_siting::{Objectives, PlantSiting};
use crate::{Harvest, Place, Problem, SeasonDecisions};

impl Audit<'_> {
    pub(super) fn seasons(&mut self, problem: &Problem) {
        let is_open = self.open_sites();
        self.report.site_loads = vec![0.0; is_open.len()];
        for (season, part) in problem.seasons().iter().zip(&self.decisions.seasons) {
            let report = self.season(season, part);
            for (peak, &load) in self.report.site_loads.iter_mut().zip(&report.site_loads) {
                *peak = peak.max(load);
            }
            self.report.seasons.push(report);
        }
        let opening = match problem {
            Problem::Clustering(_) | Problem::LocationRouting(_) => self.opening_cost(&is_open),
            Problem::StorageNetwork(_) => self.opening_cost(&is_open) + self.facility_cost(),
            Problem::PlantSiting(plants) => return self.plants_once(problem, plants, &is_open),
        };
        self.charge("opening", opening);
        self.charge_seasons(problem);
    }

    fn season(&mut self, season: &Harvest, part: &SeasonDecisions) -> Report {
        let own = season.own_decisions(self.decisions);
        let mut audit = audit(season.problem(), &own, true);
        let stops = part.routes.iter().flat_map(|route| &route.stops);
        let mut named: Vec<_> =
            stops.filter_map(|&stop| if let Place::Source(id) = stop { Some(id) } else { None }).collect();
        named.extend(part.assignments.iter().map(|sent| sent.source));
        named.extend(part.direct_trips.iter().map(|direct| direct.source));
        named.extend(&part.skipped);
        named.retain(|&source| season.own_source(source).is_none());
        named.sort_unstable();
        named.dedup();
        for source in named {
            let source = self.network.describe(source);
            audit.broken(Rule::Assignment, format!("{source} supplies nothing, so the plan must not name it"));
        }
        let mut report = audit.report;
        for place in report.trips.iter_mut().flat_map(|trip| &mut trip.path) {
            *place = season.whole_place(*place);
        }
        self.adopt(season, &report);
        report
    }

    /// Lists a season's broken rules among those of the whole.
    pub(super) fn adopt(&mut self, season: &Harvest, report: &Report) {
        for violation in &report.violations {
            self.broken(violation.rule, format!("in season \"{}\", {violation}", season.id()));
        }
    }

    fn charge_seasons(&mut self, problem: &Problem) {
        for (season, report) in problem.seasons().iter().zip(self.report.seasons.clone()) {
            for (name, cost) in report.costs.iter() {
                self.charge(name, season.weight() * cost);
            }
        }
    }

    fn plants_once(&mut self, problem: &Problem, plants: &PlantSiting, is_open: &[bool]) {
        let network = self.network;
        let mut opening = 0.0;
        let mut scale = 0.0;
        let mut population = 0.0;
        for (site, design) in network.site_ids().zip(self.lasting_designs(problem)) {
            if !is_open[site.index()] {
                continue;
            }
            let record = &network.sites()[site.index()];
            let peak = self.report.site_loads[site.index()];
            opening += design.map_or(record.opening_cost, |design| record.designs[design].opening_cost);
            scale += plants.scale_cost().map_or(0.0, |law| law.base_cost * (peak / law.base_size).powf(law.exponent));
            population += record.population;
        }
        let weights = plants.weights();
        let prices = plants.prices();
        self.charge("opening", weights.cost * prices.cost * opening);
        self.charge_seasons(problem);
        self.charge("scale", weights.cost * prices.cost * scale);
        self.charge("risk", weights.risk * prices.risk * population);
        // The parts keep the order that they have without seasons.
        self.report
            .costs
            .0
            .sort_by_key(|&(name, _)| ["scale", "emissions", "risk"].iter().position(|&own| own == name));

        let mut objectives = Objectives::new(opening + scale, 0.0, population);
        for (season, report) in problem.seasons().iter().zip(&self.report.seasons) {
            objectives += report.objectives.unwrap_or_default() * season.weight();
        }
        self.report.objectives = Some(objectives);
    }

    /// The design at each site, which must be the same in every season.
    fn lasting_designs(&mut self, problem: &Problem) -> Vec<Option<usize>> {
        let network = self.network;
        let mut first: Vec<Option<(usize, &str)>> = vec![None; network.sites().len()];
        for (season, part) in problem.seasons().iter().zip(&self.decisions.seasons) {
            for plant in &part.plants {
                let Some(design) = plant.design else { continue };
                let (built, since) = *first[plant.site.index()].get_or_insert((design, season.id()));
                if built != design {
                    let designs = &network.sites()[plant.site.index()].designs;
                    let message = format!(
                        "the plant at {} has design \"{}\" in season \"{since}\" but \"{}\" in season \"{}\"",
                        network.describe(plant.site),
                        designs[built].id,
                        designs[design].id,
                        season.id()
                    );
                    self.broken(Rule::Design, message);
                }
            }
        }
        first.into_iter().map(|built| built.map(|(design, _)| design)).collect()
    }
}
