//! The fastest way between two places, with its course.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::cost::Cost;
use crate::graph::Lane;
use crate::hierarchy::{Search, Seed, Side};
use crate::network::Ramp;
use crate::snap::Anchor;
use crate::tags::Direction;
use crate::{Error, LatLon, RoadNetwork};

/// The fastest way from one place to another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Its length, with the straight lines between the places and their roads.
    pub kilometres: f64,
    /// Its driving time, likewise.
    pub minutes: f64,
    /// Its course, from the first place to the second.
    pub points: Vec<LatLon>,
}

/// A way through the graph.
struct Passage {
    cost: Cost,
    departure: Ramp,
    lanes: Vec<Lane>,
    arrival: Ramp,
}

impl RoadNetwork {
    /// The fastest way, which is the one that a [`Table`](crate::Table) measures.
    ///
    /// # Errors
    /// A latitude or longitude out of range.
    pub fn route(&self, from: LatLon, to: LatLon) -> Result<Route, Error> {
        let origin = self.anchor(from)?;
        let destination = self.anchor(to)?;
        let direct = self.along_one_edge(&origin, &destination).unwrap_or(Cost::UNREACHED);
        let passage = self.with_search(|forward| {
            self.with_search(|backward| self.passage([&origin, &destination], direct, [forward, backward]))
        });
        let mut points = vec![from];
        if from != to {
            points.push(origin.point);
            match &passage {
                Some(passage) => self.trace_passage(&origin, passage, &destination, &mut points),
                None => self.trace_direct(&origin, &destination, &mut points),
            }
            points.extend([destination.point, to]);
            points.dedup();
        }
        let cost = passage.map_or(direct, |passage| passage.cost);
        Ok(Route { kilometres: cost.kilometres(), minutes: cost.minutes(), points })
    }

    /// The fastest way through the graph, if it beats `least`.
    fn passage(&self, ends: [&Anchor; 2], mut least: Cost, [forward, backward]: [&mut Search; 2]) -> Option<Passage> {
        let departures = self.ramps(ends[0], Side::Origin, 0.0);
        let arrivals = self.ramps(ends[1], Side::Destination, 0.0);
        let seeds = |ramps: &[Ramp]| ramps.iter().map(|ramp| ramp.seed).collect::<Vec<Seed>>();
        let mut descents = HashMap::new();
        backward.run(&self.hierarchy, Side::Destination, &seeds(&arrivals), &[], |rank, cost, _| {
            descents.insert(rank, cost);
            ControlFlow::Continue(())
        });
        let mut peak = None;
        forward.run(&self.hierarchy, Side::Origin, &seeds(&departures), &[], |rank, cost, _| {
            if let Some(&descent) = descents.get(&rank)
                && cost + descent < least
            {
                least = cost + descent;
                peak = Some(rank);
            }
            if cost < least { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let (departure, mut paths) = forward.trace_back(peak?);
        let (arrival, descent) = backward.trace_back(peak?);
        paths.reverse();
        paths.extend(descent);
        let lanes = self.hierarchy.unpack(paths);
        Some(Passage { cost: least, departure: departures[departure], lanes, arrival: arrivals[arrival] })
    }

    fn trace_passage(&self, origin: &Anchor, passage: &Passage, destination: &Anchor, points: &mut Vec<LatLon>) {
        let before = |anchor: &Anchor| self.graph.shape(anchor.edge).take(anchor.points_before);
        let after = |anchor: &Anchor| self.graph.shape(anchor.edge).skip(anchor.points_before);
        match passage.departure.direction {
            Some(Direction::Forward) => points.extend(after(origin)),
            Some(Direction::Backward) => points.extend(before(origin).rev()),
            None => {}
        }
        for lane in &passage.lanes {
            match lane.direction() {
                Direction::Forward => points.extend(self.graph.shape(lane.edge())),
                Direction::Backward => points.extend(self.graph.shape(lane.edge()).rev()),
            }
        }
        match passage.arrival.direction {
            Some(Direction::Forward) => points.extend(before(destination)),
            Some(Direction::Backward) => points.extend(after(destination).rev()),
            None => {}
        }
    }

    fn trace_direct(&self, origin: &Anchor, destination: &Anchor, points: &mut Vec<LatLon>) {
        let between = |first: &Anchor, second: &Anchor| {
            self.graph.shape(first.edge).take(second.points_before).skip(first.points_before)
        };
        if origin.share < destination.share {
            points.extend(between(origin, destination));
        } else {
            points.extend(between(destination, origin).rev());
        }
    }
}
