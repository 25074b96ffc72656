//! Partial patterns, the method of Woodward and Lawson.
//!
//! `samples` is always the wanted pattern at z = nπ for n = −m, …, m: an odd count, with
//! broadside in the middle.

use crate::error::{Result, require};
use crate::math::sinc;
use crate::{Complex, Complex64};
use core::f64::consts::PI;
use num_traits::{Float, FloatConst, Zero};

/// The distribution F(y) = Σ D(nπ) e^{−inπy}, whose pattern passes through the samples.
///
/// It takes two sines and cosines, and one complex multiplication a sample. The error is about
/// one rounding for each sample, relative to Σ|D|.
pub fn partial_distribution<T: Float + FloatConst>(samples: &[Complex<T>], y: T) -> Complex<T> {
    let step = Complex::cis(T::PI() * y);
    let sum = samples.iter().fold(Complex::zero(), |sum: Complex<T>, sample| sum * step + sample);
    sum * Complex::cis(-T::PI() * y * count(samples.len() / 2))
}

/// The pattern Σ D(nπ) sinc(z − nπ) of that distribution, at any z.
pub fn partial_pattern(samples: &[Complex64], z: f64) -> Complex64 {
    let nearest = libm::round(z / PI);
    let offset = z - nearest * PI;
    // sin(z − nπ) changes only its sign from one sample to the next.
    let first = nearest + (samples.len() / 2) as f64;
    let mut sine = libm::sin(offset) * if first % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let mut sum = Complex64::ZERO;
    for (index, sample) in samples.iter().enumerate() {
        let steps = first - index as f64;
        sum += sample * if steps == 0.0 { sinc(offset) } else { sine / (offset + steps * PI) };
        sine = -sine;
    }
    sum
}

/// The weights of N elements, d apart along +x, whose array factor equals the samples at
/// sin θ = nλ/Nd. There may be up to N samples.
pub fn partial_pattern_weights<T: Float + FloatConst>(
    samples: &[Complex<T>],
    weights: &mut [Complex<T>],
) -> Result<()> {
    let fits = samples.len() % 2 == 1 && samples.len() <= weights.len();
    require(fits, "the number of samples", "odd, and at most the number of elements")?;
    let elements: T = count(weights.len());
    for (index, weight) in weights.iter_mut().enumerate() {
        let y = count::<T>(2 * index + 1) / elements - T::one();
        *weight = partial_distribution(samples, y) / elements;
    }
    Ok(())
}

fn count<T: Float>(count: usize) -> T {
    T::from(count).unwrap_or_else(T::nan)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex32;
    use crate::math::{GaussLegendre, cis};

    const LOPSIDED: [Complex64; 5] = [
        Complex64::new(0.0, 0.1),
        Complex64::new(0.2, 0.0),
        Complex64::new(0.5, -0.3),
        Complex64::new(1.0, 0.0),
        Complex64::new(-0.4, 0.7),
    ];

    #[test]
    fn the_pattern_is_the_transform_of_the_distribution() {
        for z in [-7.3, 0.0, PI, 4.0, 25.0] {
            let transform = GaussLegendre::<16>::new()
                .integrate(-1.0, 1.0, 8, |y| partial_distribution(&LOPSIDED, y) * cis(z * y) * 0.5);
            assert!((partial_pattern(&LOPSIDED, z) - transform).norm() < 1e-14, "z = {z}");
        }
        assert!((partial_pattern(&LOPSIDED, PI) - LOPSIDED[3]).norm() < 1e-15);
    }

    #[test]
    fn single_precision_weights_pass_through_the_samples() {
        let samples = LOPSIDED.map(|s| Complex32::new(s.re as f32, s.im as f32));
        for elements in [5, 32] {
            let mut weights = vec![Complex32::ZERO; elements];
            partial_pattern_weights(&samples, &mut weights).unwrap();
            for (n, sample) in (-2i8..).zip(samples) {
                let step = 2.0 * PI as f32 * f32::from(n) / elements as f32;
                let place = |index: usize| index as f32 - (elements - 1) as f32 / 2.0;
                let terms = weights.iter().enumerate();
                let factor: Complex32 = terms.map(|(i, w)| w * Complex::cis(step * place(i))).sum();
                assert!((factor - sample).norm() < 2e-6);
            }
        }
        assert!(partial_pattern_weights(&samples, &mut [Complex32::ZERO; 4]).is_err());
        assert!(partial_pattern_weights(&samples[1..], &mut [Complex32::ZERO; 8]).is_err());
    }

    #[test]
    fn known_pairs_come_back() {
        let distribution = |pattern: &dyn Fn(f64) -> f64, y: f64| {
            let samples: Vec<_> =
                (-2000..=2000).map(|n| pattern(f64::from(n) * PI).into()).collect();
            partial_distribution::<f64>(&samples, y)
        };
        // sinc²(z/2) comes from a triangle, and moving it adds a linear phase.
        assert!((distribution(&|z| sinc(0.5 * z).powi(2), 0.3) - 1.4).norm() < 1e-5);
        let moved = distribution(&|z| sinc(0.5 * (z - 2.0)).powi(2), 0.3);
        assert!((moved - cis(-0.6) * 1.4).norm() < 1e-5);
        // Two halves phased e^{±iψ} give sinc(z/2) cos(z/2 + ψ).
        for y in [-0.5, 0.5] {
            let half = distribution(&|z| sinc(0.5 * z) * (0.5 * z + 0.9).cos(), y);
            assert!((half - cis(1.8 * y)).norm() < 1e-3);
        }
    }
}
