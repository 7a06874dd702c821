//! Problems with `vehicles`, against a separate program's optima and against brute force.

use agrinet::metaheuristics::Stream;
use agrinet::model::{Rule, Violation};
use agrinet::{Decisions, Error, Method, Plan, Problem, Route, SiteId, Truck, VehicleId};
use agrinet_testkit::{Draw, Visit, assert_close, best_with_vehicles, config, day_cost, repository_file, visits};
use proptest::prelude::*;
use serde_json::Value;

use crate::{options, read};

/// Each reference problem with its optimum, and a plan file that reaches it.
fn references() -> Vec<(Problem, f64, String)> {
    let text = std::fs::read_to_string(repository_file("testkit/reference/vehicles-answers.json")).unwrap();
    let answers: Value = serde_json::from_str(&text).unwrap();
    let reference = |name: String| {
        let problem = read(&format!("testkit/reference/{name}.json"));
        (problem, answers[&name]["optimum"].as_f64().unwrap(), answers[&name]["plan"].to_string())
    };
    (1..=12).map(|number| reference(format!("vehicles-{number}"))).collect()
}

#[test]
fn every_reference_plan_checks_at_its_optimum_and_survives_its_file() {
    for (problem, optimum, text) in references() {
        let stored = agrinet::io::plan_from_str(&text, &problem).unwrap();
        let plan = Plan::new(&problem, stored.decisions).unwrap();
        assert_close(plan.objective(), optimum, 10.0);
        let again = agrinet::io::plan_from_str(&agrinet::io::plan_to_json(&problem, &plan), &problem).unwrap();
        assert_eq!(Plan::new(&problem, again.decisions).unwrap().report(), plan.report());
        assert_eq!(problem.screen(), Ok(()));
    }
}

#[test]
fn brute_force_finds_every_reference_optimum() {
    for (problem, optimum, _) in references() {
        assert_close(agrinet_testkit::optimum(&problem).unwrap(), optimum, 10.0);
    }
}

fn reaches_every_reference_optimum(method: Method) {
    for (problem, optimum, _) in references() {
        let plan = crate::solve(&problem, method);
        assert_close(plan.objective(), optimum, 10.0);
        assert!(plan.status() == agrinet::Status::Optimal || method == Method::Auto);
    }
}

#[test]
fn auto_reaches_every_reference_optimum() {
    reaches_every_reference_optimum(Method::Auto);
}

#[cfg(feature = "milp")]
#[test]
fn milp_proves_every_reference_optimum() {
    reaches_every_reference_optimum(Method::Milp);
}

#[test]
fn the_draws_use_every_rule_and_a_fair_share_have_a_plan() {
    let draws: Vec<_> = (0..200).map(|seed| Draw::new(seed, 4, 2).vehicles()).collect();
    let feasible: Vec<_> = draws.iter().filter(|problem| best_with_vehicles(problem).is_some()).collect();
    assert!((70..170).contains(&feasible.len()), "{}", feasible.len());
    let used = feasible.iter().map(|problem| problem.features()).fold(Default::default(), agrinet::Features::union);
    for (problem, ..) in references() {
        assert!(problem.features().is_subset(used));
    }
    use agrinet::Feature::{FuelFactor, MaxStops, SiteAtSource, SiteRoutes};
    assert!(agrinet::Features::of(&[FuelFactor, MaxStops, SiteAtSource, SiteRoutes]).is_subset(used));
}

/// Whether a site that could close is open for nobody.
fn has_idle_site(problem: &Problem, plan: &Plan) -> bool {
    let network = problem.network();
    let Decisions { open, assignments, .. } = plan.decisions();
    let is_idle =
        |site: &SiteId| !network.sites()[site.index()].required && assignments.iter().all(|sent| sent.site != *site);
    open.len() > network.open_sites().min && open.iter().any(is_idle)
}

