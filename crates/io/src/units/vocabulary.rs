//! Units as people write them in headings and cells.

use std::collections::HashSet;
use std::sync::LazyLock;

use agrinet_model::Units;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Mass,
    Volume,
    Length,
    Area,
    Time,
    Money(&'static str),
    /// Bags, bales and others that convert to nothing else.
    Pieces(&'static str),
    /// Thousands or millions of nothing that is named.
    Multiple,
    /// A name of the problem's own.
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    pub(crate) name: String,
    pub(crate) measure: Measure,
    /// In kilograms, litres, metres, or single coins or pieces.
    pub(crate) size: f64,
}

/// Each entry is a symbol and its other spellings, apart by `|`.
type Spellings = &'static [&'static str];

const VOLUMES: [(&str, f64); 3] = [
    ("L|l|litre|litres|liter|liters|ลิตร|lít", 1.0),
    ("hL|hl|hectolitre|hectolitres", 100.0),
    ("m³|m3|cbm|cubic metres|cubic meters|ลูกบาศก์เมตร", 1e3),
];
const AREAS: Spellings = &["ha|hectare|hectares|rai|ไร่|acre|acres|ac|m2|m²|km2|km²|sqm|sào|mu|feddan"];
const TIMES: Spellings =
    &["min|mins|minute|minutes|นาที|phút", "h|hr|hrs|hour|hours|ชั่วโมง|ชม|giờ", "s|sec|secs|seconds"];
const CURRENCIES: Spellings = &[
    "baht|thb|฿|บาท",
    "VND|dong|đồng|vnđ|đ|₫",
    "USD|$|us$|dollar|dollars",
    "EUR|€|euro|euros",
    "GBP|£",
    "INR|₹|rs|rupee|rupees",
    "BRL|r$|reais",
    "IDR|rp|rupiah",
    "CNY|rmb|yuan",
    "JPY|yen",
    "KES|ksh",
    "NGN|₦|naira",
    "PHP|₱",
    "MYR|rm|ringgit",
    "LAK|kip",
    "KHR|riel",
    "AUD",
    "CAD",
    "CHF",
    "MXN",
    "ZAR",
];
const PIECES: Spellings = &[
    "bags|bag|sacks|sack|กระสอบ|bao",
    "bales|bale",
    "boxes|box|crates|crate",
    "bushels|bushel|bu",
    "gallons|gallon|gal",
    "pallets|pallet",
    "pieces|piece|pcs",
    "head|heads",
    "Mt",
    "MW",
];
const MULTIPLES: [(&str, f64); 6] = [
    ("hundred|hundreds|100|x100", 1e2),
    ("thousand|thousands|k|000|000s|1000|1000s|x1000|10^3|พัน|nghìn|ngàn", 1e3),
    ("lakh|lakhs|แสน", 1e5),
    ("million|millions|mn|mio|mln|10^6|ล้าน|triệu", 1e6),
    ("crore|crores", 1e7),
    ("billion|billions|bn|10^9|tỷ|tỉ", 1e9),
];
const PERIODS: Spellings = &[
    "year|yr|y|a|annum|an|año|ano|jahr|tahun|ปี|năm",
    "season|harvest|crop|ฤดู|vụ",
    "month|mo|เดือน|tháng",
    "week|wk|สัปดาห์|tuần",
    "day|d|día|dia|jour|tag|hari|วัน|ngày",
    "hour|hr|h|ชั่วโมง|ชม|giờ",
];
/// An amount for each of these is the row's own total.
const ROWS: Spellings = &["farm|field|plot|household|source|site|centre|center|depot|mill|facility|ครัวเรือน|แห่ง|hộ"];
/// Beside the units, an amount for each of these is a rate.
const COUNTED: Spellings = &["tree|trees|unit|trip|load|truck|person|capita|cow|animal|ต้น|หน่วย|cây"];
/// Words beside a unit that do not change it.
const FILLERS: Spellings =
    &["in|of|x|dry|wet|fresh|net|gross|metric|total|estimated|est|approx|optional|required|max|maximum|average|avg"];

/// Whether any list above has the word. Most words of most headings are in none, and are spared the search.
fn is_listed(word: &str) -> bool {
    static ALL: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let lists = [AREAS, TIMES, CURRENCIES, PIECES, PERIODS, ROWS, COUNTED, FILLERS].concat();
        let entries = VOLUMES.iter().chain(&MULTIPLES).map(|entry| entry.0).chain(lists);
        entries.flat_map(|entry| entry.split('|')).map(str::to_lowercase).collect()
    });
    ALL.contains(&word.to_lowercase())
}

fn is_among(spellings: &str, word: &str) -> bool {
    // A capital is all that tells a megatonne from a metric ton.
    spellings.split('|').any(|known| known == word || (known != "Mt" && known.eq_ignore_ascii_case(word)))
}

/// The symbol of the entry that has this spelling.
fn symbol(entries: Spellings, word: &str) -> Option<&'static str> {
    let lower = is_listed(word).then(|| word.to_lowercase())?;
    entries.iter().find(|entry| is_among(entry, word) || is_among(entry, &lower))?.split('|').next()
}

