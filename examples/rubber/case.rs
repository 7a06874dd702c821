//! The 95-farm case: Table 16, Figure 10, and what planning by fuel saves.

use agrinet::location_routing::LocationRouting;
use agrinet::{Decisions, Method, Plan, Problem, Route};
use agrinet_examples::numbers::{greatest, grouped, least, list, per_cent_above, span};
use agrinet_examples::statistics::mean;
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, counted, in_parallel};

use crate::instances::{self, Instance, auto_steps};
use crate::published::{LARGE, ROUTES};

/// The saving over "traditional" location-routing, in per cent.
const PUBLISHED_SAVING: f64 = 5.48;
/// The least rate of Table 1, in litres a km.
const BEST_ROAD: f64 = 0.090;

/// Full loads and routes alike, by centre.
fn trips(decisions: &Decisions) -> Vec<Route> {
    let direct = decisions.direct_trips.iter().flat_map(|full| vec![Route::new(full.site, [full.source]); full.trips]);
    let mut trips: Vec<Route> = direct.chain(decisions.routes.iter().cloned()).collect();
    trips.sort_by_key(|trip| trip.depot);
    trips
}

/// Km, litres and baht.
fn measure(problem: &LocationRouting, trip: &Route) -> [f64; 3] {
    let mut totals = [0.0; 3];
    for (from, to) in trip.legs() {
        let km = problem.network().distance(from, to).unwrap_or(f64::INFINITY);
        totals[0] += km;
        totals[1] += km * problem.fuel_rate(from, to).unwrap_or(f64::INFINITY);
        totals[2] += problem.leg_cost(from, to).unwrap_or(f64::INFINITY);
    }
    totals
}

fn totals(problem: &LocationRouting, decisions: &Decisions) -> [f64; 3] {
    [0, 1, 2].map(|part| trips(decisions).iter().map(|trip| measure(problem, trip)[part]).sum())
}

fn table_16(study: &mut Study, case: &Instance) {
    let network = case.problem.network();
    let plan = &case.variants[0].plan;
    let mut table = Table::new(
        "Table 16 on the stand-in: the plan of VaNSAS-1",
        ["no.", "centre", "farms, in order", "km", "litres", "baht"],
    );
    let mut add = |words: [String; 3], figures: [f64; 3]| {
        table.row(words.into_iter().chain(figures.map(|figure| grouped(figure, 2))))
    };
    let trips = trips(plan.decisions());
    for (trip, number) in trips.iter().zip(1..) {
        let centre = network.id(trip.depot).trim_start_matches("centre-").to_owned();
        add(
            [format!("{number}"), centre, list(trip.stops.iter().map(|&stop| network.id(stop)))],
            measure(&case.problem, trip),
        );
    }
    let summary = |name: &str, centres: usize, trips: usize| {
        [String::new(), String::new(), format!("{name}: {centres} centres, {trips} trips")]
    };
    add(summary("total", plan.decisions().open.len(), trips.len()), totals(&case.problem, plan.decisions()));
    let [km, litres] = [ROUTES.map(|route| route.0), ROUTES.map(|route| route.1)].map(|column| column.iter().sum());
    add(summary("the paper, on its own data", 9, ROUTES.len()), [km, litres, LARGE[5].1[0]]);
    study.table(table.note(format!(
        "A centre is named by its farm. A farm that appears twice has a full truckload and a remainder. Our auto's plan \
         costs {:.1}% less than this one. --out writes this plan in any form but .html.",
        -per_cent_above(case.auto.objective(), plan.objective())
    )));
    study.figure(
        "The stand-in for the case: centres (squares), farms (dots) and routes",
        [Plot::map("VaNSAS-1", network, plan), Plot::map("Our auto", network, &case.auto)],
    );
    study.main_plan(case.problem.clone(), plan.clone());
}

fn judge_published_fuel(study: &mut Study) {
    // Table 1 prints its rates to three decimals.
    let is_too_frugal = |&(km, litres): &(f64, f64)| litres / km < BEST_ROAD - 0.001;
    let frugal: Vec<usize> =
        (1..).zip(&ROUTES).filter(|(_, route)| is_too_frugal(route)).map(|(number, _)| number).collect();
    let claim = Claim::new(
        "Table 16's fuel, and so the case's 13,280.45 baht, follows from Table 1's rates",
        format!("{BEST_ROAD:.3} to 0.118 L/km"),
        format!("its routes burn {} L/km", span(ROUTES.map(|(km, litres)| litres / km), 3)),
    );
    study.claim(if frugal.is_empty() {
        claim.cannot_tell("The rates are possible, and the roads are unpublished.")
    } else {
        claim.fails(format!(
            "By the paper's own figures, routes {} burn less than the best class of road allows.",
            list(frugal)
        ))
    });
}

