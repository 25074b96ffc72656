//! An aperture's flags, reduced to α, c, ζ and ψ.

use super::flags::Radius;
use super::{Args, findings};
use crate::cli::Report;
use crate::quantity::{Distance, frequency, number};
use crate::tolerance::{Measured, Places, Scale, fit};
use crate::{Error, Result};
use beamwright_core::statistics::{Focus, PhaseErrors, RandomAperture, Shape};
use beamwright_core::{Frequency, Length};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Apertures")]
#[group(conflicts_with = "array")]
pub(super) struct ApertureArgs {
    /// The defocus ζ of the point; negative towards the aperture [default: 0]
    #[arg(long, value_parser = number)]
    zeta: Option<f64>,
    /// ψ = kR sin θ of the point, which for a line is z [default: 0]
    #[arg(long, value_parser = number, conflicts_with = "theta")]
    psi: Option<f64>,
    /// The focal distance χ₀, in units of 2D²/λ
    #[arg(long, value_name = "CHI", value_parser = number, conflicts_with = "focus")]
    chi0: Option<f64>,
    /// The diameter, side or length; lets --correlation, --theta and --focus be physical
    #[arg(long, value_name = "LEN", visible_aliases = ["side", "length"], requires = "frequency")]
    diameter: Option<Distance>,
    /// The frequency
    #[arg(long, value_parser = frequency)]
    frequency: Option<Frequency>,
    /// The distance of the point [default: that of the focus]
    #[arg(long, value_name = "LEN", requires = "diameter", conflicts_with = "zeta")]
    distance: Option<Distance>,
}

/// An aperture and the point at which it is observed.
pub(super) struct Setting {
    pub(super) aperture: RandomAperture,
    pub(super) zeta: f64,
    pub(super) psi: f64,
    pub(super) focus: Option<Focus>,
    pub(super) scale: Option<Scale>,
    /// The ψ and the intensity of each point that was fitted.
    pub(super) measured: Vec<(f64, f64)>,
}

impl Args {
    pub(super) fn setting(&self, shape: Shape, report: &mut Report) -> Result<Setting> {
        let flags = &self.aperture;
        let size = flags.diameter.zip(flags.frequency);
        let scale = size
            .map(|(width, f)| Scale::new(width.at(f), f).map_err(|e| e.at("--diameter")))
            .transpose()?;
        let physical = |what: &str| {
            scale.ok_or_else(|| Error::input(format!("{what} needs --diameter and --frequency")))
        };
        // Any frequency will do where there is none, as a focus is then refused.
        let beam = self.beam.beam(flags.frequency.map_or(Frequency::from_hz(1.0), Ok)?)?;
        let (focus, zeta) = self.range(beam.focus, &physical, report)?;
        let psi = match beam.theta.degrees().abs() {
            0.0 => flags.psi.unwrap_or(0.0),
            ..=90.0 => physical("--theta")?.psi(beam.theta),
            _ => return Err(Error::input("--theta must be from −90 to 90")),
        };
        let with = |variance, radius| -> Result<_> {
            Ok(RandomAperture::new(shape, PhaseErrors::new(variance, radius, self.phase.law())?))
        };
        let Some(path) = &self.phase.fit else {
            let (variance, radius) = self.stated_errors(&physical)?;
            return Ok(Setting {
                aperture: with(variance, radius)?,
                zeta,
                psi,
                focus,
                scale,
                measured: Vec::new(),
            });
        };

        let Measured { places, intensities, warning } = Measured::read(path)?;
        warning.into_iter().for_each(|warning| report.warn(warning));
        let psis = match places {
            Places::Psi(psis) => psis,
            Places::Theta(thetas) => {
                let scale = physical("a fit to angles")?;
                thetas.into_iter().map(|theta| scale.psi(theta)).collect()
            }
        };
        let found = fit(&intensities, 1.0, |variance, radius| {
            let mut pattern = vec![0.0; psis.len()];
            with(variance, radius)?.mean_pattern(zeta, &psis, &mut pattern)?;
            Ok(pattern)
        })?;
        findings::fit(report, &found);
        let measured = psis.into_iter().zip(found.rescaled(&intensities)).collect();
        Ok(Setting {
            aperture: with(found.variance, found.radius)?,
            zeta,
            psi,
            focus,
            scale,
            measured,
        })
    }

    /// α and c.
    fn stated_errors(&self, physical: &dyn Fn(&str) -> Result<Scale>) -> Result<(f64, f64)> {
        let variance = self
            .phase
            .variance(self.aperture.frequency)?
            .or((!self.limits.is_empty()).then_some(0.0));
        let variance = variance.ok_or_else(|| {
            Error::input("give the size of the errors: --variance, --phase-rms, --path-rms, --surface-rms or --fit")
        })?;
        let radius = match self
            .phase
            .correlation
            .ok_or_else(|| Error::input("--shape needs --correlation"))?
        {
            Radius::HalfWidths(radius) => radius,
            Radius::Length(length) => {
                let scale = physical("--correlation with a unit")?;
                scale.metres(length) / scale.radius()
            }
        };
        Ok((variance, radius))
    }

    /// The focus, and the defocus of the point.
    fn range(
        &self,
        focus: Option<Length>,
        physical: &dyn Fn(&str) -> Result<Scale>,
        report: &mut Report,
    ) -> Result<(Option<Focus>, f64)> {
        let mut chi = |flag: &str, distance: Option<Distance>| {
            let Some(distance) = distance else { return Ok(None) };
            let scale = physical(flag)?;
            let metres = scale.metres(distance);
            if metres <= 0.0 {
                return Err(Error::input(format!("{flag} must be above zero")));
            } else if metres < scale.fresnel_from()? {
                let start = scale.fresnel_from()?;
                report.warn(format!(
                    "{flag} is nearer than the Fresnel zone, which begins at {start:.3} m"
                ));
            }
            Ok(Some(metres / scale.far_field()))
        };
        let focus = chi("--focus", focus.map(|focus| Distance::Metres(focus.metres())))?
            .or(self.aperture.chi0)
            .map(Focus::at)
            .transpose()?;
        let zeta = match chi("--distance", self.aperture.distance)? {
            Some(chi) => focus.unwrap_or(Focus::INFINITY).zeta(chi),
            None => self.aperture.zeta.unwrap_or(0.0),
        };
        if focus.is_some_and(|focus| focus.chi(zeta).is_none()) {
            return Err(Error::input("with this focus, --zeta puts the point beyond infinity"));
        }
        Ok((focus, zeta))
    }
}
