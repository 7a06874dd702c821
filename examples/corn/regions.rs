//! Stand-ins for Chiang Mai and the nine provinces, whose places and roads are unpublished, and Figures 4 to 7.

use agrinet::clustering::{Clustering, Co2Factors, Distribution, Generator};
use agrinet::metaheuristics::Stream;
use agrinet::{Distance, Place, Position, Site, Source};
use agrinet_examples::numbers::{greatest, grouped, list};
use agrinet_examples::statistics::{mean, skewness};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, in_parallel};

use crate::emissions::{CHIANG_MAI_TONNES, PROVINCES_TONNES};
use crate::models::{self, Model, Toured};

const RADIUS_KM: f64 = 128.0;
/// Each model with its published original and toured km in Chiang Mai. SCVRP comes last.
const CHIANG_MAI: [(Model, [f64; 2]); 3] = [
    (Model::Relaxed, [1_162.65, 7_042.50]),
    (Model::Radius, [1_294.27, 4_827.82]),
    (Model::Scvrp, [5_296.84, 2_226.49]),
];
const PROVINCES: [f64; 2] = [33_335.17, 11_752.66];
const BINS: usize = 20;

/// What the paper publishes of a region, and the km east and north over which we spread it.
struct Region {
    name: &'static str,
    fields: usize,
    coops: usize,
    tonnes: f64,
    extent: [f64; 2],
}

impl Region {
    fn draw(&self, seed: u64) -> Fallible<Clustering> {
        let stream = &mut Stream::new(seed);
        let towns: Vec<[f64; 2]> =
            (0..self.coops.div_ceil(2)).map(|_| self.extent.map(|km| km * stream.unit())).collect();
        let near_town = |index: usize, stream: &mut Stream| {
            let [x, y] = towns[index % towns.len()].map(|centre| centre + stream.between(-25.0, 25.0));
            Position::xy(x, y)
        };
        let shares: Vec<f64> = (0..self.fields).map(|_| stream.between(0.2, 1.8)).collect();
        let unit = self.tonnes / shares.iter().sum::<f64>();
        let capacity = (1.5 * self.tonnes / self.coops as f64).round();
        let field = |index: usize| {
            Source::new(format!("field-{}", index + 1), unit * shares[index]).with_position(near_town(index, stream))
        };
        let builder =
            Clustering::builder().name(format!("Stand-in for {}", self.name)).sources((0..self.fields).map(field));
        let coop = |index: usize| {
            Site::new(format!("co-op-{}", index + 1)).with_capacity(capacity).with_position(near_town(index, stream))
        };
        let builder = builder.sites((0..self.coops).map(coop)).distance(Distance::new().with_scale(1.4));
        Ok(builder.co2(Co2Factors::default()).build()?)
    }
}

/// Each field with every later place: all the pairs that a model can use.
fn pairs(problem: &Clustering) -> Vec<(Place, Place)> {
    let places: Vec<Place> = problem.network().places().collect();
    let later = |field: usize| places[field + 1..].iter().map(|&to| (places[field], to)).collect::<Vec<_>>();
    (0..problem.network().sources().len()).flat_map(later).collect()
}

fn distances(problem: &Clustering) -> Vec<f64> {
    pairs(problem).into_iter().filter_map(|(from, to)| problem.network().distance(from, to)).collect()
}

/// The same distances, dealt out again among the pairs: the histogram stays, and the map is gone.
fn shuffled(problem: &Clustering, seed: u64) -> Fallible<Clustering> {
    let network = problem.network();
    let mut dealt = distances(problem);
    Stream::new(seed).shuffle(&mut dealt);
    let table = |((from, to), km): ((Place, Place), f64)| {
        agrinet::Table::new([network.id(from)], [network.id(to)], vec![vec![Some(km)]])
    };
    let tables = pairs(problem).into_iter().zip(dealt).map(table);
    Ok(problem.to_builder().distance(Distance::new().with_tables(tables)).build()?)
}

fn solve_three(problem: &Clustering, effort: Effort) -> Fallible<Vec<Toured>> {
    CHIANG_MAI.iter().map(|(model, _)| model.solve(problem, RADIUS_KM, effort)).collect()
}

