//! What does a dairy save by choosing its chilling centres and its tanker routes together?
//!
//! The districts are generated stand-ins. `cargo run --release --example dairy -- report.html` also writes the first one's
//! plan, in any form that `agrinet solve --out` has.

use agrinet::clustering::{Clustering, Transport};
use agrinet::location_routing::{LocationRouting, Vehicle};
use agrinet::metaheuristics::Stream;
use agrinet::model::{Time, Units};
use agrinet::{Distance, Error, Options, Plan, Position, Problem, Site, Source, Table as Distances, io};
use agrinet_examples::numbers::{grouped, per_cent_above};
use agrinet_examples::{Fallible, Study, Table, open_sites};

const FARMS: usize = 45;
const DISTRICTS: u64 = 8;
const STEPS: u64 = 200_000;
const CENTRES: [&str; 8] = ["A", "B", "C", "D", "E", "F", "G", "H"];
const LARGE_TANKER_LITRES: f64 = 8_000.0;
const LARGE_TANKER_BAHT_PER_KM: f64 = 18.0;

fn at(hour: u32, minute: u32) -> f64 {
    f64::from(60 * hour + minute)
}

/// Farms in villages over 50 km by 50 km. Each milks at its own hour, and one in five lies on a lane too narrow for the
/// large tanker.
fn district(farms: usize, seed: u64) -> Fallible<LocationRouting> {
    let stream = &mut Stream::new(seed);
    let villages: Vec<[f64; 2]> = (0..12).map(|_| [stream.between(0.0, 50.0), stream.between(0.0, 50.0)]).collect();
    let mut sources = Vec::new();
    for number in 1..=farms {
        let [x, y] = villages[stream.below(villages.len())].map(|middle| middle + stream.between(-4.0, 4.0));
        let milked = at(5, 30) + 30.0 * stream.below(4) as f64;
        let farm = Source::new(format!("farm {number}"), 300.0 + 10.0 * stream.below(120) as f64)
            .with_position(Position::xy(x, y))
            .with_earliest(milked)
            .with_latest(milked + 120.0)
            .with_service_time(8.0)
            .with_deliver_by(milked + 150.0);
        sources.push(if stream.chance(0.2) { farm.with_vehicles(["small"]) } else { farm });
    }
    let centre = |id| {
        let position = Position::xy(stream.between(5.0, 45.0), stream.between(5.0, 45.0));
        let rent = 1_000.0 + 100.0 * stream.below(11) as f64;
        Site::new(id).with_position(position).with_capacity(25_000.0).with_opening_cost(rent).with_unload_time(20.0)
    };
    let tanker = |id, litres, a_day, a_km| {
        let tanker = Vehicle::new(id).with_capacity(litres).with_fixed_cost(a_day).with_cost_per_distance(a_km);
        tanker.with_cost_per_hour(90.0).with_max_trips(2).with_max_duration(at(8, 0))
    };
    let builder = LocationRouting::builder()
        .name("A stand-in dairy district")
        .units(Units::new().with_amount("litres").with_distance("km").with_money("baht"))
        .sources(sources)
        .sites(CENTRES.map(centre))
        .vehicles([
            tanker("small", 3_000.0, 700.0, 11.0),
            tanker("large", LARGE_TANKER_LITRES, 1_200.0, LARGE_TANKER_BAHT_PER_KM),
        ])
        .distance(Distance::new().with_scale(1.3))
        .time(Time::new().with_speed(40.0));
    Ok(builder.build()?)
}

/// How a planner who locates first guesses what a farm costs to collect from a centre.
#[derive(Clone, Copy)]
enum Guess {
    /// Its litres' share of a full large tanker's round trip.
    Litres,
    /// The one-way distance, at that tanker's rate.
    Distance,
}

