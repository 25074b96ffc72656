//! The waves module.
