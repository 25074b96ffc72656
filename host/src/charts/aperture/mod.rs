//! Charts of apertures and of their pulses.

mod overview;
mod pulse;
mod scan;

pub use overview::overview;
pub use pulse::{pulse, spectrum};
pub use scan::scan;

/// The label of a field that is given relative to the aperture's own.
const RELATIVE_FIELD: &str = "Field relative to the aperture field";
