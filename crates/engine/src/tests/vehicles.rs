//! Types of truck, days of several trips, pieces and skipping, on problems that mix all the rules.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::location_routing::{LocationRouting, Vehicle};
use agrinet_model::{Position, Rule, Site, Source, Time, check};
use agrinet_testkit::{Draw, assert_close, config};
use proptest::prelude::*;

use crate::context::Context;
use crate::lower::vehicles::{decisions, instance, start};
use crate::params::Params;
use crate::routing::insertion::Insertion;
use crate::routing::instance::Instance;
use crate::routing::operators::depot_change::move_to;
use crate::routing::operators::eviction::{evict_misplaced, widen_ruin};
use crate::routing::operators::{trip_change, vehicle_change};
use crate::routing::segment::VehicleRules;
use crate::routing::segment::rules::Rules;
use crate::routing::solution;
use crate::routing::step::Stepper;
use crate::stages::construction::{Start, construct};

type Solution<'a> = solution::Solution<'a, VehicleRules>;

struct Case {
    instance: Instance,
    rules: <VehicleRules as Rules>::Data,
}

impl Case {
    fn new(problem: &LocationRouting) -> Self {
        let instance = instance(problem, &Params::DEFAULT, &Interrupt::default()).unwrap();
        Self { rules: VehicleRules::prepare(&instance.nodes, &Interrupt::default()).unwrap(), instance }
    }

    /// Farms at 1, 2, 3 and so on along a line, with sites at 0 and 10, and a speed of one unit a minute.
    fn line(farms: Vec<Source>, vehicles: impl IntoIterator<Item = Vehicle>) -> Self {
        let farms = farms.into_iter().zip(1..).map(|(farm, x)| farm.with_position(Position::xy(f64::from(x), 0.0)));
        let sites = [("near", 0.0), ("far", 10.0)].map(|(id, x)| Site::new(id).with_position(Position::xy(x, 0.0)));
        let builder = LocationRouting::builder().sources(farms).sites(sites).vehicles(vehicles);
        Self::new(&builder.time(Time::new().with_speed(60.0)).build().unwrap())
    }

    /// Every depot is open.
    fn empty(&self) -> Solution<'_> {
        let mut solution = Solution::new(&self.instance, &self.rules);
        for depot in 0..self.instance.depots.len() {
            solution.open_depot(depot);
        }
        solution.weights = solution.hard_weights();
        solution
    }

    fn constructed(&self, start: Start, stream: &mut Stream) -> Solution<'_> {
        let mut solution = Solution::new(&self.instance, &self.rules);
        construct(&mut solution, start, &Interrupt::default(), Context::PLAIN, stream);
        solution
    }
}

fn farms(supplies: &[f64]) -> Vec<Source> {
    supplies.iter().zip(1..).map(|(&supply, number)| Source::new(format!("f{number}"), supply)).collect()
}

fn trips(solution: &Solution<'_>) -> Vec<Vec<Vec<usize>>> {
    solution.encoding().days.iter().map(|day| day.trips().map(<[usize]>::to_vec).collect()).collect()
}

#[test]
fn a_route_changes_to_a_larger_truck_as_it_fills_and_back_as_it_empties() {
    let truck = |id, capacity, cost| Vehicle::new(id).with_capacity(capacity).with_fixed_cost(cost);
    let case = Case::line(farms(&[2.0, 2.0]), [truck("small", 3.0, 10.0), truck("large", 6.0, 14.0)]);
    let mut solution = case.empty();
    solution.add_truck(0, 0, &[1]);
    let insertion = Insertion::cheapest(&solution, 0);
    insertion.make(&mut solution);
    assert_eq!((insertion.delta.round(), solution.cost(), solution.routes[0].vehicle()), (4.0, 18.0, 1));
    solution.begin();
    solution.remove_client(0);
    vehicle_change::fit_types(&mut solution);
    assert_eq!((solution.cost(), solution.routes[0].vehicle()), (14.0, 0));
}

#[test]
fn trucks_exchange_their_days_when_none_is_free() {
    let truck = |id, capacity| Vehicle::new(id).with_capacity(capacity).with_count(1);
    let case = Case::line(farms(&[5.0, 1.0]), [truck("small", 3.0), truck("large", 6.0)]);
    let is_mended = |&seed: &u64| {
        let mut solution = case.empty();
        solution.add_truck(0, 0, &[0]);
        solution.add_truck(0, 1, &[1]);
        vehicle_change::change_at_random(&mut solution, 0, &mut Stream::new(seed));
        assert_ne!(solution.routes[0].vehicle(), solution.routes[1].vehicle());
        solution.is_feasible()
    };
    assert!((5..15).contains(&(0..20).filter(is_mended).count()));
}

