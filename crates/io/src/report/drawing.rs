//! From the ground to the drawing: the frame, and lines with no more points than can be seen.

use super::Layout;

pub(super) const WIDTH: f64 = 1_000.0;
const MARGIN: f64 = 40.0;

/// Fits a layout into a drawing that is `WIDTH` wide.
#[derive(Clone, Copy)]
pub(super) struct Canvas {
    centre: [f64; 2],
    /// The distance that one unit of the drawing stands for.
    pub(super) scale: f64,
    pub(super) height: f64,
}

impl Canvas {
    pub(super) fn new(layout: &Layout) -> Self {
        let [low, high] = layout.extent();
        let span = Some((high[0] - low[0]).max((high[1] - low[1]) / 0.8)).filter(|&span| span > 0.0).unwrap_or(1.0);
        let scale = span / (WIDTH - 2.0 * MARGIN);
        let height = ((high[1] - low[1]) / scale + 2.0 * MARGIN).max(400.0).round();
        Self { centre: [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0), scale, height }
    }

    pub(super) fn at(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [WIDTH / 2.0 + (x - self.centre[0]) / self.scale, self.height / 2.0 - (y - self.centre[1]) / self.scale]
    }
}

/// The ends, and the points without which the line would move by more than `tolerance` (Douglas and Peucker 1973).
pub(super) fn simplified(points: &[[f64; 2]], tolerance: f64) -> Vec<[f64; 2]> {
    let mut kept = Vec::from_iter(points.first().copied());
    let mut start = 0;
    let mut ends = Vec::from_iter((points.len() > 1).then(|| points.len() - 1));
    while let Some(&end) = ends.last() {
        let offsets = (start + 1..end).map(|index| (index, offset(points[index], points[start], points[end])));
        match offsets.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, distance)) if distance > tolerance => ends.push(farthest),
            _ => {
                kept.push(points[end]);
                start = end;
                ends.pop();
            }
        }
    }
    kept
}

/// The point at half the length of a line.
pub(super) fn halfway(points: &[[f64; 2]]) -> [f64; 2] {
    let length = |leg: &[[f64; 2]]| (leg[1][0] - leg[0][0]).hypot(leg[1][1] - leg[0][1]);
    let mut left = points.windows(2).map(length).sum::<f64>() / 2.0;
    for leg in points.windows(2) {
        if left < length(leg) {
            return [0, 1].map(|axis| leg[0][axis] + (leg[1][axis] - leg[0][axis]) * left / length(leg));
        }
        left -= length(leg);
    }
    points.first().copied().unwrap_or_default()
}

/// The distance from a point to a segment.
fn offset([x, y]: [f64; 2], start: [f64; 2], end: [f64; 2]) -> f64 {
    let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    let along = ((x - start[0]) * dx + (y - start[1]) * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE);
    let along = along.clamp(0.0, 1.0);
    (x - start[0] - along * dx).hypot(y - start[1] - along * dy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_its_corners_and_its_dead_ends() {
        let there_and_back = [[0.0, 0.0], [1.0, 0.01], [2.0, 0.0], [2.0, 3.0], [2.0, 0.0], [0.0, 0.0]];
        assert_eq!(simplified(&there_and_back, 0.1), [[0.0, 0.0], [2.0, 0.0], [2.0, 3.0], [2.0, 0.0], [0.0, 0.0]]);
        assert_eq!(simplified(&there_and_back, 0.001), there_and_back);
    }
}
