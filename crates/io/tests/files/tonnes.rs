//! Stars by the tonne and repeated routes in files, spreadsheets and starters.

use std::path::Path;

use agrinet_model::{Kind, Limits, Problem, SiteId, SourceId};
use serde_json::{Value, json};

use crate::{assert_names, folder};

fn star(keys: Value) -> Problem {
    let mut file = json!({
        "format": 1, "problem": "clustering", "transport": "star",
        "sources": [{"id": "a", "x": 3, "y": 4, "supply": 2}], "sites": [{"id": "c", "x": 0, "y": 0}],
    });
    file.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    let (_folder, path) = folder(&[("problem.json", file.to_string().as_bytes())]);
    agrinet_io::read(path).unwrap()
}

fn first_delivery(problem: &Problem) -> f64 {
    let Problem::Clustering(problem) = problem else { panic!("{} is no star", problem.kind()) };
    problem.delivery(SourceId::new(0), SiteId::new(0)).unwrap()
}

#[test]
fn distance_is_free_beside_a_delivery_cost_unless_the_fleet_prices_it() {
    for (keys, cost) in [
        (json!({}), 5.0),
        (json!({"delivery_cost": 3}), 30.0),
        (json!({"delivery_cost": 3, "fleet": {}}), 30.0),
        (json!({"delivery_cost": 3, "fleet": {"cost_per_distance": 1}}), 35.0),
        (json!({"delivery_cost": 0}), 0.0),
    ] {
        let problem = star(keys);
        assert_eq!(first_delivery(&problem), cost);
        assert_eq!(serde_json::from_value::<Problem>(serde_json::to_value(&problem).unwrap()).unwrap(), problem);
    }
    assert_eq!(star(json!({"fleet": {"cost_per_distance": 1}})), star(json!({})));
}

/// The first source's `skip_cost`, and the warnings.
fn skip_cost(transport: &str, heading: &str, columns: &str) -> (Option<f64>, String) {
    let problem = format!(
        "format = 1\nproblem = \"clustering\"\ntransport = \"{transport}\"\nsites = [{{ id = \"c\", x = 0, y = 0 }}]\n\
         sources = {{ file = \"farms.csv\", columns = {{ {columns} }} }}\n"
    );
    let farms = format!("id,x,y,supply,{heading}\na,300,400,2,7\n");
    let (_folder, path) = folder(&[("problem.toml", problem.as_bytes()), ("farms.csv", farms.as_bytes())]);
    let loaded = agrinet_io::load(path, None).unwrap();
    (loaded.problem.network().sources()[0].skip_cost, loaded.warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn a_star_reads_a_column_of_skip_costs_and_a_tour_says_that_it_does_not() {
    assert_eq!(skip_cost("star", "Skip cost", ""), (Some(7.0), String::new()));
    assert_eq!(skip_cost("star", "plots", "supply = \"supply\", skip_cost = \"supply\"").0, Some(2.0));
    for (transport, heading, remedy) in [("tour", "Skip cost", "star"), ("star", "Penalty", "`columns` can name")] {
        let (cost, warnings) = skip_cost(transport, heading, "");
        assert_eq!(cost, None);
        assert_names(warnings, &["not used", remedy]);
    }
}

/// The problem of a starter, after these changes to its text.
fn edited(path: &Path, changes: &[(&str, &str)]) -> Problem {
    let text = std::fs::read_to_string(path).unwrap();
    std::fs::write(path, changes.iter().fold(text, |text, (old, new)| text.replace(old, new))).unwrap();
    agrinet_io::read(path).unwrap()
}

#[test]
fn the_starters_state_medians_and_repeated_routes_by_the_lines_that_they_offer() {
    let scratch = tempfile::tempdir().unwrap();
    let both = |kind: Kind| {
        let plain = agrinet_io::init(kind, scratch.path().join(kind.name())).unwrap();
        let from = ["farms.csv", "sites.csv"].map(|name| plain.with_file_name(name));
        [agrinet_io::init_from(kind, plain.with_file_name("own"), &from).unwrap(), plain]
    };
    for path in both(Kind::Clustering) {
        let changes = [
            ("transport = \"tour\"", "transport = \"star\""),
            ("\nfleet", "\n# fleet"),
            ("# delivery_cost", "delivery_cost"),
            ("# open_sites", "open_sites"),
        ];
        let problem = edited(&path, &changes);
        let network = problem.network();
        let tonne_km = 3.0 * network.distance(SourceId::new(0), SiteId::new(0)).unwrap();
        assert_eq!((first_delivery(&problem), network.open_sites()), (tonne_km, Limits::at_most(4)));
    }
    for path in both(Kind::StorageNetwork) {
        let problem = edited(&path, &[("# capacity", "capacity"), ("# open_sites", "open_sites")]);
        let fleet = problem.fleet().unwrap();
        assert_eq!(
            (fleet.repeat, fleet.capacity, problem.network().open_sites()),
            (true, Some(15.0), Limits::at_most(3))
        );
    }
}
