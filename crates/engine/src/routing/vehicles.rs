//! What a problem with `vehicles` adds to an instance: types of truck, and clients that come in pieces or may be skipped.

use std::ops::Range;

use super::legs::Legs;

#[derive(Clone, Debug)]
pub(crate) struct Vehicle {
    pub(crate) count: usize,
    pub(crate) capacity: f64,
    pub(crate) fixed_cost: f64,
    pub(crate) route_cost: f64,
    /// A leg costs this many times its value in the type's table.
    pub(crate) rate: f64,
    /// That table, among [`Vehicles::tables`]; `None` for the instance's own.
    pub(crate) table: Option<usize>,
    pub(crate) max_trips: usize,
    /// The only depot that it works for.
    pub(crate) depot: Option<usize>,
    /// The nodes where its day starts and ends, if not at its depot.
    pub(crate) origin: Option<usize>,
    pub(crate) garage: Option<usize>,
    /// The other types that differ only in count, capacity and costs, so that a route can change to one as it is.
    pub(crate) alike: Vec<usize>,
}

impl Vehicle {
    pub(crate) fn works_for(&self, depot: usize) -> bool {
        self.count > 0 && self.depot.is_none_or(|own| own == depot)
    }
}

/// All empty in a problem with one fleet.
#[derive(Default)]
pub(crate) struct Vehicles {
    pub(crate) types: Vec<Vehicle>,
    /// For the types whose costs are not in proportion to the instance's.
    pub(crate) tables: Vec<Legs>,
    /// By depot, the types that may work for it.
    pub(crate) at_depot: Vec<Vec<usize>>,
    /// By client and type; empty if every type reaches every client.
    pub(crate) access: Vec<bool>,
    /// By client, its share of the cost of leaving its source out; `None` if that must be collected.
    pub(crate) skip_costs: Vec<Option<f64>>,
    /// By client, all the pieces of its source; empty if no source has several.
    pub(crate) pieces: Vec<Range<usize>>,
    /// By client, when loading may begin at the earliest and at the latest; empty if no time binds.
    pub(crate) windows: Vec<[f64; 2]>,
    pub(crate) has_optional_clients: bool,
    pub(crate) has_several_trips: bool,
    pub(crate) has_alike_types: bool,
}

impl Vehicles {
    #[inline]
    pub(crate) fn reaches(&self, vehicle: usize, client: usize) -> bool {
        self.access.get(client * self.types.len() + vehicle).copied().unwrap_or(true)
    }

    /// The clients that are pieces of the same source, itself included.
    #[inline]
    pub(crate) fn pieces_of(&self, client: usize) -> Range<usize> {
        self.pieces.get(client).cloned().unwrap_or(client..client + 1)
    }

    #[inline]
    pub(crate) fn skip_cost(&self, client: usize) -> Option<f64> {
        self.skip_costs.get(client).copied().flatten()
    }
}
