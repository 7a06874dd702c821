//! The pairs of a source and a site over which an exact solver may look for a better star.

use agrinet_metaheuristics::Interrupt;

use super::guide::Guide;
use super::ranking::RankedSet;
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::transport::Transport;

/// Under the same sites there are about this many deliveries beyond one for each source.
const SECOND_CHOICES: usize = 400;
/// A transportation problem of more pairs takes too long.
const MOST_PAIRS: usize = 200_000;
/// A reduced model has as many closed sites as open ones, but at least this many. A source gets at most so many of them all.
const LEAST_CANDIDATES: usize = 10;
const MOST_CHOICES: usize = 6;

/// The deliveries that a better plan with the same sites could use, the likeliest first: by the prices of the
/// transportation problem, no such plan has one whose regret exceeds the gap to that problem's cost.
pub(crate) fn promising_deliveries(solution: &Solution<'_, Plain>, interrupt: &Interrupt) -> Vec<(usize, usize)> {
    let instance = solution.instance;
    let is_small = instance.supplies.len() * solution.open.len() <= MOST_PAIRS && instance.keeps_all_pairs();
    let set = (is_small && !interrupt.is_due()).then(|| {
        RankedSet::new(instance, solution.open_set(), &[], f64::INFINITY, &mut Transport::default(), interrupt)
    });
    let Some(set) = set.flatten() else { return Vec::new() };
    let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
    for (source, supply) in instance.supplies.iter().enumerate() {
        let least = set.choice(instance, source).1;
        let regret = |site: usize| instance.cost(source, site) + set.prices[site] * supply - least;
        let regrets = set.sites.iter().map(|&site| (regret(site), source, site));
        pairs.extend(regrets.filter(|pair| pair.0 <= solution.penalised() - set.cost));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.truncate(instance.supplies.len() + SECOND_CHOICES);
    pairs.into_iter().map(|(_, source, site)| (source, site)).collect()
}

/// The deliveries to the open sites and to the closed ones that the bound opens most, as in the core problems of Avella et
/// al. (2012). Each source gets those that are no dearer than its second open site. Empty if the bound favours no other.
pub(crate) fn reduced_model(solution: &Solution<'_, Plain>, guide: &Guide) -> Vec<(usize, usize)> {
    let mut candidates: Vec<usize> = guide.used_sites().filter(|&site| !solution.is_open[site]).collect();
    if candidates.is_empty() {
        return Vec::new();
    }
    candidates.sort_by(|&a, &b| guide.usage(b).total_cmp(&guide.usage(a)));
    candidates.truncate(solution.open.len().max(LEAST_CANDIDATES));
    let mut is_in_core = solution.is_open.clone();
    candidates.into_iter().for_each(|site| is_in_core[site] = true);

    let mut pairs = Vec::new();
    for (source, ranked) in solution.instance.ranked.iter().enumerate() {
        let mut open_sites = 0;
        for site in ranked.iter().map(|&site| usize::from(site)).filter(|&site| is_in_core[site]).take(MOST_CHOICES) {
            pairs.push((source, site));
            open_sites += usize::from(solution.is_open[site]);
            if open_sites == 2 {
                break;
            }
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use agrinet_metaheuristics::Stream;
    use agrinet_model::Limits;

    use super::*;
    use crate::assignment::instance::{Instance, Site};
    use crate::assignment::start::place_sources;

    #[test]
    fn a_reduced_model_has_the_open_sites_and_those_that_the_bound_uses() {
        // A source and a site at each of 0 to 5 on a line. Sites 1 and 4 are open, and the bound also uses 0.
        let sites = (0..6).map(|place| Site { capacity: 6.0, opening_cost: 0.0, place, is_required: false }).collect();
        let cost = |source: usize, site: usize| Some(source.abs_diff(site) as f64);
        let instance =
            Instance::new(vec![1.0; 6], sites, Limits::at_most(2), false, cost, &Interrupt::default()).unwrap();
        let solution = place_sources(&instance, Plain, &[1, 4], &|_| None, &mut Stream::new(1));
        let pairs = reduced_model(&solution, &Guide::new(vec![0.4, 0.6, 0.0, 0.0, 1.0, 0.0], &[0.0; 6]));
        let sites_of = |source| pairs.iter().filter(|pair| pair.0 == source).map(|pair| pair.1).collect::<Vec<_>>();
        assert_eq!([sites_of(0), sites_of(5)], [vec![0, 1, 4], vec![4, 1]]);
        assert_eq!(reduced_model(&solution, &Guide::default()), []);
    }
}
