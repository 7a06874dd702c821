//! `auto`: the engine, and HiGHS beside it where that is built in.

use agrinet_engine::Auto;
use agrinet_metaheuristics::StopReason;
use agrinet_model::Problem;

use crate::session::Session;
use crate::{Error, Options, Solved};

/// On the way to a gap, the search and the bound take turns, each with these shares of the effort. A search cools over its
/// whole stage, so one long stage would reach a good plan only at its end.
const TURNS: [f64; 3] = [0.02, 0.06, 0.17];

/// Returns the share of the iterations that is left.
fn race_to_gap(auto: &mut Auto, session: &Session<'_>) -> f64 {
    for share in TURNS {
        auto.search(&session.observed_stage(share));
        auto.raise_bound(&session.stage(share));
        if let Some(best) = auto.best() {
            session.listener()(best.objective());
        }
        if session.interrupt.is_due() {
            break;
        }
    }
    1.0 - 2.0 * TURNS.iter().sum::<f64>()
}

pub(crate) fn solve(problem: &Problem, session: &Session<'_>) -> Result<Option<Solved>, Error> {
    let options = session.options;
    if let Some(feature) = problem.features().difference(Auto::handled(problem)).iter().next() {
        return Err(Error::Unsupported(format!("the method `auto` cannot model `{feature}`")));
    }
    let mut auto = Auto::tuned(problem, &options.params, &options.operators, &session.stage(1.0))?;
    auto.listen_for_bounds(session.bound_listener());
    if let Some(start) = &options.start {
        auto.start_from(start.clone());
    }
    #[cfg(feature = "milp")]
    auto.close_with(crate::exact::select);
    let left = if options.gap.is_some() && auto.proves_apart() { race_to_gap(&mut auto, session) } else { 1.0 };
    let iterations = options.iterations.map(|iterations| (left * iterations as f64).ceil() as u64);
    let options = &Options { iterations, ..options.clone() };
    let session = &session.under(options);
    #[cfg(feature = "milp")]
    let (plan, reason) = crate::hybrid::solve(problem, &mut auto, session)?;
    #[cfg(not(feature = "milp"))]
    let (plan, reason) = {
        auto.search(&session.observed_stage(1.0));
        (auto.best().cloned(), auto.stop_reason())
    };
    if let (None, Some(shortfall)) = (&plan, auto.shortfall()) {
        return Err(Error::Unplaced(shortfall.clone()));
    }
    let reason = session.interrupt.reason().or(reason).unwrap_or(StopReason::Exhausted);
    Ok(plan.map(|plan| Solved { statistics: auto.statistics(), ..Solved::new(plan, reason) }))
}
