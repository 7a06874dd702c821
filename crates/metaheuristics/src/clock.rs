//! Where a search reads the time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

#[derive(Debug)]
struct Driven {
    origin: Instant,
    nanoseconds: AtomicU64,
    tick: u64,
}

/// The machine's clock, or one that a test drives. Clones share the time. It serves our tests, and is no part of the API.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<Driven>>);

impl Clock {
    /// A clock that moves on by `tick` each time it is read, and by nothing else. On one thread a search under a time
    /// limit then takes the same course on every machine.
    pub fn ticking(tick: Duration) -> Self {
        let tick = u64::try_from(tick.as_nanos()).unwrap_or(u64::MAX);
        Self(Some(Arc::new(Driven { origin: Instant::now(), nanoseconds: AtomicU64::new(0), tick })))
    }

    /// The time.
    #[inline]
    pub fn now(&self) -> Instant {
        match &self.0 {
            None => Instant::now(),
            Some(clock) => {
                clock.origin + Duration::from_nanos(clock.nanoseconds.fetch_add(clock.tick, Ordering::Relaxed))
            }
        }
    }

    /// The time that has passed since an earlier reading.
    #[inline]
    pub fn since(&self, earlier: Instant) -> Duration {
        self.now().saturating_duration_since(earlier)
    }
}
