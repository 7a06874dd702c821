//! The stages of a search over several seasons: try the guessed layouts, raise the joint bound, search on from the best
//! layout, and race the elite.

use agrinet_metaheuristics::{Annealing, Stream};
use agrinet_model::{Decisions, FacilityId};

use crate::assignment::instance::Instance;
use crate::bounds::ascent::{Ascent, Relaxation, is_closed};
use crate::bounds::seasons::{SeasonsRelaxation, SetBound};
use crate::context::Context;
use crate::location::by_seasons::BySeasons;
use crate::location::moves::{Shape, SiteMove, Sited};
use crate::location::search::{Elite, search_sites};
use crate::log::Stage;
use crate::search::budget::Budget;
use crate::search::race;
use crate::seasons::joint::{Calendar, Joint};

/// How many layouts reach the race.
const ELITE: usize = 4;
/// The shares of what is left of the budget for the guesses, the joint bound, its sets, the sites and the race.
const GUESS_SHARE: f64 = 0.1;
const BOUND_SHARE: f64 = 0.3;
const BOUND_SET_SHARE: f64 = 0.05;
const SITE_SHARE: f64 = 0.65;
const RACE_SHARE: f64 = 0.4;
/// So many of the sets that the bound opened are tried.
const BOUND_SETS: usize = 8;
/// Up to this many facilities are all tried; of more, only those that a guess chose.
const FEW_FACILITIES: usize = 8;
/// In the drafts' own temperatures.
const SITE_SCHEDULE: Annealing = Annealing::between(1.0, 0.1);
/// A search that goes on from a good solution starts at this share of the temperature.
const POLISH_FACTOR: f64 = 0.3;

/// Where all sites are required, or all needed to hold the supply, a search over them would only wait for its time to pass.
fn can_move(joint: &Joint<'_>, stream: &mut Stream) -> bool {
    const DRAWS: usize = 200;
    joint.site_count() > 0 && (0..DRAWS).any(|_| SiteMove::propose(joint, Shape::draw(stream), stream).is_some())
}

pub(crate) struct SeasonSearch<'a, 's> {
    calendar: Calendar<'a>,
    context: Context<'s>,
    stream: &'s mut Stream,
    elite: Elite<Joint<'a>>,
    /// The best known; minus infinity for none.
    pub(crate) bound: f64,
}

impl<'a, 's> SeasonSearch<'a, 's> {
    pub(crate) fn new(calendar: Calendar<'a>, bound: f64, context: Context<'s>, stream: &'s mut Stream) -> Self {
        Self { calendar, context, stream, elite: Elite::new(ELITE), bound }
    }

