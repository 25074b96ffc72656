//! The `aperture` command.

pub(super) mod far;
pub(super) mod shape;
pub(super) mod taper;

use super::out::PICTURES;
use super::waves::near::{NearArgs, point_label};
use super::{Out, Report};
use crate::aperture::{ApertureFigures, AperturePoint, ApertureScan, ApertureSpec, FlatAperture};
use crate::quantity::{self, Distance};
use crate::waves::Placement;
use crate::{Error, Result, charts};
use beamwright_core::aperture::Model;
use beamwright_core::{Angle, Direction, Frequency, Vec3};
use far::{FarArgs, describe_values, write_far_field};
use shape::{ShapeArgs, name};
use std::path::PathBuf;

/// Zones, far-field figures and near fields of a flat aperture
///
/// The aperture lies in z = 0 and looks along +z. Fields are relative to its own, with the time
/// factor e^(+iωt).
#[derive(Debug, clap::Args)]
#[command(mut_arg("out", |arg| arg.help_heading("Output").help(
    "Write a plot (.png, .svg, .pdf), a table (.csv), the complex field (.npy) or the far field \
     for another tool (.cut, .sph, .ffe, .ffd, .ffs, .msi); may be repeated")))]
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
    /// How the field is computed [default: exact; vector for --sphere]
    #[arg(long, ignore_case = true, help_heading = "The near field")]
    model: Option<ModelChoice>,
    #[command(flatten)]
    near: NearArgs,
    #[command(flatten)]
    far: FarArgs,
    #[command(flatten)]
    out: Out,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum ModelChoice {
    /// For the far zone
    Fraunhofer,
    /// For the Fresnel zone, near the axis
    Fresnel,
    /// The scalar Rayleigh-Sommerfeld integral
    Exact,
    /// Physical optics: the right-hand component under a right-hand wave
    Vector,
}

