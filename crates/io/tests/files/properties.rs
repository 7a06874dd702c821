//! No reader panics, and what is written reads back equal.

use agrinet_io as io;
use agrinet_model::Kind;
use agrinet_testkit::{Draw, config, every_plan, repository_file};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::benchmarks::{CORDEAU, CVRPLIB, HOLMBERG, PRODHON};
use crate::folder;

const SPLINTERS: &[&str] =
    &["", "-1", "1e308", "99999999999999999999", "NaN", "null", "\"", ",", ";", "\n", "[", "{}", "\0", "ก", "0", "EOF"];

/// Each damage replaces a few bytes with a splinter.
fn damaged(sample: &[u8], damage: &[(Index, usize, &str)]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for (at, length, splinter) in damage {
        let start = at.index(bytes.len() + 1);
        bytes.splice(start..(start + length).min(bytes.len()), splinter.bytes());
    }
    bytes
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn problems_and_plans_read_back_equal(seed: u64, kind in select(Kind::ALL)) {
        let problem = Draw::new(seed, 3, 2).problem(kind);
        prop_assert_eq!(&io::from_str(&io::problem_to_json(&problem)).unwrap(), &problem);
        prop_assert_eq!(&io::from_str(&io::problem_to_toml(&problem)).unwrap(), &problem);
        for plan in every_plan(&problem).iter().step_by(7).take(3) {
            let stored = io::plan_from_str(&io::plan_to_json(&problem, plan), &problem).unwrap();
            prop_assert_eq!((&stored.decisions, stored.objective), (plan.decisions(), Some(plan.objective())));
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_name(
        kind in select(Kind::ALL),
        damage in prop::collection::vec((any::<Index>(), 0..4usize, select(SPLINTERS)), 1..4),
    ) {
        let stored = |what: &str| std::fs::read(repository_file(&format!("testkit/format-1/{kind}.{what}"))).unwrap();
        let problem = io::from_str(std::str::from_utf8(&stored("problem.json")).unwrap()).unwrap();
        let texts = [PRODHON, CORDEAU, HOLMBERG, CVRPLIB, "id,x,y\na,1.5,2\nb,3,4\n"].map(|text| text.as_bytes().to_vec());
        for sample in ["problem.json", "problem.toml", "plan.json"].map(stored).into_iter().chain(texts) {
            let (_folder, path) = folder(&[("damaged", &damaged(&sample, &damage))]);
            let plan = io::read_plan(&path, &problem).map(|plan| agrinet_model::check(&problem, &plan.decisions));
            for refusal in [io::read(&path).err(), io::read_waypoints(&path).err(), plan.err()].into_iter().flatten() {
                prop_assert!(refusal.to_string().contains("damaged"), "{refusal}");
            }
        }
    }
}
