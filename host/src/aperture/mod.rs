//! Horns, apertures and pulses on the desktop.

mod horn;

pub(crate) use horn::{HornBody, HornSpec};
