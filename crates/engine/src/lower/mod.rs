//! Lowering: from each problem to the engine's flat arrays, and from its solutions back to decisions.

pub(crate) mod engine;
pub(crate) mod plant_siting;
pub(crate) mod repeats;
mod route_proof;
pub mod routes;
pub(crate) mod seasons;
pub(crate) mod site_routing;
mod split;
pub(crate) mod stand_ins;
pub(crate) mod stars;
pub mod storage_network;
pub(crate) mod vehicles;
