//! `device load`.

use crate::cli::Report;
use crate::cli::beam::ArrayArgs;
use crate::link::Tile;
use crate::{Error, Result};
use std::ops::Range;

/// Put an array in force, at boresight and with the transmitter off
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright device load examples/cn0566.toml --save
  beamwright device load examples/panel.toml --elements 0-511")]
pub(super) struct Args {
    #[command(flatten)]
    file: ArrayArgs,
    /// Load only these elements, counted from 0, as one tile of the array
    #[arg(long, value_name = "FIRST-LAST", value_parser = range)]
    elements: Option<Range<usize>>,
    /// Keep it in flash as well
    #[arg(long)]
    pub(super) save: bool,
}

impl Args {
    pub(super) fn tile(&self, report: &mut Report) -> Result<Tile> {
        let array = self.file.load(report)?;
        let elements = self.elements.clone().unwrap_or(0..array.positions().len());
        Tile::new(&array, elements).map_err(|error| error.at(self.file.path.display()))
    }
}

fn range(text: &str) -> Result<Range<usize>> {
    let number = |text: &str| text.trim().parse::<u32>().ok().map(|n| n as usize);
    let ends =
        text.split_once('-').and_then(|(first, last)| Some(number(first)?..number(last)? + 1));
    ends.filter(|range| !range.is_empty())
        .ok_or_else(|| Error::input("write the first and the last element, such as 0-511"))
}
