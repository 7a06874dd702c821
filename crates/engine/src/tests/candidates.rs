//! The search among many candidates, and its parts, against sums made afresh and against brute force.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::{Limits, Plan, Position, Problem, Site, Source};
use agrinet_testkit::{assert_close, config, optimum};
use proptest::prelude::*;

use crate::assignment::instance::{self, Instance};
use crate::assignment::second_level::Plain;
use crate::assignment::start::place_sources;
use crate::bounds::ascent::{Ascent, Relaxation};
use crate::bounds::facility::FacilityRelaxation;
use crate::bounds::medians::MedianRelaxation;
use crate::bounds::rounding::Rounding;
use crate::context::Context;
use crate::location::by_assignment::search_by_assignment;
use crate::location::district::District;
use crate::location::guide::Guide;
use crate::location::recentre::recentre;
use crate::lower::engine::{Engine, Scope, Task};
use crate::lower::stars::Stars;
use crate::medians::core::Core;
use crate::medians::interchange::Interchange;
use crate::medians::siting::Siting;
use crate::search::budget::Budget;
use crate::search::site_tree::SiteTree;
use crate::stages::assignment::greedy_solution;

/// Sources of one unit and sites, scattered along a line. Site 0 is required.
fn line(sources: usize, sites: usize, capacity: f64, limits: Limits, stream: &mut Stream) -> Instance {
    let spots: Vec<f64> = (0..sources + sites).map(|_| 100.0 * stream.unit()).collect();
    let site = |place| instance::Site { capacity, opening_cost: 20.0 * stream.unit(), place, is_required: place == 0 };
    let sites = (0..sites).map(site).collect();
    let cost = |source: usize, site: usize| Some((spots[source] - spots[sources + site]).abs());
    Instance::new(vec![1.0; sources], sites, limits, false, cost, &Interrupt::default()).unwrap()
}

/// What these sites cost if each source goes to its cheapest.
fn cost_of(instance: &Instance, open: &[usize]) -> f64 {
    let paid = |source: usize| open.iter().map(|&site| instance.cost(source, site)).fold(f64::INFINITY, f64::min);
    let opening: f64 = open.iter().map(|&site| instance.sites[site].opening_cost).sum();
    instance.constant + opening + (0..instance.supplies.len()).map(paid).sum::<f64>()
}

fn legal_sets(instance: &Instance) -> impl Iterator<Item = Vec<usize>> {
    let count = instance.sites.len();
    let sets = (0..1 << count).map(move |bits| (0..count).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>());
    sets.filter(|set| set.contains(&0) && instance.open_places.contains(set.len()))
}

/// A tiny star by position, with a random mix of its rules.
fn tiny_star(stream: &mut Stream) -> Clustering {
    let position = |stream: &mut Stream| Position::xy(20.0 * stream.unit(), 20.0 * stream.unit());
    let has_capacities = stream.chance(0.5);
    let skip_chance = if stream.chance(0.4) { 0.5 } else { 0.0 };
    let source = |index| {
        let mut source = Source::new(format!("f{index}"), stream.between(1.0, 5.0)).with_position(position(stream));
        source.skip_cost = stream.chance(skip_chance).then(|| 60.0 * stream.unit());
        source
    };
    let sources: Vec<Source> = (0..4).map(source).collect();
    let site = |index| {
        let mut site = Site::new(format!("s{index}")).with_position(position(stream));
        site.capacity = has_capacities.then(|| stream.between(3.0, 14.0));
        site.required = stream.chance(0.05);
        site.with_opening_cost(40.0 * stream.unit())
    };
    let sites: Vec<Site> = (0..4).map(site).collect();
    let star = Clustering::builder().transport(Transport::Star).delivery_cost(1.0).sources(sources).sites(sites);
    let star = if stream.chance(0.3) { star.radius(15.0) } else { star };
    star.open_sites(Limits::at_most(1 + stream.below(4))).build().unwrap()
}

