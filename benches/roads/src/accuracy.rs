//! Distances and times against those of OSRM's car profile.

use std::path::Path;

use agrinet_roads::{LatLon, MapReader, Profile, RoadKind, RoadNetwork};

use crate::{Outcome, read_columns, read_points};

const WORST_SHOWN: usize = 5;

struct Pair {
    from: usize,
    to: usize,
    /// Ours, and the reference's.
    kilometres: [f64; 2],
    minutes: [f64; 2],
}

fn difference([ours, reference]: [f64; 2]) -> f64 {
    (ours / reference - 1.0).abs()
}

fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(((values.len() as f64 * share).ceil() as usize).saturating_sub(1)).copied().unwrap_or(f64::NAN)
}

pub(crate) fn run(folder: &Path, as_car: bool) -> Outcome {
    let mut profile = Profile::new();
    if as_car {
        profile.speeds.insert(RoadKind::Track, 0.0);
        profile.weight = 2.0;
        profile.height = 2.0;
        profile.width = 1.9;
    }
    let files = std::fs::read_dir(folder)?.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(".osrm-car.csv")?.into())).collect();
    if names.is_empty() {
        return Err(format!("{} has no NAME.osrm-car.csv", folder.display()).into());
    }
    names.sort();
    names.iter().try_for_each(|name| compare(folder, name, &profile))
}

fn compare(folder: &Path, name: &str, profile: &Profile) -> Outcome {
    let file = |ending: &str| folder.join(format!("{name}.{ending}"));
    let places = read_points(&file("points.csv"))?;
    let network = MapReader::new(file("osm.pbf")).profile(profile.clone()).read(&places)?;
    let table = network.table(&places, &places).compute()?;
    let mut pairs = Vec::new();
    for [from, to, metres, seconds] in read_columns(&file("osrm-car.csv"), ["from", "to", "metres", "seconds"])? {
        let [from, to] = [from, to].map(|point| point as usize);
        let kilometres = [table.kilometres(from, to), metres / 1000.0];
        if metres > 0.0 {
            pairs.push(Pair { from, to, kilometres, minutes: [table.minutes(from, to), seconds / 60.0] });
        }
    }
    let by_distance = |share| 100.0 * percentile(pairs.iter().map(|pair| difference(pair.kilometres)), share);
    println!(
        "{name}: {} pairs; distances differ by {:.2}% in the median, {:.2}% at the 95th percentile, {:.1}% at most; \
         times are {:.2} times the reference's in the median",
        pairs.len(),
        by_distance(0.5),
        by_distance(0.95),
        by_distance(1.0),
        percentile(pairs.iter().map(|pair| pair.minutes[0] / pair.minutes[1]), 0.5),
    );
    pairs.sort_by(|a, b| difference(b.kilometres).total_cmp(&difference(a.kilometres)));
    for Pair { from, to, kilometres, minutes } in pairs.into_iter().take(WORST_SHOWN) {
        println!(
            "  {from} to {to}: {:.2} km in {:.1} min against {:.2} km in {:.1} min; ours: {}",
            kilometres[0],
            minutes[0],
            kilometres[1],
            minutes[1],
            by_kind(&network, places[from], places[to])?
        );
    }
    Ok(())
}

/// A way's length on each kind of road.
fn by_kind(network: &RoadNetwork, from: LatLon, to: LatLon) -> Outcome<String> {
    let mut parts = Vec::new();
    for &kind in RoadKind::ALL {
        let table = network.table(&[from], &[to]).rates(|other| f64::from(other == kind)).compute()?;
        if let Some(kilometres) = table.amount(0, 0).filter(|&kilometres| kilometres >= 0.005) {
            parts.push(format!("{kilometres:.2} {}", kind.name()));
        }
    }
    Ok(parts.join(", "))
}
