//! Stand-ins for Chiang Mai and the nine provinces, whose places and roads are unpublished, and Figure 7.

use agrinet::clustering::{Clustering, Co2Factors, Distribution, Generator};
use agrinet::metaheuristics::Stream;
use agrinet::{Distance, Position, Site, Source};
use agrinet_examples::{Arguments, Fallible, cell};

use crate::simulations::{AUTO, RADIUS, RELAXED, SCVRP};

const RADIUS_KM: f64 = 128.0;

/// The counts and the tonnage are the paper's. ASSUMPTIONS: places lie within 25 km of valley towns that are spread
/// evenly over a rectangle, roads are 1.4 times the straight line, and a co-op holds 1.5 times the mean intake.
fn region(name: &str, (fields, coops): (usize, usize), tonnes: f64, [width, height]: [f64; 2]) -> Fallible<Clustering> {
    let stream = &mut Stream::new(1);
    let towns: Vec<[f64; 2]> =
        (0..coops.div_ceil(2)).map(|_| [width * stream.unit(), height * stream.unit()]).collect();
    let near_town = |index: usize, stream: &mut Stream| {
        let [x, y] = towns[index % towns.len()].map(|centre| centre + stream.between(-25.0, 25.0));
        Position::xy(x, y)
    };
    let shares: Vec<f64> = (0..fields).map(|_| stream.between(0.2, 1.8)).collect();
    let (unit, capacity) = (tonnes / shares.iter().sum::<f64>(), (1.5 * tonnes / coops as f64).round());
    let field = |index: usize| {
        Source::new(format!("field-{}", index + 1), unit * shares[index]).with_position(near_town(index, stream))
    };
    let builder = Clustering::builder().name(format!("Stand-in for {name}")).sources((0..fields).map(field));
    let coop = |index: usize| {
        Site::new(format!("co-op-{}", index + 1)).with_capacity(capacity).with_position(near_town(index, stream))
    };
    Ok(builder
        .sites((0..coops).map(coop))
        .distance(Distance::new().with_scale(1.4))
        .co2(Co2Factors::default())
        .build()?)
}

/// How the distances between fields are spread, and how often a detour is shorter than the direct road.
fn print_distances(name: &str, problem: &Clustering) {
    let network = problem.network();
    let fields: Vec<_> = network.source_ids().map(Into::into).collect();
    let matrix = network.distance_matrix(&fields, &fields);
    let pairs: Vec<(usize, usize)> = (0..fields.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let (longest, share) = (matrix.fold(0.0, |longest: f64, &km| longest.max(km)), 100.0 / pairs.len() as f64);
    let mut tenths = [0.0; 10];
    pairs.iter().for_each(|&pair| tenths[((10.0 * matrix[pair] / longest) as usize).min(9)] += share);
    let has_shortcut = |&&(a, b): &&(usize, usize)| {
        (0..fields.len()).any(|via| matrix[(a, via)] + matrix[(via, b)] < matrix[(a, b)] - 1e-9)
    };
    let shortcuts = share * pairs.iter().filter(has_shortcut).count() as f64;
    println!("{name:<22}{} {shortcuts:>10.0}", tenths.map(|share| format!("{share:>4.0}")).concat());
}

pub(crate) fn run(arguments: &Arguments) -> Fallible {
    let chiang_mai = region("Chiang Mai", (75, 16), 48_391.0, [100.0, 250.0])?;
    let provinces = region("the nine provinces", (571, 74), 699_768.0, [380.0, 330.0])?;
    let runs = [
        (&chiang_mai, RELAXED, Some(7_042.50)),
        (&chiang_mai, RADIUS, Some(4_827.82)),
        (&chiang_mai, SCVRP, Some(2_226.49)),
        (&chiang_mai, AUTO, None),
        (&provinces, SCVRP, Some(11_752.66)),
        (&provinces, AUTO, None),
    ];
    println!("\n{:<42} original km   toured km  paper, toured on the real roads", "");
    for (problem, model, published) in runs {
        let plan =
            model.solve(problem, RADIUS_KM, arguments.choose(3.0, if published.is_some() { 1_800.0 } else { 30.0 }));
        let note = match plan.as_ref().map(|plan| plan.provenance().model_solved) {
            None => "no plan within the time limit",
            Some(Some(false)) => "at the time limit",
            Some(_) => "",
        };
        let original = cell(plan.as_ref().and_then(|plan| plan.provenance().model_objective), 2);
        let toured = cell(plan.as_ref().map(agrinet::Plan::objective), 2);
        println!(
            "{:<33} {:<8} {original:>11} {toured:>11} {:>10}  {note}",
            problem.network().name(),
            model.name,
            cell(published, 2)
        );
        if let Some(plan) = plan.filter(|_| published.is_none() && std::ptr::eq(problem, &provinces)) {
            arguments.write(&problem.clone().into(), &plan)?;
        }
    }

    println!("\nFigure 7: per cent of the distances in each tenth of their range, and of roads that a detour beats");
    for distribution in [Distribution::Uniform, Distribution::Normal] {
        print_distances(&format!("{distribution:?}"), &Generator::new(75, 16).distribution(distribution).generate(1)?);
    }
    print_distances("Chiang Mai stand-in", &chiang_mai);
    println!("On a map, fields near one centre are near each other, so stars tour well. Random distances lack this.");
    Ok(())
}
