//! What all plans of one drawing share: where things go, and the roads beneath.

use std::rc::Rc;

use agrinet_model::{Harvest, Network, Place, Source};
use agrinet_roads::CREDIT;

use super::Layout;
use super::base_map::BaseMap;
use super::drawing::{Canvas, simplified};
use crate::output::Courses;

/// In units of the drawing, in which the roads have one decimal.
const FINEST_TOLERANCE: f64 = 0.05;
/// Routes with more points than this are drawn more coarsely, so that the file stays small.
const FINE_POINTS: f64 = 200_000.0;

#[derive(Clone)]
pub(super) struct Scene<'a> {
    pub(super) layout: Rc<Layout>,
    pub(super) canvas: Canvas,
    pub(super) base: Option<Rc<BaseMap>>,
    /// The most that a source supplies in any season, so that the dots of all seasons have one scale.
    pub(super) largest_supply: f64,
    pub(super) source_count: usize,
    courses: Courses<'a>,
    tolerance: f64,
}

impl<'a> Scene<'a> {
    pub(super) fn new(network: &Network, courses: &Courses<'a>) -> Self {
        let layout = Layout::new(network, courses);
        let base = courses.map.map(|map| Rc::new(BaseMap::new(map, &layout)));
        let tolerance = FINEST_TOLERANCE * (courses.points().count() as f64 / FINE_POINTS).max(1.0);
        let largest = |source: &Source| match source.supplies() {
            Some(supplies) => supplies.iter().map(|(_, supply)| *supply).fold(0.0, f64::max),
            None => source.supply,
        };
        Self {
            canvas: Canvas::new(&layout),
            layout: Rc::new(layout),
            base,
            largest_supply: network.sources().iter().map(largest).fold(0.0, f64::max),
            source_count: network.sources().len(),
            courses: courses.clone(),
            tolerance,
        }
    }

    /// The same drawing, for the places of one season's own problem.
    pub(super) fn in_season(&self, season: Option<&'a Harvest>) -> Self {
        Self { courses: self.courses.in_season(season), ..self.clone() }
    }

    pub(super) fn at(&self, place: Place) -> [f64; 2] {
        self.canvas.at(self.layout.point(self.courses.whole_place(place)))
    }

    /// What follows a length on the map.
    pub(super) fn unit(&self) -> &'static str {
        if self.layout.is_on_earth { " km" } else { "" }
    }

    /// The left, the top and the side of the square that web map tiles cover, if the places are on the Earth.
    pub(super) fn globe(&self) -> Option<[f64; 3]> {
        let (corner, side) = self.layout.globe()?;
        let [left, top] = self.canvas.at(corner);
        Some([left, top, side / self.canvas.scale])
    }

    /// The points of a drive through these places.
    pub(super) fn line(&self, places: &[Place]) -> Vec<[f64; 2]> {
        let Some(course) = self.courses.map.and_then(|_| self.courses.through(places)) else {
            return places.iter().map(|&place| self.at(place)).collect();
        };
        let points: Vec<_> = course.into_iter().map(|position| self.canvas.at(self.layout.project(position))).collect();
        simplified(&points, self.tolerance)
    }

    /// What must be said beneath the map.
    pub(super) fn note(&self) -> Option<String> {
        match self.base {
            Some(_) => Some(format!("Map data {CREDIT}, under the Open Database Licence: openstreetmap.org/copyright")),
            None => self.layout.note().map(str::to_owned),
        }
    }
}
