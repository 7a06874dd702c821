//! One problem under several values of a key: what each costs, as a table, as JSON and as a page.

mod answer;
mod page;
mod plot;
mod text;
mod variation;

use std::path::Path;

use agrinet_model::{Plan, Problem};

use crate::document::{Node, print};
use crate::error::ErrorKind;
use crate::output::{Totals, extension, workbook};
use crate::{Error, Loaded, ReadOptions, check_output_path, plan_file, write_file};
use answer::Answer;
pub use variation::Variation;

/// A problem for each value of a key, and once `agrinet::sweep` has solved them, their plans.
#[derive(Clone, Debug)]
pub struct Sweep {
    variation: Variation,
    points: Vec<SweepPoint>,
}

/// One value of a [`Sweep`].
#[derive(Clone, Debug)]
pub struct SweepPoint {
    value: f64,
    loaded: Option<Loaded>,
    outcome: Outcome,
}

/// What came of one value. Each text says why there is no plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The best plan found.
    Plan(Box<Plan>),
    /// It is proved that there is no plan.
    Infeasible(String),
    /// No search has found a plan. One may exist.
    NotFound(String),
    /// With this value the problem is not valid, as when a `max` falls below its `min`.
    Invalid(String),
}

impl SweepPoint {
    /// The value of the key.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The problem under that value, unless it is [invalid](Outcome::Invalid).
    pub fn loaded(&self) -> Option<&Loaded> {
        self.loaded.as_ref()
    }

    /// What came of it.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// Its plan, if it has one.
    pub fn plan(&self) -> Option<&Plan> {
        if let Outcome::Plan(plan) = &self.outcome { Some(plan) } else { None }
    }

    /// It serves `agrinet::sweep`, and is no part of the API.
    #[doc(hidden)]
    pub fn set_outcome(&mut self, outcome: Outcome) {
        self.outcome = outcome;
    }

    fn solved(&self) -> Option<(&Problem, &Plan)> {
        Some((&self.loaded.as_ref()?.problem, self.plan()?))
    }

    fn totals(&self) -> Option<Totals> {
        self.solved().map(|(problem, plan)| Totals::new(problem, plan.into()))
    }

    /// Its `status` in JSON, and why it has no plan.
    fn status(&self) -> (String, Option<&str>) {
        match &self.outcome {
            Outcome::Plan(plan) => (plan.status().to_string(), None),
            Outcome::Infeasible(why) => ("infeasible".to_owned(), Some(why)),
            Outcome::NotFound(why) => ("not-found".to_owned(), Some(why)),
            Outcome::Invalid(why) => ("invalid".to_owned(), Some(why)),
        }
    }
}

impl ReadOptions {
    /// Reads a problem once for each value of a key, ready for `agrinet::sweep`.
    ///
    /// # Errors
    /// As for [`read`](crate::read), if no value makes a valid problem.
    pub fn load_sweep(&self, path: impl AsRef<Path>, variation: &Variation) -> Result<Sweep, Error> {
        Sweep::gather(variation, |value| {
            let text =
                if value.fract() == 0.0 && value.abs() < 1e15 { variation.show(value) } else { format!("{value:?}") };
            self.clone().set(variation.key(), text).load(path.as_ref())
        })
    }
}

impl Sweep {
    /// A sweep over problems that are built in code. The variation's key is then only a name.
    ///
    /// # Errors
    /// The first of `build`'s, if no value makes a problem.
    pub fn build<E: std::fmt::Display>(
        variation: &Variation,
        mut build: impl FnMut(f64) -> Result<Problem, E>,
    ) -> Result<Self, Error> {
        Self::gather(variation, |value| {
            let problem = build(value).map_err(|why| Error::at(variation.key(), why))?;
            Ok(Loaded { problem, warnings: Vec::new(), files: Vec::new(), reading: Default::default(), map: None })
        })
    }

