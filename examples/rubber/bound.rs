//! A lower bound for the stand-ins that are too large to prove.
//!
//! Each farm gets a price in place of the rule that it is served once. Every centre then earns most by itself, on
//! q-routes (Christofides, Mingozzi and Toth 1981): walks that may visit a farm again, though not at once. Subgradient
//! steps raise the prices of the farms that are left out, and each centre learns a discount on those that it serves
//! twice. It suits problems like the generator's, with a centre at each
//! farm and a fixed number of them open; it leaves out any other cost or limit, which keeps it a bound.

use agrinet::SourceId;
use agrinet::location_routing::LocationRouting;
use agrinet_examples::Fallible;
use agrinet_examples::numbers::least;

/// Loads are counted in this many parts of a truck. They are rounded down, which can only lower the bound.
const PARTS: f64 = 100.0;
/// Between two steps that price every centre, and so give a bound, this many price only the promising ones.
const QUICK_STEPS: usize = 9;
/// The share of the last direction that a step keeps, which damps the zigzag.
const MOMENTUM: f64 = 0.7;
/// The first step of a discount, as a share of the mean price. The bound hardly changes from 0.1 to 0.3.
const DISCOUNT_STEP: f64 = 0.2;

/// The cheapest walk to a farm with some load, and the farm before it.
#[derive(Clone, Copy)]
struct Walk {
    cost: f64,
    before: Option<usize>,
}

const NO_WALK: Walk = Walk { cost: f64::INFINITY, before: None };

/// What a centre pays less what it earns, and the farms that it serves, each as often as it does.
#[derive(Clone, Default)]
struct Cluster {
    cost: f64,
    farms: Vec<usize>,
}

/// The prices that one centre puts on the rule that it serves a farm at most once.
struct Centre {
    index: usize,
    discounts: Vec<f64>,
    cluster: Cluster,
}

impl Centre {
    /// Finds its best cluster, and then moves the discounts by `step` for each visit too many or too few.
    fn price(&mut self, relaxation: &Relaxation<'_>, prices: &[f64], step: f64) {
        let discounted: Vec<f64> =
            prices.iter().zip(&self.discounts).map(|(price, discount)| price - discount).collect();
        self.cluster = relaxation.cluster(self.index, &discounted);
        self.cluster.cost -= self.discounts.iter().sum::<f64>();
        for &farm in &self.cluster.farms {
            self.discounts[farm] += step;
        }
        for discount in &mut self.discounts {
            *discount = (*discount - step).max(0.0);
        }
    }
}

struct Relaxation<'a> {
    problem: &'a LocationRouting,
    /// The cost of each leg, by its end and then its start.
    legs_into: Vec<Vec<f64>>,
    /// In parts: what a route loads at each farm, and what a truck holds.
    loads: Vec<usize>,
    truck: usize,
    part: f64,
}

impl<'a> Relaxation<'a> {
    fn new(problem: &'a LocationRouting) -> Option<Self> {
        let network = problem.network();
        let has_centre_at_each_farm =
            network.site_ids().map(|site| network.host(site)).eq(network.source_ids().map(Some));
        let remainders: Vec<f64> =
            network.source_ids().map(|farm| problem.pickup(farm).remainder).collect::<Option<_>>()?;
        let truck = problem.fleet().capacity?;
        // No load may round down to nothing, or a walk would never end.
        let part = least(remainders.iter().copied()).min(truck / PARTS);
        let legs_into =
            |to| network.source_ids().map(|from| problem.leg_cost(from, to).unwrap_or(f64::INFINITY)).collect();
        (has_centre_at_each_farm && part > 0.0).then(|| Self {
            problem,
            legs_into: network.source_ids().map(legs_into).collect(),
            loads: remainders.iter().map(|remainder| (remainder / part) as usize).collect(),
            truck: (truck / part + 1e-6) as usize,
            part,
        })
    }

    /// By load and last farm, the best walk from the centre, and the best that comes from another farm than that one.
    fn walks(&self, centre: usize, prices: &[f64]) -> Vec<Vec<[Walk; 2]>> {
        let mut walks = vec![vec![[NO_WALK; 2]; prices.len()]; self.truck + 1];
        for load in 1..=self.truck {
            for farm in (0..prices.len()).filter(|&farm| farm != centre && self.loads[farm] <= load) {
                let mut best = [NO_WALK; 2];
                if self.loads[farm] == load {
                    best[0].cost = self.legs_into[farm][centre];
                }
                for (before, (known, leg)) in
                    walks[load - self.loads[farm]].iter().zip(&self.legs_into[farm]).enumerate()
                {
                    if known[0].cost + leg >= best[1].cost || before == farm {
                        continue;
                    }
                    let walk = Walk {
                        cost: known[usize::from(known[0].before == Some(farm))].cost + leg,
                        before: Some(before),
                    };
                    if walk.cost < best[0].cost {
                        best = [walk, best[0]];
                    } else if walk.cost < best[1].cost {
                        best[1] = walk;
                    }
                }
                let full_loads = self.problem.pickup(SourceId::new(farm)).full_loads as f64;
                let round_trip = self.legs_into[farm][centre] + self.legs_into[centre][farm];
                let visit = if full_loads > 0.0 { full_loads * round_trip } else { 0.0 } - prices[farm];
                walks[load][farm] = best.map(|walk| Walk { cost: walk.cost + visit, ..walk });
            }
        }
        walks
    }

