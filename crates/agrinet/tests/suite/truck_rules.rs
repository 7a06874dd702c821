//! Each rule of `vehicles` on a problem small enough to work out by hand: a site at 0, farms at 30 and 60 on a line,
//! and a minute for each unit of distance.

use agrinet::model::Rule;
use agrinet::{Obstacle, Problem, Report};
use serde_json::{Value, json};

/// The problem with these JSON pointers set.
fn try_problem(changes: &[(&str, Value)]) -> Result<Problem, String> {
    let mut file = json!({
        "format": 1,
        "problem": "location-routing",
        "sources": [{"id": "a", "x": 30, "y": 0, "supply": 3}, {"id": "b", "x": 60, "y": 0, "supply": 4}],
        "sites": [{"id": "c", "x": 0, "y": 0}, {"id": "d", "x": -500, "y": 0}],
        "vehicles": [{"id": "van", "capacity": 8}],
        "garages": [{"id": "yard", "x": -10, "y": 0}],
        "time": {"speed": 60},
    });
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        file.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    file.as_object_mut().unwrap().retain(|_, value| !value.is_null());
    serde_json::from_value(file).map_err(|why| why.to_string())
}

fn check(changes: &[(&str, Value)], mut plan: Value) -> Report {
    let problem = try_problem(changes).unwrap();
    if plan.get("assignments").is_none() {
        plan["assignments"] = json!([{"source": "a", "site": "c"}, {"source": "b", "site": "c"}]);
    }
    agrinet::check(&problem, &agrinet::io::plan_from_str(&plan.to_string(), &problem).unwrap().decisions)
}

fn one_trip() -> Value {
    json!({"routes": [{"depot": "c", "vehicle": "van", "stops": ["a", "b"]}]})
}

fn two_trips(trucks: [usize; 2]) -> Value {
    let trip = |stop: &str, truck: usize| json!({"depot": "c", "truck": truck, "stops": [stop]});
    json!({"routes": [trip("a", trucks[0]), trip("b", trucks[1])]})
}

#[track_caller]
fn assert_breaks(report: &Report, rule: Rule, words: &str) {
    assert_eq!(report.violations().len(), 1, "{report}");
    assert_eq!(report.violations()[0].rule, rule);
    assert!(report.to_string().contains(words), "{report}");
}

#[test]
fn each_limit_holds_at_its_value_and_breaks_beyond() {
    for (key, limit, rule, words) in [
        ("/vehicles/0/capacity", 7, Rule::TruckCapacity, "carries 7, 1 above"),
        ("/vehicles/0/max_stops", 2, Rule::Stops, "stops of route 1"),
        ("/vehicles/0/max_route_length", 120, Rule::RouteLength, "is 120 long"),
        ("/vehicles/0/latest", 120, Rule::Shift, "ends its day at 02:00, 1 minutes after 01:59"),
        ("/vehicles/0/max_duration", 120, Rule::Shift, "takes 120 minutes"),
        ("/vehicles/0/count", 1, Rule::Trucks, "trucks of type \"van\""),
        ("/sources/1/latest", 60, Rule::TimeWindow, "begins loading at source \"b\" at 01:00"),
        ("/sources/0/deliver_by", 120, Rule::DeliverBy, "`deliver_by` of source \"a\""),
        ("/sites/0/latest", 120, Rule::TimeWindow, "begins unloading at site \"c\""),
        ("/sites/0/max_routes", 1, Rule::RouteCount, "trips from site \"c\""),
    ] {
        assert!(check(&[(key, json!(limit))], one_trip()).is_feasible(), "{key}");
        assert_breaks(&check(&[(key, json!(limit - 1))], one_trip()), rule, words);
    }
}

#[test]
fn a_truck_keeps_to_its_trips_its_site_and_its_sources() {
    assert!(check(&[], two_trips([1, 2])).is_feasible());
    assert_breaks(&check(&[], two_trips([1, 1])), Rule::RouteCount, "trips of truck 1");
    assert_breaks(&check(&[("/vehicles/0/site", json!("d"))], one_trip()), Rule::Trucks, "only for site \"d\"");
    assert_breaks(&check(&[("/sources/0/vehicles", json!([]))], one_trip()), Rule::Access, "cannot reach");
    let mut plan = two_trips([1, 1]);
    plan["routes"][1]["depot"] = json!("d");
    plan["assignments"] = json!([{"source": "a", "site": "c"}, {"source": "b", "site": "d"}]);
    assert_breaks(&check(&[("/vehicles/0/max_trips", json!(2))], plan), Rule::Trucks, "works for both");
}