fn sized(entries: &[(&'static str, f64)], word: &str) -> Option<(&'static str, f64)> {
    let lower = is_listed(word).then(|| word.to_lowercase())?;
    let entry = entries.iter().find(|entry| is_among(entry.0, &lower))?;
    Some((entry.0.split('|').next()?, entry.1))
}

impl Unit {
    fn from_word(word: &str) -> Option<Self> {
        let unit = |measure, (name, size): (&str, f64)| Self { name: name.to_owned(), measure, size };
        Units::known_mass(word)
            .map(|known| unit(Measure::Mass, known))
            .or_else(|| Units::known_length(word).map(|known| unit(Measure::Length, known)))
            .or_else(|| sized(&VOLUMES, word).map(|known| unit(Measure::Volume, known)))
            .or_else(|| symbol(AREAS, word).map(|_| unit(Measure::Area, (word, 1.0))))
            .or_else(|| symbol(TIMES, word).map(|name| unit(Measure::Time, (name, 1.0))))
            .or_else(|| {
                symbol(CURRENCIES, word)
                    .map(|name| unit(Measure::Money(name), (if word == "$" { word } else { name }, 1.0)))
            })
            .or_else(|| symbol(PIECES, word).map(|name| unit(Measure::Pieces(name), (name, 1.0))))
    }

    /// The unit that a problem names, known or not.
    pub(crate) fn declared(name: &str) -> Self {
        let known = Stated::parse(name);
        match known.unit.filter(|unit| known.is_whole && unit.measure != Measure::Multiple) {
            Some(unit) => Self { name: name.to_owned(), ..unit },
            None => Self { name: name.to_owned(), measure: Measure::Unknown, size: 1.0 },
        }
    }
}

pub(crate) fn is_year(text: &str) -> bool {
    // Thailand counts from 543 BC.
    matches!(text.parse(), Ok(1900..=2100 | 2500..=2650))
}

/// Words, with currency signs and glued multiples such as `k€` or `ล้านบาท` set apart.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for word in text.split(|letter: char| letter.is_whitespace() || "_-⁻·;:'’×()[]".contains(letter)) {
        let word = word.trim_matches(|letter| ".,*\"<>{}".contains(letter));
        let word = if ["1,000", "1.000"].contains(&word) { "1000" } else { word };
        let is_multiple = |part: &str| sized(&MULTIPLES, part).is_some() || part.eq_ignore_ascii_case("m");
        let is_money = |part: &str| symbol(CURRENCIES, part).is_some();
        let is_glued = |(first, second): &(&str, &str)| {
            (is_multiple(first) && (is_money(second) || (first.len() > 1 && Unit::from_word(second).is_some())))
                || (is_money(first) && is_multiple(second))
        };
        let may_be_glued = word.chars().count() <= 12 && Unit::from_word(word).is_none() && !is_multiple(word);
        match may_be_glued
            .then(|| word.char_indices().skip(1).map(|(at, _)| word.split_at(at)).find(is_glued))
            .flatten()
        {
            Some(parts) => words.extend(<[&str; 2]>::from(parts)),
            None if word.is_empty() => {}
            None => words.push(word),
        }
    }
    words
}

/// What a heading or a cell says of its numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stated {
    pub(crate) unit: Option<Unit>,
    /// The day or the year that they are for.
    pub(crate) period: Option<&'static str>,
    /// What they are for each of, such as `ha`, if they are a rate.
    pub(crate) per: Option<String>,
    /// Whether every word was understood.
    pub(crate) is_whole: bool,
    /// Whether one that was not may change the unit, as in `25 kg` or `t/dunam`.
    pub(crate) is_unclear: bool,
}

impl Stated {
    pub(crate) fn parse(text: &str) -> Self {
        const SHORT: [(&str, &str); 4] = [("tpa", "t/year"), ("tpy", "t/year"), ("tpd", "t/day"), ("tph", "t/hour")];
        let text = SHORT.iter().find(|short| short.0.eq_ignore_ascii_case(text.trim())).map_or(text, |short| short.1);
        let text = text.replace('/', " / ").replace(".ha", " ha").replace("ต่อ", " per ").replace('%', " per 100 ");
        let words = words(&text);
        let is_per = |word: &str| is_among("per|por|mỗi|trên", word);
        let mut parts = words.split(|word| *word == "/" || is_per(word));
        let mut stated = Self::numerator(parts.next().unwrap_or_default());
        for (part, divider) in parts.zip(words.iter().filter(|word| **word == "/" || is_per(word))) {
            let any = |entries: Spellings| part.iter().find_map(|word| symbol(entries, word));
            let is_unit = |word: &&str| {
                Unit::from_word(word)
                    .is_some_and(|unit| unit.measure != Measure::Time && Some(&unit) != stated.unit.as_ref())
            };
            stated.period = any(PERIODS).or(stated.period);
            let is_total = any(PERIODS).or(any(ROWS)).is_some();
            if any(COUNTED).is_some() || part.iter().any(is_unit) || (is_per(divider) && !is_total) {
                stated.per = Some(part.join(" "));
            } else if !is_total {
                // A slash also parts two languages, or two years.
                stated.is_whole = false;
                stated.is_unclear |=
                    stated.unit.is_some() && !part.iter().any(|word| is_year(word) || Unit::from_word(word).is_some());
            }
        }
        stated
    }

