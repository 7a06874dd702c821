//! Moving a whole cluster to the site that suits it best (Maranzana 1964). No other site's load changes.

use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;

/// The cluster may move to each member's this many cheapest sites.
const CHOICES: usize = 2;

/// Gives each open site's sources to the closed site that serves them all for least, where that saves.
pub(crate) fn recentre(solution: &mut Solution<'_, Plain>) {
    let instance = solution.instance;
    for old in solution.open_set().into_iter().filter(|&site| !instance.sites[site].is_required) {
        let members = solution.members[old].clone();
        let cost = |site: usize| {
            instance.sites[site].opening_cost + members.iter().map(|&source| instance.cost(source, site)).sum::<f64>()
        };
        let near = members.iter().flat_map(|&source| instance.ranked[source].iter().take(CHOICES));
        let mut others: Vec<usize> = near.map(|&site| site as usize).collect();
        others.retain(|&site| !solution.is_open[site] && instance.sites[site].capacity >= solution.loads[old]);
        others.sort_unstable();
        others.dedup();
        let best = others.into_iter().map(|site| (cost(site), site)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((least, new)) = best
            && least < cost(old) - 1e-9 * solution.scale
        {
            solution.switch(new);
            members.into_iter().for_each(|source| solution.shift(source, new));
            solution.switch(old);
        }
    }
}
