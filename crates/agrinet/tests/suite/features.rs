//! What problems say that they use, and what methods do with a feature that they do not list.

use agrinet::{Error, Feature, Features, Kind, Method, Problem};
use serde_json::{Value, json};

/// A problem with only the keys that it needs, and then these.
fn try_problem(kind: Kind, keys: &Value) -> serde_json::Result<Problem> {
    let mut file = json!({
        "format": 1,
        "problem": kind,
        "sources": [{"id": "a", "x": 3, "y": 4, "supply": 1}],
        "sites": [{"id": "c", "x": 0, "y": 0}],
    });
    if kind == Kind::StorageNetwork {
        file["facilities"] = json!([{"id": "f", "x": 1, "y": 0}]);
    }
    if kind == Kind::PlantSiting {
        file["markets"] = json!([{"id": "m", "x": 1, "y": 0}]);
    }
    for (key, value) in keys.as_object().unwrap() {
        file[key] = value.clone();
    }
    serde_json::from_value(file)
}

fn problem(kind: Kind, keys: &Value) -> Problem {
    try_problem(kind, keys).unwrap()
}

/// For each feature, keys that use it and no other.
fn uses() -> Vec<(Feature, Kind, Value)> {
    use Kind::{Clustering, LocationRouting, PlantSiting, StorageNetwork};
    let site = |key: &str, value: Value| json!({"sites": [{"id": "c", "x": 0, "y": 0, key: value}]});
    let fleet = |key: &str, value: Value| json!({"fleet": {key: value}});
    let table = |value: Value| json!([{"from": ["a"], "to": ["c"], "values": [[value]]}]);
    let roads = json!({"fuel_price": 1, "classes": {"dirt": 1}, "tables": table(json!("dirt"))});
    let scale_cost = json!({"base_cost": 1, "base_size": 1, "exponent": 0.5});
    vec![
        (Feature::Service, Clustering, json!({"sources": [{"id": "a", "x": 3, "y": 4, "supply": 1, "service": 1}]})),
        (Feature::SiteAtSource, Clustering, json!({"sites": [{"id": "c", "at": "a"}]})),
        (Feature::SiteCapacity, Clustering, site("capacity", json!(5))),
        (Feature::OpeningCost, Clustering, site("opening_cost", json!(5))),
        (Feature::RequiredSites, Clustering, site("required", json!(true))),
        (Feature::SiteRoutes, LocationRouting, site("max_routes", json!(1))),
        (Feature::Population, PlantSiting, site("population", json!(5))),
        (Feature::Designs, PlantSiting, site("designs", json!([{"id": "mill"}]))),
        (Feature::OpenSites, Clustering, json!({"open_sites": {"max": 1}})),
        (Feature::DistanceTables, Clustering, json!({"distance": {"tables": table(json!(7))}})),
        (Feature::TruckCapacity, LocationRouting, fleet("capacity", json!(5))),
        (Feature::CostPerDistance, StorageNetwork, fleet("cost_per_distance", json!(2))),
        (Feature::RouteCost, Clustering, fleet("route_cost", json!(2))),
        (Feature::MaxRouteLength, LocationRouting, fleet("max_route_length", json!(99))),
        (Feature::RouteCount, LocationRouting, fleet("routes", json!({"min": 1}))),
        (Feature::Rounds, StorageNetwork, fleet("rounds", json!(2))),
        (Feature::Stars, Clustering, json!({"transport": "star"})),
        (Feature::Radius, Clustering, json!({"radius": 9})),
        (Feature::Radius, StorageNetwork, json!({"radius": 9})),
        (Feature::RoadClasses, LocationRouting, json!({"roads": roads})),
        (
            Feature::FacilityCost,
            StorageNetwork,
            json!({"facilities": [{"id": "f", "x": 1, "y": 0, "opening_cost": 1}]}),
        ),
        (Feature::DeliveryCost, StorageNetwork, json!({"delivery_cost": 2})),
        (Feature::Split, StorageNetwork, json!({"split": true})),
        (Feature::MaxMarkets, PlantSiting, json!({"max_markets": 1})),
        (Feature::Feedstocks, PlantSiting, json!({"feedstocks": [{"id": "cane"}]})),
        (Feature::InboundHaulage, PlantSiting, json!({"inbound": {"cost": 1}})),
        (Feature::OutboundHaulage, PlantSiting, json!({"outbound": {"emissions": 1}})),
        (Feature::ScaleCost, PlantSiting, json!({"scale_cost": scale_cost})),
        (Feature::Exposure, PlantSiting, json!({"exposure": {"people_per_distance": 1}})),
        (Feature::Weights, PlantSiting, json!({"weights": {"risk": 2}})),
        (Feature::Prices, PlantSiting, json!({"prices": {"risk": 2}})),
    ]
}

