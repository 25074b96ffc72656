//! The flags that name a controller.

use crate::link::{DEFAULT_TIMEOUT, Link, Target};
use crate::{Error, Result, quantity};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, clap::Args)]
pub(super) struct TargetArgs {
    /// The controller: sim, qemu, a serial port such as /dev/ttyACM0 or COM3, or tcp://HOST:PORT
    #[arg(
        long,
        global = true,
        default_value = "sim",
        env = "BEAMWRIGHT_TARGET",
        display_order = 800
    )]
    pub(super) target: Target,
    /// The image for `--target qemu` [default: $BEAMWRIGHT_FIRMWARE, or the one that came with the tool]
    #[arg(long, global = true, value_name = "ELF", display_order = 801)]
    pub(super) firmware: Option<PathBuf>,
    /// Give up on a controller that is silent this long; slow requests get 8 times as long [default: 15s]
    #[arg(long, global = true, value_name = "TIME", value_parser = timeout, display_order = 805)]
    timeout: Option<Duration>,
}

impl TargetArgs {
    pub(super) fn open(&self) -> Result<Link> {
        let target = match (&self.target, &self.firmware) {
            (Target::Qemu(_), image) => &Target::Qemu(image.clone()),
            (target, None) => target,
            (target, Some(_)) => {
                let cause = format!("--firmware is for --target qemu, and the target is {target}");
                return Err(Error::input(cause));
            }
        };
        Link::open_with_timeout(target, self.timeout.unwrap_or(DEFAULT_TIMEOUT))
    }
}

/// A time from a microsecond to an hour.
pub(super) fn seconds(text: &str) -> Result<f64> {
    let (value, unit) = quantity::with_unit(text)?;
    let per_second = match unit.as_str() {
        "s" => 1.0,
        "ms" => 1e3,
        "us" | "µs" | "μs" => 1e6,
        _ => f64::NAN,
    };
    let seconds = Some(value / per_second).filter(|seconds| (0.5e-6..=3600.0).contains(seconds));
    seconds.ok_or_else(|| Error::input("write a time from 1us to 3600s, with its unit"))
}

fn timeout(text: &str) -> Result<Duration> {
    seconds(text).map(Duration::from_secs_f64)
}
