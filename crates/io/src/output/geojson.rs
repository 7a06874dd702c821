//! A plan as GeoJSON: a point for each place, and a line for each delivery, route, direct trip and shipment.

use agrinet_model::{Place, Plan, Position, Problem};
use geojson::{Feature, FeatureCollection, Geometry, GeometryValue};
use serde_json::{Value, json};

use crate::report::{Layout, deliveries};

fn feature(value: GeometryValue, properties: Value) -> Feature {
    Feature { geometry: Some(Geometry::new(value)), properties: properties.as_object().cloned(), ..Feature::default() }
}

pub(super) fn collection(problem: &Problem, plan: &Plan) -> String {
    let (network, decisions, layout) = (problem.network(), plan.decisions(), Layout::new(problem.network()));
    let at = |place: Place| match network.position(place).filter(|_| layout.is_on_earth) {
        Some(Position::Earth { lat, lon }) => [lon, lat],
        _ => layout.point(place),
    };
    let line = |places: &[Place], properties| {
        feature(GeometryValue::new_line_string(places.iter().map(|&place| at(place))), properties)
    };

    let mut site_of = vec![None; network.sources().len()];
    decisions.assignments.iter().for_each(|sent| site_of[sent.source.index()] = Some(network.id(sent.site)));
    let point = |place: Place| {
        let mut properties = match place {
            Place::Source(source) => json!({"supply": network.supply(source), "site": site_of[source.index()]}),
            Place::Site(site) => {
                json!({"open": decisions.open.contains(&site), "load": plan.report().site_loads()[site.index()], "capacity": network.sites()[site.index()].capacity})
            }
            Place::Facility(facility) => json!({"open": decisions.facility == Some(facility)}),
            _ => json!({"open": decisions.plants.iter().any(|plant| Place::from(plant.market) == place)}),
        };
        (properties["kind"], properties["name"]) = (place.role().into(), network.id(place).into());
        feature(GeometryValue::new_point(at(place)), properties)
    };
    let mut features: Vec<Feature> = network.places().map(point).collect();
    for sent in deliveries(problem, plan) {
        features.push(line(&[sent.source.into(), sent.site.into()], json!({"kind": "delivery", "source": network.id(sent.source), "site": network.id(sent.site), "amount": sent.amount})));
    }
    for ((route, totals), number) in decisions.routes.iter().zip(plan.report().routes()).zip(1..) {
        let places: Vec<Place> = [route.depot].into_iter().chain(route.legs().map(|leg| leg.1)).collect();
        features.push(line(&places, json!({"kind": "route", "route": number, "depot": network.id(route.depot), "load": totals.load, "distance": totals.distance})));
    }
    for direct in &decisions.direct_trips {
        features.push(line(&[direct.source.into(), direct.site.into()], json!({"kind": "direct trips", "source": network.id(direct.source), "site": network.id(direct.site), "trips": direct.trips})));
    }
    for (plant, totals) in decisions.plants.iter().zip(plan.report().plants()) {
        features.push(line(&[plant.site.into(), plant.market.into()], json!({"kind": "shipment", "site": network.id(plant.site), "market": network.id(plant.market), "amount": totals.output})));
    }
    let note =
        layout.note().or((!layout.is_on_earth)
            .then_some("The coordinates are the problem's own x and y, not longitude and latitude."));
    let foreign_members = note.and_then(|note| json!({"description": note}).as_object().cloned());
    FeatureCollection { bbox: None, features, foreign_members }.to_string() + "\n"
}
