//! Lower bounds on the distance and the time between sources and the places where trucks start or unload.

use std::collections::HashMap;

use super::reach::shortest_paths;
use crate::{Network, Place, SourceId};

/// The searches for detours look at no more pairs than this in all, which takes about a second. Beyond it the bound
/// is 0, which proves nothing.
const MAX_PAIRS: usize = 120_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gauge {
    Distance,
    Minutes,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    ToSource,
    FromSource,
}

/// The direct road; infinite if there is none. Without travel times, every road takes none.
pub(super) fn leg(network: &Network, gauge: Gauge, from: Place, to: Place) -> f64 {
    let length = match gauge {
        Gauge::Distance => network.distance(from, to),
        Gauge::Minutes if network.has_times() => network.minutes(from, to),
        Gauge::Minutes => Some(0.0),
    };
    length.unwrap_or(f64::INFINITY)
}

/// The shortest direct road between a source and any of `bases`.
pub(super) fn direct(network: &Network, gauge: Gauge, direction: Direction, bases: &[Place], source: Place) -> f64 {
    let road = |&base: &Place| match direction {
        Direction::ToSource => leg(network, gauge, base, source),
        Direction::FromSource => leg(network, gauge, source, base),
    };
    bases.iter().map(road).fold(f64::INFINITY, f64::min)
}

/// Shortest ways, by any sources and sites in between. Each search is made once, when it is first needed.
pub(super) struct Ways<'a> {
    network: &'a Network,
    known: HashMap<(Gauge, Direction, Vec<Place>), Vec<f64>>,
}

impl<'a> Ways<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        Self { network, known: HashMap::new() }
    }

    pub(super) fn least(&mut self, gauge: Gauge, direction: Direction, bases: &[Place], source: SourceId) -> f64 {
        let network = self.network;
        if network.is_metric_in_time() {
            return direct(network, gauge, direction, bases, source.into());
        }
        let key = (gauge, direction, bases.to_vec());
        if let Some(lengths) = self.known.get(&key) {
            return lengths[source.index()];
        }
        let count = network.sources().len() + network.sites().len();
        if (self.known.len() + 1) * count * count / 2 > MAX_PAIRS {
            return 0.0;
        }
        let stops: Vec<Place> = network.places().take(count).collect();
        let lengths = shortest_paths(bases, &stops, |near, far| direct(network, gauge, direction, &[near], far));
        self.known.entry(key).or_insert(lengths)[source.index()]
    }
}
