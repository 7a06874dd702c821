//! The rubber case of Theeraviriya et al. (2020): the worked example exactly, and the experiments on stand-ins.

mod case;
mod comparison;
mod factorial;
mod five_farms;
mod instances;
mod published;
mod significance;

use agrinet_examples::{Effort, Fallible, Study};

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Rubber centres and routes: Theeraviriya et al. (2020)", effort);
    study.say(
        "Which farms should become procurement centres, and how should the trucks drive to burn least fuel? The paper \
         proposes VaNSAS, in four variants, and compares it with the solver Lingo. Only its example of five farms is \
         published. The rest runs on stand-ins with its numbers of farms, total supplies and fuel rates. We assume the \
         example's trucks of 15 t and centres of 25 t (28 t in the case), farms at random in a square, and a random class \
         for each road. So compare gaps with the paper, not baht.",
    );
    five_farms::run(&mut study)?;
    let instances = instances::solve_all(effort)?;
    comparison::run(&mut study, &instances, effort);
    significance::run(&mut study, &instances);
    factorial::run(&mut study, effort)?;
    case::run(&mut study, instances.last().ok_or("there is no case")?, effort)?;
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
    let verdicts = ["shorter tour", "Track 1", "Table 16's fuel"].map(|words| study.verdict(words));
    assert_eq!(verdicts, [Holds, Holds, DoesNotHold].map(Some));
}
