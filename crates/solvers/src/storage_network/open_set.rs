//! The paper's encoding, a set of open storages, and its two neighbourhoods, priced without making the move.

use agrinet_metaheuristics::{Interrupt, Landmark, Neighbourhood, Solution, Stream};
use agrinet_model::{Plan, SiteId};

use super::Workspace;
use super::collection::Collection;
use crate::allocation::{State, Upkeep};
use crate::routing::{Insertion, Tally};

/// Limits weigh this much more than in an annealing search, so that no saving pays for breaking one.
const HARD: f64 = 1e4;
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
    pub(super) state: State<'a, Collection<'a>>,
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

    fn shift(&mut self, state: &State<'_, Collection<'_>>, source: usize, to: usize) {
        let (instance, from) = (state.instance, state.site_of[source]);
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

impl<'a> OpenSet<'a> {
    pub(super) fn new(workspace: &'a Workspace, mut state: State<'a, Collection<'a>>) -> Self {
        state.reweigh(|state, _| HARD * state.usual_weight());
        state.upkeep.tours.weights = state.upkeep.tours.weights.map(|weight| HARD * weight);
        let sites = state.is_open.len();
        let mut set = Self {
            workspace,
            state,
            attracted: vec![Vec::new(); sites],
            positions: vec![Vec::new(); sites],
            are_rivals: Vec::new(),
        };
        set.tidy(&set.state.open_set());
        set
    }

    /// The open storages, in order.
    pub fn open(&self) -> Vec<SiteId> {
        self.state.open_set().into_iter().map(SiteId::new).collect()
    }

    /// The checked plan; `None` if it breaks a rule.
    pub fn to_plan(&self) -> Option<Plan> {
        Plan::new(&self.workspace.problem.clone().into(), self.workspace.decisions(&self.state, &Interrupt::default()))
            .ok()
    }

    fn reassign(&self, opening: Option<usize>, closing: Option<usize>) -> Option<Edit> {
        let (state, instance) = (&self.state, self.state.instance);
        let mut edit = Edit { shifts: Vec::with_capacity(32), loads: Vec::with_capacity(16), delivery: 0.0 };
        let has_room = |edit: &Edit, source: usize, site: usize| {
            state.loads[site] + edit.change(site) + instance.supplies[source] <= instance.sites[site].capacity
        };
        for &source in closing.iter().flat_map(|&site| &state.members[site]) {
            let ranked = instance.ranked[source].iter().map(|&site| site as usize);
            let mut choices =
                ranked.filter(|&site| (state.is_open[site] && Some(site) != closing) || Some(site) == opening);
            let to = choices.clone().find(|&site| has_room(&edit, source, site)).or_else(|| choices.next())?;
            edit.shift(state, source, to);
        }
        for (site, &source) in
            opening.iter().flat_map(|&site| self.attracted[site].iter().map(move |source| (site, source)))
        {
            if Some(state.site_of[source]) != closing && has_room(&edit, source, site) {
                edit.shift(state, source, site);
            }
        }
        Some(edit)
    }

    /// The change in the cost of the routes, and where the opening storage goes once the closing one has left.
    fn reroute(&self, edit: &Edit, opening: Option<usize>, closing: Option<usize>) -> (f64, Insertion) {
        let tours = &self.state.upkeep.tours;
        let mut changes: Vec<(Tally, Tally)> = Vec::with_capacity(8);
        let mut routes: Vec<usize> = Vec::with_capacity(8);
        let mut slot_of = |route: usize, changes: &mut Vec<(Tally, Tally)>| {
            routes.iter().position(|&known| known == route).unwrap_or_else(|| {
                routes.push(route);
                changes.push((tours.routes[route].tally, tours.routes[route].tally));
                changes.len() - 1
            })
        };
        for (route, change) in edit
            .loads
            .iter()
            .filter(|load| Some(load.0) != closing)
            .filter_map(|&(site, change)| Some((tours.route_of(site)?, change)))
        {
            let slot = slot_of(route, &mut changes);
            changes[slot].1.load += change;
        }
        let gap = closing.and_then(|site| tours.locate(site));
        if let Some((route, position)) = gap {
            let slot = slot_of(route, &mut changes);
            let left = tours.retallied(changes[slot].1, tours.around(route, position), closing, None);
            changes[slot].1 =
                if tours.routes[route].len() > 1 { left } else { Tally { depot: left.depot, ..Tally::default() } };
        }
        let Some(site) = opening else { return (tours.price_tallies(&changes), Insertion::NONE) };

        let (load, depot) = (edit.change(site) - tours.loads[site], tours.open[0]);
        let alone = tours.measure(depot, std::iter::once(site));
        changes.push((Tally { depot, ..Tally::default() }, Tally { load: alone.load + load, ..alone }));
        let mut best = (tours.price_tallies(&changes), Insertion::at(None, depot));
        changes.pop();
        let without = tours.price_tallies(&changes);
        // Its best position on each route, unless that lies beside the gap; and the gap itself.
        let kept = self.positions[site]
            .iter()
            .filter(|&&(route, at)| gap.is_none_or(|gap| gap.0 != route || !(gap.1..=gap.1 + 1).contains(&at)));
        let kept = kept.map(|&(route, at)| {
            (
                route,
                [tours.routes[route].node_before(at), tours.routes[route].node(at)],
                at - usize::from(gap.is_some_and(|gap| gap.0 == route && gap.1 < at)),
            )
        });
        for (route, ends, at) in kept.chain(
            gap.filter(|gap| tours.routes[gap.0].len() > 1).map(|(route, at)| (route, tours.around(route, at), at)),
        ) {
            let old = routes
                .iter()
                .position(|&known| known == route)
                .map_or(tours.routes[route].tally, |slot| changes[slot].1);
            let new = tours.retallied(old, ends, None, Some(site));
            let price = without + tours.route_price(&old, &Tally { load: new.load + load, ..new });
            if price < best.0 {
                best = (price, Insertion::at(Some(route), at));
            }
        }
        best
    }

    fn price(&self, opening: Option<usize>, closing: Option<usize>) -> Option<f64> {
        let (state, sites) = (&self.state, &self.state.instance.sites);
        let count = state.open.len() + opening.iter().len() - closing.iter().len();
        let is_legal =
            state.instance.open_places.contains(count) || (state.surplus_sites() > 0 && count <= state.open.len());
        if !is_legal || closing.is_some_and(|site| sites[site].is_required) {
            return None;
        }
        let edit = self.reassign(opening, closing)?;
        let overload: f64 = edit
            .loads
            .iter()
            .map(|&(site, change)| {
                state.penalty(site, state.loads[site] + change) - state.penalty(site, state.loads[site])
            })
            .sum();
        let fixed =
            opening.map_or(0.0, |site| sites[site].opening_cost) - closing.map_or(0.0, |site| sites[site].opening_cost);
        let surplus = (count.saturating_sub(state.instance.open_places.most()) as f64
            - state.open.len().saturating_sub(state.instance.open_places.most()) as f64)
            * self.workspace.routing.forbidden;
        Some(fixed + edit.delivery + overload + surplus + self.reroute(&edit, opening, closing).0)
    }

    /// Makes exactly the move that was priced, and returns the storages that it touched.
    fn make(&mut self, opening: Option<usize>, closing: Option<usize>) -> Vec<usize> {
        let edit = self.reassign(opening, closing).unwrap_or_default();
        let insertion = self.reroute(&edit, opening, closing).1;
        opening.into_iter().chain(closing).for_each(|site| self.state.switch(site));
        edit.shifts.iter().for_each(|&(source, to)| self.state.shift(source, to));
        opening.into_iter().for_each(|site| self.state.upkeep.place(site, insertion));
        edit.loads.iter().map(|load| load.0).chain(opening).chain(closing).collect()
    }

    /// The descent after a move. Its randomness comes from the set itself, so that a move always has the same result.
    fn tidy(&mut self, touched: &[usize]) {
        let state = &mut self.state;
        let stream = &mut Stream::new(
            state.open.iter().fold(0, |seed: u64, &site| seed.wrapping_add(Stream::new(site as u64).seed())),
        );
        touched.iter().for_each(|&site| state.wake_members(site));
        state.descend();
        state.upkeep.settle(touched, stream);
        state.begin();
        let before = state.penalised();
        if state.upkeep.shake(stream) && state.penalised() >= before {
            state.roll_back()
        } else {
            state.commit()
        }
        state.wake_strained();
        state.descend();

        self.attracted.iter_mut().for_each(Vec::clear);
        for (source, &own) in state.site_of.iter().enumerate() {
            let cheaper =
                state.instance.ranked[source].iter().map(|&site| site as usize).take_while(|&site| site != own);
            cheaper.filter(|&site| !state.is_open[site]).for_each(|site| self.attracted[site].push(source));
        }
        let tours = &state.upkeep.tours;
        for (site, positions) in self.positions.iter_mut().enumerate().filter(|(site, _)| !state.is_open[*site]) {
            positions.clear();
            positions.extend((0..tours.routes.len()).filter_map(|route| {
                let mut best = Insertion::NONE;
                tours.try_route(site, route, &mut best, None);
                best.route.map(|route| (route, best.position))
            }));
        }
        self.find_rivals();
    }

    /// Where no limit ties an opening to a closing, a swap of two storages that share no source is just two 1-opt moves.
    fn find_rivals(&mut self) {
        let (state, instance, sites) = (&self.state, self.state.instance, self.state.is_open.len());
        let room: f64 = state.open.iter().map(|&site| instance.sites[site].capacity).sum();
        let is_free = |count: usize| instance.open_places.contains(count);
        let is_loose = state.is_feasible()
            && room > 2.0 * instance.total_supply
            && is_free(state.open.len() + 1)
            && is_free(state.open.len().saturating_sub(1));
        self.are_rivals.clear();
        if is_loose && sites > FEW_STORAGES {
            self.are_rivals.resize(sites * sites, false);
            for (source, &own) in state.site_of.iter().enumerate() {
                let ranked = instance.ranked[source].iter().map(|&site| site as usize);
                let preferred = ranked.take_while(|&site| site == own || !state.is_open[site]);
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
        self.state.penalised() + self.state.surplus_sites() as f64 * self.workspace.routing.forbidden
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
        if set.state.is_open[site] { (None, Some(site)) } else { (Some(site), None) }
    }
}

impl Neighbourhood<OpenSet<'_>> for OneOpt {
    fn size(&self, set: &OpenSet<'_>) -> usize {
        set.state.is_open.len()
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
        let is_open = &set.state.is_open;
        let (a, b) = (index / is_open.len(), index % is_open.len());
        let (opening, closing) = if is_open[a] { (b, a) } else { (a, b) };
        let is_worth_pricing = || set.are_rivals.get(closing * is_open.len() + opening) != Some(&false);
        (a < b && is_open[a] != is_open[b] && is_worth_pricing()).then_some((Some(opening), Some(closing)))
    }
}

impl Neighbourhood<OpenSet<'_>> for Swap {
    fn size(&self, set: &OpenSet<'_>) -> usize {
        set.state.is_open.len().pow(2)
    }

    fn delta(&self, set: &OpenSet<'_>, index: usize) -> Option<f64> {
        Self::sites(set, index).and_then(|(opening, closing)| set.price(opening, closing))
    }

    fn apply(&self, set: &mut OpenSet<'_>, index: usize) {
        Self::sites(set, index).into_iter().for_each(|sites| set.apply(sites));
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
                let (made, size) = (set.cost(), before.abs() + price.abs());
                assert_close(made - before, price, size);
                set.tidy(&touched);
                prop_assert!(set.cost() <= made + 1e-6 * size);
            }
        }
    }
}
