//! Calibration, and its interpolation over frequency.

use super::Turn;
use crate::{Angle, Complex64};

/// A complex factor of at most unit size, held to 1.5e-5 in gain and 0.0055° in phase.
///
/// It serves for an element's excitation and for its calibration. A calibration multiplies the
/// wanted weight, so it is the inverse of the channel's own response.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Correction {
    /// The size times 65535.
    pub gain: u16,
    /// The phase in 2⁻¹⁶ turn.
    pub phase: u16,
}

impl Correction {
    /// The factor 1.
    pub const NONE: Self = Self { gain: u16::MAX, phase: 0 };

    /// The nearest value to `factor`. A size above 1 becomes 1.
    pub fn nearest(factor: Complex64) -> Self {
        let size = libm::hypot(factor.re, factor.im);
        let phase = Angle::from_radians(libm::atan2(factor.im, factor.re));
        Self {
            gain: (size * f64::from(u16::MAX) + 0.5) as u16,
            phase: Turn::from_angle(phase).high_bits(),
        }
    }

    /// The size and the phase.
    #[inline]
    pub fn polar(self) -> (f32, Turn) {
        (f32::from(self.gain) / f32::from(u16::MAX), Turn::from_high_bits(self.phase))
    }
}

/// Where a frequency lies among the calibrated ones. Outside them, the nearest one holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    below: usize,
    above: usize,
    /// The fraction of the way to `above`.
    fraction: f32,
}

impl Blend {
    /// The place of `hz` among `calibrated_hz`, which rise.
    pub fn new(calibrated_hz: &[f64], hz: f64) -> Self {
        let passed = calibrated_hz.partition_point(|&calibrated| calibrated <= hz);
        let below = passed.saturating_sub(1);
        match calibrated_hz.get(below..=passed) {
            Some(&[low, high]) => {
                Self { below, above: passed, fraction: ((hz - low) / (high - low)) as f32 }
            }
            _ => Self { below, above: below, fraction: 0.0 },
        }
    }

    /// The gain and phase between the corrections that `at` gives for each calibrated
    /// frequency's index. Both run straight, the phase by the shorter way round.
    #[inline]
    pub fn of(self, at: impl Fn(usize) -> Correction) -> (f32, Turn) {
        interpolate(at(self.below), at(self.above), self.fraction)
    }

    /// Every element's correction here, given the `row` of each calibrated frequency's index.
    #[inline]
    pub fn corrections<'a>(self, row: impl Fn(usize) -> &'a [Correction]) -> Corrections<'a> {
        Corrections { below: row(self.below), above: row(self.above), fraction: self.fraction }
    }
}

/// The calibration of an array at one frequency. An element that it lacks is not corrected.
#[derive(Clone, Copy, Debug)]
pub struct Corrections<'a> {
    below: &'a [Correction],
    above: &'a [Correction],
    fraction: f32,
}

impl<'a> Corrections<'a> {
    /// No calibration.
    pub const NONE: Self = Self::new(&[]);

    /// A calibration that was made at this frequency. [`Blend::corrections`] gives others.
    pub const fn new(corrections: &'a [Correction]) -> Self {
        Self { below: corrections, above: corrections, fraction: 0.0 }
    }

    /// The gain and phase of element `n`'s correction.
    #[inline(always)]
    pub fn at(&self, n: usize) -> (f32, Turn) {
        match (self.below.get(n), self.above.get(n)) {
            (Some(&below), Some(&above)) => interpolate(below, above, self.fraction),
            _ => Correction::NONE.polar(),
        }
    }
}

#[inline(always)]
fn interpolate(below: Correction, above: Correction, fraction: f32) -> (f32, Turn) {
    let (low, high) = (below.polar(), above.polar());
    let turned = (high.1 - low.1).0 as i32 as f32 * fraction;
    (low.0 + (high.0 - low.0) * fraction, low.1 + Turn(turned as i32 as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_crosses_180_degrees_and_holds_outside_the_band() {
        let table = [(1.0, 170f64), (0.6, -150.0), (0.2, 0.0)].map(|(gain, degrees)| {
            Correction::nearest(Complex64::from_polar(gain, degrees.to_radians()))
        });
        for (hz, gain, degrees) in
            [(1.0, 1.0, 170.0), (13.0, 0.7, -160.0), (14.0, 0.6, -150.0), (99.0, 0.2, 0.0)]
        {
            let blend = Blend::new(&[10.0, 14.0, 20.0], hz).of(|index| table[index]);
            assert!((blend.0 - gain).abs() < 1e-5, "{hz}");
            assert!((blend.1.angle().degrees() - degrees).abs() < 0.003, "{hz}");
        }
    }
}
