//! Brings the lists of one problem into one frame: on the Earth where that can be known, and else on a plane.

use agrinet_model::Position;

use super::{Crs, is_on_globe};
use crate::document::Node;
use crate::error::{Notes, quoted};
use crate::location::Location;

/// How far from the other places, in km, `x` and `y` may lie and still be taken for their degrees.
const NEAR: f64 = 1_500.0;

/// What a file says of its `x` and `y`.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub(crate) file: Location,
    pub(crate) crs: Option<Crs>,
    /// Whether it is GeoJSON that names its own projection, whose unit is then the default unit of distance.
    pub(crate) sets_unit: bool,
    /// Whether it stands in the problem file, where `crs` cannot be set.
    pub(crate) is_inline: bool,
}

pub(crate) struct List<'a> {
    pub(crate) frame: Frame,
    pub(crate) records: &'a mut [Node],
}

fn point(record: &Node, keys: [&str; 2]) -> Option<[f64; 2]> {
    Some([record.get(keys[0]).number()?, record.get(keys[1]).number()?])
}

/// Fractions within the range of degrees, in a patch that lies well away from zero, as a drawing's axes rarely do.
pub(crate) fn look_like_degrees(points: &[[f64; 2]]) -> bool {
    let fractions = points.iter().flatten().filter(|value| value.fract() != 0.0).count();
    let fit = points.iter().all(|&point| is_on_globe(point)) || points.iter().all(|&[x, y]| is_on_globe([y, x]));
    let mut extent: f64 = 0.0;
    let mut offset: f64 = 0.0;
    for axis in [0, 1] {
        let [low, high] =
            [f64::min, f64::max].map(|end| points.iter().map(|point| point[axis]).reduce(end).unwrap_or(0.0));
        extent = extent.max(high - low);
        offset = offset.max((low + high).abs() / 2.0);
    }
    fit && fractions > points.len() && offset > (1.5 * extent).max(2.0)
}

impl List<'_> {
    fn points(&self, keys: [&'static str; 2]) -> impl Iterator<Item = [f64; 2]> {
        self.records.iter().filter_map(move |record| point(record, keys))
    }

    fn is_planar(&self) -> bool {
        self.points(["x", "y"]).next().is_some()
    }

    fn projected_unit(&self) -> Option<&'static str> {
        self.frame.crs.as_ref()?.projected_unit()
    }

    fn convert(&mut self, crs: &Crs, notes: &mut Notes) {
        if crs.is_rough {
            let why = format_args!(
                "the datum of {} is not shifted to WGS 84, so its places may all lie some hundred metres off; an EPSG code in `crs` may \
                 give the shift, or export the file in WGS 84",
                crs.name
            );
            notes.warn(&self.frame.file, why);
        }
        for record in self.records.iter_mut() {
            let Some([x, y]) = point(record, ["x", "y"]) else { continue };
            let [lon, lat] = crs.to_degrees([x, y]).unwrap_or_else(|| {
                let id = quoted(record.get("id").text().unwrap_or_default());
                notes
                    .fault(&self.frame.file, format_args!("{x}, {y} is no point of {}; set `crs` (id {id})", crs.name));
                [0.0; 2]
            });
            record.remove("x");
            record.remove("y");
            record.set("lat", lat.into());
            record.set("lon", lon.into());
        }
    }

    /// Beside places on the Earth, `x` and `y` can only be meant as such too.
    fn join_the_earth(&mut self, [lon, lat]: [f64; 2], needs_positions: bool, notes: &mut Notes) {
        let is_near = |point: [f64; 2]| {
            is_on_globe(point)
                && Position::lat_lon(lat, lon).distance_to(Position::lat_lon(point[1], point[0])) < Some(NEAR)
        };
        let near = self.points(["x", "y"]).filter(|&point| is_near(point)).count();
        let file = self.frame.file.clone();
        match &self.frame.crs {
            _ if self.frame.is_inline => {}
            None if 2 * near > self.records.len() && self.points(["x", "y"]).all(is_on_globe) => {
                notes.warn(file, "x and y were read as longitude and latitude, like the other places; `crs = \"EPSG:4326\"` says so");
                self.convert(&Crs::degrees(), notes);
            }
            _ if !needs_positions => {}
            Some(crs) if crs.is_unknown() => notes.fault(
                file,
                format_args!("the coordinate system {} cannot be converted; export the file in WGS 84 (EPSG:4326), or set `crs`", crs.name),
            ),
            _ => notes.fault(
                file,
                "has x and y, and the other places latitude and longitude; name its system, as in `crs = \"UTM 48N\"` or \
                 `crs = \"EPSG:32648\"`, or for degrees its columns, as in `columns = {lat = \"…\", lon = \"…\"}`",
            ),
        }
    }
}

