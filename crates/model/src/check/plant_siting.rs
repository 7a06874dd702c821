//! The rules of plant siting.

use std::collections::HashSet;

use super::{Audit, PlantTotals, Rule};
use crate::plant_siting::{ExposurePer, Objectives, PlantSiting};
use crate::{Design, Limits};

impl<'a> Audit<'a> {
    pub(super) fn plant_siting(&mut self, problem: &PlantSiting) {
        let (network, decisions) = (self.network, self.decisions);
        let is_open = self.allocation(false).is_open;
        let designs = self.designs(&is_open);

        let (mut bought, mut emissions, mut hauled_in) = (0.0, 0.0, 0.0);
        let mut outputs = vec![0.0; is_open.len()];
        for sent in &decisions.assignments {
            let feedstock = &problem.feedstocks()[problem.feedstock_of(sent.source)];
            bought += feedstock.price * sent.amount;
            emissions += feedstock.emissions * sent.amount;
            hauled_in += self.road(sent.source, sent.site) * sent.amount;
            outputs[sent.site.index()] += feedstock.output * sent.amount;
            let refuses = |design: &&Design| design.feedstocks.as_ref().is_some_and(|ids| !ids.contains(&feedstock.id));
            if let Some(design) = designs[sent.site.index()].filter(refuses) {
                let (source, site) = (network.describe(sent.source), network.describe(sent.site));
                self.broken(
                    Rule::Design,
                    format!(
                        "{source} sends \"{}\" to {site}, whose design \"{}\" does not accept it",
                        feedstock.id, design.id
                    ),
                );
            }
        }

        let (mut opening, mut scale, mut hauled_out, mut risk) = (0.0, 0.0, 0.0, 0.0);
        for plant in &decisions.plants {
            let (index, site) = (plant.site.index(), &network.sites()[plant.site.index()]);
            let (intake, output) = (self.report.site_loads[index], outputs[index]);
            let (distance, people) =
                (network.distance(plant.site, plant.market).zip(problem.people(plant.site, plant.market)))
                    .unwrap_or_else(|| (self.no_road(plant.site.into(), plant.market.into()), 0.0));
            opening += designs[index].map_or(site.opening_cost, |design| design.opening_cost);
            scale +=
                problem.scale_cost().map_or(0.0, |law| law.base_cost * (intake / law.base_size).powf(law.exponent));
            hauled_out += distance * output;
            let population = if self.is_season { 0.0 } else { site.population };
            risk += population + if problem.exposure().per == ExposurePer::Unit { people * output } else { people };
            self.report.plants.push(PlantTotals { intake, output });
        }
        if let Some(most) = problem.max_markets() {
            let used: HashSet<_> = decisions.plants.iter().map(|plant| plant.market).collect();
            self.count(Rule::Markets, "markets used", used.len(), Limits::at_most(most));
        }

        let (inbound, outbound) = (problem.inbound(), problem.outbound());
        emissions += inbound.emissions * hauled_in + outbound.emissions * hauled_out;
        let mut parts = vec![
            ("opening", opening),
            ("feedstock", bought),
            ("delivery", inbound.cost * hauled_in),
            ("shipping", outbound.cost * hauled_out),
            ("scale", scale),
        ];
        parts.retain(|&(name, _)| !self.is_season || !["opening", "scale"].contains(&name));
        let (weights, prices) = (problem.weights(), problem.prices());
        for &(name, cost) in &parts {
            self.charge(name, weights.cost * prices.cost * cost);
        }
        self.charge("emissions", weights.emissions * prices.emissions * emissions);
        self.charge("risk", weights.risk * prices.risk * risk);
        self.report.objectives = Some(Objectives::new(parts.iter().map(|part| part.1).sum(), emissions, risk));
    }

    /// Each open site has one plant, of one of its designs if it offers any. Returns the design at each site.
    fn designs(&mut self, is_open: &[bool]) -> Vec<Option<&'a Design>> {
        let network = self.network;
        let (mut plants, mut designs) = (vec![0; is_open.len()], vec![None; is_open.len()]);
        for plant in &self.decisions.plants {
            let offered = &network.sites()[plant.site.index()].designs;
            plants[plant.site.index()] += 1;
            designs[plant.site.index()] = plant.design.map(|design| &offered[design]);
            match designs[plant.site.index()] {
                Some(design) => self.site_capacity(plant.site, design.capacity, "its design's"),
                None if offered.is_empty() => {}
                None => {
                    self.broken(Rule::Design, format!("the plant at {} has no design", network.describe(plant.site)))
                }
            }
        }
        for site in network.site_ids() {
            let (state, expected) = if is_open[site.index()] { ("open", 1) } else { ("closed", 0) };
            self.count(
                Rule::Design,
                &format!("plants at {state} {}", network.describe(site)),
                plants[site.index()],
                Limits::exactly(expected),
            );
        }
        designs
    }
}
