//! Seasons in problem files and in the columns of a list.

use agrinet_io::{Error, Loaded, ReadOptions};
use agrinet_model::{Kind, Problem};
use serde_json::{Value, json};

use crate::{assert_names, folder};

const YEARS: &str = "seasons = [{ id = 2019, weight = 0.5 }, { id = 2020, weight = 3 }]\nsources = \"farms.csv\"";

fn load_with(options: ReadOptions, keys: &str, farms: &str) -> Result<Loaded, Error> {
    let problem = format!("format = 1\nproblem = \"clustering\"\nsites = [{{ id = \"c\", x = 300, y = 0 }}]\n{keys}\n");
    let seasons = b"Year,Probability\n2019,0.25\n2020,0.75\n";
    let (_folder, path) =
        folder(&[("problem.toml", problem.as_bytes()), ("farms.csv", farms.as_bytes()), ("seasons.csv", seasons)]);
    options.load(path)
}

fn load(keys: &str, farms: &str) -> Result<Loaded, Error> {
    load_with(ReadOptions::new(), keys, farms)
}

/// Each season's supplies, source by source.
fn supplies(problem: &Problem) -> Vec<Vec<f64>> {
    let sources = problem.network().source_ids();
    problem.seasons().iter().map(|season| sources.clone().map(|source| season.supply(source)).collect()).collect()
}

fn weights(problem: &Problem) -> Vec<f64> {
    problem.seasons().iter().map(|season| season.weight()).collect()
}

#[test]
fn each_season_is_read_from_the_column_that_it_heads() {
    for farms in [
        "id,x,y,2019,2020\na,300,400,2,0\nb,600,0,3.5,7\n",
        "2020,id,2019,x,y\n0,a,2,300,400\n7,b,3.5,600,0\n",
        "id;x;y;Harvest 2019;Harvest 2020\na;300;400;2;0\nb;600;0;3,5;7\n",
        "Survey of 2019 and 2020\n\nid,x,y,2019 (t),2020 (kg)\na,300,400,2,0\nb,600,0,3.5,7000\nTotal,,,5.5,7000\n",
        "id,x,y,2019 (t),2020 (t)\n,-,-,-,-\na,300,400,2,0\nb,600,0,3.5,7\n",
        "id,x,y,2019,2020\n,km,km,t,kg\na,300,400,2,0\nb,600,0,3.5,7000\n",
        "id,x,y,Supply (t),\n,,,2019,2020\na,300,400,2,0\nb,600,0,3.5,7\n",
    ] {
        let problem = load(YEARS, farms).unwrap_or_else(|why| panic!("{farms}: {why}")).problem;
        assert_eq!(supplies(&problem), [[2.0, 3.5], [0.0, 7.0]], "{farms}");
        assert_eq!(weights(&problem), [0.5, 3.0]);
    }
}

#[test]
fn the_seasons_may_be_a_list_of_their_own_and_their_columns_may_be_named() {
    let keys =
        "sources = { file = \"farms.csv\", columns = { 2019 = \"old\", 2020 = \"new\" } }\nseasons = \"seasons.csv\"";
    let problem = load(keys, "id,x,y,new,old\na,300,400,2,5\n").unwrap().problem;
    assert_eq!((supplies(&problem), weights(&problem)), (vec![vec![5.0], vec![2.0]], vec![0.25, 0.75]));
}

