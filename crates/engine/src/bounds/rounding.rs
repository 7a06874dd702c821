//! From a bound to a plan. Near its best multipliers a relaxation takes turns among overlapping clusters, and those that
//! it takes often and that overlap little are nearly a solution.

use super::knapsack::Knapsack;
use super::sites::Offers;
use crate::assignment::instance::Instance;

/// A site that the bound opens less than this is not considered.
const LEAST_USAGE: f64 = 1e-4;
/// A site's merit is its usage, times the share of its cluster that is still free to this power.
const OVERLAP_POWER: i32 = 4;

pub(crate) struct Rounding {
    pub(crate) open: Vec<usize>,
    /// Some sources are left without a site.
    pub(crate) site_of: Vec<Option<usize>>,
}

impl Rounding {
    /// As many sites as the bound's `usage` adds up to.
    pub(crate) fn new(instance: &Instance, usage: &[f64], multipliers: &[f64]) -> Self {
        let mut offers = Offers::default();
        offers.collect(instance, multipliers, |_| 0.0, 0.0);
        let mut clusters = offers.0;
        let mut leaders: Vec<(f64, usize)> = Vec::new();
        for site in (0..usage.len()).filter(|&site| usage[site] >= LEAST_USAGE) {
            Knapsack::fractional(&mut clusters[site], instance.sites[site].capacity);
            clusters[site].retain(|item| item.share == 1.0);
            leaders.push((f64::INFINITY, site));
        }
        let count = usage.iter().sum::<f64>().round() as usize;
        let mut rounding = Self { open: Vec::new(), site_of: vec![None; instance.supplies.len()] };
        // Merits only shrink, so a site is judged again only when it leads.
        while let Some((_, site)) = leaders.pop().filter(|_| rounding.open.len() < count) {
            let free = clusters[site].iter().filter(|item| rounding.site_of[item.index].is_none()).count();
            let merit = usage[site] * (free as f64 / clusters[site].len().max(1) as f64).powi(OVERLAP_POWER);
            if leaders.last().is_some_and(|next| next.0 > merit) {
                leaders.insert(leaders.partition_point(|other| other.0 < merit), (merit, site));
                continue;
            }
            rounding.open.push(site);
            for item in &clusters[site] {
                rounding.site_of[item.index].get_or_insert(site);
            }
        }
        rounding
    }
}
