//! The stand-in for the case, from the real plants that the cassava and bagasse papers publish.

use agrinet::metaheuristics::Stream;
use agrinet::plant_siting::{Exposure, PlantSiting};
use agrinet::{Design, Position, Site, Source};
use agrinet_examples::Fallible;
use agrinet_examples::ethanol::{self, PEOPLE_AROUND_PLANT, PEOPLE_PER_KM};
use agrinet_examples::numbers::grouped;

pub(crate) const MILLS: usize = 16;
pub(crate) const STARCH_PLANTS: usize = 46;
/// The sum of Table 6, in tonnes.
const SUPPLY: f64 = 1_265_741.0;
/// Just above the largest intake of Table 6.
const CAPACITY: f64 = 360_000.0;
/// What a plant for both feedstocks costs, over one for either.
const BOTH: f64 = 1.25;
/// A source that is not published lies within this many km, east and north, of one that is.
const SCATTER: f64 = 30.0;

/// The plants of Table 6, each at a rough place in its district.
const PLANTS: [(&str, [f64; 2]); 5] = [
    ("Khon Kaen Alcohol", [910.0, 1_854.0]),
    ("Thai Nguan", [901.0, 1_789.0]),
    ("Petrol Green Kalasin", [1_039.0, 1_827.0]),
    ("KI Ethanol", [870.0, 1_674.0]),
    ("Petrol Green Chaiyaphum", [833.0, 1_825.0]),
];

pub(crate) fn description() -> String {
    format!(
        "13 of its mills and 26 of its starch plants are the real ones of the bagasse and cassava papers. The other 3 \
         and 20 are copies, moved by up to {SCATTER} km, and the pulp is scaled so that the total is Table 6's {} t. \
         The five plants stand roughly where Table 6's companies do. Each holds {} t and pays the cost of that size, or \
         {BOTH} times it to take both feedstocks. As in this paper's model, risk counts the people along a plant's road \
         once, not for each litre. The price of feedstock and the CO2e that ethanol saves are the same in every plan, \
         and are left out.",
        grouped(SUPPLY, 0),
        grouped(CAPACITY, 0)
    )
}

/// Adds moved copies until there are `count`, and shuffles them so that the first few are a random choice.
fn fill(published: &[(Source, Position)], name: &str, count: usize, stream: &mut Stream) -> Vec<Source> {
    let mut sources: Vec<Source> = published.iter().map(|(source, _)| source.clone()).collect();
    while sources.len() < count {
        let (source, position) = &published[stream.below(published.len())];
        let [x, y] = position.on_map().map(|km| km + stream.between(-SCATTER, SCATTER));
        sources.push(source.clone().with_position(Position::xy(x, y)));
    }
    for (source, number) in sources.iter_mut().zip(1..) {
        source.id = format!("{name}-{number}");
    }
    stream.shuffle(&mut sources);
    sources
}

fn located(problem: &PlantSiting) -> Vec<(Source, Position)> {
    let network = problem.network();
    network.source_ids().filter_map(|id| Some((network.sources()[id.index()].clone(), network.position(id)?))).collect()
}

/// The case with this many of its mills and starch plants.
pub(crate) fn stand_in(mills: usize, starch_plants: usize) -> Fallible<PlantSiting> {
    let common = ethanol::mills()?;
    let size = common.scale_cost().ok_or("the mills have no cost of size")?;
    let design =
        |id: &str, factor: f64| Design::new(id).with_capacity(CAPACITY).with_opening_cost(factor * size.at(CAPACITY));
    let designs = [
        design("bagasse", 1.0).with_feedstocks(["bagasse"]),
        design("pulp", 1.0).with_feedstocks(["pulp"]),
        design("both", BOTH),
    ];
    let sites = PLANTS.map(|(name, [x, y])| {
        Site::new(name)
            .with_position(Position::xy(x, y))
            .with_population(PEOPLE_AROUND_PLANT)
            .with_designs(designs.clone())
    });

    let stream = &mut Stream::new(1);
    let mut sugar = fill(&located(&common), "mill", MILLS, stream);
    let published_starch = ethanol::with_places(ethanol::starch_plants()?, sites.to_vec())?.build()?;
    let mut starch = fill(&located(&published_starch), "starch", STARCH_PLANTS, stream);
    let tonnes = |sources: &[Source]| sources.iter().map(|source| source.supply).sum::<f64>();
    let factor = (SUPPLY - tonnes(&sugar)) / tonnes(&starch);
    for source in &mut starch {
        source.supply *= factor;
    }
    sugar.truncate(mills);
    starch.truncate(starch_plants);

    let feedstocks = common.feedstocks().iter().map(|feedstock| feedstock.clone().with_emissions(0.0));
    let markets = common.network().markets().iter().cloned();
    let problem = PlantSiting::builder()
        .name("Stand-in for bagasse and cassava pulp in north-eastern Thailand")
        .sources(sugar.into_iter().chain(starch))
        .sites(sites)
        .markets(markets)
        .feedstocks(feedstocks)
        .distance(agrinet::Distance::new().with_scale(ethanol::road_factor(&common)?))
        .inbound(common.inbound())
        .outbound(common.outbound())
        .exposure(Exposure::new().with_people_per_distance(PEOPLE_PER_KM))
        .prices(common.prices());
    Ok(problem.build()?)
}
