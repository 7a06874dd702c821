//! Which of many candidates are worth a search: those that a Lagrangian bound opens or nearly opens (Avella et al.
//! 2012), and some around the open ones, in case it misleads.

use agrinet_metaheuristics::Stream;

use crate::assignment::instance::Instance;

/// A site counts as used by the bound from this share of its solutions on.
const USED: f64 = 0.01;
/// The share of the picks that go by the bound, and the chance that one of the others may lie anywhere.
const GUIDED_SHARE: f64 = 0.7;
const ANYWHERE_CHANCE: f64 = 0.1;
/// A site may be picked as if it stood up to this many times as far back.
const JITTER: f64 = 3.0;

/// The default knows of no bound, and picks at random.
#[derive(Clone, Default)]
pub(crate) struct Guide {
    /// How far the bound opens each site.
    usage: Vec<f64>,
    /// Each site's place when they are ordered by that, and then by what they would add to the bound.
    ranks: Vec<usize>,
}

impl Guide {
    pub(crate) fn new(usage: Vec<f64>, values: &[f64]) -> Self {
        let used = |site: usize| if usage[site] >= USED { usage[site] } else { 0.0 };
        let mut order: Vec<usize> = (0..usage.len()).collect();
        order.sort_by(|&a, &b| used(b).total_cmp(&used(a)).then(values[a].total_cmp(&values[b])));
        let mut ranks = vec![0; order.len()];
        for (rank, site) in order.into_iter().enumerate() {
            ranks[site] = rank;
        }
        Self { usage, ranks }
    }

    pub(crate) fn usage(&self, site: usize) -> f64 {
        self.usage.get(site).copied().unwrap_or(0.0)
    }

    pub(crate) fn used_sites(&self) -> impl Iterator<Item = usize> {
        (0..self.usage.len()).filter(|&site| self.usage[site] >= USED)
    }

    /// The `open` sites, and after them about `count` of the `closed` ones.
    pub(crate) fn core(
        &self,
        instance: &Instance,
        open: &[usize],
        mut closed: Vec<usize>,
        count: usize,
        stream: &mut Stream,
    ) -> Vec<usize> {
        let mut core = open.to_vec();
        if closed.len() <= count {
            core.append(&mut closed);
            return core;
        }
        if !self.ranks.is_empty() {
            let jittered = |&site: &usize| (self.ranks[site] as f64 * stream.between(1.0, JITTER), site);
            let mut ranked: Vec<(f64, usize)> = closed.iter().map(jittered).collect();
            let guided = (GUIDED_SHARE * count as f64) as usize;
            ranked.select_nth_unstable_by(guided, |a, b| a.0.total_cmp(&b.0));
            core.extend(ranked[..guided].iter().map(|pair| pair.1));
        }
        let mut is_free = vec![false; instance.sites.len()];
        closed.iter().for_each(|&site| is_free[site] = true);
        core.iter().for_each(|&site| is_free[site] = false);
        let ground = 1 + closed.len() / open.len().max(1);
        for _ in core.len()..open.len() + count {
            let near = stream.pick(open).and_then(|site| neighbour(instance, site, ground, &is_free, stream));
            let pick = near.filter(|_| !stream.chance(ANYWHERE_CHANCE)).or_else(|| stream.pick(&closed));
            if let Some(site) = pick.filter(|&site| is_free[site]) {
                is_free[site] = false;
                core.push(site);
            }
        }
        core
    }
}

/// A free site near `site`: often one of the nearest, and at most `ground` sites away.
fn neighbour(instance: &Instance, site: usize, ground: usize, is_free: &[bool], stream: &mut Stream) -> Option<usize> {
    let source = *instance.reverse_candidates[site].first()?;
    let skipped = (ground as f64).powf(stream.unit()) as usize - 1;
    let ranked = instance.ranked[source as usize].iter().map(|&other| other as usize);
    ranked.filter(|&other| is_free[other]).nth(skipped)
}
