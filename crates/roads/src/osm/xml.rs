//! The XML format, read as a stream.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read, Seek};
use std::str::FromStr;

use encoding_rs_io::DecodeReaderBytesBuilder;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::collect::Member;
use super::{Batch, Collector, FORMATS, Source};
use crate::tags::Tags;
use crate::{Error, LatLon, Stage};

/// The tags between two reports of progress: some milliseconds of work.
const TAGS_PER_BATCH: usize = 30_000;

/// `text` is the unpacked content of `file`, whose position tells the progress.
pub(super) fn scan(
    source: Source<'_>,
    text: impl Read,
    mut file: &File,
    size: u64,
    collector: &mut Collector,
) -> Result<(), Error> {
    // The keys and values that matter are ASCII, so names in a legacy code page may be garbled without harm.
    let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding_rs::UTF_8)).bom_override(true).build(text);
    let mut reader = Reader::from_reader(BufReader::with_capacity(1 << 16, text));
    reader.config_mut().allow_dangling_amp = true;
    let mut document = Document { source, batch: Batch::new(source), element: None, depth: 0, has_root: false };
    let mut buffer = Vec::new();
    for count in 1.. {
        buffer.clear();
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => document.open(&tag),
            Ok(Event::Empty(tag)) => document.open(&tag).and_then(|()| document.close()),
            Ok(Event::End(_)) => document.close(),
            Ok(Event::Text(text)) => document.text(&text.xml10_content()),
            Ok(Event::Eof) => break,
            Ok(_) => Ok(()),
            Err(why) => return Err(explain(source, &why, &mut reader)),
        };
        outcome?;
        if count % TAGS_PER_BATCH == 0 {
            collector.add(std::mem::replace(&mut document.batch, Batch::new(source)));
            let position = file.stream_position().map_err(|cause| source.unreadable(cause))?;
            source.reporter.report(Stage::Reading, position as f64 / size as f64)?;
        }
    }
    if document.depth > 0 {
        return Err(source.cut_short());
    } else if !document.has_root {
        return Err(source.bad_map(format!("holds no OpenStreetMap XML; {FORMATS}")));
    }
    collector.add(document.batch);
    Ok(())
}

fn explain(source: Source<'_>, why: &quick_xml::Error, reader: &mut Reader<impl BufRead>) -> Error {
    match why {
        quick_xml::Error::Io(cause) if cause.kind() == ErrorKind::UnexpectedEof => source.cut_short(),
        quick_xml::Error::Io(cause) => source.damaged(cause),
        quick_xml::Error::Syntax(_) if reader.get_mut().fill_buf().is_ok_and(<[u8]>::is_empty) => source.cut_short(),
        _ => source.damaged(format_args!("{why}, at byte {} of its XML", reader.error_position())),
    }
}

/// A node, way or relation whose children are being read.
struct Element {
    id: i64,
    body: Body,
    tags: Vec<(String, String)>,
}

enum Body {
    Node(LatLon),
    Way(Vec<i64>),
    /// Each member's id, whether it is a node, and its role.
    Relation(Vec<(i64, bool, String)>),
}

struct Document<'a> {
    source: Source<'a>,
    batch: Batch<'a>,
    element: Option<Element>,
    depth: usize,
    has_root: bool,
}

/// The values of these attributes, in one pass.
fn attributes<'t, const N: usize>(tag: &'t BytesStart<'_>, names: [&str; N]) -> [Option<Cow<'t, str>>; N] {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false).map_while(Result::ok) {
        if let Some(index) = names.iter().position(|&name| name == attribute.key.into_inner()) {
            values[index] = Some(attribute.value);
        }
    }
    values
}

fn unescaped(value: Option<Cow<'_, str>>) -> String {
    let value = value.unwrap_or_default();
    quick_xml::escape::unescape(&value).map_or_else(|_| value.to_string(), Cow::into_owned)
}