fn star_wins(runs: &[Vec<Toured>]) -> usize {
    runs.iter().filter(|run| run[..2].iter().all(|other| run[2].plan.objective() < other.plan.objective())).count()
}

fn mean_toured(runs: &[Vec<Toured>], model: usize) -> f64 {
    mean(runs.iter().map(|run| run[model].plan.objective()))
}

fn add_row(table: &mut Table, lead: [&str; 2], runs: &[&Toured], published: Option<[f64; 2]>) {
    let [original, toured] = published.map_or_else(Default::default, |km| km.map(|km| grouped(km, 0)));
    let proved = runs.iter().filter(|run| run.clusters.is_optimal).count();
    table.row([
        lead[0].to_owned(),
        lead[1].to_owned(),
        grouped(mean(runs.iter().map(|run| run.clusters.distance)), 0),
        original,
        grouped(mean(runs.iter().map(|run| run.plan.objective())), 0),
        toured,
        format!("{proved} of {}", runs.len()),
    ]);
}

fn figure_7(study: &mut Study, problems: &[(&str, &Clustering)]) {
    let mut table =
        Table::new("Figure 7 as a table: the distances between places", ["data", "mean", "longest", "skewness"]);
    let mut panels = Vec::new();
    for (name, problem) in problems {
        let values = distances(problem);
        let longest = greatest(values.iter().copied());
        table.row([
            name.to_string(),
            grouped(mean(values.clone()), 0),
            grouped(longest, 0),
            grouped(skewness(&values), 2),
        ]);
        let width = longest / BINS as f64;
        let mut shares = [0.0; BINS];
        for value in &values {
            shares[((value / width).ceil() as usize).clamp(1, BINS) - 1] += 100.0 / values.len() as f64;
        }
        let bars = shares.into_iter().enumerate().map(|(bin, share)| ((bin as f64 + 0.5) * width, share));
        panels.push(Plot::new(*name, "distance", "% of the pairs").with("", Mark::Bars(0.9 * width), bars));
    }
    study.table(table.note(
        "A positive skewness is the long right tail that the paper finds on its maps, whose distances are in km.",
    ));
    study.figure("Figure 7: the distributions of the distances", panels);
}

fn judge(study: &mut Study, on_maps: &[Vec<Toured>], without_maps: &[Vec<Toured>]) {
    let means = |runs: &[Vec<Toured>]| {
        list((0..3).map(|model| format!("{} {}", CHIANG_MAI[model].0.name(), grouped(mean_toured(runs, model), 0))))
    };
    let published = list(CHIANG_MAI.map(|(model, [_, km])| format!("{} {}", model.name(), grouped(km, 0))));
    let count = on_maps.len();
    let claim = Claim::new(
        "On a real map SCVRP has the shortest tours, unlike in the simulations",
        format!("{published} km"),
        format!("{} km", means(on_maps)),
    );
    study.claim(claim.holds_if(
        star_wins(on_maps) == count,
        format!("It is shortest on {} of {count} stand-ins for Chiang Mai. The other two send subtours to far centres at no cost.", star_wins(on_maps)),
    ));
    let claim = Claim::new(
        "That may be because real distances are skewed to the right",
        "Figure 7",
        format!("with the same distances shuffled: {} km", means(without_maps)),
    );
    let wins = format!(
        "With the histogram kept and the map gone, SCVRP is shortest on {} of {count}.",
        star_wins(without_maps)
    );
    study.claim(if 2 * star_wins(without_maps) > count {
        claim.holds(wins)
    } else {
        claim.fails(format!("{wins} The cause is geometry: on a map, fields near one centre are near each other."))
    });
}

