//! Tables 11 and 12: how near VaNSAS comes to the optimum.

use agrinet_examples::numbers::{grouped, is_same, least, list, span};
use agrinet_examples::statistics::{mean, paired_t};
use agrinet_examples::{Claim, Effort, Study, Table};

use crate::instances::{Group, Instance, Protocol};
use crate::published::{self, gap};

/// Each variant's mean gap to a reference.
fn mean_gaps(instances: &[&Instance], reference: fn(&Instance) -> f64) -> [f64; 4] {
    [0, 1, 2, 3].map(|variant| mean(instances.iter().map(|instance| gap(instance.cost(variant), reference(instance)))))
}

fn published_gaps(group: Group) -> [f64; 4] {
    published::MEAN_GAPS[group as usize]
}

fn proved_gap(instance: &Instance) -> String {
    let objective = instance.exact.objective();
    if is_same(instance.bound, objective) {
        return "optimal".to_owned();
    } else if instance.bound <= 0.0 {
        return "none".to_owned();
    }
    format!("{}%", grouped(100.0 * (objective / instance.bound - 1.0), 2))
}

fn table_11(instances: &[Instance], protocol: Protocol) -> Table {
    let headings = [
        "instance",
        "farms",
        "exact\nmethod",
        "its proved\ngap",
        "our auto",
        "VaNSAS-1",
        "VaNSAS-2",
        "VaNSAS-3",
        "VaNSAS-4",
    ];
    let mut table = Table::new("Table 11 on stand-ins: the cost of fuel, in baht", headings);
    for instance in instances {
        let reference = [
            instance.name.to_owned(),
            instance.problem.network().sources().len().to_string(),
            grouped(instance.exact.objective(), 2),
            proved_gap(instance),
            grouped(instance.auto.objective(), 2),
        ];
        table.row(reference.into_iter().chain((0..4).map(|variant| grouped(instance.cost(variant), 2))));
    }
    let runs = if protocol == Protocol::PAPER {
        "the best of 5 runs of 1,000 iterations, as in the paper".to_owned()
    } else {
        format!("one run of {} iterations, where the paper takes the best of 5 runs of 1,000", protocol.iterations)
    };
    table.note(format!(
        "VaNSAS has {runs}; nothing of ours polishes it. In place of Lingo, the exact method is branch and price, with HiGHS \
         on the routes that it lists; it starts from the best plan of the others. Where it stops short of \
         a proof, the optimum lies at most the proved gap below its plan. Auto is this library's own solver."
    ))
}

fn table_12(instances: &[Instance]) -> Table {
    let mut table = Table::new(
        "Table 12: the mean gap of equation (16), in per cent of VaNSAS's own cost",
        ["group", "measured against", "VaNSAS-1", "VaNSAS-2", "VaNSAS-3", "VaNSAS-4"],
    );
    for (group, lingo) in Group::ALL.into_iter().zip(["optimum", "best plan after 48 h", "bound after 120 h"]) {
        let own = group.of(instances);
        let mut rows = vec![(format!("paper: Lingo's {lingo}"), published_gaps(group))];
        if own.iter().all(|instance| instance.is_proved()) {
            rows.push(("ours: the optimum".to_owned(), mean_gaps(&own, Instance::best_known)));
        } else {
            rows.push(("ours: the best plan known".to_owned(), mean_gaps(&own, Instance::best_known)));
            rows.push(("ours: our bound".to_owned(), mean_gaps(&own, |instance| instance.bound)));
        }
        for (index, (reference, gaps)) in rows.into_iter().enumerate() {
            let name = if index == 0 { group.name() } else { "" };
            table.row([name.to_owned(), reference].into_iter().chain(gaps.map(|gap| grouped(gap, 2))));
        }
    }
    table.note(
        "A gap is (cost - reference) / cost, so a negative one beats its reference. The true gap to the optimum lies between \
         our two rows. The large group includes the case, as in the paper.",
    )
}

/// A run with less than the paper's effort cannot refute it.
fn falls_short(claim: Claim, protocol: Protocol, reason: &str) -> Claim {
    if protocol == Protocol::PAPER {
        claim.fails(reason)
    } else {
        claim.cannot_tell(format!("{reason} But this run has less than the paper's effort; try --full."))
    }
}

fn judge_small(study: &mut Study, instances: &[Instance], protocol: Protocol) {
    let small = Group::Small.of(instances);
    let is_optimal = |instance: &&Instance, variant| is_same(instance.cost(variant), instance.bound);
    let optimal: usize =
        small.iter().map(|instance| (0..4).filter(|&variant| is_optimal(instance, variant)).count()).sum();
    let results = 4 * small.len();
    let claim =
        Claim::new("Every variant finds the optimum of 5 to 9 farms", "20 of 20", format!("{optimal} of {results}"));
    study.claim(if optimal == results {
        claim.holds("Each result equals the proved optimum.")
    } else {
        falls_short(claim, protocol, "Some results lie above the proved optimum.")
    });
}

