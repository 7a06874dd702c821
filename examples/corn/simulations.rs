//! What the simulations say of the paper's claims.

use agrinet::clustering::Distribution;
use agrinet_examples::numbers::{least, per_cent_above, span};
use agrinet_examples::statistics::{Significance, mean, paired_t};
use agrinet_examples::{Claim, Effort, Fallible, Study};

use crate::blocks::{self, Size};
use crate::models::{self, Model};
use crate::published::{BLOCKS, PROBLEMS};

/// The place of SCVRP in every block.
const SCVRP: usize = 2;

/// A claim that one model tours shorter than some others. Models go by their place in the block.
struct Ranking {
    statement: &'static str,
    best: usize,
    others: &'static [usize],
    /// What the reader should also know.
    remark: &'static str,
}

/// Judges on all the problems of the sizes together.
fn judge_tours(study: &mut Study, ranking: &Ranking, sizes: &[&Size]) {
    let &Ranking { best, others, .. } = ranking;
    let names = sizes[0].block.models.map(Model::name);
    let against = |text: &dyn Fn(usize) -> String| {
        others.iter().map(|&other| format!("{} against {}", text(other), names[other])).collect::<Vec<_>>().join("; ")
    };
    let change = |toured: fn(&Size, usize) -> f64| {
        against(&|other| {
            format!("{}%", span(sizes.iter().map(|size| per_cent_above(toured(size, best), toured(size, other))), 0))
        })
    };
    let fields = span(sizes.iter().map(|size| size.published.fields as f64), 0);
    let paper = format!("on {fields} fields, {}", change(|size, model| size.published.toured[model]));
    let claim = Claim::new(ranking.statement, paper, change(|size, model| mean(size.toured(model))));

    // Logarithms let the sizes weigh alike.
    let pooled = |model| sizes.iter().flat_map(|size| size.toured(model)).map(f64::ln).collect::<Vec<_>>();
    let test = |other: usize| paired_t(&pooled(best), &pooled(other));
    let leads = |size: &&&Size| others.iter().all(|&other| mean(size.toured(best)) < mean(size.toured(other)));
    let reason = format!(
        "It has the least mean in {} of our {} rows, of {fields} fields. Paired over all {} problems, p is {}. {}",
        sizes.iter().filter(leads).count(),
        sizes.len(),
        pooled(best).len(),
        against(&|other| test(other).to_string()),
        ranking.remark
    );
    study.claim(if others.iter().all(|&other| test(other).is_lower()) {
        claim.holds(reason)
    } else if others.iter().any(|&other| test(other).is_higher()) {
        claim.fails(reason)
    } else {
        claim.cannot_tell(reason)
    });
}

fn judge_original_order(study: &mut Study, small: &[&Size]) {
    let is_ordered = |[cvrpc, relaxed, scvrp]: [f64; 3]| relaxed < cvrpc && cvrpc < scvrp;
    let ours = small.iter().filter(|size| is_ordered([0, 1, 2].map(|model| mean(size.original(model))))).count();
    let theirs = small.iter().filter(|size| is_ordered(size.published.original)).count();
    let rows = |count: usize| format!("{count} of {} rows", small.len());
    let claim =
        Claim::new("In original distance, Relaxed is below CVRPC, and CVRPC below SCVRP", rows(theirs), rows(ours));
    study.claim(claim.holds_if(
        ours == small.len(),
        "Judged by the means. The three measure different things, so this ranks no clusters.",
    ));
}

/// Only the uniform data is fully described, so only it can judge a level.
fn judge_star_distances(study: &mut Study, sizes: &[Size]) {
    let ratios = |table: usize| -> Vec<f64> {
        let own = sizes.iter().filter(|size| size.block.table == table);
        own.map(|size| size.published.original[SCVRP] / mean(size.original(SCVRP))).collect()
    };
    let claim = Claim::new(
        "SCVRP's original distances are its objective (15), which counts each field's road once",
        "848 on 40 fields (Table 1), but 1,840 on 50 (Table 3)",
        format!(
            "the paper's are {} times ours in Table 1, and {} times in Table 3",
            span(ratios(1), 1),
            span(ratios(3), 1)
        ),
    );
    let is_near = |target: f64| ratios(3).iter().all(|ratio| (ratio / target - 1.0).abs() < 0.2);
    let guess = if is_near(2.0) { " It may count round trips there." } else { "" };
    study.claim(if is_near(1.0) {
        claim.holds("The large uniform problems agree within a fifth.")
    } else {
        claim.fails(format!(
            "Table 3 is not reproduced, although its data is fully described.{guess} Tables 5 and 7 cannot be judged: their \
             spread is unpublished."
        ))
    });
}

