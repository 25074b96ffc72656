//! The far field in given directions and in files, which `aperture` and `horn` share.

use crate::aperture::Axis;
use crate::cli::{Out, Report, report::measure};
use crate::formats::{self, FarField};
use crate::output::write_npy;
use crate::{Error, Result, quantity};
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use serde_json::json;
use std::f64::consts::PI;
use std::path::Path;

const MAX_DIRECTIONS: f64 = (1 << 24) as f64;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The far field")]
pub(in crate::cli) struct FarArgs {
    /// Report the pattern's level and phase towards θ,φ; may be repeated
    #[arg(long, value_name = "T,P", value_parser = quantity::theta_phi)]
    pub(in crate::cli) at: Vec<(Angle, Angle)>,
    /// The samples in θ and φ of a far-field file [default: steps of 1°, or finer for a narrow beam]
    #[arg(long, value_name = "NTxNP", value_parser = counts)]
    grid: Option<[usize; 2]>,
    /// Where a far-field file ends in θ [default: 180]
    #[arg(long, value_name = "DEG", value_parser = quantity::degrees)]
    theta_max: Option<Angle>,
}

/// An antenna that is polarised along y.
pub(in crate::cli) struct Radiation<'a> {
    pub(in crate::cli) frequency: Frequency,
    /// Its largest dimension in wavelengths.
    pub(in crate::cli) extent: f64,
    /// The co-polar field in each direction, scaled so that its square is the directivity.
    pub(in crate::cli) field: &'a dyn Fn(&[Direction]) -> Result<Vec<Complex64>>,
}

impl FarArgs {
    /// Checks the files asked for, and refuses a grid that none of them would use.
    pub(in crate::cli) fn check(&self, out: &Out, npy_is_far: bool) -> Result<()> {
        out.check(&[&["png", "svg", "csv", "npy"][..], &formats::EXTENSIONS].concat())?;
        let is_used = out.wants(&formats::EXTENSIONS) || (npy_is_far && out.wants(&["npy"]));
        if !is_used && (self.grid.is_some() || self.theta_max.is_some()) {
            return Err(Error::input(
                "--grid and --theta-max apply to a far-field file, such as --out pattern.ffd",
            ));
        }
        if self.grid.is_some_and(|[rows, columns]| rows as f64 * columns as f64 > MAX_DIRECTIONS) {
            return Err(Error::input("--grid may hold at most 16 777 216 directions"));
        }
        if self.theta_max.is_some_and(|limit| !(1e-4..=180.0).contains(&limit.degrees())) {
            return Err(Error::input("--theta-max must be from 0.0001 to 180"));
        }
        Ok(())
    }

    pub(in crate::cli) fn directions(&self) -> impl Iterator<Item = Direction> {
        self.at.iter().map(|&(theta, phi)| Direction::from_theta_phi(theta, phi))
    }

    /// Reports the pattern's value in each of the [`directions`](Self::directions).
    pub(in crate::cli) fn report_levels(
        &self,
        fields: impl Iterator<Item = Complex64>,
        report: &mut Report,
    ) {
        let entries = self.at.iter().zip(fields).map(|((theta, phi), field)| {
            let (level, phase) = (level_db(field), field.arg().to_degrees());
            let [theta, phi] = [theta, phi].map(|angle| (angle.degrees() * 1e9).round() / 1e9);
            let text = format!("{}, phase {}", measure(level, 2, "dB"), measure(phase, 1, "°"));
            report.row(&format!("At θ {theta}°, φ {phi}°"), text);
            json!({"theta_deg": theta, "phi_deg": phi, "level_db": level, "phase_deg": phase, "re": field.re, "im": field.im})
        });
        let entries: Vec<_> = entries.collect();
        report.data("at", entries);
    }

    /// Writes a `.npy` or an exchange file.
    pub(in crate::cli) fn write(
        &self,
        antenna: &Radiation,
        path: &Path,
        extension: &str,
        report: &mut Report,
    ) -> Result<()> {
        let theta_max = self.theta_max.unwrap_or(Angle::from_degrees(180.0));
        let needed = 2.0 * antenna.extent * theta_max.radians();
        let steps = 180 * (needed / 180.0).ceil().clamp(1.0, 4.0) as usize;
        let [rows, columns] = self.grid.unwrap_or([steps + 1, 2 * steps + 1]);
        if (rows - 1) as f64 * 2.0 < needed {
            report.warn("the far-field grid is too coarse for this beam; use a finer --grid or a smaller --theta-max");
        }
        let (theta, phi) = (
            Axis { from: 0.0, to: theta_max.radians(), count: rows },
            Axis { from: 0.0, to: 2.0 * PI, count: columns },
        );
        let angles = || {
            theta.values().flat_map(|t| phi.values().map(move |p| [t, p].map(Angle::from_radians)))
        };
        let directions: Vec<_> =
            angles().map(|[theta, phi]| Direction::from_theta_phi(theta, phi)).collect();
        let field = (antenna.field)(&directions)?;
        if extension == "npy" {
            return write_npy(path, (rows, columns), &field);
        }
        let samples =
            angles().zip(field).map(|([_, phi], co)| [co * phi.sin_cos().0, co * phi.sin_cos().1]);
        let file = FarField::from_samples((rows, columns), theta_max, samples.collect())?;
        let losses =
            file.with_frequency(antenna.frequency).with_radiated_power(4.0 * PI).write(path)?;
        losses.into_iter().for_each(|loss| report.warn(loss));
        Ok(())
    }
}

/// A field's level in dB.
pub(in crate::cli) fn level_db(field: Complex64) -> f64 {
    quantity::decibels(field.norm_sqr())
}

/// Two counts typed as `181x361`, or one that stands for both.
pub(super) fn counts(text: &str) -> Result<[usize; 2]> {
    let pair = text.trim().parse().map(|count| (count, count)).or_else(|_| quantity::grid(text));
    match pair {
        Ok((a @ 2.., b @ 2..)) if a.max(b) as f64 <= MAX_DIRECTIONS => Ok([a, b]),
        _ => Err(Error::input("write a count from 2 to 16777216, or two as in 181x361")),
    }
}