/// What the problem says beside its lists.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) needs_positions: bool,
    pub(crate) names_distance_unit: bool,
}

/// Converts what can be converted. Returns the unit of distance, if the lists set it.
pub(crate) fn settle(lists: &mut [List<'_>], setting: Setting, notes: &mut Notes) -> Option<&'static str> {
    let has_degrees = |list: &List<'_>| {
        list.points(["lon", "lat"]).next().is_some() || list.frame.crs.as_ref().is_some_and(Crs::is_geographic)
    };
    let is_on_earth = lists.iter().any(has_degrees);
    let is_convertible = |list: &List<'_>| has_degrees(list) || list.projected_unit().is_some();
    if !is_on_earth && lists.iter().any(|list| list.is_planar() && !is_convertible(list)) {
        warn_of_the_plane(lists, setting, notes);
        return None;
    }
    let mut placed = lists.iter().filter(|list| list.is_planar());
    let setter = placed
        .clone()
        .next()
        .filter(|_| !is_on_earth && !setting.names_distance_unit && placed.all(|list| list.frame.sets_unit));
    let unit = setter.and_then(List::projected_unit);
    if let (Some(list), Some(unit)) = (setter, unit) {
        let name = list.frame.crs.as_ref().map_or("", |crs| &crs.name);
        notes.warn(
            &list.frame.file,
            format_args!(
                "is in {name}, so distances are true ones on the ground in {unit}, not those of the projection; for km, set \
                 `units = {{distance = \"km\"}}`"
            ),
        );
    }
    for list in lists.iter_mut() {
        if let Some(crs) = list.frame.crs.clone().filter(|_| is_convertible(list)) {
            list.convert(&crs, notes);
        }
    }
    let anchor = lists.iter().find_map(|list| list.points(["lon", "lat"]).next())?;
    for list in lists.iter_mut().filter(|list| list.is_planar()) {
        list.join_the_earth(anchor, setting.needs_positions, notes);
    }
    unit
}

fn warn_of_the_plane(lists: &[List<'_>], setting: Setting, notes: &mut Notes) {
    for list in lists.iter().filter(|list| list.is_planar()) {
        let Some(crs) = list.frame.crs.as_ref().filter(|crs| !crs.is_plane()) else { continue };
        let why = if crs.is_unknown() {
            "which cannot be converted"
        } else {
            "but another list has x and y of no known system"
        };
        notes.warn(
            &list.frame.file,
            format_args!(
                "is in {}, {why}, so distances are straight lines in its own coordinates, which a projection may stretch; \
                 set `crs` for each list, or export them in WGS 84",
                crs.name
            ),
        );
    }
    let points: Vec<[f64; 2]> = lists.iter().flat_map(|list| list.points(["x", "y"])).collect();
    let is_meant = |list: &List<'_>| {
        list.frame.crs.as_ref().is_some_and(Crs::is_plane) || (list.frame.is_inline && setting.names_distance_unit)
    };
    if let Some(list) = lists.iter().find(|list| list.is_planar())
        && !lists.iter().any(is_meant)
        && look_like_degrees(&points)
    {
        let advice = match list.frame.is_inline {
            true => "write them as `lon` and `lat`; if not, name the unit of distance in `units`",
            false if points.iter().all(|&point| is_on_globe(point)) => {
                "set `crs = \"EPSG:4326\"` for each list; if not, `crs = \"plane\"`"
            }
            false => "name them with `columns = {lat = \"X\", lon = \"Y\"}`; if not, set `crs = \"plane\"`",
        };
        notes.warn(
            &list.frame.file,
            format_args!(
                "x and y look like degrees of longitude and latitude, but were read as a plane, so distances are not km. If \
                 they are degrees, {advice}"
            ),
        );
    }
}
