//! One step of the search on routes: perhaps a larger move, then a ruin and a repair, kept or undone as a whole.

use agrinet_metaheuristics::{Annealing, Stream};

use super::insertion::Blinks;
use super::operators::depot_change::{self, near_open_depot};
use super::operators::eviction::{evict_misplaced, widen_ruin};
use super::operators::greedy::GreedyInsertion;
use super::operators::strings::StringRemoval;
use super::operators::two_opt::two_opt;
use super::operators::{trip_change, vehicle_change};
use super::segment::rules::Rules;
use super::solution::Solution;
use super::spot::{Spot, trip_spots};
use crate::context::Context;
use crate::custom::draw;
use crate::routes::Routes;

/// A 2-opt move joins a client to one of this many nearest.
const TWO_OPT_PARTNERS: usize = 10;

/// The engine's operators, by the numbers below. A user's own follow them.
pub(crate) const OPERATOR_NAMES: [&str; 6] =
    ["2-opt", "depot change", "string removal", "greedy insertion", "vehicle change", "trip change"];
const TWO_OPT: usize = 0;
const DEPOT_CHANGE: usize = 1;
const STRING_REMOVAL: usize = 2;
const GREEDY_INSERTION: usize = 3;
const VEHICLE_CHANGE: usize = 4;
const TRIP_CHANGE: usize = 5;

