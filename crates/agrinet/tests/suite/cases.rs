//! The papers' published figures.

use agrinet::clustering::Co2Factors;
use agrinet::metaheuristics::Decoder;
use agrinet::plant_siting::{Haulage, PlantSiting};
use agrinet::{Assignment, Decisions, Fleet, Limits, Method, Place, Plan, Problem, Route, SiteId, SourceId};
use agrinet_testkit::assert_close;

use crate::{read, solve};

fn trieu_phong(file: &str, is_published_rule: bool, split: bool, facility: &str) -> Problem {
    let Problem::StorageNetwork(problem) = read(&format!("examples/data/{file}.json")) else {
        panic!("a storage network")
    };
    let fleet = if is_published_rule {
        Fleet::new().with_capacity(30.0).with_routes(Limits::exactly(3))
    } else {
        problem.fleet().clone()
    };
    problem.to_builder().fleet(fleet).split(split).only_facility(facility).build().unwrap().into()
}

/// The file, whether the paper's load rule holds, whether sources may split, and the optimum at F1, F2 and F3.
const TRIEU_PHONG: [(&str, bool, bool, [f64; 3]); 6] = [
    ("trieu-phong", true, false, [537.2, 599.4, 535.2]),
    ("trieu-phong", true, true, [527.2, 589.0, 525.2]),
    ("trieu-phong", false, false, [540.2, 603.6, 536.7]),
    ("trieu-phong", false, true, [532.2, 590.3, 525.2]),
    ("trieu-phong-households", true, false, [527.308, 589.265, 525.308]),
    ("trieu-phong-households", false, false, [532.795, 599.395, 527.795]),
];

fn trieu_phong_table(method: Method, rows: &[usize], check: impl Fn(&Plan, f64)) {
    for (file, is_published_rule, split, optima) in rows.iter().map(|&row| TRIEU_PHONG[row]) {
        for (facility, optimum) in ["F1", "F2", "F3"].into_iter().zip(optima) {
            check(&solve(&trieu_phong(file, is_published_rule, split, facility), method), optimum);
        }
    }
}

#[cfg(feature = "milp")]
fn is_proved(plan: &Plan, optimum: f64) {
    assert_close(plan.objective(), optimum, optimum);
    assert_eq!(plan.status(), agrinet::Status::Optimal);
}

#[test]
#[cfg(feature = "milp")]
fn auto_proves_all_eighteen_values_of_trieu_phong() {
    trieu_phong_table(Method::Auto, &[0, 1, 2, 3, 4, 5], is_proved);
}

#[test]
#[cfg(feature = "milp")]
fn both_exact_models_prove_the_values_of_the_clusters() {
    trieu_phong_table(Method::Milp, &[0, 1, 2, 3], is_proved);
    trieu_phong_table(Method::MilpPublished, &[0, 1, 2, 3], is_proved);
}

#[test]
fn water_flow_and_tabu_reach_the_optima_of_the_clusters() {
    for method in [Method::WaterFlow, Method::Tabu] {
        // Split supplies move in equal pieces, which can miss the best amounts.
        trieu_phong_table(method, &[0, 2], |plan, optimum| assert_close(plan.objective(), optimum, optimum));
    }
}

#[test]
fn auto_picks_the_facility_and_the_published_plan_overloads_a_real_truck() {
    let (real, published) = (read("examples/data/trieu-phong.json"), read("examples/data/trieu-phong-published.json"));
    let (drivable, overloaded) = (solve(&real, Method::Auto), solve(&published, Method::Auto));
    assert_close(drivable.objective(), 536.7, 1.0);
    assert_close(overloaded.objective(), 535.2, 1.0);
    assert_eq!(drivable.decisions().facility.map(|facility| real.network().id(facility)), Some("F3"));
    assert_eq!(
        agrinet::check(&real, overloaded.decisions()).to_string().split("carries ").nth(1),
        Some("14, 4 above the capacity of 10")
    );
}

