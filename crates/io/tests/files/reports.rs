//! What a person reads: key figures, drivers' sheets, broken rules and comparisons.

use agrinet_io::{self as io, PlanView};
use agrinet_model::{Decisions, Kind, Problem, SiteId};
use agrinet_testkit::{assert_close, every_plan, repository_file};
use serde_json::{Value, json};

use crate::assert_names;

/// Legs of 3, 4 and 5, and more than two truckloads at `b`.
fn district() -> Value {
    json!({
        "format": 1, "problem": "location-routing", "units": {"amount": "t", "distance": "km", "money": "baht"},
        "sources": [
            {"id": "a", "x": 3, "y": 0, "supply": 4},
            {"id": "b", "x": 3, "y": 4, "supply": 25},
            {"id": "c", "x": 0, "y": -6, "supply": 3},
        ],
        "sites": [{"id": "near", "x": 0, "y": 0, "opening_cost": 1000}, {"id": "far", "x": 0, "y": -10, "opening_cost": 500}],
        "fleet": {"capacity": 10, "cost_per_distance": 2}, "time": {"speed": 30},
    })
}

fn read(problem: &Value) -> Problem {
    io::from_str(&problem.to_string()).unwrap()
}

fn decisions(problem: &Problem, plan: &Value) -> Decisions {
    io::plan_from_str(&plan.to_string(), problem).unwrap().decisions
}

/// A plan for the district, in which each route's stops go to its depot.
fn routed(problem: &Problem, routes: &[(&str, &[&str])]) -> Decisions {
    let sent = |&(site, stops): &(&str, &[&str])| -> Vec<Value> {
        stops.iter().map(|stop| json!({"source": stop, "site": site})).collect()
    };
    let plan = json!({
        "assignments": routes.iter().flat_map(sent).collect::<Vec<_>>(),
        "routes": routes.iter().map(|(site, stops)| json!({"depot": site, "stops": stops})).collect::<Vec<_>>(),
        "direct_trips": [{"source": "b", "site": "near", "trips": 2}],
    });
    decisions(problem, &plan)
}

const GOOD: &[(&str, &[&str])] = &[("near", &["a", "b"]), ("near", &["c"])];
const OVERLOADED: &[(&str, &[&str])] = &[("near", &["a", "b", "c"])];

fn try_writing(view: &PlanView<'_>, name: &str) -> Result<String, io::Error> {
    let folder = tempfile::tempdir().unwrap();
    view.write(folder.path().join(name))?;
    Ok(std::fs::read_to_string(folder.path().join(name)).unwrap())
}

fn written(view: &PlanView<'_>, name: &str) -> String {
    try_writing(view, name).unwrap()
}

/// The text of a page's body, with one space between any two cells.
fn words(html: &str) -> String {
    let body = html.split_once("<body").unwrap().1;
    let texts = body.split('<').filter_map(|part| part.split_once('>')).map(|(_, text)| text.trim());
    texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place in: {text}")).1;
    }
}

#[test]
fn the_decision_comes_first_and_the_solver_last() {
    let problem = read(&district());
    let plan = routed(&problem, GOOD);
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    // Routes of 12 and 12 km, and two full loads of 10 km.
    let expected = [
        "Open 1 of 2 sites: near. Run 2 trucks.",
        "1,088 baht",
        "34 baht per t",
        "44 km",
        "in 4 trips",
        "1 h 28 min",
        "32 t",
        "nothing",
        "a cheaper plan may exist",
        "Full loads",
        "Objective 1088 baht",
    ];
    assert_in_order(&view.summary(), &expected);
    assert_in_order(&words(&written(&view, "report.html")), &expected);
}

