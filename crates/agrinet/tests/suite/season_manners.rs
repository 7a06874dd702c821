//! What a solve with seasons owes its caller, and the comparison with the mean harvest.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use agrinet::clustering::{self, Clustering, ClusteringBuilder, Transport};
use agrinet::io::Sweep;
use agrinet::metaheuristics::{Clock, Stream};
use agrinet::{
    Cancel, Decisions, Error, Limits, MeanOutcome, Method, Options, Plan, Position, Problem, Season, SeasonId, Site,
    SiteId, Solved, Source, StopReason, location_routing, plant_siting, solve_in_detail, storage_network,
};
use agrinet_testkit::{Draw, assert_close, config, in_random_seasons, in_seasons, optimum_over_seasons};
use proptest::prelude::*;

use crate::options;
use crate::seasons::search;

/// Four seasons, none above the harvest that the problem was made for.
fn in_four_seasons(problem: Problem) -> Problem {
    let mut stream = Stream::new(1);
    let seasons = ["a", "b", "c", "d"].map(|id| Season::new(id).with_weight(2.0));
    in_seasons(&problem, &seasons, |_| if stream.chance(0.1) { 0.0 } else { stream.between(0.4, 1.0) })
}

fn star() -> Problem {
    in_four_seasons(clustering::Generator::new(80, 12).transport(Transport::Star).generate(1).unwrap().into())
}

fn routes() -> Problem {
    in_four_seasons(location_routing::Generator::new(30).generate(1).unwrap().into())
}

fn plants() -> Problem {
    in_four_seasons(plant_siting::Generator::new(120, 14, 3).economies_of_scale(true).generate(1).unwrap().into())
}

/// Too large for `auto` to hand to HiGHS.
fn medium_problems() -> [Problem; 5] {
    let tours = in_four_seasons(clustering::Generator::new(40, 8).generate(1).unwrap().into());
    let storages = in_four_seasons(storage_network::Generator::new(80, 24).generate(1).unwrap().into());
    [star(), tours, routes(), storages, plants()]
}

#[test]
fn iterations_repeat_and_the_observer_hears_the_true_costs() {
    for problem in medium_problems() {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let list = heard.clone();
        let options = Options::new().iterations(5_000).seed(5).threads(2).compare_with_mean();
        let observed = options.clone().observer(move |progress| list.lock().unwrap().push(progress.objective));
        let [solved, again] = [observed, options].map(|options| solve_in_detail(&problem, &options).unwrap());
        assert_eq!(solved.plan.decisions(), again.plan.decisions(), "{}", problem.kind());
        assert!(solved.mean.unwrap().saving(&solved.plan).is_none_or(|saving| saving >= 0.0));
        let heard = heard.lock().unwrap();
        assert_close(heard[heard.len() - 1], solved.plan.objective(), solved.plan.objective());
    }
}

#[test]
fn a_cancel_returns_the_best_plan_so_far() {
    for problem in medium_problems() {
        let cancel = Cancel::new();
        let switch = cancel.clone();
        let endless = Options::new().iterations(200_000).threads(2).cancel(cancel).observer(move |_| switch.cancel());
        let reason = solve_in_detail(&problem, &endless).unwrap().reason;
        assert_eq!(reason, StopReason::Cancelled, "{}", problem.kind());
    }
}

#[test]
fn there_is_a_plan_to_return_before_the_comparison_begins() {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let options = Options::new().iterations(50_000).cancel(cancel).observer(move |_| switch.cancel());
    let solved = solve_in_detail(&routes(), &options.compare_with_mean()).unwrap();
    assert_eq!((solved.reason, solved.mean), (StopReason::Cancelled, None));
}

#[test]
fn the_time_limit_holds_for_the_comparison_too() {
    let options = Options::new().threads(1).clock(Clock::ticking(Duration::from_millis(4))).compare_with_mean();
    let solved = solve_in_detail(&routes(), &options).unwrap();
    let seconds = solved.plan.provenance().seconds;
    assert!((9.5..10.5).contains(&seconds) && solved.mean.is_some(), "{seconds}");
}

#[test]
fn the_joint_bound_is_above_that_of_seasons_that_each_choose_their_sites() {
    let problem: Problem = two_valleys(9.0).open_sites(Limits::at_most(1)).build().unwrap().into();
    let alone = problem
        .seasons()
        .iter()
        .map(|season| season.weight() * crate::solve(season.problem(), Method::Auto).objective());
    assert_eq!(alone.sum::<f64>(), 3.0);
    assert_close(search(&problem, None, 5_000).bound().unwrap(), 3.0 + 0.25 * 80.0, 1e4);
}

