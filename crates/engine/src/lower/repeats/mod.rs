//! A storage network with `fleet.repeat`.
//!
//! What a storage is worth hangs on its distance from the facility, so each likely facility is searched by itself.

mod base;
mod bound;
pub(crate) mod engine;
mod uniform;
