//! The columns that give each season's supply.

use super::Reference;
use super::grid::{Cell, Row};
use super::header::{Header, misfit};
use super::header_rows::{best, candidates, named};
use super::headings::{Heading, plain};
use crate::document::keys::{Key, SUPPLY};
use crate::error::{ErrorKind, Notes, quoted, some_of};
use crate::units::Measure;

/// What may stand beside a season's id, as the supply's own headings may. GIS programs and R put a letter before a year.
const COMPANIONS: &str = "supply|season|year|yr|crop|biomass|residue|milk|in|of|y|x|f|ปี|ฤดู|năm|vụ|mùa";

/// Numbers under these words are no harvest, even beside the seasons or with a year.
const OTHER_FIGURES: &str = "total|sum|mean|average|avg|min|max|capacity|area|price|cost|rent|yield|moisture|distance|\
                             elevation|altitude|population|id|code|no|zip|postcode|phone|รวม|เฉลี่ย|ราคา|tổng|trung bình";

/// How well the heading names the season, 0 being best.
fn rank(heading: &Heading, season: &str) -> Option<usize> {
    if heading.text == season {
        Some(0)
    } else if heading.says_only(season, &[COMPANIONS, SUPPLY.headings]) {
        Some(1)
    } else {
        // The lower part of a heading in two rows.
        (heading.fit(season).is_some() || heading.is_named(&plain(season))).then_some(2)
    }
}

/// The columns whose headings name the season best, of those that are `fit`.
fn ranked(season: &str, headings: &[Heading], reference: &Reference, is_fit: impl Fn(&Heading) -> bool) -> Vec<usize> {
    match reference.heading_of(season) {
        Some(wanted) => named(headings, wanted),
        None => best(headings.iter().map(|heading| rank(heading, season).filter(|_| is_fit(heading)))),
    }
}

/// How many of the problem's seasons these headings name.
pub(super) fn count(headings: &[Heading], reference: &Reference) -> usize {
    reference.seasons.iter().filter(|season| !ranked(season, headings, reference, |_| true).is_empty()).count()
}

pub(super) fn names_a_season(heading: &Heading, reference: &Reference) -> bool {
    reference.seasons.iter().any(|season| rank(heading, season).is_some())
}

/// The year whose supply a column seems to hold.
fn year_of(heading: &Heading) -> Option<String> {
    heading.year().filter(|year| rank(heading, year).is_some() && misfit(&SUPPLY, heading).is_none())
}

/// The years that head columns, if there are several.
pub(super) fn years(headings: &[Heading]) -> Vec<String> {
    let mut years: Vec<String> = Vec::new();
    for year in headings.iter().filter_map(year_of) {
        if !years.contains(&year) {
            years.push(year);
        }
    }
    if years.len() > 1 { years } else { Vec::new() }
}

/// Whether most of the filled cells under the years are numbers.
pub(super) fn years_hold_numbers(headings: &[Heading], rows: &[Row]) -> bool {
    let columns = (0..headings.len()).filter(|&column| year_of(&headings[column]).is_some());
    let cells = columns.flat_map(|column| rows.iter().map(move |row| row.cell(column)));
    let (numbers, others): (Vec<&Cell>, Vec<&Cell>) =
        cells.filter(|cell| !cell.is_unknown()).partition(|cell| cell.text().starts_with(char::is_numeric));
    numbers.len() > others.len()
}

/// The line of a problem file that states these seasons.
pub(crate) fn seasons_line<'a>(ids: impl Iterator<Item = &'a str>) -> String {
    let seasons: Vec<String> = ids.map(|id| format!("{{ id = {} }}", serde_json::Value::from(id))).collect();
    format!("seasons = [{}]", seasons.join(", "))
}

/// What to say of columns of years in a problem without seasons.
pub(super) fn hint(headings: &[Heading]) -> Option<String> {
    let years = years(headings);
    let (first, last) = (years.first()?, years.last()?);
    let line = seasons_line(years.iter().map(String::as_str));
    Some(format!("if the columns {first} to {last} are the harvests of those years, `{line}` plans for them all"))
}