/// The buffers of one thread's steps.
#[derive(Clone)]
pub(crate) struct Stepper<'a> {
    pub(crate) context: Context<'a>,
    strings: StringRemoval,
    greedy: GreedyInsertion,
    removed: Vec<usize>,
    buffer: Vec<usize>,
    /// The numbers of the operators that had a part in the last step.
    pub(crate) used: Vec<usize>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(context: Context<'a>) -> Self {
        Self {
            context,
            strings: StringRemoval::default(),
            greedy: GreedyInsertion::default(),
            removed: Vec::new(),
            buffer: Vec::new(),
            used: Vec::new(),
        }
    }

    /// One step around `seed`, kept if annealing allows. Returns whether it was.
    #[inline]
    pub(crate) fn step<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        seed: usize,
        temperature: f64,
        stream: &mut Stream,
    ) -> bool {
        let ceiling = solution.penalised() + Annealing::allowance(temperature, stream) + 1e-9 * solution.instance.scale;
        solution.begin();
        self.reset();
        // A larger move that does not pay by itself is left for the ruin and the repair to mend.
        let mut is_kept =
            self.reshape(solution, seed, stream) && self.removed.is_empty() && solution.penalised() < ceiling;
        if !is_kept {
            self.ruin(solution, seed, stream);
            is_kept = self.repair(solution, ceiling, stream) && solution.penalised() < ceiling;
        }
        if is_kept {
            solution.commit();
        } else {
            solution.roll_back();
        }
        is_kept
    }

    /// Forgets the last step.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.used.clear();
        self.removed.clear();
    }

    /// Now and then makes a larger move. Returns whether it did.
    #[inline]
    fn reshape<R: Rules>(&mut self, solution: &mut Solution<'_, R>, seed: usize, stream: &mut Stream) -> bool {
        let params = self.context.params;
        let draw = stream.unit();
        if solution.route_of(seed).is_none() {
            return false;
        }
        if draw < params.two_opt_chance {
            self.two_opt(solution, seed, stream);
        } else if draw > 1.0 - params.depot_change_chance && solution.open.len() > 1 {
            self.change_depot(solution, seed, stream);
        } else if R::HAS_VEHICLES {
            let vehicles = &solution.instance.vehicles;
            if vehicles.types.len() > 1 && stream.chance(params.vehicle_change_chance) {
                vehicle_change::change_at_random(solution, seed, stream);
                self.used.push(VEHICLE_CHANGE);
            } else if vehicles.has_several_trips && stream.chance(params.trip_change_chance) {
                trip_change::change_at_random(solution, seed, &mut self.removed, stream);
                self.used.push(TRIP_CHANGE);
            }
        }
        if R::HAS_VEHICLES && !self.used.is_empty() {
            solution.changed().clone_into(&mut self.buffer);
            evict_misplaced(solution, &self.buffer, &mut self.removed);
            if solution.instance.vehicles.has_alike_types && self.used != [VEHICLE_CHANGE] {
                vehicle_change::fit_types(solution);
            }
        }
        !self.used.is_empty()
    }

    pub(crate) fn two_opt<R: Rules>(&mut self, solution: &mut Solution<'_, R>, seed: usize, stream: &mut Stream) {
        let near = &solution.instance.neighbours[seed];
        if let Some(other) = stream.pick(&near[..near.len().min(TWO_OPT_PARTNERS)]) {
            two_opt(solution, [seed, other as usize], stream.chance(0.5), &mut self.buffer);
            self.used.push(TWO_OPT);
        }
    }

    pub(crate) fn change_depot<R: Rules>(&mut self, solution: &mut Solution<'_, R>, seed: usize, stream: &mut Stream) {
        depot_change::change_at_random(solution, seed, &mut self.buffer, stream);
        self.used.push(DEPOT_CHANGE);
    }

    #[inline]
    pub(crate) fn ruin<R: Rules>(&mut self, solution: &mut Solution<'_, R>, seed: usize, stream: &mut Stream) {
        let ruins = &self.context.operators.ruins;
        if let Some(index) = draw(ruins, stream) {
            let routes = &mut Routes::new(solution, &mut self.removed);
            ruins[index].operator.ruin(routes, routes.source(seed), stream);
            self.used.push(OPERATOR_NAMES.len() + index);
        } else {
            self.strings.apply(solution, seed, &mut self.removed, self.context.params, stream);
            self.used.push(STRING_REMOVAL);
        }
        if R::HAS_VEHICLES {
            widen_ruin(solution, seed, &mut self.removed, stream);
            // Half of the repairs start from trucks that are just large enough, and change them as they fill.
            if solution.instance.vehicles.has_alike_types && self.used[0] != VEHICLE_CHANGE && stream.chance(0.5) {
                vehicle_change::fit_types(solution);
            }
        }
    }

    /// Returns false if it gave up, with clients left unserved.
    #[inline]
    pub(crate) fn repair<R: Rules>(
        &mut self,
        solution: &mut Solution<'_, R>,
        ceiling: f64,
        stream: &mut Stream,
    ) -> bool {
        let Context { params, operators, .. } = self.context;
        if let Some(index) = draw(&operators.repairs, stream) {
            operators.repairs[index].operator.repair(&mut Routes::new(solution, &mut self.removed), stream);
            self.used.push(OPERATOR_NAMES.len() + operators.ruins.len() + index);
        } else {
            self.greedy.order(solution, &mut self.removed, stream);
            if stream.chance(params.new_route_chance) {
                self.start_route(solution, stream);
            }
            self.used.push(GREEDY_INSERTION);
        }
        let vehicles = &solution.instance.vehicles;
        if R::HAS_VEHICLES && vehicles.has_optional_clients {
            self.greedy.generosity = match stream.below(10) {
                // A source's first piece can be cheap and its others dear, so some repairs are mean, or take nobody.
                0 => -2.0 * stream.unit(),
                1..5 => 0.0,
                5.. => params.generosity * stream.unit(),
            };
        }
        let is_done =
            self.greedy.apply(solution, &self.removed, ceiling, &mut Blinks { stream, chance: params.blink_chance });
        if R::HAS_VEHICLES && is_done && vehicles.has_alike_types {
            vehicle_change::fit_types(solution);
        }
        is_done
    }

    /// Gives the last of the removed clients a route of its own at a near depot, if a truck can take it.
    fn start_route<R: Rules>(&mut self, solution: &mut Solution<'_, R>, stream: &mut Stream) {
        let Some(&client) = self.removed.last() else { return };
        let near = near_open_depot(solution, client, stream);
        let mut spot = Some(Spot::NewRoute { depot: near });
        if R::HAS_VEHICLES {
            let spots = trip_spots(solution, solution.bound_depot(client).unwrap_or(near));
            // Any type that breaks no limit, however dear, or else the place that breaks them least.
            let priced =
                spots.filter_map(|spot| Some((spot.trip_delta(solution, &[client])?.1.max(0.0), stream.unit(), spot)));
            spot = priced.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.2);
        }
        if let Some(spot) = spot {
            self.removed.pop();
            spot.fill(solution, client);
        }
    }
}
