//! Where to open centres, storages and plants, who delivers to which, and how the trucks drive.
//!
//! Build a problem, or [`read`] one; [`solve`] it; and get a [`Plan`] that has passed an independent checker.
//!
//! ```
//! use std::time::Duration;
//!
//! use agrinet::location_routing::LocationRouting;
//! use agrinet::{Fleet, Options, Position, Site, Source};
//!
//! let farm = |id, x, y, tonnes| Source::new(id, tonnes).with_position(Position::xy(x, y));
//! let centre = |id, x, y| Site::new(id).with_position(Position::xy(x, y)).with_opening_cost(20.0);
//! let problem = LocationRouting::builder()
//!     .sources([farm("A", 0.0, 3.0, 4.0), farm("B", 4.0, 3.0, 5.0), farm("C", 4.0, 0.0, 6.0)])
//!     .sites([centre("West", 0.0, 0.0), centre("East", 30.0, 0.0)])
//!     .fleet(Fleet::new().with_capacity(10.0))
//!     .build()?
//!     .into();
//!
//! let plan = agrinet::solve(&problem, &Options::new().time_limit(Duration::from_secs(10)).seed(7))?;
//! assert_eq!((plan.objective(), plan.decisions().routes.len()), (40.0, 2));
//! # Ok::<(), agrinet::Error>(())
//! ```
//!
//! The default feature `milp` builds the HiGHS solver in, for the exact methods and for proofs. Without it everything
//! builds with cargo alone, and [`Method::Auto`] still solves.
//!
//! A cancelled or timed-out call returns at once, but HiGHS cannot be stopped during its presolve, so its thread may run
//! on for some seconds and keep its memory. While two such threads are left in the process, a large model waits for one
//! to end, within its own limits; a small one waits from eight on. So they never number more than seven plus the models
//! that were being solved at one time.

mod approach;
mod auto;
mod complete;
mod error;
#[cfg(feature = "milp")]
mod exact;
#[cfg(feature = "milp")]
mod hybrid;
mod idle;
mod mean;
mod method;
mod options;
mod pareto;
mod session;
mod solve;
mod solved;
mod sweep;
mod tour;

pub use agrinet_engine::{self as engine, Params};
pub use agrinet_io::{self as io, read};
pub use agrinet_metaheuristics::{self as metaheuristics, Cancel, StopReason};
#[cfg(feature = "milp")]
pub use agrinet_milp as milp;
pub use agrinet_model::{
    self as model, Assignment, Decisions, Design, DirectTrips, Distance, Facility, FacilityId, Feature, Features,
    Fleet, GarageId, Harvest, Kind, Limits, Market, MarketId, MeanComparison, MeanOutcome, Network, Obstacle,
    Obstacles, Place, Plan, Plant, Position, Problem, Report, Rounding, Route, Season, SeasonDecisions, SeasonId, Site,
    SiteId, Source, SourceId, Status, Table, Time, TravelMatrix, Truck, Units, Unlisted, VehicleId, check, clustering,
    location_routing, plant_siting, storage_network,
};
pub use agrinet_roads as roads;
pub use agrinet_solvers as solvers;
pub use agrinet_tsp::{self as tsp, Stops};
pub use complete::complete;
pub use error::Error;
pub use method::Method;
/// The version of ndarray that the API uses.
pub use ndarray;
pub use options::{Options, Progress};
pub use pareto::{Front, pareto};
pub use solve::{retour, solve, solve_in_detail};
pub use solved::Solved;
pub use sweep::sweep;
pub use tour::{Tour, tour};

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
