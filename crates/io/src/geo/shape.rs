//! The one point that stands for a shape.

use geojson::{Geometry, GeometryValue, Position};
use wkt::Wkt;

use super::is_too_nested;

/// Points and polygons as they are added. Lines stand for no place.
#[derive(Default)]
pub(crate) struct Shape {
    /// The first point. The sums count from it, since a small field far from zero would lose its digits.
    origin: Option<[f64; 2]>,
    /// The number of points and the sums of their coordinates; likewise for the corners of rings.
    points: [f64; 3],
    corners: [f64; 3],
    /// The area and its two moments.
    area: [f64; 3],
    is_across: bool,
}

fn mean([weight, x, y]: [f64; 3]) -> Option<[f64; 2]> {
    (weight != 0.0).then(|| [x / weight, y / weight])
}

fn add(sums: &mut [f64; 3], weight: f64, [x, y]: [f64; 2]) {
    *sums = [sums[0] + weight, sums[1] + weight * x, sums[2] + weight * y];
}

fn points(positions: &[Position]) -> impl Iterator<Item = [f64; 2]> {
    positions.iter().filter_map(|position| position.as_slice().first_chunk().copied())
}

impl Shape {
    fn offset(&mut self, point: [f64; 2]) -> [f64; 2] {
        let origin = self.origin.get_or_insert(point);
        let east = point[0] - origin[0];
        // A field in degrees may lie across the date line.
        let is_across = (179.0..=180.0).contains(&origin[0].abs()) && point[0].abs() <= 180.0 && east.abs() > 180.0;
        self.is_across |= is_across;
        [if is_across { east - 360.0 * east.signum() } else { east }, point[1] - origin[1]]
    }

    pub(crate) fn add_point(&mut self, point: [f64; 2]) {
        let offset = self.offset(point);
        add(&mut self.points, 1.0, offset);
    }

    /// Adds an outline or cuts out a hole. With `None` its direction says which, as in a shapefile.
    pub(crate) fn add_ring(&mut self, ring: impl IntoIterator<Item = [f64; 2]>, is_hole: Option<bool>) {
        let ring: Vec<[f64; 2]> = ring.into_iter().map(|corner| self.offset(corner)).collect();
        let mut own = [0.0; 3];
        for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            add(&mut own, a[0] * b[1] - b[0] * a[1], [(a[0] + b[0]) / 3.0, (a[1] + b[1]) / 3.0]);
            add(&mut self.corners, 1.0, *a);
        }
        let weight = match is_hole {
            Some(true) => -own[0].abs(),
            Some(false) => own[0].abs(),
            None => -own[0],
        };
        if let Some(centre) = mean(own) {
            add(&mut self.area, weight, centre);
        }
    }

    /// Adds a polygon whose first ring is its outline.
    pub(crate) fn add_polygon(&mut self, rings: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>) {
        for (index, ring) in rings.into_iter().enumerate() {
            self.add_ring(ring, Some(index > 0));
        }
    }

    /// Whether its point is the middle of something larger.
    pub(crate) fn is_spread(&self) -> bool {
        self.points[0] != 1.0 && self.origin.is_some()
    }

    /// Its one point if it has one, such as a field's gate; else its centroid.
    pub(crate) fn centre(&self) -> Option<[f64; 2]> {
        let origin = self.origin?;
        let [east, north] = mean(self.points).or(mean(self.area)).or(mean(self.corners))?;
        let x = origin[0] + east;
        let is_across = self.is_across && x.abs() > 180.0;
        Some([if is_across { x - 360.0 * x.signum() } else { x }, origin[1] + north])
    }

    /// A GeoJSON geometry; or well-known text, perhaps after `SRID=…;`, whose code comes back too.
    pub(crate) fn from_text(text: &str) -> Option<(Self, Option<&str>)> {
        let mut shape = Self::default();
        if text.starts_with('{') {
            shape.add_geojson(&serde_json::from_str::<Geometry>(text).ok()?.value);
            return Some((shape, None));
        }
        let (code, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((code, rest)) => (Some(code), rest),
            None => (None, text),
        };
        if !text.starts_with(['P', 'M', 'G', 'L', 'p', 'm']) || is_too_nested(text) {
            return None;
        }
        shape.add_wkt(&text.parse().ok()?);
        Some((shape, code))
    }

    pub(crate) fn add_geojson(&mut self, geometry: &GeometryValue) {
        match geometry {
            GeometryValue::Point { coordinates } => {
                points(std::slice::from_ref(coordinates)).for_each(|point| self.add_point(point))
            }
            GeometryValue::MultiPoint { coordinates } => points(coordinates).for_each(|point| self.add_point(point)),
            GeometryValue::Polygon { coordinates } => self.add_polygon(coordinates.iter().map(|ring| points(ring))),
            GeometryValue::MultiPolygon { coordinates } => {
                coordinates.iter().for_each(|polygon| self.add_polygon(polygon.iter().map(|ring| points(ring))));
            }
            GeometryValue::GeometryCollection { geometries } => {
                geometries.iter().for_each(|part| self.add_geojson(&part.value))
            }
            GeometryValue::LineString { .. } | GeometryValue::MultiLineString { .. } => {}
        }
    }

    fn add_wkt(&mut self, geometry: &Wkt) {
        let (points, polygons) = match geometry {
            Wkt::Point(point) => (std::slice::from_ref(point), &[][..]),
            Wkt::MultiPoint(points) => (points.points(), &[][..]),
            Wkt::Polygon(polygon) => (&[][..], std::slice::from_ref(polygon)),
            Wkt::MultiPolygon(polygons) => (&[][..], polygons.polygons()),
            Wkt::GeometryCollection(parts) => return parts.geometries().iter().for_each(|part| self.add_wkt(part)),
            Wkt::LineString(_) | Wkt::MultiLineString(_) => return,
        };
        for point in points.iter().filter_map(|point| point.coord()) {
            self.add_point([point.x, point.y]);
        }
        for polygon in polygons {
            self.add_polygon(
                polygon.rings().iter().map(|ring| ring.coords().iter().map(|corner| [corner.x, corner.y])),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_centroid_weighs_area_and_not_corners() {
        for (text, centre) in [
            ("POLYGON ((0 0, 1 0, 2 0, 3 0, 4 0, 4 2, 0 2, 0 0))", Some([2.0, 1.0])),
            ("POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0), (0 0, 2 0, 2 2, 0 2, 0 0))", Some([3.0, 1.0])),
            ("MULTIPOLYGON (((0 0, 0 1, 3 1, 3 0, 0 0)), ((5 0, 6 0, 6 1, 5 1, 5 0)))", Some([2.5, 0.5])),
            ("POLYGON ((179.75 0, -179.25 0, -179.25 1, 179.75 1, 179.75 0))", Some([-179.75, 0.5])),
            ("SRID=4326;POINT Z (3 4 120)", Some([3.0, 4.0])),
            ("LINESTRING (0 0, 1 1)", None),
        ] {
            let found = Shape::from_text(text).unwrap().0.centre();
            assert_eq!(found.map(|point| point.map(|axis| (axis * 1e9).round() / 1e9)), centre, "{text}");
        }
    }
}
