//! The units that a problem's numbers are in.

use serde::{Deserialize, Serialize};

use crate::fault::{Faults, Owner};

/// A unit's symbol, its size, and its other spellings apart by `|`.
type Known = (&'static str, f64, &'static str);

/// In kilograms.
const MASSES: &[Known] = &[
    ("t", 1e3, "ton|tons|tonne|tonnes|mt|metric ton|metric tons|metric tonne|metric tonnes|toneladas|tonelada|ตัน|tấn"),
    ("kg", 1.0, "kgs|kilo|kilos|kilogram|kilograms|kilogramme|kilogrammes|กก|กิโลกรัม"),
    ("g", 1e-3, "gram|grams|กรัม"),
    ("kt", 1e6, "kton|ktons|kilotonne|kilotonnes"),
    ("quintal", 100.0, "q|qtl|quintals|dt|tạ"),
    ("lb", 0.453_592_37, "lbs|pound|pounds"),
    ("short ton", 907.184_74, "short tons|us ton|us tons"),
];

/// In metres.
const LENGTHS: &[Known] = &[
    ("km", 1e3, "kms|kilometre|kilometres|kilometer|kilometers|กม|กิโลเมตร"),
    ("m", 1.0, "metre|metres|meter|meters|เมตร|ม|mét"),
    ("mi", 1_609.344, "mile|miles"),
    ("ft", 0.3048, "foot|feet"),
    ("nmi", 1_852.0, "nautical mile|nautical miles"),
];

fn find(units: &[Known], name: &str) -> Option<(&'static str, f64)> {
    let name = name.trim().trim_end_matches('.').to_lowercase();
    let unit = units.iter().find(|unit| unit.0 == name || unit.2.split('|').any(|spelling| spelling == name))?;
    Some((unit.0, unit.1))
}

/// The units that a problem's numbers are in. Each is free text, and labels the output.
///
/// Two things are worked out in them: great circles, which are in km unless `distance` is another known length; and the
/// CO2 account, whose factors are for tonnes and km.
///
/// ```
/// use agrinet_model::clustering::Clustering;
/// use agrinet_model::{Position, Site, SiteId, Source, SourceId, Units};
///
/// let problem = Clustering::builder()
///     .sources([Source::new("farm", 900.0).with_position(Position::lat_lon(0.0, 0.0))])
///     .sites([Site::new("co-op").with_position(Position::lat_lon(0.0, 1.0))])
///     .units(Units::new().with_amount("kg").with_distance("m"))
///     .build()?;
/// assert_eq!(problem.network().distance(SourceId::new(0), SiteId::new(0)).map(f64::round), Some(111_195.0));
/// # Ok::<(), agrinet_model::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Units {
    /// Of supplies, capacities and loads, such as `t`, `kg` or `bales`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<String>,
    /// Of distances, such as `km`, `m` or `mi`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<String>,
    /// Of costs, such as `baht`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub money: Option<String>,
}

impl Units {
    /// No unit is named.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets `amount`.
    #[must_use]
    pub fn with_amount(self, amount: impl Into<String>) -> Self {
        Self { amount: Some(amount.into()), ..self }
    }

    /// Sets `distance`.
    #[must_use]
    pub fn with_distance(self, distance: impl Into<String>) -> Self {
        Self { distance: Some(distance.into()), ..self }
    }

    /// Sets `money`.
    #[must_use]
    pub fn with_money(self, money: impl Into<String>) -> Self {
        Self { money: Some(money.into()), ..self }
    }

    /// The symbol of a unit of mass, and its kilograms.
    #[doc(hidden)]
    pub fn known_mass(name: &str) -> Option<(&'static str, f64)> {
        // Only their capitals tell these from a milligram and a metric ton.
        match name.trim() {
            "Mg" => Some(("t", 1e3)),
            "Mt" => None,
            _ => find(MASSES, name),
        }
    }

    /// The symbol of a unit of length, and its metres.
    #[doc(hidden)]
    pub fn known_length(name: &str) -> Option<(&'static str, f64)> {
        find(LENGTHS, name)
    }

    /// The tonnes in a unit of amount; 1 unless it is a known mass.
    pub(crate) fn tonnes(&self) -> f64 {
        self.amount.as_deref().and_then(Self::known_mass).map_or(1.0, |unit| unit.1 / 1e3)
    }

    /// The km in a unit of distance; 1 unless it is a known length.
    pub(crate) fn kilometres(&self) -> f64 {
        self.distance.as_deref().and_then(Self::known_length).map_or(1.0, |unit| unit.1 / 1e3)
    }

    pub(crate) fn validate(&self, faults: &mut Faults) {
        const LONGEST: usize = 40;
        for (key, name) in [("amount", &self.amount), ("distance", &self.distance), ("money", &self.money)] {
            let Some(name) = name else { continue };
            if name.trim().is_empty() || name.chars().count() > LONGEST || name.contains(char::is_control) {
                faults.add(Owner::Object("units"), key, format_args!("a unit is a name of 1 to {LONGEST} letters"));
            }
        }
    }
}
