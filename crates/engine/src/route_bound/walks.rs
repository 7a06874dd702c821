//! The cheapest q-routes (Christofides, Mingozzi and Toth 1981): walks within a truck's load that may call at a client
//! again, though not straight after the next.

use agrinet_metaheuristics::Interrupt;

use super::prices::{AllLegs, BLOCK, BasePrices, LegPrices, NearLegs, least_of, less};
use super::relaxed::Relaxed;

/// A table looks at the clock when it begins, and after every so many states.
const STATES_PER_LOOK: usize = 32_768;
/// In place of a client, as the stop before the first.
const DEPOT: u16 = u16::MAX;

/// The cheapest walk of some weight to a client is in a table of its own. This holds the rest.
#[derive(Clone, Copy)]
struct Trail {
    /// The cheapest that comes from another client than the cheapest does.
    second: f64,
    /// The stops before, on the cheapest and on the second.
    before: [u16; 2],
}

/// The cheapest walks between the depot and each client, by their weights. The client's own call is included.
struct Table {
    width: usize,
    /// By weight and client.
    costs: Vec<f64>,
    trails: Vec<Trail>,
}

/// The two cheapest offers that come from different clients.
#[derive(Clone, Copy)]
pub(super) struct Two<T> {
    costs: [f64; 2],
    from: [T; 2],
}

impl<T: Copy> Two<T> {
    fn none(from: T) -> Self {
        Self { costs: [f64::INFINITY; 2], from: [from; 2] }
    }

    /// The offer must come from another client than the cheapest so far.
    #[inline]
    fn offer(&mut self, cost: f64, from: T) {
        if cost < self.costs[0] {
            *self = Self { costs: [cost, self.costs[0]], from: [from, self.from[0]] };
        } else if cost < self.costs[1] {
            self.costs[1] = cost;
            self.from[1] = from;
        }
    }
}

impl Table {
    /// `legs` has the legs that lead to each client, and `first` those from the depot. `None` if interrupted.
    fn new(
        weights: &[usize],
        levels: usize,
        legs: &impl Legs,
        first: &[f64],
        calls: &[f64],
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let width = weights.len().next_multiple_of(BLOCK);
        let blocks = width / BLOCK;
        let cells = (levels + 1) * width;
        let mut costs = vec![f64::INFINITY; cells];
        let mut trails = vec![Trail { second: f64::INFINITY, before: [DEPOT; 2] }; cells];
        let mut least = vec![f64::INFINITY; (levels + 1) * blocks];
        let mut is_reached = vec![false; levels + 1];
        for level in 1..=levels {
            if (level - 1) * width % STATES_PER_LOOK < width && interrupt.is_due() {
                return None;
            }
            for (client, &weight) in weights.iter().enumerate() {
                if weight > level || calls[client] == f64::INFINITY {
                    continue;
                }
                let earlier = level - weight;
                let mut best = Two::none(DEPOT);
                if earlier == 0 {
                    // A walk may well go back to the depot, so it needs no second.
                    best.offer(first[client], DEPOT);
                } else if is_reached[earlier] {
                    let row = earlier * width..(earlier + 1) * width;
                    let walks = Level {
                        costs: &costs[row.clone()],
                        trails: &trails[row],
                        least: &least[earlier * blocks..][..blocks],
                    };
                    best = legs.extend(&walks, client, trails[(level - 1) * width + client].before);
                }
                costs[level * width + client] = best.costs[0] + calls[client];
                trails[level * width + client] = Trail { second: best.costs[1] + calls[client], before: best.from };
            }
            let row = costs[level * width..][..width].as_chunks::<BLOCK>().0;
            for (least, block) in least[level * blocks..].iter_mut().zip(row) {
                *least = least_of(block);
                is_reached[level] |= *least < f64::INFINITY;
            }
        }
        Some(Self { width, costs, trails })
    }

    /// The walk that ends at a client with this weight, from that client back to the first stop.
    fn trace(&self, weights: &[usize], mut client: usize, mut level: usize, mut rank: usize, stops: &mut Vec<u16>) {
        loop {
            stops.push(client as u16);
            let before = self.trails[level * self.width + client].before[rank];
            if before == DEPOT {
                return;
            }
            level -= weights[client];
            rank = usize::from(usize::from(self.trails[level * self.width + usize::from(before)].before[0]) == client);
            client = usize::from(before);
        }
    }
}

