//! HiGHS threads that their callers have left. In presolve HiGHS looks at nothing but the clock, so such a thread can
//! hold a core and its model's memory for many seconds. New solves wait rather than let them pile up.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use agrinet_metaheuristics::Interrupt;

/// A model with at least this many coefficients can be slow to stop.
const LARGE_MODEL: usize = 20_000;
/// A large model waits while this many threads are left over.
const MOST_FOR_LARGE: usize = 2;
/// A small one stops within milliseconds, and so need not wait for others.
const MOST_FOR_SMALL: usize = 8;
const POLL: Duration = Duration::from_millis(5);

/// Those of the whole process.
pub(super) static STRAGGLERS: Stragglers = Stragglers::new();

pub(super) struct Stragglers(Mutex<Vec<JoinHandle<()>>>);

impl Stragglers {
    const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    fn running(&self) -> MutexGuard<'_, Vec<JoinHandle<()>>> {
        let mut threads = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        threads.retain(|thread| !thread.is_finished());
        threads
    }

    pub(super) fn add(&self, thread: JoinHandle<()>) {
        self.running().push(thread);
    }

    fn has_room(&self, coefficients: usize) -> bool {
        self.running().len() < if coefficients >= LARGE_MODEL { MOST_FOR_LARGE } else { MOST_FOR_SMALL }
    }

    /// Waits until a model of this size may start. Returns false if the interrupt comes first.
    pub(super) fn wait_for_room(&self, coefficients: usize, interrupt: &Interrupt) -> bool {
        while !interrupt.is_due() {
            if self.has_room(coefficients) {
                return true;
            }
            std::thread::sleep(POLL);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use agrinet_metaheuristics::{Cancel, Control};

    use super::*;

    #[test]
    fn a_solve_waits_until_a_thread_ends_or_it_is_cancelled() {
        let stragglers = Stragglers::new();
        let leave_one = || {
            let (keep_alive, ended) = mpsc::channel::<()>();
            stragglers.add(std::thread::spawn(move || _ = ended.recv()));
            keep_alive
        };
        let mut alive: Vec<_> = (0..MOST_FOR_LARGE).map(|_| leave_one()).collect();
        assert!(!stragglers.has_room(LARGE_MODEL) && stragglers.has_room(10));
        alive.extend((MOST_FOR_LARGE..MOST_FOR_SMALL).map(|_| leave_one()));
        assert!(!stragglers.has_room(10));

        let cancel = Cancel::new();
        let interrupt = Control::new().cancel(cancel.clone()).interrupt();
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| stragglers.wait_for_room(LARGE_MODEL, &interrupt));
            cancel.cancel();
            assert!(!waiting.join().unwrap());
        });
        alive.truncate(MOST_FOR_LARGE - 1);
        assert!(stragglers.wait_for_room(LARGE_MODEL, &Interrupt::default()));
    }
}
