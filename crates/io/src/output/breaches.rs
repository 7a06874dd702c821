//! Which routes and places the broken rules are about.

use std::collections::HashMap;

use agrinet_model::{Place, Problem};

use super::{Checked, Errand};

/// What can be marked on a map or a sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Culprit {
    Trip(Errand),
    Place(Place),
}

#[derive(Default)]
pub(crate) struct Breaches<'a> {
    /// Each broken rule, with what it is about; a rule on a count may be about nothing that can be marked.
    pub(crate) all: Vec<(&'a str, Vec<Culprit>)>,
    by_culprit: HashMap<Culprit, Vec<&'a str>>,
}

/// The checker's words for each thing, such as `source "A"` or `truck 2 of type "van"`. Only its messages say what a
/// rule is about.
struct Vocabulary(HashMap<String, Vec<Culprit>>);

impl<'a> Breaches<'a> {
    pub(crate) fn new(problem: &Problem, plan: Checked<'a>) -> Self {
        let mut breaches = Self::default();
        if plan.report().is_feasible() {
            return breaches;
        }
        let vocabulary = Vocabulary::new(problem, plan);
        for violation in plan.report().violations() {
            let mut culprits = vocabulary.find_in(&violation.message);
            // In "route 1 from site X carries too much", the site only tells which route is meant.
            let is_exact = |culprit: &Culprit| matches!(culprit, Culprit::Trip(_) | Culprit::Place(Place::Source(_)));
            if culprits.iter().any(is_exact) {
                culprits.retain(is_exact);
            }
            for &culprit in &culprits {
                breaches.by_culprit.entry(culprit).or_default().push(&violation.message);
            }
            breaches.all.push((&violation.message, culprits));
        }
        breaches
    }

    pub(crate) fn of_trip(&self, errand: Errand) -> &[&'a str] {
        self.by_culprit.get(&Culprit::Trip(errand)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn of_place(&self, place: Place) -> &[&'a str] {
        self.by_culprit.get(&Culprit::Place(place)).map_or(&[], Vec::as_slice)
    }
}

impl Vocabulary {
    fn new(problem: &Problem, plan: Checked<'_>) -> Self {
        let network = problem.network();
        let route = |index: usize| Culprit::Trip(Errand::Route(index + 1));
        let mut words = HashMap::new();
        for place in network.places() {
            words.insert(format!("{} \"{}\"", place.role(), network.id(place)), vec![Culprit::Place(place)]);
        }
        for index in 0..plan.decisions().routes.len() {
            words.insert(format!("route {}", index + 1), vec![route(index)]);
        }
        for day in plan.report().days() {
            let vehicle = &problem.vehicles()[day.truck.vehicle.index()].id;
            let routes = day.routes.iter().copied().map(route).collect();
            words.insert(format!("truck {} of type \"{vehicle}\"", day.truck.number), routes);
        }
        Self(words)
    }

    /// Takes the longest phrase at each word, so that an id such as `route 2` is not read as a route.
    fn find_in(&self, message: &str) -> Vec<Culprit> {
        let mut found = Vec::new();
        let mut rest = message;
        while !rest.is_empty() {
            let ends = rest.match_indices([' ', ',']).map(|(end, _)| end).chain([rest.len()]);
            let phrase = ends.rev().find_map(|end| Some((end, self.0.get(&rest[..end])?)));
            if let Some((end, culprits)) = phrase {
                found.extend(culprits);
                rest = &rest[end..];
            }
            rest = rest.split_once(' ').map_or("", |(_, after)| after);
        }
        found
    }
}
