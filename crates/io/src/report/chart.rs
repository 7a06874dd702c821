//! Small charts as inline SVG, whose points the report's script can address.

use std::fmt::Write;

use agrinet_model::Figure;

use super::round_step;

const SIZE: [f64; 2] = [360.0, 250.0];
/// The plot's left, right, top and bottom edge.
const FRAME: [f64; 4] = [72.0, 345.0, 12.0, 208.0];

/// Axes that hold a set of points.
pub(super) struct Chart {
    ranges: [(f64, f64); 2],
    svg: String,
}

/// A tick's label, with large values in thousands, millions or billions.
fn label(value: f64, step: f64) -> String {
    let (unit, suffix) = [(1e9, "B"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|unit| step >= unit.0 / 100.0 && value.abs() >= 10.0 * unit.0)
        .unwrap_or((1.0, ""));
    format!("{:.8}{suffix}", Figure(value / unit))
}

impl Chart {
    pub(super) fn new(titles: [&str; 2], points: &[[f64; 2]]) -> Self {
        let ranges = [0, 1].map(|axis| {
            let [low, high] = [f64::min, f64::max]
                .map(|outermost| points.iter().map(|point| point[axis]).reduce(outermost).unwrap_or(0.0));
            let pad = Some(0.06 * (high - low))
                .filter(|&pad| pad > 1e-9 * high.abs())
                .unwrap_or((0.01 * high.abs()).max(1e-3));
            (low - pad, high + pad)
        });
        let [left, right, top, bottom] = FRAME;
        let mut chart = Self {
            ranges,
            svg: format!(
                r#"<svg class="chart" viewBox="0 0 {} {}" role="group" aria-label="{} against {}">"#,
                SIZE[0], SIZE[1], titles[1], titles[0]
            ),
        };
        for (axis, (low, high)) in ranges.into_iter().enumerate() {
            let step = round_step((high - low) / [2.0, 3.0][axis]);
            for value in
                (0..12).map(|tick| ((low / step).ceil() + f64::from(tick)) * step).take_while(|&value| value <= high)
            {
                let ([x, y], text) = (chart.at([value, value]), label(value, step));
                let _ = match axis {
                    0 => write!(
                        chart.svg,
                        r#"<path class="grid" d="M{x:.1} {top}V{bottom}"/><text x="{x:.1}" y="{}" text-anchor="middle">{text}</text>"#,
                        bottom + 15.0
                    ),
                    _ => write!(
                        chart.svg,
                        r#"<path class="grid" d="M{left} {y:.1}H{right}"/><text x="{}" y="{:.1}" text-anchor="end">{text}</text>"#,
                        left - 5.0,
                        y + 4.0
                    ),
                };
            }
        }
        let _ = write!(
            chart.svg,
            r#"<text class="axis" x="{}" y="{}" text-anchor="middle">{}</text><text class="axis" transform="translate(11 {}) rotate(-90)" text-anchor="middle">{}</text>"#,
            (left + right) / 2.0,
            SIZE[1] - 6.0,
            titles[0],
            (top + bottom) / 2.0,
            titles[1]
        );
        chart
    }

    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] =
            [0, 1].map(|axis| (point[axis] - self.ranges[axis].0) / (self.ranges[axis].1 - self.ranges[axis].0));
        [FRAME[0] + x * (FRAME[1] - FRAME[0]), FRAME[3] - y * (FRAME[3] - FRAME[2])]
    }

    /// A line that holds each value until the next.
    pub(super) fn steps(&mut self, class: &str, points: &[[f64; 2]]) {
        let legs = points
            .iter()
            .map(|&point| self.at(point))
            .enumerate()
            .map(|(index, [x, y])| if index == 0 { format!("M{x:.1} {y:.1}") } else { format!("H{x:.1}V{y:.1}") });
        self.svg += &format!(r#"<path class="{class}" d="{}"/>"#, legs.collect::<String>());
    }

    /// A point that chooses a plan.
    pub(super) fn choice(&mut self, point: [f64; 2], plan: usize, class: &str, details: &str) {
        let [x, y] = self.at(point);
        let _ = write!(
            self.svg,
            r#"<circle class="{class}" data-choose="{plan}" tabindex="0" role="button" cx="{x:.1}" cy="{y:.1}" r="5"><title>{details}</title></circle>"#
        );
    }

    pub(super) fn finish(self) -> String {
        self.svg + "</svg>"
    }
}
