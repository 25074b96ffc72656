//! Many beams of one array: their figures, their coverage and their codebook.
//!
//! ```
//! use beamwright::array::Array;
//! use beamwright::core::array::Lattice;
//! use beamwright::sweep::{BeamList, SweepOptions, steps, sweep};
//! use beamwright::{Frequency, Length};
//!
//! let line = Lattice::linear(8, Length::from_metres(0.015))?;
//! let array = Array::from_lattice(line, Frequency::from_hz(10e9)?)?;
//! let beams = BeamList::theta_phi(&steps(-45.0, 45.0, 15.0)?, &[0.0])?;
//!
//! let mut options = SweepOptions::default();
//! options.limits.sidelobe_db = Some(-12.0);
//! let result = sweep(&array, &beams, &options)?;
//! assert!(result.passed && result.beams.len() == 7);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod beam;
mod codebook;
mod coverage;
mod limits;
mod list;
mod read;
mod run;
mod sector;
mod tables;
mod volume;
mod warnings;
mod worst;

pub use beam::SweptBeam;
pub use codebook::{Codebook, CodebookEntry};
pub use coverage::{Coverage, CoverageMap};
pub use limits::SweepLimits;
pub use list::{BeamList, MAX_BEAMS, steps};
pub use run::{Sweep, SweepOptions, sweep};
pub use sector::cover;
pub use tables::SweepTable;
pub(crate) use volume::distinct;
pub use volume::{AnglePair, ScanVolume};
#[cfg(feature = "cli")]
pub(crate) use warnings::place;
pub(crate) use worst::Merit;
pub use worst::{BeamPlace, Worst};
