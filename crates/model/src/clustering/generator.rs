//! The random problems of Phonin et al. (2017), section 3.2.

use std::ops::RangeInclusive;

use ndarray::Array2;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::{Clustering, Transport};
use crate::fault::{Faults, Owner};
use crate::sampling::{self, Rng};
use crate::{Distance, Invalid, Site, Source, Table};

/// The distances are a full table, which limits the number of places.
const MAX_PLACES: usize = 3_000;
const MAX_DRAWS: usize = 1_000;

/// How the generator draws its whole numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distribution {
    /// Distances 1–200, supplies 1–800, capacities 600–6,000.
    #[default]
    Uniform,
    /// Within 1–450, 1–1,500 and 2,000–10,000. The paper gives only these ranges: we put the mean in the middle, take
    /// a sixth of the range as the deviation, and redraw what falls outside.
    Normal,
}

impl Distribution {
    fn ranges(self) -> [RangeInclusive<u32>; 3] {
        match self {
            Self::Uniform => [1..=200, 1..=800, 600..=6_000],
            Self::Normal => [1..=450, 1..=1_500, 2_000..=10_000],
        }
    }

    fn draw(self, range: &RangeInclusive<u32>, rng: &mut Rng) -> f64 {
        if self == Self::Uniform {
            return rng.random_range(range.clone()).into();
        }
        let (low, high) = (f64::from(*range.start()), f64::from(*range.end()));
        loop {
            let value = ((low + high) / 2.0 + rng.sample::<f64, _>(StandardNormal) * (high - low) / 6.0).round();
            if (low..=high).contains(&value) {
                return value;
            }
        }
    }
}

/// Draws clustering problems whose distances are random, symmetric and not metric.
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    sources: usize,
    sites: usize,
    distribution: Distribution,
    transport: Transport,
    capacity_ratio: Option<f64>,
}

impl Generator {
    /// Uniform problems of this size, collected by tours.
    pub fn new(sources: usize, sites: usize) -> Self {
        Self { sources, sites, distribution: Distribution::Uniform, transport: Transport::Tour, capacity_ratio: None }
    }

    setters!(distribution: distribution(Distribution), transport: transport(Transport));

    /// Scales the capacities so that they add up to this multiple of the supply.
    #[must_use]
    pub fn capacity_ratio(mut self, ratio: f64) -> Self {
        self.capacity_ratio = Some(ratio);
        self
    }

    /// Draws a problem; supplies and capacities are redrawn until the supplies can be packed.
    ///
    /// # Errors
    /// A size beyond the limits, or one at which no draw can be packed.
    pub fn generate(&self, seed: u64) -> Result<Clustering, Invalid> {
        let mut rng = sampling::start(self.sources, self.sites, seed)?;
        let mut faults = Faults::default();
        sampling::require_size("places", self.sources + self.sites, MAX_PLACES, &mut faults);
        faults.positive(Owner::Root, "capacity_ratio", self.capacity_ratio);
        faults.finish()?;
        let amounts = (0..MAX_DRAWS)
            .map(|_| self.draw_amounts(&mut rng))
            .find(|(supplies, capacities)| packs(supplies, capacities));
        if amounts.is_none() {
            faults.add(Owner::Root, "sites", "no draw holds the supply: add sites or set a capacity ratio");
        }
        faults.finish()?;
        let (supplies, capacities) = amounts.unwrap_or_default();
        let sources: Vec<_> =
            supplies.iter().zip(1..).map(|(&supply, i)| Source::new(format!("field-{i}"), supply)).collect();
        let sites: Vec<_> =
            capacities.iter().zip(1..).map(|(&room, j)| Site::new(format!("centre-{j}")).with_capacity(room)).collect();
        let ids: Vec<&String> =
            sources.iter().map(|source| &source.id).chain(sites.iter().map(|site| &site.id)).collect();
        let table = Table::from_matrix(ids[..self.sources].to_vec(), ids.clone(), self.draw_distances(&mut rng).view());
        Clustering::builder()
            .name(format!("Random clustering, {} × {}, seed {seed}", self.sources, self.sites))
            .sources(sources)
            .sites(sites)
            .transport(self.transport)
            .distance(Distance::new().with_tables([table]))
            .build()
    }

    fn draw_amounts(&self, rng: &mut Rng) -> (Vec<f64>, Vec<f64>) {
        let [_, supply, capacity] = self.distribution.ranges();
        let supplies: Vec<f64> = (0..self.sources).map(|_| self.distribution.draw(&supply, rng)).collect();
        let mut capacities: Vec<f64> = (0..self.sites).map(|_| self.distribution.draw(&capacity, rng)).collect();
        if let Some(ratio) = self.capacity_ratio {
            capacities = sampling::apportion((ratio * supplies.iter().sum::<f64>()).round(), &capacities);
        }
        (supplies, capacities)
    }

    fn draw_distances(&self, rng: &mut Rng) -> Array2<f64> {
        let [range, ..] = self.distribution.ranges();
        let mut distances = Array2::zeros((self.sources, self.sources + self.sites));
        for from in 0..self.sources {
            for to in from + 1..self.sources + self.sites {
                distances[(from, to)] = self.distribution.draw(&range, rng);
                if to < self.sources {
                    distances[(to, from)] = distances[(from, to)];
                }
            }
        }
        distances
    }
}

/// Whether first-fit decreasing places every supply.
fn packs(supplies: &[f64], capacities: &[f64]) -> bool {
    let (mut supplies, mut room) = (supplies.to_vec(), capacities.to_vec());
    supplies.sort_by(|a, b| b.total_cmp(a));
    supplies.iter().all(|&supply| room.iter_mut().find(|room| **room >= supply).map(|room| *room -= supply).is_some())
}
