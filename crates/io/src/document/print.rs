//! From a tree to text, with one record or table row to a line.

use std::fmt::Write;

use super::Node;

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Json,
    Toml,
}

pub(crate) fn json(node: &Node) -> String {
    let mut text = String::new();
    write_value(&mut text, node, Syntax::Json, Some(0));
    text + "\n"
}

/// The root's objects become sections, after its other keys.
pub(crate) fn toml(root: &Node) -> String {
    let mut text = String::new();
    let (sections, plain): (Vec<_>, Vec<_>) = root.entries().iter().partition(|entry| matches!(entry.1, Node::Map(_)));
    let sections =
        sections.into_iter().map(|(name, section)| (format!("\n[{name}]\n"), section.entries().iter().collect()));
    for (heading, entries) in [(String::new(), plain)].into_iter().chain(sections) {
        text += &heading;
        for (key, value) in entries {
            write_key(&mut text, key, Syntax::Toml);
            write_value(&mut text, value, Syntax::Toml, Some(0));
            text.push('\n');
        }
    }
    text
}

fn write_text(out: &mut String, text: &str) {
    // JSON's escapes are TOML's too, except that TOML also wants one for DEL.
    *out += &serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f");
}

fn write_key(out: &mut String, key: &str, syntax: Syntax) {
    if syntax == Syntax::Toml
        && !key.is_empty()
        && key.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    {
        *out += key;
    } else {
        write_text(out, key);
    }
    *out += if syntax == Syntax::Toml { " = " } else { ": " };
}

fn has_rows(node: &Node) -> bool {
    match node {
        Node::List(items) => items.iter().any(|item| matches!(item, Node::List(_) | Node::Map(_))),
        _ => node.entries().iter().any(|entry| has_rows(&entry.1) || entry.1.entries().len() > 3),
    }
}

/// With an `indent`, a value that holds records or rows is spread over lines.
fn write_value(out: &mut String, node: &Node, syntax: Syntax, indent: Option<usize>) {
    let (brackets, children): (_, Vec<(Option<&str>, &Node)>) = match node {
        Node::List(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
        Node::Map(entries) => (['{', '}'], entries.iter().map(|(key, value)| (Some(key.as_str()), value)).collect()),
        Node::Text(text) => return write_text(out, text),
        // TOML has no null, and a table says that there is no road with `false`.
        Node::Null if syntax == Syntax::Toml => return *out += "false",
        Node::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            return *out += &(*number as i64).to_string();
        }
        scalar => return *out += &scalar.to_string(),
    };
    let is_root = indent == Some(0) && syntax == Syntax::Json;
    let inner = indent
        .filter(|_| (is_root || has_rows(node)) && (syntax == Syntax::Json || brackets[0] == '['))
        .map(|indent| indent + 2);
    out.push(brackets[0]);
    for (index, (key, child)) in children.into_iter().enumerate() {
        *out += if index == 0 {
            ""
        } else if inner.is_some() {
            ","
        } else {
            ", "
        };
        inner.into_iter().for_each(|inner| _ = write!(out, "\n{:inner$}", ""));
        key.into_iter().for_each(|key| write_key(out, key, syntax));
        write_value(out, child, syntax, inner.or(indent.filter(|_| syntax == Syntax::Toml)));
    }
    inner.into_iter().for_each(|inner| _ = write!(out, "\n{:1$}", "", inner - 2));
    out.push(brackets[1]);
}
