//! Writes the PBF format. The field numbers are those of its `fileformat.proto` and `osmformat.proto`.

use std::collections::HashMap;
use std::io::Write;

use crate::{Map, Member, Node, Relation, Way, pairs};

const ELEMENTS_PER_BLOCK: usize = 8_000;

/// A message in the wire format of Protocol Buffers.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    fn number(mut self, field: u64, value: u64) -> Self {
        self.varint(field << 3);
        self.varint(value);
        self
    }

    fn bytes(mut self, field: u64, bytes: &[u8]) -> Self {
        self.varint(field << 3 | 2);
        self.varint(bytes.len() as u64);
        self.0.extend(bytes);
        self
    }

    fn packed(self, field: u64, values: impl IntoIterator<Item = u64>) -> Self {
        let mut list = Self::default();
        for value in values {
            list.varint(value);
        }
        self.bytes(field, &list.0)
    }

    /// Each value as its signed difference from the one before.
    fn deltas(self, field: u64, values: impl IntoIterator<Item = i64>) -> Self {
        let mut last = 0;
        let zigzag = |value: i64| {
            let delta = value - std::mem::replace(&mut last, value);
            (delta << 1 ^ delta >> 63) as u64
        };
        self.packed(field, values.into_iter().map(zigzag))
    }
}

/// A block's table of strings. Index 0 is reserved.
#[derive(Default)]
struct Strings<'a> {
    indices: HashMap<&'a str, u64>,
    list: Vec<&'a str>,
}

impl<'a> Strings<'a> {
    fn index(&mut self, text: &'a str) -> u64 {
        *self.indices.entry(text).or_insert_with(|| {
            self.list.push(text);
            self.list.len() as u64
        })
    }

    /// The start of a way or a relation.
    fn element(&mut self, id: i64, tags: &'a str) -> Message {
        let with_keys = Message::default().number(1, id as u64).packed(2, pairs(tags).map(|(key, _)| self.index(key)));
        with_keys.packed(3, pairs(tags).map(|(_, value)| self.index(value)))
    }
}

fn node_group<'a>(first_id: i64, nodes: &'a [Node], strings: &mut Strings<'a>) -> Message {
    let axis = |axis: usize| nodes.iter().map(move |node| (node.position[axis] * 1e7).round() as i64);
    let mut tags = Vec::new();
    for node in nodes {
        tags.extend(pairs(&node.tags).flat_map(|(key, value)| [strings.index(key), strings.index(value)]));
        tags.push(0);
    }
    let ids = (first_id..).take(nodes.len());
    let dense = Message::default().deltas(1, ids).deltas(8, axis(0)).deltas(9, axis(1)).packed(10, tags);
    Message::default().bytes(2, &dense.0)
}

fn way_group<'a>(first_id: i64, ways: &'a [Way], strings: &mut Strings<'a>) -> Message {
    (first_id..).zip(ways).fold(Message::default(), |group, (id, way)| {
        group.bytes(3, &strings.element(id, &way.tags).deltas(8, way.nodes.iter().copied()).0)
    })
}

fn relation_group<'a>(first_id: i64, relations: &'a [Relation], strings: &mut Strings<'a>) -> Message {
    (first_id..).zip(relations).fold(Message::default(), |group, (id, relation)| {
        let members = relation.members.iter().map(|&member| match member {
            Member::Node(role, id) => (role, id, 0),
            Member::Way(role, id) => (role, id, 1),
        });
        let message = (strings.element(id, &relation.tags))
            .packed(8, members.clone().map(|(role, ..)| strings.index(role)))
            .deltas(9, members.clone().map(|(_, id, _)| id))
            .packed(10, members.map(|(.., kind)| kind));
        group.bytes(4, &message.0)
    })
}

fn write_blob(file: &mut Vec<u8>, kind: &str, content: &Message) {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&content.0).unwrap();
    let blob = Message::default().number(2, content.0.len() as u64).bytes(3, &encoder.finish().unwrap());
    let header = Message::default().bytes(1, kind.as_bytes()).number(3, blob.0.len() as u64);
    file.extend((header.0.len() as u32).to_be_bytes());
    file.extend(header.0);
    file.extend(blob.0);
}

fn write_blocks<'a, T>(file: &mut Vec<u8>, elements: &'a [T], group: fn(i64, &'a [T], &mut Strings<'a>) -> Message) {
    for (first_id, chunk) in (1..).step_by(ELEMENTS_PER_BLOCK).zip(elements.chunks(ELEMENTS_PER_BLOCK)) {
        let mut strings = Strings::default();
        let group = group(first_id, chunk, &mut strings);
        let reserved = Message::default().bytes(1, b"");
        let table = strings.list.iter().fold(reserved, |table, text| table.bytes(1, text.as_bytes()));
        write_blob(file, "OSMData", &Message::default().bytes(1, &table.0).bytes(2, &group.0));
    }
}

impl Map {
    /// The content of a `.osm.pbf` file.
    pub fn to_pbf(&self) -> Vec<u8> {
        let mut file = Vec::new();
        write_blob(&mut file, "OSMHeader", &Message::default().bytes(4, b"OsmSchema-V0.6").bytes(4, b"DenseNodes"));
        write_blocks(&mut file, &self.nodes, node_group);
        write_blocks(&mut file, &self.ways, way_group);
        write_blocks(&mut file, &self.relations, relation_group);
        file
    }
}
