//! Tables 1 to 8, on stand-ins from the paper's generators.

use agrinet::clustering::{Clustering, Distribution, Generator};
use agrinet_examples::numbers::{greatest, grouped, least, per_cent_above};
use agrinet_examples::statistics::{Significance, mean, two_sample_t};
use agrinet_examples::{Effort, Fallible, Table, in_parallel};

use crate::models::{self, Model, Toured};
use crate::published::{Block, PAIRS, PROBLEMS, Row};

/// One problem, under each of its block's models and under `auto`.
struct Trial {
    models: Vec<Toured>,
    auto: f64,
}

/// All the problems of one size.
pub(crate) struct Size {
    pub(crate) block: &'static Block,
    pub(crate) published: &'static Row,
    trials: Vec<Trial>,
}

/// The paper gives no radius. Ours is the middle of the range of distances, or the least that reaches every field.
fn radius(problem: &Clustering, distribution: Distribution) -> f64 {
    let network = problem.network();
    let middle = if distribution == Distribution::Uniform { 100.0 } else { 225.0 };
    let nearest = |field| least(network.site_ids().filter_map(|centre| network.distance(field, centre)));
    greatest(network.source_ids().map(nearest)).max(middle)
}

/// How many problems of a size are solved; none leaves it out.
fn problems(block: &Block, fields: usize, effort: Effort) -> u64 {
    match (block.models[0], fields) {
        (Model::Cvrpc, 10) => effort.pick(2, 10, PROBLEMS),
        (Model::Cvrpc, 20) => effort.pick(0, 4, 15),
        (Model::Cvrpc, _) => effort.pick(0, 0, 4),
        (_, 50) => effort.pick(2, 8, PROBLEMS),
        (_, 100) => effort.pick(0, 4, 15),
        (_, _) => effort.pick(0, 0, 6),
    }
}

impl Size {
    pub(crate) fn solve_block(block: &'static Block, effort: Effort) -> Fallible<Vec<Self>> {
        let mut sizes = Vec::new();
        for published in block.rows {
            let generator = Generator::new(published.fields, published.fields / 5).distribution(block.distribution);
            let seeds: Vec<u64> = (1..=problems(block, published.fields, effort)).collect();
            let trials = in_parallel(&seeds, |&seed| {
                let problem = generator.generate(seed)?;
                let solve = |model: &Model| model.solve(&problem, radius(&problem, block.distribution), effort);
                let models = block.models.iter().map(solve).collect::<Fallible<_>>()?;
                Ok(Trial { models, auto: models::auto(&problem, effort)?.objective() })
            })?;
            if !trials.is_empty() {
                sizes.push(Self { block, published, trials });
            }
        }
        Ok(sizes)
    }

    pub(crate) fn name(&self) -> String {
        format!("{} × {}", self.published.fields, self.published.fields / 5)
    }

    /// A model's own objective on each problem. Models go by their place in the block.
    pub(crate) fn original(&self, model: usize) -> Vec<f64> {
        self.trials.iter().map(|trial| trial.models[model].clusters.distance).collect()
    }

    pub(crate) fn toured(&self, model: usize) -> Vec<f64> {
        self.trials.iter().map(|trial| trial.models[model].plan.objective()).collect()
    }

    pub(crate) fn auto(&self) -> f64 {
        mean(self.trials.iter().map(|trial| trial.auto))
    }

    pub(crate) fn toured_test(&self, first: usize, second: usize) -> Significance {
        two_sample_t(&self.toured(first), &self.toured(second))
    }

    /// How many of a model's solves are proved, and how far the mean can lie above the mean optimum.
    fn proof(&self, model: usize) -> String {
        let clusters = || self.trials.iter().map(|trial| &trial.models[model].clusters);
        let proved = clusters().filter(|clusters| clusters.is_optimal).count();
        if proved == self.trials.len() {
            return "all".to_owned();
        }
        let gap = per_cent_above(mean(self.original(model)), mean(clusters().map(|clusters| clusters.bound)));
        format!("{proved} of them; the mean is within {:.1}% of a bound", (10.0 * gap).ceil() / 10.0)
    }
}

pub(crate) fn means(block: &Block, sizes: &[Size]) -> Table {
    let data = if block.distribution == Distribution::Uniform { "uniform" } else { "normal" };
    let mut table = Table::new(
        format!("Table {}: mean distances on {data} data", block.table),
        [
            "fields ×\ncentres",
            "problems",
            "model",
            "original\nours",
            "\npaper",
            "toured\nours",
            "\npaper",
            "original distances\nproved optimal",
        ],
    );
    for size in sizes {
        for (index, model) in block.models.iter().enumerate() {
            let lead = if index == 0 { [size.name(), size.trials.len().to_string()] } else { Default::default() };
            let means = [
                mean(size.original(index)),
                size.published.original[index],
                mean(size.toured(index)),
                size.published.toured[index],
            ];
            let cells = [model.name().to_owned()].into_iter().chain(means.map(|mean| grouped(mean, 0)));
            table.row(lead.into_iter().chain(cells).chain([size.proof(index)]));
        }
        table.row(["", "", "our auto", "", "", &grouped(size.auto(), 0), "", ""]);
    }
    table
}

pub(crate) fn tests(block: &Block, sizes: &[Size]) -> Table {
    let mut table = Table::new(
        format!(
            "Table {}: two-sample t-tests of the toured distances. A negative t favours the first model.",
            block.table + 1
        ),
        ["fields ×\ncentres", "pair", "ours\nt", "\np", "paper\nt", "\np"],
    );
    for size in sizes {
        for (index, (first, second)) in PAIRS.into_iter().enumerate() {
            let ours = size.toured_test(first, second);
            let (statistic, p) = size.published.tests[index];
            let tests =
                [ours, Significance { statistic, p }].map(|test| [grouped(test.statistic, 2), test.to_string()]);
            let name = if index == 0 { size.name() } else { String::new() };
            let pair = format!("{} - {}", block.models[first].name(), block.models[second].name());
            table.row([name, pair].into_iter().chain(tests.into_iter().flatten()));
        }
    }
    table
}
