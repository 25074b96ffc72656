//! From a wanted pattern to an aperture distribution.
//!
//! A line source of length L has the distribution F(y), with y = 2x/L, and the pattern
//! R(z) = ½ ∫₋₁¹ F(y) e^{+izy} dy, with z = (πL/λ) sin θ. Visible space is |z| ≤ z₀ = πL/λ.
//!
//! ```
//! use beamwright_core::Complex32;
//! use beamwright_core::synthesis::partial_pattern_weights;
//!
//! // A flat top over three beams of an eight-element line, in single precision for a controller.
//! let samples = [Complex32::ONE; 3];
//! let mut weights = [Complex32::ZERO; 8];
//! partial_pattern_weights(&samples, &mut weights)?;
//! let broadside: Complex32 = weights.iter().sum();
//! assert!((broadside - 1.0).norm() < 1e-6);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod figures;
mod fourier;
mod partial;
mod polynomial;
mod profile;

pub use figures::FitIntegrals;
pub use fourier::{
    fourier_coefficients, legendre_distribution, legendre_pattern, legendre_patterns,
    legendre_power, legendre_terms,
};
pub use partial::{partial_distribution, partial_pattern, partial_pattern_weights};
pub use polynomial::polynomial_envelope;
pub use profile::Profile;
