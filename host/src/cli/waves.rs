//! The `waves` command.

use super::Report;
use crate::{Error, Result};

/// Not built yet
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

impl Args {
    pub(super) fn run(&self, _: &mut Report) -> Result<()> {
        Err(Error::input("not built yet"))
    }
}
