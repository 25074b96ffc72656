//! The pattern files that antenna tools exchange.
//!
//! [`PatternFile`] reads TICRA `.cut` and `.sph`, Feko `.ffe`, HFSS `.ffd`, CST `.ffs`, MSI,
//! NEC2 output and tables, gives their figures and converts them. [`FarField::read`] takes one field from
//! any of them, and [`FarField::write`] writes all but NEC2's.
//!
//! ```
//! use beamwright::formats::{PatternFile, SetChoice};
//!
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/patch.ffd");
//! let mut file = PatternFile::read(path)?;
//! let figures = file.inspect(SetChoice::set(1), &[])?.figures;
//! assert!((figures.hpbw_deg.unwrap() - 83.4).abs() < 0.1);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod conversion;
mod cut;
mod embedded;
mod export;
mod ffd;
mod ffe;
mod ffs;
mod file;
mod format;
mod inspection;
mod msi;
mod nec;
mod pattern;
mod planes;
mod print;
mod sph;
mod table;
#[cfg(test)]
mod tests;
mod touchstone;
mod wave_source;

#[doc(hidden)]
#[deprecated(note = "use `field::FarField`")]
pub use crate::field::FarField;
use crate::field::far::Coverage;
pub use crate::field::far::{Components, axial_ratio_db, polarisation_name};
pub use conversion::{Conversion, ConvertOptions};
pub use embedded::{EmbeddedIndex, read_embedded, read_index};
pub use export::WriteOptions;
pub(crate) use export::export;
pub use file::{FileSummary, PatternFile, SetChoice};
pub use format::EXTENSIONS;
pub use inspection::{AngleRange, FarFieldFigures, FarFieldSample, Inspection, PlanesFigures};
pub use pattern::StoredPattern;
pub use planes::{Planes, Up};
pub(crate) use table::{CURVE, LEVELS_ONLY, NO_PLANE, PatternTable};
pub(crate) use touchstone::is_touchstone;
pub use touchstone::{Touchstone, read_network};
