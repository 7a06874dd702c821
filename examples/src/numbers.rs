//! Numbers as a reader wants them.

/// By how many per cent a cost lies above a reference.
pub fn per_cent_above(cost: f64, reference: f64) -> f64 {
    100.0 * (cost - reference) / reference.abs()
}

/// Whether two costs are equal but for the rounding of their sums.
pub fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
}

/// The least of some values; infinity of none.
pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// The greatest of some values; minus infinity of none.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// With commas between the thousands, and no sign on a zero.
pub fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let mut comma = text.find('.').unwrap_or(text.len());
    while comma > 3 {
        comma -= 3;
        text.insert(comma, ',');
    }
    let is_zero = text.chars().all(|digit| matches!(digit, '0' | '.'));
    if value < 0.0 && !is_zero { format!("-{text}") } else { text }
}

/// From the least to the greatest, or one figure if they print alike.
pub fn span(values: impl IntoIterator<Item = f64>, decimals: usize) -> String {
    let values: Vec<f64> = values.into_iter().collect();
    let low = grouped(least(values.iter().copied()), decimals);
    let high = grouped(greatest(values), decimals);
    if low == high { low } else { format!("{low} to {high}") }
}

/// Items with commas between them.
pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_get_commas_and_zero_no_sign() {
        assert_eq!(grouped(-1_234_567.891, 1), "-1,234,567.9");
        assert_eq!(grouped(999.996, 2), "1,000.00");
        assert_eq!(grouped(-0.001, 2), "0.00");
        assert_eq!(span([2.04, 1.96], 1), "2.0");
        assert_eq!(span([3.0, 1.0, 2.0], 0), "1 to 3");
    }
}
