//! Comparing two solutions, and making one out of two by exchanging the routes of a region (after Nagata and Kobayashi
//! 2010).

use agrinet_metaheuristics::Stream;

use super::{Sketch, Tours};

/// The chance that one more route gives way than comes in, which is how a fleet gets smaller.
const SHRINK_CHANCE: f64 = 0.2;

/// Each routed client's two neighbours on its route, the lower node first.
#[derive(Clone)]
pub(crate) struct Shape(Vec<Option<[usize; 2]>>);

impl Shape {
    pub(crate) fn differs_at(&self, other: &Self, client: usize) -> bool {
        self.0[client] != other.0[client]
    }

    /// The clients that have other neighbours in the other solution.
    pub(crate) fn differences(&self, other: &Self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&client| self.differs_at(other, client))
    }
}

fn mean(clients: &[usize], value: impl Fn(usize) -> f64) -> f64 {
    clients.iter().map(|&client| value(client)).sum::<f64>() / clients.len() as f64
}

impl Tours<'_> {
    pub(crate) fn shape(&self) -> Shape {
        let mut neighbours = vec![None; self.route_of.len()];
        for (route, own) in self.routes.iter().enumerate() {
            for (position, client) in own.clients().enumerate() {
                let [before, after] = self.around(route, position);
                neighbours[client] = Some([before.min(after), before.max(after)]);
            }
        }
        Shape(neighbours)
    }

    /// Up to half of the donor's routes, around a random client, followed by those of our own that they overlap least,
    /// with the depots of them all. A rebuild drops second mentions, and leaves some clients unserved.
    pub(crate) fn graft(&self, donor: &Self, stream: &mut Stream) -> Sketch {
        let (costs, seed) = (&self.instance.costs, stream.below(self.route_of.len()));
        let (mut routes, mut own) = (donor.sketch().routes, self.sketch().routes);
        // The bits of floats that are not negative sort as the floats do.
        routes.sort_by_cached_key(|route| mean(&route.1, |client| costs.get(seed, client)).to_bits());
        routes.truncate(1 + stream.below(routes.len() / 2 + 1));

        let mut is_given = vec![false; self.route_of.len()];
        routes.iter().flat_map(|route| &route.1).for_each(|&client| is_given[client] = true);
        own.sort_by_cached_key(|route| mean(&route.1, |client| f64::from(is_given[client])).to_bits());
        own.truncate(own.len().saturating_sub(routes.len() + usize::from(stream.chance(SHRINK_CHANCE))));

        routes.append(&mut own);
        Sketch { open: routes.iter().map(|route| route.0).collect(), routes }
    }
}