fn figure_10(study: &mut Study, case: &Instance) {
    let mut plot = Plot::new("The best run of each variant on the case", "iteration", "best cost so far, baht");
    for (run, number) in case.variants.iter().zip(1..) {
        // The first few costs are those of random tracks, and would flatten the rest.
        let shown = run.history.iter().enumerate().skip(run.history.len() / 100 + 1);
        plot = plot.with(
            &format!("VaNSAS-{number}"),
            Mark::Line,
            shown.map(|(iteration, &cost)| (iteration as f64, cost)),
        );
    }
    study.figure("Figure 10: convergence", [plot]);

    let history = &case.variants[0].history;
    let iterations = history.len() - 1;
    let gains: Vec<usize> = (1..=iterations).filter(|&at| history[at] < history[at - 1]).collect();
    let mut table =
        Table::new("Figure 10 as a table: VaNSAS-1 on the case", ["iteration", "best cost, baht", "new bests so far"]);
    let mut marks = vec![iterations / 20, iterations / 4, iterations / 2, 3 * iterations / 4, iterations];
    marks.dedup();
    for at in marks.into_iter().filter(|&at| at > 0) {
        table.row([
            at.to_string(),
            grouped(history[at], 2),
            gains.iter().filter(|&&gain| gain <= at).count().to_string(),
        ]);
    }
    study.table(table);
    let last = gains.last().copied().unwrap_or(0);
    let claim = Claim::new(
        "VaNSAS-1 keeps finding new best plans throughout its run",
        "Figure 10",
        format!("{} new bests, the last at iteration {last} of {iterations}", gains.len()),
    );
    study.claim(
        claim
            .holds_if(2 * last > iterations, "Judged on the run of Table 16, by whether any comes in its second half."),
    );
}

/// The best plans that `auto` finds by distance and by fuel. Each search goes on from the other's plan, so that the
/// luck of one does not pass for a saving.
fn by_distance_and_by_fuel(problem: &LocationRouting, effort: Effort) -> Fallible<[Plan; 2]> {
    let by_fuel = Problem::from(problem.clone());
    let by_distance = Problem::from(problem.to_builder().without_roads().build()?);
    let options = counted(Method::Auto, auto_steps(problem, effort));
    let from = |plan: &Plan| options.clone().start(plan.decisions().clone());
    let first = agrinet::solve(&by_fuel, &options)?;
    let shortest = agrinet::solve(&by_distance, &from(&first))?;
    let second = agrinet::solve(&by_fuel, &from(&shortest))?;
    Ok([shortest, if first.objective() < second.objective() { first } else { second }])
}

fn savings(study: &mut Study, effort: Effort) -> Fallible {
    let seeds: Vec<u64> = (1..=effort.pick(1, 2, 4)).collect();
    let rows = in_parallel(&seeds, |&seed| {
        let problem = instances::case(effort).generate(seed)?;
        Ok(by_distance_and_by_fuel(&problem, effort)?.map(|plan| totals(&problem, plan.decisions())))
    })?;
    let saving = |[shortest, frugal]: &[[f64; 3]; 2]| -per_cent_above(frugal[2], shortest[2]);
    let mut table = Table::new(
        "What planning by fuel saves over planning by distance, on stand-ins for the case, by our auto",
        ["stand-in", "by distance\nkm", "\nbaht", "by fuel\nkm", "\nbaht", "\nL/km", "saving, %"],
    );
    for (row, seed) in rows.iter().zip(&seeds) {
        let [shortest, frugal] = row;
        let figures = [shortest[0], shortest[2], frugal[0], frugal[2]].map(|figure| grouped(figure, 0));
        let rates = [grouped(frugal[1] / frugal[0], 3), grouped(saving(row), 2)];
        table.row([seed.to_string()].into_iter().chain(figures).chain(rates));
    }
    let their_rate = ROUTES.iter().map(|route| route.1).sum::<f64>() / ROUTES.iter().map(|route| route.0).sum::<f64>();
    study.table(table.note(format!(
        "The paper saves {PUBLISHED_SAVING}% over \"traditional\" location-routing, which we take to mean the shortest plan. \
         Its plan burns {their_rate:.3} L/km."
    )));

    let savings = || rows.iter().map(saving);
    let claim = Claim::new(
        format!("Planning by fuel saves {PUBLISHED_SAVING}% over planning by distance"),
        format!("{PUBLISHED_SAVING}%"),
        format!("{}% on {} stand-ins", span(savings(), 2), rows.len()),
    );
    study.claim(if (least(savings())..=greatest(savings())).contains(&PUBLISHED_SAVING) {
        claim.holds("The paper's figure lies within ours.")
    } else {
        let noise = per_cent_above(greatest(LARGE[5].1), least(LARGE[5].1));
        claim.cannot_tell(format!(
            "Its roads are unpublished. On ours the mean saving is {:.1}%. Its own four variants differ by {noise:.1}% on the \
             case, so much of its saving could be the luck of a run.",
            mean(savings())
        ))
    });
    Ok(())
}

pub(crate) fn run(study: &mut Study, case: &Instance, effort: Effort) -> Fallible {
    study.heading("The case");
    table_16(study, case);
    figure_10(study, case);
    judge_published_fuel(study);
    savings(study, effort)
}