/// Which kind of test the printed p-values come from.
fn kind_of_test() -> String {
    let tests = BLOCKS.iter().flat_map(|block| block.rows).flat_map(|row| row.tests);
    // A paired test has one degree of freedom less than the problems, and a two-sample one up to twice that.
    let is_too_small = |&(t, p): &(f64, f64)| p < Significance::of_t(t, PROBLEMS as f64 - 1.0).p - 0.001;
    format!(
        "Our tables use two-sample t-tests, as the paper does: {} of its p-values are too small for a paired test. The \
         verdicts pair the problems, which is more sensitive.",
        tests.filter(is_too_small).count()
    )
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    study.heading("The simulations");
    study.say(format!(
        "Distances are random, in the paper's ranges and without a unit. Its normal data has no stated spread: ours has \
         its mean mid-range and a sixth of the range as deviation. Nor is its radius stated: ours is the middle of the \
         range, 100 or 225, or the least that reaches every field. It solves {PROBLEMS} problems of each size; each \
         table says how many we do, and all the models of a size get the same ones. A solve stops after {} branch-and-bound nodes. {}",
        models::nodes(effort),
        kind_of_test()
    ));
    let mut sizes = Vec::new();
    for block in &BLOCKS {
        let own = Size::solve_block(block, effort)?;
        let left_out = block.rows.len() - own.len();
        let note =
            if left_out > 0 { format!("The {left_out} larger sizes are left to --full.") } else { String::new() };
        study.table(blocks::means(block, &own).note(note));
        study.table(blocks::tests(block, &own));
        sizes.extend(own);
    }
    let (small, large): (Vec<&Size>, Vec<&Size>) = sizes.iter().partition(|size| size.block.models[0] == Model::Cvrpc);
    let cvrpc = Ranking {
        statement: "On small problems, CVRPC's clusters have the shortest tours",
        best: 0,
        others: &[1, SCVRP],
        remark: "",
    };
    judge_tours(study, &cvrpc, &small);
    let radius = Ranking {
        statement: "On large problems, Radius has the shortest tours of the three",
        best: 1,
        others: &[0, SCVRP],
        remark: "Its lead hangs on our radius. The paper's one exception, SCVRP at 200 × 40 in Table 7, contradicts its own Table 8.",
    };
    judge_tours(study, &radius, &large);
    let stars = Ranking {
        statement: "On large problems, SCVRP has shorter tours than Relaxed (Section 5)",
        best: SCVRP,
        others: &[0],
        remark: "The paper's own Tables 4 and 8 favour Relaxed. Its tours hang on which centre the solver gives a subtour.",
    };
    judge_tours(study, &stars, &large);
    judge_original_order(study, &small);
    judge_star_distances(study, &sizes);

    let uniform = || large.iter().filter(|size| size.block.distribution == Distribution::Uniform);
    let best_model = |size: &Size| least((0..3).map(|model| mean(size.toured(model))));
    study.say(format!(
        "None of the models minimises the tours on which they are judged. On the large uniform problems, the best of them \
         tours {} times as far as auto.",
        span(uniform().map(|size| best_model(size) / size.auto()), 1)
    ));
    let claim = Claim::new(
        "CVRPC is the slowest to solve, and SCVRP the quickest",
        "9,034 s against 38 s on 40 fields; SCVRP takes 2,000 fields in 1,800 s",
        "not measured",
    );
    study.claim(claim.cannot_tell("We count no seconds, and our solver and formulations are not the paper's."));
    Ok(())
}
