//! The distribution of the field at one point.

use super::Rule;
use crate::math::find_root;
use core::f64::consts::{FRAC_PI_2, SQRT_2, TAU};
use libm::{asin, atan2, erf, exp, hypot, sincos, sqrt};

/// Standard deviations past which a normal density is negligible.
const TAIL: f64 = 8.0;

/// The mean of a field, and the variances of its parts along and across that mean.
///
/// The methods take the two parts to be normal and independent. That holds for small errors,
/// and for any errors whose correlation radius is small.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scatter {
    /// The magnitude of the mean field.
    pub mean: f64,
    /// The variance along the mean field. Away from nulls it is that of the amplitude.
    pub in_phase_variance: f64,
    /// The variance across it. Away from nulls it is `mean`² times that of the phase.
    pub quadrature_variance: f64,
}

/// The named law that is closest to the distribution of an amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AmplitudeLaw {
    /// Equal variances and no mean, as in a null. The phase is uniform.
    Rayleigh,
    /// Equal variances about a mean.
    Rice,
    /// Variances that differ by more than a factor of two.
    Hoyt,
}

/// The moments of the amplitude and the phase.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fluctuations {
    /// The mean amplitude.
    pub mean_amplitude: f64,
    /// The variance of the amplitude.
    pub amplitude_variance: f64,
    /// The variance of the phase about that of the mean field, in rad².
    pub phase_variance: f64,
}

impl Scatter {
    /// The law of the amplitude; `None` if the field does not vary.
    pub fn law(self) -> Option<AmplitudeLaw> {
        let (along, across) = (self.in_phase_variance, self.quadrature_variance);
        (along + across > 0.0).then_some(if along.max(across) > 2.0 * along.min(across) {
            AmplitudeLaw::Hoyt
        } else if self.mean * self.mean < 0.1 * (along + across) {
            AmplitudeLaw::Rayleigh
        } else {
            AmplitudeLaw::Rice
        })
    }

    /// The moments of the amplitude and the phase, within 1e-4 of themselves.
    pub fn fluctuations(self) -> Fluctuations {
        let excess = self.expectation(|x, y| hypot(x, y) - self.mean);
        let mean_amplitude = self.mean + excess;
        let square = |value: f64| value * value;
        Fluctuations {
            mean_amplitude,
            amplitude_variance: self.expectation(|x, y| square(hypot(x, y) - mean_amplitude)),
            phase_variance: self.expectation(|x, y| square(atan2(y, x))),
        }
    }

    /// The amplitude that is not exceeded with this `probability`; `None` unless that is
    /// between 0 and 1.
    pub fn amplitude_quantile(self, probability: f64) -> Option<f64> {
        let spread = sqrt(self.in_phase_variance + self.quadrature_variance);
        if !(probability > 0.0 && probability < 1.0) {
            return None;
        } else if spread <= 1e-12 * self.mean {
            return Some(self.mean);
        }
        let (rule, extent) = (Rule::new(), TAIL * spread);
        find_root((self.mean - extent).max(0.0), self.mean + extent, 1e-9 * spread, |amplitude| {
            self.probability_below(&rule, amplitude) - probability
        })
    }

    fn probability_below(self, rule: &Rule, amplitude: f64) -> f64 {
        let floor = 1e-9 * sqrt(self.in_phase_variance + self.quadrature_variance);
        let along = sqrt(self.in_phase_variance).max(floor);
        let across = sqrt(self.quadrature_variance).max(floor);
        // Sum over chords of the circle, each at the height amplitude · sin t.
        let end =
            if amplitude > TAIL * across { asin(TAIL * across / amplitude) } else { FRAC_PI_2 };
        rule.integrate(0.0, end, 32, |t| {
            let (sin_t, cos_t) = sincos(t);
            let half = amplitude * cos_t;
            let within = |mean: f64| erf((half - mean) / (SQRT_2 * along));
            normal(amplitude * sin_t / across) * half / across
                * (within(self.mean) + within(-self.mean))
        })
    }

    /// The mean of `f`, which must be even in its second argument.
    fn expectation(self, f: impl Fn(f64, f64) -> f64) -> f64 {
        let (along, across) = (sqrt(self.in_phase_variance), sqrt(self.quadrature_variance));
        // The integrand has a corner where the field is zero.
        let corner = if self.mean < TAIL * along { -self.mean / along } else { -TAIL };
        let rule = Rule::new();
        let column = |a: f64| {
            let x = self.mean + along * a;
            2.0 * normal(a) * rule.integrate(0.0, TAIL, 4, |b| normal(b) * f(x, across * b))
        };
        rule.integrate(-TAIL, corner, 4, column) + rule.integrate(corner, TAIL, 8, column)
    }
}

/// The standard normal density.
fn normal(x: f64) -> f64 {
    exp(-0.5 * x * x) / sqrt(TAU)
}

#[cfg(test)]
mod tests {
    use super::super::{Correlation, PhaseErrors, RandomAperture, Shape};
    use super::*;
    use core::f64::consts::PI;

    #[test]
    fn a_null_follows_rayleigh_with_a_uniform_phase() {
        let null = Scatter { mean: 0.0, in_phase_variance: 4.0, quadrature_variance: 4.0 };
        let moments = null.fluctuations();
        assert!((moments.mean_amplitude / (2.0 * PI).sqrt() - 1.0).abs() < 1e-5);
        assert!((moments.amplitude_variance / (8.0 - 2.0 * PI) - 1.0).abs() < 1e-5);
        assert!((moments.phase_variance / (PI * PI / 3.0) - 1.0).abs() < 1e-4);
        let median = null.amplitude_quantile(0.5).unwrap();
        assert!((median - (8.0 * 2f64.ln()).sqrt()).abs() < 1e-7);
    }

    #[test]
    fn a_strong_mean_parts_amplitude_from_phase() {
        let beam = Scatter { mean: 2.0, in_phase_variance: 1e-8, quadrature_variance: 12e-8 };
        let moments = beam.fluctuations();
        assert!((moments.amplitude_variance / 1e-8 - 1.0).abs() < 1e-5);
        assert!((moments.phase_variance / 3e-8 - 1.0).abs() < 1e-5);
        assert!((beam.amplitude_quantile(0.975).unwrap() - 2.0 - 1.96e-4).abs() < 1e-7);
    }

    #[test]
    fn the_law_depends_on_the_place_and_the_correlation_radius() {
        let law = |alpha, c, psi| {
            let errors = PhaseErrors::new(alpha, c, Correlation::Gaussian).unwrap();
            RandomAperture::new(Shape::Disc, errors).scatter(psi).unwrap().law()
        };
        assert_eq!(law(0.1, 0.1, 3.8317), Some(AmplitudeLaw::Rayleigh));
        assert_eq!(law(0.1, 0.1, 5.1356), Some(AmplitudeLaw::Rice));
        assert_eq!(law(0.1, 3.0, 5.1356), Some(AmplitudeLaw::Hoyt));
        assert_eq!(law(0.0, 3.0, 5.1356), None);
    }
}
