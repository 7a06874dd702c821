//! The time of one command, reading included.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use agrinet::{Cancel, Error, Options, io};

use crate::arguments::Effort;
use crate::maps::MapProgress;
use crate::{Failure, terminal};

/// Reading may run this far over the time limit, so that a small problem gets a plan however short the limit.
const READING_GRACE: Duration = Duration::from_millis(200);

/// The clock of one command, which runs from before its files are read.
pub(crate) struct Clock {
    started: Instant,
    pub(crate) options: Options,
    cancel: Cancel,
    threads: usize,
    /// Whether the user set the limit. The default one leaves out a road map, which can take longer than all of it.
    is_limit_given: bool,
}

impl Clock {
    pub(crate) fn start(effort: &Effort) -> Self {
        let cancel = terminal::cancel_on_ctrl_c();
        let threads = effort.threads.map_or(0, usize::from);
        let options = Options::new().method(effort.method).seed(effort.seed).threads(threads).cancel(cancel.clone());
        let options = effort
            .time_limit
            .into_iter()
            .fold(effort.iterations.into_iter().fold(options, Options::iterations), Options::time_limit);
        Self { started: Instant::now(), options, cancel, threads, is_limit_given: effort.time_limit.is_some() }
    }

    /// Reads on another thread, so that the time limit and Ctrl-C hold for a huge file or a slow disk too.
    pub(crate) fn read<T: Send + 'static, E: Into<Error> + Send + 'static>(
        &mut self,
        options: io::ReadOptions,
        read: impl FnOnce(io::ReadOptions) -> Result<T, E> + Send + 'static,
    ) -> Result<T, Failure> {
        let map = MapProgress::new();
        let options = map.watch(options.map_threads(self.threads));
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(read(options)));
        loop {
            let received = receiver.recv_timeout(Duration::from_millis(10));
            if map.has_begun() && !self.is_limit_given {
                self.started = Instant::now();
            }
            match received {
                Ok(read) => return Ok(read?),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Solver("reading failed".to_owned()).into()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.cancel.is_cancelled()
                || self.options.time_allowed().is_some_and(|limit| self.started.elapsed() > limit + READING_GRACE)
            {
                let why =
                    "no plan was found: the time ran out, or Ctrl-C was pressed, while the input was still being read";
                let advice = "; `agrinet inspect` prepares a road map without a limit, and keeps it for later runs";
                return Err(Error::Solver(format!("{why}{}", if map.has_begun() { advice } else { "" })).into());
            }
        }
    }

    /// Gives each of several searches the default time, unless the user has set a limit for all.
    pub(crate) fn allow_for(&mut self, searches: usize) {
        if let Some(each) = self.options.time_allowed().filter(|_| !self.is_limit_given) {
            self.options = self.options.clone().time_limit(each * searches as u32);
        }
    }

    /// The options, with what is left of the time.
    pub(crate) fn remaining(&self) -> Options {
        let left = self.options.time_allowed().map(|limit| limit.saturating_sub(self.started.elapsed()));
        left.into_iter().fold(self.options.clone(), Options::time_limit)
    }
}