/// Returns the tonnes of CO2 from hauling the residue along SCVRP's tours, in Chiang Mai and in the nine provinces.
pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible<[f64; 2]> {
    let shrink = effort.pick(4, 1, 1);
    let chiang_mai = Region {
        name: "Chiang Mai",
        fields: 75 / shrink,
        coops: 16 / shrink,
        tonnes: CHIANG_MAI_TONNES,
        extent: [100.0, 250.0],
    };
    let provinces = Region {
        name: "the nine provinces",
        fields: 571 / shrink.pow(2),
        coops: 74 / shrink.pow(2),
        tonnes: PROVINCES_TONNES,
        extent: [380.0, 330.0],
    };
    let seeds: Vec<u64> = (1..=effort.pick(1, 4, 20)).collect();
    let maps: Vec<Clustering> = seeds.iter().map(|&seed| chiang_mai.draw(seed)).collect::<Fallible<_>>()?;
    let on_maps = in_parallel(&maps, |map| solve_three(map, effort))?;
    let autos = in_parallel(&maps, |map| models::auto(map, effort))?;
    let without_maps = in_parallel(&seeds, |&seed| solve_three(&shuffled(&maps[seed as usize - 1], seed)?, effort))?;
    let north = provinces.draw(1)?;
    let north_stars = Model::Scvrp.solve(&north, RADIUS_KM, effort)?;
    let north_auto = models::auto(&north, effort)?;

    study.heading("The two regions");
    let mut table = Table::new(
        format!(
            "Section 4 on stand-ins, in km: means of {} maps for Chiang Mai, and one for the nine provinces",
            maps.len()
        ),
        ["region", "model", "original\nours", "\npaper", "toured\nours", "\npaper", "proved\noptimal"],
    );
    for (region, runs, is_published) in
        [("Chiang Mai", &on_maps, true), ("its distances, shuffled", &without_maps, false)]
    {
        for (index, (model, published)) in CHIANG_MAI.into_iter().enumerate() {
            let own: Vec<&Toured> = runs.iter().map(|run| &run[index]).collect();
            add_row(
                &mut table,
                [if index == 0 { region } else { "" }, model.name()],
                &own,
                is_published.then_some(published),
            );
        }
        if is_published {
            table.row(["", "our auto", "", "", &grouped(mean(autos.iter().map(|plan| plan.objective())), 0), "", ""]);
        }
    }
    add_row(&mut table, ["nine provinces", "SCVRP"], &[&north_stars], Some(PROVINCES));
    table.row(["", "our auto", "", "", &grouped(north_auto.objective(), 0), "", ""]);
    study.table(table.note(format!(
        "The counts (75 fields and 16 co-ops; 571 and 74), the tonnes and the radius of {RADIUS_KM} km are the paper's. Our \
         places lie within 25 km of random valley towns, roads are 1.4 times the straight line, and a co-op holds 1.5 \
         times the mean intake. So compare the order of the models with the paper, not the km."
    )));
    let first = maps[0].network();
    let title = |name: &str, plan: &agrinet::Plan| format!("{name}: {} km", grouped(plan.objective(), 0));
    let panels = CHIANG_MAI
        .iter()
        .zip(&on_maps[0])
        .map(|((model, _), run)| Plot::map(title(model.name(), &run.plan), first, &run.plan));
    study.figure(
        "Figures 4 to 6: each model's clusters on the first stand-in for Chiang Mai, with their tours. Squares are co-ops.",
        panels.chain([Plot::map(title("Our auto", &autos[0]), first, &autos[0])]),
    );
    let [uniform, normal] =
        [Distribution::Uniform, Distribution::Normal].map(|data| Generator::new(75, 16).distribution(data).generate(1));
    figure_7(
        study,
        &[
            ("uniform", &uniform?),
            ("normal", &normal?),
            ("Chiang Mai stand-in", &maps[0]),
            ("nine provinces stand-in", &north),
        ],
    );
    judge(study, &on_maps, &without_maps);

    let haulage =
        |problem: &Clustering, run: &Toured| problem.co2_account(&run.plan).map_or(f64::NAN, |account| account.haulage);
    let hauled =
        [mean(maps.iter().zip(&on_maps).map(|(map, run)| haulage(map, &run[2]))), haulage(&north, &north_stars)];
    study.main_plan(maps[0].clone(), on_maps[0][2].plan.clone());
    Ok(hauled)
}
