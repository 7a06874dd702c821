//! Tuning values and operators of one's own, from outside the engine.

use agrinet::engine::{Operators, Routes};
use agrinet::metaheuristics::Stream;
use agrinet::{
    Kind, Method, Options, Params, Position, Problem, Source, SourceId, location_routing, solve_in_detail,
    storage_network,
};
use agrinet_testkit::{Draw, config};
use proptest::prelude::*;

fn rubber() -> Problem {
    location_routing::Generator::new(40).generate(1).unwrap().into()
}

fn short() -> Options {
    Options::new().threads(1).iterations(4_000)
}

fn neighbourhood(routes: &mut Routes<'_>, seed: SourceId, _: &mut Stream) {
    let near: Vec<SourceId> = routes.neighbours(seed).take(6).chain([seed]).collect();
    for source in near {
        routes.remove(source);
    }
}

fn cheapest(routes: &mut Routes<'_>, _: &mut Stream) {
    for source in routes.removed() {
        let options =
            routes.ids().filter_map(|route| routes.cheapest_on(source, route)).chain(routes.cheapest_new_route(source));
        let best = options.min_by(|a, b| a.delta().total_cmp(&b.delta())).unwrap();
        assert!(routes.insert(best));
    }
}

#[test]
fn a_tuning_value_reaches_the_search() {
    let mut params = Params::default();
    let two_opts =
        |params| solve_in_detail(&rubber(), &short().params(params)).unwrap().statistics.operator("2-opt").cloned();
    assert!(two_opts(params).is_some());
    params.two_opt_chance = 0.0;
    assert_eq!(two_opts(params), None);
}

#[test]
fn own_operators_get_their_shares_and_can_replace_the_engines() {
    let halves = Operators::new().ruin("near", 0.5, neighbourhood).repair("cheapest", 0.25, cheapest);
    let statistics = solve_in_detail(&rubber(), &short().operators(halves)).unwrap().statistics;
    let ratio = |own, other| {
        statistics.operator(own).unwrap().uses() as f64 / statistics.operator(other).unwrap().uses() as f64
    };
    assert!((0.85..1.15).contains(&ratio("near", "string removal")));
    assert!((0.28..0.39).contains(&ratio("cheapest", "greedy insertion")));

    let alone = Operators::new().ruin("near", 1.0, neighbourhood).repair("cheapest", 1.0, cheapest);
    let solved = solve_in_detail(&rubber(), &short().operators(alone)).unwrap();
    assert_eq!(solved.statistics.operator("string removal"), None);
    assert!(solved.statistics.operator("near").unwrap().best > 0);
    assert!(solved.plan.objective() < 0.9 * agrinet::solve(&rubber(), &short().iterations(0)).unwrap().objective());
}

#[test]
fn in_districts_an_operator_sees_the_problems_own_sources() {
    let check = |routes: &mut Routes<'_>, seed: SourceId, stream: &mut Stream| {
        let network = routes.problem().network();
        let distances: Vec<f64> = routes.neighbours(seed).map(|other| network.distance(seed, other).unwrap()).collect();
        assert!(distances.is_sorted());
        assert!(routes.route_of(seed).is_none_or(|route| routes.stops(route).contains(&seed)));
        neighbourhood(routes, seed, stream);
    };
    let farm = |n: u32| {
        Source::new(n.to_string(), 1.0).with_position(Position::xy(f64::from(n * 7 % 31), f64::from(n * 11 % 29)))
    };
    let problem = location_routing::LocationRouting::builder()
        .sources((0..120).map(farm))
        .sites([agrinet::Site::new("yard").with_position(Position::xy(15.0, 15.0))])
        .fleet(agrinet::Fleet::new().with_capacity(5.0));
    let mut params = Params::default();
    params.districts_from = 100;
    params.district_size = 40;
    let options = short().params(params).operators(Operators::new().ruin("check", 0.5, check));
    let solved = solve_in_detail(&problem.build().unwrap().into(), &options).unwrap();
    assert_eq!(solved.statistics.stages, [agrinet::engine::Stage::Districts]);
    assert!(solved.statistics.operator("check").is_some());
}

#[test]
fn tuning_that_is_wrong_or_would_be_ignored_is_refused() {
    let refusal = |problem: &Problem, options: Options| agrinet::solve(problem, &options).unwrap_err().to_string();
    let own = |share| Operators::new().ruin("near", share, neighbourhood);
    let mut params = Params::default();
    params.population = 1;
    assert_eq!(refusal(&rubber(), short().params(params)), "`population` is 1, and must be from 2 to 1000");
    params.population = 8;
    assert!(refusal(&rubber(), short().params(params).method(Method::Alns)).ends_with("not for `alns`"));
    assert!(refusal(&rubber(), short().operators(own(f64::NAN))).contains("\"near\" is NaN"));
    assert!(
        refusal(&rubber(), short().operators(own(0.75).ruin("again", 0.5, neighbourhood))).contains("add up to 1.25")
    );
    let storages = storage_network::Generator::new(10, 3).generate(1).unwrap().into();
    assert!(refusal(&storages, short().operators(own(0.5))).contains("need routes that call at sources"));
}

/// Every value at the low or the high end of its range, as the printed file gives those.
fn extreme_params(stream: &mut Stream) -> Params {
    let text = Params::default().to_string();
    let mut extreme = String::new();
    for line in text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [name, _, _, _, _, least, _, most] = words[..] else { panic!("{line}") };
        extreme += &format!("{name} = {}\n", if stream.chance(0.5) { least } else { most });
    }
    extreme.parse().unwrap()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn no_legal_tuning_and_no_careless_operator_breaks_a_solve(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 40, 4).problem(kind);
        let careless = |routes: &mut Routes<'_>, stream: &mut Stream| {
            let stale: Vec<_> = routes.removed().into_iter().flat_map(|source| routes.ids().map(move |route| (source, route)))
                .filter_map(|(source, route)| routes.cheapest_on(source, route)).collect();
            routes.remove(SourceId::new(stream.below(50)));
            for insertion in stale.into_iter().filter(|_| stream.chance(0.3)) {
                routes.insert(insertion);
            }
        };
        let mut options = Options::new().threads(2).iterations(600).params(extreme_params(&mut Stream::new(seed)));
        if kind == Kind::LocationRouting {
            options = options.operators(Operators::new().repair("careless", 0.5, careless));
        }
        let Ok(first) = agrinet::solve(&problem, &Options::new().threads(2).iterations(0)) else { return Ok(()) };
        let tuned = agrinet::solve(&problem, &options.start(first.decisions().clone())).unwrap();
        prop_assert!(tuned.objective() <= first.objective());
    }
}
