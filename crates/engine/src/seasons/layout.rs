//! What is chosen once for all seasons.

use agrinet_model::{Decisions, FacilityId, SiteId};

/// One way to open a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Build {
    pub(crate) site: SiteId,
    pub(crate) design: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    /// In order, and at most one for a site.
    pub(crate) builds: Vec<Build>,
    pub(crate) facility: Option<FacilityId>,
}

impl Layout {
    /// The indices of the open sites, in order.
    pub(crate) fn sites(&self) -> Vec<usize> {
        self.builds.iter().map(|build| build.site.index()).collect()
    }

    /// Gives decisions these sites and this facility, and leaves the rest as it is.
    pub(crate) fn impose(&self, decisions: &mut Decisions) {
        decisions.open = self.builds.iter().map(|build| build.site).collect();
        decisions.facility = self.facility;
    }
}
