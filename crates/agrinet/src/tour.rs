//! A single tour.

use agrinet_model::Status;
use agrinet_tsp::Stops;

use crate::session::Session;
use crate::{Error, Method, Options};

/// A closed tour.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour {
    order: Vec<usize>,
    length: f64,
    status: Status,
}

impl Tour {
    /// Each stop once, beginning with stop 0.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Its length, the way back included.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Whether it is proved to be the shortest.
    pub fn status(&self) -> Status {
        self.status
    }
}

/// Finds a short tour: with [`Method::Auto`] by Lin-Kernighan search on every thread, and a proof where the tour is
/// small; with [`Method::Milp`] by subtour cuts.
///
/// # Errors
/// Bad distances, too many stops, another method, or no tour that avoids the missing roads.
pub fn tour(stops: &Stops<'_>, options: &Options) -> Result<Tour, Error> {
    if !matches!(options.method, Method::Auto | Method::Milp) {
        return Err(Error::Unsupported(format!("`{}` is no method for a tour; it has auto, milp", options.method)));
    }
    options.method.require_built()?;
    options.refuse_tuning("a tour")?;
    options.refuse_gap("a tour")?;
    Session::run(options, |session| {
        #[cfg(feature = "milp")]
        if let Some(proved) = prove(stops, session)? {
            return Ok(proved);
        }
        search(stops, session, 1.0)
    })
}

/// The best of one search on each thread.
fn search(stops: &Stops<'_>, session: &Session<'_>, share: f64) -> Result<Tour, Error> {
    /// Beyond this, a copy of the search for each thread costs more memory than it gains.
    const PARALLEL_STOPS: usize = 20_000;
    let control = session.observed_stage(share);
    let run = |thread: usize| {
        let is_wanted = thread == 0 || (stops.len() <= PARALLEL_STOPS && thread < 4);
        is_wanted
            .then(|| agrinet_tsp::solve(stops, &control.clone().seed(session.options.seed.wrapping_add(thread as u64))))
    };
    let length = |tour: &Result<agrinet_tsp::Tour, _>| tour.as_ref().map_or(f64::INFINITY, agrinet_tsp::Tour::length);
    let tour = rayon::broadcast(|thread| run(thread.index()))
        .into_iter()
        .flatten()
        .min_by(|a, b| length(a).total_cmp(&length(b)))
        .ok_or(Error::NotFound)??;
    Ok(Tour {
        order: tour.order().to_vec(),
        length: tour.length(),
        status: if tour.is_optimal() { Status::Optimal } else { Status::Feasible },
    })
}

/// The shortest tour, if the method or the size calls for a proof and one is found in time.
#[cfg(feature = "milp")]
fn prove(stops: &Stops<'_>, session: &Session<'_>) -> Result<Option<Tour>, Error> {
    /// Below this range the search is exact by itself, and above it a proof takes too long.
    const WORTH_A_PROOF: std::ops::RangeInclusive<usize> = 18..=100;
    let is_asked = session.options.method == Method::Milp;
    if is_asked && stops.len() > agrinet_milp::MAX_TOUR_STOPS {
        return Err(Error::Unsupported(format!(
            "{} stops are beyond the size limit of {} for `milp`",
            stops.len(),
            agrinet_milp::MAX_TOUR_STOPS
        )));
    } else if !is_asked && !WORTH_A_PROOF.contains(&stops.len()) {
        return Ok(None);
    }
    let matrix = ndarray::Array2::from_shape_fn((stops.len(), stops.len()), |(from, to)| stops.distance(from, to));
    // Bad distances are for the search to name.
    let Ok(exact) = agrinet_milp::shortest_tour(
        matrix.view(),
        &crate::exact::settings(session, if is_asked { 0.95 } else { 0.4 }, |nodes| nodes),
    ) else {
        return Ok(None);
    };
    if exact.bound == f64::INFINITY {
        return Err(agrinet_tsp::Error::Infeasible.into());
    }
    Ok(exact.order.map(|order| Tour { length: stops.length(&order), order, status: Status::Optimal }))
}
