//! From a wanted pattern to the distribution of a line source, or the weights of an array.
//!
//! ```
//! use beamwright::quantity::Distance;
//! use beamwright::synthesis::{FitOptions, Limit, LineFit, Target};
//! use beamwright_core::synthesis::Profile;
//!
//! let target = Target::standard(Profile::COSINE);
//! let options = FitOptions::within(Limit::Mu(1e-2));
//! let fit = LineFit::new(&target, Distance::Wavelengths(5.0), None, options)?;
//! assert!((fit.summary.q_factor - 1.00646).abs() < 1e-5);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod algebra;
mod array;
mod array_fit;
mod conic;
mod coverage;
mod distribution;
mod equal_ripple;
mod export;
mod figures;
mod flatness;
mod gram;
mod krylov;
mod lags;
mod lattice;
mod layout;
mod line;
mod line_fit;
mod lobes;
mod mask;
mod method;
mod nodes;
mod plane;
mod prolate;
mod realisability;
mod ridge;
mod summary;
mod table;
mod target;
#[cfg(test)]
mod tests;
mod wanted;

pub use array::{ArrayDesign, ArraySource};
pub use array_fit::{ArrayFit, Placement};
pub use coverage::Across;
pub use export::{ShapedArray, WrittenDesign};
pub use figures::FitFigures;
pub(crate) use lags::Lags;
pub(crate) use layout::Layout;
pub use line::{LineDesign, LineSource};
pub use line_fit::LineFit;
pub use mask::{DesignLevels, DesignOptions, Mask, MaskDesign, Specification};
pub use method::{FitOptions, MethodKind, SynthesisMethod};
pub(crate) use plane::{PatternPlane, in_plane};
pub use realisability::Realisability;
pub use ridge::{Limit, TradeOffPoint};
pub use summary::FitSummary;
pub(crate) use summary::cut_degrees;
pub use target::Target;
#[doc(hidden)]
#[deprecated(note = "use `FitFigures` and `SynthesisMethod`")]
pub use {figures::FitFigures as Figures, method::SynthesisMethod as Method};
