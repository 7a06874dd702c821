//! Predicted changes against recomputed ones, and the transportation problem against its own certificate.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Limits;
use agrinet_testkit::{assert_close, config};
use proptest::prelude::*;

use super::ripple::LoadChanges;
use super::{Instance, Plain, Site, State, Transport, Upkeep};
use crate::budget::Budget;

/// Shifts, swaps and hops at random. Each price must be the change that follows, and a hop that is undone must leave
/// no trace.
pub(crate) fn walk<U: Upkeep>(
    state: &mut State<'_, U>,
    stream: &mut Stream,
    mut recomputed: impl FnMut(&State<'_, U>) -> Option<f64>,
) {
    for step in 0..60 {
        let before = state.penalised();
        if step % 3 == 0 {
            state.hop(state.scale, stream);
        } else if let Some(source) = stream.pick(&(0..state.site_of.len()).collect::<Vec<_>>()) {
            let from = state.site_of[source];
            let Some(to) = stream.pick(&state.open_choices(source).filter(|&to| to != from).collect::<Vec<_>>()) else {
                continue;
            };
            let back = stream
                .pick(&state.members[to])
                .filter(|&back| step % 3 == 1 && state.instance.cost(back, from).is_finite());
            let price = state.price(source, to, back);
            state.shift(source, to);
            back.into_iter().for_each(|back| state.shift(back, from));
            assert_close(state.penalised() - before, price, 1.0 + before.abs() + price.abs());
        }
        recomputed(state).into_iter().for_each(|cost| assert_close(state.penalised(), cost, 1.0 + cost.abs()));
    }
}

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

fn afresh(state: &State<'_, Plain>) -> f64 {
    let instance = state.instance;
    let site_cost = |&site: &usize| {
        let load = (0..120).filter(|&source| state.site_of[source] == site).map(|source| instance.supplies[source]);
        instance.sites[site].opening_cost + state.penalty(site, load.sum())
    };
    let deliveries: f64 = state.site_of.iter().enumerate().map(|(source, &site)| instance.cost(source, site)).sum();
    instance.constant + deliveries + state.open.iter().map(site_cost).sum::<f64>()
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
        walk(&mut State::new(&instance, Plain, &[], &|_| None, stream), stream, |state| {
            assert!(state.site_of.iter().all(|&site| state.is_open[site]) && (state.is_open[0] || state.is_open[1]));
            let load = |site: usize| (0..15).filter(|&source| state.site_of[source] == site).map(|source| instance.supplies[source]).sum();
            let sites: f64 = state.open.iter().map(|&site| instance.sites[site].opening_cost + state.penalty(site, load(site))).sum();
            Some(sites + state.site_of.iter().enumerate().map(|(source, site)| costs[source * 6 + site].unwrap()).sum::<f64>())
        });
    }

    #[test]
    fn elastic_hops_keep_the_sums_right_and_never_lose_when_cold(seed: u64) {
        let stream = &mut Stream::new(seed);
        let (instance, changes) = (ring(stream), &mut LoadChanges::new(12));
        let mut state = State::new(&instance, Plain, &[], &|_| None, stream);
        state.make_elastic(&mut Budget::iterations(&Interrupt::default(), 0), changes);
        for _ in 0..30 {
            let (cost, sites) = (state.penalised(), state.site_of.clone());
            let (is_kept, _) = state.elastic_hop(0.0, changes, stream);
            let is_right = if is_kept { state.penalised() < cost } else { state.site_of == sites };
            prop_assert!(is_right);
            assert_close(state.penalised(), afresh(&state), cost);
        }
    }

    #[test]
    fn chains_mend_overloads_where_there_is_room(seed: u64) {
        let stream = &mut Stream::new(seed);
        let (instance, open) = (ring(stream), [0, 1, 2, 3, 4, 5]);
        let mut state = State::new(&instance, Plain, &open, &|source| Some(if source < 20 { 0 } else { source % 6 }), stream);
        prop_assert!(!state.is_feasible());
        state.mend_by_chains(&[0.0; 12], &Interrupt::default());
        prop_assert!(state.is_feasible());
        assert_close(state.penalised(), afresh(&state), 100.0);
    }

    #[test]
    fn eviction_opens_sites_where_there_is_no_room(seed: u64) {
        let stream = &mut Stream::new(seed);
        let instance = ring(stream);
        let mut state = State::new(&instance, Plain, &[0, 1, 2, 3, 4, 5], &|source| Some(source % 5), stream);
        state.switch(5);
        state.evict_overloads(stream);
        prop_assert!(state.is_feasible() && state.open.len() > 5);
        assert_close(state.penalised(), afresh(&state), 100.0);
    }

    /// Flows and prices that are both feasible and cost the same are optimal, by duality.
    #[test]
    fn a_transportation_answer_meets_its_own_dual(seed: u64) {
        let stream = &mut Stream::new(seed);
        let supplies: Vec<f64> = (0..12).map(|_| stream.between(0.1, 3.0)).collect();
        let capacities: Vec<f64> = (0..4).map(|_| supplies.iter().sum::<f64>() * stream.between(0.25, 0.4)).collect();
        let costs: Vec<f64> = (0..48).map(|_| stream.below(20) as f64).collect();
        let (mut transport, guess) = (Transport::default(), (0..4).map(|_| stream.between(0.0, 9.0)).collect());
        let value = transport.solve(&supplies, &capacities, |supplier, sink| costs[supplier * 4 + sink], guess, f64::INFINITY, &Interrupt::default()).unwrap();

        let (mut sent, mut primal, mut dual) = (vec![0.0; 12], 0.0, 0.0);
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
