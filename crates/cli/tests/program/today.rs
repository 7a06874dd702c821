//! Today's plan from a spreadsheet: `check`, `--start` and `--baseline`.

use agrinet_testkit::assert_close;

use crate::Desk;

const TODAY: &str = "source,site,route,stop\nA,Depot,1,1\nC,Depot,1,2\nB,Depot,2,1\n";

/// Three farms on the corners of a rectangle, whose fourth is the depot. Today they take 12 + 10; one round takes 14.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("farms.csv", "id,x,y,supply\nA,0,3,3\nB,4,3,4\nC,4,0,5\n");
    let sites = "sites = [{ id = 'Depot', x = 0, y = 0 }]";
    desk.write(
        "p.toml",
        &format!("format = 1\nproblem = 'location-routing'\nsources = 'farms.csv'\n{sites}\nfleet.capacity = 20"),
    );
    desk.write("today.csv", TODAY);
    desk
}

#[test]
fn a_list_is_priced_and_a_start_from_it_states_the_saving() {
    let desk = desk();
    assert_eq!(desk.json("check p.toml today.csv --json --out today.xlsx")["objective"], 22.0);
    let summary = desk.succeed("solve p.toml --iterations 200 --start today.xlsx --out best.csv");
    assert!(summary.contains("saves 8, or 36%, on the start's 22"), "{summary}");
    assert_eq!(desk.json("check p.toml best.csv --json")["objective"], 14.0);
}

#[test]
fn a_baseline_is_compared_in_the_summary_the_report_and_a_plan_file_that_still_checks() {
    let desk = desk();
    let plan = desk.json("solve p.toml --iterations 200 --baseline today.csv --json --out plan.json --out report.html");
    assert_close(plan["comparison"]["saving"]["cost"].as_f64().unwrap(), 8.0, 1.0);
    assert_eq!(plan["comparison"]["baseline"]["trucks"], 2);
    assert!(desk.read("plan.json").contains("comparison") && desk.read("report.html").contains("aseline"));
    desk.succeed("check p.toml plan.json");
    assert!(desk.succeed("solve p.toml --iterations 200 --baseline today.csv").contains("36"));
}

#[test]
fn todays_list_is_never_written_over() {
    let desk = desk();
    for line in ["check p.toml today.csv --out today.csv", "solve p.toml --baseline today.csv --out today.csv"] {
        assert_eq!((desk.run(line).code, desk.read("today.csv").as_str()), (Some(2), TODAY));
    }
}

#[test]
fn a_plan_that_breaks_rules_gets_its_report_and_a_line_for_each_file_that_cannot_show_them() {
    let desk = desk();
    let ended = desk.run("check p.toml today.csv --set fleet.capacity=7 --out today.xlsx --out today.html");
    assert_eq!(ended.code, Some(1));
    assert!(desk.read("today.html").contains("1 above the capacity of 7"));
    assert!(
        ended.err.contains("today.xlsx is not written") && !desk.0.path().join("today.xlsx").exists(),
        "{}",
        ended.err
    );
}

#[test]
fn a_check_gives_its_verdict_and_then_the_summary_in_units() {
    let desk = desk();
    let line = "check p.toml today.csv --set units.money=EUR --set units.distance=km";
    let kept = desk.succeed(line);
    assert!(kept.starts_with("The plan keeps every rule.\n"), "{kept}");
    for part in ["Use the one site, Depot.", "Total cost", "22 EUR", "22 km"] {
        assert!(kept.contains(part), "{kept}");
    }
    let broken = desk.run(&format!("{line} --set fleet.capacity=7"));
    assert_eq!(broken.code, Some(1));
    assert!(broken.out.starts_with("The plan breaks 1 rule:\n") && broken.out.contains("22 km"), "{}", broken.out);
}
