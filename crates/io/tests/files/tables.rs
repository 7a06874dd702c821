//! Tables of distances: their units, totals, zeros and gaps.

use agrinet_io::{Error, Loaded};
use agrinet_model::{SiteId, SourceId};

use crate::district::{assert_quiet, assert_warns, load};
use crate::{assert_names, folder};

const PLACES: &str = "sources = [{id = 'a', lat = 16.5, lon = 107, supply = 1}, {id = 'b', lat = 16.6, lon = 107, supply = 1}]\n\
    sites = [{id = 's', lat = 16.5, lon = 107.1}]";

fn roads(table: &str, more: &str) -> Result<Loaded, Error> {
    load(&format!("{PLACES}\ndistance = {{tables = ['roads']{more}}}"), &[("roads", table.as_bytes())])
}

/// From a to b, from a to the site, and from b to the site.
fn distances(loaded: &Loaded) -> [Option<f64>; 3] {
    let (network, [a, b], site) = (loaded.problem.network(), [0, 1].map(SourceId::new), SiteId::new(0));
    [network.distance(a, b), network.distance(a, site), network.distance(b, site)]
}

#[test]
fn totals_notes_captions_and_a_half_of_zeros_are_passed_over() {
    for (table, warning) in [
        (
            ",a,b,s,Total\na,0,12,13,25\nb,12,0,17,29\ns,13,17,0,30\nTotal,25,29,30,84\n\nSource: road survey\n",
            "totals",
        ),
        ("from,to,km\na,b,12\na,s,13\nb,s,17\nTotal,,42\n", "totals"),
        (",a,b,s\na,0,0,0\nb,12,0.0,0\ns,13,17,0\n", "zero"),
        ("From,To\n,a,b,s\na,0,12 km,13 km\nb,,0,17000 m\ns,,,0\n", "converted"),
    ] {
        let loaded = roads(table, "").unwrap_or_else(|why| panic!("{table}: {why}"));
        assert_eq!(distances(&loaded), [12.0, 13.0, 17.0].map(Some), "{table}");
        assert_warns(&loaded, &[warning]);
    }
    assert_warns(
        &roads("from,to,distance\na,b,12\na,s,0\nb,s,17\n", "").unwrap(),
        &["distance of 0", "\"a\" and \"s\""],
    );
    assert_warns(&roads("from,to,distance\n", "").unwrap(), &["no rows"]);
}

#[test]
fn a_table_in_metres_meets_great_circles_in_km() {
    for table in [
        "from,to,metres\na,b,12000\n",
        "Road distances in m\n\n,a,b\na,0,12000\nb,12000,0\n",
        "from,to,distance\n,,m\na,b,12000\n",
    ] {
        assert_eq!(distances(&roads(table, "").unwrap())[0], Some(12.0), "{table}");
    }
    // Metres stay where nothing is in km: the table is whole, or `scale` has made metres of the great circles.
    let whole = roads("from,to,Distance (m)\na,b,12000\na,s,13000\nb,s,17000\n", "").unwrap();
    assert_eq!(distances(&whole)[0], Some(12_000.0));
    assert_warns(&whole, &["is in m"]);
    assert_eq!(distances(&roads("from,to,metres\na,b,12000\n", ", scale = 1300").unwrap())[0], Some(12_000.0));
    assert_warns(&roads("from,to,distance\na,b,12000\n", "").unwrap(), &["another unit"]);
    assert_warns(&roads("minutes,a,b,s\na,0,12,13\nb,12,0,17\n", "").unwrap(), &["min", "no unit of distance"]);
}

#[test]
fn pairs_that_a_table_leaves_out_are_counted_or_have_no_road() {
    let table = "from,to,distance\na,s,13\nb,s,17\n";
    assert_warns(&roads(table, "").unwrap(), &["2 of the 3", "no-road"]);
    assert_quiet(&roads(table, ", unlisted = 'positions'").unwrap());
    let closed = roads(table, ", unlisted = 'no-road'").unwrap();
    assert_quiet(&closed);
    assert_eq!(distances(&closed), [None, Some(13.0), Some(17.0)]);
    assert!(!closed.problem.network().is_geometric());
    assert_eq!(agrinet_io::from_str(&agrinet_io::problem_to_json(&closed.problem)).unwrap(), closed.problem);
    assert_names(load(&format!("{PLACES}\ndistance = {{unlisted = 'no-road'}}"), &[]).unwrap_err(), &["tables"]);
}

#[test]
fn a_tour_takes_a_table_whose_every_pair_is_given_one_way() {
    let stops = |table: &str| {
        let (_folder, path) = folder(&[("roads.csv", table.as_bytes())]);
        agrinet_io::read_waypoints(path)
    };
    let read = stops("from,to,miles\na,b,1\nb,a,5\na,c,-\nc,b,2\n").unwrap();
    let found = [(0, 1), (1, 0), (2, 0), (1, 2)].map(|(from, to)| read.distance(from, to));
    assert_eq!((found, read.unit()), ([1.0, 5.0, f64::INFINITY, 2.0], Some("mi")));
    assert_names(stops("from,to,km\na,b,1\nb,c,2\n").unwrap_err(), &["\"a\" and \"c\"", "dash"]);
    assert_names(stops(",a,b\na,0,-4\nb,1,0\n").unwrap_err(), &["row 2", "negative"]);
}
