//! Plans with seasons, in every form.

use agrinet_io::{self as io, PlanView, StoredPlan};
use agrinet_model::{Decisions, DirectTrips, MeanComparison, MeanOutcome, Plan, Problem, SeasonId, SiteId};
use agrinet_testkit::{assert_close, repository_file};
use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use crate::{assert_names, folder};

/// Farm `a` is absent from the first season, so `b` has another index there. Each tonne-km costs 1.
fn star() -> Problem {
    let file = json!({
        "format": 1, "problem": "clustering", "transport": "star", "delivery_cost": 1, "units": {"amount": "t"},
        "seasons": [{"id": "<dry>", "weight": 3}, {"id": "=wet", "weight": 2}],
        "sources": [{"id": "a", "x": 0, "y": 3, "supply": {"<dry>": 0, "=wet": 8}},
            {"id": "b", "x": 4, "y": 0, "supply": {"<dry>": 2, "=wet": 6}}],
        "sites": [{"id": "west", "x": 0, "y": 0, "capacity": 10, "opening_cost": 100},
            {"id": "east", "x": 4, "y": 3, "capacity": 20, "opening_cost": 150}],
    });
    io::from_str(&file.to_string()).unwrap()
}

/// It sends `b` in the first season, and `a` and `b` in the second, to these sites.
fn star_file([dry, a, b]: [&str; 3]) -> Value {
    let sent = |source, site| json!({"source": source, "site": site});
    json!({"seasons": [{"id": "=wet", "assignments": [sent("a", a), sent("b", b)]}, {"id": "<dry>", "assignments": [sent("b", dry)]}]})
}

fn plan_of(problem: &Problem, file: &Value) -> Plan {
    Plan::new(problem, io::plan_from_str(&file.to_string(), problem).unwrap().decisions).unwrap()
}

/// Plants with designs, economies of scale and weights on their objectives.
fn plants() -> (Problem, Plan) {
    let designs = json!([{"id": "small", "capacity": 4, "opening_cost": 5}, {"id": "large", "opening_cost": 9}]);
    let file = json!({
        "format": 1, "problem": "plant-siting", "seasons": [{"id": "dry", "weight": 3}, {"id": "wet", "weight": 2}],
        "weights": {"cost": 0.5, "emissions": 1, "risk": 1}, "inbound": {"cost": 1}, "outbound": {"cost": 0},
        "scale_cost": {"base_cost": 10, "base_size": 1, "exponent": 0.5},
        "sources": [{"id": "a", "x": 0, "y": 3, "supply": {"dry": 0, "wet": 9}}],
        "sites": [{"id": "p", "x": 0, "y": 0, "designs": designs}],
        "markets": [{"id": "m", "x": 1, "y": 0}, {"id": "n", "x": 2, "y": 0}],
    });
    let problem = io::from_str(&file.to_string()).unwrap();
    let plant = |market| json!([{"site": "p", "design": "large", "market": market}]);
    let plan = json!({"seasons": [{"id": "dry", "assignments": [], "plants": plant("n")},
        {"id": "wet", "assignments": [{"source": "a", "site": "p"}], "plants": plant("m")}]});
    let plan = plan_of(&problem, &plan);
    (problem, plan)
}

/// The reference plans leave out a fleet's full loads, which follow from the supplies.
fn add_full_loads(problem: &Problem, decisions: &mut Decisions) {
    let (Problem::LocationRouting(_), []) = (problem, problem.vehicles()) else { return };
    let truck = problem.fleet().unwrap().capacity.unwrap();
    let network = problem.network();
    for season in &mut decisions.seasons {
        let hauled = season.assignments.iter().filter(|sent| network.host(sent.site) != Some(sent.source));
        let trips = hauled.map(|sent| DirectTrips::new(sent.source, sent.site, (sent.amount / truck) as usize));
        season.direct_trips = trips.filter(|direct| direct.trips > 0).collect();
    }
}

