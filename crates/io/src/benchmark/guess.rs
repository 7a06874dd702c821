//! Which format a file's content shows.

use std::cmp::Ordering;

use super::facility::{Counts, Order};
use super::solomon::is_solomon;
use super::tokens::Tokens;
use super::tsplib::is_tsplib;
use crate::error::{ErrorKind, Notes};
use crate::{Error, Format};

/// The format that the content shows.
pub(crate) fn recognise(text: &str, file: &str, notes: &mut Notes) -> Result<Format, Error> {
    let is_assignment =
        |line: &str| line.split_once('=').is_some_and(|(key, _)| ["format", "problem"].contains(&key.trim()));
    match Tokens::new(text, file).peek().and_then(|word| word.chars().next()) {
        Some('{') => Ok(Format::Json),
        _ if is_solomon(text) => Ok(Format::Solomon),
        Some('0'..='9') => Numbers::new(text, file).layout(file, notes),
        _ if text.lines().any(is_assignment) => Ok(Format::Toml),
        _ if is_tsplib(text) => Ok(Format::Cvrplib),
        _ => Err(Error::new(
            ErrorKind::Unsupported,
            file,
            "is not a problem in JSON, TOML, Prodhon, CVRPLIB, VRPLIB, Solomon, Cordeau, Holmberg or OR-Library format",
        )),
    }
}

/// How well a file's line breaks agree with a layout's records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    None,
    /// Every record starts a line.
    Loose,
    /// And is wrapped at one width, as a program would print it.
    Close,
}

/// A file of bare numbers; NaN stands for any other word.
struct Numbers {
    values: Vec<f64>,
    starts_line: Vec<bool>,
}

impl Numbers {
    fn new(text: &str, file: &str) -> Self {
        let mut numbers = Self { values: Vec::new(), starts_line: Vec::new() };
        let mut tokens = Tokens::new(text, file);
        let mut last_line = 0;
        while let Ok(word) = tokens.word("a number") {
            numbers.values.push(word.parse().unwrap_or(f64::NAN));
            numbers.starts_line.push(tokens.line() != last_line);
            last_line = tokens.line();
        }
        numbers
    }

    fn layout(&self, file: &str, notes: &mut Notes) -> Result<Format, Error> {
        let on_first_line = 1 + self.starts_line.iter().skip(1).take_while(|&&starts| !starts).count();
        if on_first_line == 4 {
            return Ok(Format::Cordeau);
        }
        let counts = self.facility_counts();
        let is_prodhon = self.has_prodhon_length();
        match counts {
            Some(counts) if !is_prodhon && (on_first_line > 1 || self.leftover(counts) == 0) => {
                self.facility_layout(counts, file, notes)
            }
            Some(counts) if is_prodhon && self.has_facility_head(counts) && on_first_line == 2 => {
                // Positions come in pairs too, so only the records after them tell.
                match self.fit(counts, Order::BySite).max(self.fit(counts, Order::ByCustomer)) {
                    Fit::Close => self.facility_layout(counts, file, notes),
                    _ => Err(Error::at(file, "fits the Prodhon and the Holmberg layout; name one with --format")),
                }
            }
            // The reader then says where a short or faulty file goes wrong.
            _ if is_prodhon || on_first_line == 1 => Ok(Format::Prodhon),
            _ if on_first_line == 2 => Ok(Format::Holmberg),
            _ => Err(no_layout(file, "")),
        }
    }

    fn has_prodhon_length(&self) -> bool {
        let [customers, depots, .., flag] = self.values[..] else { return false };
        self.values.len() as f64 == 5.0 + 3.0 * customers + 4.0 * depots && (flag == 0.0 || flag == 1.0)
    }

    /// The first two numbers, if the file is long enough for a facility problem of that size.
    fn facility_counts(&self) -> Option<Counts> {
        let [sites, customers, ..] = self.values[..] else { return None };
        let are_counts = [sites, customers].iter().all(|count| *count >= 0.0 && count.fract() == 0.0);
        let is_long_enough = 2.0 + 2.0 * sites + customers * (1.0 + sites) <= self.values.len() as f64;
        (are_counts && is_long_enough).then_some(Counts { sites: sites as usize, customers: customers as usize })
    }

    fn leftover(&self, counts: Counts) -> usize {
        self.values.len() - counts.head() - counts.body()
    }

    /// Whether the counts and each site have a line of their own.
    fn has_facility_head(&self, counts: Counts) -> bool {
        self.starts_line[..counts.head()].chunks(2).all(|pair| pair == [true, false])
    }

