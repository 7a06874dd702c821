//! GeoJSON features.

use geojson::feature::Id;
use geojson::{FeatureCollection, GeoJson};
use serde_json::Value;

use super::features::Features;
use crate::Error;
use crate::document::keys::PLACE;
use crate::error::ErrorKind;
use crate::geo::{Crs, Shape};
use crate::sheet::Reference;
use crate::sheet::grid::{Cell, Grid};
use crate::sheet::headings::{Names, plain};

fn cell(value: &Value) -> Cell {
    match value {
        Value::Null => Cell::Empty,
        Value::String(text) => Cell::from_text(text),
        // An id may have more digits than a float holds.
        Value::Number(number) if number.is_f64() => number.as_f64().map_or(Cell::Empty, Cell::Number),
        other => Cell::Text(other.to_string()),
    }
}

/// Older files can declare their coordinates, by name or by code.
fn declared_crs(collection: &FeatureCollection) -> Option<Crs> {
    let said = collection.foreign_members.as_ref()?.get("crs")?;
    let name = ["/properties/name", "/properties/code", "/properties/href", ""]
        .into_iter()
        .find_map(|path| said.pointer(path));
    Some(Crs::from_name(&cell(name.filter(|name| !name.is_null() && !name.is_object())?).text()))
}

pub(super) fn read(text: &str, file: &str, reference: &Reference) -> Result<Grid, Error> {
    let collection = serde_json::from_str(text).or_else(|why| match serde_json::from_str(text) {
        Ok(GeoJson::Feature(feature)) => Ok(FeatureCollection {
            bbox: None,
            foreign_members: feature.foreign_members.clone(),
            features: vec![feature],
        }),
        _ => Err(Error::new(ErrorKind::Malformed, file, format_args!("is not a GeoJSON FeatureCollection: {why}"))),
    })?;
    // A feature's own id is the last choice: GIS programs fill it with row numbers.
    let ids = Names::of(&PLACE[0]);
    let names: std::collections::HashSet<&String> = collection
        .features
        .iter()
        .flat_map(|feature| feature.properties.iter().flatten())
        .map(|property| property.0)
        .collect();
    let own_id = if names.iter().any(|name| ids.rank(name).is_some() || plain(name) == "featureid") {
        "feature id"
    } else {
        "id"
    };

    let mut features = Features::new(file);
    for feature in &collection.features {
        let mut shape = Shape::default();
        if let Some(geometry) = &feature.geometry {
            shape.add_geojson(&geometry.value);
        }
        let id = feature.id.as_ref().map(|id| match id {
            Id::String(text) => (own_id, Cell::from_text(text)),
            Id::Number(number) => (own_id, Cell::Text(number.to_string())),
        });
        let properties = feature.properties.iter().flatten().map(|(name, value)| (name.as_str(), cell(value)));
        features.push(&shape, properties.chain(id))?;
    }
    Ok(features.into_grid("GeoJSON", declared_crs(&collection).or(Some(Crs::degrees())), reference))
}
