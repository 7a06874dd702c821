//! The Trieu Phong waste network of Tran et al. (2023): Tables 7 and 8, and the plan that real trucks can drive.

use agrinet::storage_network::StorageNetwork;
use agrinet::{Fleet, Limits, Method, Plan, Problem, Status, io};
use agrinet_examples::numbers::{greatest, grouped, is_same, list};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, counted, in_parallel, open_sites, read};

/// Tables 7 and 8 print the same totals, in million VND, for the three facilities.
const PUBLISHED: [(&str, f64); 3] = [("F1", 537.2), ("F2", 599.4), ("F3", 535.2)];
const PUBLISHED_STORAGES: &str = "S1, S2, S4, S5";
const TRUCKS: usize = 3;
/// Enough for a proof of each problem here.
const ITERATIONS: u64 = 100_000;

fn read_network(file: &str) -> Fallible<StorageNetwork> {
    match read(file)? {
        Problem::StorageNetwork(problem) => Ok(problem),
        _ => Err(format!("{file} is not a storage network").into()),
    }
}

/// The paper divides each load by the number of trucks: three trucks of 10 t then act as three of 30 t.
fn under_published_rule(real: &StorageNetwork) -> Fallible<StorageNetwork> {
    let capacity = real.fleet().capacity.ok_or("the trucks have no capacity")? * TRUCKS as f64;
    Ok(real.to_builder().fleet(Fleet::new().with_capacity(capacity).with_routes(Limits::exactly(TRUCKS))).build()?)
}

/// Solves a problem for each facility, and shows the plans.
fn scenarios(study: &mut Study, title: &str, problem: &StorageNetwork, method: Method) -> Fallible<Vec<Plan>> {
    let plans = in_parallel(&PUBLISHED, |&(facility, _)| {
        let scenario = problem.to_builder().only_facility(facility).build()?;
        Ok(agrinet::solve(&scenario.into(), &counted(method, ITERATIONS))?)
    })?;
    let headings = ["facility", "paper", "ours", "proof", "opening", "delivery", "routing", "routes, with their loads"];
    let mut table = Table::new(format!("{title}, in million VND"), headings);
    for (plan, (facility, published)) in plans.iter().zip(PUBLISHED) {
        let routes = plan.decisions().routes.iter().zip(plan.report().routes()).map(|(route, totals)| {
            let stops: Vec<&str> = route.stops.iter().map(|&stop| problem.network().id(stop)).collect();
            format!("{} ({:.1} t)", stops.join("-"), totals.load)
        });
        let proof = if plan.status() == Status::Optimal { "optimal" } else { "none" };
        let totals = [facility.to_owned(), grouped(published, 1), grouped(plan.objective(), 1), proof.to_owned()];
        let parts = plan.costs().iter().map(|(_, cost)| grouped(cost, 1));
        table.row(totals.into_iter().chain(parts).chain([list(routes)]));
    }
    study.table(table);
    Ok(plans)
}

fn totals(plans: &[Plan]) -> String {
    list(plans.iter().map(|plan| grouped(plan.objective(), 1)))
}

fn matches_paper(plans: &[Plan]) -> bool {
    plans.iter().zip(PUBLISHED).all(|(plan, (_, published))| is_same(plan.objective(), published))
}

/// The index of the cheapest.
fn best(plans: &[Plan]) -> usize {
    (0..plans.len()).min_by(|&a, &b| plans[a].objective().total_cmp(&plans[b].objective())).unwrap_or(0)
}

