//! A stand-in for the 95-farm case, printed like Table 16, and what planning by fuel saves.

use agrinet::location_routing::{Generator, LocationRouting};
use agrinet::{Method, Plan, Problem, Route};
use agrinet_examples::{Arguments, Fallible, per_cent_above, timed};

use crate::comparison::best_of;

fn print_trips(rubber: &LocationRouting, plan: &Plan, fuel_price: f64) {
    let (network, decisions) = (rubber.network(), plan.decisions());
    let direct = decisions.direct_trips.iter().flat_map(|full| vec![Route::new(full.site, [full.source]); full.trips]);
    let mut trips: Vec<Route> = direct.chain(decisions.routes.iter().cloned()).collect();
    trips.sort_by_key(|trip| trip.depot);
    println!("no. centre           km   litres      baht  farms");
    let mut total_km = 0.0;
    for (trip, number) in trips.iter().zip(1..) {
        let km: f64 = trip.legs().filter_map(|(from, to)| network.distance(from, to)).sum();
        let baht: f64 = trip.legs().filter_map(|(from, to)| rubber.leg_cost(from, to)).sum();
        let farms = trip.stops.iter().map(|&stop| network.id(stop)).collect::<Vec<_>>().join("-");
        println!(
            "{number:>3} {:<10} {km:>8.2} {:>8.2} {baht:>9.2}  {farms}",
            network.id(trip.depot),
            baht / fuel_price
        );
        total_km += km;
    }
    println!("total {total_km:>17.2} {:>8.2} {:>9.2}", plan.objective() / fuel_price, plan.objective());
}

pub(crate) fn run(arguments: &Arguments) -> Fallible {
    let rubber = Generator::case_study().generate(1)?;
    let (problem, auto) = (Problem::from(rubber.clone()), timed(Method::Auto, arguments.choose(3.0, 60.0)));
    let effort = arguments.choose((1, 500), (5, 1_000));
    let vansas = best_of(&problem, Method::Vansas1, effort).ok_or("VaNSAS found no plan")?;
    println!(
        "\nTable 16 on a stand-in with 95 farms: VaNSAS-1, {} iterations in {:.1} s",
        effort.1,
        vansas.provenance().seconds
    );
    print_trips(&rubber, &vansas, rubber.roads().ok_or("the stand-in has no roads")?.fuel_price);
    println!("The paper, on its unpublished data: 9 centres, 22 routes, 5,031.59 km and 13,280.45 baht in 18 minutes.");

    let by_fuel = agrinet::solve(&problem, &auto)?;
    let shortest = agrinet::solve(&rubber.to_builder().without_roads().build()?.into(), &auto)?;
    let by_distance = agrinet::check(&problem, shortest.decisions()).objective();
    let against_vansas = per_cent_above(by_fuel.objective(), vansas.objective());
    println!("\nauto, planning by fuel:     {:.2} baht ({against_vansas:+.2}% against VaNSAS-1)", by_fuel.objective());
    println!("auto, planning by distance: {by_distance:.2} baht");
    println!("Planning by fuel saves {:.2}% on this stand-in.", -per_cent_above(by_fuel.objective(), by_distance));
    arguments.write(&problem, &by_fuel)
}
