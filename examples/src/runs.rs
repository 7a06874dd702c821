//! Reading problems, and solving many of them repeatably.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use agrinet::{Method, Network, Options, Plan, Problem};

use crate::Fallible;
use crate::numbers::list;

/// Reads a problem from the examples' data folder.
///
/// # Errors
/// If the file is missing or faulty.
pub fn read(file: &str) -> Fallible<Problem> {
    Ok(agrinet::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(file))?)
}

/// A method with a count of iterations or nodes. It gets one thread, because `auto` searches differently on more.
pub fn counted(method: Method, iterations: u64) -> Options {
    Options::new().method(method).iterations(iterations).threads(1)
}

/// Does work that would otherwise spread over the cores, and differ with their number.
///
/// # Errors
/// If the thread cannot be started.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Fallible<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(work))
}

/// The ids of a plan's open sites.
pub fn open_sites(network: &Network, plan: &Plan) -> String {
    list(plan.decisions().open.iter().map(|&site| network.id(site)))
}

/// Does a job for each item, one at a time on each core, and returns the results in the items' order.
///
/// Rayon does not suit: a worker that waits for a solve's own pool takes the next job, until all run at once.
///
/// # Errors
/// That of the first item whose job fails.
///
/// # Panics
/// If a job does.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], job: impl Fn(&T) -> Fallible<R> + Sync) -> Fallible<Vec<R>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return done };
            done.push((index, job(item)));
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("no job panics")).collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
