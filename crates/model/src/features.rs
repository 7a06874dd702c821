//! The optional rules and costs that a problem can use.
//!
//! Each record works out its own features in a method `features` that names every one of its fields, with no `..`. A
//! new field therefore does not compile until it is given a feature, or is marked as changing no plan.

use std::fmt;

use crate::{Distance, Limits, Season, Site, Source, Time, TravelMatrix};

macro_rules! declare_features {
    ($($variant:ident $key:literal $about:literal,)*) => {
        /// An optional rule or cost: something that changes which plans are allowed, or what they cost.
        ///
        /// A problem uses a feature when its key differs from the default. Methods, models and tests of infeasibility
        /// list the features that they handle, so that none of them ignores a rule that it was not written for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = concat!("`", $key, "`: ", $about)] $variant,)*
        }

        impl Feature {
            /// Every feature of this release. It grows, so it is no list of what any code handles.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its key in a problem file, such as `fleet.max_route_length`. `sites.capacity` is the key `capacity` of
            /// any item of `sites`.
            pub const fn key(self) -> &'static str {
                match self {
                    $(Self::$variant => $key,)*
                }
            }
        }
    };
}

// A key that gains a meaning in another kind of problem gets a feature of its own there, so that no list holds it yet.
declare_features! {
    Service "sources.service" "calls that count towards a trip's length.",
    SiteAtSource "sites.at" "sites that share a source's place.",
    SiteCapacity "sites.capacity" "limits on what sites take in.",
    OpeningCost "sites.opening_cost" "a cost for opening a site.",
    RequiredSites "sites.required" "sites that every plan opens.",
    SiteRoutes "sites.max_routes" "limits on the trips from one site.",
    Population "sites.population" "people at risk around a plant.",
    Designs "sites.designs" "a choice of plants, each with its feedstocks, capacity and cost.",
    OpenSites "open_sites" "limits on the number of open sites.",
    DistanceTables "distance.tables" "given or mapped distances, which may be one-way, missing or longer than a detour.",
    TruckCapacity "fleet.capacity" "a limit on a truck's load.",
    CostPerDistance "fleet.cost_per_distance" "a cost of driving other than 1.",
    RouteCost "fleet.route_cost" "a fixed cost for each trip.",
    MaxRouteLength "fleet.max_route_length" "a limit on a trip's length.",
    RouteCount "fleet.routes" "limits on the number of trips.",
    Rounds "fleet.rounds" "routes that are driven several times.",
    Stars "transport" "sources that deliver to their centres, in place of tours.",
    Radius "radius" "a cap on the distance from a source to its site.",
    RoadClasses "roads" "legs priced by the fuel that their class of road takes.",
    FacilityCost "facilities.opening_cost" "a cost for the facility that is chosen.",
    DeliveryCost "delivery_cost" "a cost of delivering to storages other than 1.",
    Split "split" "supplies that may be divided among storages.",
    MaxMarkets "max_markets" "a limit on the number of markets served.",
    Feedstocks "feedstocks" "raw materials, each with its price, yield and emissions.",
    InboundHaulage "inbound" "the cost and emissions of hauling to plants.",
    OutboundHaulage "outbound" "the cost and emissions of hauling to markets.",
    ScaleCost "scale_cost" "a concave cost of a plant's size.",
    Exposure "exposure" "people at risk along the links to market.",
    Weights "weights" "objectives that matter unequally.",
    Prices "prices" "what each objective is worth in money.",
    Vehicles "vehicles" "types of truck, in place of one fleet.",
    VehicleCount "vehicles.count" "a limit on the trucks of a type.",
    VehicleCapacity "vehicles.capacity" "a limit on a type's load, which also cuts supplies into pieces.",
    VehicleFixedCost "vehicles.fixed_cost" "a cost for each truck that is used.",
    VehicleRouteCost "vehicles.route_cost" "a cost for each trip of a type.",
    VehicleCostPerDistance "vehicles.cost_per_distance" "a type's own cost of driving.",
    CostPerHour "vehicles.cost_per_hour" "a cost for the duration of a truck's day.",
    FuelFactor "vehicles.fuel_factor" "types that burn more or less fuel.",
    MaxTrips "vehicles.max_trips" "several trips in a truck's day.",
    MaxStops "vehicles.max_stops" "a limit on the stops of a trip.",
    VehicleRouteLength "vehicles.max_route_length" "a limit on the length of a type's trips.",
    VehicleEarliest "vehicles.earliest" "a time before which no day starts.",
    VehicleLatest "vehicles.latest" "a time by which a day ends.",
    MaxDuration "vehicles.max_duration" "a limit on the duration of a day.",
    SpeedFactor "vehicles.speed_factor" "faster and slower types.",
    VehicleSite "vehicles.site" "types that work for one given site.",
    Garages "vehicles.garage" "days that start and end away from the site.",
    Hired "vehicles.hired" "days that start at their first stop.",
    SourceEarliest "sources.earliest" "a time before which loading does not begin.",
    SourceLatest "sources.latest" "a time by which loading begins.",
    ServiceTime "sources.service_time" "loading that takes time.",
    DeliverBy "sources.deliver_by" "a time by which a supply is unloaded.",
    Access "sources.vehicles" "sources that only some types can reach.",
    SkipCost "sources.skip_cost" "sources that may be left out at a cost.",
    SiteEarliest "sites.earliest" "a time before which unloading does not begin.",
    SiteLatest "sites.latest" "a time by which unloading begins.",
    UnloadTime "sites.unload_time" "unloading that takes time.",
    StarDeliveryCost "delivery_cost" "stars that pay for supply times distance.",
    StarSkipCost "sources.skip_cost" "sources of a star that may be left out at a cost.",
    Repeat "fleet.repeat" "routes that are each driven as often as their loads need.",
    Seasons "seasons" "several harvests, which the same sites must serve.",
}

