//! All the figures of an aperture with random errors.

use super::fluctuation::FieldFluctuation;
use super::lobes::{Extremum, extrema, half_power_width};
use super::profile::{FieldSample, across_axis, along_axis};
use super::request::ApertureTolerance;
use super::reverse::largest_variance;
use super::setting::Setting;
use super::spot::FocalSpot;
use crate::Result;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::tolerance::{CorrelatedErrors, FitQuality, LargestError, TrialSummary};
use serde::Serialize;
use std::path::Path;

/// The nulls and side lobes that are listed.
const LOBES: usize = 3;

/// What random errors do to an aperture's field. Intensities are relative to the error-free focus.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ApertureBudget {
    /// How well the errors are known, if they were fitted.
    #[serde(flatten)]
    pub fit: Option<FitQuality>,
    /// The phase errors.
    #[serde(flatten)]
    pub errors: CorrelatedErrors,
    /// The defocus ζ of the point.
    pub zeta: f64,
    /// ψ = kR sin θ of the point.
    pub psi: f64,
    /// The size of the mean field there.
    pub mean_field: f64,
    /// Its real part.
    pub mean_field_re: f64,
    /// Its imaginary part.
    pub mean_field_im: f64,
    /// The variance of the field.
    pub field_variance: f64,
    /// The intensity without errors.
    pub error_free_intensity: f64,
    /// The mean intensity, without 1/r² spreading.
    pub mean_intensity: f64,
    /// The same with that spreading, off the focal sphere of a focused aperture.
    pub mean_intensity_with_spreading: Option<f64>,
    /// The check by random trials.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monte_carlo: Option<TrialSummary>,
    /// The distribution of the field, on the focal sphere and up to ψ = 1000.
    #[serde(flatten)]
    pub fluctuation: Option<FieldFluctuation>,
    /// The mean directivity over the error-free one.
    pub directivity_ratio: f64,
    /// The same as a loss.
    pub directivity_loss_db: f64,
    /// The full half-power width of the mean pattern, in ψ.
    pub hpbw_psi: Option<f64>,
    /// What the errors add to it.
    pub broadening_psi: Option<f64>,
    /// The same relative to the error-free width.
    pub broadening_percent: Option<f64>,
    /// The width as an angle, if the aperture has a size.
    pub hpbw_deg: Option<f64>,
    /// How far the brightest point strays.
    #[serde(flatten)]
    pub wander: BeamWander,
    /// The focal spot, if the aperture is focused.
    #[serde(flatten)]
    pub spot: Option<FocalSpot>,
    /// The largest phase variance that meets the limits, if there are any.
    #[serde(flatten)]
    pub largest: Option<LargestError>,
    /// Its root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_phase_rms_deg: Option<Option<f64>>,
    /// The first nulls.
    pub nulls: Vec<Extremum>,
    /// The side lobe after each.
    pub sidelobes: Vec<Extremum>,
    /// What the user should know before trusting the figures.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) setting: Setting,
}

/// The movement of the brightest point, to first order in the errors.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct BeamWander {
    /// The variance of ψ along each transverse axis.
    pub wander_psi_variance: f64,
    /// The variance of ζ.
    pub wander_zeta_variance: f64,
    /// The rms pointing error about each axis, if the aperture has a size.
    pub pointing_rms_deg: Option<f64>,
    /// The rms movement across the axis, if it also has a focus.
    pub wander_across_m: Option<f64>,
    /// That along the axis.
    pub wander_along_m: Option<f64>,
}

impl BeamWander {
    fn of(setting: &Setting) -> Self {
        let wander = setting.aperture.wander();
        let pointing = setting.scale.and_then(|scale| scale.theta(wander.psi_variance.sqrt()));
        let metres = setting.scale.zip(setting.focus).map(|(scale, f)| scale.wander(f, wander));
        Self {
            wander_psi_variance: wander.psi_variance,
            wander_zeta_variance: wander.zeta_variance,
            pointing_rms_deg: pointing.map(|angle| angle.degrees()),
            wander_across_m: metres.map(|metres| metres.0),
            wander_along_m: metres.map(|metres| metres.1),
        }
    }
}

