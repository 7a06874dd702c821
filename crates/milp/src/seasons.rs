//! One model over all seasons: each season's own model, at its weight, with the lasting choices tied together.

use agrinet_model::{Decisions, Harvest, Problem};

use crate::Error;
use crate::blocks::Translate;
use crate::layer::{Model, Point, Var, require_size};

pub(crate) struct Seasons<'a, T> {
    harvests: &'a [Harvest],
    pub(crate) parts: Vec<T>,
}

impl<'a, T: Translate> Seasons<'a, T> {
    /// `build` adds the model of one season. `None` if it gives none, which is how it obeys an interrupt.
    pub(crate) fn new(
        model: &mut Model,
        problem: &'a Problem,
        mut build: impl FnMut(&mut Model, &'a Problem) -> Result<Option<T>, Error>,
    ) -> Result<Option<Self>, Error> {
        let harvests = problem.seasons();
        let mut parts: Vec<T> = Vec::new();
        for (index, season) in harvests.iter().enumerate() {
            let mark = model.mark();
            let Some(part) = build(model, season.problem())? else { return Ok(None) };
            let lasting = part.lasting();
            model.weigh_season(mark, index, season.weight(), &lasting);
            if let Some(first) = parts.first() {
                choose_once(model, &first.lasting(), &lasting);
            }
            // The seasons are much alike, so the first tells whether the rest are worth building.
            require_size(model.size() * harvests.len() / (index + 1))?;
            parts.push(part);
        }
        Ok(Some(Self { harvests, parts }))
    }
}

/// A later season makes the lasting choices of the first, which has paid for them.
fn choose_once(model: &mut Model, first: &[Var], later: &[Var]) {
    for (&first, &later) in first.iter().zip(later) {
        model.make_free(later);
        model.equal("chosen_once", [(first, 1.0), (later, -1.0)], 0.0);
    }
}

impl<T: Translate> Translate for Seasons<'_, T> {
    fn decisions(&self, point: &Point) -> Decisions {
        let mut whole = Decisions::default();
        for (season, part) in self.harvests.iter().zip(&self.parts) {
            let own = part.decisions(point);
            whole.open.clone_from(&own.open);
            whole.facility = own.facility;
            whole.seasons.push(season.whole_decisions(own));
        }
        whole
    }

    fn variables(&self, plan: &Decisions) -> Vec<Var> {
        let parts = self.harvests.iter().zip(&self.parts);
        parts.flat_map(|(season, part)| part.variables(&season.own_decisions(plan))).collect()
    }

    fn lasting(&self) -> Vec<Var> {
        self.parts.first().map(T::lasting).unwrap_or_default()
    }
}
