//! Four crop-collection problems, their plans, and the checker that every plan must pass.
//!
//! A problem comes from a validating builder and never changes. A solver, or a person, proposes [`Decisions`];
//! [`check`] prices them and lists the rules that they break; only decisions that break none become a [`Plan`].
//!
//! ```
//! use agrinet_model::clustering::{Clustering, Transport};
//! use agrinet_model::{Assignment, Decisions, Plan, Position, Problem, Site, SiteId, Source, SourceId};
//!
//! let problem: Problem = Clustering::builder()
//!     .sources([Source::new("farm", 2.0).with_position(Position::xy(3.0, 4.0))])
//!     .sites([Site::new("co-op").with_position(Position::xy(0.0, 0.0)).with_opening_cost(10.0)])
//!     .transport(Transport::Star)
//!     .build()?
//!     .into();
//!
//! let mut decisions = Decisions::default();
//! decisions.open.push(SiteId::new(0));
//! decisions.assignments.push(Assignment::new(SourceId::new(0), SiteId::new(0), 2.0));
//! assert_eq!(Plan::new(&problem, decisions)?.objective(), 15.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod macros;

mod check;
mod clock;
mod decisions;
mod distance;
mod fault;
mod features;
mod file_form;
mod fleet;
mod ids;
mod names;
mod network;
mod obstacles;
mod pair_table;
mod places;
mod plan;
mod problem;
mod programme;
mod quantity;
mod sampling;
mod seasons;
mod time;
mod travel;
mod units;
mod view;

pub mod clustering;
pub mod location_routing;
pub mod plant_siting;
pub mod storage_network;

pub use check::{Call, Costs, Day, PlantTotals, Report, RouteTotals, Rule, Trip, TripTimes, Violation, check};
pub use clock::ClockTime;
#[doc(hidden)]
pub use decisions::Shortlist;
pub use decisions::{Assignment, Decisions, DirectTrips, Plant, Route, SeasonDecisions, Truck};
pub use distance::{Distance, Position, Rounding, Table, Unlisted};
pub use fault::{Fault, Invalid};
pub use features::{Feature, Features};
#[doc(hidden)]
pub use file_form::FORMAT;
pub use fleet::{Fleet, Limits};
pub use ids::{FacilityId, GarageId, MarketId, Place, SeasonId, SiteId, SourceId, VehicleId};
/// The version of ndarray that the API uses.
pub use ndarray;
pub use network::{MAX_PAIRS, MAX_SITES, MAX_SOURCES, MAX_TABLE_CELLS, Network};
pub use obstacles::{Obstacle, Obstacles};
pub use places::{Design, Facility, Market, Site, Source};
pub use plan::{Plan, Provenance, Status};
pub use problem::{Kind, Problem};
#[doc(hidden)]
pub use programme::{Programme, ProgrammeColumn, Selection};
pub use quantity::{CAPACITY_TOLERANCE, Figure, OPTIMALITY_TOLERANCE};
pub use seasons::{Harvest, MeanComparison, MeanOutcome, Season};
pub use time::Time;
pub use travel::TravelMatrix;
pub use units::Units;
#[doc(hidden)]
pub use view::{KindView, ProblemView, TransportView};
