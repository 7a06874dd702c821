//! CVRPC and its relaxation. Route k is that of centre k, as in (23), which loses nothing and removes a symmetry.

use std::collections::HashSet;

use agrinet_model::{Network, Place};

use super::{Clustered, Clusters, centres};
use crate::blocks::{Allocation, cycles};
use crate::layer::{End, Model, Point, Sum, Var, negated, ones};
use crate::{Error, Settings};

/// A cut holds with any one node of its set left out; it is written for this many.
const SPARED: usize = 3;

/// Arcs x by route. Nodes are the sources and then the centres; the dummy depot has no number.
struct Paths<'a> {
    network: &'a Network,
    places: Vec<Place>,
    /// From, to, and the variable.
    arcs: Vec<(usize, usize, Var)>,
    /// For each route, where its arcs end in the list, and each node that may be on it with the variable that says so.
    routes: Vec<(usize, Vec<(usize, Var)>)>,
}

/// With `connected`, subtours are cut off in rounds (12).
pub(super) fn solve(
    mut model: Model,
    network: &Network,
    allocation: &Allocation<'_>,
    connected: bool,
    settings: &Settings,
) -> Result<Clustered, Error> {
    let mut paths = Paths { network, places: network.places().collect(), arcs: Vec::new(), routes: Vec::new() };
    for centre in 0..network.sites().len() {
        if settings.interrupt.is_due() {
            return Ok(Clustered { clusters: None, is_infeasible: false });
        }
        paths.add_route(&mut model, allocation, centre);
    }
    if connected {
        paths.cut_relaxation(&mut model, settings)?;
    }
    let mut best: Option<Clusters> = None;
    loop {
        let answer = model.solve(settings)?;
        let Some(point) = &answer.point else {
            return Ok(Clustered { clusters: best, is_infeasible: answer.end == End::Infeasible });
        };
        let (pieces, subtours) = paths.pieces(point);
        let is_done = !connected || subtours.is_empty();
        let centres = centres(allocation, point);
        // A round that still has subtours yields clusters too: open them up and chain them into paths.
        let distance = if is_done { paths.distance(point) } else { paths.chained_distance(&pieces, &centres) };
        let is_optimal = is_done && answer.end == End::Optimal;
        if is_optimal || distance < best.as_ref().map_or(f64::INFINITY, |best| best.distance) {
            best = Some(Clusters { centres, distance, is_optimal });
        }
        if is_done || answer.end != End::Optimal {
            return Ok(Clustered { clusters: best, is_infeasible: false });
        }
        subtours.iter().for_each(|subtour| paths.forbid(&mut model, subtour));
    }
}

