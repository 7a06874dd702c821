//! The vehicles of a VRPLIB file. It lists them one by one; each run of equal ones becomes a type, so that the routes
//! of a `.sol` file keep their vehicles.

use std::collections::{BTreeSet, HashMap};

use agrinet_model::location_routing::Vehicle;
use agrinet_model::{Site, Source};

use super::Reading;
use super::convention::Convention;
use super::header::Header;
use super::rows::Rows;
use crate::Error;
use crate::error::ErrorKind;

/// The most that `VEHICLES` may be.
const MAX_TRUCKS: usize = 100_000;

/// One vehicle of the file.
#[derive(PartialEq)]
struct Truck<'a> {
    vehicle: Vehicle,
    /// The numbers of the nodes that it may visit; `None` is all.
    clients: Option<&'a [f64]>,
}

/// A value that the file gives once as a key, or for each vehicle in a section.
enum Setting {
    Common(Option<f64>),
    Each(HashMap<String, [f64; 1]>),
}

impl Setting {
    fn of(&self, label: &str) -> Option<f64> {
        match self {
            Self::Common(value) => *value,
            Self::Each(values) => Some(values[label][0]),
        }
    }
}

/// Returns the types, and gives the sources theirs.
pub(super) fn read(
    rows: &Rows,
    nodes: &[String],
    sources: &mut [Source],
    sites: &[Site],
    convention: Convention,
    header: &mut Header<'_>,
    reading: &mut Reading<'_>,
) -> Result<Vec<Vehicle>, Error> {
    let file = reading.file;
    let count = header.count("VEHICLES", MAX_TRUCKS, reading)?;
    if count == Some(0) {
        return Err(Error::at(file, "VEHICLES is 0; leave the key out for any number of trucks"));
    }
    let labels: Vec<String> = (1..=count.unwrap_or(1)).map(|number| number.to_string()).collect();
    let mut setting = |key: &str| match rows.by_label(&format!("{key}_SECTION"), &labels)? {
        Some(values) => Ok::<_, Error>(Setting::Each(values)),
        None => Ok(Setting::Common(header.number(key, reading)?)),
    };
    let capacity = setting("CAPACITY")?;
    if matches!(capacity, Setting::Common(None)) {
        return Err(Error::new(ErrorKind::Missing, file, "has no CAPACITY"));
    }
    let fixed_cost = setting("VEHICLES_FIXED_COST")?;
    let rate = setting("VEHICLES_UNIT_DISTANCE_COST")?;
    let max_duration = setting("VEHICLES_MAX_DURATION")?;
    let max_distance = setting("VEHICLES_MAX_DISTANCE")?;
    let max_reloads = setting("VEHICLES_MAX_RELOADS")?;
    let depot = setting("VEHICLES_DEPOT")?;
    let reload_depots = rows.lists("VEHICLES_RELOAD_DEPOT_SECTION", &labels)?;
    let clients = rows.lists("VEHICLES_ALLOWED_CLIENTS_SECTION", &labels)?;
    let windows = rows.by_label::<2>("TIME_WINDOW_SECTION", nodes)?;

    let mut trucks = Vec::new();
    for label in &labels {
        let unsupported = |why: &str| Error::new(ErrorKind::Unsupported, file, format_args!("vehicle {label} {why}"));
        let home = match depot.of(label).map(|number| number.to_string()) {
            Some(id) if sites.iter().any(|site| site.id == id) => id,
            Some(id) => {
                return Err(Error::at(file, format_args!("vehicle {label} starts at node {id}, which is no depot")));
            }
            None if sites.len() == 1 => sites[0].id.clone(),
            None => {
                return Err(Error::new(ErrorKind::Missing, file, "has several depots but no VEHICLES_DEPOT_SECTION"));
            }
        };
        let mut vehicle = Vehicle::new("")
            .with_fixed_cost(fixed_cost.of(label).unwrap_or(0.0) * convention.cost_scale)
            .with_cost_per_distance(convention.rate(rate.of(label).unwrap_or(1.0)));
        vehicle.capacity = capacity.of(label);
        vehicle.max_duration = max_duration.of(label);
        vehicle.max_route_length = max_distance.of(label).map(|limit| limit * convention.scale);
        if let Some(windows) = &windows {
            let [opens, closes] = windows[&home];
            vehicle = vehicle.with_earliest(opens).with_latest(closes);
        }
        let reloads_at = reload_depots.as_ref().map_or(&[][..], |depots| depots[label]);
        if reloads_at.iter().any(|depot| depot.to_string() != home) {
            return Err(unsupported("may reload at another depot than its own, which is not supported"));
        } else if !reloads_at.is_empty() && vehicle.max_route_length.is_some() {
            return Err(unsupported("has VEHICLES_MAX_DISTANCE over several trips, which is not supported"));
        } else if !reloads_at.is_empty() {
            let reloads = max_reloads.of(label).map_or(sources.len(), |reloads| reloads as usize);
            vehicle.max_trips = reloads.saturating_add(1);
        }
        vehicle.site = Some(home).filter(|_| sites.len() > 1);
        trucks.push(Truck { vehicle, clients: clients.as_ref().map(|clients| clients[label]) });
    }

    let mut types = Vec::new();
    for (number, run) in (1..).zip(trucks.chunk_by(|a, b| a == b)) {
        let mut vehicle = run[0].vehicle.clone();
        vehicle.id = format!("type-{number}");
        vehicle.count = count.map(|_| run.len());
        types.push(Truck { vehicle, clients: run[0].clients });
    }
    if clients.is_some() {
        set_access(sources, &types, file)?;
    }
    Ok(types.into_iter().map(|truck| truck.vehicle).collect())
}

fn set_access(sources: &mut [Source], types: &[Truck<'_>], file: &str) -> Result<(), Error> {
    let mut admitted: HashMap<String, BTreeSet<usize>> =
        sources.iter().map(|source| (source.id.clone(), BTreeSet::new())).collect();
    for (index, truck) in types.iter().enumerate() {
        for client in truck.clients.unwrap_or_default() {
            let Some(own) = admitted.get_mut(&client.to_string()) else {
                let why = format_args!("VEHICLES_ALLOWED_CLIENTS_SECTION names {client}, which is no customer");
                return Err(Error::at(file, why));
            };
            own.insert(index);
        }
    }
    for source in sources {
        let own = &admitted[&source.id];
        if own.len() < types.len() {
            source.vehicles = Some(own.iter().map(|&index| types[index].vehicle.id.clone()).collect());
        }
    }
    Ok(())
}