fn loads(plan: &Plan) -> Vec<f64> {
    plan.report().routes().iter().map(|route| route.load).collect()
}

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("The Trieu Phong waste network: Tran, Nguyen, Le and Phung (2023)", effort);
    study.say(
        "Which of 6 storages should open, and at which of 3 facilities should the 10 t trucks be based? All the data is \
         published. The paper's constraints (8) and (9) divide each load by the number of trucks, so we solve under \
         that rule and then with real trucks. The example water_flow has the paper's Table 9.",
    );
    let real = read_network("trieu-phong.json")?;
    let households = under_published_rule(&read_network("trieu-phong-households.json")?)?;
    let published = under_published_rule(&real)?;
    let table_7 = scenarios(
        &mut study,
        "Table 7: 7 clusters, by the paper's model and load rule",
        &published,
        Method::MilpPublished,
    )?;
    let method = effort.pick(Method::Auto, Method::Auto, Method::MilpPublished);
    let table_8 = scenarios(&mut study, "Table 8: 110 households, under the paper's load rule", &households, method)?;
    let drivable = scenarios(&mut study, "7 clusters with at most three real trucks of 10 t", &real, Method::Milp)?;

    study.heading("The best plan that real trucks can drive");
    let problem = Problem::from(real.clone());
    let plan = agrinet::solve(&problem, &counted(Method::Auto, ITERATIONS))?;
    // Without its seconds, the summary is the same on every machine.
    study.listing(io::summary(&problem, &plan.clone().with_provenance(Default::default())));
    let overloaded = &table_7[best(&table_7)];
    let truck = real.fleet().capacity.unwrap_or(f64::INFINITY);
    let bars = |plan: &Plan, offset: f64| {
        loads(plan).into_iter().zip(1..).map(move |(load, route)| (f64::from(route) + offset, load))
    };
    study.figure(
        "The load of each route from the best facility. The paper's maps need positions that it does not publish.",
        [Plot::new("Loads", "route", "tonnes")
            .with("the paper's plan", Mark::Bars(0.3), bars(overloaded, -0.16))
            .with("with real trucks", Mark::Bars(0.3), bars(&plan, 0.16))
            .with("what a truck holds", Mark::Line, [(0.5, truck), (TRUCKS as f64 + 0.5, truck)])],
    );

    let printed = list(PUBLISHED.map(|(_, total)| total));
    let claim = Claim::new("Table 7's totals for F1, F2 and F3 are the model's optima", &printed, totals(&table_7));
    study
        .claim(claim.holds_if(matches_paper(&table_7), "In million VND, with each cluster sent whole to one storage."));

    let choice = |plans: &[Plan]| {
        format!("{} with {}", PUBLISHED[best(plans)].0, open_sites(real.network(), &plans[best(plans)]))
    };
    let theirs = format!("F3 with {PUBLISHED_STORAGES}");
    let is_robust = [&table_7, &table_8, &drivable].iter().all(|plans| choice(plans) == theirs);
    let claim = Claim::new("The best network is F3 with four storages", &theirs, choice(&drivable));
    study.claim(claim.holds_if(is_robust, "Judged on all three tables above, real trucks included."));

    let claim = Claim::new(
        "Three 10 t trucks can drive the best plan",
        format!("{} million VND", PUBLISHED[2].1),
        format!("its heaviest route carries {} t", greatest(loads(overloaded))),
    );
    let reason = format!(
        "The model lets a truck carry {TRUCKS} loads. The best plan that real trucks can drive costs {:.1}.",
        plan.objective()
    );
    study.claim(claim.holds_if(greatest(loads(overloaded)) <= truck, reason));

    let claim = Claim::new("The 110 households cost the same as their 7 clusters", printed, totals(&table_8));
    study.claim(claim.holds_if(
        matches_paper(&table_8),
        "With the appendix's data, single households can fill the near storages, which whole clusters cannot.",
    ));
    study.main_plan(problem, plan);
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    use agrinet_examples::Verdict::{DoesNotHold, Holds};

    let study = study(Effort::Tiny).unwrap();
    study.assert_is_whole();
    let verdicts = ["Table 7", "best network", "10 t trucks", "110 households"].map(|words| study.verdict(words));
    assert_eq!(verdicts, [Holds, Holds, DoesNotHold, DoesNotHold].map(Some));
}
