//! What the readers make of every number and key, on tiny files of our own.

use agrinet_model::{SiteId, SourceId};

use super::*;

const SQUARE: &str = "NAME : square\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n\
    NODE_COORD_SECTION\n1 0 0\n2 20 20\n3 0 20\nDEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n";
/// Three sites, before the demands and costs of two customers.
const SITES: &str = "3 2\n90 11\n90 12\n90 13\n";

fn read_as(text: &str, format: Option<Format>, rounding: Option<Rounding>) -> Result<(Benchmark, String), Error> {
    let notes = &mut Notes::default();
    let is_guessed = format.is_none();
    let format = format.map_or_else(|| recognise(text, "file", notes), Ok)?;
    let read = parse(text, Layout { format, is_guessed }, rounding, "file", notes)?;
    Ok((read, notes.warnings.join("\n")))
}

/// The problem and the warnings.
fn read(text: &str) -> (Problem, String) {
    let (read, warnings) = read_as(text, None, None).unwrap();
    (read.problem, warnings)
}

fn refusal(text: &str) -> String {
    read_as(text, None, None).err().expect("the file is refused").to_string()
}

fn with_keys(keys: &str) -> String {
    SQUARE.replace("CAPACITY : 10\n", &format!("CAPACITY : 10\n{keys}\n"))
}

fn first_distance(problem: &Problem) -> f64 {
    problem.network().distance(SourceId::new(0), SiteId::new(0)).unwrap()
}

#[track_caller]
fn assert_says(message: &str, part: &str) {
    assert!(message.contains(part), "no {part:?} in: {message}");
}

#[test]
fn line_breaks_tell_or_library_from_holmberg() {
    let expected = read(&format!("{SITES}4 8\n1 5\n2 6\n3 7\n"));
    assert_eq!((expected.0.network().total_supply(), expected.1.as_str()), (12.0, ""));
    for body in ["4\n1 2 3\n8\n5 6 7\n", "4\n1 2\n3\n8\n5 6\n7\n", "4 1 2 3\n8 5 6 7\n"] {
        let (found, warnings) = read_as(&format!("{SITES}{body}"), None, None).unwrap();
        assert_eq!((&found.problem, warnings.as_str()), (&expected.0, ""), "{body}");
        assert_says(&found.layout, "OR-Library layout (guessed");
    }
    // Here every row of Holmberg's would start a line too.
    let (problem, _) = read("2 3\n100 10\n100 10\n5\n1 50\n6\n2 60\n7\n70 3\n");
    assert_eq!(problem.network().total_supply(), 18.0);
}

#[test]
fn numbers_that_fit_two_layouts_need_a_format() {
    for body in ["4 1 2 3 8 5 6 7", "4\n1\n2\n3\n8\n5\n6\n7"] {
        let text = format!("{SITES}{body}");
        assert_says(&refusal(&text), "--format orlib");
        for (format, supply) in [(Format::Holmberg, 5.0), (Format::OrLibrary, 12.0)] {
            let (found, _) = read_as(&text, Some(format), None).unwrap();
            assert_eq!(found.problem.network().total_supply(), supply);
            assert!(!found.layout.contains("guessed"));
        }
    }
    // Only one order gives demands that the sites could take.
    let (problem, warnings) = read(&format!("{SITES}4 500 2 3 8 5 6 7"));
    assert_eq!(problem.network().total_supply(), 12.0);
    assert_says(&warnings, "--format holmberg");
}

#[test]
fn leftover_numbers_are_named_and_a_foreign_layout_is_refused() {
    assert_says(&read(&format!("{SITES}4 8\n1 5\n2 6\n3 7\n41 42\n")).1, "line 9: 2 number(s) from \"41\"");
    let two_echelons = "2 3\n750 100\n1000 400\n5 5\n1 1 300 50\n9 9 300 60\n2 3 10\n4 5 20\n6 7 30\n";
    assert_says(&refusal(two_echelons), "no known layout");
    assert_says(&refusal("2\n1\n0 0\n1 1\n"), "Prodhon layout (guessed");
}

#[test]
fn or_library_says_what_it_cannot_take_over() {
    assert_says(&read("2 2\n9 1\n9 1\n6\n1 2\n7\n3 4\n").1, "single site");
    assert_says(&refusal("2 2\ncapacity 1\ncapacity 1\n6\n1 2\n7\n3 4\n"), "replace it");
}

#[test]
fn the_ends_of_cordeau_lines_are_accounted_for() {
    let file = |end: &str| format!("2 3 1 2\n0 80\n0 80\n1 1 1 0 7 {end}\n2 3 4 0 0 0 0\n3 0 0 0 0 0 0\n");
    assert_eq!(read(&file("1 2 1 2")).1, "");
    for end in ["1 1 2", "2 2 1 2", "1 2 1 2 60 120"] {
        assert_says(&read(&file(end)).1, "from line 4");
    }
}

#[test]
fn fleet_keys_are_obeyed() {
    let keys = "VEHICLES : 2\nVEHICLES_FIXED_COST : 7\nVEHICLES_UNIT_DISTANCE_COST : 3\nVEHICLES_MAX_DURATION : 90";
    let (problem, warnings) = read(&with_keys(keys));
    let fleet = problem.fleet().unwrap();
    assert_eq!((fleet.routes.max, fleet.route_cost, fleet.cost_per_distance), (Some(2), 7.0, 3.0));
    assert_eq!((fleet.max_route_length, warnings.as_str()), (Some(90.0), ""));
}

