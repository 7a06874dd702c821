//! Plugs a destroy operator of our own into the location-routing ALNS, and compares it with the built-in ones.

use agrinet::location_routing::{Generator, LocationRouting};
use agrinet::metaheuristics::{Control, Operator, Outcome, RecordToRecord, Stream};
use agrinet::solvers::location_routing::{Draft, Workspace};
use agrinet::{Network, SourceId};
use agrinet_examples::Fallible;

/// Removes the farms along the way between two random ones, a corridor that crosses several routes.
struct CorridorRemoval<'a> {
    network: &'a Network,
    count: usize,
}

impl Operator<Draft<'_>> for CorridorRemoval<'_> {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        let mut farms = draft.routed();
        let Some(ends) = stream.pick(&farms).zip(stream.pick(&farms)) else { return };
        let km = |from: SourceId, to: SourceId| self.network.distance(from, to).unwrap_or(f64::INFINITY);
        let detour = |farm: SourceId| km(ends.0, farm) + km(farm, ends.1);
        farms.sort_by(|&a, &b| detour(a).total_cmp(&detour(b)));
        farms.into_iter().take(self.count).for_each(|farm| draft.remove(farm));
    }
}

/// Runs the ALNS without and with the new operator, from the same start.
fn search<'a>(
    problem: &'a LocationRouting,
    workspace: &'a Workspace,
    iterations: u64,
) -> Fallible<[Outcome<Draft<'a>>; 2]> {
    let start = workspace.random_draft(&mut Stream::new(1));
    let control = Control::new().seed(1).iterations(iterations);
    let alns = || -> Fallible<_> { Ok(workspace.alns().acceptance(RecordToRecord::new(0.02, 0.0)?)) };
    let corridor = CorridorRemoval { network: problem.network(), count: 15 };
    Ok([alns()?.run(start.clone(), &control), alns()?.destroy("corridor removal", corridor).run(start, &control)])
}

fn main() -> Fallible {
    let problem = Generator::case_study().generate(1)?;
    let workspace = Workspace::new(&problem);
    let [plain, extended] = search(&problem, &workspace, 20_000)?;
    for (name, outcome) in [("the paper's operators", &plain), ("with corridor removal", &extended)] {
        let plan = outcome.best.to_plan().ok_or("the search found no plan")?;
        println!("{name}: {:.2} baht on a stand-in with 95 farms, in {:.1?}", plan.objective(), outcome.elapsed);
    }
    println!("\noperator            uses  new best  better  accepted");
    for stats in &extended.operators {
        println!("{:<17} {:>6} {:>9} {:>7} {:>9}", stats.name, stats.uses(), stats.best, stats.better, stats.accepted);
    }
    Ok(())
}

#[test]
fn the_new_operator_is_used_and_the_search_gains() {
    let problem = Generator::new(20).generate(1).unwrap();
    let workspace = Workspace::new(&problem);
    let [plain, extended] = search(&problem, &workspace, 300).unwrap();
    let corridor = extended.operators.iter().find(|stats| stats.name == "corridor removal").unwrap();
    assert!(corridor.uses() > 0 && extended.operators.len() == plain.operators.len() + 1);
    let start = workspace.random_draft(&mut Stream::new(1)).to_plan().unwrap();
    assert!(extended.best.to_plan().unwrap().objective() < start.objective());
}
