//! The one set of assumptions of the three ethanol studies, whose papers publish almost no coefficients.

use agrinet::plant_siting::{PlantSiting, PlantSitingBuilder};
use agrinet::{Method, Plan, Problem, Site, Source, Status};

use crate::numbers::grouped;
use crate::{Fallible, Study, Table, counted, read};

/// People a km², the order of the region's provinces. The papers use the census, but print none of it.
pub const DENSITY: f64 = 125.0;
/// The band at risk reaches this far in every direction, in km.
pub const BAND: f64 = 0.8;
/// The people in the band along a km of road.
pub const PEOPLE_PER_KM: f64 = DENSITY * 2.0 * BAND;
/// The people in the band around a plant.
pub const PEOPLE_AROUND_PLANT: f64 = DENSITY * std::f64::consts::PI * BAND * BAND;

/// Enough to prove these problems.
const ITERATIONS: u64 = 100_000;

fn read_siting(file: &str) -> Fallible<PlantSiting> {
    match read(file)? {
        Problem::PlantSiting(problem) => Ok(problem),
        _ => Err(format!("{file} is not a plant-siting problem").into()),
    }
}

/// The 13 sugar mills, each a candidate site, under the common assumptions.
///
/// # Errors
/// If the data cannot be read.
pub fn mills() -> Fallible<PlantSiting> {
    read_siting("ethanol.toml")
}

/// The 26 starch plants of Pranet et al. (2008), with their tonnes as printed.
///
/// # Errors
/// If the data cannot be read.
pub fn starch_plants() -> Fallible<Vec<Source>> {
    let published = read_siting("cassava.toml")?;
    Ok(published.network().sources().iter().map(|source| source.clone().with_feedstock("pulp")).collect())
}

/// Other sources and sites under the common assumptions.
///
/// # Errors
/// If the data cannot be read.
pub fn with_places(sources: Vec<Source>, sites: Vec<Site>) -> Fallible<PlantSitingBuilder> {
    Ok(mills()?.to_builder().edit_sources(|own| *own = sources).edit_sites(|own| *own = sites))
}

/// The best plan, which the studies may call the optimum.
///
/// # Errors
/// If it is not proved.
pub fn optimum(problem: &PlantSiting) -> Fallible<Plan> {
    // A linear model is proved sooner than `auto` has warmed up.
    let method = if problem.scale_cost().is_some() { Method::Auto } else { Method::Milp };
    let plan = agrinet::solve(&problem.clone().into(), &counted(method, ITERATIONS))?;
    if plan.status() != Status::Optimal {
        return Err(format!("no optimum was proved for \"{}\"", problem.network().name()).into());
    }
    Ok(plan)
}

/// A road's length over the straight line.
///
/// # Errors
/// If the problem has no source and depot with positions.
pub fn road_factor(problem: &PlantSiting) -> Fallible<f64> {
    let network = problem.network();
    let factor = || {
        let source = network.source_ids().next()?;
        let depot = network.market_ids().next()?;
        Some(network.distance(source, depot)? / network.position(source)?.distance_to(network.position(depot)?)?)
    };
    Ok(factor().ok_or("the problem has no road to measure")?)
}

/// Tells the reader the coefficients, and where each comes from.
///
/// # Errors
/// If the data cannot be read.
pub fn state_assumptions(study: &mut Study) -> Fallible {
    let mills = mills()?;
    let size = mills.scale_cost().ok_or("the mills have no cost of size")?;
    let [bagasse, pulp] = [0, 1].map(|index| &mills.feedstocks()[index]);
    let exposure = mills.exposure().people_per_distance.unwrap_or(0.0);
    let rows = [
        (
            "a tonne of CO2e; a person at risk",
            format!("{} baht; {} baht", grouped(mills.prices().emissions, 0), mills.prices().risk),
            "published",
        ),
        (
            "litres from a tonne of bagasse; pulp",
            format!("{}; {}", bagasse.output, pulp.output),
            "implied by Thongdee and Pitakaso's Table 6",
        ),
        (
            "CO2e of a tonne-km",
            format!("{:.4} kg", 1e3 * mills.inbound().emissions),
            "assumed, after Phonin et al. (2017)",
        ),
        (
            "hauling a litre of ethanol",
            format!("as {:.0} kg of feedstock", 1e3 * mills.outbound().cost / mills.inbound().cost),
            "assumed",
        ),
        ("roads", format!("{:.1} × the straight line", road_factor(&mills)?), "assumed"),
        ("people", format!("{DENSITY} a km², everywhere"), "assumed; the band of 800 m is published"),
        ("price of feedstock", format!("{} baht", bagasse.price), "left out: it is the same in every plan"),
        (
            "a plant, for a year",
            format!("{} M baht × (t / {})^{}", size.base_cost / 1e6, grouped(size.base_size, 0), size.exponent),
            "calibrated on E5: two plants open; power assumed",
        ),
        ("a tonne-km", format!("{} baht", mills.inbound().cost), "calibrated on E5: 12.8 M baht"),
        ("people at risk from a litre-km", format!("{exposure}"), "calibrated on E13: 148.9 M baht"),
        ("the mill nearest to a depot", "mill 5, by 4 km".to_owned(), "calibrated on E13: it alone opens"),
        ("CO2e saved by a tonne's ethanol", format!("{} t", -bagasse.emissions), "calibrated on T5: -29.8 M baht"),
    ];
    let title = "The assumptions, which the examples bagasse, cassava and ethanol_de share";
    let mut table = Table::new(title, ["quantity", "value", "source"]);
    for (quantity, value, source) in rows {
        table.row([quantity, &value, source]);
    }
    study.table(table.note(
        "M is a million. E5 (cost alone) and E13 (risk alone) are cases in Table 2 of the English bagasse paper, \
         Nanthasamroeng et al. (2008); T5 (no risk) is a case in Table 3 of the Thai one (2009). No other result was \
         used to set a coefficient. The calibrated baht are far below real prices, as the papers' totals are.",
    ));
    Ok(())
}