    /// Holmberg's and OR-Library's layouts hold the same numbers in another order, so the line breaks must tell.
    fn facility_layout(&self, counts: Counts, file: &str, notes: &mut Notes) -> Result<Format, Error> {
        let by_site = self.fit(counts, Order::BySite);
        let by_customer = self.fit(counts, Order::ByCustomer);
        // Some published files trail a few stray numbers; a file of another kind fits in no other respect either.
        let leftover = self.leftover(counts);
        let is_tidy = self.has_facility_head(counts) && by_site.max(by_customer) > Fit::None;
        if leftover > 0 && (!is_tidy || 2 * leftover > counts.head() + counts.body()) {
            let why = format!(" (as a Holmberg or OR-Library file, {leftover} of them would be left over)");
            return Err(no_layout(file, &why));
        }
        if counts.customers <= 1 || counts.sites == 0 {
            // The two orders are the same.
            return Ok(Format::Holmberg);
        }
        let (format, other) = match by_site.cmp(&by_customer) {
            Ordering::Greater => return Ok(Format::Holmberg),
            Ordering::Less => return Ok(Format::OrLibrary),
            Ordering::Equal => match [Order::BySite, Order::ByCustomer].map(|order| self.has_room(counts, order)) {
                [true, false] => (Format::Holmberg, Format::OrLibrary),
                [false, true] => (Format::OrLibrary, Format::Holmberg),
                // OR-Library itself gives a demand a line of its own.
                _ if self.has_a_line_per_site(counts) => (Format::Holmberg, Format::OrLibrary),
                _ => {
                    return Err(Error::at(
                        file,
                        "fits two layouts; use --format holmberg if all demands come before the costs, or --format \
                         orlib if each customer's demand is followed by its costs",
                    ));
                }
            },
        };
        notes.warn(
            file,
            format_args!(
                "fits two layouts, and was read as the likelier, {}; if that is wrong, use --format {}",
                format.name(),
                other.name()
            ),
        );
        Ok(format)
    }

    fn body_breaks(&self, counts: Counts) -> &[bool] {
        &self.starts_line[counts.head()..][..counts.body()]
    }

    fn has_a_line_per_site(&self, counts: Counts) -> bool {
        self.body_breaks(counts).chunks(counts.customers).all(|row| row[0] && !row[1..].contains(&true))
    }

    fn fit(&self, counts: Counts, order: Order) -> Fit {
        let breaks = self.body_breaks(counts);
        let worst = |length: usize, fit: &dyn Fn(&[bool]) -> Fit| {
            breaks.chunks(length.max(1)).map(fit).min().unwrap_or(Fit::Close)
        };
        match order {
            Order::BySite => {
                // The costs may also run on from one site to the next.
                let (demands, costs) = breaks.split_at(counts.customers);
                let run_on = record_fit(demands).min(record_fit(costs)).min(Fit::Loose);
                worst(counts.customers, &record_fit).max(run_on)
            }
            Order::ByCustomer => worst(1 + counts.sites, &|record| {
                // The demand has a line of its own, or shares one with all its costs.
                let is_one_line = !record[1..].contains(&true);
                let costs = if is_one_line { Fit::Close } else { record_fit(&record[1..]).max(Fit::Loose) };
                record_fit(&record[..1]).min(costs)
            }),
        }
    }

    /// Whether the sites could take the demands that this order gives.
    fn has_room(&self, counts: Counts, order: Order) -> bool {
        let capacities = || self.values[2..counts.head()].iter().step_by(2);
        let body = &self.values[counts.head()..];
        let demands = || (0..counts.customers).map(|customer| body[order.demand_at(counts, customer)]);
        demands().sum::<f64>() <= capacities().sum() && demands().all(|demand| capacities().any(|&room| demand <= room))
    }
}

/// How well one record, given as whether each of its numbers starts a line, sits on its lines.
fn record_fit(starts_line: &[bool]) -> Fit {
    let Some((&true, rest)) = starts_line.split_first() else { return Fit::None };
    let width = 1 + rest.iter().take_while(|&&starts| !starts).count();
    let is_wrapped = starts_line.iter().enumerate().all(|(index, &starts)| starts == (index % width == 0));
    if is_wrapped { Fit::Close } else { Fit::Loose }
}

fn no_layout(file: &str, why: &str) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        file,
        format_args!("is a list of numbers in no known layout{why}; name one with --format"),
    )
}
