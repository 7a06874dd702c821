//! The optimal plants under each weighting of the two papers.

use std::collections::HashSet;

use agrinet::Plan;
use agrinet::plant_siting::{Objectives, PlantSiting};
use agrinet_examples::ethanol::{self, PEOPLE_AROUND_PLANT};
use agrinet_examples::numbers::{grouped, least, list, span};
use agrinet_examples::statistics::{correlation, mean};
use agrinet_examples::{Claim, Effort, Fallible, Mark, Plot, Study, Table, in_parallel};

use crate::published::{Case, ENGLISH, THAI};

const EMISSIONS: usize = 1;
const RISK: usize = 2;
/// Kumpawapee, the Thai paper's choice.
const FAVOURITE: usize = 5;
/// From this correlation we take two series of values to follow each other.
const CLOSE: f64 = 0.9;

struct Solved {
    case: Case,
    problem: PlantSiting,
    plan: Plan,
    /// The best objective with just the paper's plants, in million baht.
    with_their_plants: f64,
}

impl Solved {
    fn new(mills: &PlantSiting, case: Case) -> Fallible<Self> {
        let weights = Objectives::from(case.weights.map(|weight| weight / 100.0));
        let problem = mills.to_builder().weights(weights).build()?;
        let theirs = problem.to_builder().edit_sites(|sites| {
            *sites = case.mills.iter().map(|mill| sites[mill - 1].clone().with_required(true)).collect();
        });
        let with_their_plants = ethanol::optimum(&theirs.build()?)?.objective() / 1e6;
        Ok(Self { case, plan: ethanol::optimum(&problem)?, problem, with_their_plants })
    }

    fn mills(&self) -> Vec<usize> {
        self.plan.decisions().open.iter().map(|site| site.index() + 1).collect()
    }

    fn million_baht(&self) -> f64 {
        self.plan.objective() / 1e6
    }

    /// The mean road from some mills to their nearest depots.
    fn km_to_depot(&self, mills: &[usize]) -> f64 {
        let network = self.problem.network();
        let nearest = |&mill: &usize| {
            least(network.market_ids().filter_map(|depot| network.distance(agrinet::SiteId::new(mill - 1), depot)))
        };
        mean(mills.iter().map(nearest))
    }
}

/// The mills as the English paper and the 2010 paper have them, with people around each plant.
pub(crate) fn with_neighbours(mills: &PlantSiting) -> Fallible<PlantSiting> {
    let builder = mills.to_builder().edit_sites(|sites| {
        for site in sites {
            site.population = PEOPLE_AROUND_PLANT;
        }
    });
    Ok(builder.build()?)
}

fn table(title: &str, solved: &[Solved]) -> Table {
    let headings = [
        "case",
        "weights, %\ncost/emis./risk",
        "mills that open\nin the paper",
        "in our optimum",
        "M baht\npaper",
        "\nours",
        "ours, from\ntheir mills",
    ];
    let mut table = Table::new(title, headings);
    for row in solved {
        let [cost, emissions, risk] = row.case.weights;
        let mills = row.mills();
        table.row([
            format!("{}{}", row.case.name, if row.case.is_calibrated() { "*" } else { "" }),
            format!("{cost}/{emissions}/{risk}"),
            list(row.case.mills),
            if mills.len() == row.problem.network().sites().len() { "all".to_owned() } else { list(mills) },
            grouped(row.case.million_baht, 1),
            grouped(row.million_baht(), 1),
            grouped(row.with_their_plants, 1),
        ]);
    }
    table.note(
        "M baht is the weighted objective in million baht a year; each of ours is a proved optimum. The last column \
         allows plants only at the paper's mills, though some may stay idle. * Used to calibrate, and left out when the values are judged.",
    )
}

