//! What `--out` writes.

use agrinet_io as io;
use agrinet_model::{Kind, Plan, Problem};
use agrinet_testkit::{every_plan, repository_file};
use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::assert_names;

const HOSTILE: &str = r#"{"format": 1, "problem": "clustering", "name": "</title><script>alert(1)</script>",
    "sources": [{"id": "<script>", "lat": 16.5, "lon": 107.25, "supply": 1}, {"id": "=1+1", "lat": 16.75, "lon": 107, "supply": 2}],
    "sites": [{"id": "\"&'", "lat": 16, "lon": 107}]}"#;

fn written(problem: &Problem, plan: &Plan, extension: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan").with_extension(extension);
    io::write_plan(&path, problem, plan).unwrap();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1, "no temporary file is left");
    std::fs::read(path).unwrap()
}

fn hostile(extension: &str) -> Vec<u8> {
    let problem = io::from_str(HOSTILE).unwrap();
    written(&problem, &every_plan(&problem)[0], extension)
}

#[test]
fn names_stay_text_everywhere() {
    let text = |extension| String::from_utf8(hostile(extension)).unwrap();
    assert_eq!((text("svg").matches("<script").count(), text("html").matches("<script").count()), (0, 1));
    assert_names(text("svg"), &["&lt;script&gt;"]);
    assert!(text("csv").contains("'=1+1") && !text("csv").contains(",=1+1"));

    let mut workbook = Xlsx::new(std::io::Cursor::new(hostile("xlsx"))).unwrap();
    let sheets = workbook.worksheets();
    assert!(sheets.iter().any(|(_, cells)| cells.used_cells().any(|cell| *cell.2 == Data::String("=1+1".to_owned()))));
    assert!(sheets.iter().all(|(name, _)| workbook.worksheet_formula(name).unwrap().used_cells().next().is_none()));
}

#[test]
fn geojson_is_valid_with_longitude_first() {
    let text = String::from_utf8(hostile("geojson")).unwrap();
    text.parse::<geojson::GeoJson>().unwrap();
    let collection: Value = serde_json::from_str(&text).unwrap();
    let features = collection["features"].as_array().unwrap();
    let farm = features.iter().find(|feature| feature["properties"]["name"] == "<script>").unwrap();
    assert_eq!(farm["geometry"]["coordinates"], json!([107.25, 16.5]));
    assert!(features.iter().any(|feature| feature["geometry"]["coordinates"].as_array().unwrap().len() == 4));
}

fn links(html: &str) -> usize {
    html.split("<a ").skip(1).filter(|rest| rest.split('>').next().is_some_and(|tag| tag.contains("href="))).count()
}

#[test]
fn every_problem_has_every_output_and_a_report_that_needs_no_network() {
    for kind in Kind::ALL {
        let problem = io::read(repository_file(&format!("testkit/format-1/{kind}.problem.json"))).unwrap();
        let stored = io::read_plan(repository_file(&format!("testkit/format-1/{kind}.plan.json")), &problem).unwrap();
        let plan = Plan::new(&problem, stored.decisions).unwrap().with_provenance(stored.provenance);
        for extension in ["json", "csv", "geojson", "svg", "html"] {
            let text = String::from_utf8(written(&problem, &plan, extension)).unwrap();
            problem.network().sources().iter().for_each(|source| assert_names(&text, &[&source.id]));
            assert!(!text.contains("NaN") && !text.contains("src="), "{kind} {extension}");
            // A link loads nothing until it is followed.
            assert_eq!(text.matches("href=").count(), links(&text), "{kind} {extension}");
        }
        assert_names(
            String::from_utf8(written(&problem, &plan, "html")).unwrap(),
            &["reakdown", "How full each site", "Convergence"],
        );
    }
}

#[test]
fn a_map_without_positions_says_so() {
    let problem = agrinet_model::clustering::Generator::new(3, 1).generate(1).unwrap().into();
    assert_names(String::from_utf8(written(&problem, &every_plan(&problem)[0], "html")).unwrap(), &["laid out"]);
}

#[test]
fn every_starter_reads_without_a_warning_and_none_overwrites() {
    for &kind in Kind::ALL {
        let folder = tempfile::tempdir().unwrap();
        let loaded = io::load(io::init(kind, folder.path()).unwrap(), None).unwrap();
        assert_eq!((loaded.problem.kind(), loaded.warnings, loaded.problem.screen().is_ok()), (kind, Vec::new(), true));
        assert!(io::init(kind, folder.path()).is_err());
    }
}