#[test]
fn a_sheet_has_every_trip_of_its_truck_with_full_loads() {
    let problem = read(&district());
    let plan = routed(&problem, GOOD);
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    let sheets = written(&view, "Monday.Drivers.html");
    assert_eq!((sheets.matches("<article").count(), sheets.matches("<script").count()), (2, 0));
    let expected = [
        "3 trips, 29 t, 32 km, 1 h 04 min of driving",
        "Route 1",
        "1 a 00:06 4 4 3.0 x 3, y 0",
        "2 b 00:14 5 9 4.0 x 3, y 4",
        "Unload near 00:24 −9 0 5.0",
        "Full loads F1: drive it 2 times",
        "1 b 00:10 10 10 5.0",
        "Truck 2",
        "1 c 00:12 3 3 6.0",
    ];
    assert_in_order(&words(&sheets), &expected);
    assert_in_order(&words(&written(&view, "report.html")), &expected);
}

#[test]
fn a_sheet_has_the_clock_and_a_link_to_each_position() {
    let problem = read(&json!({
        "format": 1, "problem": "location-routing",
        "sources": [{"id": "a", "lat": -16.5, "lon": 102.25, "supply": 4, "latest": "6:30", "service_time": 10}],
        "sites": [{"id": "c", "lat": -16, "lon": 102, "earliest": "8:00", "unload_time": 20}],
        "vehicles": [{"id": "van"}], "time": {"tables": [{"from": ["c"], "to": ["a"], "values": [[30]]}]},
    }));
    let plan = json!({"assignments": [{"source": "a", "site": "c"}], "routes": [{"depot": "c", "vehicle": "van", "stops": ["a"]}]});
    let plan = decisions(&problem, &plan);
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    let sheets = written(&view, "drivers.html");
    assert_in_order(
        &words(&sheets),
        &["from 06:00 to 08:20", "a by 06:30 06:30 06:40 4 4", "c wait until 08:00 07:10 08:20 −4 0"],
    );
    assert_names(sheets, &["destination=-16.500000%2C102.250000", ">-16.50000, 102.25000</a>"]);
    assert_eq!(view.totals().hours, Some(140.0 / 60.0));
}

#[test]
fn a_repeated_route_counts_as_often_as_it_is_driven() {
    let problem = read(&json!({
        "format": 1, "problem": "storage-network", "fleet": {"capacity": 10, "repeat": true},
        "sources": [{"id": "a", "x": 0, "y": 7, "supply": 24}], "sites": [{"id": "barn", "x": 0, "y": 5}],
        "facilities": [{"id": "mill", "x": 0, "y": 0}],
    }));
    let plan = every_plan(&problem).remove(0);
    let view = PlanView::new(&problem, &plan);
    let totals = view.totals();
    assert_eq!((totals.trucks, totals.trips, totals.distance, totals.haulage), (1, 3, 30.0, 48.0));
    assert_in_order(
        &words(&written(&view, "drivers.html")),
        &["3 trips, 24, 30", "drive it 3 times", "1 barn 8 8 5.0"],
    );
    assert_names(view.summary(), &["Run 1 truck from mill", "load 8, distance 10; driven 3 times"]);
}

#[test]
fn stars_have_their_tonne_km_and_what_is_left_but_no_sheets() {
    let problem = read(&json!({
        "format": 1, "problem": "clustering", "transport": "star", "delivery_cost": 2,
        "units": {"amount": "t", "distance": "km"}, "sites": [{"id": "c", "x": 0, "y": 0}],
        "sources": [{"id": "a", "x": 3, "y": 4, "supply": 6}, {"id": "b", "x": 90, "y": 0, "supply": 2, "skip_cost": 7}],
    }));
    let plan = decisions(&problem, &json!({"assignments": [{"source": "a", "site": "c"}], "skipped": ["b"]}));
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    let totals = view.totals();
    assert_eq!((totals.cost, totals.collected, totals.uncollected, totals.trucks), (67.0, 6.0, 2.0, 0));
    assert_names(view.summary(), &["30 t·km", "b: 2 t, at a cost of 7"]);
    assert_names(written(&view, "plan.geojson"), &["\"skipped\":true"]);
    assert_names(try_writing(&view, "plan.drivers.html").unwrap_err(), &["no truck routes"]);
}

