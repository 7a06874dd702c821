//! Routes that start at sites and call at sources, on the routing engine: location-routing, and clustering by tours.

mod breeding;
mod construction;
mod districts;
mod hops;
mod offspring;
mod proxy;
mod search;
mod translate;

#[cfg(test)]
mod tests;

use agrinet_metaheuristics::Interrupt;
use agrinet_model::{Decisions, Plan, Problem, Shortlist};

pub(crate) use translate::{decisions, instance, sketch};

use crate::budget::Budget;
use crate::engine::{Engine, Found, Scope, Search};
use crate::routing::{Instance, Pool};

/// Longer routes are finished by the Lin-Kernighan search, whose moves reach further.
const LONG_ROUTE: usize = 60;
const SHORTLIST: usize = 8_000;

pub(crate) struct SiteRouting {
    problem: Problem,
    instance: Instance,
    pool: Pool,
}

impl SiteRouting {
    pub(crate) fn new(problem: &Problem, interrupt: &Interrupt) -> Option<Self> {
        Some(Self { problem: problem.clone(), instance: instance(problem, interrupt)?, pool: Pool::default() })
    }
}

impl Engine for SiteRouting {
    fn search(
        &mut self,
        start: Option<&Decisions>,
        scope: Scope,
        mut budget: Budget,
        search: &mut Search<'_>,
    ) -> Found {
        let mut tours = search.first_tours(&self.instance, start.map(sketch), budget.interrupt());
        let has_long_routes =
            |tours: &crate::routing::Tours<'_>| tours.routes.iter().any(|route| route.len() > LONG_ROUTE);
        let share = if has_long_routes(&tours) { 0.9 } else { 1.0 };
        search.route(&mut tours, scope, budget.take(share), &mut self.pool);
        tours.close_idle_depots();
        let mut decisions = decisions(&self.problem, &tours);
        if let Some(plan) = has_long_routes(&tours).then(|| Plan::new(&self.problem, decisions.clone()).ok()).flatten()
        {
            let control = budget.to_control(search.stream.seed(), 10.0 * tours.routes.len() as f64);
            decisions = crate::retour(&self.problem, &plan, &control).decisions().clone();
        }
        Found { decisions, bound: f64::NEG_INFINITY }
    }

    fn shortlist(&self) -> Shortlist {
        let mut shortlist = Shortlist::default();
        shortlist.routes =
            self.pool.routes().take(SHORTLIST).map(|(depot, clients)| self.instance.route(depot, clients)).collect();
        shortlist
    }
}
