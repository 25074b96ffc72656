//! A request, reduced to α, c, ζ and ψ.

use super::request::ApertureTolerance;
use super::scale::Scale;
use crate::quantity::Distance;
use crate::tolerance::fit::fit;
use crate::tolerance::measured::Abscissae;
use crate::tolerance::{CorrelationRadius, FitQuality, MeanPattern};
use crate::{Error, Result};
use beamwright_core::statistics::{Focus, PhaseErrors, RandomAperture};

type Points = Vec<(f64, f64)>;

/// An aperture and the point at which it is observed.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub(crate) aperture: RandomAperture,
    pub(crate) zeta: f64,
    pub(crate) psi: f64,
    pub(crate) focus: Option<Focus>,
    pub(crate) scale: Option<Scale>,
    /// The ψ and the intensity of each point that was fitted.
    pub(crate) measured: Points,
    pub(super) fit: Option<FitQuality>,
}

impl ApertureTolerance {
    pub(super) fn setting(&self, warnings: &mut Vec<String>) -> Result<Setting> {
        for (name, clashes, other) in [
            ("psi", self.psi.is_some() && self.theta.is_some(), "theta"),
            ("chi0", self.chi0.is_some() && self.focus.is_some(), "focus"),
            ("zeta", self.zeta.is_some() && self.distance.is_some(), "distance"),
        ] {
            if clashes {
                return Err(Error::argument(name, format!("it cannot be used with `{other}`")));
            }
        }
        let (focus, zeta) = self.range(warnings)?;
        let psi = match self.theta.filter(|theta| theta.radians() != 0.0) {
            None => self.psi.unwrap_or(0.0),
            Some(theta) if theta.degrees().abs() <= 90.0 => self.physical("theta")?.psi(theta),
            Some(_) => return Err(Error::argument("theta", "it must be from −90 to 90")),
        };
        let (aperture, measured, fit) = match self.phase.measured()? {
            Some(pattern) => {
                let (aperture, measured, quality) = self.fitted(pattern, zeta)?;
                warnings.extend(pattern.warnings.iter().cloned().chain(quality.warnings()));
                (aperture, measured, Some(quality))
            }
            None => (self.stated()?, Vec::new(), None),
        };
        Ok(Setting { aperture, zeta, psi, focus, scale: self.scale()?, measured, fit })
    }

    fn scale(&self) -> Result<Option<Scale>> {
        let Some(width) = self.diameter else { return Ok(None) };
        let frequency =
            self.frequency.ok_or_else(|| Error::argument("diameter", "it needs `frequency`"))?;
        Scale::new(width.at(frequency), frequency).map(Some).map_err(|e| e.about("diameter"))
    }

    /// The aperture's size, without which the argument `name` means nothing.
    fn physical(&self, name: &'static str) -> Result<Scale> {
        let cause = "a length or an angle needs `diameter` and `frequency`";
        self.scale()?.ok_or_else(|| Error::argument(name, cause))
    }

    pub(super) fn aperture(&self, variance: f64, radius: f64) -> Result<RandomAperture> {
        let errors = PhaseErrors::new(variance, radius, self.phase.law())?;
        let tapered = RandomAperture::new(self.shape, errors).with_taper(self.taper);
        let tapered = tapered.map_err(|cause| Error::argument("taper", cause))?;
        tapered
            .with_amplitude_errors(self.gain_rms)
            .map_err(|cause| Error::argument("gain_rms", cause))
    }

    fn stated(&self) -> Result<RandomAperture> {
        let variance = self.phase.variance(self.frequency)?;
        let may_be_zero = !self.limits.is_empty() || self.gain_rms != 0.0;
        let variance = variance
            .or(self.sweep.variances.last().copied())
            .or(may_be_zero.then_some(0.0))
            .ok_or_else(|| {
                let cause = "give it, or `phase_rms`, `path_rms`, `surface_rms` or `fit`";
                Error::argument("variance", cause)
            })?;
        let radius = match self.phase.correlation.or(self.sweep.last_radius()) {
            None => return Err(Error::argument("correlation", "an aperture needs it")),
            Some(CorrelationRadius::HalfWidths(radius)) => radius,
            Some(CorrelationRadius::Length(length)) => {
                let scale = self.physical("correlation")?;
                scale.metres(length) / scale.radius()
            }
        };
        self.aperture(variance, radius)
    }

    /// The aperture that best explains `pattern`, and the pattern's points on that one's scale.
    fn fitted(
        &self,
        pattern: &MeanPattern,
        zeta: f64,
    ) -> Result<(RandomAperture, Points, FitQuality)> {
        let psis = match &pattern.places {
            Abscissae::Psi(psis) => psis.clone(),
            Abscissae::Theta(thetas) => {
                let scale = self.physical("fit")?;
                if thetas.iter().any(|theta| theta.degrees().abs() > 90.01) {
                    return Err(Error::argument(
                        "fit",
                        "an aperture's angles must be from −90 to 90",
                    ));
                }
                thetas.iter().map(|&theta| scale.psi(theta)).collect()
            }
        };
        let found = fit(&pattern.intensities, 1.0, |variance, radius| {
            let mut model = vec![0.0; psis.len()];
            self.aperture(variance, radius)?.mean_pattern(zeta, &psis, &mut model)?;
            Ok(model)
        })?;
        let points = psis.into_iter().zip(found.rescaled(&pattern.intensities)).collect();
        Ok((self.aperture(found.variance, found.radius)?, points, found.quality()))
    }

    /// The focus, and the defocus of the point.
    fn range(&self, warnings: &mut Vec<String>) -> Result<(Option<Focus>, f64)> {
        let mut chi = |name: &'static str, distance: Option<Distance>| {
            let Some(distance) = distance else { return Ok(None) };
            let scale = self.physical(name)?;
            let (metres, start) = (scale.metres(distance), scale.fresnel_from()?);
            if metres.is_nan() || metres <= 0.0 {
                return Err(Error::argument(name, "it must be above zero"));
            } else if metres < start {
                warnings.push(format!(
                    "the {name} is nearer than the Fresnel zone, which begins at {start:.3} m"
                ));
            }
            Ok(Some(metres / scale.far_field()))
        };
        let focus = chi("focus", self.focus)?.or(self.chi0).map(Focus::at).transpose()?;
        let zeta = match chi("distance", self.distance)? {
            Some(chi) => focus.unwrap_or(Focus::INFINITY).zeta(chi),
            None => self.zeta.unwrap_or(0.0),
        };
        if focus.is_some_and(|focus| focus.chi(zeta).is_none()) {
            let cause = "with this focus, it puts the point beyond infinity";
            return Err(Error::argument("zeta", cause));
        }
        Ok((focus, zeta))
    }
}
