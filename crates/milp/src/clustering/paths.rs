//! CVRPC and its relaxation. Route k is that of centre k, as in (23), which loses nothing and removes a symmetry.

use std::collections::HashSet;

use agrinet_model::SiteId;

use super::nodes::{Nodes, Piece};
use super::{Clustered, Clusters, centres};
use crate::blocks::{Allocation, cycles};
use crate::layer::{End, Model, Point, Sum, Var, negated, ones};
use crate::{Error, Settings};

/// A cut holds with any one node of its set left out; it is written for this many.
const SPARED: usize = 3;

/// Arcs x by route. The dummy depot has no number.
struct Paths<'a> {
    nodes: &'a Nodes<'a>,
    /// From, to, and the variable.
    arcs: Vec<(usize, usize, Var)>,
    /// For each route, where its arcs end in the list, and each node that may be on it with the variable that says so.
    routes: Vec<(usize, Vec<(usize, Var)>)>,
    /// The variables that are 1 in the paths to start from.
    start: Vec<Var>,
}

/// With `connected`, subtours are cut off in rounds (12). `start` has a path for each centre.
pub(super) fn solve(
    mut model: Model,
    nodes: &Nodes<'_>,
    allocation: &Allocation<'_>,
    connected: bool,
    start: Option<&[Piece]>,
    settings: &Settings,
) -> Result<Clustered, Error> {
    let mut best = start.map(|start| nodes.path_clusters(start));
    let mut paths = Paths { nodes, arcs: Vec::new(), routes: Vec::new(), start: Vec::new() };
    for centre in 0..nodes.network().sites().len() {
        if settings.interrupt.is_due() {
            return Ok(Clustered { clusters: best, is_infeasible: false });
        }
        paths.add_route(&mut model, allocation, centre, start.map_or(&[], |start| &start[centre].nodes));
    }
    if connected {
        paths.cut_relaxation(&mut model, settings)?;
    }
    model.start = start.map(|_| paths.start.clone());
    let mut bound = 0.0;
    loop {
        let answer = model.solve(settings)?;
        bound = answer.bound.max(bound);
        let Some(point) = &answer.point else { break };
        let pieces = paths.pieces(point);
        let subtours: Vec<&Piece> = pieces.iter().filter(|piece| connected && !piece.is_path).collect();
        let centres = centres(allocation, point);
        // A round that still has subtours yields clusters too: open them up and chain them into paths.
        let driven = if subtours.is_empty() { pieces.clone() } else { paths.chained(&pieces, &centres) };
        let distance = driven.iter().map(|piece| nodes.length(piece)).sum();
        if subtours.is_empty() && answer.end == End::Optimal {
            return Ok(Clustered { clusters: Some(Clusters::optimal(centres, distance)), is_infeasible: false });
        }
        if distance < best.as_ref().map_or(f64::INFINITY, |best| best.distance) {
            best = Some(Clusters::unproved(centres, distance));
        }
        if answer.end != End::Optimal {
            break;
        }
        for subtour in subtours {
            paths.forbid(&mut model, &subtour.nodes);
        }
    }
    let is_infeasible = best.is_none() && bound == f64::INFINITY;
    Ok(Clustered { clusters: best.map(|best| best.with_bound(bound)), is_infeasible })
}

impl Paths<'_> {
    /// (2), (6), (10) and (11): each member has one arc in and one out, and at most one path leaves the depot.
    fn add_route(&mut self, model: &mut Model, allocation: &Allocation<'_>, centre: usize, start: &[usize]) {
        let network = self.nodes.network();
        let site = SiteId::new(centre);
        let sources = network.source_ids().filter_map(|source| Some((source.index(), allocation.share(source, site)?)));
        let members: Vec<(usize, Var)> =
            sources.chain([(network.sources().len() + centre, allocation.open[centre])]).collect();
        let mut dummy =
            |family| members.iter().map(|&(node, _)| model.binary(family, &[node, centre], 0.0)).collect::<Vec<Var>>();
        let (starts, ends) = (dummy("start"), dummy("end"));
        model.at_most("one_path", ones(starts.iter().copied()), 1.0);
        for (slot, &(node, is_member)) in members.iter().enumerate().filter(|(_, member)| start.contains(&member.0)) {
            self.start.push(is_member);
            self.start.extend((start.first() == Some(&node)).then_some(starts[slot]));
            self.start.extend((start.last() == Some(&node)).then_some(ends[slot]));
        }
        let [mut inward, mut outward] =
            [starts, ends].map(|vars| vars.into_iter().map(|var| vec![var]).collect::<Vec<_>>());
        for (a, &(from, _)) in members.iter().enumerate() {
            for (b, &(to, _)) in members.iter().enumerate().filter(|&(b, _)| b != a) {
                let distance = self.nodes.leg(from, to);
                if distance.is_infinite() {
                    continue;
                }
                let var = model.binary("x", &[from, to, centre], distance);
                if start.windows(2).any(|pair| pair == [from, to]) {
                    self.start.push(var);
                }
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
                    for mut part in cycles(self.nodes.count(), links.flat_map(|arc| [(arc.0, arc.1), (arc.1, arc.0)])) {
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
        let mut is_inside = vec![false; self.nodes.count()];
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

    fn pieces(&self, point: &Point) -> Vec<Piece> {
        let used: Vec<_> = self.arcs.iter().filter(|arc| point.is_set(arc.2)).map(|arc| (arc.0, arc.1)).collect();
        self.nodes.pieces(&used)
    }

    /// One path for each centre, through its pieces in turn.
    fn chained(&self, pieces: &[Piece], centres: &[SiteId]) -> Vec<Piece> {
        let mut paths = vec![Piece { nodes: Vec::new(), is_path: true }; self.nodes.network().sites().len()];
        for piece in pieces {
            let first = piece.nodes[0];
            let centre = centres.get(first).map_or_else(|| first - centres.len(), |site| site.index());
            paths[centre].nodes.extend(&piece.nodes);
        }
        paths
    }
}
