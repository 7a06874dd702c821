//! The costs of legs and calls, less what the duals pay for them.

use super::relaxed::Relaxed;
use super::rows::{Index, Row};

/// Clients are looked at in blocks of this many, and a block that cannot hold a better one is passed over.
pub(super) const BLOCK: usize = 8;

/// The reduced costs of legs between clients, with a row for each client.
pub(super) struct LegPrices {
    /// Rows are padded to whole blocks.
    pub(super) width: usize,
    pub(super) values: Vec<f64>,
    /// The least of each block.
    pub(super) least: Vec<f64>,
}

impl LegPrices {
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

#[inline]
pub(super) fn least_of(block: &[f64; BLOCK]) -> f64 {
    // Unlike `f64::min`, this is one instruction.
    let less = |a: f64, b: f64| if a < b { a } else { b };
    let half: [f64; 4] = std::array::from_fn(|lane| less(block[lane], block[lane + 4]));
    less(less(half[0], half[2]), less(half[1], half[3]))
}

/// What a trip of one base pays beside its legs.
pub(super) struct BasePrices {
    pub(super) trip: f64,
    /// By client.
    pub(super) calls: Vec<f64>,
}

pub(super) struct Prices {
    /// By type of truck: the legs out of each client, and those into it unless they are the same.
    legs: Vec<(LegPrices, Option<LegPrices>)>,
    /// By client, the duals of the sets that hold it. A call earns them, and a leg within a set pays its dual back.
    prizes: Vec<f64>,
}

impl Prices {
    pub(super) fn new(relaxed: &Relaxed, rows: &[Row], duals: &[f64]) -> Self {
        let count = relaxed.clients.len();
        let mut prizes = vec![0.0; count];
        let mut within = vec![0.0; count * count];
        for (row, &dual) in rows.iter().zip(duals).filter(|row| *row.1 != 0.0) {
            let Some((clients, value)) = row.entered() else { continue };
            for &from in clients {
                prizes[usize::from(from)] += value * dual;
                let row = &mut within[usize::from(from) * count..][..count];
                for &to in clients {
                    row[usize::from(to)] += value * dual;
                }
            }
        }
        let of_truck = |truck: usize| {
            let leg = |from, to| relaxed.leg(truck, from, to) + within[from * count + to];
            let inward = (!relaxed.trucks[truck].is_symmetric).then(|| LegPrices::new(count, |to, from| leg(from, to)));
            (LegPrices::new(count, leg), inward)
        };
        Self { legs: (0..relaxed.trucks.len()).map(of_truck).collect(), prizes }
    }

    pub(super) fn outward(&self, truck: usize) -> &LegPrices {
        &self.legs[truck].0
    }

    pub(super) fn inward(&self, truck: usize) -> &LegPrices {
        self.legs[truck].1.as_ref().unwrap_or(self.outward(truck))
    }

    pub(super) fn of_base(&self, relaxed: &Relaxed, index: &Index<'_>, duals: &[f64], base: usize) -> BasePrices {
        let record = &relaxed.bases[base];
        let mut trip = record.trip_cost;
        index.per_trip(base, &mut |(row, value)| trip -= value * duals[row as usize]);
        let call = |client: usize| {
            let mut cost = record.calls[client] - self.prizes[client];
            index.per_call(client, record.site, &mut |(row, value)| cost -= value * duals[row as usize]);
            cost
        };
        BasePrices { trip, calls: (0..relaxed.clients.len()).map(call).collect() }
    }
}
