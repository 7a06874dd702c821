//! Drives as GPX 1.1, for a phone or a navigation device: a waypoint for each place, and a track for each drive.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use agrinet_model::{Figure, Network, Place, Position, Problem};
use agrinet_roads::{CREDIT, LatLon};

use super::{
    Breaches, Checked, Courses, Errand, Labels, deliveries, drives, driving_time, in_each_season, rules_broken,
    used_garages,
};
use crate::report::escape;
use crate::road_map::lat_lon;

/// A GPX file. Its schema wants all waypoints before any track.
pub(crate) struct Gpx {
    head: String,
    waypoints: String,
    tracks: String,
}

/// The attributes of a point. GPX takes no exponent, and no longitude of 180.
fn attributes(position: Position) -> Option<String> {
    let LatLon { lat, lon } = lat_lon(position)?;
    Some(format!(r#"lat="{lat:.7}" lon="{:.7}""#, if lon > 179.999_999_9 { -180.0 } else { lon }))
}

impl Gpx {
    pub(crate) fn new(name: &str, follows_roads: bool) -> Self {
        let about = match follows_roads {
            true => format!(
                "<desc>Map data {CREDIT}</desc><copyright author=\"OpenStreetMap contributors\">\
                 <license>https://www.openstreetmap.org/copyright</license></copyright>"
            ),
            false => "<desc>The tracks are straight lines between the stops, not roads.</desc>".to_owned(),
        };
        let head = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <gpx version=\"1.1\" creator=\"agrinet\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n\
             <metadata><name>{}</name>{about}</metadata>\n",
            escape(name)
        );
        Self { head, waypoints: String::new(), tracks: String::new() }
    }

    pub(crate) fn add_waypoint(&mut self, position: Position, name: &str, role: &str) {
        if let Some(at) = attributes(position) {
            let _ = writeln!(self.waypoints, "<wpt {at}><name>{}</name><type>{role}</type></wpt>", escape(name));
        }
    }

    pub(crate) fn add_track(&mut self, name: &str, description: &str, points: &[Position]) {
        let _ = writeln!(self.tracks, "<trk><name>{}</name><desc>{}</desc><trkseg>", escape(name), escape(description));
        for at in points.iter().copied().filter_map(attributes) {
            let _ = writeln!(self.tracks, "<trkpt {at}/>");
        }
        self.tracks += "</trkseg></trk>\n";
    }

    pub(crate) fn finish(self) -> String {
        self.head + &self.waypoints + &self.tracks + "</gpx>\n"
    }
}

/// A place that GPX cannot hold, since it has no latitude and longitude.
pub(super) fn unplaced(network: &Network) -> Option<Place> {
    network.places().find(|&place| network.position(place).and_then(lat_lon).is_none())
}

fn marked(name: &str, broken: &[impl std::borrow::Borrow<str>]) -> String {
    if broken.is_empty() { name.to_owned() } else { format!("{name} (!) {}", broken.join("; ")) }
}

/// What heads the name of anything that belongs to one season.
fn season_prefix(plan: Checked<'_>) -> String {
    plan.season().map_or(String::new(), |season| format!("{}: ", season.id()))
}

pub(super) fn of_plan(problem: &Problem, plan: Checked<'_>, courses: &Courses<'_>) -> String {
    let network = problem.network();
    let title = match plan.report().violations().len() {
        0 => network.name().to_owned(),
        count => format!("{} ({})", network.name(), rules_broken(count)),
    };
    let mut gpx = Gpx::new(&title, courses.map.is_some());
    // Each place that any season uses, with the rules that it breaks.
    let mut used: BTreeMap<Place, Vec<String>> = BTreeMap::new();
    in_each_season(problem, plan, |problem, plan| {
        let courses = courses.in_season(plan.season());
        let breaches = Breaches::new(problem, plan);
        for place in places_in_use(problem, plan) {
            let broken = breaches.of_place(place).iter().map(|message| season_prefix(plan) + message);
            used.entry(courses.whole_place(place)).or_default().extend(broken);
        }
        add_tracks(&mut gpx, problem, plan, &breaches, &courses);
    });
    for (place, broken) in used {
        if let Some(position) = network.position(place) {
            gpx.add_waypoint(position, &marked(network.id(place), &broken), place.role());
        }
    }
    gpx.finish()
}

fn places_in_use(problem: &Problem, plan: Checked<'_>) -> BTreeSet<Place> {
    let decisions = plan.decisions();
    (problem.network().source_ids().map(Place::from))
        .chain(decisions.open.iter().map(|&site| site.into()))
        .chain(used_garages(plan))
        .chain(decisions.facility.map(Place::from))
        .chain(decisions.plants.iter().map(|plant| plant.market.into()))
        .collect()
}

fn add_tracks(gpx: &mut Gpx, problem: &Problem, plan: Checked<'_>, breaches: &Breaches<'_>, courses: &Courses<'_>) {
    let network = problem.network();
    let decisions = plan.decisions();
    let unit = Labels::of_problem(problem).distance;
    let mut add = |name: String, places: &[Place], speed_factor: f64| {
        let stops: Vec<&str> = places.iter().map(|&place| network.id(place)).collect();
        let distance: f64 = places.windows(2).filter_map(|leg| network.distance(leg[0], leg[1])).sum();
        let minutes = places.windows(2).map(|leg| Some(network.minutes(leg[0], leg[1])? / speed_factor)).sum();
        let description = format!("{}: {:.4}{unit}{}", stops.join(" → "), Figure(distance), driving_time(minutes));
        gpx.add_track(&(season_prefix(plan) + &name), &description, &courses.through(places).unwrap_or_default());
    };
    for drive in drives(problem, plan) {
        let duty = drive.duty_words().map_or(String::new(), |duty| format!(" ({duty})"));
        let repeats = if drive.totals.drives > 1 { format!(", {} times", drive.totals.drives) } else { String::new() };
        let name = format!("Route {} from {}{duty}{repeats}", drive.number, network.id(drive.path[0]));
        let name = marked(&name, breaches.of_trip(Errand::Route(drive.number)));
        add(name, &drive.path, drive.duty.map_or(1.0, |duty| duty.vehicle.speed_factor));
    }
    for direct in &decisions.direct_trips {
        let name = format!("{} × full load from {}", direct.trips, network.id(direct.source));
        add(name, &[direct.site.into(), direct.source.into(), direct.site.into()], 1.0);
    }
    for sent in deliveries(problem, plan) {
        add(format!("Delivery from {}", network.id(sent.source)), &[sent.source.into(), sent.site.into()], 1.0);
    }
    for plant in &decisions.plants {
        add(format!("Shipment from {}", network.id(plant.site)), &[plant.site.into(), plant.market.into()], 1.0);
    }
}
