//! Tests that span several files: running sums against sums made afresh, and against the checker.

mod assignment;
mod candidates;
mod near_pairs;
mod routing;
mod rules;
mod sites;
mod vehicles;