#[test]
fn a_start_may_name_only_sites_or_leave_a_season_empty() {
    // Without iterations, only the reading of a start can bring back what a search found.
    let resumed = |problem: &Problem, start| search(problem, start, 0).best().unwrap().clone();
    // The first guess is the site of the heaviest season, which is now the rare one.
    let heavier = |farms: &mut Vec<Source>| farms[1] = farms[1].clone().with_supplies([("usual", 0.0), ("rare", 9.0)]);
    let by_trip = two_valleys(9.0).edit_sources(heavier).delivery_cost(0.0).fleet(agrinet::Fleet::new());
    let problem: Problem = by_trip.build().unwrap().into();
    let mut sites = Decisions::default();
    sites.open = vec![SiteId::new(0)];
    assert_eq!(resumed(&problem, Some(sites)).objective(), 5.5);
    assert!(resumed(&problem, None).objective() > 5.5);

    let problem = routes();
    let best = search(&problem, None, 10_000).best().unwrap().clone();
    let mut partial = best.decisions().clone();
    partial.seasons[0] = Default::default();
    let mended = resumed(&problem, Some(partial));
    assert_eq!(mended.decisions().open, best.decisions().open);
    for (after, before) in mended.report().seasons().iter().zip(best.report().seasons()).skip(1) {
        assert_close(after.objective(), before.objective(), before.objective());
    }
}

#[test]
fn breeding_keeps_every_season_at_the_common_sites() {
    let mut params = agrinet::Params::default();
    params.breeding_steps = 1.0;
    let heard = Arc::new(Mutex::new(f64::INFINITY));
    let last = heard.clone();
    let options = Options::new().iterations(10_000).threads(2).params(params);
    let solved =
        solve_in_detail(&routes(), &options.observer(move |progress| *last.lock().unwrap() = progress.objective));
    let Solved { plan, statistics, .. } = solved.unwrap();
    assert!(statistics.stages.contains(&agrinet::engine::Stage::Breeding));
    // A season that had moved to other sites would have been heard of, and then have failed the checker.
    assert_close(*heard.lock().unwrap(), plan.objective(), plan.objective());
}

#[test]
fn retour_orders_the_stops_of_every_season() {
    let problem = routes();
    let plan = search(&problem, None, 2_000).best().unwrap().clone();
    let mut decisions = plan.decisions().clone();
    for route in decisions.seasons.iter_mut().flat_map(|season| &mut season.routes) {
        route.stops.sort_unstable();
    }
    let tangled = Plan::new(&problem, decisions).unwrap();
    let toured = agrinet::retour(&problem, &tangled, &Options::new().iterations(100)).unwrap();
    assert!(toured.objective() <= plan.objective() + 1e-6 && plan.objective() < tangled.objective());
}

#[test]
fn a_sweep_carries_plans_from_value_to_value() {
    let Problem::Clustering(star) = star() else { panic!("a star is a clustering") };
    let with_most = |most: f64| star.to_builder().open_sites(Limits::at_most(most as usize)).build().map(Problem::from);
    let cases = Sweep::build(&"open_sites.max=9..16".parse().unwrap(), with_most).unwrap();
    let sweep = agrinet::sweep(cases, &Options::new().iterations(5).threads(1)).unwrap();
    let objectives: Vec<f64> = sweep.points().iter().filter_map(|point| point.plan()).map(Plan::objective).collect();
    assert!(objectives.len() >= 5 && objectives.is_sorted_by(|a, b| a >= b), "{objectives:?}");
}

