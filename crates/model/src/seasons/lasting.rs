//! What lasts from season to season: the sites, the facility and the plants' designs. These variants of a problem serve
//! our solvers, and are no part of the API.

use crate::plant_siting::ScaleCost;
use crate::{Decisions, Facility, Plant, Problem, Site, SiteId};

impl Decisions {
    /// The design that is built at a site, in whichever season or list it is named first.
    #[doc(hidden)]
    pub fn design_at(&self, site: SiteId) -> Option<usize> {
        let plants = self.plants.iter().chain(self.seasons.iter().flat_map(|season| &season.plants));
        plants.filter(|plant| plant.site == site).find_map(|plant: &Plant| plant.design)
    }
}

impl Problem {
    /// The problem with the cost of the plants' size multiplied by `size_factor`, and all else that is paid once by
    /// `factor`; `None` if that makes a number too large.
    #[doc(hidden)]
    pub fn with_lasting_costs_times(&self, factor: f64, size_factor: f64) -> Option<Self> {
        let scale_sites = |sites: &mut Vec<Site>| {
            for site in sites {
                site.opening_cost *= factor;
                site.population *= factor;
                site.designs.iter_mut().for_each(|design| design.opening_cost *= factor);
            }
        };
        let scale_facilities =
            |facilities: &mut Vec<Facility>| facilities.iter_mut().for_each(|facility| facility.opening_cost *= factor);
        let built = match self {
            Self::Clustering(own) => own.to_builder().edit_sites(scale_sites).build().map(Self::from),
            Self::LocationRouting(own) => own.to_builder().edit_sites(scale_sites).build().map(Self::from),
            Self::StorageNetwork(own) => {
                own.to_builder().edit_sites(scale_sites).edit_facilities(scale_facilities).build().map(Self::from)
            }
            Self::PlantSiting(own) => {
                let mut builder = own.to_builder().edit_sites(scale_sites);
                if let Some(law) = own.scale_cost() {
                    builder = builder.scale_cost(ScaleCost { base_cost: law.base_cost * size_factor, ..law });
                }
                builder.build().map(Self::from)
            }
        };
        built.ok()
    }

    /// The problem in which only the sites, the designs and the facility of a plan can be chosen. Sites keep their
    /// indices, while the one facility and each site's one design are number 0.
    #[doc(hidden)]
    pub fn with_sites_of(&self, plan: &Decisions) -> Option<Self> {
        let fix = |sites: &mut Vec<Site>| {
            for (id, site) in self.network().site_ids().zip(sites) {
                site.required = plan.open.contains(&id);
                if !site.required {
                    // The quick tests of infeasibility then see that it is of no use.
                    site.capacity = Some(0.0);
                } else if let Some(design) = plan.design_at(id) {
                    site.designs = vec![site.designs.swap_remove(design)];
                }
            }
        };
        let count = crate::Limits::exactly(plan.open.len());
        if let (Self::StorageNetwork(own), Some(facility)) = (self, plan.facility) {
            let builder = own.to_builder().only_facility(self.network().id(facility));
            return builder.edit_sites(fix).open_sites(count).build().ok().map(Self::from);
        }
        rebuild!(self, |builder| builder.edit_sites(fix).open_sites(count)).ok()
    }
}
