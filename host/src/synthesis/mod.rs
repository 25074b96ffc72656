//! The synthesis module.
