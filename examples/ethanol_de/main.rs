//! Thongdee and Pitakaso (2015) on a stand-in: how near DE and MODDE come to the optimum, and to the front.

mod case;
mod experiments;
mod fronts;
mod gaps;
mod plants;

use agrinet::solvers::plant_siting::Heuristic;
use agrinet_examples::{Effort, Fallible, Study, ethanol};

/// The two methods, in the order of every array of two in this study.
const METHODS: [(&str, Heuristic); 2] = [("DE", Heuristic::De), ("MODDE", Heuristic::Modde)];
/// The paper's population and stop rule.
const VECTORS: u64 = 10;
const GENERATIONS: u64 = 100;

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Ethanol from two feedstocks: Thongdee and Pitakaso (2015)", effort);
    study.say(
        "Which of 5 plants should take the residue of 16 sugar mills and 46 starch plants, and which of 4 depots their \
         ethanol? The paper compares differential evolution (DE) and a modified form (MODDE), each with 10 vectors \
         and 100 generations. It publishes no places and no coefficients, so this is a stand-in.",
    );
    study.say(case::description());
    ethanol::state_assumptions(&mut study)?;
    gaps::run(&mut study, effort)?;
    plants::run(&mut study)?;
    fronts::run(&mut study, effort)?;
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    let study = study(Effort::Tiny).unwrap();
    study.assert_is_whole();
    assert_eq!(study.verdict("The abstract"), Some(agrinet_examples::Verdict::DoesNotHold));
}
