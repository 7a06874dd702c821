//! Problems in JSON and TOML, and plans: whatever is read must also be screened, checked and read back.
#![no_main]

use std::sync::LazyLock;

use agrinet_io as io;
use agrinet_model::Problem;

static PROBLEMS: LazyLock<[Problem; 2]> = LazyLock::new(|| {
    let texts = [
        include_str!("../../testkit/format-1/location-routing.problem.json"),
        include_str!("../../testkit/format-1/plant-siting.problem.json"),
    ];
    texts.map(|text| io::from_str(text).unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(problem) = io::from_str(text) {
        problem.screen().ok();
        assert_eq!(io::from_str(&io::problem_to_json(&problem)).unwrap(), problem);
    }
    for problem in PROBLEMS.iter().filter(|_| text.contains("assignments")) {
        io::plan_from_str(text, problem).map(|plan| agrinet_model::check(problem, &plan.decisions).to_string()).ok();
    }
});
