//! Finding the header row, and each key's column in it.

use unicode_normalization::UnicodeNormalization;

use super::Reference;
use super::grid::{Grid, Row};
use crate::Error;
use crate::document::keys::{Key, Shape};
use crate::error::{Notes, nearest, quoted};

/// A title and notes may fill this many rows above the header.
const MAX_TITLE_ROWS: usize = 30;
const UNITS: [&str; 12] = ["t", "kg", "km", "m", "ton", "tons", "tonne", "tonnes", "deg", "baht", "vnd", "dd"];

/// In lower case, without spaces, punctuation or Latin accents.
pub(super) fn plain(text: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() && !('\u{300}'..='\u{36f}').contains(letter);
    text.nfd()
        .flat_map(char::to_lowercase)
        .map(|letter| if letter == 'đ' { 'd' } else { letter })
        .filter(is_kept)
        .collect()
}

/// The headings that name a key, made plain, the best first.
pub(super) struct Names(Vec<String>);

impl Names {
    pub(super) fn of(key: &Key) -> Self {
        let known = std::iter::once(key.name).chain(key.headings.split('|').filter(|known| !known.is_empty()));
        Self(known.map(plain).collect())
    }

    /// How well a heading names the key, 0 being best. A unit after the name, as in `Supply (t)` or `supply_kg`, is
    /// ignored.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        let name = heading.split(['(', '[']).next().unwrap_or(heading).trim();
        let unitless = name
            .rsplit_once([' ', '_'])
            .filter(|(_, last)| UNITS.contains(&plain(last).as_str()))
            .map(|(name, _)| plain(name));
        let name = plain(name);
        self.0.iter().position(|known| *known == name || Some(known) == unitless.as_ref())
    }
}

pub(super) struct Header<'a> {
    /// The position of its row in the grid.
    pub(super) index: usize,
    pub(super) row: &'a Row,
    pub(super) columns: Vec<(Key, usize)>,
}

/// The columns whose headings name the key best. Several words for an amount are equally good, so all of them are listed.
fn candidates(key: &Key, names: &Names, row: &Row, reference: &Reference) -> Vec<usize> {
    let headings = row.cells.iter().map(|cell| cell.text()).enumerate();
    if let Some((_, wanted)) = reference.columns.iter().find(|column| column.0 == key.name) {
        let exact: Vec<usize> =
            headings.clone().filter(|heading| heading.1 == wanted.trim()).map(|heading| heading.0).collect();
        return if exact.is_empty() {
            headings
                .filter(|heading| !plain(wanted).is_empty() && plain(&heading.1) == plain(wanted))
                .map(|heading| heading.0)
                .collect()
        } else {
            exact
        };
    }
    let is_taken = |heading: &str| reference.columns.iter().any(|column| plain(&column.1) == plain(heading));
    let tier = |rank: usize| if matches!(key.shape, Shape::Number) { rank.min(1) } else { rank };
    let ranked: Vec<(usize, usize)> = headings
        .take(2_000)
        .filter(|heading| !is_taken(&heading.1))
        .filter_map(|(column, heading)| Some((tier(names.rank(&heading)?), column)))
        .collect();
    let best = ranked.iter().map(|ranked| ranked.0).min();
    ranked.into_iter().filter(|ranked| Some(ranked.0) == best).map(|ranked| ranked.1).collect()
}

impl<'a> Header<'a> {
    /// The early row that names most keys, required ones first.
    fn likeliest(grid: &'a Grid, keys: &[Key], reference: &Reference) -> Option<(usize, &'a Row)> {
        let names: Vec<Names> = keys.iter().map(Names::of).collect();
        let score = |row: &Row| {
            keys.iter()
                .zip(&names)
                .filter(|(key, names)| !candidates(key, names, row, reference).is_empty())
                .map(|(key, _)| if key.is_required { 3 } else { 1 })
                .sum::<usize>()
        };
        grid.rows
            .iter()
            .enumerate()
            .take(MAX_TITLE_ROWS)
            .rev()
            .max_by_key(|(_, row)| (score(row), row.filled().count().min(2)))
    }

