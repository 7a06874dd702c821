//! Ruin and repair operators of your own, in the engine's annealing of routes.

use std::fmt;
use std::sync::Arc;

use agrinet_metaheuristics::Stream;
use agrinet_model::SourceId;

use crate::routes::Routes;

/// The first half of a step: it takes some sources off their routes. A function or closure of this form is one.
pub trait Ruin: Send + Sync {
    /// Removes sources with [`Routes::remove`]. The engine picks `seed` where it wants to search, so stay around it if
    /// you can. Take all randomness from `stream`, or runs cannot be repeated.
    fn ruin(&self, routes: &mut Routes<'_>, seed: SourceId, stream: &mut Stream);
}

impl<F: Fn(&mut Routes<'_>, SourceId, &mut Stream) + Send + Sync> Ruin for F {
    fn ruin(&self, routes: &mut Routes<'_>, seed: SourceId, stream: &mut Stream) {
        self(routes, seed, stream);
    }
}

/// The second half of a step: it puts the removed sources back. A function or closure of this form is one.
pub trait Repair: Send + Sync {
    /// Inserts sources with [`Routes::insert`]. The engine inserts any that are left, greedily.
    fn repair(&self, routes: &mut Routes<'_>, stream: &mut Stream);
}

impl<F: Fn(&mut Routes<'_>, &mut Stream) + Send + Sync> Repair for F {
    fn repair(&self, routes: &mut Routes<'_>, stream: &mut Stream) {
        self(routes, stream);
    }
}

pub(crate) struct Entry<T: ?Sized> {
    pub(crate) name: String,
    pub(crate) share: f64,
    pub(crate) operator: Arc<T>,
}

impl<T: ?Sized> Clone for Entry<T> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), share: self.share, operator: self.operator.clone() }
    }
}

/// The index of the operator whose turn it is; `None` for the engine's own.
#[inline]
pub(crate) fn draw<T: ?Sized>(entries: &[Entry<T>], stream: &mut Stream) -> Option<usize> {
    if entries.is_empty() {
        return None;
    }
    let mut rest = stream.unit();
    entries.iter().position(|entry| {
        rest -= entry.share;
        rest < 0.0
    })
}

/// Operators to use beside the engine's string removal and greedy insertion, for location-routing with a `fleet` and
/// for clustering by tours. The engine judges each step and undoes it if need be, and every plan passes the checker, so an operator can
/// make a search slow or poor but never wrong.
///
/// ```
/// use agrinet_engine::{Operators, Routes};
/// use agrinet_metaheuristics::Stream;
/// use agrinet_model::SourceId;
///
/// fn empty_a_route(routes: &mut Routes<'_>, seed: SourceId, _: &mut Stream) {
///     let Some(route) = routes.route_of(seed) else { return };
///     for source in routes.stops(route) {
///         routes.remove(source);
///     }
/// }
///
/// let operators = Operators::new().ruin("route removal", 0.05, empty_a_route);
/// ```
#[derive(Clone, Default)]
pub struct Operators {
    pub(crate) ruins: Vec<Entry<dyn Ruin>>,
    pub(crate) repairs: Vec<Entry<dyn Repair>>,
}

impl Operators {
    /// None beside the engine's own.
    pub const fn new() -> Self {
        Self { ruins: Vec::new(), repairs: Vec::new() }
    }

    /// Adds an operator that makes this share of the ruins, from 0 to 1. String removal gets what the shares leave. The
    /// name is for the statistics.
    #[must_use]
    pub fn ruin(mut self, name: impl Into<String>, share: f64, operator: impl Ruin + 'static) -> Self {
        self.ruins.push(Entry { name: name.into(), share, operator: Arc::new(operator) });
        self
    }

    /// Adds an operator that makes this share of the repairs. Greedy insertion gets what the shares leave.
    #[must_use]
    pub fn repair(mut self, name: impl Into<String>, share: f64, operator: impl Repair + 'static) -> Self {
        self.repairs.push(Entry { name: name.into(), share, operator: Arc::new(operator) });
        self
    }

    /// Whether none was added.
    pub fn is_empty(&self) -> bool {
        self.ruins.is_empty() && self.repairs.is_empty()
    }

    /// The names of the ruins and then of the repairs.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.ruins.iter().map(|entry| &*entry.name).chain(self.repairs.iter().map(|entry| &*entry.name))
    }

    /// What is wrong with the shares, if anything.
    pub(crate) fn fault(&self) -> Option<String> {
        fn fault<T: ?Sized>(entries: &[Entry<T>], kind: &str) -> Option<String> {
            if let Some(Entry { name, share, .. }) = entries.iter().find(|entry| !(0.0..=1.0).contains(&entry.share)) {
                return Some(format!("the share of the operator \"{name}\" is {share}, and must be from 0 to 1"));
            }
            let sum: f64 = entries.iter().map(|entry| entry.share).sum();
            (sum > 1.0 + 1e-9).then(|| format!("the shares of the {kind} operators add up to {sum}, which is over 1"))
        }
        fault(&self.ruins, "ruin").or_else(|| fault(&self.repairs, "repair"))
    }
}

impl fmt::Debug for Operators {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}
