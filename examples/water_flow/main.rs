//! Table 9 of Tran et al. (2023) on stand-ins from the paper's generator: water flow, tabu search and the exact model.

mod exact;
mod heuristics;
mod instances;

use agrinet_examples::{Effort, Fallible, Study};

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Water flow against tabu search: Tran, Nguyen, Le and Phung (2023)", effort);
    study.say(
        "Is the parallel water flow algorithm the best way to site storages for n fields, out of m candidates? The \
         paper's instances are unpublished, so these are stand-ins from its recipe: a square of 1,000, supplies of 1 to \
         10, storages that hold 1,000 and cost 50 to 200, and exactly 5 trucks of 2,000. Both heuristics search the set \
         of open storages, with the paper's parameters and stop rules. It does not say how fields and routes follow a \
         move: here both get the same cheapest insertion and short descent, and nothing of ours polishes their result. \
         The example trieu_phong has the paper's case.",
    );
    let sizes = instances::solve_all(effort)?;
    heuristics::run(&mut study, &sizes);
    exact::run(&mut study, &sizes, effort)?;
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    study(Effort::Tiny).unwrap().assert_is_whole();
}
