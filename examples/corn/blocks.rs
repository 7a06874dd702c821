//! Tables 1 to 8, on stand-ins from the paper's generators.

use agrinet::clustering::{Clustering, Distribution, Generator};
use agrinet::{Method, Plan};
use agrinet_examples::statistics::{mean, paired_t};
use agrinet_examples::{Arguments, Fallible, cell, timed};

/// A column of a table.
#[derive(Clone, Copy)]
pub(crate) struct Model {
    pub(crate) name: &'static str,
    method: Method,
    has_radius: bool,
}

const CVRPC: Model = Model { name: "CVRPC", method: Method::Cvrpc, has_radius: false };
pub(crate) const RELAXED: Model = Model { name: "relaxed", method: Method::CvrpcRelaxed, has_radius: false };
pub(crate) const RADIUS: Model = Model { name: "radius", method: Method::CvrpcRelaxed, has_radius: true };
pub(crate) const SCVRP: Model = Model { name: "SCVRP", method: Method::Scvrp, has_radius: false };
pub(crate) const AUTO: Model = Model { name: "auto", method: Method::Auto, has_radius: false };

impl Model {
    /// `None` if the model finds no plan in the time, or is too large.
    pub(crate) fn solve(self, problem: &Clustering, radius: f64, seconds: f64) -> Option<Plan> {
        let problem = if self.has_radius { problem.to_builder().radius(radius).build().ok()? } else { problem.clone() };
        agrinet::solve(&problem.into(), &timed(self.method, seconds)).ok()
    }
}

/// The paper's mean toured distances: small sizes for CVRPC, relaxed and SCVRP, then large for relaxed, radius and SCVRP.
type Published = [[f64; 3]; 9];
const SIZES: [usize; 9] = [10, 20, 30, 40, 50, 100, 150, 200, 300];
#[rustfmt::skip]
const UNIFORM: Published = [
    [406.97, 505.61, 464.94], [551.37, 869.72, 978.88], [646.09, 1295.91, 1411.63], [709.50, 1778.50, 1942.50],
    [2103.37, 1942.80, 2298.67], [4104.90, 3271.90, 4300.70], [6166.63, 4960.33, 6247.87],
    [8003.57, 6341.50, 8255.10], [11721.53, 9667.30, 12207.67],
];
#[rustfmt::skip]
const NORMAL: Published = [
    [2121.98, 2189.28, 2215.27], [3430.22, 4159.88, 4339.68], [5097.46, 5991.90, 6308.46], [6592.14, 7877.84, 8148.83],
    [9717.82, 9608.14, 10307.93], [18605.79, 18128.96, 20155.72], [27375.98, 25651.17, 29689.73],
    [36093.95, 34631.49, 24387.03], [49433.51, 49214.48, 55874.48],
];

type Measure = fn(&Plan) -> Option<f64>;
const MEASURES: [(&str, Measure); 3] = [
    ("original", |plan| plan.provenance().model_objective),
    ("toured", |plan| Some(plan.objective())),
    ("seconds", |plan| Some(plan.provenance().seconds)),
];

/// The paper gives no radius: ours is 1.25 times the least at which every field reaches a centre.
fn radius(problem: &Clustering) -> f64 {
    let network = problem.network();
    let nearest =
        |field| network.site_ids().filter_map(|centre| network.distance(field, centre)).fold(f64::INFINITY, f64::min);
    1.25 * network.source_ids().map(nearest).fold(0.0, f64::max)
}

/// `plans` holds, for each problem, the plan of each model.
fn print_size(models: [Model; 4], plans: &[[Option<Plan>; 4]], published: [f64; 3]) {
    let value = |plan: &Option<Plan>, measure: Measure| plan.as_ref().and_then(measure);
    for (column, model) in models.iter().enumerate() {
        print!("  {:<16}", model.name);
        for (_, measure) in MEASURES {
            let values: Vec<f64> = plans.iter().filter_map(|row| value(&row[column], measure)).collect();
            print!(" {:>15}", cell(Some(mean(&values)), 2));
        }
        let found = plans.iter().filter_map(|row| row[column].as_ref());
        let cut_short = found.clone().filter(|plan| plan.provenance().model_solved == Some(false)).count();
        let notes = [(cut_short, "at the time limit"), (plans.len() - found.count(), "without a plan")];
        let notes: String =
            notes.iter().filter(|note| note.0 > 0).map(|(count, what)| format!("  {count} {what}")).collect();
        println!(" {:>13}{notes}", cell(published.get(column).copied(), 2));
    }
    for (a, b) in (0..4).flat_map(|a| (a + 1..4).map(move |b| (a, b))) {
        print!("  {:<16}", format!("{}-{}", models[a].name, models[b].name));
        for (_, measure) in MEASURES {
            let test = paired_t(plans.iter().filter_map(|row| value(&row[a], measure).zip(value(&row[b], measure))));
            print!(" {:>15}", test.map_or("-".to_owned(), |test| format!("{:.2} ({:.3})", test.statistic, test.p)));
        }
        println!();
    }
}

pub(crate) fn run(arguments: &Arguments) -> Fallible {
    let (problems, model_seconds, auto_seconds) = arguments.choose((3, 1.2, 0.1), (30, 10_000.0, 5.0));
    println!(
        "Stand-ins, {problems} of each size: means, then t (p) of paired tests. A model stops after {model_seconds} s."
    );
    for (distribution, published, first_table) in
        [(Distribution::Uniform, UNIFORM, 1), (Distribution::Normal, NORMAL, 5)]
    {
        for (fields, published) in SIZES.into_iter().zip(published) {
            if !arguments.full && ![10, 20, 50].contains(&fields) {
                continue;
            }
            let is_small = fields < 50;
            let models = if is_small { [CVRPC, RELAXED, SCVRP, AUTO] } else { [RELAXED, RADIUS, SCVRP, AUTO] };
            let table = first_table + if is_small { 0 } else { 2 };
            println!("\nTables {table} and {}: {distribution:?}, {fields} × {}", table + 1, fields / 5);
            println!("{:<18}{} paper, toured", "", MEASURES.map(|measure| format!(" {:>15}", measure.0)).concat());
            let mut plans = Vec::new();
            for seed in 1..=problems {
                let problem = Generator::new(fields, fields / 5).distribution(distribution).generate(seed)?;
                let seconds = |model: Model| if model.method == Method::Auto { auto_seconds } else { model_seconds };
                plans.push(models.map(|model| model.solve(&problem, radius(&problem), seconds(model))));
            }
            print_size(models, &plans, published);
        }
    }
    Ok(())
}
