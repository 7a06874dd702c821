//! Random seasons for any problem, and the optimum of a tiny problem that has them.

use std::collections::BTreeMap;

use agrinet_metaheuristics::Stream;
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{FacilityId, Limits, Plan, Problem, ProblemView, Season, Site, SiteId, Source};

use crate::{best_with_vehicles, every_plan};

/// The problem with these seasons, in which each source supplies its own amount times `factor` of the season.
pub fn in_seasons(problem: &Problem, seasons: &[Season], mut factor: impl FnMut(usize) -> f64) -> Problem {
    let vary = |sources: &mut Vec<Source>| {
        for source in sources {
            let amount = |(index, season): (usize, &Season)| (season.id.clone(), source.supply * factor(index));
            let amounts: Vec<(String, f64)> = seasons.iter().enumerate().map(amount).collect();
            *source = source.clone().with_supplies(amounts);
        }
    };
    let seasons = seasons.to_vec();
    let built = match problem.view() {
        ProblemView::Clustering(own) => own.to_builder().seasons(seasons).edit_sources(vary).build().map(Problem::from),
        ProblemView::LocationRouting(own) => {
            own.to_builder().seasons(seasons).edit_sources(vary).build().map(Problem::from)
        }
        ProblemView::StorageNetwork(own) => {
            own.to_builder().seasons(seasons).edit_sources(vary).build().map(Problem::from)
        }
        ProblemView::PlantSiting(own) => {
            own.to_builder().seasons(seasons).edit_sources(vary).build().map(Problem::from)
        }
    };
    built.expect("the seasons are valid")
}

/// The problem with two or three seasons, whose weights need not add up to 1, and from which some sources are absent.
pub fn in_random_seasons(problem: &Problem, seed: u64) -> Problem {
    let mut stream = Stream::new(seed);
    let has_weights = stream.chance(0.7);
    let count = 2 + stream.below(2);
    let season = |index| {
        let season = Season::new(format!("year {index}"));
        if has_weights { season.with_weight([0.1, 0.5, 1.0, 3.0][stream.below(4)]) } else { season }
    };
    let seasons: Vec<Season> = (0..count).map(season).collect();
    // More supply would make more visits than brute force can list.
    let most = if problem.vehicles().is_empty() { 1.5 } else { 1.0 };
    in_seasons(problem, &seasons, |_| [0.0, 0.5, 1.0, 1.0, most][stream.below(5)])
}

/// The open sites with their designs, and the facility.
type Layout = (Vec<(SiteId, Option<usize>)>, Option<FacilityId>);

/// For each list of the sites' intakes, as bits, the least that a season costs beyond what is paid once.
type Outlays = BTreeMap<Vec<u64>, f64>;

/// The least objective of a problem with seasons in which no source splits its supply; `None` if it has no plan.
pub fn optimum_over_seasons(problem: &Problem) -> Option<f64> {
    let mut by_layout: BTreeMap<Layout, Vec<Outlays>> = BTreeMap::new();
    for (index, season) in problem.seasons().iter().enumerate() {
        for plan in plans(season.problem()) {
            let layout = layout(&plan);
            let intakes = if has_scale_cost(problem) { plan.report().site_loads() } else { &[] };
            let outlay = season.weight() * (plan.objective() - paid_once(problem, &layout, intakes));
            let seasons = by_layout.entry(layout).or_insert_with(|| vec![Outlays::new(); problem.seasons().len()]);
            let known = seasons[index].entry(intakes.iter().map(|intake| intake.to_bits()).collect()).or_insert(outlay);
            *known = known.min(outlay);
        }
    }
    let totals = by_layout.into_iter().flat_map(|(layout, seasons)| {
        let joined = seasons.into_iter().reduce(|earlier, later| join(&earlier, &later)).unwrap_or_default();
        joined.into_iter().map(move |(peaks, outlay)| {
            outlay + paid_once(problem, &layout, &peaks.into_iter().map(f64::from_bits).collect::<Vec<_>>())
        })
    });
    totals.reduce(f64::min)
}

/// Two seasons as one, whose intakes are the larger of theirs. The bits of amounts compare as the amounts do.
fn join(earlier: &Outlays, later: &Outlays) -> Outlays {
    let mut joined = Outlays::new();
    for (first, before) in earlier {
        for (second, after) in later {
            let peaks = first.iter().zip(second).map(|(a, b)| *a.max(b)).collect();
            let known = joined.entry(peaks).or_insert(before + after);
            *known = known.min(before + after);
        }
    }
    joined
}

/// Every plan; with `vehicles`, the best for each set of sites.
fn plans(problem: &Problem) -> Vec<Plan> {
    let Problem::LocationRouting(own) = problem else { return every_plan(problem) };
    if own.vehicles().is_empty() {
        return every_plan(problem);
    }
    let best = (0..1 << own.network().sites().len()).filter_map(|set| best_with_vehicles(&opening_just(own, set)));
    best.filter_map(|plan| Plan::new(problem, plan.decisions().clone()).ok()).collect()
}

fn opening_just(problem: &LocationRouting, set: usize) -> LocationRouting {
    let require = |sites: &mut Vec<Site>| {
        sites.iter_mut().enumerate().for_each(|(index, site)| site.required = set >> index & 1 == 1);
    };
    let count = Limits::exactly(set.count_ones() as usize);
    problem.to_builder().edit_sites(require).open_sites(count).build().expect("the problem stays valid")
}

fn layout(plan: &Plan) -> Layout {
    let decisions = plan.decisions();
    let design = |site| decisions.plants.iter().find(|plant| plant.site == site).and_then(|plant| plant.design);
    let mut sites: Vec<_> = decisions.open.iter().map(|&site| (site, design(site))).collect();
    sites.sort_unstable();
    (sites, decisions.facility)
}

fn has_scale_cost(problem: &Problem) -> bool {
    matches!(problem, Problem::PlantSiting(plants) if plants.scale_cost().is_some())
}

fn paid_once(problem: &Problem, (sites, facility): &Layout, intakes: &[f64]) -> f64 {
    let network = problem.network();
    let mut money = facility.map_or(0.0, |facility| network.facilities()[facility.index()].opening_cost);
    let mut people = 0.0;
    for &(site, design) in sites {
        let record = &network.sites()[site.index()];
        money += design.map_or(record.opening_cost, |design| record.designs[design].opening_cost);
        people += record.population;
    }
    let Problem::PlantSiting(plants) = problem else { return money };
    if let Some(law) = plants.scale_cost() {
        money += intakes.iter().map(|&intake| law.at(intake)).sum::<f64>();
    }
    plants.factors().cost * money + plants.factors().risk * people
}
