//! A choice among listed routes, as the engine hands it to an exact solver. It is no part of the API.

/// A linear programme whose variables are all 0 or 1.
#[derive(Clone, Debug, Default)]
pub struct Programme {
    /// What may be chosen.
    pub columns: Vec<ProgrammeColumn>,
    /// The least and the most of each row. The most is the least again, or infinity.
    pub rows: Vec<[f64; 2]>,
    /// The cost of a known plan. Nothing dearer is of interest.
    pub ceiling: f64,
}

/// One variable of a [`Programme`].
#[derive(Clone, Debug)]
pub struct ProgrammeColumn {
    /// What choosing it costs.
    pub cost: f64,
    /// What it adds to each row that it has a part in.
    pub entries: Vec<(usize, f64)>,
}

/// What a solver has made of a [`Programme`].
#[derive(Clone, Debug)]
pub struct Selection {
    /// The columns of the best choice below the ceiling, if it found one.
    pub chosen: Option<Vec<usize>>,
    /// No choice costs less, and neither does the ceiling.
    pub bound: f64,
}
