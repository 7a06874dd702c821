//! A first set of sites.

use crate::assignment::instance::Instance;

/// Opens the site that saves most for as long as one does, ignoring capacities. Savings only shrink, so a site is
/// priced again only when it leads.
pub(crate) fn greedy_sites(instance: &Instance) -> Vec<usize> {
    let mut paying: Vec<f64> = instance
        .ranked
        .iter()
        .enumerate()
        .map(|(source, sites)| sites.last().map_or(0.0, |&site| instance.cost(source, site as usize)))
        .collect();
    let mut leaders: Vec<(f64, usize)> = (0..instance.sites.len()).map(|site| (f64::INFINITY, site)).collect();
    let mut open: Vec<usize> = Vec::new();
    while let Some((_, site)) =
        leaders.pop().filter(|leader| leader.0 >= 0.0 && open.len() < instance.open_places.most())
    {
        // While few sites are open every site is priced again and again, so a huge problem looks only near each.
        let reach = 64 + (8 * paying.len() / (open.len() + 4)).min(400_000 / instance.sites.len());
        let near = instance.reverse_candidates[site].iter().take(reach).map(|&source| source as usize);
        let saving = near.clone().map(|source| (paying[source] - instance.cost(source, site)).max(0.0)).sum::<f64>()
            - instance.sites[site].opening_cost;
        if leaders.last().is_some_and(|next| next.0 > saving) {
            leaders.insert(leaders.partition_point(|other| other.0 < saving), (saving, site));
        } else if saving >= 0.0 || open.is_empty() {
            for source in near {
                paying[source] = paying[source].min(instance.cost(source, site));
            }
            leaders.retain(|other| instance.sites[other.1].place != instance.sites[site].place);
            open.push(site);
        }
    }
    open
}
