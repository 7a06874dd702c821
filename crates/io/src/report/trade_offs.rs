//! A Pareto front as charts, in which each point opens its plan.

use agrinet_model::Figure;

use super::chart::Chart;
use crate::FrontView;

/// `money` is the unit's label, as markup.
pub(super) fn section(front: FrontView<'_>, money: &str) -> String {
    let cost = if money.is_empty() { "Cost".to_owned() } else { format!("Cost,{money}") };
    let titles = [&cost, "Emissions", "Risk"];
    let values: Vec<[f64; 3]> =
        front.plans.iter().map(|plan| plan.objectives().unwrap_or_default().to_array()).collect();
    let state =
        if front.is_complete { "proved to be the whole front" } else { "the best found; the front may hold more" };
    let mut section = format!(
        r#"<section class="card"><h2>Trade-offs</h2><p>{} plans, {state}. Choose a point to see its plan. The large orange one is the compromise.</p><div class="charts">"#,
        values.len()
    );
    for [x, y] in [[0, 1], [0, 2], [1, 2]] {
        let points: Vec<[f64; 2]> = values.iter().map(|value| [value[x], value[y]]).collect();
        let mut chart = Chart::new([titles[x], titles[y]], &points);
        for plan in (0..points.len()).filter(|&plan| Some(plan) != front.compromise).chain(front.compromise) {
            let [cost, emissions, risk] = values[plan].map(Figure);
            let class = if Some(plan) == front.compromise { "compromise" } else { "point" };
            chart.choice(
                points[plan],
                plan,
                class,
                &format!("Plan {}\ncost {cost:.7}{money}\nemissions {emissions:.7}\nrisk {risk:.7}", plan + 1),
            );
        }
        section += &chart.finish();
    }
    section + "</div></section>\n"
}
