//! Where a problem's distances come from, in words, and what looks wrong with them.

use agrinet_model::{
    Distance, Figure, Network, Place, Position, Problem, ProblemView, Rounding, TransportView, Units, Unlisted,
};

use crate::benchmark::rounding_words;
use crate::error::{Notes, quoted};

/// Roads are some 1.3 times as long as straight lines. Tables that are this far off are in another unit.
const OUT_OF_PROPORTION: f64 = 15.0;
const SAMPLED: usize = 1_000;

/// Finds a number that stands for "no road": one that is large, and far above every other distance.
#[derive(Default)]
pub(crate) struct Longest {
    first: f64,
    second: f64,
}

impl Longest {
    const LARGE: f64 = 999.0;
    const LEAP: f64 = 20.0;

    /// Returns whether it is the longest so far.
    pub(crate) fn see(&mut self, distance: f64) -> bool {
        if !distance.is_finite() || distance == self.first {
            return false;
        }
        self.second = self.second.max(distance.min(self.first));
        self.first = self.first.max(distance);
        distance == self.first
    }

    pub(crate) fn warn(&self, [from, to]: [&str; 2], file: impl std::fmt::Display, notes: &mut Notes) {
        if self.first >= Self::LARGE && self.second > 0.0 && self.first > Self::LEAP * self.second {
            notes.warn(
                file,
                format_args!(
                    "the distance of {} between {} and {} looks like \"no road\", but a plan may drive it; write a dash in a \
                     spreadsheet, `null` in JSON or `false` in TOML",
                    Figure(self.first),
                    quoted(from),
                    quoted(to)
                ),
            );
        }
    }
}

/// Whether `x` and `y` are all in the range of UTM's metres, although the problem counts in a longer unit.
fn looks_like_utm(network: &Network) -> bool {
    let is_long = network.units().distance.as_deref().and_then(Units::known_length).is_some_and(|unit| unit.1 > 100.0);
    let is_utm =
        |position| matches!(position, Position::Plane { x, y } if (1e5..9e5).contains(&x) && (1e4..1e7).contains(&y));
    let mut positions = network.places().filter_map(|place| network.position(place)).peekable();
    is_long && positions.peek().is_some() && positions.all(is_utm)
}

/// How far the tables go towards the pairs that a problem needs.
#[derive(Default)]
pub(crate) struct Coverage {
    needed: usize,
    given: usize,
    /// The pairs of different places at no distance, and the first of them.
    zeros: usize,
    first_zero: Option<[Place; 2]>,
    /// For some pairs, the table's distance over the straight one.
    proportions: Vec<f64>,
    longest: Longest,
    longest_pair: Option<[Place; 2]>,
}

/// Pairs of lists between which distances are needed; `None` stands for the first list with itself.
fn needs(problem: &Problem) -> Vec<(Vec<Place>, Option<Vec<Place>>)> {
    let network = problem.network();
    let sources: Vec<Place> = network.source_ids().map(Place::from).collect();
    let sites: Vec<Place> = network.site_ids().map(Place::from).collect();
    let others = network.places().skip(sources.len() + sites.len()).collect();
    let among = match problem.view() {
        ProblemView::Clustering(problem) => match problem.transport().view() {
            TransportView::Tour => sources.clone(),
            TransportView::Star => Vec::new(),
        },
        ProblemView::LocationRouting(_) => sources.clone(),
        ProblemView::StorageNetwork(_) => sites.clone(),
        ProblemView::PlantSiting(_) => Vec::new(),
    };
    let garages: Vec<Place> = network.garage_ids().map(Place::from).collect();
    vec![(among, None), (garages, Some(sources.clone())), (sources, Some(sites.clone())), (sites, Some(others))]
}

/// The place itself, or the source that a site is at.
fn spot(network: &Network, place: Place) -> Place {
    if let Place::Site(site) = place { network.host(site).map_or(place, Place::from) } else { place }
}

impl Coverage {
    pub(crate) fn of(problem: &Problem) -> Self {
        let network = problem.network();
        let mut coverage = Self::default();
        for (from, to) in needs(problem) {
            let tabled = |places: &[Place]| {
                places.iter().copied().filter(|&place| network.is_in_table(place)).collect::<Vec<_>>()
            };
            let (rows, columns) = (tabled(&from), to.as_deref().map(tabled));
            coverage.needed +=
                to.as_ref().map_or(from.len() * from.len().saturating_sub(1) / 2, |to| from.len() * to.len());
            if from.first().is_some_and(|first| matches!(first, Place::Source(_))) && to.is_some() {
                coverage.needed -= network.site_ids().filter_map(|site| network.host(site)).count();
            }
            for (index, &a) in rows.iter().enumerate() {
                for &b in columns.as_deref().unwrap_or(&rows[..index]) {
                    coverage.see(network, [a, b]);
                }
            }
        }
        coverage
    }

    fn see(&mut self, network: &Network, [a, b]: [Place; 2]) {
        let Some(distance) = network.tabled_distance(a, b).filter(|_| spot(network, a) != spot(network, b)) else {
            return;
        };
        self.given += 1;
        for way in [Some(distance), network.tabled_distance(b, a)].into_iter().flatten() {
            if self.longest.see(way) {
                self.longest_pair = Some([a, b]);
            }
        }
        let straight = || network.position(a)?.distance_to(network.position(b)?);
        if (distance == 0.0 || network.tabled_distance(b, a) == Some(0.0)) && straight() != Some(0.0) {
            self.zeros += 1;
            self.first_zero.get_or_insert([a, b]);
        } else if self.proportions.len() < SAMPLED && distance.is_finite() {
            self.proportions.extend(straight().filter(|&straight| straight > 0.0).map(|straight| distance / straight));
        }
    }

