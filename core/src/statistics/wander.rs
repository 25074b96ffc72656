//! How far the brightest point strays from the focus.

use super::{Focus, RandomAperture, Shape};
use crate::Complex64;
use crate::math::{GaussLegendre, cis, find_root};
use core::f64::consts::PI;
use libm::{acos, hypot, sincos};

/// The variances of the brightest point's place, to first order in α.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wander {
    /// The variance of ψ along each transverse axis.
    pub psi_variance: f64,
    /// The variance of ζ in the limit of deep focusing; see [`RandomAperture::axial_wander`].
    pub zeta_variance: f64,
}

/// The wander along the axis of the brightest point of a focused aperture, to first order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AxialWander {
    /// The ζ of that point without errors. Spreading pulls it towards the aperture.
    pub peak_zeta: f64,
    /// The variance of its ζ.
    pub zeta_variance: f64,
}

impl RandomAperture {
    /// The wander of the focal spot, which follows the tilt and the curvature that best fit the
    /// phase errors.
    ///
    /// For a disc with Gaussian correlation these are 32αQ₁\[u\] and 144αQ₀\[u² − ½\].
    pub fn wander(&self) -> Wander {
        let axes = if self.lit.shape == Shape::Line { 1.0 } else { 2.0 };
        let [_, mean, square] = self.lit.moments(0.0).map(|moment| moment.re);
        let lit = |p, q| self.lit.at(p) * self.lit.at(q);
        let bowl = |p: [f64; 2]| p[0] * p[0] + p[1] * p[1] - mean;
        let tilt = |p: [f64; 2], q: [f64; 2]| lit(p, q) * (p[0] * q[0] + p[1] * q[1]);
        let curvature = |p, q| lit(p, q) * bowl(p) * bowl(q);
        // Without a taper both are polynomials, for which three points are exact.
        let [tilt, curvature] = match self.is_tapered() {
            true => [self.correlated_mean::<12>(tilt), self.correlated_mean::<12>(curvature)],
            false => [self.correlated_mean::<3>(tilt), self.correlated_mean::<3>(curvature)],
        };
        let (alpha, spread) = (self.errors.variance(), square - mean * mean);
        Wander {
            psi_variance: alpha * axes * tilt.max(0.0) / (mean * mean),
            zeta_variance: alpha * curvature.max(0.0) / (4.0 * spread * spread),
        }
    }

    /// The wander along the axis for this `focus`, with the 1/r² spreading that makes it less the
    /// shallower the focusing is. `None` if the intensity has no maximum near the focus.
    ///
    /// The maximum moves by the error in the slope of the intensity's logarithm over its curvature.
    pub fn axial_wander(&self, focus: Focus) -> Option<AxialWander> {
        let slope = |zeta: f64| {
            let [field, first, _] = self.lit.moments(zeta);
            -4.0 * (first / field).im - 2.0 / (focus.horizon - zeta)
        };
        let mut steps = (1..100).map(|step| -0.2 * f64::from(step));
        let beyond = steps.find(|&zeta| slope(zeta) > 0.0)?;
        let zeta = find_root(beyond, beyond + 0.2 - 1e-12, 1e-12, slope)?;
        let [field, first, second] = self.lit.moments(zeta);
        let (mean, range) = (first / field, focus.horizon - zeta);
        let curvature = -8.0 * (second / field - mean * mean).re - 2.0 / (range * range);
        // The slope's error is twice the real part of the mean of this times the error's logarithm.
        let lever = |p: [f64; 2]| {
            let square = p[0] * p[0] + p[1] * p[1];
            Complex64::I * (square - mean) * cis(2.0 * zeta * square) * (2.0 * self.lit.at(p))
                / field
        };
        let (alpha, beta) = (self.errors.variance(), self.log_variance);
        let variance = self.correlated_mean::<10>(|p, q| {
            let (p, q) = (lever(p), lever(q));
            4.0 * (alpha * p.im * q.im + beta * p.re * q.re)
        });
        Some(AxialWander {
            peak_zeta: zeta,
            zeta_variance: variance.max(0.0) / (curvature * curvature),
        })
    }

    /// The mean over pairs of points of their correlation times `f`, which must have the symmetry of
    /// the aperture. `N` points span each chord.
    fn correlated_mean<const N: usize>(&self, f: impl Fn([f64; 2], [f64; 2]) -> f64) -> f64 {
        let exact = GaussLegendre::<N>::new();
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
            let half_lens = self.lit.rule.integrate(0.0, acos(0.5 * s), 1, |q| {
                let (sin_q, cos_q) = sincos(q);
                cos_q * row([s, 0.0], sin_q, cos_q - 0.5 * s)
            });
            4.0 * s / PI * self.errors.correlation(s) * half_lens
        };
        let density = |s| match self.lit.shape {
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
    fn shallow_focusing_wanders_less_along_the_axis_as_monte_carlo_found() {
        let errors = PhaseErrors::new(0.01, 0.55, Correlation::Gaussian).unwrap();
        let disc = RandomAperture::new(Shape::Disc, errors);
        for (chi, fraction) in [(1e-5, 1.0), (0.05, 0.79), (0.1, 0.60)] {
            let found = disc.axial_wander(Focus::at(chi).unwrap()).unwrap().zeta_variance;
            assert!(
                (found / disc.wander().zeta_variance - fraction).abs() < 0.015,
                "{chi}: {found}"
            );
        }
    }

    #[test]
    fn a_wide_tilt_moves_a_tapered_beam_as_it_does_any_other() {
        let errors = PhaseErrors::new(1.0, 100.0, Correlation::Gaussian).unwrap();
        for shape in [Shape::Line, Shape::Square, Shape::Disc] {
            let tapered = RandomAperture::new(shape, errors)
                .with_taper(crate::taper::Taper::Gaussian { edge_db: 15.0 });
            assert!(
                (tapered.unwrap().wander().psi_variance * 1e4 / 2.0 - 1.0).abs() < 1e-3,
                "{shape:?}"
            );
        }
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
