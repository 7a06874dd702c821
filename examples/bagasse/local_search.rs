//! Table 3 and Figure 7 of the 2010 paper.

use agrinet::metaheuristics::Control;
use agrinet::solvers::plant_siting::{self, Heuristic};
use agrinet_examples::numbers::{grouped, is_same, least, per_cent_above, span};
use agrinet_examples::statistics::mean;
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, ethanol, in_parallel, open_sites};

use crate::published::LOCAL_SEARCH;
use crate::weightings::with_neighbours;

const METHODS: [Heuristic; 2] = [Heuristic::IlsSbm, Heuristic::IlsSbmrw];

/// One number of iterations. Each array has SBM and then SBMRW.
struct Row {
    iterations: u64,
    /// Per cent above the paper's best run.
    published: [f64; 2],
    /// The mean per cent above the optimum.
    gaps: [f64; 2],
    optimal_runs: [usize; 2],
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    let mills = with_neighbours(&ethanol::mills()?)?;
    let best = ethanol::optimum(&mills)?;
    let optimum = best.objective();
    let seeds = effort.pick(2, 10, 50);
    let best_published = least(LOCAL_SEARCH.iter().flat_map(|(_, values)| *values));
    let rows = in_parallel(&LOCAL_SEARCH[..effort.pick(2, 13, 13)], |&(iterations, published)| {
        let published = published.map(|value| per_cent_above(value, best_published));
        let mut row = Row { iterations, published, gaps: [0.0; 2], optimal_runs: [0; 2] };
        for (column, method) in METHODS.into_iter().enumerate() {
            // `agrinet::solve` would close the idle plants, which are just what tells the two searches apart.
            let solve = |seed| {
                let plan = plant_siting::solve(&mills, method, None, &Control::new().seed(seed).iterations(iterations));
                Ok(plan.ok_or("iterated local search found no plan")?.objective())
            };
            let costs: Vec<f64> = (1..=seeds).map(solve).collect::<Fallible<_>>()?;
            row.gaps[column] = per_cent_above(mean(costs.clone()), optimum);
            row.optimal_runs[column] = costs.iter().filter(|&&cost| is_same(cost, optimum)).count();
        }
        Ok(row)
    })?;

    study.heading("Iterated local search");
    let mut table = Table::new(
        format!(
            "Table 3 of the 2010 paper: per cent above our optimum over {seeds} seeds, and above the paper's best run"
        ),
        [
            "iterations",
            "SBM\n% above",
            "\noptimal runs",
            "\npaper, %",
            "SBMRW\n% above",
            "\noptimal runs",
            "\npaper, %",
        ],
    );
    for row in &rows {
        let cells = |method: usize| {
            let optimal = format!("{} of {seeds}", row.optimal_runs[method]);
            [grouped(row.gaps[method], 2), optimal, grouped(row.published[method], 1)]
        };
        table.row([grouped(row.iterations as f64, 0)].into_iter().chain(cells(0)).chain(cells(1)));
    }
    study.table(table.note(format!(
        "SBM, single-bit mutation, perturbs by opening one more plant. SBMRW adds a random walk: it jumps to a random set \
         after 5 iterations without gain. The paper does not say how mills are assigned: each goes to its cheapest open \
         plant, and nothing of ours closes an idle one. The objective is the sum of all three, and our proved optimum opens \
         mills {} at {:.1} M baht. The paper has \
         one run for each row. Its best opens mills 1 and 2 at 1,985 M, which it does not reconcile with the optimum that \
         it quotes for equal weights, mills 3 and 13 at 164.9 M.",
        open_sites(mills.network(), &best),
        optimum / 1e6
    )));
    let panel = |title: &str, y: &str, values: fn(&Row) -> [f64; 2]| {
        let curve = |method: usize| rows.iter().map(move |row| (row.iterations as f64, values(row)[method]));
        Plot::new(title, "iterations", y).logarithmic().with("SBM", Mark::Line, curve(0)).with(
            "SBMRW",
            Mark::Line,
            curve(1),
        )
    };
    study.figure(
        "Figure 7 of the 2010 paper: the two searches by their number of iterations",
        [
            panel("Ours", "% above the optimum", |row| row.gaps),
            panel("The paper", "% above its best run", |row| row.published),
        ],
    );

    let ranges = |values: fn(&Row) -> [f64; 2], above: &str| {
        let [sbm, sbmrw] = [0, 1].map(|method| span(rows.iter().map(|row| values(row)[method]), 2));
        format!("SBMRW {sbmrw}% above {above}; SBM {sbm}%")
    };
    let wins = rows.iter().filter(|row| row.gaps[1] < row.gaps[0]).count();
    let claim = Claim::new(
        "The random walk (SBMRW) finds better plans than SBM at every number of iterations (2010)",
        ranges(|row| row.published, "its best run"),
        ranges(|row| row.gaps, "the optimum"),
    );
    let losses = rows.iter().filter(|row| row.gaps[1] > row.gaps[0]).count();
    let count = format!("SBMRW is better in {wins} of {} rows, and worse in {losses}.", rows.len());
    study.claim(if wins == rows.len() {
        claim.holds(format!(
            "{count} SBM can open or move a plant but never close one, so it keeps the surplus of its random start. Only \
             the direction agrees: our gaps are far smaller, since a plant that no mill picks costs us almost nothing."
        ))
    } else if losses > 0 {
        claim.fails(count)
    } else {
        claim.cannot_tell(format!("{count} The stand-in is too easy to tell them apart."))
    });
    Ok(())
}
