//! Working memory that threads borrow.

use std::sync::{Mutex, PoisonError};

/// A search takes memory for every vertex, which is too dear to allocate for each task that rayon splits off.
#[derive(Debug)]
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    pub(crate) fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// Works with an idle item, or else with a new one.
    pub(crate) fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let item = idle().pop();
        let mut item = item.unwrap_or_else(make);
        let result = work(&mut item);
        idle().push(item);
        result
    }
}
