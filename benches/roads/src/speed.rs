//! Time and memory for a table.

use std::path::{Path, PathBuf};
use std::time::Instant;

use agrinet_roads::{Area, Error, LatLon, MapReader, RoadKind};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Outcome, read_points};

pub(crate) fn run(map: &Path, points: &Path, cache: Option<PathBuf>) -> Outcome {
    let places = read_points(points)?;
    let start = Instant::now();
    let mut reader = MapReader::new(map);
    if let Some(folder) = cache {
        reader = reader.cache(folder);
    }
    let network = reader.read(&places)?;
    let prepared = start.elapsed().as_secs_f64();
    let table = network.table(&places, &places).compute()?;
    let total = start.elapsed().as_secs_f64();
    let origin = if network.is_from_cache() { "from the cache" } else { "read and prepared" };
    let mean = table.kilometres.iter().map(|&length| f64::from(length)).sum::<f64>() / table.kilometres.len() as f64;
    println!("{:.0} km of road {origin} in {prepared:.3} s", network.kilometres());
    println!("{} × {} table in {:.3} s; mean distance {mean:.3} km", table.rows, table.columns, total - prepared);
    println!("total {total:.3} s; peak memory {}", peak_memory().unwrap_or_else(|| "unknown".to_owned()));
    Ok(())
}

fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(format!("{:.0} MB", kibibytes * 1024.0 / 1e6))
}

pub(crate) fn generate(path: &Path, points: &Path, nodes: usize, is_grid: bool) -> Outcome {
    let side = (nodes as f64).sqrt().ceil() as usize;
    let map =
        if is_grid { agrinet_test_maps::grid(side, 0.2, 1) } else { agrinet_test_maps::countryside(side, 0.2, 0, 1) };
    std::fs::write(path, map.to_pbf())?;
    let positions: Vec<LatLon> = map.positions().map(|[lat, lon]| LatLon::new(lat, lon)).collect();
    write_sample(points, &positions, 2000)
}

/// Draws from the roads that a car may use too, so that a peer is asked the same question.
pub(crate) fn draw_points(map: &Path, points: &Path, count: usize) -> Outcome {
    // The refusal of a place at the pole tells where the map is.
    let area = match MapReader::new(map).read(&[LatLon::new(-90.0, 0.0)]) {
        Err(Error::NotCovered { map, .. }) => map,
        other => other?.map_area(),
    };
    let read = |area: Area| {
        MapReader::new(map).read(&[LatLon::new(area.south, area.west), LatLon::new(area.north, area.east)])
    };
    // A border or a power line can stretch that far beyond the roads, whose own area a second refusal gives.
    let network = match read(area) {
        Err(Error::NotCovered { map: roads, .. }) => read(roads)?,
        other => other?,
    };
    let public = network.roads().filter(|road| road.kind <= RoadKind::Residential);
    write_sample(points, &public.flat_map(|road| road.points).collect::<Vec<_>>(), count)
}

fn write_sample(path: &Path, positions: &[LatLon], count: usize) -> Outcome {
    if positions.is_empty() {
        return Err("the map has no public roads".into());
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut text = String::from("point,lat,lon\n");
    for point in 0..count {
        let LatLon { lat, lon } = positions[random.random_range(0..positions.len())];
        text += &format!("{point},{lat},{lon}\n");
    }
    Ok(std::fs::write(path, text)?)
}