fn judge_favourite(study: &mut Study, thai: &[Solved]) {
    let mills = 1..=thai[0].problem.network().sites().len();
    let ours = |mill: usize| thai.iter().filter(|row| row.mills().contains(&mill)).count();
    let theirs = |mill: usize| thai.iter().filter(|row| row.case.mills.contains(&mill)).count();
    let headings = ["mill".to_owned()].into_iter().chain(mills.clone().map(|mill| mill.to_string()));
    let mut table =
        Table::new(format!("In how many of the Thai paper's {} cases each mill opens", thai.len()), headings);
    for (name, count) in [("paper", &theirs as &dyn Fn(usize) -> usize), ("ours", &ours)] {
        table.row([name.to_owned()].into_iter().chain(mills.clone().map(|mill| count(mill).to_string())));
    }
    study.table(table);

    let share = |count: usize| format!("{count} of {} cases", thai.len());
    let is_first = mills.clone().all(|mill| ours(mill) <= ours(FAVOURITE));
    let claim = Claim::new(
        "Mill 5, Kumpawapee, opens under nearly every weighting (2009)",
        share(theirs(FAVOURITE)),
        share(ours(FAVOURITE)),
    );
    study.claim(claim.holds_if(
        is_first && ours(FAVOURITE) >= theirs(FAVOURITE),
        "Risk by the litre outweighs the rest, so the mill nearest to a depot wins. That this is mill 5, and not its \
         neighbour mill 4, comes from the English paper's case 13; our positions could not tell.",
    ));
}

fn judge_trends(study: &mut Study, thai: &[Solved]) {
    let ours: HashSet<Vec<usize>> = thai.iter().map(Solved::mills).collect();
    let theirs: HashSet<&[usize]> = thai.iter().map(|row| row.case.mills).collect();
    let claim = Claim::new(
        "The weights change which plants open, and how many (2009)",
        format!("{} sets, of {} plants", theirs.len(), span(theirs.iter().map(|set| set.len() as f64), 0)),
        format!("{} sets, of {} plants", ours.len(), span(ours.iter().map(|set| set.len() as f64), 0)),
    );
    let counts: HashSet<usize> = ours.iter().map(Vec::len).collect();
    study.claim(claim.holds_if(counts.len() > 1, "Judged by whether the number of plants varies over the cases."));

    // The mean of a measure where an objective weighs most, and elsewhere.
    let contrast = |objective: usize, measure: &dyn Fn(&Solved) -> f64| {
        [true, false].map(|side| mean(thai.iter().filter(|row| row.case.favours(objective) == side).map(measure)))
    };
    let [our_plants, their_plants] =
        [contrast(EMISSIONS, &|row| row.mills().len() as f64), contrast(EMISSIONS, &|row| row.case.mills.len() as f64)];
    let plants = |[favoured, rest]: [f64; 2]| format!("{favoured:.1} plants, against {rest:.1} in the other cases");
    let claim =
        Claim::new("More weight on emissions opens more plants (2009)", plants(their_plants), plants(our_plants));
    study.claim(claim.holds_if(
        our_plants[0] > our_plants[1],
        "Means of the cases in which emissions weigh most. More plants haul less bagasse.",
    ));

    let [our_km, their_km] =
        [contrast(RISK, &|row| row.km_to_depot(&row.mills())), contrast(RISK, &|row| row.km_to_depot(row.case.mills))];
    let km = |[favoured, rest]: [f64; 2]| format!("{favoured:.0} km to a depot, against {rest:.0} km");
    let claim = Claim::new("More weight on risk puts the plants near the depots (2009)", km(their_km), km(our_km));
    let reason = format!(
        "Means of the cases in which risk weighs most, and of the others. The paper's own plans, measured at our \
         positions, {} it.",
        if their_km[0] < their_km[1] { "also show" } else { "do not show" }
    );
    study.claim(claim.holds_if(our_km[0] < our_km[1], reason));
}

