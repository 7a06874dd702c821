//! A problem with seasons: each is lowered as an ordinary problem that pays its share of what is paid once.
//!
//! The weighted sum of their costs under common sites is the cost of the whole, or below it where plants are built for
//! their largest intake. So the weighted sum of their own bounds is a bound.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::clustering::Transport;
use agrinet_model::{Decisions, Feature, Harvest, Plan, Problem, ProblemView};

use super::engine::{Brief, Engine, Found, Proof, Scope, Task};
use super::site_routing::{LONG_ROUTE, RETOUR_SHARE};
use crate::context::Context;
use crate::retour::retour;
use crate::search::budget::Budget;
use crate::search::matrix::keep_going;
use crate::seasons::catalogue::{Catalogue, due_supply};
use crate::seasons::draft::AnyDraft;
use crate::seasons::joint::Calendar;
use crate::stages::seasons::SeasonSearch;

/// The shares of what is left of the budget for the sites of the heaviest season, for those of the mean harvest, and for
/// all seasons by themselves where that gives their bounds.
const FIRST_SHARE: f64 = 0.03;
const MEAN_SHARE: f64 = 0.15;
const OWN_BOUNDS_SHARE: f64 = 0.25;
/// The sites of at most so many seasons are tried for all.
const GUESSING_SEASONS: usize = 4;
/// A season with a tenth less supply than the heaviest pays for size at about a quarter of its rate.
const SIZE_FOCUS: i32 = 12;

/// Lowers a problem without seasons.
pub(crate) type Lower<'a> = &'a dyn Fn(&Problem) -> Option<Box<dyn Engine>>;

pub(crate) struct Seasons {
    problem: Problem,
    catalogue: Catalogue,
    engines: Vec<Box<dyn Engine>>,
    /// Of the mean harvest, if there is a choice of sites for it to guess at.
    mean: Option<(Box<dyn Engine>, Harvest)>,
    /// The seasons, those with most supply first.
    by_supply: Vec<usize>,
    size_shares: Vec<f64>,
}

/// Any shares of the cost of size that add up to 1 give a bound. It is the tighter, the more of them go to the seasons that
/// really set the size.
fn size_shares(supplies: &[f64]) -> Vec<f64> {
    let most = supplies.iter().copied().fold(0.0, f64::max);
    let claim = |supply: &f64| if most > 0.0 { (supply / most).powi(SIZE_FOCUS) } else { 1.0 };
    let total: f64 = supplies.iter().map(claim).sum();
    supplies.iter().map(|supply| claim(supply) / total).collect()
}

/// A season's problem, with its share of what is paid once.
fn with_share(season: &Harvest, total_weight: f64, size_share: f64) -> Option<Problem> {
    let problem = season.problem();
    // Probabilities add up to 1 only within rounding.
    if (total_weight - 1.0).abs() < 1e-13 && !problem.features().contains(Feature::ScaleCost) {
        return Some(problem.clone());
    }
    problem.with_lasting_costs_times(1.0 / total_weight, size_share / season.weight())
}

/// Whether the search gives a bound as the sum of the seasons' own. Stars have a joint one, and routes from sites sum
/// theirs in a stage apart.
fn sums_bounds(problem: &Problem) -> bool {
    match problem.view() {
        ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => true,
        ProblemView::Clustering(_) | ProblemView::LocationRouting(_) => false,
    }
}

/// A guess for `count` seasons, which all begin from what was found for one harvest.
fn guess_from(harvest: &Harvest, own: Decisions, count: usize) -> Decisions {
    let mut guess = Decisions::default();
    guess.open.clone_from(&own.open);
    guess.facility = own.facility;
    guess.seasons = vec![harvest.whole_decisions(own); count];
    guess
}

fn search_alone(engine: &mut dyn Engine, budget: Budget, context: Context<'_>, stream: &mut Stream) -> Found {
    engine.search(Task { start: None, scope: Scope::Full, budget, context: context.quiet(), stream })
}