    /// The needed pairs that no table gives.
    pub(crate) fn missing(&self) -> usize {
        self.needed.saturating_sub(self.given)
    }

    /// `is_meant` if the problem says in so many words what holds for unlisted pairs.
    pub(crate) fn warn(&mut self, network: &Network, rule: &Distance, is_meant: bool, file: &str, notes: &mut Notes) {
        if let Some([a, b]) = self.first_zero {
            notes.warn(
                file,
                format_args!(
                    "the tables give a distance of 0 for {} of different places, such as {} and {}. A pair given one way holds \
                     both ways; leave a cell empty if its distance is not known, and write a dash for no road",
                    if self.zeros == 1 { "1 pair".to_owned() } else { format!("{} pairs", self.zeros) },
                    quoted(network.id(a)),
                    quoted(network.id(b))
                ),
            );
        }
        if let Some(pair) = self.longest_pair {
            self.longest.warn(pair.map(|place| network.id(place)), file, notes);
        }
        let uses_positions = self.missing() > 0 && rule.unlisted != Unlisted::NoRoad;
        if uses_positions && rule.scale > 0.01 && looks_like_utm(network) {
            let unit = network.units().distance.as_deref().unwrap_or_default();
            let why = format_args!(
                "x and y look like UTM metres, but were read as {unit}; name their zone beside each `file`, as in `crs = \"UTM 48N\"`"
            );
            notes.warn(file, why);
        }
        // On a plane, positions that only serve the map may be in any unit.
        if self.given == 0 || !(uses_positions || is_on_earth(network)) {
            return;
        }
        if uses_positions && !is_meant {
            notes.warn(
                file,
                format_args!(
                    "the tables give {} of the {} pairs that are needed, and the other {} were filled in from positions; under \
                     `distance`, set `unlisted = \"no-road\"` if those have no road, or `\"positions\"` if this is meant",
                    self.given,
                    self.needed,
                    self.missing()
                ),
            );
        }
        self.proportions.sort_by(f64::total_cmp);
        let Some(proportion) = self.proportions.get(self.proportions.len() / 2) else { return };
        let metres = network.units().distance.as_deref().and_then(Units::known_length).map_or(1e3, |unit| unit.1);
        let proportion = proportion / rule.scale * if is_on_earth(network) { metres / 1e3 } else { 1.0 };
        if !(1.0 / OUT_OF_PROPORTION..OUT_OF_PROPORTION).contains(&proportion) {
            notes.warn(
                file,
                format_args!(
                    "the tables' distances are about {:.2} times those from positions, so they look to be in another unit; name \
                     it in their heading, as in \"distance (m)\"",
                    Figure(proportion)
                ),
            );
        }
    }

    /// The rule in words. `rule` need not hold the tables.
    pub(crate) fn describe(&self, network: &Network, rule: &Distance) -> String {
        let unit = network.units().distance.as_deref();
        let positions = from_positions(is_on_earth(network), unit, rule.scale, rule.rounding);
        match (self.given, self.missing()) {
            (given, missing @ 1..) if rule.unlisted == Unlisted::NoRoad => {
                format!("{given} pairs from the tables, as given; the other {missing} have no road")
            }
            (0, _) => positions,
            (given, 0) => format!("all {given} pairs from the tables, as given"),
            (given, missing) => format!("{given} pairs from the tables, as given; the other {missing} as {positions}"),
        }
    }

    /// Likewise for a problem with a map.
    pub(crate) fn describe_with_map(&self, network: &Network) -> String {
        let by_road = from_map(network.units().distance.as_deref());
        match self.given {
            0 => by_road,
            1 => format!("1 pair from the tables, as given; the others as {by_road}"),
            given => format!("{given} pairs from the tables, as given; the others as {by_road}"),
        }
    }
}

pub(crate) fn is_on_earth(network: &Network) -> bool {
    network.places().any(|place| matches!(network.position(place), Some(Position::Earth { .. })))
}

/// The rule for distances from a map, in words.
pub(crate) fn from_map(unit: Option<&str>) -> String {
    let unit = unit.filter(|unit| Units::known_length(unit).is_some()).unwrap_or("km");
    format!("the fastest ways by road, in {unit}")
}

/// The rule for distances from positions, in words.
pub(crate) fn from_positions(is_on_earth: bool, unit: Option<&str>, scale: f64, rounding: Rounding) -> String {
    let mut words = match (is_on_earth, unit) {
        (true, unit) => {
            format!("great circles in {}", unit.filter(|unit| Units::known_length(unit).is_some()).unwrap_or("km"))
        }
        (false, Some(unit)) => format!("straight lines on a plane, in {unit}"),
        (false, None) => "straight lines on a plane, in the unit of x and y".to_owned(),
    };
    if scale != 1.0 {
        words += &format!(", times {}", Figure(scale));
    }
    if rounding != Rounding::None {
        words += &format!(", {}", rounding_words(rounding));
    }
    words
}
