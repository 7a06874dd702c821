//! Tables: their shapes, amounts, limits, and progress.

use std::ops::ControlFlow;
use std::sync::Mutex;

use agrinet_roads::{Error, LatLon, MapReader, Progress, RoadKind, Stage};
use agrinet_test_maps::{Map, countryside, grid};

use crate::{assert_near, at, read, save};

fn diagonal(count: usize) -> Vec<LatLon> {
    (1..=count).map(|step| at(step as f64 * 0.5, step as f64 * 0.4)).collect()
}

#[test]
fn amounts_follow_the_kind_of_each_stretch() {
    let mut map = Map::default();
    let nodes = [0.0, 3.0, 5.0].map(|north| map.node(0.0, north));
    map.way(&nodes[..2], "highway=primary");
    map.way(&nodes[1..], "highway=track");
    let places = [at(0.0, 1.0), at(0.5, 4.0)];
    let network = read(&map, &places);
    let request = network.table(&places[..1], &places);
    assert_eq!(request.compute().unwrap().amount(0, 1), None);
    let table = request.rates(|kind| if kind == RoadKind::Track { 0.4 } else { 0.1 }).compute().unwrap();
    assert_near(table.amount(0, 1).unwrap(), 2.0 * 0.1 + 1.5 * 0.4);
}

#[test]
fn a_table_can_be_empty_but_not_huge() {
    let places = diagonal(3);
    let network = read(&countryside(5, 1.0, 0, 1), &places);
    assert_eq!(network.table(&places, &[]).compute().unwrap().rows, 3);
    let many = vec![places[0]; 16_001];
    assert!(matches!(network.table(&many, &many).compute(), Err(Error::TableTooLarge { .. })));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let map = grid(40, 0.2, 1);
    let places = diagonal(15);
    let [alone, together] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| read(&map, &places).table(&places, &places).rates(|_| 0.1).compute().unwrap())
    });
    assert_eq!(alone, together);
}

#[test]
fn an_observer_hears_of_each_stage_and_can_cancel_it() {
    let (_folder, path) = save(countryside(10, 1.0, 1, 1).to_pbf());
    let places = diagonal(5);
    let run = |stop_at: Option<Stage>| {
        let heard = Mutex::new(Vec::new());
        let observer = |progress: Progress| {
            heard.lock().unwrap().push(progress.stage);
            if Some(progress.stage) == stop_at { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let network = MapReader::new(&path).observer(&observer).read(&places)?;
        network.table(&places, &places).observer(&observer).compute()?;
        let mut stages = heard.into_inner().unwrap();
        stages.dedup();
        Ok(stages)
    };
    let stages = [Stage::Reading, Stage::Preparing, Stage::Measuring];
    assert_eq!(run(None).unwrap(), stages);
    for stage in stages {
        assert!(matches!(run(Some(stage)), Err(Error::Cancelled)), "{stage:?}");
    }
}
