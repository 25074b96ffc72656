//! An aperture's mean intensity across its axis and along it.

use crate::Result;
use beamwright_core::statistics::RandomAperture;
use rayon::prelude::*;

/// The intensities at one place, relative to the error-free focus.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    /// ψ across the axis, and ζ along it.
    pub(crate) place: f64,
    pub(crate) error_free: f64,
    pub(crate) mean: f64,
    pub(crate) variance: f64,
}

impl Station {
    fn new(
        aperture: &RandomAperture,
        place: f64,
        (zeta, psi): (f64, f64),
        mean: f64,
    ) -> Result<Self> {
        let error_free = aperture.error_free_field(zeta, psi)?.norm_sqr();
        let coherent = error_free * aperture.errors().mean_phasor().powi(2);
        Ok(Self { place, error_free, mean, variance: (mean - coherent).max(0.0) })
    }

    /// The fields in their order.
    pub(crate) fn row(self) -> [f64; 4] {
        [self.place, self.error_free, self.mean, self.variance]
    }
}

/// 501 stations at the defocus `zeta`, from the axis to ψ = 20, or to `psi` if that is further.
pub(crate) fn across_axis(aperture: &RandomAperture, zeta: f64, psi: f64) -> Result<Vec<Station>> {
    let reach = psi.abs().max(20.0);
    let psis: Vec<f64> = (0..=500).map(|step| reach * f64::from(step) / 500.0).collect();
    let mut means = vec![0.0; psis.len()];
    aperture.mean_pattern(zeta, &psis, &mut means)?;
    psis.iter()
        .zip(means)
        .map(|(&psi, mean)| Station::new(aperture, psi, (zeta, psi), mean))
        .collect()
}

/// 301 stations at `psi`, out to |ζ| = 12, or to `zeta` if that is further.
pub(crate) fn along_axis(aperture: &RandomAperture, zeta: f64, psi: f64) -> Result<Vec<Station>> {
    let reach = zeta.abs().max(12.0);
    let station = |step: i32| {
        let zeta = reach * (f64::from(step) / 150.0);
        Station::new(aperture, zeta, (zeta, psi), aperture.mean_intensity(zeta, psi)?)
    };
    // Without spreading, the two sides of the focus are alike.
    let far: Vec<Station> = (0..=150).into_par_iter().map(station).collect::<Result<_>>()?;
    let near = far[1..].iter().rev().map(|&station| Station { place: -station.place, ..station });
    Ok(near.chain(far.iter().copied()).collect())
}
