//! An aperture's mean intensity across its axis and along it.

use crate::Result;
use beamwright_core::statistics::RandomAperture;
use rayon::prelude::*;

/// The intensities at one place, relative to the error-free focus.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct IntensitySample {
    /// ψ across the axis, and ζ along it.
    pub place: f64,
    /// The intensity without errors.
    pub error_free: f64,
    /// The mean intensity.
    pub mean: f64,
    /// The variance of the field.
    pub variance: f64,
}

impl IntensitySample {
    fn new(
        aperture: &RandomAperture,
        place: f64,
        (zeta, psi): (f64, f64),
        mean: f64,
    ) -> Result<Self> {
        let error_free = aperture.error_free_field(zeta, psi)?.norm_sqr();
        let coherent = aperture.mean_field(zeta, psi)?.norm_sqr();
        Ok(Self { place, error_free, mean, variance: (mean - coherent).max(0.0) })
    }
}

/// 501 samples at the defocus `zeta`, from the axis to ψ = 20, or to `psi` if that is further.
pub(super) fn across_axis(
    aperture: &RandomAperture,
    zeta: f64,
    psi: f64,
) -> Result<Vec<IntensitySample>> {
    let extent = psi.abs().max(20.0);
    let psis: Vec<f64> = (0..=500).map(|step| extent * f64::from(step) / 500.0).collect();
    let mut means = vec![0.0; psis.len()];
    aperture.mean_pattern(zeta, &psis, &mut means)?;
    psis.iter()
        .zip(means)
        .map(|(&psi, mean)| IntensitySample::new(aperture, psi, (zeta, psi), mean))
        .collect()
}

/// 301 samples at `psi`, out to |ζ| = 12, or to `zeta` if that is further.
pub(super) fn along_axis(
    aperture: &RandomAperture,
    zeta: f64,
    psi: f64,
) -> Result<Vec<IntensitySample>> {
    let extent = zeta.abs().max(12.0);
    let sample = |step: i32| {
        let zeta = extent * (f64::from(step) / 150.0);
        IntensitySample::new(aperture, zeta, (zeta, psi), aperture.mean_intensity(zeta, psi)?)
    };
    // Without spreading, the two sides of the focus are alike.
    let far: Vec<IntensitySample> = (0..=150).into_par_iter().map(sample).collect::<Result<_>>()?;
    let near =
        far[1..].iter().rev().map(|&sample| IntensitySample { place: -sample.place, ..sample });
    Ok(near.chain(far.iter().copied()).collect())
}
