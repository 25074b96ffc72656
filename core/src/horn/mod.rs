//! Horns.
