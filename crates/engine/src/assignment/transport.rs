//! The transportation problem with many suppliers and few sinks, by shortest paths among the sinks.

use agrinet_metaheuristics::Interrupt;

/// Far more paths for each supplier than any problem needs; a guard against rounding that never settles.
const MAX_PATHS_EACH: usize = 100;

/// The cheapest way to split supplies among sinks of limited capacity.
#[derive(Default)]
pub(crate) struct Transport {
    sinks: usize,
    /// By supplier and sink, for one unit; infinite where it may not go.
    unit_costs: Vec<f64>,
    /// Each sink's suppliers, with their amounts.
    pub(crate) flows: Vec<Vec<(usize, f64)>>,
    /// The price of a unit of each sink's capacity; the least is 0.
    pub(crate) prices: Vec<f64>,
    /// By pair of sinks, the least cost of moving a unit from one to the other, and the flow that does it.
    exchanges: Vec<(f64, usize)>,
    is_stale: Vec<bool>,
    /// What a free link counts as, so that the shortest of equal chains wins. A longer one could pass a sliver of flow
    /// to and fro without end.
    hair: f64,
}

impl Transport {
    /// Returns the least cost, or `None` if the supplies do not fit, the cost is above `cutoff`, or it is interrupted.
    /// Any `prices` will do to start from; good ones save most of the work.
    pub(crate) fn solve(
        &mut self,
        supplies: &[f64],
        capacities: &[f64],
        unit_cost: impl Fn(usize, usize) -> f64,
        prices: Vec<f64>,
        cutoff: f64,
        interrupt: &Interrupt,
    ) -> Option<f64> {
        let sinks = capacities.len();
        let total = supplies.iter().sum::<f64>();
        let spare = capacities.iter().sum::<f64>() - total;
        if spare < 0.0 {
            return None;
        }
        self.sinks = sinks;
        self.prices = prices;
        // A last supplier, free to go anywhere, fills the spare capacity, so that every sink must end exactly full.
        self.unit_costs.clear();
        for supplier in 0..supplies.len() {
            self.unit_costs.extend((0..sinks).map(|sink| unit_cost(supplier, sink)));
        }
        self.unit_costs.extend(std::iter::repeat_n(0.0, sinks));
        let costs = self.unit_costs.iter().copied().filter(|&cost| cost > 0.0 && cost.is_finite());
        self.hair = 1e-12 * costs.take(16).reduce(f64::max).unwrap_or(1.0);
        self.flows.resize_with(sinks, Vec::new);
        self.flows.iter_mut().for_each(Vec::clear);
        self.exchanges.resize(sinks * sinks, (0.0, 0));
        self.is_stale = vec![true; sinks];

        let mut surplus: Vec<f64> = capacities.iter().map(|capacity| -capacity).collect();
        let mut value = -capacities.iter().zip(&self.prices).map(|(capacity, price)| capacity * price).sum::<f64>();
        for (supplier, amount) in supplies.iter().copied().chain([spare]).enumerate().filter(|supply| supply.1 > 0.0) {
            let priced = self.row(supplier).iter().zip(&self.prices).map(|(cost, price)| cost + price).enumerate();
            let (sink, cost) =
                priced.fold((0, f64::INFINITY), |best, choice| if choice.1 < best.1 { choice } else { best });
            if !cost.is_finite() {
                return None;
            }
            self.flows[sink].push((supplier, amount));
            surplus[sink] += amount;
            value += cost * amount;
        }
        let noise = 1e-13 * (total + spare);
        let mut paths = 0;
        for full in 0..sinks {
            while surplus[full] > noise * sinks as f64 {
                paths += 1;
                if value > cutoff
                    || paths > MAX_PATHS_EACH * (supplies.len() + sinks)
                    || (paths * sinks > 20_000 && interrupt.is_due())
                {
                    return None;
                }
                value += self.relieve(full, &mut surplus, noise)?;
            }
        }
        let least = self.prices.iter().copied().fold(f64::INFINITY, f64::min);
        self.prices.iter_mut().for_each(|price| *price -= least);
        self.flows.iter_mut().for_each(|flows| flows.retain(|flow| flow.0 < supplies.len()));
        (value <= cutoff).then_some(value)
    }

    fn row(&self, supplier: usize) -> &[f64] {
        &self.unit_costs[supplier * self.sinks..][..self.sinks]
    }

    fn refresh(&mut self, sink: usize) {
        let exchanges = &mut self.exchanges[sink * self.sinks..][..self.sinks];
        exchanges.fill((f64::INFINITY, 0));
        for (slot, &(supplier, _)) in self.flows[sink].iter().enumerate() {
            let row = &self.unit_costs[supplier * self.sinks..][..self.sinks];
            for (exchange, cost) in exchanges.iter_mut().zip(row) {
                if cost - row[sink] < exchange.0 {
                    *exchange = (cost - row[sink], slot);
                }
            }
        }
        self.is_stale[sink] = false;
    }

    /// Sends surplus from a sink along the cheapest chain to one with room. Returns the rise in the dual value.
    fn relieve(&mut self, full: usize, surplus: &mut [f64], noise: f64) -> Option<f64> {
        let mut distance = vec![f64::INFINITY; self.sinks];
        let mut reached_from = vec![full; self.sinks];
        let (mut unsettled, mut settled): (Vec<usize>, Vec<usize>) =
            ((0..self.sinks).filter(|&sink| sink != full).collect(), Vec::new());
        let mut sink = full;
        distance[full] = 0.0;
        while surplus[sink] >= -noise / 2.0 {
            if self.is_stale[sink] {
                self.refresh(sink);
            }
            settled.push(sink);
            let mut nearest = (f64::INFINITY, None);
            for (slot, &other) in unsettled.iter().enumerate() {
                let reduced = self.exchanges[sink * self.sinks + other].0 + self.prices[other] - self.prices[sink];
                let through = distance[sink] + if reduced > 100.0 * self.hair { reduced } else { self.hair };
                if through < distance[other] {
                    distance[other] = through;
                    reached_from[other] = sink;
                }
                if distance[other] < nearest.0 {
                    nearest = (distance[other], Some(slot));
                }
            }
            sink = unsettled.swap_remove(nearest.1?);
        }
        let mut rise = 0.0;
        for &passed in &settled {
            self.prices[passed] += distance[sink] - distance[passed];
            rise += (distance[sink] - distance[passed]) * surplus[passed];
        }

        let chain = std::iter::successors(Some(sink), |&to| Some(reached_from[to])).take_while(|&to| to != full);
        let links: Vec<(usize, usize, usize)> =
            chain.map(|to| (reached_from[to], to, self.exchanges[reached_from[to] * self.sinks + to].1)).collect();
        let amount = links
            .iter()
            .map(|&(from, _, slot)| self.flows[from][slot].1)
            .fold(surplus[full].min(-surplus[sink]), f64::min);
        for (from, to, slot) in links {
            let supplier = self.flows[from][slot].0;
            self.flows[from][slot].1 -= amount;
            if self.flows[from][slot].1 <= 0.0 {
                self.flows[from].swap_remove(slot);
                self.is_stale[from] = true;
            }
            match self.flows[to].iter_mut().find(|flow| flow.0 == supplier) {
                Some(flow) => flow.1 += amount,
                None => {
                    self.flows[to].push((supplier, amount));
                    self.is_stale[to] = true;
                }
            }
        }
        surplus[full] -= amount;
        surplus[sink] += amount;
        Some(rise)
    }
}