#[test]
fn the_day_starts_as_late_as_saves_waiting() {
    let windows = [
        ("/sources/0/latest", json!("06:00")),
        ("/sources/1/earliest", json!("07:00")),
        ("/sources/0/service_time", json!(10)),
        ("/sites/0/unload_time", json!(15)),
    ];
    let report = check(&windows, one_trip());
    let times = report.trips()[0].times.as_ref().unwrap();
    assert_eq!([times.departure, times.stops[0].start, times.stops[1].arrival], [330.0, 360.0, 400.0]);
    assert_eq!([times.stops[1].start, times.unloading.start, times.end], [420.0, 480.0, 495.0]);
    assert_eq!(report.days()[0].minutes, Some(165.0));
    assert_eq!(check(&windows[1..], one_trip()).days()[0].minutes, Some(145.0));
}

#[test]
fn a_garage_adds_to_the_first_and_last_trips_and_hiring_takes_from_the_first() {
    let distances = |key: &str, value: Value| {
        let report = check(&[("/vehicles/0/max_trips", json!(2)), (key, value)], two_trips([1, 1]));
        (report.routes().iter().map(|route| route.distance).collect::<Vec<_>>(), report.days()[0].minutes.unwrap())
    };
    assert_eq!(distances("/vehicles/0/garage", json!("yard")), (vec![70.0, 130.0], 200.0));
    assert_eq!(distances("/vehicles/0/hired", json!(true)), (vec![30.0, 120.0], 150.0));
    assert_eq!(distances("/vehicles/0/speed_factor", json!(2)), (vec![60.0, 120.0], 90.0));
}

#[test]
fn the_costs_are_split_by_their_cause() {
    let ids = ["a", "b", "c", "d", "yard"];
    let classes = json!([{"from": ids, "to": ids, "values": vec![["dirt"; 5]; 5]}]);
    let van = json!({"id": "van", "fixed_cost": 7, "route_cost": 2, "cost_per_hour": 9, "fuel_factor": 3});
    let mut changes = vec![
        ("/vehicles", json!([van])),
        ("/roads", json!({"fuel_price": 2, "classes": {"dirt": 0.25}, "tables": classes})),
        ("/sites/0/opening_cost", json!(100)),
        ("/sources/1/skip_cost", json!(11)),
    ];
    let plan = json!({
        "routes": [{"depot": "c", "stops": ["a"]}], "assignments": [{"source": "a", "site": "c"}], "skipped": ["b"],
    });
    let report = check(&changes, plan.clone());
    assert!(report.is_feasible(), "{report}");
    let (names, costs): (Vec<&str>, Vec<f64>) = report.costs().iter().unzip();
    assert_eq!(names, ["opening", "fixed", "trips", "distance", "fuel", "hours", "skipped"]);
    assert_eq!(costs, [100.0, 7.0, 2.0, 0.0, 90.0, 9.0, 11.0]);
    changes.push(("/vehicles/0/cost_per_distance", json!(0.5)));
    assert_eq!(check(&changes, plan.clone()).costs().get("distance"), Some(30.0));
    assert_breaks(&check(&[], plan), Rule::Assignment, "has no `skip_cost`");
}

#[test]
fn a_skipped_source_is_neither_visited_nor_assigned_nor_at_an_open_site() {
    let optional = ("/sources/1/skip_cost", json!(1));
    let mut plan = one_trip();
    plan["skipped"] = json!(["b"]);
    assert!(check(std::slice::from_ref(&optional), plan.clone()).to_string().contains("both skipped and assigned"));
    plan["assignments"] = json!([{"source": "a", "site": "c"}]);
    assert_breaks(&check(std::slice::from_ref(&optional), plan.clone()), Rule::Visit, "although it is skipped");
    plan["routes"][0]["stops"] = json!(["a"]);
    let hosted = [optional, ("/sites", json!([{"id": "c", "at": "b"}]))];
    assert_breaks(&check(&hosted, plan), Rule::Assignment, "must take in");
}

#[test]
fn visits_collect_exactly_the_pieces_and_need_amounts_only_where_those_differ() {
    let plan = |whole: Value, rest: Value| {
        json!({"routes": [
            {"depot": "c", "stops": ["b"], "amounts": whole}, {"depot": "c", "stops": ["a", "b"], "amounts": rest},
        ]})
    };
    let large = [("/sources/1/supply", json!(10))];
    assert_eq!(check(&large, plan(json!([8]), json!(null))).trips()[1].amounts, [3.0, 2.0]);
    assert!(check(&large, plan(json!([8]), json!([3, 2]))).is_feasible());
    assert_breaks(&check(&large, plan(json!([5]), json!([3, 5]))), Rule::Visit, "a visit of 8 and one of 2");
    assert_breaks(&check(&large, plan(json!(null), json!(null))), Rule::Visit, "need `amounts`");
    assert_breaks(&check(&[], plan(json!(null), json!(null))), Rule::Visit, "is visited 2 times");
}

