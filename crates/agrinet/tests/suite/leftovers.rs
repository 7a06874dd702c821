//! Sites that serve nobody, and loads that cannot be packed.

use agrinet::{Error, Kind, Method, Plan, Problem};
use agrinet_testkit::{Draw, config};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::{methods, options};

/// These supplies close to the first of some sites, which are free to open and far apart.
fn problem(kind: Kind, supplies: &[f64], sites: &[Value], more: Value) -> Problem {
    let source =
        |(index, supply): (usize, &f64)| json!({"id": format!("farm {index}"), "x": index, "y": 1, "supply": supply});
    let merged = |mut object: Value, more: &Value| {
        object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        object
    };
    let site =
        |(index, keys): (usize, &Value)| merged(json!({"id": format!("site {index}"), "x": 500 * index, "y": 0}), keys);
    let sources: Vec<Value> = supplies.iter().enumerate().map(source).collect();
    let sites: Vec<Value> = sites.iter().enumerate().map(site).collect();
    let mut file = merged(json!({"format": 1, "problem": kind.name(), "sources": sources, "sites": sites}), &more);
    match kind {
        Kind::StorageNetwork => file["facilities"] = json!([{"id": "yard", "x": 0, "y": 9}]),
        Kind::PlantSiting => {
            file["markets"] = json!([{"id": "town", "x": 0, "y": 9}]);
            file["inbound"] = json!({"cost": 1});
        }
        _ => {}
    }
    agrinet::io::from_str(&file.to_string()).unwrap()
}

fn open(plan: &Plan) -> Vec<usize> {
    plan.decisions().open.iter().map(|site| site.index()).collect()
}

fn obstacle(problem: &Problem) -> String {
    problem.screen().unwrap_err().to_string()
}

#[test]
fn no_method_leaves_an_idle_site_open_unless_its_model_opens_all() {
    for &kind in Kind::ALL {
        let problem = problem(kind, &[2.0, 3.0, 4.0], &[json!({}), json!({}), json!({})], json!({}));
        for method in methods(&problem) {
            let plan = agrinet::solve(&problem, &options(method).iterations(300)).unwrap();
            let is_used = |site| plan.decisions().assignments.iter().any(|sent| sent.site.index() == site);
            if matches!(method, Method::Cvrpc | Method::CvrpcRelaxed | Method::Scvrp) {
                assert_eq!(open(&plan), [0, 1, 2]);
            } else {
                assert!(open(&plan).into_iter().all(is_used), "{kind} by {method}");
            }
        }
    }
}

#[test]
fn idle_sites_stay_open_as_far_as_the_rules_want_them() {
    let sites = [json!({}), json!({}), json!({}), json!({"required": true})];
    let solved = |least: usize| {
        let problem = problem(Kind::LocationRouting, &[2.0, 3.0], &sites, json!({"open_sites": {"min": least}}));
        let mut start = crate::solve(&problem, Method::Auto).decisions().clone();
        start.open = problem.network().site_ids().collect();
        open(&agrinet::solve(&problem, &options(Method::Auto).start(start)).unwrap())
    };
    assert_eq!(solved(0), [0, 3]);
    assert_eq!(solved(3).len(), 3);
}

#[test]
fn an_idle_storage_stays_open_if_it_is_the_short_way_round() {
    let roads = json!({"from": ["yard", "site 0", "site 1"], "to": ["yard", "site 0", "site 1"], "values": [[0, 5, 1], [90, 0, 1], [1, 1, 0]]});
    let problem =
        problem(Kind::StorageNetwork, &[2.0], &[json!({}), json!({})], json!({"distance": {"tables": [roads]}}));
    assert_eq!(open(&crate::solve(&problem, Method::Auto)), [0, 1]);
}

#[test]
fn too_few_trucks_are_proved_by_packing() {
    let sites = vec![json!({}); 9];
    let fleet = |most: usize| json!({"fleet": {"capacity": 10, "routes": {"max": most}}});
    // By weight alone, five trucks would do for the first and seven for the second.
    for (kind, supplies, needed) in
        [(Kind::StorageNetwork, vec![3.5; 13], 7), (Kind::LocationRouting, vec![6.0, 6.0, 7.0, 25.5, 5.5, 5.5, 5.5], 9)]
    {
        let too_few = problem(kind, &supplies, &sites, fleet(needed - 1));
        assert!(obstacle(&too_few).contains(&format!("at least {needed} routes")), "{kind}");
        assert!(matches!(agrinet::solve(&too_few, &options(Method::Auto)), Err(Error::Infeasible(_))));
        assert!(problem(kind, &supplies, &sites, fleet(needed)).screen().is_ok());
    }
    let by_site = [json!({"max_routes": 2}), json!({"max_routes": 1})];
    assert!(obstacle(&problem(Kind::LocationRouting, &[6.0; 4], &by_site, fleet(9))).contains("at least 4 trips"));
    let small = vec![json!({"capacity": 10}); 5];
    let tours = problem(Kind::Clustering, &[6.0; 4], &small, json!({"fleet": {"routes": {"max": 3}}}));
    assert!(obstacle(&tours).contains("at least 4 routes"));
}

#[test]
fn too_few_sites_are_proved_by_packing() {
    let equal = vec![json!({"capacity": 10}); 4];
    let unequal = [20, 11, 5].map(|capacity| json!({"capacity": capacity}));
    for &kind in Kind::ALL {
        let limited = problem(kind, &[6.0; 4], &equal, json!({"open_sites": {"max": 3}}));
        assert!(obstacle(&limited).contains("at least 4 sites"), "{kind}");
        assert!(obstacle(&problem(kind, &[6.0; 5], &unequal, json!({}))).contains("at most 4 of them"), "{kind}");
    }
    assert!(problem(Kind::StorageNetwork, &[6.0; 5], &unequal, json!({"split": true})).screen().is_ok());
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_quick_tests_rule_out_no_problem_that_has_a_plan(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        prop_assert!(problem.screen().is_ok() || agrinet_testkit::optimum(&problem).is_none());
    }
}
