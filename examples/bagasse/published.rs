//! The papers' results.

/// One weighting, and what a paper reports for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    /// E for the English paper or T for the Thai one, and the case's number there.
    pub(crate) name: &'static str,
    /// Of cost, emissions and risk, in per cent.
    pub(crate) weights: [f64; 3],
    pub(crate) mills: &'static [usize],
    pub(crate) million_baht: f64,
}

impl Case {
    /// Whether its result set one of the assumptions, and so may not judge them.
    pub(crate) fn is_calibrated(&self) -> bool {
        ["E5", "E13", "T5"].contains(&self.name)
    }

    /// Whether this objective weighs more than either other.
    pub(crate) fn favours(&self, objective: usize) -> bool {
        (0..3).all(|other| other == objective || self.weights[other] < self.weights[objective])
    }
}

pub(crate) const fn case(name: &'static str, weights: [f64; 3], mills: &'static [usize], million_baht: f64) -> Case {
    Case { name, weights, mills, million_baht }
}

/// Table 2 of the 2008 paper.
pub(crate) const ENGLISH: [Case; 13] = [
    case("E1", [33.0, 33.0, 33.0], &[3, 13], 164.9),
    case("E2", [50.0, 25.0, 25.0], &[7, 10], 74.7),
    case("E3", [67.0, 16.5, 16.5], &[2, 3, 4], 53.7),
    case("E4", [84.0, 8.0, 8.0], &[2, 4], 37.1),
    case("E5", [100.0, 0.0, 0.0], &[2, 8], 12.8),
    case("E6", [25.0, 50.0, 25.0], &[7, 10], 52.5),
    case("E7", [16.5, 67.0, 16.5], &[2, 7, 13], 61.0),
    case("E8", [8.0, 84.0, 8.0], &[2, 4], 70.6),
    case("E9", [0.0, 100.0, 0.0], &[2, 4, 6, 8], 7.52),
    case("E10", [25.0, 25.0, 50.0], &[3, 7, 10], 467.9),
    case("E11", [16.5, 16.5, 67.0], &[1, 2, 8], 435.2),
    case("E12", [8.0, 8.0, 84.0], &[1, 3, 7, 13], 509.2),
    case("E13", [0.0, 0.0, 100.0], &[5], 148.9),
];

/// Table 3 of the 2009 paper.
pub(crate) const THAI: [Case; 15] = [
    case("T1", [10.0, 10.0, 80.0], &[5, 8], 100.8),
    case("T2", [20.0, 20.0, 60.0], &[2, 3, 5, 8], 74.1),
    case("T3", [30.0, 30.0, 40.0], &[5, 6, 7, 8], 50.1),
    case("T4", [40.0, 40.0, 20.0], &[5, 6, 7, 9], 16.6),
    case("T5", [50.0, 50.0, 0.0], &[1, 2, 3, 6, 8, 9, 12, 13], -29.8),
    case("T6", [80.0, 10.0, 10.0], &[1, 2, 5], 20.4),
    case("T7", [60.0, 20.0, 20.0], &[2, 5, 9], 26.8),
    case("T8", [40.0, 30.0, 30.0], &[5], 36.0),
    case("T9", [20.0, 40.0, 40.0], &[5], 43.8),
    case("T10", [0.0, 50.0, 50.0], &[5, 6, 7, 8, 9], 59.5),
    case("T11", [10.0, 80.0, 10.0], &[4, 5, 7, 8, 9, 10, 12], -25.2),
    case("T12", [20.0, 60.0, 20.0], &[3, 5, 9], 13.5),
    case("T13", [30.0, 40.0, 30.0], &[5, 6, 7, 9], 30.9),
    case("T14", [40.0, 20.0, 40.0], &[4, 5], 51.2),
    case("T15", [50.0, 0.0, 50.0], &[1, 5, 6, 7, 11], 70.0),
];

/// Table 3 of the 2010 paper: iterations, and the objectives of SBM and SBMRW in 10⁹ baht.
#[rustfmt::skip]
pub(crate) const LOCAL_SEARCH: [(u64, [f64; 2]); 13] = [
    (100, [2.4835, 2.0809]), (200, [2.4606, 1.9851]), (300, [4.3119, 2.0809]), (400, [2.3209, 2.0809]),
    (500, [2.4606, 1.9851]), (1_000, [2.3688, 2.0809]), (1_500, [3.0008, 1.9851]), (2_000, [3.0764, 2.0809]),
    (2_500, [2.4606, 1.9851]), (3_000, [2.6335, 1.9851]), (4_000, [3.0246, 1.9851]), (5_000, [2.4947, 1.9851]),
    (10_000, [3.0764, 1.9851]),
];
