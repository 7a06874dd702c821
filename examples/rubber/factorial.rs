//! The factorial study behind Figure 9. The paper gives only the winning levels; we try 0.1 and 0.9 for each factor.

use agrinet::location_routing::Generator;
use agrinet::metaheuristics::{Control, Solution};
use agrinet::solvers::location_routing::Workspace;
use agrinet_examples::numbers::{grouped, list};
use agrinet_examples::statistics::{mean, two_sample_t};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, in_parallel};

/// Each factor, and whether the paper takes its high level.
const FACTORS: [(&str, bool); 5] = [("F", true), ("K", false), ("M", true), ("alpha", true), ("beta", true)];
const LEVELS: [f64; 2] = [0.1, 0.9];

/// Bit `factor` of a setting says whether that factor is at its high level.
fn level(setting: usize, factor: usize) -> usize {
    setting >> factor & 1
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    let (name, farms, kg) = Generator::PUBLISHED_SIZES[effort.pick(5, 14, 14)];
    let workspace = &Workspace::new(&Generator::new(farms).total_supply(kg).generate(5)?);
    let iterations = effort.pick(2, 25, 250);
    let runs: Vec<usize> = (0..effort.pick(1, 1, 2) << FACTORS.len()).collect();
    let costs = in_parallel(&runs, |&run| {
        let [f, k, m, alpha, beta] = [0, 1, 2, 3, 4].map(|factor| LEVELS[level(run, factor)]);
        let vansas = workspace.vansas().selection_weights(f, k, m)?.update_weights(alpha, beta)?;
        Ok(vansas.run(&workspace, &Control::new().seed(run as u64).iterations(iterations)).best.cost())
    })?;

    study.heading("Do the parameters matter?");
    let mut table = Table::new(
        format!(
            "Figure 9 as a table: VaNSAS-1 on {name}, {} runs of {iterations} iterations over all 32 settings",
            runs.len()
        ),
        ["factor", "mean baht\nat 0.1", "\nat 0.9", "p", "paper's\nlevel"],
    );
    let mut plot = Plot::new(format!("Main effects on {name}"), "level", "mean cost, baht");
    let mut confirmed = Vec::new();
    let mut refuted = Vec::new();
    for (factor, (name, is_high)) in FACTORS.into_iter().enumerate() {
        let at = |wanted| {
            runs.iter().filter(|&&run| level(run, factor) == wanted).map(|&run| costs[run]).collect::<Vec<_>>()
        };
        let test = two_sample_t(&at(usize::from(is_high)), &at(usize::from(!is_high)));
        let means = [0, 1].map(|level| mean(at(level)));
        let chosen = LEVELS[usize::from(is_high)];
        table.row([name.to_owned(), grouped(means[0], 1), grouped(means[1], 1), test.to_string(), chosen.to_string()]);
        plot = plot.with(name, Mark::Line, LEVELS.into_iter().zip(means));
        // Five tests share the level of 0.05.
        if test.p < 0.05 / FACTORS.len() as f64 {
            if test.statistic < 0.0 { &mut confirmed } else { &mut refuted }.push(name);
        }
    }
    study
        .table(table.note(
            "The paper does not give the levels that it tried, nor the instance. p is from a two-sample t-test.",
        ));
    study.figure("Figure 9: the effect of each parameter", [plot]);

    let names = |factors: &[&str]| if factors.is_empty() { "none".to_owned() } else { list(factors) };
    let claim = Claim::new(
        "The best parameters are F = M = alpha = beta = 0.9 and K = 0.1",
        "Figure 9",
        format!("the paper's level is better for {}, and worse for {}", names(&confirmed), names(&refuted)),
    );
    study.claim(if !refuted.is_empty() {
        claim.fails("At p < 0.01 the other level is better for some factor.")
    } else if confirmed.len() == FACTORS.len() {
        claim.holds("At p < 0.01 the paper's level is better for every factor.")
    } else {
        let idle = FACTORS.len() - confirmed.len();
        claim.cannot_tell(format!("At p < 0.01, {idle} of the 5 factors make no difference that we can measure."))
    });
    Ok(())
}
