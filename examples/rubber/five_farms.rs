//! The paper's worked example, on its published data.

use agrinet::metaheuristics::Decoder;
use agrinet::solvers::location_routing::Workspace;
use agrinet::{Method, Place, Problem, Route, SourceId};
use agrinet_examples::numbers::is_same;
use agrinet_examples::{Claim, Fallible, Study, counted, read};

/// Two tours of section 3.1, with their km and litres.
const TOURS: [([usize; 5], [f64; 2]); 2] = [([1, 4, 2, 5, 3], [177.0, 19.487]), ([1, 3, 4, 2, 5], [179.0, 18.978])];
/// Track 1 of Table 5, and its cost.
const TRACK: [f64; 12] = [0.77, 0.31, 0.46, 0.43, 0.15, 0.57, 0.65, 0.05, 0.24, 0.52, 0.86, 0.75];
const TRACK_BAHT: f64 = 595.952;

pub(crate) fn run(study: &mut Study) -> Fallible {
    let problem = read("rubber-five-farms.json")?;
    let Problem::LocationRouting(rubber) = &problem else { return Err("not location-routing".into()) };
    let measured = TOURS.map(|(farms, _)| {
        let places = farms.map(|farm| Place::from(SourceId::new(farm - 1)));
        let route = Route::new(places[0], places[1..].iter().copied());
        let legs = route.legs().filter_map(|(a, b)| rubber.network().distance(a, b).zip(rubber.fuel_rate(a, b)));
        legs.fold([0.0; 2], |[km, litres], (length, rate)| [km + length, litres + length * rate])
    });
    let published = TOURS.map(|(_, totals)| totals);
    let describe = |[short, long]: [[f64; 2]; 2]| {
        format!("{} km burn {:.3} L; {} km burn {:.3} L", short[0], short[1], long[0], long[1])
    };
    let is_equal = measured.as_flattened().iter().zip(published.as_flattened()).all(|(&a, &b)| is_same(a, b));
    let claim =
        Claim::new("On the five farms, the shorter tour burns more fuel", describe(published), describe(measured));
    study.claim(claim.holds_if(is_equal, "Worked out from the published Tables 1 to 3."));

    let decoded =
        (&Workspace::new(rubber)).decode(ndarray::aview1(&TRACK)).to_plan().ok_or("the track breaks a rule")?;
    let optimum = agrinet::solve(&problem, &counted(Method::Milp, 100_000))?;
    let claim = Claim::new(
        "Track 1 of Table 5 decodes as shown",
        format!("{TRACK_BAHT} baht"),
        format!("{:.3} baht", decoded.objective()),
    );
    let reason = format!(
        "Full loads count both ways, as in the example. The {} plan costs {:.2}.",
        optimum.status(),
        optimum.objective()
    );
    study.claim(claim.holds_if(is_same(decoded.objective(), TRACK_BAHT), reason));
    Ok(())
}
