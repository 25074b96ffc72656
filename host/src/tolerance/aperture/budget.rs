//! All the figures of an aperture with random errors.

use super::fluctuation::FieldFluctuation;
use super::lobes::{Extremum, distinct_lobe, extrema, half_power_width};
use super::profile::{IntensitySample, across_axis, along_axis};
use super::request::ApertureTolerance;
use super::reverse::largest_variance;
use super::setting::Setting;
use super::spot::FocalSpot;
use crate::Result;
use crate::output::write_csv;
use crate::quantity::decibels;
use crate::tolerance::{CorrelatedErrors, ErrorSweepPoint, FitQuality, LargestError, TrialSummary};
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
    /// The phase errors. If only limits were given, they are the largest that meet those.
    #[serde(flatten)]
    pub errors: CorrelatedErrors,
    /// The rms amplitude error.
    pub gain_rms_db: f64,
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
    /// The distribution of the field, on the focal sphere and up to ψ = 1000, or 100 under a taper.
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
    /// The main figures for each point of the sweep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<ErrorSweepPoint>,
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
    /// The variance of ζ, with spreading. Without a focus it is the limit for deep focusing.
    pub wander_zeta_variance: Option<f64>,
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
        let axial = setting.focus.and_then(|focus| setting.aperture.axial_wander(focus));
        let sized = setting.scale.zip(setting.focus);
        Self {
            wander_psi_variance: wander.psi_variance,
            wander_zeta_variance: match setting.focus {
                Some(_) => axial.map(|axial| axial.zeta_variance),
                None => Some(wander.zeta_variance),
            },
            pointing_rms_deg: pointing.map(|angle| angle.degrees()),
            wander_across_m: sized
                .and_then(|(scale, focus)| scale.wander_across(focus, wander.psi_variance)),
            wander_along_m: sized.and_then(|(scale, focus)| scale.wander_along(focus, axial?)),
        }
    }
}

impl ApertureBudget {
    /// Answers `request`.
    pub fn new(request: &ApertureTolerance) -> Result<Self> {
        let (limits, trials) = (request.limits.checked()?, request.sampling.resolve(false)?);
        let mut warnings = Vec::new();
        request.sweep.check()?;
        let mut setting = request.setting(&mut warnings)?;
        let largest = (!limits.is_empty()).then(|| largest_variance(&setting.aperture, limits));
        let largest = largest.transpose()?.map(|found| found.named("largest_variance"));
        let is_stated = request.phase.size.is_some();
        if let Some(variance) = largest.and_then(|found| found.size).filter(|_| !is_stated) {
            setting.aperture = setting.aperture.with_variance(variance)?;
        }

        let &Setting { ref aperture, zeta, psi, focus, scale, .. } = &setting;
        let (field, intensity) =
            (aperture.mean_field(zeta, psi)?, aperture.mean_intensity(zeta, psi)?);
        let monte_carlo =
            trials.map(|run| TrialSummary::new(run, run.aperture(aperture, zeta, psi), intensity));
        let is_on_sphere =
            zeta == 0.0 && psi.abs() <= if aperture.is_tapered() { 1e2 } else { 1e3 };
        let fluctuation = is_on_sphere.then(|| FieldFluctuation::at(aperture, psi)).transpose()?;
        let ratio = aperture.mean_intensity(0.0, 0.0)?;
        let width = half_power_width(aperture);
        let widths = width.zip(half_power_width(&aperture.without_errors()?));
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
            gain_rms_db: request.gain_rms,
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
            sweep: sweep(request, &setting)?,
            warnings,
            setting,
        })
    }

    /// The intensities against ψ, at the point's ζ.
    pub fn across_axis(&self) -> Result<Vec<IntensitySample>> {
        let Setting { aperture, zeta, psi, measured, .. } = &self.setting;
        let widest = measured.iter().fold(psi.abs(), |widest, point| point.0.abs().max(widest));
        across_axis(aperture, *zeta, widest)
    }

    /// The intensities against ζ, at the point's ψ.
    pub fn along_axis(&self) -> Result<Vec<IntensitySample>> {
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

fn sweep(request: &ApertureTolerance, setting: &Setting) -> Result<Vec<ErrorSweepPoint>> {
    let own = setting.aperture.errors();
    let perfect = half_power_width(&setting.aperture.without_errors()?);
    request.sweep.run((own.variance(), Some(own.radius())), |variance, correlation| {
        let aperture = request.aperture(variance, correlation.unwrap_or(own.radius()))?;
        let (widths, wander) =
            (half_power_width(&aperture).zip(perfect), aperture.wander().psi_variance);
        let pointing = setting.scale.and_then(|scale| scale.theta(wander.sqrt()));
        Ok(ErrorSweepPoint {
            variance,
            correlation,
            mean_intensity: aperture.mean_intensity(setting.zeta, setting.psi)?,
            loss_db: -decibels(aperture.mean_intensity(0.0, 0.0)?),
            sidelobe_db: distinct_lobe(&aperture)?.map(decibels),
            broadening_percent: widths.map(|(width, perfect)| 100.0 * (width / perfect - 1.0)),
            wander_psi_variance: Some(wander),
            pointing_rms_deg: pointing.map(|angle| angle.degrees()),
        })
    })
}

fn write_samples(path: &Path, place: &str, samples: &[IntensitySample]) -> Result<()> {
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
    ];
    warnings.into_iter().filter(|warning| warning.0).map(|warning| warning.1.into())
}
