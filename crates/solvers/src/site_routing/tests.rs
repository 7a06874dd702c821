//! Crossings and districts against the checker, on problems with every option.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Kind, Plan, Problem};
use agrinet_testkit::{Draw, assert_close, config};
use proptest::prelude::*;

use super::breeding::Member;
use super::offspring::offspring;
use super::{decisions, instance};
use crate::budget::Budget;
use crate::engine::Search;
use crate::routing::{Annealer, Heat, Instance, Sketch, Tours};

fn anneal(tours: &mut Tours<'_>, stream: &mut Stream) {
    let budget = Budget::iterations(&Interrupt::default(), 300);
    Annealer::default().run(tours, Heat(1.0, 0.1), budget, &[], stream, &|_| ());
}

/// A solution that passes the checker, if a short search finds one.
fn solution<'a>(problem: &Problem, instance: &'a Instance, stream: &mut Stream) -> Option<Tours<'a>> {
    let mut tours = Search { stream, report: &|_| () }.first_tours(instance, None, &Interrupt::default());
    anneal(&mut tours, stream);
    (tours.route_count() > 0 && tours.is_feasible() && Plan::new(problem, decisions(problem, &tours)).is_ok())
        .then_some(tours)
}

#[track_caller]
fn assert_checked(problem: &Problem, tours: &Tours<'_>) {
    let plan = Plan::new(problem, decisions(problem, tours)).unwrap_or_else(|report| panic!("{report}"));
    assert_close(tours.cost(), plan.objective(), 1e-3 * tours.instance.forbidden);
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_child_serves_everyone_and_costs_what_the_checker_says(seed: u64) {
        let (problem, stream) = (Draw::new(seed, 30, 5).problem(Kind::LocationRouting), &mut Stream::new(seed));
        let instance = instance(&problem, &Interrupt::default()).unwrap();
        let [Some(parent), Some(donor)] = [(); 2].map(|()| solution(&problem, &instance, stream).map(Member::new)) else { return Ok(()) };
        for child in (0..10).filter_map(|_| offspring(&parent, &donor, &Interrupt::default(), stream)) {
            prop_assert_eq!(child.member.tours.unserved(), []);
            if child.member.tours.is_feasible() {
                assert_checked(&problem, &child.member.tours);
            }
        }
    }

    #[test]
    fn districts_that_keep_their_limits_add_up_to_a_plan(seed: u64) {
        let (problem, stream) = (Draw::new(seed, 60, 6).problem(Kind::LocationRouting), &mut Stream::new(seed));
        let instance = instance(&problem, &Interrupt::default()).unwrap();
        let Some(mut tours) = solution(&problem, &instance, stream) else { return Ok(()) };
        let Some(groups) = tours.partition(2, stream) else { return Ok(()) };
        let (mut routes, mut expected) = (Vec::new(), tours.cost());
        for district in groups.iter().map(|group| tours.district(group, &Interrupt::default()).unwrap()) {
            let mut own = Tours::new(&district.instance);
            own.rebuild(&district.start);
            prop_assert!(own.is_feasible());
expected -= own.cost();
            anneal(&mut own, stream);
            expected += own.cost();
            routes.extend(district.in_whole(own.sketch()));
        }
        tours.rebuild(&Sketch { open: tours.open.clone(), routes });
        assert_close(tours.cost(), expected, 1e-3 * instance.forbidden);
        assert_checked(&problem, &tours);
    }
}
