//! Comparing two solutions, and making one out of two by route exchange (after Nagata and Kobayashi 2010).

use agrinet_metaheuristics::Stream;

use crate::routing::encoding::Encoding;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// The chance that one more route gives way than comes in, which is how a fleet gets smaller.
const SHRINK_CHANCE: f64 = 0.2;

/// Each routed client's two neighbours on its route, the lower node first.
#[derive(Clone)]
pub(crate) struct Adjacency(Vec<Option<[usize; 2]>>);

impl Adjacency {
    pub(crate) fn of<R: Rules>(solution: &Solution<'_, R>) -> Self {
        let mut neighbours = vec![None; solution.loads.len()];
        for route in &solution.routes {
            for (position, client) in route.clients().enumerate() {
                let before = route.node_before(position);
                let after = route.node(position + 1);
                neighbours[client] = Some([before.min(after), before.max(after)]);
            }
        }
        Self(neighbours)
    }

    pub(crate) fn differs_at(&self, other: &Self, client: usize) -> bool {
        self.0[client] != other.0[client]
    }

    /// The clients that have other neighbours in the other solution. Their number is the broken-pairs distance.
    pub(crate) fn broken_pairs(&self, other: &Self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&client| self.differs_at(other, client))
    }
}

/// A key that sorts routes by the mean of a value over their clients.
fn mean(clients: &[usize], value: impl Fn(usize) -> f64) -> u64 {
    // The bits of floats that are not negative sort as the floats do.
    (clients.iter().map(|&client| value(client)).sum::<f64>() / clients.len() as f64).to_bits()
}

/// Up to half of the donor's routes, around a random client, followed by those of the parent's that they overlap least,
/// with the depots of them all. A rebuild drops second mentions, and leaves some clients unserved.
pub(crate) fn exchange_routes<R: Rules>(
    parent: &Solution<'_, R>,
    donor: &Solution<'_, R>,
    stream: &mut Stream,
) -> Encoding {
    let clients = parent.loads.len();
    let seed = stream.below(clients);
    let mut routes = donor.encoding().days;
    routes.sort_by_cached_key(|route| mean(&route.clients, |client| parent.instance.costs.get(seed, client)));
    routes.truncate(1 + stream.below(routes.len() / 2 + 1));

    let mut is_given = vec![false; clients];
    for &client in routes.iter().flat_map(|route| &route.clients) {
        is_given[client] = true;
    }
    let mut own = parent.encoding().days;
    own.sort_by_cached_key(|route| mean(&route.clients, |client| f64::from(is_given[client])));
    own.truncate(own.len().saturating_sub(routes.len() + usize::from(stream.chance(SHRINK_CHANCE))));

    routes.append(&mut own);
    Encoding { open: routes.iter().map(|route| route.depot).collect(), days: routes }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    #[test]
    fn the_distance_counts_broken_pairs_and_ignores_direction() {
        let row = Row::new(5, 9.0, &[0.0]);
        let adjacency = |route: &[usize]| Adjacency::of(&row.solution([(0, route)]));
        let broken = |route| adjacency(&[0, 1, 2, 3, 4]).broken_pairs(&adjacency(route)).collect::<Vec<_>>();
        assert!(broken(&[4, 3, 2, 1, 0]).is_empty());
        assert_eq!(broken(&[0, 1, 2, 4, 3]), [2, 3, 4]);
    }

    #[test]
    fn the_donors_routes_replace_those_that_they_overlap() {
        let row = Row::new(8, 2.0, &[0.0]);
        let parent = row.solution([(0, &[0, 1][..]), (0, &[2, 3]), (0, &[4, 5]), (0, &[6, 7])]);
        let donor = row.solution([(0, &[1, 0][..]), (0, &[3, 2]), (0, &[5, 4]), (0, &[7, 6])]);
        for seed in 0..30 {
            let routes = exchange_routes(&parent, &donor, &mut Stream::new(seed)).days;
            let given = routes.iter().filter(|route| route.clients[0] > route.clients[1]).count();
            let mut clients: Vec<usize> = routes.into_iter().flat_map(|route| route.clients).collect();
            clients.sort_unstable();
            assert!((1..=3).contains(&given) && clients.len() >= 6 && clients.is_sorted_by(|a, b| a < b));
        }
    }
}