impl Seasons {
    /// `None` if interrupted, or if a season plainly has no plan.
    pub(crate) fn new(problem: &Problem, lower: Lower<'_>, interrupt: &Interrupt) -> Option<Self> {
        let seasons = problem.seasons();
        let network = problem.network();
        let total_weight = seasons.iter().map(Harvest::weight).sum();
        let pairs = network.sources().len() * network.sites().len();
        let supplies: Vec<f64> = seasons.iter().map(|season| due_supply(season.problem().network())).collect();
        let size_shares = size_shares(&supplies);
        let engine = |(index, season): (usize, &Harvest)| {
            keep_going(index, pairs, interrupt)
                .then(|| lower(&with_share(season, total_weight, size_shares[index])?))?
        };
        let engines = seasons.iter().enumerate().map(engine).collect::<Option<_>>()?;
        let catalogue = Catalogue::new(problem)?;
        let mean = (seasons.len() > 1 && catalogue.offers_choice()).then(|| problem.mean_harvest()).flatten();
        let mean = mean.map(|mean| mean.seasons()[0].clone());
        let mean = mean.and_then(|mean| Some((lower(&with_share(&mean, total_weight, 1.0)?)?, mean)));
        let mut by_supply: Vec<usize> = (0..seasons.len()).collect();
        by_supply.sort_by(|&a, &b| supplies[b].total_cmp(&supplies[a]));
        Some(Self { problem: problem.clone(), catalogue, engines, mean, by_supply, size_shares })
    }

    fn calendar<'a>(&'a self, context: Context<'a>) -> Calendar<'a> {
        Calendar {
            problem: &self.problem,
            catalogue: &self.catalogue,
            engines: &self.engines,
            size_shares: &self.size_shares,
            heaviest: self.by_supply[0],
            context: context.quiet(),
        }
    }

    /// One season is an ordinary problem in other units.
    fn search_only_season(&mut self, Task { start, scope, budget, context, stream }: Task<'_>) -> Found {
        let season = &self.problem.seasons()[0];
        let start = start.map(|start| season.own_decisions(start));
        let context = Context {
            on_plan: &|cost| context.report(season.weight() * cost),
            on_bound: &|bound| (context.on_bound)(season.weight() * bound),
            ..context
        };
        let found = self.engines[0].search(Task { start: start.as_ref(), scope, budget, context, stream });
        Found { decisions: guess_from(season, found.decisions, 1), bound: season.weight() * found.bound }
    }

    /// The sites of the heaviest season are the likeliest to serve all, and so give an early plan.
    fn first_plan(&mut self, mut budget: Budget, context: Context<'_>, stream: &mut Stream) -> Decisions {
        let found = search_alone(&mut *self.engines[self.by_supply[0]], budget.take(0.7), context, stream);
        let guess = guess_from(&self.problem.seasons()[self.by_supply[0]], found.decisions, self.engines.len());
        let interrupt = budget.interrupt().clone();
        let mut search = SeasonSearch::new(self.calendar(context), f64::NEG_INFINITY, context, stream);
        search.try_guesses(std::slice::from_ref(&guess), 1.0, budget.take(1.0));
        search.best().map_or(guess, |best| best.decisions(&interrupt))
    }

    /// Solves every season by itself, adds the sites of the heaviest to the guesses, and returns the bound.
    fn sum_bounds(
        &mut self,
        guesses: &mut Vec<Decisions>,
        mut budget: Budget,
        context: Context<'_>,
        stream: &mut Stream,
    ) -> f64 {
        let mut bound = 0.0;
        for (rank, &index) in self.by_supply.iter().enumerate() {
            if budget.interrupt().is_due() {
                return f64::NEG_INFINITY;
            }
            let stage = budget.take(1.0 / (self.by_supply.len() - rank) as f64);
            let found = search_alone(&mut *self.engines[index], stage, context, stream);
            bound += self.problem.seasons()[index].weight() * found.bound;
            if rank < GUESSING_SEASONS {
                guesses.push(guess_from(&self.problem.seasons()[index], found.decisions, self.engines.len()));
            }
        }
        (context.on_bound)(bound);
        bound
    }

