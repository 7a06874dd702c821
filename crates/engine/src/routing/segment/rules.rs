//! One rule on routes as a [`Segment`], and any list of them as [`Rules`].

use std::fmt::Debug;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::Problem;

use crate::routing::nodes::Nodes;

/// The leg that lies between two segments, by its nodes.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub(crate) from: usize,
    pub(crate) to: usize,
}

/// What one rule needs to know of a stretch of route.
pub trait Segment: Copy + Debug + Default + Send + Sync + 'static {
    /// The rule's own data: its limit, and what it needs of each node and leg.
    type Rule: Send + Sync;

    /// Whether a problem has this rule.
    fn applies(problem: &Problem) -> bool;

    /// The data for these nodes of such a problem; `None` if interrupted.
    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Rule>;

    /// One stop.
    fn stop(rule: &Self::Rule, node: usize) -> Self;

    /// Leaving a depot, if that differs from a stop there.
    fn start(rule: &Self::Rule, node: usize) -> Self {
        Self::stop(rule, node)
    }

    /// Coming back to it, likewise.
    fn end(rule: &Self::Rule, node: usize) -> Self {
        Self::stop(rule, node)
    }

    /// This stretch, a leg, and the next stretch. It must be associative.
    #[must_use]
    fn join(self, leg: Leg, next: Self, rule: &Self::Rule) -> Self;

    /// By how much a whole route breaks the rule: 0 if it keeps it, and otherwise at least the least excess. The default
    /// value, which stands for no route, keeps it.
    fn excess(self, rule: &Self::Rule) -> f64;

    /// A small excess, about a fiftieth of what one stop adds. It sets the first penalty weight.
    fn least_excess(rule: &Self::Rule) -> f64;
}

/// The segments of several rules at once: `()`, or a pair of a [`Segment`] and the rest.
pub trait Rules: Copy + Debug + Default + Send + Sync + 'static {
    /// Each rule's data, if the problem has the rule.
    type Data: Send + Sync;
    const COUNT: usize;

    /// Whether a problem has any of the rules.
    fn applies(problem: &Problem) -> bool;
    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Data>;
    fn is_active(data: &Self::Data) -> bool;
    fn stop(data: &Self::Data, node: usize) -> Self;
    fn start(data: &Self::Data, node: usize) -> Self;
    fn end(data: &Self::Data, node: usize) -> Self;
    #[must_use]
    fn join(self, leg: Leg, next: Self, data: &Self::Data) -> Self;
    /// The excess over the rule at this place in the list.
    fn excess(self, rule: usize, data: &Self::Data) -> f64;
    fn least_excess(rule: usize, data: &Self::Data) -> f64;
}

impl Rules for () {
    type Data = ();
    const COUNT: usize = 0;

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
    fn excess(self, _: usize, (): &()) -> f64 {
        0.0
    }

    fn least_excess(_: usize, (): &()) -> f64 {
        0.0
    }
}

impl<First: Segment, Rest: Rules> Rules for (First, Rest) {
    type Data = (Option<First::Rule>, Rest::Data);
    const COUNT: usize = 1 + Rest::COUNT;

    fn applies(problem: &Problem) -> bool {
        First::applies(problem) || Rest::applies(problem)
    }

    fn prepare(nodes: &Nodes, interrupt: &Interrupt) -> Option<Self::Data> {
        let first = if First::applies(&nodes.problem) { Some(First::prepare(nodes, interrupt)?) } else { None };
        Some((first, Rest::prepare(nodes, interrupt)?))
    }

    #[inline]
    fn is_active((first, rest): &Self::Data) -> bool {
        first.is_some() || Rest::is_active(rest)
    }

    #[inline]
    fn stop((first, rest): &Self::Data, node: usize) -> Self {
        (first.as_ref().map(|rule| First::stop(rule, node)).unwrap_or_default(), Rest::stop(rest, node))
    }

    #[inline]
    fn start((first, rest): &Self::Data, node: usize) -> Self {
        (first.as_ref().map(|rule| First::start(rule, node)).unwrap_or_default(), Rest::start(rest, node))
    }

    #[inline]
    fn end((first, rest): &Self::Data, node: usize) -> Self {
        (first.as_ref().map(|rule| First::end(rule, node)).unwrap_or_default(), Rest::end(rest, node))
    }

    #[inline]
    fn join(self, leg: Leg, next: Self, (first, rest): &Self::Data) -> Self {
        (first.as_ref().map_or(self.0, |rule| self.0.join(leg, next.0, rule)), self.1.join(leg, next.1, rest))
    }

    #[inline]
    fn excess(self, rule: usize, (first, rest): &Self::Data) -> f64 {
        match rule.checked_sub(1) {
            None => first.as_ref().map_or(0.0, |rule| self.0.excess(rule)),
            Some(later) => self.1.excess(later, rest),
        }
    }

    fn least_excess(rule: usize, (first, rest): &Self::Data) -> f64 {
        match rule.checked_sub(1) {
            None => first.as_ref().map_or(0.0, First::least_excess),
            Some(later) => Rest::least_excess(later, rest),
        }
    }
}
