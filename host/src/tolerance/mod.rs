//! The tolerance module.
