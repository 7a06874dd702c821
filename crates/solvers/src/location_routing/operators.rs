//! The destroy and repair operators of the paper's ALNS (section 4.3.2).

use agrinet_engine::routing::insertion::Insertion;
use agrinet_engine::routing::spot::Spot;
use agrinet_metaheuristics::{Operator, Stream};
use agrinet_model::SourceId;

use super::draft::Draft;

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
        remove_lowest(draft, stream, |draft, source, _| {
            draft.solution.instance.costs.get(seed.index(), source.index())
        });
    }
}

/// Puts each removed source at a random position of a route that has room for it, or else on a new route.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomInsertion;

impl Operator<Draft<'_>> for RandomInsertion {
    fn apply(&self, draft: &mut Draft<'_>, stream: &mut Stream) {
        let solution = &mut draft.solution;
        for client in draft.removed.drain(..).map(SourceId::index) {
            let supply = solution.instance.clients[client].supply;
            let has_room = |&route: &usize| {
                let own = &solution.routes[route];
                !own.is_empty()
                    && solution.load_excess(own.totals.load.truck + solution.loads[client]) == 0.0
                    && solution.room(own.totals.depot) >= supply
            };
            let route = stream.pick(&(0..solution.routes.len()).filter(has_room).collect::<Vec<_>>());
            let roomiest = || {
                solution
                    .open
                    .iter()
                    .copied()
                    .max_by(|&a, &b| solution.room(a).total_cmp(&solution.room(b)))
                    .unwrap_or(0)
            };
            let spot = match route {
                Some(route) => Spot::OnRoute { route, position: stream.below(solution.routes[route].len() + 1) },
                None => Spot::NewRoute { depot: roomiest() },
            };
            spot.fill(solution, client);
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
            Insertion::cheapest(&draft.solution, client).make(&mut draft.solution);
            // An unfinished draft costs more than any plan, so the search drops it and ends.
            if draft.removed.len() % 64 == 63 && draft.workspace.interrupt.is_due() {
                return;
            }
        }
    }
}
