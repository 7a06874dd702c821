//! The exact front by a box method (Klamroth, Lacour and Vanderpooten 2015).
//!
//! What the known points do not dominate is a union of boxes, each a cap on all three objectives. A box either yields a
//! new point, which splits it, or is proved empty. Caps reach the points that no weighting does.

use agrinet_metaheuristics::Archive;
use agrinet_model::plant_siting::{FRONT_TOLERANCE, PlantSiting};
use agrinet_model::{Plan, Problem};
use rayon::prelude::*;

use super::chords::Chords;
use super::formulation::Variables;
use crate::blocks::Translate;
use crate::layer::{End, Model};
use crate::{Error, Settings, handled};

/// A box is given up, and the front left incomplete, after this many answers that lie just outside it.
const MAX_NEAR_MISSES: usize = 200;

/// Plans of which none beats another in cost, emissions and risk together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// One plan for each distinct point.
    pub plans: Vec<Plan>,
    /// Whether it is proved that no other point belongs to the front.
    pub is_complete: bool,
}

type Caps = [f64; 3];

enum Content {
    Plan(Box<Plan>),
    Empty,
    Unknown,
}

fn point_of(plan: &Plan) -> [f64; 3] {
    plan.objectives().unwrap_or_default().to_array()
}

fn is_within(point: &[f64; 3], caps: &Caps) -> bool {
    point.iter().zip(caps).all(|(value, cap)| value <= cap)
}

struct Search {
    archive: Archive<Plan, 3>,
    open: Vec<Caps>,
    /// Boxes that were proved empty or given up.
    closed: Vec<Caps>,
    chords: Chords,
}

/// The Pareto front of the unweighted objectives. `known` plans of this problem give it a start. Boxes are searched
/// side by side on the current rayon pool, largest first, so that a front that is cut short is still spread out. A
/// limit on nodes also limits the number of boxes.
///
/// # Errors
/// A key that the model cannot express, or a model beyond the size limit.
pub fn pareto(problem: &PlantSiting, known: Vec<Plan>, settings: &Settings) -> Result<Front, Error> {
    handled::require(problem.features(), handled::PARETO_FRONT)?;
    let archive = Archive::with_tolerance(FRONT_TOLERANCE.0, FRONT_TOLERANCE.1);
    let mut search =
        Search { archive, open: vec![[f64::INFINITY; 3]], closed: Vec::new(), chords: Chords::new(problem) };
    known.into_iter().for_each(|plan| search.add(plan));
    let mut is_complete = true;
    let mut boxes_left = settings.nodes.unwrap_or(u64::MAX);
    while !search.open.is_empty() && boxes_left > 0 && !settings.interrupt.is_due() {
        let (batch, factors) = search.largest_boxes(rayon::current_num_threads());
        boxes_left = boxes_left.saturating_sub(batch.len() as u64);
        let contents: Vec<_> = batch
            .par_iter()
            .map(|caps| look_inside(problem, *caps, factors, search.chords.clone(), settings))
            .collect();
        for (caps, content) in batch.into_iter().zip(contents) {
            match content? {
                Content::Plan(plan) => search.add(*plan),
                content => {
                    is_complete &= matches!(content, Content::Empty);
                    search.open.retain(|open| !is_within(open, &caps));
                    search.closed.push(caps);
                }
            }
        }
    }
    Ok(Front {
        is_complete: is_complete && search.open.is_empty(),
        plans: search.archive.into_entries().into_iter().map(|entry| entry.1).collect(),
    })
}

impl Search {
    /// Takes all that the plan dominates, or equals within the tolerance, out of the boxes.
    fn add(&mut self, plan: Plan) {
        let point = point_of(&plan);
        let corner = point.map(|value| value - 1.001 * FRONT_TOLERANCE.0.max(FRONT_TOLERANCE.1 * value.abs()));
        let split: Vec<Caps> =
            self.open.extract_if(.., |caps| corner.iter().zip(&*caps).all(|(value, cap)| value < cap)).collect();
        for (mut caps, objective) in split.into_iter().flat_map(|caps| [(caps, 0), (caps, 1), (caps, 2)]) {
            caps[objective] = corner[objective];
            if !self.open.iter().chain(&self.closed).any(|other| is_within(&caps, other)) {
                self.open.retain(|other| !is_within(other, &caps));
                self.open.push(caps);
            }
        }
        self.archive.insert(point, plan);
    }

    /// The boxes to search next, and factors that give each objective the same weight over the known range.
    fn largest_boxes(&mut self, count: usize) -> (Vec<Caps>, [f64; 3]) {
        let ranges = [0, 1, 2].map(|objective| {
            let values = self.archive.entries().iter().map(|entry| entry.0[objective]);
            let (low, high) = (values.clone().reduce(f64::min).unwrap_or(0.0), values.reduce(f64::max).unwrap_or(0.0));
            (low, if high > low { high - low } else { low.abs().max(1.0) })
        });
        let volume = |caps: &Caps| {
            caps.iter()
                .zip(ranges)
                .map(|(cap, (low, width))| ((cap - low) / width).clamp(0.0, 1.0) + 0.05)
                .product::<f64>()
        };
        self.open.sort_by(|a, b| volume(b).total_cmp(&volume(a)));
        (self.open.iter().copied().take(count).collect(), ranges.map(|(_, width)| 1.0 / width))
    }
}

/// Any plan inside the box will do; minimising a positive weighting makes it likely to be on the front.
fn look_inside(
    problem: &PlantSiting,
    caps: Caps,
    factors: [f64; 3],
    mut chords: Chords,
    settings: &Settings,
) -> Result<Content, Error> {
    let (whole, mut excluded) = (Problem::from(problem.clone()), Vec::new());
    while excluded.len() < MAX_NEAR_MISSES {
        let mut model = Model::default();
        model.is_strict = true;
        let variables = Variables::new(&mut model, problem, &chords)?;
        variables.minimise(&mut model, factors);
        variables.cap(&mut model, caps);
        excluded.iter().for_each(|plan| variables.exclude(&mut model, plan));
        let answer = model.solve(settings)?;
        let Some(point) = answer.point else {
            return Ok(if answer.end == End::Infeasible { Content::Empty } else { Content::Unknown });
        };
        let decisions = variables.decisions(&point);
        match Plan::new(&whole, decisions.clone()) {
            Ok(plan) if is_within(&point_of(&plan), &caps) => return Ok(Content::Plan(Box::new(plan))),
            // The chords or the solver's tolerance let in a plan that is really outside.
            outside => outside.iter().for_each(|plan| _ = chords.bend_at(plan)),
        }
        excluded.push(decisions);
    }
    Ok(Content::Unknown)
}
