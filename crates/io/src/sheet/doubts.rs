//! Warnings about columns and cells whose silence would change the plan.

use super::grid::{Cell, Grid, Row};
use super::header::Header;
use super::headings::{Heading, Names, UNIT_WORDS, is_one_of, plain};
use super::numbers::split_unit;
use super::times::{is_mostly, mentions_clock};
use super::{Reference, season_columns};
use crate::document::keys::Key;
use crate::error::{Notes, quoted, some_of};
use crate::geo::angle::hemisphere;
use crate::units::{Measure, Quantity, Stated};

const WINDOWS: &str = "time windows";
const STAYS: &str = "times at a stop";
const STAY_WORDS: &str = "service time|loading time|load time|unload time|unloading time|waiting time|duration|shift";
const RENT_WORDS: &str = "rent|rents|rental|lease|leasing|hire|ค่าเช่า|thuê";
const COST_WORDS: &str = "cost|costs|price|fee|fees|charge|charges|budget|investment|capex|opex|overhead|overheads|\
                          upkeep|maintenance|expense|expenses|ต้นทุน|ราคา|chi phí";

/// Words in headings, and the rule that such a column would state.
const RULES: [(&str, &str); 9] = [
    (
        "ready time|ready|due|earliest|latest|time window|window|tw|deadline|deliver by|open|opens|close|closes|open time|opening time|opening hours|\
         close time|closing time|start time|end time|open from|open until|available from|pickup time|pickup from|pickup by|\
         collect from|collect by|until|เวลาเปิด|เวลาปิด|giờ mở cửa",
        WINDOWS,
    ),
    (STAY_WORDS, STAYS),
    ("vehicles|vehicle|trucks|truck|fleet|lorries|lorry|tankers|tanker|จำนวนรถ|số xe", "limits on vehicles"),
    (
        "min load|minimum load|min capacity|minimum capacity|min supply|min intake|min throughput|minimum throughput|minimum",
        "a least load",
    ),
    (
        "max distance|maximum distance|max km|max radius|radius|max stops|max routes|max trips|max farms",
        "limits of a place's own",
    ),
    ("priority|penalty|skip|skip cost|optional|frequency|visits", "priorities or optional visits"),
    (
        "assigned site|assigned to|assigned depot|allowed|forbidden|must go|preferred site|preferred depot|fixed site",
        "fixed assignments",
    ),
    (
        "variable cost|handling cost|unit cost|operating cost|processing cost|storage cost|cost per|transport cost",
        "costs for each unit",
    ),
    ("active|include|included|exclude|excluded|enabled|closed", "a choice of rows, which `filter` can make"),
];

/// The rules above that a problem with `vehicles` can state, and its keys for them.
const VEHICLE_RULES: [(&str, &[&str]); 4] = [
    (WINDOWS, &["earliest", "latest", "deliver_by"]),
    (STAYS, &["service_time", "unload_time"]),
    ("limits on vehicles", &["vehicles"]),
    ("priorities or optional visits", &["skip_cost"]),
];

/// Such as "`earliest` or `latest`".
fn either(keys: &[&str]) -> String {
    format!("`{}`", keys.join("` or `"))
}

/// Whether a cell names a currency, as `€500` does.
fn is_money(text: &str) -> bool {
    let (_, unit) = split_unit(text);
    matches!(Stated::parse(&unit).measure(), Some(Measure::Money(_)))
}

pub(super) struct Doubts<'a> {
    pub(super) grid: &'a Grid,
    pub(super) header: &'a Header<'a>,
    pub(super) reference: &'a Reference,
    pub(super) keys: &'a [Key],
    pub(super) rows: &'a [&'a Row],
    /// The columns that feed no key, no unit and no filter.
    pub(super) unread: &'a [(usize, &'a Heading)],
}

