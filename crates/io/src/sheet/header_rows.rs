//! Finding the row of headings, or the two.

use super::Reference;
use super::grid::{Cell, Grid, Medium, Row};
use super::headings::{Heading, Names, UNIT_WORDS, is_one_of, is_unit};
use super::{positions, season_columns};
use crate::document::keys::{Key, Shape};
use crate::units::is_year;

/// A title and notes may fill this many rows above the header.
const MAX_TITLE_ROWS: usize = 30;

/// The rows that head a grid.
pub(super) struct HeaderRows {
    /// Their positions in the grid.
    pub(super) rows: std::ops::Range<usize>,
    pub(super) headings: Vec<Heading>,
}

/// The columns that fit what `columns` asks for best.
pub(super) fn named(headings: &[Heading], wanted: &str) -> Vec<usize> {
    best(headings.iter().map(|heading| heading.fit(wanted)))
}

pub(super) fn best<R: Ord + Copy>(ranks: impl Iterator<Item = Option<R>>) -> Vec<usize> {
    let ranks: Vec<Option<R>> = ranks.collect();
    let best = ranks.iter().flatten().min().copied();
    (0..ranks.len()).filter(|&column| best.is_some() && ranks[column] == best).collect()
}

/// The columns whose headings name the key best, of those that are `fit`. Several words for an amount are equally good,
/// so all of them are listed.
pub(super) fn candidates(
    key: &Key,
    headings: &[Heading],
    reference: &Reference,
    is_fit: impl Fn(&Heading) -> bool,
) -> Vec<usize> {
    ranked(key, &Names::of(key), headings, reference, is_fit)
}

fn ranked(
    key: &Key,
    names: &Names,
    headings: &[Heading],
    reference: &Reference,
    is_fit: impl Fn(&Heading) -> bool,
) -> Vec<usize> {
    if let Some(wanted) = reference.heading_of(key.name) {
        return named(headings, wanted);
    }
    let taken: Vec<usize> = reference.columns.iter().flat_map(|column| named(headings, &column.1)).collect();
    let is_number = matches!(key.shape, Shape::Number);
    let rank = |heading: &Heading| match names.first_rank(heading) {
        Some(rank) => Some(if is_number { rank.min(1) } else { rank }),
        None => names.second_rank(heading).filter(|_| key.name != "id").map(|_| usize::MAX),
    };
    best(
        headings
            .iter()
            .enumerate()
            .map(|(column, heading)| rank(heading).filter(|_| !taken.contains(&column) && is_fit(heading))),
    )
}

struct Judge<'a> {
    keys: &'a [Key],
    /// For each key.
    names: Vec<Names>,
    reference: &'a Reference,
}

impl Judge<'_> {
    fn columns(&self, key: &Key, headings: &[Heading]) -> Vec<usize> {
        let own = self.keys.iter().zip(&self.names).find(|own| own.0.name == key.name);
        own.map_or(Vec::new(), |(_, names)| ranked(key, names, headings, self.reference, |_| true))
    }

    /// Counts the keys and the seasons that are named, the required keys thrice.
    fn score(&self, headings: &[Heading]) -> usize {
        let has_supply = self.keys.iter().any(|key| key.is_seasonal);
        let seasons = if has_supply { season_columns::count(headings, self.reference) } else { 0 };
        let is_hinted =
            |axes: [&str; 2]| axes.iter().all(|axis| headings.iter().any(|heading| positions::hints_at(heading, axis)));
        let is_named = |key: &&Key| {
            let axes = [["lat", "lon"], ["x", "y"]].into_iter().find(|axes| axes.contains(&key.name));
            !self.columns(key, headings).is_empty() || axes.is_some_and(is_hinted) || (key.is_seasonal && seasons > 0)
        };
        seasons + self.keys.iter().filter(is_named).map(|key| if key.is_required { 3 } else { 1 }).sum::<usize>()
    }

    /// Whether the row below the headings gives their units, says them again in another language, or divides a group.
    fn continues(&self, upper: &Row, lower: &Row, headings: &[Heading]) -> bool {
        let column = |name: &str| {
            self.keys.iter().filter(|key| key.name == name).flat_map(|key| self.columns(key, headings)).next()
        };
        let is_silent = |column: usize| {
            let cell = lower.cell(column);
            cell == upper.cell(column)
                || is_blank(cell)
                || is_one_of("text", &cell.text())
                || is_one_of(UNIT_WORDS, &cell.text())
        };
        let spoken: Vec<usize> = (0..lower.cells.len()).filter(|&column| !is_silent(column)).collect();
        let is_nameless = ["id", "from"].into_iter().filter_map(column).all(is_silent);
        let are_units = spoken.iter().all(|&column| is_unit(&lower.cell(column).text()));
        let divides = spoken.len() > 1
            && spoken.iter().any(|&column| {
                *upper.cell(column) == Cell::Empty && *upper.cell(column.saturating_sub(1)) != Cell::Empty
            });
        let again = Heading::of_row(lower);
        let repeats = self
            .keys
            .iter()
            .filter(|key| matches!(key.shape, Shape::Number))
            .filter(|key| !self.columns(key, &again).is_empty());
        (is_nameless && (are_units || divides)) || (lower.cells != upper.cells && repeats.count() > 1)
    }
}

