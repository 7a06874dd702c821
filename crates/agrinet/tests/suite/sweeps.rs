//! One problem under several values of a key.

use std::time::Duration;

use agrinet::io::{Outcome, ReadOptions, Sweep, Variation};
use agrinet::metaheuristics::Clock;
use agrinet::{Cancel, Limits, Method, Options, Plan, Problem, location_routing, storage_network};
use agrinet_testkit::{assert_close, optimum, repository_file};

fn objectives(sweep: &Sweep) -> Vec<f64> {
    sweep.points().iter().map(|point| point.plan().map_or(f64::INFINITY, Plan::objective)).collect()
}

/// So little effort that searches on their own would rise and fall at random.
fn hasty(seed: u64) -> Options {
    Options::new().iterations(5).threads(1).seed(seed)
}

fn routing(variation: &str, change: impl Fn(&location_routing::LocationRouting, f64) -> Problem) -> Sweep {
    let problem = location_routing::Generator::new(40).generate(3).unwrap();
    let problem = problem.to_builder().open_sites(Limits::default()).edit_sites(|sites| {
        sites.truncate(8);
        sites.iter_mut().for_each(|site| site.capacity = None);
    });
    let problem = problem.build().unwrap();
    Sweep::build(&variation.parse().unwrap(), |value| Ok::<_, String>(change(&problem, value))).unwrap()
}

#[test]
fn loosening_a_limit_never_shows_a_higher_cost() {
    let with_sites = |limits: fn(usize) -> Limits| {
        routing("sites=1..6", |own, count| own.to_builder().open_sites(limits(count as usize)).build().unwrap().into())
    };
    let by_capacity = routing("capacity=1..2.5:0.5", |own, factor| {
        let mut fleet = own.fleet().clone();
        fleet.capacity = Some(factor * own.network().total_supply() / 40.0);
        own.to_builder().fleet(fleet).build().unwrap().into()
    });
    for seed in 1..=2 {
        let solved = |cases: Sweep| objectives(&agrinet::sweep(cases, &hasty(seed)).unwrap());
        for costs in [solved(with_sites(Limits::at_most)), solved(by_capacity.clone())] {
            assert!(costs.is_sorted_by(|a, b| a >= b) && costs[0] > costs[3] && costs[0].is_finite(), "{costs:?}");
        }
        // Here it is the lower value that is looser.
        let costs = solved(with_sites(Limits::at_least));
        assert!(costs.is_sorted() && costs[5].is_finite(), "{costs:?}");
    }
}

#[test]
fn so_too_for_a_method_that_takes_no_start() {
    let problem = storage_network::Generator::new(14, 5).generate(2).unwrap();
    let cases = Sweep::build(&Variation::new("radius", [200.0, 300.0, 400.0, 500.0, 600.0]).unwrap(), |radius| {
        problem.to_builder().radius(radius).build().map(Problem::from)
    });
    let costs = objectives(&agrinet::sweep(cases.unwrap(), &hasty(1).method(Method::WaterFlow).iterations(1)).unwrap());
    assert!(costs.is_sorted_by(|a, b| a >= b) && costs[4].is_finite(), "{costs:?}");
}

#[test]
fn each_value_gets_its_optimum_or_the_reason_why_it_has_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.toml");
    let problem = "format = 1\nproblem = 'clustering'\ntransport = 'star'\nopen_sites = { min = 1 }
        sources = [{ id = 'a', x = 0, y = 0, supply = 1 }, { id = 'b', x = 10, y = 0, supply = 1 }, { id = 'c', x = 30, y = 0, supply = 1 }]
        sites = [{ id = 'A', at = 'a' }, { id = 'B', at = 'b' }, { id = 'C', at = 'c' }]";
    std::fs::write(&path, problem).unwrap();
    let reader = ReadOptions::new().set("sites.*.capacity", 2).set("sites.*.opening_cost", 4);
    let cases = reader.load_sweep(path, &"open_sites.max=0..4".parse().unwrap()).unwrap();
    let sweep = agrinet::sweep(cases, &Options::new().iterations(200).threads(1)).unwrap();

    assert!(matches!(sweep.points()[0].outcome(), Outcome::Invalid(why) if why.contains("above the maximum")));
    assert!(matches!(sweep.points()[1].outcome(), Outcome::Infeasible(_)));
    assert_eq!(objectives(&sweep)[2..], [18.0, 12.0, 12.0]);
    for point in &sweep.points()[2..] {
        assert_close(point.plan().unwrap().objective(), optimum(&point.loaded().unwrap().problem).unwrap(), 1.0);
    }
    assert_eq!(sweep.best().unwrap().value(), 3.0);
    for words in ["Best: open_sites.max = 3", "6 (33%) less than at 2", "Nothing more is saved at 4", "possible at 1"] {
        assert!(sweep.summary().contains(words), "{}", sweep.summary());
    }
}

#[test]
fn a_sweep_keeps_its_time_limit_and_its_cancel_switch() {
    let path = repository_file("testkit/reference/location-routing-1.json");
    let cases = ReadOptions::new().load_sweep(path, &"fleet.route_cost=1..4".parse().unwrap()).unwrap();
    let cancel = Cancel::new();
    cancel.cancel();
    let cancelled = agrinet::sweep(cases, &Options::new().cancel(cancel)).unwrap();
    assert!(cancelled.points().iter().all(|point| matches!(point.outcome(), Outcome::NotFound(_))));

    let cases = routing("sites=2..4", |own, most| {
        own.to_builder().open_sites(Limits::at_most(most as usize)).build().unwrap().into()
    });
    let clock = Clock::ticking(Duration::from_millis(1));
    let started = clock.now();
    let options = Options::new().threads(1).time_limit(Duration::from_secs(3)).clock(clock.clone());
    let costs = objectives(&agrinet::sweep(cases, &options).unwrap());
    assert!(costs.iter().all(|cost| cost.is_finite()), "{costs:?}");
    assert!(clock.since(started) < Duration::from_millis(3_450));
}
