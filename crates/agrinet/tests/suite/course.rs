//! The course of a solve: its stages under a time limit, what its observer hears, and why it ends.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use agrinet::engine::Stage;
use agrinet::location_routing::{LocationRouting, Vehicle};
use agrinet::metaheuristics::{Clock, Stream};
use agrinet::{Cancel, Fleet, Kind, Method, Options, Params, Position, Problem, Progress, Site, Solved, Source};
use agrinet::{StopReason, solve_in_detail};
use agrinet_testkit::{Draw, config, optimum};
use proptest::prelude::*;

use crate::{methods, options};

/// Farms with trucks that take about six, and a dear site for every ten.
fn district(farms: usize) -> Problem {
    let stream = &mut Stream::new(1);
    let position = |stream: &mut Stream| Position::xy(100.0 * stream.unit(), 100.0 * stream.unit());
    let sources: Vec<_> = (0..farms)
        .map(|farm| Source::new(format!("f{farm}"), stream.between(1.0, 9.0)).with_position(position(stream)))
        .collect();
    let site = |site| Site::new(format!("s{site}")).with_position(position(stream)).with_opening_cost(150.0);
    let builder = LocationRouting::builder().sources(sources).sites((0..farms / 10).map(site));
    builder.fleet(Fleet::new().with_capacity(30.0)).build().unwrap().into()
}

/// The default 10 s on a machine that makes about so many steps in them: the engine reads the clock twice in 32 steps.
fn on_a_machine_of(steps: u32) -> Options {
    Options::new().threads(1).clock(Clock::ticking(Duration::from_secs(160) / steps))
}

fn stages(solved: &Solved) -> &[Stage] {
    &solved.statistics.stages
}

#[test]
fn the_default_time_limit_is_used_and_kept() {
    let problem = district(60);
    let mut params = Params::default();
    // HiGHS keeps the machine's own time, and would make the two runs differ.
    params.recombination_share = 0.0;
    let [solved, again] = [(); 2].map(|()| solve_in_detail(&problem, &on_a_machine_of(40_000).params(params)).unwrap());
    assert_eq!(solved, again);
    assert_eq!(
        (solved.reason, stages(&solved)),
        (StopReason::TimeLimit, &[Stage::SiteSearch, Stage::Annealing, Stage::Bound][..])
    );
    let seconds = solved.plan.provenance().seconds;
    assert!((9.9..10.2).contains(&seconds), "{seconds}");
    let first = agrinet::solve(&problem, &Options::new().iterations(0)).unwrap();
    assert!(solved.plan.objective() < 0.95 * first.objective());
}

#[test]
fn only_a_machine_that_is_fast_enough_breeds() {
    let problem = district(40);
    let mut params = Params::default();
    params.breeding_steps = 2_000.0;
    let on = |steps| solve_in_detail(&problem, &on_a_machine_of(steps).params(params)).unwrap();
    assert!(!stages(&on(50_000)).contains(&Stage::Breeding));
    let bred = on(150_000);
    assert!(stages(&bred).contains(&Stage::Breeding));
    let crossings = bred.statistics.operator("route exchange").unwrap();
    assert!(crossings.best + crossings.accepted > 0, "{crossings:?}");
}

#[test]
fn optional_sources_are_bred_with_less_effort() {
    let Problem::LocationRouting(district) = district(40) else { panic!("a district has routes") };
    let required = district.to_builder().fleet(Fleet::new()).vehicles([Vehicle::new("truck").with_capacity(30.0)]);
    let optional = required.clone().edit_sources(|sources| sources[0].skip_cost = Some(50.0));
    let options = Options::new().threads(1).iterations(40 * 1_500);
    let is_bred = [required, optional].map(|builder| {
        let solved = solve_in_detail(&builder.build().unwrap().into(), &options).unwrap();
        stages(&solved).contains(&Stage::Breeding)
    });
    assert_eq!(is_bred, [false, true]);
}

#[test]
fn a_large_problem_is_cut_into_districts() {
    let problem = district(240);
    let mut params = Params::default();
    params.districts_from = 200;
    params.district_size = 80;
    params.recombination_share = 0.0;
    let solved = solve_in_detail(&problem, &on_a_machine_of(60_000).params(params)).unwrap();
    assert_eq!(stages(&solved), [Stage::SiteSearch, Stage::Districts, Stage::Bound]);
    let whole = agrinet::solve(&problem, &Options::new().threads(1).iterations(60_000)).unwrap();
    assert!(solved.plan.objective() < 1.03 * whole.objective());
}