fn bound(mut relaxation: impl Relaxation, target: f64) -> f64 {
    Ascent::run(&mut relaxation, target, &mut Budget::iterations(&Interrupt::default(), 2_000)).bound
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn an_exchange_is_the_best_for_its_site_and_costs_what_was_foretold(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = line(20, 9, f64::INFINITY, Limits::between(2, 4), stream);
        let core = Core::new(&instance, (0..9).collect(), 3);
        let mut open = vec![0, 1, 2];
        let mut state = Interchange::new(&core, open.clone());
        for _ in 0..30 {
            let site = stream.below(9);
            let Some(exchange) = state.best_move(site) else { continue };
            let before = cost_of(&instance, &open);
            for &other in open.iter().filter(|&&other| other != 0 && exchange.add.is_some()) {
                let swapped: Vec<usize> = open.iter().map(|&own| if own == other { site } else { own }).collect();
                prop_assert!(exchange.delta <= cost_of(&instance, &swapped) - before + 1e-9);
            }
            state.make(exchange);
            open.retain(|&own| Some(own) != exchange.drop);
            open.extend(exchange.add);
            prop_assert!(open.contains(&0) && instance.open_places.contains(open.len()));
            assert_close(cost_of(&instance, &open) - before, exchange.delta, before);
            assert_close(instance.constant + state.cost, cost_of(&instance, &open), before);
        }
    }

    #[test]
    fn a_blend_is_legal_and_no_worse_than_either_parent(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = line(30, 10, f64::INFINITY, Limits::between(4, 5), stream);
        let sets: Vec<Vec<usize>> = legal_sets(&instance).collect();
        let [one, other] = [(); 2].map(|()| Siting::new(&instance, sets[stream.below(sets.len())].clone()).unwrap());
        let blend = one.blend(&other, &instance).unwrap();
        assert_close(blend.cost, cost_of(&instance, &blend.open), blend.cost);
        prop_assert!(blend.open.contains(&0) && instance.open_places.contains(blend.open.len()));
        prop_assert!(blend.cost <= one.cost.min(other.cost) + 1e-9);
    }

    #[test]
    fn both_bounds_come_near_the_optimum_from_below(seed: u64, most in 1..4usize) {
        let instance = line(15, 9, f64::INFINITY, Limits::at_most(most), &mut Stream::new(seed));
        let optimum = legal_sets(&instance).map(|set| cost_of(&instance, &set)).fold(f64::INFINITY, f64::min);
        let target = 1.05 * optimum;
        for bound in [bound(MedianRelaxation::new(&instance), target), bound(FacilityRelaxation::new(&instance), target)] {
            prop_assert!((0.95 * optimum..=optimum).contains(&bound), "{bound} for {optimum}");
        }
    }

    #[test]
    fn a_rounded_bound_opens_a_legal_number_of_sites_and_overloads_none(seed: u64) {
        let instance = line(30, 12, 8.0, Limits::between(5, 5), &mut Stream::new(seed));
        let mut relaxation = FacilityRelaxation::new(&instance);
        let ascent = Ascent::run(&mut relaxation, 1_000.0, &mut Budget::iterations(&Interrupt::default(), 500));
        // Two sets in turn, as in a bound that cannot decide.
        let usage: Vec<f64> = (0..12).map(|site| if site < 10 { 0.5 } else { 0.0 }).collect();
        let Rounding { open, site_of } = Rounding::new(&instance, &usage, &ascent.multipliers);
        prop_assert!(open.len() == 5 && open.iter().all(|&site| site < 10));
        prop_assert!(site_of.iter().flatten().all(|site| open.contains(site)));
        prop_assert!(open.iter().all(|&site| site_of.iter().filter(|&&own| own == Some(site)).count() <= 8));
    }

    #[test]
    fn a_recentred_cluster_stays_whole_and_costs_no_more_than_at_any_members_first_choice(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = line(20, 12, f64::INFINITY, Limits::at_most(2), stream);
        let mut solution = place_sources(&instance, Plain, &[0, 1], &|source| Some(source % 2), stream);
        recentre(&mut solution);
        let cluster = || (1..20).step_by(2);
        let cost = |site: usize| {
            instance.sites[site].opening_cost + cluster().map(|source| instance.cost(source, site)).sum::<f64>()
        };
        let centre = solution.site_of[1];
        prop_assert!(solution.open_set() == [0, centre] && cluster().all(|source| solution.site_of[source] == centre));
        let choices = cluster().map(|source| instance.ranked[source][0] as usize).filter(|&site| site != 0);
        prop_assert!(choices.chain([1]).all(|site| cost(centre) <= cost(site) + 1e-6));
    }

    #[test]
    fn districts_together_save_what_each_does_and_keep_the_limit(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = line(60, 40, 7.0, Limits::at_most(12), stream);
        let mut solution = greedy_solution(&instance, Plain, stream);
        let before = solution.penalised();
        prop_assume!(solution.is_feasible());
        let interrupt = &Interrupt::default();
        let districts = District::cut(&solution, 4, &Guide::default(), stream);
        prop_assert!(districts.len() > 1);
        let revise = |district: &District| {
            district.revise(&solution, interrupt, stream, |part, stream| {
                let schedule = agrinet_metaheuristics::Annealing::between(0.3, 0.05);
                search_by_assignment(part, schedule, &mut Budget::iterations(interrupt, 200), Context::PLAIN, stream);
            })
        };
        let revisions: Vec<_> = districts.iter().filter_map(revise).collect();
        let saving: f64 = revisions.iter().map(|revision| revision.saving).sum();
        revisions.into_iter().for_each(|revision| revision.apply(&mut solution));
        prop_assert!(solution.is_feasible() && solution.is_open[0]);
        prop_assert!(solution.site_of.iter().all(|&site| solution.is_open[site]));
        assert_close(solution.penalised(), before - saving, before);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn with_only_near_pairs_the_bound_holds_and_the_plan_is_the_optimum(seed: u64, near in 1..4usize) {
        let stream = &mut Stream::new(seed);
        let star = tiny_star(stream);
        let problem = Problem::from(star.clone());
        let Some(optimum) = optimum(&problem) else { return Ok(()) };
        let interrupt = &Interrupt::default();
        let mut stars = Stars::with_tree(&star, SiteTree::keeping(star.network(), near), interrupt).unwrap();
        let budget = Budget::iterations(interrupt, 5_000);
        let found = stars.search(Task { start: None, scope: Scope::Full, budget, context: Context::PLAIN, stream });
        prop_assert!(found.bound <= optimum + 1e-7 * optimum, "{} > {optimum}", found.bound);
        let cost = Plan::new(&problem, found.decisions).map(|plan| plan.objective());
        prop_assert!(cost.as_ref().is_ok_and(|&cost| cost <= optimum + 1e-7 * optimum), "{cost:?} is not {optimum} for {}", serde_json::json!(problem));
    }
}
