//! A plan as GeoJSON (RFC 7946): a point for each place, and a line for each delivery, route, direct trip and shipment.

use agrinet_model::{ClockTime, Network, Place, Position, Problem};
use agrinet_roads::CREDIT;
use geojson::{Feature, FeatureCollection, Geometry, GeometryValue};
use serde_json::{Value, json};

use super::{Breaches, Checked, Courses, Drive, Errand, deliveries, drives, in_each_season, used_garages};

/// Where the places really are. One that is not in the file's frame has no geometry, since a made-up position would
/// pass for a real one.
struct Frame<'a> {
    network: &'a Network,
    courses: &'a Courses<'a>,
    is_on_earth: bool,
}

impl<'a> Frame<'a> {
    fn new(network: &'a Network, courses: &'a Courses<'a>) -> Self {
        let is_on_earth = network.places().any(|place| matches!(network.position(place), Some(Position::Earth { .. })));
        Self { network, courses, is_on_earth }
    }

    fn coordinates(&self, place: Place) -> Option<[f64; 2]> {
        self.project(self.network.position(place)?)
    }

    fn project(&self, position: Position) -> Option<[f64; 2]> {
        match position {
            Position::Earth { lat, lon } => Some([lon, lat]),
            position => (!self.is_on_earth).then(|| position.on_map()),
        }
    }

    fn point(&self, place: Place, properties: Value) -> Feature {
        feature(self.coordinates(place).map(GeometryValue::new_point), properties)
    }

    fn line(&self, places: &[Place], mut properties: Value) -> Feature {
        let course = self.courses.through(places);
        let points: Option<Vec<_>> = course.and_then(|course| course.into_iter().map(|at| self.project(at)).collect());
        let geometry =
            points.map(|points| lines(if self.is_on_earth { cut_at_antimeridian(&points) } else { vec![points] }));
        if self.network.has_times() && properties.get("driving_minutes").is_none() {
            let minutes: Option<f64> = places.windows(2).map(|leg| self.network.minutes(leg[0], leg[1])).sum();
            properties["driving_minutes"] = minutes.into();
        }
        feature(geometry, properties)
    }

    fn note(&self) -> Option<String> {
        let unplaced = self.network.places().filter(|&place| self.coordinates(place).is_none()).count();
        let mut notes = Vec::new();
        if !self.is_on_earth && unplaced < self.network.places().count() {
            notes.push("The coordinates are the problem's own x and y, not longitude and latitude.".to_owned());
        }
        if unplaced > 0 {
            let position = if self.is_on_earth { "latitude and longitude" } else { "position" };
            notes.push(format!("{unplaced} place(s) have no {position}; they and their lines have a null geometry."));
        }
        (!notes.is_empty()).then(|| notes.join(" "))
    }
}

fn lines(mut parts: Vec<Vec<[f64; 2]>>) -> GeometryValue {
    match parts.len() {
        1 => GeometryValue::new_line_string(parts.remove(0)),
        _ => GeometryValue::new_multi_line_string(parts),
    }
}

fn attribution() -> (String, Value) {
    ("attribution".to_owned(), format!("Map data {CREDIT}").into())
}

fn feature(geometry: Option<GeometryValue>, properties: Value) -> Feature {
    Feature { geometry: geometry.map(Geometry::new), properties: properties.as_object().cloned(), ..Feature::default() }
}

/// Section 3.1.9: a leg whose short way round crosses longitude 180 is cut there, or it would be drawn across the globe.
fn cut_at_antimeridian(points: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let mut parts = Vec::new();
    let mut part: Vec<[f64; 2]> = Vec::new();
    for &[lon, lat] in points {
        match part.last().copied() {
            Some([last_lon, last_lat]) if (lon - last_lon).abs() > 180.0 => {
                let edge = 180f64.copysign(last_lon);
                if lon == -edge {
                    // On the antimeridian itself, a place can take either sign.
                    part.push([edge, lat]);
                    continue;
                }
                let share = (edge - last_lon) / (lon + 2.0 * edge - last_lon);
                let crossing = last_lat + share * (lat - last_lat);
                if last_lon != edge {
                    part.push([edge, crossing]);
                }
                parts.push(std::mem::replace(&mut part, vec![[-edge, crossing], [lon, lat]]));
            }
            _ => part.push([lon, lat]),
        }
    }
    parts.push(part);
    parts.retain(|part| part.len() > 1);
    parts
}

/// Adds the rules that a feature breaks, as one text, since GIS programs show no lists.
fn mark(properties: &mut Value, broken: &[&str]) {
    if !broken.is_empty() {
        properties["violations"] = broken.join("; ").into();
    }
}

