//! The aperture module.
