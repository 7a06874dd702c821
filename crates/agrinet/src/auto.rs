//! `auto`: the engine, and HiGHS beside it where that is built in.

use agrinet_engine::Auto;
use agrinet_metaheuristics::StopReason;
use agrinet_model::Problem;

use crate::session::Session;
use crate::{Error, Solved};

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