    /// The cheapest route with exactly this load.
    fn route(&self, centre: usize, walks: &[Vec<[Walk; 2]>], mut load: usize) -> Cluster {
        let closed = |farm: usize| walks[load][farm][0].cost + self.legs_into[centre][farm];
        let last = (0..self.loads.len()).min_by(|&a, &b| closed(a).total_cmp(&closed(b))).unwrap_or(centre);
        let mut route = Cluster { cost: closed(last), farms: Vec::new() };
        let mut at = route.cost.is_finite().then_some(last);
        while let Some(farm) = at {
            let known = walks[load][farm];
            let would_turn_back = known[0].before.is_some() && known[0].before == route.farms.last().copied();
            at = known[usize::from(would_turn_back)].before;
            route.farms.push(farm);
            load -= self.loads[farm];
        }
        route
    }

    /// A knapsack of routes within the centre's capacity.
    fn cluster(&self, centre: usize, prices: &[f64]) -> Cluster {
        let network = self.problem.network();
        let walks = self.walks(centre, prices);
        let routes: Vec<Cluster> = (0..=self.truck).map(|load| self.route(centre, &walks, load)).collect();
        let capacity = network.sites()[centre].capacity.unwrap_or(network.total_supply());
        let room = ((capacity - network.supply(SourceId::new(centre))) / self.part + 1e-6) as usize;
        // For each room: the least cost, and the load of the last route in it.
        let mut best = vec![(0.0, 0); room + 1];
        for room in 1..=room {
            for load in 1..=room.min(self.truck) {
                let cost = best[room - load].0 + routes[load].cost;
                if cost < best[room].0 {
                    best[room] = (cost, load);
                }
            }
        }
        let mut cluster = Cluster { cost: best[room].0 - prices[centre], farms: vec![centre] };
        let mut left = room;
        while let (_, load @ 1..) = best[left] {
            cluster.farms.extend(&routes[load].farms);
            left -= load;
        }
        cluster
    }
}

/// A cost that no plan can go below. `known` is the cost of a good plan, which sizes the steps.
pub(crate) fn lower_bound(problem: &LocationRouting, known: f64, steps: usize) -> Fallible<f64> {
    let relaxation = Relaxation::new(problem).ok_or("the bound does not suit this problem")?;
    let limits = problem.network().open_sites();
    let open = limits.max.filter(|&max| max == limits.min).ok_or("the number of centres is not fixed")?;
    let farms = relaxation.loads.len();
    let mean_price = known / farms as f64;
    let mut prices = vec![mean_price; farms];
    let mut direction = vec![0.0; farms];
    let centre = |index| Centre { index, discounts: vec![0.0; farms], cluster: Cluster::default() };
    let mut centres: Vec<Centre> = (0..farms).map(centre).collect();
    let mut bound: f64 = 0.0;
    for step in 0..=steps {
        // The steps shrink a hundredfold over the run.
        let pace = 0.01_f64.powf(step as f64 / steps as f64);
        let is_whole = step % (QUICK_STEPS + 1) == 0 || step == steps;
        let priced = &mut centres[..if is_whole { farms } else { farms.min(3 * open + 6) }];
        for centre in priced.iter_mut() {
            centre.price(&relaxation, &prices, DISCOUNT_STEP * pace * mean_price);
        }
        priced.sort_by(|a, b| a.cluster.cost.total_cmp(&b.cluster.cost));
        let value = prices.iter().sum::<f64>() + priced[..open].iter().map(|centre| centre.cluster.cost).sum::<f64>();
        if priced.len() == farms {
            bound = bound.max(value);
        }

        for slope in &mut direction {
            *slope = MOMENTUM * *slope + 1.0;
        }
        for &farm in priced[..open].iter().flat_map(|centre| &centre.cluster.farms) {
            direction[farm] -= 1.0;
        }
        let squares: f64 = direction.iter().map(|slope| slope * slope).sum();
        let size = pace * (known - value).max(0.0) / squares.max(1.0);
        for (price, slope) in prices.iter_mut().zip(&direction) {
            *price += size * slope;
        }
    }
    Ok(bound)
}

#[cfg(test)]
mod tests {
    use agrinet::location_routing::Generator;
    use agrinet::{Method, Status};
    use agrinet_examples::counted;

    use super::*;

    #[test]
    fn the_bound_is_below_the_proved_optimum_and_near_it() {
        for seed in 1..=12 {
            let generator = Generator::new(8).total_supply(42_000.0).large_sources(seed as usize % 2);
            let problem = generator.generate(seed).unwrap();
            let optimum = agrinet::solve(&problem.clone().into(), &counted(Method::Auto, 100_000)).unwrap();
            assert_eq!(optimum.status(), Status::Optimal);
            // A target far above the optimum must not drag the bound over it.
            let bound = lower_bound(&problem, 1.3 * optimum.objective(), 200).unwrap();
            let share = bound / optimum.objective();
            assert!((0.6..=1.0 + 1e-9).contains(&share), "seed {seed}: {share}");
        }
    }
}
