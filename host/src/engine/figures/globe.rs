//! Polar coordinates that suit an array.

use crate::Error;
use crate::engine::ArrayFactor;
use crate::engine::frame::{Frame, longest};
use beamwright_core::Vec3;

/// Polar coordinates in which the pattern needs few samples.
pub(super) struct Globe {
    /// The third axis is the pole.
    pub(super) frame: Frame,
    /// The array in that frame.
    pub(super) factor: ArrayFactor,
    /// The greatest distance of an element from the centre, in wavelengths.
    pub(super) radius: f64,
    /// The greatest distance of an element from the polar axis.
    pub(super) girth: f64,
    /// Whether the elements lie in the plane of the equator.
    pub(super) flat: bool,
}

impl Globe {
    /// Puts the pole along a slender array, and across any other.
    pub(super) fn new(factor: &ArrayFactor) -> Self {
        let ([long, middle, short], spans) = (factor.frame.0, factor.spans);
        let slender = spans[1].length() < 0.4 * spans[0].length();
        let frame = if slender { Frame([middle, short, long]) } else { factor.frame };
        let factor = factor.seen_from(&frame);
        let radius = longest(factor.points.iter().copied()).norm();
        let girth = longest(factor.points.iter().map(|&p| Vec3 { z: 0.0, ..p })).norm();
        Self { frame, factor, radius, girth, flat: !slender && spans[2].is_flat() }
    }

    /// The unit vector with the given sines and cosines of θ and φ about the pole.
    pub(super) fn local(theta: (f64, f64), phi: (f64, f64)) -> Vec3 {
        Vec3::new(theta.0 * phi.1, theta.0 * phi.0, theta.1)
    }

    pub(super) fn too_large(&self) -> Error {
        Error::input(format!(
            "an array {:.0} wavelengths across has too many lobes to search for its figures; \
             --no-figures gives the pattern without them",
            2.0 * self.radius
        ))
    }
}
