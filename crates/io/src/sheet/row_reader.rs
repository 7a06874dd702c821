//! From the cells of one row to the keys of one record.

use std::rc::Rc;

use super::grid::{Cell, Grid, Medium, Row, UNCOMPUTED};
use super::header::Header;
use super::headings::{Heading, UNIT_WORDS, is_one_of, is_unit};
use super::numbers::{Evidence, Style};
use super::positions::{self, Positions};
use super::quantities::Quantities;
use super::records::Record;
use super::times::Times;
use super::{Origin, Reference, ids, rows};
use crate::document::Node;
use crate::document::keys::{Key, Shape};
use crate::error::{ErrorKind, quoted};
use crate::location::{Location, Part};
use crate::reading::{FileReading, SeasonReading, Survey};
use crate::units::Quantity;

pub(super) const YES: &str = "true|yes|y|1|x|ใช่|có";
pub(super) const NO: &str = "false|no|n|0|ไม่|không";
const UNLIMITED: &str = "unlimited|no limit|ไม่จำกัด|không giới hạn";

pub(super) struct RowReader<'a> {
    grid: &'a Grid,
    header: &'a Header<'a>,
    positions: Positions,
    /// For each of the header's columns.
    numbers: Vec<Quantities>,
    /// Likewise, for those that hold times.
    times: Vec<Option<Times>>,
    /// A column that gives each row's unit of amount.
    pub(super) units: Option<usize>,
    /// The hint on incomplete rows, until it has been given.
    hint: String,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(
        grid: &'a Grid,
        header: &'a Header<'a>,
        positions: Positions,
        rows: &[&Row],
        reference: &Reference,
    ) -> Self {
        let evidence = |&(key, column): &(Key, usize)| {
            let largest = if ["lat", "lon"].contains(&key.name) { 360.0 } else { f64::INFINITY };
            let mut evidence = Evidence::default();
            if matches!(key.shape, Shape::Number | Shape::Count) {
                rows.iter().for_each(|row| evidence.see(row.cell(column), largest));
            }
            evidence
        };
        let columns: Vec<Evidence> = header.columns.iter().map(evidence).collect();
        let file = columns.iter().fold(Evidence::default(), |file, column| file.and(*column));
        let numbers = |(&(key, column), own): (&(Key, usize), Evidence)| {
            let style = Style { declared: reference.decimal, column: own, file, medium: grid.medium };
            Quantities::new(key, grid.name.at(&header.column_name(column)), style)
        };
        let times = |&(key, column): &(Key, usize)| {
            if let Shape::Minutes(span) = key.shape { Some(Times::new(span, &header.headings[column])) } else { None }
        };
        let holds_units = |column: usize| rows.iter().take(50).any(|row| is_unit(&row.cell(column).text()));
        let is_about_amounts = |heading: &Heading| {
            is_one_of(UNIT_WORDS, &heading.text)
                || (heading.has_word(UNIT_WORDS)
                    && heading.has_word("supply|quantity|qty|amount|weight|production|capacity"))
        };
        let units = header
            .unread()
            .find(|(column, heading)| is_about_amounts(heading) && holds_units(*column))
            .map(|found| found.0);
        let units = units.filter(|_| header.columns.iter().any(|column| column.0.quantity == Some(Quantity::Amount)));
        let skipping = reference.with_setting("incomplete = \"skip\"");
        let place = if reference.bare_name.is_some() { "" } else { " beside `file`" };
        Self {
            grid,
            header,
            positions,
            numbers: header.columns.iter().zip(columns).map(numbers).collect(),
            times: header.columns.iter().map(times).collect(),
            units,
            hint: format!("; {skipping}{place} leaves such rows out"),
        }
    }

    /// A coordinate system has its own unit, whatever the headings of its axes say.
    pub(super) fn read_units(&mut self, rows: &[&Row], has_crs: bool, survey: &mut Survey<'_>) {
        for (&(key, column), numbers) in self.header.columns.iter().zip(&mut self.numbers) {
            let heading = &self.header.headings[column];
            if ["lat", "lon"].contains(&key.name) && positions::sign(heading, key.name) < 0.0 {
                let side = if key.name == "lat" { "south" } else { "west" };
                if rows.iter().any(|row| numbers.figure(row.cell(column)).is_some_and(|degrees| degrees > 0.0)) {
                    let column = self.header.column_name(column);
                    survey.notes.warn(
                        &self.header.place,
                        format_args!("{column} is headed {side}, so its degrees were made negative"),
                    );
                }
            } else if matches!(key.shape, Shape::Number) && !(has_crs && positions::KEYS.contains(&key.name)) {
                numbers.head(heading, &self.header.units_above, survey);
                let columns = [Some(column), self.units.filter(|_| key.quantity == Some(Quantity::Amount))];
                numbers.prefer_usual(
                    columns.into_iter().flatten().flat_map(|column| rows.iter().map(move |row| row.cell(column))),
                    survey,
                );
            }
        }
    }

    /// The row's amount: the first number that is not a coordinate.
    pub(super) fn amount(&self, row: &Row) -> Option<f64> {
        let is_amount = |key: &Key| matches!(key.shape, Shape::Number) && !positions::KEYS.contains(&key.name);
        let index = self.header.columns.iter().position(|column| is_amount(&column.0))?;
        self.numbers[index].figure(row.cell(self.header.columns[index].1))
    }

    fn is_at_a_source(&self, row: &Row) -> bool {
        self.header.column("at").is_some_and(|at| *row.cell(at) != Cell::Empty)
    }

    /// The first key that the row needs and has no value for.
    pub(super) fn lack(&self, row: &Row, needs_positions: bool) -> Option<&'static str> {
        let needs_position = needs_positions && !self.is_at_a_source(row);
        let is_needed = |key: &Key| match key.name {
            "id" => false,
            "capacity" | "opening_cost" => true,
            name => key.is_required || (needs_position && positions::KEYS.contains(&name)),
        };
        self.header
            .columns
            .iter()
            .find(|(key, column)| is_needed(key) && row.cell(*column).is_unknown())
            .map(|column| column.0.name)
    }

    pub(super) fn record(
        &mut self,
        row: &Row,
        id: Option<String>,
        names: Rc<[(String, Part)]>,
        survey: &mut Survey<'_>,
    ) -> Record {
        let (header, place) = (self.header, self.grid.place(row));
        let shown =
            quoted(&id.clone().or(header.column("id").map(|column| ids::text(row.cell(column)))).unwrap_or_default());
        // An unquoted 1,5 or 1,234 in a comma file moves every later cell one to the right.
        if self.grid.medium == Medium::Delimited(b',') && row.cells.len() > header.width() {
            let (cells, width) = (row.cells.len(), header.width());
            survey.notes.fault(&place, format_args!("has {cells} cells under {width} headings; put quotes around any value with a comma, or head the column (id {shown})"));
        }
        let mut reported = Vec::from_iter(id.is_none().then_some("id"));
        let mut entries = vec![("id", id.map_or(Node::Bool(false), Node::from))];
        if survey.needs_positions
            && !rows::has_position(header, row)
            && header.columns.iter().any(|column| positions::KEYS.contains(&column.0.name))
        {
            let what = if self.grid.medium == Medium::Features {
                "no position: it is no point or polygon"
            } else {
                "no position"
            };
            survey.notes.fault_of(ErrorKind::Missing, &place, format_args!("has {what} (id {shown}){}", self.hint()));
            reported.push("id");
        }
        let mut position = Vec::new();
        let mut supplies = Vec::new();
        for (index, &(key, column)) in header.columns.iter().enumerate().filter(|(_, column)| column.0.name != "id") {
            let (cell, is_position) = (row.cell(column), positions::KEYS.contains(&key.name));
            let at = || place.at(&header.column_name(column));
            let season = header.season_of(column);
            let values = match cell {
                Cell::Empty if season.is_some() => Err("the season's supply is missing; write 0 for none".to_owned()),
                Cell::Empty if key.is_required => Err(format!("`{}` is missing", key.name)),
                Cell::Empty => continue,
                Cell::Uncomputed => Err(UNCOMPUTED.to_owned()),
                _ => self.values(index, row, at, survey),
            };
            if let Some(season) = season {
                let amount = values.as_ref().ok().and_then(|values| values.first()?.1.number());
                supplies.push((season, amount.unwrap_or(1.0).into()));
            }
            match values {
                Ok(_) if season.is_some() => {}
                Ok(values) if is_position => position.extend(values),
                Ok(values) => entries.extend(values),
                Err(why) if is_position && self.positions.is_guess && !survey.needs_positions => {
                    survey.notes.warn(at(), why)
                }
                Err(why) => {
                    survey.notes.fault_of(
                        if *cell == Cell::Empty { ErrorKind::Missing } else { ErrorKind::Invalid },
                        at(),
                        format_args!(
                            "{why} (id {shown}){}",
                            if cell.is_unknown() { self.hint() } else { String::new() }
                        ),
                    );
                    // Harmless values stand in, so that the faults of other rows are found too.
                    let keys = match key.name {
                        "position" => &["lat", "lon"][..],
                        _ if season.is_some() => &[],
                        _ => &[key.name],
                    };
                    reported.extend(keys);
                    entries.extend(keys.iter().map(|&key| (key, Node::Bool(false))));
                }
            }
        }
        if !supplies.is_empty() {
            entries.push(("supply", Node::map(supplies)));
        }
        // Columns that we only guessed must not spoil a list that does without them.
        let is_spare =
            self.positions.is_guess && (self.is_at_a_source(row) || (!survey.needs_positions && !is_sound(&position)));
        entries.extend(position.into_iter().filter(|_| !is_spare));
        Record { record: Node::map(entries), origin: Origin::Record(place, names), reported }
    }

    fn hint(&mut self) -> String {
        std::mem::take(&mut self.hint)
    }

    /// The keys and values that one filled cell gives.
    fn values(
        &mut self,
        index: usize,
        row: &Row,
        at: impl Fn() -> Location,
        survey: &mut Survey<'_>,
    ) -> Result<Vec<(&'static str, Node)>, String> {
        let (key, column) = self.header.columns[index];
        let (cell, numbers) = (row.cell(column), &mut self.numbers[index]);
        if let Some(times) = &mut self.times[index] {
            return Ok(vec![(key.name, times.read(cell, numbers.style())?.into())]);
        }
        let text = cell.text();
        let value = match (key.name, key.shape) {
            ("position", _) => {
                return Ok(self.positions.read_both(&text)?.map(|(key, value)| (key, value.into())).into());
            }
            ("lat" | "lon", _) => positions::read_angle(
                cell,
                key.name,
                numbers.style(),
                positions::sign(&self.header.headings[column], key.name),
            )?
            .into(),
            ("capacity" | "count" | "max_stops" | "max_route_length", _)
                if text.starts_with(char::is_alphabetic) && is_one_of(UNLIMITED, &text) =>
            {
                return Ok(Vec::new());
            }
            (_, Shape::Number | Shape::Count) => {
                let units = self.units.filter(|_| key.quantity == Some(Quantity::Amount));
                numbers.read(cell, units.map_or(&Cell::Empty, |units| row.cell(units)), at, survey)?.into()
            }
            (_, Shape::Flag) if is_one_of(YES, &text) || is_one_of(NO, &text) => is_one_of(YES, &text).into(),
            (_, Shape::Flag) => return Err(format!("{} is neither yes nor no", quoted(&text))),
            (_, Shape::Texts) => Node::list(text.split([';', ',', '|']).map(str::trim).filter(|part| !part.is_empty())),
            _ => ids::text(cell).into(),
        };
        Ok(vec![(key.name, value)])
    }

    /// Gives the warnings that need every row to have been read.
    pub(super) fn finish(&self, survey: &mut Survey<'_>) {
        self.numbers.iter().for_each(|column| column.finish(survey));
        for (&(_, column), times) in self.header.columns.iter().zip(&self.times) {
            if let Some(doubt) = times.as_ref().and_then(Times::doubt) {
                survey.notes.warn(self.grid.name.at(&self.header.column_name(column)), doubt);
            }
        }
    }

    pub(super) fn account(&self, records: &[Record], reference: &Reference) -> FileReading {
        let total = |key: &'static str| {
            let values = records.iter().map(|record| record.record.get(key).number());
            Some((key, values.sum::<Option<f64>>().filter(|_| self.header.column(key).is_some())? + 0.0))
        };
        let mut account = self.grid.account(self.header.rows);
        account.counts = vec![(records.len(), reference.list.clone())];
        // The capacities of types of truck add up to nothing that means anything.
        if reference.list != "vehicles" {
            account.totals = ["supply", "capacity"].into_iter().filter_map(total).collect();
        }
        for (season, column) in &self.header.seasons {
            let sources = records.iter().map(|record| &record.record);
            account.seasons.push(SeasonReading::new(season, Some(&self.header.headings[*column].text), sources));
        }
        account.columns = self.header.account();
        account.columns.extend(self.units.map(|column| ("unit", self.header.headings[column].text.clone())));
        if self.header.column("id").is_none() {
            account.remarks.push("there is no id column, so the rows are numbered".to_owned());
        }
        for ((key, _), numbers) in self.header.columns.iter().zip(&self.numbers) {
            account.remarks.extend(numbers.remarks.iter().map(|remark| format!("{}: {remark}", key.name)));
        }
        // The seasons' columns mostly have the same remark.
        account.remarks.dedup();
        account
    }
}

/// Whether these are both coordinates of a position, and in range.
fn is_sound(position: &[(&str, Node)]) -> bool {
    let limit = |key: &str| match key {
        "lat" => 90.0,
        "lon" => 180.0,
        _ => 1e30,
    };
    position.len() == 2
        && position.iter().all(|(key, value)| value.number().is_some_and(|value| value.abs() <= limit(key)))
}