fn judge_values(study: &mut Study, paper: &str, solved: &[Solved]) {
    let judged: Vec<&Solved> = solved.iter().filter(|row| !row.case.is_calibrated()).collect();
    let ours: Vec<f64> = judged.iter().map(|row| row.million_baht()).collect();
    let theirs: Vec<f64> = judged.iter().map(|row| row.case.million_baht).collect();
    let error = mean(ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs).abs()));
    let fit = correlation(&ours, &theirs);
    let range = agrinet_examples::numbers::greatest(theirs.clone()) - least(theirs.clone());
    let claim = Claim::new(
        format!("The objective varies with the weights as in the {paper} paper's table"),
        format!("{} M baht", span(theirs, 1)),
        format!("{} M baht; correlation {fit:.2}, mean difference {error:.0} M", span(ours, 1)),
    );
    let rule = format!(
        "over the {} cases that set no coefficient, a correlation of {CLOSE} and a mean difference within a tenth of \
         the paper's range",
        judged.len()
    );
    study.claim(if fit >= CLOSE && error <= 0.1 * range {
        claim.holds(format!("The stand-in meets our test: {rule}."))
    } else {
        claim
            .cannot_tell(format!("The stand-in misses our test: {rule}. But see whether its plans are optimal, below."))
    });
}

fn judge_sets(study: &mut Study, all: &[&Solved]) {
    let equal = all.iter().filter(|row| row.mills() == row.case.mills && !row.case.is_calibrated()).count();
    let judged = all.iter().filter(|row| !row.case.is_calibrated()).count();
    let claim = Claim::new(
        "Each case opens the mills listed",
        "the tables' sets",
        format!("{equal} of {judged} sets are the same"),
    );
    study.claim(if equal == judged {
        claim.holds("Every set is ours.")
    } else {
        claim.cannot_tell(
            "The exact sets hang on unpublished roads and populations. They are also doubtful, since the printed values \
             cannot all be optima.",
        )
    });
}

fn by_weight_of_risk(paper: &str, solved: &[Solved]) -> Plot {
    Plot::new(format!("The {paper} paper"), "weight of risk, %", "objective, million baht")
        .with("paper", Mark::Squares, solved.iter().map(|row| (row.case.weights[RISK], row.case.million_baht)))
        .with("ours", Mark::Dots, solved.iter().map(|row| (row.case.weights[RISK], row.million_baht())))
}

pub(crate) fn run(study: &mut Study, effort: Effort) -> Fallible {
    let mills = ethanol::mills()?;
    let neighboured = with_neighbours(&mills)?;
    let thai: Vec<Case> = THAI.into_iter().step_by(effort.pick(5, 1, 1)).collect();
    let english: Vec<Case> = ENGLISH.into_iter().step_by(effort.pick(5, 1, 1)).collect();
    let thai = in_parallel(&thai, |&case| Solved::new(&mills, case))?;
    let english = in_parallel(&english, |&case| Solved::new(&neighboured, case))?;

    study.heading("The weightings");
    study.table(table("Table 3 of the Thai paper (2009)", &thai));
    judge_favourite(study, &thai);
    study.table(table("Table 2 of the English paper (2008)", &english));
    study.figure(
        "The objective by the weight of risk, in place of the papers' surface plots (Figure 3 of 2009, Figure 4 of 2008)",
        [by_weight_of_risk("Thai", &thai), by_weight_of_risk("English", &english)],
    );
    judge_trends(study, &thai);
    judge_values(study, "Thai", &thai);
    judge_values(study, "English", &english);
    judge_sets(study, &thai.iter().chain(&english).collect::<Vec<_>>());

    let equal_weights = &english[0];
    study.figure(
        "The mills (dots) and depots (black) of the stand-in, with the plants (coloured squares) of our optimum",
        [Plot::map("Equal weights", mills.network(), &equal_weights.plan)],
    );
    study.main_plan(equal_weights.problem.clone(), equal_weights.plan.clone());
    Ok(())
}
