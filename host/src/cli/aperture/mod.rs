//! The `aperture` command.

pub(super) mod far;
mod overview;
mod scan;
pub(super) mod shape;
pub(super) mod taper;

use super::{Out, Report};
use crate::aperture::{Distribution, Figures, far_integrals};
use crate::quantity::{self, Distance, Point};
use crate::{Error, Result};
use beamwright_core::aperture::{Aperture, Model, Zones};
use beamwright_core::{Angle, Complex64, Direction, Frequency, Length, Vec3};
use far::{FarArgs, Radiation, level_db};
use overview::Study;
use scan::ScanArgs;
use serde_json::json;
use shape::{ShapeArgs, name};
use std::path::{Path, PathBuf};

/// Zones, far-field figures and near fields of a flat aperture
///
/// The aperture lies in z = 0 and looks along +z. Fields are relative to its own, with the time
/// factor e^(+iωt).
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write a plot (.png, .svg), a table (.csv), the complex field (.npy) or the far field for \
     another tool (.cut, .sph, .ffe, .ffd, .ffs, .msi); may be repeated")))]
#[command(after_help = "Examples:
  beamwright aperture --frequency 10GHz --shape disc --diameter 20lambda --out disc.png
  beamwright aperture --frequency 10GHz --shape disc --diameter 0.6m --at-point 0m,0.1m,2m
  beamwright aperture --frequency 28GHz --width 20cm --height 10cm --focus 30cm --plane 30cm --out spot.png")]
pub(super) struct Args {
    /// The frequency, as in 10GHz
    #[arg(long, value_parser = quantity::frequency)]
    frequency: Frequency,
    #[command(flatten)]
    shape: ShapeArgs,
    /// A table of the field: x, or x and y, or radius; then amplitude and, if any, phase_deg
    #[arg(long, value_name = "FILE")]
    distribution: Option<PathBuf>,
    /// Steer the beam this far from the axis, by a linear phase
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    theta: Option<Angle>,
    /// The plane of that steering, from +x towards +y [default: 0]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, requires = "theta")]
    phi: Option<Angle>,
    /// Add a quadratic phase that lags by this much at the edge
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    quadratic_phase: Option<Angle>,
    /// Focus at this distance along the beam
    #[arg(long, value_name = "DIST")]
    focus: Option<Distance>,
    /// The phase error that bounds the zones
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees, default_value = "22.5")]
    phase_limit: Angle,
    /// Report the field at a point
    #[arg(long, value_name = "X,Y,Z", help_heading = "The near field")]
    at_point: Option<Point>,
    /// How the field is computed [default: exact; vector for --sphere]
    #[arg(long, ignore_case = true, help_heading = "The near field")]
    model: Option<Choice>,
    #[command(flatten)]
    scan: ScanArgs,
    #[command(flatten)]
    far: FarArgs,
    #[command(flatten)]
    out: Out,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Choice {
    /// For the far zone
    Fraunhofer,
    /// For the Fresnel zone, near the axis
    Fresnel,
    /// The scalar Rayleigh-Sommerfeld integral
    Exact,
    /// Physical optics: the right-hand component under a right-hand wave
    Vector,
}

impl Choice {
    fn model(self) -> Model {
        match self {
            Self::Fraunhofer => Model::Fraunhofer,
            Self::Fresnel => Model::Fresnel,
            Self::Exact => Model::Exact,
            Self::Vector => Model::Vector,
        }
    }
}

