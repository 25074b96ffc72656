//! Timing and table printing for the benchmarks.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The shortest time that `job` takes, in seconds, over at least three runs and half a second.
pub fn best_seconds<T>(mut job: impl FnMut() -> T) -> f64 {
    let (start, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || start.elapsed() < Duration::from_millis(500) {
        let run = Instant::now();
        black_box(job());
        best = best.min(run.elapsed());
        runs += 1;
    }
    best.as_secs_f64()
}

/// A time with three digits and a fitting unit.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|u| seconds >= u.0).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$} {unit}")
}

/// Starts a Markdown table.
pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Prints one row of the table.
pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

/// Prints a row of job, time and target, marked if the target is missed.
pub fn timed_row(job: &str, seconds: f64, target_seconds: f64) {
    let missed = if seconds > target_seconds { " (missed)" } else { "" };
    row(&[job, &duration(seconds), &(duration(target_seconds) + missed)]);
}
