//! Good paths for CVRPC to start from, by annealing exchanges of segments between them.

use agrinet::clustering::Clustering;
use agrinet::metaheuristics::Stream;
use agrinet::ndarray::Array2;
use agrinet::{Decisions, Place, Route, SiteId};

/// The first and last temperature, as shares of the mean leg of the best paths so far.
const TEMPERATURES: [f64; 2] = [1.5, 0.1];

/// Nodes are the fields and then the centres.
struct Graph<'a> {
    problem: &'a Clustering,
    places: Vec<Place>,
    legs: Array2<f64>,
}

impl Graph<'_> {
    fn centre(&self, node: usize) -> Option<SiteId> {
        node.checked_sub(self.problem.network().sources().len()).map(SiteId::new)
    }

    fn length(&self, path: &[usize]) -> f64 {
        path.windows(2).map(|pair| self.legs[(pair[0], pair[1])]).sum()
    }

    /// Whether a path has one centre, which can take all its fields.
    fn is_allowed(&self, path: &[usize]) -> bool {
        let network = self.problem.network();
        let mut centres = path.iter().filter_map(|&node| self.centre(node));
        let (Some(centre), None) = (centres.next(), centres.next()) else { return false };
        let fields = path.iter().filter(|&&node| self.centre(node).is_none()).map(|&node| agrinet::SourceId::new(node));
        let supply: f64 = fields.map(|field| network.supply(field)).sum();
        network.sites()[centre.index()].capacity.is_none_or(|capacity| supply <= capacity)
    }
}

/// A random stretch of a path, which may be empty.
fn segment(path: &[usize], stream: &mut Stream) -> std::ops::Range<usize> {
    let [one, other] = [(); 2].map(|()| stream.below(path.len() + 1));
    one.min(other)..one.max(other)
}

/// Fills `into` with a path whose stretch is replaced by some nodes, in either direction.
fn splice(
    into: &mut Vec<usize>,
    path: &[usize],
    stretch: std::ops::Range<usize>,
    nodes: &[usize],
    stream: &mut Stream,
) {
    into.clear();
    into.extend(&path[..stretch.start]);
    into.extend(nodes);
    if stream.chance(0.5) {
        into[stretch.start..].reverse();
    }
    into.extend(&path[stretch.end..]);
}

/// Improves on some clusters that keep the capacities, and returns each path as a tour from its centre.
pub(crate) fn open_paths(problem: &Clustering, centres: &[SiteId], steps: u64) -> Decisions {
    let network = problem.network();
    let places: Vec<Place> = network.places().collect();
    let graph = Graph { problem, legs: network.distance_matrix(&places, &places), places };
    let mut paths: Vec<Vec<usize>> = network.site_ids().map(|centre| vec![centres.len() + centre.index()]).collect();
    for (field, centre) in centres.iter().enumerate() {
        paths[centre.index()].push(field);
    }

    let stream = &mut Stream::new(1);
    let mut length: f64 = paths.iter().map(|path| graph.length(path)).sum();
    let mut best = (length, paths.clone());
    let [mut first, mut second] = [Vec::new(), Vec::new()];
    for step in 0..steps {
        let [a, b] = [(); 2].map(|()| stream.below(paths.len()));
        let [from_a, from_b] = [a, b].map(|path| segment(&paths[path], stream));
        let change = if a == b {
            // The stretch is turned round, or the path is cut there and its two parts change places.
            first.clone_from(&paths[a]);
            if stream.chance(0.5) {
                first[from_a].reverse()
            } else {
                first[..from_a.end].rotate_left(from_a.start)
            }
            graph.length(&first) - graph.length(&paths[a])
        } else {
            splice(&mut first, &paths[a], from_a.clone(), &paths[b][from_b.clone()], stream);
            splice(&mut second, &paths[b], from_b, &paths[a][from_a], stream);
            graph.length(&first) + graph.length(&second) - graph.length(&paths[a]) - graph.length(&paths[b])
        };
        let [hot, cold] = TEMPERATURES;
        let temperature = hot * (cold / hot).powf(step as f64 / steps as f64) * best.0 / centres.len() as f64;
        let is_accepted = change <= -temperature * stream.unit().ln();
        if !is_accepted || (a != b && !(graph.is_allowed(&first) && graph.is_allowed(&second))) {
            continue;
        }
        std::mem::swap(&mut paths[a], &mut first);
        if a != b {
            std::mem::swap(&mut paths[b], &mut second);
        }
        length += change;
        if length < best.0 {
            best = (length, paths.clone());
        }
    }

    let mut tours = Decisions::default();
    for mut path in best.1 {
        let centre = path.iter().position(|&node| graph.centre(node).is_some()).unwrap_or(0);
        path.rotate_left(centre);
        tours.routes.push(Route::new(graph.places[path[0]], path[1..].iter().map(|&node| graph.places[node])));
    }
    tours
}
