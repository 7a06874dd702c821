//! Racing by successive halving: many contenders get a little search, and the survivors more and more.

use agrinet_metaheuristics::Stream;
use rayon::prelude::*;

use super::budget::Budget;

/// How a contender stands: any that keeps all rules beats any that does not.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Standing {
    pub(crate) is_infeasible: bool,
    /// With penalties.
    pub(crate) cost: f64,
}

pub(crate) trait Contender: Clone + Send + Sync {
    fn standing(&self) -> Standing;

    /// Becomes `other` if that is better. One that breaks a rule is always given up, because penalties under different
    /// weights cannot be compared.
    fn adopt_if_better(&mut self, other: Self) {
        if other.standing() < self.standing() || self.standing().is_infeasible {
            *self = other;
        }
    }
}

pub(crate) fn sort<T: Contender>(field: &mut [T]) {
    field.sort_by(|a, b| {
        let [a, b] = [a, b].map(T::standing);
        a.is_infeasible.cmp(&b.is_infeasible).then(a.cost.total_cmp(&b.cost))
    });
}

/// Works on every task with an equal share of the budget and a random stream of its own, side by side.
pub(crate) fn side_by_side<T: Send, U: Send>(
    tasks: &mut [T],
    budget: &Budget,
    stream: &mut Stream,
    work: impl Fn(&mut T, &mut Budget, &mut Stream) -> U + Sync,
) -> Vec<U> {
    let share = budget.divided(tasks.len());
    let streams: Vec<Stream> = tasks.iter().map(|_| stream.fork()).collect();
    let pairs = tasks.par_iter_mut().zip(streams).with_max_len(1);
    pairs.map(|(task, mut stream)| work(task, &mut share.restarted(), &mut stream)).collect()
}

/// Improves every contender side by side, and sorts them best first.
pub(crate) fn round<T: Contender>(
    field: &mut [T],
    budget: &Budget,
    stream: &mut Stream,
    improve: impl Fn(&mut T, &mut Budget, &mut Stream) + Sync,
) {
    side_by_side(field, budget, stream, improve);
    sort(field);
}

/// Runs rounds of equal budget, each with the better half of the last, until one contender is left for each thread.
pub(crate) fn race<T: Contender>(
    field: &mut Vec<T>,
    mut budget: Budget,
    stream: &mut Stream,
    improve: impl Fn(&mut T, &mut Budget, &mut Stream) + Sync,
) {
    let threads = rayon::current_num_threads();
    while field.len() > threads && !budget.is_spent() {
        let rounds_left = (field.len() as f64 / threads as f64).log2().ceil();
        round(field, &budget.take(1.0 / rounds_left), stream, &improve);
        field.truncate(field.len().div_ceil(2).next_multiple_of(threads));
    }
}

/// One contender for each thread: the leaders within `margin` of the first, and then copies of them.
pub(crate) fn fill_threads<T: Contender>(field: &mut Vec<T>, margin: f64) {
    let Some(first) = field.first().map(T::standing) else { return };
    field.retain(|other| other.standing() <= Standing { cost: first.cost + margin * first.cost.abs(), ..first });
    *field = field.iter().cycle().take(rayon::current_num_threads()).cloned().collect();
}
