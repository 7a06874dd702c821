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

/// The three studies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    /// Nanthasamroeng et al., on whose results the coefficients are calibrated.
    Bagasse,
    /// Pranet et al., who have no emissions.
    Cassava,
    /// Thongdee and Pitakaso, who count the people along a road once.
    TwoFeedstocks,
}

/// Tells the reader the coefficients that a study uses, and where each comes from.
///
/// # Errors
/// If the data cannot be read.
pub fn state_assumptions(study: &mut Study, paper: Paper) -> Fallible {
    let mills = mills()?;
    let size = mills.scale_cost().ok_or("the mills have no cost of size")?;
    let [bagasse, pulp] = [0, 1].map(|index| &mills.feedstocks()[index]);
    let leak = mills.exposure().people_per_distance.unwrap_or(0.0) / PEOPLE_PER_KM;
    let plant = format!("{} M baht × (t / {})^{}", size.base_cost / 1e6, grouped(size.base_size, 0), size.exponent);
    let litre = 1e3 * mills.outbound().cost / mills.inbound().cost;
    let mut rows = vec![
        ("litres from a tonne of bagasse", bagasse.output.to_string(), "implied by Thongdee and Pitakaso (2015)"),
        ("and of cassava residue (pulp)", pulp.output.to_string(), "likewise"),
        ("price of feedstock", format!("{} baht", bagasse.price), "left out: it is the same in every plan"),
        ("roads", format!("{:.1} × the straight line", road_factor(&mills)?), "assumed"),
        ("hauling a tonne for a km", format!("{} baht", mills.inbound().cost), "calibrated on A: 12.8 M baht"),
        ("hauling a litre of ethanol", format!("as {litre:.0} kg of feedstock"), "assumed"),
        ("a plant, for a year", plant, "calibrated on A: two plants open; the power is assumed"),
        ("a person at risk", format!("{} baht", mills.prices().risk), "published"),
        (
            "people within 800 m of a road",
            format!("{PEOPLE_PER_KM} a km"),
            "assumed: 125 a km² everywhere; the band is published",
        ),
    ];
    if paper != Paper::TwoFeedstocks {
        rows.push(("share of them that a litre counts", format!("{leak:.2e}"), "calibrated on B: 148.9 M baht"));
    }
    if paper != Paper::Cassava {
        rows.push(("a tonne of CO2e", format!("{} baht", grouped(mills.prices().emissions, 0)), "published"));
        let emitted = format!("{:.4} kg", 1e3 * mills.inbound().emissions);
        rows.push(("CO2e of a tonne-km", emitted, "assumed, after Phonin et al. (2017)"));
    }
    if paper == Paper::Bagasse {
        let saved = format!("{} t", -bagasse.emissions);
        rows.push(("CO2e saved by a tonne's ethanol", saved, "calibrated on C: -29.8 M baht"));
        let nearest = "mill 5, just ahead of mill 4".to_owned();
        rows.push(("the mill nearest to a depot", nearest, "calibrated on B: it alone opens"));
    }
    let mut table =
        Table::new("The assumptions, which our three ethanol studies share", ["quantity", "value", "source"]);
    for (quantity, value, source) in rows {
        table.row([quantity, &value, source]);
    }
    study.table(table.note(
        "M is a million. Three results of the bagasse papers of Nanthasamroeng et al. set the calibrated values, and no \
         other did: A is case 5 of the English paper (2008, cost alone), B its case 13 (risk alone), and C case 5 of the \
         Thai paper (2009, no risk). The baht are far below real prices, as those two papers' totals are.",
    ));
    Ok(())
}
