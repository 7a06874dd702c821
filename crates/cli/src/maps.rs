//! The work on a road map, as the terminal sees it: its cache and its progress.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use agrinet::io::ReadOptions;
use agrinet::roads::{Progress, Stage};
use indicatif::{ProgressBar, ProgressStyle};

const STEPS: u64 = 100;

/// The folder that `AGRINET_CACHE` names, none if that is empty, and else one in the user's cache.
pub(crate) fn cache_folder() -> Option<PathBuf> {
    match std::env::var_os("AGRINET_CACHE") {
        Some(folder) if folder.is_empty() => None,
        Some(folder) => Some(folder.into()),
        None => Some(user_cache()?.join("agrinet").join("roads")),
    }
}

fn user_cache() -> Option<PathBuf> {
    let named = std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" }).map(PathBuf::from);
    named.filter(|folder| folder.is_absolute()).or_else(|| Some(std::env::home_dir()?.join(".cache")))
}

/// A progress bar that appears once a map is read, if standard error is a terminal, and goes when it is dropped.
pub(crate) struct MapProgress {
    bar: ProgressBar,
    has_begun: Arc<AtomicBool>,
}

impl MapProgress {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("[{bar:24}] {percent:>3}%  {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("#·");
        Self { bar: ProgressBar::new(STEPS).with_style(style), has_begun: Arc::default() }
    }

    pub(crate) fn watch(&self, options: ReadOptions) -> ReadOptions {
        let bar = self.bar.clone();
        let has_begun = Arc::clone(&self.has_begun);
        options.map_observer(move |progress: Progress| {
            has_begun.store(true, Ordering::Relaxed);
            if !bar.is_hidden() && !bar.is_finished() {
                bar.set_position((progress.share * STEPS as f64) as u64);
                bar.set_message(match progress.stage {
                    Stage::Reading => "reading the map",
                    Stage::Preparing => "preparing its roads",
                    _ => "measuring the distances",
                });
            }
            ControlFlow::Continue(())
        })
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.has_begun.load(Ordering::Relaxed)
    }
}

impl Drop for MapProgress {
    fn drop(&mut self) {
        if self.has_begun() {
            self.bar.finish_and_clear();
        }
    }
}