#[test]
fn plant_siting_shows_real_money_even_where_it_has_no_weight() {
    for weight in [0.25, 0.0] {
        let problem = read(&json!({
            "format": 1, "problem": "plant-siting", "units": {"money": "baht"},
            "sources": [{"id": "a", "x": 0, "y": 0, "supply": 10}], "markets": [{"id": "port", "x": 3, "y": 9}],
            "sites": [{"id": "s", "x": 3, "y": 4, "opening_cost": 700, "population": 40}],
            "feedstocks": [{"id": "straw", "price": 6, "yield": 2}], "inbound": {"cost": 1}, "outbound": {"cost": 3},
            "scale_cost": {"base_cost": 80, "base_size": 40, "exponent": 0.5},
            "weights": {"cost": weight, "emissions": 0, "risk": 1},
        }));
        let plan = every_plan(&problem).remove(0);
        let view = PlanView::new(&problem, &plan);
        let weighted = format!("Weighted objective (not money) {}:", 1150.0 * weight + 40.0);
        let expected =
            ["1,150 baht", "115 baht per unit", "700 baht", "60 baht", "50 baht", "300 baht", "40 baht", &weighted];
        assert_in_order(&view.summary(), &expected);
        assert_in_order(&words(&written(&view, "report.html")), &expected);
    }
}

#[test]
fn broken_rules_are_marked_on_what_breaks_them() {
    let problem = read(&district());
    let plan = routed(&problem, OVERLOADED);
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    let rule = "carries 12, 2 above the capacity of 10";
    assert_names(view.summary(), &["breaks 1 rule", rule]);
    for name in ["plan.html", "plan.drivers.html", "plan.svg"] {
        assert_names(written(&view, name), &["breaks 1 rule", rule]);
    }
    assert_eq!(marked(&view), [json!(1)]);
    assert_names(try_writing(&view, "plan.json").unwrap_err(), &["plan.json", "cannot mark broken rules"]);

    let mut misfit = plan.clone();
    misfit.open.push(SiteId::new(9));
    assert_names(PlanView::of_decisions(&problem, &misfit).unwrap_err(), &["the plan", "no site number 9"]);
    assert_names(view.with_baseline(&misfit).unwrap_err(), &["the baseline"]);
}

/// The name or the route's number of each feature that has broken rules.
fn marked(view: &PlanView<'_>) -> Vec<Value> {
    let map: Value = serde_json::from_str(&written(view, "plan.geojson")).unwrap();
    let features = map["features"].as_array().unwrap().iter().map(|feature| &feature["properties"]);
    let broken = features.filter(|properties| properties.get("violations").is_some());
    broken.map(|properties| properties.get("name").unwrap_or(&properties["route"]).clone()).collect()
}

#[test]
fn marks_follow_trucks_sites_and_sources_whatever_they_are_called() {
    let problem = read(&json!({
        "format": 1, "problem": "location-routing", "vehicles": [{"id": "van"}],
        "sources": [
            {"id": "a", "x": 1, "y": 0, "supply": 1}, {"id": "b", "x": 2, "y": 0, "supply": 1},
            {"id": "c", "x": 3, "y": 0, "supply": 1}, {"id": "by route 3 \"x\", y", "x": 4, "y": 0, "supply": 5},
        ],
        "sites": [{"id": "s", "x": 0, "y": 0, "capacity": 2}],
    }));
    let route = |truck, stop| json!({"depot": "s", "vehicle": "van", "truck": truck, "stops": [stop]});
    let assignments = ["a", "b", "c"].map(|source| json!({"source": source, "site": "s"}));
    let routes = [route(1, "a"), route(1, "b"), route(2, "c")];
    let plan = decisions(&problem, &json!({"assignments": assignments, "routes": routes}));
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    assert_eq!(marked(&view), [json!("by route 3 \"x\", y"), json!("s"), json!(1), json!(2)]);
    assert_eq!(view.totals().uncollected, 5.0);
}

