//! Files in; tables, maps and reports out.
//!
//! [`read`] takes a problem from JSON or TOML, with its lists and tables inline or in spreadsheets, or from a benchmark
//! format; [`load`] adds the warnings and a [`Reading`], the account of what was read.
//! [`write_plan`] writes JSON, CSV, xlsx, GeoJSON, GPX, SVG or an HTML report, by the file's extension. A
//! [`PlanView`] does so for decisions that break rules, and sets a plan against a baseline.
//!
//! ```
//! use agrinet_model::Kind;
//!
//! let folder = tempfile::tempdir()?;
//! let file = agrinet_io::init(Kind::StorageNetwork, folder.path())?;
//! let loaded = agrinet_io::load(&file, None)?;
//! assert_eq!((loaded.problem.kind(), loaded.files.len()), (Kind::StorageNetwork, 4));
//! assert_eq!(agrinet_io::from_str(&agrinet_io::problem_to_json(&loaded.problem))?, loaded.problem);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod benchmark;
mod distances;
mod document;
mod error;
mod geo;
mod inspect;
mod location;
mod output;
mod plan_file;
mod problem_file;
mod reading;
mod report;
mod road_map;
mod sheet;
mod starter;
mod sweep;
mod text;
mod units;
mod waypoints;

pub use document::schema::{plan_schema, problem_schema};
pub use error::{Cause, Error, ErrorKind};
pub use location::Location;
pub use output::{
    Change, Comparison, FrontView, PlanView, Saving, Totals, check_output_path, check_plan_path, front_summary,
    summary, write_file, write_front, write_plan,
};
#[doc(hidden)]
pub use plan_file::Gap;
pub use plan_file::{PlanFile, StoredPlan, front_to_json, plan_from_str, plan_to_json, read_plan, read_start};
pub use problem_file::{
    FORMAT, Format, Loaded, ReadOptions, from_str, load, problem_to_json, problem_to_toml, read, write_problem,
};
pub use reading::Reading;
pub use starter::{init, init_from, init_with_vehicles};
pub use sweep::{Outcome, Sweep, SweepPoint, Variation};
#[doc(hidden)]
pub use text::read_text_file;
pub use waypoints::{Waypoints, read_waypoints};