/// The best routes from the centres that are best under the guess; `None` if none were found.
fn locate_first(dairy: &LocationRouting, guess: Guess, options: &Options) -> Fallible<Option<Plan>> {
    let network = dairy.network();
    let cost = |farm, centre| {
        let trips = match guess {
            Guess::Litres => 2.0 * network.supply(farm) / LARGE_TANKER_LITRES,
            Guess::Distance => 1.0,
        };
        Some(trips * LARGE_TANKER_BAHT_PER_KM * network.distance(farm, centre)?)
    };
    let costs =
        network.source_ids().map(|farm| network.site_ids().map(|centre| cost(farm, centre)).collect()).collect();
    let centre = |site: &Site| {
        Site::new(&site.id).with_opening_cost(site.opening_cost).with_capacity(site.capacity.unwrap_or(f64::MAX))
    };
    let farms = network.sources().iter();
    let location = Clustering::builder()
        .transport(Transport::Star)
        .sources(farms.clone().map(|farm| Source::new(&farm.id, farm.supply)))
        .sites(network.sites().iter().map(centre))
        .distance(Distance::new().with_tables([Distances::new(farms.map(|farm| farm.id.as_str()), CENTRES, costs)]));
    let chosen = agrinet::solve(&location.build()?.into(), options)?.decisions().open.clone();

    // The other centres stay in the list but take no trips, so that the plan is one of the whole problem.
    let routing = dairy.to_builder().edit_sites(|sites| {
        for (id, site) in network.site_ids().zip(sites) {
            site.required = chosen.contains(&id);
            site.max_routes = (!site.required).then_some(0);
        }
    });
    match agrinet::solve(&routing.build()?.into(), options) {
        Ok(plan) => Ok(Some(Plan::new(&dairy.clone().into(), plan.decisions().clone())?)),
        Err(Error::Infeasible(_) | Error::NotFound | Error::Unplaced(_)) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// One district, planned in the three ways.
struct Comparison {
    problem: Problem,
    together: Plan,
    by_litres: Option<Plan>,
    by_distance: Option<Plan>,
}

impl Comparison {
    fn new(dairy: LocationRouting, steps: u64) -> Fallible<Self> {
        let options = Options::new().iterations(steps).threads(2);
        let by_litres = locate_first(&dairy, Guess::Litres, &options)?;
        let by_distance = locate_first(&dairy, Guess::Distance, &options)?;
        let problem = dairy.into();
        let together = agrinet::solve(&problem, &options)?;
        // Ways that choose the same centres share the best routes that any of them found, so that luck is no saving.
        let plans: Vec<&Plan> = by_litres.iter().chain(&by_distance).chain([&together]).collect();
        let best_like = |plan: &Plan| {
            let alike = plans.iter().copied().filter(|other| other.decisions().open == plan.decisions().open);
            alike.min_by(|a, b| a.objective().total_cmp(&b.objective())).unwrap_or(plan).clone()
        };
        Ok(Self {
            problem,
            together: best_like(&together),
            by_litres: by_litres.as_ref().map(best_like),
            by_distance: by_distance.as_ref().map(best_like),
        })
    }

    /// In per cent of the cost of locating first.
    fn saving(&self, first: Option<&Plan>) -> Option<f64> {
        Some(0.0 - per_cent_above(self.together.objective(), first?.objective()))
    }

    fn table(&self) -> Table {
        let headings = ["the centres are chosen", "centres", "small", "large", "km", "rent", "tankers", "total"];
        let mut table = Table::new("The first district, in baht a day", headings);
        let ways = [
            ("first, by litres × km", self.by_litres.as_ref()),
            ("first, by km", self.by_distance.as_ref()),
            ("with the routes", Some(&self.together)),
        ];
        for (way, plan) in ways {
            let Some(plan) = plan else {
                table.row([way, "no plan", "-", "-", "-", "-", "-", "-"]);
                continue;
            };
            let tankers =
                |kind| plan.report().days().iter().filter(|day| day.truck.vehicle.index() == kind).count().to_string();
            let km: f64 = plan.report().routes().iter().map(|route| route.distance).sum();
            let sites = self.problem.network().sites();
            let rent: f64 = plan.decisions().open.iter().map(|site| sites[site.index()].opening_cost).sum();
            let figures = [km, rent, plan.objective() - rent, plan.objective()].map(|figure| grouped(figure, 0));
            let cells = [way.to_owned(), open_sites(self.problem.network(), plan), tankers(0), tankers(1)];
            table.row(cells.into_iter().chain(figures));
        }
        table.note("`small` and `large` count tankers. `tankers` is what they cost: by the day, the km and the hour.")
    }
}

/// What deciding together saves over one way of locating first, as a sentence.
fn verdict(way: &str, savings: &[Option<f64>]) -> String {
    let known: Vec<f64> = savings.iter().flatten().copied().collect();
    let failed = savings.len() - known.len();
    let failures = format!(" In {failed} more, no plan was found from its centres that gets the milk in on time.");
    if known.is_empty() {
        return format!("Locating first {way} gave no plan that gets the milk in on time.");
    }
    format!(
        "Over locating first {way}, deciding together saves {:.1}% on average in {} districts, and at most {:.1}%.{}",
        known.iter().sum::<f64>() / known.len() as f64,
        known.len(),
        known.iter().copied().fold(f64::MIN, f64::max),
        if failed > 0 { &failures } else { "" }
    )
}

fn main() -> Fallible {
    let out = std::env::args_os().nth(1);
    if let Some(path) = &out {
        io::check_plan_path(path)?;
    }
    let mut study = Study::titled("A dairy: chilling centres and tanker routes");
    study.say(format!(
        "{DISTRICTS} stand-in districts each have {FARMS} farms and 8 possible centres. Milk is ready between 05:30 and \
         07:00, must be loaded within two hours and chilled within two and a half. Tankers hold 3,000 or 8,000 litres, and a fifth \
         of the farms admit only the small one. The usual way is to choose the centres first, from a guess at what \
         collecting will cost, and to plan the routes afterwards. Two such guesses are tried: litres × km, where each \
         farm pays its share of a full tanker's round trip, and plain km from each farm. Every way gets the same search."
    ));
    let comparisons: Vec<Comparison> =
        (1..=DISTRICTS).map(|seed| Comparison::new(district(FARMS, seed)?, STEPS)).collect::<Fallible<_>>()?;
    study.table(comparisons[0].table());

    let by_litres: Vec<_> = comparisons.iter().map(|own| own.saving(own.by_litres.as_ref())).collect();
    let by_distance: Vec<_> = comparisons.iter().map(|own| own.saving(own.by_distance.as_ref())).collect();
    let headings = [
        "district",
        "centres",
        "baht a day",
        "saving over litres × km",
        "its centres",
        "saving over km",
        "its centres",
    ];
    let mut table = Table::new("Deciding together, in every district", headings);
    for (index, own) in comparisons.iter().enumerate() {
        let centres = |plan: Option<&Plan>| plan.map_or("-".to_owned(), |plan| open_sites(own.problem.network(), plan));
        let saving =
            |savings: &[Option<f64>]| savings[index].map_or("no plan".to_owned(), |saving| format!("{saving:.1}%"));
        table.row([
            (index + 1).to_string(),
            centres(Some(&own.together)),
            grouped(own.together.objective(), 0),
            saving(&by_litres),
            centres(own.by_litres.as_ref()),
            saving(&by_distance),
            centres(own.by_distance.as_ref()),
        ]);
    }
    study.table(table.note(
        "Ways that choose the same centres are given the same routes. No plan is proved best, so a saving below 0 \
             means that the joint search missed better centres.",
    ));
    study.say(verdict("by litres × km", &by_litres));
    study.say(verdict("by km", &by_distance));
    if let Some(path) = &out {
        io::write_plan(path, &comparisons[0].problem, &comparisons[0].together)?;
    }
    Ok(())
}

#[test]
fn deciding_together_beats_a_guess_that_ignores_the_clock() {
    // In these two the guess picks centres that are far from some farms.
    let comparisons = [5, 8].map(|seed| Comparison::new(district(FARMS, seed).unwrap(), 20_000).unwrap());
    let savings = comparisons.each_ref().map(|own| own.saving(own.by_litres.as_ref()));
    assert!(savings.iter().flatten().all(|&saving| saving > -1.0), "{savings:?}");
    assert!(savings.iter().any(|saving| saving.is_none_or(|saving| saving > 1.0)), "{savings:?}");
    assert!(comparisons[0].table().to_string().contains("with the routes"));
}
