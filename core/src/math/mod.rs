//! The mathematics under the antenna kernels.

mod quadrature;
mod search;
pub mod special;

pub use quadrature::{GaussLegendre, gauss_legendre};
pub use search::{find_maximum, find_root};

use crate::Complex64;

/// e^{i·radians}.
#[inline]
pub fn cis(radians: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(radians);
    Complex64::new(cos, sin)
}

/// sin x / x, and 1 at x = 0.
#[inline]
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { libm::sin(x) / x }
}
