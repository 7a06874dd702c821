//! The significance tests that the papers use.

use std::fmt;

use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use crate::numbers::is_same;

/// The level at which the papers call a difference significant.
const LEVEL: f64 = 0.05;

/// A test's statistic and its p-value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Significance {
    /// t or F.
    pub statistic: f64,
    /// The chance of so large a statistic if there is no difference.
    pub p: f64,
}

impl Significance {
    /// What samples that do not differ, or are too few to test, amount to.
    const NONE: Self = Self { statistic: 0.0, p: 1.0 };

    /// The two-sided test of a t statistic with these degrees of freedom.
    pub fn of_t(statistic: f64, freedom: f64) -> Self {
        match StudentsT::new(0.0, 1.0, freedom) {
            Ok(distribution) if !statistic.is_nan() => Self { statistic, p: 2.0 * distribution.sf(statistic.abs()) },
            _ => Self::NONE,
        }
    }

    /// Whether p is below 0.05.
    pub fn is_significant(self) -> bool {
        self.p < LEVEL
    }

    /// Whether the first sample is significantly the lower.
    pub fn is_lower(self) -> bool {
        self.is_significant() && self.statistic < 0.0
    }

    /// Whether the first sample is significantly the higher.
    pub fn is_higher(self) -> bool {
        self.is_significant() && self.statistic > 0.0
    }
}

/// Prints the p-value.
impl fmt::Display for Significance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.p < 0.001 { f.write_str("<0.001") } else { write!(f, "{:.3}", self.p) }
    }
}

/// The mean; NaN of nothing.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn deviations(values: &[f64]) -> Vec<f64> {
    let centre = mean(values.iter().copied());
    values.iter().map(|value| value - centre).collect()
}

fn squares_about_mean(values: &[f64]) -> f64 {
    deviations(values).iter().map(|deviation| deviation.powi(2)).sum()
}

fn variance_of_mean(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    squares_about_mean(values) / (count - 1.0) / count
}

/// The third standardised moment: positive where the long tail is on the right.
pub fn skewness(values: &[f64]) -> f64 {
    let moment = |power| mean(deviations(values).iter().map(|deviation| deviation.powi(power)));
    moment(3) / moment(2).powf(1.5)
}

/// Pearson's correlation.
pub fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let products: f64 = deviations(first).iter().zip(deviations(second)).map(|(a, b)| a * b).sum();
    products / (squares_about_mean(first) * squares_about_mean(second)).sqrt()
}

/// The two-sided paired t-test. Pairs that differ only by rounding count as equal.
pub fn paired_t(first: &[f64], second: &[f64]) -> Significance {
    let difference = |(&a, &b): (&f64, &f64)| if is_same(a, b) { 0.0 } else { a - b };
    let differences: Vec<f64> = first.iter().zip(second).map(difference).collect();
    let statistic = mean(differences.iter().copied()) / variance_of_mean(&differences).sqrt();
    Significance::of_t(statistic, differences.len() as f64 - 1.0)
}

/// The two-sided t-test of two independent samples, whose variances may differ (Welch 1947).
pub fn two_sample_t(first: &[f64], second: &[f64]) -> Significance {
    let variance = variance_of_mean(first) + variance_of_mean(second);
    let part = |sample: &[f64]| variance_of_mean(sample).powi(2) / (sample.len() as f64 - 1.0);
    let difference = mean(first.iter().copied()) - mean(second.iter().copied());
    Significance::of_t(difference / variance.sqrt(), variance.powi(2) / (part(first) + part(second)))
}

/// One-way analysis of variance.
pub fn anova(groups: &[Vec<f64>]) -> Significance {
    let all = groups.concat();
    let between_freedom = groups.len() as f64 - 1.0;
    let within_freedom = all.len() as f64 - groups.len() as f64;
    let within: f64 = groups.iter().map(|group| squares_about_mean(group)).sum();
    let between = (squares_about_mean(&all) - within).max(0.0);
    let statistic = (between / between_freedom) / (within / within_freedom);
    match FisherSnedecor::new(between_freedom, within_freedom) {
        Ok(distribution) if within > 1e-12 => Significance { statistic, p: distribution.sf(statistic) },
        _ => Significance::NONE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sleep data of Student (1908).
    const FIRST: [f64; 10] = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
    const SECOND: [f64; 10] = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];

    fn assert_gives(test: Significance, statistic: f64, p: f64) {
        assert!((test.statistic - statistic).abs() < 1e-4 && (test.p / p - 1.0).abs() < 2e-4, "{test:?}");
    }

    #[test]
    fn the_tests_agree_with_the_published_sleep_data() {
        assert_gives(paired_t(&SECOND, &FIRST), 4.0621, 0.002833);
        assert_gives(two_sample_t(&FIRST, &SECOND), -1.8608, 0.07939);
        assert_gives(anova(&[FIRST.to_vec(), SECOND.to_vec()]), 3.4626, 0.07919);
        assert!((correlation(&FIRST, &SECOND) - 0.7952).abs() < 1e-4);
    }

    #[test]
    fn equal_or_single_samples_show_no_difference() {
        for test in
            [paired_t(&FIRST, &FIRST), paired_t(&[], &[]), two_sample_t(&[1.0], &[2.0]), anova(&[FIRST.to_vec()])]
        {
            assert_eq!(test, Significance::NONE);
        }
    }

    #[test]
    fn a_long_right_tail_has_positive_skew() {
        assert!((skewness(&[0.0, 0.0, 0.0, 1.0]) - 2.0 / 3_f64.sqrt()).abs() < 1e-12);
    }
}
