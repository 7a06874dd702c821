//! What a sweep tells a planner: the best value in words, and the columns that compare the values.

use agrinet_model::{Figure, OPTIMALITY_TOLERANCE, Plan, Problem, Status};

use super::{Outcome, Sweep, SweepPoint};
use crate::document::Node;
use crate::error::some_of;
use crate::output::{Headings, Labels, Period, Table, Totals, collects_at_sources, has_trucks, rounded};

/// What `now` saves on `before`; 0 if they differ by less than a proof can tell.
pub(super) fn saving(before: f64, now: f64) -> f64 {
    if (before - now).abs() <= OPTIMALITY_TOLERANCE * before.abs().min(now.abs()) { 0.0 } else { before - now }
}

pub(super) struct Column {
    pub(super) heading: String,
    /// For each point.
    pub(super) figures: Vec<Option<f64>>,
    /// Whether a narrow page can do without it.
    pub(super) is_detail: bool,
}

impl Column {
    /// All with the same decimals, so that they line up.
    pub(super) fn texts(&self) -> Vec<String> {
        let figures = || self.figures.iter().flatten();
        let largest = figures().fold(0.0, |largest: f64, figure| largest.max(figure.abs()));
        let decimals = match largest {
            _ if figures().all(|figure| figure.fract() == 0.0) => 0,
            1_000.0.. => 0,
            100.0.. => 1,
            1.0.. => 2,
            _ => (2.0 - largest.log10().floor()).min(12.0) as usize,
        };
        let text = |figure: f64| match format!("{figure:.decimals$}") {
            // A small saving beside large ones must not pass for none.
            text if figure != 0.0 && text.parse() == Ok(0.0) => format!("{:.2}", Figure(figure)),
            text => crate::output::with_commas(&text),
        };
        self.figures.iter().map(|figure| figure.map(text).unwrap_or_default()).collect()
    }
}

pub(super) struct Answer<'a> {
    pub(super) sweep: &'a Sweep,
    /// That of the first valid value, for its name and units.
    pub(super) problem: &'a Problem,
    /// The first is the objective.
    pub(super) columns: Vec<Column>,
}

impl<'a> Answer<'a> {
    pub(super) fn new(sweep: &'a Sweep) -> Self {
        let loaded = sweep.points.iter().find_map(SweepPoint::loaded);
        let problem = &loaded.expect("a sweep is made only if some value is valid").problem;
        Self { sweep, problem, columns: columns(sweep, problem) }
    }

    pub(super) fn value(&self, point: &SweepPoint) -> String {
        self.sweep.variation.show(point.value)
    }

    pub(super) fn is_best(&self, point: &SweepPoint) -> bool {
        self.sweep.best().is_some_and(|best| best.value == point.value)
    }

    pub(super) fn title(&self) -> &str {
        let name = self.problem.network().name();
        if name.is_empty() { self.problem.kind().name() } else { name }
    }

    fn objective(&self, objective: f64) -> String {
        let labels = Labels::of_problem(self.problem);
        Labels { money: labels.objective.clone(), ..labels }.money(objective)
    }

    /// The first names the best value.
    pub(super) fn sentences(&self) -> Vec<String> {
        let sweep = self.sweep;
        let values = |is_such: &dyn Fn(&SweepPoint) -> bool| {
            some_of(sweep.points.iter().filter(|point| is_such(point)).map(|point| self.value(point)), 12)
        };
        let Some((best, plan)) = sweep.best().and_then(|best| Some((best, best.plan()?))) else {
            return vec![format!("No value of {} gave a plan.", sweep.key())];
        };
        let is_money = self.problem.kind().minimises_money();
        let measure = if is_money { "a total cost" } else { "a weighted objective (not money)" };
        let least = self.objective(plan.objective());
        let mut lines = vec![format!("Best: {} = {}, at {measure} of {least}.", sweep.key(), self.value(best))];

        let others = || sweep.points.iter().filter(|point| !sweep.is_as_good_as_any(point));
        let worse = others().filter_map(|point| Some((point, point.plan()?.objective())));
        if let Some((next, objective)) = worse.min_by(|a, b| a.1.total_cmp(&b.1)) {
            let saved = objective - plan.objective();
            let share =
                if objective > 0.0 { format!(" ({:.2}%)", Figure(100.0 * saved / objective)) } else { String::new() };
            lines.push(format!(
                "That is {}{share} less than at {}, the next best.",
                self.objective(saved),
                self.value(next)
            ));
        }
        let ties = values(&|point| sweep.is_as_good_as_any(point) && !self.is_best(point));
        let solved = sweep.points.iter().filter(|point| point.plan().is_some()).count();
        if !ties.is_empty() {
            lines.push(format!("Nothing more is saved at {ties}."));
        } else if solved > 1 && sweep.points.last().is_some_and(|last| self.is_best(last)) {
            lines.push("It is the highest value tried, so a higher one may save more.".to_owned());
        } else if solved > 1 && self.is_best(&sweep.points[0]) {
            lines.push("It is the lowest value tried, so a lower one may save more.".to_owned());
        }
        let infeasible = values(&|point| matches!(point.outcome, Outcome::Infeasible(_)));
        if !infeasible.is_empty() {
            lines.push(format!("No plan is possible at {infeasible}."));
        }
        if let Some(period) = Period::of(self.problem) {
            // Where a weight varies, so does the time that the figures cover.
            let figures = match sweep.key().starts_with("seasons.") {
                true => "count each by its weight".to_owned(),
                false => format!("are those {}", period.of_sums()),
            };
            let trucks = if has_trucks(self.problem) { ", and trucks are the most in any" } else { "" };
            lines.push(format!("Each plan serves every season. The figures {figures}{trucks}."));
        }
        if sweep.points.iter().filter_map(SweepPoint::plan).any(|plan| plan.status() != Status::Optimal) {
            lines.push(
                "Not every plan is proved optimal, so a longer search may change any difference within their gaps."
                    .to_owned(),
            );
        }
        lines
    }

