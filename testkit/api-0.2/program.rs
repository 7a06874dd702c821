//! A dependent's program, written against release 0.2. It must build and pass with every later release, so it is never
//! edited.

use std::error::Error;
use std::path::Path;

use agrinet::clustering::{Clustering, Transport};
use agrinet::engine::{Operators, Routes, Stage};
use agrinet::io::{self, ErrorKind, Outcome, PlanFile, PlanView, ReadOptions, Variation};
use agrinet::location_routing::{Garage, Generator, LocationRouting, Vehicle};
use agrinet::metaheuristics::Stream;
use agrinet::roads::{LatLon, MapReader, Profile, RoadKind};
use agrinet::{
    Feature, Features, MeanOutcome, Obstacle, Options, Params, Plan, Position, Problem, Season, Site, SiteId, Source,
    SourceId, StopReason, Time, TravelMatrix, Units,
};

type Done = Result<(), Box<dyn Error>>;

/// Runs everything, given the folder of this release's files.
pub(crate) fn run(files: &Path) -> Done {
    let options = Options::new().iterations(5_000).seed(7).threads(2);
    vehicles(&options)?;
    seasons(&options)?;
    own_operators(&options)?;
    own_distances(&options)?;
    what_if(files, &options)?;
    today(files, &options)?;
    roads(files)
}

fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

/// One truck drives from its garage to A, and to B only after unloading; C is not worth the way.
fn vehicles(options: &Options) -> Done {
    let farm = |id, x| Source::new(id, 4.0).with_position(Position::xy(x, 0.0)).with_service_time(5.0);
    let truck = Vehicle::new("truck").with_count(1).with_capacity(5.0).with_fixed_cost(10.0).with_max_trips(3);
    let routing = LocationRouting::builder()
        .sources([
            farm("A", 3.0).with_earliest(360.0).with_latest(365.0),
            farm("B", -4.0).with_earliest(400.0).with_deliver_by(600.0).with_vehicles(["truck"]),
            farm("C", 50.0).with_skip_cost(7.0),
        ])
        .sites([Site::new("centre").with_position(Position::xy(0.0, 0.0)).with_unload_time(10.0)])
        .garages([Garage::new("yard").with_position(Position::xy(1.0, 0.0))])
        .vehicles([truck.with_garage("yard")])
        .time(Time::new().with_speed(60.0))
        .units(Units::new().with_amount("t").with_distance("km").with_money("baht"))
        .build()?;
    let problem = Problem::from(routing.clone());
    assert!(Features::of(&[Feature::Vehicles, Feature::Garages, Feature::SkipCost]).is_subset(problem.features()));

    let plan = agrinet::solve(&problem, options)?;
    assert_near(plan.objective(), 10.0 + (2.0 + 3.0) + (8.0 + 1.0) + 7.0, 1e-9);
    assert_eq!(plan.decisions().skipped, [problem.network().find_source("C").ok_or("no C")?]);
    assert_eq!(plan.decisions().routes[0].truck.map(|truck| truck.vehicle), routing.find_vehicle("truck"));
    assert_eq!(plan.report().days()[0].routes.len(), 2);
    let times = plan.report().trips()[0].times.as_ref().ok_or("the problem has times")?;
    assert!((360.0..=365.001).contains(&times.stops[0].start));
    let stored = PlanFile::new(&problem, &plan).resolve(&problem)?;
    assert_eq!(Plan::new(&problem, stored.decisions)?.objective(), plan.objective());

    let late = routing.to_builder().edit_vehicles(|vehicles| vehicles[0].earliest = 480.0).build()?;
    let obstacles = Problem::from(late).screen().err().ok_or("the truck starts too late for A")?;
    assert!(obstacles.causes().iter().any(|cause| matches!(cause, Obstacle::ArrivesTooLate { .. })));
    Ok(())
}

/// Both sites cost 1 + 15, and the west alone 1 + 0.25 × 80.
fn seasons(options: &Options) -> Done {
    let farm = |id, x, usual, rare| {
        Source::by_season(id, [("usual", usual), ("rare", rare)]).with_position(Position::xy(x, 0.0))
    };
    let site = |id, cost| Site::new(id).with_at(id).with_opening_cost(cost);
    let problem: Problem = Clustering::builder()
        .transport(Transport::Star)
        .delivery_cost(1.0)
        .seasons([Season::new("usual").with_weight(0.75), Season::new("rare").with_weight(0.25)])
        .sources([farm("west", 0.0, 8.0, 0.0), farm("east", 10.0, 0.0, 8.0)])
        .sites([site("west", 1.0).with_capacity(8.0), site("east", 15.0)])
        .build()?
        .into();
    let solved = agrinet::solve_in_detail(&problem, &options.clone().compare_with_mean())?;
    assert_near(solved.plan.objective(), 16.0, 1e-9);
    assert_eq!((solved.plan.decisions().seasons.len(), solved.plan.report().seasons().len()), (2, 2));
    let rare = &problem.seasons()[problem.find_season("rare").ok_or("no rare season")?.index()];
    assert_eq!(rare.own_plan(&solved.plan).map(|plan| plan.decisions().assignments.len()), Some(1));
    assert!(matches!(solved.mean.as_ref().map(|mean| &mean.outcome), Some(MeanOutcome::Serves(_))));
    let view = PlanView::new(&problem, &solved.plan).with_mean(solved.mean.as_ref());
    assert!(view.to_json().is_some_and(|json| json.contains("mean_harvest")));
    Ok(())
}