const _: () = assert!(Feature::ALL.len() <= u128::BITS as usize, "`Features` needs more bits");

impl Feature {
    /// The last part of its key, which is the name that it has in its own record.
    pub(crate) fn own_key(self) -> &'static str {
        self.key().rsplit_once('.').map_or(self.key(), |(_, key)| key)
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.key())
    }
}

/// A set of [`Feature`]s: those that a problem uses, or those that some code handles.
///
/// ```
/// use agrinet_model::clustering::Clustering;
/// use agrinet_model::{Feature, Features, Site};
///
/// const HANDLED: Features = Features::of(&[Feature::SiteCapacity, Feature::OpeningCost]);
///
/// let problem = Clustering::builder().sites([Site::new("co-op").with_capacity(9.0)]).radius(5.0).build()?;
/// let unhandled = problem.features().difference(HANDLED);
/// assert_eq!(unhandled.iter().map(Feature::key).collect::<Vec<_>>(), ["radius"]);
/// # Ok::<(), agrinet_model::Invalid>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Features(u128);

impl Features {
    /// The set of these features.
    pub const fn of(features: &[Feature]) -> Self {
        let mut bits = 0;
        let mut index = 0;
        while index < features.len() {
            bits |= 1 << features[index] as u32;
            index += 1;
        }
        Self(bits)
    }

    /// Whether the feature is in the set.
    pub const fn contains(self, feature: Feature) -> bool {
        Self::of(&[feature]).is_subset(self)
    }

    /// Whether the set has no feature.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `other` has every feature of this set.
    pub const fn is_subset(self, other: Self) -> bool {
        self.difference(other).is_empty()
    }

    /// The features of either set.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The features of this set that `other` lacks.
    #[must_use]
    pub const fn difference(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The features, in the order of [`Feature::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Feature> + Clone {
        Feature::ALL.iter().copied().filter(move |&feature| self.contains(feature))
    }

    /// Adds `feature` if it is used.
    pub(crate) const fn with(self, feature: Feature, is_used: bool) -> Self {
        if is_used { self.union(Self::of(&[feature])) } else { self }
    }

    /// The features of the keys that all problems share.
    pub(crate) fn shared(
        sources: &[Source],
        sites: &[Site],
        seasons: &Option<Vec<Season>>,
        open_sites: Limits,
        distance: &Distance,
        time: &Time,
        matrices: &[TravelMatrix],
    ) -> Self {
        // `Network::distance` applies the scale and the rounding for everyone, and `unlisted` needs tables.
        let Distance { scale: _, rounding: _, tables, unlisted: _ } = distance;
        // Travel times matter only through the keys in minutes, which have features of their own.
        let Time { speed: _, tables: _ } = time;
        let of_places = sources.iter().map(Source::features).chain(sites.iter().map(Site::features));
        of_places
            .chain(seasons.iter().flatten().map(Season::features))
            .fold(Self::default(), Self::union)
            .with(Feature::OpenSites, open_sites.is_set())
            .with(Feature::DistanceTables, !tables.is_empty() || !matrices.is_empty())
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::default(), |set, feature| set.with(feature, true))
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
