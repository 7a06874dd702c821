//! Ruin by removing adjacent strings, and recreate by greedy insertion with blinks.

use agrinet_metaheuristics::Stream;

use super::{Insertion, Tours};

/// The most clients in one string.
const LONGEST_STRING: f64 = 10.0;
/// How many clients a ruin removes on average.
const MEAN_REMOVED: f64 = 10.0;
/// The chance that a string spares some clients in its middle.
const SPLIT_CHANCE: f64 = 0.5;
/// The chance, at each spared client, that it is the last.
const SPARING_ENDS: f64 = 0.1;
/// An insertion first tries the routes of this many near clients.
const NEAR_CLIENTS: usize = 6;
/// If none of those has room, it tries the routes of this many.
const WIDER_CLIENTS: usize = 32;
/// Or all routes, for one insertion in this many.
const FULL_SCAN_EVERY: u64 = 16;
/// Or always, if routes have at most this many clients on average.
const SHORT_ROUTE: usize = 8;
/// With more routes than this, it never tries them all.
const SCANNED_ROUTES: usize = 300;

/// The buffers of a step, kept so that it allocates nothing.
#[derive(Clone, Default)]
pub(super) struct Ruin {
    pub(super) removed: Vec<usize>,
    ruined: Vec<usize>,
    keyed: Vec<(f64, usize)>,
    /// For each route, the last insertion that tried it.
    tried_by: Vec<u64>,
    insertions: u64,
}

impl Ruin {
    /// Removes a string from each of a few routes around `seed`.
    pub(super) fn remove_strings(&mut self, tours: &mut Tours<'_>, seed: usize, stream: &mut Stream) {
        let longest = (tours.totals.routed as f64 / tours.totals.routes.max(1) as f64).min(LONGEST_STRING);
        let strings = 1 + (stream.unit() * (4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0)) as usize;
        self.ruined.clear();
        for client in std::iter::once(seed).chain(tours.instance.neighbours[seed].iter().map(|&other| other as usize)) {
            // A very long route passes by more than once, and can lose several strings.
            let may_lose = |route: &usize| !self.ruined.contains(route) || tours.routes[*route].len() > 60;
            let Some((route, position)) = tours.route_of(client).filter(may_lose).and_then(|_| tours.locate(client))
            else {
                continue;
            };
            let size = tours.routes[route].len();
            let count = (1 + (stream.unit() * longest.min(size as f64)) as usize).min(size);
            // A split string spares some clients in its middle.
            let mut spared = 0;
            if count > 1 && count < size && stream.chance(SPLIT_CHANCE) {
                spared = 1;
                while count + spared < size && !stream.chance(SPARING_ENDS) {
                    spared += 1;
                }
            }
            let span = count + spared;
            let earliest = (position + 1).saturating_sub(span);
            let start = earliest + stream.below(position.min(size - span) - earliest + 1);
            if spared == 0 {
                tours.remove(route, start, count, &mut self.removed);
            } else {
                let head = 1 + stream.below(count - 1);
                tours.remove(route, start + head + spared, count - head, &mut self.removed);
                tours.remove(route, start, head, &mut self.removed);
            }
            self.ruined.push(route);
            if self.ruined.len() == strings {
                break;
            }
        }
    }

    /// Puts the removed clients in a random order, or heaviest, farthest or nearest first.
    pub(super) fn order(&mut self, tours: &Tours<'_>, stream: &mut Stream) {
        let rule = stream.below(11);
        if rule < 4 {
            return stream.shuffle(&mut self.removed);
        }
        let distance = |client: usize| {
            tours.instance.near_depots[client]
                .iter()
                .find(|near| tours.depots[near.1 as usize].is_open)
                .map_or(0.0, |near| near.0)
        };
        let key = |client: usize| match rule {
            ..8 => -tours.loads[client],
            8..10 => -distance(client),
            _ => distance(client),
        };
        self.keyed.clear();
        self.keyed.extend(self.removed.iter().map(|&client| (key(client), client)));
        self.keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.removed.iter_mut().zip(&self.keyed).for_each(|(client, keyed)| *client = keyed.1);
    }

    /// Inserts the removed clients one by one. Gives up, returning false, once the penalised cost must pass `ceiling`.
    pub(super) fn recreate(&mut self, tours: &mut Tours<'_>, ceiling: f64, stream: &mut Stream) -> bool {
        let ceiling = if tours.instance.is_monotone { ceiling } else { f64::INFINITY };
        for index in 0..self.removed.len() {
            let (client, room) = (self.removed[index], ceiling - tours.penalised());
            let best = self.good_insertion(tours, client, room, stream);
            if best.price >= room {
                return false;
            }
            tours.insert(client, best);
        }
        true
    }

    /// Tries the routes that have changed and those of near clients, and others only if none of those has room.
    fn good_insertion(&mut self, tours: &Tours<'_>, client: usize, room: f64, stream: &mut Stream) -> Insertion {
        self.insertions += 1;
        self.tried_by.resize(tours.routes.len(), 0);
        let mut best = Insertion { price: room, ..Insertion::NONE };
        let mut try_once = |route: usize, best: &mut Insertion| {
            if std::mem::replace(&mut self.tried_by[route], self.insertions) != self.insertions {
                tours.try_route(client, route, best, Some(stream));
            }
        };
        tours.changed().iter().for_each(|&route| try_once(route, &mut best));
        let near = tours.instance.neighbours[client].iter().filter_map(|&other| tours.route_of(other as usize));
        near.clone().take(NEAR_CLIENTS).for_each(|route| try_once(route, &mut best));
        tours.try_near_depots(client, &mut best);
        if best.penalty > 0.0 || best.route.is_none() {
            // Far routes seldom pay, unless routes are so short that packing them is the hard part. Without a ceiling,
            // as in construction or where costs do not follow positions, the step cannot give up instead.
            let is_thorough = tours.totals.routed <= SHORT_ROUTE * tours.totals.routes || room.is_infinite();
            if tours.routes.len() <= SCANNED_ROUTES && (is_thorough || self.insertions.is_multiple_of(FULL_SCAN_EVERY))
            {
                (0..tours.routes.len()).for_each(|route| try_once(route, &mut best));
            } else {
                let count = if is_thorough { usize::MAX } else { WIDER_CLIENTS };
                near.take(count).for_each(|route| try_once(route, &mut best));
            }
        }
        best
    }
}
