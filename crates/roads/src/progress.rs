//! Reports of progress, and the way to cancel.

use std::ops::ControlFlow;

use crate::Error;

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading the map.
    Reading,
    /// Preparing the network for fast searches.
    Preparing,
    /// Filling a table.
    Measuring,
}

/// How far the work has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// The part of that stage that is done, from 0 to 1. A stage can start again.
    pub share: f64,
}

/// Hears of progress, often and from any thread. `Break` ends the work with [`Error::Cancelled`].
pub type Observer<'a> = dyn Fn(Progress) -> ControlFlow<()> + Sync + 'a;

/// An observer, if there is one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reporter<'a>(pub(crate) Option<&'a Observer<'a>>);

impl Reporter<'_> {
    pub(crate) fn report(self, stage: Stage, share: f64) -> Result<(), Error> {
        match self.0 {
            Some(observer) if observer(Progress { stage, share: share.clamp(0.0, 1.0) }).is_break() => {
                Err(Error::Cancelled)
            }
            _ => Ok(()),
        }
    }
}

impl std::fmt::Debug for Reporter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.0.is_some() { "observed" } else { "unobserved" })
    }
}
