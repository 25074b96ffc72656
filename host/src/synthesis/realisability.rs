//! How long a source a pattern needs.

use super::{LineSource, Target};
use beamwright_core::math::find_root;
use std::f64::consts::PI;

/// What a wanted pattern asks of a line source. Lengths are in wavelengths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Realisability {
    /// No shorter source can have the pattern exactly, by Bernstein's inequality
    /// max|dD/dz| ≤ max|D|. It is infinite for a jump.
    pub(crate) least_length: f64,
    /// The length whose aperture holds 99 % of the pattern's spectrum; `None` if that is over
    /// [`LineSource::LONGEST`].
    pub(crate) practical_length: Option<f64>,
}

impl Realisability {
    pub(crate) fn of(target: &Target) -> Self {
        let excess = |length| {
            LineSource::new(target, length).map_or(f64::NAN, |s| s.realisable_share() - 0.99)
        };
        let ladder = [0.01, 1.0, 4.0, 16.0, 64.0, 200.0, LineSource::LONGEST];
        let rung = ladder.windows(2).find(|pair| excess(pair[1]) >= 0.0);
        Self {
            least_length: target.steepest_slope() / (PI * target.peak()),
            practical_length: rung.and_then(|p| find_root(p[0], p[1], 1e-3 * p[1], excess)),
        }
    }
}
