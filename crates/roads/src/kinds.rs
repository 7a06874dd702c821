//! The kinds of road and of surface that a profile tells apart.

use serde::{Deserialize, Serialize};

/// A kind of road: OpenStreetMap's `highway` tag, or a ferry. A link, such as `primary_link`, is of its road's kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RoadKind {
    /// A motorway or expressway.
    Motorway,
    /// A country's most important roads that are no motorways.
    Trunk,
    /// Between large towns.
    Primary,
    /// Between towns.
    Secondary,
    /// Between villages.
    Tertiary,
    /// A minor public road; also `highway=road`, whose kind is not known.
    Unclassified,
    /// A street of houses.
    Residential,
    /// A street where people on foot come first.
    LivingStreet,
    /// A drive or a yard.
    Service,
    /// A farm or forest track.
    Track,
    /// A ferry that takes vehicles.
    Ferry,
}

impl RoadKind {
    /// Every kind, from the largest roads to the smallest, and then ferries.
    pub const ALL: &[Self] = &[
        Self::Motorway,
        Self::Trunk,
        Self::Primary,
        Self::Secondary,
        Self::Tertiary,
        Self::Unclassified,
        Self::Residential,
        Self::LivingStreet,
        Self::Service,
        Self::Track,
        Self::Ferry,
    ];

    /// The name in OpenStreetMap and in a profile, such as `living_street`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Motorway => "motorway",
            Self::Trunk => "trunk",
            Self::Primary => "primary",
            Self::Secondary => "secondary",
            Self::Tertiary => "tertiary",
            Self::Unclassified => "unclassified",
            Self::Residential => "residential",
            Self::LivingStreet => "living_street",
            Self::Service => "service",
            Self::Track => "track",
            Self::Ferry => "ferry",
        }
    }

    /// The kind with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

/// A group of OpenStreetMap's `surface` values that slow a truck alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Surface {
    /// Asphalt or concrete; also a road whose surface is not given.
    Paved,
    /// Setts, cobbles, bricks or paving stones.
    Cobbles,
    /// Rolled gravel.
    Compacted,
    /// Loose gravel; also `unpaved`.
    Gravel,
    /// Earth or grass.
    Dirt,
    /// Mud, sand, snow or ice.
    Mud,
}

impl Surface {
    /// Every group.
    pub const ALL: &[Self] = &[Self::Paved, Self::Cobbles, Self::Compacted, Self::Gravel, Self::Dirt, Self::Mud];

    /// The name in a profile.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Paved => "paved",
            Self::Cobbles => "cobbles",
            Self::Compacted => "compacted",
            Self::Gravel => "gravel",
            Self::Dirt => "dirt",
            Self::Mud => "mud",
        }
    }
}
