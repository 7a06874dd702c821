//! Positions as people and GIS programs write them.

pub(crate) mod angle;
mod crs;
pub(crate) mod frames;
mod shape;
pub(crate) mod strays;

pub(crate) use crs::Crs;
pub(crate) use shape::Shape;

/// Whether `[x, y]` could be a longitude and a latitude.
pub(crate) fn is_on_globe([x, y]: [f64; 2]) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

/// Whether brackets nest so deep that a parser which descends into them could run out of stack.
fn is_too_nested(text: &str) -> bool {
    const DEEPEST: i64 = 16;
    let mut depth = 0;
    text.bytes().any(|byte| {
        depth = (depth + i64::from(b"([".contains(&byte)) - i64::from(b")]".contains(&byte))).max(0);
        depth > DEEPEST
    })
}
