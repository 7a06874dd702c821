use crate::clustering::{Clustering, ClusteringBuilder, Transport};
use crate::location_routing::LocationRouting;
use crate::plant_siting::{Haulage, Objectives, PlantSiting, ScaleCost};
use crate::storage_network::StorageNetwork;
use crate::*;

fn at(x: f64) -> Position {
    Position::xy(x, 0.0)
}

fn seasons() -> [Season; 2] {
    [Season::new("dry").with_weight(3.0), Season::new("wet").with_weight(1.0)]
}

/// The farm at 1 supplies only when it is wet, so the one at 4 is the dry season's source number 0.
fn farms() -> [Source; 2] {
    [
        Source::by_season("near", [("dry", 0.0), ("wet", 8.0)]).with_position(at(1.0)),
        Source::by_season("far", [("dry", 2.0), ("wet", 1.0)]).with_position(at(4.0)),
    ]
}

/// Sites at 0 and 5, by the tonne.
fn star() -> ClusteringBuilder {
    let site = |id, x| Site::new(id).with_position(at(x)).with_opening_cost(10.0).with_capacity(8.0);
    Clustering::builder()
        .transport(Transport::Star)
        .delivery_cost(1.0)
        .seasons(seasons())
        .sources(farms())
        .sites([site("west", 0.0), site("east", 5.0)])
}

fn sent(source: usize, site: usize, amount: f64) -> Assignment {
    Assignment::new(SourceId::new(source), SiteId::new(site), amount)
}

/// Each farm delivers to the site beside it.
fn deliveries() -> Decisions {
    let season = |assignments| SeasonDecisions { assignments, ..SeasonDecisions::default() };
    Decisions {
        open: vec![SiteId::new(0), SiteId::new(1)],
        seasons: vec![season(vec![sent(1, 1, 2.0)]), season(vec![sent(0, 0, 8.0), sent(1, 1, 1.0)])],
        ..Decisions::default()
    }
}

#[track_caller]
fn assert_broken(problem: &Problem, decisions: &Decisions, rule: Rule, words: &str) {
    let report = check(problem, decisions);
    let is_named = |violation: &Violation| violation.rule == rule && violation.to_string().contains(words);
    assert!(report.violations().iter().any(is_named), "no {rule:?} with \"{words}\" in: {report}");
}

#[test]
fn sites_are_paid_once_and_seasons_by_their_weights() {
    let plan = Plan::new(&star().build().unwrap().into(), deliveries()).unwrap();
    assert_eq!(plan.costs().iter().collect::<Vec<_>>(), [("opening", 20.0), ("delivery", 3.0 * 2.0 + 9.0)]);
    assert_eq!(plan.report().seasons().iter().map(Report::objective).collect::<Vec<_>>(), [2.0, 9.0]);
    assert_eq!(plan.report().site_loads(), [8.0, 2.0]);
}

#[test]
fn weights_default_to_equal_shares() {
    let unweighted = star().edit_seasons(|seasons| seasons.iter_mut().for_each(|season| season.weight = None));
    assert_eq!(Plan::new(&unweighted.build().unwrap().into(), deliveries()).unwrap().objective(), 20.0 + 5.5);
}

#[test]
fn the_checker_names_the_season_in_which_a_rule_is_broken() {
    let problem: Problem = star().build().unwrap().into();
    let broken = |change: fn(&mut Decisions), rule, words| {
        let mut decisions = deliveries();
        change(&mut decisions);
        assert_broken(&problem, &decisions, rule, words);
    };
    broken(
        |plan| plan.seasons[1].assignments[1] = sent(1, 0, 1.0),
        Rule::SiteCapacity,
        "\"wet\", site \"west\" takes in 9",
    );
    broken(|plan| plan.seasons[0].assignments.clear(), Rule::Assignment, "\"dry\", source \"far\" is assigned to no");
    broken(|plan| plan.seasons[0].assignments[0].amount = 1.0, Rule::Assignment, "its supply is 2");
    broken(|plan| plan.seasons[0].assignments.push(sent(0, 0, 0.0)), Rule::Assignment, "\"near\" supplies nothing");
    broken(|plan| plan.seasons[0].skipped.push(SourceId::new(0)), Rule::Assignment, "\"near\" supplies nothing");
    broken(|plan| _ = plan.open.remove(0), Rule::OpenSites, "\"wet\", source \"near\" is assigned to site \"west\"");
    broken(|plan| plan.open.push(SiteId::new(0)), Rule::OpenSites, "twice");
    broken(|plan| _ = plan.seasons.pop(), Rule::Shape, "has 2 `seasons`, but the plan has 1");
    broken(|plan| plan.assignments.push(sent(1, 1, 2.0)), Rule::Shape, "`assignments` belongs in each");
    broken(|plan| plan.seasons[1].assignments.push(sent(7, 0, 1.0)), Rule::Shape, "in season \"wet\"");
    broken(|plan| plan.open.push(SiteId::new(7)), Rule::Shape, "");
    assert_broken(problem.seasons()[1].problem(), &deliveries(), Rule::Shape, "has no `seasons`");

    let limited: Problem = star().open_sites(Limits::at_most(1)).build().unwrap().into();
    assert_eq!(check(&limited, &deliveries()).violations().len(), 1, "a rule on sites is broken once");
}

