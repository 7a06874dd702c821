//! A key, and the values that it is to take.

use std::str::FromStr;

use agrinet_model::{ClockTime, Figure};

use crate::Error;
use crate::error::{ErrorKind, quoted};

/// Each value is a problem in memory and a report in the page.
const MAX_VALUES: usize = 100;

/// A numeric key of a problem, and the values to try.
///
/// As text it is `KEY=VALUES`, where commas part numbers, times such as `8:30`, and ranges. A range includes both ends,
/// and counts in ones unless a step follows a colon.
///
/// ```
/// let variation: agrinet_io::Variation = "fleet.capacity=8,10..20:5".parse()?;
/// assert_eq!((variation.key(), variation.values()), ("fleet.capacity", &[8.0, 10.0, 15.0, 20.0][..]));
/// # Ok::<(), agrinet_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    key: String,
    values: Vec<f64>,
    /// Whether they are minutes, to be shown as times.
    is_clock: bool,
}

impl Variation {
    /// The key is written as for [`ReadOptions::set`](crate::ReadOptions::set).
    ///
    /// # Errors
    /// No key, no value, more than 100, or one that is not finite.
    pub fn new(key: &str, values: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let key = key.trim();
        let mut values: Vec<f64> = values.into_iter().take(MAX_VALUES + 1).map(|value| value + 0.0).collect();
        if values.len() > MAX_VALUES {
            let why = format_args!("a sweep takes at most {MAX_VALUES} values; give a step, as in 0..1000:100");
            return Err(Error::new(ErrorKind::TooLarge, key, why));
        } else if key.is_empty() || values.is_empty() || values.iter().any(|value| !value.is_finite()) {
            return Err(Error::at(quoted(key), "a sweep needs a key and numbers, as in open_sites.max=2..8"));
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        Ok(Self { key: key.to_owned(), values, is_clock: false })
    }

    /// The key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The values, from the least, each once.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// A value as it was written.
    pub(super) fn show(&self, value: f64) -> String {
        if self.is_clock { ClockTime(value).to_string() } else { format!("{:.15}", Figure(value)) }
    }
}

impl FromStr for Variation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refused = |why: &str| Error::at(quoted(text), why);
        let Some((key, list)) = text.rsplit_once('=').filter(|(key, _)| !key.ends_with("..")) else {
            return Err(refused(
                "write a key and its values, as in open_sites.max=2..8, radius=10..50:5 or radius=10,25",
            ));
        };
        let mut values = Vec::new();
        let mut times = 0;
        for item in list.split(',').map(str::trim) {
            if let Some((first, rest)) = item.split_once("..") {
                values.extend(range(first, rest).map_err(refused)?);
            } else if let Some(time) = ClockTime::parse(item).filter(|_| item.contains(':')) {
                values.push(time.0);
                times += 1;
            } else if item.len() == 3 && item.starts_with('0') && number(item).is_some() && !item.contains('.') {
                return Err(refused("commas part the values, so write 1000 and not 1,000"));
            } else {
                values.push(number(item).ok_or_else(|| refused(&format!("{} is not a number", quoted(item))))?);
            }
        }
        let is_clock = times == values.len();
        Ok(Self { is_clock, ..Self::new(key, values)? })
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn range(first: &str, rest: &str) -> Result<impl Iterator<Item = f64>, &'static str> {
    const FORM: &str =
        "a range is two numbers and perhaps a step, as in 2..8 or 0.5..2:0.25; list times, as in 7:00,8:30";
    let (last, step) = rest.split_once(':').map_or((rest, None), |(last, step)| (last, Some(step)));
    if last.starts_with('.') {
        return Err(FORM);
    }
    let (first, last) = number(first).zip(number(last)).ok_or(FORM)?;
    let step = match step {
        Some(step) => number(step).filter(|&step| step > 0.0).ok_or("the step of a range is a number above 0")?,
        None if first.fract() == 0.0 && last.fract() == 0.0 => 1.0,
        None => return Err("a range of fractions needs a step, as in 0.5..2:0.25"),
    };
    // Ten steps of 0.1 must reach 1, and each must be the number that a person would type.
    let steps = ((last - first).abs() / step * (1.0 + 1e-9)).floor().min(MAX_VALUES as f64) as usize;
    let tidy = move |value: f64| match value.abs() < 1e-9 * step {
        true => 0.0,
        false => format!("{value:.12e}").parse().unwrap_or(value),
    };
    Ok((0..=steps).map(move |index| tidy(first + step.copysign(last - first) * index as f64)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_lists_and_times_give_their_values() {
        for (text, values) in [
            ("2..4", &[2.0, 3.0, 4.0][..]),
            ("4..2", &[2.0, 3.0, 4.0]),
            ("5, 3,3", &[3.0, 5.0]),
            ("-0.1..0.3:0.1", &[-0.1, 0.0, 0.1, 0.2, 0.3]),
            ("10..25:10,7", &[7.0, 10.0, 20.0]),
            ("8:30,7:00", &[420.0, 510.0]),
        ] {
            assert_eq!(format!("k={text}").parse::<Variation>().unwrap().values(), values, "{text}");
        }
    }

    #[test]
    fn each_slip_is_named() {
        for (text, words) in [
            ("radius", "a key and its values"),
            ("radius=2..=8", "a key and its values"),
            ("=3", "needs a key"),
            ("radius=", "is not a number"),
            ("radius=1,nan", "is not a number"),
            ("radius=1,000,2,000", "not 1,000"),
            ("radius=1...5", "two numbers"),
            ("radius=1..2.5", "needs a step"),
            ("radius=1..5:0", "above 0"),
            ("radius=0..1e18", "at most 100"),
        ] {
            let why = text.parse::<Variation>().unwrap_err().to_string();
            assert!(why.contains(words), "{text}: {why}");
        }
    }
}