#[test]
fn a_comparison_has_the_saving_and_what_changes_for_whom() {
    let problem = read(&district());
    let plan = routed(&problem, GOOD);
    let today = routed(&problem, &[("far", &["c"]), ("near", &["b"]), ("near", &["a"])]);
    let view = PlanView::of_decisions(&problem, &plan).unwrap();
    assert_eq!(view.comparison(), None);
    let view = view.with_baseline(&today).unwrap();
    // Today drives 8 + 10 + 6 + 20 km, as far as the plan does, from one site more.
    let comparison = json!(view.comparison());
    assert_eq!(json!(["cost", "trucks", "distance"].map(|key| &comparison["saving"][key])), json!([500.0, 1, 0.0]));
    assert_eq!(json!([comparison["opened"], comparison["closed"]]), json!([[], ["far"]]));
    let changes = json!([
        {"source": "a", "from": ["near"], "to": ["near"], "truck": "Truck 1", "loading": null},
        {"source": "c", "from": ["far"], "to": ["near"], "truck": null, "loading": null},
    ]);
    assert_eq!(comparison["changes"], changes);
    let expected =
        ["saves 500 baht (31%) on the baseline, with 1 fewer truck.", "1,588 baht", "closes", "goes to near, not far"];
    assert_in_order(&view.summary(), &expected);
    assert_in_order(&words(&written(&view, "report.html")), &expected);
}

#[test]
fn a_baseline_may_break_rules_and_cost_less() {
    let problem = read(&district());
    let plan = routed(&problem, GOOD);
    let today = routed(&problem, OVERLOADED);
    let view = PlanView::of_decisions(&problem, &plan).unwrap().with_baseline(&today).unwrap();
    let comparison = view.comparison().unwrap();
    assert_close(comparison.saving.distance, 3.0 + 4.0 + 109f64.sqrt() + 6.0 - 24.0, 1.0);
    assert_eq!(comparison.baseline_violations.len(), 1);
    for text in [view.summary(), written(&view, "report.html")] {
        assert_names(text, &["more than the baseline", "The baseline breaks 1 rule", "above the capacity"]);
    }
    assert_eq!(decisions(&problem, &serde_json::from_str(&written(&view, "plan.json")).unwrap()), plan);
}

#[test]
fn users_text_stays_text_in_comparisons_sheets_and_broken_rules() {
    let odd = |name: &str| format!("</template><i {name}='\"&>\u{1b}");
    let [farm, other, site, van, yard] = ["farm", "other", "site", "van", "yard"].map(odd);
    let at = |id: &str, lat: f64| json!({"id": id, "lat": lat, "lon": 100});
    let problem = read(&json!({
        "format": 1, "problem": "location-routing", "name": odd("name"), "time": {"speed": 40},
        "units": {"amount": "<i amount>", "distance": "<i distance>", "money": "<i money>"},
        "sources": [{"id": farm, "lat": 15.1, "lon": 100, "supply": 2}, {"id": other, "lat": 15.2, "lon": 100, "supply": 2}],
        "sites": [at(&site, 15.0)], "garages": [at(&yard, 14.9)], "vehicles": [{"id": van, "garage": yard, "max_stops": 1}],
    }));
    let calling_at = |stops: &[&String]| {
        let assignments: Vec<Value> = stops.iter().map(|stop| json!({"source": stop, "site": site})).collect();
        decisions(
            &problem,
            &json!({"assignments": assignments, "routes": [{"depot": site, "vehicle": van, "stops": stops}]}),
        )
    };
    let plans = [calling_at(&[&farm, &other]), calling_at(&[&other])];
    for [plan, baseline] in [[0, 1], [1, 0]] {
        let view = PlanView::of_decisions(&problem, &plans[plan]).unwrap().with_baseline(&plans[baseline]).unwrap();
        for name in ["plan.html", "plan.drivers.html", "plan.svg", "plan.gpx"] {
            let text = written(&view, name);
            assert_names(&text, &["&lt;i other=&#39;&quot;&amp;&gt;"]);
            for field in ["farm", "other", "site", "van", "yard", "name", "amount", "distance", "money"] {
                assert!(!text.contains(&format!("<i {field}")), "{field} in {name}");
            }
            assert_eq!(text.matches("<template").count(), text.matches("</template").count());
        }
        assert!(!view.summary().contains('\u{1b}'));
    }
}

