//! The largest phase variance that an aperture can bear.

use super::lobes::highest_lobe;
use crate::Result;
use crate::quantity::decibels;
use crate::tolerance::Limits;
use crate::tolerance::largest::{Largest, largest};
use beamwright_core::statistics::{PhaseErrors, RandomAperture};

/// The largest phase variance at which an aperture's mean pattern meets the `limits`. The
/// aperture's own variance is ignored.
pub(super) fn largest_variance(like: &RandomAperture, limits: Limits) -> Result<Largest> {
    largest(PhaseErrors::MAX_VARIANCE, 1e-7, |variance| {
        let aperture = like.with_variance(variance)?;
        let loss = -decibels(aperture.mean_intensity(0.0, 0.0)?);
        let lobes_pass = match limits.sidelobe_limit {
            Some(limit) => highest_lobe(&aperture)?.is_none_or(|level| decibels(level) <= limit),
            None => true,
        };
        Ok(lobes_pass && limits.max_loss.is_none_or(|limit| loss <= limit))
    })
}
