//! Format-1 files that use every key, and a program written against release 0.1. They must work with every release,
//! so they are never edited.

#[path = "../../../../testkit/api-0.1/program.rs"]
mod program;

use agrinet::{Kind, Plan, io};
use agrinet_testkit::{assert_close, repository_file};
use serde_json::Value;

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

#[test]
fn problems_and_plans_of_format_1_open_whole() {
    for kind in Kind::ALL {
        let [problem_file, plan_file] =
            ["problem", "plan"].map(|what| repository_file(&format!("testkit/format-1/{kind}.{what}.json")));
        let problem = agrinet::read(&problem_file).unwrap();
        assert_eq!(agrinet::read(problem_file.with_extension("toml")).unwrap(), problem);
        let stored = io::read_plan(&plan_file, &problem).unwrap();
        let plan = Plan::new(&problem, stored.decisions)
            .unwrap()
            .with_bound(stored.bound.unwrap())
            .with_provenance(stored.provenance);
        assert_close(plan.objective(), stored.objective.unwrap(), 1.0);

        for (file, rewritten) in
            [(problem_file, io::problem_to_json(&problem)), (plan_file, io::plan_to_json(&problem, &plan))]
        {
            let [stored, now] =
                [std::fs::read_to_string(&file).unwrap(), rewritten].map(|text| serde_json::from_str(&text).unwrap());
            assert!(is_kept(&stored, &now), "{}", file.display());
        }
    }
}

#[test]
fn a_program_written_against_the_first_release_still_works() {
    let has_highs = program::run(&repository_file("examples/data/trieu-phong.json")).unwrap();
    assert_eq!(has_highs, cfg!(feature = "milp"));
}
