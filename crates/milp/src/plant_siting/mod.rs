//! Plant siting: the exact Pareto front. For one weighting, see [`solve`](crate::solve).

mod chords;
mod formulation;
mod pareto;
mod peaks;
mod size;

use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Problem, Status};

pub(crate) use chords::Chords;
pub use pareto::{Front, pareto};

use crate::blocks::Translate;
use crate::layer::{End, Model};
use crate::seasons::Seasons;
use crate::solve::Progress;
use crate::{Error, Settings, handled};
use formulation::Variables;
use peaks::Peaks;

/// The model of `plants`, which is `problem`, under its own weighting and over all its seasons.
pub(crate) fn tight<'a>(
    model: &mut Model,
    problem: &'a Problem,
    plants: &'a PlantSiting,
    chords: &Chords,
) -> Result<Box<dyn Translate + 'a>, Error> {
    if problem.seasons().is_empty() {
        return Ok(Box::new(weighted(model, plants, chords)?));
    }
    let of_season = |model: &mut Model, season: &'a Problem| {
        let Problem::PlantSiting(own) = season else { return Ok(None) };
        weighted(model, own, &Chords::none(own)).map(Some)
    };
    let seasons = Seasons::new(model, problem, of_season)?.expect("a season is of the kind of its problem");
    Ok(Box::new(Peaks::new(model, problem, plants, seasons, chords)))
}

fn weighted<'a>(model: &mut Model, problem: &'a PlantSiting, chords: &Chords) -> Result<Variables<'a>, Error> {
    handled::require(problem.features(), handled::PLANT_SITING)?;
    let variables = Variables::new(model, problem, chords)?;
    variables.minimise(model, problem.factors().to_array());
    Ok(variables)
}

/// Solves with chords under the concave plant cost, which gives a valid bound, and bends them to the true cost at each
/// answer's intakes until the bound meets the best plan.
pub(crate) fn refine(problem: &PlantSiting, progress: &mut Progress<'_>, settings: &Settings) -> Result<(), Error> {
    let mut chords = Chords::new(problem);
    progress.best.iter().for_each(|start| _ = chords.bend_at(start));
    let mut is_strict = false;
    loop {
        let mut model = Model::default();
        model.is_strict = is_strict;
        let variables = tight(&mut model, progress.problem, problem, &chords)?;
        let (end, bound, plan) = progress.solve(&mut model, &*variables, settings)?;
        progress.bound = progress.bound.max(bound);
        let Some(plan) = plan else { return Ok(()) };
        let is_proved =
            progress.best.clone().is_some_and(|best| best.with_bound(progress.bound).status() == Status::Optimal);
        if end != End::Optimal || is_proved {
            return Ok(());
        } else if !chords.bend_at(&plan) {
            // The chords are exact, so the gap is what loose rows let the model save on tiny shipments.
            if model.is_strict {
                return Ok(());
            }
            is_strict = true;
        }
    }
}
