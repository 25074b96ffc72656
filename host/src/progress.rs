//! Progress of long jobs. The library prints nothing unless a program calls [`show`].

use indicatif::{ProgressBar, ProgressStyle, WeakProgressBar};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How long a job may take before its progress is shown.
const PATIENCE: Duration = Duration::from_millis(700);
const REFRESH: Duration = Duration::from_millis(100);

/// The counters in use, outermost first, for as long as progress is shown.
static COUNTERS: Mutex<Option<Vec<WeakProgressBar>>> = Mutex::new(None);

fn counters() -> MutexGuard<'static, Option<Vec<WeakProgressBar>>> {
    COUNTERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A counter of `steps`, which is shown for as long as it lives.
pub(crate) fn bar(what: &'static str, steps: usize) -> ProgressBar {
    let counter = ProgressBar::hidden().with_message(what);
    counter.set_length(steps as u64);
    if let Some(counters) = counters().as_mut() {
        counters.retain(|counter| counter.upgrade().is_some());
        counters.push(counter.downgrade());
    }
    counter
}

/// What to show while no job counts its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Otherwise {
    /// A spinner with the time so far, for a program that is at work throughout.
    Spin,
    /// Nothing, for a program that also waits or prints.
    Rest,
}

/// Shows progress until it is dropped.
#[derive(Debug)]
#[must_use = "progress is shown only while this lives"]
pub struct Shown(Option<(Sender<()>, JoinHandle<()>)>);

/// Shows the progress of long jobs on standard error, if that is a terminal.
pub fn show(otherwise: Otherwise) -> Shown {
    let mut counters = counters();
    if !std::io::stderr().is_terminal() || counters.is_some() {
        return Shown(None);
    }
    let (stop, stopped) = mpsc::channel();
    let watcher = thread::Builder::new().spawn(move || {
        let (start, line) = (Instant::now(), ProgressBar::new_spinner());
        while stopped.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
            if start.elapsed() > PATIENCE {
                refresh(&line, otherwise);
            }
        }
        line.finish_and_clear();
    });
    *counters = watcher.is_ok().then(Vec::new);
    Shown(watcher.ok().map(|watcher| (stop, watcher)))
}

fn refresh(line: &ProgressBar, otherwise: Otherwise) {
    let outermost = counters().iter().flatten().find_map(WeakProgressBar::upgrade);
    match outermost.filter(|counter| counter.elapsed() > 2 * REFRESH) {
        Some(counter) => {
            line.set_style(style("{spinner} {msg} {wide_bar} {percent}% {elapsed}"));
            line.set_message(counter.message());
            line.set_length(counter.length().unwrap_or(0));
            line.set_position(counter.position());
        }
        None if otherwise == Otherwise::Spin => {
            line.set_style(style("{spinner} Working {elapsed}"))
        }
        None => line.set_style(style("")),
    }
    line.tick();
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Drop for Shown {
    fn drop(&mut self) {
        if let Some((stop, watcher)) = self.0.take() {
            drop(stop);
            let _ = watcher.join();
            *counters() = None;
        }
    }
}
