//! Fourier transforms, all with the kernel e^{+2πi jk/n} and no scaling.

use beamwright_core::Complex64;
use rustfft::{Fft, FftPlanner};
use std::cell::RefCell;
use std::sync::Arc;

/// A planned transform of one length.
pub(super) type Transform = Arc<dyn Fft<f64>>;

/// The transform of one length. Short ones are planned once for each thread.
pub(super) fn plan(length: usize) -> Transform {
    thread_local! {
        static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new());
    }
    if length <= 4096 {
        PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(length))
    } else {
        FftPlanner::new().plan_fft_inverse(length)
    }
}

/// The least length of the form 2ᵃ·(1, 3, 5, 9 or 15) that is at least `least`.
pub(super) fn fast_length(least: usize) -> usize {
    let lengths = [1, 3, 5, 9, 15].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
    lengths.into_iter().min().unwrap_or(least)
}

/// The time of one transform, in nanoseconds.
pub(super) fn cost(length: usize) -> f64 {
    let mut rest = length;
    for prime in [2, 3, 5, 7, 11] {
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    let awkwardness = if rest == 1 { 1.0 } else { 4.0 };
    10.0 + 0.25 * awkwardness * length as f64 * (length as f64).log2()
}

/// Transforms `values` in place, growing `scratch` as needed.
pub(super) fn apply(transform: &Transform, values: &mut [Complex64], scratch: &mut Vec<Complex64>) {
    scratch.resize(scratch.len().max(transform.get_inplace_scratch_len()), Complex64::ZERO);
    transform.process_with_scratch(values, scratch);
}

/// Transforms along each axis of a volume whose first index runs fastest.
pub(super) fn transform_volume(values: &mut Vec<Complex64>, lengths: [usize; 3]) {
    for length in lengths.into_iter().filter(|&length| length > 1) {
        plan(length).process(values);
        let lines = values.len() / length;
        *values = (0..values.len()).map(|n| values[n % lines * length + n / lines]).collect();
    }
}

/// A vector of zeros whose pages are left for the threads that fill them to touch.
pub(super) fn zeros(count: usize) -> Vec<Complex64> {
    bytemuck::zeroed_vec(count)
}
