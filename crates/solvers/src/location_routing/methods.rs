//! The paper's three searches, and VaNSAS with them as its black boxes.

use agrinet_metaheuristics::{
    Alns, BoxSelection, Control, Decoder, Descent, Pivot, Sequence, ShakeOrder, Solution, StopReason, SwapSearch,
    Track, TrackUpdate, Vansas, Vns,
};
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, Plan};

use super::draft::Draft;
use super::neighbourhoods::{DepotExchange, DepotStatusChange, FarmExchange};
use super::operators::{BestInsertion, RandomInsertion, RandomRemoval, RelatedRemoval, WorstRemoval};
use super::workspace::Workspace;

/// The paper does not say when a black box stops. SWAP covers each position once, ALNS makes this many steps, and VNS
/// runs until k reaches the paper's k_max.
const ALNS_STEPS: u64 = 50;
const K_MAX: u64 = 10;

/// Nor does it name VNS's local search: we exchange each source with this many of its nearest.
const EXCHANGE_PARTNERS: usize = 12;

/// A published heuristic for location-routing. By default each runs 1,000 iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// VaNSAS with these two rules.
    Vansas(BoxSelection, TrackUpdate),
    /// The swap heuristic by itself.
    Swap,
    /// ALNS by itself.
    Alns,
    /// VNS by itself.
    Vns,
}

/// Runs a heuristic; `None` if it finds no plan. ALNS and VNS begin at `start` if it is given.
pub fn solve(
    problem: &LocationRouting,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<Plan> {
    solve_with_reason(problem, heuristic, start, control).map(|(plan, _)| plan)
}

/// As [`solve`], with why the search ended. No part of the API.
pub fn solve_with_reason(
    problem: &LocationRouting,
    heuristic: Heuristic,
    start: Option<&Decisions>,
    control: &Control,
) -> Option<(Plan, StopReason)> {
    let interrupt = control.interrupt();
    let workspace = &Workspace::prepare(problem, &interrupt)?;
    let control = &control.or_default_rule(Some(1_000), None).interrupted_by(interrupt);
    let track = || Track::random(&workspace, &mut control.stream().fork());
    let first = || start.and_then(|start| workspace.draft(start)).unwrap_or_else(|| track().solution);
    let outcome = match heuristic {
        Heuristic::Vansas(selection, update) => workspace.vansas().rules(selection, update).run(&workspace, control),
        Heuristic::Swap => {
            let outcome = SwapSearch::new().run(SourceOrder(track()), control);
            return Some((outcome.best.0.solution.to_plan()?, outcome.reason));
        }
        Heuristic::Alns => workspace.alns().run(first(), control),
        Heuristic::Vns => workspace.vns().run(first(), control),
    };
    Some((outcome.best.to_plan()?, outcome.reason))
}

/// A track seen as its order of sources: an exchange swaps two keys and decodes again.
#[derive(Clone)]
struct SourceOrder<'a>(Track<Draft<'a>>);

impl Solution for SourceOrder<'_> {
    fn cost(&self) -> f64 {
        self.0.solution.cost()
    }

    fn keeps_every_rule(&self) -> bool {
        self.0.solution.keeps_every_rule()
    }
}

impl Sequence for SourceOrder<'_> {
    fn positions(&self) -> usize {
        self.0.solution.workspace.source_keys().len()
    }

    fn exchange(&mut self, a: usize, b: usize) {
        let workspace = self.0.solution.workspace;
        let first = workspace.source_keys().start;
        self.0.keys.swap(first + a, first + b);
        self.0.solution = workspace.decode(self.0.keys.view());
    }
}

impl Workspace {
    /// The paper's ALNS, with its three destroy and two repair operators and greedy acceptance.
    pub fn alns(&self) -> Alns<'_, Draft<'_>> {
        Alns::new()
            .destroy("random removal", RandomRemoval)
            .destroy("worst removal", WorstRemoval)
            .destroy("related removal", RelatedRemoval)
            .repair("random insertion", RandomInsertion)
            .repair("best insertion", BestInsertion)
    }

    /// The paper's VNS, which shakes with one of its three neighbourhoods at random.
    pub fn vns(&self) -> Vns<'_, Draft<'_>> {
        let descent = Descent::new(FarmExchange::nearest(EXCHANGE_PARTNERS), Pivot::First);
        Vns::new(descent)
            .shake(FarmExchange::all(), 1)
            .shake(DepotExchange, 1)
            .shake(DepotStatusChange, 1)
            .order(ShakeOrder::Random)
    }

    /// VaNSAS-1 with the paper's three black boxes. Run it with `&self` as the decoder.
    pub fn vansas<'a>(&'a self) -> Vansas<'a, Draft<'a>> {
        let black_box = |search: fn(&'a Self, Track<Draft<'a>>, Control) -> Draft<'a>| {
            move |track: &mut Track<Draft<'a>>, control: &Control| {
                track.solution = search(self, track.clone(), control.clone());
                track.keys = self.encode(&track.solution, track.keys.view());
            }
        };
        Vansas::new()
            .black_box(
                "swap",
                black_box(|_, track, control| {
                    SwapSearch::new().run(SourceOrder(track), &control.iterations(1)).best.0.solution
                }),
            )
            .black_box(
                "alns",
                black_box(|own, track, control| own.alns().run(track.solution, &control.iterations(ALNS_STEPS)).best),
            )
            .black_box(
                "vns",
                black_box(|own, track, control| own.vns().run(track.solution, &control.patience(K_MAX)).best),
            )
    }
}