#[cfg(feature = "milp")]
#[test]
fn milp_refuses_a_problem_with_too_many_days() {
    use agrinet::location_routing::{Generator, Vehicle};
    let problem = Generator::new(70).generate(1).unwrap().to_builder().fleet(agrinet::Fleet::new());
    let problem = problem.vehicles([Vehicle::new("van")]).build().unwrap().into();
    let why = agrinet::solve(&problem, &options(Method::Milp)).unwrap_err();
    assert!(
        matches!(&why, Error::Unsupported(text) if text.contains("70 visits") && text.contains("size limit")),
        "{why}"
    );
}

/// Two vans, three farms far apart that must all be met at 07:00, and 60 near ones that take any time.
#[test]
fn a_search_without_a_plan_names_a_source_that_does_not_fit_and_what_is_short() {
    use agrinet::location_routing::{LocationRouting, Vehicle};
    use agrinet::{Position, Site, Source};
    let farm = |id: String, x: f64, y: f64| Source::new(id, 1.0).with_position(Position::xy(x, y));
    let punctual = [("east", 30.0, 0.0), ("west", -30.0, 0.0), ("north", 0.0, 30.0)]
        .map(|(id, x, y)| farm(id.to_owned(), x, y).with_earliest(420.0).with_latest(420.0));
    let easy = (0..60).map(|index| farm(format!("farm {index}"), f64::from(index % 8), f64::from(index / 8)));
    let problem = LocationRouting::builder()
        .sources(punctual.into_iter().chain(easy))
        .sites([Site::new("centre").with_position(Position::xy(0.0, -1.0))])
        .vehicles([Vehicle::new("van").with_count(2)])
        .time(agrinet::model::Time::new().with_speed(60.0));
    let problem: Problem = problem.build().unwrap().into();
    let Err(Error::Unplaced(shortfall)) = agrinet::solve(&problem, &options(Method::Auto)) else {
        panic!("three farms cannot share two vans");
    };
    let [source] = shortfall.sources() else { panic!("{shortfall}") };
    assert!(source.index() < 3, "{shortfall}");
    let text = shortfall.to_string();
    assert!(text.contains(&format!("\"{}\": short of time", problem.network().id(*source))), "{text}");
    assert!(text.contains("every truck of type \"van\" is in use (`count` is 2)"), "{text}");
}

fn matches_brute_force(method: Method, problem: &Problem) {
    match (agrinet::solve(problem, &options(method)), agrinet_testkit::optimum(problem)) {
        (Ok(plan), Some(optimum)) => {
            assert_close(plan.objective(), optimum, optimum + 1e-6);
            assert!(!has_idle_site(problem, &plan));
            assert!(plan.status() == agrinet::Status::Optimal || method == Method::Auto);
        }
        (Err(Error::Infeasible(_)), None) => {}
        (Err(Error::NotFound | Error::Unplaced(_)), None) if method == Method::Auto => {}
        (found, optimum) => panic!("{found:?}, but brute force has {optimum:?}"),
    }
}

