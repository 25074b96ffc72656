//! From a wanted pattern to the distribution of a line source, or the weights of an array.
//!
//! ```
//! use beamwright::synthesis::{Limit, LineSource, Method, Target};
//! use beamwright_core::synthesis::Profile;
//!
//! let target = Target::standard(Profile::COSINE);
//! let design = LineSource::new(&target, 5.0)?.design(Method::Regularised(Limit::Mu(1e-2)))?;
//! assert!((design.figures.q_factor - 1.00646).abs() < 1e-5);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod algebra;
mod array;
mod coverage;
mod distribution;
mod export;
mod figures;
mod flatness;
mod krylov;
mod lags;
mod layout;
mod line;
mod nodes;
mod prolate;
mod realisability;
mod ridge;
mod table;
mod target;
#[cfg(test)]
mod tests;

pub use array::{ArrayDesign, ArraySource};
pub use coverage::Across;
pub(crate) use export::{write_array_file, write_weights};
pub use figures::Figures;
pub(crate) use flatness::Flatness;
pub(crate) use lags::Lags;
pub(crate) use layout::{Layout, centred_phases};
pub use line::{LineDesign, LineSource, Method};
pub(crate) use realisability::Realisability;
pub use ridge::Limit;
pub(crate) use ridge::{Choice, Trial};
pub use target::Target;
