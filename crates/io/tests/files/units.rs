//! A unit is converted or warned of, and a rate is never a total.

use agrinet_model::{SiteId, SourceId, Units};
use agrinet_testkit::{assert_close, config};
use proptest::prelude::*;
use proptest::sample::select;

use crate::assert_names;
use crate::district::{FARMS, SITE, assert_quiet, assert_warns, capacities, farms, lists, load, supplies};

const IN_TONNES: &str = "units = {amount = 't', money = 'baht'}";

fn one_farm(heading: &str, cell: &str) -> String {
    format!("id,lat,lon,{heading}\na,16.5,107.25,{cell}\n")
}

#[test]
fn a_weight_is_converted_wherever_its_unit_stands() {
    for farms in [
        one_farm("Supply (kg)", "2500"),
        one_farm("supply_kg", "2500"),
        one_farm("Quantity in quintals", "25"),
        one_farm("Production ['000 t]", "0.0025"),
        one_farm("Supply （kg）", "2500"),
        one_farm("ผลผลิต (กก.)", "2500"),
        one_farm("kg", "2500"),
        one_farm("Supply (100 kg)", "25"),
        one_farm("Supply (t)", "2500 kg"),
        one_farm("supply", "2500kg"),
        one_farm("supply,Unit", "2500,kg"),
        one_farm("supply\n,°N,°E,kg", "2500"),
        format!("Unit: kg\n{}", one_farm("supply", "2500")),
        format!("Harvest of 2026 (kilograms)\n{}", one_farm("supply", "2500")),
    ] {
        let loaded = lists(&farms, "id,lat,lon\ns,16,107", IN_TONNES).unwrap();
        assert_eq!(supplies(&loaded), [2.5], "{farms}");
        assert_quiet(&loaded);
        assert_names(&loaded.reading, &["converted from"]);
    }
}

#[test]
fn without_units_the_supplies_set_them() {
    let loaded =
        lists(one_farm("Supply (kg)", "2500"), "id,lat,lon,Capacity (tonnes),Cost\ns,16,107,4,\"$1,200.5\"", "")
            .unwrap();
    assert_eq!((capacities(&loaded), loaded.problem.network().sites()[0].opening_cost), (vec![Some(4000.0)], 1200.5));
    assert_eq!(*loaded.problem.network().units(), Units::new().with_amount("kg").with_money("$"));
    assert_warns(&loaded, &["trucks' `capacity`", "from t to kg"]);
    let mixed = farms("id,lat,lon,supply\na,16,107,500 kg\nb,16,107.1,2 t\nc,16,107.2,3", "").unwrap();
    assert_eq!(supplies(&mixed), [0.5, 2.0, 3.0]);
    assert_warns(&mixed, &["only some cells"]);
}

#[test]
fn a_unit_that_cannot_be_converted_is_never_dropped_in_silence() {
    for (heading, part) in [
        ("Capacity (m3)", "m³"),
        ("Capacity (t/day)", "per day"),
        ("Capacity (drums)", "drums"),
        ("Capacity (t/silo)", "partly understood"),
        ("Capacity (25 kg)", "partly understood"),
        ("Capacity (50 kg bags)", "bags"),
        ("Opening cost (USD)", "USD"),
    ] {
        assert_warns(&lists(FARMS, one_farm(heading, "40"), IN_TONNES).unwrap(), &[heading, part]);
    }
    assert_names(
        lists(one_farm("supply", "40 bags"), one_farm("capacity", "9"), IN_TONNES).unwrap_err(),
        &["row 2", "bags"],
    );
    assert_names(farms(one_farm("supply", "10-100 kg"), "").unwrap_err(), &["10-100 kg", "not a number"]);
    assert_warns(&farms(one_farm("supply,Unit", "3,baskets"), "").unwrap(), &["baskets"]);
    let own = lists(one_farm("supply", "40 drums"), one_farm("Capacity (drums)", "90"), "units = {amount = 'drums'}")
        .unwrap();
    assert_quiet(&own);
    let millions = lists(FARMS, one_farm("Cost (million baht)", "1.5"), IN_TONNES).unwrap();
    assert_eq!(millions.problem.network().sites()[0].opening_cost, 1.5e6);
}

