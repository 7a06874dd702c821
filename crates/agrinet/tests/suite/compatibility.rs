//! Files that use every key of a release, and a program written against it. They must work with every later release, so
//! they are never edited.

#[path = "../../../../testkit/api-0.1/program.rs"]
mod program_0_1;
#[path = "../../../../testkit/api-0.2/program.rs"]
mod program_0_2;

use std::path::Path;

use agrinet::metaheuristics::Control;
use agrinet::{Decisions, Kind, Options, Params, Plan, Problem, Route, SiteId, io};
use agrinet_testkit::{assert_close, repository_file};
use serde_json::Value;

const FILES_0_2: [&str; 8] =
    ["vehicles", "stars", "repeat", "seasons-fleet", "seasons-storages", "seasons-plants", "sheets", "map"];

/// Whether everything in the stored file is still there, with the same value.
fn is_kept(stored: &Value, now: &Value) -> bool {
    match (stored, now) {
        (Value::Object(stored), _) => stored.iter().all(|(key, value)| is_kept(value, &now[key])),
        (Value::Array(stored), Value::Array(now)) => {
            stored.len() == now.len() && stored.iter().zip(now).all(|(stored, now)| is_kept(stored, now))
        }
        _ => stored
            .as_f64()
            .zip(now.as_f64())
            .map_or(stored == now, |(stored, now)| (stored - now).abs() <= 1e-9 * stored.abs()),
    }
}

fn read_json(file: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap()
}

#[track_caller]
fn assert_kept(stored: &Value, rewritten: &str, file: &Path) {
    assert!(is_kept(stored, &serde_json::from_str(rewritten).unwrap()), "{}", file.display());
}

/// The stored plan, checked and priced again.
fn stored_plan(file: &Path, problem: &Problem) -> Plan {
    let stored = io::read_plan(file, problem).unwrap();
    let plan = Plan::new(problem, stored.decisions).unwrap();
    assert_close(plan.objective(), stored.objective.unwrap(), 1.0);
    plan.with_bound(stored.bound.unwrap()).with_provenance(stored.provenance)
}

#[test]
fn problems_and_plans_of_format_1_open_whole() {
    for kind in Kind::ALL {
        let [problem_file, plan_file] =
            ["problem", "plan"].map(|what| repository_file(&format!("testkit/format-1/{kind}.{what}.json")));
        let problem = agrinet::read(&problem_file).unwrap();
        assert_eq!(agrinet::read(problem_file.with_extension("toml")).unwrap(), problem);
        let plan = stored_plan(&plan_file, &problem);
        assert_kept(&read_json(&problem_file), &io::problem_to_json(&problem), &problem_file);
        assert_kept(&read_json(&plan_file), &io::plan_to_json(&problem, &plan), &plan_file);
    }
}

#[test]
fn problems_and_plans_with_the_keys_of_release_0_2_open_whole() {
    for name in FILES_0_2 {
        let [problem_file, plan_file] =
            ["problem", "plan"].map(|what| repository_file(&format!("testkit/files-0.2/{name}.{what}.json")));
        for file in [problem_file.with_extension("toml"), problem_file.clone()] {
            assert_kept(&read_json(&problem_file), &io::problem_to_json(&agrinet::read(&file).unwrap()), &file);
        }

        let mut stored = read_json(&plan_file);
        let plan_as_data: io::PlanFile = serde_json::from_value(stored.clone()).unwrap();
        assert_kept(&stored, &serde_json::to_string(&plan_as_data).unwrap(), &plan_file);
        // These two tell of other plans, and so do not follow from this one.
        stored.as_object_mut().unwrap().retain(|key, _| key != "comparison" && key != "mean_harvest");
        let problem = agrinet::read(&problem_file).unwrap();
        assert_kept(&stored, &io::plan_to_json(&problem, &stored_plan(&plan_file, &problem)), &plan_file);
    }
}

#[test]
fn the_spreadsheets_of_release_0_2_hold_the_same_plans() {
    for name in ["vehicles", "sheets"] {
        let file = |what: &str| repository_file(&format!("testkit/files-0.2/{name}.{what}"));
        let problem = agrinet::read(file("problem.json")).unwrap();
        let expected = stored_plan(&file("plan.json"), &problem);
        for form in ["plan.csv", "plan.xlsx"] {
            let stored = io::read_plan(file(form), &problem).unwrap();
            // Without any effort, nothing that the file lacks is found again.
            let stored = agrinet::complete(&problem, stored, &Options::new().iterations(0)).unwrap();
            let plan = Plan::new(&problem, stored.decisions).unwrap();
            assert_eq!(plan.report(), expected.report(), "{name}.{form}");
        }
    }
}

#[test]
fn the_tuning_values_of_release_0_2_are_still_read() {
    let text = std::fs::read_to_string(repository_file("testkit/files-0.2/params.toml")).unwrap();
    assert_eq!(text.parse::<Params>().unwrap().mean_removed, 10.0);
}

#[test]
fn a_program_written_against_the_first_release_still_works() {
    let has_highs = program_0_1::run(&repository_file("examples/data/trieu-phong.json")).unwrap();
    assert_eq!(has_highs, cfg!(feature = "milp"));
}

/// cargo-semver-checks does not follow a re-export into another crate, so these are checked here.
#[test]
fn what_the_solvers_take_from_the_engine_works_as_in_the_first_release() {
    use agrinet::solvers::{Auto, retour, tour_clusters};

    let problem: Problem = agrinet::clustering::Generator::new(8, 2).generate(1).unwrap().into();
    let control = Control::new().iterations(500);
    let mut auto = Auto::new(&problem, &control);
    auto.start_from(Decisions::default());
    std::thread::scope(|scope| scope.spawn(|| auto.search(&control)).join()).unwrap();
    auto.polish(&control);
    let plan: Plan = retour(&problem, auto.best().unwrap(), &control);
    assert!(auto.bound().is_some_and(|bound: f64| bound <= plan.objective() * (1.0 + 1e-9)));
    let routes: Option<Vec<Route>> = tour_clusters(&problem, &[SiteId::new(0); 8], &control);
    assert_eq!(routes.unwrap()[0].stops.len(), 8);
}

#[test]
fn a_program_written_against_release_0_2_still_works() {
    program_0_2::run(&repository_file("testkit/files-0.2")).unwrap();
}