#[test]
fn a_trip_moves_to_the_time_that_its_window_allows() {
    let mut farms = farms(&[3.0, 3.0]);
    farms[0].earliest = 100.0;
    farms[1].latest = Some(50.0);
    let case = Case::line(farms, [Vehicle::new("tanker").with_capacity(3.0).with_count(1).with_max_trips(2)]);
    let mended = (0..10).filter_map(|seed| {
        let mut solution = case.empty();
        solution.add_truck(0, 0, &[0]);
        solution.add_trip(0, false, &[1]);
        assert!(!solution.is_feasible());
        let removed = &mut Vec::new();
        trip_change::change_at_random(&mut solution, 1, removed, &mut Stream::new(seed));
        (solution.is_feasible() && removed.is_empty()).then(|| trips(&solution))
    });
    let mended: Vec<_> = mended.collect();
    assert!(mended.len() >= 5 && mended.iter().all(|days| *days == [[[1], [0]]]));
}

#[test]
fn scattered_pieces_and_unreachable_clients_are_evicted() {
    let mut farms = farms(&[8.0, 1.0, 1.0]);
    farms[1].vehicles = Some(vec!["other".to_owned()]);
    let case = Case::line(farms, ["tanker", "other"].map(|id| Vehicle::new(id).with_capacity(5.0)));
    let mut solution = case.empty();
    // Clients 0 and 1 are the pieces of the first farm.
    solution.add_truck(0, 0, &[0]);
    solution.add_truck(1, 0, &[1, 2, 3]);
    let mut removed = Vec::new();
    evict_misplaced(&mut solution, &[1], &mut removed);
    assert_eq!((removed, trips(&solution)), (vec![0, 1, 2], vec![vec![vec![3]]]));
}

#[test]
fn a_ruin_takes_back_a_skipped_seed_and_a_roll_back_skips_it_again() {
    let case = Case::line(vec![Source::new("far", 1.0).with_skip_cost(7.0)], [Vehicle::new("tanker")]);
    let mut solution = case.empty();
    solution.skip(0);
    solution.begin();
    let mut removed = Vec::new();
    widen_ruin(&mut solution, 0, &mut removed, &mut Stream::new(1));
    assert_eq!((removed, solution.cost()), (vec![0], 0.0));
    Insertion::cheapest(&solution, 0).make(&mut solution);
    solution.roll_back();
    assert!(solution.is_skipped(0) && solution.cost() == 7.0 && solution.totals.routes == 0);
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn an_insertion_costs_what_was_predicted(seed: u64) {
        let problem = Draw::new(seed, 10, 3).vehicles();
        let case = Case::new(&problem);
        let mut solution = case.empty();
        solution.weights = solution.usual_weights();
        // A new last trip takes the drive to the garage off the length of the old one, which is not foreseen.
        let is_exact = problem.vehicles().iter().all(|vehicle| vehicle.garage.is_none() || vehicle.max_route_length.is_none());
        for client in solution.unserved() {
            let before = solution.penalised();
            let insertion = Insertion::cheapest(&solution, client);
            insertion.make(&mut solution);
            if insertion.spot.is_some() && is_exact {
                assert_close(solution.penalised() - before, insertion.delta, 1e-3 * case.instance.forbidden + before);
            }
        }
    }

    #[test]
    fn steps_and_changes_of_depots_keep_the_sums_right_and_agree_with_the_checker(seed: u64) {
        let problem = Draw::new(seed, 10, 3).vehicles();
        let case = Case::new(&problem);
        let instance = &case.instance;
        prop_assume!(!instance.clients.is_empty());
        let stream = &mut Stream::new(seed);
        let mut solution = case.constructed(Start::default(), stream);
        let mut stepper = Stepper::new(Context::PLAIN);
        for step in 0..150 {
            let before = solution.encoding();
            if step % 30 == 0 {
                let depots = 0..instance.depots.len();
                let sure = step / 30 % depots.len();
                let is_wanted = |&depot: &usize| depot == sure || instance.depots[depot].is_required || stream.chance(0.5);
                move_to(&mut solution, &depots.filter(is_wanted).collect::<Vec<_>>());
            } else if !stepper.step(&mut solution, stream.below(instance.clients.len()), instance.scale, stream) {
                prop_assert_eq!(solution.encoding(), before);
            }
            prop_assert!(solution.unserved().is_empty());
            let mut fresh = solution.clone();
            fresh.rebuild(&solution.encoding());
            for client in fresh.unserved() {
                prop_assert!(solution.is_skipped(client));
                fresh.skip(client);
            }
            let size = 1e-3 * instance.forbidden + fresh.penalised();
            assert_close(solution.penalised(), fresh.penalised(), size);

            let decisions = decisions(&solution);
            let report = check(&instance.nodes.problem, &decisions);
            prop_assert_eq!(solution.is_feasible(), report.is_feasible(), "{}", report);
            let is_penalised = |rule| !matches!(rule, Rule::Shape | Rule::Access | Rule::Trucks | Rule::Visit);
            prop_assert!(report.violations().iter().all(|violation| is_penalised(violation.rule)) || solution.totals.forbidden > 0, "{report}");
            if solution.is_feasible() {
                assert_close(solution.cost(), report.objective(), 1e3 * size);
                let resumed = case.constructed(start(instance, &decisions), stream);
                prop_assert!(solution.totals.routes == 0 || resumed.cost() <= solution.cost() + 1e-9 * size);
            }
        }
    }
}
