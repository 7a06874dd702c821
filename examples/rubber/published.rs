//! The paper's results.

/// A row of Table 11, in baht: Lingo's bound, and then VaNSAS-1 to VaNSAS-4.
pub(crate) type Row = (f64, [f64; 4]);

/// The large group, whose last row is the case.
pub(crate) const LARGE: [Row; 6] = [
    (3_885.37, [4_214.33, 4_214.33, 4_312.25, 4_214.33]),
    (4_322.43, [4_698.34, 4_725.87, 4_791.33, 4_725.87]),
    (4_569.53, [4_889.22, 4_902.33, 4_910.85, 4_889.22]),
    (4_869.86, [5_123.55, 5_221.76, 5_233.51, 5_123.55]),
    (5_288.90, [5_592.08, 5_603.41, 5_605.38, 5_603.41]),
    (10_772.45, [13_280.45, 13_343.28, 13_838.54, 13_322.88]),
];

/// Table 12: each variant's mean gap on the small, medium and large groups.
pub(crate) const MEAN_GAPS: [[f64; 4]; 3] = [[0.0; 4], [-3.05, -3.02, -2.45, -2.82], [8.60, 9.13, 10.23, 8.76]];

/// Table 13 and Table 14: the p-values of Lingo against each variant, and then of the pairs of variants in order.
pub(crate) const P_VALUES: [[f64; 10]; 2] = [
    [0.006, 0.008, 0.004, 0.006, 0.848, 0.202, 0.253, 0.218, 0.418, 0.404],
    [0.121, 0.111, 0.123, 0.120, 0.069, 0.135, 0.121, 0.205, 0.219, 0.143],
];

/// Table 16: each route's km and litres.
#[rustfmt::skip]
#[expect(clippy::approx_constant, reason = "6.28 is a figure in litres")]
pub(crate) const ROUTES: [(f64, f64); 22] = [
    (508.31, 50.27), (249.77, 21.92), (480.02, 42.92), (80.70, 7.26), (112.13, 8.72), (287.92, 28.01),
    (119.49, 10.04), (49.71, 4.18), (64.06, 6.28), (86.96, 7.81), (108.58, 11.09), (167.03, 16.89),
    (231.82, 22.44), (619.42, 60.78), (392.69, 38.46), (358.06, 32.14), (219.55, 21.05), (202.66, 18.47),
    (198.99, 18.02), (107.56, 10.54), (175.79, 16.55), (210.37, 20.46),
];

/// Equation (16): per cent of the heuristic's own cost.
pub(crate) fn gap(own: f64, reference: f64) -> f64 {
    100.0 * (own - reference) / own
}

/// A variant's gap on each row.
pub(crate) fn gaps(rows: &[Row], variant: usize) -> Vec<f64> {
    rows.iter().map(|(lingo, own)| gap(own[variant], *lingo)).collect()
}

#[test]
fn table_11_gives_the_means_of_table_12() {
    for (variant, mean) in MEAN_GAPS[2].into_iter().enumerate() {
        assert!((agrinet_examples::statistics::mean(gaps(&LARGE, variant)) - mean).abs() < 0.01);
    }
}
