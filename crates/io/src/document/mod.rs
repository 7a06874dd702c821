//! JSON and TOML documents: one tree for both, and one table of keys that checks it, names spreadsheet columns and
//! yields the JSON Schema.

#[cfg(test)]
mod agreement;
pub(crate) mod assemble;
pub(crate) mod conform;
pub(crate) mod keys;
mod minutes;
mod node;
pub(crate) mod overrides;
pub(crate) mod parse;
pub(crate) mod plan_keys;
pub(crate) mod print;
pub(crate) mod schema;
mod sheet_keys;
mod vehicle_keys;

pub(crate) use node::Node;
