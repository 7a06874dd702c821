//! Some neighbouring open sites, their sources and the candidates among them, as a problem of their own (Taillard and
//! Voß 2002). Its moves are quick, and districts can be searched side by side.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Limits;

use super::guide::Guide;
use crate::assignment::instance::{Instance, Site};
use crate::assignment::second_level::Plain;
use crate::assignment::solution::Solution;
use crate::assignment::start::place_sources;
use crate::search::race::Contender;

/// A district has fewer sites than wanted if they would have more sources than this, but at least this many.
const MOST_SOURCES: usize = 5_000;
const LEAST_SITES: usize = 4;
/// It has this many closed sites and so many more for each open one, unless that would make too many pairs.
const LEAST_CLOSED: usize = 30;
const CLOSED_EACH: usize = 4;
const MOST_PAIRS: usize = 1_000_000;

pub(crate) struct District {
    sources: Vec<usize>,
    /// The open ones first.
    sites: Vec<usize>,
    open: usize,
    limits: Limits,
}

/// A better plan for a district, by the numbers of the whole problem.
pub(crate) struct Revision {
    closing: Vec<usize>,
    opening: Vec<usize>,
    deliveries: Vec<(usize, usize)>,
    pub(crate) saving: f64,
}

impl Revision {
    pub(crate) fn apply(self, solution: &mut Solution<'_, Plain>) {
        self.opening.into_iter().for_each(|site| solution.switch(site));
        for (source, site) in self.deliveries {
            solution.shift(source, site);
        }
        self.closing.into_iter().for_each(|site| solution.switch(site));
    }
}

/// The open sites in groups of about `size` neighbours, each around a random one.
fn group(solution: &Solution<'_, Plain>, size: usize, stream: &mut Stream) -> Vec<Vec<usize>> {
    let mut left = solution.open.clone();
    let mut groups = Vec::new();
    let mut centre = stream.below(solution.site_of.len());
    for remaining in (1..=(left.len() + size / 2).max(size) / size).rev() {
        left.sort_by_cached_key(|&site| solution.instance.cost(centre, site).to_bits());
        let rest = left.split_off(left.len().div_ceil(remaining));
        groups.push(std::mem::replace(&mut left, rest));
        // Working inwards from the far edge leaves no scattered rest.
        let far = left.iter().rev().find_map(|&site| stream.pick(&solution.members[site]));
        centre = far.unwrap_or(centre);
    }
    groups
}

impl District {
    /// Cuts a solution into districts of about `size` open sites. They share no source and no site, and the
    /// limits on the number of sites hold whatever each does within its own.
    pub(crate) fn cut(solution: &Solution<'_, Plain>, size: usize, guide: &Guide, stream: &mut Stream) -> Vec<Self> {
        let instance = solution.instance;
        let open = solution.open.len();
        let size = size.min(MOST_SOURCES * open / solution.site_of.len().max(1)).max(LEAST_SITES);
        let groups = group(solution, size, stream);
        let mut group_of = vec![0; instance.sites.len()];
        for (index, sites) in groups.iter().enumerate() {
            sites.iter().for_each(|&site| group_of[site] = index);
        }
        let mut closed = vec![Vec::new(); groups.len()];
        for site in (0..instance.sites.len()).filter(|&site| !solution.is_open[site]) {
            let group = match instance.reverse_candidates[site].first() {
                Some(&source) => group_of[solution.site_of[source as usize]],
                // A site that is near no source may still be the cheapest to open.
                None => stream.below(groups.len()),
            };
            closed[group].push(site);
        }
        let count = groups.len();
        let share = |slack: usize, index: usize| slack / count + usize::from(index < slack % count);
        let surplus = open.saturating_sub(instance.open_places.min);
        let room = instance.open_places.most().min(instance.sites.len()).saturating_sub(open);
        let district = |(index, (open, closed)): (usize, (Vec<usize>, Vec<usize>))| {
            let sources: Vec<usize> = open.iter().flat_map(|&site| &solution.members[site]).copied().collect();
            let wanted = (CLOSED_EACH * open.len()).min(MOST_PAIRS / sources.len().max(1));
            let mut limits = Limits::at_most(open.len() + share(room, index));
            limits.min = open.len().saturating_sub(share(surplus, index));
            let sites = guide.core(instance, &open, closed, LEAST_CLOSED + wanted, stream);
            Self { sources, sites, open: open.len(), limits }
        };
        groups.into_iter().zip(closed).enumerate().map(district).collect()
    }

    /// Improves the district's part of `whole` by `search`. `None` if that neither saves nor mends.
    pub(crate) fn revise(
        &self,
        whole: &Solution<'_, Plain>,
        interrupt: &Interrupt,
        stream: &mut Stream,
        search: impl FnOnce(&mut Solution<'_, Plain>, &mut Stream),
    ) -> Option<Revision> {
        let outer = whole.instance;
        let supplies = self.sources.iter().map(|&source| outer.supplies[source]).collect();
        let sites = self.sites.iter().enumerate().map(|(place, &site)| Site { place, ..outer.sites[site] }).collect();
        let cost = |source: usize, site: usize| Some(outer.cost(self.sources[source], self.sites[site]));
        let instance = Instance::new(supplies, sites, self.limits, false, cost, interrupt)?;
        let open: Vec<usize> = (0..self.open).collect();
        let present = |source: usize| self.sites.iter().position(|&site| site == whole.site_of[self.sources[source]]);
        let mut part = place_sources(&instance, Plain, &open, &present, stream);
        let before = part.standing();
        search(&mut part, stream);
        let saving = before.cost - part.penalised();
        if !part.is_feasible() || (saving <= 1e-9 * part.scale && !before.is_infeasible) {
            return None;
        }
        let changed = |is_open: bool| {
            let own = self.sites.iter().zip(&part.is_open);
            own.filter(|&(&site, &now)| now == is_open && whole.is_open[site] != now).map(|(&site, _)| site).collect()
        };
        let deliveries = self.sources.iter().zip(&part.site_of).map(|(&source, &site)| (source, self.sites[site]));
        Some(Revision { closing: changed(false), opening: changed(true), deliveries: deliveries.collect(), saving })
    }
}
