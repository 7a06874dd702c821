//! A dependent's program, written against release 0.1. It must build and pass with every later release, so it is never
//! edited.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use agrinet::clustering::{Clustering, Transport};
use agrinet::location_routing::LocationRouting;
use agrinet::metaheuristics::{Control, Decoder, DifferentialEvolution, Solution, Stream};
use agrinet::ndarray::ArrayView1;
use agrinet::solvers::location_routing::{RandomRemoval, Workspace};
use agrinet::{Cancel, Fleet, Limits, Method, Options, Plan, Position, Problem, Site, Source, Status, Stops, io};

type Outcome = Result<(), Box<dyn Error>>;

/// Runs everything, given the file of the Trieu Phong case. Returns whether HiGHS is built in.
pub(crate) fn run(trieu_phong: &Path) -> Result<bool, Box<dyn Error>> {
    let options = Options::new().iterations(20_000).time_limit(Duration::from_secs(600)).seed(7).threads(2);
    let problem = agrinet::read(trieu_phong)?;
    let plan = agrinet::solve(&problem, &options.clone().cancel(Cancel::new()).observer(|_| ()))?;
    assert!((plan.objective() - 536.7).abs() < 1e-6);
    assert_eq!(plan.decisions().facility.map(|facility| problem.network().id(facility)), Some("F3"));

    let stored = io::plan_from_str(&io::plan_to_json(&problem, &plan), &problem)?;
    assert!(agrinet::check(&problem, &stored.decisions).is_feasible());
    assert_eq!(Plan::new(&problem, stored.decisions.clone())?.costs().get("opening"), Some(400.0));
    assert_eq!(io::from_str(&io::problem_to_toml(&problem))?, problem);

    built_problems(&options)?;
    own_searches()?;
    match agrinet::solve(&problem, &options.method("milp".parse()?).start(stored.decisions)) {
        Ok(exact) => Ok(exact.status() == Status::Optimal),
        Err(error) if error.is_bad_input() => Ok(false),
        Err(error) => Err(error.into()),
    }
}

fn built_problems(options: &Options) -> Outcome {
    let farm = |id, x, y| Source::new(id, 4.0).with_position(Position::xy(x, y));
    let farms = [farm("A", 0.0, 3.0), farm("B", 4.0, 3.0)];
    let sites = [Site::new("centre").with_position(Position::xy(0.0, 0.0)).with_opening_cost(1.0)];
    let stars = Clustering::builder().sources(farms.clone()).sites(sites.clone()).transport(Transport::Star);
    assert_eq!(agrinet::solve(&stars.build()?.into(), options)?.objective(), 9.0);

    let fleet = Fleet::new().with_capacity(10.0).with_routes(Limits::at_most(2));
    let routing = LocationRouting::builder().sources(farms).sites(sites).fleet(fleet).build()?;
    let problem = Problem::from(routing.clone());
    let plan = agrinet::solve(&problem, &Options::new().method(Method::Alns).iterations(50))?;
    assert_eq!(agrinet::retour(&problem, &plan, options)?.objective(), 13.0);
    let too_small = routing.to_builder().edit_sites(|sites| sites[0].capacity = Some(5.0)).build()?;
    assert!(matches!(agrinet::solve(&too_small.into(), options), Err(agrinet::Error::Infeasible(_))));

    let plants = agrinet::plant_siting::Generator::new(6, 3, 2).generate(1)?.into();
    let front = agrinet::pareto(&plants, options)?;
    assert!(front.plans()[front.compromise()].objectives().is_some());

    let tour = agrinet::tour(&Stops::euclidean(&[[0.0, 0.0], [3.0, 4.0], [3.0, 0.0]]), options)?;
    assert_eq!((tour.order().len(), tour.length(), tour.status()), (3, 12.0, Status::Optimal));
    Ok(())
}

#[derive(Clone)]
struct Height(f64);

impl Solution for Height {
    fn cost(&self) -> f64 {
        self.0
    }
}

struct Bowl;

impl Decoder for Bowl {
    type Solution = Height;

    fn dimension(&self) -> usize {
        2
    }

    fn decode(&self, keys: ArrayView1<'_, f64>) -> Height {
        Height(keys.dot(&keys))
    }
}

fn own_searches() -> Outcome {
    let control = Control::new().seed(1).iterations(200);
    assert!(DifferentialEvolution::standard().factor(0.7)?.run(&Bowl, &control).best.cost() < 0.01);

    let workspace = Workspace::new(&agrinet::location_routing::Generator::new(12).open_sites(2).generate(1)?);
    let start = workspace.random_draft(&mut Stream::new(1));
    let outcome = workspace.alns().destroy("once more", RandomRemoval).run(start, &control);
    assert_eq!(outcome.best.to_plan().map(|plan| plan.decisions().open.len()), Some(2));
    Ok(())
}
