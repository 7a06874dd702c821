//! Add, drop and swap moves on a set of sites.

use agrinet_metaheuristics::Stream;
use agrinet_model::Limits;

use crate::search::race::Contender;

/// How many sites a move adds and drops. Half are plain swaps; the larger ones get out of sets that only just hold the
/// supply, where no single change is legal.
const ADDS_AND_DROPS: [(usize, usize); 10] =
    [(1, 1), (1, 1), (1, 1), (1, 1), (1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (2, 2)];
/// The most sites that a move adds to make up for what it drops, and how many of them lie near.
const MOST_ADDS: usize = 4;
const NEAR_ADDS: usize = 2;
/// The chance that a site is picked near the move's first one, and not anywhere.
const NEAR_CHANCE: f64 = 0.9;

/// What the moves need to know of a solution's sites.
pub(crate) trait Sited: Contender {
    fn site_count(&self) -> usize;

    /// In any order.
    fn open_sites(&self) -> &[usize];

    fn is_site_open(&self, site: usize) -> bool;

    fn may_close(&self, site: usize) -> bool;

    fn capacity(&self, site: usize) -> f64;

    /// What the open sites must hold.
    fn supply(&self) -> f64;

    /// On their number.
    fn limits(&self) -> Limits;

    /// The open site that closes if this one opens, because they share a place.
    fn displaced_by(&self, _site: usize) -> Option<usize> {
        None
    }

    /// A random source in a site's ground.
    fn source_near(&self, site: usize, stream: &mut Stream) -> Option<usize>;

    /// The sites that a source may use, best first.
    fn choices_of(&self, source: usize) -> impl Iterator<Item = usize>;

    fn has_same_sites(&self, other: &Self) -> bool {
        self.open_sites().len() == other.open_sites().len()
            && self.open_sites().iter().all(|&site| other.is_site_open(site))
    }
}

/// How many sites to add and to drop, if the limits ask for no more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    adds: usize,
    drops: usize,
}

impl Shape {
    pub(crate) fn draw(stream: &mut Stream) -> Self {
        let (adds, drops) = ADDS_AND_DROPS[stream.below(ADDS_AND_DROPS.len())];
        Self { adds, drops }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SiteMove {
    pub(crate) adds: Vec<usize>,
    pub(crate) drops: Vec<usize>,
}

impl SiteMove {
    /// Drops and adds sites around one spot, and more of either until the set has room and is of a legal size. `None`
    /// if it changes nothing, or leaves the set further from that than it was.
    pub(crate) fn propose(solution: &impl Sited, shape: Shape, stream: &mut Stream) -> Option<Self> {
        let limits = solution.limits();
        let supply = solution.supply();
        let mut change = Self::default();
        let (old_count, old_room) = change.count_and_room(solution);
        let mut spot = None;
        for _ in 0..shape.drops.max((old_count + shape.adds).saturating_sub(limits.most())) {
            let site = change.pick(solution, spot, true, stream);
            change.drops.extend(site);
            spot = spot.or(site);
        }
        for added in 0..MOST_ADDS {
            let (count, room) = change.count_and_room(solution);
            if added >= shape.adds && count >= limits.min && room >= supply {
                break;
            }
            // What a shortfall needs may lie anywhere.
            let Some(site) = change.pick(solution, spot.filter(|_| added < NEAR_ADDS), false, stream) else { break };
            change.adds.push(site);
            spot = spot.or(Some(site));
        }
        let (count, room) = change.count_and_room(solution);
        let surplus = |count: usize| count.saturating_sub(limits.most()) + limits.min.saturating_sub(count);
        let is_legal = surplus(count) <= surplus(old_count) && (room >= supply || old_room < supply);
        (is_legal && spot.is_some()).then_some(change)
    }

    /// The open sites after the move, in no order.
    pub(crate) fn sites<'a>(&'a self, solution: &'a impl Sited) -> impl Iterator<Item = usize> + 'a {
        let is_displaced = |site: usize| self.adds.iter().any(|&added| solution.displaced_by(added) == Some(site));
        let staying =
            solution.open_sites().iter().filter(move |&&site| !self.drops.contains(&site) && !is_displaced(site));
        staying.chain(&self.adds).copied()
    }

    fn count_and_room(&self, solution: &impl Sited) -> (usize, f64) {
        self.sites(solution).fold((0, 0.0), |(count, room), site| (count + 1, room + solution.capacity(site)))
    }

    /// An open site to drop or a closed one to add, which a source around `spot` ranks high; now and then any.
    fn pick(&self, solution: &impl Sited, spot: Option<usize>, is_open: bool, stream: &mut Stream) -> Option<usize> {
        let count = solution.site_count();
        let suits = |&site: &usize| {
            solution.is_site_open(site) == is_open
                && if is_open {
                    solution.may_close(site) && !self.drops.contains(&site)
                } else {
                    !self.adds.contains(&site)
                }
        };
        if let Some(spot) = spot
            && stream.chance(NEAR_CHANCE)
            && let Some(source) = solution.source_near(spot, stream)
        {
            // The fewer sites are open, the more closed ones lie within a site's own ground.
            let open_share = solution.open_sites().len() as f64 / count as f64;
            let chance = if is_open { 0.6 } else { open_share.clamp(0.03, 0.4) };
            if let Some(site) = solution.choices_of(source).filter(suits).find(|_| stream.chance(chance)) {
                return Some(site);
            }
        }
        // A few draws nearly always find one; the scan is for when hardly any suits.
        let first = stream.below(count);
        let draws =
            (0..8).filter_map(|_| if is_open { stream.pick(solution.open_sites()) } else { Some(stream.below(count)) });
        draws.chain(first..count).chain(0..first).find(suits)
    }
}
