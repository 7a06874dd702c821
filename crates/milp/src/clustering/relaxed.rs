//! Relaxed CVRPC in an equivalent form that is smaller by a factor of the number of centres.
//!
//! Without (12), a route is any set of subtours and at most one path. So the arcs need no route index: a master problem
//! covers the nodes with pieces, a second problem gives each piece a centre, and what cannot have one is cut off
//! (logic-based Benders decomposition, Hooker and Ottosson 2003).

use std::collections::HashMap;

use super::Clusters;
use super::nodes::{Nodes, Piece};
use super::packing::{self, Packed};
use crate::layer::{End, Model, Var, negated, ones, require_size};
use crate::{Error, Settings};

/// The master begins with this many arcs for each node, those of least reduced cost, and doubles them when it must.
const FIRST_ARCS_PER_NODE: usize = 6;
/// Where capacities are tight, the sets of pieces that do not fit the centres are too many to cut off one by one.
const MAX_MISFITS: usize = 100;

type Arc = (usize, usize);

/// How far the decomposition got.
pub(super) struct Decomposed {
    /// With `Stopped`, a limit ended it or it gave up.
    pub(super) end: End,
    pub(super) best: Option<Clusters>,
    pub(super) bound: f64,
    /// Whether the capacities are too tight for it, so that the model by routes must take over.
    pub(super) gave_up: bool,
}

/// The master problem over some of the arcs.
struct Cover {
    model: Model,
    arcs: HashMap<Arc, Var>,
    /// The arcs at each node.
    entering: Vec<Vec<Var>>,
    leaving: Vec<Vec<Var>>,
}

impl Cover {
    /// (2) to (6): a node has at most one arc in and one out, and there are no more paths than centres.
    fn new(nodes: &Nodes<'_>, arcs: &[Arc]) -> Self {
        let none = vec![Vec::new(); nodes.count()];
        let mut cover = Self { model: Model::default(), arcs: HashMap::new(), entering: none.clone(), leaving: none };
        for &(from, to) in arcs {
            let var = cover.model.binary("x", &[from, to], nodes.leg(from, to));
            cover.leaving[from].push(var);
            cover.entering[to].push(var);
            cover.arcs.insert((from, to), var);
        }
        let least_arcs = nodes.count() - nodes.network().sites().len();
        cover.model.at_least("paths", ones(cover.leaving.concat()), least_arcs as f64);
        for vars in cover.leaving.iter().chain(&cover.entering) {
            cover.model.at_most("degree", ones(vars.iter().copied()), 1.0);
        }
        cover
    }

    /// No cover has all these arcs.
    fn forbid_together(&mut self, chain: &[Arc]) {
        if let Some(vars) = chain.iter().map(|arc| self.arcs.get(arc).copied()).collect::<Option<Vec<_>>>() {
            self.model.at_most("no_centre", ones(vars), chain.len() as f64 - 1.0);
        }
    }

    /// No cover has all these pieces. A path that grows at either end is another piece, and may join two into one.
    fn forbid_pieces(&mut self, pieces: &[Piece]) {
        let own: Option<Vec<Var>> =
            pieces.iter().flat_map(Piece::arcs).map(|arc| self.arcs.get(&arc).copied()).collect();
        let Some(own) = own else { return };
        let mut extending = Vec::new();
        for path in pieces.iter().filter(|piece| piece.is_path) {
            extending.extend(&self.entering[path.nodes[0]]);
            extending.extend(&self.leaving[path.nodes[path.nodes.len() - 1]]);
        }
        let most = own.len() as f64 - 1.0;
        self.model.at_most("misfit", ones(own).chain(negated(extending)), most);
    }
}

