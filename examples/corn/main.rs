//! The corn case of Phonin et al. (2017): the simulations, stand-ins for the two regions, and the CO2 accounts.

mod blocks;
mod emissions;
mod models;
mod published;
mod regions;
mod simulations;
mod start;

use agrinet_examples::{Effort, Fallible, Study};

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Clusters of corn fields: Phonin, Likasiri and Dankrakul (2017)", effort);
    study.say(
        "Which model best groups fields around co-ops? Each of four models forms clusters by its own objective, the \
         \"original distance\", and is then judged by a tour of each cluster. CVRPC lays one open path through each \
         cluster; Relaxed also allows closed subtours; Radius is Relaxed with a limit from field to centre; SCVRP joins \
         each field straight to its centre. The paper's problems and maps are unpublished, so all of ours are \
         stand-ins. Beside them stands auto, this library's solver, which minimises the tours themselves.",
    );
    study.say(
        "So that every model has a plan, CVRPC starts from a heuristic's paths, and Relaxed and Radius are solved in an \
         equivalent form without the route index. In those two a subtour costs the same whichever centre takes it, so \
         their clusters, and with them their tours, rest partly on the solver's arbitrary choice, as in the paper.",
    );
    simulations::run(&mut study, effort)?;
    let hauled = regions::run(&mut study, effort)?;
    emissions::run(&mut study, hauled);
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    use agrinet_examples::Verdict::{DoesNotHold, Holds};

    let study = study(Effort::Tiny).unwrap();
    study.assert_is_whole();
    assert_eq!(["before haulage", "15%"].map(|words| study.verdict(words)), [Holds, DoesNotHold].map(Some));
}
