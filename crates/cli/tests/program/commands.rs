//! Output, exit codes and messages.

use agrinet_testkit::assert_close;
use serde_json::{Value, json};

use crate::Desk;

#[test]
fn solve_edit_check_and_start_again() {
    let desk = Desk::new();
    let mut plan = desk.json("solve case.json --iterations 20000 --json --out plan.json");
    assert_close(plan["objective"].as_f64().unwrap(), 536.7, 1.0);
    assert_eq!(plan, serde_json::from_str::<Value>(&desk.read("plan.json")).unwrap());
    assert!(desk.succeed("check case.json plan.json").contains("536.7"));

    plan["routes"] = json!([{"depot": "F3", "stops": plan["open"]}]);
    desk.write("edited.json", &plan.to_string());
    let checked = desk.run("check case.json edited.json");
    assert!(checked.code == Some(1) && checked.out.contains("above the capacity of 10"), "{}", checked.out);
    let mended = desk.json("solve case.json --iterations 20000 --start edited.json --json");
    assert_close(mended["objective"].as_f64().unwrap(), 536.7, 1.0);
}

#[test]
fn a_start_outlives_the_removal_of_a_farm_and_of_its_centre() {
    for kind in agrinet::Kind::ALL {
        let desk = Desk::new();
        desk.succeed(&format!("init {kind} district"));
        let plan = desk.json("solve district/problem.toml --iterations 1000 --json --out plan.json");
        let (gone, mut problem) = (&plan["assignments"][0], desk.json("convert district/problem.toml"));
        problem["sources"].as_array_mut().unwrap().retain(|source| source["id"] != gone["source"]);
        let site = problem["sites"].as_array_mut().unwrap().iter_mut().find(|site| site["id"] == gone["site"]);
        site.unwrap()["id"] = json!("another");
        desk.write("changed.json", &problem.to_string());
        let ended = desk.run("solve changed.json --iterations 1000 --start plan.json");
        assert!(ended.code == Some(0) && ended.err.contains(gone["source"].as_str().unwrap()), "{}", ended.err);
        assert_eq!(desk.run("check changed.json plan.json").code, Some(2));
    }
}

#[test]
fn bad_input_exits_2_and_no_plan_exits_1() {
    let desk = Desk::new();
    let mut case: Value = serde_json::from_str(&desk.read("case.json")).unwrap();
    case["sources"][0]["supply"] = json!(1_000);
    desk.write("heavy.json", &case.to_string());
    for (line, code, cause) in [
        ("solve missing.json", 2, "missing.json"),
        ("solve case.json --method de", 2, "water-flow"),
        ("solve case.json --time-limit -1", 2, "seconds"),
        ("solve case.json --out nowhere/plan.json", 2, "nowhere"),
        ("solve case.json --out plan.docx", 2, "html"),
        ("solve case.json --out case.json", 2, "case.json"),
        ("pareto case.json", 2, "plant-siting"),
        ("generate clustering --sources 1000000000", 2, "1000000000"),
        ("generate location-routing --sources 3 --sites 9", 2, "no plan"),
        ("solve heavy.json", 1, "C1"),
    ] {
        let ended = desk.run(line);
        assert_eq!((ended.code, ended.out.as_str()), (Some(code), ""), "{line}");
        assert!(ended.err.contains(cause), "{line}: {}", ended.err);
    }
}

#[test]
fn every_starter_and_every_generator_gives_a_plan_that_checks() {
    for kind in agrinet::Kind::ALL {
        let desk = Desk::new();
        desk.succeed(&format!("init {kind} district"));
        desk.succeed(&format!("generate {kind} --sources 20 --out drawn.toml"));
        for problem in ["district/problem.toml", "drawn.toml"] {
            desk.succeed(&format!("solve {problem} --iterations 1000 --out plan.json"));
            desk.succeed(&format!("convert {problem} whole.json"));
            desk.succeed("check whole.json plan.json");
        }
    }
}

#[test]
fn a_tour_of_a_table_of_places() {
    let desk = Desk::new();
    desk.write("places.csv", "name,x,y\na,0,0\nc,4,3\nb,0,3\nd,4,0\n");
    let tour = desk.json("tour places.csv --json");
    assert_eq!(
        (tour["length"].as_f64(), &tour["status"], &tour["tour"][2]),
        (Some(14.0), &json!("optimal"), &json!("c"))
    );
}