#[test]
fn service_counts_towards_a_duration_but_not_towards_a_distance() {
    for (keys, limit, service) in [
        ("DISTANCE : 70", 70.0, 5.0),
        ("VEHICLES_MAX_DISTANCE : 70", 70.0, 0.0),
        ("VEHICLES_MAX_DISTANCE : 70\nDISTANCE : 60", 60.0, 5.0),
    ] {
        let (problem, _) = read(&with_keys(&format!("SERVICE_TIME : 5\n{keys}")));
        assert_eq!(problem.fleet().unwrap().max_route_length, Some(limit));
        assert_eq!(problem.network().sources()[0].service, service);
    }
    assert_says(&refusal(&with_keys("SERVICE_TIME : 5\nVEHICLES_MAX_DISTANCE : 60\nDISTANCE : 70")), "keep one");
    let (problem, _) = read(&SQUARE.replace("EOF", "SERVICE_TIME_SECTION\n1 0\n2 3\n3 6\n"));
    assert_eq!(problem.network().sources()[1].service, 6.0);
}

#[test]
fn whatever_is_not_obeyed_is_named() {
    assert_eq!(read(&with_keys("COMMENT : one\nCOMMENT : two\nDISPLAY_DATA_TYPE : COORD_DISPLAY")).1, "");
    for (text, warning) in [
        (with_keys("MAX_STOPS : 1"), "line 6: the key \"MAX_STOPS\""),
        (with_keys("CAPACITY : 12"), "given twice"),
        (with_keys("VEHICLES : 2 3"), "only the first number"),
        (with_keys("DISTANCE : 0"), "no limit"),
        (with_keys("COMMENT : 68.28"), "--rounding none"),
        (with_keys("EDGE_WEIGHT_FORMAT : UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3"), "not EXPLICIT"),
        (SQUARE.replace("\n2 4\n", "\n2 14\n"), "allows no such split"),
        (SQUARE.replace("\n1 0\n", "\n1 2\n"), "demand of 2 at the depot"),
        (SQUARE.replace("\n1 0\n", "\n9 2\n"), "no node"),
        (SQUARE.replace("\n1\n-1", "\n1 3\n-1"), "2 depots"),
        (format!("{SQUARE}4 1 1\n"), "follows EOF"),
    ] {
        assert_says(&read(&text).1, warning);
    }
    let notes = &mut Notes::default();
    read_tour(&with_keys("DISTANCE : 9"), None, "file", notes).unwrap();
    assert_says(&notes.warnings[0], "leaves out CAPACITY");
    assert_says(&notes.warnings[1], "\"DISTANCE\"");
}

#[test]
fn odd_values_and_sections_are_refused_by_name() {
    for trucks in ["-1", "0", "1.5"] {
        assert_says(&refusal(&with_keys(&format!("VEHICLES : {trucks}"))), &format!("VEHICLES is {trucks}"));
    }
    let windows = refusal(&SQUARE.replace("EOF", "TIME_WINDOW_SECTION\n1 0 9\n"));
    assert!(windows.contains("\"TIME_WINDOW_SECTION\" is not supported") && !windows.contains("DIMENSION"));
    assert_says(&refusal(&SQUARE.replace("DIMENSION : 3", "DIMENSION : 2")), "is DIMENSION right");
    assert_says(&refusal(&SQUARE.replace("\n1 0\n", "\n2 1\n")), "a demand twice");
}

#[test]
fn comments_late_keys_and_several_depots_are_read() {
    let expected = read(SQUARE);
    assert_eq!(
        read(&format!("# note: by hand\n{}", SQUARE.replace("2 20 20\n", "2 20 20 # far\n# 4 1 1\n"))),
        expected
    );
    assert_eq!(read(&SQUARE.replace("DIMENSION : 3\n", "").replace("EOF", "DIMENSION : 3")), expected);
    let (problem, warnings) = read(&SQUARE.replace("CVRP", "MDVRP").replace("3 5", "3 0").replace("-1", "3\n-1"));
    assert_eq!((problem.network().sites().len(), warnings.as_str()), (2, ""));
}

#[test]
fn the_rounding_rule_is_named_and_can_be_replaced() {
    let exact = 800f64.sqrt();
    for (rounding, distance, words) in [
        (None, 28.0, "nearest whole number (EUC_2D)"),
        (Some(Rounding::None), exact, "not rounded (--rounding)"),
        (Some(Rounding::Up), 29.0, "rounded up"),
    ] {
        let (found, _) = read_as(SQUARE, None, rounding).unwrap();
        assert_eq!(first_distance(&found.problem), distance);
        assert_says(&found.distances, words);
        let nodes = read_tour(SQUARE, rounding, "file", &mut Notes::default()).unwrap();
        assert_eq!((nodes.weights.distance(0, 1), nodes.distances), (distance, found.distances));
    }
    assert_eq!(first_distance(&read(&SQUARE.replace("EUC_2D", "EXACT_2D")).0), exact);
    let prodhon = "1\n1\n0 0\n1 1\n70\n140\n17\n500\n1000\n0\n";
    assert_eq!(first_distance(&read_as(prodhon, None, Some(Rounding::Down)).unwrap().0.problem), 141.0);
    let table = format!("{SITES}4 8\n1 5\n2 6\n3 7\n");
    assert_says(&read_as(&table, None, Some(Rounding::Up)).unwrap().1, "no effect");
}

#[test]
fn rounding_that_distorts_gets_a_warning() {
    let small = SQUARE.replace("20", "0.7");
    assert_says(&read(&small).1, "--rounding none");
    assert_eq!(read_as(&small, None, Some(Rounding::None)).unwrap().1, "");
    assert_eq!(read(SQUARE).1, "");
}
