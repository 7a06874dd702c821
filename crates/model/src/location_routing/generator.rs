//! Stand-ins for the unpublished instances of Theeraviriya et al. (2020).

use rand::RngExt;

use super::{LocationRouting, Roads};
use crate::fault::{Faults, Owner};
use crate::{Distance, Fleet, Invalid, Limits, Position, Site, Source, Table, sampling};

/// Table 1: litres per km by class of road.
const CLASSES: [(&str, f64); 7] =
    [("A", 0.118), ("B", 0.107), ("C", 0.112), ("D", 0.09), ("E", 0.098), ("F", 0.098), ("G", 0.102)];

/// Table 6: kg, kg and baht per litre.
const TRUCK: f64 = 15_000.0;
const CENTRE: f64 = 25_000.0;
const FUEL_PRICE: f64 = 28.0;

/// The road classes are a full table, which limits the number of farms.
const MAX_FARMS: usize = 1_000;

/// Draws rubber-collection problems: every farm is a candidate centre, and legs are priced by fuel.
///
/// The capacities, road classes and fuel price are the paper's. Ours are the uniform positions in a square of
/// 15 √farms km, a road factor of 1.3, the uniform choice of class, and supplies that vary by a factor of up to 7.
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    sources: usize,
    total_supply: f64,
    open_sites: Option<usize>,
    large_sources: usize,
}

impl Generator {
    /// Table 9: the name, the number of farms and the total supply in kg of each test instance.
    pub const PUBLISHED_SIZES: &[(&str, usize, f64)] = &[
        ("S1", 5, 18_667.0),
        ("S2", 6, 25_241.0),
        ("S3", 7, 27_353.0),
        ("S4", 8, 28_535.0),
        ("S5", 9, 33_518.0),
        ("M1", 20, 42_856.0),
        ("M2", 20, 48_665.0),
        ("M3", 25, 58_993.0),
        ("M4", 25, 58_250.0),
        ("M5", 30, 78_665.0),
        ("L1", 35, 83_176.0),
        ("L2", 40, 87_368.0),
        ("L3", 40, 88_842.0),
        ("L4", 45, 92_254.0),
        ("L5", 50, 96_697.0),
    ];

    /// Problems with this many farms, of 2,150 kg on average as in the case study.
    pub fn new(sources: usize) -> Self {
        Self { sources, total_supply: 2_150.0 * sources as f64, open_sites: None, large_sources: 0 }
    }

    /// The size of the case study: 95 farms, two of them above a truckload, 204,427 kg and 9 centres.
    pub fn case_study() -> Self {
        Self::new(95).total_supply(204_427.0).open_sites(9).large_sources(2)
    }

    setters!(total_supply: total_supply(f64));

    /// Opens exactly this many centres instead of ceil(supply / (0.8 × capacity)).
    #[must_use]
    pub fn open_sites(mut self, count: usize) -> Self {
        self.open_sites = Some(count);
        self
    }

    /// Gives this many farms a supply above one truckload.
    #[must_use]
    pub fn large_sources(mut self, count: usize) -> Self {
        self.large_sources = count;
        self
    }

    /// Draws a problem.
    ///
    /// # Errors
    /// A size beyond the limits, or a supply that is not a positive number.
    pub fn generate(&self, seed: u64) -> Result<LocationRouting, Invalid> {
        let mut faults = Faults::default();
        sampling::require_size("sources", self.sources, MAX_FARMS, &mut faults);
        faults.positive(Owner::Root, "total_supply", self.total_supply);
        faults.finish()?;
        let mut rng = sampling::start(self.sources, self.sources, seed)?;

        let large = self.large_sources.min(self.sources);
        let mut supplies: Vec<f64> = (0..large).map(|_| (TRUCK * rng.random_range(1.05..1.3)).round()).collect();
        let weights: Vec<f64> = (large..self.sources).map(|_| rng.random_range(0.25..1.75)).collect();
        supplies.extend(sampling::apportion(self.total_supply - supplies.iter().sum::<f64>(), &weights));

        let ids: Vec<String> = (1..=self.sources).map(|farm| farm.to_string()).collect();
        let side = 15.0 * (self.sources as f64).sqrt();
        let positions: Vec<Position> = ids.iter().map(|_| sampling::position(side, &mut rng)).collect();
        // One row per farm to the farms after it: each road is given once and holds both ways.
        let classes = (1..self.sources).map(|next| {
            let row = (next..self.sources).map(|_| Some(CLASSES[rng.random_range(0..CLASSES.len())].0.to_owned()));
            Table::new([&ids[next - 1]], &ids[next..], vec![row.collect()])
        });

        let centres = self.open_sites.unwrap_or((self.total_supply / (0.8 * CENTRE)).ceil() as usize);
        // The case's centres are of no stated capacity: they get what the same 80% rule implies.
        let capacity = CENTRE.max((self.total_supply / (0.8 * centres.max(1) as f64)).ceil());
        LocationRouting::builder()
            .name(format!("Stand-in rubber district, {} farms, seed {seed}", self.sources))
            .sources(
                ids.iter().zip(supplies).zip(positions).map(|((id, kg), at)| Source::new(id, kg).with_position(at)),
            )
            .sites(ids.iter().map(|id| Site::new(format!("centre-{id}")).with_at(id).with_capacity(capacity)))
            .open_sites(Limits::exactly(centres))
            .fleet(Fleet::new().with_capacity(TRUCK))
            .distance(Distance::new().with_scale(1.3))
            .roads(Roads::new(FUEL_PRICE, CLASSES, classes))
            .build()
    }
}