#[test]
fn a_plan_that_lacks_any_of_its_parts_is_still_shown() {
    let cuts: [fn(&mut Decisions); 5] = [
        |plan| *plan = Decisions::default(),
        |plan| plan.open.clear(),
        |plan| plan.assignments.clear(),
        |plan| plan.routes.iter_mut().for_each(|route| route.stops.clear()),
        |plan| plan.plants.clear(),
    ];
    let file = |name: String| repository_file(&format!("testkit/{name}.json"));
    let mut cases = Vec::new();
    for kind in Kind::ALL {
        let problem = io::read(file(format!("format-1/{kind}.problem"))).unwrap();
        let plan = io::read_plan(file(format!("format-1/{kind}.plan")), &problem).unwrap().decisions;
        cases.push((kind.to_string(), problem, plan));
    }
    for set in ["stars", "repeat", "vehicles"] {
        let answers = std::fs::read_to_string(file(format!("reference/{set}-answers"))).unwrap();
        let name = format!("{set}-3");
        let problem = io::read(file(format!("reference/{name}"))).unwrap();
        let plan = decisions(&problem, &serde_json::from_str::<Value>(&answers).unwrap()[&name]["plan"]);
        cases.push((name, problem, plan));
    }
    for (name, problem, whole) in cases {
        for cut in cuts {
            let mut plan = whole.clone();
            plan.routes.iter_mut().for_each(|route| route.amounts.clear());
            cut(&mut plan);
            let broken = agrinet_model::check(&problem, &plan).violations().len();
            let view = PlanView::of_decisions(&problem, &plan).unwrap().with_baseline(&whole).unwrap();
            for text in [view.summary(), written(&view, "plan.html"), written(&view, "plan.svg")] {
                assert!(!text.contains("NaN") && !text.contains("inf%"), "{name}");
                assert_eq!(text.contains(&format!("This plan breaks {broken} rule")), broken > 0, "{name}");
            }
        }
    }
}

#[test]
fn a_sheet_counts_its_own_trips_and_shows_whole_windows() {
    let problem = read(&json!({
        "format": 1, "problem": "location-routing",
        "sources": [{"id": "a", "x": 3, "y": 0, "supply": 1},
            {"id": "b", "x": 0, "y": 3, "supply": 1, "earliest": "5:30", "latest": "7:30"},
            {"id": "d", "x": 0, "y": 4, "supply": 1, "earliest": "5:00"}],
        "sites": [{"id": "c", "x": 0, "y": 0}],
        "vehicles": [{"id": "van", "max_trips": 2}], "time": {"speed": 60},
    }));
    let routes = [(1, "a"), (2, "b"), (2, "d")]
        .map(|(truck, stop)| json!({"depot": "c", "vehicle": "van", "truck": truck, "stops": [stop]}));
    let assignments = ["a", "b", "d"].map(|source| json!({"source": source, "site": "c"}));
    let plan = decisions(&problem, &json!({"assignments": assignments, "routes": routes}));
    let sheets = written(&PlanView::of_decisions(&problem, &plan).unwrap(), "drivers.html");
    let expected = ["Trip 1 (route 1)", "Trip 1 (route 2)", "05:30–07:30", "Trip 2 (route 3)", "d from 05:00"];
    assert_in_order(&words(&sheets), &expected);
}
