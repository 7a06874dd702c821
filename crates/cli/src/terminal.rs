//! Standard output, standard error, the progress bar and Ctrl-C.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::time::Duration;

use agrinet::io::Reading;
use agrinet::model::Figure;
use agrinet::{Cancel, Options};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::Failure;

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(why) if why.kind() != ErrorKind::BrokenPipe => {
            crate::refuse(format!("cannot write to standard output: {why}"))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error; if that fails there is nowhere left to say so.
pub(crate) fn tell(label: &str, message: impl Display) {
    let message = message
        .to_string()
        .replace('\n', "\n  ")
        .replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}");
    writeln!(std::io::stderr(), "{label}: {message}").ok();
}

pub(crate) fn warn_all(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// Says in brief what was read, and then the warnings.
pub(crate) fn account(reading: &Reading) {
    reading.brief().iter().for_each(|line| tell("read", line));
    warn_all(reading.warnings());
}

/// A switch that the first Ctrl-C throws. Another, a second or more later, ends the program at once; sooner it may
/// be the same one, sent to both the process and its group.
pub(crate) fn cancel_on_ctrl_c() -> Cancel {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let mut first = None;
    let handler = move || {
        if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
            std::process::exit(130);
        }
        switch.cancel();
    };
    if let Err(why) = ctrlc::set_handler(handler) {
        tell("warning", format_args!("Ctrl-C will not keep the best plan: {why}"));
    }
    cancel
}

/// Runs a search behind a progress bar, which draws only if standard error is a terminal.
pub(crate) fn with_progress<T>(options: Options, search: impl FnOnce(&Options) -> T) -> T {
    const WIDTH: usize = 24;
    let limit = options.time_allowed();
    let clock = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let elapsed = state.elapsed().as_secs_f64();
        let _ = match limit.map(|limit| limit.as_secs_f64()) {
            Some(limit) => write!(
                out,
                "[{:·<WIDTH$}] {elapsed:.1} of {limit:.1} s",
                "#".repeat(((elapsed / limit).min(1.0) * WIDTH as f64) as usize)
            ),
            None => write!(out, "{elapsed:.1} s"),
        };
    };
    let style = ProgressStyle::with_template("{spinner} {clock}  {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner()
        .with_style(style.with_key("clock", clock))
        .with_message("searching; Ctrl-C keeps the best so far");
    bar.enable_steady_tick(Duration::from_millis(100));
    let shown = bar.clone();
    let options = if bar.is_hidden() {
        options
    } else {
        options.report_bounds().observer(move |progress| {
            let bound =
                progress.bound.map_or(String::new(), |bound| format!(", and none is below {:.8}", Figure(bound)));
            shown.set_message(format!("best {:.8}{bound}; Ctrl-C keeps it", Figure(progress.objective)))
        })
    };
    let result = search(&options);
    bar.finish_and_clear();
    result
}