#[test]
fn schemas_completions_and_models_are_printed() {
    let desk = Desk::new();
    assert!(desk.json("schema problem").to_string().contains("opening_cost"));
    assert!(desk.json("schema plan").to_string().contains("direct_trips"));
    assert!(desk.succeed("completions bash").contains("--time-limit"));
    if cfg!(feature = "milp") {
        desk.succeed("convert case.json --out model.lp --out model.mps");
        assert!(desk.read("model.mps").contains("ENDATA") && desk.read("model.lp").to_lowercase().contains("min"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_keeps_the_best_plan() {
    let desk = Desk::new();
    desk.succeed("generate location-routing --sources 300 --out large.json");
    let mut command = desk.command("solve large.json --iterations 1000000000000 --threads 3 --out plan.json");
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    // The search has begun once its three threads run beside the main one and the signal handler's.
    while std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 5 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {0}; kill -INT {0}", child.id())])
        .status()
        .unwrap();
    assert!(child.wait().unwrap().success());
    desk.succeed("check large.json plan.json");
}

#[test]
fn every_run_says_what_it_read_and_the_report_repeats_it() {
    let desk = Desk::new();
    desk.write("farms.csv", "Farm,GPS,Harvest (t)\nA,\"16.4, 102.7\",3\nB,\"16.5, 102.75\",4\n");
    desk.write("stores.csv", "id,lat,lon,Holds\nDepot,16.45,102.8,5\n");
    desk.succeed("init location-routing district --from farms.csv stores.csv");
    for line in [
        "solve district/problem.toml --iterations 100 --json --out plan.json --out report.html",
        "check district/problem.toml plan.json",
        "convert district/problem.toml",
    ] {
        let ended = desk.run(line);
        assert_eq!(ended.code, Some(0), "{}", ended.err);
        for part in ["2 sources, supply 7 t", "position from \"GPS\"", "read: distances: great circles", "warning:"] {
            assert!(ended.err.contains(part), "{line}: {}", ended.err);
        }
    }
    let report = desk.read("report.html");
    assert!(report.contains("1 warning") && report.contains("Holds") && report.contains("What was read"));
    assert!(desk.succeed("inspect district/problem.toml").contains("not used   \"Holds\""));
    assert_eq!(desk.json("inspect farms.csv --json")["files"][0]["totals"]["supply"], json!(7));
    assert!(desk.run("tour farms.csv --rounding nearest").err.contains("2 stops"));
    assert_eq!(desk.json("tour farms.csv --rounding nearest --json")["length"].as_f64(), Some(24.0));
}

#[cfg(feature = "milp")]
#[test]
fn the_dairy_starter_is_solved_checked_and_taken_as_a_start() {
    let desk = Desk::new();
    desk.succeed("init location-routing dairy --vehicles");
    let plan = desk.json("solve dairy/problem.toml --method milp --iterations 10000 --json --out plan.json");
    assert_eq!(plan["status"], "optimal");
    assert_eq!(plan["skipped"][0], "Farm 10");
    assert_eq!(desk.json("check dairy/problem.toml plan.json --json")["objective"], plan["objective"]);
    let again = desk.json("solve dairy/problem.toml --method milp --iterations 10000 --start plan.json --json");
    assert_eq!((&again["status"], &again["objective"]), (&plan["status"], &plan["objective"]));
    assert_eq!(desk.run("solve dairy/problem.toml --out plan.sol").code, Some(2));
    assert_eq!(desk.run("init clustering other --vehicles").code, Some(2));
}

#[test]
fn the_printed_tuning_values_can_be_edited_and_passed_back() {
    let desk = Desk::new();
    desk.succeed("generate location-routing --sources 40 --out farms.json");
    let printed = desk.succeed("params");
    let objective =
        |flags: &str| desk.json(&format!("solve farms.json --iterations 300 --json{flags}"))["objective"].clone();
    desk.write("same.toml", &printed);
    assert_eq!(objective(" --params same.toml"), objective(""));
    desk.write("hot.toml", &printed.replace("start_temperature = 1.0", "start_temperature = 500"));
    assert_ne!(objective(" --params hot.toml"), objective(""));

    desk.write("wrong.toml", "blinks = 0.1");
    for (line, message) in [
        ("solve farms.json --params wrong.toml", "unknown field `blinks`"),
        ("solve farms.json --params absent.toml", "absent.toml: cannot be read"),
        ("solve farms.json --params hot.toml --method alns", "not for `alns`"),
    ] {
        let ended = desk.run(line);
        assert!(ended.code == Some(2) && ended.err.contains(message), "{line}: {}", ended.err);
    }
}

#[test]
fn a_gap_is_reported_as_proved_or_as_missed() {
    let desk = Desk::new();
    desk.succeed("generate storage-network --sources 200 --sites 40 --out stores.json");
    let told = |flags: &str| desk.run(&format!("solve stores.json {flags}"));
    let proved = told("--iterations 200000 --gap 20%");
    assert!(proved.code == Some(0) && proved.err.contains("within 20% of the optimum"), "{}", proved.err);
    let missed = told("--iterations 10 --gap 0.001");
    assert!(missed.code == Some(0) && missed.err.contains("a gap of 0.001% was asked for"), "{}", missed.err);
    for wrong in ["-1", "2,5", "inf"] {
        let refused = told(&format!("--gap {wrong}"));
        assert!(refused.code == Some(2) && refused.err.contains("expected a percentage"), "{}", refused.err);
    }
}
