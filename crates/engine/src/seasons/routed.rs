//! A season of routes from sites to sources.

use std::sync::Arc;

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::Decisions;

use super::draft::{AnyDraft, Draft, Sizing};
use super::layout::Layout;
use crate::context::Context;
use crate::location::by_routes::Disturbed;
use crate::lower::engine::Brief;
use crate::routing::anneal::Annealer;
use crate::routing::operators::eviction::remove_source;
use crate::routing::pool::Pool;
use crate::routing::segment::rules::Rules;
use crate::routing::solution::Solution;
use crate::search::budget::Budget;
use crate::shortfall::culprit;
use crate::stages::construction::{Start, complete};
use crate::stages::routing::RoutingSearch;

/// A layout is worth nothing unless every season fits, so a move that leaves a limit broken is mended once more, under
/// weights that are this much heavier than usual.
const FIRMNESS: f64 = 100.0;

pub(crate) struct Routed<'a, R: Rules> {
    solution: Solution<'a, R>,
    shortage: f64,
    decide: fn(&Solution<'_, R>) -> Decisions,
    context: Context<'a>,
}

impl<'a, R: Rules> Routed<'a, R> {
    /// Gives an empty solution the routes of `start`. Those may be another season's, and so lose the stops that no
    /// longer fit to other routes.
    pub(crate) fn from_start(
        mut solution: Solution<'a, R>,
        start: Start,
        decide: fn(&Solution<'_, R>) -> Decisions,
        Brief { context, interrupt, stream, .. }: Brief<'a, '_>,
    ) -> AnyDraft<'a> {
        complete(&mut solution, start, interrupt, context, stream);
        let mut thinned = solution.clone();
        let whole = Self::draft(solution, decide, context);
        if whole.shortage() == 0.0 || interrupt.is_due() {
            return whole;
        }
        thinned.weights = thinned.hard_weights();
        for route in 0..thinned.routes.len() {
            while let Some(client) = culprit(&thinned, route) {
                remove_source(&mut thinned, client, &mut Vec::new());
            }
        }
        let start = Start { encoding: thinned.encoding(), ..Start::default() };
        complete(&mut thinned, start, interrupt, context, stream);
        let thinned = Self::draft(thinned, decide, context);
        if thinned.shortage() < whole.shortage() { thinned } else { whole }
    }

    /// `decide` turns a solution into decisions.
    fn draft(
        mut solution: Solution<'a, R>,
        decide: fn(&Solution<'_, R>) -> Decisions,
        context: Context<'a>,
    ) -> AnyDraft<'a> {
        let unserved = solution.unserved().len();
        let mut shortage = 0.0;
        if !solution.is_feasible() || unserved > 0 {
            solution.weights = solution.usual_weights();
            let penalty = (solution.penalised() - solution.cost()).max(0.0);
            shortage = 1.0 + unserved as f64 + solution.totals.forbidden as f64 + penalty / solution.instance.scale;
        }
        Arc::new(Self { solution, shortage, decide, context })
    }
}

impl<'a, R: Rules> Draft<'a> for Routed<'a, R> {
    fn cost(&self) -> f64 {
        self.solution.penalised()
    }

    fn shortage(&self) -> f64 {
        self.shortage
    }

    fn temperature(&self) -> f64 {
        self.solution.instance.scale
    }

    fn moved(&self, layout: &Layout, _: Sizing, interrupt: &Interrupt, stream: &mut Stream) -> (AnyDraft<'a>, f64) {
        let mut disturbed = Disturbed::under(&self.solution, &layout.sites());
        let annealer = &mut Annealer::new::<R>(self.context);
        let mut steps = disturbed.mend(annealer, interrupt, stream);
        if !disturbed.solution.is_feasible() {
            disturbed.solution.weights = disturbed.solution.usual_weights().times(FIRMNESS);
            steps += disturbed.mend(annealer, interrupt, stream);
            disturbed.solution.weights = disturbed.solution.usual_weights();
        }
        (Self::draft(disturbed.solution, self.decide, self.context), steps as f64)
    }

    fn refined(&self, factor: f64, _: Sizing, budget: &mut Budget, stream: &mut Stream) -> AnyDraft<'a> {
        let mut solution = self.solution.clone();
        let mut search = RoutingSearch { context: self.context, stream, pool: &mut Pool::default() };
        search.alone(&mut solution, factor, budget.take(1.0));
        Self::draft(solution, self.decide, self.context)
    }

    fn searched(&self, mut budget: Budget, stream: &mut Stream) -> Option<AnyDraft<'a>> {
        let context = Context { keeps_depots: true, ..self.context };
        let mut search = RoutingSearch { context, stream, pool: &mut Pool::default() };
        search.needs_threads(&self.solution, budget.clone()).then(|| {
            let mut solution = self.solution.clone();
            search.full(&mut solution, budget.take(1.0));
            Self::draft(solution, self.decide, self.context)
        })
    }

    fn decisions(&self, _: &Interrupt) -> Decisions {
        (self.decide)(&self.solution)
    }
}
