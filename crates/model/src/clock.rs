//! Times of day and durations, in minutes.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};

use crate::fault::{Faults, Owner};

/// Minutes after midnight, shown as on a clock to the nearest minute. Hours may pass 24.
///
/// ```
/// # use agrinet_model::ClockTime;
/// assert_eq!(ClockTime(390.2).to_string(), "06:30");
/// assert_eq!(ClockTime::parse("25:15"), Some(ClockTime(1515.0)));
/// assert_eq!(ClockTime::parse("7.30"), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClockTime(pub f64);

impl ClockTime {
    /// Reads `H:MM` or `H:MM:SS`.
    pub fn parse(text: &str) -> Option<Self> {
        let whole = |part: &str| part.parse::<u32>().ok().filter(|_| part.bytes().all(|byte| byte.is_ascii_digit()));
        let sixtieths = |part: &str| whole(part).filter(|&value| part.len() == 2 && value < 60).map(f64::from);
        let mut parts = text.trim().split(':');
        let hours = f64::from(whole(parts.next()?)?);
        let minutes = sixtieths(parts.next()?)?;
        let seconds = parts.next().map_or(Some(0.0), sixtieths)?;
        parts.next().is_none().then_some(Self(hours * 60.0 + minutes + seconds / 60.0))
    }
}

impl fmt::Display for ClockTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minutes = self.0.round().abs();
        let sign = if self.0.round() < 0.0 { "-" } else { "" };
        f.pad(&format!("{sign}{:02}:{:02}", (minutes / 60.0).floor(), minutes % 60.0))
    }
}

/// Minutes in a file: a number, or `"HH:MM"`.
struct Minutes(f64);

impl<'de> Deserialize<'de> for Minutes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MinutesVisitor).map(Self)
    }
}

struct MinutesVisitor;

impl Visitor<'_> for MinutesVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number of minutes or \"HH:MM\"")
    }

    fn visit_f64<E>(self, minutes: f64) -> Result<f64, E> {
        Ok(minutes)
    }

    fn visit_i64<E>(self, minutes: i64) -> Result<f64, E> {
        Ok(minutes as f64)
    }

    fn visit_u64<E>(self, minutes: u64) -> Result<f64, E> {
        Ok(minutes as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        ClockTime::parse(text).map(|time| time.0).ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}

pub(crate) fn minutes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Minutes::deserialize(deserializer)?.0)
}

pub(crate) fn optional_minutes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    Ok(Option::<Minutes>::deserialize(deserializer)?.map(|minutes| minutes.0))
}

/// Validates the keys `earliest` and `latest` of one record.
pub(crate) fn validate_window(earliest: f64, latest: Option<f64>, owner: Owner<'_>, faults: &mut Faults) {
    faults.non_negative(owner, "earliest", earliest);
    faults.non_negative(owner, "latest", latest);
    if let Some(latest) = latest.filter(|latest| (0.0..earliest).contains(latest)) {
        let [opens, closes, next_day] = [earliest, latest, latest + 24.0 * 60.0].map(ClockTime);
        let message = format_args!("{closes} is before `earliest`, {opens}; for the next day write \"{next_day}\"");
        faults.add(owner, "latest", message);
    }
}
