//! Tests that the table of keys and the model's structs declare the same file.
//!
//! A [`Probe`] poses as a file with every key. Serde tells it which fields and variants each of the model's types has,
//! and it compares those with the table.

use std::collections::BTreeSet;

use agrinet_model::clustering::ClusteringBuilder;
use agrinet_model::location_routing::LocationRoutingBuilder;
use agrinet_model::plant_siting::PlantSitingBuilder;
use agrinet_model::storage_network::StorageNetworkBuilder;
use agrinet_model::{Feature, Invalid, Kind, KindView};
use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{Deserialize, Deserializer, Error as _, IntoDeserializer, Visitor};

use super::keys::{self, Key, Shape};

#[derive(Clone, Copy)]
struct Probe {
    shape: Shape,
    /// The problem, at the root of the file. Below it, one struct serves all problems.
    root_of: Option<Kind>,
    gives_optional_keys: bool,
}

impl Probe {
    fn inner(self, shape: Shape) -> Self {
        Self { shape, root_of: None, ..self }
    }
}

fn require_same<'a>(table: impl Iterator<Item = &'a str>, model: &[&'a str]) -> Result<(), Error> {
    let table: BTreeSet<&str> = table.collect();
    let model: BTreeSet<&str> = model.iter().copied().collect();
    if table == model {
        return Ok(());
    }
    let only_table: Vec<_> = table.difference(&model).collect();
    let only_model: Vec<_> = model.difference(&table).collect();
    Err(Error::custom(format_args!("only in keys.rs: {only_table:?}; only in the model: {only_model:?}")))
}

impl IntoDeserializer<'_, Error> for Probe {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Probe {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let list_of = |shape| SeqDeserializer::new([self.inner(shape)].into_iter());
        let names_with = |shape| MapDeserializer::new([("a", self.inner(shape))].into_iter());
        match self.shape {
            // Neither is any key's default, and a count cannot take the fraction.
            Shape::Number => visitor.visit_f64(0.5),
            Shape::Minutes(_) => visitor.visit_str("07:30"),
            Shape::NumberList => visitor.visit_seq(list_of(Shape::Number)),
            Shape::Count => visitor.visit_u64(2),
            Shape::Flag => visitor.visit_bool(true),
            Shape::Text => visitor.visit_str("a"),
            Shape::Texts => visitor.visit_seq(list_of(Shape::Text)),
            Shape::Numbers => visitor.visit_map(names_with(Shape::Number)),
            Shape::Names => visitor.visit_map(names_with(Shape::Text)),
            Shape::Records(keys) => visitor.visit_seq(list_of(Shape::Object(keys))),
            Shape::Tables { .. } => visitor.visit_seq(SeqDeserializer::new(std::iter::empty::<Self>())),
            Shape::Choice(_) | Shape::Object(_) | Shape::Rows | Shape::Conditions => {
                Err(Error::custom("the model has no enum or struct for a key of this shape"))
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, name: &str, fields: &[&str], visitor: V) -> Result<V::Value, Error> {
        let Shape::Object(keys) = self.shape else { return self.deserialize_any(visitor) };
        let is_header = |key: &Key| self.root_of.is_some() && keys::HEADER.iter().any(|own| own.name == key.name);
        let keys = keys.iter().filter(|key| key.belongs_to(self.root_of) && !is_header(key) && !key.is_for_reader);
        let given = keys.clone().filter(|key| key.is_required || self.gives_optional_keys);
        require_same(keys.map(|key| key.name), fields)
            .and_then(|()| visitor.visit_map(MapDeserializer::new(given.map(|key| (key.name, self.inner(key.shape))))))
            .map_err(|why| Error::custom(format_args!("{name}: {why}")))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: &[&str], visitor: V) -> Result<V::Value, Error> {
        let Shape::Choice(choices) = self.shape else { return self.deserialize_any(visitor) };
        require_same(choices.iter().copied(), variants)?;
        visitor.visit_enum(choices[0].into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct seq
        tuple tuple_struct map identifier ignored_any
    }
}

/// What the builder makes of a probe of these keys. Its values are nonsense, so the builder has faults to find.
fn faults(kind: Kind, keys: &'static [Key], gives_optional_keys: bool) -> Result<Option<Invalid>, Error> {
    let probe = Probe { shape: Shape::Object(keys), root_of: Some(kind), gives_optional_keys };
    Ok(match kind.view() {
        KindView::Clustering => ClusteringBuilder::deserialize(probe)?.build().err(),
        KindView::LocationRouting => LocationRoutingBuilder::deserialize(probe)?.build().err(),
        KindView::StorageNetwork => StorageNetworkBuilder::deserialize(probe)?.build().err(),
        KindView::PlantSiting => PlantSitingBuilder::deserialize(probe)?.build().err(),
    })
}

/// The key and all below it, each with its path.
fn with_descendants(key: &'static Key) -> Vec<(String, &'static Key)> {
    let children = if let Shape::Object(keys) | Shape::Records(keys) = key.shape { keys } else { &[] };
    let below = children.iter().flat_map(with_descendants).map(|(path, own)| (format!("{}.{path}", key.name), own));
    std::iter::once((key.name.to_owned(), key)).chain(below).collect()
}

#[test]
fn the_table_and_the_model_have_the_same_keys_choices_and_types() {
    for &kind in Kind::ALL {
        assert_eq!(faults(kind, keys::PROBLEM, true).err(), None, "{kind}");
    }
}

#[test]
fn a_key_that_only_one_of_them_has_is_noticed() {
    let without_prices = &keys::PROBLEM[..keys::PROBLEM.iter().position(|key| key.name == "prices").unwrap()];
    let why = faults(Kind::PlantSiting, without_prices, true).unwrap_err().to_string();
    assert!(why.contains("only in the model: [") && why.contains("\"prices\""), "{why}");
}

#[test]
fn the_model_needs_no_key_that_the_table_calls_optional() {
    for &kind in Kind::ALL {
        assert_eq!(faults(kind, keys::PROBLEM, false).err(), None, "{kind}");
    }
}

#[test]
fn the_table_and_the_model_keep_the_same_keys_from_each_problem() {
    for &kind in Kind::ALL {
        let own = keys::PROBLEM.iter().filter(|key| key.belongs_to(Some(kind))).flat_map(with_descendants);
        let by_table: BTreeSet<String> =
            own.filter(|(_, key)| !key.belongs_to(Some(kind))).map(|(path, _)| path).collect();
        let invalid = faults(kind, keys::PROBLEM, true).unwrap().unwrap();
        let refused = invalid.faults().iter().filter(|fault| fault.message.contains(&format!("no meaning in {kind}")));
        let by_model: BTreeSet<String> = refused.map(|fault| fault.path.replace("[0]", "")).collect();
        assert_eq!(invalid.unlisted(), 0, "{kind}");
        assert_eq!(by_table, by_model, "{kind}");
    }
}

#[test]
fn every_feature_names_a_key() {
    let paths: BTreeSet<String> = keys::PROBLEM.iter().flat_map(with_descendants).map(|(path, _)| path).collect();
    for feature in Feature::ALL {
        assert!(paths.contains(feature.key()), "{feature:?}");
    }
}