#[test]
fn a_front_and_operators_are_refused_by_the_key() {
    fn nothing(_: &mut agrinet::engine::Routes<'_>, _: agrinet::SourceId, _: &mut Stream) {}
    let operators = agrinet::engine::Operators::new().ruin("nothing", 0.1, nothing);
    let refusal = agrinet::solve(&routes(), &Options::new().operators(operators)).unwrap_err();
    assert!(refusal.is_bad_input() && refusal.to_string().ends_with("`seasons`"), "{refusal}");
    let refusal = agrinet::pareto(&plants(), &Options::new()).unwrap_err();
    assert_eq!(refusal, Error::Unsupported("a Pareto front cannot model `seasons`".to_owned()));
}

#[cfg(feature = "milp")]
#[test]
fn an_exported_model_names_the_season_of_each_variable() {
    use agrinet::milp::{FileFormat, Formulation, export};
    let text = export(&two_valleys(9.0).build().unwrap().into(), Formulation::Tight, FileFormat::Lp).unwrap();
    assert!(["open_1_season_1", "open_1_season_2", "chosen_once"].iter().all(|name| text.contains(name)), "{text}");
}

/// The west supplies 8 in three years of four, and the east, 10 away, in the fourth. Each has a site, which costs 3.
fn two_valleys(capacity: f64) -> ClusteringBuilder {
    let farm = |id, x, usual, rare| {
        Source::by_season(id, [("usual", usual), ("rare", rare)]).with_position(Position::xy(x, 0.0))
    };
    Clustering::builder()
        .transport(Transport::Star)
        .delivery_cost(1.0)
        .seasons([Season::new("usual").with_weight(0.75), Season::new("rare").with_weight(0.25)])
        .sources([farm("west", 0.0, 8.0, 0.0), farm("east", 10.0, 0.0, 8.0)])
        .sites(["west", "east"].map(|id| Site::new(id).with_at(id).with_opening_cost(3.0).with_capacity(capacity)))
}

fn compared(builder: ClusteringBuilder) -> Solved {
    solve_in_detail(&builder.build().unwrap().into(), &options(Method::Auto).compare_with_mean()).unwrap()
}

#[test]
fn the_means_sites_may_be_the_plans_own() {
    let solved = compared(two_valleys(9.0));
    assert_eq!(solved.mean.unwrap().saving(&solved.plan), Some(0.0));
    assert_eq!(solve_in_detail(&star(), &Options::new().iterations(5)).unwrap().mean, None);
}

#[test]
fn the_means_sites_may_cost_more() {
    // By the trip, the mean harvest pays for the way from the east every year, and so builds there too.
    let by_trip = two_valleys(9.0).delivery_cost(0.0).fleet(agrinet::Fleet::new());
    let solved = compared(by_trip);
    let mean = solved.mean.unwrap();
    assert_eq!((solved.plan.objective(), mean.open.len(), mean.saving(&solved.plan)), (5.5, 2, Some(0.5)));
}

#[test]
fn the_means_sites_may_be_proved_to_fail() {
    let solved = compared(two_valleys(9.0).edit_sites(|sites| {
        sites[0].capacity = Some(7.0);
        sites[1].capacity = Some(2.0);
        sites.push(Site::new("large").with_at("west").with_opening_cost(50.0));
    }));
    let mean = solved.mean.unwrap();
    assert_eq!(mean.open, [SiteId::new(0), SiteId::new(1)]);
    let infeasible = vec![SeasonId::new(0), SeasonId::new(1)];
    assert_eq!(mean.outcome, MeanOutcome::Fails { infeasible, unsolved: Vec::new() });
}

#[test]
fn the_mean_itself_may_have_no_plan() {
    // One truck's route reaches either valley, but not both.
    let fleet = agrinet::Fleet::new().with_routes(Limits::at_most(1)).with_max_route_length(5.0);
    let valleys = two_valleys(9.0).build().unwrap();
    let network = valleys.network();
    let tours = Clustering::builder()
        .seasons([Season::new("usual"), Season::new("rare")])
        .sources(network.sources().to_vec())
        .sites(network.sites().to_vec())
        .fleet(fleet);
    let outcome = compared(tours).mean.unwrap().outcome;
    assert!(
        outcome == MeanOutcome::MeanInfeasible || (outcome == MeanOutcome::MeanUnsolved && !cfg!(feature = "milp"))
    );
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn what_is_said_of_the_means_sites_is_true(seed: u64, kind in prop::sample::select(agrinet::Kind::ALL)) {
        let problem = in_random_seasons(&Draw::new(seed, 4, 3).problem(kind), seed);
        let Ok(solved) = solve_in_detail(&problem, &options(Method::Auto).iterations(10_000).compare_with_mean()) else {
            prop_assert_eq!(optimum_over_seasons(&problem), None);
            return Ok(());
        };
        let mean = solved.mean.unwrap();
        let has_means_sites = |plan: &Plan| plan.decisions().open == mean.open && plan.decisions().facility == mean.facility;
        match &mean.outcome {
            MeanOutcome::Serves(theirs) => prop_assert!(has_means_sites(theirs) && mean.saving(&solved.plan) >= Some(0.0)),
            // The comparison does not name the designs.
            MeanOutcome::Fails { infeasible, .. } if kind != agrinet::Kind::PlantSiting => {
                for season in infeasible {
                    let plans = agrinet_testkit::every_plan(problem.seasons()[season.index()].problem());
                    prop_assert!(!plans.iter().any(has_means_sites));
                }
            }
            MeanOutcome::MeanInfeasible => prop_assert_eq!(optimum_over_seasons(&problem.mean_harvest().unwrap()), None),
            _ => {}
        }
    }
}
