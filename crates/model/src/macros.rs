//! Boilerplate that the records and the four builders share.

/// Chainable setters: `name: field(Type)` stores the value, `name: field(Type) as Some` wraps it first.
macro_rules! setters {
    ($($name:ident: $field:ident($value:ty) $(as $wrap:path)?),* $(,)?) => {$(
        #[doc = concat!("Sets `", stringify!($field), "`.")]
        #[must_use]
        pub fn $name(mut self, $field: $value) -> Self {
            self.$field = $($wrap)?($field);
            self
        }
    )*};
}

/// Chainable setters that append to a list.
macro_rules! appenders {
    ($($name:ident: $field:ident($item:ty)),* $(,)?) => {$(
        #[doc = concat!("Adds to `", stringify!($field), "`.")]
        #[must_use]
        pub fn $name(mut self, $field: impl IntoIterator<Item = $item>) -> Self {
            self.$field.extend($field);
            self
        }
    )*};
}

/// A record with an id and an optional position. The coordinates are four private fields, as in a file, so that
/// half a position can be reported instead of dropped.
macro_rules! place_record {
    ($(#[$doc:meta])* $name:ident { $($body:tt)* }) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        $(#[$doc])*
        pub struct $name {
            /// Text that is unique in its list.
            pub id: String,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub(crate) x: Option<f64>,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub(crate) y: Option<f64>,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub(crate) lat: Option<f64>,
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub(crate) lon: Option<f64>,
            $($body)*
        }

        impl $name {
            /// Sets the position.
            #[must_use]
            pub fn with_position(mut self, position: Position) -> Self {
                [self.x, self.y, self.lat, self.lon] = match position {
                    Position::Plane { x, y } => [Some(x), Some(y), None, None],
                    Position::Earth { lat, lon } => [None, None, Some(lat), Some(lon)],
                };
                self
            }

            pub(crate) fn coordinates(&self) -> [Option<f64>; 4] {
                [self.x, self.y, self.lat, self.lon]
            }
        }
    };
}

/// A builder with the keys that all problems share, followed by its own, and the problem's ways to reach it.
macro_rules! problem_builder {
    ($(#[$doc:meta])* $name:ident for $problem:ident { $($body:tt)* }) => {
        $(#[$doc])*
        ///
        /// Its serde form has the keys of a problem file, less `format` and `problem`.
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields, default)]
        pub struct $name {
            #[serde(skip_serializing_if = "String::is_empty")]
            name: String,
            #[serde(skip_serializing_if = "crate::quantity::is_default")]
            units: crate::Units,
            #[serde(skip_serializing_if = "Option::is_none")]
            seasons: Option<Vec<crate::Season>>,
            sources: Vec<crate::Source>,
            sites: Vec<crate::Site>,
            #[serde(skip_serializing_if = "crate::quantity::is_default")]
            open_sites: crate::Limits,
            $($body)*
            #[serde(skip_serializing_if = "crate::quantity::is_default")]
            distance: crate::Distance,
            #[serde(skip_serializing_if = "crate::quantity::is_default")]
            time: crate::Time,
            #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
            #[serde(serialize_with = "crate::travel::refuse_to_serialize")]
            matrices: Vec<crate::TravelMatrix>,
        }

        impl $name {
            /// Sets the name, which is free text.
            #[must_use]
            pub fn name(mut self, name: impl Into<String>) -> Self {
                self.name = name.into();
                self
            }

            appenders!(sources: sources(crate::Source), sites: sites(crate::Site));
            appenders!(matrices: matrices(crate::TravelMatrix));
            setters!(time: time(crate::Time));
            setters!(open_sites: open_sites(crate::Limits), distance: distance(crate::Distance), units: units(crate::Units));

            /// Edits the sources, for what-if work.
            #[must_use]
            pub fn edit_sources(mut self, edit: impl FnOnce(&mut Vec<crate::Source>)) -> Self {
                edit(&mut self.sources);
                self
            }

            /// Edits the sites, for what-if work.
            #[must_use]
            pub fn edit_sites(mut self, edit: impl FnOnce(&mut Vec<crate::Site>)) -> Self {
                edit(&mut self.sites);
                self
            }

            /// Adds seasons. The sites are then chosen once, and everything else for each season.
            #[must_use]
            pub fn seasons(self, seasons: impl IntoIterator<Item = crate::Season>) -> Self {
                self.edit_seasons(|own| own.extend(seasons))
            }

            /// Edits the seasons, for what-if work.
            #[must_use]
            pub fn edit_seasons(mut self, edit: impl FnOnce(&mut Vec<crate::Season>)) -> Self {
                edit(self.seasons.get_or_insert_default());
                self
            }

            /// Gives a sound network of this builder the problem of each season.
            fn with_harvests(&self, mut network: crate::Network) -> Result<crate::Network, crate::Invalid> {
                let Some(seasons) = &self.seasons else { return Ok(network) };
                let shared = Self { seasons: None, sources: Vec::new(), ..self.clone() };
                network.harvests = crate::seasons::harvests(seasons, &network, |cut| {
                    let mut own = Self { sources: cut.sources(), sites: cut.sites(), ..shared.clone() };
                    cut.lengths(&mut own.distance.tables);
                    cut.lengths(&mut own.time.tables);
                    crate::seasons::CutTables::cut_tables(&mut own, cut);
                    own.build().map(Into::into)
                })?;
                Ok(network)
            }

            /// Takes out of the tables every road that is at least this long.
            pub(crate) fn without_roads_from(mut self, length: f64) -> Self {
                for cell in self.distance.tables.iter_mut().flat_map(|table| &mut table.values).flatten() {
                    *cell = cell.filter(|&distance| distance < length);
                }
                self
            }

            fn parts(&self) -> crate::network::Parts<'_> {
                crate::network::Parts {
                    kind: crate::Kind::$problem,
                    has_road_classes: false,
                    name: &self.name,
                    units: &self.units,
                    seasons: self.seasons.as_deref(),
                    sources: &self.sources,
                    sites: &self.sites,
                    facilities: &[],
                    markets: &[],
                    garages: &[],
                    open_sites: self.open_sites,
                    distance: &self.distance,
                    time: &self.time,
                    matrices: &self.matrices,
                }
            }
        }

        impl $problem {
            /// An empty builder.
            pub fn builder() -> $name {
                $name::default()
            }

            /// A builder that holds this problem, to derive another from it.
            pub fn to_builder(&self) -> $name {
                (*self.spec).clone()
            }

            /// Its builder, with the distances and times of any matrices as tables.
            pub(crate) fn tabulated_spec(&self) -> std::borrow::Cow<'_, $name> {
                let mut spec = std::borrow::Cow::Borrowed(&*self.spec);
                if self.network.has_matrices() {
                    let spec = spec.to_mut();
                    spec.matrices.clear();
                    self.network.add_tables(&mut spec.distance, &mut spec.time);
                }
                spec
            }

            /// The places and the distances between them.
            pub fn network(&self) -> &crate::Network {
                &self.network
            }
        }

        impl PartialEq for $problem {
            fn eq(&self, other: &Self) -> bool {
                self.spec == other.spec
            }
        }

        impl From<$problem> for crate::Problem {
            fn from(problem: $problem) -> Self {
                Self::$problem(problem)
            }
        }
    };
}

/// Builds a [`Problem`](crate::Problem) again, after an edit that every kind of builder allows.
macro_rules! rebuild {
    ($problem:expr, |$builder:ident| $edited:expr) => {
        rebuild!($problem, $builder, $edited, Clustering, LocationRouting, StorageNetwork, PlantSiting)
    };
    ($problem:expr, $builder:ident, $edited:expr, $($kind:ident),*) => {
        match $problem {
            $(crate::Problem::$kind(own) => {
                let $builder = own.to_builder();
                $edited.build().map(crate::Problem::from)
            })*
        }
    };
}
