//! The cache never changes an answer, and never fails a reading.

use std::fs;
use std::path::{Path, PathBuf};

use agrinet_roads::{Error, MapReader, Profile, Table};
use agrinet_test_maps::countryside;
use tempfile::TempDir;

use crate::{at, save, truck};

fn district() -> (TempDir, PathBuf) {
    save(countryside(8, 1.0, 1, 1).to_xml())
}

/// The table, and whether its network came from the cache.
fn run(map: &Path, cache: &Path, profile: Profile) -> (Table, bool) {
    let places = [at(1.0, 1.0), at(7.0, 2.0), at(2.0, 7.0)];
    let network = MapReader::new(map).profile(profile).cache(cache).read(&places).unwrap();
    (network.table(&places, &places).rates(|_| 0.2).compute().unwrap(), network.is_from_cache())
}

#[test]
fn a_second_reading_comes_from_the_cache_even_for_other_places_nearby() {
    let (folder, map) = district();
    let cache = folder.path().join("new/cache");
    let (table, is_from_cache) = run(&map, &cache, Profile::new());
    assert!(!is_from_cache);
    assert_eq!(run(&map, &cache, Profile::new()), (table, true));
    let reader = MapReader::new(&map).cache(cache);
    assert!(reader.read(&[at(0.9, 1.1), at(6.8, 7.1)]).unwrap().is_from_cache());
}

#[test]
fn another_profile_is_prepared_anew() {
    let (folder, map) = district();
    let (fast, _) = run(&map, folder.path(), Profile::new());
    let (slow, is_from_cache) = run(&map, folder.path(), truck(|truck| truck.max_speed = 20.0));
    assert!(!is_from_cache && slow.minutes(0, 1) > fast.minutes(0, 1));
}

#[test]
fn so_is_a_changed_map_of_the_same_size_and_date() {
    let (folder, map) = district();
    let (before, _) = run(&map, folder.path(), Profile::new());
    let date = map.metadata().unwrap().modified().unwrap();
    fs::write(&map, fs::read_to_string(&map).unwrap().replace("\"tertiary\"", "\"service\" ")).unwrap();
    fs::File::options().write(true).open(&map).unwrap().set_modified(date).unwrap();
    let (after, is_from_cache) = run(&map, folder.path(), Profile::new());
    assert!(!is_from_cache && after != before);
}

#[test]
fn a_damaged_file_is_replaced() {
    let (folder, map) = district();
    let cache = folder.path().join("cache");
    let (table, _) = run(&map, &cache, Profile::new());
    let file = fs::read_dir(&cache).unwrap().next().unwrap().unwrap().path();
    let sound = fs::read(&file).unwrap();
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 1;
    for damaged in [&flipped[..], &sound[..sound.len() / 2], &[]] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(run(&map, &cache, Profile::new()), (table.clone(), false));
        assert_eq!(fs::read(&file).unwrap(), sound);
    }
}

#[test]
fn a_folder_that_cannot_be_made_only_costs_time() {
    let (_folder, map) = district();
    let below_a_file = map.join("cache");
    assert!(!run(&map, &below_a_file, Profile::new()).1);
    assert!(!run(&map, &below_a_file, Profile::new()).1);
}

#[test]
fn a_missing_map_is_not_made_up_for() {
    let (folder, map) = district();
    run(&map, folder.path(), Profile::new());
    fs::remove_file(&map).unwrap();
    let outcome = MapReader::new(map).cache(folder.path()).read(&[at(1.0, 1.0)]);
    assert!(matches!(outcome, Err(Error::Unreadable { .. })));
}
