//! Each operator on routes by itself, for benchmarks. No part of the API.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::location_routing::LocationRouting;

use crate::context::Context;
use crate::custom::Operators;
use crate::genetic::crossover::exchange_routes;
use crate::location::by_routes::Disturbed;
use crate::lower::routes::of_location_routing;
use crate::routing::anneal::Annealer;
use crate::routing::solution::Solution;
use crate::routing::step::Stepper;
use crate::search::budget::Budget;
use crate::stages::construction::{Start, construct};

/// Calls `time` with the name of each operator and a closure that applies it once, around a random source of a good
/// solution, and undoes it. A repair is timed with the ruin before it. `operators` take their shares of the ruins and
/// repairs. The problem must have a fleet, and its limit on length is left out.
pub fn each_operator(problem: &LocationRouting, operators: &Operators, mut time: impl FnMut(&str, &mut dyn FnMut())) {
    type Apply = for<'a> fn(&mut Stepper<'a>, &mut Solution<'a, ()>, usize, &mut Stream);

    let context = Context { operators, ..Context::PLAIN };
    let interrupt = &Interrupt::default();
    let stream = &mut Stream::new(1);
    let Some(instance) = of_location_routing(problem, context.params, interrupt) else { return };
    let clients = instance.clients.len();
    let [mut solution, donor] = [(); 2].map(|()| {
        let mut solution = Solution::<()>::new(&instance, &());
        construct(&mut solution, Start::default(), interrupt, context, stream);
        Annealer::new::<()>(Context::PLAIN).run(
            &mut solution,
            1.0,
            &mut Budget::iterations(interrupt, 200 * clients),
            stream,
        );
        solution
    });
    if solution.totals.routed == 0 {
        return;
    }
    let moves: [(&str, Apply); 4] = [
        ("2-opt", |stepper, solution, seed, stream| stepper.two_opt(solution, seed, stream)),
        ("depot change", |stepper, solution, seed, stream| stepper.change_depot(solution, seed, stream)),
        ("ruin", |stepper, solution, seed, stream| stepper.ruin(solution, seed, stream)),
        ("ruin and repair", |stepper, solution, seed, stream| {
            let ceiling = solution.penalised();
            stepper.ruin(solution, seed, stream);
            stepper.repair(solution, ceiling, stream);
        }),
    ];
    let mut stepper = Stepper::new(context);
    for (name, apply) in moves {
        time(name, &mut || {
            stepper.reset();
            solution.begin();
            apply(&mut stepper, &mut solution, stream.below(clients), stream);
            solution.roll_back();
        });
    }
    time("route exchange", &mut || _ = std::hint::black_box(exchange_routes(&solution, &donor, stream)));
    time("site move", &mut || _ = std::hint::black_box(Disturbed::at_random(&solution, stream)));
}
