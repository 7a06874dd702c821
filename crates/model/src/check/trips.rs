//! What the checker works out about the trucks of a problem with `vehicles`. Times are minutes after midnight.

use crate::{Place, Truck};

/// How a route is driven.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// Every place in the order driven. It starts at the site, the garage or, for a hired truck, the first stop, and it
    /// ends at the site or the garage.
    pub path: Vec<Place>,
    /// What it collects at each stop.
    pub amounts: Vec<f64>,
    /// `None` in a problem without travel times.
    pub times: Option<TripTimes>,
}

/// When a trip is driven, in the shortest day that keeps every window.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TripTimes {
    /// When it sets out.
    pub departure: f64,
    /// The loading at each stop.
    pub stops: Vec<Call>,
    /// The unloading at the site.
    pub unloading: Call,
    /// When the truck is empty or, on the last trip of a truck with a garage, back there.
    pub end: f64,
}

/// A truck's stay at a source or a site.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// When it gets there.
    pub arrival: f64,
    /// When loading or unloading begins.
    pub start: f64,
    /// When that is done.
    pub end: f64,
}

/// The work of one truck.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Day {
    /// Whose day it is.
    pub truck: Truck,
    /// Its trips in the order driven, as indices into the routes of the decisions.
    pub routes: Vec<usize>,
    /// Its duration, waiting included; `None` in a problem without travel times.
    pub minutes: Option<f64>,
    /// Its fixed cost, its hours and its trips.
    pub cost: f64,
}
