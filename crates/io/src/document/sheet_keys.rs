//! The keys that name a spreadsheet, and the columns of a table of pairs.

use super::keys::Shape::{Choice, Conditions, Names, Number, Text, Texts};
use super::keys::{Key, key};
use crate::units::Quantity;

/// Names a spreadsheet in place of a list or a table.
pub(crate) const SPREADSHEET: &[Key] = &[
    key("file", Text, "CSV, TSV, xlsx, xls, ods, GeoJSON, KML, KMZ or a shapefile, relative to the problem file.")
        .required(),
    key("sheet", Text, "The sheet of a workbook, or the layer of zipped shapefiles."),
    key("columns", Names, "The heading of each key's column, where it is not a usual one."),
    key("encoding", Text, "Overrides detection, for instance `windows-874`."),
    key("decimal", Choice(&[".", ","]), "The decimal mark, where the numbers do not show it."),
    key("crs", Text, "The system of `x` and `y`, such as `EPSG:32648`, `UTM 48N` or `plane`.")
        .or("epsg|projection|srid"),
    key(
        "filter",
        Conditions,
        "Keeps the rows whose cell under each heading is this value, one of these, or within these limits.",
    )
    .or("where|only"),
    key(
        "incomplete",
        Choice(&["refuse", "skip"]),
        "What rows get that lack a supply, position, capacity or cost; `refuse` by default.",
    ),
    key(
        "repeated_ids",
        Choice(&["refuse", "number"]),
        "What repeated or empty ids get; by default names are numbered by row, and ids refused.",
    ),
];

/// What `filter` may ask of a column, beside a value or a list of them.
pub(crate) const CONDITION: &[Key] = &[
    key("min", Number, "The least."),
    key("max", Number, "The most."),
    key("not", Texts, "Values that leave a row out."),
];

/// The columns of a table that is a list of pairs.
pub(crate) const PAIR: &[Key] = &[
    key("from", Text, "").required().or("origin|source|start|from id|จาก|từ"),
    key("to", Text, "").required().or("destination|target|end|to id|ถึง|đến"),
    PAIR_DISTANCE,
];

/// Likewise for travel times, whose file often has a column of distances too.
pub(crate) const TIME_PAIR: &[Key] = &[
    PAIR[0],
    PAIR[1],
    key("minutes", Text, "").required().or("min|mins|time|travel time|driving time|duration|value|นาที|phút"),
];

pub(crate) const PAIR_DISTANCE: Key = key("distance", Text, "")
    .required()
    .holding(Quantity::Distance)
    .or("km|distance km|dist|length|value|class|people|population|ระยะทาง|khoảng cách|metres|meters|miles");

/// A cell of a table of anything but distances.
pub(crate) const TABLE_VALUE: Key = key("", Number, "");
