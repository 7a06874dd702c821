//! The problems: a generated stand-in district, or a file of real harvests.

use std::path::Path;

use agrinet::clustering::{Clustering, ClusteringBuilder, Transport};
use agrinet::metaheuristics::Stream;
use agrinet::model::{Season, Units};
use agrinet::{Position, Problem, Site, Source, io};
use agrinet_examples::Fallible;
use serde_json::{Value, json};

pub(crate) const YEARS: usize = 8;
pub(crate) const STORES: usize = 14;
pub(crate) const MILL_KM: f64 = 120.0;
const SIDE_KM: f64 = 60.0;

/// What happens to straw for which the stores have no room.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overflow {
    /// It has nowhere to go, so the year has no plan.
    Nowhere,
    /// It is hauled to a distant mill, which takes any amount.
    ToMill,
}

/// Farms in villages. A year's weather moves the whole harvest by up to 35%, and favours the east or the west.
pub(crate) fn stand_in(farms: usize, seed: u64, overflow: Overflow) -> Fallible<Problem> {
    let stream = &mut Stream::new(seed);
    let years: Vec<String> = (1..=YEARS).map(|year| format!("year {year}")).collect();
    let weather: Vec<[f64; 2]> = (0..YEARS).map(|_| [stream.between(0.65, 1.35), stream.between(-0.6, 0.6)]).collect();
    let villages: Vec<[f64; 2]> = (0..10).map(|_| [(); 2].map(|()| stream.between(5.0, SIDE_KM - 5.0))).collect();
    let mut sources = Vec::new();
    for number in 1..=farms {
        let [x, y] = villages[stream.below(villages.len())].map(|middle| middle + stream.between(-5.0, 5.0));
        let usual = stream.between(40.0, 160.0);
        let tonnes = |[rain, tilt]: [f64; 2]| usual * rain * (1.0 + tilt * (x / SIDE_KM - 0.5));
        let amounts = weather.iter().map(|&year| (tonnes(year) * stream.between(0.85, 1.15)).round());
        sources.push(
            Source::by_season(format!("farm {number}"), years.iter().zip(amounts)).with_position(Position::xy(x, y)),
        );
    }
    let mut sites = Vec::new();
    for letter in ('A'..='Z').take(STORES) {
        // Each holds 15% to 30% of a usual harvest.
        let capacity = 5.0 * farms as f64 * (3 + stream.below(4)) as f64;
        let position = Position::xy(stream.between(5.0, SIDE_KM - 5.0), stream.between(5.0, SIDE_KM - 5.0));
        let rent = (capacity * stream.between(45.0, 60.0) / 1e3).round() * 1e3;
        sites.push(Site::new(letter).with_position(position).with_capacity(capacity).with_opening_cost(rent));
    }
    if overflow == Overflow::ToMill {
        let position = Position::xy(SIDE_KM / 2.0, SIDE_KM / 2.0 - MILL_KM);
        sites.push(Site::new("mill").with_position(position).with_required(true));
    }
    let builder = Clustering::builder()
        .name("A stand-in straw district")
        .units(Units::new().with_amount("t").with_distance("km").with_money("baht"))
        .transport(Transport::Star)
        .delivery_cost(4.0)
        .seasons(years.iter().map(Season::new))
        .sources(sources)
        .sites(sites);
    Ok(builder.build()?.into())
}

/// A star by the tonne over a list of places with a column for each season, and any warnings. It has no sites yet.
///
/// Without `seasons`, they are the years that head its columns.
pub(crate) fn from_file(file: &Path, seasons: &[String]) -> Fallible<(ClusteringBuilder, Vec<String>)> {
    let mut seasons: Vec<Value> = seasons.iter().map(|id| json!({"id": id})).collect();
    if seasons.is_empty() {
        let account: Value = serde_json::from_str(&io::ReadOptions::new().inspect(file)?.to_json())?;
        let years = account["files"][0]["seasons"].as_array();
        let years = years.ok_or("found no two columns of yearly harvests; name the seasons' columns with --seasons")?;
        seasons = years.iter().map(|year| json!({"id": year["id"]})).collect();
    }
    // Only a problem file can name a spreadsheet.
    let problem = json!({
        "format": 1, "problem": "clustering", "transport": "star", "seasons": seasons,
        "name": file.file_name().unwrap_or_default().to_string_lossy(),
        "sources": std::path::absolute(file)?, "sites": [],
    });
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("problem.json");
    std::fs::write(&path, problem.to_string())?;
    let loaded = io::load(path, None)?;
    let Problem::Clustering(star) = loaded.problem else { return Err("the problem is no star".into()) };
    Ok((star.to_builder(), loaded.warnings))
}
