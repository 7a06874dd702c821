//! The papers' worked examples, and the operators and neighbourhoods of their methods.

use agrinet_metaheuristics::{Control, Decoder, Neighbourhood, Operator, Solution, Stream};
use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Limits, Market, Position, Site, Source, location_routing};
use agrinet_solvers::location_routing::{self as rubber, DepotExchange, DepotStatusChange, Draft, FarmExchange};
use agrinet_solvers::plant_siting;
use agrinet_testkit::{Draw, assert_close, config};
use ndarray::Array1;
use proptest::prelude::*;

#[test]
fn table_1_of_thongdee_and_pitakaso_decodes_to_the_papers_plants_and_markets() {
    #[rustfmt::skip]
    let keys = [
        47, 41, 14, 70, 67,  21, 12, 17, 95, 6,   37, 0, 30, 2, 12,     94, 59, 53, 52, 83,  68, 15, 57, 82, 85,
        47, 93, 15, 89, 58,  80, 81, 65, 36, 82,  89, 22, 30, 60, 100,  64, 6, 82, 87, 43,   19, 78, 65, 36, 98,
        54, 57, 2, 70, 40,   61, 35, 28, 92, 8,   37, 25, 35, 59, 79,   97, 93, 30, 16, 49,
    ];
    let (here, name) = (Position::xy(0.0, 0.0), |number: usize| number.to_string());
    let problem = PlantSiting::builder()
        .sources((1..=10).map(|number| Source::new(name(number), 1.0).with_position(here)))
        .sites((1..=5).map(|number| Site::new(name(number)).with_position(here)))
        .markets((1..=4).map(|number| Market::new(name(number)).with_position(here)))
        // The paper runs plant 3 too, although no source chooses it.
        .open_sites(Limits::exactly(5))
        .build()
        .unwrap();
    let plan = (&plant_siting::Workspace::new(&problem))
        .decode(Array1::from_iter(keys.map(|key| f64::from(key) / 100.0)).view())
        .to_plan()
        .unwrap();
    assert_eq!(
        plan.decisions().assignments.iter().map(|sent| sent.site.index() + 1).collect::<Vec<_>>(),
        [4, 4, 1, 1, 5, 2, 5, 5, 4, 5]
    );
    assert_eq!(
        plan.decisions().plants.iter().map(|plant| plant.market.index() + 1).collect::<Vec<_>>(),
        [4, 4, 3, 2, 3]
    );
}

#[test]
fn a_mutation_opens_one_site_and_a_swap_moves_a_bit_next_door() {
    let workspace =
        plant_siting::Workspace::new(&agrinet_model::plant_siting::Generator::new(8, 4, 2).generate(1).unwrap());
    let mut selection = workspace.selection(vec![true, false, true, true]);
    assert_eq!(plant_siting::AdjacentSwap.delta(&selection, 2), None);
    plant_siting::AdjacentSwap.apply(&mut selection, 1);
    assert_eq!(selection.bits(), [true, true, false, true]);
    selection.mutate(&mut Stream::new(1));
    assert_eq!(selection.bits(), [true; 4]);
    assert!(workspace.selection(Vec::new()).siting().to_plan().is_none(), "with every site closed there is no plan");
}

