//! Gives centres to the paths and subtours of the relaxed model.

use agrinet_model::SiteId;

use super::Clusters;
use super::nodes::{Nodes, Piece};
use crate::layer::{End, Model, Sum, Var, ones};
use crate::{Error, Settings};

pub(super) enum Packed {
    Fits(Clusters),
    DoesNotFit,
    /// A limit came first.
    Unknown,
}

/// (7) to (9), and (24): each node of the pieces is on one that joins a centre, and a centre keeps its capacity and has
/// at most one path. As in the paper's model, a piece costs the same at any centre.
fn choose(
    nodes: &Nodes<'_>,
    pieces: &[Piece],
    cost: impl Fn(&Piece) -> f64,
    settings: &Settings,
) -> Result<Packed, Error> {
    let network = nodes.network();
    let mut model = Model::default();
    model.is_strict = true;
    // Probing among so many equal choices takes longer than the search.
    model.skips_presolve = true;
    let mut loads = vec![Sum::new(); network.sites().len()];
    let mut paths = vec![Vec::new(); network.sites().len()];
    let mut covers: Vec<Option<Vec<Var>>> = vec![None; nodes.count()];
    let mut choices: Vec<(&Piece, SiteId, Var)> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let mut joins = Vec::new();
        for centre in nodes.homes(&piece.nodes) {
            let var = model.binary("join", &[index, centre.index()], cost(piece));
            loads[centre.index()].push((var, nodes.supply(&piece.nodes)));
            if piece.is_path {
                paths[centre.index()].push(var);
            }
            joins.push(var);
            choices.push((piece, centre, var));
        }
        for &node in &piece.nodes {
            covers[node].get_or_insert_default().extend(&joins);
        }
    }
    for joins in covers.into_iter().flatten() {
        model.equal("one_centre", ones(joins), 1.0);
    }
    for ((load, paths), centre) in loads.into_iter().zip(paths).zip(network.sites()) {
        model.at_most("capacity", load, centre.capacity.unwrap_or(f64::INFINITY));
        model.at_most("one_path", ones(paths), 1.0);
    }

    let answer = model.solve(settings)?;
    let Some(point) = answer.point else {
        return Ok(if answer.end == End::Infeasible { Packed::DoesNotFit } else { Packed::Unknown });
    };
    let chosen = choices.into_iter().filter(|choice| point.is_set(choice.2));
    Ok(Packed::Fits(nodes.clusters(chosen.map(|(piece, centre, _)| (centre, piece)))))
}

/// Finds a centre for each of some pieces that share no node.
pub(super) fn pack(nodes: &Nodes<'_>, pieces: &[Piece], settings: &Settings) -> Result<Packed, Error> {
    choose(nodes, pieces, |_| 0.0, settings)
}

/// The best clusters from some pieces, single nodes, and the pairs that these arcs join. An optimum is made mostly of
/// such, so this is seldom far from it.
pub(super) fn assemble(
    nodes: &Nodes<'_>,
    pieces: &[Piece],
    arcs: &[(usize, usize)],
    settings: &Settings,
) -> Result<Option<Clusters>, Error> {
    let mut pool = pieces.to_vec();
    pool.extend((0..nodes.count()).map(|node| Piece { nodes: vec![node], is_path: true }));
    for &(from, to) in arcs {
        let pair = vec![from.min(to), from.max(to)];
        let is_shorter_back = nodes.leg(pair[1], pair[0]) < nodes.leg(pair[0], pair[1]);
        let path = Piece { nodes: pair.clone(), is_path: true };
        pool.push(if is_shorter_back { path.reversed() } else { path });
        pool.push(Piece { nodes: pair, is_path: false });
    }
    pool.retain(|piece| nodes.length(piece).is_finite());
    pool.sort_unstable();
    pool.dedup();
    match choose(nodes, &pool, |piece| nodes.length(piece), settings)? {
        Packed::Fits(clusters) => Ok(Some(clusters)),
        Packed::DoesNotFit | Packed::Unknown => Ok(None),
    }
}

/// Of pieces that cannot all have a centre, a few that already cannot. The fewer they are, the more their cut forbids.
/// It adds the models that it solves to `solves`.
pub(super) fn conflict(
    nodes: &Nodes<'_>,
    mut suspects: Vec<Piece>,
    settings: &Settings,
    solves: &mut u64,
) -> Result<Vec<Piece>, Error> {
    let mut cannot_fit = |pieces: &[Piece]| {
        *solves += 1;
        Ok::<_, Error>(matches!(pack(nodes, pieces, settings)?, Packed::DoesNotFit))
    };
    suspects.sort_by_cached_key(|piece| nodes.homes(&piece.nodes).count());
    // Throughout, the culprits and the suspects together are proved not to fit.
    let mut culprits = Vec::new();
    while !suspects.is_empty() && !cannot_fit(&culprits)? {
        let mut may_fit = 0;
        while may_fit + 1 < suspects.len() {
            let middle = may_fit.midpoint(suspects.len());
            if cannot_fit(&[&culprits, &suspects[..middle]].concat())? {
                suspects.truncate(middle);
            } else {
                may_fit = middle;
            }
        }
        culprits.extend(suspects.pop());
    }
    Ok(culprits)
}
