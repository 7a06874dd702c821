//! Typed indices into a problem's lists.

macro_rules! typed_index {
    ($($name:ident: $record:ident $(in $module:ident)? $(=> $variant:ident)?,)*) => {$(
        #[doc = concat!(
            "The position of a [`", stringify!($record), "`](crate::", $(stringify!($module), "::",)?
            stringify!($record), ") in its list."
        )]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            /// The item at `index`, counted from 0.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// The position in the list, counted from 0.
            pub const fn index(self) -> usize {
                self.0
            }
        }

        $(impl From<$name> for Place {
            fn from(id: $name) -> Self {
                Self::$variant(id)
            }
        })?
    )*};
}

typed_index! {
    SourceId: Source => Source,
    SiteId: Site => Site,
    FacilityId: Facility => Facility,
    MarketId: Market => Market,
    GarageId: Garage in location_routing => Garage,
    VehicleId: Vehicle in location_routing,
    SeasonId: Season,
}

/// Any place of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A farm, field or mill.
    Source(SourceId),
    /// A candidate centre, storage or plant.
    Site(SiteId),
    /// A candidate base for the trucks of a storage network.
    Facility(FacilityId),
    /// A buyer of a plant's output.
    Market(MarketId),
    /// Where trucks start and end their day.
    Garage(GarageId),
}

impl Place {
    /// The position in its own list, counted from 0.
    pub const fn index(self) -> usize {
        match self {
            Self::Source(id) => id.0,
            Self::Site(id) => id.0,
            Self::Facility(id) => id.0,
            Self::Market(id) => id.0,
            Self::Garage(id) => id.0,
        }
    }

    /// `source`, `site`, `facility`, `market` or `garage`.
    pub const fn role(self) -> &'static str {
        match self {
            Self::Source(_) => "source",
            Self::Site(_) => "site",
            Self::Facility(_) => "facility",
            Self::Market(_) => "market",
            Self::Garage(_) => "garage",
        }
    }
}
