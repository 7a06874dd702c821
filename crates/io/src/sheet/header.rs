//! Each key's column.

use super::grid::{Grid, Row};
use super::header_rows::{HeaderRows, candidates};
use super::headings::Heading;
use super::titles::{self, TitleUnit};
use super::{Reference, season_columns};
use crate::Error;
use crate::document::keys::{Key, Shape};
use crate::error::{ErrorKind, Notes, quoted, some_of, suggestion};
use crate::location::{Location, Part};
use crate::units::{Measure, Quantity};

/// These head the supply only where no usual heading and no weight does, so that a list with both keeps its meaning.
const MILK: &str = "milk|raw milk|daily milk|milk volume|milk quantity|milk amount|milk supply|litres|liters|น้ำนม|sữa";

pub(super) struct Header<'a> {
    /// The file and the row.
    pub(super) place: Location,
    pub(super) rows: &'a [Row],
    /// The rows below it.
    pub(super) body: &'a [Row],
    pub(super) headings: Vec<Heading>,
    /// `supply` has one for each season, if the seasons have their own.
    pub(super) columns: Vec<(Key, usize)>,
    /// Each season's id with its column.
    pub(super) seasons: Vec<(String, usize)>,
    /// What the lines above the headings say of their units.
    pub(super) units_above: Vec<TitleUnit>,
}

/// Why a column under this heading cannot hold the key, if it cannot.
pub(super) fn misfit(key: &Key, heading: &Heading) -> Option<String> {
    let quantity = key.quantity.filter(|&quantity| quantity != Quantity::Distance)?;
    match (&heading.stated.per, &heading.stated.unit) {
        (Some(per), _) => Some(format!("is a rate (per {per}), not a total")),
        // A letter such as the M of `Cost (M)` or the S of `Capacity (S)` is too little to refuse a column by.
        (None, Some(unit))
            if !quantity.admits(unit.measure) && !matches!(unit.measure, Measure::Length | Measure::Time) =>
        {
            Some(format!("is in {}", unit.name))
        }
        _ => None,
    }
}

impl<'a> Header<'a> {
    /// How well the grid suits the keys: 2 if it names every required one, 1 if it lacks only the id or names its
    /// supply by a unit, and else 0.
    pub(super) fn suitability(grid: &Grid, keys: &[Key], reference: &Reference) -> usize {
        let Some(found) = HeaderRows::find(grid, keys, reference) else { return 0 };
        let is_named = |key: &Key| {
            !candidates(key, &found.headings, reference, |_| true).is_empty()
                || (key.is_seasonal && season_columns::count(&found.headings, reference) > 0)
        };
        let is_placed = |heading: &Heading| ["lat", "x"].iter().any(|axis| super::positions::hints_at(heading, axis));
        if keys.iter().all(|key| !key.is_required || is_named(key)) {
            2
        } else {
            usize::from(keys.iter().any(|key| key.name == "lat") && found.headings.iter().any(is_placed))
        }
    }

    pub(super) fn find(grid: &'a Grid, keys: &[Key], reference: &Reference, notes: &mut Notes) -> Result<Self, Error> {
        let found = HeaderRows::find(grid, keys, reference)
            .ok_or_else(|| Error::new(ErrorKind::Malformed, &grid.name, "is empty"))?;
        let mut header = Self {
            place: grid.place(&grid.rows[found.rows.start]),
            units_above: titles::units_in(&grid.rows[..found.rows.start]),
            body: &grid.rows[found.rows.end..],
            rows: &grid.rows[found.rows],
            headings: found.headings,
            columns: Vec::new(),
            seasons: Vec::new(),
        };
        if reference.list == "vehicles" {
            header.headings.iter_mut().for_each(Heading::drop_rate_for_each_truck);
        }
        let mut faults = Notes::default();
        let seasons = reference.seasons.iter().filter(|_| keys.iter().any(|key| key.is_seasonal));
        let known = keys.iter().map(|key| key.name).chain(seasons.map(String::as_str));
        for (name, _) in reference.columns.iter().filter(|column| known.clone().all(|known| known != column.0)) {
            let advice = suggestion(name, known.clone());
            let why = format_args!("`columns` has the unknown key {}; {advice}", quoted(name));
            faults.fault_of(ErrorKind::UnknownKey, &grid.name, why);
        }
        for key in keys.iter().filter(|key| !matches!(key.shape, Shape::Records(_))) {
            if key.is_seasonal && header.choose_seasons(key, reference, &mut faults) {
                continue;
            }
            match header.choose(key, reference, notes) {
                Ok(column) => header.columns.extend(column.map(|column| (*key, column))),
                Err(why) if key.is_seasonal => faults.fault(&header.place, why + &header.season_advice(reference)),
                Err(why) => faults.fault(&header.place, why),
            }
        }
        header.require_distinct_seasons(&mut faults);
        header.settle_service(keys);
        faults.finish().map(|()| header)
    }

    /// What follows the complaint that no one column is the supply.
    fn season_advice(&self, reference: &Reference) -> String {
        if reference.seasons.is_empty() {
            return season_columns::hint(&self.headings).map_or(String::new(), |hint| format!("; or, {hint}"));
        }
        let ids = some_of(reference.seasons.iter().map(|season| quoted(season)), 12);
        format!("; or head a column with each season's id: {ids}")
    }

