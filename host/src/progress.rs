//! Progress of long jobs.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar of `steps` on standard error. It shows only on a terminal, and clears when dropped.
pub(crate) fn bar(what: &'static str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}");
    ProgressBar::new(steps as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(what)
        .with_finish(ProgressFinish::AndClear)
}