/// The reference plans, whose costs a separate program has worked out, and the plants.
fn cases() -> Vec<(Problem, Plan)> {
    let answers = std::fs::read_to_string(repository_file("testkit/reference/seasons-answers.json")).unwrap();
    let answers: serde_json::Map<String, Value> = serde_json::from_str(&answers).unwrap();
    let mut cases = vec![plants()];
    for (name, answer) in answers {
        let problem = io::read(repository_file(&format!("testkit/reference/{name}.json"))).unwrap();
        let mut decisions = io::plan_from_str(&answer["plan"].to_string(), &problem).unwrap().decisions;
        add_full_loads(&problem, &mut decisions);
        let plan = Plan::new(&problem, decisions).unwrap();
        assert_close(plan.objective(), answer["optimum"].as_f64().unwrap(), plan.objective());
        cases.push((problem, plan));
    }
    assert!(cases.len() > 8);
    cases
}

fn written(view: &PlanView<'_>, name: &str) -> Result<Vec<u8>, io::Error> {
    let folder = tempfile::tempdir().unwrap();
    view.write(folder.path().join(name)).map(|()| std::fs::read(folder.path().join(name)).unwrap())
}

fn text(view: &PlanView<'_>, name: &str) -> String {
    String::from_utf8(written(view, name).unwrap()).unwrap()
}

fn read(name: &str, contents: &[u8], problem: &Problem) -> Result<StoredPlan, io::Error> {
    let (_folder, path) = folder(&[(name, contents)]);
    io::read_plan(path, problem)
}

#[test]
fn json_csv_and_xlsx_are_read_back_to_the_same_plan() {
    for (problem, plan) in cases() {
        for name in ["plan.json", "plan.csv", "plan.xlsx"] {
            let stored = read(name, &written(&PlanView::new(&problem, &plan), name).unwrap(), &problem).unwrap();
            assert_eq!(stored.warnings, [""; 0], "{name}");
            assert!(stored.season_gaps.concat().is_empty(), "{name}");
            let again = Plan::new(&problem, stored.decisions).unwrap();
            assert_close(again.objective(), plan.objective(), plan.objective());
            for (again, before) in again.report().seasons().iter().zip(plan.report().seasons()) {
                assert_close(again.objective(), before.objective(), plan.objective());
            }
        }
    }
}

