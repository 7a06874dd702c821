//! Tables 11 to 15, on stand-ins of the sizes of Table 9.

use agrinet::location_routing::Generator;
use agrinet::{Method, Options, Plan, Problem, Status};
use agrinet_examples::statistics::{anova, mean, paired_t};
use agrinet_examples::{Arguments, Fallible, cell, timed};

const VARIANTS: [Method; 4] = [Method::Vansas1, Method::Vansas2, Method::Vansas3, Method::Vansas4];
const COLUMNS: [&str; 6] = ["exact", "vansas-1", "vansas-2", "vansas-3", "vansas-4", "auto"];
/// Each group's name, the seconds that Lingo was given, and the paper's mean gaps of the four variants.
const GROUPS: [(&str, f64, [f64; 4]); 3] = [
    ("small", 3_600.0, [0.0; 4]),
    ("medium", 48.0 * 3_600.0, [-3.05, -3.02, -2.45, -2.82]),
    ("large", 120.0 * 3_600.0, [8.60, 9.13, 10.23, 8.76]),
];

/// One instance's cost in each column.
type Row = [Option<f64>; 6];

/// The best of several runs, as the paper reports it.
pub(crate) fn best_of(problem: &Problem, method: Method, (runs, iterations): (u64, u64)) -> Option<Plan> {
    let solve = |seed| agrinet::solve(problem, &Options::new().method(method).iterations(iterations).seed(seed)).ok();
    (1..=runs).filter_map(solve).min_by(|a, b| a.objective().total_cmp(&b.objective()))
}

fn measure(name: &str, problem: &Problem, exact_seconds: f64, arguments: &Arguments) -> Row {
    // From nothing, HiGHS needs minutes for its first plan, so it begins where one iteration of the swap heuristic ends.
    let options = timed(arguments.choose(Method::Milp, Method::MilpPublished), exact_seconds);
    let start = best_of(problem, Method::Swap, (1, 1)).map(|plan| plan.decisions().clone());
    let exact = agrinet::solve(problem, &start.into_iter().fold(options, Options::start)).ok();
    let [first, second, third, fourth] =
        VARIANTS.map(|method| best_of(problem, method, arguments.choose((1, 40), (5, 1_000))));
    let auto = agrinet::solve(problem, &timed(Method::Auto, arguments.choose(0.3, 10.0))).ok();
    let status =
        exact.as_ref().map_or("no plan", |plan| if plan.status() == Status::Optimal { "proved" } else { "time limit" });
    let plans = [exact, first, second, third, fourth, auto];
    print!("{name:<3} {status:<10}");
    for plan in plans.iter().map(Option::as_ref) {
        print!(" {:>9} {:>6}", cell(plan.map(Plan::objective), 2), cell(plan.map(|plan| plan.provenance().seconds), 2));
    }
    println!(" {:>9}", cell(plans[0].as_ref().and_then(Plan::bound), 2));
    plans.map(|plan| plan.as_ref().map(Plan::objective))
}

/// Equation (16), which divides by the heuristic's cost, for the instances on which the exact solver has a plan.
fn gaps(rows: &[Row], column: usize) -> Vec<f64> {
    rows.iter().filter_map(|row| row[column].zip(row[0])).map(|(own, exact)| 100.0 * (own - exact) / own).collect()
}

fn print_header(corner: &str) {
    println!("{corner:<9}{}", COLUMNS[1..].iter().map(|name| format!("{name:>10}")).collect::<String>());
}

fn print_t_tests(title: &str, rows: &[Row]) {
    println!("\n{title}: p-values of paired t-tests (a dash: equal costs, or too few pairs)");
    print_header("");
    for (first, name) in COLUMNS.iter().enumerate().take(COLUMNS.len() - 1) {
        print!("{name:<9}{}", " ".repeat(10 * first));
        for second in first + 1..COLUMNS.len() {
            let test = paired_t(rows.iter().filter_map(|row| row[first].zip(row[second])));
            print!("{:>10}", cell(test.map(|test| test.p), 3));
        }
        println!();
    }
}

pub(crate) fn run(arguments: &Arguments) -> Fallible {
    let protocol = arguments
        .choose("`milp` for 1 s; one run of 40 iterations", "`milp-published`; best of 5 runs of 1,000 iterations");
    println!("\nTable 11 on stand-ins: baht and seconds ({protocol})");
    println!("{:<14}{}     bound", "", COLUMNS.map(|name| format!("{name:>17}")).concat());
    let mut groups: Vec<Vec<Row>> = Vec::new();
    for (sizes, (_, seconds, _)) in Generator::PUBLISHED_SIZES.chunks(5).zip(GROUPS) {
        let mut rows = Vec::new();
        for (&(name, farms, kg), seed) in sizes.iter().zip(1..) {
            let problem = Generator::new(farms).total_supply(kg).generate(seed)?.into();
            rows.push(measure(name, &problem, arguments.choose(1.0, seconds), arguments));
        }
        groups.push(rows);
    }

    println!("\nTable 12: mean gap to the exact solver's plan, in per cent (the paper's large gaps are to a bound)");
    print_header("");
    for (rows, (name, _, published)) in groups.iter().zip(GROUPS) {
        let means: String = (1..6).map(|column| format!("{:>10}", cell(Some(mean(&gaps(rows, column))), 2))).collect();
        println!("{name:<9}{means}   paper: {published:?}");
    }
    print_t_tests("Table 13, medium stand-ins", &groups[1]);
    print_t_tests("Table 14, large stand-ins", &groups[2]);
    println!("\nTable 15: does the gap depend on the size? (ANOVA; the paper has 0.001 for each variant)");
    print_header("");
    let p = |column| anova(&groups.iter().map(|rows| gaps(rows, column)).collect::<Vec<_>>()).map(|test| test.p);
    println!("{:<9}{}", "p", (1..6).map(|column| format!("{:>10}", cell(p(column), 3))).collect::<String>());
    Ok(())
}