fn places(frame: &Frame<'_>, problem: &Problem, plan: Checked<'_>, breaches: &Breaches<'_>) -> Vec<Feature> {
    let network = frame.network;
    let decisions = plan.decisions();
    let mut site_of = vec![None; network.sources().len()];
    for sent in &decisions.assignments {
        site_of[sent.source.index()] = Some(network.id(sent.site));
    }
    let garages = used_garages(plan);
    let may_skip = network.sources().iter().any(|source| source.skip_cost.is_some());
    let point = |place: Place| {
        let mut properties = match place {
            Place::Source(source) => json!({"supply": network.supply(source), "site": site_of[source.index()]}),
            Place::Site(site) => json!({
                "open": decisions.open.contains(&site),
                "load": plan.report().site_loads()[site.index()],
                "capacity": network.sites()[site.index()].capacity,
            }),
            Place::Facility(facility) => json!({"open": decisions.facility == Some(facility)}),
            Place::Garage(_) => json!({"open": garages.contains(&place)}),
            _ => json!({"open": decisions.plants.iter().any(|plant| Place::from(plant.market) == place)}),
        };
        if let Place::Source(source) = place
            && (!problem.vehicles().is_empty() || may_skip)
        {
            properties["skipped"] = site_of[source.index()].is_none().into();
        }
        properties["kind"] = place.role().into();
        properties["name"] = network.id(place).into();
        mark(&mut properties, breaches.of_place(place));
        frame.point(place, properties)
    };
    network.places().map(point).collect()
}

fn route(frame: &Frame<'_>, drive: &Drive<'_>, breaches: &Breaches<'_>) -> Feature {
    let mut properties = json!({
        "kind": "route",
        "route": drive.number,
        "depot": frame.network.id(drive.route.depot),
        "load": drive.totals.load,
        "distance": drive.totals.distance,
    });
    if let Some(duty) = &drive.duty {
        properties["vehicle"] = duty.vehicle.id.as_str().into();
        properties["truck"] = duty.truck.into();
    }
    if let Some(times) = drive.times() {
        properties["driving_minutes"] = drive.minutes.into();
        for (key, minutes) in [("departure", times.departure), ("unloading", times.unloading.start), ("end", times.end)]
        {
            properties[key] = ClockTime(minutes).to_string().into();
        }
    }
    if drive.totals.drives > 1 {
        properties["drives"] = drive.totals.drives.into();
    }
    mark(&mut properties, breaches.of_trip(Errand::Route(drive.number)));
    frame.line(&drive.path, properties)
}

/// Those of one season each say which.
fn features(problem: &Problem, plan: Checked<'_>, whole: &Frame<'_>) -> Vec<Feature> {
    let network = problem.network();
    let decisions = plan.decisions();
    let frame = Frame { network, courses: &whole.courses.in_season(plan.season()), is_on_earth: whole.is_on_earth };
    let breaches = Breaches::new(problem, plan);
    let mut features = places(&frame, problem, plan, &breaches);
    for sent in deliveries(problem, plan) {
        features.push(frame.line(&[sent.source.into(), sent.site.into()], json!({"kind": "delivery", "source": network.id(sent.source), "site": network.id(sent.site), "amount": sent.amount})));
    }
    features.extend(drives(problem, plan).map(|drive| route(&frame, &drive, &breaches)));
    for direct in &decisions.direct_trips {
        features.push(frame.line(&[direct.source.into(), direct.site.into()], json!({"kind": "direct trips", "source": network.id(direct.source), "site": network.id(direct.site), "trips": direct.trips})));
    }
    for (plant, totals) in decisions.plants.iter().zip(plan.report().plants()) {
        features.push(frame.line(&[plant.site.into(), plant.market.into()], json!({"kind": "shipment", "site": network.id(plant.site), "market": network.id(plant.market), "amount": totals.output})));
    }
    if let Some(season) = plan.season() {
        features.iter_mut().for_each(|feature| feature.set_property("season", season.id()));
    }
    features
}

pub(super) fn collection(problem: &Problem, plan: Checked<'_>, courses: &Courses<'_>) -> String {
    let network = problem.network();
    let frame = Frame::new(network, courses);
    let features = in_each_season(problem, plan, |problem, plan| features(problem, plan, &frame)).concat();
    let mut members = serde_json::Map::from_iter(frame.note().map(|note| ("description".to_owned(), note.into())));
    if crate::reading::named_units(network.units()).next().is_some() {
        members.insert("units".to_owned(), json!(network.units()));
    }
    if !problem.seasons().is_empty() {
        let seasons = problem.seasons().iter().map(|season| json!({"id": season.id(), "weight": season.weight()}));
        members.insert("seasons".to_owned(), seasons.collect());
    }
    if !plan.report().is_feasible() {
        members.insert("violations".to_owned(), plan.report().violations().iter().map(ToString::to_string).collect());
    }
    members.extend(courses.map.map(|_| attribution()));
    let foreign_members = Some(members).filter(|members| !members.is_empty());
    FeatureCollection { bbox: None, features, foreign_members }.to_string() + "\n"
}

