//! Non-dominated sets, and measures of their quality. Every objective is minimised.

/// Keeps the items that no other dominates, one for each distinct point.
#[derive(Clone, Debug)]
pub struct Archive<T, const N: usize> {
    entries: Vec<([f64; N], T)>,
    absolute: f64,
    relative: f64,
}

impl<T, const N: usize> Default for Archive<T, N> {
    fn default() -> Self {
        Self::with_tolerance(0.0, 0.0)
    }
}

impl<T, const N: usize> Archive<T, N> {
    /// An empty archive that compares exactly.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty archive in which two values are equal if they differ by at most `absolute`, or by at most `relative`
    /// times their size.
    pub fn with_tolerance(absolute: f64, relative: f64) -> Self {
        Self { entries: Vec::new(), absolute, relative }
    }

    /// Adds an item unless its point is dominated, known or not a number, and drops those that it dominates. Returns
    /// whether it was added.
    pub fn insert(&mut self, point: [f64; N], item: T) -> bool {
        let (absolute, relative) = (self.absolute, self.relative);
        let covers =
            |a: &[f64; N], b: &[f64; N]| a.iter().zip(b).all(|(a, b)| *a <= b + absolute.max(relative * b.abs()));
        if point.iter().any(|value| value.is_nan()) || self.entries.iter().any(|(known, _)| covers(known, &point)) {
            return false;
        }
        self.entries.retain(|(known, _)| !covers(&point, known));
        self.entries.push((point, item));
        true
    }

    /// The points with their items, oldest first.
    pub fn entries(&self) -> &[([f64; N], T)] {
        &self.entries
    }

    /// Gives up the points and items.
    pub fn into_entries(self) -> Vec<([f64; N], T)> {
        self.entries
    }
}

/// The volume between the points and `reference` that the points dominate. Takes about pointsᴺ⁻¹ steps.
pub fn hypervolume<const N: usize>(points: &[[f64; N]], reference: [f64; N]) -> f64 {
    let inside = points.iter().filter(|point| point.iter().zip(reference).all(|(value, limit)| *value < limit));
    sliced_volume(inside.map(|point| &point[..]).collect(), &reference)
}

/// Sweeps the last axis: between two points, the cross-section is what the points so far dominate on the other axes.
fn sliced_volume(mut points: Vec<&[f64]>, reference: &[f64]) -> f64 {
    let Some((&limit, others)) = reference.split_last() else { return f64::from(!points.is_empty()) };
    let axis = others.len();
    points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let (mut volume, mut least) = (0.0, f64::INFINITY);
    for (index, point) in points.iter().enumerate() {
        least = least.min(point[0]);
        let section = if axis == 1 { others[0] - least } else { sliced_volume(points[..=index].to_vec(), others) };
        volume += section * (points.get(index + 1).map_or(limit, |next| next[axis]) - point[axis]);
    }
    volume
}

/// The average number of Pareto points over experiments (Thongdee and Pitakaso 2015, equation 21); 0 for none.
pub fn anp(points_found: &[usize]) -> f64 {
    points_found.iter().sum::<usize>() as f64 / points_found.len().max(1) as f64
}

/// The average ratio of Pareto points to the iterations of an experiment (equation 22).
pub fn arp(points_found: &[usize], iterations: usize) -> f64 {
    anp(points_found) / iterations.max(1) as f64
}