fn empty_a_route(routes: &mut Routes<'_>, seed: SourceId, _: &mut Stream) {
    let Some(route) = routes.route_of(seed) else { return };
    for source in routes.stops(route) {
        routes.remove(source);
    }
}

fn start_a_route(routes: &mut Routes<'_>, _: &mut Stream) {
    if let Some(insertion) = routes.removed().first().and_then(|&source| routes.cheapest_new_route(source)) {
        routes.insert(insertion);
    }
}

fn own_operators(options: &Options) -> Done {
    let problem = Generator::new(40).generate(1)?.into();
    let mut params: Params = "mean_removed = 15".parse()?;
    params.bound_share = 0.0;
    let operators = Operators::new().ruin("route", 0.2, empty_a_route).repair("start", 0.1, start_a_route);
    let solved = agrinet::solve_in_detail(&problem, &options.clone().params(params).operators(operators))?;
    assert!(["route", "start"].iter().all(|name| solved.statistics.operator(name).is_some()));
    assert!(solved.statistics.stages.contains(&Stage::Annealing));

    let watched = options.clone().report_bounds().observer(|progress| {
        assert!(progress.bound.is_none_or(|bound| bound <= progress.objective));
    });
    let storages = agrinet::storage_network::Generator::new(60, 30).generate(1)?.into();
    let solved = agrinet::solve_in_detail(&storages, &watched.gap(0.5))?;
    assert!(matches!(solved.reason, StopReason::WithinGap | StopReason::Proved));
    Ok(())
}

fn own_distances(options: &Options) -> Done {
    let [farm, far, near] = [16.0, 16.01, 16.02].map(|lat| Position::lat_lon(lat, 103.0));
    let problem: Problem = Clustering::builder()
        .transport(Transport::Star)
        .sources([Source::new("farm", 1.0).with_position(farm)])
        .sites([Site::new("far").with_position(far), Site::new("near").with_position(near)])
        .matrices([TravelMatrix::new([farm], [far, near], vec![9.0, 4.0]).with_minutes(vec![12.0, 6.0])])
        .build()?
        .into();
    assert_eq!(agrinet::solve(&problem, options)?.objective(), 4.0);
    assert_eq!(problem.network().minutes(SourceId::new(0), SiteId::new(1)), Some(6.0));
    Ok(())
}

fn what_if(files: &Path, options: &Options) -> Done {
    let stars = files.join("stars.problem.toml");
    let variation = Variation::new("open_sites", [1.0, 2.0, 3.0])?;
    let cases = ReadOptions::new().set("sites.west.opening_cost", 6).load_sweep(&stars, &variation)?;
    let sweep = agrinet::sweep(cases, options)?;
    assert_eq!(sweep.best().and_then(|point| point.plan()).map(Plan::objective), Some(6.0 + 4.0 + 5.0 + 3.0));
    assert!(!matches!(sweep.points()[2].outcome(), Outcome::Plan(_)));

    let error = ReadOptions::new().set("radios", 5).load(&stars).err().ok_or("there is no such key")?;
    assert_eq!(error.causes()[0].kind, ErrorKind::UnknownKey);
    Ok(())
}

fn today(files: &Path, options: &Options) -> Done {
    let loaded = io::load(files.join("stars.problem.toml"), None)?;
    let problem = &loaded.problem;
    assert!(loaded.reading.warnings().is_empty());
    let today = agrinet::complete(problem, io::read_plan(files.join("stars.today.csv"), problem)?, options)?;
    let plan = agrinet::solve(problem, options)?;
    let view = PlanView::new(problem, &plan).with_baseline(&today.decisions)?;
    assert_eq!((view.totals().haulage, view.totals().uncollected), (18.0, 1.0));
    let comparison = view.comparison().ok_or("there is a baseline")?;
    assert_near(comparison.saving.cost, (7.5 + 18.0 + 3.75 + 3.0) - 17.0, 1e-9);
    assert_eq!((comparison.opened, comparison.closed), (vec!["west".to_owned()], vec!["east".to_owned()]));
    Ok(())
}

/// The two places are the ends of the map's primary road, 0.04° of longitude apart at 16° north.
fn roads(files: &Path) -> Done {
    let mut profile = Profile::new();
    profile.speeds.insert(RoadKind::Primary, 30.0);
    let places = [LatLon::new(16.0, 103.0), LatLon::new(16.0, 103.04)];
    let network = MapReader::new(files.join("map.osm")).profile(profile).read(&places)?;
    let table = network.table(&places, &places).compute()?;
    assert_near(table.kilometres(0, 1), 4.2755, 1e-3);
    assert_near(network.route(places[1], places[0])?.minutes, 2.0 * 4.2755, 1e-2);

    let loaded = ReadOptions::new().map(files.join("map.osm")).load(files.join("map.problem.toml"))?;
    assert!(loaded.road_network().is_some() && loaded.problem.network().has_times());
    Ok(())
}
