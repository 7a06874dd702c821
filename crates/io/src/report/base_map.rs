//! The road network, drawn beneath a plan so that the report needs no map tiles.

use std::fmt::Write;

use agrinet_model::Position;
use agrinet_roads::RoadKind;

use super::Layout;
use super::drawing::{Canvas, WIDTH, simplified};
use crate::road_map::RoadMap;

/// About 2 MB, which a browser still pans smoothly. The smallest roads are left out to keep within it.
const MAX_POINTS: usize = 250_000;
/// In units of the drawing, whose coordinates have one decimal.
const TOLERANCE: f64 = 0.1;
/// How far beyond the drawing roads are kept, since a wide window shows more than it.
const OVERSCAN: f64 = 350.0;

/// A sort of road: its name in the legend, and its look.
struct Layer {
    meaning: &'static str,
    style: &'static str,
}

/// From the top down, which is also the order of importance.
const LAYERS: [Layer; 5] = [
    Layer { meaning: "main road", style: r##"stroke="#d9c9a3" stroke-width="4""## },
    Layer { meaning: "ferry", style: r##"stroke="#9cc3de" stroke-width="1.5" stroke-dasharray="6 4""## },
    Layer { meaning: "district road", style: r##"stroke="#ced3d7" stroke-width="2.6""## },
    Layer { meaning: "minor road", style: r##"stroke="#ced3d7" stroke-width="1.2""## },
    Layer { meaning: "track", style: r##"stroke="#d5cdc0" stroke-width="1" stroke-dasharray="3 3""## },
];

fn layer_of(kind: RoadKind) -> usize {
    match kind {
        RoadKind::Motorway | RoadKind::Trunk | RoadKind::Primary => 0,
        RoadKind::Ferry => 1,
        RoadKind::Secondary | RoadKind::Tertiary => 2,
        RoadKind::Track => 4,
        _ => 3,
    }
}

impl Layer {
    /// The style is in attributes, since a page's style sheet does not reach into a group that is used again.
    fn path(&self, data: &str) -> String {
        format!(r#"<path fill="none" vector-effect="non-scaling-stroke" {} d="{data}"/>"#, self.style)
    }
}

pub(super) struct BaseMap {
    /// A group with the id `roads`, which every plan of a page uses.
    pub(super) group: String,
    pub(super) legend: Vec<(String, &'static str)>,
}

impl BaseMap {
    pub(super) fn new(map: &RoadMap, layout: &Layout) -> Self {
        let canvas = Canvas::new(layout);
        let mut data = LAYERS.map(|_| String::new());
        let mut counts = [0; LAYERS.len()];
        for road in map.network.roads() {
            let layer = layer_of(road.kind);
            if layer > 0 && counts[layer] > MAX_POINTS {
                continue;
            }
            let positions = road.points.iter().map(|point| Position::lat_lon(point.lat, point.lon));
            let points: Vec<[f64; 2]> = positions.map(|position| canvas.at(layout.project(position))).collect();
            if is_in_view(&points, canvas) {
                let points = simplified(&points, TOLERANCE);
                counts[layer] += points.len();
                write_line(&mut data[layer], &points);
            }
        }
        let fits = |&layer: &usize| layer == 0 || counts[..=layer].iter().sum::<usize>() <= MAX_POINTS;
        let shown: Vec<usize> = (0..LAYERS.len()).filter(|&layer| counts[layer] > 0).filter(fits).collect();
        let paths: String = shown.iter().rev().map(|&layer| LAYERS[layer].path(&data[layer])).collect();
        Self {
            group: format!(r#"<g id="roads" stroke-linecap="round" stroke-linejoin="round">{paths}</g>"#),
            legend: shown.iter().map(|&layer| (LAYERS[layer].path("M-9 0H9"), LAYERS[layer].meaning)).collect(),
        }
    }
}

fn is_in_view(points: &[[f64; 2]], canvas: Canvas) -> bool {
    [WIDTH, canvas.height].into_iter().enumerate().all(|(axis, size)| {
        points.iter().any(|point| point[axis] > -OVERSCAN) && points.iter().any(|point| point[axis] < size + OVERSCAN)
    })
}

/// Each point after the first is a step from the one before, which takes half the digits.
fn write_line(data: &mut String, points: &[[f64; 2]]) {
    let mut last = [0.0; 2];
    for (index, point) in points.iter().enumerate() {
        let tenths = point.map(|value| (value * 10.0).round());
        let command = ["M", "l", " "][index.min(2)];
        let _ = write!(data, "{command}{} {}", (tenths[0] - last[0]) / 10.0, (tenths[1] - last[1]) / 10.0);
        last = tenths;
    }
}
