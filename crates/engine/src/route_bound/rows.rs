//! The rows and columns of the master problem, and what each column adds to each row.

use std::sync::Arc;

use super::relaxed::Relaxed;
use super::terms::widened;

/// Each asks that a sum is at least some value; an upper limit is negated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Row {
    /// The client is visited, taken in or skipped, exactly once.
    Served(usize),
    FewestSites(usize),
    MostSites(usize),
    /// An open site's capacity, as 1.
    Intake(usize),
    SiteTrips(usize),
    FewestTrips(usize),
    MostTrips(usize),
    TruckTrips(usize),
    /// A client goes to a site no more than that is open.
    Link {
        client: usize,
        site: usize,
    },
    /// An open site's own client is taken in, by it or by another at the same place.
    Hosted {
        client: usize,
        site: usize,
    },
    /// Trucks enter a set of clients this often, less the [relief](Relaxed::relief) of those that need no visit.
    Capacity {
        clients: Arc<[u16]>,
        trips: usize,
    },
    /// The two sides of a branch on the trips from a site.
    SendsAtLeast {
        site: usize,
        trips: usize,
    },
    SendsAtMost {
        site: usize,
        trips: usize,
    },
    /// The two sides of a branch on how often trucks enter a set.
    EnteredAtLeast {
        clients: Arc<[u16]>,
        times: usize,
    },
    EnteredAtMost {
        clients: Arc<[u16]>,
        times: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Column {
    Site(usize),
    Skip(usize),
    TakenIn {
        client: usize,
        site: usize,
    },
    /// A walk, which may call at a client more than once.
    Trip {
        base: usize,
        stops: Arc<[u16]>,
    },
}

impl Row {
    pub(super) fn least(&self, relaxed: &Relaxed) -> f64 {
        match *self {
            Self::Served(_) => 1.0,
            Self::FewestSites(count) | Self::FewestTrips(count) => count as f64,
            Self::Capacity { trips: count, .. } | Self::EnteredAtLeast { times: count, .. } => count as f64,
            Self::MostSites(count) | Self::MostTrips(count) | Self::EnteredAtMost { times: count, .. } => {
                -(count as f64)
            }
            Self::SendsAtLeast { trips, .. } => trips as f64,
            Self::SendsAtMost { trips, .. } => -(trips as f64),
            Self::TruckTrips(truck) => -(relaxed.trucks[truck].most_trips as f64),
            Self::Intake(_) | Self::SiteTrips(_) | Self::Link { .. } | Self::Hosted { .. } => 0.0,
        }
    }

    /// The set whose entries it counts, and what each counts for.
    pub(super) fn entered(&self) -> Option<(&[u16], f64)> {
        match self {
            Self::Capacity { clients, .. } | Self::EnteredAtLeast { clients, .. } => Some((clients, 1.0)),
            Self::EnteredAtMost { clients, .. } => Some((clients, -1.0)),
            _ => None,
        }
    }

    /// Whether it is added only while it is of use.
    pub(super) fn is_cut(&self) -> bool {
        matches!(self, Self::Link { .. } | Self::Capacity { .. })
    }
}

impl Column {
    pub(super) fn cost(&self, relaxed: &Relaxed) -> f64 {
        match self {
            Self::Site(site) => relaxed.sites[*site].opening_cost,
            Self::Skip(client) => relaxed.clients[*client].skip_cost.unwrap_or(f64::INFINITY),
            Self::TakenIn { .. } => 0.0,
            Self::Trip { base, stops } => relaxed.trip_cost(*base, stops),
        }
    }

    /// The site that must be open for it.
    pub(super) fn site(&self, relaxed: &Relaxed) -> Option<usize> {
        match self {
            Self::Site(site) | Self::TakenIn { site, .. } => Some(*site),
            Self::Skip(_) => None,
            Self::Trip { base, .. } => Some(relaxed.bases[*base].site),
        }
    }
}

/// A row's number and a coefficient in it.
pub(super) type Entry = (u32, f64);

/// Finds the entries of a column without looking at every row.
pub(super) struct Index<'a> {
    relaxed: &'a Relaxed,
    rows: &'a [Row],
    /// By site: the entries of opening it, and of a trip from it, which leave out the rows of types.
    of_sites: Vec<Vec<Entry>>,
    of_trips: Vec<Vec<Entry>>,
    of_trucks: Vec<Option<u32>>,
    intakes: Vec<Option<u32>>,
    /// By client: its links with their sites, and its rows of hosting.
    links: Vec<Vec<(usize, u32)>>,
    hosted: Vec<Vec<u32>>,
    /// The rows that count entries to a set, and by client a bit for each whose set holds it.
    sets: Vec<Entry>,
    members: Vec<u64>,
}

