//! The distances as the search sees them: finite, and quick to look up.

use agrinet_metaheuristics::Interrupt;

use crate::stops::{Measure, legs};
use crate::{Error, StandIns, Stops};

/// Up to this many points, a matrix is quicker than working each distance out again.
const MATRIX_POINTS: usize = 1_200;

pub(crate) struct Costs<'a> {
    pub(crate) count: usize,
    pub(crate) is_symmetric: bool,
    /// Row by row; empty where distances come straight from `measure`.
    matrix: Vec<f64>,
    measure: &'a Measure<'a>,
    /// What a missing road costs: more than any tour without one.
    pub(crate) missing: f64,
    /// What the cheapest stand-in for a missing road costs, once they are shrunk.
    stand_in: f64,
}

pub(crate) fn require_distance(from: usize, to: usize, value: f64) -> Result<f64, Error> {
    if (0.0..1e150).contains(&value) || value == f64::INFINITY {
        Ok(value)
    } else {
        Err(Error::BadDistance { from, to, value })
    }
}

impl<'a> Costs<'a> {
    /// `None` if interrupted.
    pub(crate) fn new(stops: &'a Stops<'a>, interrupt: &Interrupt) -> Result<Option<Self>, Error> {
        let count = stops.count;
        let mut costs = Self {
            count,
            is_symmetric: true,
            matrix: Vec::new(),
            measure: &*stops.measure,
            missing: f64::INFINITY,
            stand_in: f64::INFINITY,
        };
        if stops.points.is_some() && count > MATRIX_POINTS {
            return Ok(Some(costs));
        }
        costs.matrix.reserve_exact(count * count);
        for from in 0..count {
            if from % 64 == 63 && interrupt.is_due() {
                return Ok(None);
            }
            for to in 0..count {
                let value = require_distance(from, to, stops.distance(from, to))?;
                costs.is_symmetric = costs.is_symmetric && (to >= from || value == costs.matrix[to * count + from]);
                costs.matrix.push(value);
            }
        }
        let longest = costs.matrix.iter().copied().filter(|value| value.is_finite()).fold(0.0, f64::max);
        costs.missing = if longest > 0.0 { 2.0 * longest * count as f64 } else { 1.0 };
        costs.matrix.iter_mut().for_each(|value| *value = value.min(costs.missing));
        Ok(Some(costs))
    }

    /// Shrinks the stand-ins for missing roads until they only just outweigh any tour without one. Returns the least of
    /// them, below which every tour keeps its length; infinity if there are none.
    pub(crate) fn shrink_stand_ins(&mut self) -> f64 {
        let was_missing = self.missing;
        let roads = self.matrix.iter().copied().filter(|&value| value < was_missing);
        let Some(StandIns { longest_real, least }) = StandIns::find(roads, self.count) else { return f64::INFINITY };
        // A leg of this many times another outweighs a whole tour of those.
        let step = 2.0 * self.count as f64;
        self.stand_in = step * longest_real;
        let mut dearest = self.stand_in;
        for value in self.matrix.iter_mut().filter(|value| (least..was_missing).contains(*value)) {
            *value = self.stand_in * (*value / least).min(step);
            dearest = dearest.max(*value);
        }
        self.missing = dearest * if self.matrix.contains(&was_missing) { step } else { 2.0 };
        for value in &mut self.matrix {
            *value = value.min(self.missing);
        }
        least
    }

    #[inline]
    pub(crate) fn get(&self, from: usize, to: usize) -> f64 {
        if self.matrix.is_empty() { (self.measure)(from, to) } else { self.matrix[from * self.count + to] }
    }

    pub(crate) fn length(&self, order: &[usize]) -> f64 {
        legs(order).map(|(from, to)| self.get(from, to)).sum()
    }

    /// The mean of the legs that exist.
    pub(crate) fn mean_leg(&self, order: &[usize]) -> f64 {
        legs(order)
            .map(|(from, to)| self.get(from, to))
            .filter(|&leg| leg < self.missing.min(self.stand_in))
            .sum::<f64>()
            / order.len() as f64
    }

    /// Whether some stop has too few roads to be on a tour.
    pub(crate) fn strands_a_stop(&self) -> bool {
        let others = |stop: usize| (0..self.count).filter(move |&other| other != stop);
        let needed = if self.is_symmetric { 2 } else { 1 };
        let lacks = |roads: &mut dyn Iterator<Item = f64>| {
            roads.filter(|&cost| cost < self.missing).take(needed).count() < needed
        };
        !self.matrix.is_empty()
            && (0..self.count).any(|stop| {
                lacks(&mut others(stop).map(|to| self.get(stop, to)))
                    || lacks(&mut others(stop).map(|from| self.get(from, stop)))
            })
    }

    /// Takes a price for leaving and for entering each stop off the matrix. Every tour changes by the same amount.
    pub(crate) fn reduce(&mut self, leaving: &[f64], entering: &[f64]) {
        for (row, leave) in self.matrix.chunks_mut(self.count).zip(leaving) {
            row.iter_mut().zip(entering).for_each(|(cost, enter)| *cost -= leave + enter);
        }
    }
}
