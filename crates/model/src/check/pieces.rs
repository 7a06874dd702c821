//! With `vehicles`, the visits to a source must collect exactly the pieces that its supply is cut into.

use super::location_routing::Due;
use super::vehicles::admits;
use super::{Audit, Rule};
use crate::location_routing::LocationRouting;
use crate::{Figure, Source, SourceId};

/// An amount names a piece when it is this close, as a share of the supply: a person may have typed it.
const AMOUNT_TOLERANCE: f64 = 1e-6;

/// Where a visit is in the decisions.
#[derive(Clone, Copy)]
struct Stop {
    route: usize,
    position: usize,
}

impl Audit<'_> {
    /// Returns what each stop of each route collects.
    pub(super) fn pieces(&mut self, problem: &LocationRouting, is_hosted: &[bool]) -> Vec<Vec<f64>> {
        let network = self.network;
        let routes = &self.decisions.routes;
        let mut visits: Vec<Vec<Stop>> = vec![Vec::new(); network.sources().len()];
        for (route, record) in routes.iter().enumerate() {
            for (position, stop) in record.stops.iter().enumerate() {
                visits[stop.index()].push(Stop { route, position });
            }
        }
        let is_skipped = self.is_skipped();
        let mut amounts: Vec<Vec<f64>> = routes.iter().map(|route| vec![0.0; route.stops.len()]).collect();
        for (source, visits) in network.source_ids().zip(&visits) {
            if !is_skipped[source.index()] && !is_hosted[source.index()] {
                let due = due(problem, &network.sources()[source.index()]);
                self.match_pieces(source, due, visits, &mut amounts);
            } else if !visits.is_empty() {
                let why = if is_skipped[source.index()] { "it is skipped" } else { "an open site at it takes it in" };
                self.broken(Rule::Visit, format!("{} is on a route although {why}", network.describe(source)));
            }
        }
        amounts
    }

    fn match_pieces(&mut self, source: SourceId, mut left: Vec<f64>, visits: &[Stop], amounts: &mut [Vec<f64>]) {
        let network = self.network;
        let routes = &self.decisions.routes;
        let tolerance = AMOUNT_TOLERANCE * network.supply(source);
        let cut = describe(&left);
        let mut fault = match visits.len() {
            count if count == left.len() => None,
            0 => Some("is on no route".to_owned()),
            1 => Some(format!("is visited once, but its supply makes {}", cut())),
            count => Some(format!("is visited {count} times, but its supply makes {}", cut())),
        };
        let mut unstated = Vec::new();
        for &stop in visits {
            let Some(&stated) = routes[stop.route].amounts.get(stop.position) else {
                unstated.push(stop);
                continue;
            };
            // Whole loads come first and are alike, so only the last two pieces can differ.
            let error = |&piece: &usize| (left[piece] - stated).abs();
            let nearest = (left.len().saturating_sub(2)..left.len()).min_by(|a, b| error(a).total_cmp(&error(b)));
            amounts[stop.route][stop.position] = match nearest.filter(|piece| error(piece) <= tolerance) {
                Some(piece) => left.remove(piece),
                None => {
                    let route = stop.route + 1;
                    fault.get_or_insert_with(|| {
                        format!("gives {} to route {route}, but its supply makes {}", Figure(stated), cut())
                    });
                    stated
                }
            };
        }
        if !unstated.is_empty() && left.first() != left.last() {
            fault.get_or_insert_with(|| format!("makes {}, so its routes need `amounts`", cut()));
        }
        for (stop, piece) in unstated.into_iter().zip(left) {
            amounts[stop.route][stop.position] = piece;
        }
        if let Some(fault) = fault {
            self.broken(Rule::Visit, format!("{} {fault}", network.describe(source)));
        }
    }
}

/// Whole loads, then any remainder.
fn due(problem: &LocationRouting, source: &Source) -> Vec<f64> {
    let able = problem.vehicles().iter().filter(|vehicle| vehicle.count != Some(0) && admits(source, vehicle));
    let largest = able.map(|vehicle| vehicle.capacity.unwrap_or(f64::INFINITY)).reduce(f64::max);
    let Some(load) = largest.filter(|&load| load < source.supply) else { return vec![source.supply] };
    let Due { direct_trips: whole_loads, on_route: remainder } = Due::of(source.supply, Some(load));
    std::iter::repeat_n(load, whole_loads).chain(remainder).collect()
}

/// Words for the pieces, made only when a message needs them.
fn describe(pieces: &[f64]) -> impl Fn() -> String + use<> {
    let count = pieces.len();
    let [first, last] = [pieces[0], pieces[count - 1]].map(Figure);
    move || match count {
        1 => format!("one visit of {first}"),
        _ if first == last => format!("{count} visits of {first}"),
        2 => format!("a visit of {first} and one of {last}"),
        _ => format!("{} visits of {first} and one of {last}", count - 1),
    }
}
