//! The engines alone, without an exact solver, against brute force.

use agrinet_engine::{Auto, retour};
use agrinet_metaheuristics::{Control, Stream};
use agrinet_model::{Fleet, Kind, Plan, Position, Problem, Site, Source, location_routing};
use agrinet_testkit::{Draw, Outliers, assert_close, config, every_plan, optimum};
use proptest::prelude::*;

fn search(problem: &Problem, iterations: u64) -> Auto {
    let control = Control::new().iterations(iterations);
    let mut auto = Auto::new(problem, &control);
    auto.search(&control);
    auto
}

fn by_the_tonne(draw: Draw, is_star: bool) -> Problem {
    if is_star { draw.weighted_stars().into() } else { draw.repeated_routes().into() }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn by_the_tonne_the_bound_is_at_most_the_optimum_and_the_plan_is_it(seed: u64, is_star: bool) {
        let problem = by_the_tonne(Draw::new(seed, 4, 3), is_star);
        let auto = search(&problem, 10_000);
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        prop_assert!(problem.screen().is_ok(), "a problem with a plan was called infeasible");
        prop_assert!(auto.bound().is_none_or(|bound| bound <= optimum + 1e-7 * (1.0 + optimum)), "{:?} > {optimum}", auto.bound());
        let found = auto.best().map(Plan::objective);
        prop_assert!(found.is_some_and(|found| found <= optimum + 1e-9 * (1.0 + optimum)), "{found:?} is not {optimum} for {problem:?}");
    }

    #[test]
    fn by_the_tonne_the_bound_holds_beside_huge_numbers(seed: u64, is_star: bool, outliers in prop::sample::select(Outliers::EACH), digits in 6..30) {
        let problem = by_the_tonne(Draw::new(seed, 4, 3).with_outliers(outliers, 10f64.powi(digits)), is_star);
        let Some((bound, optimum)) = search(&problem, 2_000).bound().zip(optimum(&problem)) else { return Ok(()) };
        prop_assert!(bound <= optimum + 1e-7 * (1.0 + optimum), "{bound} > {optimum}");
    }

    #[test]
    fn the_bound_is_at_most_the_optimum_and_the_plan_is_it(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        let auto = search(&problem, 20_000);
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        prop_assert!(problem.screen().is_ok(), "a problem with a plan was called infeasible");
        prop_assert!(auto.bound().is_none_or(|bound| bound <= optimum + 1e-7 * (1.0 + optimum.abs())), "{:?} > {optimum}", auto.bound());
        let found = auto.best().expect("a plan");
        prop_assert!(found.objective() <= optimum + 1e-9 * (1.0 + optimum.abs()), "{optimum} is less than {found:?} for {problem:?}");
    }

    #[test]
    fn the_bound_holds_beside_huge_numbers(seed: u64, kind in prop::sample::select(Kind::ALL), outliers in prop::sample::select(Outliers::EACH), digits in 6..30) {
        let problem = Draw::new(seed, 4, 3).with_outliers(outliers, 10f64.powi(digits)).problem(kind);
        let Some((bound, optimum)) = search(&problem, 3_000).bound().zip(optimum(&problem)) else { return Ok(()) };
        prop_assert!(bound <= optimum + 1e-7 * (1.0 + optimum.abs()), "{bound} > {optimum}");
    }


    #[test]
    fn retouring_gives_each_route_its_best_order(seed: u64) {
        let problem = Draw::new(seed, 4, 2).problem(Kind::Clustering);
        let plans = every_plan(&problem);
        let Some(worst) = plans.iter().max_by(|a, b| a.objective().total_cmp(&b.objective())) else { return Ok(()) };
        let is_alike = |plan: &&Plan| (&plan.decisions().open, &plan.decisions().assignments) == (&worst.decisions().open, &worst.decisions().assignments);
        let best = plans.iter().filter(is_alike).map(Plan::objective).fold(f64::INFINITY, f64::min);
        assert_close(retour(&problem, worst, &Control::new()).objective(), best, 1.0);
    }
}

/// The best plan of a search on two threads, so that it is the same on every machine.
fn on_two_threads(problem: &Problem, seed: u64, iterations: u64) -> Plan {
    let control = Control::new().seed(seed).iterations(iterations);
    let mut auto = Auto::new(problem, &control);
    rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| auto.search(&control));
    auto.best().unwrap().clone()
}