#[test]
fn bad_data_is_refused_at_its_key() {
    let fleet = [("/vehicles", json!(null)), ("/garages", json!(null)), ("/fleet", json!({"capacity": 8}))];
    let with_fleet = [&fleet[..], &[("/sources/1/latest", json!(60))]].concat();
    let backwards = [("/sites/0/earliest", json!("22:00")), ("/sites/0/latest", json!("02:00"))];
    let cases: [(&[(&str, Value)], &str); 13] = [
        (&with_fleet, r#"sources[1].latest: `latest` needs `vehicles` in place of `fleet`"#),
        (&with_fleet, r#""vehicles": [{"id": "truck", "capacity": 8}]"#),
        (&fleet[2..], "either `fleet` or `vehicles`"),
        (&[("/vehicles", json!([]))], "the list is empty"),
        (&[("/time", json!(null)), ("/vehicles/0/max_duration", json!(60))], "`max_duration` needs travel times"),
        (&backwards, "for the next day write \"26:00\""),
        (&[("/sources/0/latest", json!("7.30"))], "a number of minutes or \"HH:MM\""),
        (&[("/sources/0/vehicles", json!(["lorry"]))], "sources[0].vehicles: unknown vehicle \"lorry\""),
        (&[("/vehicles/0/site", json!("a"))], "unknown site \"a\""),
        (&[("/vehicles/0/garage", json!("yard")), ("/vehicles/0/hired", json!(true))], "has no `garage`"),
        (&[("/vehicles/0/fuel_factor", json!(2))], "without `roads`"),
        (&[("/garages", json!([{"id": "yard"}]))], "garage \"yard\" has no position"),
        (&[("/sources/0/supply", json!(1e12))], "beyond the size limit"),
    ];
    for (changes, words) in cases {
        let why = try_problem(changes).unwrap_err();
        assert!(why.contains(words), "{why}");
    }
}

#[track_caller]
fn obstacle(changes: &[(&str, Value)], words: &str) -> Obstacle {
    let obstacles = try_problem(changes).unwrap().screen().unwrap_err();
    assert!(obstacles.reasons()[0].contains(words), "{obstacles}");
    obstacles.causes()[0].clone()
}

#[test]
fn each_obstacle_names_its_cause() {
    let late = [("/vehicles/0/earliest", json!("06:00")), ("/sources/1/latest", json!("06:30"))];
    let cause = obstacle(&late, "no truck that can reach source \"b\" gets there before 07:00");
    assert!(matches!(cause, Obstacle::ArrivesTooLate { arrival: 420.0, latest: 390.0, .. }));
    let cause = obstacle(&[("/sources/1/deliver_by", json!(100))], "before 02:00");
    assert!(matches!(cause, Obstacle::DeliversTooLate { unloading: 120.0, latest: 100.0, .. }));
    let cause = obstacle(&[("/vehicles/0/latest", json!(100))], "02:00");
    assert!(matches!(cause, Obstacle::DayEndsTooLate { end: 120.0, latest: 100.0, .. }));
    let cause = obstacle(&[("/vehicles/0/max_duration", json!(100))], "120 minutes");
    assert!(matches!(cause, Obstacle::DayTooLong { minutes: 120.0, limit: 100.0, .. }));
    let cause = obstacle(&[("/vehicles/0/max_route_length", json!(100))], "at least 120 long");
    assert!(matches!(cause, Obstacle::TripTooLong { length: 120.0, limit: 100.0, .. }));
    assert!(matches!(obstacle(&[("/sources/0/vehicles", json!([]))], "no truck"), Obstacle::NoTruck { .. }));
    let scarce = [("/vehicles/0/count", json!(1)), ("/vehicles/0/capacity", json!(5))];
    assert!(matches!(obstacle(&scarce, "2 more"), Obstacle::TruckCapacity { supply: 7.0, capacity: 5.0, .. }));
    let scarce = [("/vehicles/0/count", json!(1)), ("/vehicles/0/max_stops", json!(1))];
    assert!(matches!(obstacle(&scarce, "`max_stops`"), Obstacle::TooFewStops { needed: 2, allowed: 1, .. }));
    let scarce = [("/vehicles/0/count", json!(2)), ("/sources/0/supply", json!(10)), ("/sources/1/supply", json!(6))];
    assert_eq!(try_problem(&scarce).unwrap().screen(), Ok(()));
    let small = [("/sites/0/capacity", json!(3)), ("/sites/1/capacity", json!(3))];
    assert!(matches!(obstacle(&small, "1 more"), Obstacle::TotalCapacity { supply: 7.0, .. }));
}

#[test]
fn what_may_be_skipped_or_reached_by_a_detour_is_no_obstacle() {
    let late = ("/sources/1/latest", json!(40));
    assert!(try_problem(std::slice::from_ref(&late)).unwrap().screen().is_err());
    assert_eq!(try_problem(&[late.clone(), ("/sources/1/skip_cost", json!(9))]).unwrap().screen(), Ok(()));
    let shortcut = ("/time/tables", json!([{"from": ["a"], "to": ["b"], "values": [[5]]}]));
    assert_eq!(try_problem(&[late, shortcut]).unwrap().screen(), Ok(()));
}
