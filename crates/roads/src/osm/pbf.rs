//! The binary format, whose blocks are decoded on all threads.

use std::fs::File;
use std::io::{BufReader, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};

use osmpbf::{Blob, BlobDecode, BlobReader, ByteOffset, Element, HeaderBlock, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::collect::Member;
use super::{Batch, Collector, Source};
use crate::tags::Tags;
use crate::{Error, LatLon, Stage};

/// Enough to keep every thread busy, and few enough to bound the memory.
const BLOCKS_PER_THREAD: usize = 8;

/// Whether these first bytes are those of a header block: a length, and then its type.
pub(super) fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && bytes.windows(9).take(32).any(|word| word == b"OSMHeader")
}

pub(super) fn scan(source: Source<'_>, file: File, size: u64, collector: &mut Collector) -> Result<(), Error> {
    let mut reader = BlobReader::new_seekable(BufReader::new(file)).map_err(|why| source.damaged(why))?;
    let count = count_blocks(source, &mut reader, size)?;
    reader.seek(ByteOffset(0)).map_err(|why| source.damaged(why))?;
    let step = BLOCKS_PER_THREAD * rayon::current_num_threads();
    for done in (0..count).step_by(step) {
        source.reporter.report(Stage::Reading, done as f64 / count as f64)?;
        let blobs: Vec<Blob> =
            reader.by_ref().take(step).collect::<Result<_, _>>().map_err(|why| source.damaged(why))?;
        let batches: Vec<_> = blobs.par_iter().map(|blob| decode(source, blob)).collect();
        for batch in batches {
            collector.add(batch?);
        }
    }
    Ok(())
}

/// Walks the blocks' headers. They must end exactly where the file does, which the decoder does not check.
fn count_blocks(source: Source<'_>, reader: &mut BlobReader<BufReader<File>>, size: u64) -> Result<usize, Error> {
    let mut count = 0;
    let mut end = 0;
    while end < size {
        let header = reader.next_header_skip_blob();
        let position = reader.seek_raw(SeekFrom::Current(0)).map_err(|why| source.damaged(why))?;
        match header {
            Some(Ok((header, _))) if header.get_blob_size() > 0 && position <= size => end = position,
            _ if position >= size => return Err(source.cut_short()),
            _ => return Err(source.damaged(format_args!("no block starts at byte {end}"))),
        }
        count += 1;
    }
    Ok(count)
}

fn decode<'a>(source: Source<'a>, blob: &Blob) -> Result<Batch<'a>, Error> {
    let mut batch = Batch::new(source);
    match blob.decode() {
        Ok(BlobDecode::OsmHeader(header)) => require_known_features(source, &header)?,
        // osmpbf panics on a member of an unknown type.
        Ok(BlobDecode::OsmData(block)) => catch_unwind(AssertUnwindSafe(|| add_block(&block, &mut batch)))
            .unwrap_or_else(|_| Err("a block cannot be decoded".to_owned()))
            .map_err(|why| source.damaged(why))?,
        Ok(BlobDecode::Unknown(_)) => return Err(source.damaged("a block is of no known type")),
        Err(why) => return Err(source.damaged(format_args!("a block cannot be unpacked with zlib ({why})"))),
    }
    Ok(batch)
}

fn require_known_features(source: Source<'_>, header: &HeaderBlock) -> Result<(), Error> {
    for feature in header.required_features() {
        match feature.as_str() {
            "OsmSchema-V0.6" | "DenseNodes" => {}
            "HistoricalInformation" => return Err(source.bad_map("is a history of edits; use an ordinary extract")),
            _ => return Err(source.bad_map(format!("needs the feature {feature:?}, which is not supported"))),
        }
    }
    if header.optional_features().iter().any(|feature| feature == "LocationsOnWays") {
        return Err(source.bad_map("keeps its positions on the ways; use an ordinary extract, which has all nodes"));
    }
    Ok(())
}

fn add_block(block: &PrimitiveBlock, batch: &mut Batch<'_>) -> Result<(), String> {
    let position = |lat: i64, lon: i64| LatLon::new(lat as f64 / 1e9, lon as f64 / 1e9);
    let mut tags = Vec::new();
    for element in block.elements() {
        tags.clear();
        match element {
            Element::Node(node) => {
                tags.extend(node.tags());
                batch.add_node(node.id(), position(node.nano_lat(), node.nano_lon()), Tags(&tags))?;
            }
            Element::DenseNode(node) => {
                tags.extend(node.tags());
                batch.add_node(node.id(), position(node.nano_lat(), node.nano_lon()), Tags(&tags))?;
            }
            Element::Way(way) => {
                tags.extend(way.tags());
                batch.add_way(way.id(), way.refs(), Tags(&tags));
            }
            Element::Relation(relation) => {
                tags.extend(relation.tags());
                let members = relation.members().filter(|member| member.member_type != RelMemberType::Relation);
                let members = members.map(|member| Member {
                    id: member.member_id,
                    is_node: member.member_type == RelMemberType::Node,
                    role: member.role().unwrap_or_default(),
                });
                batch.add_relation(members, Tags(&tags));
            }
        }
    }
    Ok(())
}
