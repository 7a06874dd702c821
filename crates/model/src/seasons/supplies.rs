//! A source's supply in each season, and the serde form in which `supply` is a number or a map.

use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Season;
use crate::Source;
use crate::clock::{minutes, optional_minutes};
use crate::fault::{Faults, Owner};
use crate::quantity::is_default;

/// The amounts of a source that has one for each season.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Supplies {
    /// Sorted by season id. A repeated id is kept, so that it can be reported.
    amounts: Vec<(String, f64)>,
    /// What `Source::supply` was set to. An edit of that field would be lost, so it must not go unnoticed.
    mean: f64,
}

impl Supplies {
    fn new(mut amounts: Vec<(String, f64)>) -> Self {
        amounts.sort_by(|a, b| a.0.cmp(&b.0));
        let total = amounts.iter().fold(0.0, |sum, (_, amount)| sum + amount);
        Self { mean: total / amounts.len().max(1) as f64, amounts }
    }

    fn get(&self, season: &str) -> Option<f64> {
        let found = self.amounts.binary_search_by(|(id, _)| id.as_str().cmp(season));
        found.ok().map(|index| self.amounts[index].1)
    }
}

impl Source {
    /// A source without a position, which supplies these amounts in the seasons with these ids.
    pub fn by_season(id: impl Into<String>, amounts: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        Self::new(id, 0.0).with_supplies(amounts)
    }

    /// Replaces the supply with an amount for each season's id.
    #[must_use]
    pub fn with_supplies(mut self, amounts: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        let supplies = Supplies::new(amounts.into_iter().map(|(id, amount)| (id.into(), amount)).collect());
        self.supply = supplies.mean;
        self.supplies = Some(supplies);
        self
    }

    /// Replaces the supply with one amount, which holds in every season.
    #[must_use]
    pub fn with_supply(mut self, supply: f64) -> Self {
        self.supply = supply;
        self.supplies = None;
        self
    }

    /// The amount for each season's id, sorted by id; `None` if one `supply` holds in every season.
    pub fn supplies(&self) -> Option<&[(String, f64)]> {
        self.supplies.as_ref().map(|supplies| supplies.amounts.as_slice())
    }

    pub(super) fn supply_in(&self, season: &Season) -> f64 {
        match &self.supplies {
            Some(supplies) => supplies.get(&season.id).unwrap_or(0.0),
            None => self.supply,
        }
    }

    /// Sets `supply` to the mean by the seasons' weights.
    pub(crate) fn weigh(&mut self, seasons: &[Season]) {
        let mut total = 0.0;
        let mut weights = 0.0;
        for season in seasons {
            total += season.weight_among(seasons) * self.supply_in(season);
            weights += season.weight_among(seasons);
        }
        if let Some(supplies) = &mut self.supplies {
            supplies.mean = total / weights;
            self.supply = supplies.mean;
        }
    }

    pub(super) fn validate_supplies(&self, seasons: &[Season], owner: Owner<'_>, faults: &mut Faults) {
        let Some(supplies) = &self.supplies else { return };
        if self.supply.to_bits() != supplies.mean.to_bits() {
            let why = "it has an amount for each season, so change it by `with_supplies` or `with_supply`";
            faults.add(owner, "supply", why);
        }
        for (index, (id, amount)) in supplies.amounts.iter().enumerate() {
            if !seasons.iter().any(|season| season.id == *id) {
                faults.add(owner, "supply", format_args!("unknown season \"{id}\""));
            } else if index > 0 && supplies.amounts[index - 1].0 == *id {
                faults.add(owner, "supply", format_args!("season \"{id}\" is given twice"));
            } else if let Some(flaw) = Faults::flaw(*amount, false) {
                faults.add(owner, "supply", format_args!("{flaw} in season \"{id}\""));
            }
        }
        for season in seasons.iter().filter(|season| supplies.get(&season.id).is_none()) {
            let why = format_args!("no amount for season \"{}\"; write 0 if it supplies nothing then", season.id);
            faults.add(owner, "supply", why);
        }
    }
}

/// The key `supply`.
enum Supply {
    Always(f64),
    BySeason(Vec<(String, f64)>),
}

impl Serialize for Supply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Always(amount) => serializer.serialize_f64(*amount),
            Self::BySeason(amounts) => serializer.collect_map(amounts.iter().map(|(id, amount)| (id, amount))),
        }
    }
}

impl<'de> Deserialize<'de> for Supply {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SupplyVisitor)
    }
}

struct SupplyVisitor;

impl<'de> Visitor<'de> for SupplyVisitor {
    type Value = Supply;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a number for each season's id")
    }

    fn visit_f64<E>(self, amount: f64) -> Result<Supply, E> {
        Ok(Supply::Always(amount))
    }

    fn visit_i64<E>(self, amount: i64) -> Result<Supply, E> {
        Ok(Supply::Always(amount as f64))
    }

    fn visit_u64<E>(self, amount: u64) -> Result<Supply, E> {
        Ok(Supply::Always(amount as f64))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Supply, A::Error> {
        let mut amounts = Vec::new();
        while let Some(entry) = map.next_entry()? {
            amounts.push(entry);
        }
        Ok(Supply::BySeason(amounts))
    }
}

/// A [`Source`] as a file has it, with one key for its two fields of supply.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Source", expecting = "struct Source", deny_unknown_fields)]
pub(crate) struct SourceForm {
    id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lat: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lon: Option<f64>,
    supply: Supply,
    #[serde(default, skip_serializing_if = "is_default")]
    service: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    feedstock: Option<String>,
    #[serde(default, deserialize_with = "minutes", skip_serializing_if = "is_default")]
    earliest: f64,
    #[serde(default, deserialize_with = "optional_minutes", skip_serializing_if = "Option::is_none")]
    latest: Option<f64>,
    #[serde(default, deserialize_with = "minutes", skip_serializing_if = "is_default")]
    service_time: f64,
    #[serde(default, deserialize_with = "optional_minutes", skip_serializing_if = "Option::is_none")]
    deliver_by: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    vehicles: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    skip_cost: Option<f64>,
}

/// Both conversions name every field, so a new one does not compile until it is listed.
macro_rules! conversions {
    ($($field:ident),*) => {
        impl From<Source> for SourceForm {
            fn from(source: Source) -> Self {
                let Source { supply, supplies, $($field),* } = source;
                let supply = supplies.map_or(Supply::Always(supply), |supplies| Supply::BySeason(supplies.amounts));
                Self { supply, $($field),* }
            }
        }

        impl From<SourceForm> for Source {
            fn from(form: SourceForm) -> Self {
                let SourceForm { supply, $($field),* } = form;
                let source = Self { supply: 0.0, supplies: None, $($field),* };
                match supply {
                    Supply::Always(amount) => source.with_supply(amount),
                    Supply::BySeason(amounts) => source.with_supplies(amounts),
                }
            }
        }
    };
}

conversions!(id, x, y, lat, lon, service, feedstock, earliest, latest, service_time, deliver_by, vehicles, skip_cost);
