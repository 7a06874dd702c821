//! The paper's encoding, a set of open storages, and its two neighbourhoods, priced without making the move.

use agrinet_engine::assignment::collection::Collection;
use agrinet_engine::assignment::descent::{descend, queue_strained};
use agrinet_engine::assignment::second_level::SecondLevel;
use agrinet_engine::assignment::solution::Solution as Assignment;
use agrinet_engine::assignment::start::first_solution;
use agrinet_engine::context::Context;
use agrinet_engine::routing::insertion::Insertion;
use agrinet_engine::routing::route::RouteTotals;
use agrinet_engine::routing::segment::RouteRules;
use agrinet_engine::routing::spot::Spot;
use agrinet_engine::search::penalties::HARD;
use agrinet_metaheuristics::{Interrupt, Landmark, Neighbourhood, Solution, Stream};
use agrinet_model::{Plan, SiteId};

use super::workspace::Workspace;

/// Up to this many storages, every swap is priced.
const FEW_STORAGES: usize = 50;

/// A set of open storages, with the assignment and the routes that follow from the moves that led to it.
///
/// The paper does not say how it assigns and routes. Here a storage that opens takes the sources that it is cheaper
/// for, while it has room, and goes where it costs least on a route; the sources of one that closes go to the cheapest
/// storage with room. That is a move's price. Once a move is made, a short descent on the sources and the routes
/// around it may lower the cost further.
#[derive(Clone)]
pub struct OpenSet<'a> {
    workspace: &'a Workspace,
    pub(super) solution: Assignment<'a, Collection<'a>>,
    /// For each closed storage, the sources that it is cheaper for, and its cheapest position on each route.
    attracted: Vec<Vec<usize>>,
    positions: Vec<Vec<(usize, usize)>>,
    /// By open and closed storage, whether a source of the first would rather use the second than any other open one.
    /// Empty where every swap is priced.
    are_rivals: Vec<bool>,
}

/// What a move does.
#[derive(Default)]
struct Edit {
    shifts: Vec<(usize, usize)>,
    /// The change in each storage's load.
    loads: Vec<(usize, f64)>,
    delivery: f64,
}

impl Edit {
    fn change(&self, site: usize) -> f64 {
        self.loads.iter().find(|load| load.0 == site).map_or(0.0, |load| load.1)
    }

    fn shift(&mut self, solution: &Assignment<'_, Collection<'_>>, source: usize, to: usize) {
        let instance = solution.instance;
        let from = solution.site_of[source];
        self.shifts.push((source, to));
        self.delivery += instance.cost(source, to) - instance.cost(source, from);
        for (site, change) in [(from, -instance.supplies[source]), (to, instance.supplies[source])] {
            match self.loads.iter_mut().find(|load| load.0 == site) {
                Some(load) => load.1 += change,
                None => self.loads.push((site, change)),
            }
        }
    }
}

impl Workspace {
    /// A random set of open storages: each is open with a chance of one half, and more open if the supply needs them.
    pub fn random_set(&self, stream: &mut Stream) -> OpenSet<'_> {
        let mut open: Vec<usize> = (0..self.0.assignment.sites.len()).filter(|_| stream.chance(0.5)).collect();
        stream.shuffle(&mut open);
        let collection = self.0.collection(None, Context::PLAIN);
        OpenSet::new(self, first_solution(&self.0.assignment, collection, &open, &|_| None, stream))
    }
}

impl<'a> OpenSet<'a> {
    pub(super) fn new(workspace: &'a Workspace, mut solution: Assignment<'a, Collection<'a>>) -> Self {
        solution.reweigh(|solution, _| HARD * solution.usual_weight());
        solution.second_level.routes.weights = solution.second_level.routes.hard_weights();
        let sites = solution.is_open.len();
        let mut set = Self {
            workspace,
            solution,
            attracted: vec![Vec::new(); sites],
            positions: vec![Vec::new(); sites],
            are_rivals: Vec::new(),
        };
        set.tidy(&set.solution.open_set());
        set
    }

    /// The open storages, in order.
    pub fn open(&self) -> Vec<SiteId> {
        self.solution.open_set().into_iter().map(SiteId::new).collect()
    }

