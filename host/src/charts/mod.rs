//! Every chart, drawn from the results of the library.
//!
//! Each function returns a [`Figure`], which is saved as SVG, PNG or PDF.

pub mod aperture;
pub mod array;
pub mod calibration;
pub mod controller;
pub mod formats;
pub mod horn;
pub mod reflector;
pub mod sweep;
pub mod synthesis;
pub mod tolerance;
pub mod waves;

pub use crate::plot::{Figure, Page};