/// The walks of one weight.
pub(super) struct Level<'a> {
    costs: &'a [f64],
    trails: &'a [Trail],
    /// Of each block.
    least: &'a [f64],
}

impl Level<'_> {
    /// Offers the way on to `client` over a leg of this cost, unless it would turn straight back.
    #[inline]
    fn offer(&self, from: usize, leg: f64, client: usize, best: &mut Two<u16>) {
        let cost = self.costs[from] + leg;
        if cost < best.costs[1] {
            let trail = &self.trails[from];
            best.offer(if usize::from(trail.before[0]) == client { trail.second + leg } else { cost }, from as u16);
        }
    }
}

/// The legs that lead to each client.
pub(super) trait Legs: Sync {
    /// The two cheapest ways from these walks on to a client. `hint` has two clients that may well give them.
    fn extend(&self, walks: &Level<'_>, client: usize, hint: [u16; 2]) -> Two<u16>;
}

impl Legs for NearLegs {
    #[inline]
    fn extend(&self, walks: &Level<'_>, client: usize, _: [u16; 2]) -> Two<u16> {
        // Branches here would be mispredicted all the time. So each cost carries its client in its last bits, which
        // estimates can spare. Infinity then becomes NaN, which is never the less.
        const CLIENT_BITS: u64 = u16::MAX as u64;
        let mut best = f64::INFINITY;
        let mut second = f64::INFINITY;
        for &(from, leg) in &self.0[client] {
            let trail = &walks.trails[from];
            let turns_back = usize::from(trail.before[0]) == client;
            let walk = *std::hint::select_unpredictable(turns_back, &trail.second, &walks.costs[from]);
            let cost = f64::from_bits((walk + leg).to_bits() & !CLIENT_BITS | from as u64);
            second = less(if best > cost { best } else { cost }, second);
            best = less(cost, best);
        }
        let from = |cost: f64| if cost < f64::INFINITY { cost.to_bits() as u16 } else { DEPOT };
        Two { costs: [best, second], from: [from(best), from(second)] }
    }
}

impl Legs for AllLegs {
    #[inline]
    fn extend(&self, walks: &Level<'_>, client: usize, hint: [u16; 2]) -> Two<u16> {
        let legs = &self.values[client * self.width..][..self.width];
        let mut best = Two::none(DEPOT);
        // Good offers at the start rule out most blocks.
        for from in hint.into_iter().filter(|&from| from != DEPOT).map(usize::from) {
            walks.offer(from, legs[from], client, &mut best);
        }
        let blocks = walks.costs.as_chunks::<BLOCK>().0.iter().zip(legs.as_chunks::<BLOCK>().0);
        let least = walks.least.iter().zip(&self.least[client * self.width / BLOCK..]);
        for (block, ((costs, legs), (least_walk, least_leg))) in blocks.zip(least).enumerate() {
            if least_walk + least_leg >= best.costs[1] {
                continue;
            }
            if least_of(&std::array::from_fn(|lane| costs[lane] + legs[lane])) < best.costs[1] {
                for (from, &leg) in (block * BLOCK..).zip(legs) {
                    if from as u16 != best.from[0] {
                        walks.offer(from, leg, client, &mut best);
                    }
                }
            }
        }
        best
    }
}

/// One half of a walk through a client: its weight, and whether it is the cheapest or the second.
#[derive(Clone, Copy)]
struct Half {
    level: usize,
    rank: usize,
    neighbour: u16,
}

/// A whole walk through a client.
#[derive(Clone, Copy)]
pub(super) struct Through {
    pub(super) reduced_cost: f64,
    weight: usize,
    halves: [Half; 2],
}

/// The walks of one base.
pub(super) struct Walks {
    weights: Vec<usize>,
    levels: usize,
    prices: BasePrices,
    outward: Table,
    /// From each client to the depot, unless that is the same.
    homeward: Option<Table>,
}

impl Walks {
    /// `None` if interrupted.
    pub(super) fn new(
        relaxed: &Relaxed,
        base: usize,
        legs: &LegPrices<impl Legs>,
        prices: BasePrices,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let base = &relaxed.bases[base];
        let weights: Vec<usize> = relaxed.clients.iter().map(|client| client.weight).collect();
        let table = |legs, first| Table::new(&weights, base.levels, legs, first, &prices.calls, interrupt);
        let outward = table(legs.inward(base.truck), &base.starts)?;
        let is_symmetric = relaxed.trucks[base.truck].is_symmetric && base.starts == base.ends;
        let homeward = if is_symmetric { None } else { Some(table(legs.outward(base.truck), &base.ends)?) };
        Some(Self { weights, levels: base.levels, prices, outward, homeward })
    }