    /// Whether some early row names every required key.
    pub(super) fn exists(grid: &Grid, keys: &[Key], reference: &Reference) -> bool {
        Header::likeliest(grid, keys, reference).is_some_and(|(_, row)| {
            keys.iter().all(|key| !key.is_required || !candidates(key, &Names::of(key), row, reference).is_empty())
        })
    }

    pub(super) fn find(grid: &'a Grid, keys: &[Key], reference: &Reference, notes: &mut Notes) -> Result<Self, Error> {
        let (index, row) = Self::likeliest(grid, keys, reference).ok_or_else(|| Error::at(&grid.name, "is empty"))?;
        let (place, mut faults, mut columns) = (grid.place(row), Notes::default(), Vec::new());
        let listed = |columns: &mut dyn Iterator<Item = usize>| {
            columns.take(30).map(|column| quoted(&row.cell(column).text())).collect::<Vec<_>>().join(", ")
        };
        for (name, _) in reference.columns.iter().filter(|column| keys.iter().all(|key| key.name != column.0)) {
            faults.fault(
                &grid.name,
                format_args!(
                    "`columns` has the unknown key {}; did you mean `{}`?",
                    quoted(name),
                    nearest(name, keys.iter().map(|key| key.name)).unwrap_or_default()
                ),
            );
        }
        for key in keys.iter().filter(|key| !matches!(key.shape, Shape::Records(_))) {
            let wanted = reference.columns.iter().find(|column| column.0 == key.name);
            match (&candidates(key, &Names::of(key), row, reference)[..], wanted) {
                ([column], _) => columns.push((*key, *column)),
                ([], Some(wanted)) => faults.fault(
                    &place,
                    format_args!(
                        "no column is headed {}; the headings are {}",
                        quoted(&wanted.1),
                        listed(&mut (0..row.cells.len()))
                    ),
                ),
                ([], None) if key.is_required => faults.fault(
                    &place,
                    format_args!(
                        "no column for `{0}` among {1}; rename one, or name it with `columns = {{{0} = \"…\"}}`",
                        key.name,
                        listed(&mut (0..row.cells.len()))
                    ),
                ),
                ([], None) => {}
                (several, _) => faults.fault(
                    &place,
                    format_args!(
                        "the columns {} could each be `{}`; choose one with `columns`",
                        listed(&mut several.iter().copied()),
                        key.name
                    ),
                ),
            }
        }
        faults.finish()?;
        let mut header = Self { index, row, columns };
        header.keep_one_position(reference, &place, notes);
        header.warn_of_near_misses(keys, &place, notes);
        Ok(header)
    }

    pub(super) fn column(&self, key: &str) -> Option<usize> {
        self.columns.iter().find(|column| column.0.name == key).map(|column| column.1)
    }

    pub(super) fn column_name(&self, column: usize) -> String {
        format!("column {}", quoted(&self.row.cell(column).text()))
    }

    /// GIS exports often have both kinds of coordinates.
    fn keep_one_position(&mut self, reference: &Reference, place: &str, notes: &mut Notes) {
        if ["x", "y", "lat", "lon"].iter().all(|key| self.column(key).is_some()) {
            let is_planar = reference.columns.iter().any(|column| column.0 == "x");
            self.columns.retain(|column| !if is_planar { ["lat", "lon"] } else { ["x", "y"] }.contains(&column.0.name));
            if !is_planar {
                notes.warn(place, "has both x, y and latitude, longitude; latitude and longitude are used");
            }
        }
    }

    /// An ignored column is usually just an extra, but a mistyped `capacity` would make every site unlimited.
    fn warn_of_near_misses(&self, keys: &[Key], place: &str, notes: &mut Notes) {
        for column in
            (0..self.row.cells.len().min(2_000)).filter(|&column| self.columns.iter().all(|used| used.1 != column))
        {
            let heading: String = plain(&self.row.cell(column).text()).chars().take(60).collect();
            let is_near = |name: String| {
                name.len() > 4 && (heading.contains(&name) || strsim::damerau_levenshtein(&heading, &name) <= 2)
            };
            if let Some(key) = keys.iter().find(|key| self.column(key.name).is_none() && is_near(plain(key.name))) {
                notes.warn(
                    place,
                    format_args!(
                        "{} is not read; if it is `{}`, rename it or name it with `columns`",
                        self.column_name(column),
                        key.name
                    ),
                );
            }
        }
    }
}
