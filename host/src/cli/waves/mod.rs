//! The `waves` command.

pub(super) mod near;

use super::grid::GridArgs;
use super::inspect::{Selection, describe_figures, describe_sets};
use super::{Out, Report};
use crate::formats::{EXTENSIONS, StoredPattern};
use crate::quantity::{self, Distance};
use crate::waves::{Currents, NearField, WaveOptions, WaveSource, known};
use crate::{Result, charts};
use beamwright_core::waves::Hand;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use near::{MAP_FILES, NearArgs, describe_points};
use std::path::PathBuf;

/// Expand a field in spherical waves: near field to far field, and back
///
/// Starts from a far field or a .sph file, from the tangential E on a sphere (--radius), or from a
/// table of currents (--currents). A table of a field has the columns theta_deg, phi_deg,
/// e_theta_re, e_theta_im, e_phi_re and e_phi_im. A table of currents has x, y and z with a unit,
/// and any of j_x_re … j_z_im in A·m and m_x_re … m_z_im in V·m.
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help(
    "Write the pattern and the power in each degree as a picture (.png, .svg, .pdf), the series \
     (.sph), or its far field (.csv, .cut, .ffe, .ffd, .ffs, .msi); may be repeated"
)))]
#[command(after_help = "Examples:
  beamwright waves examples/dipoles.csv --currents --frequency 3GHz --out dipoles.sph --out dipoles.png
  beamwright waves dipoles.sph --at-point 0m,0m,30cm --sphere 30cm --out near.csv
  beamwright waves near.csv --frequency 3GHz --out far.cut")]
pub(super) struct Args {
    /// A pattern file, or a table of a field on a sphere or of currents
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// The file holds the tangential E on a sphere of this radius, not a far field
    #[arg(long, value_name = "LEN")]
    radius: Option<Distance>,
    /// The file is a table of point currents, to be matched to spherical waves
    #[arg(long, conflicts_with_all = ["radius", "set", "min_radius"])]
    currents: bool,
    /// Keep only this hand of circular polarisation
    #[arg(long, ignore_case = true, value_parser = hands())]
    hand: Option<Hand>,
    /// Stop the series at this degree
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1500))]
    degree: Option<u16>,
    /// Stop once the degrees carry less than this fraction of the power [default: the data's noise]
    #[arg(long, value_name = "FRACTION", value_parser = quantity::number)]
    threshold: Option<f64>,
    /// The radius about the origin that holds all sources [default: the significant degree over k]
    #[arg(long, value_name = "LEN")]
    min_radius: Option<Distance>,
    #[command(flatten)]
    out: Out,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    near: NearArgs,
}

pub(super) fn hands() -> impl TypedValueParser<Value = Hand> {
    let names = [("right", "rhcp"), ("left", "lhcp")];
    PossibleValuesParser::new(names.map(|(name, alias)| PossibleValue::new(name).alias(alias)))
        .map(|name| if name.starts_with(['r', 'R']) { Hand::Right } else { Hand::Left })
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.out.check(&[&MAP_FILES[..], &EXTENSIONS].concat())?;
        self.near.require_output(&self.out)?;
        let wants_table = self.near.surface().is_none() && self.out.wants(&["csv"]);
        self.grid.require_use(wants_table || self.out.wants(&["cut", "ffe", "ffd", "ffs"]))?;
        let source = self.read(report)?;
        let grid = self.grid.grid(|theta_max| source.fitting_grid(theta_max))?.polarised()?;
        let surface = self.near.surface().map(|spec| source.surface(&spec)).transpose()?;
        let points = self.near.is_given().then(|| {
            source.fields_at(&self.near.points(known(source.frequency(), "a near field")?))
        });
        let points = points.transpose()?;
        let near = surface.map(|surface| source.near_field(&surface)).transpose()?;
        let pattern = StoredPattern::Waves(source.series().clone(), source.frequency());
        describe(&source, &pattern, near.as_ref(), report)?;
        points.iter().for_each(|points| describe_points(points, report));
        self.out.write(report, |path, extension, report| {
            let losses = match (extension, &near) {
                ("csv", Some(near)) => return near.write_csv(path),
                ("csv", None) => return source.write_csv(&grid, path),
                ("png" | "svg" | "pdf", Some(near)) => {
                    return self.out.save(charts::waves::near_field(near), path);
                }
                ("png" | "svg" | "pdf", None) => {
                    return self.out.save(charts::waves::series(&source)?, path);
                }
                ("sph" | "msi" | "pln", _) => pattern.write(path)?,
                _ => source.far_field(&grid)?.write(path)?,
            };
            losses.iter().for_each(|loss| report.warn(loss));
            Ok(())
        })
    }

    fn read(&self, report: &mut Report) -> Result<WaveSource> {
        let Self { radius, hand, threshold, min_radius, .. } = *self;
        let degree = self.degree.map(usize::from);
        let options = WaveOptions { radius, hand, degree, threshold, min_radius };
        if self.currents {
            let frequency = known(self.selection.frequency, "a table of currents")?;
            let (currents, warnings) = Currents::read(&self.file, frequency)?;
            warnings.iter().for_each(|warning| report.warn(warning));
            return WaveSource::from_currents(currents, frequency, &options);
        }
        let (source, file) = WaveSource::read(&self.file, self.selection.choice(), &options)?;
        report.merge(&file);
        describe_sets(&file, report);
        Ok(source)
    }
}

fn describe(
    source: &WaveSource,
    pattern: &StoredPattern,
    near: Option<&NearField>,
    report: &mut Report,
) -> Result<()> {
    let (series, (figures, warnings)) = (source.figures(), pattern.figures()?);
    report.merge(&figures);
    describe_figures(&figures, report);
    report.merge(&series);
    report.row("Significant degree", series.significant_degree);
    report.figure("Minimum sphere's radius", series.min_radius_m, 4, "m");
    report.figure("Power in the right hand", series.right_hand_share, 4, "");
    let of_near_field = near.iter().flat_map(|near| &near.warnings);
    warnings.iter().chain(of_near_field).for_each(|warning| report.warn(warning));
    Ok(())
}