/// A point for each stop, and one line. All positions are on the Earth.
pub(super) fn of_tour(stops: &[(&str, Position)], course: &[Position], follows_roads: bool) -> String {
    let coordinates = |position| crate::road_map::lat_lon(position).map(|at| [at.lon, at.lat]);
    let mut features = Vec::new();
    for (number, &(name, position)) in (1..).zip(stops) {
        let properties = json!({"kind": "stop", "name": name, "stop": number});
        features.push(feature(coordinates(position).map(GeometryValue::new_point), properties));
    }
    let points: Vec<[f64; 2]> = course.iter().copied().filter_map(coordinates).collect();
    features.push(feature(Some(lines(cut_at_antimeridian(&points))), json!({"kind": "tour"})));
    let foreign_members = follows_roads.then(|| serde_json::Map::from_iter([attribution()]));
    FeatureCollection { bbox: None, features, foreign_members }.to_string() + "\n"
}

#[cfg(test)]
mod tests {
    use agrinet_model::{Assignment, Decisions, Plan, SiteId, SourceId};

    use super::*;

    /// The geometries of two sources, a site at this position, and the two deliveries.
    fn geometries([first, second, site]: [&str; 3]) -> Vec<Value> {
        let problem = crate::from_str(&format!(
            r#"{{"format": 1, "problem": "clustering", "transport": "star",
            "sources": [{{"id": "a", "supply": 1 {first}}}, {{"id": "b", "supply": 1 {second}}}],
            "sites": [{{"id": "c" {site}}}],
            "distance": {{"tables": [{{"from": ["a", "b"], "to": ["c"], "values": [[9], [700]]}}]}}}}"#
        ))
        .unwrap();
        let mut decisions = Decisions::default();
        decisions.open.push(SiteId::new(0));
        decisions.assignments.extend([0, 1].map(|source| Assignment::new(SourceId::new(source), SiteId::new(0), 1.0)));
        let plan = Plan::new(&problem, decisions).unwrap();
        let text = collection(&problem, (&plan).into(), &Courses::new(&problem, &[], None));
        let mut written: Value = serde_json::from_str(&text).unwrap();
        let features = written["features"].as_array_mut().unwrap();
        features.iter_mut().map(|feature| feature.get_mut("geometry").expect("null is written too").take()).collect()
    }

    #[test]
    fn a_place_without_a_position_has_no_geometry_and_moves_no_other() {
        for unplaced in ["", r#", "x": 3, "y": 400"#] {
            let found = geometries([r#", "lat": 18, "lon": 99"#, unplaced, r#", "lat": 18.5, "lon": 98"#]);
            assert_eq!(found[0]["coordinates"], json!([99.0, 18.0]));
            assert_eq!(found[3]["coordinates"], json!([[99.0, 18.0], [98.0, 18.5]]));
            assert!(found[1].is_null() && found[4].is_null());
        }
        assert!(geometries(["", "", ""]).iter().all(Value::is_null));
    }

    #[test]
    fn only_lines_on_the_earth_are_cut() {
        let found = geometries([r#", "lat": 50, "lon": 179"#, "", r#", "lat": 54, "lon": -177"#]);
        let parts = json!([[[179.0, 50.0], [180.0, 51.0]], [[-180.0, 51.0], [-177.0, 54.0]]]);
        assert_eq!(found[3], json!({"type": "MultiLineString", "coordinates": parts}));
        let found = geometries([r#", "x": 179, "y": 50"#, "", r#", "x": -177, "y": 54"#]);
        assert_eq!(found[3]["type"], "LineString");
    }

    #[test]
    fn a_route_is_cut_at_each_crossing_and_not_where_it_only_touches() {
        let there_and_back = cut_at_antimeridian(&[[-179.0, 0.0], [179.0, 2.0], [-179.0, 0.0]]);
        assert_eq!(there_and_back[1], [[180.0, 1.0], [179.0, 2.0], [180.0, 1.0]]);
        assert_eq!(there_and_back.len(), 3);
        assert_eq!(cut_at_antimeridian(&[[179.0, 0.0], [-180.0, 1.0]]), [[[179.0, 0.0], [180.0, 1.0]]]);
        assert_eq!(cut_at_antimeridian(&[[180.0, 0.0], [-179.0, 1.0]]), [[[-180.0, 0.0], [-179.0, 1.0]]]);
    }
}
