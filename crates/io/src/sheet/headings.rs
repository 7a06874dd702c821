//! Headings: the key that each names, and the unit that it states.

use unicode_normalization::UnicodeNormalization;

use super::grid::{Cell, Row};
use super::numbers::narrow;
use crate::document::keys::Key;
use crate::units::{Measure, Stated, is_year};

/// A name followed by one of these is as good as the name alone. With any other unit it is a second choice.
const SUFFIXES: [&str; 12] = ["t", "kg", "km", "m", "ton", "tons", "tonne", "tonnes", "deg", "baht", "vnd", "dd"];
/// These are units wherever they stand in a heading.
const WEIGHTS: [&str; 8] = ["kg", "kgs", "kilograms", "ton", "tons", "tonne", "tonnes", "lbs"];
/// No heading is longer, and a cell that is may be a polygon of a megabyte.
const LONGEST: usize = 200;
/// Columns further to the right are never read as a key.
const WIDEST: usize = 2_000;

/// In lower case, without spaces, punctuation or Latin accents.
pub(super) fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect();
    }
    let is_kept = |letter: &char| letter.is_alphanumeric() && !('\u{300}'..='\u{36f}').contains(letter);
    text.nfd()
        .flat_map(char::to_lowercase)
        .map(|letter| if letter == 'đ' { 'd' } else { letter })
        .filter(is_kept)
        .collect()
}

/// Whether the text is one of these words, which stand apart by `|`.
pub(super) fn is_one_of(words: &str, text: &str) -> bool {
    let text = plain(text);
    words.split('|').any(|word| plain(word) == text)
}

pub(super) const UNIT_WORDS: &str = "unit|units|uom|unit of measure|หน่วย|đơn vị|đơn vị tính|đvt";

#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) text: String,
    /// What `columns` may call it: its text, and under two rows the lower part too.
    spellings: Vec<String>,
    /// What it is called without its brackets, made plain; and without any unit at its end.
    names: Vec<String>,
    stems: Vec<String>,
    /// Its words, made plain.
    words: Vec<String>,
    pub(super) stated: Stated,
    /// What stands in its brackets, if that could be a unit that we do not know.
    pub(super) unknown_unit: Option<String>,
}

