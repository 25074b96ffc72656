//! The pattern files that antenna tools exchange.
//!
//! [`FarField::read`] takes TICRA `.cut` and `.sph`, Feko `.ffe`, HFSS `.ffd`, CST `.ffs` and NEC2
//! output. [`FarField::write`] writes all of these but NEC2's, and MSI as well.

mod cut;
mod export;
mod ffd;
mod ffe;
mod ffs;
mod file;
mod format;
mod msi;
mod nec;
mod pattern;
mod planes;
mod plots;
mod print;
mod series;
mod sph;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use crate::field::FarField;
pub(crate) use crate::field::far::{Components, Coverage, Peak, intensity};
pub(crate) use export::{Options, export};
pub(crate) use file::{Choice, PatternFile};
pub use format::EXTENSIONS;
pub(crate) use pattern::Pattern;
pub(crate) use planes::{Planes, Up};
pub(crate) use plots::{plot_field, plot_planes};
pub(crate) use print::volts;
