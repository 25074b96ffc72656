//! Rectangular horns: pyramidal, sectoral and the open waveguide.
//!
//! The aperture is `a` along x (the H plane) by `b` along y (the E plane), and its field, polarised
//! along y, is cos(πx/a) exp[−iπ(x²/L_H + y²/L_E)/λ]. The far field is (1 + cos θ)/2 times the
//! Fraunhofer integral of that. The closed forms follow N. D. Naumov, *Optimized method of
//! calculation of the horn antenna*, 2017.
//!
//! ```
//! use beamwright_core::horn::{Dimensions, Horn, Method};
//!
//! // Any one unit of length will do; here it is the wavelength.
//! let size = Dimensions { a: 5.5f32, b: 2.75, lh: 6.0, le: 6.0 };
//! let horn = Horn::new(size, 1.0, Method::Fast)?;
//! assert!((10.0 * horn.directivity().log10() - 18.83).abs() < 0.03);
//! assert!((horn.pattern(0.0, 0.0, 1.0).re - 1.0).abs() < 1e-6);
//! # Ok::<(), beamwright_core::Error>(())
//! ```

mod beam;
mod design;
mod estimate;
mod exposure;
#[cfg(test)]
mod exposure_tests;
mod guide;
mod model;
mod near;
#[cfg(test)]
mod tests;

pub use crate::math::special::Method;
pub use design::Optimum;
pub use exposure::{PARAXIAL_DEGREES, SafeDistance};
pub use guide::Guide;
pub use model::{Dimensions, Horn, Plane};
