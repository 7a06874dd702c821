//! Tables 13 to 15: the tests of significance.

use agrinet_examples::numbers::{grouped, list, span};
use agrinet_examples::statistics::{Significance, anova, paired_t};
use agrinet_examples::{Claim, Study, Table};

use crate::instances::{Group, Instance};
use crate::published::{self, P_VALUES, gap};

/// The pairs of columns in the paper's order. Column 0 is the reference, and the variants follow.
fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..5).flat_map(|first| (first + 1..5).map(move |second| (first, second)))
}

fn tests(instances: &[&Instance]) -> Vec<Significance> {
    let column = |index: usize| -> Vec<f64> {
        let cost = |instance: &&Instance| if index == 0 { instance.best_known() } else { instance.cost(index - 1) };
        instances.iter().map(cost).collect()
    };
    pairs().map(|(first, second)| paired_t(&column(first), &column(second))).collect()
}

fn tables_13_and_14(study: &mut Study, instances: &[Instance]) {
    let ours = [Group::Medium, Group::Large].map(|group| tests(&group.of(instances)));
    let mut table = Table::new(
        "Tables 13 and 14: p-values of paired t-tests on the costs in baht",
        ["pair", "medium\nours", "\npaper", "large\nours", "\npaper"],
    );
    for (index, (first, second)) in pairs().enumerate() {
        let first = if first == 0 { "reference".to_owned() } else { format!("VaNSAS-{first}") };
        let cells = [0, 1].map(|group| [ours[group][index].to_string(), grouped(P_VALUES[group][index], 3)]);
        table.row([format!("{first} and VaNSAS-{second}")].into_iter().chain(cells.into_iter().flatten()));
    }
    study.table(table.note(
        "Below 0.05 is significant; equal costs give 1. Our reference is the best plan known. The paper's is Lingo's best \
         plan for the medium group, and its bound for the large one.",
    ));

    let among_variants: Vec<Significance> = ours.iter().flat_map(|tests| tests[4..].to_vec()).collect();
    let count = among_variants.len();
    let significant = among_variants.iter().filter(|test| test.is_significant()).count();
    let claim = Claim::new(
        "The four variants do not differ significantly",
        "0 of 12 pairs have p < 0.05",
        format!("{significant} of {count} pairs"),
    );
    // One of twelve tests comes out significant by chance nearly half of the time.
    let is_beyond_chance = among_variants.iter().any(|test| test.p < 0.05 / count as f64);
    study.claim(claim.holds_if(
        !is_beyond_chance,
        format!("Judged at p < 0.05 / {count}, for so many tests. With 5 or 6 instances, only a large difference could show."),
    ));
}

/// The paper's test is on baht, in which the case's large difference swamps the others' and inflates the variance.
fn judge_large_against_bound(study: &mut Study) {
    let tests = [0, 1, 2, 3].map(|variant| paired_t(&published::gaps(&published::LARGE, variant), &[0.0; 6]));
    let claim = Claim::new(
        "On the large group VaNSAS does not differ significantly from Lingo's bound",
        format!("p = {}, on baht", span(P_VALUES[1][..4].to_vec(), 3)),
        format!("p = {} on the paper's own gaps in per cent", span(tests.map(|test| test.p), 3)),
    );
    study.claim(claim.holds_if(
        !tests.iter().any(|test| test.is_significant()),
        "Every one of its 24 results lies above the bound. In baht, the case's large difference inflates the \
         variance and hides that.",
    ));
}

fn table_15(study: &mut Study, instances: &[Instance]) {
    let gaps = |group: Group, variant| {
        group.of(instances).iter().map(|instance| gap(instance.cost(variant), instance.best_known())).collect()
    };
    let ours = [0, 1, 2, 3].map(|variant| anova(&Group::ALL.map(|group| gaps(group, variant))));
    let mut table = Table::new(
        "Table 15: does the gap depend on the group? p-values of an analysis of variance",
        ["", "VaNSAS-1", "VaNSAS-2", "VaNSAS-3", "VaNSAS-4"],
    );
    table.row(["paper", "0.001", "0.001", "0.001", "0.001"]);
    table.row(["ours".to_owned()].into_iter().chain(ours.map(|test| test.to_string())));
    study.table(table.note(
        "Our gaps are all to the best plan known. The paper's are to an optimum, an unfinished plan and a bound, so its \
         test mostly shows that the reference changes.",
    ));
    let claim = Claim::new(
        "The gap depends on the size of the problem",
        "p = 0.001 for each variant",
        format!("p = {}", list(ours)),
    );
    let significant = ours.iter().filter(|test| test.is_significant()).count();
    let reason =
        format!("With one kind of reference for all sizes, it is significant for {significant} of the 4 variants.");
    study.claim(if significant == ours.len() { claim.holds(reason) } else { claim.cannot_tell(reason) });
}

pub(crate) fn run(study: &mut Study, instances: &[Instance]) {
    study.heading("Are the differences significant?");
    tables_13_and_14(study, instances);
    judge_large_against_bound(study);
    table_15(study, instances);
}