#[test]
fn each_removal_takes_a_tenth_to_two_fifths_by_its_own_rule_and_each_insertion_puts_all_back() {
    let problem = location_routing::Generator::new(40).generate(1).unwrap();
    let (workspace, stream) = (rubber::Workspace::new(&problem), &mut Stream::new(1));
    let whole = workspace.random_draft(stream);
    let mut ruined = |removal: &dyn for<'a> Operator<Draft<'a>>| {
        let mut draft = whole.clone();
        removal.apply(&mut draft, stream);
        assert!((3..=14).contains(&draft.removed().len()) && draft.to_plan().is_none());
        draft
    };
    let (random, worst, related) =
        (ruined(&rubber::RandomRemoval), ruined(&rubber::WorstRemoval), ruined(&rubber::RelatedRemoval));
    let least_saving = worst.removed().iter().filter_map(|&source| whole.saving(source)).fold(f64::INFINITY, f64::min);
    assert!(worst.routed().into_iter().all(|source| whole.saving(source).unwrap() <= least_saving));
    let from_seed = |source| problem.leg_cost(related.removed()[0], source).unwrap();
    assert!(
        related
            .routed()
            .into_iter()
            .all(|kept| related.removed().iter().all(|&removed| from_seed(removed) <= from_seed(kept)))
    );

    let [by_chance, by_cost] = [&rubber::RandomInsertion as &dyn for<'a> Operator<Draft<'a>>, &rubber::BestInsertion]
        .map(|insertion| {
            let mut draft = random.clone();
            insertion.apply(&mut draft, stream);
            draft.to_plan().unwrap().objective()
        });
    assert!(by_cost < by_chance);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_location_routing_move_costs_what_was_predicted(seed: u64) {
        let (workspace, stream) = (rubber::Workspace::new(&Draw::new(seed, 12, 4).location_routing()), &mut Stream::new(seed));
        let mut draft = workspace.random_draft(stream);
        let neighbourhoods: [&dyn for<'a> Neighbourhood<Draft<'a>>; 4] = [&FarmExchange::all(), &FarmExchange::nearest(3), &DepotExchange, &DepotStatusChange];
        for neighbourhood in neighbourhoods.into_iter().cycle().take(60) {
            let (size, before) = (neighbourhood.size(&draft), draft.cost());
            let index = stream.below(size);
            let Some(delta) = (size > 0).then(|| neighbourhood.delta(&draft, index)).flatten() else { continue };
            neighbourhood.apply(&mut draft, index);
            assert_close(draft.cost() - before, delta, 1.0 + before + delta.abs());
        }
    }

    #[test]
    fn the_matrix_decoder_prices_a_plan_as_the_checker_does(seed: u64) {
        let (workspace, stream) = (&plant_siting::Workspace::new(&Draw::new(seed, 10, 4).plant_siting()), &mut Stream::new(seed));
        let siting = workspace.decode(Array1::from_shape_simple_fn(workspace.dimension(), || stream.unit()).view());
        for siting in [&siting, workspace.random_selection(stream).siting()] {
            if let Some(plan) = siting.to_plan() {
                assert_close(siting.cost(), plan.objective(), 100.0);
            }
        }
    }
}

/// Mutation and swaps never close a site, so from a start with all of them open only the jump can gain.
#[test]
fn sbmrw_jumps_after_five_iterations_without_gain_and_sbm_never_does() {
    use plant_siting::Heuristic::{IlsSbm, IlsSbmrw};

    let problem = agrinet_model::plant_siting::Generator::new(20, 10, 2).generate(1).unwrap();
    let workspace = plant_siting::Workspace::new(&problem);
    let all_open = workspace.selection(vec![true; 10]).siting().to_plan().unwrap();
    let has_left = |heuristic, iterations, seed| {
        let control = Control::new().iterations(iterations).seed(seed);
        let plan = plant_siting::solve(&problem, heuristic, Some(all_open.decisions()), &control).unwrap();
        plan.decisions().open.len() < 10
    };
    let seeds_that_leave =
        |heuristic, iterations| (1..=10).filter(|&seed| has_left(heuristic, iterations, seed)).count();
    assert_eq!(seeds_that_leave(IlsSbm, 50), 0);
    assert_eq!(seeds_that_leave(IlsSbmrw, 5), 0);
    // A jump may land on too few sites, or on all of them.
    assert!(seeds_that_leave(IlsSbmrw, 6) >= 3);
    assert_eq!(seeds_that_leave(IlsSbmrw, 50), 10);
}

#[test]
fn iterated_local_search_begins_at_the_sites_of_a_start() {
    let problem = agrinet_model::plant_siting::Generator::new(40, 12, 2).generate(1).unwrap();
    let solve = |start, iterations| {
        plant_siting::solve(&problem, plant_siting::Heuristic::IlsSbm, start, &Control::new().iterations(iterations))
    };
    let good = solve(None, 200).unwrap();
    assert_eq!(solve(Some(good.decisions()), 0).as_ref(), Some(&good));
    assert_ne!(solve(None, 0).as_ref(), Some(&good));
}