#[test]
fn the_five_rubber_farms() {
    let problem = read("examples/data/rubber-five-farms.json");
    let Problem::LocationRouting(rubber) = &problem else { panic!("location-routing") };
    for (farms, km, litres) in [([1, 4, 2, 5, 3], 177.0, 19.487), ([1, 3, 4, 2, 5], 179.0, 18.978)] {
        let places = farms.map(|farm| Place::from(SourceId::new(farm - 1)));
        let route = Route::new(places[0], places[1..].iter().copied());
        assert_close(route.legs().map(|(from, to)| rubber.network().distance(from, to).unwrap()).sum(), km, 1.0);
        assert_close(route.legs().map(|(from, to)| rubber.leg_cost(from, to).unwrap() / 28.0).sum(), litres, 1.0);
    }

    let track = ndarray::array![0.77, 0.31, 0.46, 0.43, 0.15, 0.57, 0.65, 0.05, 0.24, 0.52, 0.86, 0.75];
    let decoded = (&agrinet::solvers::location_routing::Workspace::new(rubber)).decode(track.view()).to_plan().unwrap();
    assert_close(decoded.objective(), 595.952, 1.0);
    assert_eq!(
        decoded.decisions().routes,
        [Route::new(SiteId::new(1), [2, 3].map(SourceId::new)), Route::new(SiteId::new(4), [SourceId::new(0)])]
    );
    assert_eq!((decoded.decisions().direct_trips[0].trips, decoded.report().site_loads()[1]), (1, 19_610.0));

    for method in crate::methods(&problem).filter(|&method| !matches!(method, Method::Swap | Method::Alns)) {
        assert_close(solve(&problem, method).objective(), 349.16, 1.0);
    }
}

#[test]
fn the_co2_figures_of_the_corn_case() {
    let near = |value: f64, expected: f64| assert!((value - expected).abs() < 0.05, "{value} is not {expected}");
    let chiang_mai = Co2Factors::default().account(48_391.0, 4_399.15 * 2_226.49);
    near(chiang_mai.open_burning, 92_798.9);
    near(chiang_mai.pelleting, 5_177.8);
    near(chiang_mai.pellet_burning, 74_899.6);
    near(chiang_mai.haulage, 713.05);
    assert!((chiang_mai.saving() - 12_008.4).abs() < 0.1);
    assert!((Co2Factors::default().account(699_768.0, 4_399.15 * 11_752.66).saving() - 180_198.1).abs() < 0.1);
}

#[test]
fn haulage_counts_each_tonne_from_where_it_is_loaded() {
    let text = r#"{"format": 1, "problem": "clustering", "co2": {"haulage": 1}, "sites": [{"id": "c", "x": 0, "y": 0}],
        "sources": [{"id": "a", "x": 0, "y": 3, "supply": 1}, {"id": "b", "x": 4, "y": 3, "supply": 10}]}"#;
    let problem = agrinet::io::from_str(text).unwrap();
    let (mut decisions, centre) = (Decisions::default(), SiteId::new(0));
    decisions.open = vec![centre];
    decisions.assignments =
        vec![Assignment::new(SourceId::new(0), centre, 1.0), Assignment::new(SourceId::new(1), centre, 10.0)];
    decisions.routes = vec![Route::new(centre, problem.network().source_ids())];
    let Problem::Clustering(clustering) = &problem else { panic!("clustering") };
    assert_eq!(
        clustering.co2_account(&Plan::new(&problem, decisions).unwrap()).unwrap().haulage,
        1.0 * 4.0 + 11.0 * 5.0
    );
}

#[test]
fn the_cassava_plant_moves_towards_the_market_as_ethanol_gets_dearer_to_haul() {
    let Problem::PlantSiting(published) = read("examples/data/cassava.toml") else { panic!("plant siting") };
    assert_eq!(published.network().total_supply(), 3_297.5);
    for (ratio, plant) in [(1.0, "E11"), (0.32, "E11"), (0.3, "E15"), (0.1, "E09"), (0.0, "E04")] {
        let problem: PlantSiting = published.to_builder().outbound(Haulage::new(ratio, 0.0)).build().unwrap();
        let built = solve(&problem.into(), Method::Auto).decisions().plants.clone();
        assert_eq!((built.len(), published.network().id(built[0].site)), (1, plant), "at {ratio}");
        // With free shipping every market is as good.
        assert!(ratio == 0.0 || published.network().id(built[0].market) == "B02");
    }
}
