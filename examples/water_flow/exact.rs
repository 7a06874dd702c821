//! The paper's exact model, on the sizes that HiGHS can take.

use agrinet::{Method, Plan};
use agrinet_examples::numbers::{grouped, is_same, per_cent_above, span};
use agrinet_examples::{Claim, Effort, Fallible, Study, Table, counted, in_parallel};

use crate::instances::{Instance, Size};

/// From the plan of one descent, which owes nothing to either heuristic.
fn solve(instance: &Instance, nodes: u64) -> Fallible<Plan> {
    let options = counted(Method::MilpPublished, nodes).start(instance.descent.plan.decisions().clone());
    Ok(agrinet::solve(&instance.problem.clone().into(), &options)?)
}

pub(crate) fn run(study: &mut Study, sizes: &[Size], effort: Effort) -> Fallible {
    let nodes = effort.pick(1, 100, 300);
    // A node's work grows about as fields × storages².
    let most_work = effort.pick(10_000, 50_000, 250_000);
    let small: Vec<&Size> = sizes.iter().filter(|size| size.fields * size.storages.pow(2) <= most_work).collect();
    let plans = in_parallel(&small, |size| solve(&size.instances[0], nodes))?;

    study.heading("The exact model");
    let mut table = Table::new(
        format!(
            "The paper's model (16) to (35) in HiGHS, for at most {nodes} nodes, on the first instance of each size"
        ),
        [
            "n",
            "m",
            "its plan",
            "its bound",
            "which is",
            "water flow",
            "our bound",
            "water flow above\nits bound, %",
            "\nour bound, %",
            "\npaper, %",
        ],
    );
    let mut wins = 0;
    let mut losses = 0;
    let mut gaps = Vec::new();
    for (size, plan) in small.iter().zip(&plans) {
        let instance = &size.instances[0];
        let bound = plan.bound().ok_or("HiGHS gave no bound")?;
        let water = instance.water.plan.objective();
        if !is_same(water, plan.objective()) {
            wins += usize::from(water < plan.objective());
            losses += usize::from(water > plan.objective());
        }
        gaps.push(per_cent_above(plan.objective(), bound));
        table.row([
            size.fields.to_string(),
            size.storages.to_string(),
            grouped(plan.objective(), 0),
            grouped(bound, 0),
            if is_same(bound, plan.objective()) { "a proof" } else { "a bound" }.to_owned(),
            grouped(water, 0),
            grouped(instance.bound, 0),
            grouped(per_cent_above(water, bound), 2),
            grouped(instance.gap(&instance.water.plan), 2),
            grouped(size.published.water, 2),
        ]);
    }
    study.table(table.note(
        "Costs are in the paper's units of distance. HiGHS starts from the plan of one descent. The larger sizes are left out, to cap the run.",
    ));
    let claim = Claim::new(
        "Water flow finds better plans than the exact solver",
        "6.59% against CPLEX's 24.90% above the bound",
        format!(
            "{wins} better, {} level, {losses} worse than HiGHS, which ends {}% above its bound",
            plans.len() - wins - losses,
            span(gaps, 1)
        ),
    );
    study.claim(if losses > wins {
        claim.fails("With far less than the paper's five hours, a free solver finds the cheaper plan more often.")
    } else {
        claim.cannot_tell(format!(
            "HiGHS is not ahead, but {nodes} nodes of it on {} small sizes are not five hours of CPLEX.",
            plans.len()
        ))
    });
    Ok(())
}
