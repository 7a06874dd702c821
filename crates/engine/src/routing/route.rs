//! One route: its visits, the segments on either side of each, and its totals.

use super::segment::load::Load;
use super::segment::rules::{Leg, Rules};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit<R> {
    pub(crate) node: u32,
    /// The cost of the leg that arrives here.
    pub(crate) leg: f64,
    /// The route from its start to the stop before this one, and from this one to its end.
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
    /// Legs, surcharges and the fixed cost.
    pub cost: f64,
    pub load: Load,
    /// The whole route's segment of each rule.
    pub(crate) rules: R,
}

impl<R: Rules> RouteTotals<R> {
    /// No route, at this depot.
    pub fn none(depot: usize) -> Self {
        Self { depot, ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub struct Route<R> {
    pub totals: RouteTotals<R>,
    /// The clients and then the depot; nothing at all in a slot that is free.
    pub(crate) visits: Vec<Visit<R>>,
    /// Whether the journal has a copy.
    pub(super) is_saved: bool,
}

impl<R: Rules> Clone for Route<R> {
    fn clone(&self) -> Self {
        Self { visits: self.visits.clone(), ..*self }
    }

    fn clone_from(&mut self, other: &Self) {
        self.totals = other.totals;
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
        self.node(position.checked_sub(1).unwrap_or(self.len()))
    }

    /// The segments of the whole route if the stops from `start` up to `end` gave way to `client`, or to none.
    #[inline]
    pub(crate) fn joined(&self, start: usize, client: Option<usize>, end: usize, data: &R::Data) -> R {
        let mut head = self.visits[start].before;
        let mut from = self.node_before(start);
        if let Some(client) = client {
            head = head.join(Leg { from, to: client }, R::stop(data, client), data);
            from = client;
        }
        head.join(Leg { from, to: self.node(end) }, self.visits[end].onward, data)
    }

    /// Works out the segments again after the stops from `start` up to `end` have changed, and returns those of the
    /// whole route.
    #[inline]
    pub(super) fn rejoin(&mut self, start: usize, end: usize, data: &R::Data) -> R {
        if !R::is_active(data) || self.is_empty() {
            return R::default();
        }
        let last = self.len();
        let home = self.node(last);
        self.visits[0].before = R::start(data, home);
        for position in start.max(1)..=last {
            let leg = Leg { from: self.node_before(position - 1), to: self.node(position - 1) };
            self.visits[position].before = self.visits[position - 1].before.join(leg, R::stop(data, leg.to), data);
        }
        self.visits[last].onward = R::end(data, home);
        for position in (0..end.min(last)).rev() {
            let leg = Leg { from: self.node(position), to: self.node(position + 1) };
            self.visits[position].onward = R::stop(data, leg.from).join(leg, self.visits[position + 1].onward, data);
        }
        self.joined(last, None, last, data)
    }
}
