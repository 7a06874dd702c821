//! The exact tour, by cutting off subtours in rounds (Dantzig, Fulkerson and Johnson 1954).

use ndarray::ArrayView2;

use crate::blocks::cycles;
use crate::layer::{End, Model, Var, ones};
use crate::{Error, Settings};

/// The most stops that an exact tour may have.
pub const MAX_TOUR_STOPS: usize = 500;

/// How the search for the shortest tour ended.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExactTour {
    /// The shortest tour, from stop 0, if the search got that far.
    pub order: Option<Vec<usize>>,
    /// A length that no tour can go below; infinite if there is proved to be no tour.
    pub bound: f64,
}

/// The shortest closed tour over a square matrix, from row to column, in which infinity means that there is no road.
///
/// # Errors
/// A matrix that is not square, holds NaN or a negative distance, or is beyond [`MAX_TOUR_STOPS`].
pub fn shortest_tour(distances: ArrayView2<'_, f64>, settings: &Settings) -> Result<ExactTour, Error> {
    let count = distances.nrows();
    let pairs = || (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to);
    if count > MAX_TOUR_STOPS {
        return Err(Error::TooLarge { size: count * count, limit: MAX_TOUR_STOPS * MAX_TOUR_STOPS });
    } else if !distances.is_square() || !pairs().all(|pair| distances[pair] >= 0.0) {
        return Err(Error::Solver("a tour needs a square matrix of distances that are not negative".to_owned()));
    } else if count < 2 {
        return Ok(ExactTour { order: Some((0..count).collect()), bound: 0.0 });
    }

    // With the same distance both ways one variable serves both, which halves the model and removes a symmetry.
    let is_two_way = count > 2 && pairs().all(|(from, to)| distances[(from, to)] == distances[(to, from)]);
    let mut model = Model::default();
    let roads = pairs().filter(|&(from, to)| distances[(from, to)].is_finite() && (!is_two_way || from < to));
    let arcs: Vec<(usize, usize, Var)> =
        roads.map(|(from, to)| (from, to, model.binary("drive", &[from, to], distances[(from, to)]))).collect();
    let mut ends = vec![Vec::new(); if is_two_way { count } else { 2 * count }];
    for &(from, to, var) in &arcs {
        ends[from].push(var);
        ends[if is_two_way { to } else { count + to }].push(var);
    }
    ends.into_iter().for_each(|vars| model.equal("degree", ones(vars), if is_two_way { 2.0 } else { 1.0 }));

    // Relaxations find most of the cuts cheaply, before the first integer round.
    let (mut result, mut is_relaxed) = (ExactTour::default(), true);
    loop {
        let answer = if is_relaxed { model.relaxed().solve(settings) } else { model.solve(settings) }?;
        result.bound = result.bound.max(answer.bound);
        let (End::Optimal, Some(point)) = (answer.end, answer.point) else { return Ok(result) };
        let used = arcs.iter().filter(|arc| point.value(arc.2) > 1e-6);
        let mut parts = cycles(
            count,
            used.flat_map(|&(from, to, _)| [(from, to), (to, from)].into_iter().take(1 + usize::from(is_two_way))),
        );
        if parts.len() == 1 && !std::mem::replace(&mut is_relaxed, false) {
            return Ok(ExactTour { order: parts.pop(), ..result });
        }
        for part in parts.iter().filter(|part| 2 * part.len() <= count) {
            let mut is_inside = vec![false; count];
            part.iter().for_each(|&stop| is_inside[stop] = true);
            model.at_most(
                "no_subtour",
                ones(arcs.iter().filter(|arc| is_inside[arc.0] && is_inside[arc.1]).map(|arc| arc.2)),
                part.len() as f64 - 1.0,
            );
        }
    }
}
