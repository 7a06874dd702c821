//! One rule on routes as a [`Segment`], and any list of them as [`Rules`].

use std::fmt::Debug;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::Problem;

use crate::routing::nodes::Nodes;

/// The leg that lies between two segments.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Its value in the vehicle's table of costs, which the engine has at hand.
    pub(crate) cost: f64,
    /// The type of truck that drives it; 0 in a problem with one fleet.
    pub(crate) vehicle: usize,
}

impl Leg {
    /// No drive at all.
    #[inline]
    pub(crate) fn stay(node: usize, vehicle: usize) -> Self {
        Self { from: node, to: node, cost: 0.0, vehicle }
    }
}

/// What one rule needs to know of a stretch of route. The default value is the empty stretch.
pub trait Segment: Copy + Debug + Default + Send + Sync + 'static {
    /// The rule's own data: its limits, and what it needs of each node and leg.
    type Rule: Send + Sync;

    /// What is short when the rule is broken, for messages.
    const NAME: &str;
    /// Whether the rule concerns a truck's whole day, and not each trip by itself. Only problems with `vehicles` have days.
    const SPANS_DAY: bool = false;

    /// Whether a problem has this rule.
    fn applies(problem: &Problem) -> bool;

    /// The data for these nodes of such a problem; `None` if interrupted.
    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Rule>;

    /// One stop at a client or a depot.
    fn stop(rule: &Self::Rule, node: usize) -> Self;

    /// This stretch, a leg, and the next stretch. It must be associative.
    #[must_use]
    fn join(self, leg: Leg, next: Self, rule: &Self::Rule) -> Self;

    /// By how much a stretch breaks the rule for this type of truck: 0 if it keeps it, and otherwise at least the least
    /// excess. It must not fall as the stretch gets longer.
    fn excess(self, vehicle: usize, rule: &Self::Rule) -> f64;

    /// A small excess, about a fiftieth of what one stop adds. It sets the first penalty weight.
    fn least_excess(rule: &Self::Rule) -> f64;

    /// A whole trip, then the leg to its depot and the unloading there.
    #[inline]
    #[must_use]
    fn unload(self, leg: Leg, rule: &Self::Rule) -> Self {
        self.join(leg, Self::stop(rule, leg.to), rule)
    }

    /// The start of a day.
    #[inline]
    fn start(_rule: &Self::Rule, _vehicle: usize) -> Self {
        Self::default()
    }

    /// The end of a day.
    #[inline]
    fn end(_rule: &Self::Rule, _vehicle: usize) -> Self {
        Self::default()
    }

    /// What a day costs beside its legs.
    #[inline]
    fn cost(self, _vehicle: usize, _rule: &Self::Rule) -> f64 {
        0.0
    }
}

/// The segments of several rules at once: `()`, or a pair of a [`Segment`] and the rest. A method with a `rule` concerns
/// the one at that place in the list.
pub trait Rules: Copy + Debug + Default + Send + Sync + 'static {
    /// Each rule's data, if the problem has the rule.
    type Data: Send + Sync;
    const COUNT: usize;
    /// Whether a rule spans the day. The engine then has types of truck, days of several trips and skipped clients;
    /// otherwise all code for those is compiled out.
    const HAS_VEHICLES: bool;

    /// Whether a problem has any of the rules.
    fn applies(problem: &Problem) -> bool;
    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Data>;
    fn is_active(data: &Self::Data) -> bool;
    fn stop(data: &Self::Data, node: usize) -> Self;
    fn start(data: &Self::Data, vehicle: usize) -> Self;
    fn end(data: &Self::Data, vehicle: usize) -> Self;
    #[must_use]
    fn join(self, leg: Leg, next: Self, data: &Self::Data) -> Self;
    #[must_use]
    fn unload(self, leg: Leg, data: &Self::Data) -> Self;
    /// What carries over to another trip: the segments that span the day, and empty ones for the others.
    #[must_use]
    fn carried(self) -> Self;
    fn cost(self, vehicle: usize, data: &Self::Data) -> f64;
    fn excess(self, rule: usize, vehicle: usize, data: &Self::Data) -> f64;
    fn least_excess(rule: usize, data: &Self::Data) -> f64;
    fn spans_day(rule: usize) -> bool;
    fn name(rule: usize) -> &'static str;
}

impl Rules for () {
    type Data = ();
    const COUNT: usize = 0;
    const HAS_VEHICLES: bool = false;

