//! The paper's worked example, on its published data.

use agrinet::metaheuristics::Decoder;
use agrinet::solvers::location_routing::Workspace;
use agrinet::{Options, Place, Problem, Route, SourceId, io};
use agrinet_examples::{Fallible, read};

/// Track 1 of Table 5.
const TRACK: [f64; 12] = [0.77, 0.31, 0.46, 0.43, 0.15, 0.57, 0.65, 0.05, 0.24, 0.52, 0.86, 0.75];

pub(crate) fn run() -> Fallible {
    let problem = read("rubber-five-farms.json")?;
    let Problem::LocationRouting(rubber) = &problem else { return Err("not location-routing".into()) };
    println!("The five farms: the shorter tour burns more fuel.");
    for (farms, published) in [([1, 4, 2, 5, 3], "177 km, 19.487 L"), ([1, 3, 4, 2, 5], "179 km, 18.978 L")] {
        let places = farms.map(|farm| Place::from(SourceId::new(farm - 1)));
        let route = Route::new(places[0], places[1..].iter().copied());
        let legs = route.legs().filter_map(|(a, b)| rubber.network().distance(a, b).zip(rubber.fuel_rate(a, b)));
        let (km, litres) = legs.fold((0.0, 0.0), |sum, (km, rate)| (sum.0 + km, sum.1 + km * rate));
        println!("  {farms:?}: {km} km, {litres:.3} L (paper: {published})");
    }
    let decoded =
        (&Workspace::new(rubber)).decode(ndarray::aview1(&TRACK)).to_plan().ok_or("the track breaks a rule")?;
    println!("Track 1 of Table 5 decodes to {:.3} baht (paper: 595.952). The optimum:\n", decoded.objective());
    println!("{}", io::summary(&problem, &agrinet::solve(&problem, &Options::new())?));
    Ok(())
}