/// Parts `farmLat`, `farm_lat` and `Farm lat` alike.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in text.chars() {
        let last = spaced.chars().next_back().unwrap_or(' ');
        if (last.is_lowercase() && letter.is_uppercase()) || (last.is_alphabetic() && letter.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let words = spaced.split(|letter: char| letter.is_whitespace() || letter.is_ascii_punctuation());
    words.map(plain).filter(|word| !word.is_empty()).collect()
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let text: String =
            text.chars().take(LONGEST).map(|letter| if letter.is_control() { ' ' } else { narrow(letter) }).collect();
        let mut heading = Self { spellings: vec![text.clone()], ..Self::default() };
        if text.contains(char::is_alphabetic) {
            heading.words = words(&text);
            heading.parse(&text);
        }
        Self { text, ..heading }
    }

    fn parse(&mut self, text: &str) {
        let (name, brackets) = text.split_once(['(', '[']).map_or((text, ""), |(name, rest)| (name.trim(), rest));
        self.names.push(plain(name));
        if let Some((stem, _)) =
            name.rsplit_once([' ', '_']).filter(|(_, last)| SUFFIXES.contains(&plain(last).as_str()))
        {
            self.names.push(plain(stem));
        }
        // The longest end of the name that is a unit: `Supply in kg`, `cost_per_t`, or all of `Tonnes`.
        let cuts: Vec<usize> =
            std::iter::once(0).chain(name.match_indices([' ', '_', '/', ':']).map(|cut| cut.0)).collect();
        let last_cuts = &cuts[cuts.len().saturating_sub(7)..];
        let mut unit = "";
        if let Some(&cut) = last_cuts.iter().find(|&&cut| Stated::parse(&name[cut..]).is_unit()) {
            unit = &name[cut..];
            self.stems.push(plain(&name[..cut]));
        }
        let inner = Stated::parse(brackets);
        let brackets = brackets.trim_end_matches([')', ']']).trim();
        if !inner.is_whole && !inner.says_something() && !brackets.contains(|letter: char| letter.is_ascii_digit()) {
            self.unknown_unit = Some(brackets.to_owned());
        }
        // `Tonnes (kg)` is in kg, and `Tonnes (per ha)` in tonnes.
        let outer = Stated::parse(unit);
        let has_own_unit = inner.measure().is_some_and(|measure| measure != Measure::Multiple);
        self.stated = match has_own_unit {
            true => Stated { period: inner.period.or(outer.period), per: inner.per.or(outer.per), ..inner },
            false => Stated::parse(&format!("{unit} {brackets}")),
        };
        // A rate or a weight anywhere else counts too: `YieldPerHa`, `ผลผลิตต่อไร่`, `Tonnes 2026`.
        if self.stated.per.is_none() && (self.has_word("per") || name.contains(['/', 'ต'])) {
            self.stated.per =
                Stated::parse(&if self.has_word("per") { self.words.join(" ") } else { name.to_owned() }).per;
        }
        if self.stated.unit.is_none() && self.stated.per.is_none() {
            let weight = self.words.iter().find(|word| WEIGHTS.contains(&word.as_str()));
            self.stated.unit = weight.and_then(|word| Stated::parse(word).unit);
        }
    }

    /// A heading in two rows.
    fn stacked(upper: &str, lower: &str) -> Self {
        if upper.is_empty() || lower.is_empty() || upper == lower || lower.chars().all(|letter| "-–—".contains(letter))
        {
            return Self::new(if upper.is_empty() { lower } else { upper });
        }
        let is_unit = is_unit(lower) && !upper.contains(['(', '[']);
        let text = if is_unit {
            format!("{upper} ({})", lower.trim_matches(['(', ')', '[', ']']))
        } else {
            format!("{upper} {lower}")
        };
        let (mut whole, upper, lower) = (Self::new(&text), Self::new(upper), Self::new(lower));
        if !is_unit && !lower.names.is_empty() {
            // Under `Position`, it is `Latitude` that names the column.
            whole.names.extend(lower.names);
            whole.stems.extend(lower.stems);
        }
        if is_unit || lower.words.is_empty() || whole.text.contains(['(', '[']) {
            whole.stems.extend(upper.names);
        }
        if lower.stated.says_something() && !is_unit {
            whole.stated = lower.stated;
        } else if !whole.stated.says_something() {
            whole.stated = upper.stated;
        }
        whole.spellings.extend([lower.text, upper.text]);
        whole
    }

    pub(super) fn of_row(row: &Row) -> Vec<Self> {
        row.cells.iter().take(WIDEST).map(|cell| Self::new(&cell.text())).collect()
    }

    /// The headings of two rows together. A group's heading reaches over the empty cells to its right.
    pub(super) fn of_rows(upper: &Row, lower: &Row) -> Vec<Self> {
        let mut group = &Cell::Empty;
        let heading = |column: usize| {
            let (above, below) = (upper.cell(column), lower.cell(column));
            let is_own = *above != Cell::Empty || *below == Cell::Empty;
            if is_own {
                group = if *below == Cell::Empty || below == above { &Cell::Empty } else { above };
            }
            Self::stacked(&if is_own { above } else { group }.text(), &below.text())
        };
        (0..upper.cells.len().max(lower.cells.len()).min(WIDEST)).map(heading).collect()
    }

    /// In a list of trucks, a cost or a load for each truck or trip is just what its key asks for.
    pub(super) fn drop_rate_for_each_truck(&mut self) {
        self.stated.per.take_if(|per| is_one_of("truck|vehicle|trip|route", per));
    }

    /// How well it fits what `columns` asks for, 0 being best.
    pub(super) fn fit(&self, wanted: &str) -> Option<usize> {
        let (wanted, loose) = (wanted.trim(), plain(wanted));
        let exact = self.spellings.iter().position(|spelling| spelling == wanted).map(|rank| 2 * rank);
        exact.or_else(|| {
            Some(2 * self.spellings.iter().position(|spelling| !loose.is_empty() && plain(spelling) == loose)? + 1)
        })
    }

    /// Whether this plain word is its name, apart from any brackets or usual unit.
    pub(super) fn is_named(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// Whether it has this name and, apart from any brackets and units, only such words as `lists` hold, each apart by `|`.
    pub(super) fn says_only(&self, name: &str, lists: &[&str]) -> bool {
        let name = words(name);
        let is_known = |word: &str| lists.iter().any(|list| is_one_of(list, word));
        let suits = |text: &str| {
            let mut own = words(text);
            let Some(start) = own.windows(name.len()).position(|run| run == name) else { return false };
            own.drain(start..start + name.len());
            own.retain(|word| is_year(word) || !is_unit(word));
            is_known(&own.concat()) || own.iter().all(|word| is_known(word))
        };
        let outside_brackets = || self.text.split(['(', ')', '[', ']']).step_by(2).collect::<Vec<_>>().join(" ");
        !name.is_empty() && (suits(&self.text) || suits(&outside_brackets()))
    }

    /// The first year in it, or pair of years such as `2019/20`.
    pub(super) fn year(&self) -> Option<String> {
        let parts = self.text.split(|letter: char| !letter.is_ascii_digit() && !"/-".contains(letter));
        let mut parts = parts.map(|part| part.trim_matches(['/', '-']));
        parts.find(|part| part.split(['/', '-']).next().is_some_and(is_year)).map(str::to_owned)
    }

    pub(super) fn ends_with_word(&self, words: &str) -> bool {
        self.words.last().is_some_and(|last| words.split('|').any(|word| word == last))
    }

    /// Whether one of these words, or runs of words, is among its own. Thai has no spaces, so there a part will do.
    pub(super) fn has_word(&self, words: &str) -> bool {
        words.split('|').any(|known| {
            if known.starts_with(|letter| ('ก'..='๛').contains(&letter)) {
                return self.text.contains(known);
            }
            if known.is_ascii() && !known.contains(' ') {
                return self.words.iter().any(|word| word == known);
            }
            let known: Vec<String> = known.split(' ').map(plain).collect();
            self.words.windows(known.len()).any(|run| run == known)
        })
    }
}

