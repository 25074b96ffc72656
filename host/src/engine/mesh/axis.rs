//! One axis of a mesh, and of its transform.

use super::kernel::KernelShape;
use crate::engine::fft;
use fearless_simd::{f64x8, prelude::*};

/// Equal steps along one axis of the array's frame, in wavelengths.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeshAxis {
    pub(super) origin: f64,
    pub(super) step: f64,
    pub(super) count: usize,
    /// The kernel that spreads the elements; none if they lie on the steps.
    pub(super) spread: Option<KernelShape>,
}

/// The part of an axis's transform that real directions reach, with room for the kernel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) axis: MeshAxis,
    /// The length of the transform.
    pub(super) length: usize,
    /// The highest frequency reached, in bins.
    pub(super) highest: usize,
    /// The bins kept.
    pub(super) count: usize,
    /// The width of the kernel; 1 if the axis has one point, and so needs no transform.
    pub(super) width: usize,
}

impl Window {
    pub(super) fn new(axis: MeshAxis, shape: KernelShape) -> Self {
        if axis.count == 1 {
            return Self { axis, length: 1, highest: 0, count: 1, width: 1 };
        }
        let length = fft::fast_length((shape.oversampling * axis.count as f64).ceil() as usize);
        let highest = (length as f64 * axis.step.min(0.5)) as usize + 1;
        Self { axis, length, highest, count: 2 * highest + shape.width, width: shape.width }
    }

    /// The point of the axis from which the transform measures phase.
    pub(super) fn origin(&self) -> f64 {
        self.axis.origin + self.axis.step * (self.axis.count / 2) as f64
    }

    /// The kernel's places among the bins kept, for these direction cosines.
    #[inline(always)]
    pub(super) fn places<S: Simd>(&self, cosines: f64x8<S>) -> f64x8<S> {
        let turns = cosines * if self.width == 1 { 0.0 } else { self.axis.step };
        (turns - turns.round_ties_even()).mul_add(self.length as f64, self.highest as f64)
    }
}
