//! Rectangular horns.

mod spec;

pub(crate) use spec::{HornBody, HornSpec};