impl Doubts<'_> {
    pub(super) fn warn(&self, notes: &mut Notes) {
        let rules = self.warn_of_rules(notes);
        let others: Vec<(usize, &Heading)> =
            self.unread.iter().copied().filter(|unread| !rules.contains(&unread.0)).collect();
        self.warn_of_near_misses(&others, notes);
        self.warn_of_unread_numbers(&others, notes);
        self.warn_of_other_money(&others, notes);
        self.warn_of_qualifiers(&others, notes);
        self.warn_of_stray_seasons(&others, notes);
        self.warn_of_blanks(notes);
        self.warn_of_merged_cells(notes);
    }

    fn is_absent(&self, name: &str) -> bool {
        self.keys.iter().any(|key| key.name == name) && self.header.column(name).is_none()
    }

    /// Returns the columns that it warned of.
    fn warn_of_rules(&self, notes: &mut Notes) -> Vec<usize> {
        let mut warned = Vec::new();
        let filled = self.unread.iter().filter(|unread| self.rows.iter().any(|row| *row.cell(unread.0) != Cell::Empty));
        // A rate that was not taken for its key has had its warning.
        let is_refused = |heading: &Heading| {
            let mut names = self.keys.iter().filter(|key| self.is_absent(key.name)).map(Names::of);
            heading.stated.per.is_some()
                && names.any(|names| names.first_rank(heading).or(names.second_rank(heading)).is_some())
        };
        let filled: Vec<(usize, &Heading)> = filled.copied().filter(|unread| !is_refused(unread.1)).collect();
        let timed: Vec<Option<&str>> = filled.iter().map(|unread| self.rule_of_times(unread.0, unread.1)).collect();
        for (words, rule) in RULES {
            let states_it = |(column, heading): (usize, &Heading), timed: Option<&str>| match timed {
                Some(own) => own == rule,
                None => heading.has_word(words) && !warned.contains(&column),
            };
            let stating = filled.iter().zip(&timed).filter(|&(&unread, &timed)| states_it(unread, timed));
            let columns: Vec<(usize, &Heading)> = stating.map(|(&unread, _)| unread).collect();
            let listed = some_of(columns.iter().map(|column| quoted(&column.1.text)), 8);
            let (subject, verbs) = match columns.len() {
                0 => continue,
                1 => ("column", ["looks", "is"]),
                _ => ("columns", ["look", "are"]),
            };
            let [look, are] = verbs;
            notes.warn(
                &self.header.place,
                format_args!(
                    "{subject} {listed} {look} like {rule}, but {are} not used: the plan need not keep to that{}",
                    self.remedy(rule)
                ),
            );
            warned.extend(columns.iter().map(|column| column.0));
        }
        warned
    }

    /// The rule that a column states by its cells or its unit, whatever else its heading says.
    fn rule_of_times(&self, column: usize, heading: &Heading) -> Option<&'static str> {
        let has_time_unit = heading.stated.measure() == Some(Measure::Time);
        if has_time_unit && heading.has_word("loading|unloading|unload|waiting") {
            return Some(STAYS);
        }
        // `Shift start` is a time of day.
        let is_stay = heading.has_word(STAY_WORDS) && !heading.has_word("start|end|from|until|earliest|latest");
        is_mostly(self.rows, column, mentions_clock).then_some(if is_stay { STAYS } else { WINDOWS })
    }

    fn remedy(&self, rule: &str) -> String {
        let Some(&(_, names)) = VEHICLE_RULES.iter().find(|known| known.0 == rule) else { return String::new() };
        let has_key = |name: &&str| self.keys.iter().any(|key| key.name == *name);
        let own: Vec<&str> = names.iter().copied().filter(has_key).collect();
        if let Some(first) = own.first() {
            let naming = self.reference.with_column(first, "…");
            return format!("; `columns` can name a column as {}, as in {naming}", either(&own));
        }
        let is_about_times = [WINDOWS, STAYS].contains(&rule);
        if !is_about_times && !["supply", "required"].iter().any(has_key) {
            return String::new();
        }
        let lists = if is_about_times { "sources or sites" } else { "sources" };
        let stars = if names == ["skip_cost"] { ", and so does a star" } else { "" };
        format!("; location-routing with `vehicles` reads {} of {lists}{stars}", either(names))
    }

    /// An ignored column is usually just an extra, but a mistyped `capacity` would make every site unlimited.
    fn warn_of_near_misses(&self, unread: &[(usize, &Heading)], notes: &mut Notes) {
        for &(column, heading) in unread.iter().filter(|unread| unread.1.stated.per.is_none()) {
            let heading: String = plain(&heading.text).chars().take(60).collect();
            let is_near = |name: String| {
                name.len() > 4 && (heading.contains(&name) || strsim::damerau_levenshtein(&heading, &name) <= 2)
            };
            if let Some(key) = self.keys.iter().find(|key| self.is_absent(key.name) && is_near(plain(key.name))) {
                let naming = self.reference.with_column(key.name, &self.header.headings[column].text);
                let column = self.header.column_name(column);
                notes.warn(
                    &self.header.place,
                    format_args!("{column} is not read; if it is `{}`, rename it or name it with {naming}", key.name),
                );
            }
        }
    }

    /// A harvest that is left out may be the very one that the sites cannot hold.
    fn warn_of_stray_seasons(&self, unread: &[(usize, &Heading)], notes: &mut Notes) {
        let is_stray =
            |column: usize| self.header.may_be_a_season(column, self.reference) && self.holds_numbers(column);
        let strays = some_of(unread.iter().filter(|own| is_stray(own.0)).map(|own| quoted(&own.1.text)), 8);
        if !strays.is_empty() {
            let why = format_args!(
                "these columns are not among `seasons`, and are not read: {strays}; if one is a harvest, head it with \
                 only its year or name, and add that to `seasons`"
            );
            notes.warn(&self.header.place, why);
        }
    }

    fn holds_numbers(&self, column: usize) -> bool {
        let is_number = |text: &str| split_unit(text).0.starts_with(char::is_numeric) && text.chars().count() < 24;
        let is_coded = |text: &str| text.starts_with(|letter: char| letter.is_ascii_alphabetic()) && !is_money(text);
        let filled = self.rows.iter().map(|row| row.cell(column).text()).filter(|text| !text.is_empty());
        filled.take(20).any(|text| is_number(&text) && !is_coded(&text))
    }

    fn looks_like_money(&self, column: usize, heading: &Heading) -> bool {
        matches!(heading.stated.measure(), Some(Measure::Money(_)))
            || heading.has_word(RENT_WORDS)
            || heading.has_word(COST_WORDS)
            || is_mostly(self.rows, column, is_money)
    }

    /// Whether an unread column could hold each row's total of this quantity.
    fn could_hold(&self, quantity: Quantity, column: usize, heading: &Heading) -> bool {
        // The M of `Budget (M)` is millions, and no metres.
        let measure = heading.stated.measure().filter(|_| !heading.text.contains("(M)"));
        let is_admitted = measure.is_none_or(|measure| quantity.admits(measure));
        // `Year built` labels a place, but `Rent per year` does not.
        let is_year = heading.has_word("year") && !heading.has_word("per") && heading.stated.period.is_none();
        // One file often lists both the sources and the sites.
        let is_supply = plain(&heading.text) == "supply" || season_columns::names_a_season(heading, self.reference);
        let suits = match self.looks_like_money(column, heading) {
            true => quantity == Quantity::Money,
            false => !is_year && !is_supply,
        };
        let is_code = heading.has_word("id|code|zip|postcode|phone");
        suits && is_admitted && !is_code && heading.stated.per.is_none() && self.holds_numbers(column)
    }

    /// A capacity or a cost under a heading of the planner's own would silently become unlimited or free.
    fn warn_of_unread_numbers(&self, unread: &[(usize, &Heading)], notes: &mut Notes) {
        let mut suspects: Vec<(&str, Vec<usize>)> = Vec::new();
        for (name, quantity) in [("capacity", Quantity::Amount), ("opening_cost", Quantity::Money)] {
            let fitting =
                unread.iter().filter(|unread| self.is_absent(name) && self.could_hold(quantity, unread.0, unread.1));
            let mut columns: Vec<usize> = fitting.map(|unread| unread.0).collect();
            // The likeliest must not be among those that are cut off.
            columns.sort_by_cached_key(|&column| !self.looks_like_money(column, &self.header.headings[column]));
            columns.truncate(8);
            suspects.push((name, columns));
        }
        for alike in suspects.chunk_by(|a, b| a.1 == b.1) {
            let (name, columns) = &alike[0];
            let Some(&first) = columns.first() else { continue };
            let naming = self.reference.with_column(name, &self.header.headings[first].text);
            let absent: Vec<&str> = alike.iter().map(|suspect| suspect.0).collect();
            let absent = either(&absent);
            let columns: Vec<String> =
                columns.iter().map(|&column| self.header.column_name(column).to_string()).collect();
            let columns = columns.join(" or ");
            notes.warn(
                &self.header.place,
                format_args!(
                    "no column is read as {absent}; if it is {columns}, rename that or name it as in {naming}"
                ),
            );
        }
    }

    /// Money that cannot just be named as `opening_cost`: a rate, or a rent beside another cost.
    fn warn_of_other_money(&self, unread: &[(usize, &Heading)], notes: &mut Notes) {
        let Some(key) = self.keys.iter().find(|key| key.name == "opening_cost") else { return };
        let names = Names::of(key);
        for &(column, heading) in unread {
            // A rate under one of the key's own headings has had its warning.
            let is_named = names.first_rank(heading).or(names.second_rank(heading)).is_some();
            if is_named || !self.looks_like_money(column, heading) || !self.holds_numbers(column) {
                continue;
            }
            let advice = match (self.header.column(key.name), &heading.stated.per) {
                (None, Some(per)) => {
                    format!("it is a rate (per {per}), so add a column `opening_cost` with each row's total")
                }
                (Some(read), _) if heading.has_word(RENT_WORDS) => {
                    format!("if it counts, add it into {}", self.header.column_name(read))
                }
                _ => continue,
            };
            let column = self.header.column_name(column);
            notes.warn(&self.header.place, format_args!("{column} looks like money, but is not used; {advice}"));
        }
    }

    /// Columns that say how to take the numbers in another.
    fn warn_of_qualifiers(&self, unread: &[(usize, &Heading)], notes: &mut Notes) {
        let has_amounts = self.header.columns.iter().any(|column| column.0.quantity == Some(Quantity::Amount));
        for &(column, heading) in unread {
            let texts = || self.rows.iter().map(|row| row.cell(column).text()).filter(|text| !text.is_empty());
            let is_hemispheres = self.header.column("lat").is_some()
                && texts().all(|text| hemisphere(&text).is_some())
                && heading.has_word("ns|ew|n s|e w|hemisphere|hem|lat|latitude|lon|long|longitude")
                && texts().any(|text| hemisphere(&text).is_some_and(|side| side.1 < 0.0));
            let why = match texts().next() {
                _ if is_hemispheres => {
                    "gives hemispheres, but is not read; write them beside the degrees, as in 16.4 S".to_owned()
                }
                Some(unit) if has_amounts && is_one_of(UNIT_WORDS, &heading.text) => {
                    format!(
                        "has {}, which is no unit that is known, so the amounts are used as they stand",
                        quoted(&unit)
                    )
                }
                _ => continue,
            };
            notes.warn(&self.header.place, format_args!("{} {why}", self.header.column_name(column)));
        }
    }

    fn warn_of_blanks(&self, notes: &mut Notes) {
        let noun = if self.keys.iter().any(|key| key.name == "count") { "type" } else { "place" };
        for (key, meaning, advice) in [
            ("capacity", "unlimited", "\"unlimited\""),
            ("count", "unlimited", "\"unlimited\""),
            ("opening_cost", "free to open", "0"),
        ] {
            let Some(column) = self.header.column(key) else { continue };
            let name = |row: &&&Row| match self.header.column("id") {
                Some(id) if *row.cell(id) != Cell::Empty => {
                    format!("{} ({})", self.grid.row_name(row), quoted(&row.cell(id).text()))
                }
                _ => self.grid.row_name(row).to_string(),
            };
            let blanks =
                some_of(self.rows.iter().filter(|row| *row.cell(column) == Cell::Empty).map(|row| name(&row)), 5);
            if !blanks.is_empty() {
                let column = self.header.column_name(column);
                let why = format_args!(
                    "{column} is empty in {blanks}, which makes such a {noun} {meaning}; write {advice} if that is \
                     meant"
                );
                notes.warn(&self.grid.name, why);
            }
        }
    }

    /// A merged amount may as well be one that the rows share.
    fn warn_of_merged_cells(&self, notes: &mut Notes) {
        for &(key, column) in self.header.columns.iter().filter(|column| column.0.quantity.is_some()) {
            let first = self.header.body.first().map_or(0, |row| row.number);
            let merged = self.grid.merged.iter().filter(|merge| merge.column == column && *merge.rows.start() >= first);
            let ranges = some_of(merged.map(|merge| format!("{} to {}", merge.rows.start(), merge.rows.end())), 5);
            if !ranges.is_empty() {
                let (column, key) = (self.header.column_name(column), key.name);
                notes.warn(
                    &self.grid.name,
                    format_args!(
                        "{column} is merged over rows {ranges}, and each of them gets the whole value as its `{key}`"
                    ),
                );
            }
        }
    }
}
