//! Predicted changes against recomputed ones, and the transportation problem against its own certificate.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::Limits;
use agrinet_testkit::{assert_close, config};
use proptest::prelude::*;

use crate::assignment::anneal::anneal;
use crate::assignment::chains::mend_by_chains;
use crate::assignment::descent::descend;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::start::{evict_overloads, place_sources};
use crate::assignment::transport::Transport;
use crate::context::Context;
use crate::location::by_prices::ByPrices;
use crate::location::search::Pricing;
use crate::search::budget::Budget;
use crate::testing::{try_sites, walk};

/// Sources and sites around a circle, where half of the sites have a tenth more room than the supply needs.
fn ring(stream: &mut Stream) -> Instance {
    let supplies: Vec<f64> = (0..120).map(|_| stream.between(1.0, 3.0)).collect();
    let capacity = 1.1 * supplies.iter().sum::<f64>() / 6.0;
    let site = |place| Site { capacity, opening_cost: stream.between(5.0, 15.0), place, is_required: false };
    let sites = (0..12).map(site).collect();
    let angles: Vec<f64> = (0..132).map(|_| stream.between(0.0, std::f64::consts::PI)).collect();
    let cost = |source: usize, site: usize| Some((angles[source] - angles[120 + site]).sin().abs());
    Instance::new(supplies, sites, Limits::default(), false, cost, &Interrupt::default()).unwrap()
}

