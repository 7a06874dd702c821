//! Table 7 and Figures 6 to 8: how many non-dominated plans the methods find, and what that number measures.

use agrinet::metaheuristics::{anp, arp, hypervolume};
use agrinet::plant_siting::{Haulage, PlantSiting};
use agrinet_examples::numbers::{greatest, grouped, least, span};
use agrinet_examples::statistics::{Significance, correlation, mean, paired_t};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table};

use crate::METHODS;
use crate::case::{MILLS, STARCH_PLANTS, stand_in};
use crate::experiments::{Experiment, Loop, Point};

/// Table 7's averages for DE and MODDE, over 10 experiments of 200 loops.
const PUBLISHED_ANP: [f64; 2] = [74.7, 83.2];
const PUBLISHED_LOOPS: usize = 200;

/// All experiments under one reading of the paper.
struct Reading {
    emissions: &'static str,
    kind: Loop,
    loops: usize,
    /// The front of our own solver.
    auto: Vec<Point>,
    by_method: [Vec<Experiment>; 2],
}

impl Reading {
    /// Both kinds of loop.
    fn both(emissions: &'static str, problem: &PlantSiting, effort: Effort) -> Fallible<[Self; 2]> {
        let loops = effort.pick(4, PUBLISHED_LOOPS, PUBLISHED_LOOPS);
        let auto = Experiment::by_auto(problem, loops)?.front;
        let reading = |kind, experiments: u64| -> Fallible<Self> {
            let [de, modde] = METHODS.map(|(_, heuristic)| {
                (1..=experiments)
                    .map(|seed| Experiment::by_heuristic(problem, heuristic, kind, loops, seed))
                    .collect::<Fallible<_>>()
            });
            Ok(Self { emissions, kind, loops, auto: auto.clone(), by_method: [de?, modde?] })
        };
        Ok([reading(Loop::Run, effort.pick(2, 4, 10))?, reading(Loop::Generation, effort.pick(2, 10, 10))?])
    }

    fn each(&self, method: usize, measure: impl Fn(&Experiment) -> f64) -> Vec<f64> {
        self.by_method[method].iter().map(measure).collect()
    }

    fn counts(&self, method: usize) -> Vec<usize> {
        self.by_method[method].iter().map(|experiment| experiment.front.len()).collect()
    }

    fn admitted(&self, method: usize) -> f64 {
        mean(self.each(method, |experiment| experiment.admitted as f64))
    }

    /// The space that a front dominates, in per cent of auto's. It reaches just beyond the worst point of any front.
    fn volume(&self, experiment: &Experiment) -> f64 {
        let points = || self.by_method.iter().flatten().flat_map(|experiment| &experiment.front).chain(&self.auto);
        let reference = [0, 1, 2].map(|objective| {
            let values = || points().map(|point| point[objective]);
            greatest(values()) + 0.1 * (greatest(values()) - least(values())).max(1e-9)
        });
        100.0 * hypervolume(&experiment.front, reference) / hypervolume(&self.auto, reference)
    }

    /// Per cent of a method's front that one of auto's plans beats or equals in all three objectives.
    fn beaten(&self, method: usize) -> f64 {
        let is_beaten =
            |point: &Point| self.auto.iter().any(|auto| (0..3).all(|objective| auto[objective] <= point[objective]));
        let points = self.by_method[method].iter().flat_map(|experiment| &experiment.front);
        100.0 * mean(points.map(|point| f64::from(is_beaten(point))))
    }

    /// MODDE against DE; an experiment has the same weights for both.
    fn test(&self, measure: impl Fn(&Experiment) -> f64) -> Significance {
        paired_t(&self.each(1, &measure), &self.each(0, &measure))
    }

    fn plot(&self, y: usize, name: &str) -> Plot {
        let pairs = |front: &[Point]| front.iter().map(|point| (point[0], point[y])).collect::<Vec<_>>();
        Plot::new(
            format!("A litre emits as {}", self.emissions),
            "cost, million baht",
            &format!("{name}, million baht"),
        )
        .with("DE", Mark::Dots, pairs(&self.by_method[0][0].front))
        .with("MODDE", Mark::Dots, pairs(&self.by_method[1][0].front))
        .with("our auto", Mark::Squares, pairs(&self.auto))
    }
}