impl ModelChoice {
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
        let (aperture, choice) = (self.build(report)?, self.model()?);
        let (surface, model) = (self.near.surface(), choice.model());
        let grid = self.far.grid(&self.out, surface.is_none(), |end| aperture.fitting_grid(end))?;
        grid.iter().try_for_each(|grid| aperture.check_grid(grid))?;
        FlatAperture::directions(&self.far.at)?;
        let points = self.near.points(self.frequency).into_iter();
        let points = points.map(|point| Ok((point, aperture.field_at(model, point)?)));
        let points = points.collect::<Result<Vec<_>>>()?;
        let scan =
            surface.map(|spec| aperture.scan(model, &aperture.surface(&spec)?)).transpose()?;
        let far_field = grid.map(|grid| aperture.on_grid(&grid)).transpose()?;
        self.describe(&aperture.figures()?, report);
        if !self.far.at.is_empty() {
            describe_values(&aperture.pattern_at(&self.far.at)?, report);
        }
        if self.near.is_given() {
            report.text("model", "Model", name(choice));
        }
        describe_points(&points, report);
        scan.iter().for_each(|scan| describe_scan(scan, report));
        self.out.write(report, |path, extension, report| match (extension, &scan, &far_field) {
            ("png" | "svg" | "pdf", Some(scan), _) => {
                self.out.save(charts::aperture::scan(&aperture, scan), path)
            }
            ("png" | "svg" | "pdf", None, _) => {
                self.out.save(charts::aperture::overview(&aperture, model)?, path)
            }
            ("csv", Some(scan), _) => scan.write_csv(path),
            ("npy", Some(scan), _) => scan.write_npy(path),
            ("csv", ..) | (.., None) => aperture.write_cuts(path),
            (.., Some(field)) => write_far_field(field, path, extension, report),
        })
    }

    fn build(&self, report: &mut Report) -> Result<FlatAperture> {
        let shape = match &self.distribution {
            Some(path) => self.shape.sampled(path, self.frequency)?,
            None => self.shape.shape(Some(self.frequency), report)?,
        };
        let [theta, phi] = [self.theta, self.phi].map(Option::unwrap_or_default);
        let spec = ApertureSpec {
            taper: self.shape.taper.taper()?,
            beam: Direction::from_theta_phi(theta, phi),
            quadratic_phase: self.quadratic_phase.unwrap_or_default(),
            focus: self.focus.map(|distance| distance.at(self.frequency)),
            phase_limit: self.phase_limit,
        };
        FlatAperture::new(shape, self.frequency, &spec)
    }

    fn model(&self) -> Result<ModelChoice> {
        match (self.model, self.near.surface().map(|spec| spec.placement)) {
            (Some(_), _) if !self.near.is_given() && !self.out.wants(&PICTURES) => {
                Err(Error::input("--model needs --at-point, --axis, --plane or --section"))
            }
            (Some(choice), _) => Ok(choice),
            (None, Some(Placement::Sphere(_))) => Ok(ModelChoice::Vector),
            (None, _) => Ok(ModelChoice::Exact),
        }
    }

    fn describe(&self, figures: &ApertureFigures, report: &mut Report) {
        report.merge(figures);
        report.row("Shape", figures.shape);
        for (label, metres) in [
            ("Wavelength", figures.wavelength_m),
            ("Largest dimension", figures.extent_m),
            ("Reactive zone to (1 % rule)", figures.reactive_to_m),
            ("Reactive zone to (8λ rule)", figures.reactive_cautious_to_m),
            ("Fresnel zone from", figures.fresnel_from_m),
            ("Far zone from", figures.far_field_from_m),
        ] {
            report.figure(label, metres, 4, "m");
        }
        if self.focus.is_some() {
            report.row("Beam figures", "of the far field, not of the focal spot");
        }
        report.figure("Directivity", figures.directivity_dbi, 2, "dBi");
        report.figure("Aperture efficiency", figures.efficiency, 4, "");
        report.figure("Effective area", figures.effective_area_m2, 4, "m²");
        report.figure("Peak θ", figures.peak_theta_deg, 3, "°");
        report.figure("Peak φ", figures.peak_phi_deg, 3, "°");
        report.figure("Half-power width along x", figures.hpbw_x_deg, 4, "°");
        if figures.shape != "line" {
            report.figure("Half-power width along y", figures.hpbw_y_deg, 4, "°");
        }
        report.figure("Highest side lobe", figures.sidelobe_db, 2, "dB");
    }
}

/// Every point goes into `points`, and the first also stands at the top level.
fn describe_points(points: &[(Vec3, AperturePoint)], report: &mut Report) {
    for (point, field) in points {
        report.row(&point_label([point.x, point.y, point.z]), format!("{} zone", field.zone));
        report.figure("  real part", field.field_re, 6, "");
        report.figure("  imaginary part", field.field_im, 6, "");
        report.figure("  level", field.field_db, 3, "dB");
        report.figure("  phase", field.field_phase_deg, 2, "°");
        field.field_total.inspect(|&size| report.figure("  size of the vector", size, 6, ""));
        field.warnings.iter().for_each(|warning| report.warn(warning));
    }
    let fields: Vec<_> = points.iter().map(|point| &point.1).collect();
    if let Some(first) = fields.first() {
        report.merge(first);
        report.data("points", serde_json::json!(fields));
    }
}

fn describe_scan(scan: &ApertureScan, report: &mut Report) {
    let strongest = scan.strongest();
    report.number("max_field", "Strongest sample", scan.field[strongest].norm(), 6, "");
    for (key, value) in scan.coordinates(strongest) {
        let (label, unit) = match key {
            "theta_deg" => ("θ", "°"),
            "phi_deg" => ("φ", "°"),
            _ => (&key[..1], "m"),
        };
        report.number(&format!("max_{key}"), &format!("  at {label}"), value, 4, unit);
    }
    scan.warnings.iter().for_each(|warning| report.warn(warning));
}
