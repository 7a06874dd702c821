//! Each algorithm on problems outside logistics: its mechanism, its result, and the manners that all share.

mod manners;
mod mechanisms;
mod parts;
mod toys;
