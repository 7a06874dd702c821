//! A first solution for some wanted sites.

use std::cmp::Reverse;

use agrinet_metaheuristics::Stream;

use super::descent::enforce_capacities;
use super::instance::Instance;
use super::second_level::SecondLevel;
use super::solution::Solution;

/// The site that a source had in an earlier plan, if any.
pub type Preference<'a> = &'a dyn Fn(usize) -> Option<usize>;

/// Opens `wanted` and whatever else is needed, places the sources, and makes one descent in which capacities are as good as hard.
pub fn first_solution<'a, S: SecondLevel>(
    instance: &'a Instance,
    second_level: S,
    wanted: &[usize],
    preferred: Preference<'_>,
    stream: &mut Stream,
) -> Solution<'a, S> {
    let mut solution = place_sources(instance, second_level, wanted, preferred, stream);
    // Without a matrix a descent takes seconds, and is better left to the districts.
    if !instance.keeps_all_pairs() && !solution.is_feasible() {
        evict_overloads(&mut solution, stream);
    }
    if instance.keeps_all_pairs() || !solution.is_feasible() {
        enforce_capacities(&mut solution);
    }
    solution
}

/// Opens `wanted`, as far as one site to a place allows, and whatever else the rules or the sources need. Sources go to
/// their `preferred` site if they may, and otherwise, largest first, to the cheapest with room. `second_level` is empty.
pub(crate) fn place_sources<'a, S: SecondLevel>(
    instance: &'a Instance,
    second_level: S,
    wanted: &[usize],
    preferred: Preference<'_>,
    stream: &mut Stream,
) -> Solution<'a, S> {
    let mut solution = Solution::empty(instance, second_level);
    open_enough(&mut solution, wanted);
    enlarge_sites(&mut solution);
    let choice = |solution: &Solution<'_, S>, source: usize| {
        preferred(source).filter(|&site| solution.is_open[site] && instance.cost(source, site).is_finite())
    };
    let mut order: Vec<usize> = (0..instance.supplies.len()).collect();
    order.sort_by_cached_key(|&source| {
        (choice(&solution, source).is_none(), Reverse(instance.supplies[source].to_bits()))
    });
    for source in order {
        let site = choice(&solution, source).unwrap_or_else(|| site_with_room(&mut solution, source));
        solution.enter(source, site);
        solution.second_level.transfer(source, None, site);
    }
    solution.second_level.settle(&solution.open, stream);
    solution.scale = typical_regret(&solution);
    solution.reweigh(|solution, _| solution.usual_weight());
    solution
}

/// The wanted and the required sites, and then the cheapest for their size until the supply and the least count fit.
fn open_enough<S: SecondLevel>(solution: &mut Solution<'_, S>, wanted: &[usize]) {
    let limits = solution.instance.open_places;
    let sites = &solution.instance.sites;
    let unit_cost = |site: usize| sites[site].opening_cost / sites[site].capacity;
    let mut by_value: Vec<usize> = (0..sites.len()).collect();
    by_value.sort_by(|&a, &b| unit_cost(a).total_cmp(&unit_cost(b)));
    let try_open = |solution: &mut Solution<'_, S>, site: usize| {
        if solution.open.len() < limits.most() && solution.open_sibling(site).is_none() {
            solution.switch(site);
        }
    };
    let required = wanted.iter().chain(&by_value).filter(|&&site| sites[site].is_required);
    for &site in required.chain(wanted) {
        try_open(solution, site);
    }
    for site in by_value {
        if solution.open.len() < limits.min || solution.lacks_capacity() {
            try_open(solution, site);
        }
    }
}

