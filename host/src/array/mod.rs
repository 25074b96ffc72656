//! The array module.
