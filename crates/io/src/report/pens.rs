//! The colours and dashes that tell trucks and sites apart.

use agrinet_model::{Problem, SiteId};

use super::scene::Scene;
use crate::output::{Checked, TruckWork, collects_at_sources};

pub(super) const INK: &str = "#1d2830";
pub(super) const IDLE: &str = "#9aa5ad";
pub(super) const ALARM: &str = "#c4141c";
/// Each is dark enough to carry white digits.
const COLOURS: [&str; 10] =
    ["#0072b2", "#c85200", "#00865f", "#b5508c", "#94700a", "#7b3294", "#2b8ca3", "#7a4a21", "#55831a", "#1f3b73"];
const DASHES: [&str; 3] = ["none", "10 5", "14 5 1 5"];
/// With more trucks than this, routes are too short for dashes to be read.
const MAX_DASHED: usize = 60;

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) colour: &'static str,
    pub(super) dashes: &'static str,
}

impl Pen {
    pub(super) fn solid(colour: &'static str) -> Self {
        Self { colour, dashes: DASHES[0] }
    }

    pub(super) fn dotted(colour: &'static str) -> Self {
        Self { colour, dashes: "1 6" }
    }

    pub(super) fn attributes(self) -> String {
        format!(r#"stroke="{}" stroke-dasharray="{}""#, self.colour, self.dashes)
    }
}

pub(super) struct Pens {
    /// In the order of the trucks.
    pub(super) trucks: Vec<Pen>,
    sites: Vec<&'static str>,
}

impl Pens {
    pub(super) fn new(problem: &Problem, plan: Checked<'_>, trucks: &[TruckWork<'_>], scene: &Scene<'_>) -> Self {
        let middles: Vec<[f64; 2]> = trucks.iter().map(|truck| middle(truck, scene)).collect();
        let styles = if trucks.len() <= MAX_DASHED { DASHES.len() } else { 1 };
        let pens = spread(&middles, COLOURS.len()).into_iter().zip(spread(&middles, styles));
        let trucks = pens.map(|(colour, dashes)| Pen { colour: COLOURS[colour], dashes: DASHES[dashes] }).collect();

        // A colour stands for a site only where no truck calls at the sources.
        let mut sites = vec![INK; problem.network().sites().len()];
        if !collects_at_sources(problem) {
            let open = &plan.decisions().open;
            let points: Vec<[f64; 2]> = open.iter().map(|&site| scene.at(site.into())).collect();
            for (site, colour) in open.iter().zip(spread(&points, COLOURS.len())) {
                sites[site.index()] = COLOURS[COLOURS.len() - 1 - colour];
            }
        }
        Self { trucks, sites }
    }

    pub(super) fn of_site(&self, site: SiteId) -> &'static str {
        self.sites[site.index()]
    }
}

fn middle(truck: &TruckWork<'_>, scene: &Scene<'_>) -> [f64; 2] {
    let points: Vec<[f64; 2]> =
        truck.trips.iter().flat_map(|trip| trip.stops()).map(|stop| scene.at(stop.place)).collect();
    [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len().max(1) as f64)
}

/// Gives each point the choice whose other users are farthest from it, so that neighbours differ.
fn spread(points: &[[f64; 2]], choices: usize) -> Vec<usize> {
    /// Enough to know the neighbours in all but huge plans, which would otherwise take quadratic time.
    const REMEMBERED: usize = 300;
    let mut users = vec![Vec::<[f64; 2]>::new(); choices];
    let mut chosen = Vec::new();
    for &[x, y] in points {
        let clearance = |choice: usize| {
            let others = users[choice].iter().rev().take(REMEMBERED);
            others.map(|other| (other[0] - x).powi(2) + (other[1] - y).powi(2)).fold(f64::INFINITY, f64::min)
        };
        let clearances = (0..choices).rev().map(|choice| (choice, clearance(choice)));
        let choice = clearances.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(choice, _)| choice);
        users[choice].push([x, y]);
        chosen.push(choice);
    }
    chosen
}
