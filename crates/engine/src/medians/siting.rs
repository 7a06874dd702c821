//! A set of sites with its true cost, and the best blend of two such sets.

use crate::assignment::instance::Instance;

/// A blend may, on the way, have this many sites more or fewer than its first parent.
const DRIFT: isize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Siting {
    pub(crate) open: Vec<usize>,
    is_open: Vec<bool>,
    /// Each source's cheapest open site, with its cost.
    pub(crate) nearest: Vec<(usize, f64)>,
    pub(crate) cost: f64,
}

/// What changes if a group of sites is opened and closed as in the other parent.
#[derive(Clone, Copy, Default)]
struct Change {
    cost: f64,
    sites: isize,
}

/// Disjoint groups of sites, each named by one of them.
struct Groups(Vec<usize>);

impl Groups {
    fn of(&mut self, mut site: usize) -> usize {
        while self.0[site] != site {
            self.0[site] = self.0[self.0[site]];
            site = self.0[site];
        }
        site
    }

    fn join(&mut self, a: usize, b: usize) {
        let group = self.of(a);
        self.0[group] = self.of(b);
    }
}

impl Siting {
    /// `None` if the number of sites is not legal, or a source may use none of them.
    pub(crate) fn new(instance: &Instance, open: Vec<usize>) -> Option<Self> {
        let mut is_open = vec![false; instance.sites.len()];
        open.iter().for_each(|&site| is_open[site] = true);
        let cheapest = |source: usize| instance.cheapest_of(source, &open, |site| is_open[site]);
        let nearest: Vec<(usize, f64)> = (0..instance.supplies.len()).map(cheapest).collect::<Option<_>>()?;
        let opening: f64 = open.iter().map(|&site| instance.sites[site].opening_cost).sum();
        let cost = instance.constant + opening + nearest.iter().map(|pair| pair.1).sum::<f64>();
        instance.open_places.contains(open.len()).then_some(Self { open, is_open, nearest, cost })
    }

    pub(crate) fn closed(&self) -> Vec<usize> {
        (0..self.is_open.len()).filter(|&site| !self.is_open[site]).collect()
    }

    /// The sites that only one of the two opens fall into groups that share no source, and each group may follow either
    /// parent. This is the best legal choice, so it costs no more than `self`.
    pub(crate) fn blend(&self, other: &Self, instance: &Instance) -> Option<Self> {
        let differs = |site: usize| self.is_open[site] != other.is_open[site];
        let pairs = || self.nearest.iter().zip(&other.nearest);
        let mut groups = Groups((0..self.is_open.len()).collect());
        for (own, theirs) in pairs().filter(|(own, theirs)| differs(own.0) && differs(theirs.0)) {
            groups.join(own.0, theirs.0);
        }
        let mut changes = vec![Change::default(); self.is_open.len()];
        for (own, theirs) in pairs() {
            if let Some(site) = [own.0, theirs.0].into_iter().find(|&site| differs(site)) {
                changes[groups.of(site)].cost += theirs.1 - own.1;
            }
        }
        let differing: Vec<usize> =
            self.open.iter().chain(&other.open).copied().filter(|&site| differs(site)).collect();
        for &site in &differing {
            let sign = if other.is_open[site] { 1 } else { -1 };
            let change = &mut changes[groups.of(site)];
            change.cost += sign as f64 * instance.sites[site].opening_cost;
            change.sites += sign;
        }
        let names: Vec<usize> = differing.iter().copied().filter(|&site| groups.of(site) == site).collect();
        let is_legal = |drift: isize| {
            self.open.len().checked_add_signed(drift).is_some_and(|count| instance.open_places.contains(count))
        };
        let mut is_taken = vec![false; self.is_open.len()];
        let offered: Vec<Change> = names.iter().map(|&name| changes[name]).collect();
        for index in cheapest_changes(&offered, is_legal) {
            is_taken[names[index]] = true;
        }
        let mut open = self.open.clone();
        open.retain(|&site| !is_taken[groups.of(site)]);
        open.extend(other.open.iter().filter(|&&site| is_taken[groups.of(site)]));
        Self::new(instance, open)
    }
}

/// The changes that cost least together and leave the number of sites legal, by dynamic programming over that number.
fn cheapest_changes(changes: &[Change], is_legal: impl Fn(isize) -> bool) -> Vec<usize> {
    let slot = |drift: isize| (drift.abs() <= DRIFT).then(|| (drift + DRIFT) as usize);
    let at = |least: &[f64], drift: isize| slot(drift).map_or(f64::INFINITY, |slot| least[slot]);
    // For each number of changes considered, the least cost of each drift.
    let mut table: Vec<Vec<f64>> =
        vec![(-DRIFT..=DRIFT).map(|drift| if drift == 0 { 0.0 } else { f64::INFINITY }).collect()];
    for (index, change) in changes.iter().enumerate() {
        let least = &table[index];
        let next = |drift: isize| at(least, drift).min(at(least, drift - change.sites) + change.cost);
        table.push((-DRIFT..=DRIFT).map(next).collect());
    }
    let last = &table[changes.len()];
    let legal = (-DRIFT..=DRIFT).filter(|&drift| is_legal(drift));
    let mut drift = legal.min_by(|&a, &b| at(last, a).total_cmp(&at(last, b))).unwrap_or(0);
    let mut taken = Vec::new();
    for (index, change) in changes.iter().enumerate().rev() {
        if at(&table[index + 1], drift) < at(&table[index], drift) {
            taken.push(index);
            drift -= change.sites;
        }
    }
    taken
}
