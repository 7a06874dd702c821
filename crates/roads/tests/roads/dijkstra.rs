//! Tables and routes against a plain Dijkstra's over the map's own nodes, which shares no code with them.

use std::collections::{BTreeSet, HashMap};

use agrinet_roads::{LatLon, RoadKind};
use agrinet_test_maps::{KM_PER_DEGREE, Map, Member};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::read;

const NODES: usize = 30;
const KINDS: [(&str, f64); 3] = [("primary", 60.0), ("tertiary", 40.0), ("track", 8.0)];

fn kilometres(a: LatLon, b: LatLon) -> f64 {
    let east = (a.lon - b.lon) * ((a.lat + b.lat) / 2.0).to_radians().cos();
    east.hypot(a.lat - b.lat) * KM_PER_DEGREE
}

struct Step {
    from: usize,
    to: usize,
    way: i64,
    /// Minutes, km, and km of track.
    totals: [f64; 3],
}

/// A ring of tracks through all nodes, so that all are connected, and other roads across it.
fn build(spots: &[[f64; 2]], roads: &[(usize, usize, usize, bool)]) -> (Map, Vec<LatLon>, Vec<Step>) {
    let mut map = Map::default();
    for &[east, north] in spots {
        map.node(east, north);
    }
    let places: Vec<LatLon> = map.positions().map(|[lat, lon]| LatLon::new(lat, lon)).collect();
    let ring = (0..NODES).map(|node| (node, (node + 1) % NODES, 2, false));
    let mut steps = Vec::new();
    for (from, to, kind, is_one_way) in ring.chain(roads.iter().copied()).filter(|road| road.0 != road.1) {
        let (highway, speed) = KINDS[kind];
        let way = map.way(&[from as i64 + 1, to as i64 + 1], &format!("highway={highway}|oneway={is_one_way}"));
        let length = kilometres(places[from], places[to]);
        let totals = [length / speed * 60.0, length, if highway == "track" { length } else { 0.0 }];
        steps.push(Step { from, to, way, totals });
        if !is_one_way {
            steps.push(Step { from: to, to: from, way, totals });
        }
    }
    (map, places, steps)
}

/// The totals to each node. The states are the steps, and `turn` gives the minutes from one to the next, if allowed.
fn dijkstra(steps: &[Step], origin: usize, turn: impl Fn(&Step, &Step) -> Option<f64>) -> HashMap<usize, [f64; 3]> {
    let mut open: HashMap<usize, [f64; 3]> =
        steps.iter().enumerate().filter(|(_, step)| step.from == origin).map(|(at, step)| (at, step.totals)).collect();
    let mut settled = BTreeSet::new();
    let mut best = HashMap::from([(origin, [0.0; 3])]);
    while let Some((&index, &totals)) = open.iter().min_by(|a, b| a.1[0].total_cmp(&b.1[0])) {
        open.remove(&index);
        settled.insert(index);
        best.entry(steps[index].to).or_insert(totals);
        for (next, step) in steps.iter().enumerate().filter(|(_, step)| step.from == steps[index].to) {
            let Some(wait) = turn(&steps[index], step).filter(|_| !settled.contains(&next)) else { continue };
            let mut sum = [0, 1, 2].map(|part| totals[part] + step.totals[part]);
            sum[0] += wait;
            if open.get(&next).is_none_or(|known| sum[0] < known[0]) {
                open.insert(next, sum);
            }
        }
    }
    best
}

fn spots() -> impl Strategy<Value = Vec<[f64; 2]>> {
    prop::collection::vec([0.0..8.0, 0.0..8.0], NODES)
}

fn roads() -> impl Strategy<Value = Vec<(usize, usize, usize, bool)>> {
    prop::collection::vec((0..NODES, 0..NODES, 0..KINDS.len(), any::<bool>()), 0..70)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn tables_equal_dijkstras(spots in spots(), roads in roads()) {
        let (map, places, steps) = build(&spots, &roads);
        let network = read(&map, &places);
        let table = network.table(&places, &places).rates(|kind| f64::from(kind == RoadKind::Track)).compute()?;
        for from in 0..NODES {
            for (to, expected) in dijkstra(&steps, from, |_, _| Some(0.0)) {
                let found = [table.minutes(from, to), table.kilometres(from, to), table.amount(from, to).unwrap()];
                prop_assert!((0..3).all(|part| (found[part] - expected[part]).abs() < 1e-3), "{found:?} {expected:?}");
            }
        }
    }

    /// A U-turn is free far from a restriction, and dear or barred near one. Two searches bound that.
    #[test]
    fn restricted_tables_lie_between_dijkstras_with_and_without_u_turns(
        spots in spots(),
        roads in roads(),
        picks in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..25),
    ) {
        let (mut map, places, steps) = build(&spots, &roads);
        let mut bans = BTreeSet::new();
        for [first, second] in picks {
            let from = first.get(&steps);
            // The ring stays free, so that every place keeps its own node.
            let is_onward = |step: &&Step| step.from == from.to && step.way != from.way && step.way > NODES as i64;
            let onward: Vec<&Step> = steps.iter().filter(is_onward).collect();
            if !onward.is_empty() {
                let to = second.get(&onward).way;
                let via = Member::Node("via", from.to as i64 + 1);
                let members = [Member::Way("from", from.way), via, Member::Way("to", to)];
                map.relation(&members, "type=restriction|restriction=no_entry");
                bans.insert((from.way, from.to, to));
            }
        }
        let table = read(&map, &places).table(&places, &places).compute()?;
        let allowed = |a: &Step, b: &Step| (!bans.contains(&(a.way, a.to, b.way))).then_some(0.0);
        for from in 0..NODES {
            let least = dijkstra(&steps, from, allowed);
            for (to, most) in dijkstra(&steps, from, |a, b| allowed(a, b).filter(|_| a.way != b.way)) {
                let found = table.minutes(from, to);
                prop_assert!(least[&to][0] - 1e-3 < found && found < most[0] + 1e-3, "{found} from {from} to {to}");
            }
        }
    }

    #[test]
    fn a_route_is_the_way_that_the_table_measured(
        seed in 0..1000u64,
        spots in prop::collection::vec([1.0..3.0, 1.0..3.0], 12),
    ) {
        let places: Vec<LatLon> = spots.iter().map(|&[east, north]| crate::at(east, north)).collect();
        let network = read(&agrinet_test_maps::countryside(6, 0.7, 3, seed), &places);
        let table = network.table(&places, &places).compute()?;
        for (row, &from) in places.iter().enumerate() {
            for (column, &to) in places.iter().enumerate() {
                let route = network.route(from, to)?;
                let drawn: f64 = route.points.windows(2).map(|pair| kilometres(pair[0], pair[1])).sum();
                prop_assert_eq!((route.points[0], route.points[route.points.len() - 1]), (from, to));
                prop_assert_eq!(route.minutes as f32, table.minutes(row, column) as f32);
                prop_assert!((drawn - table.kilometres(row, column)).abs() < 1e-3, "{drawn} from {row} to {column}");
            }
        }
    }
}
