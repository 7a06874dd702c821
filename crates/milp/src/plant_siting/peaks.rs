//! Plant siting over several seasons, where each plant is as large as its largest intake.

use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Decisions, Problem, check};

use super::chords::Chords;
use super::formulation::Variables;
use super::size::Size;
use crate::blocks::Translate;
use crate::layer::{Model, Point, Var, scaled};
use crate::seasons::Seasons;

pub(super) struct Peaks<'a> {
    problem: &'a Problem,
    seasons: Seasons<'a, Variables<'a>>,
    /// By site.
    sizes: Vec<Size>,
}

impl<'a> Peaks<'a> {
    /// Adds the cost of size to seasons that pay none themselves. It rises with size, so no plant is larger than it must be.
    pub(super) fn new(
        model: &mut Model,
        problem: &'a Problem,
        plants: &PlantSiting,
        seasons: Seasons<'a, Variables<'a>>,
        chords: &Chords,
    ) -> Self {
        let mut sizes = Vec::new();
        for (site, bends) in plants.network().site_ids().zip(&chords.0) {
            let Some(law) = plants.scale_cost().filter(|_| !bends.is_empty()) else {
                sizes.push(Size::default());
                continue;
            };
            let size = Size::new(model, site, law, bends);
            size.tie_to(model, seasons.parts[0].allocation.open[site.index()]);
            model.add_cost(scaled(size.cost.iter().copied(), plants.factors().cost));
            for season in &seasons.parts {
                let intake = season.allocation.intake[site.index()].iter().copied();
                model.at_most("largest_intake", intake.chain(scaled(size.amount.iter().copied(), -1.0)), 0.0);
            }
            sizes.push(size);
        }
        Self { problem, seasons, sizes }
    }
}

impl Translate for Peaks<'_> {
    fn decisions(&self, point: &Point) -> Decisions {
        self.seasons.decisions(point)
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let report = check(self.problem, plan);
        let pieces =
            plan.open.iter().filter_map(|site| self.sizes[site.index()].piece(report.site_loads()[site.index()]));
        self.seasons.variables(plan).into_iter().chain(pieces).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        self.seasons.lasting()
    }
}
