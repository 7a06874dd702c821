//! Warnings about positions that are probably slips of the hand.

use agrinet_model::{Figure, Network, Place, Position};

use crate::error::{Notes, quoted, some_of};

/// A place is far if its distance from the middle is this many times that of three quarters of the places.
const FAR: f64 = 8.0;
/// Or this many times that of half of them, which holds however many of the others stray.
const VERY_FAR: f64 = 50.0;
/// The second test passes over places on the Earth within this many km, which may be the next district.
const NEIGHBOURLY: f64 = 200.0;
/// So many strays get a warning each, and the others share one.
const SINGLED_OUT: usize = 5;
/// Only so many are compared with every other place.
const COMPARED: usize = 200;

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = ((values.len() - 1) as f64 * share) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

fn coordinates(position: Position) -> [f64; 2] {
    if let Position::Earth { lat, lon } = position { [lon, lat] } else { position.on_map() }
}

/// Where most places are.
struct District {
    middle: Position,
    reach: f64,
}

impl District {
    fn of(places: &[Position]) -> Self {
        let [x, y] = [0, 1].map(|axis| quantile(places.iter().map(|&at| coordinates(at)[axis]).collect(), 0.5));
        let is_on_earth = matches!(places[0], Position::Earth { .. });
        let middle = if is_on_earth { Position::lat_lon(y, x) } else { Position::xy(x, y) };
        let away: Vec<f64> = places.iter().map(|&at| middle.distance_to(at).unwrap_or(0.0)).collect();
        let wide = FAR * quantile(away.clone(), 0.75);
        let narrow = (VERY_FAR * quantile(away, 0.5)).max(if is_on_earth { NEIGHBOURLY } else { 0.0 });
        Self { middle, reach: [wide, narrow].into_iter().filter(|&reach| reach > 0.0).fold(f64::INFINITY, f64::min) }
    }

    fn holds(&self, position: Position) -> bool {
        self.middle.distance_to(position).is_none_or(|away| away <= self.reach)
    }

    /// The slip that would have put a place of the district here.
    fn slip(&self, position: Position) -> &'static str {
        match position {
            Position::Earth { lat, lon } if self.holds(Position::lat_lon(lon, lat)) => {
                "; its latitude and longitude look swapped"
            }
            Position::Earth { lat, lon }
                if [(-lat, lon), (lat, -lon), (-lat, -lon)]
                    .iter()
                    .any(|&(lat, lon)| self.holds(Position::lat_lon(lat, lon))) =>
            {
                "; a minus sign looks lost or added"
            }
            _ if coordinates(position) == [0.0; 2] => "; 0, 0 often stands for no position",
            _ => "",
        }
    }
}

pub(crate) fn warn_in_network(network: &Network, file: &str, notes: &mut Notes) {
    let is_own = |place: &Place| !matches!(place, Place::Site(site) if network.host(*site).is_some());
    let (places, positions): (Vec<Place>, Vec<Position>) =
        network.places().filter(is_own).filter_map(|place| Some((place, network.position(place)?))).unzip();
    // The sources say where the district is, even if a whole list of sites is misplaced.
    let sources = places.iter().filter(|place| matches!(place, Place::Source(_))).count();
    let name = |index: usize| format!("{} {}", places[index].role(), quoted(network.id(places[index])));
    let is_wide =
        |at: &Position| matches!(at, Position::Earth { .. }) && at.distance_to(positions[0]) > Some(NEIGHBOURLY);
    if sources >= 3 {
        warn(&positions, sources, name, file, notes);
    } else if positions.iter().any(is_wide) {
        // One or two farms say little of the district's size, so only a gross slip is looked for.
        warn(&positions, positions.len(), name, file, notes);
    }
}

/// Warns of the places that are far from where most of the first `guides` are.
pub(crate) fn warn(
    positions: &[Position],
    guides: usize,
    name: impl Fn(usize) -> String,
    file: &str,
    notes: &mut Notes,
) {
    if guides < 3 {
        return;
    }
    let district = District::of(&positions[..guides]);
    let (inside, outside): (Vec<usize>, Vec<usize>) =
        (0..positions.len()).partition(|&index| district.holds(positions[index]));
    // Strays lie near one another as often as not, so only the places of the district count as neighbours.
    let gap = |index: usize| {
        inside.iter().filter_map(|&other| positions[index].distance_to(positions[other])).fold(f64::INFINITY, f64::min)
    };
    let is_stray = |&(rank, index): &(usize, usize)| {
        let away = district.middle.distance_to(positions[index]).unwrap_or(0.0);
        away > 2.0 * district.reach || (rank < COMPARED && gap(index) > district.reach)
    };
    let strays: Vec<usize> = outside.into_iter().enumerate().filter(is_stray).map(|stray| stray.1).collect();
    for &index in strays.iter().take(SINGLED_OUT) {
        let position = positions[index];
        let (at, unit) = match position {
            Position::Earth { lat, lon } => (format!(" at {}, {}", Figure(lat), Figure(lon)), " km"),
            _ => (String::new(), ""),
        };
        let (name, gap, slip) = (name(index), Figure(gap(index)), district.slip(position));
        notes
            .warn(file, format_args!("{name}{at} is far from the other places, {gap:.4}{unit} from the nearest{slip}"));
    }
    if strays.len() > SINGLED_OUT {
        let others = strays[SINGLED_OUT..].iter().map(|&index| name(index));
        notes.warn(file, format_args!("also far from the other places: {}", some_of(others, 10)));
    }
}
