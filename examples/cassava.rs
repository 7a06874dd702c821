//! The cassava-residue plant of Pranet et al. (2008): which site wins under cost, and which under risk.

use agrinet::plant_siting::{Haulage, Objectives, PlantSiting};
use agrinet::{Limits, Network, Plan, Site, SiteId};
use agrinet_examples::ethanol::{self, BAND, PEOPLE_AROUND_PLANT};
use agrinet_examples::numbers::{grouped, least, list, per_cent_above};
use agrinet_examples::{Claim, Effort, Fallible, Plot, Study, Table, in_parallel};

/// The paper's sites under cost alone and under any weight on risk, and the depot of both.
const BY_COST: &str = "E11";
const BY_RISK: &str = "E02";
const DEPOT: &str = "B02";
/// Table 1 is headed both tonnes a day and tonnes a year. Days make a year with this many.
const WORKING_DAYS: f64 = 300.0;
/// No province of the region is anywhere near this many times as dense as another.
const DENSITY_RATIO: f64 = 10.0;

/// The 26 plants under cost alone, with their printed tonnes multiplied by `days`.
fn region(days: f64, open_sites: Limits) -> Fallible<PlantSiting> {
    let mut sources = ethanol::starch_plants()?;
    for source in &mut sources {
        source.supply *= days;
    }
    let sites =
        sources.iter().map(|source| Site::new(&source.id).with_at(&source.id).with_population(PEOPLE_AROUND_PLANT));
    let builder =
        ethanol::with_places(sources.clone(), sites.collect())?.name("Cassava residue in north-eastern Thailand");
    Ok(builder.open_sites(open_sites).weights(Objectives::new(1.0, 0.0, 0.0)).build()?)
}

/// Each plant with its depot.
fn choice(network: &Network, plan: &Plan) -> String {
    let plants = plan.decisions().plants.iter();
    list(plants.map(|plant| format!("{} → {}", network.id(plant.site), network.id(plant.market))))
}

fn site(network: &Network, id: &str) -> Fallible<SiteId> {
    Ok(network.site_ids().find(|&site| network.id(site) == id).ok_or("no such site")?)
}

/// The best plan with one plant, at this site.
fn only_at(problem: &PlantSiting, id: &str) -> Fallible<Plan> {
    ethanol::optimum(&problem.to_builder().edit_sites(|sites| sites.retain(|site| site.id == id)).build()?)
}

/// Table 3. Returns the optimum at each tenth of weight on risk, for each reading of the paper.
fn weightings(study: &mut Study, readings: &[(&str, PlantSiting)], effort: Effort) -> Fallible<Vec<Vec<Plan>>> {
    let weights: Vec<f64> = (0..=10).step_by(effort.pick(10, 1, 1)).map(|tenths| f64::from(tenths) / 10.0).collect();
    let mut table =
        Table::new("Table 3: the proved optimum by the weight of risk", ["reading", "weight of risk", "plant → depot"]);
    table.row(["the paper", "0.0", &format!("{BY_COST} → {DEPOT}")]);
    table.row(["", "0.1 to 1.0", &format!("{BY_RISK} → {DEPOT}")]);
    let mut all = Vec::new();
    for (name, problem) in readings {
        let plans = in_parallel(&weights, |&risk| {
            ethanol::optimum(&problem.to_builder().weights(Objectives::new(1.0 - risk, 0.0, risk)).build()?)
        })?;
        let choices: Vec<(f64, String)> =
            weights.iter().zip(&plans).map(|(&risk, plan)| (risk, choice(problem.network(), plan))).collect();
        for (index, same) in choices.chunk_by(|a, b| a.1 == b.1).enumerate() {
            let range = agrinet_examples::numbers::span(same.iter().map(|(risk, _)| *risk), 1);
            table.row([if index == 0 { name } else { "" }, range.as_str(), &same[0].1]);
        }
        all.push(plans);
    }
    study.table(table.note(format!(
        "Cost has the rest of the weight, and includes the cost of size; weights with the same answer share a row. The \
         text asks for at least one plant, but as printed, constraints (3) and (5) allow exactly one. Table 1 is headed \
         both tonnes a day and tonnes a year; we count {WORKING_DAYS} days."
    )));
    Ok(all)
}

