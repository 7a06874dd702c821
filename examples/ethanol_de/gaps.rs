//! Table 5, and why our gaps differ from the paper's.

use agrinet::metaheuristics::{Control, Solution, Stream, Track};
use agrinet::plant_siting::PlantSiting;
use agrinet::solvers::plant_siting::{self, Heuristic, Workspace};
use agrinet_examples::numbers::{greatest, grouped, least, list, span};
use agrinet_examples::statistics::{mean, two_sample_t};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, ethanol, in_parallel};

use crate::case::{MILLS, STARCH_PLANTS, stand_in};
use crate::{GENERATIONS, METHODS, VECTORS};

/// Table 5: sugar mills, starch plants, and the objectives of LINGO (a bound for the two larger), DE and MODDE.
const SIZES: [(usize, usize, [f64; 3]); 3] = [
    (5, 5, [42_917.0, 43_685.0, 43_339.0]),
    (10, 26, [4.968e6, 5.288e6, 5.129e6]),
    (MILLS, STARCH_PLANTS, [5.850e6, 6.381e6, 6.142e6]),
];
/// The most that the abstract allows for the two larger problems, in per cent.
const ABSTRACT_GAP: f64 = 3.5;

/// As the paper has it: over the heuristic's own objective.
fn gap(own: f64, best: f64) -> f64 {
    100.0 * (own - best) / own
}

struct Size {
    name: String,
    problem: PlantSiting,
    optimum: f64,
    /// Each method's objective for each seed.
    runs: [Vec<f64>; 2],
    published: [f64; 2],
}

impl Size {
    /// The mean gap, with a charge for each tonne added to every plan.
    fn gap(&self, method: usize, per_tonne: f64) -> f64 {
        let constant = per_tonne * self.problem.network().total_supply();
        gap(mean(self.runs[method].clone()) + constant, self.optimum + constant)
    }

    fn excess(&self, method: usize) -> f64 {
        mean(self.runs[method].clone()) - self.optimum
    }
}

fn objectives(problem: &PlantSiting, heuristic: Heuristic, generations: u64, seeds: u64) -> Fallible<Vec<f64>> {
    in_parallel(&(1..=seeds).collect::<Vec<_>>(), |&seed| {
        let plan = plant_siting::solve(problem, heuristic, None, &Control::new().seed(seed).iterations(generations));
        Ok(plan.ok_or("the search found no plan")?.objective())
    })
}

/// The best of as many random vectors as the methods price in some generations: what they must beat.
fn by_chance(problem: &PlantSiting, generations: u64, seeds: u64) -> Fallible<Vec<f64>> {
    let workspace = &Workspace::new(problem);
    in_parallel(&(1..=seeds).collect::<Vec<_>>(), |&seed| {
        let stream = &mut Stream::new(seed);
        Ok(least((0..VECTORS * (generations + 1)).map(|_| Track::random(&workspace, stream).solution.cost())))
    })
}