    /// The checked plan; `None` if it breaks a rule.
    pub fn to_plan(&self) -> Option<Plan> {
        Plan::new(
            &self.workspace.0.problem.clone().into(),
            self.workspace.0.decisions(&self.solution, &Interrupt::default()),
        )
        .ok()
    }

    fn reassign(&self, opening: Option<usize>, closing: Option<usize>) -> Option<Edit> {
        let solution = &self.solution;
        let instance = self.solution.instance;
        let mut edit = Edit { shifts: Vec::with_capacity(32), loads: Vec::with_capacity(16), delivery: 0.0 };
        let has_room = |edit: &Edit, source: usize, site: usize| {
            solution.loads[site] + edit.change(site) + instance.supplies[source] <= instance.sites[site].capacity
        };
        for &source in closing.iter().flat_map(|&site| &solution.members[site]) {
            let ranked = instance.ranked[source].iter().map(|&site| site as usize);
            let mut choices =
                ranked.filter(|&site| (solution.is_open[site] && Some(site) != closing) || Some(site) == opening);
            let to = choices.clone().find(|&site| has_room(&edit, source, site)).or_else(|| choices.next())?;
            edit.shift(solution, source, to);
        }
        for (site, &source) in
            opening.iter().flat_map(|&site| self.attracted[site].iter().map(move |source| (site, source)))
        {
            if Some(solution.site_of[source]) != closing && has_room(&edit, source, site) {
                edit.shift(solution, source, site);
            }
        }
        Some(edit)
    }

    /// The change in the cost of the routes, and where the opening storage goes once the closing one has left.
    fn reroute(&self, edit: &Edit, opening: Option<usize>, closing: Option<usize>) -> (f64, Option<Spot>) {
        let trucks = &self.solution.second_level.routes;
        let gap = closing.and_then(|site| trucks.locate(site));
        // What each route gains by the shifts, beside the storages that join and leave it.
        let mut gains: Vec<(usize, f64)> = Vec::with_capacity(8);
        gains.extend(gap.map(|(route, _)| (route, 0.0)));
        for &(site, change) in edit.loads.iter().filter(|load| Some(load.0) != closing) {
            let Some(route) = trucks.route_of(site) else { continue };
            match gains.iter_mut().find(|gain| gain.0 == route) {
                Some(gain) => gain.1 += change,
                None => gains.push((route, change)),
            }
        }
        let loaded = |mut totals: RouteTotals<RouteRules>, gain: f64| {
            totals.load.truck += gain;
            totals
        };
        let gain_of = |route: usize| gains.iter().find(|gain| gain.0 == route).map_or(0.0, |gain| gain.1);
        let after_closing = |route: usize| match gap {
            Some((own, at)) if own == route => loaded(trucks.spliced(route, at..at + 1, None), gain_of(route)),
            Some(_) | None => loaded(trucks.routes[route].totals, gain_of(route)),
        };
        let mut changes: Vec<_> =
            gains.iter().map(|&(route, _)| (trucks.routes[route].totals, after_closing(route))).collect();
        let without = trucks.delta(&changes);
        let Some(site) = opening else { return (without, None) };

        let intake = edit.change(site) - trucks.loads[site];
        let depot = trucks.open[0];
        changes.push((RouteTotals::none(depot), loaded(trucks.measure(depot, [site]), intake)));
        let mut best = (trucks.delta(&changes), Some(Spot::NewRoute { depot }));
        let mut offer = |route: usize, position: usize, totals| {
            let delta = without + trucks.route_delta(&after_closing(route), &loaded(totals, gain_of(route) + intake));
            if delta < best.0 {
                best = (delta, Some(Spot::OnRoute { route, position }));
            }
        };
        // Its best position on each route, unless that lies beside the gap; and the gap itself.
        for &(route, at) in &self.positions[site] {
            match gap.filter(|gap| gap.0 == route) {
                None => offer(route, at, trucks.spliced(route, at..at, Some(site))),
                Some((_, gap)) if at == gap || at == gap + 1 => {}
                Some((_, gap)) => {
                    let position = at - usize::from(gap < at);
                    let staying = trucks.routes[route].clients().filter(|&other| Some(other) != closing);
                    let stops = staying.clone().take(position).chain([site]).chain(staying.skip(position));
                    offer(route, position, trucks.measure(depot, stops));
                }
            }
        }
        if let Some((route, at)) = gap.filter(|gap| trucks.routes[gap.0].len() > 1) {
            offer(route, at, trucks.spliced(route, at..at + 1, Some(site)));
        }
        best
    }