/// For each feature that no paper has, keys that use it and only those others that it needs.
fn unpublished_uses() -> Vec<(Feature, Features, Kind, Value)> {
    let stars = Features::of(&[Feature::Stars]);
    let optional = json!([{"id": "a", "x": 3, "y": 4, "supply": 1, "skip_cost": 2}]);
    let seasons =
        |kind| (Feature::Seasons, Features::default(), kind, json!({"seasons": [{"id": "dry"}, {"id": "wet"}]}));
    vec![
        seasons(Kind::Clustering),
        seasons(Kind::LocationRouting),
        seasons(Kind::StorageNetwork),
        seasons(Kind::PlantSiting),
        (Feature::StarDeliveryCost, stars, Kind::Clustering, json!({"transport": "star", "delivery_cost": 1})),
        (Feature::StarSkipCost, stars, Kind::Clustering, json!({"transport": "star", "sources": optional})),
        (Feature::Repeat, Features::default(), Kind::StorageNetwork, json!({"fleet": {"repeat": true}})),
    ]
}

/// For each feature of `vehicles`, keys that use it and only those others that it needs.
fn vehicle_uses() -> Vec<(Feature, Features, Value)> {
    let with = |list: &str, key: &str, value: Value| {
        let mut keys = json!({
            "sources": [{"id": "a", "x": 3, "y": 4, "supply": 1}],
            "sites": [{"id": "c", "x": 0, "y": 0}],
            "vehicles": [{"id": "van"}],
            "garages": [{"id": "yard", "x": 1, "y": 1}],
            "time": {"speed": 60},
        });
        keys[list][0][key] = value;
        keys
    };
    let mut fuel = with("vehicles", "fuel_factor", json!(2));
    let classes = json!([{"from": ["a", "c"], "to": ["c", "yard"], "values": [["dirt", "dirt"], ["dirt", "dirt"]]}]);
    fuel["roads"] = json!({"fuel_price": 1, "classes": {"dirt": 1}, "tables": classes});
    let vehicles = Features::of(&[Feature::Vehicles]);
    let mut uses = vec![
        (Feature::Vehicles, vehicles, with("vehicles", "id", json!("van"))),
        (Feature::FuelFactor, Features::of(&[Feature::Vehicles, Feature::RoadClasses]), fuel),
    ];
    for (feature, value) in [
        (Feature::VehicleCount, json!(2)),
        (Feature::VehicleCapacity, json!(2)),
        (Feature::VehicleFixedCost, json!(2)),
        (Feature::VehicleRouteCost, json!(2)),
        (Feature::VehicleCostPerDistance, json!(2)),
        (Feature::CostPerHour, json!(2)),
        (Feature::MaxTrips, json!(2)),
        (Feature::MaxStops, json!(2)),
        (Feature::VehicleRouteLength, json!(99)),
        (Feature::VehicleEarliest, json!(2)),
        (Feature::VehicleLatest, json!(99)),
        (Feature::MaxDuration, json!(99)),
        (Feature::SpeedFactor, json!(2)),
        (Feature::VehicleSite, json!("c")),
        (Feature::Garages, json!("yard")),
        (Feature::Hired, json!(true)),
        (Feature::SourceEarliest, json!(9)),
        (Feature::SourceLatest, json!(99)),
        (Feature::ServiceTime, json!(2)),
        (Feature::DeliverBy, json!(99)),
        (Feature::Access, json!(["van"])),
        (Feature::SkipCost, json!(2)),
        (Feature::SiteEarliest, json!(99)),
        (Feature::SiteLatest, json!(99)),
        (Feature::UnloadTime, json!(2)),
    ] {
        let (list, key) = feature.key().split_once('.').unwrap();
        uses.push((feature, vehicles, with(list, key, value)));
    }
    uses
}

