//! JSON Schemas, made from the same keys that check a file.

use agrinet_model::Kind;

use super::keys::{self, Key, Shape};
use super::{Node, plan_keys, print};

/// The JSON Schema (draft 2020-12) of a problem file. Editors apply it to TOML too.
pub fn problem_schema() -> String {
    print::json(&schema("agrinet problem, format 1", keys::PROBLEM, true))
}

/// The JSON Schema (draft 2020-12) of a plan file.
pub fn plan_schema() -> String {
    let mut schema = schema("agrinet plan, format 1", plan_keys::PLAN, false);
    let either = ["assignments", "seasons"].map(|key| Node::map([("required", Node::list([key]))]));
    schema.set("allOf", Node::list([Node::map([("anyOf", Node::list(either))])]));
    print::json(&schema)
}

fn schema(title: &str, keys: &[Key], has_spreadsheets: bool) -> Node {
    let kinds = Kind::ALL.iter().map(|&kind| Writer { kind, has_spreadsheets }.object(keys));
    Node::map([
        ("$schema", "https://json-schema.org/draft/2020-12/schema".into()),
        ("title", title.into()),
        ("anyOf", Node::list(kinds)),
    ])
}

fn typed(names: &[&str]) -> (&'static str, Node) {
    ("type", if let [name] = names { (*name).into() } else { Node::list(names.iter().copied()) })
}

fn array(items: Node) -> Node {
    Node::map([typed(&["array"]), ("items", items)])
}

struct Writer {
    kind: Kind,
    has_spreadsheets: bool,
}

impl Writer {
    fn object(&self, keys: &[Key]) -> Node {
        let keys = keys.iter().filter(|key| key.belongs_to(Some(self.kind)));
        let property = |key: &Key| {
            let mut value = match key.name {
                "problem" => Node::map([("const", self.kind.name().into())]),
                "format" => Node::map([("const", crate::FORMAT.into())]),
                _ if key.is_seasonal => {
                    Node::map([("anyOf", Node::list([key.shape, Shape::Numbers].map(|own| self.shape(own))))])
                }
                _ if key.is_required => self.shape(key.shape),
                _ => Node::map([("anyOf", Node::list([self.shape(key.shape), Node::map([typed(&["null"])])]))]),
            };
            if let Node::Map(entries) = &mut value {
                entries.insert(0, ("description".to_owned(), key.about.into()));
            }
            (key.name, value)
        };
        Node::map([
            typed(&["object"]),
            ("properties", Node::map(keys.clone().map(property))),
            ("required", Node::list(keys.filter(|key| key.is_required).map(|key| key.name))),
            ("additionalProperties", false.into()),
        ])
    }

    fn or_spreadsheet(&self, inline: Node) -> Node {
        if self.has_spreadsheets {
            Node::map([(
                "anyOf",
                Node::list([inline, Node::map([typed(&["string"])]), self.object(keys::SPREADSHEET)]),
            )])
        } else {
            inline
        }
    }

    fn shape(&self, shape: Shape) -> Node {
        let dictionary = |values: Shape| Node::map([typed(&["object"]), ("additionalProperties", self.shape(values))]);
        match shape {
            Shape::Number => Node::map([typed(&["number"])]),
            Shape::Count => Node::map([typed(&["integer"]), ("minimum", 0.into())]),
            Shape::Minutes(_) => {
                Node::map([typed(&["number", "string"]), ("pattern", "^[0-9]+:[0-5][0-9](:[0-5][0-9])?$".into())])
            }
            Shape::NumberList => array(self.shape(Shape::Number)),
            Shape::Flag => Node::map([typed(&["boolean"])]),
            Shape::Text => Node::map([typed(&["string", "integer"])]),
            Shape::Choice(choices) => Node::map([("enum", Node::list(choices.iter().copied()))]),
            Shape::Texts => array(self.shape(Shape::Text)),
            Shape::Numbers => dictionary(Shape::Number),
            Shape::Names => dictionary(Shape::Text),
            Shape::Rows => array(array(self.shape(Shape::Number))),
            Shape::Conditions => {
                let value = || Node::map([typed(&["string", "number", "boolean"])]);
                let mut limits = self.object(keys::CONDITION);
                limits.entry("properties").entry("not").set("anyOf", Node::list([value(), array(value())]));
                let condition = Node::map([("anyOf", Node::list([value(), array(value()), limits]))]);
                Node::map([typed(&["object"]), ("additionalProperties", condition)])
            }
            Shape::Object(keys) => self.object(keys),
            Shape::Records(keys) => self.or_spreadsheet(array(self.object(keys))),
            Shape::Tables { of_text } => {
                let cell = Node::map([(
                    "anyOf",
                    Node::list([
                        self.shape(if of_text { Shape::Text } else { Shape::Number }),
                        Node::map([("enum", Node::list([None, Some(false)]))]),
                    ]),
                )]);
                let properties = Node::map([
                    ("from", self.shape(Shape::Texts)),
                    ("to", self.shape(Shape::Texts)),
                    ("values", array(array(cell))),
                ]);
                let table = Node::map([
                    typed(&["object"]),
                    ("properties", properties),
                    ("required", Node::list(["from", "to", "values"])),
                    ("additionalProperties", false.into()),
                ]);
                self.or_spreadsheet(array(self.or_spreadsheet(table)))
            }
        }
    }
}
