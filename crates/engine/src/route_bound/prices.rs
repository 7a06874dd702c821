//! The costs of legs and calls, less what the duals pay for them.

use super::master::Master;
use super::relaxed::Relaxed;
use super::rows::{Column, Index};

/// Clients are looked at in blocks of this many, and a block that cannot hold a better one is passed over.
pub(super) const BLOCK: usize = 8;

/// The reduced costs of all legs between clients, with a row for each client.
pub(super) struct AllLegs {
    /// Rows are padded to whole blocks.
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
    /// The least of each block.
    pub(super) least: Vec<f64>,
}

/// By client, a few others and the reduced cost of each leg. They find good walks fast, but prove nothing.
pub(super) struct NearLegs(pub(super) Vec<Vec<(usize, f64)>>);

impl AllLegs {
    fn new(count: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let width = count.next_multiple_of(BLOCK);
        let mut values = vec![f64::INFINITY; count * width];
        for (row, values) in values.chunks_mut(width).enumerate() {
            for (column, cell) in values[..count].iter_mut().enumerate() {
                *cell = value(row, column);
            }
        }
        let least = values.as_chunks::<BLOCK>().0.iter().map(least_of).collect();
        Self { width, values, least }
    }
}

/// Unlike `f64::min`, this is one instruction.
#[inline]
pub(super) fn less(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(super) fn least_of(block: &[f64; BLOCK]) -> f64 {
    let half: [f64; 4] = std::array::from_fn(|lane| less(block[lane], block[lane + 4]));
    less(less(half[0], half[2]), less(half[1], half[3]))
}

/// By type of truck: the legs out of each client, and those into it unless they are the same.
///
/// A call earns the duals of all sets that hold its client, so a leg within a set pays that set's dual back.
pub(super) struct LegPrices<L>(Vec<(L, Option<L>)>);

impl<L> LegPrices<L> {
    fn new(relaxed: &Relaxed, table: impl Fn(Cells<'_>) -> L) -> Self {
        let of_truck = |truck: usize| {
            let rows = |is_inward| table(Cells { relaxed, truck, is_inward });
            (rows(false), (!relaxed.trucks[truck].is_symmetric).then(|| rows(true)))
        };
        Self((0..relaxed.trucks.len()).map(of_truck).collect())
    }

    pub(super) fn outward(&self, truck: usize) -> &L {
        &self.0[truck].0
    }

    pub(super) fn inward(&self, truck: usize) -> &L {
        self.0[truck].1.as_ref().unwrap_or(self.outward(truck))
    }
}

/// The true costs of one table of legs.
#[derive(Clone, Copy)]
struct Cells<'a> {
    relaxed: &'a Relaxed,
    truck: usize,
    is_inward: bool,
}

impl Cells<'_> {
    #[inline]
    fn cost(self, client: usize, other: usize) -> f64 {
        let [from, to] = if self.is_inward { [other, client] } else { [client, other] };
        self.relaxed.leg(self.truck, from, to)
    }
}

impl LegPrices<AllLegs> {
    pub(super) fn all(relaxed: &Relaxed, master: &Master) -> Self {
        let count = relaxed.clients.len();
        let mut within = vec![0.0; count * count];
        for (row, &dual) in master.rows.iter().zip(&master.duals).filter(|row| *row.1 != 0.0) {
            let Some((clients, value)) = row.entered() else { continue };
            for &from in clients {
                let row = &mut within[usize::from(from) * count..][..count];
                for &to in clients {
                    row[usize::from(to)] += value * dual;
                }
            }
        }
        Self::new(relaxed, |cells| AllLegs::new(count, |a, b| cells.cost(a, b) + within[a * count + b]))
    }
}

impl LegPrices<NearLegs> {
    /// The legs to each client's nearest, and those that the master drives.
    pub(super) fn near(relaxed: &Relaxed, master: &Master, index: &Index<'_>) -> Self {
        let mut others: Vec<Vec<usize>> = relaxed.clients.iter().map(|client| client.neighbours.clone()).collect();
        for variable in master.variables.iter().filter(|variable| variable.amount > 0.0) {
            let Column::Trip { stops, .. } = &variable.column else { continue };
            for leg in stops.windows(2) {
                let [a, b] = [leg[0], leg[1]].map(usize::from);
                for (client, other) in [(a, b), (b, a)] {
                    if !others[client].contains(&other) {
                        others[client].push(other);
                    }
                }
            }
        }
        let with_duals = |(client, others): (usize, &Vec<usize>)| {
            others.iter().map(|&other| (other, index.paid_for_both(client, other, &master.duals))).collect()
        };
        let within: Vec<Vec<(usize, f64)>> = others.iter().enumerate().map(with_duals).collect();
        Self::new(relaxed, |cells| {
            let row = |(client, within): (usize, &Vec<(usize, f64)>)| {
                within.iter().map(|&(other, paid)| (other, cells.cost(client, other) + paid)).collect()
            };
            NearLegs(within.iter().enumerate().map(row).collect())
        })
    }
}

/// What a trip of one base pays beside its legs.
#[derive(Clone)]
pub(super) struct BasePrices {
    pub(super) trip: f64,
    /// By client.
    pub(super) calls: Vec<f64>,
}

impl BasePrices {
    pub(super) fn new(relaxed: &Relaxed, index: &Index<'_>, duals: &[f64], base: usize) -> Self {
        let record = &relaxed.bases[base];
        let mut trip = record.trip_cost;
        index.per_trip(base, &mut |(row, value)| trip -= value * duals[row as usize]);
        let call = |client: usize| {
            let mut cost = record.calls[client] - index.paid_for_both(client, client, duals);
            index.per_call(client, record.site, &mut |(row, value)| cost -= value * duals[row as usize]);
            cost
        };
        Self { trip, calls: (0..relaxed.clients.len()).map(call).collect() }
    }
}
