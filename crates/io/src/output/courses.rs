//! What a plan drives, and which way each leg runs.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use agrinet_model::{Harvest, Network, Place, Position, Problem};
use rayon::prelude::*;

use super::{Checked, deliveries, drives, in_each_season};
use crate::road_map::{RoadMap, lat_lon};

/// The course of each leg of some plans: along the roads of a map, or else straight.
#[derive(Clone)]
pub(crate) struct Courses<'a> {
    network: &'a Network,
    pub(crate) map: Option<&'a RoadMap>,
    legs: Rc<BTreeMap<[Place; 2], Vec<Position>>>,
    /// The season in whose indices places are asked for.
    season: Option<&'a Harvest>,
}

/// The index in the whole problem of a place of one season.
pub(crate) fn whole_place(season: Option<&Harvest>, place: Place) -> Place {
    match (season, place) {
        (Some(season), Place::Source(source)) => season.whole_source(source).into(),
        _ => place,
    }
}

/// In the indices of the whole problem.
fn legs_of(problem: &Problem, plan: Checked<'_>) -> Vec<[Place; 2]> {
    let decisions = plan.decisions();
    let mut legs: Vec<[Place; 2]> = drives(problem, plan).flat_map(|drive| drive.legs()).collect();
    legs.extend(deliveries(problem, plan).iter().map(|sent| [sent.source.into(), sent.site.into()]));
    legs.extend(decisions.plants.iter().map(|plant| [plant.site.into(), plant.market.into()]));
    for direct in &decisions.direct_trips {
        legs.extend([[direct.site.into(), direct.source.into()], [direct.source.into(), direct.site.into()]]);
    }
    legs.into_iter().map(|leg| leg.map(|place| whole_place(plan.season(), place))).collect()
}

impl<'a> Courses<'a> {
    pub(crate) fn new(problem: &'a Problem, plans: &[Checked<'_>], map: Option<&'a RoadMap>) -> Self {
        let network = problem.network();
        let Some(map) = map else { return Self { network, map, legs: Rc::default(), season: None } };
        let driven: BTreeSet<[Place; 2]> =
            plans.iter().flat_map(|&plan| in_each_season(problem, plan, legs_of)).flatten().collect();
        let course = |leg: [Place; 2]| Some((leg, map.course(network.position(leg[0])?, network.position(leg[1])?)?));
        let legs = map.on_threads(|| driven.into_par_iter().filter_map(course).collect());
        Self { network, map: Some(map), legs: Rc::new(legs), season: None }
    }

    /// The same courses, for the places of one season's own problem.
    pub(crate) fn in_season(&self, season: Option<&'a Harvest>) -> Self {
        Self { season, ..self.clone() }
    }

    pub(crate) fn whole_place(&self, place: Place) -> Place {
        whole_place(self.season, place)
    }

    /// The points of a drive through these places; `None` if one has no position.
    pub(crate) fn through(&self, places: &[Place]) -> Option<Vec<Position>> {
        let places: Vec<Place> = places.iter().map(|&place| self.whole_place(place)).collect();
        let mut points = vec![self.network.position(*places.first()?)?];
        for leg in places.windows(2) {
            match self.legs.get(&[leg[0], leg[1]]) {
                Some(course) => points.extend(&course[1..]),
                None => points.push(self.network.position(leg[1])?),
            }
        }
        Some(points)
    }

    /// Every point of every leg that follows a road.
    pub(crate) fn points(&self) -> impl Iterator<Item = Position> {
        self.legs.values().flatten().copied()
    }
}

impl RoadMap {
    /// The points of the fastest way, both ends included, so at least two.
    pub(crate) fn course(&self, from: Position, to: Position) -> Option<Vec<Position>> {
        let route = self.network.route(lat_lon(from)?, lat_lon(to)?).ok()?;
        // Where a place joins a road is worked out, and needs no more digits than the map has.
        let tidy = |degrees: f64| (degrees * 1e7).round() / 1e7;
        let between = route.points.iter().take(route.points.len() - 1).skip(1);
        let between = between.map(|point| Position::lat_lon(tidy(point.lat), tidy(point.lon)));
        Some(std::iter::once(from).chain(between).chain([to]).collect())
    }
}
