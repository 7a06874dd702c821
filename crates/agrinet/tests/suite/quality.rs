//! Each published heuristic must come as near to the best plan as it is able to. A search that stood still, at its
//! first plan, would fail.

use agrinet::{Method, Options, Problem, location_routing, plant_siting, storage_network};

/// For each method: its iterations, or `None` for its paper's rule, and the most that it may lie above `auto`, in per
/// cent on average over three problems.
fn assert_near(draw: impl Fn(u64) -> Problem, methods: &[(Method, Option<u64>, f64)]) {
    let solve = |problem: &Problem, method, iterations: Option<u64>| {
        let options = iterations.into_iter().fold(Options::new().method(method).threads(1), Options::iterations);
        agrinet::solve(problem, &options).unwrap_or_else(|why| panic!("{method}: {why}")).objective()
    };
    let problems = [1, 2, 3].map(|seed| {
        let problem = draw(seed);
        (solve(&problem, Method::Auto, Some(10_000)), problem)
    });
    let mean_gap = |method, iterations| {
        let gap = |(best, problem): &(f64, Problem)| 100.0 * (solve(problem, method, iterations) - best) / best.abs();
        problems.iter().map(gap).sum::<f64>() / problems.len() as f64
    };
    for &(method, iterations, limit) in methods {
        let reached = mean_gap(method, iterations);
        assert!(reached <= limit, "{method} ends {reached:.2}% above the best plan");
        let first = mean_gap(method, Some(0));
        assert!(first > limit, "{method} would pass without searching, at {first:.2}%");
    }
}

/// Swap and ALNS keep the centres of their random start, and so stay far off.
#[test]
fn location_routing() {
    assert_near(
        |seed| location_routing::Generator::new(12).generate(seed).unwrap().into(),
        &[
            (Method::Vansas1, Some(100), 1.0),
            (Method::Vansas2, Some(100), 1.0),
            (Method::Vansas3, Some(100), 1.0),
            (Method::Vansas4, Some(100), 1.0),
            (Method::Vns, Some(100), 6.0),
            (Method::Alns, Some(100), 38.0),
            (Method::Swap, Some(100), 50.0),
        ],
    );
}

#[test]
fn storage_network() {
    assert_near(
        |seed| storage_network::Generator::new(60, 16).generate(seed).unwrap().into(),
        &[(Method::WaterFlow, None, 0.05), (Method::Tabu, None, 0.2)],
    );
}

#[test]
fn plant_siting() {
    assert_near(
        |seed| plant_siting::Generator::new(14, 6, 3).generate(seed).unwrap().into(),
        &[(Method::De, None, 25.0), (Method::Modde, None, 8.0), (Method::IlsSbmrw, None, 5.0)],
    );
}

/// Single-bit mutation can only open sites, so its test starts with too few.
#[test]
fn single_bit_mutation_opens_the_sites_that_pay() {
    for seed in 1..=3 {
        let drawn = plant_siting::Generator::new(14, 6, 3).generate(seed).unwrap();
        let cheap = drawn.to_builder().edit_sites(|sites| {
            for site in sites {
                site.designs.clear();
                site.capacity = None;
                site.opening_cost = 0.0;
                site.population = 0.0;
            }
        });
        let single: Problem = cheap.clone().open_sites(agrinet::Limits::exactly(1)).build().unwrap().into();
        let problem: Problem = cheap.build().unwrap().into();
        let start = crate::solve(&single, Method::Auto);
        let best = crate::solve(&problem, Method::Auto).objective();
        let found = agrinet::solve(&problem, &crate::options(Method::IlsSbm).start(start.decisions().clone())).unwrap();
        let share_closed = (start.objective() - found.objective()) / (start.objective() - best);
        assert!(share_closed > 0.95, "seed {seed}: it closes {share_closed} of the gap");
    }
}