/// Where sites are full, the sources of a lost route must go back to the site that the start assigns them to. The
/// nearest one would use up the room of others.
#[test]
fn a_start_is_never_made_worse_and_a_broken_one_is_mended() {
    let problem: Problem = location_routing::Generator::new(40).generate(1).unwrap().into();
    let from = |start| {
        let mut auto = Auto::new(&problem, &Control::new());
        auto.start_from(start);
        auto.search(&Control::new().iterations(0));
        auto.best().unwrap().clone()
    };
    let from_nothing = search(&problem, 0).best().unwrap().objective();
    for seed in 1..=3 {
        let good = on_two_threads(&problem, seed, 30_000);
        assert!(from(good.decisions().clone()).objective() <= good.objective());
        let mut broken = good.decisions().clone();
        broken.routes.pop();
        let mended = from(broken);
        assert_eq!(mended.decisions().assignments, good.decisions().assignments);
        assert!(
            mended.objective() <= 1.15 * good.objective(),
            "{} is far above {}",
            mended.objective(),
            good.objective()
        );
        assert!(mended.objective() < from_nothing);
    }
}

/// 200 farms that fill 25 trucks to the brim: eight on each ray from the yard, listed in no order.
fn rays() -> Problem {
    let mut farms = Vec::new();
    for ray in 0..25 {
        let angle = f64::from(ray) * std::f64::consts::TAU / 25.0;
        for (step, supply) in [3.0, 9.0, 1.0, 7.0, 5.0, 2.0, 8.0, 5.0].into_iter().enumerate() {
            let reach = 40.0 + 60.0 * step as f64 / 7.0;
            farms.push(
                Source::new(format!("{ray}/{step}"), supply)
                    .with_position(Position::xy(reach * angle.cos(), reach * angle.sin())),
            );
        }
    }
    Stream::new(1).shuffle(&mut farms);
    let builder = location_routing::LocationRouting::builder().sources(farms).fleet(Fleet::new().with_capacity(40.0));
    builder.sites([Site::new("yard").with_position(Position::xy(0.0, 0.0))]).build().unwrap().into()
}

/// A guard on the quality of the routes: a change that fails it has made the search weaker for its steps. The best known
/// plans are those of 25 to 50 times as many steps, and with a quarter as many both problems fail.
#[test]
fn routes_come_near_the_best_known_in_a_fixed_number_of_steps() {
    let rubber = location_routing::Generator::new(60).generate(1).unwrap().into();
    for (problem, best, limit) in [(rays(), 4_675.6, 2.0), (rubber, 2_946.6, 2.8)] {
        let gap = |seed| 100.0 * (on_two_threads(&problem, seed, 20_000).objective() / best - 1.0);
        let mean = (1..=4).map(gap).sum::<f64>() / 4.0;
        assert!(mean < limit, "{mean:.2}% above {best}");
    }
}

/// These draws are unlike any district: random one-way tables, sites of the size of one farm. `auto` has HiGHS for them.
#[test]
fn with_vehicles_it_finds_a_plan_if_there_is_one_and_nearly_always_the_best() {
    let mut solvable = 0;
    let mut missed = 0;
    for seed in 0..400 {
        let problem: Problem = Draw::new(seed, 5, 3).vehicles().into();
        let Some(optimum) = optimum(&problem) else { continue };
        let found = on_two_threads(&problem, 1, 5_000).objective();
        assert!(found >= optimum - 1e-7 * (1.0 + optimum), "seed {seed}");
        solvable += 1;
        missed += usize::from(found > optimum + 1e-7 * (1.0 + optimum));
    }
    assert!(solvable > 150 && 100 * missed <= 3 * solvable, "{missed} of {solvable}");
}

#[test]
fn a_huge_route_cost_gets_the_fewest_trucks() {
    let farms = (0..30).map(|farm| {
        let position = Position::xy(f64::from(farm * 7 % 31), f64::from(farm * 11 % 29));
        Source::new(farm.to_string(), f64::from(1 + farm % 5)).with_position(position)
    });
    let problem = location_routing::LocationRouting::builder()
        .sources(farms)
        .sites([Site::new("yard").with_position(Position::xy(15.0, 15.0))])
        .fleet(Fleet::new().with_capacity(16.0).with_route_cost(1e15))
        .build()
        .unwrap();
    // The supply is 90.
    assert_eq!(search(&problem.into(), 10_000).best().expect("a plan").decisions().routes.len(), 6);
}
