//! Lists the cheapest day for each type of truck, site and set of visits, by dynamic programming over labels. It
//! assumes no triangle inequality: a day is dropped only for what it has already done.

use std::collections::BTreeMap;
use std::ops::Range;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::location_routing::{LocationRouting, Vehicle};
use agrinet_model::{Place, SiteId, SourceId, VehicleId};

use super::label::{Label, Leg};
use crate::{Error, handled};

/// Making so many labels takes a few seconds and about 200 MB.
const MAX_LABELS: usize = 1_500_000;
/// HiGHS needs minutes for a partitioning of more days.
const MAX_DAYS: usize = 250_000;

/// A set of visits, each a bit.
pub(super) type Set = u64;

pub(super) fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize).filter(move |visit| set >> visit & 1 == 1)
}

pub(super) struct Visit {
    pub(super) source: SourceId,
    pub(super) amount: f64,
    /// The visits of the same source and amount, itself included. A day takes the first of them first.
    pub(super) alike: Range<usize>,
}

pub(super) struct Day {
    pub(super) vehicle: VehicleId,
    pub(super) site: SiteId,
    pub(super) set: Set,
    pub(super) trips: Vec<Vec<usize>>,
    pub(super) cost: f64,
}

pub(crate) struct Days {
    pub(super) visits: Vec<Visit>,
    pub(super) days: Vec<Day>,
}

/// Why the listing ended early.
enum Stop {
    Interrupted,
    TooMany,
}

/// `None` if it was interrupted.
pub(crate) fn list(problem: &LocationRouting, interrupt: &Interrupt) -> Result<Option<Days>, Error> {
    handled::require(problem.features(), handled::VEHICLES)?;
    let visits = visits(problem);
    let too_many = Error::TooManyDays { visits: visits.len() };
    if visits.len() > Set::BITS as usize {
        return Err(too_many);
    }
    let mut days = Vec::new();
    let mut history = Vec::new();
    for vehicle in problem.vehicle_ids().filter(|vehicle| problem.vehicles()[vehicle.index()].count != Some(0)) {
        let is_allowed = |&site: &SiteId| problem.vehicle_site(vehicle).is_none_or(|own| own == site);
        for site in problem.network().site_ids().filter(is_allowed) {
            let lister = Lister { problem, visits: &visits, vehicle, site, history: &mut history, interrupt };
            match lister.run(&mut days) {
                Ok(()) => {}
                Err(Stop::Interrupted) => return Ok(None),
                Err(Stop::TooMany) => return Err(too_many),
            }
        }
    }
    Ok(Some(Days { visits, days }))
}

fn visits(problem: &LocationRouting) -> Vec<Visit> {
    let mut visits = Vec::new();
    for source in problem.network().source_ids() {
        for equal in problem.pieces(source).chunk_by(|a, b| a == b) {
            let alike = visits.len()..visits.len() + equal.len();
            visits.extend(equal.iter().map(|&amount| Visit { source, amount, alike: alike.clone() }));
        }
    }
    visits
}

/// Where a truck is: at a visit, or else at its site.
type Position = Option<usize>;

/// One move of a day, and the index of the move before.
struct Move {
    to: Position,
    before: Option<usize>,
}

/// Labels, each with its last move, none of which dominates another.
type Front = Vec<(Label, Option<usize>)>;

/// The fronts of all sets of one size.
type Layer = BTreeMap<(Set, Position), Front>;

struct Lister<'a> {
    problem: &'a LocationRouting,
    visits: &'a [Visit],
    vehicle: VehicleId,
    site: SiteId,
    history: &'a mut Vec<Move>,
    interrupt: &'a Interrupt,
}

