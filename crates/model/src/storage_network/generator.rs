//! The random problems of Tran et al. (2023), section 5.3.

use rand::RngExt;

use super::StorageNetwork;
use crate::{Facility, Fleet, Invalid, Limits, Site, Source, sampling};

const SIDE: f64 = 1_000.0;
const STORAGE: f64 = 1_000.0;
const TRUCK: f64 = 2_000.0;

/// Draws storage networks in a square of 1,000: supplies 1–10, storages of 1,000 at 50–200, one facility and up to five
/// trucks of 2,000. Where the paper's five trucks could not carry the supply, there are half as many again as needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generator {
    sources: usize,
    sites: usize,
}

impl Generator {
    /// Problems of this size.
    pub fn new(sources: usize, sites: usize) -> Self {
        Self { sources, sites }
    }

    /// Draws a problem.
    ///
    /// # Errors
    /// A size beyond the limits.
    pub fn generate(&self, seed: u64) -> Result<StorageNetwork, Invalid> {
        let rng = &mut sampling::start(self.sources, self.sites, seed)?;
        let sources: Vec<Source> = (1..=self.sources)
            .map(|i| {
                Source::new(format!("field-{i}"), rng.random_range(1..=10).into())
                    .with_position(sampling::position(SIDE, rng))
            })
            .collect();
        let sites: Vec<Site> = (1..=self.sites)
            .map(|j| {
                let site = Site::new(format!("storage-{j}")).with_position(sampling::position(SIDE, rng));
                site.with_capacity(STORAGE).with_opening_cost(rng.random_range(50..=200).into())
            })
            .collect();
        let supply: f64 = sources.iter().map(|source| source.supply).sum();
        let trucks = ((1.5 * supply / TRUCK).ceil() as usize).max(5);
        StorageNetwork::builder()
            .name(format!("Random storage network, {} × {}, seed {seed}", self.sources, self.sites))
            .sources(sources)
            .sites(sites)
            .facilities([Facility::new("facility").with_position(sampling::position(SIDE, rng))])
            .fleet(Fleet::new().with_capacity(TRUCK).with_routes(Limits::at_most(trucks)))
            .build()
    }
}