pub(super) fn solve(nodes: &Nodes<'_>, settings: &Settings) -> Result<Decomposed, Error> {
    require_size(nodes.count().pow(2))?;
    let mut state = Decomposed { end: End::Stopped, best: None, bound: 0.0, gave_up: false };
    let pairs = (0..nodes.count()).flat_map(|from| (0..nodes.count()).map(move |to| (from, to)));
    let is_possible = |&(from, to): &Arc| from != to && nodes.leg(from, to).is_finite() && nodes.has_home(&[from, to]);
    let mut arcs: Vec<Arc> = pairs.take_while(|_| !settings.interrupt.is_due()).filter(is_possible).collect();
    if settings.interrupt.is_due() {
        return Ok(state);
    }

    let whole = Cover::new(nodes, &arcs);
    let relaxed = whole.model.relaxed().solve(settings)?;
    let Some(reduced_costs) = relaxed.reduced_costs else {
        return Ok(Decomposed { gave_up: relaxed.end != End::Stopped, ..state });
    };
    // No cover that uses an arc costs less than this.
    let floor = |arc: &Arc| relaxed.bound + reduced_costs.value(whole.arcs[arc]).max(0.0);
    arcs.sort_by(|a, b| floor(a).total_cmp(&floor(b)));

    let mut kept = FIRST_ARCS_PER_NODE * nodes.count();
    let mut forbidden: Vec<Vec<Arc>> = Vec::new();
    let mut misfits: Vec<Vec<Piece>> = Vec::new();
    let mut pieces = Vec::new();
    // Each small model counts as a node, so that a limit on nodes also ends a long series of them.
    let mut solves = 0;
    while settings.nodes.is_none_or(|nodes| solves < nodes) && !state.gave_up {
        let (used, spare) = arcs.split_at(kept.min(arcs.len()));
        let spare_floor = spare.first().map_or(f64::INFINITY, floor);
        let mut cover = Cover::new(nodes, used);
        for chain in &forbidden {
            cover.forbid_together(chain);
        }
        for misfit in &misfits {
            cover.forbid_pieces(misfit);
            cover.forbid_pieces(&misfit.iter().map(Piece::reversed).collect::<Vec<_>>());
        }
        let answer = cover.model.solve(settings)?;
        solves += 1;
        state.bound = state.bound.max(answer.bound.min(spare_floor));
        if state.is_proved() || answer.end == End::Stopped {
            break;
        } else if answer.bound > spare_floor {
            kept *= 2;
            continue;
        }
        let Some(point) = answer.point else { return Ok(Decomposed { end: End::Infeasible, ..state }) };
        let chosen: Vec<Arc> = used.iter().copied().filter(|arc| point.is_set(cover.arcs[arc])).collect();
        let unsplit = nodes.pieces(&chosen);
        pieces = unsplit.iter().flat_map(|piece| split(nodes, piece.clone())).collect();

        let cuts: Vec<Vec<Arc>> = pieces.iter().flat_map(|piece| homeless_chains(nodes, piece)).collect();
        if !cuts.is_empty() {
            forbidden.extend(cuts);
            continue;
        }
        match packing::pack(nodes, &pieces, settings)? {
            Packed::Fits(clusters) => return Ok(Decomposed { end: End::Optimal, best: Some(clusters), ..state }),
            Packed::Unknown => break,
            Packed::DoesNotFit => {}
        }
        if misfits.is_empty() {
            state.best = packing::assemble(nodes, &pieces, used, settings)?;
        }
        if state.is_proved() {
            break;
        }
        let conflict = packing::conflict(nodes, pieces.clone(), settings, &mut solves)?;
        let is_involved = |piece: &Piece| conflict.iter().any(|part| piece.nodes.contains(&part.nodes[0]));
        misfits.push(unsplit.into_iter().filter(is_involved).collect());
        state.gave_up = misfits.len() == MAX_MISFITS;
    }
    if state.best.is_none() && solves > 0 {
        state.best = packing::assemble(nodes, &pieces, &arcs[..kept.min(arcs.len())], settings)?;
    }
    Ok(if state.is_proved() { Decomposed { end: End::Optimal, ..state } } else { state })
}

impl Decomposed {
    fn is_proved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.distance <= self.bound * (1.0 + 1e-9))
    }
}

/// Cuts a piece into pairs of nodes, if that costs no more. Where distances hold both ways it often does not, and small
/// pieces find a centre more easily.
fn split(nodes: &Nodes<'_>, piece: Piece) -> Vec<Piece> {
    let part = |pair: &[usize]| Piece { nodes: pair.to_vec(), is_path: pair.len() == 1 };
    let mut parts: Vec<Piece> = piece.nodes.chunks(2).map(part).collect();
    let is_odd = piece.nodes.len() % 2 == 1;
    if is_odd && !piece.is_path {
        return vec![piece];
    }
    if !is_odd
        && piece.is_path
        && let Some(longest) = parts.iter_mut().max_by(|a, b| nodes.length(a).total_cmp(&nodes.length(b)))
    {
        longest.is_path = true;
    }
    let length: f64 = parts.iter().map(|part| nodes.length(part)).sum();
    if length <= nodes.length(&piece) { parts } else { vec![piece] }
}

/// From each node of a piece, the shortest run that no centre could take, as arcs in either direction.
fn homeless_chains(nodes: &Nodes<'_>, piece: &Piece) -> Vec<Vec<Arc>> {
    let mut chains = Vec::new();
    for first in 0..piece.nodes.len() {
        let mut run = piece.nodes[first..].to_vec();
        if !piece.is_path {
            run.extend(&piece.nodes[..first]);
        }
        if let Some(length) = (2..=run.len()).find(|&length| !nodes.has_home(&run[..length])) {
            chains.push(run[..length].windows(2).map(|pair| (pair[0], pair[1])).collect());
            chains.push(run[..length].windows(2).map(|pair| (pair[1], pair[0])).collect());
        }
    }
    chains
}
