//! The problem as its author meant it, where a huge number stands in for "no road", "not here" or "few trucks". A
//! search that takes such numbers at face value sizes its steps by them, and loses the real costs in its rounding.

use agrinet_model::{Network, Place, Problem, ProblemView, Site, TransportView};
use agrinet_tsp::StandIns;

/// Stand-ins that are too rare to show among this many pairs hardly disturb a search.
const PAIRS_SAMPLED: usize = 1_000_000;
/// A route cost of this many times all other costs together can only mean "as few trucks as possible".
const OVERRIDING: f64 = 10.0;

/// The problem with its stand-ins put as missing roads, and as costs that only just outweigh the rest; `None` if it has
/// none, or plainly needs them. Each of its plans is a plan of the given problem, but its bounds say nothing of that.
pub(crate) fn as_meant(problem: &Problem) -> Option<Problem> {
    let mut meant = None;
    for step in [without_huge_roads, without_huge_route_cost, without_huge_opening_costs] {
        meant = step(meant.as_ref().unwrap_or(problem)).or(meant);
    }
    meant
}

/// Some of the distances, from places spread over the lists.
fn sample(network: &Network) -> impl Iterator<Item = (Place, Place, f64)> {
    let count = network.places().count();
    // Among positions, the distances from any one place show how far apart the others can be.
    let step = if network.is_geometric() { count } else { count.pow(2).div_ceil(PAIRS_SAMPLED) };
    let row = move |from| network.places().filter_map(move |to| Some((from, to, network.distance(from, to)?)));
    network.places().step_by(step.max(1)).flat_map(row)
}

fn without_huge_roads(problem: &Problem) -> Option<Problem> {
    let network = problem.network();
    if network.is_geometric() {
        return None;
    }
    let stand_ins = StandIns::find(sample(network).map(|road| road.2), network.places().count())?;
    problem.without_roads_from(stand_ins.least).filter(|real| real.screen().is_ok())
}

/// About the most that the trucks' legs can cost; `None` without trucks.
fn most_driving(problem: &Problem) -> Option<f64> {
    let network = problem.network();
    let rate = problem.fleet()?.cost_per_distance;
    let by_distance = || sample(network).map(|road| road.2 * rate).fold(0.0, f64::max);
    let sources = network.sources().len() as f64;
    let stops_at_dearest = match problem.view() {
        ProblemView::Clustering(own) => match own.transport().view() {
            TransportView::Tour => sources * by_distance(),
            TransportView::Star => return None,
        },
        ProblemView::LocationRouting(own) => {
            sources * sample(network).filter_map(|(from, to, _)| own.leg_cost(from, to)).fold(0.0, f64::max)
        }
        ProblemView::StorageNetwork(own) => {
            let fleet = own.fleet();
            let truck = fleet.capacity.filter(|_| fleet.repeat);
            let drives = truck.map_or(fleet.rounds as f64, |truck| (network.total_supply() / truck).ceil().max(1.0));
            network.sites().len() as f64 * drives * by_distance()
        }
        ProblemView::PlantSiting(_) => return None,
    };
    Some(2.0 * stops_at_dearest)
}

/// No penalty for an overfull truck would outweigh such a cost, and the search would never find a plan.
fn without_huge_route_cost(problem: &Problem) -> Option<Problem> {
    let network = problem.network();
    let fleet = problem.fleet().filter(|fleet| fleet.route_cost > 0.0)?;
    let mut rest = most_driving(problem)? + network.sites().iter().map(|site| site.opening_cost).sum::<f64>();
    if let Problem::StorageNetwork(own) = problem {
        let longest = sample(network).map(|road| road.2).fold(0.0, f64::max);
        rest += own.delivery_cost() * network.total_supply() * longest;
        rest += network.facilities().iter().map(|facility| facility.opening_cost).fold(0.0, f64::max);
    }
    if rest == 0.0 || fleet.route_cost < OVERRIDING * rest {
        return None;
    }
    let fleet = fleet.clone().with_route_cost(rest);
    match problem.view() {
        ProblemView::Clustering(own) => own.to_builder().fleet(fleet).build().ok().map(Problem::from),
        ProblemView::LocationRouting(own) => own.to_builder().fleet(fleet).build().ok().map(Problem::from),
        ProblemView::StorageNetwork(own) => own.to_builder().fleet(fleet).build().ok().map(Problem::from),
        ProblemView::PlantSiting(_) => None,
    }
}

/// Only routes from sites need this: their engine prices a missing road above all opening costs together.
fn without_huge_opening_costs(problem: &Problem) -> Option<Problem> {
    let network = problem.network();
    let driving = most_driving(problem)? + network.sources().len() as f64 * problem.fleet()?.route_cost;
    let costs = || network.sites().iter().map(|site| site.opening_cost);
    let StandIns { longest_real, least } = StandIns::find(costs().chain([driving]), network.sites().len())?;
    if longest_real < driving || costs().all(|cost| cost >= least) {
        return None;
    }
    let too_dear = 2.0 * network.sites().len() as f64 * longest_real;
    let lower = |sites: &mut Vec<Site>| {
        for site in sites {
            site.opening_cost = site.opening_cost.min(too_dear);
        }
    };
    match problem.view() {
        ProblemView::Clustering(own) => own.to_builder().edit_sites(lower).build().ok().map(Problem::from),
        ProblemView::LocationRouting(own) => own.to_builder().edit_sites(lower).build().ok().map(Problem::from),
        ProblemView::StorageNetwork(_) | ProblemView::PlantSiting(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use agrinet_model::location_routing::LocationRouting;
    use agrinet_model::{Distance, Position, SiteId, Source, SourceId, Table};

    use super::*;

    /// Two farms and two sites, with this distance between the farms and these opening costs.
    fn problem(between: f64, opening_costs: [f64; 2]) -> Problem {
        let farm = |id, x| Source::new(id, 1.0).with_position(Position::xy(x, 3.0));
        let site = |(id, cost)| Site::new(id).with_position(Position::xy(0.0, 0.0)).with_opening_cost(cost);
        LocationRouting::builder()
            .sources([farm("a", 4.0), farm("b", 9.0)])
            .sites(["c", "d"].into_iter().zip(opening_costs).map(site))
            .distance(Distance::new().with_tables([Table::new(["a"], ["b"], vec![vec![Some(between)]])]))
            .build()
            .unwrap()
            .into()
    }

    #[test]
    fn an_ordinary_problem_is_left_alone() {
        assert_eq!(as_meant(&problem(70.0, [0.0, 500.0])), None);
        // Costs that every plan must pay are real, however large.
        assert_eq!(as_meant(&problem(70.0, [1e12, 1.1e12])), None);
    }

    #[test]
    fn stand_ins_become_missing_roads_and_moderate_costs() {
        let meant = as_meant(&problem(1e15, [20.0, 1e20])).unwrap();
        let network = meant.network();
        assert_eq!(network.distance(SourceId::new(0), SourceId::new(1)), None);
        assert_eq!(network.distance(SourceId::new(0), SiteId::new(0)), Some(5.0));
        assert_eq!(network.sites()[0].opening_cost, 20.0);
        assert!((50.0..500.0).contains(&network.sites()[1].opening_cost));
    }
}