#[test]
fn a_rate_is_never_a_total() {
    for heading in [
        "Harvest (kg/rai)",
        "Production per ha",
        "ผลผลิต (กก./ไร่)",
        "production_t_ha",
        "Quantity (Mg ha-1)",
        "Supply (%)",
        "Harvest (t.ha-1)",
        "Harvest (t/ha-yr)",
    ] {
        assert_names(farms(one_farm(heading, "3"), "").unwrap_err(), &[heading, "rate"]);
    }
    for heading in ["YieldPerHa", "ผลผลิตต่อไร่", "Yield t/acre 2026"] {
        assert_names(
            farms(one_farm(heading, "3"), &format!(", columns = {{supply = '{heading}'}}")).unwrap_err(),
            &["rate"],
        );
    }
    assert_names(farms(one_farm("supply", "3 t/ha"), "").unwrap_err(), &["row 2", "rate"]);
    assert_names(farms(one_farm("Harvest (ha)", "3"), "").unwrap_err(), &["is in ha"]);
    assert_eq!(supplies(&farms(one_farm("Production (t/ha),Harvest", "3,45"), "").unwrap()), [45.0]);
    for total in ["Supply (t/year)", "Supply (tonnes per farm)", "Supply (2025/26)"] {
        assert_quiet(&farms(one_farm(total, "3"), "").unwrap());
    }
    let sites = lists(FARMS, one_farm("Fixed cost (baht/t)", "30"), "").unwrap();
    assert_eq!(sites.problem.network().sites()[0].opening_cost, 0.0);
    assert_warns(&sites, &["rate", "opening_cost"]);
}

#[test]
fn columns_that_look_like_rules_are_warned_of() {
    for heading in
        ["Earliest pickup", "Opening hours", "No. of trucks", "MinLoad", "Priority", "Loading time", "Service (h)"]
    {
        assert_warns(&farms(one_farm(&format!("supply,{heading}"), "3,1"), "").unwrap(), &[heading]);
    }
    assert_quiet(&farms(one_farm("supply,Owner,Area (ha),Phone", "3,co-op,2,5550100"), "").unwrap());
}

#[test]
fn great_circles_and_coordinates_follow_the_unit_of_distance() {
    let (a, site) = (SourceId::new(0), SiteId::new(0));
    let distance = |units: &str| {
        let loaded = load(&format!("{SITE}\nsources = 'farms'\n{units}"), &[("farms", FARMS.as_bytes())]).unwrap();
        assert_eq!(agrinet_io::from_str(&agrinet_io::problem_to_toml(&loaded.problem)).unwrap(), loaded.problem);
        (loaded.problem.network().distance(a, site).unwrap(), loaded.warnings.len())
    };
    let km = distance("").0;
    assert_close(distance("units = {distance = 'miles'}").0, km / 1.609_344, 1.0);
    assert_eq!(distance("units = {distance = 'leagues'}"), (km, 1));
    let planar =
        lists("id,X (m),Y (m),supply\na,3000,4000,1", "id,X (km),Y (km)\ns,6,8", "units = {distance = 'km'}").unwrap();
    assert_eq!(planar.problem.network().distance(a, site), Some(5.0));
    assert_names(load("sources = []\nsites = []\nunits = {amount = ''}", &[]).unwrap_err(), &["units.amount"]);
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn any_mix_of_weights_in_cells_gives_the_same_tonnes(
        cells in prop::collection::vec((1..100_000u32, select(&[("t", 1.0), ("kg", 1e-3), ("quintals", 0.1), ("lbs", 4.535_923_7e-4)][..])), 1..6),
    ) {
        let rows: String = cells.iter().zip(0..).map(|((count, unit), row)| format!("f{row},16,107,{count} {}\n", unit.0)).collect();
        let loaded = lists(format!("id,lat,lon,supply\n{rows}"), "id,lat,lon\ns,16,107", IN_TONNES).unwrap();
        prop_assert_eq!(supplies(&loaded).len(), cells.len());
        for (found, (count, unit)) in supplies(&loaded).into_iter().zip(cells) {
            assert_close(found, f64::from(count) * unit.1, 1.0);
        }
    }
}
