//! The `init` command.

use super::Report;
use crate::output::write_atomically;
use crate::{Error, Result};
use std::path::PathBuf;

const TEMPLATE: &str = include_str!("init.toml");

/// Write a commented array file to start from
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright init
  beamwright init my-array.toml --force")]
pub(super) struct Args {
    /// The file to write
    #[arg(default_value = "array.toml")]
    file: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let name = self.file.display();
        if self.file.is_dir() {
            return Err(Error::input(format!(
                "{name} is a folder; name the file, as in array.toml"
            )));
        }
        if !self.force && self.file.symlink_metadata().is_ok() {
            return Err(Error::input(format!(
                "{name} exists; choose another name, or give --force"
            )));
        }
        write_atomically(&self.file, |file| file.write_all(TEMPLATE.as_bytes()))?;
        report.text("file", "Wrote", name.to_string());
        report.line("Edit it, then try:");
        report.line(format!("  beamwright pattern {name} --theta 30 --out beam.png"));
        report.line(format!("  beamwright verify {name}"));
        Ok(())
    }
}
