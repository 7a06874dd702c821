//! The significance tests that the papers use.

use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

/// A test's statistic and its p-value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Significance {
    /// t or F.
    pub statistic: f64,
    /// The chance of so large a statistic if there is no difference.
    pub p: f64,
}

/// The mean; NaN of nothing.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares_about_mean(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// The two-sided paired t-test; `None` with fewer than two pairs, or if their differences do not vary.
pub fn paired_t(pairs: impl IntoIterator<Item = (f64, f64)>) -> Option<Significance> {
    let differences: Vec<f64> = pairs.into_iter().map(|(a, b)| a - b).collect();
    let count = differences.len() as f64;
    let distribution = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    let error = (squares_about_mean(&differences) / (count - 1.0) / count).sqrt();
    let statistic = mean(&differences) / error;
    (error > 1e-9).then(|| Significance { statistic, p: 2.0 * distribution.sf(statistic.abs()) })
}

/// One-way analysis of variance; `None` with fewer than two groups, or if nothing varies within them.
pub fn anova(groups: &[Vec<f64>]) -> Option<Significance> {
    let (all, groups): (Vec<f64>, Vec<_>) =
        (groups.concat(), groups.iter().filter(|group| !group.is_empty()).collect());
    let freedom = (groups.len() as f64 - 1.0, (all.len() - groups.len()) as f64);
    let distribution = FisherSnedecor::new(freedom.0, freedom.1).ok()?;
    let within: f64 = groups.iter().map(|group| squares_about_mean(group)).sum();
    let statistic = ((squares_about_mean(&all) - within).max(0.0) / freedom.0) / (within / freedom.1);
    (within > 1e-12).then(|| Significance { statistic, p: distribution.sf(statistic) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sleep data of Student (1908): t = 4.0621 and p = 0.002833 paired, and F = 3.4626, p = 0.07919 unpaired.
    #[test]
    fn the_tests_agree_with_the_published_sleep_data() {
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let paired = paired_t(second.into_iter().zip(first)).unwrap();
        assert!((paired.statistic - 4.0621).abs() < 1e-4 && (paired.p - 0.002833).abs() < 1e-6);
        let unpaired = anova(&[first.to_vec(), second.to_vec()]).unwrap();
        assert!((unpaired.statistic - 3.4626).abs() < 1e-4 && (unpaired.p - 0.07919).abs() < 1e-5);
        assert_eq!((paired_t([(1.0, 1.0); 3]), paired_t([]), anova(&[first.to_vec()])), (None, None, None));
    }
}
