//! The VRPLIB families with time windows, mixed fleets, restricted access, prizes or several trips, as
//! location-routing with `vehicles`.

use agrinet_model::location_routing::LocationRouting;
use agrinet_model::{Problem, Rounding, Source};

use super::Reading;
use super::convention::Convention;
use super::header::Header;
use super::rows::Rows;
use super::tsplib::Sections;
use super::{vrp, vrplib_trucks};
use crate::Error;
use crate::error::ErrorKind;

/// The sections that these families have beside those of CVRPLIB.
const SECTIONS: &[&str] = &[
    "TIME_WINDOW_SECTION",
    "PRIZE_SECTION",
    "RELEASE_TIME_SECTION",
    "CAPACITY_SECTION",
    "VEHICLES_FIXED_COST_SECTION",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION",
    "VEHICLES_MAX_DURATION_SECTION",
    "VEHICLES_MAX_DISTANCE_SECTION",
    "VEHICLES_MAX_RELOADS_SECTION",
    "VEHICLES_DEPOT_SECTION",
    "VEHICLES_RELOAD_DEPOT_SECTION",
    "VEHICLES_ALLOWED_CLIENTS_SECTION",
];

/// The rule of the family with this `TYPE`, if it is one of these.
pub(super) fn family(kind: &str) -> Option<Convention> {
    match kind {
        "VRPTW" | "CVRPTW" => Some(Convention::ONE_DECIMAL),
        "PCVRPTW" | "MTVRPTW" | "MTVRPTWR" => Some(Convention::TENTHS),
        "MDVRPTW" | "SDVRPTW" => Some(Convention::THOUSANDTHS),
        "HFVRP" => Some(Convention::plain(Rounding::None)),
        _ => None,
    }
}

/// The problem, and its rule for distances.
pub(super) fn read<'a>(
    text: &'a str,
    family: Convention,
    header: &mut Header<'a>,
    reading: &mut Reading<'a>,
) -> Result<(Problem, String), Error> {
    let file = reading.file;
    let kind = header.word("TYPE");
    let mut sections = Sections::read(text, SECTIONS, header, reading)?;
    let follows_family = reading.rounding.is_none() && header.word("EDGE_WEIGHT_TYPE") == "EUC_2D";
    let mut convention = if follows_family { family } else { Convention::plain(Rounding::None) };
    // The files of Pessoa, Sadykov and Uchoa hold their costs in hundredths; their solutions do not.
    if kind == "HFVRP" && header.text("COMMENT").contains("Pessoa") {
        convention.cost_scale = 0.01;
    }
    if follows_family {
        // The rounding that EUC_2D stands for elsewhere does not apply, and so needs no warning.
        reading.rounding = Some(Rounding::None);
    }
    let nodes = sections.take_nodes(header, reading)?;
    if sections.depots.is_empty() {
        sections.depots.extend(nodes.ids.first().cloned());
    }
    let (mut sources, sites) = vrp::places(&nodes, &sections, header, reading)?;
    let rows = &sections.rows;
    refuse_release_times(rows, &nodes.ids, file)?;
    set_windows_and_prizes(&mut sources, rows, &nodes.ids, convention)?;
    let vehicles = vrplib_trucks::read(rows, &nodes.ids, &mut sources, &sites, convention, header, reading)?;

    let mut builder = LocationRouting::builder().name(header.text("NAME"));
    let has_clock = rows.has("TIME_WINDOW_SECTION")
        || sources.iter().any(|source| source.service_time > 0.0)
        || vehicles.iter().any(|vehicle| vehicle.max_duration.is_some());
    if has_clock {
        builder = builder.time(convention.time());
    }
    let (distance, words) = if follows_family {
        (convention.distance(), convention.words(&format!("as for the published solutions of {kind}")))
    } else {
        (vrp::distance(&nodes, file)?, nodes.distances)
    };
    header.warn_of_unused(reading);
    let built = builder.sources(sources).sites(sites).vehicles(vehicles).distance(distance).build();
    Ok((reading.built(built)?, words))
}

fn refuse_release_times(rows: &Rows, nodes: &[String], file: &str) -> Result<(), Error> {
    let times = rows.by_label::<1>("RELEASE_TIME_SECTION", nodes)?.unwrap_or_default();
    if times.values().all(|&[time]| time == 0.0) {
        return Ok(());
    }
    let why = "RELEASE_TIME_SECTION: release times are not supported, since a trip that collects waits for no goods; \
               with the clock run backwards they are a source's `deliver_by`";
    Err(Error::new(ErrorKind::Unsupported, file, why))
}

fn set_windows_and_prizes(
    sources: &mut [Source],
    rows: &Rows,
    nodes: &[String],
    convention: Convention,
) -> Result<(), Error> {
    let windows = rows.by_label::<2>("TIME_WINDOW_SECTION", nodes)?;
    let prizes = rows.by_label::<1>("PRIZE_SECTION", nodes)?;
    for source in sources {
        // CVRPLIB counts it as a length.
        source.service_time = std::mem::take(&mut source.service);
        if let Some(windows) = &windows {
            let [earliest, latest] = windows[&source.id];
            source.earliest = earliest;
            source.latest = Some(latest);
        }
        if let Some(prizes) = &prizes {
            // A customer without a prize must be visited.
            let [prize] = prizes[&source.id];
            source.skip_cost = (prize != 0.0).then_some(prize * convention.cost_scale);
        }
    }
    Ok(())
}
