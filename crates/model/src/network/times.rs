//! Travel times between the places of a network.

use super::Network;
use crate::fault::{Faults, Owner};
use crate::travel::Measure;
use crate::{Place, Route};

impl Network {
    /// Whether the problem gives travel times. If so, every pair that it needs has one, unless it has no road.
    pub fn has_times(&self) -> bool {
        self.speed.is_some() || !self.time_table.is_empty() || self.travel.has(Measure::Minutes)
    }

    /// The speed, if every travel time follows from it. It serves our engine, and is no part of the API.
    #[doc(hidden)]
    pub fn only_speed(&self) -> Option<f64> {
        self.speed.filter(|_| self.time_table.is_empty() && !self.travel.has(Measure::Minutes))
    }

    /// The minutes that the direct road takes; `None` if there is none, or if the data give no time for the pair.
    #[inline]
    pub fn minutes(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let from = self.node(from.into());
        let to = self.node(to.into());
        if from == to {
            return self.has_times().then_some(0.0);
        }
        let distance = self.given(from, to);
        if distance == Some(f64::INFINITY) {
            return None;
        }
        let listed = self.time_table.get(from, to).or_else(|| self.travel.get(Measure::Minutes, from, to));
        listed.or_else(|| Some(distance? / self.speed? * 60.0)).filter(|minutes| minutes.is_finite())
    }

    /// The minutes of driving in one round of a route; `None` if a leg has no time.
    pub fn driving_minutes(&self, route: &Route) -> Option<f64> {
        route.legs().map(|(from, to)| self.minutes(from, to)).sum::<Option<f64>>().filter(|_| self.has_times())
    }

    /// Whether a detour can never be shorter or quicker than the direct road.
    pub(crate) fn is_metric_in_time(&self) -> bool {
        self.is_metric() && self.time_table.is_empty()
    }

    /// Reports the needed pairs that have a road but no time, in a problem that gives times.
    pub(super) fn require_times(
        &self,
        from: impl Iterator<Item = Place> + Clone,
        to: impl Iterator<Item = Place> + Clone,
        faults: &mut Faults,
    ) {
        let is_complete = self.speed.is_some() || self.is_measured(Measure::Minutes, from.clone(), to.clone());
        if !self.has_times() || is_complete && self.time_table.is_empty() {
            return;
        }
        let lacks_time = |from, to| self.minutes(from, to).is_none() && self.distance(from, to).is_some();
        for a in from {
            for b in to.clone() {
                if !(lacks_time(a, b) || lacks_time(b, a)) || (a.role() == b.role() && a > b) {
                    continue;
                } else if faults.is_full() {
                    return;
                }
                let why = match self.time_table.get(self.node(a), self.node(b)) {
                    Some(_) => "a table says that there is no road, but they have a distance",
                    None => "no table gives it and there is no `speed`",
                };
                let [a, b] = [a, b].map(|place| self.describe(place));
                faults.add(Owner::Root, "time", format_args!("no travel time between {a} and {b}: {why}"));
            }
        }
    }
}