fn afresh(solution: &Solution<'_, Plain>) -> f64 {
    let instance = solution.instance;
    let site_cost = |&site: &usize| {
        let load = (0..120).filter(|&source| solution.site_of[source] == site).map(|source| instance.supplies[source]);
        instance.sites[site].opening_cost + solution.penalty(site, load.sum())
    };
    let deliveries: f64 = solution.site_of.iter().enumerate().map(|(source, &site)| instance.cost(source, site)).sum();
    instance.constant + deliveries + solution.open.iter().map(site_cost).sum::<f64>()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn moves_cost_what_was_predicted(seed: u64) {
        let stream = &mut Stream::new(seed);
        let supplies: Vec<f64> = (0..15).map(|_| stream.below(6) as f64).collect();
        let sites = (0..6).map(|site| Site { capacity: stream.between(6.0, 20.0), opening_cost: stream.between(0.0, 9.0), place: site * 2 / 3, is_required: site < 2 }).collect();
        let costs: Vec<Option<f64>> = (0..90).map(|cell| (cell % 6 == 0 || stream.chance(0.8)).then(|| stream.between(-3.0, 9.0))).collect();
        let instance = Instance::new(supplies, sites, Limits::default(), false, |source, site| costs[source * 6 + site], &Interrupt::default()).unwrap();
        walk(&mut place_sources(&instance, Plain, &[], &|_| None, stream), stream, |solution| {
            assert!(solution.site_of.iter().all(|&site| solution.is_open[site]) && (solution.is_open[0] || solution.is_open[1]));
            let load = |site: usize| (0..15).filter(|&source| solution.site_of[source] == site).map(|source| instance.supplies[source]).sum();
            let sites: f64 = solution.open.iter().map(|&site| instance.sites[site].opening_cost + solution.penalty(site, load(site))).sum();
            Some(sites + solution.site_of.iter().enumerate().map(|(source, site)| costs[source * 6 + site].unwrap()).sum::<f64>())
        });
    }

    #[test]
    fn moves_under_prices_keep_the_sums_right_and_never_lose_when_cold(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = ring(stream);
        let mut solution = place_sources(&instance, Plain, &[], &|_| None, stream);
        let mut pricing = ByPrices::new(&mut solution, &mut Budget::iterations(&Interrupt::default(), 0));
        for _ in 0..30 {
            let before = pricing.current().clone();
            let trial = try_sites(&mut pricing, 0.0, stream);
            let after = pricing.current();
            let is_right = if trial.is_kept { after.penalised() < before.penalised() } else { after.site_of == before.site_of };
            prop_assert!(is_right);
            assert_close(after.penalised(), afresh(after), before.penalised());
        }
    }

    #[test]
    fn a_descent_and_then_annealing_improve_a_scrambled_assignment(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = ring(stream);
        let mut solution = place_sources(&instance, Plain, &[0, 1, 2, 3, 4, 5, 6], &|source| Some(source % 7), stream);
        let scrambled = solution.penalised();
        solution.queue_all();
        descend(&mut solution);
        prop_assert!(solution.penalised() < scrambled && solution.queued() == 0);
        assert_close(solution.penalised(), afresh(&solution), 100.0);
        let budget = &mut Budget::iterations(&Interrupt::default(), 1_000);
        anneal(&mut solution, Annealing::between(0.2, 0.02), &[], budget, Context::PLAIN, stream);
        prop_assert!(solution.is_feasible() && solution.penalised() < scrambled);
        assert_close(solution.penalised(), afresh(&solution), 100.0);
    }

    #[test]
    fn chains_mend_overloads_where_there_is_room(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = ring(stream);
        let open = [0, 1, 2, 3, 4, 5];
        let mut solution = place_sources(&instance, Plain, &open, &|source| Some(if source < 20 { 0 } else { source % 6 }), stream);
        prop_assert!(!solution.is_feasible());
        mend_by_chains(&mut solution, &[0.0; 12], &Interrupt::default());
        prop_assert!(solution.is_feasible());
        assert_close(solution.penalised(), afresh(&solution), 100.0);
    }

    #[test]
    fn eviction_opens_sites_where_there_is_no_room(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = ring(stream);
        let mut solution = place_sources(&instance, Plain, &[0, 1, 2, 3, 4, 5], &|source| Some(source % 5), stream);
        solution.switch(5);
        evict_overloads(&mut solution, stream);
        prop_assert!(solution.is_feasible() && solution.open.len() > 5);
        assert_close(solution.penalised(), afresh(&solution), 100.0);
    }

    /// Flows and prices that are both feasible and cost the same are optimal, by duality.
    #[test]
    fn a_transportation_answer_meets_its_own_dual(seed: u64) {
        let stream = &mut Stream::new(seed);
        let supplies: Vec<f64> = (0..12).map(|_| stream.between(0.1, 3.0)).collect();
        let capacities: Vec<f64> = (0..4).map(|_| supplies.iter().sum::<f64>() * stream.between(0.25, 0.4)).collect();
        let costs: Vec<f64> = (0..48).map(|_| stream.below(20) as f64).collect();
        let mut transport = Transport::default();
        let guess = (0..4).map(|_| stream.between(0.0, 9.0)).collect();
        let value = transport.solve(&supplies, &capacities, |supplier, sink| costs[supplier * 4 + sink], guess, f64::INFINITY, &Interrupt::default()).unwrap();

        let mut sent = [0.0; 12];
        let mut primal = 0.0;
        let mut dual = 0.0;
        for (sink, flows) in transport.flows.iter().enumerate() {
            prop_assert!(flows.iter().map(|flow| flow.1).sum::<f64>() <= capacities[sink] + 1e-9 && transport.prices[sink] >= 0.0);
            flows.iter().for_each(|&(supplier, amount)| (sent[supplier], primal) = (sent[supplier] + amount, primal + amount * costs[supplier * 4 + sink]));
            dual -= capacities[sink] * transport.prices[sink];
        }
        for (supplier, supply) in supplies.iter().enumerate() {
            assert_close(sent[supplier], *supply, 1.0);
            dual += supply * (0..4).map(|sink| costs[supplier * 4 + sink] + transport.prices[sink]).fold(f64::INFINITY, f64::min);
        }
        assert_close(primal, value, 1.0);
        assert_close(dual, value, 1.0);
    }
}
