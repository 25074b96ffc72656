//! The `synth` command.

mod method;
mod summary;
mod wanted;

use super::out::PICTURES;
use super::{Out, Report};
use crate::array::Array;
use crate::charts::synthesis as charts;
use crate::formats::EXTENSIONS;
use crate::quantity::{Distance, degrees, frequency, level};
use crate::synthesis::{
    Across, ArrayFit, DesignOptions, LineFit, MaskDesign, Placement, Realisability, ShapedArray,
    Specification, Target,
};
use crate::{Error, Result};
use beamwright_core::synthesis::Profile;
use beamwright_core::{Angle, Frequency};
use std::path::{Path, PathBuf};
pub(super) use wanted::angles;

/// Find the distribution of a line source, or the weights of an array, for a mask or a wanted pattern
///
/// A mask that cannot be met gets the best design, and the exit status 1. With neither a length nor an array, it reports how long a source the pattern needs.
#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("source")))]
#[command(mut_arg("out", |arg| arg.requires("source").help(
    "Write a table (.csv), plots (.png, .svg, .pdf), an array file with the weights (.toml) or the \
     array's far field (.cut, .sph, .ffe, .ffd, .ffs, .msi, .pln); may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright synth examples/line32.toml --pencil 5 --theta 20 --dead 7,20
  beamwright synth examples/line32.toml --mask examples/mask.csv --out masked.png
  beamwright synth examples/line32.toml --sector -30,30 --phase-only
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
    /// turns the pattern about the axis, and FROM,TO is a sector [default: round for a
    /// symmetric mask, and otherwise pencil]
    #[arg(long, value_name = "SHAPE", value_parser = across, requires = "array", conflicts_with = "length")]
    across: Option<Across>,
    /// The θ of a pencil beam, or of the beam under an upper mask [default: broadside, or the
    /// middle of the mask's opening]
    #[arg(long, value_name = "DEG", value_parser = degrees, requires = "bounded")]
    theta: Option<Angle>,
    /// Design without these elements, counted from 0
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', requires = "array")]
    dead: Vec<usize>,
    /// The most gain that a design to a mask or a pencil beam may lose against the strongest beam
    /// [default: about 6, which keeps superdirective weights out]
    #[arg(long, value_name = "DB", value_parser = level, requires = "bounded")]
    max_loss: Option<f64>,
    /// Keep such a design's exact weights, with no search among the chips' codes
    #[arg(long, requires = "bounded")]
    ideal: bool,
    #[command(flatten)]
    out: Out,
    /// What a .csv file holds [default: source]
    #[arg(long)]
    table: Option<CsvContents>,
    #[command(flatten)]
    wanted: wanted::WantedArgs,
    #[command(flatten)]
    method: method::MethodArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CsvContents {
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
        _ if text.contains(',') => {
            let [from, to] = angles(text)?;
            Ok(Across::Shaped(Profile::sector(from, to)?))
        }
        _ => Err(Error::input("write pencil, round, or two angles as in -30,30")),
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if self.table.is_some() && !self.out.wants(&["csv"]) {
            return Err(Error::input("--table needs --out FILE.csv"));
        }
        if let Some((path, wanted)) = self.array.as_ref().zip(self.wanted.specification()?) {
            return self.design(&wanted, path, report);
        }
        let target = self.wanted.target()?;
        match (&self.array, self.length) {
            (Some(path), _) => self.fit_array(&target, path, report),
            (_, Some(length)) => self.fit_line(&target, length, report),
            _ => {
                let needs = Realisability::of(&target)?;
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
            ("csv", Some(CsvContents::Pattern)) => fit.write_pattern(path),
            ("csv", Some(CsvContents::TradeOff)) => fit.write_trade_off(path),
            ("csv", _) => fit.write_distribution(path),
            _ => self.out.save(charts::line_fit(&fit)?, path),
        })
    }

    /// Reads the array, and checks the files that are to be written.
    fn load(&self, path: &Path) -> Result<Array> {
        let array =
            Array::load(path)?.with_dead(&self.dead).map_err(|error| error.about("dead"))?;
        self.out.check(&[&["toml", "csv"][..], &PICTURES, &EXTENSIONS].concat())?;
        Ok(array)
    }

    fn design(&self, wanted: &Specification, path: &Path, report: &mut Report) -> Result<()> {
        if matches!(self.table, Some(CsvContents::TradeOff)) {
            return Err(Error::input("--table trade-off is for a fit to a wanted field"));
        }
        let options = DesignOptions {
            theta: self.theta,
            phi: self.phi,
            across: self.across,
            phase_only: self.wanted.phase_only,
            max_loss: self.max_loss,
            ideal: self.ideal,
        };
        let design = MaskDesign::new(&self.load(path)?, wanted, &options)?;
        summary::mask(report, &design);
        self.out.write(report, |path, extension, report| match (extension, self.table) {
            ("csv", Some(CsvContents::Pattern)) => design.write_pattern(path),
            _ if PICTURES.contains(&extension) => self.out.save(charts::mask_design(&design), path),
            _ => write_shaped(&design.shaped, path, report),
        })
    }

    fn fit_array(&self, target: &Target, path: &Path, report: &mut Report) -> Result<()> {
        let array = self.load(path)?;
        let placement = Placement { phi: self.phi, across: self.across };
        let fit = ArrayFit::new(&array, target, placement, self.method.options())?;
        summary::array(report, &fit);
        self.out.write(report, |path, extension, report| match (extension, self.table) {
            ("csv", Some(CsvContents::Pattern)) => fit.write_pattern(path),
            ("csv", Some(CsvContents::TradeOff)) => fit.write_trade_off(path),
            _ if PICTURES.contains(&extension) => self.out.save(charts::array_fit(&fit)?, path),
            _ => write_shaped(&fit.shaped, path, report),
        })
    }
}

/// Writes the weights, the array file or the far field.
fn write_shaped(shaped: &ShapedArray, path: &Path, report: &mut Report) -> Result<()> {
    let written = shaped.write(path)?;
    written.weights.iter().for_each(|table| report.row("Wrote", table.display()));
    written.warnings.iter().for_each(|warning| report.warn(warning));
    Ok(())
}
