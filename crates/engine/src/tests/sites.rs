//! The moves on sets of sites, and the search over them, on a pricing that is a plain table.

use std::collections::HashSet;

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::Limits;
use agrinet_testkit::config;
use proptest::prelude::*;

use crate::context::Context;
use crate::location::moves::{Shape, SiteMove, Sited};
use crate::location::search::{Elite, Pricing, Trial, search_sites};
use crate::search::budget::Budget;
use crate::search::race::{Contender, Standing};

const SITES: usize = 8;
const SUPPLY: f64 = 9.0;

/// Site i holds i + 1, and site 0 is required. Each of some sources pays its cheapest open site.
#[derive(Clone)]
struct Choice<'a> {
    costs: &'a [[f64; SITES]],
    limits: Limits,
    open: Vec<usize>,
}

impl Choice<'_> {
    fn with(&self, open: impl IntoIterator<Item = usize>) -> Self {
        Self { open: open.into_iter().collect(), ..*self }
    }

    fn is_legal(&self) -> bool {
        let room: f64 = self.open.iter().map(|&site| self.capacity(site)).sum();
        self.open.contains(&0) && self.limits.contains(self.open.len()) && room >= SUPPLY
    }
}

impl Contender for Choice<'_> {
    fn standing(&self) -> Standing {
        let paid = |costs: &[f64; SITES]| self.open.iter().map(|&site| costs[site]).fold(f64::INFINITY, f64::min);
        Standing {
            is_infeasible: !self.is_legal(),
            cost: 0.4 * self.open.len() as f64 + self.costs.iter().map(paid).sum::<f64>(),
        }
    }
}

impl Sited for Choice<'_> {
    fn site_count(&self) -> usize {
        SITES
    }

    fn open_sites(&self) -> &[usize] {
        &self.open
    }

    fn is_site_open(&self, site: usize) -> bool {
        self.open.contains(&site)
    }

    fn may_close(&self, site: usize) -> bool {
        site != 0
    }

    fn capacity(&self, site: usize) -> f64 {
        site as f64 + 1.0
    }

    fn supply(&self) -> f64 {
        SUPPLY
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn source_near(&self, site: usize, _: &mut Stream) -> Option<usize> {
        Some(site)
    }

    fn choices_of(&self, source: usize) -> impl Iterator<Item = usize> {
        (source..SITES).chain(0..source)
    }
}

impl Pricing for Choice<'_> {
    type Solution = Self;

    fn current(&self) -> &Self {
        self
    }

    fn scale(&self) -> f64 {
        1.0
    }

    fn try_move(&mut self, moves: &[SiteMove], ceiling: f64, _: &mut Stream) -> Trial {
        let priced = moves.first().map(|change| self.with(change.sites(self)));
        let kept = priced.filter(|priced| priced.standing().cost < ceiling).map(|priced| *self = priced);
        Trial { is_kept: kept.is_some(), work: 0.0 }
    }

    fn last_priced(&self) -> Option<&Self> {
        Some(self)
    }
}

#[test]
fn moves_add_drop_and_swap_and_keep_a_legal_set_legal() {
    let stream = &mut Stream::new(1);
    let start = Choice { costs: &[], limits: Limits::between(2, 5), open: vec![0, 2, 3, 4] };
    let mut shapes = HashSet::new();
    for _ in 0..2_000 {
        let Some(change) = SiteMove::propose(&start, Shape::draw(stream), stream) else { continue };
        let after = start.with(change.sites(&start));
        assert!(after.is_legal(), "{change:?}");
        assert_eq!(after.open.iter().collect::<HashSet<_>>().len(), after.open.len());
        shapes.insert((change.adds.len(), change.drops.len()));
    }
    assert!([(1, 0), (0, 1), (1, 1), (1, 2), (2, 1), (2, 2)].iter().all(|shape| shapes.contains(shape)));
}

#[test]
fn a_move_drops_as_many_sites_as_the_limit_asks() {
    let stream = &mut Stream::new(1);
    let crowded = Choice { costs: &[], limits: Limits::at_most(3), open: (0..7).collect() };
    let proposals = (0..100).filter_map(|_| SiteMove::propose(&crowded, Shape::draw(stream), stream));
    assert!(proposals.filter(|change| crowded.with(change.sites(&crowded)).is_legal()).count() > 50);
}

#[test]
fn the_elite_holds_the_best_of_each_set() {
    let with_cost =
        |costs, open: [usize; 2]| Choice { costs, limits: Limits::default(), open: [&[0, 7], &open[..]].concat() };
    let mut elite = Elite::new(2);
    assert!(elite.offer(&with_cost(&[[5.0; SITES]], [1, 2])));
    assert!(elite.offer(&with_cost(&[[3.0; SITES]], [2, 1])));
    assert!(!elite.offer(&with_cost(&[[9.0; SITES]], [1, 3])));
    assert!(!elite.offer(&with_cost(&[[4.0; SITES]], [1, 4])));
    assert_eq!(elite.members.iter().map(|member| member.costs[0][0]).collect::<Vec<_>>(), [3.0, 4.0]);
}

proptest! {
    #![proptest_config(config(50))]

    #[test]
    fn the_search_finds_the_best_set_of_all(seed: u64, most in 2..6usize) {
        let stream = &mut Stream::new(seed);
        let costs: Vec<[f64; SITES]> = (0..12).map(|_| std::array::from_fn(|_| stream.unit())).collect();
        let mut choice = Choice { costs: &costs, limits: Limits::at_most(most), open: vec![0, 7] };
        let every_set = (0..1 << SITES).map(|bits| choice.with((0..SITES).filter(|site| bits >> site & 1 == 1)));
        let optimum = every_set.filter(Choice::is_legal).map(|set| set.standing().cost).fold(f64::INFINITY, f64::min);
        let mut elite = Elite::new(1);
        let budget = &mut Budget::iterations(&Interrupt::default(), 3_000);
        search_sites(&mut choice, &mut elite, Annealing::between(0.5, 0.05), budget, Context::PLAIN, stream);
        prop_assert_eq!(elite.members[0].standing(), Standing { is_infeasible: false, cost: optimum });
    }
}
