//! The quick tests, season by season.

use super::{Obstacle, Obstacles};
use crate::{Harvest, Problem};

/// A season that has no plan by itself has none with sites that must serve the others too.
pub(super) fn screen(problem: &Problem) -> Obstacles {
    let mut found = Obstacles::default();
    for season in problem.seasons() {
        let Err(own) = season.problem().screen() else { continue };
        if own.causes().iter().all(is_about_sites_alone) {
            return own;
        }
        for (cause, reason) in own.causes().iter().zip(own.reasons()) {
            found.add(in_whole(cause.clone(), season), format!("in season \"{}\", {reason}", season.id()));
        }
        found.count_unlisted(own.unlisted());
    }
    found
}

fn is_about_sites_alone(cause: &Obstacle) -> bool {
    matches!(cause, Obstacle::TooFewSites { .. } | Obstacle::TooManyRequired { .. })
}

/// The obstacle, with the whole problem's indices of sources.
fn in_whole(mut cause: Obstacle, season: &Harvest) -> Obstacle {
    use Obstacle::*;
    match &mut cause {
        SourceTooLarge { source, .. }
        | BeyondRadius { source, .. }
        | LeastRadius { source, .. }
        | NoTruck { source }
        | ArrivesTooLate { source, .. }
        | DeliversTooLate { source, .. }
        | DayEndsTooLate { source, .. }
        | DayTooLong { source, .. } => *source = season.whole_source(*source),
        CutOff { place } | TripTooLong { place, .. } => *place = season.whole_place(*place),
        TooFewSites { .. }
        | TooManyRequired { .. }
        | NoSite
        | TotalCapacity { .. }
        | FeedstockCapacity { .. }
        | WholeSupplies { .. }
        | LargeSupplies { .. }
        | TooFewRoutes { .. }
        | TooFewSiteRoutes { .. }
        | TooManyRoutes { .. }
        | TruckCapacity { .. }
        | TooFewStops { .. } => {}
    }
    cause
}