impl<'a> Lister<'a> {
    fn own(&self) -> &'a Vehicle {
        &self.problem.vehicles()[self.vehicle.index()]
    }

    fn place(&self, position: Position) -> Place {
        position.map_or(self.site.into(), |visit| self.visits[visit].source.into())
    }

    fn leg(&self, from: Place, to: Place) -> Option<Leg> {
        Some(Leg {
            cost: self.problem.vehicle_leg_cost(self.vehicle, from, to)?,
            distance: self.problem.network().distance(from, to)?,
            minutes: self.problem.vehicle_minutes(self.vehicle, from, to).unwrap_or(0.0),
        })
    }

    fn home(&self) -> Place {
        self.problem.vehicle_garage(self.vehicle).map_or(self.site.into(), Place::from)
    }

    fn run(mut self, days: &mut Vec<Day>) -> Result<(), Stop> {
        let mut layer = Layer::new();
        let start = vec![(Label::start(self.own()), None)];
        self.extend(0, Some(self.home()).filter(|_| !self.own().hired), &start, &mut layer)?;
        while !layer.is_empty() {
            let unloaded = self.unload(&layer, days)?;
            let mut next = Layer::new();
            for (&(set, position), front) in layer.iter().chain(&unloaded) {
                self.extend(set, Some(self.place(position)), front, &mut next)?;
            }
            layer = next;
        }
        Ok(())
    }

    fn check_limits(&self) -> Result<(), Stop> {
        if self.history.len() > MAX_LABELS {
            Err(Stop::TooMany)
        } else if self.interrupt.is_due() {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
    }

    fn keep(&mut self, layer: &mut Layer, key: (Set, Position), label: Label, before: Option<usize>) {
        let vehicle = self.own();
        let front = layer.entry(key).or_default();
        if front.iter().all(|known| !known.0.dominates(&label, vehicle)) {
            front.retain(|known| !label.dominates(&known.0, vehicle));
            front.push((label, Some(self.history.len())));
            self.history.push(Move { to: key.1, before });
        }
    }

    /// Adds each visit that may come next. `from` is `None` where a hired truck's day begins.
    fn extend(&mut self, set: Set, from: Option<Place>, front: &Front, next: &mut Layer) -> Result<(), Stop> {
        self.check_limits()?;
        let network = self.problem.network();
        for (index, visit) in self.visits.iter().enumerate() {
            let is_next = set >> index & 1 == 0 && (index == visit.alike.start || set >> (index - 1) & 1 == 1);
            let needs_truck = network.host(self.site) != Some(visit.source);
            if !is_next || !needs_truck || !self.problem.may_reach(self.vehicle, visit.source) {
                continue;
            }
            let Some(leg) = from.map_or(Some(Leg::default()), |from| self.leg(from, visit.source.into())) else {
                continue;
            };
            for &(label, last) in front {
                if let Some(label) = label.load(self.own(), leg, &network.sources()[visit.source.index()], visit.amount)
                {
                    self.keep(next, (set | 1 << index, Some(index)), label, last);
                }
            }
        }
        Ok(())
    }

    /// Ends the trip of every label. Adds the days that end there, and returns the labels that may start another trip.
    fn unload(&mut self, layer: &Layer, days: &mut Vec<Day>) -> Result<Layer, Stop> {
        let vehicle = self.own();
        let site = &self.problem.network().sites()[self.site.index()];
        let way_home = self.leg(self.site.into(), self.home());
        let mut unloaded = Layer::new();
        // Where the site's trips are limited, a dearer day with fewer of them is worth having too.
        let mut cheapest: BTreeMap<(Set, Option<usize>), (f64, Option<usize>)> = BTreeMap::new();
        for (&(set, position), front) in layer {
            self.check_limits()?;
            let Some(leg) = self.leg(self.place(position), self.site.into()) else { continue };
            for &(label, last) in front {
                let Some(label) = label.unload(vehicle, leg, site) else { continue };
                if label.trips < vehicle.max_trips.min(site.max_routes.unwrap_or(usize::MAX)) {
                    self.keep(&mut unloaded, (set, None), label.next_trip(), last);
                }
                let Some(ended) = way_home.and_then(|leg| label.drive_home(vehicle, leg)) else { continue };
                let day = (ended.day_cost(vehicle), last);
                let known = cheapest.entry((set, site.max_routes.map(|_| ended.trips))).or_insert(day);
                if day.0 < known.0 {
                    *known = day;
                }
            }
        }
        for ((set, _), (cost, last)) in cheapest {
            days.push(Day { vehicle: self.vehicle, site: self.site, set, trips: self.trips(last), cost });
        }
        if days.len() > MAX_DAYS { Err(Stop::TooMany) } else { Ok(unloaded) }
    }

    fn trips(&self, last: Option<usize>) -> Vec<Vec<usize>> {
        let moves = std::iter::successors(last, |&index| self.history[index].before);
        let mut positions: Vec<Position> = moves.map(|index| self.history[index].to).collect();
        positions.reverse();
        positions.split(Option::is_none).map(|trip| trip.iter().copied().flatten().collect()).collect()
    }
}