    pub(crate) fn best(&self) -> Option<&Joint<'a>> {
        self.elite.members.first()
    }

    fn is_proved(&self) -> bool {
        self.best().is_some_and(|best| best.is_feasible() && is_closed(best.cost, self.bound))
    }

    fn offer(&mut self, joint: &Joint<'a>) {
        if self.elite.offer(joint) && joint.is_feasible() {
            self.context.report(joint.cost);
        }
    }

    /// Searches over layouts, from guesses that need name no more than sites.
    pub(crate) fn full(&mut self, guesses: &[Decisions], mut budget: Budget) {
        self.try_guesses(guesses, 1.0, budget.take(GUESS_SHARE));
        let set_bound = self.raise_joint_bound(&mut budget);
        let Some(best) = self.best().filter(|_| !self.is_proved()).cloned() else { return };
        let facilities = self.facilities(guesses);
        if facilities.len() > 1 || can_move(&best, self.stream) {
            let mut stage = budget.take(SITE_SHARE);
            let pricing = &mut BySeasons::new(best, &facilities, set_bound.as_ref(), stage.interrupt());
            search_sites(pricing, &mut self.elite, SITE_SCHEDULE, &mut stage, self.context, self.stream);
        }
        while self.elite.members.len() > 1 && !self.is_proved() {
            let count = self.elite.members.len();
            self.refine_elite(budget.take(RACE_SHARE / (count as f64).log2().ceil()));
            self.elite.members.truncate(count.div_ceil(2));
        }
        if !self.is_proved() {
            let mut winner = self.elite.members[0].clone();
            winner.finish(budget, self.stream);
            self.offer(&winner);
        }
    }

    /// Improves each season of a plan under its own layout.
    pub(crate) fn polish(&mut self, start: &Decisions, budget: Budget) {
        self.try_guesses(std::slice::from_ref(start), POLISH_FACTOR, budget);
    }

    /// Until one gives a plan, they are tried however late it is.
    pub(crate) fn try_guesses(&mut self, guesses: &[Decisions], factor: f64, mut budget: Budget) {
        let catalogue = self.calendar.catalogue;
        for (index, guess) in guesses.iter().enumerate() {
            if self.best().is_some_and(Joint::is_feasible) && budget.is_spent() {
                return;
            }
            let open = catalogue.legal(&catalogue.builds_of(guess));
            let layout = catalogue.layout(&open, guess.facility);
            if self.elite.members.iter().any(|known| known.layout == layout && known.is_feasible()) {
                continue;
            }
            let stage = budget.take(1.0 / (guesses.len() - index) as f64);
            let joint = Joint::new(self.calendar, open, guess.facility, guess, stage.interrupt(), self.stream);
            let Some(mut joint) = joint else { continue };
            self.offer(&joint);
            joint.refine(factor, stage, self.stream);
            self.offer(&joint);
        }
    }

    /// For stars. It also tries the sets that the bound suggests.
    fn raise_joint_bound(&mut self, budget: &mut Budget) -> Option<SetBound> {
        let Calendar { problem, engines, heaviest, .. } = self.calendar;
        let seasons =
            engines.iter().zip(problem.seasons()).map(|(engine, season)| Some((engine.stars()?, season.weight())));
        let seasons: Vec<(&Instance, f64)> = seasons.collect::<Option<_>>()?;
        let target = self.best()?.cost;
        if !problem.features().is_subset(SeasonsRelaxation::HANDLED) || budget.is_in_reserve() {
            return None;
        }
        self.context.enter(Stage::Bound);
        let mut relaxation = SeasonsRelaxation::new(&seasons, heaviest, problem.network().sites().len());
        let mut stage = budget.take(BOUND_SHARE);
        let ascent = Ascent::run(&mut relaxation, target, &mut stage);
        budget.refund(&stage);
        self.bound = self.bound.max(ascent.bound);
        (self.context.on_bound)(self.bound);
        if self.is_proved() || budget.is_spent() {
            return None;
        }
        let set_bound = relaxation.set_bound(&ascent.multipliers);
        let guess = |open: Vec<usize>| {
            let mut guess = Decisions::default();
            self.calendar.catalogue.layout(&open, None).impose(&mut guess);
            guess
        };
        let guesses: Vec<Decisions> = relaxation.into_sets(BOUND_SETS).into_iter().map(guess).collect();
        self.try_guesses(&guesses, 1.0, budget.take(BOUND_SET_SHARE));
        Some(set_bound)
    }

    fn facilities(&self, guesses: &[Decisions]) -> Vec<FacilityId> {
        let network = self.calendar.problem.network();
        let is_worth_trying = |&facility: &FacilityId| {
            network.facilities().len() <= FEW_FACILITIES || guesses.iter().any(|guess| guess.facility == Some(facility))
        };
        network.facility_ids().filter(is_worth_trying).collect()
    }

    fn refine_elite(&mut self, mut budget: Budget) {
        let count = self.elite.members.len();
        for (index, joint) in self.elite.members.iter_mut().enumerate() {
            joint.refine(1.0, budget.take(1.0 / (count - index) as f64), self.stream);
        }
        race::sort(&mut self.elite.members);
        if let Some(best) = self.best().filter(|best| best.is_feasible()) {
            self.context.report(best.cost);
        }
    }
}