/// With one plant and cost alone, finds the least haulage ratio at which the paper's site wins, if it does by 1.
fn haulage_ratios(study: &mut Study, single: &PlantSiting, effort: Effort) -> Fallible<Option<f64>> {
    let litres = single.output(agrinet::SourceId::new(0)) / single.network().sources()[0].supply;
    let winner = |ratio: f64| -> Fallible<String> {
        let problem =
            single.to_builder().outbound(Haulage::new(ratio * single.inbound().cost / litres, 0.0)).build()?;
        Ok(choice(problem.network(), &ethanol::optimum(&problem)?))
    };
    let steps = effort.pick(4, 100, 1_000);
    let ratios: Vec<f64> = (1..=steps).map(|step| f64::from(step) / f64::from(steps)).collect();
    let winners: Vec<(f64, String)> = in_parallel(&ratios, |&ratio| Ok((ratio, winner(ratio)?)))?;
    let decimals = effort.pick(2, 2, 3);
    let mut table =
        Table::new("One plant and cost alone: the winner by the haulage ratio", ["haulage ratio", "plant → depot"]);
    for same in winners.chunk_by(|a, b| a.1 == b.1) {
        table.row([agrinet_examples::numbers::span(same.iter().map(|(ratio, _)| *ratio), decimals), same[0].1.clone()]);
    }
    study.table(table.note(format!(
        "The ratio is the cost of hauling a tonne's ethanol over that of hauling the tonne itself; ours is {:.3}. With one \
         plant no other assumption matters, but for roads in proportion to straight lines.",
        our_ratio(single)
    )));
    Ok(winners.iter().find(|(_, choice)| choice.starts_with(BY_COST)).map(|(ratio, _)| *ratio))
}

fn our_ratio(problem: &PlantSiting) -> f64 {
    let first = agrinet::SourceId::new(0);
    problem.output(first) / problem.network().supply(first) * problem.outbound().cost / problem.inbound().cost
}

fn judge_cost(study: &mut Study, single: &PlantSiting, best: &Plan, threshold: Option<f64>) -> Fallible {
    let network = single.network();
    let plant = best.decisions().plants[0];
    let extra = per_cent_above(only_at(single, BY_COST)?.objective(), best.objective());
    let apart = network.distance(plant.site, site(network, BY_COST)?).ok_or("no road")?;
    let ours = format!("{}, {apart:.0} km away; {BY_COST} costs {extra:.1}% more", choice(network, best));
    let claim =
        Claim::new(format!("Under cost alone the one plant is {BY_COST}"), format!("{BY_COST} → {DEPOT}"), ours);
    study.claim(match threshold {
        _ if network.id(plant.site) == BY_COST => claim.holds("It is the proved optimum."),
        Some(ratio) => claim.cannot_tell(format!(
            "It hangs on one unpublished figure. {BY_COST} wins if hauling a tonne's ethanol costs at least {ratio} of \
             hauling the tonne: {:.1} times what its weight suggests.",
            ratio / our_ratio(single)
        )),
        None => claim.fails("It wins at no haulage ratio up to 1."),
    });
    Ok(())
}

fn judge_risk(study: &mut Study, single: &PlantSiting, best: &Plan) -> Fallible {
    let network = single.network();
    let safest = best.decisions().plants[0].site;
    let theirs = site(network, BY_RISK)?;
    let km = |site: SiteId| least(network.market_ids().filter_map(|depot| network.distance(site, depot)));
    // Counting the road once, and not once for each litre, is the reading that is kindest to the paper.
    let band = |site: SiteId| 2.0 * BAND * km(site) + std::f64::consts::PI * BAND * BAND;
    let mut table = Table::new(
        "The land at risk, by the paper's band of 800 m around the plant and along the road",
        ["plant", "km to the nearest depot", "km² in the band"],
    );
    for site in [theirs, safest] {
        table.row([network.id(site), &grouped(km(site), 1), &grouped(band(site), 1)]);
    }
    study.table(table);

    let needed = band(theirs) / band(safest);
    let claim = Claim::new(
        format!("Any weight on risk moves the plant to {BY_RISK}"),
        format!("{BY_RISK} → {DEPOT} in 10 of 11 cases"),
        format!("{} under risk alone", choice(network, best)),
    );
    let reason = format!(
        "The paper spreads people evenly over each province. {BY_RISK} puts {needed:.0} times as much land at risk as \
         {}, so it wins only if that land is {needed:.0} times as empty, although both roads end at the same depot.",
        network.id(safest)
    );
    study.claim(match needed {
        _ if safest == theirs => claim.holds("It is the proved optimum."),
        needed if needed > DENSITY_RATIO => claim.fails(reason),
        _ => claim.cannot_tell(reason),
    });
    Ok(())
}

