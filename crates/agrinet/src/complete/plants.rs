//! Designs and markets for plants whose sources are given.

use agrinet_io::Gap;
use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Decisions, Problem};

use super::best_of;

/// Plants affect one another only through `max_markets`. So the search begins with all of them at the best single
/// market, which keeps that limit, and then lets each choose in turn.
pub(super) fn choose(problem: &Problem, mut decisions: Decisions, gaps: &[Gap], interrupt: &Interrupt) -> Decisions {
    let network = problem.network();
    let without_market: Vec<usize> =
        gaps.iter().filter_map(|gap| if let Gap::Market(plant) = *gap { Some(plant) } else { None }).collect();
    let choose_market = |decisions: Decisions, plants: &[usize]| {
        let sent_to = |market| {
            let mut changed = decisions.clone();
            plants.iter().for_each(|&plant| changed.plants[plant].market = market);
            changed
        };
        let candidates = network.market_ids().take_while(|_| !interrupt.is_due()).map(sent_to);
        best_of(problem, std::iter::once(decisions.clone()).chain(candidates)).unwrap_or(decisions)
    };
    if !without_market.is_empty() {
        decisions = choose_market(decisions, &without_market);
        // A market that one plant opens in the first pass may suit an earlier one too.
        for &plant in without_market.iter().chain(&without_market) {
            decisions = choose_market(decisions, &[plant]);
        }
    }
    for gap in gaps {
        let Gap::Design(plant) = *gap else { continue };
        let built_as = |design| {
            let mut changed = decisions.clone();
            changed.plants[plant].design = Some(design);
            changed
        };
        let designs = 0..network.sites()[decisions.plants[plant].site.index()].designs.len();
        decisions = best_of(problem, designs.take_while(|_| !interrupt.is_due()).map(built_as)).unwrap_or(decisions);
    }
    decisions
}
