//! The `synth` command.

mod method;
mod summary;
mod wanted;

use super::out::PICTURES;
use super::{Out, Report};
use crate::array::Array;
use crate::charts::synthesis as charts;
use crate::formats::EXTENSIONS;
use crate::quantity::{Distance, degrees, frequency};
use crate::synthesis::{Across, ArrayFit, LineFit, Placement, Realisability, ShapedArray, Target};
use crate::{Error, Result};
use beamwright_core::{Angle, Frequency};
use std::path::{Path, PathBuf};
pub(super) use wanted::angles;

/// Find the distribution of a line source, or the weights of an array, for a wanted pattern
///
/// With neither a length nor an array, it reports how long a source the pattern needs.
#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("source")))]
#[command(mut_arg("out", |arg| arg.requires("source").help(
    "Write a table (.csv), plots (.png, .svg, .pdf), an array file with the weights (.toml) or the \
     array's far field (.cut, .sph, .ffe, .ffd, .ffs, .msi, .pln); may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright synth --trapezoid -30,-20,20,30
  beamwright synth --cosine --length 5lambda --max-q 1.5 --out cosine.png
  beamwright synth --desired examples/flat-top.csv --length 12lambda --out distribution.csv
  beamwright synth examples/line32.toml --cosecant 5,40 --transition 4 --out shaped.toml")]
pub(super) struct Args {
    /// The array file
    #[arg(group = "source")]
    array: Option<PathBuf>,
    /// The length of a continuous line source
    #[arg(long, group = "source")]
    length: Option<Distance>,
    /// The frequency, for a length that is not in wavelengths
    #[arg(long, value_parser = frequency, requires = "length", conflicts_with = "array")]
    frequency: Option<Frequency>,
    /// The plane in which an array is to have the pattern [default: 0, or that of a line]
    #[arg(long, value_name = "DEG", value_parser = degrees, requires = "array", conflicts_with = "length")]
    phi: Option<Angle>,
    /// What a planar array does across that plane: `pencil` keeps the beam of its taper, `round`
    /// turns the pattern about the axis, and FROM,TO is a sector [default: pencil]
    #[arg(long, value_name = "SHAPE", value_parser = across, requires = "array", conflicts_with = "length")]
    across: Option<Across>,
    #[command(flatten)]
    out: Out,
    /// What a .csv file holds [default: source]
    #[arg(long)]
    table: Option<Table>,
    #[command(flatten)]
    wanted: wanted::WantedArgs,
    #[command(flatten)]
    method: method::MethodArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Table {
    /// The distribution or the weights
    Source,
    /// The pattern against θ
    Pattern,
    /// The residual, power and Q of the regularised designs, against μ
    TradeOff,
}

fn across(text: &str) -> Result<Across> {
    match text {
        "pencil" => Ok(Across::Pencil),
        "round" => Ok(Across::Round),
        _ if text.contains(',') => wanted::sector(text).map(Across::Shaped),
        _ => Err(Error::input("write pencil, round, or two angles as in -30,30")),
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if self.table.is_some() && !self.out.wants(&["csv"]) {
            return Err(Error::input("--table needs --out FILE.csv"));
        }
        let target = self.wanted.target()?;
        match (&self.array, self.length) {
            (Some(path), _) => self.fit_array(&target, path, report),
            (_, Some(length)) => self.fit_line(&target, length, report),
            _ => {
                let needs = Realisability::of(&target);
                target.warnings().iter().for_each(|warning| report.warn(warning));
                report.merge(&needs);
                summary::needs(report, needs, None);
                Ok(())
            }
        }
    }

    fn fit_line(&self, target: &Target, length: Distance, report: &mut Report) -> Result<()> {
        self.out.check(&[&["csv"][..], &PICTURES].concat())?;
        let fit = LineFit::new(target, length, self.frequency, self.method.options())?;
        summary::line(report, &fit);
        self.out.write(report, |path, extension, _| match (extension, self.table) {
            ("csv", Some(Table::Pattern)) => fit.write_pattern(path),
            ("csv", Some(Table::TradeOff)) => fit.write_trade_off(path),
            ("csv", _) => fit.write_distribution(path),
            _ => self.out.save(charts::line_fit(&fit)?, path),
        })
    }

    fn fit_array(&self, target: &Target, path: &Path, report: &mut Report) -> Result<()> {
        let array = Array::load(path)?;
        self.out.check(&[&["toml", "csv"][..], &PICTURES, &EXTENSIONS].concat())?;
        let placement = Placement { phi: self.phi, across: self.across };
        let fit = ArrayFit::new(&array, target, placement, self.method.options())?;
        summary::array(report, &fit);
        self.out.write(report, |path, extension, report| match (extension, self.table) {
            ("csv", Some(Table::Pattern)) => fit.write_pattern(path),
            ("csv", Some(Table::TradeOff)) => fit.write_trade_off(path),
            _ if PICTURES.contains(&extension) => self.out.save(charts::array_fit(&fit)?, path),
            _ => write_shaped(&fit.shaped, path, extension, report),
        })
    }
}

/// Writes the weights, the array file or the far field.
fn write_shaped(
    shaped: &ShapedArray,
    path: &Path,
    extension: &str,
    report: &mut Report,
) -> Result<()> {
    match extension {
        "csv" => shaped.write_weights(path)?,
        "toml" => report.row("Wrote", shaped.write_array_file(path)?.display()),
        _ => shaped.far_field()?.write(path)?.into_iter().for_each(|loss| report.warn(loss)),
    }
    Ok(())
}
