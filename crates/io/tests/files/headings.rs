//! Headings in a planner's own words: each is read, or gets advice that fits.

use agrinet_io::{Error, Loaded};

use crate::{assert_names, folder};

const FARMS: &str = "id,x,y,supply\na,3,0,3\n";
const SITES: &str = "id,x,y\nc,0,0\n";
const VEHICLES: &str = "vehicles = 'trucks.csv'\ntime = { speed = 60 }";

fn load(farms: &str, sites: &str, keys: &str) -> Result<Loaded, Error> {
    let problem =
        format!("format = 1\nproblem = 'location-routing'\nsources = 'farms.csv'\nsites = 'sites.csv'\n{keys}");
    let (_folder, path) = folder(&[
        ("problem.toml", problem.as_bytes()),
        ("farms.csv", farms.as_bytes()),
        ("sites.csv", sites.as_bytes()),
        ("trucks.csv", b"id,count\nsmall,2\nlarge,1\n"),
    ]);
    agrinet_io::load(path, None)
}

#[test]
fn advice_on_a_file_named_alone_shows_the_whole_line() {
    for (farms, setting) in [
        ("id,x,y,Beans\na,3,0,3\n", r#"columns = {supply = "…"}"#),
        ("id,supply\na,3\n", r#"columns = {lat = "…", lon = "…"}"#),
        ("id,x,y,supply\na,3,0,\n", r#"incomplete = "skip""#),
    ] {
        let line = format!(r#"`sources = {{ file = "farms.csv", {setting} }}`"#);
        assert_names(load(farms, SITES, "").unwrap_err(), &[&line]);
    }
}

fn farm_with(headings: &str, cells: &str, keys: &str) -> Loaded {
    load(&format!("id,x,y,supply,{headings}\na,3,0,3,{cells}\n"), SITES, keys).unwrap()
}

fn site_with(headings: &str, cells: &str, keys: &str) -> Loaded {
    load(FARMS, &format!("id,x,y,{headings}\nc,0,0,{cells}\n"), keys).unwrap()
}

#[test]
fn a_window_is_read_with_vehicles_and_warned_of_without() {
    for headings in
        ["Pickup from,Pickup until", "From,To", "From,Until", "Earliest pickup,Latest pickup", "Ready at,Collect by"]
    {
        let loaded = farm_with(headings, "5:30,7:30", VEHICLES);
        let farm = &loaded.problem.network().sources()[0];
        assert_eq!((farm.earliest, farm.latest), (330.0, Some(450.0)), "{headings}");
        assert_eq!(loaded.warnings, [""; 0]);
        let warnings = farm_with(headings, "5:30,7:30", "").warnings.concat();
        assert_names(&warnings, &["time windows", "with `vehicles`", "`earliest`"]);
        assert_names(&warnings, &headings.split(',').collect::<Vec<_>>());
    }
    assert_eq!(site_with("From,To", "6:00,9:00", VEHICLES).problem.network().sites()[0].latest, Some(540.0));
}

#[test]
fn any_other_column_of_clock_times_gets_a_warning_with_the_keys() {
    for (heading, cell) in
        [("Milking ends", "5:30"), ("From", "5 am"), ("Abholung", "5:30-7:30"), ("Truck due", "7h30")]
    {
        let loaded = farm_with(heading, cell, VEHICLES);
        assert_eq!(loaded.problem.network().sources()[0].earliest, 0.0);
        assert_names(loaded.warnings.concat(), &[heading, "not used", "`earliest` or `latest` or `deliver_by`"]);
    }
    assert_names(farm_with("earliest,Pickup from", "5:00,6:00", VEHICLES).warnings.concat(), &["\"Pickup from\""]);
    assert_eq!(farm_with("From,To", "Hill,Town", VEHICLES).warnings, [""; 0]);
}

#[test]
fn stays_and_allowed_trucks_are_read_with_vehicles() {
    assert_eq!(farm_with("Loading (min)", "10", VEHICLES).problem.network().sources()[0].service_time, 10.0);
    assert_eq!(farm_with("Loading (t)", "10", VEHICLES).problem.network().sources()[0].service_time, 0.0);
    let dairy = site_with("Unloading (min)", "20", VEHICLES);
    assert_eq!((dairy.problem.network().sites()[0].unload_time, dairy.warnings.len()), (20.0, 0));
    assert_names(site_with("Unloading (min)", "20", "").warnings.concat(), &["times at a stop", "`unload_time`"]);
    for heading in ["Tankers allowed", "Trucks allowed", "Allowed vehicles"] {
        let loaded = farm_with(heading, "small", VEHICLES);
        assert_eq!(loaded.problem.network().sources()[0].vehicles.as_ref().unwrap(), &["small"]);
        assert_names(farm_with(heading, "small", "").warnings.concat(), &["limits on vehicles"]);
    }
}

#[test]
fn unused_money_of_sites_gets_a_warning() {
    for (heading, cell) in [
        ("Rent per year", "500"),
        ("Lease (EUR/year)", "500"),
        ("Annual rent", "500"),
        ("Cost first year", "500"),
        ("Pacht per year", "500"),
        ("Year 1", "€500"),
    ] {
        let warnings = site_with(&format!("capacity,{heading}"), &format!("9,{cell}"), "").warnings.concat();
        let line = format!(r#"`sites = {{ file = "sites.csv", columns = {{opening_cost = "{heading}"}} }}`"#);
        assert_names(warnings, &["no column is read as `opening_cost`", &line]);
    }
    assert_names(site_with("Rent per tonne", "5", "").warnings.concat(), &["Rent per tonne", "a rate"]);
    assert_names(site_with("Building cost,Rent", "9,5", "").warnings.concat(), &["\"Rent\" looks like money"]);
}

#[test]
fn no_column_is_suggested_for_a_key_of_another_kind() {
    for heading in ["Break (min)", "Height (m)", "Yard (ha)", "Year built"] {
        assert_eq!(site_with(heading, "20", "").warnings, [""; 0], "{heading}");
    }
    for (heading, fitting, other) in
        [("Silo (t)", "`capacity`", "opening_cost"), ("Rent", "`opening_cost`", "capacity")]
    {
        let warnings = site_with(heading, "20", "").warnings.concat();
        assert!(warnings.contains(fitting) && !warnings.contains(other), "{warnings}");
    }
}

#[test]
fn a_dairy_is_read_in_its_own_words() {
    for heading in ["Tanker", "Truck", "Type"] {
        let problem = "format = 1\nproblem = 'location-routing'\nsources = 'f.csv'\nsites = 's.csv'\n\
                       vehicles = 't.csv'\nunits = { amount = 'L' }";
        let (_folder, path) = folder(&[
            ("problem.toml", problem.as_bytes()),
            ("f.csv", b"Farm,x,y,Milk (litres)\nHuber,3,0,850\n"),
            ("s.csv", b"Dairy,x,y\nNord,0,0\n"),
            ("t.csv", format!("{heading},Capacity (litres)\nsmall,3000\n").as_bytes()),
        ]);
        let loaded = agrinet_io::load(path, None).unwrap();
        let network = loaded.problem.network();
        assert_eq!((network.sources()[0].supply, network.sites()[0].id.as_str()), (850.0, "Nord"));
        assert_eq!(loaded.problem.vehicles()[0].id, "small");
        assert_eq!(loaded.warnings, [""; 0]);
    }
}

#[test]
fn the_words_of_a_dairy_displace_no_other_heading() {
    for heading in ["Tonnes", "Straw (t)"] {
        let farms = format!("id,x,y,Milk (litres),{heading}\na,3,0,850,2\n");
        let loaded = load(&farms, "Dairy,Mill name,x,y\nNord,c,0,0\n", "").unwrap();
        let network = loaded.problem.network();
        assert_eq!((network.sources()[0].supply, network.sites()[0].id.as_str()), (2.0, "c"));
    }
    assert!(load("id,x,y,Milk (litres per cow)\na,3,0,20\n", SITES, "").is_err());
}