/// Returns the gaps after the most generations.
fn convergence(study: &mut Study, case: &Size, effort: Effort) -> Fallible<(u64, [f64; 3])> {
    let seeds = effort.pick(2, 6, 20);
    let mut rows: Vec<(u64, [f64; 3])> = Vec::new();
    for generations in [10, GENERATIONS, 1_000, 10_000].into_iter().take(effort.pick(2, 4, 4)) {
        let mut gaps = [0.0, 0.0, gap(mean(by_chance(&case.problem, generations, seeds)?), case.optimum)];
        for (own, (_, heuristic)) in gaps.iter_mut().zip(METHODS) {
            *own = gap(mean(objectives(&case.problem, heuristic, generations, seeds)?), case.optimum);
        }
        rows.push((generations, gaps));
    }
    let mut table = Table::new(
        format!("Have 100 generations converged? The gap on the case, in per cent, over {seeds} seeds"),
        ["generations", "DE", "MODDE", "as many random plans"],
    );
    for (generations, gaps) in &rows {
        table.row([grouped(*generations as f64, 0)].into_iter().chain(gaps.map(|gap| grouped(gap, 1))));
    }
    study.table(table.note(
        "Without the charge. 100 generations price 1,000 plans, which takes milliseconds; the paper's runs took 65 to \
         133 s, so they may have done more than its text says.",
    ));
    let mut plot = Plot::new("The case", "generations", "gap to the optimum, %").logarithmic();
    for (method, name) in ["DE", "MODDE", "random plans"].into_iter().enumerate() {
        plot = plot.with(name, Mark::Line, rows.iter().map(|(generations, gaps)| (*generations as f64, gaps[method])));
    }
    study.figure("Convergence of the two methods (not in the paper)", [plot]);
    Ok(rows[rows.len() - 1])
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    let seeds = effort.pick(3, 100, 500);
    let mut sizes = Vec::new();
    for (mills, starch_plants, [lingo, published @ ..]) in SIZES {
        let problem = stand_in(mills, starch_plants)?;
        let [de, modde] = METHODS.map(|(_, heuristic)| objectives(&problem, heuristic, GENERATIONS, seeds));
        sizes.push(Size {
            name: format!("{mills} + {starch_plants}"),
            optimum: ethanol::optimum(&problem)?.objective(),
            problem,
            runs: [de?, modde?],
            published: published.map(|own| gap(own, lingo)),
        });
    }
    let case = &sizes[2];
    // The charge for a tonne at which DE's gap on the case is the paper's.
    let per_tonne = (100.0 * case.excess(0) / case.published[0] - mean(case.runs[0].clone()))
        / case.problem.network().total_supply();

    study.heading("How near the optimum?");
    let mut table = Table::new(
        format!("Table 5: equal weights, means of {seeds} seeds"),
        [
            "mills + starch\nplants",
            "method",
            "proved optimum\nM baht",
            "its plans\nM baht",
            "gap, %",
            "gap with the\ncharge, %",
            "paper's\ngap, %",
        ],
    );
    for size in &sizes {
        for (method, (name, _)) in METHODS.into_iter().enumerate() {
            let star = if std::ptr::eq(size, case) && method == 0 { "*" } else { "" };
            table.row([
                size.name.clone(),
                name.to_owned(),
                grouped(size.optimum / 1e6, 2),
                grouped(mean(size.runs[method].clone()) / 1e6, 2),
                grouped(size.gap(method, 0.0), 2),
                format!("{}{star}", grouped(size.gap(method, per_tonne), 2)),
                grouped(size.published[method], 2),
            ]);
        }
    }
    study.table(table.note(format!(
        "A gap is (own - best) / own, as in the paper, whose best is a bound for the two larger sizes. Its objective \
         also has a price for each tonne, which is unpublished, changes no plan, and shrinks every gap. So we also add a \
         charge of {per_tonne:.0} baht a tonne, * calibrated on this one cell, and judge on the other five."
    )));
    let (generations, converged) = convergence(study, case, effort)?;

    let cells = || sizes.iter().flat_map(|size| [0, 1].map(|method| (size, method)));
    let published = cells().map(|(size, method)| size.published[method]);
    let claim = Claim::new(
        "Both methods end within 1% to 8% of the optimum or its bound",
        format!("{}%", span(published, 1)),
        format!(
            "{}% of the costs that a plan can change; {}% with the charge",
            span(cells().map(|(size, method)| size.gap(method, 0.0)), 1),
            span(cells().map(|(size, method)| size.gap(method, per_tonne)), 1)
        ),
    );
    let is_within = cells().all(|(size, method)| size.gap(method, 0.0) <= size.published[method]);
    study.claim(if is_within {
        claim.holds("Our gaps are no larger, even with no fixed price to shrink them.")
    } else {
        claim.cannot_tell(format!(
            "A gap in per cent can be made as small as one likes by the unpublished price of feedstock. On the case, \
             going from 100 to {} generations takes DE from {:.0}% to {:.0}%, and MODDE from {:.0}% to {:.0}%.",
            grouped(generations as f64, 0),
            case.gap(0, 0.0),
            converged[0],
            case.gap(1, 0.0),
            converged[1]
        ))
    });

    let larger = || sizes[1..].iter().flat_map(|size| size.published);
    let claim = Claim::new(
        "The abstract: the two larger problems end 1.4% to 3.5% above the bound",
        "1.4 to 3.5%",
        format!("{}%, from the paper's own Table 5", span(larger(), 2)),
    );
    study.claim(claim.holds_if(
        greatest(larger()) <= ABSTRACT_GAP,
        "This compares the abstract with the table; the paper's conclusions follow the table.",
    ));

    let wins = sizes.iter().filter(|size| two_sample_t(&size.runs[1], &size.runs[0]).is_lower()).count();
    let theirs = SIZES.map(|(_, _, [lingo, de, modde])| grouped((modde - lingo) / (de - lingo), 2));
    let ours = sizes.iter().map(|size| grouped(size.excess(1) / size.excess(0), 2));
    let claim = Claim::new(
        "MODDE mostly finds better plans than DE",
        format!("its excess over the best is {} of DE's", list(theirs)),
        format!("{} of DE's", list(ours)),
    );
    let losses = sizes.iter().filter(|size| two_sample_t(&size.runs[1], &size.runs[0]).is_higher()).count();
    let reason = format!(
        "At p < 0.05 it is better on {wins} of the 3 sizes, and worse on {losses}; the paper has one run of each. The \
         ratio does not depend on the price of feedstock."
    );
    study.claim(match (wins, losses) {
        (2.., _) => claim.holds(reason),
        (_, 2..) => claim.fails(reason),
        _ => claim.cannot_tell(reason),
    });

    let claim = Claim::new(
        "The case is too hard for an exact solver, and DE takes 99% less time",
        "LINGO has only a bound after 4.7 hours",
        "all three stand-ins are proved optimal in this run",
    );
    study.claim(claim.cannot_tell(
        "We have no LINGO, and count no seconds. With whole supplies the model is linear, and a free solver proves it, so \
         a problem of this size needs no heuristic.",
    ));
    Ok(())
}