impl<'a> Index<'a> {
    /// The rows begin with one for each client.
    pub(super) fn new(relaxed: &'a Relaxed, rows: &'a [Row]) -> Self {
        let sites = relaxed.sites.len();
        let clients = relaxed.clients.len();
        let words = rows.iter().filter_map(Row::entered).count().div_ceil(64);
        let mut index = Self {
            relaxed,
            rows,
            of_sites: vec![Vec::new(); sites],
            of_trips: vec![Vec::new(); sites],
            of_trucks: vec![None; relaxed.trucks.len()],
            intakes: vec![None; sites],
            links: vec![Vec::new(); clients],
            hosted: vec![Vec::new(); clients],
            sets: Vec::new(),
            members: vec![0; clients * words],
        };
        for (row, number) in rows.iter().zip(0..) {
            index.add(row, number, words);
        }
        index
    }

    fn add(&mut self, row: &Row, number: u32, words: usize) {
        let to_all = |lists: &mut [Vec<Entry>], value| lists.iter_mut().for_each(|list| list.push((number, value)));
        match *row {
            Row::Served(_) => {}
            Row::FewestSites(_) => to_all(&mut self.of_sites, 1.0),
            Row::MostSites(_) => to_all(&mut self.of_sites, -1.0),
            Row::FewestTrips(_) => to_all(&mut self.of_trips, 1.0),
            Row::MostTrips(_) => to_all(&mut self.of_trips, -1.0),
            Row::TruckTrips(truck) => self.of_trucks[truck] = Some(number),
            Row::Intake(site) => {
                self.of_sites[site].push((number, 1.0));
                self.intakes[site] = Some(number);
            }
            Row::SiteTrips(site) => {
                self.of_sites[site].push((number, self.relaxed.sites[site].max_trips as f64));
                self.of_trips[site].push((number, -1.0));
            }
            Row::SendsAtLeast { site, .. } => self.of_trips[site].push((number, 1.0)),
            Row::SendsAtMost { site, .. } => self.of_trips[site].push((number, -1.0)),
            Row::Link { client, site } => {
                self.of_sites[site].push((number, 1.0));
                self.links[client].push((site, number));
            }
            Row::Hosted { client, site } => {
                self.of_sites[site].push((number, -1.0));
                self.hosted[client].push(number);
            }
            Row::Capacity { .. } | Row::EnteredAtLeast { .. } | Row::EnteredAtMost { .. } => {
                let Some((clients, value)) = row.entered() else { return };
                let bit = self.sets.len();
                for &client in clients {
                    self.members[usize::from(client) * words + bit / 64] |= 1 << (bit % 64);
                }
                self.sets.push((number, value));
            }
        }
    }

    /// What a trip adds whatever its stops.
    pub(super) fn per_trip(&self, base: usize, add: &mut impl FnMut(Entry)) {
        let base = &self.relaxed.bases[base];
        self.of_trips[base.site].iter().copied().for_each(&mut *add);
        if let Some(row) = self.of_trucks[base.truck] {
            add((row, -1.0));
        }
    }

    /// What it adds that a client goes to a site.
    fn per_client(&self, client: usize, site: usize, add: &mut impl FnMut(Entry)) {
        add((client as u32, 1.0));
        if let Some(link) = self.links[client].iter().find(|link| link.0 == site) {
            add((link.1, -1.0));
        }
        if let Some(row) = self.intakes[site] {
            add((row, -self.relaxed.clients[client].supply / widened(self.relaxed.sites[site].capacity)));
        }
    }

