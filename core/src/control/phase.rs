//! Phase quantisation.

use super::Turn;
use crate::Angle;
use crate::error::{Result, require};
use core::f64::consts::TAU;

/// The equal steps of a phase shifter. Code c gives a weight the phase c steps, or −c steps
/// once [`reversed`](Self::reversed).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PhaseSteps {
    /// The bits of a [`Turn`] below the code.
    pub(super) spare_bits: u32,
    reversed: bool,
}

impl PhaseSteps {
    /// A phase shifter of 1 to 16 bits.
    pub fn new(bits: u8) -> Result<Self> {
        require((1..=16).contains(&bits), "the number of phase bits", "from 1 to 16")?;
        Ok(Self { spare_bits: 32 - u32::from(bits), reversed: false })
    }

    /// The same steps for a chip whose rising code lowers the weight's phase.
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// The number of codes.
    pub const fn count(self) -> u32 {
        1 << (32 - self.spare_bits)
    }

    /// Whether there are 1 to 4 bits, so that the phase common to all elements is worth choosing.
    /// With more, no choice gains as much as 0.05 dB.
    pub const fn is_coarse(self) -> bool {
        self.count() <= 16
    }

    /// Turns a weight's phase into the chip's, or back.
    #[inline]
    pub fn orient(self, phase: Turn) -> Turn {
        if self.reversed { -phase } else { phase }
    }

    /// The code nearest to a weight's phase.
    #[inline]
    pub fn code(self, phase: Turn) -> u16 {
        ((self.orient(phase) + self.half_step()).0 >> self.spare_bits) as u16
    }

    /// The phase that `code` gives a weight.
    #[inline]
    pub fn phase(self, code: u16) -> Turn {
        self.orient(Turn(u32::from(code) << self.spare_bits))
    }

    /// [`code`](Self::code) in plain `f64`, with the distance to the nearest rounding boundary.
    pub fn reference_code(self, phase: Angle) -> (u16, Angle) {
        let step = TAU / f64::from(self.count());
        let steps = phase.radians() / if self.reversed { -step } else { step };
        let nearest = libm::floor(steps + 0.5);
        let code = (nearest as i64).rem_euclid(self.count().into()) as u16;
        (code, Angle::from_radians((0.5 - (steps - nearest).abs()) * step))
    }

    pub(super) const fn half_step(self) -> Turn {
        Turn(1 << (self.spare_bits - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(steps: PhaseSteps, degrees: f64) -> [u16; 2] {
        let angle = Angle::from_degrees(degrees);
        [steps.code(Turn::from_angle(angle)), steps.reference_code(angle).0]
    }

    #[test]
    fn phases_are_rounded_not_truncated_and_wrap_across_360() {
        for (degrees, index) in [(2.0, 1), (359.9, 0), (-10.0, 124), (350.0, 124)] {
            assert_eq!(codes(PhaseSteps::new(7).unwrap(), degrees), [index; 2], "{degrees}°");
        }
    }

    #[test]
    fn a_negative_phase_is_not_clamped() {
        assert_eq!(codes(PhaseSteps::new(8).unwrap(), -90.0), [192; 2]);
    }

    #[test]
    fn a_reversed_chip_counts_the_other_way() {
        let steps = PhaseSteps::new(7).unwrap().reversed();
        assert_eq!(codes(steps, 45.0), [112; 2]);
        assert_eq!(steps.phase(112).angle().degrees(), 45.0);
    }
}