/// Some of the visits in a random order, cut into trips at random.
fn random_trips(mut visits: Vec<Visit>, stream: &mut Stream) -> Vec<Vec<Visit>> {
    let mut trips: Vec<Vec<Visit>> = Vec::new();
    while !visits.is_empty() && (trips.is_empty() || stream.chance(0.6)) {
        let visit = visits.swap_remove(stream.below(visits.len()));
        match trips.last_mut().filter(|_| stream.chance(0.5)) {
            Some(trip) => trip.push(visit),
            None => trips.push(vec![visit]),
        }
    }
    trips
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_checker_judges_and_prices_any_day_as_brute_force_does(seed: u64) {
        let own = Draw::exactly(seed, 4, 2).vehicles();
        let problem = Problem::from(own.clone());
        let mut stream = Stream::new(seed);
        for _ in 0..30 {
            let vehicle = VehicleId::new(stream.below(own.vehicles().len()));
            let site = SiteId::new(stream.below(2));
            let trips = random_trips(visits(&own), &mut stream);
            let mut decisions = Decisions::default();
            for trip in &trips {
                let route = Route::new(site, trip.iter().map(|visit| visit.0)).with_truck(Truck::new(vehicle, 1));
                decisions.routes.push(route.with_amounts(trip.iter().map(|visit| visit.1)));
            }
            let report = agrinet::check(&problem, &decisions);
            // The rest concerns the whole plan, of which this is only a part.
            let is_of_the_day = |violation: &&Violation| {
                ![Rule::OpenSites, Rule::Assignment, Rule::Visit].contains(&violation.rule)
                    && !violation.message.contains("trips from")
                    && !violation.message.contains("trucks of type")
            };
            let is_sound = report.violations().iter().filter(is_of_the_day).count() == 0;
            let expected = day_cost(&own, vehicle, site, &trips);
            prop_assert_eq!(is_sound, expected.is_some(), "{}", report);
            if let Some(cost) = expected {
                assert_close(report.days()[0].cost, cost, 1.0);
            }
        }
    }

    #[test]
    fn the_pieces_are_those_of_brute_force(seed: u64) {
        let problem = Draw::new(seed, 4, 2).vehicles();
        let pieces: Vec<f64> = problem.network().source_ids().flat_map(|source| problem.pieces(source)).collect();
        prop_assert_eq!(pieces.len(), visits(&problem).len());
        for (piece, visit) in pieces.into_iter().zip(visits(&problem)) {
            assert_close(piece, visit.1, 1e-3);
        }
    }

    #[test]
    fn no_obstacle_is_found_where_there_is_a_plan(seed: u64) {
        for size in [1, 2, 4] {
            let problem = Draw::new(seed, size, 2).vehicles();
            if let Err(obstacles) = Problem::from(problem.clone()).screen() {
                prop_assert!(best_with_vehicles(&problem).is_none(), "{}", obstacles);
            }
        }
    }

    #[test]
    fn a_problem_survives_its_files(seed: u64) {
        let problem = Problem::from(Draw::new(seed, 3, 2).vehicles());
        prop_assert_eq!(&agrinet::io::from_str(&agrinet::io::problem_to_json(&problem)).unwrap(), &problem);
        prop_assert_eq!(&agrinet::io::from_str(&agrinet::io::problem_to_toml(&problem)).unwrap(), &problem);
    }

    #[cfg(feature = "milp")]
    #[test]
    fn milp_matches_brute_force(seed: u64) {
        matches_brute_force(Method::Milp, &Draw::new(seed, 4, 3).vehicles().into());
    }

    #[cfg(feature = "milp")]
    #[test]
    fn milp_proves_a_start_that_is_optimal(seed: u64) {
        let problem = Draw::new(seed, 4, 2).vehicles();
        if let Some(best) = best_with_vehicles(&problem) {
            let plan = agrinet::solve(&problem.into(), &options(Method::Milp).start(best.decisions().clone())).unwrap();
            prop_assert_eq!(plan.status(), agrinet::Status::Optimal);
            assert_close(plan.objective(), best.objective(), best.objective() + 1e-6);
        }
    }

    #[cfg(feature = "milp")]
    #[test]
    fn milp_proves_nothing_false_when_magnitudes_spread(seed: u64, kind in 0..5usize, size in 4..13) {
        let outliers = agrinet_testkit::Outliers::EACH[kind];
        let problem = Draw::new(seed, 3, 2).with_outliers(outliers, 10f64.powi(size)).vehicles().into();
        match (agrinet::solve(&problem, &options(Method::Milp)), agrinet_testkit::optimum(&problem)) {
            (Ok(plan), Some(optimum)) => {
                prop_assert!(plan.objective() >= optimum * (1.0 - 1e-9));
                prop_assert!(plan.bound().is_none_or(|bound| bound <= optimum * (1.0 + 1e-6)));
            }
            (Err(Error::Infeasible(_) | Error::NotFound), None) => {}
            (found, optimum) => panic!("{found:?}, but brute force has {optimum:?}"),
        }
    }

    #[test]
    fn auto_matches_brute_force(seed: u64) {
        matches_brute_force(Method::Auto, &Draw::new(seed, 4, 2).vehicles().into());
    }
}