    /// Sites to start from, and the bound if finding them gives one.
    fn guess(
        &mut self,
        start: Option<&Decisions>,
        budget: &mut Budget,
        context: Context<'_>,
        stream: &mut Stream,
    ) -> (Vec<Decisions>, f64) {
        let mut guesses: Vec<Decisions> = start.into_iter().cloned().collect();
        if start.is_none_or(|start| Plan::new(&self.problem, start.clone()).is_err()) {
            guesses.push(self.first_plan(budget.take(FIRST_SHARE), context, stream));
        }
        if let Some((engine, mean)) = self.mean.as_mut().filter(|_| !budget.is_spent()) {
            let found = search_alone(&mut **engine, budget.take(MEAN_SHARE), context, stream);
            guesses.push(guess_from(mean, found.decisions, self.engines.len()));
        }
        let mut bound = f64::NEG_INFINITY;
        if sums_bounds(&self.problem) {
            bound = self.sum_bounds(&mut guesses, budget.take(OWN_BOUNDS_SHARE), context, stream);
        }
        (guesses, bound)
    }

    fn has_long_routes(&self, decisions: &Decisions) -> bool {
        let mut routes = decisions.seasons.iter().flat_map(|season| &season.routes);
        self.problem.vehicles().is_empty() && routes.any(|route| route.stops.len() > LONG_ROUTE)
    }
}

impl Engine for Seasons {
    fn search(&mut self, task: Task<'_>) -> Found {
        if self.engines.len() == 1 {
            return self.search_only_season(task);
        }
        let Task { start, scope, mut budget, context, stream } = task;
        let (mut guesses, bound) = match (scope, start) {
            (Scope::Polish, Some(start)) => (vec![start.clone()], f64::NEG_INFINITY),
            (Scope::Polish, None) | (Scope::Full, _) => self.guess(start, &mut budget, context, stream),
        };
        let will_retour = guesses.iter().any(|guess| self.has_long_routes(guess));
        let stage = budget.take(if will_retour { 1.0 - RETOUR_SHARE } else { 1.0 });
        let mut search = SeasonSearch::new(self.calendar(context), bound, context, stream);
        match scope {
            Scope::Full => search.full(&guesses, stage),
            Scope::Polish => search.polish(&guesses[0], stage),
        }
        let bound = search.bound;
        let found = search.best().map(|best| best.decisions(budget.interrupt()));
        let mut decisions = found.unwrap_or_else(|| guesses.swap_remove(0));
        if will_retour && let Ok(plan) = Plan::new(&self.problem, decisions.clone()) {
            let routes: usize = decisions.seasons.iter().map(|season| season.routes.len()).sum();
            // A kick of that search takes about ten steps, and every route gets as many.
            let control = budget.to_control(stream.seed(), 10.0 * routes as f64);
            decisions = retour(&self.problem, &plan, &control).decisions().clone();
        }
        Found { decisions, bound }
    }

    fn proves_apart(&self) -> bool {
        match self.problem.view() {
            ProblemView::LocationRouting(_) => true,
            ProblemView::Clustering(problem) => problem.transport() == Transport::Tour,
            ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => false,
        }
    }

    fn prove(&mut self, proof: Proof<'_>) -> Found {
        let Proof { plan, is_persistent, solver, budget, context, stream } = proof;
        let count = self.engines.len();
        let mut bound = 0.0;
        let mut decisions = plan.clone();
        for (index, (engine, season)) in self.engines.iter_mut().zip(self.problem.seasons()).enumerate() {
            let stage = &mut budget.take(1.0 / (count - index) as f64);
            let plan = &season.own_decisions(plan);
            let found =
                engine.prove(Proof { plan, is_persistent, solver, budget: stage, context: context.quiet(), stream });
            budget.refund(stage);
            bound += season.weight() * found.bound;
            if count == 1 {
                decisions = guess_from(season, found.decisions, 1);
            } else if found.decisions.open == plan.open {
                decisions.seasons[index] = season.whole_decisions(found.decisions);
            }
        }
        (context.on_bound)(bound);
        Found { decisions, bound }
    }

    /// A season has no seasons of its own.
    fn draft<'a>(&'a self, _: Brief<'a, '_>) -> Option<AnyDraft<'a>> {
        None
    }
}
