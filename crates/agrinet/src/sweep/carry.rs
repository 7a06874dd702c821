//! A plan for one value of a key, restated for another.

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, DirectTrips, Harvest, Place, Problem, ProblemView, Route};

/// The same choices under another problem's supplies and trucks, which decide the amounts and the full loads. The
/// result may break its rules. `None` if the two have other places.
pub(super) fn carry(from: &Problem, decisions: &Decisions, to: &Problem) -> Option<Decisions> {
    let (before, now) = (from.network(), to.network());
    if from.kind() != to.kind() || !before.places().eq(now.places()) || from.seasons().len() != to.seasons().len() {
        return None;
    } else if !to.seasons().is_empty() {
        return Some(carry_seasons(from, decisions, to));
    }
    let mut decisions = decisions.clone();
    for sent in decisions.assignments.iter_mut().filter(|sent| before.supply(sent.source) != now.supply(sent.source)) {
        let share = if before.supply(sent.source) > 0.0 { sent.amount / before.supply(sent.source) } else { 1.0 };
        sent.amount = share * now.supply(sent.source);
    }
    match (from.view(), to.view()) {
        (ProblemView::LocationRouting(from), ProblemView::LocationRouting(to)) if to.vehicles().is_empty() => {
            recount_full_loads(from, to, &mut decisions)
        }
        (_, ProblemView::LocationRouting(to)) => recut_pieces(to, &mut decisions),
        (_, ProblemView::Clustering(_) | ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_)) => {}
    }
    decisions.routes.retain(|route| !route.stops.is_empty());
    Some(decisions)
}

/// A season in which other sources supply is left empty.
fn carry_seasons(from: &Problem, decisions: &Decisions, to: &Problem) -> Decisions {
    let season = |(before, now): (&Harvest, &Harvest)| {
        let own = carry(before.problem(), &before.own_decisions(decisions), now.problem());
        now.whole_decisions(own.unwrap_or_default())
    };
    let mut carried = decisions.clone();
    carried.seasons = from.seasons().iter().zip(to.seasons()).map(season).collect();
    carried
}

/// Where a larger truck makes fewer full loads, the remainder takes the place of one, on a route of its own.
fn recount_full_loads(from: &LocationRouting, to: &LocationRouting, decisions: &mut Decisions) {
    let network = to.network();
    let mut is_hosted = vec![false; network.sources().len()];
    for host in decisions.open.iter().filter_map(|&site| network.host(site)) {
        is_hosted[host.index()] = true;
    }
    let mut leaves_route = vec![false; is_hosted.len()];
    let mut own_routes = Vec::new();
    decisions.direct_trips.clear();
    for sent in decisions.assignments.iter().filter(|sent| !is_hosted[sent.source.index()]) {
        let (before, now) = (from.pickup(sent.source), to.pickup(sent.source));
        if now.full_loads > 0 {
            decisions.direct_trips.push(DirectTrips::new(sent.source, sent.site, now.full_loads));
        }
        let goes_alone = now.remainder.is_some() && (before.remainder.is_none() || now.full_loads < before.full_loads);
        leaves_route[sent.source.index()] = goes_alone || now.remainder.is_none();
        own_routes.extend(goes_alone.then(|| Route::new(sent.site, [sent.source])));
    }
    for route in &mut decisions.routes {
        route.stops.retain(|stop| !leaves_route[stop.index()]);
    }
    decisions.routes.extend(own_routes);
}

/// Gives the new pieces of each supply to its visits, the largest first, and drops the visits that are left over.
fn recut_pieces(to: &LocationRouting, decisions: &mut Decisions) {
    let mut visits: Vec<Vec<(usize, usize, f64)>> = vec![Vec::new(); to.network().sources().len()];
    for (index, route) in decisions.routes.iter().enumerate() {
        for (position, stop) in route.stops.iter().enumerate() {
            visits[stop.index()].push((index, position, route.amounts.get(position).copied().unwrap_or(0.0)));
        }
    }
    let mut amounts: Vec<Vec<Option<f64>>> =
        decisions.routes.iter().map(|route| vec![None; route.stops.len()]).collect();
    for (source, mut visits) in to.network().source_ids().zip(visits) {
        visits.sort_by(|a, b| b.2.total_cmp(&a.2));
        for ((route, position, _), piece) in visits.into_iter().zip(to.pieces(source)) {
            amounts[route][position] = Some(piece);
        }
    }
    for (route, amounts) in decisions.routes.iter_mut().zip(amounts) {
        let kept = route.stops.iter().zip(amounts).filter_map(|(&stop, amount)| Some((stop, amount?)));
        (route.stops, route.amounts) = kept.unzip::<Place, f64, _, _>();
    }
}
