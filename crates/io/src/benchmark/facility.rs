//! Capacitated facility location, in the layouts of Holmberg, Rönnqvist and Yuan (1999) and of OR-Library's "cap" files
//! (Beasley 1990). Both start with the two counts, and then each site's capacity and opening cost.

use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::{Distance, MAX_SITES, MAX_SOURCES, Problem, Site, Source, Table};

use super::Reading;
use super::metric::as_given;
use super::tokens::Tokens;
use crate::Error;
use crate::error::quoted;

#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) sites: usize,
    pub(super) customers: usize,
}

impl Counts {
    /// How many numbers come before the demands and costs.
    pub(super) fn head(self) -> usize {
        2 + 2 * self.sites
    }

    /// How many demands and costs there are.
    pub(super) fn body(self) -> usize {
        self.customers * (1 + self.sites)
    }
}

/// The order of the demands and costs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// Holmberg: all demands, then each site's costs.
    BySite,
    /// OR-Library: each customer's demand and costs.
    ByCustomer,
}

impl Order {
    pub(super) fn demand_at(self, counts: Counts, customer: usize) -> usize {
        match self {
            Self::BySite => customer,
            Self::ByCustomer => customer * (1 + counts.sites),
        }
    }

    fn cost_at(self, counts: Counts, site: usize, customer: usize) -> usize {
        match self {
            Self::BySite => (1 + site) * counts.customers + customer,
            Self::ByCustomer => self.demand_at(counts, customer) + 1 + site,
        }
    }
}

/// The problem, and its rule for distances.
pub(super) fn read(text: &str, order: Order, reading: &mut Reading<'_>) -> Result<(Problem, String), Error> {
    let tokens = &mut Tokens::new(text, reading.file);
    let counts = Counts {
        sites: tokens.count("the number of facilities", MAX_SITES)?,
        customers: tokens.count("the number of customers", MAX_SOURCES)?,
    };
    let sites = (1..=counts.sites).map(|number| site(number, tokens)).collect::<Result<Vec<_>, _>>()?;
    let body = tokens.numbers(counts.body(), "a demand or a cost")?;
    warn_of_leftovers(tokens, reading);

    let source = |customer: usize| Source::new((customer + 1).to_string(), body[order.demand_at(counts, customer)]);
    let sources: Vec<Source> = (0..counts.customers).map(source).collect();
    let demand: f64 = sources.iter().map(|source| source.supply).sum();
    if order == Order::ByCustomer && sites.iter().any(|site| site.capacity.is_some_and(|room| room < demand)) {
        reading.warn(
            "each customer goes to a single site here; OR-Library's published optima let a demand be split, and so \
             may be lower",
        );
    }
    let row = |site| (0..counts.customers).map(|customer| Some(body[order.cost_at(counts, site, customer)])).collect();
    let costs = (0..counts.sites).map(row).collect();
    let table = Table::new(sites.iter().map(|site| &site.id), sources.iter().map(|source| &source.id), costs);
    let builder = Clustering::builder()
        .name(reading.stem())
        .sources(sources)
        .sites(sites)
        .transport(Transport::Star)
        .distance(Distance::new().with_tables([table]));
    Ok((reading.built(builder.build())?, as_given("costs", reading)))
}

fn site(number: usize, tokens: &mut Tokens<'_>) -> Result<Site, Error> {
    // OR-Library's capa, capb and capc each stand for four problems.
    if tokens.peek().is_some_and(|word| word.eq_ignore_ascii_case("capacity")) {
        return Err(tokens.fault("the word \"capacity\" stands for a number; replace it with the capacity to use"));
    }
    let capacity = tokens.number("a facility's capacity")?;
    let opening_cost = tokens.number("a facility's opening cost")?;
    Ok(Site::new(format!("site-{number}")).with_capacity(capacity).with_opening_cost(opening_cost))
}

/// Some of Holmberg's published files trail stray numbers, so these are no error.
fn warn_of_leftovers(tokens: &mut Tokens<'_>, reading: &mut Reading<'_>) {
    let Some(first) = tokens.peek() else { return };
    let place = tokens.place();
    let count = std::iter::from_fn(|| tokens.word("a number").ok()).count();
    reading.notes.warn(
        place,
        format_args!(
            "{count} number(s) from {} on are left over after the last cost, and were not read; are the counts and \
             the layout right?",
            quoted(first)
        ),
    );
}
