//! Where a plan's money goes, and its CO2 and fuel.

use agrinet_model::plant_siting::PlantSiting;
use agrinet_model::{Place, Problem, ProblemView};

use super::seasons::weighted_sums;
use super::{Checked, Period, drives};

/// The parts of the cost that all seasons share.
const PAID_ONCE: [&str; 2] = ["opening", "scale"];

/// The parts of the cost in money, under a planner's names. Those that are 0 are left out.
pub(crate) fn cost_parts(problem: &Problem, plan: Checked<'_>) -> Vec<(String, f64)> {
    let parts = match problem.view() {
        ProblemView::PlantSiting(_) if !problem.seasons().is_empty() => unweighted_over_seasons(problem, plan),
        ProblemView::PlantSiting(siting) => unweighted_costs(siting, plan),
        ProblemView::Clustering(_) | ProblemView::LocationRouting(_) | ProblemView::StorageNetwork(_) => {
            plan.priced().costs().iter().collect()
        }
    };
    let title = |name: &str| match name {
        "opening" => "Opening sites".to_owned(),
        "fixed" => "Trucks, fixed".to_owned(),
        "trips" => "Trucks, by the trip".to_owned(),
        "distance" => "Trucks, by distance".to_owned(),
        "hours" => "Trucks, by the hour".to_owned(),
        "fuel" => "Fuel".to_owned(),
        "routing" => "Routes".to_owned(),
        "direct_trips" => "Full loads".to_owned(),
        "delivery" => "Deliveries to sites".to_owned(),
        "skipped" => "Sources left out".to_owned(),
        "feedstock" => "Feedstock".to_owned(),
        "shipping" => "Shipping to market".to_owned(),
        "scale" => "Plants, by size".to_owned(),
        other => other.replace('_', " "),
    };
    let period = Period::of(problem);
    let title = |name: &str| match &period {
        None => title(name),
        Some(period) if PAID_ONCE.contains(&name) => format!("{}, {}", title(name), period.of_sites()),
        Some(period) => format!("{}, {}", title(name), period.of_sums()),
    };
    parts.into_iter().filter(|&(_, cost)| cost != 0.0).map(|(name, cost)| (title(name), cost)).collect()
}

/// Plant siting. The seasons' own weights do count.
fn unweighted_over_seasons(problem: &Problem, plan: Checked<'_>) -> Vec<(&'static str, f64)> {
    let Problem::PlantSiting(siting) = problem else { return Vec::new() };
    let of_season = |own: &Problem, plan: Checked<'_>| {
        if let Problem::PlantSiting(own) = own { unweighted_costs(own, plan) } else { Vec::new() }
    };
    let mut opening = 0.0;
    let mut scale = 0.0;
    for &site in &plan.decisions().open {
        let record = &problem.network().sites()[site.index()];
        opening +=
            plan.decisions().design_at(site).map_or(record.opening_cost, |design| record.designs[design].opening_cost);
        scale += siting.scale_cost().map_or(0.0, |law| law.at(plan.report().site_loads()[site.index()]));
    }
    [vec![("opening", opening)], weighted_sums(problem, plan, of_season), vec![("scale", scale)]].concat()
}

/// The checker's parts are weighted, and a weight of 0 cannot be divided out of them.
fn unweighted_costs(problem: &PlantSiting, plan: Checked<'_>) -> Vec<(&'static str, f64)> {
    let network = problem.network();
    let [mut opening, mut feedstock, mut delivery, mut shipping, mut scale] = [0.0; 5];
    for sent in &plan.decisions().assignments {
        feedstock += problem.feedstocks()[problem.feedstock_of(sent.source)].price * sent.amount;
        delivery += problem.inbound().cost * network.distance(sent.source, sent.site).unwrap_or(0.0) * sent.amount;
    }
    for (plant, totals) in plan.decisions().plants.iter().zip(plan.report().plants()) {
        let site = &network.sites()[plant.site.index()];
        opening += plant.design.map_or(site.opening_cost, |design| site.designs[design].opening_cost);
        shipping += problem.outbound().cost * network.distance(plant.site, plant.market).unwrap_or(0.0) * totals.output;
        scale += problem.scale_cost().map_or(0.0, |law| law.at(totals.intake));
    }
    let mut parts = vec![
        ("opening", opening),
        ("feedstock", feedstock),
        ("delivery", delivery),
        ("shipping", shipping),
        ("scale", scale),
    ];
    parts.retain(|part| plan.season().is_none() || !PAID_ONCE.contains(&part.0));
    parts
}

/// What is known of the plan's CO2 and fuel.
pub(crate) fn co2_lines<'a>(whole: &Problem, plan: impl Into<Checked<'a>>) -> Vec<(&'static str, f64)> {
    let plan: Checked<'_> = plan.into();
    match whole.view() {
        ProblemView::Clustering(problem) => {
            plan.feasible().and_then(|plan| problem.co2_account(plan)).map_or(Vec::new(), |account| {
                vec![
                    ("CO2 of open burning, t", account.open_burning),
                    ("CO2 of making and burning pellets, t", account.pelleting + account.pellet_burning),
                    ("CO2 of haulage, t", account.haulage),
                    ("CO2 saved, t", account.saving()),
                ]
            })
        }
        ProblemView::LocationRouting(_) if !whole.seasons().is_empty() => {
            weighted_sums(whole, plan, |problem, plan| co2_lines(problem, plan))
        }
        ProblemView::LocationRouting(problem) if problem.roads().is_some() => {
            let litres = |from: Place, to: Place| {
                problem
                    .fuel_rate(from, to)
                    .zip(problem.network().distance(from, to))
                    .map_or(0.0, |(rate, distance)| rate * distance)
            };
            let routes = drives(whole, plan).flat_map(|drive| {
                let factor = drive.duty.as_ref().map_or(1.0, |duty| duty.vehicle.fuel_factor);
                drive.legs().into_iter().map(move |[from, to]| factor * litres(from, to))
            });
            let direct = plan.decisions().direct_trips.iter().map(|direct| {
                direct.trips as f64
                    * (litres(direct.site.into(), direct.source.into())
                        + litres(direct.source.into(), direct.site.into()))
            });
            vec![("Fuel, litres", routes.chain(direct).fold(0.0, |sum, litres| sum + litres))]
        }
        ProblemView::LocationRouting(_) | ProblemView::StorageNetwork(_) => Vec::new(),
        ProblemView::PlantSiting(_) => plan.priced().objectives().map_or(Vec::new(), |values| {
            vec![("Cost", values.cost), ("Emissions, CO2e", values.emissions), ("Risk, people", values.risk)]
        }),
    }
}
