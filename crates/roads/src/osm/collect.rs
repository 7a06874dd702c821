//! Keeps what a truck needs of a map's nodes, ways and relations, whatever the file's format.

use rayon::prelude::*;

use super::Source;
use crate::geo::Coordinate;
use crate::tags::{self, Driving, Tags, TurnRule};
use crate::{Area, LatLon};

/// Keeps nodes, lanes and shortcuts within 32-bit indices.
const MAX_NODES: usize = 500_000_000;

/// A node within the area.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    id: i64,
    pub(crate) at: Coordinate,
}

/// A road as the file has it.
struct RawWay {
    id: i64,
    nodes: Vec<i64>,
    driving: Driving,
}

/// An unbroken run of a road within the area.
#[derive(Debug)]
pub(crate) struct Way {
    pub(crate) id: i64,
    /// Indices into the extract's nodes; at least two.
    pub(crate) nodes: Vec<u32>,
    pub(crate) driving: Driving,
    /// Whether the road goes on to nodes outside the area or the map.
    pub(crate) is_cut: bool,
}

/// Where a restricted turn is made.
#[derive(Clone, Debug)]
pub(crate) enum Via {
    Node(i64),
    Ways(Vec<i64>),
}

#[derive(Clone, Debug)]
pub(crate) struct Restriction {
    pub(crate) rule: TurnRule,
    pub(crate) from: Vec<i64>,
    pub(crate) via: Via,
    pub(crate) to: Vec<i64>,
}

/// A member of a relation.
pub(super) struct Member<'a> {
    pub(super) id: i64,
    pub(super) is_node: bool,
    pub(super) role: &'a str,
}

/// What is of use in one part of a file. Parts are decoded side by side.
pub(super) struct Batch<'a> {
    source: Source<'a>,
    extent: Area,
    nodes: Vec<Node>,
    barriers: Vec<i64>,
    ways: Vec<RawWay>,
    restrictions: Vec<Restriction>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        let extent = Area::EMPTY;
        Self { source, extent, nodes: Vec::new(), barriers: Vec::new(), ways: Vec::new(), restrictions: Vec::new() }
    }

    pub(super) fn add_node(&mut self, id: i64, position: LatLon, tags: Tags<'_>) -> Result<(), String> {
        position.validate().map_err(|why| format!("node {id}: {why}"))?;
        self.extent = self.extent.including(position);
        if self.source.area.contains(position) {
            self.nodes.push(Node { id, at: position.into() });
            if !tags.0.is_empty() && tags::blocks_passage(tags, self.source.profile) {
                self.barriers.push(id);
            }
        }
        Ok(())
    }

    pub(super) fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags<'_>) {
        if let Some(driving) = tags::driving(tags, self.source.profile) {
            self.ways.push(RawWay { id, nodes: nodes.collect(), driving });
        }
    }

    pub(super) fn add_relation<'m>(&mut self, members: impl Iterator<Item = Member<'m>>, tags: Tags<'_>) {
        let Some(rule) = tags::turn_rule(tags, self.source.profile) else { return };
        let members: Vec<_> = members.collect();
        let ids = |role: &str, is_node: bool| -> Vec<i64> {
            let matching = members.iter().filter(|member| member.role == role && member.is_node == is_node);
            matching.map(|member| member.id).collect()
        };
        let via = match (&ids("via", true)[..], ids("via", false)) {
            (&[node], ways) if ways.is_empty() => Via::Node(node),
            ([], ways) if !ways.is_empty() => Via::Ways(ways),
            _ => return,
        };
        self.restrictions.push(Restriction { rule, from: ids("from", false), via, to: ids("to", false) });
    }
}

/// The roads within an area.
#[derive(Debug)]
pub(crate) struct Extract {
    /// The area of the whole map.
    pub(crate) extent: Area,
    /// In order of id.
    pub(crate) nodes: Vec<Node>,
    /// The ids of the nodes that the truck cannot pass.
    pub(crate) barriers: Vec<i64>,
    pub(crate) ways: Vec<Way>,
    pub(crate) restrictions: Vec<Restriction>,
}