#[test]
fn an_open_storage_is_visited_in_a_season_in_which_it_is_idle() {
    let problem: Problem = StorageNetwork::builder()
        .seasons(seasons())
        .sources(farms())
        .sites([Site::new("west").with_position(at(0.0)), Site::new("east").with_position(at(5.0))])
        .facilities([Facility::new("mill").with_position(at(6.0)).with_opening_cost(7.0)])
        .build()
        .unwrap()
        .into();
    let mut decisions = Decisions { facility: Some(FacilityId::new(0)), ..deliveries() };
    for season in &mut decisions.seasons {
        season.routes.push(Route::new(FacilityId::new(0), [SiteId::new(1), SiteId::new(0)]));
    }
    assert_eq!(check(&problem, &decisions).objective(), 7.0 + 15.0 + 4.0 * 12.0);
    assert_broken(&problem, &Decisions { facility: None, ..decisions.clone() }, Rule::OpenSites, "no facility");
    decisions.seasons[0].routes[0].stops.pop();
    assert_broken(&problem, &decisions, Rule::Visit, "in season \"dry\", site \"west\" is on no route");
}

fn plants() -> (Problem, Decisions) {
    let designs = [Design::new("small").with_opening_cost(1.0), Design::new("large").with_opening_cost(2.0)];
    let site = |id, x| Site::new(id).with_position(at(x)).with_population(100.0).with_designs(designs.clone());
    let problem = PlantSiting::builder()
        .seasons(seasons())
        .sources(farms())
        .sites([site("west", 0.0), site("east", 5.0)])
        .markets([Market::new("town").with_position(at(0.0))])
        .inbound(Haulage::new(1.0, 0.0))
        .scale_cost(ScaleCost::new(10.0, 2.0, 0.5));
    let mut decisions = deliveries();
    for season in &mut decisions.seasons {
        season.plants = (0..2).map(|site| Plant::new(SiteId::new(site), Some(site), MarketId::new(0))).collect();
    }
    (problem.build().unwrap().into(), decisions)
}

#[test]
fn a_plant_is_built_once_for_its_largest_intake() {
    let (problem, mut decisions) = plants();
    let plan = Plan::new(&problem, decisions.clone()).unwrap();
    assert_eq!(plan.costs().get("scale"), Some(20.0 + 10.0));
    assert_eq!(plan.objectives(), Some(Objectives::new(3.0 + 15.0 + 30.0, 0.0, 200.0)));
    assert_eq!(plan.objective(), 248.0);
    decisions.seasons[1].plants[0].design = Some(1);
    assert_broken(&problem, &decisions, Rule::Design, "\"small\" in season \"dry\" but \"large\" in season \"wet\"");
}

#[test]
fn lasting_costs_can_be_shared_and_lasting_choices_fixed() {
    let (problem, mut decisions) = plants();
    let shared = problem.with_lasting_costs_times(0.5, 0.1).unwrap();
    assert_eq!(check(&shared, &decisions).objective(), 15.0 + 203.0 / 2.0 + 3.0);

    decisions.open.remove(0);
    let fixed = problem.with_sites_of(&decisions).unwrap();
    let [west, east] = fixed.network().sites() else { panic!("the sites are kept") };
    assert_eq!((west.required, east.required, fixed.network().open_sites()), (false, true, Limits::exactly(1)));
    assert_eq!(east.designs, [Design::new("large").with_opening_cost(2.0)]);
}

