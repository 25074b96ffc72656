//! The largest phase variance that an aperture can bear.

use super::lobes::extrema;
use crate::Result;
use crate::quantity::decibels;
use crate::tolerance::Limits;
use crate::tolerance::largest::{Largest, largest};
use beamwright_core::statistics::{PhaseErrors, RandomAperture};

/// The largest phase variance at which an aperture's mean pattern meets the `limits`. The
/// aperture's own variance is ignored.
pub(super) fn largest_variance(like: &RandomAperture, limits: Limits) -> Result<Largest> {
    // No later side lobe of the mean pattern is as high as the first.
    let first_lobe = |aperture: &RandomAperture| -> Result<f64> {
        Ok(extrema(aperture, 1)?
            .iter()
            .flatten()
            .map(|extremum| extremum.level)
            .fold(0.0, f64::max))
    };
    largest(PhaseErrors::MAX_VARIANCE, 1e-7, |variance| {
        let aperture = like.with_variance(variance)?;
        let loss = -decibels(aperture.mean_intensity(0.0, 0.0)?);
        let lobes_pass = match limits.sidelobe_limit {
            Some(limit) => decibels(first_lobe(&aperture)?) <= limit,
            None => true,
        };
        Ok(lobes_pass && limits.max_loss.is_none_or(|limit| loss <= limit))
    })
}
