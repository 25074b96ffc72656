//! How the modes vary with the radius.

use crate::Complex64;
use crate::error::{Result, require};
use crate::math::special::bessel;
use crate::math::{cis, sinc};

/// The kind of radial function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wave {
    /// hₙ⁽²⁾: the series outside all sources.
    Outgoing,
    /// jₙ: the series inside a sphere that is free of sources.
    Regular,
    /// hₙ⁽¹⁾, against which sources are matched for a regular series.
    Incoming,
}

/// The radial factors of the three components of the modes of one degree.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Radial(pub(super) [Complex64; 3]);

impl Radial {
    /// Fills `terms` with the degrees 1, 2, … at x = kr, to about 1e-13 of each.
    ///
    /// Hankel functions grow without bound once n passes x. Those above 1e150 are left at zero,
    /// and the number of degrees before them is returned.
    pub fn fill(wave: Wave, x: f64, terms: &mut [Self]) -> Result<usize> {
        require((0.0..1e15).contains(&x), "the radius", "from 0 to 1e14 wavelengths")?;
        // At the centre only the limit of j₁(x)/x matters.
        let x = x.max(1e-60);
        // Upward recurrence loses jₙ once n passes x, so from there it goes by ratios.
        let upward = if wave == Wave::Regular { terms.len().min(x as usize) } else { terms.len() };
        bessel::ratios(0.5, x, upward + 1, terms.len(), |n, ratio| terms[n - 1].0[0].re = ratio);
        let (mut before, mut value) = match wave {
            Wave::Outgoing => (cis(-x) / x, cis(-x) * Complex64::I / x),
            Wave::Incoming => (cis(x) / x, -cis(x) * Complex64::I / x),
            Wave::Regular => ((libm::cos(x) / x).into(), sinc(x).into()),
        };
        let mut phase = -Complex64::I;
        for index in 0..terms.len() {
            let n = (index + 1) as f64;
            let next = if index < upward {
                value * ((2.0 * n - 1.0) / x) - before
            } else {
                value * terms[index].0[0].re
            };
            if next.l1_norm() > 1e150 * x.min(1.0) {
                terms[index..].fill(Self::default());
                return Ok(index);
            }
            (before, value, phase) = (value, next, phase * -Complex64::I);
            let slope = (before - value * (n / x)) * Complex64::I;
            let radial = value * Complex64::new(0.0, libm::sqrt(0.5 * n * (n + 1.0)) / x);
            terms[index].0 =
                [(value + slope) * 0.5, radial, (value - slope) * 0.5].map(|term| term * phase);
        }
        Ok(terms.len())
    }

    /// The mean square of a mode over the sphere, times 4π. Far away it is 1/x².
    pub fn norm_sqr(&self) -> f64 {
        self.0.iter().map(Complex64::norm_sqr).sum()
    }

    /// k·C₊ and k·C₋ of a mode, from the parts of the two helical components of the tangential
    /// E/√Z that vary over the sphere as that mode does. Both are zero where the term is.
    pub fn separate(&self, [right, left]: [Complex64; 2]) -> [Complex64; 2] {
        let [along, _, against] = self.0;
        if self.norm_sqr() == 0.0 {
            return [Complex64::ZERO; 2];
        }
        let (te, tm) = ((right + left) / (along + against), (right - left) / (along - against));
        [(te + tm) * 0.5, (te - tm) * 0.5]
    }
}