impl Paths<'_> {
    /// (2), (6), (10) and (11): each member has one arc in and one out, and at most one path leaves the depot.
    fn add_route(&mut self, model: &mut Model, allocation: &Allocation<'_>, centre: usize) {
        let site = agrinet_model::SiteId::new(centre);
        let sources =
            self.network.source_ids().filter_map(|source| Some((source.index(), allocation.share(source, site)?)));
        let members: Vec<(usize, Var)> =
            sources.chain([(self.network.sources().len() + centre, allocation.open[centre])]).collect();
        let mut dummy =
            |family| members.iter().map(|&(node, _)| model.binary(family, &[node, centre], 0.0)).collect::<Vec<Var>>();
        let (starts, ends) = (dummy("start"), dummy("end"));
        model.at_most("one_path", ones(starts.iter().copied()), 1.0);
        let [mut inward, mut outward] =
            [starts, ends].map(|vars| vars.into_iter().map(|var| vec![var]).collect::<Vec<_>>());
        for (a, &(from, _)) in members.iter().enumerate() {
            for (b, &(to, _)) in members.iter().enumerate().filter(|&(b, _)| b != a) {
                let Some(distance) = self.network.distance(self.places[from], self.places[to]) else { continue };
                let var = model.binary("x", &[from, to, centre], distance);
                outward[a].push(var);
                inward[b].push(var);
                self.arcs.push((from, to, var));
            }
        }
        for (arcs, &(_, is_member)) in inward.into_iter().zip(&members).chain(outward.into_iter().zip(&members)) {
            model.equal("degree", ones(arcs).chain([(is_member, -1.0)]), 0.0);
        }
        self.routes.push((self.arcs.len(), members));
    }

    /// Most subtours show in the linear relaxation already, where finding them is far cheaper than in an integer round.
    fn cut_relaxation(&self, model: &mut Model, settings: &Settings) -> Result<(), Error> {
        let (limits, mut known) = (settings.clone().interrupt(settings.interrupt.after_share(0.3)), HashSet::new());
        while let (Some(point), cuts) = (model.relaxed().solve(&limits)?.point, known.len()) {
            for least in [1e-6, 0.2, 0.4] {
                let mut first = 0;
                for &(end, _) in &self.routes {
                    let links = self.arcs[std::mem::replace(&mut first, end)..end]
                        .iter()
                        .filter(|arc| point.value(arc.2) > least);
                    for mut part in cycles(self.places.len(), links.flat_map(|arc| [(arc.0, arc.1), (arc.1, arc.0)])) {
                        part.sort_unstable();
                        let is_broken =
                            |row: &Sum| row.iter().map(|&(var, factor)| factor * point.value(var)).sum::<f64>() > 1e-3;
                        if part.len() > 1 && !known.contains(&part) && self.rows_against(&part).iter().any(is_broken) {
                            self.forbid(model, &part);
                            known.insert(part);
                        }
                    }
                }
            }
            if known.len() == cuts {
                break;
            }
        }
        Ok(())
    }

    /// (12) for each route, in its tighter form: the arcs within a set are fewer than its nodes on that route.
    fn rows_against(&self, subtour: &[usize]) -> Vec<Sum> {
        let mut is_inside = vec![false; self.places.len()];
        subtour.iter().for_each(|&node| is_inside[node] = true);
        let (mut first, mut rows) = (0, Vec::new());
        for (end, members) in &self.routes {
            let arcs = self.arcs[std::mem::replace(&mut first, *end)..*end]
                .iter()
                .filter(|arc| is_inside[arc.0] && is_inside[arc.1]);
            let (arcs, members): (Sum, Vec<Var>) = (
                ones(arcs.map(|arc| arc.2)).collect(),
                members.iter().filter(|member| is_inside[member.0]).map(|member| member.1).collect(),
            );
            for spared in members.iter().rev().take(if arcs.is_empty() { 0 } else { SPARED }) {
                rows.push(
                    arcs.iter()
                        .copied()
                        .chain(negated(members.iter().copied().filter(|member| member != spared)))
                        .collect(),
                );
            }
        }
        rows
    }

    fn forbid(&self, model: &mut Model, subtour: &[usize]) {
        self.rows_against(subtour).into_iter().for_each(|row| model.at_most("no_subtour", row, 0.0));
    }

    fn used<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = (usize, usize)> + 'a {
        self.arcs.iter().filter(|arc| point.is_set(arc.2)).map(|arc| (arc.0, arc.1))
    }

    fn leg(&self, from: usize, to: usize) -> f64 {
        self.network.distance(self.places[from], self.places[to]).unwrap_or(f64::INFINITY)
    }

    fn distance(&self, point: &Point) -> f64 {
        self.used(point).fold(0.0, |sum, (from, to)| sum + self.leg(from, to))
    }

    /// Every path and subtour in its driving order, and the subtours alone.
    fn pieces(&self, point: &Point) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let (mut next, mut has_arc_in) = (vec![None; self.places.len()], vec![false; self.places.len()]);
        self.used(point).for_each(|(from, to)| (next[from], has_arc_in[to]) = (Some(to), true));
        let (mut pieces, mut subtours) = (Vec::new(), Vec::new());
        for part in cycles(next.len(), self.used(point).flat_map(|(from, to)| [(from, to), (to, from)])) {
            let head = part.iter().copied().find(|&node| !has_arc_in[node]);
            pieces.push(std::iter::successors(head.or(Some(part[0])), |&node| next[node]).take(part.len()).collect());
            subtours.extend(head.is_none().then_some(part));
        }
        (pieces, subtours)
    }

    fn chained_distance(&self, pieces: &[Vec<usize>], centres: &[agrinet_model::SiteId]) -> f64 {
        let mut paths = vec![Vec::new(); self.network.sites().len()];
        for piece in pieces {
            paths[centres.get(piece[0]).map_or_else(|| piece[0] - centres.len(), |site| site.index())]
                .extend_from_slice(piece);
        }
        paths.iter().flat_map(|path| path.windows(2)).map(|pair| self.leg(pair[0], pair[1])).sum()
    }
}
