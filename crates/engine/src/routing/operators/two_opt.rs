//! 2-opt and 2-opt*: moves on whole stretches of route, which removing short strings reaches only slowly.

use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;

/// Makes `a` and `b` adjacent. In one route that reverses the stretch between them (2-opt). In two it exchanges their
/// tails (2-opt*), or with `head_to_head` joins their heads and their tails.
pub(crate) fn two_opt<R: Rules>(
    solution: &mut Solution<'_, R>,
    [a, b]: [usize; 2],
    head_to_head: bool,
    buffer: &mut Vec<usize>,
) {
    let Some((first, at_a)) = solution.locate(a) else { return };
    let Some((second, at_b)) = solution.locate(b) else { return };
    let [one, other] = [first, second].map(|route| &solution.routes[route]);
    let depots = [one.depot(), other.depot()];
    buffer.clear();
    if first == second {
        buffer.extend(one.clients());
        let shift = usize::from(head_to_head);
        buffer[at_a.min(at_b) + shift..at_a.max(at_b) + shift].reverse();
        return solution.set_route(first, depots[0], buffer);
    }
    let tail = one.clients().skip(at_a + 1);
    buffer.extend(one.clients().take(at_a + 1));
    let split;
    if head_to_head {
        buffer.extend(other.clients().take(at_b + 1).rev());
        split = buffer.len();
        buffer.extend(tail.rev().chain(other.clients().skip(at_b + 1)));
    } else {
        buffer.extend(other.clients().skip(at_b));
        split = buffer.len();
        buffer.extend(other.clients().take(at_b).chain(tail));
    }
    solution.set_route(first, depots[0], &buffer[..split]);
    solution.set_route(second, depots[1], &buffer[split..]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Row;

    fn after(routes: &[&[usize]], pair: [usize; 2], head_to_head: bool) -> Vec<Vec<usize>> {
        let row = Row::new(6, 6.0, &[0.0]);
        let mut solution = row.solution(routes.iter().map(|&route| (0, route)));
        two_opt(&mut solution, pair, head_to_head, &mut Vec::new());
        solution.encoding().days.into_iter().map(|day| day.clients).collect()
    }

    #[test]
    fn within_a_route_the_stretch_between_is_reversed() {
        assert_eq!(after(&[&[0, 1, 4, 3, 2, 5]], [1, 2], true), [[0, 1, 2, 3, 4, 5]]);
        assert_eq!(after(&[&[0, 1, 4, 3, 2, 5]], [4, 5], false), [[0, 1, 2, 3, 4, 5]]);
    }

    #[test]
    fn two_routes_exchange_their_tails() {
        assert_eq!(after(&[&[0, 1, 2], &[3, 4, 5]], [0, 4], false), [[0, 4, 5], [3, 1, 2]]);
    }

    #[test]
    fn or_join_head_to_head() {
        assert_eq!(after(&[&[0, 1, 2], &[3, 4, 5]], [0, 4], true), [[0, 4, 3], [2, 1, 5]]);
    }

    #[test]
    fn joining_the_ends_makes_one_route_of_two() {
        assert_eq!(after(&[&[0, 1, 2], &[3, 4, 5]], [2, 3], false), [[0, 1, 2, 3, 4, 5]]);
    }
}
