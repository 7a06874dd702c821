//! Straight pieces under the concave cost of a plant's size.

use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Plan, Problem};

/// The first bends, as shares of a site's largest intake: the cost curves most near 0.
const FIRST_BENDS: [f64; 4] = [0.0, 0.2, 0.55, 1.0];

/// For each site, the intakes at which the pieces meet the true cost, rising. Empty without economies of scale.
#[derive(Clone)]
pub(crate) struct Chords(pub(super) Vec<Vec<f64>>);

pub(super) fn largest_intakes(problem: &PlantSiting) -> Vec<f64> {
    let network = problem.network();
    let whole = Problem::from(problem.clone());
    let by_season = whole.seasons().iter().map(|season| season.problem().network().total_supply());
    let supply = by_season.reduce(f64::max).unwrap_or(network.total_supply());
    network
        .site_ids()
        .map(|site| problem.builds(site).iter().map(|build| build.capacity.min(supply)).fold(0.0, f64::max))
        .collect()
}

impl Chords {
    pub(crate) fn new(problem: &PlantSiting) -> Self {
        let bends = |largest: f64| {
            if problem.scale_cost().is_some() && largest > 0.0 {
                FIRST_BENDS.map(|share| share * largest).to_vec()
            } else {
                Vec::new()
            }
        };
        Self(largest_intakes(problem).into_iter().map(bends).collect())
    }

    /// For a model that pays for size elsewhere.
    pub(super) fn none(problem: &PlantSiting) -> Self {
        Self(vec![Vec::new(); problem.network().sites().len()])
    }

    /// Makes the pieces exact for this plan. Returns whether they were not already.
    pub(super) fn bend_at(&mut self, plan: &Plan) -> bool {
        let mut is_changed = false;
        for (bends, &intake) in self.0.iter_mut().zip(plan.report().site_loads()) {
            let slot = bends.partition_point(|&bend| bend < intake);
            if 0 < slot && slot < bends.len() && (bends[slot] - intake).min(intake - bends[slot - 1]) > 1e-9 * intake {
                bends.insert(slot, intake);
                is_changed = true;
            }
        }
        is_changed
    }
}
