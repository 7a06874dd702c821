//! GeoJSON points as the rows of a grid.

use std::collections::BTreeSet;

use geojson::feature::Id;
use geojson::{FeatureCollection, GeometryValue};
use serde_json::Value;

use super::grid::{Cell, Row};
use super::header::{Names, plain};
use crate::Error;
use crate::document::keys::PLACE;

fn cell(value: Option<&Value>) -> Cell {
    match value {
        None | Some(Value::Null) => Cell::Empty,
        Some(Value::String(text)) => Cell::from_text(text),
        // An id may have more digits than a float holds.
        Some(Value::Number(number)) if number.is_f64() => number.as_f64().map_or(Cell::Empty, Cell::Number),
        Some(other) => Cell::Text(other.to_string()),
    }
}

/// A header, numbered 0, and a row for each feature: its position and then its properties.
pub(super) fn read(text: &str, file: &str) -> Result<Vec<Row>, Error> {
    let collection: FeatureCollection = serde_json::from_str(text)
        .map_err(|why| Error::at(file, format_args!("is not a GeoJSON FeatureCollection: {why}")))?;
    // Older files can declare projected coordinates.
    let system = collection
        .foreign_members
        .as_ref()
        .and_then(|members| members.get("crs")?.pointer("/properties/name")?.as_str());
    let axes = if system.is_none_or(|name| name.ends_with("CRS84") || name.ends_with(":4326")) {
        ["lon", "lat"]
    } else {
        ["x", "y"]
    };
    let names = collection
        .features
        .iter()
        .flat_map(|feature| feature.properties.iter().flatten().map(|property| property.0.as_str()));
    let names: BTreeSet<&str> =
        names.filter(|name| PLACE[1..].iter().all(|axis| Names::of(axis).rank(name).is_none())).collect();
    if names.len() * collection.features.len() > agrinet_model::MAX_TABLE_CELLS {
        return Err(Error::at(file, "has more features and properties than the size limit allows"));
    }
    // A feature's own id is the last choice: GIS programs fill it with row numbers.
    let own_id = if names.iter().any(|name| Names::of(&PLACE[0]).rank(name).is_some() || plain(name) == "featureid") {
        "feature id"
    } else {
        "id"
    };
    let own_id = collection.features.iter().any(|feature| feature.id.is_some()).then_some(own_id);

    let mut rows = Vec::from_iter(Row::new(
        0,
        axes.into_iter().chain(names.iter().copied()).chain(own_id).map(Cell::from_text).collect(),
    ));
    for (feature, number) in collection.features.iter().zip(1..) {
        let position = match feature.geometry.as_ref().map(|geometry| &geometry.value) {
            None => &[][..],
            Some(GeometryValue::Point { coordinates }) => coordinates.as_slice(),
            Some(GeometryValue::MultiPoint { coordinates }) if coordinates.len() == 1 => coordinates[0].as_slice(),
            Some(other) => {
                return Err(Error::at(
                    format_args!("{file}, feature {number}"),
                    format_args!("is a {}, not a Point; export the centroids instead", other.type_name()),
                ));
            }
        };
        let id = feature.id.as_ref().map(|id| match id {
            Id::String(text) => Cell::from_text(text),
            Id::Number(number) => Cell::Text(number.to_string()),
        });
        let position = [0, 1].map(|axis| position.get(axis).map_or(Cell::Empty, |&value| Cell::Number(value)));
        rows.extend(Row::new(
            number,
            position.into_iter().chain(names.iter().map(|name| cell(feature.property(name)))).chain(id).collect(),
        ));
    }
    Ok(rows)
}
