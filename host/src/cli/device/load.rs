//! `device load`.

use super::status;
use crate::array::Array;
use crate::cli::Report;
use crate::cli::beam::ArrayArgs;
use crate::link::load_requests;
use crate::{Error, Result};
use beamwright_firmware::protocol::Request;
use std::ops::Range;
use std::path::Path;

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
    save: bool,
}

impl Args {
    pub(super) fn requests(&self, report: &mut Report) -> Result<Vec<Request>> {
        let mut requests =
            requests(&self.file.load(report)?, &self.file.path, self.elements.clone(), report)?;
        requests.extend(self.save.then_some(Request::Save));
        Ok(requests)
    }
}

pub(in crate::cli) fn requests(
    array: &Array,
    path: &Path,
    tile: Option<Range<usize>>,
    report: &mut Report,
) -> Result<Vec<Request>> {
    status::warn_of_array(array, report)?;
    load_requests(array, tile.unwrap_or(0..array.positions().len()))
        .map_err(|error| error.at(path.display()))
}

fn range(text: &str) -> Result<Range<usize>> {
    let number = |text: &str| text.trim().parse::<u32>().ok().map(|n| n as usize);
    let ends =
        text.split_once('-').and_then(|(first, last)| Some(number(first)?..number(last)? + 1));
    ends.filter(|range| !range.is_empty())
        .ok_or_else(|| Error::input("write the first and the last element, such as 0-511"))
}
