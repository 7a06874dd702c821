//! Warnings about positions that are probably slips of the hand.

use agrinet_model::{Figure, Network, Place, Position};

use crate::error::{Notes, quoted};

/// A place is far if its distance from the middle is this many times that of three quarters of all places.
const FAR: f64 = 8.0;
const MAX_WARNINGS: usize = 5;

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = ((values.len() - 1) as f64 * share) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub(crate) fn warn(network: &Network, file: &str, notes: &mut Notes) {
    let is_own = |place: &Place| !matches!(place, Place::Site(site) if network.host(*site).is_some());
    let placed: Vec<(Place, Position)> =
        network.places().filter(is_own).filter_map(|place| Some((place, network.position(place)?))).collect();
    // The sources say where the district is, even if a whole list of sites is misplaced.
    let sources: Vec<Position> =
        placed.iter().filter(|(place, _)| matches!(place, Place::Source(_))).map(|placed| placed.1).collect();
    if sources.len() < 3 {
        return;
    }
    let median = |axis: fn(&Position) -> f64| quantile(sources.iter().map(axis).collect(), 0.5);
    let middle = match sources[0] {
        Position::Earth { .. } => Position::lat_lon(
            median(|at| if let Position::Earth { lat, .. } = *at { lat } else { 0.0 }),
            median(|at| at.on_map()[0]),
        ),
        _ => Position::xy(median(|at| at.on_map()[0]), median(|at| at.on_map()[1])),
    };
    let away = |position: Position| middle.distance_to(position).unwrap_or(0.0);
    let reach = FAR * quantile(sources.iter().map(|&at| away(at)).collect(), 0.75);
    let mut warned = 0;
    for &(place, position) in placed.iter().filter(|placed| reach > 0.0 && away(placed.1) > reach).take(200) {
        let name = format!("{} {}", place.role(), quoted(network.id(place)));
        let nearest = || {
            placed
                .iter()
                .filter(|other| other.0 != place)
                .filter_map(|other| position.distance_to(other.1))
                .fold(f64::INFINITY, f64::min)
        };
        match position {
            _ if warned == MAX_WARNINGS => return,
            Position::Earth { lat, lon } if away(Position::lat_lon(lon, lat)) < reach => {
                notes.warn(
                    file,
                    format_args!(
                        "{name} at {lat}, {lon} is far from the other places; its latitude and longitude look swapped"
                    ),
                );
            }
            _ if nearest() > reach => notes.warn(
                file,
                format_args!("{name} is far from all other places: the nearest is {:.4} away", Figure(nearest())),
            ),
            _ => continue,
        }
        warned += 1;
    }
}
