//! The panels of a figure: curves, scatter plots, histograms and maps.

use std::ops::Range;

use agrinet::{Network, Place, Plan};
use plotters::prelude::*;

use crate::Fallible;
use crate::numbers::grouped;

/// The palette of Okabe and Ito (2008), which readers who confuse red and green can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];
const FONT: (&str, u32) = ("sans-serif", 15);
const WIDTH: u32 = 560;
/// What the axes, the title and the margins take of a panel's width and height.
const FRAME: [u32; 2] = [96, 96];

type Point = (f64, f64);

/// How the points of a series are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// Joined in order.
    Line,
    /// Small discs.
    Dots,
    /// Large squares.
    Squares,
    /// Bars from zero, of this width.
    Bars(f64),
}

struct Series {
    name: String,
    mark: Mark,
    colour: usize,
    points: Vec<Point>,
}

/// One panel.
pub struct Plot {
    title: String,
    axes: [String; 2],
    series: Vec<Series>,
    labels: Vec<(Point, String)>,
    is_map: bool,
    is_logarithmic: bool,
}

impl Plot {
    /// An empty panel, with the names and units of its axes.
    pub fn new(title: impl Into<String>, x: &str, y: &str) -> Self {
        let axes = [x.to_owned(), y.to_owned()];
        Self { title: title.into(), axes, series: Vec::new(), labels: Vec::new(), is_map: false, is_logarithmic: false }
    }

    /// A plan on a plane in km: each open site is a square, joined in its own colour to its routes or its sources.
    pub fn map(title: impl Into<String>, network: &Network, plan: &Plan) -> Self {
        let mut map = Self { is_map: true, ..Self::new(title, "km east", "km north") };
        let decisions = plan.decisions();
        for (colour, &site) in decisions.open.iter().enumerate() {
            let own = decisions.assignments.iter().filter(|sent| sent.site == site);
            let sources: Vec<Place> = own.map(|sent| sent.source.into()).collect();
            if decisions.routes.is_empty() {
                for &source in &sources {
                    map.draw(Mark::Line, colour, network, [source, site.into()]);
                }
            }
            for route in decisions.routes.iter().filter(|route| route.depot == site.into()) {
                let stops = route.legs().map(|(from, _)| from).chain([route.depot]);
                map.draw(Mark::Line, colour, network, stops);
            }
            map.draw(Mark::Dots, colour, network, sources);
            map.draw(Mark::Squares, colour, network, [site.into()]);
        }
        let black = COLOURS.len() - 1;
        for plant in &decisions.plants {
            map.draw(Mark::Line, black, network, [plant.site.into(), plant.market.into()]);
        }
        for market in network.market_ids() {
            map.draw(Mark::Squares, black, network, [market.into()]);
            map.labels.extend(locate(network, market.into()).map(|point| (point, network.id(market).to_owned())));
        }
        map
    }

    /// Spaces the x axis by powers of ten. Call it before adding a series.
    #[must_use]
    pub fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    /// Adds a series in the next colour. One without a name is left out of the legend.
    #[must_use]
    pub fn with(mut self, name: &str, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let place = |(x, y): Point| (if self.is_logarithmic { x.log10() } else { x }, y);
        let points = points.into_iter().map(place).collect();
        self.series.push(Series { name: name.to_owned(), mark, colour: self.series.len(), points });
        self
    }

    fn draw(&mut self, mark: Mark, colour: usize, network: &Network, places: impl IntoIterator<Item = Place>) {
        let points = places.into_iter().filter_map(|place| locate(network, place)).collect();
        self.series.push(Series { name: String::new(), mark, colour, points });
    }

    /// The span of the points along an axis, with a margin.
    fn range(&self, axis: usize) -> Range<f64> {
        let mut values = Vec::new();
        for series in &self.series {
            for &(x, y) in &series.points {
                match (series.mark, axis) {
                    (Mark::Bars(width), 0) => values.extend([x - width / 2.0, x + width / 2.0]),
                    (Mark::Bars(_), _) => values.extend([0.0, y]),
                    (_, 0) => values.push(x),
                    (_, _) => values.push(y),
                }
            }
        }
        let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = values.iter().copied().reduce(f64::max).unwrap_or(0.0);
        let margin = if high > low { 0.05 * (high - low) } else { 1.0 };
        let has_legend = axis == 1 && self.series.iter().any(|series| !series.name.is_empty());
        // The legend sits in the top corner, above the data.
        low - margin..high + if has_legend { 7.0 * margin } else { margin }
    }