#[test]
fn a_plain_problem_uses_no_feature() {
    for &kind in Kind::ALL {
        assert_eq!(problem(kind, &json!({"name": "plain", "distance": {"scale": 2}})).features(), Features::default());
    }
}

#[test]
fn each_key_is_reported_as_its_own_feature() {
    for (feature, kind, keys) in uses() {
        assert_eq!(problem(kind, &keys).features(), Features::of(&[feature]), "{keys}");
    }
    for (feature, needed, keys) in vehicle_uses() {
        assert_eq!(problem(Kind::LocationRouting, &keys).features(), needed.union(Features::of(&[feature])), "{keys}");
    }
    let tried: Features = uses().iter().map(|row| row.0).chain(vehicle_uses().iter().map(|row| row.0)).collect();
    for (feature, needed, kind, keys) in unpublished_uses() {
        assert_eq!(problem(kind, &keys).features(), needed.union(Features::of(&[feature])), "{keys}");
    }
    let tried = tried.union(unpublished_uses().iter().map(|row| row.0).collect());
    assert_eq!(Features::of(Feature::ALL).difference(tried), Features::default(), "these need a row in `uses`");
}

/// The features that a method cannot model, among those of its kinds of problem.
fn refused_by(method: Method) -> Features {
    match method {
        Method::MilpPublished => Features::of(&[Feature::MaxRouteLength]),
        Method::Cvrpc | Method::CvrpcRelaxed | Method::Scvrp => {
            Features::of(&[Feature::MaxRouteLength, Feature::RouteCount])
        }
        _ => Features::default(),
    }
}

#[test]
fn every_method_solves_each_feature_or_refuses_it_by_its_key() {
    let mut refusals = 0;
    for (feature, _, keys) in uses() {
        for problem in Kind::ALL.iter().filter_map(|&kind| try_problem(kind, &keys).ok()) {
            for method in crate::methods(&problem) {
                let result = agrinet::solve(&problem, &crate::options(method).iterations(3));
                if refused_by(method).contains(feature) {
                    let refusal = Error::Unsupported(format!("this model cannot express `{feature}`"));
                    assert_eq!(result, Err(refusal), "{method}");
                    refusals += 1;
                } else {
                    assert_eq!(result.err(), None, "{method} on {} with {keys}", problem.kind());
                }
            }
        }
    }
    assert_eq!(refusals > 0, cfg!(feature = "milp"));
}

#[test]
fn auto_and_milp_solve_what_no_paper_has_and_the_published_methods_refuse_it_by_its_key() {
    for (feature, _, kind, keys) in unpublished_uses() {
        let problem = problem(kind, &keys);
        for method in crate::methods(&problem) {
            let is_ours = matches!(method, Method::Auto | Method::Milp);
            match agrinet::solve(&problem, &crate::options(method).iterations(3)) {
                Ok(_) => assert!(is_ours, "{method} with {keys}"),
                Err(Error::Unsupported(why)) if !is_ours => assert!(why.ends_with(&format!("`{feature}`")), "{why}"),
                Err(why) => panic!("{method} with {keys}: {why}"),
            }
        }
    }
}

#[test]
fn auto_solves_each_feature_of_vehicles() {
    for (_, _, keys) in vehicle_uses() {
        let result =
            agrinet::solve(&problem(Kind::LocationRouting, &keys), &crate::options(Method::Auto).iterations(3));
        assert_eq!(result.err(), None, "{keys}");
    }
}

#[test]
fn milp_solves_each_feature_of_vehicles_and_the_published_methods_refuse_them() {
    for (_, _, keys) in vehicle_uses() {
        let problem = problem(Kind::LocationRouting, &keys);
        for method in crate::methods(&problem).filter(|&method| method != Method::Auto) {
            match agrinet::solve(&problem, &crate::options(method).iterations(3)) {
                Ok(_) => assert_eq!(method, Method::Milp),
                Err(Error::Unsupported(why)) if method != Method::Milp => assert!(why.ends_with("`vehicles`"), "{why}"),
                Err(why) => panic!("{method} with {keys}: {why}"),
            }
        }
    }
}
