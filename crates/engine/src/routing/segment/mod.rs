//! Routes are priced by joining segments (Vidal et al. 2013, 2014).
//!
//! A segment sums up a stretch of route for one rule. Each route keeps the segments before and after every stop, so
//! that the route with a stop added or a string removed is one or two joins away.
//!
//! To add a rule, write a file with a type that implements [`Segment`](rules::Segment), and name it in [`RouteRules`].

mod duration;
mod length;
pub mod load;
pub mod rules;
mod stops;

/// Every rule that depends on the order of the stops, as a nested list. A problem that uses none of them is searched
/// with `()` instead.
pub type RouteRules = (length::Length, ());

/// The same for a problem with `vehicles`.
pub(crate) type VehicleRules = (duration::Duration, RareVehicleRules);

/// Most problems with `vehicles` have none of these, and are searched faster with [`ClockRules`].
pub(crate) type RareVehicleRules = (stops::Stops, RouteRules);
pub(crate) type ClockRules = (duration::Duration, ());
