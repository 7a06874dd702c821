//! The Trieu Phong waste network of Tran et al. (2023): Tables 7 and 8, and the plan that real trucks can drive.

use agrinet::{Fleet, Limits, Method, Options, Plan, Problem, io};
use agrinet_examples::{Arguments, Fallible, open_sites, proof, read};

/// Tables 7 and 8 print the same totals, in million VND, for the three facilities.
const PUBLISHED: [(&str, f64); 3] = [("F1", 537.2), ("F2", 599.4), ("F3", 535.2)];

fn routes(problem: &Problem, plan: &Plan) -> String {
    let described = plan.decisions().routes.iter().zip(plan.report().routes()).map(|(route, totals)| {
        let stops: Vec<&str> = route.stops.iter().map(|&stop| problem.network().id(stop)).collect();
        format!("{} ({:.1} t)", stops.join("-"), totals.load)
    });
    described.collect::<Vec<_>>().join(", ")
}

fn table(title: &str, file: &str, method: Method) -> Fallible {
    let Problem::StorageNetwork(real) = read(file)? else { return Err("not a storage network".into()) };
    // The paper divides each load by the number of trucks: three trucks of 10 t then act as three of 30 t.
    let fleet = Fleet::new().with_capacity(30.0).with_routes(Limits::exactly(3));
    println!("\n{title}, under the paper's load rule, by {method}");
    println!("facility  paper     ours  opening delivery  routing  seconds");
    for (facility, published) in PUBLISHED {
        let problem = real.to_builder().fleet(fleet.clone()).only_facility(facility).build()?.into();
        let plan = agrinet::solve(&problem, &Options::new().method(method))?;
        print!("{facility:<8} {published:>6.1} {:>8.3}", plan.objective());
        plan.costs().iter().for_each(|(_, cost)| print!(" {cost:>8.3}"));
        let (seconds, open) = (plan.provenance().seconds, open_sites(&problem, &plan));
        println!(" {seconds:>8.2}  {}; opens {open}; {}", proof(&plan), routes(&problem, &plan));
    }
    Ok(())
}

fn main() -> Fallible {
    let arguments = Arguments::read()?;
    table("Table 7: 7 clusters", "trieu-phong.json", Method::MilpPublished)?;
    table(
        "Table 8: 110 households",
        "trieu-phong-households.json",
        arguments.choose(Method::Auto, Method::MilpPublished),
    )?;
    println!("Single households pack the storages better than whole clusters, so they cost less than Table 8 says.");

    let (real, published) = (read("trieu-phong.json")?, read("trieu-phong-published.json")?);
    let overloaded = agrinet::solve(&published, &Options::new())?;
    println!("\nThe paper's best plan on real 10 t trucks:\n{}", agrinet::check(&real, overloaded.decisions()));
    let plan = agrinet::solve(&real, &Options::new())?;
    println!("\nThe best plan that they can drive:\n\n{}", io::summary(&real, &plan));
    arguments.write(&real, &plan)
}
