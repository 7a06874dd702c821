//! One step of the search on routes: perhaps a larger move, then a ruin and a repair, kept or undone as a whole.

use agrinet_metaheuristics::{Annealing, Stream};

use super::insertion::Blinks;
use super::operators::depot_change::{self, near_open_depot};
use super::operators::greedy::GreedyInsertion;
use super::operators::strings::StringRemoval;
use super::operators::two_opt::two_opt;
use super::segment::rules::Rules;
use super::solution::Solution;
use crate::context::Context;
use crate::custom::draw;
use crate::routes::Routes;

/// A 2-opt move joins a client to one of this many nearest.
const TWO_OPT_PARTNERS: usize = 10;

/// The engine's operators, by the numbers below. A user's own follow them.
pub(crate) const OPERATOR_NAMES: [&str; 4] = ["2-opt", "depot change", "string removal", "greedy insertion"];
const TWO_OPT: usize = 0;
const DEPOT_CHANGE: usize = 1;
const STRING_REMOVAL: usize = 2;
const GREEDY_INSERTION: usize = 3;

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
        self.used.clear();
        // A larger move that does not pay by itself is left for the ruin and the repair to mend.
        let mut is_kept = self.reshape(solution, seed, stream) && solution.penalised() < ceiling;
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
        self.removed.clear();
        if let Some(index) = draw(ruins, stream) {
            let routes = &mut Routes::new(solution, &mut self.removed);
            ruins[index].operator.ruin(routes, routes.source(seed), stream);
            self.used.push(OPERATOR_NAMES.len() + index);
        } else {
            self.strings.apply(solution, seed, &mut self.removed, self.context.params, stream);
            self.used.push(STRING_REMOVAL);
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
            if stream.chance(params.new_route_chance)
                && let Some(client) = self.removed.pop()
            {
                solution.add_route(near_open_depot(solution, client, stream), &[client]);
            }
            self.used.push(GREEDY_INSERTION);
        }
        self.greedy.apply(solution, &self.removed, ceiling, &mut Blinks { stream, chance: params.blink_chance })
    }
}