    fn price(&self, opening: Option<usize>, closing: Option<usize>) -> Option<f64> {
        let solution = &self.solution;
        let sites = &self.solution.instance.sites;
        let count = solution.open.len() + opening.iter().len() - closing.iter().len();
        let is_legal = solution.instance.open_places.contains(count)
            || (solution.surplus_sites() > 0 && count <= solution.open.len());
        if !is_legal || closing.is_some_and(|site| sites[site].is_required) {
            return None;
        }
        let edit = self.reassign(opening, closing)?;
        let overload: f64 = edit
            .loads
            .iter()
            .map(|&(site, change)| {
                solution.penalty(site, solution.loads[site] + change) - solution.penalty(site, solution.loads[site])
            })
            .sum();
        let fixed =
            opening.map_or(0.0, |site| sites[site].opening_cost) - closing.map_or(0.0, |site| sites[site].opening_cost);
        let surplus = (count.saturating_sub(solution.instance.open_places.most()) as f64
            - solution.open.len().saturating_sub(solution.instance.open_places.most()) as f64)
            * self.workspace.0.routing.forbidden;
        Some(fixed + edit.delivery + overload + surplus + self.reroute(&edit, opening, closing).0)
    }

    /// Makes exactly the move that was priced, and returns the storages that it touched.
    fn make(&mut self, opening: Option<usize>, closing: Option<usize>) -> Vec<usize> {
        let edit = self.reassign(opening, closing).unwrap_or_default();
        let spot = self.reroute(&edit, opening, closing).1;
        for site in opening.into_iter().chain(closing) {
            self.solution.switch(site);
        }
        edit.shifts.iter().for_each(|&(source, to)| self.solution.shift(source, to));
        if let Some((site, spot)) = opening.zip(spot) {
            self.solution.second_level.place(site, spot);
        }
        edit.loads.iter().map(|load| load.0).chain(opening).chain(closing).collect()
    }

    /// The descent after a move. Its randomness comes from the set itself, so that a move always has the same result.
    fn tidy(&mut self, touched: &[usize]) {
        let solution = &mut self.solution;
        let stream = &mut Stream::new(
            solution.open.iter().fold(0, |seed: u64, &site| seed.wrapping_add(Stream::new(site as u64).seed())),
        );
        touched.iter().for_each(|&site| solution.queue_members(site));
        descend(solution);
        solution.second_level.settle(touched, stream);
        solution.begin();
        let before = solution.penalised();
        if solution.second_level.shake(stream) && solution.penalised() >= before {
            solution.roll_back()
        } else {
            solution.commit()
        }
        queue_strained(solution);
        descend(solution);

        self.attracted.iter_mut().for_each(Vec::clear);
        for (source, &own) in solution.site_of.iter().enumerate() {
            let cheaper =
                solution.instance.ranked[source].iter().map(|&site| site as usize).take_while(|&site| site != own);
            cheaper.filter(|&site| !solution.is_open[site]).for_each(|site| self.attracted[site].push(source));
        }
        let trucks = &solution.second_level.routes;
        for (site, positions) in self.positions.iter_mut().enumerate().filter(|(site, _)| !solution.is_open[*site]) {
            positions.clear();
            positions.extend((0..trucks.routes.len()).filter_map(|route| {
                let mut best = Insertion::below(f64::INFINITY, site);
                best.try_route(trucks, route);
                let Spot::OnRoute { route, position } = best.spot? else { return None };
                Some((route, position))
            }));
        }
        self.find_rivals();
    }

    /// Where no limit ties an opening to a closing, a swap of two storages that share no source is just two 1-opt moves.
    fn find_rivals(&mut self) {
        let solution = &self.solution;
        let instance = self.solution.instance;
        let sites = self.solution.is_open.len();
        let room: f64 = solution.open.iter().map(|&site| instance.sites[site].capacity).sum();
        let is_free = |count: usize| instance.open_places.contains(count);
        let is_loose = solution.is_feasible()
            && room > 2.0 * instance.total_supply
            && is_free(solution.open.len() + 1)
            && is_free(solution.open.len().saturating_sub(1));
        self.are_rivals.clear();
        if is_loose && sites > FEW_STORAGES {
            self.are_rivals.resize(sites * sites, false);
            for (source, &own) in solution.site_of.iter().enumerate() {
                let ranked = instance.ranked[source].iter().map(|&site| site as usize);
                let preferred = ranked.take_while(|&site| site == own || !solution.is_open[site]);
                preferred.for_each(|site| self.are_rivals[own * sites + site] = true);
            }
        }
    }

