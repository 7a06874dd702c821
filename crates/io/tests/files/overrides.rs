//! Keys that are set for one run.

use agrinet_io::{Error, Loaded, ReadOptions};
use agrinet_model::Limits;

use crate::{assert_names, folder};

const PROBLEM: &str = "format = 1
problem = 'location-routing'
sources = 'farms.csv'
sites = [{ id = 1, x = 0, y = 0, capacity = 9 }, { id = 2, x = 9, y = 0 }]
time = { speed = 30 }
vehicles = [{ id = 'van', capacity = 8 }]";
const FARMS: &str = "id,x,y,supply,Crop\nSt. Anne,0,3,4,rice\nSt,4,3,5,cane\nsheet,4,0,6,rice\n";

fn load(settings: &[(&str, &str)]) -> Result<Loaded, Error> {
    let (_folder, path) = folder(&[("problem.toml", PROBLEM.as_bytes()), ("farms.csv", FARMS.as_bytes())]);
    settings.iter().fold(ReadOptions::new(), |options, (key, value)| options.set(key, value)).load(path)
}

#[test]
fn any_key_is_set_even_in_a_list_from_a_spreadsheet() {
    let loaded = load(&[
        ("name", "Dry season"),
        ("open_sites", "2"),
        ("distance.rounding", "up"),
        ("sources.*.service_time", "10"),
        ("sources.St. Anne.supply", "7.5"),
        ("sources.sheet.latest", "08:30"),
        ("sites.1.capacity", "unlimited"),
        ("sites[1].required", "true"),
        ("vehicles.van.count", "3"),
        ("vehicles.van.count", "2"),
    ])
    .unwrap();
    let network = loaded.problem.network();
    assert_eq!((network.name(), network.open_sites()), ("Dry season", Limits::exactly(2)));
    let sources: Vec<_> = network.sources().iter().map(|own| (own.supply, own.service_time, own.latest)).collect();
    assert_eq!(sources, [(7.5, 10.0, None), (5.0, 10.0, None), (6.0, 10.0, Some(510.0))]);
    assert_eq!((network.sites()[0].capacity, network.sites()[1].required), (None, true));
    assert_eq!(loaded.problem.vehicles()[0].count, Some(2));
    assert_names(&loaded.reading, &["for this run, open_sites = 2"]);
}

#[test]
fn the_keys_beside_a_spreadsheets_name_are_set_before_it_is_read() {
    let loaded = load(&[("sources.filter.Crop", "cane")]).unwrap();
    assert_eq!(loaded.problem.network().total_supply(), 5.0);
}

#[test]
fn a_research_file_takes_the_keys_of_its_conversion() {
    let text = "NAME : two\nTYPE : CVRP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\nNODE_COORD_SECTION\n\
                1 0 0\n2 30 40\nDEMAND_SECTION\n1 0\n2 4\nDEPOT_SECTION\n1\n-1\nEOF\n";
    let (_folder, path) = folder(&[("two.vrp", text.as_bytes())]);
    let loaded = ReadOptions::new().set("fleet.capacity", 25).load(path).unwrap();
    assert_eq!(loaded.problem.fleet().unwrap().capacity, Some(25.0));
}

#[test]
fn a_setting_that_cannot_hold_is_named() {
    for (key, value, words) in [
        ("open_site.max", "2", "did you mean `open_sites`"),
        ("open_site", "", "did you mean `open_sites`"),
        ("open_sites.max", "2.5", "not a whole number"),
        ("vehicles.van.cont", "2", "did you mean `count`"),
        ("vehicles.van.capacity", "1,5", "not a number"),
        ("vehicles.van.capacity", "-1", "for this run, vehicles.van.capacity = -1"),
        ("vehicles.bus.count", "2", "the ids are \"van\""),
        ("vehicles.count", "2", "an id or `*`"),
        ("sites[2].capacity", "2", "has 2 items"),
        ("garages.*.x", "2", "no `garages`"),
        ("time.speed.max", "2", "single value"),
        ("time..speed", "2", "points between"),
        ("sources.St.supply", "", "`supply` is missing"),
    ] {
        assert_names(load(&[(key, value)]).unwrap_err(), &[words]);
    }
}
