//! The destroy and repair operators of the paper's ALNS (section 4.3.2).

use agrinet_metaheuristics::{Operator, Stream};
use agrinet_model::SourceId;

use super::Draft;
use crate::routing::Insertion;

/// Removes the sources that rank lowest: from 10% to 40% of those on routes, and at least one.
fn remove_lowest(
    draft: &mut Draft<'_>,
    stream: &mut Stream,
    mut rank: impl FnMut(&Draft<'_>, SourceId, &mut Stream) -> f64,
) {
    let mut ranked: Vec<(f64, SourceId)> =
        draft.routed().into_iter().map(|source| (rank(draft, source, stream), source)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = ((stream.between(0.1, 0.4) * ranked.len() as f64).round() as usize).max(1);
    ranked.into_iter().take(count).for_each(|(_, source)| draft.remove(source));
}

/// Removes 10% to 40% of the sources, at random.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomRemoval;

impl Operator<Draft<'_>> for RandomRemoval {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        remove_lowest(draft, stream, |_, _, stream| stream.unit());
    }
}

/// Removes the 10% to 40% of the sources whose removal, each by itself, saves most.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorstRemoval;

impl Operator<Draft<'_>> for WorstRemoval {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        remove_lowest(draft, stream, |draft, source, _| -draft.saving(source).unwrap_or(0.0));
    }
}

/// Removes a random source and those that are cheapest to reach from it, 10% to 40% in all.
#[derive(Clone, Copy, Debug, Default)]
pub struct RelatedRemoval;

impl Operator<Draft<'_>> for RelatedRemoval {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        let Some(seed) = stream.pick(&draft.routed()) else { return };
        remove_lowest(draft, stream, |draft, source, _| draft.tours.instance.costs.get(seed.index(), source.index()));
    }
}

/// Puts each removed source at a random position of a route that has room for it, or else on a new route.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomInsertion;

impl Operator<Draft<'_>> for RandomInsertion {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        let tours = &mut draft.tours;
        for client in draft.removed.drain(..).map(SourceId::index) {
            let supply = tours.instance.clients[client].supply;
            let has_room = |&route: &usize| {
                let own = &tours.routes[route];
                !own.is_empty()
                    && tours.load_excess(own.tally.load + tours.loads[client]) == 0.0
                    && tours.room(own.tally.depot) >= supply
            };
            let route = stream.pick(&(0..tours.routes.len()).filter(has_room).collect::<Vec<_>>());
            let roomiest =
                || tours.open.iter().copied().max_by(|&a, &b| tours.room(a).total_cmp(&tours.room(b))).unwrap_or(0);
            let position = route.map_or_else(roomiest, |route| stream.below(tours.routes[route].len() + 1));
            tours.insert(client, Insertion::at(route, position));
        }
    }
}

/// Puts each removed source, in a random order, where it costs least.
#[derive(Clone, Copy, Debug, Default)]
pub struct BestInsertion;

impl Operator<Draft<'_>> for BestInsertion {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        stream.shuffle(&mut draft.removed);
        while let Some(client) = draft.removed.pop().map(SourceId::index) {
            draft.tours.insert(client, draft.tours.best_insertion(client));
            // An unfinished draft costs more than any plan, so the search drops it and ends.
            if draft.removed.len() % 64 == 63 && draft.workspace.interrupt.is_due() {
                return;
            }
        }
    }
}