    /// How sure its figures are, or that it has none.
    pub(super) fn verdict(point: &SweepPoint) -> String {
        match &point.outcome {
            Outcome::Plan(plan) => match (plan.status(), plan.gap()) {
                (Status::Optimal, _) => "optimal".to_owned(),
                (_, Some(gap)) => format!("within {}%", Figure(100.0 * gap).rounded_up(2)),
                _ => "best found".to_owned(),
            },
            Outcome::Infeasible(_) => "infeasible".to_owned(),
            Outcome::NotFound(_) => "no plan found".to_owned(),
            Outcome::Invalid(_) => "not allowed".to_owned(),
        }
    }

    /// The first few open sites, or why there is no plan.
    pub(super) fn remark(point: &SweepPoint, most: usize) -> String {
        match point.solved() {
            Some((problem, plan)) => {
                some_of(plan.decisions().open.iter().map(|&site| problem.network().id(site).to_owned()), most)
            }
            None => point.status().1.unwrap_or_default().lines().map(str::trim).collect::<Vec<_>>().join("; "),
        }
    }

    pub(super) fn table(&self) -> Table {
        let mut table = Table::new("Sweep");
        for (index, point) in self.sweep.points.iter().enumerate() {
            let value =
                Some(self.value(point)).filter(|text| text.contains(':')).map_or(point.value.into(), Node::from);
            let figures = self.columns.iter().map(|own| (own.heading.as_str(), own.figures[index].map(rounded).into()));
            let remark = |has_plan: bool| (point.plan().is_some() == has_plan).then(|| Self::remark(point, usize::MAX));
            table.push(std::iter::once((self.sweep.key(), value)).chain(figures).chain([
                ("Result", Self::verdict(point).into()),
                ("Best", self.is_best(point).then_some("yes").into()),
                ("Open sites", remark(true).into()),
                ("Why there is no plan", remark(false).into()),
            ]));
        }
        table.drop_empty(|_| true);
        table
    }
}

fn columns(sweep: &Sweep, problem: &Problem) -> Vec<Column> {
    let units = Headings::of(problem);
    let labels = Labels::of_problem(problem);
    let is_money = problem.kind().minimises_money();
    let totals: Vec<Option<Totals>> = sweep.points.iter().map(SweepPoint::totals).collect();
    let column = |name: &str, unit: Option<&str>, figures: Vec<Option<f64>>, is_detail| Column {
        heading: Headings::with_unit(name, unit),
        figures,
        is_detail,
    };
    let of_plans = |figure: fn(&Plan) -> Option<f64>| sweep.points.iter().map(|own| figure(own.plan()?)).collect();
    let of_totals = |figure: fn(&Totals) -> Option<f64>| totals.iter().map(|own| figure(own.as_ref()?)).collect();

    let objectives: Vec<Option<f64>> = of_plans(|plan| Some(plan.objective()));
    let mut before = None;
    let step = |now: &Option<f64>| {
        let now = (*now)?;
        Some(saving(before.replace(now)?, now))
    };
    let savings = objectives.iter().map(step).collect();
    let unit = units.money.filter(|_| is_money);
    let mut columns = vec![
        column(if is_money { "Total cost" } else { "Weighted objective" }, unit, objectives, false),
        column("Step saves", unit, savings, false),
    ];
    if !is_money {
        columns.extend([
            column("Total cost", units.money, of_totals(|totals| Some(totals.cost)), false),
            column("Emissions", None, of_plans(|plan| Some(plan.objectives()?.emissions)), true),
            column("Risk", None, of_plans(|plan| Some(plan.objectives()?.risk)), true),
        ]);
    }
    let per_amount = format!("Cost per {}", labels.one_amount());
    columns.push(column(&per_amount, None, of_totals(Totals::cost_per_amount), true));
    columns.push(column("Sites", None, of_totals(|totals| Some(totals.open_sites as f64)), true));
    if has_trucks(problem) {
        columns.push(column("Trucks", None, of_totals(|totals| Some(totals.trucks as f64)), true));
        columns.push(column("Driven", units.distance, of_totals(|totals| Some(totals.distance)), true));
    }
    if !collects_at_sources(problem) {
        let unit = units.amount.zip(units.distance).map(|(_, length)| format!("{}·{length}", labels.one_amount()));
        columns.push(column("Haulage", unit.as_deref(), of_totals(|totals| Some(totals.haulage)), true));
    }
    if totals.iter().flatten().any(|totals| totals.uncollected > 0.0) {
        columns.push(column("Uncollected", units.amount, of_totals(|totals| Some(totals.uncollected)), true));
    }
    columns
}