/// Where the limit on their number leaves the sites too small, exchanges the smallest for the largest.
fn enlarge_sites<S: SecondLevel>(solution: &mut Solution<'_, S>) {
    let sites = &solution.instance.sites;
    let by_size = |a: &usize, b: &usize| sites[*a].capacity.total_cmp(&sites[*b].capacity);
    while solution.lacks_capacity() {
        let smallest = solution.open.iter().copied().filter(|&site| !sites[site].is_required).min_by(by_size);
        let largest = (0..sites.len()).filter(|&site| solution.open_sibling(site).is_none()).max_by(by_size);
        let Some((old, new)) = smallest.zip(largest).filter(|(old, new)| by_size(old, new).is_lt()) else { return };
        solution.switch(old);
        solution.switch(new);
    }
}

/// The last resort: sends sources from each overloaded site to any room, however far, or to a site that opens.
pub(crate) fn evict_overloads<S: SecondLevel>(solution: &mut Solution<'_, S>, stream: &mut Stream) {
    let known = solution.open.len();
    for site in solution.open.clone() {
        for source in solution.members[site].clone() {
            if solution.is_overloaded(site) {
                let to = site_with_room(solution, source);
                solution.shift(source, to);
            }
        }
    }
    solution.second_level.settle(&solution.open[known..], stream);
}

/// The cheapest open site with room; or else one that can still open, which it opens; or else the least loaded.
pub(super) fn site_with_room<S: SecondLevel>(solution: &mut Solution<'_, S>, source: usize) -> usize {
    let instance = solution.instance;
    let room = |site: usize| instance.sites[site].capacity - solution.loads[site];
    if let Some(site) = solution.open_choices(source).find(|&site| room(site) >= instance.supplies[source]) {
        return site;
    }
    let roomiest = solution.open_choices(source).max_by(|&a, &b| room(a).total_cmp(&room(b)));
    let is_at_limit = solution.open.len() >= instance.open_places.most();
    let may_open = roomiest.is_none() || !is_at_limit;
    let mut ranked = instance.ranked[source].iter().map(|&site| site as usize);
    let fresh = ranked.find(|&site| solution.open_sibling(site).is_none()).filter(|_| may_open);
    let must_look_far = instance.horizon(source).is_finite() && (is_at_limit || fresh.is_none());
    let far = must_look_far.then(|| far_site(solution, source, !is_at_limit)).flatten();
    // With every place taken by a design that refuses this source, two designs share a place until a move mends it.
    let site = far.or(fresh).or(roomiest).unwrap_or(instance.ranked[source][0] as usize);
    if !solution.is_open[site] {
        solution.switch(site);
    }
    site
}

/// The same choice among all sites, for a source that ranks only the near ones.
fn far_site<S: SecondLevel>(solution: &Solution<'_, S>, source: usize, may_open: bool) -> Option<usize> {
    let instance = solution.instance;
    let cheapest_open = |least_room: f64| {
        let has_room = |site: usize| instance.sites[site].capacity - solution.loads[site] >= least_room;
        instance.cheapest_of(source, &solution.open, |site| solution.is_open[site] && has_room(site))
    };
    let mut choice = cheapest_open(instance.supplies[source]);
    if choice.is_none() && may_open {
        let all: Vec<usize> = (0..instance.sites.len()).collect();
        choice = instance.cheapest_of(source, &all, |site| !solution.is_open[site]);
    }
    choice.or_else(|| cheapest_open(f64::NEG_INFINITY)).map(|choice| choice.0)
}

/// The mean cost of a source's second choice; where that is 0, of its last; or else its share of the whole cost.
fn typical_regret<S: SecondLevel>(solution: &Solution<'_, S>) -> f64 {
    let instance = solution.instance;
    let sources = 0..solution.site_of.len();
    let regret = |source: usize| {
        let mut costs = solution.open_choices(source).map(|site| instance.cost(source, site));
        costs.next().zip(costs.next()).map_or(0.0, |(first, second)| second - first)
    };
    let spread =
        |source: usize| instance.ranked[source].last().map_or(0.0, |&site| instance.cost(source, site as usize));
    let count = sources.len().max(1) as f64;
    let sums = [sources.clone().map(regret).sum(), sources.map(spread).sum(), solution.penalised().abs()];
    sums.into_iter().find(|&sum: &f64| sum > 0.0).unwrap_or(count) / count
}
