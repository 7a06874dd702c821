//! Plugs a destroy operator of our own into the location-routing ALNS, and compares it with the built-in ones.

use agrinet::location_routing::Generator;
use agrinet::metaheuristics::{Control, Operator, RecordToRecord, Stream};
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

fn main() -> Fallible {
    let problem = Generator::case_study().generate(1)?;
    let workspace = Workspace::new(&problem);
    let (start, control) = (workspace.random_draft(&mut Stream::new(1)), Control::new().seed(1).iterations(20_000));
    let alns = || -> Fallible<_> { Ok(workspace.alns().acceptance(RecordToRecord::new(0.02, 0.0)?)) };

    let plain = alns()?.run(start.clone(), &control);
    let extended = alns()?
        .destroy("corridor removal", CorridorRemoval { network: problem.network(), count: 15 })
        .run(start, &control);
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
