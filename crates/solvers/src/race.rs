//! Racing by successive halving: many contenders get a little search, and the survivors more and more.

use agrinet_metaheuristics::Stream;
use rayon::prelude::*;

use crate::budget::Budget;

/// How a contender stands: any that keeps all rules beats any that does not.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Standing {
    pub(crate) is_infeasible: bool,
    pub(crate) cost: f64,
}

pub(crate) trait Contender: Clone + Send + Sync {
    fn standing(&self) -> Standing;
}

pub(crate) fn sort<T: Contender>(field: &mut [T]) {
    field.sort_by(|a, b| {
        let (a, b) = (a.standing(), b.standing());
        a.is_infeasible.cmp(&b.is_infeasible).then(a.cost.total_cmp(&b.cost))
    });
}

/// Gives every contender an equal share of the budget, side by side, and sorts them best first.
pub(crate) fn heat<T: Contender>(
    field: &mut [T],
    budget: &Budget,
    stream: &mut Stream,
    improve: impl Fn(&mut T, Budget, &mut Stream) + Sync,
) {
    let (share, streams) = (budget.divided(field.len()), field.iter().map(|_| stream.fork()).collect::<Vec<_>>());
    field
        .par_iter_mut()
        .zip(streams)
        .with_max_len(1)
        .for_each(|(contender, mut stream)| improve(contender, share.restarted(), &mut stream));
    sort(field);
}

/// Runs heats of equal budget, each with the better half of the last, until one contender is left for each thread.
pub(crate) fn race<T: Contender>(
    field: &mut Vec<T>,
    mut budget: Budget,
    stream: &mut Stream,
    improve: impl Fn(&mut T, Budget, &mut Stream) + Sync,
) {
    let threads = rayon::current_num_threads();
    while field.len() > threads && !budget.is_spent() {
        let heats_left = (field.len() as f64 / threads as f64).log2().ceil();
        heat(field, &budget.take(1.0 / heats_left), stream, &improve);
        field.truncate(field.len().div_ceil(2).next_multiple_of(threads));
    }
}

/// One contender for each thread: the leaders within `margin` of the first, and then copies of them.
pub(crate) fn fill_threads<T: Contender>(field: &mut Vec<T>, margin: f64) {
    let Some(first) = field.first().map(T::standing) else { return };
    field.retain(|other| other.standing() <= Standing { cost: first.cost + margin * first.cost.abs(), ..first });
    *field = field.iter().cycle().take(rayon::current_num_threads()).cloned().collect();
}