impl Extract {
    pub(crate) fn node_index(&self, id: i64) -> Option<u32> {
        // This turns away much of a country's roads without a search.
        if id < self.nodes.first()?.id || id > self.nodes.last()?.id {
            return None;
        }
        self.nodes.binary_search_by_key(&id, |node| node.id).ok().map(|index| index as u32)
    }

    fn runs_within(&self, way: &RawWay) -> Vec<Way> {
        let indices: Vec<Option<u32>> = way.nodes.iter().map(|&id| self.node_index(id)).collect();
        let run_to_way = |run: &[Option<u32>]| {
            let mut nodes: Vec<u32> = run.iter().flatten().copied().collect();
            nodes.dedup();
            (nodes.len() > 1).then_some(Way {
                id: way.id,
                nodes,
                driving: way.driving,
                is_cut: run.len() < indices.len(),
            })
        };
        indices.split(Option::is_none).filter_map(run_to_way).collect()
    }
}

/// How far the reading has come.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Nodes,
    /// Ways are matched to the nodes as they come, so that those outside the area take no memory.
    Ways,
    /// A node came after a way, as Overpass writes them. The ways must be read again.
    Unordered,
    SecondPass,
}

/// Joins the batches of a file, in their order.
pub(super) struct Collector {
    extract: Extract,
    phase: Phase,
    has_roads: bool,
}

impl Collector {
    pub(super) fn new() -> Self {
        let extract = Extract {
            extent: Area::EMPTY,
            nodes: Vec::new(),
            barriers: Vec::new(),
            ways: Vec::new(),
            restrictions: Vec::new(),
        };
        Self { extract, phase: Phase::Nodes, has_roads: false }
    }

    pub(super) fn add(&mut self, batch: Batch<'_>) {
        if self.phase != Phase::SecondPass {
            if self.phase == Phase::Ways && !batch.nodes.is_empty() {
                self.phase = Phase::Unordered;
            }
            self.extract.extent = self.extract.extent.union(batch.extent);
            self.extract.nodes.extend(batch.nodes);
            self.extract.barriers.extend(batch.barriers);
            self.extract.restrictions.extend(batch.restrictions);
        }
        if batch.ways.is_empty() || self.phase == Phase::Unordered {
            return;
        }
        self.has_roads = true;
        if self.phase == Phase::Nodes {
            self.sort_nodes();
            self.phase = Phase::Ways;
        }
        let ways: Vec<Way> = batch.ways.par_iter().flat_map_iter(|way| self.extract.runs_within(way)).collect();
        self.extract.ways.extend(ways);
    }

    fn sort_nodes(&mut self) {
        self.extract.nodes.par_sort_by_key(|node| node.id);
        self.extract.nodes.dedup_by_key(|node| node.id);
    }

    pub(super) fn needs_second_pass(&self) -> bool {
        self.phase == Phase::Unordered
    }

    pub(super) fn start_second_pass(&mut self) {
        self.sort_nodes();
        self.extract.ways.clear();
        self.phase = Phase::SecondPass;
    }

    pub(super) fn finish(mut self) -> Result<Extract, &'static str> {
        match (self.extract.extent.is_empty(), self.has_roads) {
            (true, false) => return Err("is an empty map: it has no nodes and no roads"),
            (true, true) => return Err("has roads but not their nodes; export it with the nodes"),
            (false, false) => return Err("has no roads that the truck may drive; if it should, it may be truncated"),
            (false, true) => {}
        }
        if self.extract.nodes.len() > MAX_NODES {
            return Err("has more than 500 million nodes around the places, which is beyond the size limit");
        }
        // Joined extracts repeat the ways on their border. The sort also makes the file's order of no account.
        self.extract.ways.par_sort_by(|a, b| (a.id, &a.nodes).cmp(&(b.id, &b.nodes)));
        self.extract.ways.dedup_by(|a, b| a.id == b.id && a.nodes == b.nodes);
        Ok(self.extract)
    }
}
