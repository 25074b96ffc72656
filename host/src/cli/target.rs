//! The flags that name a controller.

use crate::Result;
use crate::link::{Link, Target};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct TargetArgs {
    /// The controller: sim, qemu, a serial port such as /dev/ttyUSB0 or COM3, or tcp://HOST:PORT
    #[arg(
        long,
        global = true,
        default_value = "sim",
        env = "BEAMWRIGHT_TARGET",
        display_order = 800
    )]
    pub(super) target: Target,
    /// The image for `--target qemu` [default: $BEAMWRIGHT_FIRMWARE, or the one that firmware/build made]
    #[arg(long, global = true, value_name = "ELF", display_order = 801)]
    firmware: Option<PathBuf>,
}

impl TargetArgs {
    pub(super) fn open(&self) -> Result<Link> {
        let named = || std::env::var_os("BEAMWRIGHT_FIRMWARE").map(PathBuf::from);
        match (&self.target, &self.firmware) {
            (Target::Qemu(_), image) => Link::open(&Target::Qemu(image.clone().or_else(named))),
            (target, None) => Link::open(target),
            (target, Some(_)) => Err(crate::Error::input(format!(
                "--firmware is for --target qemu, and the target is {target}"
            ))),
        }
    }
}