fn judge_medium(study: &mut Study, instances: &[Instance]) {
    let medium = Group::Medium.of(instances);
    let ours = format!(
        "{}% above the best plan known, and at most {}% above the optimum",
        span(mean_gaps(&medium, Instance::best_known), 1),
        span(mean_gaps(&medium, |instance| instance.bound), 1)
    );
    let paper = format!(
        "{}% cheaper, in 99.9% less time (99.86% on the large group)",
        span(published_gaps(Group::Medium).map(f64::abs), 1)
    );
    study.claim(Claim::new("On 20 to 30 farms VaNSAS beats what Lingo finds in 48 hours", paper, ours).cannot_tell(
        "That measures Lingo 11, which we do not have, and we count no seconds. Our figures say how good VaNSAS itself is.",
    ));
}

fn judge_large(study: &mut Study, instances: &[Instance], protocol: Protocol) {
    let large = Group::Large.of(instances);
    let published = published_gaps(Group::Large);
    let to_bound = mean_gaps(&large, |instance| instance.bound);
    let to_best = mean_gaps(&large, Instance::best_known);
    let claim = Claim::new(
        "On 35 to 95 farms VaNSAS ends about 9% above a lower bound on average",
        format!(
            "{}%; on the case alone {}%",
            span(published, 1),
            span(published::LARGE[5].1.map(|own| gap(own, published::LARGE[5].0)), 0)
        ),
        format!("{}% above our bound; {}% above the best plan known", span(to_bound, 1), span(to_best, 1)),
    );
    let is_within = |gaps: [f64; 4]| gaps.iter().zip(published).all(|(&ours, theirs)| ours <= theirs);
    study.claim(if is_within(to_bound) {
        claim.holds("Every variant is at least as near to our bound as the paper's is to Lingo's.")
    } else if is_within(to_best) {
        claim.cannot_tell("It is consistent with our run: the true gap lies between our two figures, and so does the paper's. A tighter bound would decide.")
    } else {
        falls_short(claim, protocol, "For some variant, even our gap to a known plan exceeds the paper's gap to its bound.")
    });
}

fn judge_variants(study: &mut Study, instances: &[Instance]) {
    let harder: Vec<&Instance> = instances.iter().filter(|instance| instance.group != Group::Small).collect();
    let gaps =
        |variant| harder.iter().map(|instance| gap(instance.cost(variant), instance.best_known())).collect::<Vec<_>>();
    let means = mean_gaps(&harder, Instance::best_known);
    let tests: Vec<_> = (1..4).map(|other| paired_t(&gaps(0), &gaps(other))).collect();
    let claim = Claim::new(
        "VaNSAS-1 is the best variant",
        format!("large gaps of {}%", list(published_gaps(Group::Large).map(|gap| grouped(gap, 1)))),
        format!("{}% above the best plans, medium and large", list(means.map(|gap| grouped(gap, 2)))),
    );
    let p_values = format!("Paired against variants 2, 3 and 4, p = {}.", list(&tests));
    study.claim(if tests.iter().all(|test| test.is_lower()) {
        claim.holds(p_values)
    } else if tests.iter().any(|test| test.is_higher()) {
        claim.fails(format!("Another variant is significantly better. {p_values}"))
    } else {
        let rank = if means[0] <= least(means) { "has" } else { "does not have" };
        claim.cannot_tell(format!("It {rank} the least mean, and is not significantly ahead of all three. {p_values}"))
    });
}

pub(crate) fn run(study: &mut Study, instances: &[Instance], effort: Effort) {
    let protocol = Protocol::new(effort);
    study.heading("How near the optimum?");
    let proved: Vec<&Instance> = instances.iter().filter(|instance| instance.is_proved()).collect();
    let largest = proved.iter().map(|instance| instance.problem.network().sources().len()).max().unwrap_or(0);
    study.say(format!(
        "The optimum is proved for {} of the {} stand-ins, the largest with {largest} farms. On those, the variants of VaNSAS \
         end {}% above it on average.",
        proved.len(),
        instances.len(),
        span(mean_gaps(&proved, Instance::best_known), 1)
    ));
    study.table(table_11(instances, protocol));
    study.table(table_12(instances));
    judge_small(study, instances, protocol);
    judge_medium(study, instances);
    judge_large(study, instances, protocol);
    judge_variants(study, instances);
}
