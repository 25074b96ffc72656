//! The `init` command.

use super::Report;
use crate::Result;
use crate::examples::{self, Existing, Starter};
use std::path::PathBuf;

/// Write a commented array file to start from, or an example with its files
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright init
  beamwright init my-array.toml --force
  beamwright init --example cn0566
  beamwright init --example all")]
pub(super) struct Args {
    /// The file to write [default: array.toml, or the example's own name]
    file: Option<PathBuf>,
    #[arg(long, value_name = "NAME", help = example_help())]
    example: Option<String>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

fn example_help() -> String {
    let names = examples::names().collect::<Vec<_>>().join(", ");
    format!("Write this example, or `all` of them into the folder examples. They are: {names}")
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        let starter = self.example.as_deref().map_or(Ok(Starter::template()), Starter::example)?;
        let path = self.file.clone().unwrap_or(starter.name().into());
        let written =
            starter.write(&path, if self.force { Existing::Replace } else { Existing::Keep })?;
        let written: Vec<_> = written.iter().map(|path| path.display().to_string()).collect();
        written.iter().for_each(|name| report.row("Wrote", name));
        let name = path.display();
        report.data("file", name.to_string());
        report.data("files", written);
        if starter.name().ends_with(".toml") {
            report.line(if self.example.is_some() { "Try:" } else { "Edit it, then try:" });
            report.line(format!("  beamwright pattern {name} --theta 30 --out beam.png"));
            report.line(format!("  beamwright verify {name}"));
        }
        Ok(())
    }
}