    fn homeward(&self) -> &Table {
        self.homeward.as_ref().unwrap_or(&self.outward)
    }

    /// By client and weight: no way home from a client, its call included, is cheaper within that weight.
    pub(super) fn ways_home(&self) -> Vec<Vec<f64>> {
        let table = self.homeward();
        let of_client = |client: usize| {
            let mut least = f64::INFINITY;
            let within = |level| {
                least = least.min(table.costs[level * table.width + client]);
                least
            };
            (0..=self.levels).map(within).collect()
        };
        (0..self.weights.len()).map(of_client).collect()
    }

    /// The cheapest walk through a client, if each unit of weight earns `rate` less.
    fn cheapest(&self, client: usize, rate: f64) -> Option<Through> {
        let weight = self.weights[client];
        let homeward = self.homeward();
        let mut homes = Two::none(Half { level: 0, rank: 0, neighbour: DEPOT });
        let mut best = (f64::INFINITY, homes.from);
        // The lighter the way out, the heavier the way home may be.
        for (out_level, home_level) in (weight..=self.levels).rev().zip(weight..) {
            let cell = home_level * homeward.width + client;
            let earned = rate * home_level as f64;
            if homeward.costs[cell] - earned < homes.costs[1] {
                let trail = homeward.trails[cell];
                for (rank, cost) in [homeward.costs[cell] - earned, trail.second - earned].into_iter().enumerate() {
                    let half = Half { level: home_level, rank, neighbour: trail.before[rank] };
                    if half.neighbour != homes.from[0].neighbour {
                        homes.offer(cost, half);
                    } else if cost < homes.costs[0] {
                        homes.costs[0] = cost;
                        homes.from[0] = half;
                    }
                }
            }
            let cell = out_level * self.outward.width + client;
            let earned = rate * out_level as f64;
            if self.outward.costs[cell] - earned + homes.costs[0] < best.0 {
                let trail = self.outward.trails[cell];
                for (rank, cost) in [self.outward.costs[cell] - earned, trail.second - earned].into_iter().enumerate() {
                    let neighbour = trail.before[rank];
                    let home = usize::from(neighbour != DEPOT && neighbour == homes.from[0].neighbour);
                    if cost + homes.costs[home] < best.0 {
                        best =
                            (cost + homes.costs[home], [Half { level: out_level, rank, neighbour }, homes.from[home]]);
                    }
                }
            }
        }
        let (cost, halves) = best;
        let counted = halves[0].level + halves[1].level;
        // Both halves hold the client's call.
        let reduced_cost = cost + rate * counted as f64 - self.prices.calls[client] + self.prices.trip;
        cost.is_finite().then(|| Through { reduced_cost, weight: counted - weight, halves })
    }

    /// The least share that a client can have of a walk's reduced cost, where shares go by weight (Baldacci, Christofides
    /// and Mingozzi 2008), with that walk. `None` if no walk through it is below 0.
    pub(super) fn least_share(&self, client: usize) -> Option<(f64, Through)> {
        let weight = self.weights[client] as f64;
        let mut best = self.cheapest(client, 0.0).filter(|walk| walk.reduced_cost < 0.0)?;
        // Dinkelbach's method. Each step finds a lighter walk.
        loop {
            let rate = best.reduced_cost / best.weight as f64;
            match self.cheapest(client, rate) {
                Some(walk) if walk.reduced_cost / (walk.weight as f64) < rate => best = walk,
                Some(_) | None => return Some((rate * weight, best)),
            }
        }
    }

    pub(super) fn stops(&self, client: usize, walk: &Through) -> Vec<u16> {
        let [out, home] = walk.halves;
        let mut stops = Vec::new();
        self.outward.trace(&self.weights, client, out.level, out.rank, &mut stops);
        stops.reverse();
        stops.pop();
        self.homeward().trace(&self.weights, client, home.level, home.rank, &mut stops);
        if self.homeward.is_none() && stops.iter().rev().lt(stops.iter()) {
            stops.reverse();
        }
        stops
    }
}
