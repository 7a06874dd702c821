//! One route, which is one trip of a truck: its visits, the segments on either side of each, and its totals.

use super::segment::load::Load;
use super::segment::rules::{Leg, Rules};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit<R> {
    pub(crate) node: u32,
    /// The leg that arrives here, as a value of the truck's table of costs.
    pub(crate) leg: f64,
    /// The trip from its start to the stop before this one, and from this one to its last client.
    pub(crate) before: R,
    pub(crate) onward: R,
}

impl<R: Rules> Visit<R> {
    /// Its segments are left to [`Route::rejoin`].
    #[inline]
    pub(crate) fn new(node: usize, leg: f64) -> Self {
        Self { node: node as u32, leg, before: R::default(), onward: R::default() }
    }
}

/// All that the cost and the penalties of a route depend on. The default is no route.
#[derive(Clone, Copy, Debug, Default)]
pub struct RouteTotals<R> {
    pub depot: usize,
    /// Legs, surcharges and the cost of a trip; on a day's first trip, the truck's fixed cost too.
    pub cost: f64,
    pub load: Load,
    /// The type of truck.
    pub(crate) vehicle: u32,
    /// Whether it is the first trip of its day, which stands for the day in the solution's sums.
    pub(crate) is_first: bool,
    /// For each rule, the segment of the whole trip, or of the whole day if the rule spans that.
    pub(crate) rules: R,
}

impl<R: Rules> RouteTotals<R> {
    /// No route, at this depot.
    pub fn none(depot: usize) -> Self {
        Self { depot, ..Self::default() }
    }
}

/// A trip's place in its truck's day.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Links<R> {
    /// The slots of the trips before and after it.
    pub(crate) previous: Option<u32>,
    pub(crate) next: Option<u32>,
    /// The day up to its start, if there is a previous trip, and the day after its unloading.
    pub(crate) head: R,
    pub(crate) tail: R,
}

#[derive(Debug, Default)]
pub struct Route<R> {
    pub totals: RouteTotals<R>,
    /// The clients and then the depot; nothing at all in a slot that is free.
    pub(crate) visits: Vec<Visit<R>>,
    /// The node that it sets out from.
    pub(crate) origin: u32,
    pub(crate) links: Links<R>,
    /// Whether the journal has a copy.
    pub(super) is_saved: bool,
}

impl<R: Rules> Clone for Route<R> {
    fn clone(&self) -> Self {
        Self { visits: self.visits.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.totals = other.totals;
        self.origin = other.origin;
        self.links = other.links;
        self.is_saved = other.is_saved;
        self.visits.clone_from(&other.visits);
    }
}

impl<R: Rules> Route<R> {
    /// The number of clients.
    #[inline]
    pub fn len(&self) -> usize {
        self.visits.len().saturating_sub(1)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.visits.is_empty()
    }

    #[inline]
    pub fn depot(&self) -> usize {
        self.totals.depot
    }

    #[inline]
    pub(crate) fn vehicle(&self) -> usize {
        if R::HAS_VEHICLES { self.totals.vehicle as usize } else { 0 }
    }

    /// Whether its truck makes other trips too.
    #[inline]
    pub(crate) fn is_linked(&self) -> bool {
        R::HAS_VEHICLES && (self.links.previous.is_some() || self.links.next.is_some())
    }

    pub fn clients(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone + '_ {
        self.visits[..self.len()].iter().map(|visit| visit.node as usize)
    }

    /// The node at a position; the last position is the depot.
    #[inline]
    pub(crate) fn node(&self, position: usize) -> usize {
        self.visits[position].node as usize
    }

    #[inline]
    pub(crate) fn node_before(&self, position: usize) -> usize {
        position.checked_sub(1).map_or(self.origin as usize, |before| self.node(before))
    }

    /// The leg that arrives at a position.
    #[inline(always)]
    fn leg(&self, position: usize) -> Leg {
        let visit = &self.visits[position];
        Leg { from: self.node_before(position), to: visit.node as usize, cost: visit.leg, vehicle: self.vehicle() }
    }

    #[inline(always)]
    fn stay(&self) -> Leg {
        Leg::stay(self.node(self.len()), self.vehicle())
    }

    /// The day up to the stop before a position.
    #[inline(always)]
    pub(crate) fn up_to(&self, position: usize, data: &R::Data) -> R {
        let own = self.visits[position].before;
        if R::HAS_VEHICLES && self.links.previous.is_some() {
            self.links.head.join(self.stay(), own, data)
        } else {
            own
        }
    }

    /// The whole day, if after `head` the truck took `leg` to the stop at a position and went on from there as it does.
    #[inline(always)]
    pub(crate) fn resumed(&self, head: R, leg: Leg, position: usize, data: &R::Data) -> R {
        let last = self.len();
        let unloaded = if position == last {
            head.unload(leg, data)
        } else {
            head.join(leg, self.visits[position].onward, data).unload(self.leg(last), data)
        };
        if R::HAS_VEHICLES { unloaded.join(self.stay(), self.links.tail, data) } else { unloaded }
    }

    /// The day up to the end of this trip's unloading, as it carries over to the next.
    pub(crate) fn through(&self, data: &R::Data) -> R {
        self.up_to(self.len(), data).unload(self.leg(self.len()), data).carried()
    }

    /// The day from the start of this trip on, as it carries over to the one before.
    pub(crate) fn onward(&self, data: &R::Data) -> R {
        self.resumed(R::default(), self.leg(0), 0, data).carried()
    }

    /// The segments for its totals.
    #[inline(always)]
    pub(super) fn whole(&self, data: &R::Data) -> R {
        if !R::is_active(data) {
            return R::default();
        }
        self.resumed(self.up_to(self.len(), data), self.leg(self.len()), self.len(), data)
    }

    /// Works out the visits' segments again after the stops from `start` up to `end` have changed. It is not empty.
    #[inline]
    pub(super) fn rejoin(&mut self, start: usize, end: usize, data: &R::Data) {
        if !R::is_active(data) {
            return;
        }
        let last = self.len();
        if start == 0 {
            self.visits[0].before =
                if self.links.previous.is_none() { R::start(data, self.vehicle()) } else { R::default() };
        }
        let first = start.max(1);
        let mut before = self.visits[first - 1].before;
        for position in first..=last {
            let leg = self.leg(position - 1);
            before = before.join(leg, R::stop(data, leg.to), data);
            self.visits[position].before = before;
        }
        let mut end = end.min(last);
        if end == last {
            end -= 1;
            self.visits[end].onward = R::stop(data, self.node(end));
        }
        let mut onward = self.visits[end].onward;
        for position in (0..end).rev() {
            let leg = self.leg(position + 1);
            onward = R::stop(data, leg.from).join(leg, onward, data);
            self.visits[position].onward = onward;
        }
    }
}

/// The slots of all the trips of a route's truck, in the order driven.
pub(crate) fn day_of<R>(routes: &[Route<R>], route: usize) -> impl Iterator<Item = usize> + Clone {
    let earlier = std::iter::successors(Some(route), |&trip| routes[trip].links.previous.map(|slot| slot as usize));
    std::iter::successors(earlier.last(), |&trip| routes[trip].links.next.map(|slot| slot as usize))
}