    fn gather(variation: &Variation, mut load: impl FnMut(f64) -> Result<Loaded, Error>) -> Result<Self, Error> {
        let mut first_fault = None;
        let mut points = Vec::new();
        for &value in variation.values() {
            let (loaded, outcome) = match load(value) {
                Ok(loaded) => (Some(loaded), Outcome::NotFound("it has not been searched".to_owned())),
                // No other value mends these.
                Err(why) if why.causes().iter().any(|cause| cause.kind != ErrorKind::Invalid) => return Err(why),
                Err(why) => {
                    let causes: Vec<String> = why.causes().iter().map(ToString::to_string).collect();
                    first_fault.get_or_insert(why);
                    (None, Outcome::Invalid(causes.join("\n")))
                }
            };
            points.push(SweepPoint { value, loaded, outcome });
        }
        match first_fault.filter(|_| points.iter().all(|point| point.loaded.is_none())) {
            Some(why) => Err(why),
            None => Ok(Self { variation: variation.clone(), points }),
        }
    }

    /// The key that varies.
    pub fn key(&self) -> &str {
        self.variation.key()
    }

    /// One for each value, from the least.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// It serves `agrinet::sweep`, and is no part of the API.
    #[doc(hidden)]
    pub fn points_mut(&mut self) -> &mut [SweepPoint] {
        &mut self.points
    }

    /// The point with the lowest objective; of several within 1e-6 of it, that with the least value.
    pub fn best(&self) -> Option<&SweepPoint> {
        self.points.iter().find(|point| self.is_as_good_as_any(point))
    }

    fn is_as_good_as_any(&self, point: &SweepPoint) -> bool {
        let least = self.points.iter().filter_map(SweepPoint::plan).map(Plan::objective).fold(f64::INFINITY, f64::min);
        point.plan().is_some_and(|plan| answer::saving(plan.objective(), least) == 0.0)
    }

    /// The answer in words, and a table of what each value costs and saves.
    pub fn summary(&self) -> String {
        text::summary(&Answer::new(self))
    }

    /// `key`, the `best` value, and the `points`: each with its `value`, `status`, `objective`, `saving` on the last
    /// point before it that has a plan, `totals`, and its `plan` or the `reason` why it has none.
    pub fn to_json(&self) -> String {
        let mut before = None;
        let point = |point: &SweepPoint| {
            let (status, reason) = point.status();
            let objective = point.plan().map(Plan::objective);
            let saving = before.zip(objective).map(|(before, now)| answer::saving(before, now));
            before = objective.or(before);
            Node::map([
                ("value", point.value.into()),
                ("status", status.into()),
                ("objective", objective.into()),
                ("saving", saving.into()),
                ("reason", reason.into()),
                ("totals", plan_file::figures_to_node(&point.totals())),
                ("plan", point.solved().map(|(problem, plan)| plan_file::to_node(problem, plan)).into()),
            ])
        };
        let points = Node::list(self.points.iter().map(point));
        let best = self.best().map(SweepPoint::value);
        print::json(&Node::map([("key", self.key().into()), ("best", best.into()), ("points", points)]))
    }

    /// Finds out, before any long work, whether a sweep can be written here.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn check_path(path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        if !["json", "csv", "xlsx", "html", "htm"].contains(&extension(path).as_str()) {
            let why = "a sweep is written as .html, .json, .csv or .xlsx";
            return Err(Error::new(ErrorKind::Unsupported, path.display(), why));
        }
        check_output_path(path)
    }

    /// Writes `.json`, the table as `.csv` or `.xlsx`, or an `.html` page with a plot in which each point opens the
    /// report of its plan.
    ///
    /// # Errors
    /// Another extension, or a file that cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        Self::check_path(path)?;
        let failed = |why: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Unwritable, path.display(), format_args!("cannot be written: {why}"))
        };
        let answer = Answer::new(self);
        let contents = match extension(path).as_str() {
            "json" => self.to_json().into_bytes(),
            "csv" => answer.table().to_csv().map_err(|why| failed(&why))?,
            "xlsx" => workbook(&[], &[answer.table()]).map_err(|why| failed(&why))?,
            _ => page::html(&answer).into_bytes(),
        };
        write_file(path, &contents)
    }
}
