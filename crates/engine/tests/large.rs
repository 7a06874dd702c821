//! The stages that only larger problems reach: elastic capacities, districts and breeding.

use agrinet_engine::Auto;
use agrinet_metaheuristics::{Control, Stream};
use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::plant_siting::{Haulage, PlantSiting, ScaleCost};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Distance, Facility, Fleet, Limits, Market, Plan, Position, Problem, Site, Source, Table};

/// Sites that hold about 30 sources each and are so dear that the open ones are full.
fn places(sources: usize) -> (Vec<Source>, Vec<Site>) {
    let stream = &mut Stream::new(1);
    let position = |stream: &mut Stream| Position::xy(100.0 * stream.unit(), 100.0 * stream.unit());
    let source = |index| Source::new(format!("f{index}"), stream.between(1.0, 9.0)).with_position(position(stream));
    let all = (0..sources).map(source).collect();
    let site = |index| {
        let site = Site::new(format!("s{index}")).with_position(position(stream));
        site.with_capacity(stream.between(100.0, 200.0)).with_opening_cost(stream.between(300.0, 600.0))
    };
    (all, (0..sources / 12).map(site).collect())
}

/// The plan on two threads, which must be the same twice over.
fn solve(problem: &Problem, iterations: u64) -> Plan {
    let (control, pool) =
        (Control::new().iterations(iterations), rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap());
    let [plan, again] = [(); 2].map(|()| {
        let mut auto = Auto::new(problem, &control);
        pool.install(|| auto.search(&control));
        auto.best().cloned().unwrap()
    });
    assert_eq!(plan, again);
    plan
}

#[test]
fn many_full_sites_end_near_their_bound() {
    let ((sources, sites), centre) = (places(720), Position::xy(50.0, 50.0));
    let stars = Clustering::builder().sources(sources.clone()).sites(sites.clone()).transport(Transport::Star);
    let storages = StorageNetwork::builder()
        .sources(sources.clone())
        .sites(sites.clone())
        .facilities([Facility::new("base").with_position(centre)])
        .fleet(Fleet::new().with_capacity(800.0));
    let plants = PlantSiting::builder()
        .sources(sources)
        .sites(sites)
        .markets([Market::new("town").with_position(centre)])
        .inbound(Haulage::new(0.2, 0.0))
        .scale_cost(ScaleCost::new(200.0, 100.0, 0.7));
    let problems: [Problem; 3] =
        [stars.build().unwrap().into(), storages.build().unwrap().into(), plants.build().unwrap().into()];
    for problem in problems {
        let gap = solve(&problem, 200_000).gap().unwrap();
        assert!(gap < 0.04, "{}: {gap}", problem.kind());
    }
}

#[test]
fn districts_and_breeding_improve_on_a_short_search() {
    for (count, iterations) in [(1_560, 60_000), (48, 250_000)] {
        let (sources, sites) = places(count);
        let problem = LocationRouting::builder().sources(sources).sites(sites).fleet(Fleet::new().with_capacity(30.0));
        let problem = problem.build().unwrap().into();
        assert!(solve(&problem, iterations).objective() < solve(&problem, 300).objective());
    }
}

#[test]
fn a_limit_that_only_the_largest_sites_can_keep_still_gets_a_plan() {
    let (sources, sites) = places(720);
    let mut capacities: Vec<f64> = sites.iter().filter_map(|site| site.capacity).collect();
    capacities.sort_by(|a, b| b.total_cmp(a));
    let supply: f64 = sources.iter().map(|source| source.supply).sum();
    let fewest = (1..).find(|&count| capacities[..count].iter().sum::<f64>() > 1.01 * supply).unwrap();
    let problem = Clustering::builder().sources(sources).sites(sites).transport(Transport::Star);
    let plan = solve(&problem.open_sites(Limits::at_most(fewest)).build().unwrap().into(), 30_000);
    assert_eq!(plan.decisions().open.len(), fewest);
}

/// A site at each of 300 places, of which 20 may open.
fn medians(capacity: Option<f64>) -> Problem {
    let (sources, _) = places(300);
    let site = |source: &Source| {
        let mut site = Site::new(&source.id).with_at(&source.id);
        site.capacity = capacity;
        site
    };
    let star = Clustering::builder().transport(Transport::Star).delivery_cost(1.0).open_sites(Limits::at_most(20));
    star.sites(sources.iter().map(site)).sources(sources).build().unwrap().into()
}

#[test]
fn many_candidates_end_near_their_bound() {
    for (capacity, most_gap) in [(None, 0.002), (Some(85.0), 0.02)] {
        let gap = solve(&medians(capacity), 60_000).gap().unwrap();
        assert!(gap < most_gap, "{capacity:?}: {gap}");
    }
}

#[test]
fn a_problem_by_position_may_have_more_sites_than_one_with_tables() {
    let (sources, _) = places(3_600);
    let sites: Vec<Site> = sources.iter().map(|source| Site::new(&source.id).with_at(&source.id)).collect();
    let clusters = Clustering::builder().sources(sources).sites(sites).open_sites(Limits::at_most(300));
    let table = Table::new(["f0"], ["f1"], vec![vec![Some(1.0)]]);
    let refusal = clusters.clone().distance(Distance::new().with_tables([table])).build().unwrap_err().to_string();
    assert!(refusal.contains("3600 sites are beyond the size limit of 2500"), "{refusal}");
    let gap = solve(&clusters.transport(Transport::Star).build().unwrap().into(), 150_000).gap().unwrap();
    assert!(gap < 0.03, "{gap}");
}

#[test]
fn routes_find_their_depots_among_too_many_for_a_table() {
    let (mut sources, _) = places(3_600);
    // Its whole loads go directly, at a cost that depends on the site.
    sources[0].supply = 130.0;
    let site = |source: &Source| Site::new(&source.id).with_at(&source.id).with_opening_cost(200.0);
    let routes = LocationRouting::builder().sites(sources.iter().map(site)).sources(sources);
    let plan = solve(&routes.fleet(Fleet::new().with_capacity(60.0)).build().unwrap().into(), 20_000);
    // A route through n scattered places in an area a is about 0.71 √(n a) long (Beardwood et al. 1959).
    let one_tour = 0.71 * (3_600.0_f64 * 100.0 * 100.0).sqrt();
    assert!(plan.objective() < 3.5 * one_tour, "{}", plan.objective());
    assert!(plan.bound().is_some_and(|bound| bound > 0.0));
}