    /// Where there is a key for it, a column such as `Service (min)` is a time and no length.
    fn settle_service(&mut self, keys: &[Key]) {
        let Some(&service_time) = keys.iter().find(|key| key.name == "service_time") else { return };
        let is_time = |column: &usize| self.headings[*column].stated.measure() == Some(Measure::Time);
        let Some(column) = self.column("service").filter(is_time) else { return };
        self.columns.retain(|used| used.0.name != "service");
        if self.column("service_time").is_none() {
            self.columns.push((service_time, column));
        }
    }

    fn choose(&self, key: &Key, reference: &Reference, notes: &mut Notes) -> Result<Option<usize>, String> {
        let name = key.name;
        let naming = reference.with_column(name, "…");
        let found = candidates(key, &self.headings, reference, |heading| misfit(key, heading).is_none());
        match (&found[..], reference.heading_of(name)) {
            (&[column], _) => {
                return match misfit(key, &self.headings[column]).filter(|_| self.headings[column].stated.per.is_some())
                {
                    Some(why) => Err(format!(
                        "{} {why}, so it cannot be `{name}`; add a column with each row's total",
                        self.column_name(column)
                    )),
                    None => Ok(Some(column)),
                };
            }
            ([], Some(wanted)) => {
                return Err(format!("no column is headed {}; the headings are {}", quoted(wanted), self.listed()));
            }
            ([], None) => {}
            (several, _) => {
                let several = some_of(several.iter().map(|&column| quoted(&self.headings[column].text)), 30);
                return Err(format!("the columns {several} could each be `{name}`; choose one with {naming}"));
            }
        }
        let unfit = candidates(key, &self.headings, reference, |_| true).into_iter().find_map(|column| {
            Some(format!(
                "{} {}, so it is not read as `{name}`",
                self.column_name(column),
                misfit(key, &self.headings[column])?
            ))
        });
        if let Some(column) = self.only_weight(reference).filter(|_| name == "supply") {
            let unfit = unfit.map_or(String::new(), |unfit| unfit + "; ");
            let column_name = self.column_name(column);
            notes.warn(
                &self.place,
                format_args!("{unfit}{column_name} is read as `supply`, being the only weight; `columns` can say so"),
            );
            return Ok(Some(column));
        }
        if name == "supply"
            && let [column] = candidates(&key.or(MILK), &self.headings, reference, |own| misfit(key, own).is_none())[..]
        {
            return Ok(Some(column));
        }
        match unfit {
            Some(unfit) if key.is_required => Err(format!(
                "{unfit}; add a column with each row's total, or if there is one already, name that with {naming}"
            )),
            Some(unfit) => {
                notes.warn(&self.place, format_args!("{unfit}, and plays no part in the plan"));
                Ok(None)
            }
            // Rows can be numbered, but feedstocks, vehicles, garages and seasons are named elsewhere.
            None if !key.is_required
                || (name == "id" && !["feedstocks", "vehicles", "garages", "seasons"].contains(&&*reference.list)) =>
            {
                Ok(None)
            }
            None => {
                Err(format!("no column for `{name}` among {}; rename one, or name it with {naming}", self.listed()))
            }
        }
    }

    /// The one column in tonnes or kilograms that is no capacity.
    fn only_weight(&self, reference: &Reference) -> Option<usize> {
        let mut weights = self.headings.iter().enumerate().filter(|(_, heading)| {
            // A single letter at the end, as in `Type G`, is too little to go by.
            let is_clear = heading.stated.unit.as_ref().is_some_and(|unit| unit.size >= 1.0 && unit.size != 100.0);
            heading.stated.measure() == Some(Measure::Mass)
                && is_clear
                && heading.stated.per.is_none()
                // An average is as often for each rai as for each farm.
                && !heading.has_word("average|avg|mean|trung bình|bình quân")
                && !heading.text.contains("เฉลี่ย")
                && !heading
                    .has_word("capacity|cap|max|limit|truck|vehicle|yield|co 2|emissions|ความจุ|sức chứa|công suất")
                && reference.columns.iter().all(|column| heading.fit(&column.1).is_none())
        });
        weights.next().filter(|_| weights.next().is_none()).map(|weight| weight.0)
    }

    /// Every heading, for a message.
    pub(super) fn listed(&self) -> String {
        some_of(
            self.headings.iter().filter(|heading| !heading.text.is_empty()).map(|heading| quoted(&heading.text)),
            40,
        )
    }

    pub(super) fn column(&self, key: &str) -> Option<usize> {
        self.columns.iter().find(|column| column.0.name == key).map(|column| column.1)
    }

    pub(super) fn column_name(&self, column: usize) -> Part {
        Part::Column(self.headings[column].text.clone())
    }

    /// The headed columns that feed no key.
    pub(super) fn unread(&self) -> impl Iterator<Item = (usize, &Heading)> {
        let is_unread = |(column, heading): &(usize, &Heading)| {
            !heading.text.is_empty() && self.columns.iter().all(|used| used.1 != *column)
        };
        self.headings.iter().enumerate().filter(is_unread)
    }

    /// The rows below, less any that repeat the headings, as each page of a printout does.
    pub(super) fn data(&self) -> impl Iterator<Item = &'a Row> + use<'a> {
        let own = self.rows;
        self.body.iter().filter(move |row| own.iter().all(|heading| heading.cells != row.cells))
    }

    /// How many cells its widest row has.
    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// Each key with its heading, for the account of what was read. The seasons have an account of their own.
    pub(super) fn account(&self) -> Vec<(&'static str, String)> {
        let columns = self.columns.iter().filter(|column| self.season_of(column.1).is_none());
        columns.map(|&(key, column)| (key.name, self.headings[column].text.clone())).collect()
    }
}
