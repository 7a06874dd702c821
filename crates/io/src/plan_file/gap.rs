//! What a plain list leaves open.

/// A choice that a plan in a spreadsheet does not make. The decisions hold a first guess at it, and
/// `agrinet::complete` makes it well. Each index is into the routes or the plants of the decisions.
///
/// It passes between our own crates, and is no part of the API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The order of a route's stops.
    Order(usize),
    /// How a route's truck divides its stops into trips, and their order.
    Trips(usize),
    /// Which trucks call at a route's stops, and in what order.
    Trucks(usize),
    /// The design of a plant.
    Design(usize),
    /// The market of a plant.
    Market(usize),
    /// The facility of a storage network.
    Facility,
}