    fn apply(&mut self, (opening, closing): (Option<usize>, Option<usize>)) {
        let touched = self.make(opening, closing);
        self.tidy(&touched);
    }
}

impl Solution for OpenSet<'_> {
    fn cost(&self) -> f64 {
        self.solution.penalised() + self.solution.surplus_sites() as f64 * self.workspace.0.routing.forbidden
    }

    fn keeps_every_rule(&self) -> bool {
        self.solution.is_feasible()
    }
}

impl Landmark for OpenSet<'_> {
    type Key = Vec<SiteId>;

    fn key(&self) -> Vec<SiteId> {
        self.open()
    }
}

/// Opens a closed storage, or closes an open one.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneOpt;

impl OneOpt {
    fn sites(set: &OpenSet<'_>, site: usize) -> (Option<usize>, Option<usize>) {
        if set.solution.is_open[site] { (None, Some(site)) } else { (Some(site), None) }
    }
}

impl Neighbourhood<OpenSet<'_>> for OneOpt {
    fn size(&self, set: &OpenSet<'_>) -> usize {
        set.solution.is_open.len()
    }

    fn delta(&self, set: &OpenSet<'_>, index: usize) -> Option<f64> {
        let (opening, closing) = Self::sites(set, index);
        set.price(opening, closing)
    }

    fn apply(&self, set: &mut OpenSet<'_>, index: usize) {
        set.apply(Self::sites(set, index));
    }
}

/// Opens a closed storage and closes an open one. In a large network with room to spare, only pairs that compete for a
/// source are tried: any other is two [`OneOpt`] moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swap;

impl Swap {
    /// Each pair has one number, whichever of the two is open, so that a swap is its own undoing.
    fn sites(set: &OpenSet<'_>, index: usize) -> Option<(Option<usize>, Option<usize>)> {
        let is_open = &set.solution.is_open;
        let a = index / is_open.len();
        let b = index % is_open.len();
        let (opening, closing) = if is_open[a] { (b, a) } else { (a, b) };
        let is_worth_pricing = || set.are_rivals.get(closing * is_open.len() + opening) != Some(&false);
        (a < b && is_open[a] != is_open[b] && is_worth_pricing()).then_some((Some(opening), Some(closing)))
    }
}

impl Neighbourhood<OpenSet<'_>> for Swap {
    fn size(&self, set: &OpenSet<'_>) -> usize {
        set.solution.is_open.len().pow(2)
    }

    fn delta(&self, set: &OpenSet<'_>, index: usize) -> Option<f64> {
        Self::sites(set, index).and_then(|(opening, closing)| set.price(opening, closing))
    }

    fn apply(&self, set: &mut OpenSet<'_>, index: usize) {
        if let Some(sites) = Self::sites(set, index) {
            set.apply(sites);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use agrinet_testkit::{Draw, assert_close, config};

    proptest! {
        #![proptest_config(config(60))]

        #[test]
        fn a_move_costs_what_was_predicted_and_tidying_never_costs_more(seed: u64) {
            let stream = &mut Stream::new(seed);
            let Some(workspace) = Workspace::new(&Draw::new(seed, 20, 7).storage_network()) else { return Ok(()) };
            let mut set = workspace.random_set(stream);
            for _ in 0..20 {
                let one_opt = OneOpt::sites(&set, stream.below(OneOpt.size(&set)));
                let (opening, closing) = Swap::sites(&set, stream.below(Swap.size(&set))).unwrap_or(one_opt);
                let Some(price) = set.price(opening, closing) else { continue };
                let before = set.cost();
                let touched = set.make(opening, closing);
                let made = set.cost();
                let size = before.abs() + price.abs();
                assert_close(made - before, price, size);
                set.tidy(&touched);
                prop_assert!(set.cost() <= made + 1e-6 * size);
            }
        }
    }
}
