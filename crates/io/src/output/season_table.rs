//! The seasons of a plan side by side, for the summary and the report.

use agrinet_model::{Figure, MeanComparison, MeanOutcome, Problem, SeasonId, SiteId};

use super::{
    Checked, Labels, Totals, collects_at_sources, counted, grouped, has_trucks, in_each_season, site_capacity,
    uncollected,
};

/// The figures of one season.
pub(crate) struct SeasonFigures {
    pub(crate) supply: f64,
    /// Its cost is not weighted, and leaves out what is paid once.
    pub(crate) totals: Totals,
    /// The share of its capacity that the fullest site uses.
    pub(crate) fullest: Option<f64>,
}

impl SeasonFigures {
    pub(crate) fn of_each(problem: &Problem, plan: Checked<'_>) -> Vec<Self> {
        in_each_season(problem, plan, |problem, plan| {
            let shares = plan.decisions().open.iter().filter_map(|&site| {
                let capacity = site_capacity(problem, plan, site).filter(|&capacity| capacity > 0.0)?;
                Some(plan.report().site_loads()[site.index()] / capacity)
            });
            let supply = problem.network().total_supply() + 0.0;
            Self { supply, totals: Totals::new(problem, plan), fullest: shares.reduce(f64::max) }
        })
    }
}

pub(crate) struct SeasonColumn {
    pub(crate) heading: &'static str,
    /// For each season.
    pub(crate) cells: Vec<String>,
    /// Whether a narrow page can do without it.
    pub(crate) is_detail: bool,
}

/// The first column has the seasons' ids.
pub(crate) fn season_columns(problem: &Problem, plan: Checked<'_>, mean: Option<&MeanComparison>) -> Vec<SeasonColumn> {
    let labels = Labels::of_problem(problem);
    let seasons = problem.seasons();
    let figures = SeasonFigures::of_each(problem, plan);
    let mut columns = Vec::new();
    let mut add = |heading, is_detail, cell: &dyn Fn(usize) -> String| {
        columns.push(SeasonColumn { heading, cells: (0..seasons.len()).map(cell).collect(), is_detail });
    };
    add("Season", false, &|season| seasons[season].id().to_owned());
    add("Weight", true, &|season| format!("{:.3}", Figure(seasons[season].weight())));
    add("Supply", false, &|season| labels.amount(figures[season].supply));
    add("Cost", false, &|season| labels.money(figures[season].totals.cost));
    if has_trucks(problem) {
        add("Trucks", true, &|season| grouped(figures[season].totals.trucks as f64));
        add("Distance", true, &|season| labels.distance(figures[season].totals.distance));
    }
    if !collects_at_sources(problem) {
        add("Haulage", true, &|season| labels.haulage(figures[season].totals.haulage));
    }
    if figures.iter().any(|own| own.fullest.is_some()) {
        add("Fullest site", true, &|season| format!("{:.0}%", 100.0 * figures[season].fullest.unwrap_or(0.0)));
    }
    if figures.iter().any(|own| own.totals.uncollected > 0.0) {
        add("Uncollected", false, &|season| labels.amount(figures[season].totals.uncollected));
    }
    if !plan.report().is_feasible() {
        add("Rules broken", false, &|season| plan.report().seasons()[season].violations().len().to_string());
    }
    match mean.map(|mean| &mean.outcome) {
        Some(MeanOutcome::Serves(theirs)) if theirs.objective() != plan.report().objective() => {
            let theirs = in_each_season(problem, Checked::from(&**theirs), Totals::new);
            add("Cost with the mean's sites", false, &|season| labels.money(theirs[season].cost));
        }
        Some(MeanOutcome::Fails { infeasible, unsolved }) => add("The mean's sites", false, &|season| {
            let is_in = |list: &[SeasonId]| list.contains(&SeasonId::new(season));
            if is_in(infeasible) {
                "fail"
            } else if is_in(unsolved) {
                "no plan found"
            } else {
                "serve"
            }
            .to_owned()
        }),
        _ => {}
    }
    columns
}

/// One season's plan in a line, such as `120 t from 40 sources, on 3 trucks, at a cost of 900 without the sites`.
pub(crate) fn season_line(problem: &Problem, plan: Checked<'_>) -> String {
    let labels = Labels::of_problem(problem);
    let totals = Totals::new(problem, plan);
    let sources = problem.network().sources().len() - uncollected(problem, plan).len();
    let trucks = if totals.trucks > 0 { format!(", on {}", counted(totals.trucks, "truck")) } else { String::new() };
    format!(
        "{} from {}{trucks}, at a cost of {} without the sites",
        labels.amount(totals.collected),
        counted(sources, "source"),
        labels.money(totals.cost)
    )
}

/// From the least to the most, such as `80 to 120 t`, or one figure if they read the same. `unit` ends what `show` gives.
pub(crate) fn span(values: impl Iterator<Item = f64> + Clone, unit: &str, show: impl Fn(f64) -> String) -> String {
    let [low, high] = [f64::min, f64::max].map(|outermost| show(values.clone().reduce(outermost).unwrap_or(0.0) + 0.0));
    if low == high { low } else { format!("{} to {high}", low.strip_suffix(unit).unwrap_or(&low)) }
}

/// What an open site takes in over the seasons, such as `80 to 120 t, of 150 t`.
pub(crate) fn intake_span(problem: &Problem, plan: Checked<'_>, site: SiteId) -> String {
    let labels = Labels::of_problem(problem);
    let loads = plan.report().seasons().iter().map(|season| season.site_loads()[site.index()]);
    let loads = span(loads, &labels.amount, |load| labels.amount(load));
    match site_capacity(problem, plan, site) {
        Some(capacity) => format!("{loads}, of {}", labels.amount(capacity)),
        None => loads,
    }
}