#[test]
fn a_site_at_an_absent_source_keeps_its_distances() {
    let ids = ["near", "far"];
    let table = Table::new(ids, ids, vec![vec![Some(0.0), Some(7.0)], vec![Some(9.0), Some(0.0)]]);
    let sites = [Site::new("barn").with_at("near"), Site::new("shed").with_at("near")];
    let builder = LocationRouting::builder().seasons(seasons()).sources(farms()).sites(sites);
    let tabled = builder.clone().distance(Distance::new().with_tables([table]));
    for (builder, there_and_back) in [(builder, [3.0, 3.0]), (tabled, [7.0, 9.0])] {
        let problem: Problem = builder.build().unwrap().into();
        let dry = &problem.seasons()[0];
        let far = dry.own_source(SourceId::new(1)).unwrap();
        assert_eq!((far, dry.own_source(SourceId::new(0))), (SourceId::new(0), None));
        let network = dry.problem().network();
        for site in network.site_ids() {
            assert_eq!([network.distance(site, far), network.distance(far, site)], there_and_back.map(Some));
            assert_eq!(network.distance(site, SiteId::new(0)), Some(0.0));
        }
    }
}

#[test]
fn the_mean_harvest_has_the_weight_of_all_seasons() {
    let problem: Problem = star().build().unwrap().into();
    let mean = problem.mean_harvest().unwrap();
    let [season] = mean.seasons() else { panic!("the mean is one season") };
    assert_eq!((season.weight(), season.supply(SourceId::new(0)), season.supply(SourceId::new(1))), (4.0, 2.0, 1.75));
    assert_eq!(season.problem().mean_harvest(), None);
}

#[test]
fn a_season_that_cannot_be_served_is_named() {
    let problem: Problem = star().open_sites(Limits::at_most(1)).build().unwrap().into();
    let why = problem.screen().unwrap_err().to_string();
    assert!(why.contains("in season \"wet\", the supply is 9") && !why.contains("dry"), "{why}");

    let problem: Problem = star().radius(0.5).build().unwrap().into();
    let obstacles = problem.screen().unwrap_err();
    assert!(matches!(obstacles.causes()[0], Obstacle::BeyondRadius { source, .. } if source == SourceId::new(1)));
}

#[test]
fn bad_seasons_and_supplies_are_refused_by_name() {
    let with =
        |amounts: &[(&str, f64)]| star().sources([Source::by_season("new", amounts.to_vec()).with_position(at(2.0))]);
    for (builder, words) in [
        (star().edit_seasons(Vec::clear), "at least one season"),
        (star().seasons([Season::new("dry")]), "\"dry\""),
        (star().edit_seasons(|seasons| seasons[0].weight = Some(0.0)), "weight"),
        (star().edit_seasons(|seasons| seasons[0].weight = Some(f64::NAN)), "weight"),
        (star().seasons((0..400).map(|id| Season::new(id.to_string()))), "size limit of 366"),
        (with(&[("dry", 1.0)]), "no amount for season \"wet\""),
        (with(&[("dry", 1.0), ("wet", 1.0), ("cold", 1.0)]), "unknown season \"cold\""),
        (with(&[("dry", 1.0), ("wet", 1.0), ("wet", 2.0)]), "\"wet\" is given twice"),
        (with(&[("dry", -1.0), ("wet", 1.0)]), "in season \"dry\""),
        (star().edit_sources(|farms| farms[0].supply = 5.0), "`with_supplies`"),
        (Clustering::builder().sources(farms()), "needs the list `seasons`"),
    ] {
        let why = builder.build().unwrap_err().to_string();
        assert!(why.contains(words), "no \"{words}\" in: {why}");
    }
}

#[test]
fn routes_among_many_places_allow_fewer_seasons() {
    let farms = (0..1_000).map(|id| Source::new(id.to_string(), 1.0).with_position(at(1.0)));
    let seasons = (0..101).map(|id| Season::new(id.to_string()));
    let why = LocationRouting::builder().sources(farms).seasons(seasons).build().unwrap_err().to_string();
    assert!(why.contains("101 seasons are beyond the size limit of 100"), "{why}");
}

#[test]
fn the_serde_form_keeps_both_forms_of_supply() {
    let problem: Problem = star().sources([Source::new("steady", 3.0).with_position(at(2.0))]).build().unwrap().into();
    let file = serde_json::to_value(&problem).unwrap();
    assert_eq!(file["sources"][0]["supply"], serde_json::json!({"dry": 0.0, "wet": 8.0}));
    assert_eq!(file["sources"][2]["supply"], 3.0);
    assert_eq!(serde_json::from_value::<Problem>(file).unwrap(), problem);
}