    fn applies(_: &Problem) -> bool {
        false
    }

    fn prepare(_: &Nodes, _: &Interrupt) -> Option<()> {
        Some(())
    }

    #[inline]
    fn is_active((): &()) -> bool {
        false
    }

    #[inline]
    fn stop((): &(), _: usize) {}

    #[inline]
    fn start((): &(), _: usize) {}

    #[inline]
    fn end((): &(), _: usize) {}

    #[inline]
    fn join(self, _: Leg, (): (), (): &()) {}

    #[inline]
    fn unload(self, _: Leg, (): &()) {}

    #[inline]
    fn carried(self) {}

    #[inline]
    fn cost(self, _: usize, (): &()) -> f64 {
        0.0
    }

    #[inline]
    fn excess(self, _: usize, _: usize, (): &()) -> f64 {
        0.0
    }

    fn least_excess(_: usize, (): &()) -> f64 {
        0.0
    }

    #[inline]
    fn spans_day(_: usize) -> bool {
        false
    }

    fn name(_: usize) -> &'static str {
        ""
    }
}

impl<First: Segment, Rest: Rules> Rules for (First, Rest) {
    type Data = (Option<First::Rule>, Rest::Data);
    const COUNT: usize = 1 + Rest::COUNT;
    const HAS_VEHICLES: bool = First::SPANS_DAY || Rest::HAS_VEHICLES;

    fn applies(problem: &Problem) -> bool {
        First::applies(problem) || Rest::applies(problem)
    }

    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Data> {
        let first = if First::applies(&nodes.problem) { Some(First::prepare(nodes, interrupt)?) } else { None };
        Some((first, Rest::prepare(nodes, interrupt)?))
    }

    #[inline(always)]
    fn is_active((first, rest): &Self::Data) -> bool {
        first.is_some() || Rest::is_active(rest)
    }

    #[inline(always)]
    fn stop((first, rest): &Self::Data, node: usize) -> Self {
        (first.as_ref().map(|rule| First::stop(rule, node)).unwrap_or_default(), Rest::stop(rest, node))
    }

    #[inline(always)]
    fn start((first, rest): &Self::Data, vehicle: usize) -> Self {
        (first.as_ref().map(|rule| First::start(rule, vehicle)).unwrap_or_default(), Rest::start(rest, vehicle))
    }

    #[inline(always)]
    fn end((first, rest): &Self::Data, vehicle: usize) -> Self {
        (first.as_ref().map(|rule| First::end(rule, vehicle)).unwrap_or_default(), Rest::end(rest, vehicle))
    }

    #[inline(always)]
    fn join(self, leg: Leg, next: Self, (first, rest): &Self::Data) -> Self {
        let own = if let Some(rule) = first { self.0.join(leg, next.0, rule) } else { self.0 };
        (own, self.1.join(leg, next.1, rest))
    }

    #[inline(always)]
    fn unload(self, leg: Leg, (first, rest): &Self::Data) -> Self {
        let own = if let Some(rule) = first { self.0.unload(leg, rule) } else { self.0 };
        (own, self.1.unload(leg, rest))
    }

    #[inline(always)]
    fn carried(self) -> Self {
        (if First::SPANS_DAY { self.0 } else { First::default() }, self.1.carried())
    }

    #[inline(always)]
    fn cost(self, vehicle: usize, (first, rest): &Self::Data) -> f64 {
        first.as_ref().map_or(0.0, |rule| self.0.cost(vehicle, rule)) + self.1.cost(vehicle, rest)
    }

    #[inline(always)]
    fn excess(self, rule: usize, vehicle: usize, (first, rest): &Self::Data) -> f64 {
        match rule.checked_sub(1) {
            None => first.as_ref().map_or(0.0, |rule| self.0.excess(vehicle, rule)),
            Some(later) => self.1.excess(later, vehicle, rest),
        }
    }

    fn least_excess(rule: usize, (first, rest): &Self::Data) -> f64 {
        match rule.checked_sub(1) {
            None => first.as_ref().map_or(0.0, First::least_excess),
            Some(later) => Rest::least_excess(later, rest),
        }
    }

    #[inline(always)]
    fn spans_day(rule: usize) -> bool {
        rule.checked_sub(1).map_or(First::SPANS_DAY, Rest::spans_day)
    }

    fn name(rule: usize) -> &'static str {
        rule.checked_sub(1).map_or(First::NAME, Rest::name)
    }
}
