//! What the simulations say of the paper's claims.

use agrinet::clustering::Distribution;
use agrinet_examples::numbers::span;
use agrinet_examples::statistics::{Significance, mean, paired_t};
use agrinet_examples::{Claim, Effort, Fallible, Study};

use crate::blocks::{self, Size};
use crate::models::{self, Model};
use crate::published::{BLOCKS, PROBLEMS};

/// The place of SCVRP in every block.
const SCVRP: usize = 2;

/// That one model tours shorter than some others, judged on all the problems of the sizes together.
fn judge_tours(study: &mut Study, statement: &str, sizes: &[&Size], best: usize, others: &[usize]) {
    let names = sizes[0].block.models.map(Model::name);
    let describe = |saving: &dyn Fn(&Size, usize) -> f64| {
        let against = |&other: &usize| {
            format!("{}% less than {}", span(sizes.iter().map(|size| saving(size, other)), 0), names[other])
        };
        others.iter().map(against).collect::<Vec<_>>().join("; ")
    };
    let paper = describe(&|size, other| 100.0 * (1.0 - size.published.toured[best] / size.published.toured[other]));
    let ours = describe(&|size, other| 100.0 * (1.0 - mean(size.toured(best)) / mean(size.toured(other))));

    // Logarithms let the sizes weigh alike.
    let pooled = |model| sizes.iter().flat_map(|size| size.toured(model)).map(f64::ln).collect::<Vec<_>>();
    let tests: Vec<Significance> = others.iter().map(|&other| paired_t(&pooled(best), &pooled(other))).collect();
    let leads = |size: &&&Size| others.iter().all(|&other| mean(size.toured(best)) < mean(size.toured(other)));
    let reason = format!(
        "It has the least mean in {} of our {} rows. Paired over all {} problems, p = {}.",
        sizes.iter().filter(leads).count(),
        sizes.len(),
        pooled(best).len(),
        agrinet_examples::numbers::list(&tests)
    );
    let claim = Claim::new(statement, paper, ours);
    study.claim(if tests.iter().all(|test| test.is_lower()) {
        claim.holds(reason)
    } else if tests.iter().any(|test| test.is_higher()) {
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
        "Tables 1, 3, 5 and 7",
        format!(
            "the paper's are {} times ours in Table 1, {} in Table 3, and {} in Tables 5 and 7",
            span(ratios(1), 1),
            span(ratios(3), 1),
            span([ratios(5), ratios(7)].concat(), 1)
        ),
    );
    let is_near = |target: f64| ratios(3).iter().all(|ratio| (ratio / target - 1.0).abs() < 0.2);
    study.claim(if is_near(1.0) {
        claim.holds("The large uniform problems agree within a fifth.")
    } else if is_near(2.0) {
        claim.fails(
            "Table 3's data is fully described, and its figures are double ours: it seems to count round trips, while \
             Table 1 does not. The normal data's spread is unpublished.",
        )
    } else {
        claim.fails("Table 3's data is fully described, and its figures are not within a fifth of ours.")
    });
}

/// Which kind of test the printed p-values come from.
fn kind_of_test() -> String {
    let tests = BLOCKS.iter().flat_map(|block| block.rows).flat_map(|row| row.tests);
    let freedoms = [PROBLEMS - 1, 2 * PROBLEMS - 2].map(|freedom| freedom as f64);
    let mut fits = [0; 2];
    let mut fewer = 0;
    for (t, p) in tests {
        let [paired, two_sample] = freedoms.map(|freedom| Significance::of_t(t, freedom).p);
        if paired - two_sample < 0.002 {
            continue;
        } else if p > paired + 0.002 {
            fewer += 1;
        } else {
            fits[usize::from((p - two_sample).abs() < (p - paired).abs())] += 1;
        }
    }
    format!(
        "Of the paper's p-values for toured distances that can tell the two apart, {} fit only a two-sample t-test, \
         {} fit a paired one too, and {fewer} imply fewer than 30 problems. So our tables use two-sample tests.",
        fits[1], fits[0]
    )
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    study.heading("The simulations");
    study.say(format!(
        "Distances are random, in the paper's ranges and without a unit. Its normal data has no stated spread: ours has \
         its mean mid-range and a sixth of the range as deviation. Nor is its radius stated: ours is the middle of the \
         range, 100 or 225, or the least that reaches every field. It solves {PROBLEMS} problems of each size; each \
         table says how many we do, and all the models of a size get the same ones. A solve stops after {} nodes. {}",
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
    judge_tours(study, "On 10 to 40 fields, CVRPC's clusters have the shortest tours", &small, 0, &[1, SCVRP]);
    judge_tours(study, "On 50 to 300 fields, Radius has the shortest tours of the three", &large, 1, &[0, SCVRP]);
    judge_tours(study, "On 50 to 300 fields, Relaxed has shorter tours than SCVRP", &large, 0, &[SCVRP]);
    judge_original_order(study, &small);
    judge_star_distances(study, &sizes);

    let uniform = || large.iter().filter(|size| size.block.distribution == Distribution::Uniform);
    let best_model = |size: &Size| agrinet_examples::numbers::least((0..3).map(|model| mean(size.toured(model))));
    study.say(format!(
        "None of the models minimises the tours on which they are judged. On the large uniform problems, the best of them \
         tours {} times as far as auto.",
        span(uniform().map(|size| best_model(size) / size.auto()), 1)
    ));
    let claim =
        Claim::new("CVRPC takes far longer to solve than the others", "up to 9,034 s against 64 s", "not measured");
    study.claim(claim.cannot_tell("We count no seconds, and our solver and formulations are not the paper's."));
    Ok(())
}