#[cfg(feature = "milp")]
#[test]
fn highs_recombines_a_large_problem_and_proves_a_small_one() {
    let large = solve_in_detail(&district(40), &on_a_machine_of(30_000)).unwrap();
    assert_eq!(stages(&large).last(), Some(&Stage::Recombination));
    // The engine's own bound would prove it first.
    let mut params = Params::default();
    params.bound_share = 0.0;
    let small = solve_in_detail(&district(10), &options(Method::Auto).params(params)).unwrap();
    assert_eq!((stages(&small).last(), small.reason), (Some(&Stage::Proof), StopReason::Proved));
}

#[test]
fn a_solve_says_why_it_ended() {
    let problem = district(30);
    let reason = |options: Options| solve_in_detail(&problem, &options.threads(1)).unwrap().reason;
    assert_eq!(reason(Options::new().iterations(500)), StopReason::Iterations);
    assert_eq!(reason(Options::new().method(Method::Alns).iterations(20)), StopReason::Iterations);
    let storages = agrinet::storage_network::Generator::new(20, 5).generate(1).unwrap().into();
    assert_eq!(solve_in_detail(&storages, &options(Method::WaterFlow)).unwrap().reason, StopReason::Patience);
    let slow = Options::new().clock(Clock::ticking(Duration::from_millis(10))).time_limit(Duration::from_secs(1));
    assert_eq!(reason(slow.method(Method::Alns)), StopReason::TimeLimit);
    let cancel = Cancel::new();
    let switch = cancel.clone();
    assert_eq!(
        reason(Options::new().iterations(u64::MAX).cancel(cancel).observer(move |_| switch.cancel())),
        StopReason::Cancelled
    );
}

fn heard(problem: &Problem, options: Options) -> (Vec<Progress>, Option<Solved>) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let list = reports.clone();
    let solved = solve_in_detail(problem, &options.observer(move |progress| list.lock().unwrap().push(progress)));
    (reports.lock().unwrap().clone(), solved.ok())
}

#[test]
fn the_observer_hears_the_bound_and_only_on_request_without_a_better_plan() {
    let problem: Problem = agrinet::storage_network::Generator::new(80, 24).generate(1).unwrap().into();
    let options = Options::new().threads(1).iterations(20_000);
    let (reports, solved) = heard(&problem, options.clone().report_bounds());
    let plan = solved.unwrap().plan;
    let last = reports.last().unwrap();
    agrinet_testkit::assert_close(last.objective, plan.objective(), 1.0);
    agrinet_testkit::assert_close(last.bound.unwrap(), plan.bound().unwrap(), 1.0);
    assert_eq!(reports[0].bound, None);
    assert!(reports.is_sorted_by(|a, b| a.objective >= b.objective));
    assert!(heard(&problem, options).0.is_sorted_by(|a, b| a.objective > b.objective));
}

#[test]
fn a_search_that_meets_no_plan_reports_none() {
    // Its first drafts break the limit on trips, and their penalised costs are no plan's.
    let farms = (0..12).map(|farm| Source::new(format!("f{farm}"), [7.0, 2.0, 1.0][farm % 3]));
    let problem: Problem = LocationRouting::builder()
        .sources(farms.zip(0..).map(|(farm, x)| farm.with_position(Position::xy(f64::from(x), 1.0))))
        .sites([Site::new("yard").with_position(Position::xy(0.0, 0.0))])
        .fleet(Fleet::new().with_capacity(10.0).with_routes(agrinet::Limits::at_most(4)))
        .build()
        .unwrap()
        .into();
    assert_eq!(heard(&problem, Options::new().method(Method::Alns).iterations(0)), (Vec::new(), None));
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn every_method_reports_only_costs_of_plans_and_true_bounds(seed: u64, kind in prop::sample::select(Kind::ALL)) {
        let problem = Draw::new(seed, 4, 3).problem(kind);
        let plans = agrinet_testkit::every_plan(&problem);
        let dearest = plans.iter().map(|plan| plan.objective()).fold(f64::NEG_INFINITY, f64::max);
        let best = optimum(&problem).unwrap_or(f64::INFINITY);
        let slack = 1e-6 * (1.0 + best.abs());
        // Supplies that split have plans beyond those that are listed.
        let is_listed = !problem.features().contains(agrinet::Feature::Split);
        for method in methods(&problem) {
            let options = options(method).iterations(if method.is_published_heuristic() { 3 } else { 2_000 });
            for report in heard(&problem, options.report_bounds()).0 {
                prop_assert!(!is_listed || (best - slack..=dearest + slack).contains(&report.objective), "{method}: {report:?}");
                prop_assert!(report.bound.is_none_or(|bound| bound <= best + slack), "{method}: {report:?}");
            }
        }
    }
}
