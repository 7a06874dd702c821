//! The three groups of random keys (section 4.1).

use agrinet_engine::lower::routes::encoding;
use agrinet_engine::routing::insertion::Insertion;
use agrinet_metaheuristics::{Decoder, Stream, Track};
use agrinet_model::{Decisions, Rule, check};
use ndarray::{Array1, ArrayView1, s};

use super::draft::Draft;
use super::workspace::Workspace;

/// The positions of the keys, lowest key first.
fn ranking(keys: ArrayView1<'_, f64>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_unstable_by(|&a, &b| keys[a].total_cmp(&keys[b]).then(a.cmp(&b)));
    order
}

impl Workspace {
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
        let mut draft = Draft::empty(self);
        draft.solution.rebuild(&encoding(decisions));
        for client in 0..self.instance.clients.len() {
            if draft.solution.is_unserved(client) {
                Insertion::cheapest(&draft.solution, client).make(&mut draft.solution);
            }
        }
        Some(draft)
    }

    /// Keys that give the draft's sites and its order of sources. The decoder may still cut that order elsewhere.
    pub(super) fn encode(&self, draft: &Draft<'_>, old: ArrayView1<'_, f64>) -> Array1<f64> {
        let solution = &draft.solution;
        let sources = self.source_keys();
        let mut sites = ranking(old.slice(s![..sources.start]));
        sites.sort_by_key(|&depot| !solution.is_open(depot));
        let mut routes = solution.encoding().days;
        routes.sort_by_key(|route| sites.iter().position(|&depot| depot == route.depot));
        let unrouted = (0..sources.len()).filter(|&client| solution.route_of(client).is_none());
        let clients: Vec<usize> = routes.into_iter().flat_map(|route| route.clients).chain(unrouted).collect();
        let mut keys = Array1::zeros(old.len());
        for (first, order) in [(0, sites), (sources.start, clients), (sources.end, (0..self.centres).collect())] {
            for (rank, &item) in order.iter().enumerate() {
                keys[first + item] = (rank as f64 + 0.5) / order.len() as f64;
            }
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
        let instance = &self.instance;
        let sources = self.source_keys();
        let mut draft = Draft::empty(self);
        let mut sites = ranking(keys.slice(s![..sources.start]));
        sites.sort_by_key(|&depot| !instance.depots[depot].is_required);
        let centres: Vec<usize> = ranking(keys.slice(s![sources.end..])).into_iter().map(|rank| sites[rank]).collect();
        centres.iter().for_each(|&depot| draft.solution.open_depot(depot));

        let solution = &mut draft.solution;
        let mut room: Vec<f64> = centres.iter().map(|&depot| solution.room(depot)).collect();
        let mut clusters = vec![Vec::new(); centres.len()];
        let mut filling = 0;
        for client in ranking(keys.slice(s![sources])).into_iter().filter(|&client| solution.is_unserved(client)) {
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
                let (route, rest) = cluster.split_at(solution.longest_drivable(depot, cluster));
                solution.add_route(depot, route);
                cluster = rest;
            }
        }
        draft
    }
}
