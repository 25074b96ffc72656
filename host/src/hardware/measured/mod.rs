//! The real gain and phase of each code, in place of the data sheet's.

mod file;
mod lookup;
mod table;

pub(super) use lookup::Lookup;
pub use table::{MeasuredState, MeasuredStates};
