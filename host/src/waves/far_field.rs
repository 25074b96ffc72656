//! Between a sampled far field and its spherical waves.

use super::Expansion;
use crate::Result;
use crate::field::far::{FarField, MAX_SAMPLES, axes, volts};
use beamwright_core::Angle;
use beamwright_core::waves::Polarised;

/// Modes with less than this fraction of the power are rounding error.
const NEGLIGIBLE: f64 = 1e-22;

impl FarField {
    /// The far field of `series` on the grid of [`from_fn`](Self::from_fn).
    pub fn from_expansion(
        series: &Expansion,
        shape: (usize, usize),
        theta_max: Angle,
    ) -> Result<Self> {
        let (theta, phi) = axes(shape, theta_max)?;
        let angles =
            |axis: &[f64]| axis.iter().copied().map(Angle::from_degrees).collect::<Vec<_>>();
        let samples = series.far_field(&angles(&theta), &angles(&phi))?;
        let values = samples.iter().map(|sample| [sample.theta, sample.phi].map(|v| v / volts()));
        Ok(Self::new(theta, phi, values.collect())?.with_radiated_power(series.power()))
    }

    /// The far field of `series` on a grid fine enough to interpolate on: eight samples to its
    /// fastest ripple, as far as the limit on size allows.
    pub(crate) fn finely_from(series: &Expansion) -> Result<Self> {
        let shape = |samples: usize| {
            let rings = (samples * series.degree()).next_multiple_of(360) / 2;
            (rings + 1, (samples * series.order().max(1)).next_multiple_of(72) + 1)
        };
        let fitting = [8, 6, 4].map(shape).into_iter().find(|s| s.0 * s.1 <= MAX_SAMPLES);
        Self::from_expansion(series, fitting.unwrap_or(shape(3)), Angle::from_degrees(180.0))
    }

    /// The count of φ and the samples in volts over the whole sphere, as
    /// [`Expansion::from_far_field`] takes them. Beyond the data they are zero.
    pub(crate) fn sphere_samples(&self) -> Result<(usize, Vec<Polarised>)> {
        let sphere = self.on_whole_sphere()?;
        let (rings, columns) = sphere.shape();
        let samples = (0..rings * columns).map(|index| {
            let [theta, phi] = sphere.value(index / columns, index).map(|v| v * volts());
            Polarised { theta, phi }
        });
        Ok((columns, samples.collect()))
    }

    /// The spherical waves that the grid resolves.
    pub fn expansion(&self) -> Result<Expansion> {
        let (columns, samples) = self.sphere_samples()?;
        Ok(Expansion::from_far_field(columns, &samples)?.truncated(NEGLIGIBLE))
    }
}