    /// What a call adds, beside entering sets.
    pub(super) fn per_call(&self, client: usize, site: usize, add: &mut impl FnMut(Entry)) {
        self.per_client(client, site, add);
        let direct_trips = self.relaxed.clients[client].direct_trips as f64;
        if direct_trips > 0.0 {
            self.of_trips[site].iter().for_each(|&(row, value)| add((row, value * direct_trips)));
        }
    }

    /// The sets that a leg enters. It comes from outside all of them if `from` is `None`.
    fn per_leg(&self, from: Option<usize>, to: usize, add: &mut impl FnMut(Entry)) {
        self.each_set(|word| self.membership(to, word) & !from.map_or(0, |from| self.membership(from, word)), add);
    }

    /// What the duals pay for entering the sets that hold both these clients.
    pub(super) fn paid_for_both(&self, a: usize, b: usize, duals: &[f64]) -> f64 {
        let mut paid = 0.0;
        let shared = |word| self.membership(a, word) & self.membership(b, word);
        self.each_set(shared, &mut |(row, value)| paid += value * duals[row as usize]);
        paid
    }

    #[inline]
    fn membership(&self, client: usize, word: usize) -> u64 {
        self.members[client * self.sets.len().div_ceil(64) + word]
    }

    #[inline]
    fn each_set(&self, bits: impl Fn(usize) -> u64, add: &mut impl FnMut(Entry)) {
        for word in 0..self.sets.len().div_ceil(64) {
            let mut left = bits(word);
            while left != 0 {
                add(self.sets[64 * word + left.trailing_zeros() as usize]);
                left &= left - 1;
            }
        }
    }

    fn per_absence(&self, client: usize, add: &mut impl FnMut(Entry)) {
        self.per_leg(None, client, &mut |(row, _)| {
            if let Row::Capacity { clients, .. } = &self.rows[row as usize] {
                let load = clients.iter().map(|&member| self.relaxed.clients[usize::from(member)].load).sum();
                add((row, self.relaxed.relief(client, load, clients.len())));
            }
        });
    }

    /// All that a column adds. A row may come more than once.
    pub(super) fn entries(&self, column: &Column, add: &mut impl FnMut(Entry)) {
        match column {
            Column::Site(site) => self.of_sites[*site].iter().copied().for_each(add),
            Column::Skip(client) => {
                add((*client as u32, 1.0));
                self.per_absence(*client, add);
            }
            Column::TakenIn { client, site } => {
                self.per_client(*client, *site, add);
                self.per_absence(*client, add);
                self.hosted[*client].iter().for_each(|&row| add((row, 1.0)));
            }
            Column::Trip { base, stops } => {
                self.per_trip(*base, add);
                let mut from = None;
                for stop in stops.iter().map(|&stop| usize::from(stop)) {
                    self.per_call(stop, self.relaxed.bases[*base].site, add);
                    self.per_leg(from, stop, add);
                    from = Some(stop);
                }
            }
        }
    }

    pub(super) fn reduced_cost(&self, column: &Column, duals: &[f64]) -> f64 {
        let mut cost = column.cost(self.relaxed);
        self.entries(column, &mut |(row, value)| cost -= value * duals[row as usize]);
        cost
    }
}

/// Adds up the entries of one column after another, row by row.
pub(super) struct Sums {
    values: Vec<f64>,
    touched: Vec<u32>,
}

impl Sums {
    pub(super) fn new(rows: usize) -> Self {
        Self { values: vec![0.0; rows], touched: Vec::new() }
    }

    pub(super) fn of(&mut self, index: &Index<'_>, column: &Column) -> impl Iterator<Item = Entry> {
        index.entries(column, &mut |(row, value)| {
            if self.values[row as usize] == 0.0 {
                self.touched.push(row);
            }
            self.values[row as usize] += value;
        });
        let values = &mut self.values;
        self.touched
            .drain(..)
            .map(|row| (row, std::mem::take(&mut values[row as usize])))
            .filter(|entry| entry.1 != 0.0)
    }
}
