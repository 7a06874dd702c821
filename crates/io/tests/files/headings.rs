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
