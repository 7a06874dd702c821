//! Made-up OpenStreetMap extracts, written as XML or PBF.

mod countryside;
mod pbf;

use std::fmt::Write as _;
use std::io::Write as _;

pub use countryside::{countryside, grid};

/// The length of a degree of latitude.
pub const KM_PER_DEGREE: f64 = 111.195_080_2;

/// The latitude and longitude of a point some km east and north of 16° N, 103° E, to OpenStreetMap's precision.
pub fn position(east: f64, north: f64) -> [f64; 2] {
    let degrees = [16.0 + north / KM_PER_DEGREE, 103.0 + east / KM_PER_DEGREE / 16f64.to_radians().cos()];
    degrees.map(|value| (value * 1e7).round() / 1e7)
}

/// Tags are written as `key=value`, with `|` between them.
fn pairs(tags: &str) -> impl Iterator<Item = (&str, &str)> {
    tags.split('|').filter_map(|tag| tag.split_once('='))
}

#[derive(Clone, Debug)]
struct Node {
    position: [f64; 2],
    tags: String,
}

#[derive(Clone, Debug)]
struct Way {
    nodes: Vec<i64>,
    tags: String,
}

/// A member of a relation, with its role and its id.
#[derive(Clone, Copy, Debug)]
pub enum Member {
    /// A node.
    Node(&'static str, i64),
    /// A way.
    Way(&'static str, i64),
}

#[derive(Clone, Debug)]
struct Relation {
    members: Vec<Member>,
    tags: String,
}

/// A map. Ids count from 1 for each type, and tags are written as in `highway=primary|oneway=yes`.
#[derive(Clone, Debug, Default)]
pub struct Map {
    nodes: Vec<Node>,
    ways: Vec<Way>,
    relations: Vec<Relation>,
}

impl Map {
    /// Adds a node at a [`position`], and returns its id.
    pub fn node(&mut self, east: f64, north: f64) -> i64 {
        self.nodes.push(Node { position: position(east, north), tags: String::new() });
        self.nodes.len() as i64
    }

    /// Sets a node's tags.
    pub fn tag_node(&mut self, node: i64, tags: &str) {
        self.nodes[node as usize - 1].tags = tags.to_owned();
    }

    /// Adds a way, and returns its id.
    pub fn way(&mut self, nodes: &[i64], tags: &str) -> i64 {
        self.ways.push(Way { nodes: nodes.to_vec(), tags: tags.to_owned() });
        self.ways.len() as i64
    }

    /// Adds a relation.
    pub fn relation(&mut self, members: &[Member], tags: &str) {
        self.relations.push(Relation { members: members.to_vec(), tags: tags.to_owned() });
    }

    /// The latitude and longitude of every node, in order of id.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.nodes.iter().map(|node| node.position)
    }

    /// The content of a `.osm` file, with one element on each line.
    pub fn to_xml(&self) -> String {
        let tags = |tags: &str| {
            let escaped = tags.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;");
            pairs(&escaped).map(|(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#)).collect::<String>()
        };
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\">\n");
        for (id, node) in (1..).zip(&self.nodes) {
            let [lat, lon] = node.position;
            writeln!(xml, r#"<node id="{id}" lat="{lat}" lon="{lon}">{}</node>"#, tags(&node.tags)).unwrap();
        }
        for (id, way) in (1..).zip(&self.ways) {
            let nodes: String = way.nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
            writeln!(xml, r#"<way id="{id}">{nodes}{}</way>"#, tags(&way.tags)).unwrap();
        }
        for (id, relation) in (1..).zip(&self.relations) {
            let member = |member: &Member| match member {
                Member::Node(role, id) => format!(r#"<member type="node" ref="{id}" role="{role}"/>"#),
                Member::Way(role, id) => format!(r#"<member type="way" ref="{id}" role="{role}"/>"#),
            };
            let members: String = relation.members.iter().map(member).collect();
            writeln!(xml, r#"<relation id="{id}">{members}{}</relation>"#, tags(&relation.tags)).unwrap();
        }
        xml + "</osm>\n"
    }

    /// The content of a `.osm.gz` file.
    pub fn to_gzip(&self) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(self.to_xml().as_bytes()).unwrap();
        encoder.finish().unwrap()
    }
}