    /// A map keeps the same scale on both axes.
    fn size(&self, x: &Range<f64>, y: &Range<f64>) -> (u32, u32) {
        if !self.is_map {
            return (WIDTH, 380);
        }
        let spans = [x.end - x.start, y.end - y.start];
        let pixels_per_km = f64::from(WIDTH - FRAME[0]) / spans[0].max(spans[1] / 1.3);
        ((spans[0] * pixels_per_km) as u32 + FRAME[0], (spans[1] * pixels_per_km) as u32 + FRAME[1])
    }

    pub(crate) fn to_svg(&self) -> Fallible<String> {
        let [x, y] = [0, 1].map(|axis| self.range(axis));
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, self.size(&x, &y)).into_drawing_area();
            let x_tick = |&value: &f64| match self.is_logarithmic {
                true if value.fract() == 0.0 => grouped(10_f64.powf(value), 0),
                true => String::new(),
                false => tick(value, &x),
            };
            let y_tick = |&value: &f64| tick(value, &y);
            let mut chart = ChartBuilder::on(&area)
                .caption(&self.title, ("sans-serif", 17))
                .margin(12)
                .x_label_area_size(44)
                .y_label_area_size(72)
                .build_cartesian_2d(x.clone(), y.clone())?;
            chart
                .configure_mesh()
                .x_desc(&self.axes[0])
                .y_desc(&self.axes[1])
                .x_labels(7)
                .y_labels(7)
                .x_label_formatter(&x_tick)
                .y_label_formatter(&y_tick)
                .max_light_lines(0)
                .bold_line_style(RGBColor(232, 232, 232))
                .label_style(FONT)
                .draw()?;
            for series in &self.series {
                let colour = COLOURS[series.colour % COLOURS.len()];
                let points = series.points.iter().copied();
                let drawn =
                    match series.mark {
                        Mark::Line => chart
                            .draw_series(LineSeries::new(points, colour.stroke_width(if self.is_map { 1 } else { 2 }))),
                        Mark::Dots => chart.draw_series(points.map(|point| Circle::new(point, 3, colour.filled()))),
                        Mark::Squares => chart.draw_series(
                            points.map(|at| EmptyElement::at(at) + Rectangle::new([(-5, -5), (5, 5)], colour.filled())),
                        ),
                        Mark::Bars(width) => chart.draw_series(points.map(|(x, y)| {
                            Rectangle::new([(x - width / 2.0, 0.0), (x + width / 2.0, y)], colour.filled())
                        })),
                    }?;
                if !series.name.is_empty() {
                    let swatch = move |(x, y)| Rectangle::new([(x, y - 4), (x + 12, y + 4)], colour.filled());
                    drawn.label(&series.name).legend(swatch);
                }
            }
            let label = |(at, text): &(Point, String)| EmptyElement::at(*at) + Text::new(text.clone(), (-14, 8), FONT);
            chart.draw_series(self.labels.iter().map(label))?;
            if self.series.iter().any(|series| !series.name.is_empty()) {
                chart
                    .configure_series_labels()
                    .position(SeriesLabelPosition::UpperRight)
                    .legend_area_size(18)
                    .label_font(FONT)
                    .background_style(WHITE.mix(0.8))
                    .draw()?;
            }
            area.present()?;
        }
        Ok(svg)
    }
}

fn locate(network: &Network, place: Place) -> Option<Point> {
    network.position(place).map(|position| position.on_map().into())
}

/// With as many decimals as tell neighbouring ticks apart.
fn tick(value: f64, range: &Range<f64>) -> String {
    let step = (range.end - range.start) / 7.0;
    grouped(value, (-step.log10()).ceil().max(0.0) as usize)
}
