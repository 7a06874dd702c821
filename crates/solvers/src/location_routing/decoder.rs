//! The three groups of random keys (section 4.1).

use agrinet_metaheuristics::{Decoder, Interrupt, Stream, Track};
use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Decisions, Problem, Rule, check};
use ndarray::{Array1, ArrayView1, s};

use super::Draft;
use crate::routing::{Instance, Tours};
use crate::site_routing;

/// The paper plans for centres that are this full.
const FILL: f64 = 0.8;

/// A location-routing problem prepared for the published methods, and their decoder.
///
/// The keys are one for each site, one for each source, and one for each centre to open. The sites with the lowest keys
/// open, required ones first; the third group ranks them; and the sources, in the order of their keys, fill one centre
/// after another and one truck after another. Where the centres run out, a source goes to the one with most room.
pub struct Workspace {
    pub(super) problem: Problem,
    pub(super) instance: Instance,
    /// How many sites open.
    centres: usize,
    /// Operators are given no control, but on a huge problem one repair can outlast the time limit.
    pub(super) interrupt: Interrupt,
}

/// The positions of the keys, lowest key first.
fn ranking(keys: ArrayView1<'_, f64>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_unstable_by(|&a, &b| keys[a].total_cmp(&keys[b]).then(a.cmp(&b)));
    order
}

impl Workspace {
    /// Prepares a problem. It opens ceil(supply / (0.8 × mean capacity)) sites, brought within `open_sites`.
    pub fn new(problem: &LocationRouting) -> Self {
        Self::prepare(problem, &Interrupt::default()).expect("nothing interrupts it")
    }

    pub(super) fn prepare(problem: &LocationRouting, interrupt: &Interrupt) -> Option<Self> {
        let (network, whole) = (problem.network(), Problem::from(problem.clone()));
        let instance = site_routing::instance(&whole, interrupt)?;
        let (depots, limits) = (&instance.depots, network.open_sites());
        let room = |depot: &crate::routing::Depot| {
            depot.capacity.min(depot.max_trips.max(1) as f64 * instance.trucks.capacity)
        };
        let mean = depots.iter().map(room).sum::<f64>() / depots.len() as f64;
        let needed = (network.total_supply() / (FILL * mean)).ceil() as usize;
        let required = depots.iter().filter(|depot| depot.is_required).count();
        let centres = needed
            .max(required)
            .max(usize::from(!network.sources().is_empty()))
            .clamp(limits.min, limits.most())
            .min(depots.len());
        Some(Self { problem: whole, instance, centres, interrupt: interrupt.clone() })
    }

    /// The draft of uniform random keys.
    pub fn random_draft(&self, stream: &mut Stream) -> Draft<'_> {
        Track::random(&self, stream).solution
    }

    /// The draft of some decisions, with any sources that they leave out inserted; `None` if they belong to another
    /// problem or open no site.
    pub fn draft(&self, decisions: &Decisions) -> Option<Draft<'_>> {
        if decisions.open.is_empty()
            || check(&self.problem, decisions).violations().iter().any(|violation| violation.rule == Rule::Shape)
        {
            return None;
        }
        let mut draft = self.empty_draft();
        draft.tours.rebuild(&site_routing::sketch(decisions));
        for client in 0..self.instance.clients.len() {
            if draft.tours.is_unserved(client) {
                draft.tours.insert(client, draft.tours.best_insertion(client));
            }
        }
        Some(draft)
    }

    fn empty_draft(&self) -> Draft<'_> {
        let mut tours = Tours::new(&self.instance);
        tours.weights = tours.weights.map(|weight| weight * (self.instance.forbidden / self.instance.scale).min(1e6));
        Draft { workspace: self, tours, removed: Vec::new() }
    }

    /// Where the sources' keys lie, between the sites' and the centres'.
    pub(super) fn source_keys(&self) -> std::ops::Range<usize> {
        self.instance.depots.len()..self.instance.depots.len() + self.instance.clients.len()
    }

    /// Keys that give the draft's sites and its order of sources. The decoder may still cut that order elsewhere.
    pub(super) fn encode(&self, draft: &Draft<'_>, old: ArrayView1<'_, f64>) -> Array1<f64> {
        let (tours, sources) = (&draft.tours, self.source_keys());
        let mut sites = ranking(old.slice(s![..sources.start]));
        sites.sort_by_key(|&depot| !tours.is_open(depot));
        let mut routes = tours.sketch().routes;
        routes.sort_by_key(|route| sites.iter().position(|&depot| depot == route.0));
        let unrouted = (0..sources.len()).filter(|&client| tours.route_of(client).is_none());
        let clients: Vec<usize> = routes.into_iter().flat_map(|route| route.1).chain(unrouted).collect();
        let mut keys = Array1::zeros(old.len());
        for (first, order) in [(0, sites), (sources.start, clients), (sources.end, (0..self.centres).collect())] {
            order
                .iter()
                .enumerate()
                .for_each(|(rank, &item)| keys[first + item] = (rank as f64 + 0.5) / order.len() as f64);
        }
        keys
    }
}

impl<'a> Decoder for &'a Workspace {
    type Solution = Draft<'a>;

    fn dimension(&self) -> usize {
        self.source_keys().end + self.centres
    }

    fn decode(&self, keys: ArrayView1<'_, f64>) -> Draft<'a> {
        let (instance, sources, mut draft) = (&self.instance, self.source_keys(), self.empty_draft());
        let mut sites = ranking(keys.slice(s![..sources.start]));
        sites.sort_by_key(|&depot| !instance.depots[depot].is_required);
        let centres: Vec<usize> = ranking(keys.slice(s![sources.end..])).into_iter().map(|rank| sites[rank]).collect();
        centres.iter().for_each(|&depot| draft.tours.open_depot(depot));

        let tours = &mut draft.tours;
        let mut room: Vec<f64> = centres.iter().map(|&depot| tours.room(depot)).collect();
        let (mut clusters, mut filling) = (vec![Vec::new(); centres.len()], 0);
        for client in ranking(keys.slice(s![sources])).into_iter().filter(|&client| tours.is_unserved(client)) {
            let supply = instance.clients[client].supply;
            filling = (filling..centres.len()).find(|&centre| room[centre] >= supply).unwrap_or(centres.len());
            let Some(centre) = (filling < centres.len())
                .then_some(filling)
                .or_else(|| (0..centres.len()).max_by(|&a, &b| room[a].total_cmp(&room[b])))
            else {
                break;
            };
            room[centre] -= supply;
            clusters[centre].push(client);
        }
        for (depot, mut cluster) in centres.into_iter().zip(clusters.iter().map(Vec::as_slice)) {
            while !cluster.is_empty() {
                let (route, rest) = cluster.split_at(tours.longest_drivable(depot, cluster));
                tours.routes.push(Default::default());
                tours.set_route(tours.routes.len() - 1, depot, route);
                cluster = rest;
            }
        }
        draft
    }
}
