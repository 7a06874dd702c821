//! The engine's running sums against sums made afresh, and against the checker.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::{Kind, check};
use agrinet_testkit::{Draw, assert_close, config};
use proptest::prelude::*;

use super::{Annealer, Tours};
use crate::site_routing;

fn afresh<'a>(tours: &Tours<'a>) -> Tours<'a> {
    let mut fresh = tours.clone();
    fresh.rebuild(&tours.sketch());
    fresh
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn insertions_steps_and_changes_of_depots_keep_the_sums_right(seed: u64, is_clustering: bool) {
        let problem = Draw::new(seed, 14, 4).problem(if is_clustering { Kind::Clustering } else { Kind::LocationRouting });
        let Some(instance) = site_routing::instance(&problem, &Interrupt::default()).filter(|instance| !instance.clients.is_empty()) else { return Ok(()) };
        let (stream, mut annealer, mut tours) = (&mut Stream::new(seed), Annealer::default(), Tours::new(&instance));
        let size = 1e-3 * instance.forbidden;
        tours.open_depot(0);
        for client in (0..instance.clients.len()).filter(|&client| Some(client) != instance.depots[0].host) {
            let (before, insertion) = (tours.penalised(), tours.best_insertion(client));
            tours.insert(client, insertion);
            assert_close(tours.penalised() - before, insertion.price, size);
        }
        for step in 0..200 {
            let before = tours.sketch();
            if step % 20 == 0 {
                let set: Vec<usize> = (0..instance.depots.len()).filter(|&depot| depot == step / 20 % instance.depots.len() || stream.chance(0.5)).collect();
                tours.move_to(&set);
            } else if !annealer.step(&mut tours, stream.below(instance.clients.len()), instance.scale, stream) {
                prop_assert_eq!(tours.sketch(), before);
            }
            let fresh = afresh(&tours);
            assert_close(tours.penalised(), fresh.penalised(), size);
            prop_assert_eq!(tours.is_feasible(), fresh.is_feasible());

            let report = check(&problem, &site_routing::decisions(&problem, &tours));
            if tours.is_feasible() && !is_star(&problem) {
                prop_assert!(report.violations().iter().all(|violation| violation.rule == agrinet_model::Rule::OpenSites), "{report}");
                assert_close(tours.cost(), report.objective(), size);
            }
        }
    }
}

fn is_star(problem: &agrinet_model::Problem) -> bool {
    matches!(problem, agrinet_model::Problem::Clustering(problem) if problem.transport() == agrinet_model::clustering::Transport::Star)
}
