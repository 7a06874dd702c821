//! Choosing a method for a tour, and sharing time among many.

use std::time::Duration;

use agrinet_metaheuristics::{Control, Interrupt};
use rayon::prelude::*;

use crate::costs::{Costs, require_distance};
use crate::graph::{self, keep_cheapest};
use crate::local_search::{LocalSearch, MAX_NEIGHBOURS};
use crate::stops::legs;
use crate::{Error, Stops, alpha, assignment, construct, held_karp, kicks};

/// Held-Karp takes under a millisecond up to the first size, and tens of milliseconds at the second.
const ALWAYS_EXACT: usize = 12;
const EXACT: usize = 17;
const TIME_FOR_EXACT: Duration = Duration::from_millis(200);

/// A closed tour that uses only roads that exist.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour {
    order: Vec<usize>,
    length: f64,
    is_optimal: bool,
}

impl Tour {
    /// Each stop once, beginning with stop 0.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Its length, the way back to stop 0 included.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Whether it is proved to be the shortest.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

/// Finds a short tour, on one thread. Up to 12 stops it is the shortest, and up to 17 if there is time.
///
/// An iteration is a kick; by default there are 1,000 and 10 more for each stop.
///
/// # Errors
/// Bad or oversized input, or no tour that avoids the missing roads.
pub fn solve(stops: &Stops<'_>, control: &Control) -> Result<Tour, Error> {
    stops.validate()?;
    let interrupt = control.interrupt();
    let given = stops.start.clone().unwrap_or_else(|| (0..stops.count).collect());
    let costs = if stops.count > 1 { Costs::new(stops, &interrupt)? } else { None };
    let has_time = !interrupt.is_due() && interrupt.time_left().is_none_or(|left| left > TIME_FOR_EXACT);
    let (found, is_optimal) = match costs {
        None => (None, stops.count <= 1),
        Some(costs) if stops.count <= if has_time { EXACT } else { ALWAYS_EXACT } => {
            (Some(held_karp::shortest_tour(&costs)), true)
        }
        Some(costs) if costs.strands_a_stop() => return Err(Error::Infeasible),
        Some(mut costs) => {
            let least_stand_in = costs.shrink_stand_ins();
            let control = control.or_default_rule(Some(1_000 + 10 * stops.count as u64), None);
            if costs.is_symmetric {
                (two_way(stops, &costs, &control, &interrupt), false)
            } else {
                let (order, meets_bound) = one_way(costs, &given, &control, &interrupt);
                // A tour that needs a stand-in was not searched at its true length.
                let is_true = least_stand_in == f64::INFINITY || stops.length(&order) < least_stand_in;
                (Some(order), meets_bound && is_true)
            }
        }
    };
    let mut order = found.filter(|found| stops.length(found) < stops.length(&given)).unwrap_or(given);
    let home = order.iter().position(|&stop| stop == 0).unwrap_or(0);
    order.rotate_left(home);
    legs(&order).try_for_each(|(from, to)| require_distance(from, to, stops.distance(from, to)).map(drop))?;
    match stops.length(&order) {
        f64::INFINITY => Err(if is_optimal { Error::Infeasible } else { Error::NotFound }),
        length => Ok(Tour { order, length, is_optimal: is_optimal || length == 0.0 }),
    }
}

/// Solves many tours side by side on the current rayon pool. A time limit is for all of them together, and is shared
/// out by size; a number of iterations is for each.
pub fn solve_all(clusters: &[Stops<'_>], control: &Control) -> Vec<Result<Tour, Error>> {
    let interrupt = control.interrupt();
    let (deadline, time) = (interrupt.deadline(), interrupt.time_left());
    let searched: usize = clusters.iter().map(Stops::len).filter(|&stops| stops > ALWAYS_EXACT).sum();
    let solve_one = |stops: &Stops<'_>| {
        let (Some(deadline), Some(time)) = (deadline, time) else { return solve(stops, control) };
        let share = (stops.len() * rayon::current_num_threads()) as f64 / searched.max(1) as f64;
        let control = control.or_default_rule(Some(1_000 + 10 * stops.len() as u64), None);
        solve(stops, &control.deadline(deadline).time_limit(time.mul_f64(share.min(1.0))))
    };
    clusters.par_iter().with_max_len(1).map(solve_one).collect()
}

/// The control for what is left of the time.
fn remaining(control: &Control, interrupt: &Interrupt) -> Control {
    match interrupt.time_left() {
        Some(left) => control.clone().time_limit(left),
        None => control.clone(),
    }
}

fn two_way(stops: &Stops<'_>, costs: &Costs<'_>, control: &Control, interrupt: &Interrupt) -> Option<Vec<usize>> {
    let edges = match &stops.points {
        Some(points) => graph::from_points(points, costs, interrupt),
        None => graph::from_matrix(costs, interrupt),
    }?;
    let greedy = construct::greedy(costs, &edges);
    let order = stops.start.as_ref().filter(|start| costs.length(start) < costs.length(&greedy)).unwrap_or(&greedy);
    if interrupt.is_due() {
        return Some(order.clone());
    }
    let edges = graph::edges(costs, edges.iter().map(|edge| edge.ends().into()).chain(legs(order)));
    let mean_leg = costs.mean_leg(order);
    let rounds = if stops.count > 20_000 { 30 } else { 100 };
    let neighbours = alpha::neighbours(stops.count, &edges, mean_leg, rounds, &interrupt.after_share(0.15));
    let search = LocalSearch::new(costs, order, neighbours, Vec::new(), least_gain(costs, order));
    Some(kicks::search(search, costs.length(order), mean_leg, 0.0, &remaining(control, interrupt)))
}

/// Returns the tour, and whether it meets the assignment bound.
fn one_way(mut costs: Costs<'_>, given: &[usize], control: &Control, interrupt: &Interrupt) -> (Vec<usize>, bool) {
    let relaxed = assignment::solve(&costs, &interrupt.after_share(0.4));
    let bound: f64 = relaxed.leaving.iter().chain(&relaxed.entering).sum();
    let patched = construct::patch(&costs, relaxed.successor);
    let order = if costs.length(given) < costs.length(&patched) { given } else { &patched };
    let (length, least_gain) = (costs.length(order), least_gain(&costs, order));
    if interrupt.is_due() {
        return (order.to_vec(), false);
    }
    let mean_leg = costs.mean_leg(order);
    costs.reduce(&relaxed.leaving, &relaxed.entering);
    let count = costs.count;
    let cheapest = |cost: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<usize>> {
        let list = |stop: usize| {
            let mut others = (stop + 1..count).chain(0..stop).map(|other| (cost(stop, other), other)).collect();
            keep_cheapest(&mut others, MAX_NEIGHBOURS);
            others.into_iter().map(|other| other.1).collect()
        };
        (0..count).map(list).collect()
    };
    let (targets, sources) = (cheapest(&|from, to| costs.get(from, to)), cheapest(&|to, from| costs.get(from, to)));
    let order = kicks::search(
        LocalSearch::new(&costs, order, targets, sources, least_gain),
        length,
        mean_leg,
        bound,
        &remaining(control, interrupt),
    );
    // Prices of both signs can be far larger than the bound that they add up to, and so can their rounding errors.
    let noise = f64::EPSILON * relaxed.leaving.iter().chain(&relaxed.entering).map(|price| price.abs()).sum::<f64>();
    let size = bound.min(costs.missing);
    let meets_bound = costs.length(&order) <= 1e-9 * size && noise <= 1e-8 * size;
    (order, meets_bound)
}

/// Above the rounding noise of sums that may hold the price of a missing road.
fn least_gain(costs: &Costs<'_>, order: &[usize]) -> f64 {
    let largest = if costs.missing.is_finite() { costs.missing } else { costs.length(order) };
    (1e-9 * costs.mean_leg(order)).max(1e-14 * largest)
}