    fn numerator(words: &[&str]) -> Self {
        let mut stated = Self { is_whole: true, ..Self::default() };
        let has_money = words.iter().any(|word| symbol(CURRENCIES, word).is_some());
        let mut multiple = None;
        let mut rest = words;
        while let [word, after @ ..] = rest {
            let pair = after.first().and_then(|next| Unit::from_word(&format!("{word} {next}")));
            rest = if pair.is_some() { &after[1..] } else { after };
            let word = if has_money && word.eq_ignore_ascii_case("m") { "million" } else { word };
            match (pair.or_else(|| Unit::from_word(word)), &stated.unit) {
                // Science writes `t ha-1`, and a database `t_ha` or `kg_day`.
                (_, Some(_)) if symbol(PERIODS, word).is_some() => stated.period = symbol(PERIODS, word),
                (Some(unit), Some(_)) if unit.measure == Measure::Area => stated.per = Some(unit.name),
                (Some(unit), Some(first))
                    if matches!(first.measure, Measure::Money(_)) && !matches!(unit.measure, Measure::Money(_)) =>
                {
                    stated.per = Some(unit.name);
                }
                // `50 kg bags` are counted in bags.
                (Some(unit), Some(_)) if matches!(unit.measure, Measure::Pieces(_)) => stated.unit = Some(unit),
                (Some(unit), None) => stated.unit = Some(unit),
                _ if sized(&MULTIPLES, word).is_some() => multiple = sized(&MULTIPLES, word),
                _ if symbol(FILLERS, word).is_some() || (stated.unit.is_some() && is_among("1|¹", word)) => {}
                (unit, _) => {
                    stated.is_whole = false;
                    let is_another = unit.is_some() && unit != stated.unit;
                    stated.is_unclear |=
                        is_another || (stated.unit.is_none() && word.parse::<f64>().is_ok() && !is_year(word));
                }
            }
        }
        stated.is_unclear &= stated.unit.as_ref().is_some_and(|unit| !matches!(unit.measure, Measure::Pieces(_)));
        if let Some((name, size)) = multiple {
            stated.unit = Some(match stated.unit {
                Some(unit) if unit.name == "t" && size == 1e3 => Unit { name: "kt".to_owned(), size: 1e6, ..unit },
                Some(unit) => Unit { name: format!("{name} {}", unit.name), size: size * unit.size, ..unit },
                None => Unit { name: name.to_owned(), measure: Measure::Multiple, size },
            });
        }
        stated
    }

    pub(crate) fn says_something(&self) -> bool {
        self.unit.is_some() || self.period.is_some() || self.per.is_some()
    }

    /// Whether the text was a unit and nothing else.
    pub(crate) fn is_unit(&self) -> bool {
        self.is_whole && self.says_something()
    }

    pub(crate) fn measure(&self) -> Option<Measure> {
        self.unit.as_ref().map(|unit| unit.measure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_multiples_periods_and_rates_are_told_apart() {
        for (text, unit, period, per) in [
            ("Tonnes", Some(("t", 1e3)), None, None),
            ("'000 t", Some(("kt", 1e6)), None, None),
            ("short tons/yr", Some(("short ton", 907.184_74)), Some("year"), None),
            ("t per farm", Some(("t", 1e3)), None, None),
            ("tpd", Some(("t", 1e3)), Some("day"), None),
            ("ล้านบาท", Some(("million baht", 1e6)), None, None),
            ("$M", Some(("million $", 1e6)), None, None),
            ("k€", Some(("thousand EUR", 1e3)), None, None),
            ("กก./ไร่", Some(("kg", 1.0)), None, Some("ไร่")),
            ("Mg ha-1", Some(("t", 1e3)), None, Some("ha")),
            ("kg/(rai yr)", Some(("kg", 1.0)), Some("year"), Some("rai yr")),
            ("100 kg", Some(("hundred kg", 100.0)), None, None),
            ("per tonne", None, None, Some("tonne")),
            ("t/ha/year", Some(("t", 1e3)), Some("year"), Some("ha")),
        ] {
            let stated = Stated::parse(text);
            let found = stated.unit.as_ref().map(|unit| (unit.name.as_str(), unit.size));
            assert_eq!(
                (found, stated.period, stated.per.as_deref(), stated.is_whole),
                (unit, period, per, true),
                "{text}"
            );
        }
        for text in ["2016/17", "wet/dry", "ตัน/tonnes"] {
            assert_eq!(Stated::parse(text).per, None, "{text}");
        }
    }
}