#[test]
fn each_slip_in_the_columns_is_named() {
    for (farms, words) in [
        ("id,x,y,2019\na,300,400,2\n", &["no column for the season \"2020\""][..]),
        ("id,x,y,2019,2020\na,300,400,2,\n", &["row 2", "2020", "write 0"]),
        ("id,x,y,2019,2020\na,300,400,2,lots\n", &["row 2", "2020", "lots"]),
        ("id,x,y,2019,2020\na,300,400,-2,1\n", &["row 2", "2019", "negative"]),
        ("id,x,y,2019,2020,2020\na,300,400,2,1,1\n", &["could each be the season \"2020\""]),
        ("id,x,y,2019,2020 (t/ha)\na,300,400,2,1\n", &["rate"]),
    ] {
        assert_names(load(YEARS, farms).unwrap_err(), words);
    }
    let bare = load("seasons = [2019, 2020]\nsources = \"farms.csv\"", "id,x,y,2019,2020\na,300,400,2,1\n");
    assert_names(bare.unwrap_err(), &[r#"seasons = [{ id = "2019" }, { id = "2020" }]"#]);
}

#[test]
fn whatever_makes_the_supplies_other_than_they_look_gets_a_warning() {
    for (keys, farms, words) in [
        (YEARS, "id,x,y,supply\na,300,400,2\n", "is the supply of every season"),
        (YEARS, "id,x,y,2019,2020,2021\na,300,400,2,1,4\n", "not among `seasons`"),
        (YEARS, "id,x,y,2019,2020,supply\na,300,400,2,1,4\n", "is not read"),
        (YEARS, "id,x,y,2019 (kg),2020\na,300,400,2,1\n", "give every season's heading its unit"),
        ("sources = \"farms.csv\"", "id,x,y,supply,2019,2020\na,300,400,2,1,4\n", "plans for them all"),
    ] {
        assert_names(load(keys, farms).unwrap().warnings.concat(), &[words]);
    }
    assert_eq!(load(YEARS, "id,x,y,2019,2020\na,300,400,2,1\n").unwrap().warnings, [""; 0]);
    assert_names(load("sources = \"farms.csv\"", "id,x,y,2019,2020\na,300,400,2,1\n").unwrap_err(), &["seasons = ["]);
}

#[test]
fn an_incomplete_row_is_left_out_of_every_season() {
    let keys = YEARS.replace("\"farms.csv\"", "{ file = \"farms.csv\", incomplete = \"skip\" }");
    let loaded = load(&keys, "id,x,y,2019,2020\na,300,400,2,\nb,600,0,3,7\n").unwrap();
    assert_eq!(supplies(&loaded.problem), [[3.0], [7.0]]);
}

#[test]
fn a_weight_or_one_seasons_supply_can_be_set() {
    let farms = "id,x,y,2019,2020\na,300,400,2,1\nb,600,0,3,7\n";
    let options =
        ReadOptions::new().set("seasons.2019.weight", 9).set("sources.a.supply.2020", 4).set("sources.b.supply", 5);
    let problem = load_with(options, YEARS, farms).unwrap().problem;
    assert_eq!((supplies(&problem), weights(&problem)), (vec![vec![2.0, 5.0], vec![4.0, 5.0]], vec![9.0, 3.0]));
    let unknown = load_with(ReadOptions::new().set("sources.a.supply.2021", 4), YEARS, farms);
    assert_names(unknown.unwrap_err(), &["unknown season \"2021\""]);
}

#[test]
fn the_account_gives_each_seasons_total_and_a_list_alone_shows_its_years() {
    let farms = "id,x,y,2019,Tonnes 2020\na,300,400,2,1\nb,600,0,3,7\n";
    assert_names(load(YEARS, farms).unwrap().reading, &["2019: 5", "2020: 8", "Tonnes 2020"]);
    let (scratch, path) = folder(&[("farms.csv", farms.as_bytes())]);
    let account: Value = serde_json::from_str(&ReadOptions::new().inspect(&path).unwrap().to_json()).unwrap();
    assert_eq!(account["files"][0]["seasons"][1], json!({"id": "2020", "column": "Tonnes 2020", "supply": 8}));
    let starter = agrinet_io::init_from(Kind::Clustering, scratch.path().join("own"), &[path]).unwrap();
    assert_eq!(supplies(&agrinet_io::read(starter).unwrap()), [[2.0, 3.0], [1.0, 7.0]]);
}

#[test]
fn every_problem_keeps_its_seasons_in_json_and_toml() {
    for kind in Kind::ALL {
        let path = agrinet_testkit::repository_file(&format!("testkit/format-1/{kind}.problem.json"));
        let mut file: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        file["seasons"] = json!([{"id": "2019/20", "weight": 200}, {"id": "mùa \"khô\""}]);
        file["sources"][0]["supply"] = json!({"2019/20": 0, "mùa \"khô\"": 1.25});
        let problem = agrinet_io::from_str(&file.to_string()).unwrap();
        assert_eq!(supplies(&problem).iter().map(|season| season[0]).collect::<Vec<_>>(), [0.0, 1.25]);
        for text in [agrinet_io::problem_to_json(&problem), agrinet_io::problem_to_toml(&problem)] {
            assert_eq!(agrinet_io::from_str(&text).unwrap(), problem, "{text}");
        }
    }
}

#[test]
fn each_slip_in_the_keys_is_named() {
    for (seasons, supply, words) in [
        (r#"seasons = [{ id = "a" }, { id = "b" }]"#, "{ a = 1 }", "no amount for season \"b\""),
        (r#"seasons = [{ id = "a" }]"#, "{ a = \"x\" }", "sources[0].supply.a"),
        (r#"seasons = [{ id = "a" }, { id = "a" }]"#, "1", "seasons[1]"),
        (r#"seasons = [{ id = "a", weight = 0 }]"#, "1", "seasons[0].weight"),
        (r#"seasons = [{ id = "a", probability = 1 }]"#, "1", "did you mean `weight`"),
        ("seasons = []", "1", "at least one season"),
        ("", "{ a = 1 }", "needs the list `seasons`"),
    ] {
        let keys = format!("{seasons}\nsources = [{{ id = \"f\", x = 0, y = 0, supply = {supply} }}]");
        assert_names(load(&keys, "").unwrap_err(), &[words]);
    }
}

#[test]
fn a_column_that_may_be_a_harvest_is_never_dropped_in_silence() {
    let farms = |heading: &str, cell: &str| format!("id,x,y,2019 (t),2020 (t),{heading}\na,300,400,2,1,{cell}\n");
    for heading in ["2024 bumper", "2O23 (t)", "2O23", "20222", "Flood (t)", "Last harvest"] {
        let farms = farms(heading, "4");
        let (scratch, path) = folder(&[("farms.csv", farms.as_bytes())]);
        let starter = agrinet_io::init_from(Kind::Clustering, scratch.path().join("own"), &[&path]).unwrap();
        for warnings in [
            load(YEARS, &farms).unwrap().warnings,
            ReadOptions::new().inspect(&path).unwrap().warnings().to_vec(),
            agrinet_io::load(starter, None).unwrap().warnings,
        ] {
            assert_names(warnings.concat(), &[&format!("not among `seasons`, and are not read: \"{heading}\"")]);
        }
    }
    let apart = load(YEARS, "2024 bumper,id,x,y,2019,2020\n4,a,300,400,2,1\n").unwrap();
    assert_names(apart.warnings.concat(), &["not among `seasons`", "2024 bumper"]);
    for (heading, cell) in [("Price 2020", "4"), ("Total (t)", "3"), ("2021 (t/ha)", "4"), ("Notes 2020", "wet")] {
        let warnings = load(YEARS, &farms(heading, cell)).unwrap().warnings.concat();
        assert!(!warnings.contains("not among `seasons`"), "{warnings}");
    }
}

#[test]
fn bad_cells_do_not_hide_the_years_of_a_list() {
    for (cell, words) in [("", "write 0 for none"), ("lots", "lots")] {
        let farms = format!("Farm,x,y,2019 (t),2020 (t)\na,300,400,2,{cell}\nb,600,0,3,7\n");
        let (scratch, path) = folder(&[("farms.csv", farms.as_bytes())]);
        assert_names(ReadOptions::new().inspect(&path).unwrap_err(), &["row 2", words]);
        let starter = agrinet_io::init_from(Kind::Clustering, scratch.path().join("own"), &[path]).unwrap();
        assert_names(std::fs::read_to_string(&starter).unwrap(), &[r#"seasons = [{ id = "2019" }, { id = "2020" }]"#]);
        assert_names(agrinet_io::read(starter).unwrap_err(), &["row 2", words]);
    }
    let (_scratch, path) = folder(&[("visits.csv", b"id,x,y,2019,2020\na,300,400,seen,\nb,600,0,seen,seen\n")]);
    assert_names(ReadOptions::new().inspect(path).unwrap(), &["2 places"]);
}

#[test]
fn weights_for_only_some_seasons_get_a_warning() {
    let farms = "id,x,y,2019,2020\na,300,400,2,1\n";
    let bare = "seasons = [{ id = 2019 }, { id = 2020 }]\nsources = \"farms.csv\"";
    assert_eq!(load(bare, farms).unwrap().warnings, [""; 0]);
    let written = load(&bare.replace("2020", "2020, weight = 2"), farms);
    let set = load_with(ReadOptions::new().set("seasons.2020.weight", 2), bare, farms);
    for loaded in [written, set] {
        assert_names(loaded.unwrap().warnings.concat(), &["only some seasons have a `weight`", "1/2 each: \"2019\";"]);
    }
}

#[test]
fn a_kind_of_site_heads_the_ids_of_sites() {
    for heading in ["Store", "Warehouse", "Collection point"] {
        let sites = format!("{heading},x,y\nNorth,300,400\nSouth,600,0\n");
        let farms = b"Farm,x,y,supply\na,300,0,2\n";
        let (scratch, path) = folder(&[("farms.csv", farms), ("stores.csv", sites.as_bytes())]);
        let files = [path, scratch.path().join("stores.csv")];
        let starter = agrinet_io::init_from(Kind::Clustering, scratch.path().join("own"), &files).unwrap();
        assert!(!std::fs::read_to_string(&starter).unwrap().contains("not used"));
        assert_eq!(agrinet_io::read(starter).unwrap().network().sites()[1].id, "South");
    }
}
