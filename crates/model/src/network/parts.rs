//! The data that a network is made from, and their validation.

use std::collections::HashMap;

use super::{MAX_PAIRS, MAX_SITES, MAX_SOURCES};
use crate::fault::{Faults, Invalid, Owner};
use crate::location_routing::Garage;
use crate::{
    Distance, Facility, Kind, Limits, Market, Position, Season, Site, Source, Time, TravelMatrix, Units, Unlisted,
};

/// A problem by position needs no table of pairs, and so may be this large.
const MAX_SOURCES_BY_POSITION: usize = 100_000;
const MAX_SITES_BY_POSITION: usize = 20_000;

/// What a builder hands over to make a network.
pub(crate) struct Parts<'a> {
    pub(crate) kind: Kind,
    pub(crate) has_road_classes: bool,
    pub(crate) name: &'a str,
    pub(crate) units: &'a Units,
    pub(crate) seasons: Option<&'a [Season]>,
    pub(crate) sources: &'a [Source],
    pub(crate) sites: &'a [Site],
    pub(crate) facilities: &'a [Facility],
    pub(crate) markets: &'a [Market],
    pub(crate) garages: &'a [Garage],
    pub(crate) open_sites: Limits,
    pub(crate) distance: &'a Distance,
    pub(crate) time: &'a Time,
    pub(crate) matrices: &'a [TravelMatrix],
}

impl Parts<'_> {
    /// Whether every leg's distance, time and cost follow from positions.
    pub(crate) fn is_by_position(&self) -> bool {
        let has_tables = !self.distance.tables.is_empty() || !self.time.tables.is_empty() || !self.matrices.is_empty();
        !has_tables && !self.has_road_classes && self.distance.unlisted == Unlisted::Positions
    }

    pub(super) fn check_size(&self) -> Result<(), Invalid> {
        let mut faults = Faults::default();
        let (sources, sites, pairs, note) = if self.is_by_position() {
            (MAX_SOURCES_BY_POSITION, MAX_SITES_BY_POSITION, usize::MAX, "")
        } else {
            (
                MAX_SOURCES,
                MAX_SITES,
                MAX_PAIRS,
                "; a problem with positions alone, and no tables, map or `roads`, may be larger",
            )
        };
        let with_sites = |count: usize| count.saturating_mul(self.sites.len());
        for (key, what, count, limit) in [
            ("sources", "sources", self.sources.len(), sources),
            ("sites", "sites", self.sites.len(), sites),
            ("facilities", "facilities", self.facilities.len(), MAX_SITES),
            ("markets", "markets", self.markets.len(), MAX_SITES),
            ("garages", "garages", self.garages.len(), MAX_SITES),
            ("sites", "pairs of a source and a site", with_sites(self.sources.len()), pairs),
            ("facilities", "pairs of a site and a facility", with_sites(self.facilities.len()), MAX_PAIRS),
            ("markets", "pairs of a site and a market", with_sites(self.markets.len()), MAX_PAIRS),
        ] {
            if count > limit {
                let note = if matches!(key, "sources" | "sites") { note } else { "" };
                faults.add(Owner::Root, key, format_args!("{count} {what} are beyond the size limit of {limit}{note}"));
            }
        }
        self.limit_seasons(&mut faults);
        faults.finish()
    }

    /// Validates every record and returns the position of every node.
    pub(super) fn validate_places(&self, faults: &mut Faults) -> Vec<Option<Position>> {
        let mut positions = Vec::new();
        macro_rules! validate_list {
            ($list:ident, $own_keys:expr) => {
                let list = stringify!($list);
                faults.unique_ids(list, self.$list.iter().map(|item| item.id.as_str()));
                for (index, item) in self.$list.iter().enumerate() {
                    let owner = Owner::Item { list, index, id: &item.id };
                    positions.push(Position::validate(item.coordinates(), owner, faults));
                    $own_keys(item, owner, &mut *faults);
                }
            };
        }
        validate_list!(sources, |source: &Source, owner, faults| source.validate(owner, self.kind, faults));
        validate_list!(sites, |site: &Site, owner, faults| site.validate(owner, self.kind, faults));
        validate_list!(facilities, |facility: &Facility, owner, faults: &mut Faults| {
            faults.non_negative(owner, "opening_cost", facility.opening_cost)
        });
        validate_list!(markets, |_, _, _| ());
        validate_list!(garages, |_, _, _| ());
        positions
    }

    pub(super) fn site_nodes(&self, faults: &mut Faults) -> Vec<usize> {
        let sources: HashMap<&str, usize> = self.sources.iter().map(|source| source.id.as_str()).zip(0..).collect();
        let node = |(index, site): (usize, &Site)| {
            let own = self.sources.len() + index;
            let Some(at) = &site.at else { return own };
            let owner = Owner::Item { list: "sites", index, id: &site.id };
            if site.coordinates().iter().any(Option::is_some) {
                faults.add(owner, "at", "give either `at` or a position, not both");
            }
            sources.get(at.as_str()).copied().unwrap_or_else(|| {
                faults.add(owner, "at", format_args!("unknown source \"{at}\""));
                own
            })
        };
        self.sites.iter().enumerate().map(node).collect()
    }
}
