//! How far the brightest point strays from the focus.

use super::{RandomAperture, Shape};
use crate::math::GaussLegendre;
use core::f64::consts::PI;
use libm::{acos, hypot, sincos};

/// The variances of the brightest point's place, to first order in α.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wander {
    /// The variance of ψ along each transverse axis.
    pub psi_variance: f64,
    /// The variance of ζ, for deep focusing.
    pub zeta_variance: f64,
}

impl RandomAperture {
    /// The wander of the focal spot, which follows the tilt and the curvature that best fit the
    /// phase errors.
    ///
    /// For a disc with Gaussian correlation these are 32αQ₁\[u\] and 144αQ₀\[u² − ½\].
    pub fn wander(&self) -> Wander {
        // The number of axes, and the mean and the variance of ρ² over the aperture.
        let (axes, mean, spread) = match self.shape {
            Shape::Line => (1.0, 1.0 / 3.0, 4.0 / 45.0),
            Shape::Square => (2.0, 2.0 / 3.0, 8.0 / 45.0),
            Shape::Disc => (2.0, 0.5, 1.0 / 12.0),
        };
        let tilt = self.correlated_mean(|p, q| p[0] * q[0] + p[1] * q[1]);
        let bowl = |p: [f64; 2]| p[0] * p[0] + p[1] * p[1] - mean;
        let curvature = self.correlated_mean(|p, q| bowl(p) * bowl(q));
        let alpha = self.errors.variance();
        Wander {
            psi_variance: alpha * axes * tilt.max(0.0) / (mean * mean),
            zeta_variance: alpha * curvature.max(0.0) / (4.0 * spread * spread),
        }
    }

    /// The mean over pairs of points of their correlation times `f`, which must be a polynomial
    /// of degree 4 at most that a rotation leaves unchanged.
    fn correlated_mean(&self, f: impl Fn([f64; 2], [f64; 2]) -> f64) -> f64 {
        let exact = GaussLegendre::<3>::new();
        // The integral over midpoints at the height y, out to `half` on both sides.
        let row = |gap: [f64; 2], y: f64, half: f64| {
            let (dx, dy) = (0.5 * gap[0], 0.5 * gap[1]);
            exact.integrate(-half, half, 1, |x| f([x + dx, y + dy], [x - dx, y - dy]))
        };
        let line = |s: f64| 0.5 * self.errors.correlation(s) * row([s, 0.0], 0.0, 1.0 - 0.5 * s);
        let square = |s: f64, t: f64| {
            let (wide, high) = (1.0 - 0.5 * s, 1.0 - 0.5 * t);
            let rectangle = exact.integrate(-high, high, 1, |y| row([s, t], y, wide));
            0.25 * self.errors.correlation(hypot(s, t)) * rectangle
        };
        let disc = |s: f64| {
            let half_lens = self.rule.integrate(0.0, acos(0.5 * s), 1, |q| {
                let (sin_q, cos_q) = sincos(q);
                cos_q * row([s, 0.0], sin_q, cos_q - 0.5 * s)
            });
            4.0 * s / PI * self.errors.correlation(s) * half_lens
        };
        let density = |s| match self.shape {
            Shape::Line => line(s),
            Shape::Square => self.distances(0.0).map(|(t, dt)| dt * square(s, t)).sum(),
            Shape::Disc => disc(s),
        };
        self.distances(0.0).map(|(s, ds)| ds * density(s)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Correlation, PhaseErrors};
    use super::*;
    use crate::math::find_maximum;

    fn wander(shape: Shape, c: f64) -> Wander {
        RandomAperture::new(shape, PhaseErrors::new(1.0, c, Correlation::Gaussian).unwrap())
            .wander()
    }

    #[test]
    fn the_disc_wanders_most_at_the_reference_radii() {
        let across = find_maximum(0.1, 3.0, 1e-6, |c| wander(Shape::Disc, c).psi_variance);
        assert!((across.0 - 0.904).abs() < 5e-4 && (across.1 - 0.678).abs() < 5e-4, "{across:?}");
        let along = find_maximum(0.1, 3.0, 1e-6, |c| wander(Shape::Disc, c).zeta_variance);
        assert!((along.0 - 0.574).abs() < 5e-4 && (along.1 - 0.223).abs() < 5e-4, "{along:?}");
    }

    #[test]
    fn wide_errors_are_a_tilt_and_a_curvature_of_known_variance() {
        // The slope has the variance 2α/c², and each second derivative 12α/c⁴.
        for (shape, curvature) in [(Shape::Line, 0.75), (Shape::Square, 0.5), (Shape::Disc, 0.5)] {
            let wander = wander(shape, 100.0);
            assert!((wander.psi_variance * 1e4 / 2.0 - 1.0).abs() < 1e-3, "{shape:?}");
            assert!((wander.zeta_variance * 1e8 / curvature - 1.0).abs() < 1e-3, "{shape:?}");
        }
    }
}