#[test]
fn every_form_shows_every_season_or_refuses() {
    for (problem, plan) in cases() {
        let view = PlanView::new(&problem, &plan);
        let has_routes = plan.decisions().seasons.iter().any(|season| !season.routes.is_empty());
        for season in problem.seasons().iter().map(|season| season.id()) {
            for shown in [view.summary(), text(&view, "map.svg"), text(&view, "report.html")] {
                assert_names(&shown, &[&format!("Season {season}:")]);
                assert!(!shown.contains("NaN"));
            }
            assert_names(text(&view, "map.geojson"), &[&format!(r#""season":"{season}""#)]);
            if has_routes {
                assert_names(text(&view, "drivers.html"), &[&format!(", season {season}</h2>")]);
            }
        }
        assert_names(written(&view, "plan.sol").unwrap_err(), &["`seasons`"]);
    }
}

#[test]
fn the_file_has_each_seasons_own_amounts_and_costs() {
    let problem = star();
    let plan = plan_of(&problem, &star_file(["east", "west", "east"]));
    let file: Value = serde_json::from_str(&io::plan_to_json(&problem, &plan)).unwrap();
    assert_eq!(
        json!([file["objective"], file["open"], file["assignments"]]),
        json!([250 + 3 * 6 + 2 * 42, ["west", "east"], null])
    );
    let dry = json!({"id": "<dry>", "weight": 3, "costs": {"delivery": 6}, "routes": [],
        "assignments": [{"source": "b", "site": "east", "amount": 2}]});
    assert_eq!(file["seasons"][0], dry);

    let view = PlanView::new(&problem, &plan);
    let totals = view.totals();
    assert_eq!([totals.cost, totals.collected, totals.haulage, totals.uncollected], [352.0, 34.0, 102.0, 0.0]);
    assert_names(view.summary(), &["for both seasons", "6 to 42", "2 to 14 t", "west: takes in 0 to 8 t, of 10 t"]);
    assert_names(text(&view, "plan.csv"), &["season,source,site,amount", "<dry>,b,east,2", "'=wet,a,west,8"]);
    let map: Value = serde_json::from_str(&text(&view, "map.geojson")).unwrap();
    let is_delivery = |feature: &&Value| feature["properties"]["kind"] == "delivery";
    let first = map["features"].as_array().unwrap().iter().find(is_delivery).unwrap();
    assert_eq!(
        json!([first["properties"]["season"], first["geometry"]["coordinates"]]),
        json!(["<dry>", [[4.0, 0.0], [4.0, 3.0]]])
    );
    for name in ["map.svg", "report.html"] {
        assert!(!text(&view, name).contains("<dry>"), "{name}");
    }

    let mut workbook = Xlsx::new(std::io::Cursor::new(written(&view, "plan.xlsx").unwrap())).unwrap();
    let mut column = |sheet: &str, heading: &str| {
        let cells = workbook.worksheet_range(sheet).unwrap();
        let column = cells.headers().unwrap().iter().position(|own| own == heading).unwrap();
        cells.rows().skip(1).map(|row| row[column].to_string()).collect::<Vec<_>>()
    };
    assert_eq!(column("Open sites", "Opening cost"), ["100", "150", "", ""]);
    assert_eq!(column("Seasons", "Cost × weight"), ["18", "84"]);
    assert_eq!(column("Season costs", "delivery"), ["6", "42"]);
}

#[test]
fn a_plants_size_is_paid_once_on_its_largest_intake() {
    let (problem, plan) = plants();
    let summary = PlanView::new(&problem, &plan).summary();
    let figure = |name: &str| summary.lines().find(|line| line.contains(name))?.split_whitespace().last();
    let parts = [
        "Opening sites, for 5 seasons together",
        "Deliveries to sites, in 5 average seasons",
        "Plants, by size, for 5 seasons together",
    ];
    assert_eq!(parts.map(figure), ["9", "54", "30"].map(Some), "{summary}");
    assert_eq!(PlanView::new(&problem, &plan).totals().cost, 93.0);
}

#[test]
fn the_mean_harvest_is_answered_in_every_outcome() {
    let problem = star();
    let plan = plan_of(&problem, &star_file(["east", "east", "east"]));
    let both = plan_of(&problem, &star_file(["east", "west", "east"]));
    let [west, east] = [0, 1].map(SiteId::new);
    let wet = || vec![SeasonId::new(1)];
    for (open, outcome, words, key) in [
        (vec![west, east], MeanOutcome::Serves(Box::new(both)), &["saves 84 (24%)", "also open west"][..], "serves"),
        (vec![east], MeanOutcome::Serves(Box::new(plan.clone())), &["the same sites"], "serves"),
        (
            vec![west],
            MeanOutcome::Fails { infeasible: wet(), unsolved: Vec::new() },
            &["fail in 1 of 2 seasons: =wet", "west in place of east", "hold 10 t", "take 14 t"],
            "fails",
        ),
        (
            vec![west],
            MeanOutcome::Fails { infeasible: Vec::new(), unsolved: wet() },
            &["though one may exist"],
            "fails",
        ),
        (Vec::new(), MeanOutcome::MeanInfeasible, &["no plan at all"], "infeasible"),
        (Vec::new(), MeanOutcome::MeanUnsolved, &["none to compare with"], "not-found"),
    ] {
        let mean = MeanComparison::new(open, None, outcome);
        let view = PlanView::new(&problem, &plan).with_mean(&mean);
        assert_names(view.summary(), words);
        assert_names(text(&view, "report.html"), words);
        let file = view.to_json().unwrap();
        assert_eq!(serde_json::from_str::<Value>(&file).unwrap()["mean_harvest"]["outcome"], key);
        assert_eq!(&io::plan_from_str(&file, &problem).unwrap().decisions, plan.decisions());
    }
}

#[test]
fn a_baseline_is_compared_season_by_season_and_may_break_rules_in_one() {
    let problem = star();
    let plan = plan_of(&problem, &star_file(["east", "east", "east"]));
    let today = read("today.csv", b"source,site,amount\na,west,5\nb,west,5\n", &problem).unwrap();
    assert!(today.warnings.len() == 1 && today.warnings[0].contains("hold in every season"), "{:?}", today.warnings);
    let view = PlanView::new(&problem, &plan).with_baseline(&today.decisions).unwrap();
    let comparison = view.comparison().unwrap();
    assert_eq!([comparison.baseline.cost, comparison.plan.cost], [100.0 + 3.0 * 8.0 + 2.0 * 48.0, 268.0]);
    let changes: Vec<_> = comparison.changes.iter().map(|own| (own.season.as_deref().unwrap(), &*own.source)).collect();
    assert_eq!(changes, [("<dry>", "b"), ("=wet", "a"), ("=wet", "b")]);
    assert_names(comparison.baseline_violations.concat(), &["in season \"=wet\""]);
    assert_names(text(&view, "report.html"), &["The baseline in =wet:", "for 2 of 2 sources"]);
    io::plan_from_str(&view.to_json().unwrap(), &problem).unwrap();

    let broken = PlanView::of_decisions(&problem, &today.decisions).unwrap();
    for name in ["report.html", "map.svg"] {
        assert_names(text(&broken, name), &["breaks 1 rule"]);
    }
    assert_names(text(&broken, "map.geojson"), &["violations"]);
}

#[test]
fn a_route_through_an_absent_source_is_still_drawn() {
    for (problem, plan) in cases() {
        let mut decisions = plan.decisions().clone();
        decisions.seasons.rotate_left(1);
        let view = PlanView::of_decisions(&problem, &decisions).unwrap();
        assert_names(text(&view, "report.html"), &["This plan breaks"]);
        assert_names(view.summary(), &["in season"]);
    }
}

#[test]
fn a_file_with_other_seasons_is_refused_but_can_be_a_start() {
    let problem = star();
    let whole = star_file(["east"; 3]).to_string();
    for (name, contents, words, starts) in [
        ("p.json", whole.replace("=wet", "wet"), &["no season \"wet\"", "\"=wet\" is missing"][..], true),
        ("p.json", whole.replace("=wet", "<dry>"), &["given twice"], true),
        ("p.json", whole.replace("\"a\"", "\"z\""), &["seasons[0].assignments[0]", "no source \"z\""], true),
        ("p.json", r#"{"assignments": [{"source": "b", "site": "east"}]}"#.to_owned(), &["has no `seasons`"], true),
        ("p.json", r#"{"open": ["east"]}"#.to_owned(), &["`assignments` is missing"], false),
        ("p.csv", "season,source,site\n<dry>,b,east\n".to_owned(), &["season \"=wet\""], true),
        ("p.csv", "season,source,site\n<dry>,b,east\ndamp,b,east\n".to_owned(), &["row 3", "no season \"damp\""], true),
        (
            "p.csv",
            "season,source,site\n<dry>,b,east\n=wet,a,east\n,b,east\n".to_owned(),
            &["row 4", "no season"],
            false,
        ),
    ] {
        let (_folder, path) = folder(&[(name, contents.as_bytes())]);
        assert_names(io::read_plan(&path, &problem).unwrap_err(), words);
        let start = io::read_start(&path, &problem).ok().map(|start| (start.decisions.open, start.warnings.is_empty()));
        assert_eq!(start, starts.then(|| (vec![SiteId::new(1)], false)), "{contents}");
    }
    assert_names(io::plan_from_str(&whole, problem.seasons()[1].problem()).unwrap_err(), &["the problem has none"]);

    let (problem, _) = plants();
    let list = b"season,source,site,design\ndry,,p,small\nwet,a,p,large\n";
    assert_names(read("p.csv", list, &problem).unwrap_err(), &["all seasons share a plant"]);
}
