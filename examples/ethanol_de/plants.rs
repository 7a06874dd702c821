//! Table 6 and Figure 5: the plan for the case.

use agrinet::metaheuristics::Control;
use agrinet::solvers::plant_siting::{self, Heuristic};
use agrinet::{MarketId, Network, Plan, SiteId};
use agrinet_examples::numbers::{grouped, least, list};
use agrinet_examples::{Claim, Fallible, Plot, Study, Table, ethanol};

use crate::case::{MILLS, STARCH_PLANTS, stand_in};

/// The depots B01 to B04.
const DEPOTS: [&str; 4] = ["Ubon", "Korat", "Udon", "Khon Kaen"];
/// Table 6, in the order of the sites: the tonnes taken in, and the million litres for each depot.
const PUBLISHED: [(f64, &[(usize, f64)]); 5] = [
    (329_557.0, &[(3, 23.8)]),
    (145_824.0, &[(2, 10.8)]),
    (164_474.0, &[(0, 12.8)]),
    (351_884.0, &[(1, 24.9)]),
    (274_002.0, &[(0, 5.22), (2, 14.2)]),
];
/// Our rough positions could not put the haulage off by this factor.
const BEYOND_DOUBT: f64 = 1.25;

/// The tonnes and the depot of a site's plant.
fn cells(plan: &Plan, site: SiteId) -> [String; 2] {
    let plant = plan.decisions().plants.iter().find(|plant| plant.site == site);
    let depot = plant.map_or("closed", |plant| DEPOTS[plant.market.index()]);
    [grouped(plan.report().site_loads()[site.index()], 0), depot.to_owned()]
}

/// Million litre-km of Table 6 as printed, and with each plant's nearest depot.
fn published_haulage(network: &Network) -> [f64; 2] {
    let mut haulage = [0.0; 2];
    for (site, (_, shipments)) in network.site_ids().zip(PUBLISHED) {
        let km = |depot: MarketId| network.distance(site, depot).unwrap_or(f64::INFINITY);
        for &(depot, litres) in shipments {
            haulage[0] += litres * km(MarketId::new(depot));
            haulage[1] += litres * least(network.market_ids().map(km));
        }
    }
    haulage
}

pub(crate) fn run(study: &mut Study) -> Fallible {
    let case = stand_in(MILLS, STARCH_PLANTS)?;
    let network = case.network();
    let optimum = ethanol::optimum(&case)?;
    let modde = plant_siting::solve(&case, Heuristic::Modde, None, &Control::new()).ok_or("MODDE found no plan")?;

    study.heading("The plan for the case");
    let mut table = Table::new(
        "Table 6: what each plant takes in, and where its ethanol goes",
        ["plant", "paper, MODDE\ntonnes", "\ndepot", "our MODDE\ntonnes", "\ndepot", "our optimum\ntonnes", "\ndepot"],
    );
    for (site, (tonnes, shipments)) in network.site_ids().zip(PUBLISHED) {
        let depots = list(shipments.iter().map(|&(depot, _)| DEPOTS[depot]));
        let published = [network.id(site).to_owned(), grouped(tonnes, 0), depots];
        table.row(published.into_iter().chain(cells(&modde, site)).chain(cells(&optimum, site)));
    }
    study.table(table.note(format!(
        "Our MODDE plan (seed 1) has an objective of {:.2} M baht, and the proved optimum {:.2} M. Korat is Nakhon Ratchasima.",
        modde.objective() / 1e6,
        optimum.objective() / 1e6
    )));
    study.figure(
        "Figure 5: sources (dots), plants (coloured squares) and depots (black: B01 Ubon, B02 Korat, B03 Udon, B04 Khon Kaen)",
        [Plot::map("MODDE after 100 generations", network, &modde), Plot::map("The optimum", network, &optimum)],
    );

    let [printed, nearest] = published_haulage(network);
    let claim = Claim::new(
        "Table 6 is a near-optimal plan for the case",
        format!("5 plants; ethanol travels {} M litre-km on our map", grouped(printed, 0)),
        format!("{} M with the same plants and their nearest depots", grouped(nearest, 0)),
    );
    study.claim(if printed > BEYOND_DOUBT * nearest {
        claim.fails(format!(
            "It hauls its ethanol {:.1} times as far as it need. Depots have no capacity, and a split between two adds \
             risk, so no coefficients favour that. The paper's decoder cannot even split a plant's output.",
            printed / nearest
        ))
    } else {
        claim.cannot_tell("Its depots are sensible, and the rest hangs on unpublished data.")
    });
    study.main_plan(case, optimum);
    Ok(())
}