impl Header<'_> {
    /// Takes a column for each season, which `key` feeds. It is false, and takes none, if no heading names a season.
    pub(super) fn choose_seasons(&mut self, key: &Key, reference: &Reference, faults: &mut Notes) -> bool {
        let is_named = |season: &String| reference.heading_of(season).is_some();
        if count(&self.headings, reference) == 0 && !reference.seasons.iter().any(is_named) {
            return false;
        }
        for season in &reference.seasons {
            match self.season_column(key, season, reference) {
                Ok(column) => {
                    self.columns.push((*key, column));
                    self.seasons.push((season.clone(), column));
                }
                Err((kind, why)) => faults.fault_of(kind, &self.place, why),
            }
        }
        if reference.heading_of(key.name).is_some() {
            let why = "`columns` names one `supply` for all seasons, but the seasons have columns of their own; remove \
                       it, or else `seasons`";
            faults.fault(&self.place, why);
        }
        true
    }

    fn season_column(&self, key: &Key, season: &str, reference: &Reference) -> Result<usize, (ErrorKind, String)> {
        let id = quoted(season);
        let naming = |heading: &str| reference.with_column(&serde_json::Value::from(season).to_string(), heading);
        let mut found = ranked(season, &self.headings, reference, |heading| misfit(key, heading).is_none());
        if found.is_empty() {
            found = ranked(season, &self.headings, reference, |_| true);
        }
        let why = match found[..] {
            [] => {
                let why = match (reference.heading_of(season), self.near_miss(season, reference)) {
                    (Some(wanted), _) => {
                        format!("no column is headed {}; the headings are {}", quoted(wanted), self.listed())
                    }
                    (None, Some(near)) => format!(
                        "no column for the season {id}; if it is {}, rename that or name it with {}",
                        quoted(near),
                        naming(near)
                    ),
                    (None, None) => format!(
                        "no column for the season {id} among {}; add one, or name it with {}",
                        self.listed(),
                        naming("…")
                    ),
                };
                return Err((ErrorKind::Missing, why));
            }
            [column] => match misfit(key, &self.headings[column]) {
                Some(why) => format!(
                    "{} {why}, so it cannot be the supply of {id}; add a column with each row's total",
                    self.column_name(column)
                ),
                None => return Ok(column),
            },
            ref several => {
                let several = some_of(several.iter().map(|&column| quoted(&self.headings[column].text)), 30);
                format!("the columns {several} could each be the season {id}; choose one with {}", naming("…"))
            }
        };
        Err((ErrorKind::Invalid, why))
    }

    /// The heading that is most like a season's id, of those that name nothing else.
    fn near_miss(&self, season: &str, reference: &Reference) -> Option<&str> {
        let id = plain(season);
        let slips = |heading: &Heading| match plain(heading.text.split(['(', '[']).next().unwrap_or_default()) {
            name if name.contains(&id) => 0,
            name => strsim::damerau_levenshtein(&name, &id),
        };
        // The year after is no misspelling.
        let others = self.unread().map(|unread| unread.1).filter(|own| !names_a_season(own, reference));
        let others = others.filter(|heading| year_of(heading).is_none());
        let nearest = others.min_by_key(|heading| slips(heading))?;
        (3 * slips(nearest) <= id.chars().count()).then_some(&nearest.text)
    }

    /// Refuses a season's column that feeds something else too, once every key has its own.
    pub(super) fn require_distinct_seasons(&self, faults: &mut Notes) {
        for (season, column) in &self.seasons {
            let by_key = self.columns.iter().find(|used| used.1 == *column && !used.0.is_seasonal);
            let by_season = self.seasons.iter().take_while(|other| other.0 != *season).find(|own| own.1 == *column);
            let other = by_key.map(|used| format!("`{}`", used.0.name)).or(by_season.map(|other| quoted(&other.0)));
            if let Some(other) = other {
                let column = self.column_name(*column);
                let why = format_args!("{column} could be the season {} or {other}; rename one", quoted(season));
                faults.fault(&self.place, why);
            }
        }
    }

    /// Warns of whatever makes the supplies other than the planner may think.
    pub(super) fn doubt_seasons(&self, reference: &Reference, notes: &mut Notes) {
        let Some(supply) = self.column(SUPPLY.name) else { return };
        let is_chosen = reference.heading_of(SUPPLY.name).is_some();
        let name = self.column_name(supply);
        if reference.seasons.is_empty() {
            if let Some(hint) = hint(&self.headings).filter(|_| !is_chosen) {
                notes.warn(&self.place, format_args!("the supply is {name} alone; {hint}"));
            }
            return;
        } else if self.seasons.is_empty() {
            let ids = some_of(reference.seasons.iter().map(|season| quoted(season)), 8);
            let why = format_args!("no column is headed by a season ({ids}), so {name} is the supply of every season");
            return notes.warn(&self.place, why);
        }

        let listed = |columns: Vec<usize>| some_of(columns.iter().map(|&own| quoted(&self.headings[own].text)), 8);
        let is_unread = |column: &usize| self.unread().any(|unread| unread.0 == *column);
        let years: Vec<usize> = self.unread().filter(|own| year_of(own.1).is_some()).map(|own| own.0).collect();
        let mut plain = candidates(&SUPPLY, &self.headings, reference, |own| !names_a_season(own, reference));
        plain.retain(|column| is_unread(column) && !years.contains(column));
        if !plain.is_empty() {
            let why = format_args!("each season has a column of its own, so this is not read: {}", listed(plain));
            notes.warn(&self.place, why);
        }
        if !years.is_empty() {
            let why = format_args!("these years are not among `seasons`, and are not read: {}", listed(years));
            notes.warn(&self.place, why);
        }
        let (with_unit, without): (Vec<usize>, Vec<usize>) =
            self.seasons.iter().map(|season| season.1).partition(|&own| self.headings[own].stated.unit.is_some());
        if !with_unit.is_empty() && !without.is_empty() {
            let why = format_args!(
                "the unit of {} does not hold for {}; give every season's heading its unit",
                self.column_name(with_unit[0]),
                listed(without)
            );
            notes.warn(&self.place, why);
        }
    }

    /// Whether an unread column of numbers may be a season under a heading that names none, such as `2024 bumper` or
    /// `2O23`: it has a year or nearly one, or the seasons' measure, or it stands next to one of them.
    pub(super) fn may_be_a_season(&self, column: usize, reference: &Reference) -> bool {
        let heading = &self.headings[column];
        // A plain year and a plain supply have warnings of their own.
        let is_plain = year_of(heading).is_some()
            || (!names_a_season(heading, reference)
                && !candidates(&SUPPLY, std::slice::from_ref(heading), reference, |_| true).is_empty());
        if self.seasons.is_empty() || is_plain || misfit(&SUPPLY, heading).is_some() || heading.has_word(OTHER_FIGURES)
        {
            return false;
        }
        let measure = heading.stated.measure();
        let is_alike = |own: usize| match measure {
            Some(_) => measure == self.headings[own].stated.measure() || measure == Some(Measure::Mass),
            None => own.abs_diff(column) == 1,
        };
        heading.text.chars().filter(char::is_ascii_digit).count() >= 3 || self.seasons.iter().any(|own| is_alike(own.1))
    }

    /// The season whose supply a column holds.
    pub(super) fn season_of(&self, column: usize) -> Option<&str> {
        self.seasons.iter().find(|season| season.1 == column).map(|season| season.0.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_names_a_season_beside_a_unit_or_a_word_for_the_supply_and_nothing_else() {
        let names = |heading: &str, season: &str| rank(&Heading::new(heading), season).is_some();
        for heading in ["2010", "2010 (t)", "2010_kg", "Harvest 2010", "Supply (2010)", "Y2010", "_2010", "ปี 2010"]
        {
            assert!(names(heading, "2010"), "{heading}");
        }
        for heading in ["DRY", "Dry season (t)", "supply_dry", "dryTonnes", "Sản lượng dry"] {
            assert!(names(heading, "dry"), "{heading}");
        }
        for (heading, season) in [("Price 2010", "2010"), ("20100", "2010"), ("Very dry", "dry"), ("Dry matter", "dry")]
        {
            assert!(!names(heading, season), "{heading}");
        }
    }

    #[test]
    fn years_are_those_of_columns_that_could_be_supplies() {
        let years = |texts: &[&str]| years(&texts.iter().map(|text| Heading::new(text)).collect::<Vec<_>>());
        assert_eq!(years(&["id", "2019", "Tonnes 2020", "Area 2021", "2022 (t/ha)"]), ["2019", "2020"]);
        assert_eq!(years(&["2019/20", "2020/21 (t)"]), ["2019/20", "2020/21"]);
        assert!(years(&["id", "2019"]).is_empty());
    }
}