fn study(effort: Effort) -> Fallible<Study> {
    let mut study = Study::new("Ethanol from cassava residue: Pranet et al. (2008)", effort);
    study.say(
        "At which of 26 cassava-flour plants should an ethanol plant stand, weighing cost against risk? The paper \
         publishes the tonnes and the positions, which we use, but no cost and no population. So the places are real \
         and the coefficients are a stand-in. None of them was set by this paper's results, and emissions play no part.",
    );
    ethanol::state_assumptions(&mut study)?;
    let readings = [
        ("one plant, as the constraints say", region(WORKING_DAYS, Limits::exactly(1))?),
        ("at least one, tonnes a year", region(1.0, Limits::at_least(1))?),
        ("at least one, tonnes a day", region(WORKING_DAYS, Limits::at_least(1))?),
    ];
    study.heading("Which plant wins");
    let plans = weightings(&mut study, &readings, effort)?;
    let single = &readings[0].1;
    let network = single.network();
    let by_cost = &plans[0][0];
    let by_risk = plans[0].last().ok_or("no weighting was solved")?;
    let threshold = haulage_ratios(&mut study, single, effort)?;
    judge_cost(&mut study, single, by_cost, threshold)?;
    judge_risk(&mut study, single, by_risk)?;

    let uses_depot = |plan: &&Plan| plan.decisions().plants.iter().all(|plant| network.id(plant.market) == DEPOT);
    let count = plans[0].iter().filter(uses_depot).count();
    let claim = Claim::new(
        format!("The plant always ships to {DEPOT}"),
        "11 of 11 cases",
        format!("{count} of {}, with one plant", plans[0].len()),
    );
    study.claim(claim.holds_if(count == plans[0].len(), "Most of the residue lies around that depot."));

    let [yearly, daily] = [1, 2].map(|reading| plans[reading][0].decisions().open.len());
    let ours = format!("under cost alone, {yearly} if the tonnes are a year's and {daily} if they are a day's");
    let claim = Claim::new("One plant is best, although more may open", "1 plant in all 11 cases", ours);
    study.claim(match [yearly, daily] {
        [1, 1] => claim.holds("It is so in either reading of Table 1."),
        [1, _] | [_, 1] => claim.cannot_tell(
            "It hangs on the unit of Table 1 and on the cost of a plant. The paper's own single plant is no evidence: \
             its printed constraints allow no other number.",
        ),
        _ => claim.fails("Several plants cost less in either reading of Table 1."),
    });

    let theirs = single.to_builder().edit_sites(|sites| sites.retain(|site| site.id == BY_RISK)).build()?;
    study.figure(
        "Figures 2 and 3: the flour plants (dots), the ethanol plants (coloured squares) and the depots (black)",
        [
            Plot::map(format!("Ours, cost alone: {}", choice(network, by_cost)), network, by_cost),
            Plot::map(format!("Ours, risk alone: {}", choice(network, by_risk)), network, by_risk),
            Plot::map(format!("The paper, under risk: {BY_RISK}"), theirs.network(), &only_at(single, BY_RISK)?),
            Plot::map("Ours, cost alone, at least one plant, tonnes a day", network, &plans[2][0]),
        ],
    );
    study.main_plan(single.clone(), by_cost.clone());
    Ok(study.conclude())
}

fn main() -> Fallible {
    agrinet_examples::run(study)
}

#[test]
fn a_tiny_run_is_whole() {
    use agrinet_examples::Verdict;

    let study = study(Effort::Tiny).unwrap();
    study.assert_is_whole();
    assert_eq!(study.verdict("always ships"), Some(Verdict::Holds));
    assert_eq!(study.verdict("Any weight on risk"), Some(Verdict::DoesNotHold));
}