impl Document<'_> {
    fn open(&mut self, tag: &BytesStart<'_>) -> Result<(), Error> {
        self.depth += 1;
        let name = tag.local_name().into_inner();
        match self.depth {
            1 if name == "osm" => self.has_root = true,
            1 => {
                let name: String = name.chars().take(30).collect();
                let flaw = format!("is no OpenStreetMap extract: it starts with {name:?}, not \"osm\"; {FORMATS}");
                return Err(self.source.bad_map(flaw));
            }
            2 => self.element = Element::open(name, tag).map_err(|why| self.source.damaged(why))?,
            3 => {
                if let Some(element) = &mut self.element {
                    element.add_child(name, tag).map_err(|why| self.source.damaged(why))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<(), Error> {
        self.depth = self.depth.saturating_sub(1);
        let Some(Element { id, body, tags }) = self.element.take_if(|_| self.depth == 1) else { return Ok(()) };
        let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match body {
            Body::Node(at) => self.batch.add_node(id, at, Tags(&tags)).map_err(|why| self.source.damaged(why))?,
            Body::Way(nodes) => self.batch.add_way(id, nodes.into_iter(), Tags(&tags)),
            Body::Relation(members) => {
                let members = members.iter().map(|(id, is_node, role)| Member { id: *id, is_node: *is_node, role });
                self.batch.add_relation(members, Tags(&tags));
            }
        }
        Ok(())
    }

    /// Overpass ends a download that failed with a remark, in a file that is otherwise sound.
    fn text(&self, text: &str) -> Result<(), Error> {
        if self.depth == 2 && text.trim_start().starts_with("runtime error") {
            let remark: String = text.trim().chars().take(120).collect();
            return Err(self.source.bad_map(format!("is incomplete: the server that wrote it says {remark:?}")));
        }
        Ok(())
    }
}

fn number<T: FromStr>(value: Option<Cow<'_, str>>, owner: impl std::fmt::Display, key: &str) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("{owner} has no `{key}`"))?;
    value.trim().parse().map_err(|_| format!("{owner} has {value:.30?} for `{key}`, which is no number"))
}

impl Element {
    /// `None` for anything else, and for what an editor marked as deleted.
    fn open(name: &str, tag: &BytesStart<'_>) -> Result<Option<Self>, String> {
        let [id, lat, lon, action, visible] = attributes(tag, ["id", "lat", "lon", "action", "visible"]);
        let is_deleted = action.as_deref() == Some("delete") || visible.as_deref() == Some("false");
        if is_deleted || !["node", "way", "relation"].contains(&name) {
            return Ok(None);
        }
        let id = number(id, format_args!("a {name}"), "id")?;
        let degrees = |value, key| number(value, format_args!("node {id}"), key);
        let body = match name {
            "node" => Body::Node(LatLon::new(degrees(lat, "lat")?, degrees(lon, "lon")?)),
            "way" => Body::Way(Vec::new()),
            _ => Body::Relation(Vec::new()),
        };
        Ok(Some(Self { id, body, tags: Vec::new() }))
    }

    fn add_child(&mut self, name: &str, tag: &BytesStart<'_>) -> Result<(), String> {
        let id = self.id;
        match (name, &mut self.body) {
            ("tag", _) => {
                let [key, value] = attributes(tag, ["k", "v"]);
                self.tags.push((unescaped(key), unescaped(value)));
            }
            ("nd", Body::Way(nodes)) => {
                let [node] = attributes(tag, ["ref"]);
                nodes.push(number(node, format_args!("a node of way {id}"), "ref")?);
            }
            ("member", Body::Relation(members)) => {
                let [kind, member, role] = attributes(tag, ["type", "ref", "role"]);
                let member = number(member, format_args!("a member of relation {id}"), "ref")?;
                if let Some(kind @ ("node" | "way")) = kind.as_deref() {
                    members.push((member, kind == "node", unescaped(role)));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
