use super::*;
use crate::location_routing::LocationRouting;
use crate::plant_siting::Feedstock;
use crate::{Design, Distance, Facility, Feature, Fleet, Limits, Market, Place, Position, Site, Source, Table};

const ORIGIN: Position = Position::xy(0.0, 0.0);
const FIRST: SourceId = SourceId::new(0);

/// Sources 5 from the origin.
fn farms(supplies: &[f64]) -> Vec<Source> {
    let farm = |(index, &supply)| Source::new(format!("farm {index}"), supply).with_position(Position::xy(3.0, 4.0));
    supplies.iter().enumerate().map(farm).collect()
}

/// Sites at the origin.
fn sites(capacities: &[f64]) -> Vec<Site> {
    let site = |(index, &capacity)| Site::new(format!("site {index}")).with_position(ORIGIN).with_capacity(capacity);
    capacities.iter().enumerate().map(site).collect()
}

fn stars(supplies: &[f64], capacities: &[f64]) -> crate::clustering::ClusteringBuilder {
    Clustering::builder().transport(Transport::Star).sources(farms(supplies)).sites(sites(capacities))
}

fn routing(supplies: &[f64], fleet: Fleet) -> crate::location_routing::LocationRoutingBuilder {
    LocationRouting::builder().sources(farms(supplies)).sites(sites(&[100.0])).fleet(fleet)
}

fn storages(supplies: &[f64], capacities: &[f64]) -> crate::storage_network::StorageNetworkBuilder {
    let base = Facility::new("base").with_position(ORIGIN);
    StorageNetwork::builder().sources(farms(supplies)).sites(sites(capacities)).facilities([base])
}

fn no_road(from: &str, to: &str) -> Distance {
    Distance::new().with_tables([Table::new([from], [to], vec![vec![None]])])
}

fn built(problem: Result<impl Into<Problem>, crate::Invalid>) -> Problem {
    problem.unwrap().into()
}

/// A problem for each obstacle.
fn cases() -> Vec<(Problem, Obstacle)> {
    let require = |sites: &mut Vec<Site>| sites.iter_mut().for_each(|site| site.required = true);
    let trucks = Fleet::new().with_capacity(7.0);
    let plants = PlantSiting::builder()
        .sources(farms(&[6.0]).into_iter().map(|farm| farm.with_feedstock("pulp")))
        .feedstocks([Feedstock::new("cane", 1.0), Feedstock::new("pulp", 1.0)])
        .sites(sites(&[10.0]))
        .markets([Market::new("town").with_position(ORIGIN)]);
    let cane_only = |sites: &mut Vec<Site>| sites[0].designs.push(Design::new("mill").with_feedstocks(["cane"]));
    vec![
        (built(stars(&[], &[1.0]).open_sites(Limits::at_least(2)).build()), Obstacle::TooFewSites { min: 2, sites: 1 }),
        (
            built(stars(&[], &[1.0, 1.0]).edit_sites(require).open_sites(Limits::at_most(1)).build()),
            Obstacle::TooManyRequired { required: 2, max: 1 },
        ),
        (built(stars(&[1.0], &[]).build()), Obstacle::NoSite),
        (built(stars(&[6.0, 6.0], &[10.0]).build()), Obstacle::TotalCapacity { supply: 12.0, capacity: 10.0 }),
        (built(stars(&[6.0; 3], &[10.0, 10.0]).build()), Obstacle::WholeSupplies { needed: 3, allowed: 2 }),
        (built(stars(&[6.0; 3], &[13.0, 5.0]).build()), Obstacle::LargeSupplies { supply: 6.0, sources: 3, held: 2 }),
        (
            built(stars(&[6.0], &[4.0, 5.0]).build()),
            Obstacle::SourceTooLarge { source: FIRST, supply: 6.0, capacity: 5.0 },
        ),
        (
            built(stars(&[1.0], &[1.0]).radius(4.0).build()),
            Obstacle::BeyondRadius { source: FIRST, distance: 5.0, radius: 4.0 },
        ),
        (built(stars(&[1.0], &[1.0]).radius(4.0).build()), Obstacle::LeastRadius { source: FIRST, radius: 5.0 }),
        (
            built(stars(&[1.0], &[1.0]).distance(no_road("farm 0", "site 0")).build()),
            Obstacle::CutOff { place: FIRST.into() },
        ),
        (
            built(routing(&[1.0], Fleet::new().with_max_route_length(9.0)).build()),
            Obstacle::TripTooLong { place: FIRST.into(), length: 10.0, limit: 9.0 },
        ),
        (
            built(routing(&[6.0, 6.0], trucks.clone().with_routes(Limits::at_most(1))).build()),
            Obstacle::TooFewRoutes { needed: 2, allowed: 1 },
        ),
        (
            built(routing(&[6.0, 6.0], trucks.clone()).edit_sites(|sites| sites[0].max_routes = Some(1)).build()),
            Obstacle::TooFewSiteRoutes { needed: 2, allowed: 1 },
        ),
        (
            built(routing(&[6.0], trucks.with_routes(Limits::at_least(3))).build()),
            Obstacle::TooManyRoutes { min: 3, possible: 1 },
        ),
        (
            built(storages(&[1.0], &[1.0]).distance(no_road("base", "site 0")).build()),
            Obstacle::CutOff { place: Place::Site(SiteId::new(0)) },
        ),
        (
            built(plants.clone().edit_sites(cane_only).build()),
            Obstacle::FeedstockCapacity { feedstock: 1, supply: 6.0, capacity: 0.0 },
        ),
        (
            built(plants.edit_sites(require).distance(no_road("site 0", "town")).build()),
            Obstacle::CutOff { place: Place::Site(SiteId::new(0)) },
        ),
    ]
}

#[test]
fn each_obstacle_comes_with_its_places_and_numbers() {
    for (problem, expected) in cases() {
        let found = problem.screen().unwrap_err();
        assert!(found.causes().contains(&expected), "{expected:?} is not in {found:?}");
        assert_eq!(found.causes().len(), found.reasons().len());
    }
}

#[test]
fn no_test_runs_on_a_feature_that_it_does_not_list() {
    // Only the tests of counts, total capacity and single sources list both.
    let foreign = Features::of(&[Feature::Stars, Feature::Split]);
    let lists_both = |cause: &Obstacle| match cause {
        Obstacle::TooFewSites { .. } | Obstacle::TooManyRequired { .. } | Obstacle::NoSite => true,
        Obstacle::TotalCapacity { .. } | Obstacle::SourceTooLarge { .. } => true,
        Obstacle::BeyondRadius { .. } | Obstacle::LeastRadius { .. } => true,
        Obstacle::CutOff { place } => matches!(place, Place::Source(_)),
        _ => false,
    };
    for (problem, usual) in cases() {
        let found = obstacles(&problem, problem.features().union(foreign));
        assert_eq!(found.causes().contains(&usual), lists_both(&usual), "{usual:?} in {found:?}");
    }
}

#[test]
fn supplies_that_may_split_are_not_packed() {
    let whole = storages(&[6.0; 3], &[10.0, 10.0]);
    assert!(built(whole.clone().build()).screen().is_err());
    assert_eq!(built(whole.split(true).build()).screen(), Ok(()));
}

#[test]
fn the_least_radius_is_given_however_many_sources_are_beyond_it() {
    let found = built(stars(&[1.0; 12], &[20.0]).radius(4.0).build()).screen().unwrap_err();
    assert_eq!(found.unlisted(), 2);
    assert!(matches!(found.causes().last(), Some(Obstacle::LeastRadius { radius: 5.0, .. })));
}