/// Whether a cell holds a unit and nothing else.
pub(super) fn is_unit(text: &str) -> bool {
    let degrees = "°|deg|degree|degrees|decimal degrees|dd|°N|°E|°S|°W|deg N|deg E|deg S|deg W|องศา|độ";
    text.len() < 60
        && (Stated::parse(text).is_unit()
            || ((text.contains('°') || text.chars().count() > 1) && is_one_of(degrees, text)))
}

/// The headings that name a key, made plain, the best first.
pub(super) struct Names(Vec<String>);

impl Names {
    pub(super) fn of(key: &Key) -> Self {
        let known = std::iter::once(key.name).chain(key.headings.split('|').filter(|known| !known.is_empty()));
        Self(known.map(plain).collect())
    }

    /// How well a heading names the key, 0 being best.
    pub(super) fn rank(&self, heading: &str) -> Option<usize> {
        self.first_rank(&Heading::new(heading))
    }

    pub(super) fn first_rank(&self, heading: &Heading) -> Option<usize> {
        self.0.iter().position(|known| heading.names.contains(known))
    }

    /// Likewise, once any unit or year is taken off its end.
    pub(super) fn second_rank(&self, heading: &Heading) -> Option<usize> {
        self.0.iter().position(|known| heading.stems.contains(known))
    }
}
