//! Distances, driving times and routes for a truck, offline, from an OpenStreetMap extract.
//!
//! A [`MapReader`] reads the roads around some places from a `.osm.pbf`, `.osm` or `.osm.gz` file, by the rules of a
//! [`Profile`]. The [`RoadNetwork`] that it returns gives a [`Table`] between many places, or the [`Route`] between
//! two. Every answer is for the fastest way. The work runs on the current rayon pool, and its results do not depend on
//! the number of threads.
//!
//! ```
//! use agrinet_roads::{LatLon, MapReader};
//!
//! # let folder = tempfile::tempdir()?;
//! # let file = folder.path().join("district.osm");
//! # std::fs::write(&file, r#"<osm><node id="1" lat="16.0" lon="103.0"/><node id="2" lat="16.1" lon="103.0"/>
//! #     <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>"#)?;
//! let places = [LatLon::new(16.01, 103.0), LatLon::new(16.09, 103.0)];
//! let network = MapReader::new(&file).read(&places)?;
//! let table = network.table(&places, &places).compute()?;
//! assert!((table.kilometres(0, 1) - 8.9).abs() < 0.01);
//! assert!((network.route(places[0], places[1])?.minutes - table.minutes(0, 1)).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! OpenStreetMap's data are under the Open Database Licence: show [`CREDIT`] with whatever you publish from them.

mod cache;
mod cost;
mod error;
mod geo;
mod graph;
mod groups;
mod hierarchy;
mod kinds;
mod network;
mod osm;
mod profile;
mod progress;
mod reader;
mod route;
mod snap;
mod table;
mod tags;

pub use error::Error;
pub use geo::{Area, LatLon};
pub use kinds::{RoadKind, Surface};
pub use network::{Road, RoadNetwork};
pub use profile::Profile;
pub use progress::{Observer, Progress, Stage};
pub use reader::MapReader;
pub use route::Route;
pub use snap::Snap;
pub use table::{MAX_TABLE_CELLS, Table, TableRequest};

/// The credit that OpenStreetMap's licence asks for.
pub const CREDIT: &str = "© OpenStreetMap contributors";