fn table(readings: &[Reading]) -> Table {
    let headings = [
        "a litre\nemits as",
        "a loop is",
        "experi-\nments",
        "method",
        "ANP",
        "ARP",
        "ever\nadmitted",
        "beaten by\nauto, %",
        "hyper-\nvolume, %",
        "correlation of\ncost, emissions",
    ];
    let mut table =
        Table::new(format!("Table 7: non-dominated plans in {} loops of random weights", readings[0].loops), headings);
    for ((name, _), anp) in METHODS.into_iter().zip(PUBLISHED_ANP) {
        table.row([
            "the paper",
            "",
            "10",
            name,
            &grouped(anp, 1),
            &grouped(anp / PUBLISHED_LOOPS as f64, 3),
            "",
            "",
            "",
            "",
        ]);
    }
    for reading in readings {
        for (method, (name, _)) in METHODS.into_iter().enumerate() {
            table.row([
                reading.emissions.to_owned(),
                if reading.kind == Loop::Run { "a whole run" } else { "a generation" }.to_owned(),
                reading.by_method[method].len().to_string(),
                name.to_owned(),
                grouped(anp(&reading.counts(method)), 1),
                grouped(arp(&reading.counts(method), reading.loops), 3),
                grouped(reading.admitted(method), 1),
                grouped(reading.beaten(method), 0),
                grouped(mean(reading.each(method, |experiment| reading.volume(experiment))), 0),
                grouped(
                    mean(reading.each(method, |experiment| correlation(&experiment.axis(0), &experiment.axis(1)))),
                    2,
                ),
            ]);
        }
    }
    table.note(format!(
        "ANP is the mean number of non-dominated plans at the end, and ARP that over the loops. \"Ever admitted\" also \
         counts those that a later plan beat. Auto, this library's solver, gets the first experiment's weights, and finds \
         only {} non-dominated plans: the objectives hardly conflict. Hypervolume is the space that a front dominates, \
         in per cent of auto's; unlike ANP, it measures quality.",
        span(readings.iter().map(|reading| reading.auto.len() as f64), 0)
    ))
}

/// That MODDE is ahead by some measure.
fn judge_lead(study: &mut Study, claim: Claim, tests: &[Significance]) {
    let ahead = tests.iter().filter(|test| test.is_higher()).count();
    let behind = tests.iter().filter(|test| test.is_lower()).count();
    let reason =
        format!("At p < 0.05, MODDE is ahead in {ahead} of the {} readings, and behind in {behind}.", tests.len());
    study.claim(match (ahead, behind) {
        (_, 0) if 2 * ahead >= tests.len() => claim.holds(reason),
        (0, _) if 2 * behind >= tests.len() => claim.fails(reason),
        _ => claim.cannot_tell(reason),
    });
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    let physical = stand_in(MILLS, STARCH_PLANTS)?;
    let as_printed =
        physical.to_builder().outbound(Haulage::new(physical.outbound().cost, physical.inbound().emissions));
    let readings = [Reading::both("a kg", &physical, effort)?, Reading::both("a tonne", &as_printed.build()?, effort)?];
    let readings = readings.as_flattened();

    study.heading("How many non-dominated plans?");
    study.say(
        "The paper can be read in several ways, and we run four. Its printed emissions weigh a litre of ethanol like a \
         tonne of feedstock, where we otherwise take a kg. And its \"loop\" of new weights may be a whole run, of which \
         only the best plan counts, or one generation of a single run, in which every plan that is priced counts.",
    );
    study.table(table(readings));
    study.figure(
        "Figures 6 to 8: the fronts of the first experiment of whole runs, seen from two sides",
        readings
            .iter()
            .filter(|reading| reading.kind == Loop::Run)
            .flat_map(|reading| [reading.plot(2, "risk"), reading.plot(1, "emissions")]),
    );

    let all = |measure: &dyn Fn(&Reading, usize) -> f64| -> Vec<f64> {
        readings.iter().flat_map(|reading| [measure(reading, 0), measure(reading, 1)]).collect()
    };
    let by_method = |measure: &dyn Fn(&Reading, usize) -> f64| {
        let [de, modde] = [0, 1].map(|method| span(readings.iter().map(|reading| measure(reading, method)), 0));
        format!("DE {de}, MODDE {modde}")
    };
    let count = |reading: &Reading, method: usize| anp(&reading.counts(method));
    let is_near =
        |reading: &Reading| (0..2).all(|method| (count(reading, method) / PUBLISHED_ANP[method] - 1.0).abs() < 0.25);
    let ours = format!("{} at the end; {} ever admitted", span(all(&count), 0), span(all(&Reading::admitted), 0));
    let claim = Claim::new("200 loops leave about 80 non-dominated plans", "DE 74.7, MODDE 83.2", ours);
    study.claim(if readings.iter().any(is_near) {
        claim.holds("In some reading ours is within a quarter of it.")
    } else {
        claim.cannot_tell(format!(
            "It needs objectives that conflict far more than ours, or a count that includes plans which were later beaten. \
             Nor does it measure quality: auto beats {}% of the plans that we count.",
            span(all(&Reading::beaten), 0)
        ))
    });

    let tests: Vec<_> =
        readings.iter().map(|reading| reading.test(|experiment| experiment.front.len() as f64)).collect();
    judge_lead(
        study,
        Claim::new("MODDE finds more non-dominated plans than DE", "83.2 against 74.7", by_method(&count)),
        &tests,
    );
    let volume = |reading: &Reading, method: usize| mean(reading.each(method, |experiment| reading.volume(experiment)));
    let tests: Vec<_> = readings.iter().map(|reading| reading.test(|experiment| reading.volume(experiment))).collect();
    let ours = format!("hypervolume, %: {}", by_method(&volume));
    judge_lead(study, Claim::new("MODDE's fronts are the better ones", "inferred from ANP", ours), &tests);
    Ok(())
}
