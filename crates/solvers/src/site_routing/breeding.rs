//! Breeding annealed solutions. Each run gets some regions right, and crossing them finds what a longer run would not.

use agrinet_metaheuristics::Stream;
use rayon::prelude::*;

use super::offspring::{Child, offspring};
use crate::budget::Budget;
use crate::engine::Search;
use crate::race::{self, Contender, Standing};
use crate::routing::{Pool, Shape, Tours};

/// Breeding needs this many steps for each client, over all threads.
const LEAST_STEPS: f64 = 8_000.0;
/// The steps for each client that buy one more member, up to this many clients; larger solutions converge more slowly.
const STEPS_PER_MEMBER: f64 = 1_600.0;
const USUAL_CLIENTS: f64 = 200.0;
/// Crossing exchanges whole routes, so it needs this many, of at most this many clients on average.
const LEAST_ROUTES: usize = 5;
const LONGEST_ROUTES: usize = 25;
/// At first, no two members are alike in all but this share of their clients. It falls to 0 by the end.
const FIRST_SPACING: f64 = 0.35;
/// Children for each thread in one generation.
const LITTER: usize = 4;

/// The size of the population, if breeding beats one long run here. Where costs do not follow positions, a solution has
/// no regions to exchange.
pub(super) fn population_size(tours: &Tours<'_>, budget: &Budget) -> Option<usize> {
    let (clients, routes) = (tours.instance.clients.len(), tours.route_count());
    let steps_each = budget.iterations_left() * rayon::current_num_threads() as f64 / clients as f64;
    let size = steps_each / STEPS_PER_MEMBER * (USUAL_CLIENTS / clients as f64).sqrt().min(1.0);
    let has_regions = tours.instance.is_monotone && routes >= LEAST_ROUTES && clients <= LONGEST_ROUTES * routes;
    (has_regions && steps_each >= LEAST_STEPS).then(|| size.clamp(6.0, 32.0) as usize)
}

#[derive(Clone)]
pub(super) struct Member<'a> {
    pub(super) tours: Tours<'a>,
    pub(super) shape: Shape,
}

impl Contender for Member<'_> {
    fn standing(&self) -> Standing {
        self.tours.standing()
    }
}

impl<'a> Member<'a> {
    pub(super) fn new(tours: Tours<'a>) -> Self {
        Self { shape: tours.shape(), tours }
    }

    /// The clients with other neighbours. They count double under other depots, which keeps rival sets alive.
    fn distance(&self, other: &Self) -> usize {
        self.shape.differences(&other.shape).count() * if self.tours.open == other.tours.open { 1 } else { 2 }
    }
}

/// Takes a child in: in place of the members within `spacing` of it if it beats them all, or else of the worst.
fn admit<'a>(population: &mut Vec<Member<'a>>, size: usize, child: Member<'a>, spacing: usize) {
    let is_near = |member: &Member<'_>| member.distance(&child) <= spacing;
    if population.iter().any(|member| member.standing() <= child.standing() && is_near(member)) {
        return;
    }
    population.retain(|member| !is_near(member));
    population.push(child);
    race::sort(population);
    population.truncate(size);
}

impl Search<'_> {
    /// Breeds from the founders, best first, until the budget is spent. Returns the population, best first.
    pub(super) fn breed<'a>(
        &mut self,
        founders: Vec<Tours<'a>>,
        mut budget: Budget,
        pool: &mut Pool,
    ) -> Vec<Tours<'a>> {
        let (size, clients) = (founders.len(), founders[0].instance.clients.len() as f64);
        let (mut population, threads) =
            (Vec::from_iter(founders.into_iter().map(Member::new)), rayon::current_num_threads());
        while let Some(progress) = budget.progress() {
            let streams: Vec<Stream> = (0..LITTER * threads).map(|_| self.stream.fork()).collect();
            let mate = |mut stream: Stream| {
                let parent = stream.below(population.len()).min(stream.below(population.len()));
                let donor = (parent + 1 + stream.below(population.len() - 1)) % population.len();
                offspring(&population[parent], &population[donor], budget.interrupt(), &mut stream)
            };
            let litter: Vec<Option<Child<'a>>> = streams.into_par_iter().with_max_len(1).map(mate).collect();
            budget.spend(LITTER as f64 * clients / 4.0);
            for Child { member, steps } in litter.into_iter().flatten() {
                budget.spend(steps as f64 / threads as f64);
                pool.add_all(&member.tours);
                admit(&mut population, size, member, (FIRST_SPACING * clients * (1.0 - progress)) as usize);
            }
            if population[0].tours.is_feasible() {
                (self.report)(population[0].tours.cost());
            }
        }
        population.into_iter().map(|member| member.tours).collect()
    }
}
