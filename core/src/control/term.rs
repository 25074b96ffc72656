//! Working room for the kernels.

use super::Turn;
use crate::Complex32;

/// Room for one element's weight, which the caller lends to a kernel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Term(u32, u32);

impl Term {
    pub(super) fn from_complex(value: Complex32) -> Self {
        Self(value.re.to_bits(), value.im.to_bits())
    }

    #[inline(always)]
    pub(super) fn complex(self) -> Complex32 {
        Complex32::new(f32::from_bits(self.0), f32::from_bits(self.1))
    }

    pub(super) fn from_polar((amplitude, phase): (f32, Turn)) -> Self {
        Self(amplitude.to_bits(), phase.0)
    }

    #[inline(always)]
    pub(super) fn polar(self) -> (f32, Turn) {
        (f32::from_bits(self.0), Turn(self.1))
    }

    pub(super) fn from_fixed(amplitude: i32, phase: Turn) -> Self {
        Self(amplitude as u32, phase.0)
    }

    #[inline(always)]
    pub(super) fn fixed(self) -> (i32, Turn) {
        (self.0 as i32, Turn(self.1))
    }
}
