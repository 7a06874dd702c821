//! The population: how large it is, who mates, and who survives.

use agrinet_metaheuristics::{Effort, OperatorStats, Stream, Verdict};
use rayon::prelude::*;

use super::offspring::{Child, Member, offspring};
use crate::context::Context;
use crate::log::Stage;
use crate::params::Params;
use crate::routing::pool::Pool;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::search::race::{self, Contender};

/// The steps for each client that buy one more member, up to this many clients; larger solutions converge more slowly.
const STEPS_PER_MEMBER: f64 = 1_600.0;
const USUAL_CLIENTS: f64 = 200.0;
const FEWEST_MEMBERS: usize = 6;
/// Crossing exchanges whole routes, so it needs this many, of at most this many clients on average.
const LEAST_ROUTES: usize = 5;
const LONGEST_ROUTES: usize = 25;
/// One run keeps to the regions that it first chose to serve, so with optional clients breeding pays from this share of the
/// usual effort.
const OPTIONAL_SHARE: f64 = 0.25;
/// Children for each thread in one generation.
const LITTER: usize = 4;

/// The size of the population, if breeding beats one long run here.
pub(crate) fn population_size<R: Rules>(solution: &Solution<'_, R>, budget: &Budget, params: &Params) -> Option<usize> {
    let clients = solution.instance.clients.len();
    let routes = solution.totals.routes;
    let steps_each = budget.iterations_left() * rayon::current_num_threads() as f64 / clients as f64;
    let size = steps_each / STEPS_PER_MEMBER * (USUAL_CLIENTS / clients as f64).sqrt().min(1.0);
    let has_regions = solution.instance.is_metric && routes >= LEAST_ROUTES && clients <= LONGEST_ROUTES * routes;
    let mut least_steps = if R::HAS_VEHICLES { params.vehicle_breeding_steps } else { params.breeding_steps };
    if solution.instance.vehicles.has_optional_clients {
        least_steps *= OPTIONAL_SHARE;
    }
    (has_regions && steps_each >= least_steps).then(|| (size as usize).max(FEWEST_MEMBERS).min(params.population))
}

/// The broken-pairs distance. It counts double under other depots, which keeps rival sets alive.
fn distance<R: Rules>(one: &Member<'_, R>, other: &Member<'_, R>) -> usize {
    one.adjacency.broken_pairs(&other.adjacency).count() * if one.solution.open == other.solution.open { 1 } else { 2 }
}

/// Takes a child in: in place of the members within `spacing` of it if it beats them all, or else of the worst.
fn admit<'a, R: Rules>(
    population: &mut Vec<Member<'a, R>>,
    size: usize,
    child: Member<'a, R>,
    spacing: usize,
) -> Verdict {
    let standing = child.standing();
    let is_near = |member: &Member<'_, R>| distance(member, &child) <= spacing;
    if population.iter().any(|member| member.standing() <= standing && is_near(member)) {
        return Verdict::Rejected;
    }
    let is_best = standing < population[0].standing();
    population.retain(|member| !is_near(member));
    let rank = population.iter().filter(|member| member.standing() <= standing).count();
    population.push(child);
    race::sort(population);
    population.truncate(size);
    if is_best {
        Verdict::Best
    } else if rank < size {
        Verdict::Accepted
    } else {
        Verdict::Rejected
    }
}

/// Breeds from the founders, best first, until the budget is spent. Returns the population, best first.
pub(crate) fn breed<'a, R: Rules>(
    founders: Vec<Solution<'a, R>>,
    pool: &mut Pool,
    budget: &mut Budget,
    context: Context<'_>,
    stream: &mut Stream,
) -> Vec<Solution<'a, R>> {
    let size = founders.len();
    let clients = founders[0].instance.clients.len() as f64;
    let threads = rayon::current_num_threads();
    let mut population: Vec<Member<'a, R>> = founders.into_iter().map(Member::new).collect();
    let mut counts = OperatorStats::named("route exchange");
    while let Some(progress) = budget.progress() {
        context.enter(Stage::Breeding);
        let streams: Vec<Stream> = (0..LITTER * threads).map(|_| stream.fork()).collect();
        let mate = |mut stream: Stream| {
            let parent = stream.below(population.len()).min(stream.below(population.len()));
            let donor = (parent + 1 + stream.below(population.len() - 1)) % population.len();
            offspring(&population[parent], &population[donor], budget.interrupt(), context, &mut stream)
        };
        let litter: Vec<Option<Child<'a, R>>> = streams.into_par_iter().with_max_len(1).map(mate).collect();
        // A crossing takes a step for every four clients.
        budget.spend(LITTER as f64 * clients / 4.0);
        let spacing = (context.params.spacing * clients * (1.0 - progress)) as usize;
        for Child { member, steps } in litter.into_iter().flatten() {
            budget.spend(steps as f64 / threads as f64);
            pool.add_all(&member.solution);
            counts.count(admit(&mut population, size, member, spacing));
        }
        if population[0].solution.is_feasible() {
            context.report(population[0].solution.cost());
        }
    }
    context.count(&counts);
    population.into_iter().map(|member| member.solution).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    #[test]
    fn a_child_must_beat_the_members_that_are_like_it() {
        let row = Row::new(6, 9.0, &[0.0]);
        let member = |routes: &[&[usize]]| Member::new(row.solution(routes.iter().map(|&route| (0, route))));
        let costs =
            |population: &[Member<'_, ()>]| population.iter().map(|member| member.solution.cost()).collect::<Vec<_>>();
        let mut population = vec![member(&[&[0, 1], &[2, 3, 4, 5]]), member(&[&[0], &[1], &[2], &[3], &[4], &[5]])];
        assert_eq!(costs(&population), [16.0, 42.0]);
        // It differs from the first in two clients, and costs 24.
        let alike = || member(&[&[0, 1], &[2, 3], &[4, 5]]);
        assert_eq!(admit(&mut population, 2, alike(), 2), Verdict::Rejected);
        assert_eq!(admit(&mut population, 2, member(&[&[0, 1, 2, 3, 4, 5]]), 2), Verdict::Best);
        assert_eq!(costs(&population), [12.0, 42.0]);
        assert_eq!(admit(&mut population, 2, alike(), 2), Verdict::Accepted);
        assert_eq!(costs(&population), [12.0, 24.0]);
    }
}
