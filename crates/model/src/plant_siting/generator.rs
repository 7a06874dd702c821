//! Stand-ins for the unpublished instances of Thongdee and Pitakaso (2015).

use rand::RngExt;

use super::{Exposure, Feedstock, Haulage, Objectives, PlantSiting, ScaleCost};
use crate::fault::Faults;
use crate::{Design, Distance, Invalid, MAX_SITES, Market, Site, Source, sampling};

/// The paper's Table 6 adds up to 1,265,741 t from 62 sources.
const MEAN_SUPPLY: f64 = 1_265_741.0 / 62.0;
const SIDE_KM: f64 = 400.0;

/// Draws ethanol-siting problems with two feedstocks and three designs at each site: bagasse, pulp or both.
///
/// The mean supply, the yields of 71 and 78 L per tonne, and the prices of 1,440 baht per tonne of CO2e and 170 baht
/// per person are from the papers. Every other coefficient, and the uniform positions, are our assumptions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    sources: usize,
    sites: usize,
    markets: usize,
    bagasse_sources: usize,
    economies_of_scale: bool,
}

impl Generator {
    /// Problems of this size, without economies of scale. As in the case study, 16 in 62 sources supply bagasse.
    pub fn new(sources: usize, sites: usize, markets: usize) -> Self {
        Self {
            sources,
            sites,
            markets,
            bagasse_sources: sources.saturating_mul(16).div_ceil(62),
            economies_of_scale: false,
        }
    }

    setters!(bagasse_sources: bagasse_sources(usize), economies_of_scale: economies_of_scale(bool));

    /// Draws a problem.
    ///
    /// # Errors
    /// A size beyond the limits.
    pub fn generate(&self, seed: u64) -> Result<PlantSiting, Invalid> {
        let rng = &mut sampling::start(self.sources, self.sites, seed)?;
        let mut faults = Faults::default();
        sampling::require_size("markets", self.markets, MAX_SITES, &mut faults);
        faults.finish()?;

        // A sugar mill leaves several times the residue of a starch plant.
        let feedstock = |index| if index < self.bagasse_sources { ("bagasse", 4.0) } else { ("pulp", 1.0) };
        let weights: Vec<f64> =
            (0..self.sources).map(|index| feedstock(index).1 * rng.random_range(0.5..1.5)).collect();
        let total = (MEAN_SUPPLY * self.sources as f64).round();
        let supplies = sampling::apportion(total, &weights);
        let largest = supplies.iter().copied().fold(0.0, f64::max);
        let mut builder = PlantSiting::builder().sources(supplies.iter().enumerate().map(|(index, &supply)| {
            let source = Source::new(format!("source-{}", index + 1), supply).with_feedstock(feedstock(index).0);
            source.with_position(sampling::position(SIDE_KM, rng))
        }));
        builder = builder.sites((1..=self.sites).map(|index| {
            let capacity = (rng.random_range(1.5..2.5) * total / self.sites as f64).max(largest).round();
            let cost = (rng.random_range(40.0..60.0) * capacity).round();
            let design = |id, feedstocks: &[&str], size: f64, price: f64| {
                let design = Design::new(id).with_feedstocks(feedstocks.iter().copied());
                design.with_capacity((size * capacity).round()).with_opening_cost((price * cost).round())
            };
            Site::new(format!("site-{index}"))
                .with_position(sampling::position(SIDE_KM, rng))
                .with_population(rng.random_range(500..=20_000).into())
                .with_designs([
                    design("bagasse", &["bagasse"], 1.0, 1.0),
                    design("pulp", &["pulp"], 1.0, 1.0),
                    design("both", &["bagasse", "pulp"], 1.4, 1.8),
                ])
        }));
        builder = builder
            .markets(
                (1..=self.markets).map(|index| {
                    Market::new(format!("market-{index}")).with_position(sampling::position(SIDE_KM, rng))
                }),
            )
            .name(format!("Stand-in ethanol region, {} × {} × {}, seed {seed}", self.sources, self.sites, self.markets))
            .feedstocks([
                Feedstock::new("bagasse", 71.0).with_price(250.0).with_emissions(-0.10),
                Feedstock::new("pulp", 78.0).with_price(200.0).with_emissions(-0.08),
            ])
            .inbound(Haulage::new(2.0, 7.3e-5))
            .outbound(Haulage::new(0.002, 6e-8))
            .exposure(Exposure::new().with_people_per_distance(200.0))
            .prices(Objectives::new(1.0, 1_440.0, 170.0))
            .distance(Distance::new().with_scale(1.3));
        if self.economies_of_scale {
            builder = builder.scale_cost(ScaleCost::new(6e7, 1e5, 0.7));
        }
        builder.build()
    }
}
