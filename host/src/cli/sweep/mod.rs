//! The `sweep` command.

mod flags;
mod summary;

use super::beam::ArrayArgs;
use super::out::PICTURES;
use super::{Out, Report};
use crate::charts::sweep::{SweepView, figure};
use crate::sweep::{Codebook, SweepOptions, SweepTable, cover, sweep};
use crate::{Error, Result};
use flags::{DirectionArgs, Frequencies, LimitArgs, Request};

const CODEBOOKS: [&str; 3] = ["json", "h", "rs"];

/// Steer many beams: their worst figures, their coverage and their codebook
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  beamwright sweep examples/taylor.toml --theta 0:60:5 --phi 0:345:15 --out maps.png
  beamwright sweep examples/taylor.toml --az -45:45:15 --frequency 9.5GHz,10.5GHz --sidelobe-limit 24
  beamwright sweep examples/cn0566.toml --az -45:45 --crossover 2 --out beams.h --out beams.csv")]
#[command(mut_arg("out", |arg| arg.help(
    "Write a table (.csv), the codebook (.json, .h, .rs) or plots (.svg, .png, .pdf); may be repeated"
)))]
pub(super) struct Args {
    #[command(flatten)]
    array: ArrayArgs,
    /// Steer at each of these frequencies, given as a list or as FROM:TO:STEP [default: the array's]
    #[arg(long, value_name = "F,F,…")]
    frequency: Option<Frequencies>,
    /// Use exact weights for the figures, not those that the chips give
    #[arg(long)]
    ideal: bool,
    #[command(flatten)]
    out: Out,
    /// What a .csv file holds: beams (their figures), codes (the codebook) or coverage [default: beams]
    #[arg(long, value_name = "KIND")]
    table: Option<SweepTable>,
    /// What a picture shows: figures, coverage or both [default: both]
    #[arg(long, value_name = "VIEW,…", value_delimiter = ',')]
    plot: Vec<SweepView>,
    #[command(flatten)]
    directions: DirectionArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.check_files()?;
        let request = self.directions.request(report)?;
        let array = self.array.load(report)?;
        let frequencies = self.frequency.clone().map(|list| list.0).unwrap_or_default();
        let options = SweepOptions { frequencies, ideal: self.ideal, limits: self.limits.limits() };
        let result = match request {
            Request::Cover(volume, crossover_db) => cover(&array, &volume, crossover_db, &options)?,
            Request::Beams(list) => {
                if self.out.wants(&CODEBOOKS) || self.table == Some(SweepTable::Codes) {
                    Codebook::check_size(&array, &list, &options.frequencies)?;
                }
                sweep(&array, &list, &options)?
            }
        };
        report.data("element_count", array.positions().len());
        report.merge(&result);
        summary::figures(&result, report);
        self.out.write(report, |path, extension, _| match PICTURES.contains(&extension) {
            true => self.out.save(figure(&result, &self.plot)?, path),
            false => result.write(path, self.table.unwrap_or_default()),
        })?;
        summary::beams(&result, report);
        result.failures.iter().for_each(|failure| report.fail(failure));
        Ok(())
    }

    fn check_files(&self) -> Result<()> {
        self.out.check(&[&["csv"][..], &CODEBOOKS, &PICTURES].concat())?;
        let is_codebook = self.table == Some(SweepTable::Codes) && self.out.wants(&CODEBOOKS);
        if self.table.is_some() && !self.out.wants(&["csv"]) && !is_codebook {
            return Err(Error::input("--table needs a .csv file, such as --out beams.csv"));
        }
        if !self.plot.is_empty() && !self.out.wants(&PICTURES) {
            return Err(Error::input("--plot needs a picture, such as --out sweep.png"));
        }
        Ok(())
    }
}
