//! Problems and plans through serde, against the reader and the writer of files.

use agrinet_io::{PlanFile, from_str, plan_from_str, plan_to_json, problem_to_json};
use agrinet_model::clustering::Clustering;
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Kind, Plan, Problem, Provenance};
use agrinet_testkit::{Draw, config, every_plan, repository_file};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::assert_names;

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_problem_passes_between_serde_and_files(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        let text = serde_json::to_string(&problem).unwrap();
        prop_assert_eq!(&serde_json::from_str::<Problem>(&text).unwrap(), &problem);
        prop_assert_eq!(&from_str(&text).unwrap(), &problem);
        prop_assert_eq!(&serde_json::from_str::<Problem>(&problem_to_json(&problem)).unwrap(), &problem);
        // A `Value` sorts its keys, so `problem` no longer leads.
        prop_assert_eq!(&serde_json::from_value::<Problem>(serde_json::to_value(&problem).unwrap()).unwrap(), &problem);
    }

    #[test]
    fn a_plan_passes_between_serde_and_files(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 3, 2).problem(kind);
        let Some(plan) = every_plan(&problem).pop() else { return Ok(()) };
        let mut provenance = Provenance::default();
        provenance.seed = seed;
        provenance.history = vec![(0.5, plan.objective())];
        let plan = plan.with_provenance(provenance);
        let text = serde_json::to_string(&PlanFile::new(&problem, &plan)).unwrap();
        let by_serde = |text: &str| serde_json::from_str::<PlanFile>(text).unwrap().resolve(&problem).unwrap();
        let by_reader = plan_from_str(&text, &problem).unwrap();
        for stored in [by_serde(&text), by_serde(&plan_to_json(&problem, &plan)), by_reader] {
            prop_assert_eq!(&Plan::new(&problem, stored.decisions).unwrap().with_provenance(stored.provenance), &plan);
        }
    }
}

#[test]
fn the_files_of_format_1_pass_through_serde() {
    for kind in Kind::ALL {
        let text =
            |what| std::fs::read_to_string(repository_file(&format!("testkit/format-1/{kind}.{what}.json"))).unwrap();
        let problem: Problem = serde_json::from_str(&text("problem")).unwrap();
        assert_eq!(problem, from_str(&text("problem")).unwrap());
        let file: PlanFile = serde_json::from_str(&text("plan")).unwrap();
        assert_eq!(file.resolve(&problem), plan_from_str(&text("plan"), &problem));
        assert_eq!(serde_json::to_value(file).unwrap(), serde_json::from_str::<Value>(&text("plan")).unwrap());
    }
}

fn small() -> Value {
    json!({
        "$schema": "problem.schema.json", "format": 1, "problem": "clustering", "transport": "star",
        "sources": [{"id": "a", "x": 3, "y": 4, "supply": 2}], "sites": [{"id": "c", "x": 0, "y": 0, "capacity": 1}],
    })
}

#[test]
fn a_problem_of_a_known_kind_has_the_same_form() {
    let clustering: Clustering = serde_json::from_value(small()).unwrap();
    assert_eq!(json!(clustering), json!(Problem::from(clustering.clone())));
    assert_names(
        serde_json::from_value::<StorageNetwork>(small()).unwrap_err(),
        &["is clustering, not storage-network"],
    );
}

#[test]
fn a_deserialised_problem_is_validated() {
    for (key, value, why) in [
        ("radius", json!(-1), "radius: -1 is negative"),
        ("radios", json!(1), "unknown field `radios`"),
        ("split", json!(true), "unknown field `split`"),
        ("format", json!(2), "has format 2"),
        ("problem", json!("fishing"), "unknown variant `fishing`"),
        ("sites", json!([{"id": "c", "at": "b"}]), "unknown source \"b\""),
    ] {
        let mut file = small();
        file[key] = value;
        assert_names(serde_json::from_value::<Problem>(file).unwrap_err(), &[why]);
    }
    for key in ["format", "problem", "sources", "sites"] {
        let mut file = small();
        file.as_object_mut().unwrap().remove(key);
        assert_names(serde_json::from_value::<Problem>(file).unwrap_err(), &[&format!("missing field `{key}`")]);
    }
}

#[test]
fn a_deserialised_plan_is_trusted_in_nothing() {
    let problem: Problem = serde_json::from_value(small()).unwrap();
    let read = serde_json::from_value::<PlanFile>;
    assert_names(read(json!([1])).unwrap_err(), &["not an object"]);
    assert_names(read(json!({"format": 2})).unwrap_err(), &["has format 2"]);
    assert_names(read(json!({"assignments": [], "rutes": []})).unwrap_err(), &["did you mean `routes`"]);

    let claim = |site| read(json!({"status": "optimal", "assignments": [{"source": "a", "site": site}]})).unwrap();
    assert_names(claim("d").resolve(&problem).unwrap_err(), &["no site \"d\""]);
    assert_names(Plan::new(&problem, claim("c").resolve(&problem).unwrap().decisions).unwrap_err(), &["capacity"]);
}