impl Args {
    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        self.far.check(&self.out, !self.scan.is_wanted())?;
        let choice = self.choice()?;
        let unit = self.shape.unit.as_deref();
        let read = |path: &PathBuf| Distribution::read(path, unit, self.frequency);
        let (distribution, mut corners) =
            (self.distribution.as_ref().map(read).transpose()?, Vec::new());
        let bare = match &distribution {
            Some(distribution) => {
                self.shape.check_sampled(distribution.shape())?;
                distribution.warnings.iter().for_each(|warning| report.warn(warning));
                report.text("shape", "Shape", distribution.shape());
                Aperture::sampled(distribution.samples()?, self.frequency)?
            }
            None => Aperture::new(
                self.shape.outline(Some(self.frequency), &mut corners, report)?,
                self.frequency,
            )?,
        };
        let aperture = &self.illuminate(bare)?;
        let zones = Zones::new(aperture.outline().extent(), self.frequency, self.phase_limit)?;
        let figures = Figures::new(aperture)?;
        let study = Study {
            aperture,
            frequency: self.frequency,
            phase_limit: self.phase_limit,
            zones,
            figures,
        };
        if self.focus.is_some() {
            report.row("Beam figures", "of the far field, not of the focal spot");
        }
        study.report(report);
        self.report_levels(&study, report)?;
        if self.at_point.is_some() || self.scan.is_wanted() {
            report.text("model", "Model", name(choice));
        }
        if let Some(point) = self.at_point {
            report_point(&study, choice.model(), point.at(self.frequency), report)
                .map_err(|e| e.at("--at-point"))?;
        }
        let scan = self.scan.run(&study, choice.model(), report)?;
        self.out.write(report, |path, extension, report| match (extension, &scan) {
            ("png" | "svg" | "csv" | "npy", Some(scan)) => scan.write(path, extension),
            ("png" | "svg", None) => study.plot(choice.model())?.save(path),
            ("csv", None) => study.write_cuts(path),
            _ => self.write_far_field(&study, path, extension, report),
        })
    }

    fn choice(&self) -> Result<Choice> {
        let is_used =
            self.at_point.is_some() || self.scan.is_wanted() || self.out.wants(&["png", "svg"]);
        match (self.model, self.scan.is_sphere()) {
            (None | Some(Choice::Vector), true) => Ok(Choice::Vector),
            (Some(_), true) => Err(Error::input(
                "--sphere needs --model vector, the only one that holds behind the aperture",
            )),
            (Some(_), false) if !is_used => {
                Err(Error::input("--model needs --at-point, --axis, --plane or --section"))
            }
            (model, false) => Ok(model.unwrap_or(Choice::Exact)),
        }
    }

    fn illuminate<'a>(&self, aperture: Aperture<'a>) -> Result<Aperture<'a>> {
        let beam =
            Direction::from_theta_phi(self.theta.unwrap_or_default(), self.phi.unwrap_or_default());
        let aperture = aperture
            .tapered(self.shape.taper()?)?
            .with_quadratic_phase(self.quadratic_phase.unwrap_or_default())?;
        Ok(match self.focus.map(|distance| distance.at(self.frequency).metres()) {
            Some(distance) => aperture.focused(beam.vector() * distance.max(0.0)),
            None => aperture.steered(beam),
        }?)
    }

    fn report_levels(&self, study: &Study, report: &mut Report) -> Result<()> {
        if self.far.at.is_empty() {
            return Ok(());
        }
        if self.far.directions().any(|towards| towards.vector().z < -1e-12) {
            return Err(Error::input("--at: θ must be within 90° of the axis"));
        }
        let peak = study.figures()?.peak_integral;
        let integrals = far_integrals(study.aperture, &rays(self.far.directions()))?;
        self.far.report_levels(integrals.into_iter().map(|integral| integral / peak), report);
        Ok(())
    }

    /// A surface is written as a Huygens source, and a line as one of isotropic sources.
    fn write_far_field(
        &self,
        study: &Study,
        path: &Path,
        extension: &str,
        report: &mut Report,
    ) -> Result<()> {
        let (figures, outline) = (study.figures()?, study.aperture.outline());
        let element =
            |towards: &Direction| if outline.is_line() { 1.0 } else { 1.0 + towards.vector().z };
        let scale = figures.directivity.sqrt() / (figures.peak_integral * element(&figures.peak));
        let field = |directions: &[Direction]| {
            let integrals = far_integrals(study.aperture, &rays(directions.iter().copied()))?;
            Ok(integrals
                .iter()
                .zip(directions)
                .map(|(integral, d)| integral * (scale * element(d)))
                .collect())
        };
        let extent = outline.extent().wavelengths(self.frequency);
        self.far.write(
            &Radiation { frequency: self.frequency, extent, field: &field },
            path,
            extension,
            report,
        )
    }
}

fn rays(directions: impl Iterator<Item = Direction>) -> Vec<[f64; 2]> {
    directions.map(|towards| [towards.vector().x, towards.vector().y]).collect()
}

fn report_point(study: &Study, model: Model, point: Vec3, report: &mut Report) -> Result<()> {
    let field = study.aperture.field(model, point)?;
    report.text("zone", "Zone of the point", study.zone(Length::from_metres(point.norm())));
    report.number("field_re", "Field, real part", field.re, 6, "");
    report.number("field_im", "Field, imaginary part", field.im, 6, "");
    report.number("field_db", "Field, level", level_db(field), 3, "dB");
    report.number("field_phase_deg", "Field, phase", field.arg().to_degrees(), 2, "°");
    if model == Model::Vector {
        let e = study.aperture.vector_field(point)?;
        let [x, y, z] = e.components().map(|part: Complex64| json!({"re": part.re, "im": part.im}));
        report.data("e", json!({"x": x, "y": y, "z": z}));
        report.number("field_total", "Whole vector, size", e.norm(), 6, "");
    }
    study.check_range(model, [point].into_iter(), report);
    Ok(())
}
