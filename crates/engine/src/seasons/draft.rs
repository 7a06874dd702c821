//! One season's solution under a layout that it may not change.

use std::sync::Arc;

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Decisions;

use super::layout::Layout;
use crate::assignment::shipping::Peaks;
use crate::search::budget::Budget;

/// A draft never changes, so solutions that have a season in common share it.
pub(crate) type AnyDraft<'a> = Arc<dyn Draft<'a> + 'a>;

/// For plants: what size costs in a search, in place of the season's share.
pub(crate) type Sizing = Option<Arc<Peaks>>;

pub(crate) trait Draft<'a>: Send + Sync {
    /// With penalties, and with the season's share of what is paid once.
    fn cost(&self) -> f64;

    /// 0 if it keeps every rule. Otherwise it is at least 1, and grows by about 1 for each source that does not fit.
    fn shortage(&self) -> f64;

    /// What a search over sets of sites should start from, in units of cost.
    fn temperature(&self) -> f64;

    /// A quick lower bound on its cost under another layout, and the iterations that it took.
    fn floor(&self, _: &Layout) -> (f64, f64) {
        (f64::NEG_INFINITY, 0.0)
    }

    /// The draft under another layout with the same facility, mended around the change, and the iterations that it took.
    fn moved(&self, layout: &Layout, sizing: Sizing, interrupt: &Interrupt, stream: &mut Stream)
    -> (AnyDraft<'a>, f64);

    /// Searches on one thread, from `factor` times the full temperature. The result may be worse.
    fn refined(&self, factor: f64, sizing: Sizing, budget: &mut Budget, stream: &mut Stream) -> AnyDraft<'a>;

    /// Searches on all threads, if that does better with such a budget than one thread for each season would.
    fn searched(&self, _budget: Budget, _stream: &mut Stream) -> Option<AnyDraft<'a>> {
        None
    }

    /// For plants: what each site of the layout takes in, in its order.
    fn intakes(&self) -> Vec<f64> {
        Vec::new()
    }

    fn decisions(&self, interrupt: &Interrupt) -> Decisions;
}
