//! The bagasse plants of Nanthasamroeng et al. (2008, 2009, 2010): the weightings, and iterated local search.

mod concavity;
mod local_search;
mod published;
mod weightings;

use agrinet_examples::{Effort, Fallible, Study, ethanol};

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Ethanol from bagasse: Nanthasamroeng et al. (2008, 2009, 2010)", effort);
    study.say(
        "At which of 13 sugar mills should ethanol plants stand, weighing cost, emissions and risk? The English paper \
         (2008) solves 13 weightings, the Thai paper (2009) 15, and the third (2010) tries iterated local search. They \
         publish the mills' tonnes but neither positions nor coefficients, so this is a stand-in: each mill is at a \
         rough place in its district, and the four depots are where Pranet et al. (2008) put them. As in the papers, \
         risk grows with the people along a road times the litres shipped, and only the Thai paper leaves out the \
         people around a plant.",
    );
    ethanol::state_assumptions(&mut study, ethanol::Paper::Bagasse)?;
    weightings::run(&mut study, effort)?;
    concavity::run(&mut study);
    local_search::run(&mut study, effort)?;
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    let study = study(Effort::Tiny).unwrap();
    study.assert_is_whole();
    assert_eq!(study.verdict("English paper's 13 plans"), Some(agrinet_examples::Verdict::DoesNotHold));
    assert_eq!(study.verdict("The random walk"), Some(agrinet_examples::Verdict::Holds));
}