/// Whether a cell in a row of units says that its column has none.
pub(super) fn is_blank(cell: &Cell) -> bool {
    cell.text().chars().all(|letter| "-–—".contains(letter))
}

/// Whether a row could be headings: it has no numbers but years, and no positions.
fn is_words(row: &Row) -> bool {
    row.filled().all(|cell| {
        let text = cell.text();
        let is_figure =
            text.trim_start_matches(['-', '+']).starts_with(char::is_numeric) || positions::is_position(&text);
        // A season is also written as `2019 (t)` or `2019/20`.
        let stem = text.split(['(', '[', '/']).next().unwrap_or_default().trim_end();
        (is_year(stem) && text.matches('/').count() < 2) || !is_figure || is_unit(&text)
    })
}

impl HeaderRows {
    /// The early row that names most keys, required ones first, with its neighbour if that belongs to it.
    pub(super) fn find(grid: &Grid, keys: &[Key], reference: &Reference) -> Option<Self> {
        if grid.medium == Medium::Features {
            return Some(Self {
                rows: 0..1,
                headings: Heading::of_row(grid.rows.first().filter(|row| row.number == 0)?),
            });
        }
        let judge = Judge { keys, names: keys.iter().map(Names::of).collect(), reference };
        let early = grid.rows.iter().take(MAX_TITLE_ROWS).enumerate();
        let merit = |row: &Row| {
            (
                judge.score(&Heading::of_row(row)),
                row.filled().count().min(2),
                is_words(row),
                row.filled().count().min(3),
            )
        };
        let ((score, ..), index) = early.map(|(index, row)| (merit(row), index)).rev().max_by_key(|scored| scored.0)?;
        let single = Self { rows: index..index + 1, headings: Heading::of_row(&grid.rows[index]) };

        let pair = |first: usize| {
            let [upper, lower] = grid.rows.get(first..)?.first_chunk()?;
            let is_pair = upper.number + 1 == lower.number && is_words(upper) && is_words(lower);
            is_pair.then(|| Self { rows: first..first + 2, headings: Heading::of_rows(upper, lower) })
        };
        // In a list of names alone, `Da Lat` under `Village` is a village.
        let has_figures = grid.rows[index..].iter().skip(2).take(3).any(|row| !is_words(row));
        let below = pair(index).filter(|pair| {
            (has_figures && judge.score(&pair.headings) > score)
                || judge.continues(&grid.rows[index], &grid.rows[index + 1], &single.headings)
        });
        // A row above counts if it names more keys, or heads a group with its unit. A title fills only its first cell.
        let above = index.checked_sub(1).and_then(pair).filter(|pair| {
            let margin = grid.rows[index].cells.iter().take_while(|cell| **cell == Cell::Empty).count();
            let groups = grid.rows[index - 1].cells.get(margin + 1..).unwrap_or_default();
            let has_unit =
                |cell: &Cell| cell.text().contains(['(', '[']) && Heading::new(&cell.text()).stated.says_something();
            !groups.is_empty() && judge.score(&pair.headings) + usize::from(groups.iter().any(has_unit)) > score
        });
        below.or(above).or(Some(single))
    }
}
