//! The proof that a controller computes what the desktop computes.
//!
//! Its codes must be those of [`Array::steer`](crate::array::Array::steer) to the bit. Since the
//! two share a kernel, the codes are also held against the `f64` formulas, which are separate code,
//! and against the chips where those can be read. Its patterns and their figures are held against
//! the direct `f64` sum, and its state against the commands that it was given.
//!
//! ```
//! use beamwright::array::Array;
//! use beamwright::link::{Link, Target};
//! use beamwright::verify::verify;
//!
//! let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 8, dx = '0.5 lambda' }";
//! let array = Array::parse(text, "line.toml".as_ref())?;
//! let verification = verify(&array, &mut Link::open(&Target::Sim)?, 20)?;
//! assert!(verification.passed, "{:?}", verification.failures);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod cases;
mod chips;
mod codes;
mod figures;
mod horn;
mod pattern;
mod run;
mod state;
#[cfg(test)]
mod tests;
mod verification;

pub use run::{DEFAULT_BEAMS, MAX_BEAMS, verify};
pub use verification::{Check, ChipCheck, Failure, PATTERN_LIMIT, Verification};
