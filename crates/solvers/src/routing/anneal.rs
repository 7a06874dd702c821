//! The annealing loop around the engine's step.

use agrinet_metaheuristics::{Annealing, Stream};

use super::ruin::Ruin;
use super::tours::Route;
use super::{Insertion, Pool, Sketch, Tours};
use crate::budget::Budget;
use crate::penalty::Gauge;

/// Steps between looks at the clock.
const BATCH: usize = 32;
/// The chance that a step begins by joining two near clients.
const SPLICE_CHANCE: f64 = 0.1;
/// How near those two are, by rank.
const SPLICE_PARTNERS: usize = 10;
/// The chance that it begins by hanging a route from another depot.
const REROOT_CHANCE: f64 = 0.03;
/// The chance that its first insertion starts a new route.
const NEW_ROUTE_CHANCE: f64 = 0.03;
/// Routes go to the pool from this share of a run on.
const POOL_FROM: f64 = 0.3;

/// The first and the last temperature of a run, in typical legs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heat(pub(crate) f64, pub(crate) f64);

/// The best feasible routes of a run. Only the routes that have changed since are copied for a new best.
#[derive(Clone, Default)]
struct Record {
    cost: Option<f64>,
    routes: Vec<Route>,
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl Record {
    fn mark(&mut self, routes: impl Iterator<Item = usize>, slots: usize) {
        self.is_stale.resize(slots, false);
        self.stale.extend(routes.filter(|&route| !std::mem::replace(&mut self.is_stale[route], true)));
    }

    fn offer(&mut self, tours: &Tours<'_>) {
        if self.cost.is_none_or(|cost| tours.cost() < cost - 1e-9 * tours.instance.scale) && tours.is_feasible() {
            self.cost = Some(tours.cost());
            self.routes.resize_with(tours.routes.len(), Route::default);
            for route in self.stale.drain(..) {
                self.routes[route].clone_from(&tours.routes[route]);
                self.is_stale[route] = false;
            }
        }
    }
}

/// The buffers and the memory of one thread's search.
#[derive(Clone, Default)]
pub(crate) struct Annealer {
    ruin: Ruin,
    buffer: Vec<usize>,
    gauge: Gauge<4>,
    /// Collects the routes of good solutions, if set.
    pub(crate) pool: Option<Pool>,
}

impl Annealer {
    /// Inserts clients that are on no route, in this order. At least one depot must be open.
    pub(crate) fn insert_all(&mut self, tours: &mut Tours<'_>, clients: &[usize], stream: &mut Stream) {
        for &client in clients {
            self.ruin.removed.clear();
            self.ruin.removed.push(client);
            tours.begin();
            self.ruin.recreate(tours, f64::INFINITY, stream);
            tours.commit();
        }
    }

    /// Takes over what another has seen of the limits.
    pub(crate) fn follow(&mut self, other: &Self) {
        self.gauge.clone_from(&other.gauge);
    }

    /// One move around `seed`, kept if annealing allows. Returns whether it was.
    pub(crate) fn step(&mut self, tours: &mut Tours<'_>, seed: usize, temperature: f64, stream: &mut Stream) -> bool {
        let ceiling = tours.penalised() + Annealing::allowance(temperature, stream) + 1e-9 * tours.instance.scale;
        tours.begin();
        let is_done = self.reshape(tours, seed, stream) && tours.penalised() < ceiling;
        let is_kept = is_done || (self.ruin_and_recreate(tours, seed, ceiling, stream) && tours.penalised() < ceiling);
        if is_kept {
            tours.commit();
        } else {
            tours.roll_back();
        }
        is_kept
    }

    /// Now and then starts a step with a larger move, for the ruin to mend if it does not pay by itself.
    fn reshape(&mut self, tours: &mut Tours<'_>, seed: usize, stream: &mut Stream) -> bool {
        let (draw, instance) = (stream.unit(), tours.instance);
        let Some(route) = tours.route_of(seed) else { return false };
        if draw < SPLICE_CHANCE {
            let near = &instance.neighbours[seed];
            let Some(other) = stream.pick(&near[..near.len().min(SPLICE_PARTNERS)]) else { return false };
            tours.splice(seed, other as usize, stream.chance(0.5), &mut self.buffer);
        } else if draw > 1.0 - REROOT_CHANCE && tours.open.len() > 1 {
            let (old, new) = (tours.routes[route].tally.depot, near_open_depot(tours, seed, stream));
            tours.reroot(route, new, &mut self.buffer);
            // Between full depots, only an exchange of routes can pay.
            if new != old && !tours.is_feasible() && stream.chance(0.7) {
                let of_new = |&other: &usize| {
                    other != route && !tours.routes[other].is_empty() && tours.routes[other].tally.depot == new
                };
                let priced = (0..tours.routes.len())
                    .filter(of_new)
                    .map(|other| (tours.best_cut(other, old).1 * stream.between(0.5, 1.5), other));
                if let Some((_, other)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
                    tours.reroot(other, old, &mut self.buffer);
                }
            }
        } else {
            return false;
        }
        true
    }

