//! Columns of times under headings that could also mean something else, so that their cells or units must agree.

use super::grid::Row;
use super::header::Header;
use super::headings::{Heading, Names};
use super::times::{is_clock, is_mostly};
use crate::document::keys::Key;
use crate::units::Measure;

/// A list, a key, and its headings over times of day. `Pickup from` may as well head places.
const CLOCKS: [(&str, &str, &str); 4] = [
    (
        "sources",
        "earliest",
        "pickup from|pickup after|pickup start|earliest pickup|earliest pickup time|collect from|collect after|\
         collection from|collection start|earliest collection|ready at|ready from|window from|time from|not before",
    ),
    (
        "sources",
        "latest",
        "pickup until|pickup till|pickup to|pickup by|pickup before|pickup end|latest pickup|latest pickup time|\
         collect until|collect by|collect before|collection until|collection to|collection end|latest collection|\
         window until|window to|time until|time to|not after",
    ),
    ("sites", "earliest", "unloading from|delivery from|earliest unloading|earliest delivery|window from|time from"),
    (
        "sites",
        "latest",
        "unloading until|unloading to|delivery until|delivery to|latest unloading|latest delivery|window until|\
         window to|time until|time to",
    ),
];
/// These make a window only together.
const ENDS: [(&str, &str); 2] = [("earliest", "from|start"), ("latest", "to|until|till|end")];
/// A key, and its headings beside a unit of time.
const STAYS: [(&str, &str); 2] = [("service_time", "loading|load"), ("unload_time", "unloading|unload")];

/// Gives unread columns to the keys that have none. Without `vehicles` there are no such keys.
pub(super) fn settle(header: &mut Header<'_>, list: &str, keys: &[Key], rows: &[&Row]) {
    let holds_clocks = |column: usize, _: &Heading| is_mostly(rows, column, is_clock);
    let has_time_unit = |_: usize, heading: &Heading| heading.stated.measure() == Some(Measure::Time);
    for (_, name, headings) in CLOCKS.into_iter().filter(|known| known.0 == list) {
        let found = find(header, keys, (name, headings), holds_clocks);
        header.columns.extend(found);
    }
    if let [Some(from), Some(until)] = ENDS.map(|end| find(header, keys, end, holds_clocks)) {
        header.columns.extend([from, until]);
    }
    for stay in STAYS {
        let found = find(header, keys, stay, has_time_unit);
        header.columns.extend(found);
    }
}

/// The key and the only unread column that fits it. Several are left to a warning.
fn find(
    header: &Header<'_>,
    keys: &[Key],
    (name, headings): (&str, &'static str),
    fits: impl Fn(usize, &Heading) -> bool,
) -> Option<(Key, usize)> {
    let key = keys.iter().find(|key| key.name == name && header.column(name).is_none())?;
    let names = Names::of(&key.or(headings));
    let is_named = |heading: &Heading| names.first_rank(heading).or(names.second_rank(heading)).is_some();
    let mut found = header.unread().filter(|&(column, heading)| is_named(heading) && fits(column, heading));
    let (column, _) = found.next()?;
    found.next().is_none().then_some((*key, column))
}
