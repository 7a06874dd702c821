//! The pairs of a source and a site that a very large problem does not keep. They are priced when a search asks.

/// The cost of a source at a site; `None` where the pair is not allowed.
pub(super) type PairCost = Box<dyn Fn(usize, usize) -> Option<f64> + Send + Sync>;

/// The sites near one source.
pub(crate) struct Neighbourhood {
    pub(crate) sites: Vec<usize>,
    /// No other site costs the source less.
    pub(crate) horizon: f64,
    /// Whether sites have costs of their own in a pair's, so that even the near ones may lie beyond the horizon.
    pub(crate) has_tolls: bool,
}

/// Finds a source's neighbourhood.
pub(crate) type Near<'a> = Option<&'a (dyn Fn(usize) -> Neighbourhood + Sync)>;

impl Neighbourhood {
    /// Its allowed sites with their costs, and a horizon, which without tolls the cheapest of them does not pass. Where no
    /// near site will do, as many others take their place.
    pub(super) fn priced(self, sites: usize, cost: impl Fn(usize) -> f64) -> (Vec<(f64, usize)>, f64) {
        let price = |site: usize| Some((cost(site), site)).filter(|pair| pair.0.is_finite());
        let near: Vec<(f64, usize)> = self.sites.iter().copied().filter_map(price).collect();
        if near.iter().any(|pair| pair.0 <= self.horizon || self.has_tolls) {
            return (near, self.horizon);
        }
        let mut all: Vec<(f64, usize)> = (0..sites).filter_map(price).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = self.sites.len().max(1);
        let horizon = all.get(count).map_or(f64::INFINITY, |pair| pair.0);
        all.truncate(count);
        (all, horizon)
    }
}

pub(super) struct FarPairs {
    pub(super) cost: PairCost,
    pub(super) may_split: bool,
    /// The costs of the sites that each source ranks after the first few, less its least.
    pub(super) later_costs: Vec<Vec<f64>>,
    /// Each source's least cost.
    pub(super) least: Vec<f64>,
    /// Each source's horizon, less its least cost.
    pub(super) horizons: Vec<f64>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_no_near_site_is_allowed_the_cheapest_others_take_their_place() {
        let near = || Neighbourhood { sites: vec![0, 1], horizon: 2.0, has_tolls: false };
        let from = |first: usize| move |site: usize| if site < first { f64::INFINITY } else { site as f64 };
        assert_eq!(near().priced(6, from(1)), (vec![(1.0, 1)], 2.0));
        assert_eq!(near().priced(6, from(3)), (vec![(3.0, 3), (4.0, 4)], 5.0));
        assert_eq!(near().priced(6, from(5)), (vec![(5.0, 5)], f64::INFINITY));
    }
}