    fn ruin_and_recreate(&mut self, tours: &mut Tours<'_>, seed: usize, ceiling: f64, stream: &mut Stream) -> bool {
        self.ruin.removed.clear();
        self.ruin.remove_strings(tours, seed, stream);
        self.ruin.order(tours, stream);
        // The first client of a new route would pay for all of it, so greed alone seldom starts one.
        if stream.chance(NEW_ROUTE_CHANCE)
            && let Some(client) = self.ruin.removed.pop()
        {
            tours.insert(client, Insertion::at(None, near_open_depot(tours, client, stream)));
        }
        self.ruin.recreate(tours, ceiling, stream)
    }

    /// Raises the weight of each limit that is too often broken, and lowers the others.
    pub(crate) fn adapt(&mut self, tours: &mut Tours<'_>, is_urgent: bool) {
        if let Some(factors) = self.gauge.observe(tours.keeps(), is_urgent) {
            for ((weight, factor), usual) in
                tours.weights.iter_mut().zip(factors).zip(Tours::usual_weights(tours.instance))
            {
                *weight = (*weight * factor).clamp(1e-3 * usual, 1e6 * usual);
            }
        }
    }

    /// Anneals, from seeds among `focus` or anywhere if it is empty, and leaves the best feasible solution met, or else
    /// the last. `report` hears of new bests.
    pub(crate) fn run(
        &mut self,
        tours: &mut Tours<'_>,
        heat: Heat,
        mut budget: Budget,
        focus: &[usize],
        stream: &mut Stream,
        report: &dyn Fn(f64),
    ) {
        let (instance, mut record) = (tours.instance, Record::default());
        record.mark(0..tours.routes.len(), tours.routes.len());
        record.offer(tours);
        let (mut reported, mut is_in_reach) = (record.cost, false);
        while let Some(progress) = budget.progress().filter(|_| tours.totals.routed > 0) {
            let temperature = instance.scale * heat.0 * (heat.1 / heat.0).powf(progress);
            for _ in 0..BATCH {
                let seed = stream.pick(focus).unwrap_or_else(|| stream.below(instance.clients.len()));
                let before = tours.cost();
                if self.step(tours, seed, temperature, stream) {
                    record.mark(tours.changed().iter().copied(), tours.routes.len());
                    record.offer(tours);
                    if let Some(pool) = self.pool.as_mut().filter(|_| progress > POOL_FROM && tours.cost() != before) {
                        let changed = tours.changed().iter().map(|&route| &tours.routes[route]);
                        changed
                            .filter(|route| !route.is_empty() && tours.is_drivable(&route.tally))
                            .for_each(|route| pool.add(route, tours.penalised()));
                    }
                }
                // Weights that are far too low would leave the run with nothing better than its start.
                is_in_reach = is_in_reach || (progress > 0.1 && tours.is_feasible());
                self.adapt(tours, !is_in_reach && progress > 0.6);
            }
            budget.spend(BATCH as f64);
            if record.cost != reported {
                reported = record.cost;
                reported.into_iter().for_each(report);
            }
        }
        if record.cost.is_some() && !record.stale.is_empty() {
            let routes = record
                .routes
                .iter()
                .filter(|route| !route.is_empty())
                .map(|route| (route.tally.depot, route.clients().collect()));
            tours.rebuild(&Sketch { open: tours.open.clone(), routes: routes.collect() });
        }
    }
}

/// One of the open depots near a client, the nearest most often.
fn near_open_depot(tours: &Tours<'_>, client: usize, stream: &mut Stream) -> usize {
    let mut open =
        tours.instance.near_depots[client].iter().map(|near| near.1 as usize).filter(|&depot| tours.is_open(depot));
    open.find(|_| stream.chance(0.5)).or_else(|| stream.pick(&tours.open)).unwrap_or(0)
}