impl ApertureBudget {
    /// Answers `request`.
    pub fn new(request: &ApertureTolerance) -> Result<Self> {
        let (limits, trials) = (request.limits.checked()?, request.sampling.resolve(false)?);
        let mut warnings = Vec::new();
        let setting = request.setting(&mut warnings)?;
        let largest = (!limits.is_empty()).then(|| largest_variance(&setting.aperture, limits));
        let largest = largest.transpose()?.map(|found| found.named("largest_variance"));

        let &Setting { ref aperture, zeta, psi, focus, scale, .. } = &setting;
        let (field, intensity) =
            (aperture.mean_field(zeta, psi)?, aperture.mean_intensity(zeta, psi)?);
        let monte_carlo =
            trials.map(|run| TrialSummary::new(run, run.aperture(aperture, zeta, psi), intensity));
        let is_on_sphere = zeta == 0.0 && psi.abs() <= 1e3;
        let fluctuation = is_on_sphere.then(|| FieldFluctuation::at(aperture, psi)).transpose()?;
        let ratio = aperture.mean_intensity(0.0, 0.0)?;
        let width = half_power_width(aperture);
        let widths = width.zip(half_power_width(&aperture.with_variance(0.0)?));
        let half_angle = scale.zip(width).and_then(|(scale, width)| scale.theta(0.5 * width));
        let (nulls, sidelobes) = extrema(aperture, LOBES)?.into_iter().map(|[a, b]| (a, b)).unzip();
        let errors = aperture.errors();
        warnings.extend(monte_carlo.and_then(|trials| trials.warning()));
        warnings.extend(range_warnings(&setting, is_on_sphere));
        Ok(Self {
            fit: setting.fit,
            errors: CorrelatedErrors::new(
                errors.variance(),
                errors.radius(),
                scale.map(|scale| scale.radius()),
            ),
            zeta,
            psi,
            mean_field: field.norm(),
            mean_field_re: field.re,
            mean_field_im: field.im,
            field_variance: aperture.field_variance(zeta, psi)?,
            error_free_intensity: aperture.error_free_field(zeta, psi)?.norm_sqr(),
            mean_intensity: intensity,
            mean_intensity_with_spreading: (focus.filter(|_| zeta != 0.0))
                .map(|focus| intensity * focus.spreading(zeta)),
            monte_carlo,
            fluctuation,
            directivity_ratio: ratio,
            directivity_loss_db: -decibels(ratio),
            hpbw_psi: width,
            broadening_psi: widths.map(|(width, perfect)| width - perfect),
            broadening_percent: widths.map(|(width, perfect)| 100.0 * (width / perfect - 1.0)),
            hpbw_deg: half_angle.map(|half| 2.0 * half.degrees()),
            wander: BeamWander::of(&setting),
            spot: focus.map(|focus| FocalSpot::of(aperture, focus, scale)).transpose()?,
            largest,
            largest_phase_rms_deg: largest.map(|l| l.size.map(|alpha| alpha.sqrt().to_degrees())),
            nulls,
            sidelobes,
            warnings,
            setting,
        })
    }

    /// The intensities against ψ, at the point's ζ.
    pub fn across_axis(&self) -> Result<Vec<FieldSample>> {
        let Setting { aperture, zeta, psi, measured, .. } = &self.setting;
        let widest = measured.iter().fold(psi.abs(), |widest, point| point.0.abs().max(widest));
        across_axis(aperture, *zeta, widest)
    }

    /// The intensities against ζ, at the point's ψ.
    pub fn along_axis(&self) -> Result<Vec<FieldSample>> {
        along_axis(&self.setting.aperture, self.zeta, self.psi)
    }

    /// Writes [`ApertureBudget::across_axis`] as CSV.
    pub fn write_across_axis(&self, path: &Path) -> Result<()> {
        write_samples(path, "psi", &self.across_axis()?)
    }

    /// Writes [`ApertureBudget::along_axis`] as CSV.
    pub fn write_along_axis(&self, path: &Path) -> Result<()> {
        write_samples(path, "zeta", &self.along_axis()?)
    }
}

fn write_samples(path: &Path, place: &str, samples: &[FieldSample]) -> Result<()> {
    let rows = samples.iter().map(|s| [s.place, s.error_free, s.mean, s.variance]);
    write_csv(path, &[place, "error_free", "mean_intensity", "field_variance"], rows)
}

/// The approximations that are used outside their range.
fn range_warnings(setting: &Setting, has_fluctuation: bool) -> impl Iterator<Item = String> {
    let errors = setting.aperture.errors();
    let warnings = [
        (
            has_fluctuation && errors.variance() > 0.3 && errors.radius() > 0.3,
            "with α and c both above 0.3 the field is not normal, so the variances and laws of its \
             amplitude and phase are rough; means and the field variance stay exact",
        ),
        (
            errors.variance() > 1.0,
            "the wander is found to first order in α, and is rough above 1 rad²",
        ),
        (
            setting.focus.is_some_and(|focus| !focus.is_deep()),
            "the wander along the axis holds for deep focusing only, χ₀ < 0.125",
        ),
    ];
    warnings.into_iter().filter(|warning| warning.0).map(|warning| warning.1.into())
}
