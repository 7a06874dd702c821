//! Figures as a person reads them: rounded, grouped, and with their units.

use agrinet_model::{Figure, Problem, Units};

/// Each is a space and a unit, or empty.
pub(crate) struct Labels {
    pub(crate) amount: String,
    pub(crate) distance: String,
    pub(crate) money: String,
    pub(crate) objective: String,
}

impl Labels {
    pub(crate) fn of(units: &Units) -> Self {
        let label = |unit: &Option<String>| unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
        Self {
            amount: label(&units.amount),
            distance: label(&units.distance),
            money: label(&units.money),
            objective: label(&units.money),
        }
    }

    pub(crate) fn of_problem(problem: &Problem) -> Self {
        let labels = Self::of(problem.network().units());
        if problem.kind().minimises_money() { labels } else { Self { objective: String::new(), ..labels } }
    }

    pub(crate) fn amount(&self, amount: f64) -> String {
        grouped(amount) + &self.amount
    }

    /// Such as `12 of 20 t`.
    pub(crate) fn share(&self, load: f64, capacity: Option<f64>) -> String {
        match capacity {
            Some(capacity) => format!("{} of {}", grouped(load), self.amount(capacity)),
            None => self.amount(load),
        }
    }

    pub(crate) fn distance(&self, distance: f64) -> String {
        let digits = if distance.abs() < 10.0 { 2 } else { 3 };
        with_commas(&format!("{:.digits$}", Figure(distance))) + &self.distance
    }

    pub(crate) fn money(&self, money: f64) -> String {
        let digits = match money.abs() {
            1.0..1_000.0 => format!("{money:.2}").trim_end_matches(".00").to_owned(),
            _ => format!("{:.3}", Figure(money)),
        };
        with_commas(&digits) + &self.money
    }

    /// Amount times distance, such as `1,200 t·km`.
    pub(crate) fn haulage(&self, haulage: f64) -> String {
        let figure = with_commas(&format!("{:.3}", Figure(haulage)));
        if self.amount.is_empty() || self.distance.is_empty() {
            return figure;
        }
        format!("{figure} {}·{}", self.one_amount(), self.distance.trim_start())
    }

    /// The unit of amounts in the singular, such as `litre`.
    pub(crate) fn one_amount(&self) -> &str {
        match self.amount.trim_start() {
            "" => "unit",
            unit if unit.ends_with("ches") || unit.ends_with("xes") => &unit[..unit.len() - 2],
            unit => unit.strip_suffix('s').filter(|stem| stem.len() > 1 && !stem.ends_with('s')).unwrap_or(unit),
        }
    }
}

/// Up to six significant digits, or all the whole ones. Tonnes are given to the kilogram.
pub(crate) fn grouped(value: f64) -> String {
    let value = if (1.0..1e3).contains(&value.abs()) { (value * 1e3).round() / 1e3 } else { value };
    with_commas(&format!("{:.6}", Figure(value)))
}

pub(crate) fn with_commas(number: &str) -> String {
    let first = usize::from(number.starts_with('-'));
    let mut end = first + number[first..].bytes().take_while(u8::is_ascii_digit).count();
    let mut text = number.to_owned();
    while end > first + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// Such as `1 truck` or `1,200 trucks`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", with_commas(&count.to_string()), if count == 1 { "" } else { "s" })
}

/// Such as `40 min` or `1 h 05 min`.
pub(crate) fn duration(minutes: f64) -> String {
    match minutes.round() {
        minutes @ ..60.0 => format!("{minutes} min"),
        minutes @ ..6_000.0 => format!("{} h {:02} min", (minutes / 60.0).floor(), minutes % 60.0),
        minutes => format!("{} h", grouped((minutes / 60.0).round())),
    }
}

/// What follows a distance, such as `, 1 h 05 min of driving`; nothing without a time.
pub(crate) fn driving_time(minutes: Option<f64>) -> String {
    minutes.map_or(String::new(), |minutes| format!(", {} of driving", duration(minutes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_and_grouped_but_keep_their_whole_digits() {
        let labels = Labels::of(&Units::new().with_amount("litres").with_distance("km"));
        let money = [0.0, 0.004_567, 536.7, 999.999, -123_456.7, 1e20].map(|money| labels.money(money));
        assert_eq!(money, ["0", "0.00457", "536.70", "1,000", "-123,457", "1e20"]);
        let distances = [0.123, 7.26, 45.67, 12_345.6].map(|distance| labels.distance(distance));
        assert_eq!(distances, ["0.12 km", "7.3 km", "45.7 km", "12,346 km"]);
        assert_eq!(labels.share(1_254.75, Some(2e6)), "1,254.75 of 2,000,000 litres");
        assert_eq!(labels.haulage(1_200.4), "1,200 litre·km");
        assert_eq!([59.4, 59.6, 90_000.0].map(duration), ["59 min", "1 h 00 min", "1,500 h"]);
    }
}
