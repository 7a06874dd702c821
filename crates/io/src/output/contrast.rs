//! A comparison with a baseline in words, for the summary and the report.

use agrinet_model::{ClockTime, Figure, MarketId, Place, Plant, Problem, SiteId};

use super::{
    Change, Checked, Comparison, Labels, Period, Totals, collects_at_sources, counted, duration, grouped, has_trucks,
    rules_broken,
};

/// Sums of the same figures in another order differ by less than this share.
const NOISE: f64 = 1e-9;

pub(crate) struct Contrast {
    /// The saving, in a sentence.
    pub(crate) verdict: String,
    /// Why the two may not be like for like.
    pub(crate) caveats: Vec<String>,
    /// Under [`Self::HEADINGS`].
    pub(crate) rows: Vec<[String; 4]>,
    /// Each name, with what changes for it.
    pub(crate) sites: Vec<(String, String)>,
    pub(crate) sources: Vec<(String, String)>,
}

impl Contrast {
    pub(crate) const HEADINGS: [&'static str; 4] = ["", "Baseline", "This plan", "Change"];

    pub(crate) fn new(problem: &Problem, comparison: &Comparison, plan: Checked<'_>, baseline: Checked<'_>) -> Self {
        let labels = Labels::of_problem(problem);
        let mut caveats = Vec::new();
        if !comparison.baseline_violations.is_empty() {
            let breaks = rules_broken(comparison.baseline_violations.len());
            caveats.push(format!("The baseline {breaks}, and its cost includes nothing for that."));
        }
        let more = difference(comparison.baseline.collected, comparison.plan.collected);
        if more != 0.0 {
            let way = if more > 0.0 { "more" } else { "less" };
            caveats.push(format!("This plan collects {} {way}.", labels.amount(more.abs())));
        }
        if !problem.seasons().is_empty() {
            caveats.push(
                "Each season counts by its weight; trucks, trips and intakes are the most in any season.".to_owned(),
            );
        }
        // Those whose site changes have the most to be told.
        let mut changes: Vec<&Change> = comparison.changes.iter().collect();
        changes.sort_by_key(|change| change.from == change.to);
        Self {
            verdict: verdict(problem, comparison, &labels),
            caveats,
            rows: rows(problem, comparison, [baseline, plan], &labels),
            sites: sites(problem, [baseline, plan], &labels),
            sources: changes.into_iter().map(|change| (change.source.clone(), for_source(change))).collect(),
        }
    }
}

fn difference(before: f64, after: f64) -> f64 {
    if (after - before).abs() <= NOISE * before.abs() { 0.0 } else { after - before }
}

fn per_cent(change: f64, before: f64) -> String {
    if before > 0.0 { format!(" ({:.2}%)", Figure(100.0 * change.abs() / before)) } else { String::new() }
}

fn verdict(problem: &Problem, comparison: &Comparison, labels: &Labels) -> String {
    let Comparison { baseline, plan, saving, .. } = comparison;
    let change = difference(baseline.cost, plan.cost);
    let money = labels.money(change.abs());
    let share = per_cent(change, baseline.cost);
    let mut words = match change {
        ..0.0 => format!("This plan saves {money}{share} on the baseline"),
        0.0 => "This plan costs the same as the baseline".to_owned(),
        _ => format!("This plan costs {money}{share} more than the baseline"),
    };
    let mut others = Vec::new();
    let mut add = |change: f64, figure: String, what: &str| {
        if change != 0.0 {
            others.push(format!("{figure} {} {what}", if change < 0.0 { "less" } else { "more" }));
        }
    };
    add(difference(baseline.distance, plan.distance), labels.distance(saving.distance.abs()), "driving");
    if !collects_at_sources(problem) {
        add(difference(baseline.haulage, plan.haulage), labels.haulage(saving.haulage.abs()), "haulage");
    }
    if saving.trucks != 0 {
        let noun = if saving.trucks > 0 { "fewer truck" } else { "more truck" };
        others.push(counted(saving.trucks.unsigned_abs() as usize, noun));
    }
    if !others.is_empty() {
        words += &format!(", with {}", others.join(" and "));
    }
    words + "."
}

fn rows(problem: &Problem, comparison: &Comparison, plans: [Checked<'_>; 2], labels: &Labels) -> Vec<[String; 4]> {
    let both = |figure: fn(&Totals) -> f64| [&comparison.baseline, &comparison.plan].map(figure);
    let mut rows = Vec::new();
    let mut add = |name: &str, [before, after]: [f64; 2], show: &dyn Fn(f64) -> String| {
        let change = match difference(before, after) {
            0.0 => "none".to_owned(),
            change => {
                format!("{}{}{}", if change < 0.0 { '−' } else { '+' }, show(change.abs()), per_cent(change, before))
            }
        };
        rows.push([name.to_owned(), show(before), show(after), change]);
    };
    let period = Period::of(problem).map_or(String::new(), |period| format!(", {}", period.of_sums()));
    add(&format!("Total cost{period}"), both(|totals| totals.cost), &|cost| labels.money(cost));
    if let [Some(before), Some(after)] = [comparison.baseline, comparison.plan].map(|totals| totals.cost_per_amount()) {
        add(&format!("Cost per {}", labels.one_amount()), [before, after], &|cost| labels.money(cost));
    }
    if let [Some(before), Some(after)] = plans.map(|plan| plan.report().objectives()) {
        add("Emissions, CO2e", [before.emissions, after.emissions], &grouped);
        add("Risk, people", [before.risk, after.risk], &grouped);
    }
    add("Open sites", both(|totals| totals.open_sites as f64), &grouped);
    if has_trucks(problem) {
        add("Trucks", both(|totals| totals.trucks as f64), &grouped);
        add("Trips", both(|totals| totals.trips as f64), &grouped);
        add("Distance", both(|totals| totals.distance), &|distance| labels.distance(distance));
    }
    if let (Some(before), Some(after)) = (comparison.baseline.hours, comparison.plan.hours) {
        add("Truck hours", [before, after], &|hours| duration(60.0 * hours));
    }
    if !collects_at_sources(problem) {
        add("Deliveries", both(|totals| totals.delivery_distance), &|distance| labels.distance(distance));
        add("Haulage", both(|totals| totals.haulage), &|haulage| labels.haulage(haulage));
    }
    add("Uncollected", both(|totals| totals.uncollected), &|amount| labels.amount(amount));
    rows
}

fn sites(problem: &Problem, plans: [Checked<'_>; 2], labels: &Labels) -> Vec<(String, String)> {
    let network = problem.network();
    let mut lines = Vec::new();
    let mut add = |place: Place, what: String| lines.push((network.id(place).to_owned(), what));
    if let [Some(before), Some(after)] = plans.map(|plan| plan.decisions().facility)
        && before != after
    {
        add(after.into(), format!("becomes the trucks' base, in place of {}", network.id(before)));
    }
    for site in network.site_ids() {
        let loads = plans.map(|plan| plan.report().site_loads()[site.index()]);
        let [before, after] = loads.map(|load| labels.amount(load));
        match plans.map(|plan| plan.decisions().open.contains(&site)) {
            [false, true] => add(site.into(), format!("opens, and takes in {after}")),
            [true, false] => add(site.into(), format!("closes; it took in {before}")),
            [true, true] if before != after => add(site.into(), format!("takes in {after}, not {before}")),
            _ => {}
        }
        let [before, after] = plans.map(|plan| markets_of(plan, site));
        let seasons = problem.seasons().iter().map(|season| format!(" in {}", season.id())).chain([String::new()]);
        for ((before, after), when) in before.iter().zip(&after).zip(seasons) {
            if let Some((before, after)) = before.zip(*after).filter(|(before, after)| before != after) {
                add(site.into(), format!("ships to {}{when}, not {}", network.id(after), network.id(before)));
            }
        }
        let [old_design, design] = plans.map(|plan| plan.decisions().design_at(site));
        if let Some(design) = design.filter(|_| old_design != design && before.iter().any(Option::is_some)) {
            add(site.into(), format!("is built as {}", network.sites()[site.index()].designs[design].id));
        }
    }
    lines
}

/// The market of the plant at a site, in each season or else just once.
fn markets_of(plan: Checked<'_>, site: SiteId) -> Vec<Option<MarketId>> {
    let market = |plants: &[Plant]| plants.iter().find(|plant| plant.site == site).map(|plant| plant.market);
    match &plan.decisions().seasons[..] {
        [] => vec![market(&plan.decisions().plants)],
        seasons => seasons.iter().map(|season| market(&season.plants)).collect(),
    }
}

fn for_source(change: &Change) -> String {
    let [from, to] = [&change.from, &change.to].map(|sites| sites.join(" and "));
    let mut parts = Vec::new();
    if change.from != change.to {
        parts.push(match (change.from.is_empty(), change.to.is_empty()) {
            (true, _) => format!("is now collected, for {to}"),
            (_, true) => format!("is left out; it went to {from}"),
            _ => format!("goes to {to}, not {from}"),
        });
    }
    if let Some(truck) = &change.truck {
        parts.push(format!("joins the round of {truck}"));
    }
    if let Some([before, after]) = change.loading {
        parts.push(format!("loads at {}, not {}", ClockTime(after), ClockTime(before)));
    }
    let when = change.season.as_ref().map_or(String::new(), |season| format!("in {season}, "));
    when + &parts.join("; ")
}
