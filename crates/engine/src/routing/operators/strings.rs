//! Ruin by removing adjacent strings (Christiaens and Vanden Berghe 2020).

use agrinet_metaheuristics::Stream;

use crate::params::Params;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// The chance, at each spared client, that it is the last.
const SPARING_ENDS: f64 = 0.1;
/// A route with more clients passes by more than once, and can lose several strings.
const LONG_ROUTE: usize = 60;

/// It keeps its buffer, so that a step allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct StringRemoval {
    ruined: Vec<usize>,
}

impl StringRemoval {
    /// Removes a string from each of a few routes around `seed`, and appends their clients to `removed`.
    #[inline]
    pub(crate) fn apply<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        seed: usize,
        removed: &mut Vec<usize>,
        params: &Params,
        stream: &mut Stream,
    ) {
        let mean_route = solution.totals.routed as f64 / solution.totals.routes.max(1) as f64;
        let longest = mean_route.min(params.longest_string);
        let strings = 1 + (stream.unit() * (4.0 * params.mean_removed / (1.0 + longest) - 1.0)) as usize;
        self.ruined.clear();
        let neighbours = solution.instance.neighbours[seed].iter().map(|&other| other as usize);
        // Trading between routes gains most, so a long route gets its second turn only when no other is near.
        let turns = if mean_route > 0.5 * LONG_ROUTE as f64 { 2 } else { 1 };
        let neighbours = (1..=turns).flat_map(|turn| neighbours.clone().map(move |other| (other, turn == turns)));
        for (client, is_last_turn) in std::iter::once((seed, true)).chain(neighbours) {
            let Some(route) = solution.route_of(client) else { continue };
            let size = solution.routes[route].len();
            if self.ruined.contains(&route) && (size <= LONG_ROUTE || !is_last_turn) {
                continue;
            }
            let Some((_, position)) = solution.locate(client) else { continue };
            let count = (1 + (stream.unit() * longest.min(size as f64)) as usize).min(size);
            let mut spared = 0;
            if count > 1 && count < size && stream.chance(params.split_chance) {
                spared = 1;
                while count + spared < size && !stream.chance(SPARING_ENDS) {
                    spared += 1;
                }
            }
            let span = count + spared;
            let earliest = (position + 1).saturating_sub(span);
            let start = earliest + stream.below(position.min(size - span) - earliest + 1);
            if spared == 0 {
                solution.remove(route, start, count, removed);
            } else {
                let head = 1 + stream.below(count - 1);
                solution.remove(route, start + head + spared, count - head, removed);
                solution.remove(route, start, head, removed);
            }
            self.ruined.push(route);
            if self.ruined.len() == strings {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    /// The clients that each of 300 ruins takes from four routes of twelve in a row, around client 17.
    fn ruins(params: &Params) -> Vec<Vec<usize>> {
        let row = Row::new(48, 12.0, &[0.0]);
        let routes: Vec<Vec<usize>> = (0..4).map(|route| (12 * route..12 * route + 12).collect()).collect();
        let mut solution = row.solution(routes.iter().map(|route| (0, &route[..])));
        let stream = &mut Stream::new(1);
        let ruin = |_| {
            let mut removed = Vec::new();
            solution.begin();
            StringRemoval::default().apply(&mut solution, 17, &mut removed, params, stream);
            removed.sort_unstable();
            assert_eq!(solution.unserved(), removed);
            solution.roll_back();
            removed
        };
        (0..300).map(ruin).collect()
    }

    /// Into how many runs of consecutive clients each route's losses fall.
    fn runs_by_route(removed: &[usize]) -> impl Iterator<Item = usize> {
        removed.chunk_by(|a, b| a / 12 == b / 12).map(|lost| lost.chunk_by(|a, b| a + 1 == *b).count())
    }

    #[test]
    fn each_route_loses_one_string_and_the_seed_is_in_the_first() {
        for removed in ruins(&Params { split_chance: 0.0, longest_string: 4.0, ..Params::default() }) {
            assert!(removed.contains(&17));
            assert!(runs_by_route(&removed).all(|runs| runs == 1));
            assert!(removed.chunk_by(|a, b| a / 12 == b / 12).all(|string| string.len() <= 4));
        }
    }

    #[test]
    fn a_split_string_spares_its_middle() {
        let ruins = ruins(&Params { split_chance: 1.0, ..Params::default() });
        assert_eq!(ruins.iter().flat_map(|removed| runs_by_route(removed)).max(), Some(2));
    }

    #[test]
    fn about_as_many_are_removed_as_asked() {
        for mean_removed in [6.0, 12.0] {
            let removed: usize = ruins(&Params { mean_removed, ..Params::default() }).iter().map(Vec::len).sum();
            assert!((removed as f64 / 300.0 / mean_removed - 1.0).abs() < 0.2, "{removed} for {mean_removed}");
        }
    }
}
