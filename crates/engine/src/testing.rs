//! Small problems and random walks that the tests share.

use agrinet_metaheuristics::{Annealing, Interrupt, Stream};
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Fleet, Position, Site, Source};
use agrinet_testkit::assert_close;

use crate::assignment::second_level::SecondLevel;
use crate::assignment::solution::Solution as Assignment;
use crate::location::by_assignment::ByAssignment;
use crate::location::moves::{Shape, SiteMove};
use crate::location::search::{Pricing, Trial};
use crate::lower::routes::of_location_routing;
use crate::params::Params;
use crate::routing::encoding::{Day, Encoding};
use crate::routing::instance::Instance;
use crate::routing::solution::Solution;
use crate::search::race::Contender;

/// Clients of one unit each at 1, 2, 3 and so on along a line, so that a route costs twice its span.
pub(crate) struct Row(pub(crate) Instance);

impl Row {
    /// `depots` are their places on the line.
    pub(crate) fn new(clients: u32, capacity: f64, depots: &[f64]) -> Self {
        let source = |x: u32| Source::new(format!("f{x}"), 1.0).with_position(Position::xy(f64::from(x), 0.0));
        let site = |x: &f64| Site::new(format!("d{x}")).with_position(Position::xy(*x, 0.0));
        let problem = LocationRouting::builder()
            .sources((1..=clients).map(source))
            .sites(depots.iter().map(site))
            .fleet(Fleet::new().with_capacity(capacity))
            .build()
            .unwrap();
        Self(of_location_routing(&problem, &Params::DEFAULT, &Interrupt::default()).unwrap())
    }

    /// These routes, each a depot and its clients. Only their depots are open.
    pub(crate) fn solution<'r>(&self, routes: impl IntoIterator<Item = (usize, &'r [usize])>) -> Solution<'_, ()> {
        let days: Vec<_> = routes.into_iter().map(|(depot, clients)| Day::route(depot, clients.to_vec())).collect();
        let mut solution = Solution::new(&self.0, &());
        solution.rebuild(&Encoding { open: days.iter().map(|day| day.depot).collect(), days });
        solution
    }
}

/// One trial of the search over sites, at a temperature in the pricing's units.
pub(crate) fn try_sites(pricing: &mut impl Pricing, temperature: f64, stream: &mut Stream) -> Trial {
    let ceiling = pricing.current().standing().cost + Annealing::allowance(temperature * pricing.scale(), stream);
    pricing.try_own_move(ceiling, stream).unwrap_or_else(|| {
        let change = SiteMove::propose(pricing.current(), Shape::draw(stream), stream);
        pricing.try_move(change.as_slice(), ceiling, stream)
    })
}

/// Shifts, swaps and changes sites at random. Each delta must be the change that follows, and the cost must stay what
/// `recomputed` says, where it says anything.
pub(crate) fn walk<S: SecondLevel>(
    solution: &mut Assignment<'_, S>,
    stream: &mut Stream,
    mut recomputed: impl FnMut(&Assignment<'_, S>) -> Option<f64>,
) {
    for step in 0..60 {
        if step % 3 == 0 {
            try_sites(&mut ByAssignment::new(solution), 1.0, stream);
        } else if !solution.site_of.is_empty() {
            let source = stream.below(solution.site_of.len());
            let from = solution.site_of[source];
            let others: Vec<usize> = solution.open_choices(source).filter(|&to| to != from).collect();
            let Some(to) = stream.pick(&others) else { continue };
            let may_swap = |&back: &usize| step % 3 == 1 && solution.instance.cost(back, from).is_finite();
            let back = stream.pick(&solution.members[to]).filter(may_swap);
            let before = solution.penalised();
            let delta = solution.delta(source, to, back);
            solution.shift(source, to);
            if let Some(back) = back {
                solution.shift(back, from);
            }
            assert_close(solution.penalised() - before, delta, 1.0 + before.abs() + delta.abs());
        }
        if let Some(cost) = recomputed(solution) {
            assert_close(solution.penalised(), cost, 1.0 + cost.abs());
        }
    }
}
