//! Water flow against tabu search, in quality and in work.

use agrinet_examples::numbers::{greatest, grouped, is_same, span};
use agrinet_examples::statistics::{mean, paired_t};
use agrinet_examples::{Claim, Mark, Plot, Study, Table};

use crate::instances::{Instance, Size};

fn all(sizes: &[Size]) -> impl Iterator<Item = &Instance> {
    sizes.iter().flat_map(|size| &size.instances)
}

/// A heading, the decimals to show, and the figure of a size.
type Column<'a> = (&'a str, usize, &'a dyn Fn(&Size) -> f64);

/// A table with a row for each size and one for their mean.
fn by_size(title: String, sizes: &[Size], columns: &[Column<'_>]) -> Table {
    let mut table = Table::new(title, ["n", "m"].into_iter().chain(columns.iter().map(|column| column.0)));
    for size in sizes {
        let cells = columns.iter().map(|(_, decimals, measure)| grouped(measure(size), *decimals));
        table.row([size.fields.to_string(), size.storages.to_string()].into_iter().chain(cells));
    }
    let means = columns.iter().map(|(_, decimals, measure)| grouped(mean(sizes.iter().map(measure)), *decimals));
    table.row(["mean".to_owned(), String::new()].into_iter().chain(means));
    table
}

fn quality(study: &mut Study, sizes: &[Size]) {
    let count = sizes[0].instances.len();
    let table = by_size(
        format!("Table 9: per cent above a lower bound, with {count} of the paper's 5 instances of each size"),
        sizes,
        &[
            ("paper\nCPLEX", 2, &|size| size.published.cplex),
            ("\ntabu", 2, &|size| size.published.tabu),
            ("\nwater flow", 2, &|size| size.published.water),
            ("ours\none descent", 3, &|size| size.mean(|own| own.gap(&own.descent.plan))),
            ("\ntabu", 3, &|size| size.mean(|own| own.gap(&own.tabu.plan))),
            ("\nwater flow", 3, &|size| size.mean(|own| own.gap(&own.water.plan))),
            ("\nour auto", 3, &|size| size.mean(|own| own.gap(&own.auto))),
        ],
    );
    study.table(table.note(
        "The paper's bound is CPLEX's, and ours is that of auto, this library's own solver. A plan is at most this far above the optimum. One descent is the local search alone, from the random set at which tabu search starts; it takes other moves, and may end lower.",
    ));
    let panel = |title: &str, gaps: fn(&Size) -> [f64; 2]| {
        let dots =
            |method: usize| sizes.iter().map(move |size| ((size.fields * size.storages) as f64, gaps(size)[method]));
        let plot = Plot::new(title, "fields × storages", "% above the bound").logarithmic();
        plot.with("tabu search", Mark::Squares, dots(0)).with("water flow", Mark::Dots, dots(1))
    };
    study.figure(
        "Table 9 as a picture. Note the two scales.",
        [
            panel("The paper", |size| [size.published.tabu, size.published.water]),
            panel("Ours", |size| [size.mean(|own| own.gap(&own.tabu.plan)), size.mean(|own| own.gap(&own.water.plan))]),
        ],
    );
}

fn work(study: &mut Study, sizes: &[Size]) {
    let share = |own: &Instance, part: &str| 100.0 * own.auto.costs().get(part).unwrap_or(0.0) / own.auto.objective();
    let table = by_size(
        "The work of each heuristic, and what a good plan's cost is made of".to_owned(),
        sizes,
        &[
            ("moves priced\ntabu", 0, &|size| size.mean(|own| own.tabu.moves)),
            ("\nwater flow", 0, &|size| size.mean(|own| own.water.moves)),
            ("water flow / tabu\nour moves", 1, &|size| {
                size.mean(|own| own.water.moves) / size.mean(|own| own.tabu.moves)
            }),
            ("\npaper's time", 2, &|size| size.published.time_ratio),
            ("% of the cost\ndelivery", 0, &|size| size.mean(|own| share(own, "delivery"))),
            ("\nrouting", 0, &|size| size.mean(|own| share(own, "routing"))),
            ("\nopening", 0, &|size| size.mean(|own| share(own, "opening"))),
            ("storages\nopen, %", 0, &|size| {
                size.mean(|own| 100.0 * own.auto.decisions().open.len() as f64 / size.storages as f64)
            }),
        ],
    );
    study.table(table.note(
        "The paper's recipe makes easy problems. A storage is cheap beside the deliveries that it saves and seldom fills, \
         so each can be judged nearly by itself. That is why every method ends close to the others. The last row is the mean of each column, ratios too.",
    ));
}

fn judge_quality(study: &mut Study, sizes: &[Size]) {
    let water: Vec<f64> = all(sizes).map(|own| own.gap(&own.water.plan)).collect();
    let tabu: Vec<f64> = all(sizes).map(|own| own.gap(&own.tabu.plan)).collect();
    let differing = || {
        all(sizes).map(|own| [&own.water, &own.tabu].map(|run| run.plan.objective())).filter(|[a, b]| !is_same(*a, *b))
    };
    let wins = differing().filter(|[water, tabu]| water < tabu).count();
    let losses = differing().count() - wins;
    let ties = water.len() - wins - losses;
    let [their_water, their_tabu] =
        [mean(sizes.iter().map(|size| size.published.water)), mean(sizes.iter().map(|size| size.published.tabu))];
    let [our_water, our_tabu] = [mean(water.clone()), mean(tabu.clone())];

    let test = paired_t(&water, &tabu);
    let claim = Claim::new(
        "On average water flow finds better plans than tabu search",
        format!("{their_water:.2}% against {their_tabu:.2}% above the bound"),
        format!("{our_water:.2}% against {our_tabu:.2}%"),
    );
    let reason = format!(
        "The lead is {:.2} points here and {:.2} in the paper; the p-value of a paired t-test over {} instances is {test}. But water flow does far more work.",
        our_tabu - our_water,
        their_tabu - their_water,
        water.len()
    );
    study.claim(if test.is_significant() {
        claim.holds_if(test.is_lower(), reason)
    } else {
        claim.cannot_tell(reason)
    });

    let their_ties = sizes.iter().filter(|size| size.published.water == size.published.tabu).count();
    let claim = Claim::new(
        "It is no worse than tabu search on any instance",
        format!("better on {} sizes, level on {their_ties}", sizes.len() - their_ties),
        format!("{wins} better, {ties} level, {losses} worse"),
    );
    study.claim(claim.holds_if(losses == 0, "Counted over single instances; the paper shows only the means of five."));

    let gaps = || sizes.iter().map(|size| size.mean(|own| own.gap(&own.water.plan)));
    let claim = Claim::new(
        "Water flow ends near the optimum, at any size",
        format!("{}% above its bound", span(sizes.iter().map(|size| size.published.water), 2)),
        format!("{}% above our bound", span(gaps(), 2)),
    );
    study.claim(claim.holds_if(
        greatest(gaps()) <= their_water,
        "Judged by whether even our worst size is within the paper's mean gap. The paper's far larger gaps may be those of its bound.",
    ));
}

fn judge_work(study: &mut Study, sizes: &[Size]) {
    let ratios = || sizes.iter().map(|size| size.mean(|own| own.water.moves) / size.mean(|own| own.tabu.moves));
    let claim = Claim::new(
        "On one core water flow is also quicker than tabu search",
        format!("{} of its time", span(sizes.iter().map(|size| size.published.time_ratio), 2)),
        format!("{} times its moves", span(ratios(), 1)),
    );
    let reason = "By the paper's parameters, water flow makes at least 40 descents, and tabu search at most 100 steps.";
    study.claim(if mean(ratios()) < 1.0 {
        claim.holds("It prices fewer moves of the same kinds.")
    } else {
        claim.cannot_tell(format!("We count no seconds, but the moves make it very doubtful. {reason}"))
    });
    let claim = Claim::new(
        "Eight cores make water flow about four times as quick",
        "5,633 s against 1,495 s",
        "not measured here",
    );
    study.claim(
        claim.cannot_tell("This run counts no seconds. The project's page of benchmarks has the gain on two cores."),
    );
}

pub(crate) fn run(study: &mut Study, sizes: &[Size]) {
    study.heading("The two heuristics");
    quality(study, sizes);
    work(study, sizes);
    judge_quality(study, sizes);
    judge_work(study, sizes);
    let shown = &sizes[sizes.len().min(3) - 1].instances[0];
    study.main_plan(shown.problem.clone(), shown.water.plan.clone());
}
