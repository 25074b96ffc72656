//! How long a source a pattern needs.

use super::line::LineSource;
use super::target::Target;
use crate::Result;
use beamwright_core::math::find_root;
use serde::Serialize;
use std::f64::consts::PI;

/// The lengths, in wavelengths, that a wanted pattern asks of a line source.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Realisability {
    /// No shorter source can have the pattern exactly, by Bernstein's inequality
    /// max|dD/dz| ≤ max|D|. There is none for a pattern whose slope has no bound.
    pub least_length_lambda: Option<f64>,
    /// The length whose aperture holds 99 % of the pattern's spectrum; `None` if that is over
    /// [`LineSource::LONGEST`].
    pub practical_length_lambda: Option<f64>,
}

impl Realisability {
    /// What `target` needs.
    pub fn of(target: &Target) -> Result<Self> {
        let target = &*target.about(0.0)?;
        let excess = |length| {
            LineSource::new(target, length).map_or(f64::NAN, |s| s.realisable_fraction() - 0.99)
        };
        let ladder = [0.01, 1.0, 4.0, 16.0, 64.0, 200.0, LineSource::LONGEST];
        let rung = ladder.windows(2).find(|pair| excess(pair[1]) >= 0.0);
        let least = target.steepest_slope() / (PI * target.peak());
        Ok(Self {
            least_length_lambda: least.is_finite().then_some(least),
            practical_length_lambda: rung.and_then(|p| find_root(p[0], p[1], 1e-3 * p[1], excess)),
        })
    }
}
