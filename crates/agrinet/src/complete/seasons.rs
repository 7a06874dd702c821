//! The open choices of a list with seasons: routes and markets for each, and one facility and design for all.

use agrinet_io::Gap;
use agrinet_metaheuristics::{Control, Interrupt};
use agrinet_model::{Decisions, Problem};

use super::{best_of, plants, routes};

/// `gaps` has those of each season.
pub(super) fn choose(
    problem: &Problem,
    given: &Decisions,
    gaps: &[Vec<Gap>],
    interrupt: &Interrupt,
    control: &Control,
) -> Decisions {
    let settled = |mut whole: Decisions| {
        for (index, (season, gaps)) in problem.seasons().iter().zip(gaps).enumerate() {
            let markets: Vec<Gap> = gaps.iter().copied().filter(|gap| matches!(gap, Gap::Market(_))).collect();
            let own = plants::choose(season.problem(), season.own_decisions(&whole), &markets, interrupt);
            whole.seasons[index] = season.whole_decisions(routes::settle(season.problem(), own, gaps, control));
        }
        whole
    };
    let based_at = |facility| {
        let mut based = given.clone();
        based.facility = Some(facility);
        for route in based.seasons.iter_mut().flat_map(|season| &mut season.routes) {
            route.depot = facility.into();
        }
        settled(based)
    };
    // Every season lacks the same facility and designs, so the first tells which.
    let shared = gaps.first().map_or(&[][..], Vec::as_slice);
    let facilities = problem.network().facility_ids().filter(|_| shared.contains(&Gap::Facility));
    let mut decisions = best_of(problem, facilities.map(based_at)).unwrap_or_else(|| settled(given.clone()));
    for gap in shared {
        let Gap::Design(plant) = *gap else { continue };
        let site = decisions.seasons[0].plants[plant].site;
        let built_as = |design| {
            let mut changed = decisions.clone();
            let plants = changed.seasons.iter_mut().flat_map(|season| &mut season.plants);
            plants.filter(|plant| plant.site == site).for_each(|plant| plant.design = Some(design));
            changed
        };
        let designs = 0..problem.network().sites()[site.index()].designs.len();
        decisions = best_of(problem, designs.take_while(|_| !interrupt.is_due()).map(built_as)).unwrap_or(decisions);
    }
    decisions
}
