//! The network as seen from one facility, and the search there.

use agrinet_metaheuristics::{Interrupt, Stream};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Decisions, FacilityId, Route, SiteId};

use crate::assignment::instance::{Instance, Site};
use crate::assignment::repeats::haulage::{Between, Haulage};
use crate::assignment::repeats::level::Repeated;
use crate::assignment::solution::Solution;
use crate::assignment::start::first_solution;
use crate::lower::engine::open_sites;
use crate::lower::split::{self, Pieces};
use crate::lower::storage_network::open_storages;
use crate::search::budget::Budget;
use crate::search::penalties::lenient;
use crate::search::race::Contender;
use crate::search::site_tree::SiteTree;
use crate::seasons::assigned::{Lowered, Run};
use crate::stages::assignment::{AssignmentSearch, POLISH_FACTOR, greedy_solution};

/// The [ramps](Repeated::set_ramp) of a sweep, widest first. Under the widest, cost is in proportion to load.
const RAMPS: [f64; 4] = [1.0, 0.4, 0.15, 0.05];
/// A narrower ramp than this share of a mean supply guides nobody: one move crosses it.
const NARROWEST_RAMP: f64 = 0.5;

/// What all facilities share.
pub(super) struct Shared {
    pub(super) problem: StorageNetwork,
    pieces: Pieces,
    between: Between,
}

impl Shared {
    /// `None` if interrupted.
    pub(super) fn new(problem: &StorageNetwork, interrupt: &Interrupt) -> Option<Self> {
        Some(Self {
            problem: problem.clone(),
            pieces: Pieces::new(problem),
            between: Between::new(problem, interrupt)?,
        })
    }

    /// The assignment in which a source pays for its delivery and for the least haul from its storage, and all pay for
    /// the cheapest of these facilities. No plan from them costs less than its optimum. `None` if interrupted, or if
    /// a source has no storage that their trucks can reach.
    pub(super) fn lower(&self, facilities: &[FacilityId], interrupt: &Interrupt) -> Option<(Instance, Haulage)> {
        let Self { problem, pieces, between } = self;
        let network = problem.network();
        let haulage = Haulage::new(problem, between, facilities);
        let mut sites = Site::all(network, f64::INFINITY);
        for (site, _) in sites.iter_mut().zip(&haulage.least_hauls).filter(|(_, haul)| haul.is_none()) {
            site.capacity = 0.0;
        }
        let hauls = Some(haulage.least_hauls.clone());
        let mut assignment =
            pieces.instance(problem, sites, open_storages(problem), hauls, SiteTree::of(network), interrupt)?;
        let opening_costs = facilities.iter().map(|facility| network.facilities()[facility.index()].opening_cost);
        assignment.constant += opening_costs.fold(f64::INFINITY, f64::min);
        Some((assignment, haulage))
    }
}

pub(super) struct Base {
    pub(super) facility: FacilityId,
    assignment: Instance,
    haulage: Haulage,
}

impl Base {
    /// `None` as for [`Shared::lower`].
    pub(super) fn new(shared: &Shared, facility: FacilityId, interrupt: &Interrupt) -> Option<Self> {
        let (assignment, haulage) = shared.lower(&[facility], interrupt)?;
        Some(Self { facility, assignment, haulage })
    }

    /// The solution of some decisions, moved here and mended if need be; or else a greedy one.
    pub(super) fn solution(
        &self,
        shared: &Shared,
        start: Option<&Decisions>,
        stream: &mut Stream,
    ) -> Solution<'_, Repeated<'_>> {
        let routes = start.iter().flat_map(|start| &start.routes);
        let given = routes.map(|route| route.stops.iter().map(|stop| stop.index()).collect()).collect();
        let level = Repeated::new(&self.haulage, &self.assignment.supplies, given);
        let Some(start) = start else { return greedy_solution(&self.assignment, level, stream) };
        let sites = shared.pieces.sites_in(&shared.problem, start);
        first_solution(&self.assignment, level, &open_sites(start), &|piece| sites[piece], stream)
    }

    pub(super) fn decisions(
        &self,
        shared: &Shared,
        solution: &Solution<'_, Repeated<'_>>,
        interrupt: &Interrupt,
    ) -> Decisions {
        let problem = &shared.problem;
        let routes = || solution.second_level.routes();
        let mut decisions = Decisions::default();
        decisions.open = solution.open_set().into_iter().map(SiteId::new).collect();
        decisions.facility = Some(self.facility);
        decisions.routes =
            routes().map(|stops| Route::new(self.facility, stops.iter().copied().map(SiteId::new))).collect();
        decisions.assignments = shared.pieces.assignments(&solution.site_of);
        if let Some(truck) = problem.fleet().capacity.filter(|_| problem.split()) {
            let room = |stops: &[usize]| {
                let load: f64 = stops.iter().map(|&site| solution.loads[site]).sum();
                truck * (load / lenient(Some(truck))).ceil().max(1.0)
            };
            split::redivide(problem, &mut decisions, &routes().map(room).collect::<Vec<_>>(), interrupt);
        }
        decisions
    }

    /// The ramps that are of use with supplies of this size.
    pub(super) fn ramps(&self, shared: &Shared) -> &'static [f64] {
        let truck = shared.problem.fleet().capacity.unwrap_or(f64::INFINITY);
        let useful = RAMPS.iter().filter(|&&ramp| ramp * truck >= NARROWEST_RAMP * self.assignment.mean_supply());
        &RAMPS[..useful.count().max(1)]
    }
}

impl<'a> Lowered<'a> for (&'a Shared, &'a Base) {
    type Level = Repeated<'a>;

    fn refine(
        self,
        solution: &mut Solution<'a, Repeated<'a>>,
        run: Run<'_, 'a, Repeated<'a>>,
        budget: &mut Budget,
        stream: &mut Stream,
    ) {
        let (shared, base) = self;
        let ramps = base.ramps(shared);
        let mut swept = solution.clone();
        for (done, &ramp) in ramps.iter().enumerate() {
            swept.second_level.set_ramp(ramp);
            run(&mut swept, &mut budget.take(1.0 / (ramps.len() + 2 - done) as f64), stream);
        }
        swept.second_level.set_ramp(0.0);
        run(&mut swept, &mut budget.take(0.5), stream);
        solution.adopt_if_better(swept);
        run(solution, &mut budget.take(1.0), stream);
    }

    fn decide(self, solution: &Solution<'a, Repeated<'a>>, interrupt: &Interrupt) -> Decisions {
        let (shared, base) = self;
        base.decisions(shared, solution, interrupt)
    }
}

/// Searches under each ramp in turn and then at the true cost, and keeps the result if it is better. The first search
/// has half of the budget and starts at `factor` times the full temperature; the others polish.
pub(super) fn sweep(
    search: &mut AssignmentSearch<'_>,
    solution: &mut Solution<'_, Repeated<'_>>,
    ramps: &[f64],
    factor: f64,
    mut budget: Budget,
) {
    let mut trial = solution.clone();
    for (done, &ramp) in ramps.iter().enumerate() {
        let (factor, share) =
            if done == 0 { (factor, 0.5) } else { (POLISH_FACTOR, 1.0 / (ramps.len() + 1 - done) as f64) };
        trial.second_level.set_ramp(ramp);
        let mut quiet = AssignmentSearch { context: search.context.quiet(), stream: search.stream };
        quiet.improve(&mut trial, factor, budget.take(share));
    }
    trial.second_level.set_ramp(0.0);
    search.improve(&mut trial, if ramps.is_empty() { factor } else { POLISH_FACTOR }, budget.take(1.0));
    solution.adopt_if_better(trial);
}
